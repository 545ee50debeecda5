//! Whose a folder is. Nothing in it is replaced unless this program has put it there.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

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

/// For a folder that is about to be taken over. An empty subfolder holds nothing to lose.
pub fn refuse_foreign(folder: &Path, names: &[&str]) -> Result<()> {
    let is_taken = |path: &PathBuf| path.read_dir().map_or(path.exists(), |mut entries| entries.next().is_some());
    names.iter().map(|name| folder.join(name)).find(is_taken).map_or(Ok(()), |path| Err(foreign(&path)))
}
