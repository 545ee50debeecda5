//! Writes a formula and its map, under a name that says what it asks.

use super::posed::Loaded;
use crate::automaton::Method;
use crate::encoding::map::{self, Map};
use crate::encoding::matrices::{self, MatricesFormula, MatricesQuestion};
use crate::encoding::weights::{self, WeightsFormula, WeightsQuestion};
use crate::encoding::{Encoding, Formula, Question, Recipe};
use crate::error::{Error, Result};
use crate::files::checksum::sha256;
use crate::files::{self, packing};
use crate::index::numbered;
use crate::sat::{Size, dimacs};
use crate::search::automata::listing::{self, Purpose};
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::{counted, excerpt};
use std::path::{Path, PathBuf};

/// Formulas for different terms get different names.
const TERM_MARK_DIGITS: usize = 8;

/// Fails on a name that could not be written. `problem` is the file that the rules come from.
pub fn prepare(cnf: &Path, problem: Option<&Path>) -> Result<()> {
    if cnf == Path::new("-") {
        return Err(Error::input("a formula needs a file, so that its map can lie beside it"));
    }
    if cnf.extension().is_some_and(|ending| ending == "zst") {
        return Err(Error::in_file(cnf, "zstd is read but not written; choose .gz, .xz or .bz2"));
    }
    files::refuse_overlap(problem.as_slice(), &[cnf, &map::sidecar(cnf, "map.json")])
}

/// The formula for a recipe. For a guided one that means listing the cubes, which may take minutes.
pub fn formula(recipe: Recipe, threads: usize, stop: &Stop, observer: Observer) -> Result<Formula> {
    let formula = Formula::new(recipe)?;
    let Some(guidance) = formula.recipe.guidance else { return Ok(formula) };
    formula.writable_size()?;
    let report =
        |done, total| observer(Event::Status(format!("listing the cubes: part {done} of {total} of this size")));
    let listed = listing::split(&guidance.listed(&formula.recipe.question), Purpose::Guide, threads, stop, &report)?;
    observer(Event::Note(format!(
        "the evaluator has refuted {}, and left {}",
        counted(listed.settled_by_evaluator, "cube"),
        counted(listed.cubes.len(), "cube")
    )));
    Ok(formula.with_cubes(&listed.cubes))
}

/// `report` hears how many clauses are written, and of how many.
pub fn automaton(
    formula: Formula,
    cnf: &Path,
    stop: &Stop,
    report: &dyn Fn(u64, u64),
    observer: Observer,
) -> Result<Size> {
    let (map, earlier) = Map::write(formula, cnf, stop, report)?;
    note_replacement(cnf, earlier, stop, observer);
    Ok(map.size)
}

pub fn weights(formula: &WeightsFormula, cnf: &Path, stop: &Stop, observer: Observer) -> Result<Size> {
    note_replacement(cnf, weights::map::write(formula, cnf, stop)?, stop, observer);
    Ok(formula.size())
}

pub fn matrices(formula: &MatricesFormula, cnf: &Path, stop: &Stop, observer: Observer) -> Result<Size> {
    note_replacement(cnf, matrices::map::write(formula, cnf, stop)?, stop, observer);
    Ok(formula.size())
}

/// Two rules may have one name, and so one default file. `earlier` is the map that was replaced.
fn note_replacement(cnf: &Path, earlier: Option<String>, stop: &Stop, observer: Observer) {
    let Some(earlier) = earlier.and_then(|text| Loaded::parse(&text).ok()) else { return };
    let (rules, map) = (excerpt(&earlier.formula.system().source()), map::sidecar(cnf, "map.json"));
    if Loaded::read(&map).is_ok_and(|now| now.sha256 == earlier.sha256) {
        return;
    }
    let warn = |what: String| observer(Event::Note(format!("warning: {what}")));
    warn(format!("{} replaces a different formula and its map, for {rules}; -o chooses another name", cnf.display()));
    let endings = packing::ENDINGS.iter().map(|ending| format!("cnf.{ending}")).chain(["cnf".into()]);
    for other in endings.map(|ending| map::sidecar(cnf, &ending)).filter(|other| other != cnf) {
        if dimacs::unpack(&other, &mut std::io::sink(), stop).is_ok_and(|checksum| checksum == earlier.sha256) {
            warn(format!("{} is still that formula, and {} is not its map", other.display(), map.display()));
        }
    }
}

pub fn default_weights_path(name: &str, question: &WeightsQuestion) -> PathBuf {
    let WeightsQuestion { dimension, rounds, splits, .. } = question;
    let mark = if *splits == 1 { String::new() } else { format!("-splits{splits}") };
    Path::new("cnf").join(format!("{name}-weights-{dimension}-{rounds}{mark}.cnf.gz"))
}

pub fn default_matrices_path(name: &str, question: &MatricesQuestion) -> PathBuf {
    let MatricesQuestion { dimension, rounds, .. } = question;
    Path::new("cnf").join(format!("{name}-{}-{dimension}-{rounds}.cnf.gz", question.method()))
}

pub fn default_path(name: &str, recipe: &Recipe) -> PathBuf {
    let Question { system, rules, method, states, width, term } = &recipe.question;
    let is_sorted_by_default = Recipe::new(recipe.question.clone(), recipe.encoding, recipe.skeleton.clone())
        .guided(recipe.guidance)
        .sorts_states;
    let marks = [
        system.relation.is_strategy().then(|| system.relation.to_string()),
        (*method != Method::Sink).then(|| method.name().into()),
        (recipe.encoding != Encoding::Compact).then(|| recipe.encoding.name().into()),
        (*rules != Question::default_rules(system)).then(|| format!("rules{}", numbered(rules.iter().take(30), "_"))),
        (*width != recipe.question.default_width())
            .then(|| width.map_or("wide".into(), |width| format!("width{width}"))),
        term.as_ref().map(|term| format!("term{}", &sha256(&system.readable(term))[..TERM_MARK_DIGITS])),
        recipe.skeleton.is_some().then(|| "skeleton".into()),
        recipe.guidance.map(|_| "guided".into()),
        recipe.guidance.and_then(|guidance| guidance.subterms).map(|subterms| format!("subterms{subterms}")),
        recipe.guidance.and_then(|guidance| guidance.exact).map(|exact| format!("exact{exact}")),
        recipe.guidance.filter(|guidance| guidance.catch_all).map(|_| "catch-all".into()),
        (recipe.sorts_states != is_sorted_by_default).then(|| "unsorted".into()),
    ];
    let marks: String = marks.into_iter().flatten().map(|mark: String| format!("-{mark}")).collect();
    Path::new("cnf").join(format!("{name}-{states}{marks}.cnf.gz"))
}
