//! A solver's output, in all the forms that solvers and cluster wrappers give it.

use super::{Answer, Lit, Model, Size};
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

/// runsolver and StarExec put `cpu/wall` and a tab before each line.
static TIMESTAMP: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^\d+(\.\d+)?/\d+(\.\d+)?(\s+|$)").expect("a constant"));
/// Kissat, CaDiCaL and PicoSAT repeat the header that they read.
static HEADER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^c.*(?:parsed|found|parsing).*'p cnf (\d+) (\d+)'").expect("a constant"));

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reported {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

fn status(line: &str) -> Option<Reported> {
    match line.strip_prefix("s ").map_or(line, str::trim_start) {
        "SATISFIABLE" | "SAT" | "sat" => Some(Reported::Satisfiable),
        "UNSATISFIABLE" | "UNSAT" | "unsat" => Some(Reported::Unsatisfiable),
        "UNKNOWN" | "INDETERMINATE" | "INDET" | "unknown" | "timeout" | "c UNKNOWN" | "c s UNKNOWN" => {
            Some(Reported::Unknown)
        }
        _ => None,
    }
}

#[derive(Default)]
struct Reading {
    status: Option<Reported>,
    model: Model,
    has_values: bool,
    has_closing_zero: bool,
    /// Held back, because a cut-off file explains such a fault better.
    fault: Option<String>,
    /// This matters to a refutation only. A model of the formula plus further clauses is welcome.
    other_header: Option<String>,
}

impl Reading {
    fn values(&mut self, words: &str, line: usize, variables: u64) {
        self.has_values = true;
        for word in words.split_ascii_whitespace() {
            let fault = match word.parse().map(Lit) {
                Ok(Lit(0)) => {
                    self.has_closing_zero = true;
                    continue;
                }
                Ok(literal) if literal.variable() > variables => {
                    let cause = format!(
                        "the model is from another formula: it sets variable {}, and this one has {variables}",
                        literal.variable()
                    );
                    self.has_closing_zero = true;
                    cause
                }
                Ok(literal) if self.model.assign(literal) => continue,
                Ok(literal) => format!("variable {} is both true and false", literal.variable()),
                Err(_) => format!("expected a literal, not {}", excerpt(word)),
            };
            self.fault.get_or_insert(format!("line {line}: {fault}"));
        }
    }
}

/// `size` is that of the formula that the solver should have been given.
pub fn parse(text: &str, size: Size) -> Result<Answer, String> {
    let mut reading = Reading::default();
    let mut last_line = None;
    for (line, number) in text.lines().zip(1..) {
        let line = line[TIMESTAMP.find(line).map_or(0, |stamp| stamp.end())..].trim();
        if line.is_empty() {
            continue;
        }
        last_line = Some((number, line));
        if let Some(status) = status(line) {
            reading.status = match (reading.status, status) {
                (None | Some(Reported::Unknown), new) => Some(new),
                (old, Reported::Unknown) => old,
                (old, new) if old == Some(new) => old,
                _ => return Err(format!("line {number}: the output says both satisfiable and unsatisfiable")),
            };
        } else if let Some(words) =
            line.strip_prefix('v').filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
        {
            reading.values(words, number, size.variables);
        } else if is_bare_model(line) {
            reading.values(line, number, size.variables);
        } else if line.starts_with("p cnf ") {
            return Err(format!("line {number}: this is a formula, not a solver's output"));
        } else if let Some(header) = HEADER.captures(line) {
            let (read, expected) =
                (format!("{} {}", &header[1], &header[2]), format!("{} {}", size.variables, size.clauses));
            if read != expected {
                reading.other_header = Some(format!(
                    "line {number}: the output is from another formula: the solver read `p cnf {read}`, and this one is `p cnf {expected}`"
                ));
            }
        }
    }
    let Some((number, line)) = last_line else { return Err("the solver's output is empty".into()) };
    match (reading.status, reading.has_values) {
        (Some(Reported::Unknown), _) => Ok(Answer::Unknown),
        (Some(Reported::Unsatisfiable), false) => reading.other_header.map_or(Ok(Answer::Unsatisfiable), Err),
        (Some(Reported::Unsatisfiable), true) => Err("the output says unsatisfiable, but it holds a model".into()),
        (None, false) => Err(format!("line {number}: the output ends at {} with no verdict: it is cut off, or the solver failed", excerpt(line))),
        (Some(Reported::Satisfiable), false) => Err("the output says satisfiable but has no model: it is cut off, or the solver was not asked for one (MiniSat writes it to a result file, and Glucose needs -model)".into()),
        // Z3 prints no closing 0, but it does print every variable.
        _ if !reading.has_closing_zero && (1..=size.variables).any(|variable| reading.model.value(Lit(variable as i64)).is_none()) => {
            Err(format!("line {number}: the model is cut off: variables are missing and there is no closing 0 (Z3 answers so when given a .gz file)"))
        }
        _ => reading.fault.map_or(Ok(Answer::Satisfiable(reading.model)), Err),
    }
}

/// MiniSat's and Glucose's result files have literals with no `v`.
fn is_bare_model(line: &str) -> bool {
    line.strip_prefix('-').unwrap_or(line).starts_with(|c: char| c.is_ascii_digit())
        && line.split_ascii_whitespace().all(|word| word == "-" || word.parse::<i64>().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Size = Size { variables: 3, clauses: 5 };

    #[test]
    fn reads_models_in_every_dialect() {
        let dashes = "-".repeat(80);
        for text in [
            "c parsed 'p cnf 3 5' header\ns SATISFIABLE\nv 1 -2\nv 3 0\n",
            "SAT\n1 -2 3 0\n",
            "1 -2 3 0\n",
            "s SATISFIABLE\nv 1 -2 3 \n",
            "v 3 0\nv -2 1\ns SATISFIABLE",
            "0.00/0.01\tc hello\n0.1/0.2\ts SATISFIABLE\n0.1/0.2\tv 1 -2 3 0\n0.1/0.2\tEOF\n",
            &format!("./kissat f.cnf\n\n\n{dashes}\n\n\ns SATISFIABLE\nv 1 -2 3 0\n"),
        ] {
            let Ok(Answer::Satisfiable(model)) = parse(text, SIZE) else { panic!("{text}") };
            assert_eq!([1, 2, 3].map(|variable| model.value(Lit(variable))), [Some(true), Some(false), Some(true)]);
        }
        let Ok(Answer::Satisfiable(sparse)) = parse("s SATISFIABLE\nv 1 0", SIZE) else { panic!() };
        assert_eq!(sparse.value(Lit(3)), None);
    }

    #[test]
    fn tells_unsatisfiable_from_unknown() {
        for text in ["s UNSATISFIABLE", "UNSAT\n", "unsat", "1.0/1.0\ts UNSATISFIABLE\nEOF"] {
            assert_eq!(parse(text, SIZE), Ok(Answer::Unsatisfiable));
        }
        for text in
            ["s UNKNOWN", "INDET", "s INDETERMINATE", "c time is up\nc UNKNOWN\nc exit 0", "timeout", "c s UNKNOWN"]
        {
            assert_eq!(parse(text, SIZE), Ok(Answer::Unknown));
        }
    }

    #[test]
    fn names_what_is_wrong() {
        for (text, cause) in [
            (" \n", "empty"),
            ("c still searching", "no verdict"),
            ("c UNSAT", "no verdict"),
            ("s UNSATISF", "no verdict"),
            ("s SATISFIABLE\n", "no model"),
            ("s SATISFIABLE\nv 1 -2 -", "cut off"),
            ("s SATISFIABLE\nv \n", "cut off"),
            ("s SATISFIABLE\nv 1 2 3 4 0", "line 2: the model is from another formula"),
            ("s SATISFIABLE\nv 1 -9223372036854775808 0", "another formula"),
            ("c found 'p cnf 3 6' header\ns UNSATISFIABLE", "another formula"),
            ("s SATISFIABLE\nv 1 -1 0", "both true and false"),
            ("s SATISFIABLE\nv 1 x 0", "expected a literal"),
            ("s SATISFIABLE\ns UNSATISFIABLE", "both satisfiable"),
            ("p cnf 3 5\n1 2 0", "is a formula"),
        ] {
            let error = parse(text, SIZE).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
