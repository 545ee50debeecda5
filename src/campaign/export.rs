//! A campaign's cubes, for outside solvers.

use super::folder::Campaign;
use crate::encoding::Formula;
use crate::encoding::cube::{Case, Cubes};
use crate::encoding::map::Map;
use crate::error::{Error, Result};
use crate::files::{self, PendingFile};
use crate::jobs::ownership;
use crate::progress;
use crate::sat::{Lit, Size, dimacs};
use crate::stop::Stop;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum CubeFormat {
    /// cubes.icnf: the formula, and a line of assumptions for each cube
    Icnf,
    /// units/N.cnf: a header and unit clauses, to put before the clauses of formula.cnf.gz
    Units,
}

/// Both come with `formula.cnf.gz` and its map, which decodes a model of any cube.
///
/// A campaign always gives the same bytes. So a file that is there with other bytes is someone else's.
pub fn write(campaign: &Campaign, format: CubeFormat, stop: &Stop) -> Result<()> {
    let folder = &campaign.folder;
    let staging = files::unfinished::folder_in(folder).map_err(|error| Error::in_file(folder, error))?;
    let staging = staging.temporary.path();
    write_in(staging, campaign, format, stop)?;
    let mut names = Vec::from(["formula.cnf.gz", "formula.map.json"].map(PathBuf::from));
    match format {
        CubeFormat::Icnf => names.push("cubes.icnf".into()),
        CubeFormat::Units => names.extend((1..=campaign.cubes.len()).map(units_name)),
    }
    let (present, absent): (Vec<_>, Vec<_>) =
        names.iter().partition(|name| folder.join(name).symlink_metadata().is_ok());
    if let Some(name) = present.iter().find(|name| !is_same(&staging.join(name), &folder.join(name)).unwrap_or(false)) {
        return Err(ownership::foreign(&folder.join(name)));
    }
    absent.iter().try_for_each(|name| {
        let path = folder.join(name);
        let moved =
            fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::rename(staging.join(name), &path));
        moved.map_err(|error| Error::in_file(&path, error))
    })
}

fn units_name(cube: usize) -> PathBuf {
    format!("units/{cube}.cnf").into()
}

fn is_same(one: &Path, other: &Path) -> io::Result<bool> {
    let bytes = |path| File::open(path).map(|file| BufReader::new(file).bytes().map_while(io::Result::ok));
    Ok(one.metadata()?.len() == other.metadata()?.len() && bytes(one)?.eq(bytes(other)?))
}

fn write_in(folder: &Path, campaign: &Campaign, format: CubeFormat, stop: &Stop) -> Result<()> {
    let formula = Formula::new(campaign.formula.recipe.clone())?;
    let (Map { formula, size, .. }, _) =
        Map::write(formula, &folder.join("formula.cnf.gz"), stop, &progress::share("clauses"))?;
    let literals = Cubes::new(&formula.frame);
    let mut cubes = campaign
        .cubes
        .iter()
        .map(|cube| if stop.reached() { Err(Error::Stopped) } else { Ok(literals.units(&Case::of_cube(cube))) });
    let spell = |cube: &[Lit]| cube.iter().map(|literal| format!("{} ", literal.0)).collect::<String>();
    if format == CubeFormat::Units {
        return cubes.zip(1..).try_for_each(|(cube, number)| {
            let cube = cube?;
            let text = dimacs::header_with_units(Size { clauses: size.clauses + cube.len() as u64, ..size }, &cube);
            files::write(&folder.join(units_name(number)), &text)
        });
    }
    let path = folder.join("cubes.icnf");
    let pending = PendingFile::create(&path)?;
    dimacs::write(pending.file(), &path, "p inccnf\n", size.clauses, stop, &|_| {}, |writer| formula.emit(writer))?;
    let mut output = BufWriter::new(pending.file());
    cubes
        .try_for_each(|cube| writeln!(output, "a {}0", spell(&cube?)).map_err(|error| Error::in_file(&path, error)))?;
    output.into_inner().map_err(|error| Error::in_file(&path, error.error()))?;
    pending.commit()
}
