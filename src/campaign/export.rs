//! A campaign's cubes, for outside solvers.

use super::folder::Campaign;
use crate::encoding::Formula;
use crate::encoding::cube::{Case, Cubes};
use crate::encoding::map::Map;
use crate::error::{Error, Result};
use crate::files::{self, PendingFile};
use crate::progress;
use crate::sat::{Lit, Size, dimacs};
use crate::stop::Stop;
use std::io::{BufWriter, Write};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum CubeFormat {
    /// cubes.icnf: the formula, and a line of assumptions for each cube
    Icnf,
    /// units/N.cnf: a header and unit clauses, to put before the clauses of formula.cnf.gz
    Units,
}

pub const FILE_NAMES: [&str; 4] = ["formula.cnf.gz", "formula.map.json", "cubes.icnf", "units"];

/// Both come with `formula.cnf.gz` and its map, which decodes a model of any cube.
pub fn write(campaign: &Campaign, format: CubeFormat, stop: &Stop) -> Result<()> {
    let formula = Formula::new(campaign.formula.recipe.clone())?;
    let Map { formula, size, .. } =
        Map::write(formula, &campaign.folder.join("formula.cnf.gz"), stop, &progress::clauses())?;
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
            files::write(&campaign.folder.join("units").join(format!("{number}.cnf")), &text)
        });
    }
    let path = campaign.folder.join("cubes.icnf");
    let pending = PendingFile::create(&path)?;
    dimacs::write(pending.file(), &path, "p inccnf\n", size.clauses, stop, &|_| {}, |writer| formula.emit(writer))?;
    let mut output = BufWriter::new(pending.file());
    cubes
        .try_for_each(|cube| writeln!(output, "a {}0", spell(&cube?)).map_err(|error| Error::in_file(&path, error)))?;
    output.into_inner().map_err(|error| Error::in_file(&path, error.error()))?;
    pending.commit()
}
