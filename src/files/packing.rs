//! Compressed files. A reader goes by the content, and a writer by the name.

use bzip2::bufread::MultiBzDecoder;
use bzip2::write::BzEncoder;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzReader, XzWriter};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

/// The endings of the files that can be unpacked.
pub const ENDINGS: [&str; 4] = ["gz", "xz", "bz2", "zst"];

/// Level 1 is faster still, but its files are much larger.
const GZIP_LEVEL: u32 = 2;
/// Higher presets take many times as long on a formula, for little gain.
const XZ_PRESET: u32 = 1;
const BUFFER_BYTES: usize = 1 << 16;
/// Enough to tell bzip2 from a text that starts with `BZh`.
const MAGIC_BYTES: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Plain,
    Gzip,
    Xz,
    Bzip2,
}

impl Packing {
    pub fn by_name(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("gz") => Self::Gzip,
            Some("xz") => Self::Xz,
            Some("bz2") => Self::Bzip2,
            _ => Self::Plain,
        }
    }

    /// Packs all that `fill` writes into `file`.
    pub fn write<T>(self, mut file: impl Write, fill: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        match self {
            Self::Plain => fill(&mut file),
            Self::Gzip => {
                let mut encoder = GzEncoder::new(file, flate2::Compression::new(GZIP_LEVEL));
                fill(&mut encoder).and_then(|result| encoder.finish().map(|_| result))
            }
            Self::Xz => {
                let mut encoder = XzWriter::new(file, XzOptions::with_preset(XZ_PRESET))?;
                fill(&mut encoder).and_then(|result| encoder.finish().map(|_| result))
            }
            Self::Bzip2 => {
                let mut encoder = BzEncoder::new(file, bzip2::Compression::fast());
                fill(&mut encoder).and_then(|result| encoder.finish().map(|_| result))
            }
        }
    }
}

/// The content of `source`, unpacked if it is gzip, xz, bzip2 or zstd.
pub fn unpacked(mut source: Box<dyn Read + Send>) -> io::Result<Box<dyn BufRead + Send>> {
    // A pipe may deliver the first bytes one by one.
    let mut magic = Vec::new();
    source.by_ref().take(MAGIC_BYTES).read_to_end(&mut magic)?;
    let reader = BufReader::with_capacity(BUFFER_BYTES, io::Cursor::new(magic.clone()).chain(source));
    let decoder: Box<dyn Read + Send> = match magic[..] {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(reader)),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(XzReader::new(reader, true)),
        [b'B', b'Z', b'h', _, 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, 0x45, ..] => {
            Box::new(MultiBzDecoder::new(reader))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(ZstdFrames { source: reader, frame: FrameDecoder::new() })
        }
        _ => return Ok(Box::new(reader)),
    };
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, decoder)))
}

/// The reader of `ruzstd` stops after one frame, and does not compare its checksum. `pzstd` and `cat` give many.
struct ZstdFrames<R> {
    source: R,
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Returns false at the end of the file.
    fn advance(&mut self) -> io::Result<bool> {
        let step = if self.frame.is_finished() {
            if self.frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != self.frame.get_calculated_checksum())
            {
                return Err(io::Error::other("the compressed file is damaged: its checksum does not match"));
            }
            if self.source.fill_buf()?.is_empty() {
                return Ok(false);
            }
            self.frame.reset(&mut self.source)
        } else {
            self.frame.decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1)).map(drop)
        };
        match step {
            Ok(()) => Ok(true),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink()).map(|_| true)
            }
            Err(_) if self.source.fill_buf()?.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            Err(error) => Err(io::Error::other(format!("the compressed file is damaged: {error}"))),
        }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.advance()? {
                return Ok(0);
            }
        }
        self.frame.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ruzstd::encoding::{CompressionLevel, compress_to_vec};

    fn unpack(bytes: &[u8]) -> io::Result<String> {
        io::read_to_string(unpacked(Box::new(io::Cursor::new(bytes.to_vec())))?)
    }

    #[test]
    fn each_packing_reads_back_when_joined_and_fails_when_cut() {
        let text: String = (0..3000).map(|number| format!("{number} -{} 0\n", number * 7)).collect();
        let pack = |packing: Packing| {
            let mut packed = Vec::new();
            packing.write(&mut packed, |file| file.write_all(text.as_bytes())).unwrap();
            packed
        };
        let skipped = b"\x50\x2a\x4d\x18\x02\0\0\0hi".to_vec();
        let zstd = [skipped, compress_to_vec(text.as_bytes(), CompressionLevel::Fastest)].concat();
        for packed in [pack(Packing::Gzip), pack(Packing::Xz), pack(Packing::Bzip2), zstd] {
            assert!(unpack(&packed.repeat(2)).unwrap() == text.repeat(2));
            assert!(unpack(&packed[..packed.len() / 2]).is_err());
        }
        assert_eq!(unpack(b"BZh x -> x x").unwrap(), "BZh x -> x x");
    }
}
