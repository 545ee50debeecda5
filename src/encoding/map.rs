//! A formula on disk: the DIMACS file, and the variable map beside it.

use super::guide::Extent;
use super::layout::{Description, Layout};
use super::{Encoding, Formula, Guidance, Question, Recipe, Skeleton};
use crate::automaton::Method;
use crate::error::Result;
use crate::files::packing::ENDINGS;
use crate::files::{self, PendingFile};
use crate::index::{from_one, numbered};
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Dag, Notation, System};
use crate::sat::{Size, dimacs};
use crate::stop::Stop;
use crate::syntax::read_term;
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const FORMAT: u64 = 1;

/// A question, as maps and campaigns store it.
#[derive(Clone, Serialize, Deserialize)]
pub struct StoredQuestion {
    #[serde(flatten)]
    problem: StoredProblem,
    rules_used: Vec<usize>,
    method: Method,
    states: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    width: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<String>,
}

impl StoredQuestion {
    pub fn new(question: &Question) -> Self {
        let Question { system, rules, method, states, width, term } = question;
        Self {
            problem: StoredProblem::new(system),
            rules_used: from_one(rules),
            method: *method,
            states: *states,
            width: width.map(|width| width as u8),
            term: term.as_ref().map(|term| system.readable(term)),
        }
    }

    /// The rules, as the release that stored them has printed them.
    pub fn source(&self) -> &str {
        self.problem.rule.as_deref().or(self.problem.system.as_deref()).unwrap_or("")
    }

    pub fn parse(&self) -> Result<Question, String> {
        let system = self.problem.parse()?;
        let rules = system.rule_indices(&self.rules_used)?;
        let question =
            Question::new(&system, Some(rules), self.method, self.states).map_err(|error| error.to_string())?;
        let term = self.term.as_ref().map(|text| read_term::ground(&system, text).map(Arc::new)).transpose();
        Ok(Question {
            width: self.width.map(usize::from),
            term: term.map_err(|cause| format!("in `term`: {cause}"))?,
            ..question
        })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredSkeleton {
    term: String,
    exact: usize,
    catch_all: bool,
    /// The unit clauses, for programs that read the map.
    units: Vec<i64>,
}

#[derive(Serialize, Deserialize)]
struct StoredGuide {
    #[serde(flatten)]
    guidance: Guidance,
    #[serde(flatten)]
    extent: Extent,
}

#[derive(Serialize, Deserialize)]
struct StoredMap {
    format: u64,
    #[serde(flatten)]
    question: StoredQuestion,
    encoding: Encoding,
    sorted_states: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    skeleton: Option<StoredSkeleton>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guided: Option<StoredGuide>,
    variables: u64,
    clauses: u64,
    sha256: String,
    blocks: Vec<Description>,
}

pub struct Map {
    pub formula: Formula,
    pub size: Size,
    /// Of the uncompressed DIMACS text.
    pub sha256: String,
}

/// The `x` of `x.cnf`, `x.cnf.gz` or `x.cnf.xz`.
pub fn stem(cnf: &Path) -> String {
    let name = cnf.file_name().unwrap_or_default().to_string_lossy();
    let name = name.rsplit_once('.').filter(|(_, ending)| ENDINGS.contains(ending)).map_or(&*name, |(plain, _)| plain);
    name.strip_suffix(".cnf").unwrap_or(name).into()
}

/// The file beside the formula that is named `STEM.EXTENSION`.
pub fn sidecar(cnf: &Path, extension: &str) -> PathBuf {
    cnf.with_file_name(format!("{}.{extension}", stem(cnf)))
}

pub fn skeleton_from_text(question: &Question, term: &str, exact: usize, catch_all: bool) -> Result<Skeleton, String> {
    let mut dag = Dag::default();
    let root = read_term::ground_term(&question.system, term, &mut dag);
    root.and_then(|root| Skeleton::of_term(&dag, root, exact, catch_all))
        .map_err(|cause| format!("in the skeleton: {cause}"))
}

pub fn skeleton_text(question: &Question, skeleton: &Skeleton) -> String {
    let (dag, term) = skeleton.term();
    question.system.ground_text(&dag, term, READABLE_SYMBOLS)
}

impl Map {
    /// Writes the formula to `cnf`, and its map beside it. `report` hears how many clauses are written, and of how many.
    /// Also returns the map that was there, if it was another.
    pub fn write(
        formula: Formula,
        cnf: &Path,
        stop: &Stop,
        report: &dyn Fn(u64, u64),
    ) -> Result<(Self, Option<String>)> {
        let size = formula.writable_size()?;
        let mut map = Self { formula, size, sha256: String::new() };
        let earlier = write_both(cnf, |file| {
            map.sha256 = write_dimacs(&map.formula, size, file, cnf, stop, &|written| report(written, size.clauses))?;
            Ok(map.json())
        })?;
        Ok((map, earlier))
    }

    pub fn json(&self) -> String {
        let Recipe { question, encoding, skeleton, sorts_states, guidance } = &self.formula.recipe;
        let skeleton = skeleton.as_ref().map(|skeleton| StoredSkeleton {
            term: skeleton_text(question, skeleton),
            exact: skeleton.exact,
            catch_all: skeleton.catch_all,
            units: skeleton.units(&self.formula.frame).iter().map(|unit| unit.0).collect(),
        });
        files::readable_json(&StoredMap {
            format: FORMAT,
            question: StoredQuestion::new(question),
            encoding: *encoding,
            sorted_states: *sorts_states,
            skeleton,
            guided: guidance.zip(self.formula.extent()).map(|(guidance, extent)| StoredGuide { guidance, extent }),
            variables: self.size.variables,
            clauses: self.size.clauses,
            sha256: self.sha256.clone(),
            blocks: self.formula.layout.blocks.clone(),
        })
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let stored: StoredMap = files::parse_versioned(text, "variable map", FORMAT)?;
        let question = stored.question.parse()?;
        let skeleton = stored
            .skeleton
            .map(|stored| skeleton_from_text(&question, &stored.term, stored.exact, stored.catch_all))
            .transpose()?;
        let (guidance, extent) = stored.guided.map(|stored| (stored.guidance, stored.extent)).unzip();
        let recipe =
            Recipe { question, encoding: stored.encoding, skeleton, sorts_states: stored.sorted_states, guidance };
        let formula = Formula::new(recipe).map_err(|error| error.to_string())?;
        let formula = extent.into_iter().fold(formula, Formula::with_extent);
        let size = formula.writable_size().map_err(|error| error.to_string())?;
        check_extent(
            (&formula.layout, size),
            (&stored.blocks, Size { variables: stored.variables, clauses: stored.clauses }),
        )?;
        Ok(Self { formula, size, sha256: stored.sha256 })
    }
}

/// `write` fills the file for `cnf`, and returns the map. Neither appears unless both are complete.
/// The result is the map that was there, if it was another.
pub fn write_both(cnf: &Path, write: impl FnOnce(&File) -> Result<String>) -> Result<Option<String>> {
    let map = sidecar(cnf, "map.json");
    files::probe(&map)?;
    let pending = PendingFile::create(cnf)?;
    let text = write(pending.file())?;
    files::commit_with_partner(pending, &map, &text)
}

/// What a map says of its formula must be true of the one that is made again from it.
pub fn check_extent((layout, size): (&Layout, Size), (blocks, stored): (&[Description], Size)) -> Result<(), String> {
    let extent = |block: &Description| (block.first, block.count);
    if size != stored || !layout.blocks.iter().map(extent).eq(blocks.iter().map(extent)) {
        return Err("the map is damaged: its blocks or counts do not belong to its rules and parameters".into());
    }
    Ok(())
}

/// Returns the SHA-256 of the uncompressed text.
pub fn write_dimacs(
    formula: &Formula,
    size: Size,
    file: impl Write + Send,
    name: &Path,
    stop: &Stop,
    report: &dyn Fn(u64),
) -> Result<String> {
    let Question { system, method, states, .. } = &formula.recipe.question;
    let (kind, states) = (method.adjective(system.relation), crate::wording::counted(*states, "state"));
    let purpose = format!("A model is a non-termination proof: {kind} automaton, {states}");
    let preamble = preamble(system, &purpose, &options(&formula.recipe), size);
    dimacs::write(file, name, &preamble, size.clauses, stop, report, |writer| formula.emit(writer))
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Those of `encode` that give this formula.
fn options(recipe: &Recipe) -> String {
    let Recipe { question, encoding, skeleton, sorts_states, guidance } = recipe;
    let Question { system, rules, method, states, width, term } = question;
    let mut options = format!("--states {states} --method {} --encoding {}", method.name(), encoding.name());
    if *rules != Question::default_rules(system) {
        options += &format!(" --rules {}", numbered(rules, ","));
    }
    match width {
        Some(width) => options += &format!(" --width {width}"),
        None if question.default_width().is_some() => options += " --width all",
        None => {}
    }
    if let Some(term) = term {
        options += &format!(" --term={}", quote(&system.readable(term)));
    }
    if let Some(skeleton) = skeleton {
        options += &format!(" --skeleton={} --exact {}", quote(&skeleton_text(question, skeleton)), skeleton.exact);
        options += if skeleton.catch_all { " --catch-all" } else { "" };
    }
    if let Some(Guidance { subterms, exact, catch_all }) = guidance {
        options += " --guided";
        options.extend(subterms.map(|subterms| format!(" --subterms {subterms}")));
        options.extend(exact.map(|exact| format!(" --exact {exact}")));
        options += if *catch_all { " --catch-all" } else { "" };
    } else if Recipe::new(question.clone(), *encoding, skeleton.clone()).sorts_states != *sorts_states {
        options += " --unsorted";
    }
    options
}

/// The comments, and the header.
pub fn preamble(system: &System, purpose: &str, options: &str, size: Size) -> String {
    let (problem, note) = match system.notation {
        Notation::Combinator => (quote(&crate::syntax::problem::unambiguous_source(system)), ""),
        Notation::Prefix => {
            ("SYSTEM.ari".into(), "c where SYSTEM.ari holds the field \"system\" of the variable map\n")
        }
    };
    let relation = system.relation;
    let rewriting = if relation.is_strategy() { format!(" --rewriting {relation}") } else { String::new() };
    let dashes = if problem.starts_with("'-") { "-- " } else { "" };
    let text = format!(
        "c {purpose}.\nc To regenerate this file:\nc   neverhalt encode {options}{rewriting} {dashes}{problem}\n{note}"
    );
    // Some solvers take these words for the header even inside a comment.
    format!("{}p cnf {} {}\n", text.replace("p cnf", r"p'\ 'cnf"), size.variables, size.clauses)
}
