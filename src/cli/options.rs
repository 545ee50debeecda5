//! Options that several commands share.

use super::exit::{Exit, print};
use super::watch;
use crate::certificate;
use crate::certificate::{Bound, Outcome, Verdict};
use crate::encoding::Question;
use crate::error::{Error, Result};
use crate::report::{self, Format, Picture};
use crate::rewriting::{Ground, Relation, System};
use crate::sat::solver::Solver;
use crate::search::Event;
use crate::syntax::problem::Problem;
use crate::syntax::{catalogue, typed_term};
use crate::{files, memory, progress};
use clap::Args;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

#[derive(Args)]
pub struct ProblemOptions {
    /// A name from `neverhalt list`, rules such as 'S x y z -> x z (y z)', or a file (rules, ARI, WST or XTC)
    pub problem: String,
    /// Use only these rules, numbered from 1
    #[arg(long, value_name = "1,2,…", value_delimiter = ',')]
    pub rules: Option<Vec<usize>>,
    #[command(flatten)]
    rewriting: Rewriting,
}

impl ProblemOptions {
    pub fn load(&self) -> Result<Problem> {
        self.rewriting.load(&self.problem)
    }
}

#[derive(Args)]
pub struct Rewriting {
    /// Which steps are allowed [default: what the file says, or else full]
    #[arg(long, value_enum, value_name = "RELATION")]
    pub rewriting: Option<Relation>,
}

impl Rewriting {
    /// Reads `PROBLEM`, and shows what the reader has noted.
    pub fn load(&self, argument: &str) -> Result<Problem> {
        let problem = Problem::load(argument)?;
        problem.notes().iter().for_each(progress::note);
        let Some(relation) = self.rewriting else { return Ok(problem) };
        problem.with_rewriting(relation).map_err(|error| Error::input(format!("--rewriting {relation}: {error}")))
    }

    /// Like `load`, for a command that reads its terms itself.
    pub fn load_for_terms(&self, argument: &str) -> Result<Problem> {
        self.load(argument).inspect(|problem| problem.note_on_terms().into_iter().for_each(progress::note))
    }
}

/// The file that `PROBLEM` names, if any. A name from the catalogue may also be that of a file with no rules in it.
pub fn problem_file(argument: &str) -> Option<&Path> {
    let path = Path::new(argument);
    let holds_rules = || catalogue::find_reserved(argument).is_none() || Problem::read(path).is_ok();
    (argument == "-" || path.is_file() && holds_rules()).then_some(path)
}

/// Reads a term as a user types it. The system gains the names that it lacks, as constants.
pub fn read_term(system: &mut System, text: &str) -> Result<Ground> {
    let mut notes = Vec::new();
    let (extended, term) =
        typed_term::read(system, text, &mut notes).map_err(|cause| Error::input(format!("in the term: {cause}")))?;
    notes.iter().for_each(progress::note);
    if let Some(extended) = extended {
        *system = extended;
    }
    Ok(term)
}

/// Says which rules an automaton leaves out, unless the user has chosen.
pub fn note_rules_left_out(system: &System, chosen: &Option<Vec<usize>>) {
    let kept = Question::default_rules(system);
    for rule in system.rule_ids().filter(|rule| chosen.is_none() && kept.binary_search(rule).is_err()) {
        let obstacle =
            system.rules[rule].obstacle_to_automata().unwrap_or("is weak, and might go on for ever with others");
        progress::note(format!("rule {rule} {obstacle}, so it is left out"));
    }
}

#[derive(Args, Clone)]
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
    /// A normal form is as good as a proof.
    #[arg(skip)]
    pub decides: bool,
}

impl OutputOptions {
    /// Fails now on what would otherwise fail after a long search.
    pub fn prepare(&self) -> Result<()> {
        if self.format == Format::Svg {
            report::graphviz::find()?;
        }
        if self.file().is_none() {
            watch::mind_the_pipe();
        }
        self.file().map_or(Ok(()), files::probe)
    }

    pub fn refuse_overlap<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.file().map_or(Ok(()), |output| files::refuse_overlap(&Vec::from_iter(inputs), &[output]))
    }

    /// The answer for a command that meets a limit while it reads the problem.
    pub fn fall_back_on_unread(&self) {
        let output = self.clone();
        watch::fall_back_on(move |stop| {
            let reason = format!("{} before the problem was read", stop.reason());
            let text = match output.format {
                _ if stop.is_cancelled() => return Err(Error::Stopped),
                Format::Text => format!("verdict: unknown\nreason: {reason}\n"),
                Format::Json => {
                    files::readable_json(&serde_json::json!({"format": 1, "verdict": "unknown", "reason": reason}))
                }
                _ => return Err(Error::Stopped),
            };
            output.write(&text).map(|_| Exit::NoProof)
        });
    }

    /// The answer for a command that overruns.
    pub fn fall_back_on_unknown(&self, system: &Arc<System>, bound: Option<Bound>) {
        let (output, system) = (self.clone(), system.clone());
        watch::fall_back_on(move |stop| output.show(&Outcome::unknown(&system, stop.reason(), bound)));
    }

    /// Shows what a search tells, and keeps its best answer for the case that it overruns.
    pub fn observer(&self) -> impl Fn(Event) + Sync {
        let show = progress::observer();
        move |event| match event {
            Event::Answer(answer) => {
                let output = self.clone();
                watch::fall_back_on(move |_| output.show_or_rescue(&answer));
            }
            other => show(other),
        }
    }

    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn write(&self, text: &str) -> Result<Exit> {
        self.file().map_or_else(|| print(text), |path| files::write(path, text).map(|()| Exit::Done))
    }

    pub fn show(&self, outcome: &Outcome) -> Result<Exit> {
        let mut warnings = Vec::new();
        let rendered = report::render_warning(outcome, self.format, self.picture, &mut warnings);
        let Some(text) =
            rendered.inspect_err(|_| self.file().into_iter().for_each(|file| progress::note(unwritten(file))))?
        else {
            progress::note(certificate::text::write(outcome).trim_end());
            let lack = self.file().map_or("nothing was written".into(), unwritten);
            progress::note(format!("{lack}: this format holds only proofs, and `text` and `json` hold any result"));
            return Ok(Exit::NoProof);
        };
        self.write(&text)?;
        warnings.iter().for_each(progress::note);
        let is_done = outcome.certificate().is_some() || self.decides && outcome.verdict() == Verdict::Normalises;
        Ok(if is_done { Exit::Done } else { Exit::NoProof })
    }

    /// Like `show`, but a proof that took a search is not lost to a format that cannot hold it.
    pub fn show_found(&self, outcome: &Outcome) -> Result<Exit> {
        watch::stand_down();
        let exit = self.show_or_rescue(outcome)?;
        if outcome.certificate().is_some() {
            progress::note(format!("to see why this is a proof, {}", self.way_to_explain()));
        } else if let Some(file) = self.file().filter(|_| matches!(self.format, Format::Text | Format::Json)) {
            progress::note(format!("the verdict is {}, and the result is in {}", outcome.verdict(), file.display()));
        }
        Ok(exit)
    }

    /// It adds no advice, since standard error may be what a stuck command waits for.
    fn show_or_rescue(&self, outcome: &Outcome) -> Result<Exit> {
        self.show(outcome).inspect_err(|_| progress::note(certificate::text::write(outcome)))
    }

    /// `explain` needs the proof in a file, as text or JSON.
    fn way_to_explain(&self) -> String {
        let saved = self.file().filter(|file| file.is_file()).and_then(Path::to_str);
        let saved = saved.map(|file| if file.starts_with('-') { format!("./{file}") } else { file.into() });
        match (self.format, saved.as_deref().and_then(|file| shlex::try_quote(file).ok())) {
            (Format::Text | Format::Json, Some(file)) => format!("run `neverhalt explain {file}`"),
            (Format::Text, None) => "save it with `-o proof.txt` and run `neverhalt explain proof.txt`".into(),
            _ => "save it with `--format json -o proof.json` and run `neverhalt explain proof.json`".into(),
        }
    }
}

fn unwritten(file: &Path) -> String {
    let older = if file.is_file() { ", which is left as it was" } else { "" };
    format!("no file was written to {}{older}", crate::wording::display_name(file))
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
    /// The result does not depend on it [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.map_or_else(cores, usize::from).min(memory::max_threads())
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&number: &f64| number > 0.0 && number.is_finite())
        .ok_or("expected a number above 0".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds".into())
}

/// `500M`, `4G`, `1.5GiB`, or a number of bytes.
pub fn bytes(text: &str) -> Result<u64, String> {
    /// The program needs half of this to start.
    const LEAST: f64 = (16 << 20) as f64;
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| unit.strip_prefix(prefix).is_some_and(|rest| ["", "B", "IB"].contains(&rest)));
    let bytes = power.zip(number.trim().parse::<f64>().ok()).map(|(power, number)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= LEAST)
        .map(|bytes| bytes as u64)
        .ok_or("expected a size such as 500M or 4G, and at least 16M".into())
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
