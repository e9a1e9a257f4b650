//! Opens what should be lines of text, and says what it is if it is something else.
//!
//! A spreadsheet or an archive decodes into lines too, and each would get an answer that hides the one real fault. So
//! every command opens its input here.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use sortal_grammar::decode;

use crate::Error;

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save it as plain text, or as CSV for `sortal test`";
const TABLE: &str = "it is a table of an [incr tsdb()] profile; give the profile's folder to `sortal test`, or list its \
                     sentences with `delphin select i-input FOLDER`";
/// The oldest schema gives an item this many fields.
const ITEM_FIELDS: usize = 12;
/// For a list of tables or of profiles, which usually has a few kilobytes.
const MAX_LIST_BYTES: u64 = 16 << 20;

/// How a file starts, what it is, and the cure.
const SIGNATURES: [(&[u8], &str, &str); 11] = [
    (b"\xFD7zXZ\0", "compressed with xz", "unpack it with `xz -d`, or pipe it in through `xzcat`"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", "unpack it with `zstd -d`, or pipe it in through `zstdcat`"),
    (b"\x04\x22\x4D\x18", "compressed with lz4", UNPACK),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive", UNPACK),
    (b"Rar!\x1A\x07", "a RAR archive", UNPACK),
    (b"\xD0\xCF\x11\xE0", "a Word document or an Excel spreadsheet (doc or xls)", EXPORT),
    (b"{\\rtf1", "a document in the RTF format", EXPORT),
    (b"%PDF-1", "a PDF document", EXPORT),
    (b"%PDF-2", "a PDF document", EXPORT),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
];

/// A file of sentences, gzipped or not.
pub fn open_text(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_in_profile = path.with_file_name("relations").is_file();
    if is_in_profile && ["item", "parse", "result", "relations"].contains(&name.trim_end_matches(".gz")) {
        return Err(io::Error::other(TABLE));
    } else if path.join("relations").is_file() || path.join("virtual").is_file() {
        return Err(io::Error::other("it is an [incr tsdb()] profile; give it to `sortal test`"));
    } else if name.ends_with(".tdl") && path.is_file() {
        return Err(io::Error::other("it is a grammar's source; name the grammar first, and then the sentences"));
    }
    read_text(File::open(path)?)
}

/// The same for a stream. It waits only for the first bytes, so it can serve a dialogue.
pub fn read_text(source: impl Read + Send + 'static) -> io::Result<Box<dyn BufRead + Send>> {
    let mut text = plain_text(Box::new(source))?;
    let first_line = text.fill_buf()?.split(|&byte| byte == b'\n').next().unwrap_or_default();
    if is_row_of_items(first_line) { Err(io::Error::other(TABLE)) } else { Ok(text) }
}

/// Any text, gzipped or not.
pub(crate) fn plain_text(source: Box<dyn Read + Send>) -> io::Result<Box<dyn BufRead + Send>> {
    let mut text = unzipped(source)?;
    other_kind(text.fill_buf()?).map_or(Ok(text), |message| Err(io::Error::other(message)))
}

/// The text of a profile's `relations` or `virtual`.
pub(crate) fn read_whole(path: &Path) -> Result<String, Error> {
    let (mut bytes, text) = (Vec::new(), File::open(path).and_then(|file| plain_text(Box::new(file))));
    let length = text.and_then(|text| text.take(MAX_LIST_BYTES + 1).read_to_end(&mut bytes));
    if length.map_err(|cause| Error::reading(path, cause))? as u64 > MAX_LIST_BYTES {
        return Err(Error::reading(path, format!("the file is larger than {} MB", MAX_LIST_BYTES >> 20)));
    }
    decode(&bytes).map_err(|fault| Error::at(path, fault.line as usize, fault.cause))
}

fn other_kind(start: &[u8]) -> Option<String> {
    let has = |part: &[u8]| start.windows(part.len()).any(|window| window == part);
    let has_at = |at: usize, part: &[u8]| start.get(at..).is_some_and(|rest| rest.starts_with(part));
    let (kind, cure) = if has_at(0, b"PK\x03\x04") {
        match () {
            () if has(b"word/") => ("a Word document (docx)", EXPORT),
            () if has(b"xl/") => ("an Excel spreadsheet (xlsx)", EXPORT),
            () if has(b"opendocument") => ("an OpenDocument file (odt or ods)", EXPORT),
            () => ("a zip archive, or an office file such as docx or xlsx", "unpack it, or save it as plain text"),
        }
    } else if has_at(0, b"BZh") && has_at(4, b"1AY&SY") {
        ("compressed with bzip2 (bz2)", "unpack it with `bzip2 -d`, or pipe it in through `bzcat`")
    } else if has_at(257, b"ustar") && has(b"\0") {
        ("a tar archive", UNPACK)
    } else {
        SIGNATURES.iter().find(|(signature, ..)| has_at(0, signature)).map(|&(_, kind, cure)| (kind, cure))?
    };
    Some(format!("it is {kind}; {cure}"))
}

fn is_row_of_items(line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'@').collect();
    fields.len() >= ITEM_FIELDS && !fields[0].is_empty() && fields[0].iter().all(u8::is_ascii_digit)
}

/// Reads through gzip if the bytes show that they need it.
pub(crate) fn unzipped(source: Box<dyn Read + Send>) -> io::Result<Box<dyn BufRead + Send>> {
    let mut source = BufReader::new(source);
    Ok(match source.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(BufReader::new(Gzip(MultiGzDecoder::new(source)))),
        _ => Box::new(source),
    })
}

struct Gzip<R>(MultiGzDecoder<R>);

impl<R: BufRead> Read for Gzip<R> {
    /// An early end must not pass for the end of the last line.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzipped data is cut short"),
            _ => error,
        })
    }
}
