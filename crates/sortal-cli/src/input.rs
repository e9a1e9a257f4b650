//! Sentences from arguments, a file or standard input.

use std::io;
use std::path::Path;

use sortal_grammar::{Encoding, Line, Lines, MAX_LINE_BYTES};
use sortal_runtime::{Parse, Parser, Reading, is_image};
use sortal_tsdb::{open_text, read_text};

use crate::CommandError;

/// It ends after an error.
pub type Input = Box<dyn Iterator<Item = Result<Line, CommandError>> + Send>;

/// The lines of a file, or of standard input if there is no path or it is `-`. Either may be gzipped.
pub fn lines(path: Option<&Path>, encoding: Option<Encoding>) -> Result<Input, CommandError> {
    read(path, encoding, false, MAX_LINE_BYTES)
}

/// The same, where a line may be a parser's JSON record with all the readings of a sentence.
pub fn long_lines(path: Option<&Path>, encoding: Option<Encoding>) -> Result<Input, CommandError> {
    read(path, encoding, false, 128 * MAX_LINE_BYTES)
}

/// The same, for ACE's protocol. A client counts its line feeds, so a carriage return is only a space.
pub fn requests(path: Option<&Path>) -> Result<Input, CommandError> {
    let spaced = |line: Line| Line { text: line.text.trim_end_matches('\r').replace('\r', " "), ..line };
    Ok(Box::new(read(path, None, true, MAX_LINE_BYTES)?.map(move |line| line.map(spaced))))
}

fn read(
    path: Option<&Path>,
    encoding: Option<Encoding>,
    keeps_returns: bool,
    limit: usize,
) -> Result<Input, CommandError> {
    let path = path.filter(|path| *path != Path::new("-"));
    let name = path.map_or("standard input".to_owned(), |path| path.display().to_string());
    let unreadable = {
        let name = name.clone();
        move |error: io::Error| CommandError::Message(format!("cannot read {name}: {error}"))
    };
    let file = match path {
        Some(path) => {
            refuse_image(path)?;
            Some(open_text(path).map_err(&unreadable)?)
        }
        None => None,
    };
    // Standard input is left alone until a line is wanted: a client may wait to hear from us first.
    let read = move || -> Box<dyn Iterator<Item = io::Result<Line>> + Send> {
        match file.map_or_else(|| read_text(io::stdin()), Ok) {
            Ok(reader) if keeps_returns => Box::new(Lines::new(reader, encoding).keeping_returns()),
            Ok(reader) => Box::new(Lines::new(reader, encoding).with_limit(limit)),
            Err(error) => Box::new(std::iter::once(Err(error))),
        }
    };
    let locate =
        move |line: Line| Line { fault: line.fault.map(|fault| format!("{name}:{}: {fault}", line.number)), ..line };
    let mut lines = Some(std::iter::once_with(read).flatten());
    Ok(Box::new(std::iter::from_fn(move || {
        Some(lines.as_mut()?.next()?.map(&locate).map_err(&unreadable).inspect_err(|_| lines = None))
    })))
}

/// Arguments in the wrong order would otherwise fill the screen with an image's bytes.
pub fn refuse_image(path: &Path) -> Result<(), CommandError> {
    match is_image(path) {
        true => Err(CommandError::Message(format!(
            "cannot read sentences from {}: it is a grammar's image",
            path.display()
        ))),
        false => Ok(()),
    }
}

pub fn arguments(sentences: Vec<String>) -> Input {
    Box::new(sentences.into_iter().enumerate().map(|(index, text)| Ok(Line { number: index + 1, text, fault: None })))
}

/// What a command keeps of a reading.
pub trait Kept {
    /// What it counts against the sentence's memory.
    fn bytes(&self) -> usize;

    /// Gives up its spare capacity, which would count too.
    fn shrink(&mut self) {}
}

impl Kept for String {
    fn bytes(&self) -> usize {
        self.len()
    }

    fn shrink(&mut self) {
        self.shrink_to_fit();
    }
}

/// Parses a line, unless it is faulty, and turns each reading into text within the sentence's limits.
pub fn parse<T: Kept>(
    parser: &Parser,
    line: &Line,
    threads: usize,
    mut show: impl FnMut(usize, &Reading) -> T,
) -> (Parse, Vec<T>) {
    if let Some(fault) = &line.fault {
        return (Parse::faulty(&line.text, fault.clone()), Vec::new());
    }
    let mut shown = Vec::new();
    let parse = parser.parse_each(&line.text, threads, &mut |reading| {
        let mut text = show(shown.len(), &reading);
        text.shrink();
        let bytes = text.bytes();
        shown.push(text);
        bytes
    });
    (parse, shown)
}

pub fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("there is no such encoding")
}
