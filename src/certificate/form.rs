//! What a kind of proof must provide to be stored, and the pieces that several kinds use.

use super::bound::Bound;
use super::envelope::Envelope;
use crate::error::{Error, Parsed, Result, fail};
use crate::proof::{Kind, Start};
use crate::rewriting::{Symbol, System, Variables};
use crate::syntax::read_term;
use crate::wording::excerpt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The fields that one kind of proof adds to the JSON, and its lines in the text.
pub trait Form: Default + Serialize + DeserializeOwned {
    type Claim;
    /// Its main field in the JSON.
    const NAME: &str;
    /// What its lines start with in the text, before the colon.
    const FIELDS: &[&str];

    fn new(system: &System, claim: &Self::Claim) -> Self;

    /// From names and numbers to a claim that the checker can take. `None` if the file holds no such proof.
    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<Self::Claim, String>>;

    /// Whether the checked claim is about the `term` that the file names.
    fn check_term(system: &System, claim: &Self::Claim, term: &str) -> Result<()>;

    /// The claim must have been checked.
    fn write(system: &System, claim: &Self::Claim, bound: Option<&Bound>) -> Vec<String>;

    fn read(&mut self, entry: Entry, envelope: &mut Envelope) -> Parsed<()>;

    /// For a line without a field. `entry.name` is that of the last field. `None` if this kind has no such section.
    fn read_row(&mut self, _entry: Entry) -> Option<Parsed<()>> {
        None
    }
}

/// `name: value`, in the text.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub line: usize,
}

impl Entry<'_> {
    pub fn malformed<T>(self) -> Parsed<T> {
        fail(
            self.line,
            format!(
                "{} is malformed, or out of place, or repeats a name",
                excerpt(&format!("{}: {}", self.name, self.value))
            ),
        )
    }
}

/// Numbers between commas, spaces, dots or the paper's `∨`. `-` and `root` are empty lists.
pub fn numbers(text: &str, line: usize) -> Parsed<Vec<usize>> {
    let words =
        text.split(|c: char| c.is_whitespace() || ",.∨".contains(c)).filter(|word| !["", "-", "root"].contains(word));
    words
        .map(|word| word.parse().or_else(|_| fail(line, format!("expected a number, not {}", excerpt(word)))))
        .collect()
}

pub fn number(text: &str, line: usize) -> Parsed<usize> {
    match numbers(text, line)?[..] {
        [number] => Ok(number),
        _ => fail(line, "expected one number"),
    }
}

/// The term that a checked claim is about, for people. `None` if it is about all.
pub fn term_text(system: &System, claim: &dyn Kind) -> Option<String> {
    match claim.start(system) {
        Start::Ground(term) => Some(system.readable(&term)),
        Start::Open(term, variables) if claim.is_about_given_term() => Some(system.given_text(&term, &variables)),
        Start::Open(term, variables) => Some(system.term_text(&term, &variables)),
        Start::Every => None,
    }
}

pub fn invalid_term(cause: String) -> Error {
    Error::Invalid(format!("term: {cause}"))
}

/// For a proof that has its own first term, beside which the file's `term` only stands.
pub fn check_instance_of_start(system: &System, claim: &dyn Kind, text: &str) -> Result<()> {
    let term = read_term::open_term(system, text, &mut Variables::default()).map_err(invalid_term)?;
    match claim.start(system) {
        Start::Open(start, _) if start.matches(&term, &mut Vec::new()) => Ok(()),
        _ => Err(invalid_term("the proof is about another one".into())),
    }
}

/// A line of an argument, which the text, the pictures and LaTeX all set. An empty name makes a blank line.
pub struct Line {
    pub depth: usize,
    pub name: &'static str,
    pub text: String,
    /// The text is a term or a string.
    pub is_formula: bool,
}

pub fn words(depth: usize, name: &'static str, text: impl Into<String>) -> Line {
    Line { depth, name, text: text.into(), is_formula: false }
}

pub fn formula(depth: usize, name: &'static str, text: impl Into<String>) -> Line {
    Line { is_formula: true, ..words(depth, name, text) }
}

pub fn argument_text(system: &System, claim: &dyn Kind, argument: Vec<Line>) -> Vec<String> {
    let line = |Line { depth, name, text, .. }| {
        if name.is_empty() { String::new() } else { format!("{}{name}: {text}", "  ".repeat(depth)) }
    };
    let term = term_text(system, claim).into_iter().flat_map(|term| [String::new(), format!("term: {term}")]);
    argument.into_iter().map(line).chain(term).collect()
}

#[derive(Serialize, Deserialize)]
pub struct StoredTransition {
    pub symbol: String,
    pub args: Vec<usize>,
    pub to: usize,
    /// Where a text file has it.
    #[serde(skip)]
    pub line: Option<usize>,
}

impl StoredTransition {
    pub fn symbol(&self, system: &System) -> Result<Symbol, String> {
        let name = excerpt(&self.symbol);
        let symbol = system.signature.find(&self.symbol).ok_or(format!("{name} is not a symbol of the problem"))?;
        let (arity, given) = (system.signature.arity(symbol), self.args.len());
        if arity == given { Ok(symbol) } else { Err(format!("{name} has arity {arity}, not {given}")) }
    }
}

/// An error names the transition's line, or else its number.
pub fn located<T>(
    transitions: &[StoredTransition],
    resolve: impl Fn(&StoredTransition) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let place = |stored: &StoredTransition, number: usize| {
        stored.line.map_or(format!("transition {number}"), |line| format!("line {line}"))
    };
    transitions
        .iter()
        .zip(1..)
        .map(|(stored, number)| resolve(stored).map_err(|cause| format!("{}: {cause}", place(stored, number))))
        .collect()
}
