//! Streaming DIMACS. One thread formats clauses while another hashes, compresses and writes them.

use super::{ClauseOutput, Lit, Size};
use crate::error::{Error, Result};
use crate::files::{self, checksum::hex, packing::Packing};
use crate::stop::Stop;
use sha2::{Digest, Sha256};
use std::io::{self, BufRead, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// Large enough that passing a chunk to another thread costs nothing, and small beside the program.
const CHUNK_BYTES: usize = 1 << 20;

pub struct Writer<'a> {
    chunk: Vec<u8>,
    sender: SyncSender<Vec<u8>>,
    clauses: u64,
    closed: bool,
    /// Hears how many clauses are written.
    report: &'a dyn Fn(u64),
    stop: &'a Stop,
}

impl Writer<'_> {
    fn send(&mut self) {
        let full = std::mem::replace(&mut self.chunk, Vec::with_capacity(CHUNK_BYTES + 4096));
        self.closed = self.closed || self.stop.reached() || self.sender.send(full).is_err();
        (self.report)(self.clauses);
    }
}

impl ClauseOutput for Writer<'_> {
    fn add(&mut self, clause: &[Lit]) {
        let mut digits = itoa::Buffer::new();
        for literal in clause {
            self.chunk.extend_from_slice(digits.format(literal.0 as i32).as_bytes());
            self.chunk.push(b' ');
        }
        self.chunk.extend_from_slice(b"0\n");
        self.clauses += 1;
        if self.chunk.len() >= CHUNK_BYTES {
            self.send();
        }
    }

    fn is_closed(&self) -> bool {
        self.closed
    }
}

/// What goes before a formula's clauses to add the units to it. `size` counts them too.
pub fn header_with_units(size: Size, units: &[Lit]) -> String {
    let units: String = units.iter().map(|unit| format!("{} 0\n", unit.0)).collect();
    format!("p cnf {} {}\n{units}", size.variables, size.clauses)
}

/// Writes `preamble` and then exactly `clauses` clauses to `file`, compressed if `name` says so.
/// Returns the SHA-256 of the uncompressed text.
pub fn write(
    file: impl Write + Send,
    name: &Path,
    preamble: &str,
    clauses: u64,
    stop: &Stop,
    report: &dyn Fn(u64),
    emit: impl FnOnce(&mut Writer),
) -> Result<String> {
    let (sender, receiver) = sync_channel(4);
    let mut writer = Writer { chunk: preamble.into(), sender, clauses: 0, closed: false, report, stop };
    std::thread::scope(|scope| {
        let output = scope.spawn(move || Packing::by_name(name).write(file, |plain| drain(&receiver, plain)));
        emit(&mut writer);
        writer.send();
        let (written, closed) = (writer.clauses, writer.closed);
        drop(writer);
        let checksum =
            output.join().expect("the writing thread does not panic").map_err(|error| Error::in_file(name, error))?;
        if closed {
            return Err(Error::Stopped);
        }
        assert_eq!(written, clauses, "the header must be exact");
        Ok(checksum)
    })
}

fn drain(chunks: &Receiver<Vec<u8>>, mut output: impl Write) -> io::Result<String> {
    let mut hasher = Sha256::new();
    for chunk in chunks {
        hasher.update(&chunk);
        output.write_all(&chunk)?;
    }
    Ok(hex(hasher))
}

/// Copies a formula's plain text to `output`, with `\n` line ends, and returns its SHA-256.
pub fn unpack(path: &Path, output: &mut impl Write, stop: &Stop) -> Result<String> {
    let mut input = files::open(path).map_err(|error| files::read_error(path, &error))?;
    let mut hasher = Sha256::new();
    loop {
        let chunk = input.fill_buf().map_err(|error| files::read_error(path, &error))?;
        if chunk.is_empty() {
            return Ok(hex(hasher));
        }
        if stop.reached() {
            return Err(Error::Stopped);
        }
        let mut text = chunk.strip_prefix("\u{feff}".as_bytes()).unwrap_or(chunk).to_vec();
        if text.contains(&b'\r') {
            text.retain(|&byte| byte != b'\r');
        }
        hasher.update(&text);
        output
            .write_all(&text)
            .map_err(|error| Error::in_file(path, format!("cannot unpack into the temporary folder: {error}")))?;
        let length = chunk.len();
        input.consume(length);
    }
}

/// The clauses of a file that `write` has made.
pub fn read_clauses(path: &Path, output: &mut impl ClauseOutput) -> Result<()> {
    let mut clause = Vec::new();
    for line in files::open(path).map_err(|error| files::read_error(path, &error))?.lines() {
        let line = line.map_err(|error| files::read_error(path, &error))?;
        if output.is_closed() {
            break;
        }
        if !line.starts_with(['c', 'p']) {
            for word in line.split_ascii_whitespace() {
                match word.parse().map_err(|error| Error::in_file(path, error))? {
                    0 => output.add(&std::mem::take(&mut clause)),
                    literal => clause.push(Lit(literal)),
                }
            }
        }
    }
    Ok(())
}
