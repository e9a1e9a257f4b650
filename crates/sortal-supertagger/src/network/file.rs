//! A network as text, since an image keeps its sources as text.
//!
//! The first line is `sortal-supertagger 1 COUNT`, with the number of clues. Each further line is a row: a scale, and
//! [`WIDTH`] signed bytes in hexadecimal, to be multiplied by it. The matrices come first. Then come the rows of the
//! clues, in order, each with its clue in front.

use std::fmt::Write;

use sortal_grammar::{Location, StageCompiler};

use super::{DENSE_ROWS, Network, Row, WIDTH};
use crate::UNPRUNED;

const MARK: &str = "sortal-supertagger";
const VERSION: &str = "1";

impl Network {
    pub fn to_text(&self) -> String {
        let mut text = format!("{MARK} {VERSION} {}\n", self.clues.len());
        for (number, row) in self.rows.iter().enumerate() {
            if let Some(clue) = number.checked_sub(DENSE_ROWS) {
                _ = write!(text, "{:08x} ", self.clues[clue]);
            }
            let scale = row.iter().fold(f32::MIN_POSITIVE, |most, value| most.max(value.abs() / 127.0));
            _ = write!(text, "{scale:.4e} ");
            row.iter().for_each(|value| _ = write!(text, "{:02x}", (value / scale).round() as i8));
            text.push('\n');
        }
        text
    }

    /// A fault comes with the number of its line.
    pub fn read(text: &str) -> Result<Self, (u32, &'static str)> {
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let count: usize = match lines.next().map_or(Vec::new(), |(line, _)| line.split_whitespace().collect())[..] {
            [MARK, VERSION, count] => count.parse().or(Err((1, "the first line must end with a number")))?,
            [MARK, _, _, ..] => return Err((1, "this supertagger was made by a later release of Sortal")),
            _ => return Err((1, "this is not a supertagger, such as `sortal train --supertagger` writes")),
        };
        let (mut clues, mut rows, mut last) = (Vec::new(), Vec::new(), 1);
        for (line, number) in lines {
            let mut fields = line.split_ascii_whitespace();
            if rows.len() >= DENSE_ROWS {
                let clue = fields.next().and_then(|clue| u32::from_str_radix(clue, 16).ok());
                let clue = clue.filter(|clue| clues.last().is_none_or(|last| last < clue));
                clues.push(clue.ok_or((number, "this line of the supertagger has no key, or is out of order"))?);
            }
            let row = fields.next().zip(fields.next()).and_then(|(scale, bytes)| row(scale, bytes));
            rows.push(
                row.filter(|_| fields.next().is_none()).ok_or((number, "this line of the supertagger is damaged"))?,
            );
            last = number;
        }
        if rows.len().checked_sub(DENSE_ROWS) != Some(count) {
            return Err((last, "the supertagger has not as many lines as its first says; it may be cut short"));
        }
        Ok(Self { clues: clues.into(), rows: rows.into() })
    }

    pub(crate) fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let file = crate::read_optional(compiler, "supertagger")?;
        let fault = |(line, cause)| (Location { file: file.file, line, column: 1 }, format!("{cause}; {UNPRUNED}"));
        Self::read(&file.text).map_err(fault).map_err(|(location, message)| compiler.warn(location, message)).ok()
    }
}

fn row(scale: &str, bytes: &str) -> Option<Row> {
    let scale = scale.parse::<f32>().ok().filter(|scale| (0.0..1000.0).contains(scale) && bytes.len() == 2 * WIDTH)?;
    let mut row = [0.0; WIDTH];
    for (value, &[high, low]) in row.iter_mut().zip(bytes.as_bytes().as_chunks().0) {
        *value = scale * f32::from((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as i8);
    }
    Some(row)
}
