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
    // Most of a record passes through here, so each byte is written without a branch: over a backslash, or after it.
    let (mut bytes, mut end) = (vec![b'\\'; 2 * text.len() + 2], 0);
    bytes[0] = b'"';
    for byte in text.bytes() {
        end += 1 + usize::from(byte == b'"' || byte == b'\\');
        bytes[end] = if byte == b'\n' || byte == b'\r' { b' ' } else { byte };
    }
    bytes[end + 1] = b'"';
    bytes.truncate(end + 2);
    String::from_utf8(bytes).expect("only ASCII has changed")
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
