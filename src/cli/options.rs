//! Options that several commands share.

use super::{Exit, print};
use crate::error::{Error, Result};
use crate::report::{self, Format, Picture};
use crate::rewriting::{RuleId, System};
use crate::sat::solver::Solver;
use crate::search::Outcome;
use crate::syntax::problem::Problem;
use crate::{files, progress};
use clap::Args;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Args)]
pub struct ProblemOptions {
    /// A name from `neverhalt list`, rules such as 'S x y z -> x z (y z)', or a file (rules, ARI or WST)
    pub problem: String,
    /// Use only these rules, numbered from 1
    #[arg(long, value_name = "1,2,…", value_delimiter = ',')]
    rules: Option<Vec<usize>>,
}

impl ProblemOptions {
    pub fn load(&self) -> Result<(Problem, Option<Vec<RuleId>>)> {
        let problem = Problem::load(&self.problem)?;
        let rules = rule_indices(&problem.system, &self.rules)?;
        Ok((problem, rules))
    }
}

pub fn rule_indices(system: &System, numbers: &Option<Vec<usize>>) -> Result<Option<Vec<RuleId>>> {
    numbers.as_deref().map(|numbers| system.rule_indices(numbers)).transpose().map_err(Error::Input)
}

/// Says which rules an automaton leaves out, unless the user has chosen.
pub fn note_rules_left_out(system: &System, chosen: &Option<Vec<RuleId>>) {
    for (rule, number) in system.rules.iter().zip(1..).filter(|_| chosen.is_none()) {
        if let Some(obstacle) = rule.obstacle_to_automata() {
            progress::note(format!("rule {number} {obstacle}, so it is left out"));
        }
    }
}

#[derive(Args)]
pub struct OutputOptions {
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// What `dot` and `svg` draw
    #[arg(long, value_enum, default_value = "both")]
    picture: Picture,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputOptions {
    /// Fails now on what would otherwise fail after a long search.
    pub fn prepare(&self) -> Result<()> {
        if self.format == Format::Svg {
            report::find_graphviz()?;
        }
        self.file().map_or(Ok(()), files::probe)
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn write(&self, text: &str) -> Result<Exit> {
        self.file().map_or_else(|| print(text), |path| files::write(path, text).map(|()| Exit::Done))
    }

    pub fn show(&self, outcome: &Outcome) -> Result<Exit> {
        match report::render(outcome, self.format, self.picture)? {
            Some(text) => drop(self.write(&text)?),
            None => progress::note(report::text::write(outcome).trim_end()),
        }
        Ok(if outcome.certificate().is_some() { Exit::Done } else { Exit::NoProof })
    }

    /// Like `show`, but a proof that took a search is not lost to a format that cannot hold it.
    pub fn show_found(&self, outcome: &Outcome) -> Result<Exit> {
        self.show(outcome).inspect_err(|_| progress::note(report::text::write(outcome)))
    }
}

#[derive(Args)]
pub struct SolverOptions {
    /// A name on PATH, a path, or `embedded`, perhaps with arguments [default: kissat, else another
    /// known solver, else embedded]
    #[arg(long, value_name = "S")]
    pub solver: Option<String>,
    /// Give up after this long, and print the best that is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// More arguments for the solver
    #[arg(last = true, value_name = "SOLVER_ARGS")]
    pub solver_args: Vec<String>,
}

impl SolverOptions {
    pub fn choose(&self) -> Result<Solver> {
        let solver = Solver::choose(self.solver.as_deref(), &self.solver_args)?;
        progress::note(format!("solver: {}", solver.describe()));
        Ok(solver)
    }
}

#[derive(Args)]
pub struct Threads {
    /// With one thread, a run repeats exactly [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&number: &f64| number > 0.0 && number.is_finite())
        .ok_or("expected a number above 0".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds".into())
}

pub fn count(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number above 0".into())
}

/// A number of states that a search can handle.
pub fn states(text: &str) -> Result<usize, String> {
    let limit = crate::automaton::MAX_STATES;
    count(text)
        .and_then(|states| if states <= limit { Ok(states) } else { Err(format!("the limit is {limit} states")) })
}
