//! An outside program that checks a solver's refutation, such as drat-trim, lrat-trim, cake_lpr or rate.
//! Each takes the formula and then the proof, and says `VERIFIED`.

use super::process::{self, Usage};
use super::solver::split_command;
use crate::error::{Error, Result};
use crate::files;
use crate::stop::Stop;
use crate::wording::excerpt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct ProofChecker {
    program: PathBuf,
    args: Vec<String>,
}

impl ProofChecker {
    /// `request` is a name or a path, perhaps with arguments, quoted as in a shell.
    pub fn choose(request: &str) -> Result<Self> {
        let (name, args) = split_command(request);
        let missing = |_| Error::Program(format!("the proof checker `{name}` was not found, or cannot be executed"));
        Ok(Self { program: which::which(&name).map_err(missing)?, args })
    }

    pub fn name(&self) -> String {
        self.program.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// Both files are plain. Gives `Error::Program` unless the proof is accepted, and `None` if `stop` came first.
    pub fn check(&self, cnf: &Path, proof: &Path, stop: &Stop) -> Result<Option<Usage>> {
        let failed = |cause: String| {
            Error::Program(format!(
                "{} has not accepted the solver's proof, so its UNSAT stays unchecked: {cause}",
                self.name()
            ))
        };
        let output = cnf.with_extension("verdict");
        let file = File::create(&output).and_then(|file| Ok([file.try_clone()?, file]));
        let [stdout, stderr] = file.map_err(|error| Error::in_file(&output, error))?;
        let mut command = Command::new(&self.program);
        command.args(&self.args).args([cnf, proof]).stdout(stdout).stderr(stderr);
        let (status, usage) = process::run(&mut command, stop).map_err(|error| failed(error.to_string()))?;
        let Some(status) = status else { return Ok(None) };
        let text = files::read_bulk_text(&output)?;
        // lrat-trim exits with 20, as a solver would.
        if says_verified(&text) && matches!(status.code(), Some(0 | 20)) {
            return Ok(Some(usage));
        }
        let mut lines = text.lines().filter(|line| !line.trim().is_empty());
        let last = lines.clone().find(|line| line.contains("VERIFIED")).or(lines.next_back());
        Err(failed(last.map_or(status.to_string(), |line| format!("{status}; it said {}", excerpt(line)))))
    }
}

/// An exit code is not enough: cake_lpr exits with 0 on a proof that it refuses.
fn says_verified(output: &str) -> bool {
    let accepts = |line: &str| matches!(line.trim(), "s VERIFIED" | "s VERIFIED UNSAT" | "c VERIFIED");
    output.lines().any(accepts) && !output.contains("NOT VERIFIED")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_verified_refutation_counts() {
        assert!(["c done\ns VERIFIED\n", "s VERIFIED UNSAT", "c VERIFIED\nc time"].into_iter().all(says_verified));
        let refusals = [
            "",
            "s NOT VERIFIED",
            "c VERIFIED\ns NOT VERIFIED",
            "s DERIVATION",
            "s VERIFIED SAT",
            "s VERIFIED TRANSFORMATION",
        ];
        assert!(!refusals.into_iter().any(says_verified));
    }
}
