//! `jobs.txt`: a shell command for each job.

use super::ownership;
use crate::error::{Error, Result};
use crate::files;
use std::path::Path;

/// Fails unless `jobs.txt` is absent, or has just the lines that `write` gives.
pub fn refuse_foreign(folder: &Path) -> Result<()> {
    let path = folder.join("jobs.txt");
    let is_ours = |(line, number): (&str, usize)| matches!(shlex::split(line).as_deref(), Some([_, job, _, last]) if job == "job" && *last == number.to_string());
    if path.exists()
        && !files::read_bulk_text(&path)?.lines().filter(|line| !line.trim().is_empty()).zip(1..).all(is_ours)
    {
        return Err(ownership::foreign(&path));
    }
    if path.exists() { files::probe(&path) } else { Ok(()) }
}

/// Its paths are absolute, so a line runs from any directory.
/// `program` replaces this executable's own path, for machines that have it elsewhere.
pub fn write(folder: &Path, jobs: usize, program: Option<&str>) -> Result<()> {
    let command = command(folder, program)?;
    files::write(&folder.join("jobs.txt"), &(1..=jobs).map(|job| format!("{command} {job}\n")).collect::<String>())
}

/// A line without its job's number.
pub fn command(folder: &Path, program: Option<&str>) -> Result<String> {
    let quote = |path: &Path| {
        let quoted =
            path.to_str().filter(|text| !text.contains(['\n', '\r'])).and_then(|text| shlex::try_quote(text).ok());
        quoted.map(String::from).ok_or_else(|| Error::in_file(path, "this path does not fit on a line of jobs.txt"))
    };
    let program = program.map_or_else(std::env::current_exe, |program| Ok(program.into())).map_err(Error::input)?;
    let absolute = std::path::absolute(folder).map_err(|error| Error::in_file(folder, error))?;
    Ok(format!("{} job {}", quote(&program)?, quote(&absolute)?))
}

/// Rising numbers as `1-3,7`, which is how Slurm takes them.
pub fn ranges(numbers: &[usize]) -> String {
    let range =
        |run: &[usize]| if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    numbers.chunk_by(|one, next| one + 1 == *next).map(range).collect::<Vec<_>>().join(",")
}
