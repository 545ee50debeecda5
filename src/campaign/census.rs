//! Every non-erasing combinator of a given size, tried with the default search.

use crate::automaton::State;
use crate::error::{Error, Result};
use crate::report::{self, Context, json};
use crate::rewriting::System;
use crate::search::default::{self, Options};
use crate::stop::Stop;
use crate::syntax::combinator;
use crate::wording::counted;
use crate::{files, progress};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const FORMAT: u64 = 1;
const VARIABLES: [&str; 8] = ["x", "y", "z", "w", "v", "u", "t", "s"];
const MAX_RIGHT_SIDES: f64 = 5e6;

#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub variables: usize,
    pub leaves: usize,
    pub effort: f64,
    pub jobs: usize,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u64,
    #[serde(flatten)]
    settings: Settings,
}

/// What is kept of a rule that was tried in vain.
#[derive(Serialize, Deserialize)]
struct Open {
    format: u64,
    rule: String,
    effort: f64,
    lower_bound: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It duplicates no variable, so every step shrinks the term.
    Terminating,
    NonTerminating,
    Open,
    /// Not tried yet.
    Missing,
}

#[derive(Serialize)]
pub struct Line {
    pub number: usize,
    rule: String,
    pub status: Status,
    states: Option<usize>,
    lower_bound: Option<usize>,
    term: Option<String>,
}

pub struct Census {
    folder: PathBuf,
    pub settings: Settings,
    /// By leaves, then by shape, then by variables. So a census starts with any that has fewer leaves.
    rules: Vec<String>,
}

pub fn is_census(folder: &Path) -> bool {
    folder.join("census.json").exists()
}

/// The binary trees with this many leaves, each leaf written `_`.
fn shapes(leaves: usize) -> Vec<String> {
    if leaves == 1 {
        return vec!["_".into()];
    }
    let joined = |on_right: usize| {
        let arguments: Vec<String> =
            shapes(on_right).into_iter().map(|shape| if on_right > 1 { format!("({shape})") } else { shape }).collect();
        shapes(leaves - on_right).into_iter().flat_map(move |function| {
            arguments.clone().into_iter().map(move |argument| format!("{function} {argument}"))
        })
    };
    (1..leaves).flat_map(joined).collect()
}

fn rules(variables: usize, max_leaves: usize) -> Result<Vec<String>> {
    let catalan = (1..max_leaves.min(100)).map(|n| (4 * n - 2) as f64 / (n + 1) as f64).product::<f64>();
    if !(1..=VARIABLES.len()).contains(&variables) || max_leaves < variables {
        return Err(Error::input(format!(
            "a census needs 1 to {} variables, and at least as many leaves, since no variable is erased",
            VARIABLES.len()
        )));
    }
    if catalan * (variables as f64).powf(max_leaves as f64) > MAX_RIGHT_SIDES {
        return Err(Error::input(format!(
            "this census is too large: the limit is {} to look at",
            counted(MAX_RIGHT_SIDES as u64, "right side")
        )));
    }
    let mut rules = Vec::new();
    for leaves in variables..=max_leaves {
        let labellings = crate::encoding::tuples::Tuples::new(leaves, variables, None);
        for shape in shapes(leaves) {
            for labels in
                labellings.iter().filter(|labels| (0..variables).all(|variable| labels.contains(&State::new(variable))))
            {
                let rhs =
                    labels.iter().fold(shape.clone(), |rhs, &label| rhs.replacen('_', VARIABLES[label.index()], 1));
                rules.push(format!("Z {} -> {rhs}", VARIABLES[..variables].join(" ")));
            }
        }
    }
    Ok(rules)
}

impl Census {
    /// An existing census with as many variables is resumed. It may get more leaves, or more effort.
    pub fn create(folder: &Path, settings: Settings) -> Result<Self> {
        let rules = rules(settings.variables, settings.leaves)?;
        if folder.join("manifest.json").exists()
            || is_census(folder) && Self::open(folder)?.settings.variables != settings.variables
        {
            return Err(Error::in_file(
                folder,
                "this folder holds a campaign, or a census with another number of variables",
            ));
        }
        let manifest =
            Manifest { format: FORMAT, settings: Settings { jobs: settings.jobs.min(rules.len()), ..settings } };
        files::write(&folder.join("census.json"), &files::readable_json(&manifest))?;
        Ok(Self { folder: folder.into(), settings: manifest.settings, rules })
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("census.json");
        let Manifest { settings, .. } = files::parse_versioned(&files::read_text(&path)?, "census", FORMAT)
            .map_err(|cause| Error::in_file(&path, cause))?;
        let rules = rules(settings.variables, settings.leaves).map_err(|error| Error::in_file(&path, error.cause()))?;
        Ok(Self { folder: folder.into(), settings, rules })
    }

    fn system(&self, number: usize) -> Arc<System> {
        Arc::new(combinator::parse(&self.rules[number - 1]).expect("the census writes well-formed rules"))
    }

    fn path(&self, kind: &str, number: usize) -> PathBuf {
        self.folder.join(kind).join(format!("{number}.json"))
    }

    /// A stored result that is damaged, or is about another rule, counts as missing.
    fn line(&self, number: usize) -> Line {
        let system = self.system(number);
        let line = |status, lower_bound| Line {
            number,
            rule: self.rules[number - 1].clone(),
            status,
            states: None,
            lower_bound,
            term: None,
        };
        if default::shrinks_every_term(&system.rules[0]) {
            return line(Status::Terminating, None);
        }
        if let Ok(outcome) =
            report::load(&self.path("certificates", number), &Context { system: Some(system), ..Context::default() })
        {
            let states = outcome
                .certificate()
                .and_then(|certificate| certificate.claim().as_automaton().map(|claim| claim.automaton.states));
            return Line {
                states,
                term: outcome.certificate().map(report::text::term),
                ..line(Status::NonTerminating, outcome.lower_bound)
            };
        }
        let open = files::read_text(&self.path("open", number))
            .ok()
            .and_then(|text| files::parse_versioned::<Open>(&text, "result", FORMAT).ok());
        match open {
            Some(open) if open.rule == self.rules[number - 1] && open.effort >= self.settings.effort => {
                line(Status::Open, open.lower_bound)
            }
            _ => line(Status::Missing, None),
        }
    }

    fn try_rule(&self, number: usize, stop: &Stop) -> Result<()> {
        if self.line(number).status != Status::Missing {
            return Ok(());
        }
        let effort = self.settings.effort;
        let options = Options { method: None, rules: None, sizes: None, threads: 1, effort, shows_status: false };
        let outcome = default::prove(&self.system(number), &options, stop)?;
        if stop.reached() {
            Err(Error::Stopped)
        } else if outcome.certificate().is_some() {
            files::write(&self.path("certificates", number), &json::write(&outcome))
        } else {
            let open =
                Open { format: FORMAT, rule: self.rules[number - 1].clone(), effort, lower_bound: outcome.lower_bound };
            files::write(&self.path("open", number), &files::readable_json(&open))
        }
    }

    pub fn run_job(&self, job: usize, stop: &Stop) -> Result<()> {
        (job..=self.rules.len()).step_by(self.settings.jobs).try_for_each(|number| self.try_rule(number, stop))
    }

    pub fn run(&self, threads: usize, stop: &Stop) -> Result<()> {
        let (next, bar) = (AtomicUsize::new(1), progress::bar(self.rules.len() as u64, "rules"));
        let work = || {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            numbers
                .take_while(|&number| number <= self.rules.len())
                .try_for_each(|number| self.try_rule(number, stop).map(|()| bar.inc(1)))
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("a worker does not panic"))
        })
    }

    /// Checks every certificate again, and writes `census.csv`. Returns its lines and its text.
    pub fn collect(&self) -> Result<(Vec<Line>, String)> {
        let lines: Vec<Line> = (1..=self.rules.len()).map(|number| self.line(number)).collect();
        let mut table = csv::Writer::from_writer(Vec::new());
        lines.iter().try_for_each(|line| table.serialize(line)).map_err(Error::input)?;
        let text = String::from_utf8_lossy(&table.into_inner().map_err(Error::input)?).into_owned();
        files::write(&self.folder.join("census.csv"), &text)?;
        Ok((lines, text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_trees_times_surjections() {
        assert_eq!(rules(1, 3).unwrap(), ["Z x -> x", "Z x -> x x", "Z x -> x x x", "Z x -> x (x x)"]);
        assert_eq!(rules(3, 4).unwrap().len(), 2 * 6 + 5 * 36);
        assert_eq!(rules(4, 5).unwrap().len(), 5 * 24 + 14 * 240);
        assert!(rules(3, 2).is_err() && rules(4, 40).is_err() && rules(1, usize::MAX).is_err());
    }
}
