//! Whose a folder is. Nothing in it is replaced unless this program has put it there.

use crate::error::{Error, Result};
use crate::files;
use std::path::{Path, PathBuf};

/// What is written each time that a survey is added up.
pub const SURVEY_SUMS: [&str; 3] = ["unknown.txt", "summary.json", "growth.svg"];
/// What `split --cubes` writes.
pub const FOR_SOLVERS: [&str; 4] = ["formula.cnf.gz", "formula.map.json", "cubes.icnf", "units"];
pub const OF_COMPARISON: [&str; 5] = ["comparison.json", "results", "logs", "results.csv", "cactus.svg"];
const OF_CAMPAIGN: [&str; 5] = ["manifest.json", "cubes.txt", "certificate.json", "confirmed.json", "results"];
const OF_CENSUS: [&str; 3] = ["census.json", "certificates", "open"];
const OF_SURVEY: [&str; 6] = ["survey.json", "parts", "proofs", "results", "unknown", "terms"];

/// The files that hold a folder's question and its results.
pub fn records(folder: &Path) -> Vec<PathBuf> {
    let names = if is_census(folder) {
        OF_CENSUS.to_vec()
    } else if is_comparison(folder) {
        OF_COMPARISON.to_vec()
    } else if is_survey(folder) {
        [&OF_SURVEY[..], &SURVEY_SUMS].concat()
    } else {
        [&OF_CAMPAIGN[..], &FOR_SOLVERS].concat()
    };
    names.iter().chain(&["jobs.txt"]).map(|name| folder.join(name)).flat_map(with_entries).collect()
}

fn with_entries(path: PathBuf) -> Vec<PathBuf> {
    let below = |entry: std::fs::DirEntry| {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) { with_entries(entry.path()) } else { vec![entry.path()] }
    };
    path.read_dir().into_iter().flatten().flatten().flat_map(below).chain([path]).collect()
}

pub fn is_comparison(folder: &Path) -> bool {
    folder.join("comparison.json").exists()
}

pub fn is_campaign(folder: &Path) -> bool {
    folder.join("manifest.json").exists()
}

pub fn is_census(folder: &Path) -> bool {
    folder.join("census.json").exists()
}

pub fn is_survey(folder: &Path) -> bool {
    folder.join("survey.json").exists()
}

pub fn foreign(path: &Path) -> Error {
    Error::in_file(path, "neverhalt did not write this, and will not replace it; move it, or choose another folder")
}

/// For a file that is about to be written, and that has `mark` in it whenever this program has written it.
pub fn refuse_unmarked(path: &Path, mark: &str) -> Result<()> {
    let is_ours = || path.is_file() && files::read_bulk_text(path).is_ok_and(|text| text.contains(mark));
    if path.symlink_metadata().is_err() || is_ours() { Ok(()) } else { Err(foreign(path)) }
}

/// For a folder that is about to be taken over. An empty subfolder holds nothing to lose.
pub fn refuse_foreign(folder: &Path, names: &[&str]) -> Result<()> {
    if is_comparison(folder) {
        return Err(Error::in_file(folder, "this folder holds a comparison of solvers"));
    }
    let is_taken = |path: &PathBuf| path.read_dir().map_or(path.exists(), |mut entries| entries.next().is_some());
    names.iter().map(|name| folder.join(name)).find(is_taken).map_or(Ok(()), |path| Err(foreign(&path)))
}
