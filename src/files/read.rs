//! Reading text as people save it.

use super::packing;
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufRead, Read};
use std::path::Path;

/// The most that a problem, a map or a certificate may hold, unpacked.
pub const MAX_DOCUMENT_BYTES: u64 = 64 << 20;
/// The most that a solver's output or a campaign's list of cubes may hold, unpacked.
pub const MAX_BULK_BYTES: u64 = 2 << 30;

/// Opens a file, or standard input for `-`, and unpacks it if it is compressed.
pub fn open(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    packing::unpacked(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

pub fn read_text(path: &Path) -> Result<String> {
    read_noting(path, &mut Vec::new())
}

/// Adds a note if the encoding had to be guessed.
pub fn read_noting(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    let (text, fault) = decode(read_bytes(path, MAX_DOCUMENT_BYTES)?);
    match fault {
        Some(Fault::BrokenUtf16(line)) => {
            return Err(Error::in_file(path, format!("line {line}: the UTF-16 text is damaged")));
        }
        Some(Fault::NotUtf8(line)) => {
            notes.push(format!("line {line} is not UTF-8, so the file is read as Windows-1252"))
        }
        None => {}
    }
    Ok(text)
}

/// For logs, where a stray byte in a comment is no reason to give up.
pub fn read_bulk_text(path: &Path) -> Result<String> {
    Ok(decode(read_bytes(path, MAX_BULK_BYTES)?).0)
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large = || Error::in_file(path, format!("larger than the limit of {} MiB", limit >> 20));
    if fs::metadata(path).is_ok_and(|about| about.len() > limit) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    open(path)
        .and_then(|reader| reader.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| read_error(path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub fn read_error(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::in_file(path, "the compressed file is cut off"),
        _ => Error::in_file(path, error),
    }
}

/// Each comes with the first line that shows it.
#[derive(Debug, PartialEq, Eq)]
enum Fault {
    NotUtf8(usize),
    BrokenUtf16(usize),
}

/// Text with `\n` line ends and no byte order mark.
fn decode(bytes: Vec<u8>) -> (String, Option<Fault>) {
    let first_bad_line = |text: &str| text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
    let from_utf16 = |encoding: &'static encoding_rs::Encoding| {
        let (text, is_broken) = encoding.decode_without_bom_handling(&bytes);
        (text.to_string(), is_broken.then(|| Fault::BrokenUtf16(first_bad_line(&text))))
    };
    let (text, fault) = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(encoding_rs::UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(encoding_rs::UTF_16BE),
        _ => String::from_utf8(bytes).map_or_else(
            |error| {
                let line = first_bad_line(&String::from_utf8_lossy(error.as_bytes()));
                let bytes = error.as_bytes().strip_prefix("\u{feff}".as_bytes()).unwrap_or(error.as_bytes());
                (encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into(), Some(Fault::NotUtf8(line)))
            },
            |text| (text, None),
        ),
    };
    (tidy(text), fault)
}

/// Files that were joined have a byte order mark each, and DOS ends a file with Ctrl-Z.
pub fn tidy(mut text: String) -> String {
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') { text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in [
            "a Φ\nb\n".into(),
            "\u{feff}a Φ\r\nb\r\n".into(),
            "a Φ\rb\r".into(),
            utf16("\u{feff}a Φ\r\nb\r\n", u16::to_le_bytes),
            utf16("\u{feff}a Φ\nb\n", u16::to_be_bytes),
            utf16("a Φ\nb\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(bytes), ("a Φ\nb\n".into(), None));
        }
        assert_eq!(decode(b"fine\n\xdcbung\n".to_vec()), ("fine\nÜbung\n".into(), Some(Fault::NotUtf8(2))));
    }
}
