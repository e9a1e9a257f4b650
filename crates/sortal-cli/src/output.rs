//! Standard output and error. A record is written whole or not at all, and nothing here panics on a closed pipe.

use std::io::{self, Write};

use sortal_runtime::Diagnostic;

use crate::CommandError;

/// The status of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Writes one record, and flushes it.
pub fn print(record: &str) -> Result<(), CommandError> {
    let mut out = io::stdout().lock();
    out.write_all(record.as_bytes()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => CommandError::PipeClosed,
        _ => CommandError::Message(format!("cannot write the output: {error}")),
    })
}

/// Writes a line to standard error.
pub fn note(line: &str) {
    io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// Lets Ctrl-C wait until `job` is done.
pub fn uninterrupted<R>(job: impl FnOnce() -> R) -> R {
    let _held = io::stdout().lock();
    job()
}

/// Ctrl-C ends the process between two records. If the reader is stuck, a second Ctrl-C ends it at once.
pub fn end_quietly_on_interrupt() {
    let mut asked = false;
    let end = move || {
        if std::mem::replace(&mut asked, true) {
            std::process::exit(INTERRUPTED);
        }
        std::thread::spawn(|| uninterrupted(|| std::process::exit(INTERRUPTED)));
    };
    // It fails only if the process has a handler already.
    ctrlc::set_handler(end).ok();
}

/// Errors or warnings with their source lines, and an empty line between them.
pub fn diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, coloured: bool) -> String {
    let show = |diagnostic| if coloured { format!("{diagnostic:#}") } else { format!("{diagnostic}") };
    diagnostics.into_iter().map(show).collect::<Vec<_>>().join("\n\n")
}

/// `1 reading`, `2 readings`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text for a terminal: a control character from a sentence is shown, and not obeyed.
pub fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && !matches!(letter, '\n' | '\t'), "\u{fffd}")
}
