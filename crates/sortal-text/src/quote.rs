//! Strings as every DELPH-IN format writes them.

use std::fmt;

/// Shows text between quotation marks, with `"` and `\` escaped.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("\"")?;
        let mut start = 0;
        for (at, _) in self.0.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'"' | b'\\')) {
            out.write_str(&self.0[start..at])?;
            out.write_str("\\")?;
            start = at;
        }
        out.write_str(&self.0[start..])?;
        out.write_str("\"")
    }
}

/// The same, with a space for each line break, as ACE's records need.
pub fn quote_on_one_line(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len() + text.len() / 8 + 2);
    quoted.push('"');
    push_on_one_line(&mut quoted, text);
    quoted + "\""
}

/// Appends what [`quote_on_one_line`] puts between the quotation marks.
pub fn push_on_one_line(out: &mut String, mut text: &str) {
    let is_special = |byte: &u8| (*byte == b'"') | (*byte == b'\\') | (*byte == b'\n') | (*byte == b'\r');
    // Most of a record passes through here, so plain stretches are skipped many bytes at a time.
    let is_plain = |chunk: &&[u8; 16]| !chunk.iter().fold(false, |found, byte| found | is_special(byte));
    loop {
        let plain = 16 * text.as_bytes().as_chunks().0.iter().take_while(is_plain).count();
        let Some(at) = text.as_bytes()[plain..].iter().position(is_special) else { return out.push_str(text) };
        out.push_str(&text[..plain + at]);
        out.push_str(match text.as_bytes()[plain + at] {
            b'"' => "\\\"",
            b'\\' => "\\\\",
            _ => " ",
        });
        text = &text[plain + at + 1..];
    }
}

/// What follows the closing quotation mark, given what follows the opening one.
pub fn after_string(text: &str) -> Option<&str> {
    let mut escaped = false;
    let closes = |byte| {
        let closes = !escaped && byte == b'"';
        escaped = !escaped && byte == b'\\';
        closes
    };
    text.bytes().position(closes).map(|end| &text[end + 1..])
}

/// `write!` to a `String`, which cannot fail.
#[macro_export]
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt($out, format_args!($($format)*));
    }};
}
