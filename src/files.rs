//! Reading text as people save it, and writing files whole or not at all.

use crate::error::{Error, Result};
use flate2::bufread::MultiGzDecoder;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The most that a problem, a map or a certificate may hold, unpacked.
pub const MAX_DOCUMENT_BYTES: u64 = 64 << 20;
/// The most that a solver's output or a campaign's list of cubes may hold, unpacked.
pub const MAX_BULK_BYTES: u64 = 2 << 30;

/// Opens a file, or standard input for `-`, and unpacks it if it is gzipped.
pub fn open(path: &Path) -> io::Result<Box<dyn BufRead>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut reader = BufReader::with_capacity(1 << 16, source);
    if reader.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        return Ok(Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(reader))));
    }
    Ok(Box::new(reader))
}

pub fn read_text(path: &Path) -> Result<String> {
    let text = decode(read_bytes(path, MAX_DOCUMENT_BYTES)?);
    text.map_err(|(line, _)| Error::in_file(path, format!("line {line}: the text is neither UTF-8 nor UTF-16")))
}

/// For logs, where a stray byte in a comment is no reason to give up.
pub fn read_bulk_text(path: &Path) -> Result<String> {
    Ok(decode(read_bytes(path, MAX_BULK_BYTES)?).unwrap_or_else(|(_, repaired)| repaired))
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

/// Text with `\n` line ends and no byte order mark, or the first bad line and a repaired text.
fn decode(bytes: Vec<u8>) -> Result<String, (usize, String)> {
    let from_utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        String::from_utf16(&units).map_err(|_| String::from_utf16_lossy(&units))
    };
    let decoded = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    decoded.map(tidy).map_err(|repaired| {
        let repaired = tidy(repaired);
        let line = repaired.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
        (line, repaired)
    })
}

fn tidy(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// A file that takes its name only once it is complete. Dropping it leaves nothing behind.
pub struct PendingFile {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        if fs::metadata(path).is_ok_and(|about| !about.is_file()) {
            return Err(Error::in_file(path, "cannot write here: not a regular file"));
        }
        // Renaming onto a link would replace the link, not the file that it names.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = destination.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Solvers choose a proof's format by its extension.
        let extension = path.extension().map_or(String::new(), |extension| format!(".{}", extension.to_string_lossy()));
        let mut builder = tempfile::Builder::new();
        builder.prefix(".neverhalt-").suffix(&extension).permissions(fs::Permissions::from_mode(0o666));
        let temporary = fs::create_dir_all(folder).and_then(|()| builder.tempfile_in(folder));
        Ok(Self { temporary: temporary.map_err(|error| Error::in_file(path, error))?, destination })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn commit(self) -> Result<()> {
        let renamed = self.temporary.persist(&self.destination);
        renamed.map(drop).map_err(|failure| Error::in_file(&self.destination, failure.error))
    }
}

/// A device or a pipe, such as /dev/stdout, cannot be renamed onto.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|about| !about.is_file() && !about.is_dir())
}

/// Fails if `write` would.
pub fn probe(path: &Path) -> Result<()> {
    if is_stream(path) { Ok(()) } else { PendingFile::create(path).map(drop) }
}

pub fn write(path: &Path, contents: &str) -> Result<()> {
    if is_stream(path) {
        return fs::write(path, contents).map_err(|error| Error::in_file(path, error));
    }
    let pending = PendingFile::create(path)?;
    pending.file().write_all(contents.as_bytes()).map_err(|error| Error::in_file(path, error))?;
    pending.commit()
}

/// Parses a stored JSON file, after making sure that this release knows its format version.
pub fn parse_versioned<T: serde::de::DeserializeOwned>(text: &str, kind: &str, version: u64) -> Result<T, String> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u64,
    }
    let malformed = |error: serde_json::Error| format!("not a {kind}: {error}");
    let Versioned { format } = serde_json::from_str(text).map_err(malformed)?;
    if format != version {
        return Err(format!("this {kind} has format {format}, and this release reads format {version}"));
    }
    serde_json::from_str(text).map_err(malformed)
}

/// JSON with one line for each list item, which suits both readers and `diff`.
pub fn readable_json(value: &impl serde::Serialize) -> String {
    use serde_json::Value;
    fn spread(value: &Value, indent: &str) -> String {
        let inner = format!("{indent}  ");
        let lines = |items: Vec<String>| format!("\n{inner}{}\n{indent}", items.join(&format!(",\n{inner}")));
        match value {
            Value::Object(fields) => {
                let field =
                    |(key, value): (&String, _)| format!("{}: {}", Value::from(key.as_str()), spread(value, &inner));
                format!("{{{}}}", lines(fields.iter().map(field).collect()))
            }
            Value::Array(items) if items.iter().any(Value::is_object) => {
                format!("[{}]", lines(items.iter().map(Value::to_string).collect()))
            }
            _ => value.to_string(),
        }
    }
    spread(&serde_json::to_value(value).expect("stored types have string keys"), "") + "\n"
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
            assert_eq!(decode(bytes).unwrap(), "a Φ\nb\n");
        }
        assert_eq!(decode(b"fine\nbad \xff\n".to_vec()).unwrap_err().0, 2);
    }

    #[test]
    fn an_abandoned_write_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write(&path, "old").unwrap();
        PendingFile::create(&path).unwrap().file().write_all(b"new").unwrap();
        assert_eq!(read_text(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
