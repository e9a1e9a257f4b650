//! Bytes to text, for every reader. An encoding is taken from what the bytes show or declare, and is never guessed.

use std::borrow::Cow;

use encoding_rs::{ISO_2022_JP, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE};

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// A character encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// Knows the names that browsers and Emacs use: `latin-1`, `euc-jp`, `utf-8-unix`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let suffixes = ["-unix", "-dos", "-mac", "-with-signature", "-sig"];
        let name = suffixes.iter().fold(&*name, |name, suffix| name.strip_suffix(suffix).unwrap_or(name));
        let name = match name {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "iso_latin_1" => "iso-8859-1",
            "latin-9" => "iso-8859-15",
            "mac-roman" => "macintosh",
            _ => name.strip_prefix("iso-").filter(|rest| rest.starts_with("latin")).unwrap_or(name),
        };
        let spellings = [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], "")];
        let found = spellings.iter().find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
        found.filter(|&encoding| encoding != REPLACEMENT).map(Self)
    }
}

/// How to read one file or stream.
#[derive(Debug, Clone, Default)]
pub(crate) struct Decoder {
    /// UTF-16, which the bytes themselves show.
    wide: Option<Encoding>,
    /// What the text or its user declares, or a name that means nothing to us.
    declared: Option<Result<Encoding, String>>,
}

impl Decoder {
    /// Looks at the first bytes, however few.
    pub fn sniff(head: &[u8], assumed: Option<Encoding>) -> Self {
        let head = &head[..head.len().min(512)];
        let zeros_from = |start: usize| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
        let is_wide = |zeros: usize| zeros >= 2 && zeros * 5 >= head.len();
        let wide = match head {
            [0xFF] | [0xFF, 0xFE, ..] => Some(Encoding(UTF_16LE)),
            [0xFE] | [0xFE, 0xFF, ..] => Some(Encoding(UTF_16BE)),
            _ if is_wide(zeros_from(1)) && zeros_from(1) > zeros_from(0) => Some(Encoding(UTF_16LE)),
            _ if is_wide(zeros_from(0)) && zeros_from(0) > zeros_from(1) => Some(Encoding(UTF_16BE)),
            _ => assumed.filter(|encoding| [UTF_16LE, UTF_16BE].contains(&encoding.0)),
        };
        Self { wide, declared: assumed.map(Ok) }
    }

    /// The bytes of an ASCII character.
    pub fn bytes_of(&self, ascii: u8) -> Vec<u8> {
        match self.wide {
            None => vec![ascii],
            Some(encoding) if encoding.0 == UTF_16LE => vec![ascii, 0],
            Some(_) => vec![0, ascii],
        }
    }

    /// Heeds `coding: NAME` in a comment, or Prolog's `:- encoding(NAME).` Only a file's first two lines can declare.
    pub fn heed(&mut self, line: &[u8]) {
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let declaration = match line.trim_start() {
            comment if comment.starts_with([';', '#', '%', '/']) => {
                line.split_once("coding:").or(line.split_once("coding="))
            }
            directive if directive.starts_with(":-") => line.split_once("encoding("),
            _ => None,
        };
        let Some((_, rest)) = declaration else { return };
        let mut words =
            rest.trim_start().split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter));
        let name = words.next().unwrap_or_default().trim_end_matches('-');
        self.declared = Some(Encoding::named(name).ok_or_else(|| name.to_owned()));
    }

    /// The text, and whether some bytes had to be replaced by U+FFFD.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> (Cow<'a, str>, bool) {
        let encoding = match (self.wide, self.legacy()) {
            (Some(wide), _) => wide.0,
            // Legacy text is hardly ever valid UTF-8, whereas converted files often keep their old declaration.
            (None, Some(legacy)) if legacy.0 == ISO_2022_JP && bytes.is_ascii() || str::from_utf8(bytes).is_err() => {
                legacy.0
            }
            _ => UTF_8,
        };
        encoding.decode_without_bom_handling(bytes)
    }

    fn legacy(&self) -> Option<Encoding> {
        let declared = self.declared.as_ref()?.as_ref().ok()?;
        (declared.0.output_encoding() != UTF_8).then_some(*declared)
    }

    /// What is wrong with bytes that did not decode, and the cure.
    pub fn complaint(&self) -> String {
        match (self.wide.or(self.legacy()), &self.declared) {
            (Some(encoding), _) => format!("the text is not valid {}; save the file as UTF-8", encoding.0.name()),
            (None, Some(Err(name))) => format!("the declared encoding `{name}` is unknown; save the file as UTF-8"),
            (None, _) => "the text is not valid UTF-8; save the file as UTF-8, or name its encoding in a comment on \
                          its first line, as in `coding: latin-1`"
                .to_owned(),
        }
    }
}

/// The first place in a file that could not be decoded.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Undecodable {
    pub line: u32,
    pub column: u32,
    pub cause: String,
}

/// The text of a whole file, without a byte-order mark and with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    let (text, fault) = decode_lossily(bytes, None, None);
    fault.map_or_else(|| Ok(text.into_owned()), Err)
}

/// Like [`decode`], but always gives a text. Faults in comments do not count.
pub(crate) fn decode_lossily(
    bytes: &[u8],
    assumed: Option<Encoding>,
    comments: Option<Comments>,
) -> (Cow<'_, str>, Option<Undecodable>) {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut decoder = Decoder::sniff(bytes, assumed);
    let lines = bytes[..bytes.len().min(1024)].split(|byte| b"\r\n".contains(byte));
    lines.filter(|line| !line.is_empty()).take(2).for_each(|line| decoder.heed(line));

    let (mut text, replaced) = decoder.decode(bytes);
    if text.starts_with(BYTE_ORDER_MARK) || text.contains('\r') {
        text = text.trim_start_matches(BYTE_ORDER_MARK).replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let fault = (replaced || text.contains('\0')).then(|| first_fault(&text, comments)).flatten().map(|offset| {
        let (before, after) = text.split_at(offset);
        let cause = match after.starts_with('\0') {
            true => "the file holds binary data, or is in UTF-32; save it as UTF-8 text".to_owned(),
            false => decoder.complaint(),
        };
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
        Undecodable { line: line as u32, column: column as u32, cause }
    });
    (text, fault)
}

/// How a language writes comments.
#[derive(Debug, Clone, Copy)]
pub struct Comments {
    /// Starts one that ends with its line.
    pub line: char,
    /// The opening and the closing of a block.
    pub block: [&'static str; 2],
    /// The quotation marks, between which no comment starts.
    pub quotes: &'static str,
}

impl Comments {
    /// The length of the comment that a text starts with.
    fn length(self, text: &str) -> Option<usize> {
        let [opening, closing] = self.block;
        if text.starts_with(self.line) {
            return Some(text.find('\n').unwrap_or(text.len()));
        }
        let after = text.strip_prefix(opening)?.split_once(closing).map_or("", |(_, after)| after);
        Some(text.len() - after.len())
    }
}

/// The offset of the first character outside a comment that was replaced, or is no text.
fn first_fault(text: &str, comments: Option<Comments>) -> Option<usize> {
    let is_fault = |letter| letter == char::REPLACEMENT_CHARACTER || letter == '\0';
    let Some(comments) = comments else { return text.find(is_fault) };
    let (mut offset, mut quote, mut is_escaped) = (0, None, false);
    loop {
        let letter = text[offset..].chars().next()?;
        if is_fault(letter) {
            return Some(offset);
        }
        offset += if quote.is_none() { comments.length(&text[offset..]) } else { None }.unwrap_or(letter.len_utf8());
        quote = match quote {
            None => comments.quotes.contains(letter).then_some(letter),
            Some(mark) if letter == '\n' || letter == mark && !is_escaped => None,
            open => open,
        };
        is_escaped = letter == '\\' && !is_escaped;
    }
}
