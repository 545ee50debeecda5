//! Folders of formulas, maps and solvers' outputs, and which output belongs to which map.

use super::decode::{self, map_stem};
use super::posed::Loaded;
use crate::certificate::Outcome;
use crate::encoding::map;
use crate::error::{Error, Result};
use crate::files::Lines;
use crate::files::packing::ENDINGS;
use crate::search::Observer;
use crate::stop::Stop;
use std::path::{Path, PathBuf};

/// A log of `compare` starts with this, and its formula's checksum.
pub const CHECKSUM_LINE: &str = "c neverhalt compare: the formula's SHA-256 is ";
pub const FORMULA_ENDINGS: [&str; 2] = ["cnf", "dimacs"];
/// Such a file is an output whatever its name, so it is reported if it has no map.
const OUTPUT_ENDINGS: [&str; 7] = ["out", "log", "sol", "res", "result", "model", "stdout"];
/// What else is named after a formula: cubes, proofs, certificates, exports, scripts and standard error.
const OTHER_ENDINGS: [&str; 19] = [
    "icnf", "drat", "lrat", "frat", "proof", "json", "csv", "md", "dot", "svg", "png", "pdf", "tex", "v", "xml", "cpf",
    "sh", "err", "stderr",
];

/// The `cnf` of `x.cnf` and of `x.cnf.gz`.
pub fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.split('.').skip(1).filter(|part| !ENDINGS.contains(part)).last().unwrap_or_default().into()
}

/// Sorted. Hidden files are left out, and links to folders, which may lead in a circle.
pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, failed) = (Vec::new(), |error| Error::in_file(folder, error));
    for entry in folder.read_dir().map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type().map_err(failed)?.is_dir() {
            files.extend(files_below(&path)?);
        } else if path.is_file() || !path.exists() {
            // A broken link is kept, so that it is reported.
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

pub struct Pair {
    pub output: PathBuf,
    /// More than one if nothing tells which is meant.
    pub maps: Vec<PathBuf>,
}

impl Pair {
    pub fn decode(&self, stop: &Stop, observer: Observer) -> Result<Outcome> {
        if let [map] = &self.maps[..] {
            return decode::decode_file(map, &self.output, stop, observer);
        }
        let maps: Vec<String> = self.maps.iter().map(|map| map.display().to_string()).collect();
        Err(Error::in_file(&self.output, format!("its name fits {}; decode it by itself", maps.join(" and "))))
    }
}

#[derive(Default)]
pub struct Pairing {
    pub pairs: Vec<Pair>,
    pub lone_maps: Vec<PathBuf>,
    pub lone_outputs: Vec<PathBuf>,
}

fn keep_best<K: Ord>(maps: &mut Vec<PathBuf>, worth: impl Fn(&Path) -> K) {
    let best = maps.iter().map(|map| worth(map)).max();
    maps.retain(|map| Some(worth(map)) == best);
}

/// The `x` of `x.map.json`, and of `x.cnf.xz.map.json`.
fn formula_name(map: &Path) -> String {
    map::stem(Path::new(map_stem(map).unwrap_or_default()))
}

fn stated_checksum(output: &Path) -> Option<String> {
    Some(Lines::open(output).ok()?.next()?.ok()?.strip_prefix(CHECKSUM_LINE)?.into())
}

/// An output's name is its formula's, up to a dot. Among maps of one name, the subfolders decide.
fn maps_for(output: &Path, maps: &[PathBuf], [of_maps, of_outputs]: [&Path; 2]) -> Vec<PathBuf> {
    let name = format!("{}.", output.file_name().unwrap_or_default().to_string_lossy());
    let mut maps: Vec<PathBuf> =
        maps.iter().filter(|map| name.starts_with(&(formula_name(map) + "."))).cloned().collect();
    if let Some(sha256) = stated_checksum(output) {
        let fits = |map: &&PathBuf| Loaded::read(map).is_ok_and(|loaded| loaded.sha256 == sha256);
        // A damaged map is the next best, so that its fault is shown.
        let map = maps.iter().find(fits).or_else(|| maps.iter().find(|map| Loaded::read(map).is_err()));
        return map.into_iter().cloned().collect();
    }
    keep_best(&mut maps, |map| formula_name(map).len());
    let subfolders = |file: &Path, root: &Path| -> Vec<_> {
        file.strip_prefix(root).ok().and_then(Path::parent).into_iter().flatten().map(ToOwned::to_owned).collect()
    };
    let around_output = subfolders(output, of_outputs);
    keep_best(&mut maps, |map| {
        let around_map = subfolders(map, of_maps);
        around_map.iter().all(|folder| around_output.contains(folder)).then_some(around_map.len())
    });
    maps
}

/// The two folders may be the same.
pub fn pair(of_maps: &Path, of_outputs: &Path) -> Result<Pairing> {
    let mut maps = files_below(of_maps)?;
    maps.retain(|file| map_stem(file).is_some());
    if maps.is_empty() {
        return Err(Error::in_file(of_maps, "this folder has no file named NAME.map.json"));
    }
    let mut pairing = Pairing::default();
    for output in files_below(of_outputs)? {
        let ending = ending(&output);
        if FORMULA_ENDINGS.contains(&&*ending) || OTHER_ENDINGS.contains(&&*ending) {
            continue;
        }
        let maps = maps_for(&output, &maps, [of_maps, of_outputs]);
        if !maps.is_empty() {
            pairing.pairs.push(Pair { output, maps });
        } else if OUTPUT_ENDINGS.contains(&&*ending) {
            pairing.lone_outputs.push(output);
        }
    }
    maps.retain(|map| pairing.pairs.iter().all(|pair| !pair.maps.contains(map)));
    Ok(Pairing { lone_maps: maps, ..pairing })
}
