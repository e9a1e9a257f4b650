//! Numbers as text. A derivation has four at each node, and the general formatter would take most of its time.

/// A number in decimal.
pub struct Digits {
    bytes: [u8; 24],
    start: usize,
}

impl Digits {
    #[inline]
    pub fn of(mut number: u64) -> Self {
        let mut digits = Self { bytes: [b'0'; 24], start: 24 };
        while number > 0 || digits.start == digits.bytes.len() {
            digits.start -= 1;
            digits.bytes[digits.start] += (number % 10) as u8;
            number /= 10;
        }
        digits
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[self.start..]).unwrap_or_default()
    }

    #[inline]
    pub fn push_to(&self, out: &mut String) {
        self.bytes[self.start..].iter().for_each(|&digit| out.push(char::from(digit & 0x7F)));
    }
}

/// Appends what `{number:.6}` would show.
pub fn push_six_decimals(out: &mut String, number: f32) {
    // The product is exact, so it is rounded only once.
    let millionths = (f64::from(number.abs()) * 1e6).round_ties_even();
    if !(0.0..1e18).contains(&millionths) {
        return crate::put!(out, "{number:.6}");
    }
    out.extend(number.is_sign_negative().then_some('-'));
    Digits::of(millionths as u64 / 1_000_000).push_to(out);
    out.push('.');
    Digits { start: 24 - 6, ..Digits::of(millionths as u64 % 1_000_000) }.push_to(out);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_look_as_the_formatter_shows_them() {
        let ties = (0..300).map(|count| count as f32 / 128.0);
        let all_sizes = (0..=u32::MAX).step_by(104_729).map(f32::from_bits);
        for number in ties.chain(all_sizes).chain([-0.0, -1e-9, f32::NEG_INFINITY]) {
            let mut text = String::new();
            push_six_decimals(&mut text, number);
            assert_eq!(text, format!("{number:.6}"));
        }
        for number in [0, 7, 10, 1995, u64::MAX] {
            assert_eq!(Digits::of(number).as_str(), number.to_string());
        }
    }
}
