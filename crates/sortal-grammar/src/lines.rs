//! Sentence files and streams, one line at a time.

use std::io::{self, BufRead};

use crate::Encoding;
use crate::decode::{BYTE_ORDER_MARK, Decoder};

/// The rest of a longer line is dropped, so a stream without line ends cannot fill the memory.
pub const MAX_LINE_BYTES: usize = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    /// Counted from one.
    pub number: usize,
    /// Without its line end, and otherwise as it was typed.
    pub text: String,
    /// Why `text` is only an approximation. The lines after it are unharmed.
    pub fault: Option<String>,
}

/// Decodes like [`decode`](crate::decode). It never reads past a line's end, so it can serve a dialogue over a pipe.
#[derive(Debug)]
pub struct Lines<R> {
    reader: R,
    assumed: Option<Encoding>,
    decoder: Option<Decoder>,
    after_carriage_return: bool,
    count: usize,
    limit: usize,
    keeps_returns: bool,
}

impl<R: BufRead> Lines<R> {
    /// `assumed` applies to lines that are not UTF-8, unless the text declares an encoding of its own.
    pub fn new(reader: R, assumed: Option<Encoding>) -> Self {
        Self {
            reader,
            assumed,
            decoder: None,
            after_carriage_return: false,
            count: 0,
            limit: MAX_LINE_BYTES,
            keeps_returns: false,
        }
    }

    /// For the rows of a table: they have a `limit` of their own, and a carriage return in them is text.
    pub fn rows(reader: R, limit: usize) -> Self {
        Self { limit, keeps_returns: true, ..Self::new(reader, None) }
    }

    pub fn with_limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Only a line feed ends a line, and a carriage return is text.
    pub fn keeping_returns(self) -> Self {
        Self { keeps_returns: true, ..self }
    }

    fn read_line(&mut self) -> io::Result<Option<Line>> {
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(Decoder::sniff(self.reader.fill_buf()?, self.assumed)),
        };
        let (line_feed, carriage_return) = (decoder.bytes_of(b'\n'), decoder.bytes_of(b'\r'));
        let mut unit = vec![0; line_feed.len()];
        let (mut bytes, mut too_long) = (Vec::new(), false);
        loop {
            match self.reader.read_exact(&mut unit) {
                Ok(()) => {}
                Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => return Err(error),
                Err(_) if bytes.is_empty() || decoder.decode(&bytes).0.chars().eq([BYTE_ORDER_MARK]) => {
                    return Ok(None);
                }
                Err(_) => break,
            }
            let is_return = unit == carriage_return && !self.keeps_returns;
            let follows_return = std::mem::replace(&mut self.after_carriage_return, is_return);
            if unit == line_feed && follows_return {
                continue;
            } else if unit == line_feed || is_return {
                break;
            } else if bytes.len() < self.limit {
                bytes.extend_from_slice(&unit);
            } else {
                too_long = true;
            }
        }

        self.count += 1;
        if self.count <= 2 {
            decoder.heed(&bytes);
        }
        let (text, replaced) = decoder.decode(&bytes);
        let fault = match too_long {
            true => Some(format!("the line is longer than {} bytes", self.limit)),
            false => replaced.then(|| decoder.complaint()),
        };
        Ok(Some(Line { number: self.count, text: text.trim_start_matches(BYTE_ORDER_MARK).to_owned(), fault }))
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_line().transpose()
    }
}
