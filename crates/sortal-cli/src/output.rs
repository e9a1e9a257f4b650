//! Standard output and error. A record is written whole or not at all, and nothing here panics on a closed pipe.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock};

pub use sortal_runtime::printable;
use sortal_runtime::{Diagnostic, Grammar};
use sortal_text::may_hold_controls;

use crate::{CommandError, guard};

/// The status of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
const BUFFER_BYTES: usize = 64 << 10;

static CANCEL: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Writes one record, and flushes it.
pub fn print(record: &str) -> Result<(), CommandError> {
    print_parts(&[record])
}

/// Writes one record from its parts, which may be too large to join.
pub fn print_parts(parts: &[impl AsRef<str>]) -> Result<(), CommandError> {
    let coloured = console::colors_enabled();
    write(&mut parts.iter().map(|part| harmless(part.as_ref(), coloured)))
}

/// Writes a record of ACE's protocol, whose readers know no escapes and must get each character as it is.
pub fn print_protocol(parts: &[String]) -> Result<(), CommandError> {
    static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    write(&mut parts.iter().map(|part| if *IS_TERMINAL { harmless(part, false) } else { part.into() }))
}

fn write(mut parts: &mut dyn Iterator<Item = Cow<'_, str>>) -> Result<(), CommandError> {
    guard::check_image()?;
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    let written = (&mut parts).try_for_each(|part| out.write_all(part.as_bytes()));
    written.and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => CommandError::PipeClosed,
        _ => CommandError::Message(format!("cannot write the output: {error}")),
    })
}

/// Writes a line to standard error.
pub fn note(line: &str) {
    io::stderr().write_all(format!("{}\n", harmless(line, console::colors_enabled_stderr())).as_bytes()).ok();
}

/// The last line of defence, for a control character that was not made [`printable`]. It is written as in JSON, where
/// it therefore keeps its value. Where there are colours, their codes pass.
fn harmless(text: &str, coloured: bool) -> Cow<'_, str> {
    if !may_hold_controls(text) {
        return text.into();
    }
    let is_colour = |rest: &str| {
        let code =
            rest.strip_prefix("\x1b[").map(|code| code.trim_start_matches(|letter| matches!(letter, '0'..='9' | ';')));
        coloured && code.is_some_and(|end| end.starts_with('m'))
    };
    let mut safe = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        match letter.is_control() && !matches!(letter, '\n' | '\t') && !is_colour(&text[at..]) {
            true => safe += &format!("\\u{:04x}", u32::from(letter)),
            false => safe.push(letter),
        }
    }
    safe.into()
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
        if CANCEL.get().is_some_and(|flag| !flag.swap(true, Relaxed)) {
            return;
        }
        if std::mem::replace(&mut asked, true) {
            std::process::exit(INTERRUPTED);
        }
        std::thread::spawn(|| uninterrupted(|| std::process::exit(INTERRUPTED)));
    };
    // It fails only if the process has a handler already.
    ctrlc::set_handler(end).ok();
}

/// From now on Ctrl-C only raises this flag, unless it is raised already.
pub fn cancel_on_interrupt() -> Arc<AtomicBool> {
    CANCEL.get_or_init(Arc::default).clone()
}

/// Errors or warnings with their source lines, and an empty line between them.
pub fn diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, coloured: bool) -> String {
    let show = |diagnostic| if coloured { format!("{diagnostic:#}") } else { format!("{diagnostic}") };
    diagnostics.into_iter().map(show).collect::<Vec<_>>().join("\n\n")
}

/// The size of a record.
pub fn bytes(parts: &[String]) -> usize {
    parts.iter().map(String::len).sum()
}

/// Reports the errors that were passed over when a grammar was compiled.
pub fn passed_over(grammar: &Grammar) {
    let count = grammar.compiled().warnings.iter().filter(|found| found.is_error()).count();
    if count > 0 {
        let listed =
            diagnostics(grammar.warnings().iter().filter(|found| found.is_error()), console::colors_enabled_stderr());
        note(&format!("{listed}\n\nNOTE: passed over {} in the grammar", counted(count, "error")));
    }
}

/// `1 reading`, `2 readings`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
