//! Users' text on a terminal.

/// A control character from a sentence, a grammar or a file's name is shown, and not obeyed.
pub fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && !matches!(letter, '\n' | '\t'), "\u{fffd}")
}

/// A test that is fast enough for all output. It may say yes to a text that has none.
#[inline(never)] // An unoptimised caller would otherwise compile its own copy.
pub fn may_hold_controls(text: &str) -> bool {
    // 0xc2 starts the controls beyond ASCII. Without an early exit, the bytes are tested many at a time.
    text.bytes().fold(false, |found, byte| found | (byte < b' ' && byte != b'\n') | (byte == 0x7f) | (byte == 0xc2))
}

/// Appends the lines of a text, made [`printable`], each after a margin.
pub fn indent(out: &mut String, margin: &str, text: &str) {
    printable(text).lines().for_each(|line| out.extend([margin, line, "\n"]));
}
