//! The lines of a text that follow from its proof, and are there for people. Each is held against the checked proof.

use super::form::{Entry, number};
use super::outcome::Outcome;
use super::processors::{self, Written};
use super::spare;
use super::text::{self, Row};
use crate::automaton::State;
use crate::automaton::shortest::ShortestTerms;
use crate::error::{Error, Result};
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::proof::transport::TransportClaim;
use crate::proof::{Certificate, Claim};
use crate::rewriting::System;
use crate::rewriting::notation::Style;
use crate::syntax::read_term;
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// These speak of the whole proof.
const OF_THE_WHOLE: &[&str] = &[
    "checked",
    "carried over",
    "method",
    "reduct",
    "reaches",
    "reason",
    "refutation",
    "try next",
    "left",
    processors::FIELD,
    "leaves",
    "normal form",
];
/// These speak of the part that they stand in.
const OF_A_PART: &[&str] = &["starting with", "gives", "stays", "because", "that is"];
/// These start a part.
const OPENERS: &[&str] = &["lemma", "use", "block", "apply", "round", "typing"];
/// These need nothing after the colon.
const HEADINGS: &[&str] = &["transitions", SHORTEST, "classes", "flow", "known", "again", "block", "lemma"];
/// These may end in a remark between parentheses.
const ANNOTATED: &[&str] = &["direction", "pivot", "start", "image"];
const SHORTEST: &str = "shortest term of each state";

/// What a line is about.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Subject<'a> {
    name: &'a str,
    is_field: bool,
    part: usize,
    /// The line that a `because` explains.
    call: Option<(&'a str, String)>,
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn with_subjects(text: &str) -> impl Iterator<Item = (Subject<'_>, Entry<'_>)> {
    let (mut part, mut call) = (0, None);
    let rows = text::rows(text).filter(|row| row.is_field || row.entry.name != processors::FIELD);
    rows.map(move |Row { entry: entry @ Entry { name, value, .. }, is_field }| {
        if is_field && OPENERS.contains(&name) {
            (part, call) = (part + 1, None);
        } else if ["falls", "stays"].contains(&name) {
            call = Some((name, squeezed(value)));
        }
        let is_local = OF_A_PART.contains(&name) || OPENERS.contains(&name) || name == "image";
        let call = call.clone().filter(|_| name == "because");
        (Subject { name, is_field, part: if is_local { part } else { 0 }, call }, entry)
    })
}

/// Returns what could not be checked. If the user has changed the proof, a line may be about the file's own.
pub fn verify(text: &str, certificate: &Certificate, is_changed: bool) -> Result<Vec<String>> {
    let (system, outcome) = (certificate.system(), Outcome::proved(certificate.clone(), None));
    // A line may be in the user's style, or in that of stored files.
    let written = system.as_written();
    let styles = [&*written, &**system];
    let styles = &styles[..if written.spelling.shown() == Style::Stored { 1 } else { 2 }];
    let own_texts: Vec<String> = styles.iter().map(|system| text::write_as(&outcome, system, None)).collect();
    let mut own: FxHashMap<Subject, FxHashSet<String>> = FxHashMap::default();
    own_texts
        .iter()
        .flat_map(|own| with_subjects(own))
        .for_each(|(subject, entry)| _ = own.entry(subject).or_default().insert(squeezed(entry.value)));
    let (mut unchecked, nothing) = (Vec::new(), FxHashSet::default());
    for (subject, Entry { name, value, line }) in with_subjects(text) {
        let (own, value) = (own.get(&subject).unwrap_or(&nothing), squeezed(value));
        let is_true = match (subject.is_field, name, certificate.claim()) {
            (false, SHORTEST, _) => is_shortest(certificate, &value).unwrap_or(false),
            (false, "classes", Claim::Flow(claim)) => match super::flow::remark(&value) {
                None => true,
                Some(remark) => match remark.strip_prefix("such as ") {
                    Some(example) => is_example(system, claim, &value, example).unwrap_or(false),
                    None => {
                        unchecked.push(format!("line {line}: the remark {}", excerpt(remark)));
                        true
                    }
                },
            },
            (false, "classes" | "flow", _) => own.contains(&value),
            (false, ..) => true,
            _ if own.contains(&value) || value.is_empty() && HEADINGS.contains(&name) => true,
            (_, "rewriting", _) => !value.contains('(') || value == text::relation_in_words(system.relation),
            (_, spare::FIELD, _) => {
                styles.iter().filter_map(|system| spare::in_words(system)).any(|own| squeezed(&own) == value)
            }
            (_, "claim", _) => text::is_claim(certificate, &value),
            (_, "again", Claim::Transport(claim)) => passes_again(certificate, claim, &value).unwrap_or(false),
            (_, "lemma", _) => own.iter().any(|own| abridges(&value, own)),
            (_, "checked", _) => own.iter().any(|own| own.starts_with(&format!("{value} "))),
            (_, "reduct" | "reaches", _) => own.iter().any(|own| is_same_term(system, &value, own)),
            _ if ANNOTATED.contains(&name) => !value.contains('('),
            _ => ![OF_THE_WHOLE, OF_A_PART, HEADINGS].iter().any(|names| names.contains(&name)),
        };
        let stated = || excerpt(&if subject.is_field { format!("{name}: {value}") } else { value.clone() });
        if !is_true && is_changed {
            unchecked.push(format!("line {line}: {}", stated()));
        } else if !is_true {
            let right = own.iter().next().filter(|_| own.len() == 1 && subject.is_field);
            let right = right.map_or(String::new(), |right| format!(", which gives {}", excerpt(right)));
            return Err(Error::Invalid(format!(
                "line {line}: {} does not follow from the proof{right}; correct it or leave it out",
                stated()
            )));
        }
    }
    let own_steps: Vec<Written> = own_texts.iter().map(|own| written_steps(own)).collect::<Result<_>>()?;
    written_steps(text)?.verify(&own_steps)?;
    Ok(unchecked)
}

/// Those of a proof by processors.
fn written_steps(text: &str) -> Result<Written> {
    let mut written = Written::default();
    for Row { entry, .. } in text::rows(text).filter(|row| !row.is_field && row.entry.name == processors::FIELD) {
        written.add(entry.value, entry.line).map_err(Error::input)?;
    }
    Ok(written)
}

/// Whether it has only words of `whole`, in their order, and its number if any.
fn abridges(short: &str, whole: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
    }
    let mut rest = words(whole);
    (!short.starts_with(char::is_numeric) || words(short).next() == words(whole).next())
        && words(short).all(|word| rest.any(|own| own == word))
}

/// A long term has many spellings with `let`.
fn is_same_term(system: &System, one: &str, other: &str) -> bool {
    read_term::ground(system, one).is_ok_and(|one| read_term::ground(system, other) == Ok(one))
}

/// `once 8 pivots have passed …`, which may be true of another exponent than the proof's.
fn passes_again(certificate: &Certificate, claim: &TransportClaim, words: &str) -> Option<bool> {
    let other = TransportClaim { exponent: words.split(' ').nth(1)?.parse().ok()?, ..claim.clone() };
    Certificate::check(certificate.system().clone(), Claim::Transport(other.clone())).ok()?;
    Some(super::transport::argument(certificate.system(), &other).last()?.text == words)
}

/// `2  O O`. Several terms may be shortest.
fn is_shortest(certificate: &Certificate, row: &str) -> Option<bool> {
    let (automaton, (state, term)) = (&certificate.claim().as_automaton()?.automaton, row.split_once(' ')?);
    let state = State::from_number(state.parse().ok()?, automaton.states)?;
    let shortest = ShortestTerms::new(automaton);
    let Some(own) = shortest.of_state[state] else { return Some(term == "(none)") };
    let (term, mut states) = (read_term::ground(certificate.system(), term).ok()?, Vec::new());
    automaton.accepts(&term.dag, term.root, &mut states);
    Some(states[term.root.index()].contains(state) && term.size() == shortest.dag.size(own))
}

/// `3 = 2 1 ; such as C W`
fn is_example(system: &System, claim: &FlowClaim, row: &str, example: &str) -> Option<bool> {
    let class = Class::from_number(number(row.split_once('=')?.0, 0).ok()?, claim.classes)?;
    let (term, apply) = (read_term::ground(system, example).ok()?, claim.application(system));
    let mut classes: Vec<FxHashSet<Class>> = Vec::new();
    for node in term.dag.nodes_from(0) {
        let fits = |part: Part| match (part, term.dag.args(node)) {
            (Part::Constant(symbol), []) => symbol == term.dag.symbol(node),
            (Part::Apply(function, argument), [left, right]) => {
                term.dag.symbol(node) == apply
                    && classes[left.index()].contains(&function)
                    && classes[right.index()].contains(&argument)
            }
            _ => false,
        };
        let own = claim.transitions.iter().filter(|&&(part, _)| fits(part)).map(|&(_, to)| to).collect();
        classes.push(own);
    }
    Some(classes[term.root.index()].contains(&class))
}
