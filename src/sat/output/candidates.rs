//! Sorts the lines of numbers in a solver's output into the models that they may spell.

use crate::sat::{Lit, Model};
use crate::wording::excerpt;
use std::collections::BTreeMap;

/// Each one that fails costs a pass over the formula.
const MAX_TRIED: usize = 8;
/// Each costs memory for all variables, and a proof in the log would give millions.
const MAX_BARE: usize = 1000;
/// Fewer numbers after a label are a statistic.
const LEAST_LABELLED: usize = 4;
/// A log with more tasks than this is read as one stream.
const MAX_TASKS: usize = 64;

/// Lines that may be a model.
#[derive(Default)]
pub struct Candidate {
    model: Model,
    assigned: u64,
    largest: u64,
    lines: usize,
    last_line: usize,
    is_closed: bool,
    /// Its lines start with `v`.
    pub is_announced: bool,
    is_cut_off: bool,
    /// What is odd about it, which is the likely cause if it fails.
    doubt: Option<String>,
}

impl Candidate {
    /// Part of a model is refused though it may hold an automaton, so that the user learns of the killed job.
    pub fn model(&self) -> Result<&Model, String> {
        if self.is_cut_off { Err(self.cut_off()) } else { Ok(&self.model) }
    }

    /// The best account of why it has failed.
    pub fn explain(&self, failure: String) -> String {
        self.doubt.clone().filter(|_| !self.is_cut_off).unwrap_or(failure)
    }

    /// A job's number or an exit code is not worth a complaint about a model.
    pub(super) fn is_more_than_a_number(&self) -> bool {
        self.assigned > 1
    }

    fn cut_off(&self) -> String {
        let hint = if self.assigned == 0 { " (Z3 answers so when given a compressed file)" } else { "" };
        format!("line {}: the model is cut off: variables are missing and there is no closing 0{hint}", self.last_line)
    }

    fn add<'a>(&mut self, words: impl Iterator<Item = &'a str>, line: usize, variables: u64) {
        (self.lines, self.last_line) = (self.lines + 1, line);
        for word in words {
            let doubt = match word.parse().map(Lit) {
                Ok(Lit(0)) => {
                    self.is_closed = true;
                    continue;
                }
                Ok(literal) if literal.variable() > variables => {
                    let variable = literal.variable();
                    self.is_closed = true;
                    format!(
                        "the model is from another formula: it sets variable {variable}, and this one has {variables}"
                    )
                }
                Ok(literal) => {
                    self.assigned += u64::from(self.model.value(literal).is_none());
                    self.largest = self.largest.max(literal.variable());
                    if self.model.assign(literal) {
                        continue;
                    }
                    format!("variable {} is both true and false", literal.variable())
                }
                Err(_) => format!("expected a literal, not {}", excerpt(word)),
            };
            self.doubt.get_or_insert_with(|| format!("line {line}: {doubt}"));
        }
    }

    fn has(&self, word: &str) -> bool {
        word.parse().is_ok_and(|literal| self.model.value(Lit(literal)).is_some())
    }

    fn is_continued_by(&self, word: &str) -> bool {
        word.parse().is_ok_and(|literal| literal == 0 || Lit(literal).variable() == self.largest + 1)
    }
}

/// The ways in which lines make up a model.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Run {
    /// `v` lines, in any order, with anything between them.
    Values,
    /// Lines of bare numbers that follow each other.
    Numbers,
    /// Numbers that stand alone on their lines, and do not count up.
    Loners,
}

pub struct Candidates<'a> {
    variables: u64,
    /// By task. The empty name has the lines of all tasks, since a tag may be a line's number.
    open: BTreeMap<(&'a str, Run), Candidate>,
    /// The best so far.
    done: Vec<Candidate>,
    /// How many runs of bare numbers have ended.
    bare: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(variables: u64) -> Self {
        Self { variables, open: BTreeMap::new(), done: Vec::new(), bare: 0 }
    }

    /// What follows the `v` of a line.
    pub fn add_values(&mut self, task: &'a str, words: &str, line: usize) {
        self.add(task, Run::Values, &words.split_ascii_whitespace().collect::<Vec<_>>(), line);
    }

    /// Takes the line if it is bare numbers, as in MiniSat's result file, or part of a list in Python or JSON.
    pub fn add_other(&mut self, task: &'a str, text: &str, line: usize) -> bool {
        let inside = text.rsplit('[').next().unwrap_or(text);
        let (inside, is_closed) = inside.split_once(']').map_or((inside, false), |(inside, _)| (inside, true));
        let (is_labelled, inside) = inside.rsplit_once([':', '=']).map_or((false, inside), |(_, rest)| (true, rest));
        let mut words: Vec<&str> = inside.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty()).collect();
        if is_labelled && words.len() < LEAST_LABELLED
            || !words.iter().all(|&word| word == "-" || word.parse::<i64>().is_ok())
        {
            self.close((task, Run::Numbers));
            self.close(("", Run::Numbers));
            return false;
        }
        let is_wrapped =
            |open: &Candidate| !open.is_closed && words.first().is_some_and(|first| open.is_continued_by(first));
        if self.open.get(&(task, Run::Values)).is_some_and(is_wrapped) {
            self.add(task, Run::Values, &words, line);
            return true;
        }
        // A row of statistics has zeros anywhere, and a model only at its end.
        if self.bare >= MAX_BARE || words.iter().rev().skip(1).any(|&word| word == "0") {
            return true;
        }
        words.extend(is_closed.then_some("0"));
        let continues = |word| match self.open.get(&(task, Run::Numbers)) {
            Some(open) => open.is_continued_by(word),
            None => Candidate::default().is_continued_by(word),
        };
        let run = if matches!(words[..], [word] if !continues(word)) { Run::Loners } else { Run::Numbers };
        self.add(task, run, &words, line);
        true
    }

    fn add(&mut self, task: &'a str, run: Run, words: &[&str], line: usize) {
        let has_own = !task.is_empty() && (self.open.len() < MAX_TASKS || self.open.contains_key(&(task, run)));
        for key in [("", run)].into_iter().chain(has_own.then_some((task, run))) {
            // The next model begins where a variable comes again.
            if self.open.get(&key).zip(words.first()).is_some_and(|(open, first)| open.has(first)) {
                self.close(key);
            }
            let candidate = self.open.entry(key).or_default();
            candidate.is_announced = run == Run::Values;
            candidate.add(words.iter().copied(), line, self.variables);
        }
    }

    fn close(&mut self, key: (&'a str, Run)) {
        let Some(closed) = self.open.remove(&key) else { return };
        self.bare += usize::from(!closed.is_announced && closed.assigned > 0);
        self.done.extend(Some(closed).filter(|candidate| candidate.is_announced || candidate.assigned > 0));
        self.done.sort_by_key(|candidate| std::cmp::Reverse((candidate.is_announced, candidate.assigned)));
        self.done.truncate(MAX_TRIED);
    }

    pub fn finish(mut self, ends_with_newline: bool) -> Vec<Candidate> {
        while let Some(&key) = self.open.keys().next() {
            self.close(key);
        }
        for candidate in self.done.iter_mut().filter(|one| !one.is_closed && one.assigned < self.variables) {
            // Z3 writes one line with no closing 0, and leaves out the variables that do not matter.
            let is_whole_line = candidate.lines == 1 && ends_with_newline && candidate.assigned > 0;
            candidate.is_cut_off = candidate.assigned == candidate.largest && !is_whole_line;
            if !ends_with_newline {
                candidate.doubt = Some(candidate.cut_off());
            }
        }
        self.done
    }
}
