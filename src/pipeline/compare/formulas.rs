//! The formulas of a comparison: finding them, naming them, and telling whether they have changed.

use super::clauses;
use crate::error::{Error, Result};
use crate::pipeline::folders::{self, FORMULA_ENDINGS};
use crate::pipeline::posed::{Loaded, map_beside};
use crate::sat::dimacs;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub struct Found {
    /// The shortest end of the path that no other formula has.
    pub name: String,
    pub path: PathBuf,
    pub sha256: String,
}

/// Of the unpacked text.
pub fn checksum(path: &Path, stop: &Stop) -> Result<String> {
    dimacs::unpack(path, &mut std::io::sink(), stop)
}

/// The map beside the formula, if it is this formula's.
pub fn map_of(path: &Path, sha256: &str) -> Result<Loaded> {
    let map = map_beside(path);
    let loaded = Loaded::read(&map)?;
    if loaded.sha256 == sha256 { Ok(loaded) } else { Err(Error::in_file(&map, "it is another formula's map")) }
}

/// A link to a file is not followed, since the map lies beside the link.
fn absolute(path: &Path) -> Result<PathBuf> {
    let failed = |error| Error::in_file(path, error);
    if !path.metadata().map_err(failed)?.is_file() {
        return Err(Error::in_file(path, "a formula is read many times, so it must be a regular file"));
    }
    let whole = std::path::absolute(path).map_err(failed)?;
    let folder = whole.parent().unwrap_or(&whole).canonicalize().map_err(failed)?;
    let whole = folder.join(whole.file_name().unwrap_or_default());
    if whole.to_str().is_some() { Ok(whole) } else { Err(Error::in_file(path, "its path is not UTF-8")) }
}

fn paths(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for argument in arguments {
        let mut files = vec![argument.clone()];
        if argument.is_dir() {
            files = folders::files_below(argument)?;
            files.retain(|file| FORMULA_ENDINGS.contains(&&*folders::ending(file)));
        }
        if files.is_empty() {
            return Err(Error::in_file(
                argument,
                "this folder has no file named NAME.cnf or NAME.dimacs, packed or not",
            ));
        }
        paths.extend(files.iter().map(|file| absolute(file)).collect::<Result<Vec<_>>>()?);
    }
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(path.clone()));
    Ok(paths)
}

fn name(path: &Path, all: &[PathBuf]) -> String {
    let parts: Vec<_> = path.components().collect();
    let mut ends = (0..parts.len()).rev().map(|first| PathBuf::from_iter(&parts[first..]));
    let own = ends.find(|end| all.iter().all(|other| other == path || !other.ends_with(end)));
    own.as_deref().unwrap_or(path).display().to_string()
}

/// Reads each formula to its end, so that a bad one is refused before any solver starts.
pub fn find(arguments: &[PathBuf], stop: &Stop, observer: Observer) -> Result<Vec<Found>> {
    let paths = paths(arguments)?;
    let inspect = |path: &PathBuf| {
        let name = name(path, &paths);
        observer(Event::Status(format!("reading {name}")));
        let sha256 = checksum(path, stop)?;
        if let Err(error) = map_of(path, &sha256) {
            clauses::size(path, stop)?;
            if map_beside(path).exists() {
                observer(Event::Note(format!("warning: {error}; models of {name} are tested on its clauses only")));
            }
        }
        Ok(Found { name, path: path.clone(), sha256 })
    };
    paths.iter().map(inspect).collect()
}
