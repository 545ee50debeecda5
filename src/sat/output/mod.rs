//! A solver's output, in all the forms that solvers, scripts and clusters give it.
//!
//! A model is tested against the formula afterwards, so whatever looks like one is offered. Nothing tests UNSAT, so
//! only a line that says just that counts.

mod candidates;
#[cfg(test)]
mod tests;

use super::Size;
use crate::wording::excerpt;
pub use candidates::Candidate;
use candidates::Candidates;
use regex::Regex;
use std::borrow::Cow;
use std::sync::LazyLock;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("a constant")
}

static COLOUR: LazyLock<Regex> = LazyLock::new(|| pattern(r"\x1b\[[0-9;?]*[A-Za-z]"));
/// What is put before each line: `cpu/wall` by runsolver and StarExec, the task by `srun --label` and `mpirun
/// --tag-output`, a time or a host in brackets, the argument by `parallel --tag`, and the service by Docker Compose.
static TAG: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"^(?:\d+(?:\.\d+)?/\d+(?:\.\d+)?(?:\s+|$)",
        r"|(?<task>\d+:|\[[\d,]+\]\S*:|\[\d+\] )\s*",
        r"|\[[^\]]*[:.][^\]]*\]:?\s+|\d{4}-\d\d-\d\dT\S+\s+|\S*[./]\S*\t|\S\S+ +\| )"
    ))
});
/// Values behind any other tag.
static LATE_VALUES: LazyLock<Regex> = LazyLock::new(|| pattern(r"[\s:>|\]]v[ \t]+-?\d"));
/// Kissat, CaDiCaL and PicoSAT repeat the header that they read.
static HEADER: LazyLock<Regex> = LazyLock::new(|| pattern(r"^c.*(?:parsed|found|parsing).*'p cnf (\d+) (\d+)'"));
/// MiniSat and Glucose give the largest variable that occurs.
static LARGEST_VARIABLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(?:c )?\|\s+Number of variables:\s+(\d+)"));
static FORMULA_NAME: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"[^\s'"`=:()<>|]+\.cnf(?:\.(?:gz|xz|bz2|zst))?(?:$|[\s'"`:,)])"#));

/// A later one is worth more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Unknown,
    Unsatisfiable,
    Satisfiable,
}

/// What an output says. Nothing in it has been tested.
pub struct Log {
    /// The likeliest first.
    pub models: Vec<Candidate>,
    /// What it means if none of the models is one. `Satisfiable` is then a fault of the first.
    pub status: Result<Status, String>,
    /// The files that it names and that might be the formula, each with its line.
    pub formulas: Vec<(usize, String)>,
}

impl Log {
    /// The most that it may hold. A solver may be ended after it has printed its model.
    pub fn claim(&self) -> Status {
        let has_model = self.models.iter().any(|candidate| candidate.is_announced && candidate.model().is_ok());
        if has_model { Status::Satisfiable } else { self.status.clone().unwrap_or(Status::Unknown) }
    }
}

fn status(line: &str) -> Option<Status> {
    // Splr puts the formula's name after the status.
    let word = line.strip_prefix("s ").map_or(line, |rest| rest.split(':').next().unwrap_or(rest).trim());
    match word {
        "SATISFIABLE" | "SAT" | "sat" | "True" => Some(Status::Satisfiable),
        "UNSATISFIABLE" | "UNSAT" | "unsat" => Some(Status::Unsatisfiable),
        "UNKNOWN" | "INDETERMINATE" | "INDET" | "unknown" | "timeout" | "c UNKNOWN" | "c s UNKNOWN" => {
            Some(Status::Unknown)
        }
        _ => None,
    }
}

/// The task that printed the line, if it says so, and the line itself.
fn untagged(line: &str) -> (&str, &str) {
    let Some(tag) = TAG.captures(line) else { return ("", line) };
    (tag.name("task").map_or("", |task| task.as_str()), line[tag[0].len()..].trim())
}

fn is_comment(line: &str) -> bool {
    line == "c" || line.starts_with("c ") || line.starts_with("c\t")
}

fn values(line: &str) -> Option<&str> {
    line.strip_prefix('v').filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
}

#[derive(Default)]
struct Reading {
    /// The first line that says each.
    satisfiable: Option<usize>,
    unsatisfiable: Option<usize>,
    is_unknown: bool,
    /// This matters to a refutation only. A model of the formula plus further clauses is welcome.
    objection: Option<String>,
    formulas: Vec<(usize, String)>,
}

impl Reading {
    fn note_echo(&mut self, line: &str, number: usize, size: Size) {
        if let Some(header) = HEADER.captures(line) {
            let (read, expected) =
                (format!("{} {}", &header[1], &header[2]), format!("{} {}", size.variables, size.clauses));
            if read != expected {
                self.objection = Some(format!(
                    "line {number}: the output is from another formula: the solver read `p cnf {read}`, and this one is `p cnf {expected}`"
                ));
            }
        }
        let largest = LARGEST_VARIABLE.captures(line).and_then(|found| found[1].parse::<u64>().ok());
        if let Some(largest) = largest.filter(|largest| !(size.variables / 2..=size.variables).contains(largest)) {
            self.objection = Some(format!(
                "line {number}: the output is from another formula: the solver read {largest} variables, and this one has {}",
                size.variables
            ));
        }
        // A checker, Z3, and `solve` about a solver that ended badly.
        if line.ends_with("NOT VERIFIED")
            || ["(error", "c exit status: ", "c signal: "].iter().any(|start| line.starts_with(start))
        {
            self.objection = Some(format!("line {number}: the output says unsatisfiable, but also {}", excerpt(line)));
        }
        let name = |found: regex::Match| found.as_str().trim_end_matches(|c: char| !c.is_alphanumeric()).to_string();
        self.formulas.extend(FORMULA_NAME.find_iter(line).map(|found| (number, name(found))));
    }

    fn status(&self, models: &[Candidate], (number, line): (usize, &str)) -> Result<Status, String> {
        let has_values = models.iter().any(|model| model.is_announced);
        match (self.satisfiable, self.unsatisfiable) {
            (Some(one), Some(other)) => {
                Err(format!("line {}: the output says both satisfiable and unsatisfiable", one.max(other)))
            }
            (None, Some(_)) if has_values => Err("the output says unsatisfiable, but it holds a model".into()),
            (None, Some(_)) => self.objection.clone().map_or(Ok(Status::Unsatisfiable), Err),
            (None, None) if self.is_unknown => Ok(Status::Unknown),
            _ if has_values || models.iter().any(Candidate::is_more_than_a_number) => Ok(Status::Satisfiable),
            (Some(_), None) => Err("the output says satisfiable but has no model: it is cut off, or the solver was not asked for one (MiniSat writes it to a result file, and Glucose needs -model)".into()),
            (None, None) => Err(format!(
                "line {number}: the output ends at {} with no verdict: it is cut off, or the solver failed",
                excerpt(line)
            )),
        }
    }
}

/// `size` is that of the formula that the solver should have been given.
pub fn parse(text: &str, size: Size) -> Log {
    let refused = |cause: String| Log { models: Vec::new(), status: Err(cause), formulas: Vec::new() };
    let text = if text.contains('\x1b') { COLOUR.replace_all(text, "") } else { Cow::Borrowed(text) };
    let (mut reading, mut candidates, mut last_line) = (Reading::default(), Candidates::new(size.variables), None);
    let has_answer = std::cell::LazyCell::new(|| text.contains("\ns ") || text.contains("\nv "));
    for (whole, number) in text.lines().map(str::trim).zip(1..) {
        // Most lines of a large output are values, and are spared the patterns.
        let (task, line) = if values(whole).is_some() || is_comment(whole) { ("", whole) } else { untagged(whole) };
        if line.is_empty() {
            continue;
        }
        last_line = Some((number, line));
        if let Some(words) = values(line) {
            candidates.add_values(task, words, number);
        } else if line.starts_with("p cnf ") && !*has_answer {
            return refused(format!("line {number}: this is a formula, not a solver's output"));
        } else if let Some(found) = LATE_VALUES.find(line).filter(|_| !is_comment(line)) {
            candidates.add_values(task, line[found.start()..].split_once('v').map_or("", |(_, words)| words), number);
        } else if is_comment(line) || !candidates.add_other(task, line, number) {
            reading.note_echo(whole.strip_suffix(line).filter(|tag| tag.ends_with('\t')).unwrap_or(""), number, size);
            reading.note_echo(line, number, size);
            match status(line) {
                Some(Status::Satisfiable) => _ = reading.satisfiable.get_or_insert(number),
                Some(Status::Unsatisfiable) => _ = reading.unsatisfiable.get_or_insert(number),
                Some(Status::Unknown) => reading.is_unknown = true,
                None => {}
            }
        }
    }
    let Some(last_line) = last_line else { return refused("the solver's output is empty".into()) };
    let models = candidates.finish(text.ends_with('\n'));
    Log { status: reading.status(&models, last_line), models, formulas: reading.formulas }
}
