//! Sets of numbers, held as bits.

/// The positions of the bits that are set, in order. The first word holds positions 0 to 63.
#[inline]
pub fn set_bits(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = u32> {
    let (mut words, mut rest, mut first) = (words.into_iter().zip(0..), 0_u64, 0);
    std::iter::from_fn(move || {
        while rest == 0 {
            (rest, first) = words.next().map(|(word, number)| (word, number * 64))?;
        }
        let position = first + rest.trailing_zeros();
        rest &= rest - 1;
        Some(position)
    })
}
