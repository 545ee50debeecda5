//! Reading a text of any length, a line at a time, as people save it.

use super::read::{MAX_DOCUMENT_BYTES, open, read_error, tidy};
use crate::error::{Error, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

pub struct Lines {
    path: PathBuf,
    reader: BufReader<Box<dyn Read + Send>>,
    /// A line feed that follows belongs to the line before.
    is_after_return: bool,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let start = || {
            let mut source = open(path)?;
            let utf16 = match source.fill_buf()? {
                [0xff, 0xfe, ..] | [1..=255, 0, ..] => encoding_rs::UTF_16LE,
                [0xfe, 0xff, ..] | [0, 1..=255, ..] => encoding_rs::UTF_16BE,
                _ => return io::Result::Ok(source as Box<dyn Read + Send>),
            };
            Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(utf16)).build(source)))
        };
        let reader = BufReader::new(start().map_err(|error| read_error(path, &error))?);
        Ok(Self { path: path.into(), reader, is_after_return: false })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether asking for the next line might wait for a pipe.
    pub fn may_block(&self) -> bool {
        !self.reader.buffer().trim_ascii_start().contains(&b'\n')
    }

    fn read(&mut self) -> Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        while line.len() as u64 <= MAX_DOCUMENT_BYTES {
            let buffer = self.reader.fill_buf().map_err(|error| read_error(&self.path, &error))?;
            if buffer.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            let skipped = usize::from(std::mem::take(&mut self.is_after_return) && buffer[0] == b'\n');
            let end =
                buffer.iter().skip(skipped).position(|byte| b"\r\n".contains(byte)).map(|length| skipped + length);
            line.extend_from_slice(&buffer[skipped..end.unwrap_or(buffer.len())]);
            self.is_after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if end.is_some() {
                return Ok(Some(line));
            }
        }
        Err(Error::in_file(&self.path, format!("a line is longer than the limit of {} MiB", MAX_DOCUMENT_BYTES >> 20)))
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        let windows = |error: std::string::FromUtf8Error| encoding_rs::WINDOWS_1252.decode(error.as_bytes()).0.into();
        self.read().transpose().map(|bytes| Ok(tidy(String::from_utf8(bytes?).unwrap_or_else(windows))))
    }
}
