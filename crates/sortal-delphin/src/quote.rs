//! Strings as every DELPH-IN format writes them.

use std::fmt;

/// Shows text between quotation marks, with `"` and `\` escaped.
pub(crate) struct Quoted<'a>(pub &'a str);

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

/// A character span as two numbers, which are -1 where it is unknown.
pub(crate) fn span_numbers(span: Option<(usize, usize)>) -> (i64, i64) {
    span.map_or((-1, -1), |(from, to)| (from as isize as i64, to as i64))
}

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt($out, format_args!($($format)*));
    }};
}
pub(crate) use put;
