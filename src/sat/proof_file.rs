//! The file for a solver's refutation. Solvers ignore a full disk, so it is kept only if it is whole.

use crate::error::{Error, Result};
use crate::files::PendingFile;
use crate::files::packing::Packing;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The other endings that solvers know, with the programs that they run for them.
const COMPRESSORS: [(&str, &str); 4] = [("lzma", "lzma"), ("zst", "zstd"), ("lz4", "lz4"), ("7z", "7z")];

enum Packer {
    Own(Packing),
    Program(PathBuf),
}

pub struct ProofFile {
    name: PathBuf,
    pub is_lrat: bool,
    packer: Packer,
    /// What the solver writes to. It has no ending, so no solver compresses it.
    plain: PendingFile,
}

impl ProofFile {
    pub fn create(name: &Path) -> Result<Self> {
        let lower = name.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let (stem, ending) = lower.rsplit_once('.').unwrap_or((&lower, ""));
        let packer = match COMPRESSORS.iter().find(|(known, _)| *known == ending) {
            Some((_, program)) => Packer::Program(which::which(program).map_err(|_| {
                Error::in_file(name, format!("`{program}` is not on PATH; `.gz` and `.xz` need nothing"))
            })?),
            None => Packer::Own(Packing::by_name(name)),
        };
        let is_lrat =
            if matches!(packer, Packer::Own(Packing::Plain)) { ending == "lrat" } else { stem.ends_with(".lrat") };
        Ok(Self { name: name.into(), is_lrat, packer, plain: PendingFile::create(name)? })
    }

    pub fn path(&self) -> &Path {
        self.plain.temporary_path()
    }

    pub fn commit(self) -> Result<()> {
        let failed = |error| Error::in_file(&self.name, error);
        let open = || File::open(self.path()).map_err(failed);
        if !is_whole(BufReader::new(open()?), self.is_lrat).map_err(failed)? {
            let cause = "the proof stops before the empty clause, as when the disk is full, so it was not kept";
            return Err(Error::in_file(&self.name, cause));
        }
        if matches!(self.packer, Packer::Own(Packing::Plain)) {
            return self.plain.commit();
        }
        let packed = PendingFile::create(&self.name)?;
        pack(open()?, &self.packer, packed.file()).map_err(failed)?;
        packed.commit()
    }
}

fn pack(mut plain: File, packer: &Packer, packed: &File) -> io::Result<()> {
    let program = match packer {
        Packer::Own(packing) => return packing.write(packed, |file| io::copy(&mut plain, file).map(drop)),
        Packer::Program(program) => program,
    };
    let args: &[&str] = if program.ends_with("7z") { &["a", "-an", "-txz", "-si", "-so"] } else { &["-c"] };
    let status = Command::new(program).args(args).stdin(plain).stdout(packed.try_clone()?).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("{} failed", program.display()))) }
}

/// Whether it adds the empty clause, and its last record is complete. A binary record ends with a zero byte.
fn is_whole(mut proof: BufReader<impl Read>, is_lrat: bool) -> io::Result<bool> {
    let start = proof.fill_buf()?;
    let is_binary = start.starts_with(b"a") || start.contains(&0);
    let end = if is_binary { 0 } else { b'\n' };
    let (mut record, mut has_empty_clause, mut is_complete) = (Vec::new(), false, true);
    while proof.read_until(end, &mut record)? > 0 {
        if is_binary {
            // In LRAT the clause's number comes first: bytes with the high bit set, and one without.
            let number = record.iter().skip(1).take_while(|&&byte| byte >= 0x80).count() + 1;
            has_empty_clause |= record[0] == b'a' && record.len() == 2 + if is_lrat { number } else { 0 };
            is_complete = record.ends_with(&[0]);
        } else {
            let mut words = record.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            has_empty_clause |= words.clone().nth(usize::from(is_lrat)) == Some(b"0");
            let has_both_zeros =
                !is_lrat || record.contains(&b'd') || words.clone().filter(|word| word == b"0").count() == 2;
            is_complete =
                record.starts_with(b"c") || words.next_back().is_none_or(|last| last == b"0" && has_both_zeros);
        }
        record.clear();
    }
    Ok(has_empty_clause && is_complete)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proper_beginning_of_a_proof_is_whole() {
        for (proof, is_lrat) in [
            (&b"10 -2 0\nd 10 0\n0"[..], false),
            (b"a\x02\x05\0d\x02\0a\0", false),
            (b"7 1 0 2 3 0\n7 d 2 0\n8 0 7 3 0", true),
        ] {
            for length in 0..=proof.len() {
                assert_eq!(is_whole(BufReader::new(&proof[..length]), is_lrat).unwrap(), length == proof.len());
            }
        }
    }
}
