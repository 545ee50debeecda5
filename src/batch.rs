//! Decides many problems, one after another. Each gets the threads and the limits that it would get alone.

use crate::certificate::{Outcome, Verdict, json};
use crate::error::{Error, Result};
use crate::library::{self, Options};
use crate::rewriting::Relation;
use crate::search::Event;
use crate::stop::Stop;
use crate::syntax::catalogue;
use crate::syntax::problem::Problem;
use crate::wording::{counted, printable};
use crate::{files, memory, progress};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Files that often lie beside problems, by their extension or their whole name.
const NO_PROBLEMS: [&str; 12] =
    ["csv", "html", "json", "jsonl", "license", "log", "md", "pdf", "png", "readme", "svg", "tsv"];
/// Of the limit on memory. A search must give up before the whole run is ended.
const MEMORY_SHARE: f64 = 0.9;

enum Source {
    Argument(String),
    File(PathBuf),
    /// A folder that cannot be listed, and why.
    Unlisted(PathBuf, String),
}

pub struct Batch {
    sources: Vec<Source>,
    relation: Option<Relation>,
    /// For each problem.
    timeout: Option<Duration>,
}

/// A survey's folder may well have the name of its problem.
pub fn is_folder(argument: &str) -> bool {
    Path::new(argument).is_dir() && catalogue::find(argument).is_none()
}

/// In the order of their paths. A link to a folder is not followed, since it may lead in a circle.
fn add_files_below(folder: &Path, sources: &mut Vec<Source>) {
    let paths = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match paths {
        Ok(paths) => paths,
        Err(error) => {
            return sources.push(Source::Unlisted(folder.into(), files::read_error(folder, &error).to_string()));
        }
    };
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let may_be_problem = !NO_PROBLEMS.contains(&name.rsplit('.').next().unwrap_or_default());
        if name.starts_with('.') {
            continue;
        } else if path.is_dir() && !path.is_symlink() {
            add_files_below(&path, sources);
        } else if may_be_problem && (path.is_file() || !path.exists()) {
            sources.push(Source::File(path));
        }
    }
}

impl Source {
    fn path(&self) -> &Path {
        match self {
            Self::Argument(argument) => Path::new(argument),
            Self::File(path) | Self::Unlisted(path, _) => path,
        }
    }

    fn load(&self, relation: Option<Relation>) -> Result<Problem> {
        let problem = match self {
            Self::Argument(argument) => Problem::load(argument)?,
            Self::File(path) => Problem::read(path)?,
            Self::Unlisted(_, cause) => return Err(Error::input(cause)),
        };
        let Some(relation) = relation else { return Ok(problem) };
        problem.with_rewriting(relation).map_err(|error| Error::in_file(self.path(), error))
    }
}

impl Batch {
    /// Each argument is a problem or a folder of them.
    pub fn new(arguments: &[String], relation: Option<Relation>, timeout: Option<Duration>) -> Self {
        let mut sources = Vec::new();
        for argument in arguments {
            let before = sources.len();
            match is_folder(argument) {
                true => add_files_below(Path::new(argument), &mut sources),
                false => sources.push(Source::Argument(argument.clone())),
            }
            if sources.len() == before {
                sources.push(Source::Unlisted(argument.into(), format!("{argument}: this folder holds no problem")));
            }
        }
        Self { sources, relation, timeout }
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().map(Source::path).filter(|path| path.is_file())
    }

    /// `show` gets each answer as it comes. Only its errors and `stop` end the run early.
    pub fn decide(&self, options: &Options, stop: &Stop, mut show: impl FnMut(&Answer) -> Result<()>) -> Result<()> {
        let memory_limit = stop.memory_limit().map(|bytes| (bytes as f64 * MEMORY_SHARE) as u64);
        let (whole, bar) = (stop.hand_over_memory(), progress::bar(self.sources.len() as u64, "problems"));
        let note = |note: &String| bar.suspend(|| progress::note(note));
        for source in &self.sources {
            let (started, mut own) = (Instant::now(), whole.child());
            own = memory_limit.into_iter().fold(own, Stop::with_memory_limit);
            own = self.timeout.into_iter().fold(own, Stop::after);
            let outcome = source.load(self.relation).and_then(|problem| {
                problem.notes().iter().for_each(note);
                let observer = |event| {
                    if let Event::Note(text) = event {
                        note(&text)
                    }
                };
                match library::decide_observed(&problem, options, &own, &observer) {
                    Err(Error::Stopped) => Ok(Outcome::unknown(&problem.system, own.reason(), None)),
                    other => other.map_err(|error| Error::in_file(source.path(), error)),
                }
            });
            if whole.is_cancelled() {
                return Err(Error::Stopped);
            }
            outcome.as_ref().err().into_iter().for_each(|error| note(&format!("error: {error}")));
            let answer = Answer { file: source.path().to_string_lossy().into(), outcome, time: started.elapsed() };
            bar.suspend(|| show(&answer))?;
            bar.inc(1);
            memory::release_freed();
        }
        Ok(())
    }
}

pub struct Answer {
    /// Or the argument, if that names no file.
    file: String,
    outcome: Result<Outcome>,
    time: Duration,
}

impl Answer {
    pub fn text(&self) -> String {
        let verdict = self.outcome.as_ref().map_or("error".into(), |outcome| outcome.verdict().to_string());
        format!("{verdict:15} {:6.2} s  {}\n", self.time.as_secs_f64(), printable(&self.file))
    }

    /// On one line. With a proof, it is a certificate.
    pub fn json(&self) -> String {
        let mut result = match &self.outcome {
            Ok(outcome) => json::value(outcome),
            Err(error) => json!({"format": 1, "error": error.to_string()}),
        };
        if let Value::Object(fields) = &mut result {
            fields.shift_insert(0, "file".into(), self.file.as_str().into());
        }
        format!("{result}\n")
    }
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    terminating: usize,
    non_terminating: usize,
    normalising: usize,
    unknown: usize,
    errors: usize,
}

impl Summary {
    pub fn add(&mut self, answer: &Answer) {
        *match answer.outcome.as_ref().map(Outcome::verdict) {
            Ok(Verdict::Terminating) => &mut self.terminating,
            Ok(Verdict::NonTerminating) => &mut self.non_terminating,
            Ok(Verdict::Normalises) => &mut self.normalising,
            Ok(Verdict::Unknown | Verdict::NoAutomaton) => &mut self.unknown,
            Err(_) => &mut self.errors,
        } += 1;
    }

    /// Whether every problem is. It fails if one met an error.
    pub fn is_decided(&self) -> Result<bool> {
        match self.errors {
            0 => Ok(self.unknown == 0),
            errors => Err(Error::input(format!("{} could not be taken up", counted(errors, "problem")))),
        }
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { terminating, non_terminating, normalising, unknown, errors } = *self;
        let all = counted(terminating + non_terminating + normalising + unknown + errors, "problem");
        write!(f, "{all}: {terminating} terminating, {non_terminating} non-terminating, {unknown} unknown")?;
        if normalising > 0 {
            write!(f, ", {normalising} with a normal form")?;
        }
        if errors > 0 { write!(f, ", {}", counted(errors, "error")) } else { Ok(()) }
    }
}
