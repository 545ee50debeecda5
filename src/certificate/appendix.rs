//! An automaton as it is pasted from the appendix of Nakano and Iwami (2024), from its PDF, its HTML or its LaTeX:
//!
//! ```text
//! Combinator M defined by Mx → xx is shown to be non-terminating by a TDA-S
//! AM = ⟨{1, 2}, ΣM, {2}, ∆sink,2 ∪ ∆⟩ where ∆ consists of
//! M ⇝ 1, and @(1, 1) ⇝ 1 ∨ 2.
//! A counterexample of termination is MM.
//! ```
//!
//! Only the transitions are needed. The fields of our own text may stand among the lines.

use super::envelope::Envelope;
use super::form::numbers;
use super::kinds::Forms;
use super::text::{self, Row};
use crate::error::{Parsed, fail};
use crate::rewriting::{APPLY, System};
use crate::syntax::catalogue::plain_name;
use crate::syntax::prose::Prose;
use crate::syntax::{combinator, margins};
use crate::wording::excerpt;
use regex::Regex;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// An arrow that our own text lacks, or a transition with punctuation after it.
static PASTED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"↝|\\(?:tto|rightsquigarrow|leadsto)\b|(?:->|→|⇝)[\s\d∨]+[,.]\s*(?:[^\s\d]|$)").expect("a constant")
});

// These are for `Prose`, which has no spaces, hyphens or braces.
const HEADING: &str = r"(?:[A-Z]\.[\d.]+)?Combinator(\w+?)(Combinator)";
const DEFINITION: &str = r"Combinator(\w+?)definedby([\w→()]+?)isshowntobenonterminatingbya";
const TUPLE: &str = r"(?:TDAS)?(?:A(\w+))?=?[⟨〈<]?([\d,]+),Σ(\w+),(\d+),[Δ∆]sink,(\d+)∪[Δ∆][⟩〉>]?";
const INTRODUCTION: &str = r"(?:where)?[Δ∆]consistsof:?";
const TRANSITION: &str = r"([^\s,()→∨]+)(?:\(([\d,]*)\))?→(\d+(?:∨\d+)*)(?:,?and|[,.])?";
const TERM: &str = r"Acounterexample(?:ofterminationis|is|:)([\w()]+)\.?";

pub(super) struct Pasted {
    pub envelope: Envelope,
    pub forms: Forms,
    /// The text with only its lines of our own kind.
    pub own_lines: String,
    /// The final state, if the text names none.
    pub assumed_sink: Option<usize>,
}

fn is_own(Row { entry, is_field }: &Row) -> bool {
    *is_field || ["system", "shortest term of each state"].contains(&entry.name)
}

pub(super) fn is_pasted(text: &str) -> bool {
    let has_final = text::rows(text).any(|row| row.entry.name == "final");
    let mut others = text::rows(text).filter(|row| !is_own(row)).map(|row| row.entry.value);
    others.any(|row| PASTED.is_match(row) || !has_final && row.contains('⇝'))
}

/// `given` is the problem that the user has named.
pub(super) fn read(text: &str, given: Option<&System>) -> Parsed<Pasted> {
    let own: FxHashSet<usize> = text::rows(text).filter(is_own).map(|row| row.entry.line).collect();
    let lines = |are_own: bool| -> String {
        let is_kept = |content: &str, line| {
            own.contains(&line) == are_own && margins::comment_mark(content.trim_start()).is_none()
        };
        text.lines()
            .zip(1..)
            .flat_map(|(content, line)| [if is_kept(content, line) { content } else { "" }, "\n"])
            .collect()
    };
    let own_lines = lines(true);
    let (mut envelope, mut forms, _) = text::read_rows(&own_lines)?;
    let mut prose = Prose::new(&lines(false))?;
    let stated = envelope.problem.parse().ok();
    let system = stated.as_deref().or(given);
    let mut names = Vec::new();

    if let Some((line, [name, next])) = prose.take(&pattern(HEADING)) {
        prose.put_back(&next);
        names.push((name, line));
    }
    if let Some((line, [name, rule])) = prose.take(&pattern(DEFINITION)) {
        names.push((name, line));
        add_rule(&mut envelope, &rule, system, line)?;
    }
    if let Some((line, [name, states, signature, last, sink])) = prose.take(&pattern(TUPLE)) {
        names.extend([name, signature].into_iter().filter(|name| !name.is_empty()).map(|name| (name, line)));
        let (states, automaton) = (numbers(&states, line)?, forms.automaton.automaton());
        if !states.iter().copied().eq(1..=states.len()) || last != sink {
            return fail(line, "expected the states 1, 2, … in their order, and one final state, which is the sink");
        }
        if automaton.states > 0 || !automaton.finals.is_empty() {
            return fail(line, "a field names the states or the final state too; keep one");
        }
        (automaton.states, automaton.finals, automaton.sink) = (states.len(), numbers(&last, line)?, true);
    }
    prose.take::<0>(&pattern(INTRODUCTION));
    let (transition, mut symbols) = (pattern(TRANSITION), FxHashSet::default());
    while let Some((line, [symbol, args, targets])) = prose.take(&transition) {
        forms.automaton.add(own_name(system, &symbol), &numbers(&args, line)?, &targets, line)?;
        symbols.insert(symbol);
    }
    if let Some((line, [term])) = prose.take(&pattern(TERM)) {
        let constants = symbols.iter().filter(|&symbol| symbol != APPLY);
        let term = match constants.collect::<Vec<_>>()[..] {
            [only] => term.replace(only, &format!(" {} ", own_name(system, only))),
            _ => term,
        };
        if envelope.term.replace(term).is_some() {
            return fail(line, "a field names the term too; keep one");
        }
    }
    if let Some((line, rest)) = prose.rest() {
        let expected = "expected one automaton as the paper has it, with transitions such as `@(1, 2) ⇝ 2 ∨ 3,`";
        return fail(line, format!("{expected}, not {}; drop the page's headers and numbers", excerpt(rest)));
    }
    if let Some((name, line)) = names.iter().find(|(name, _)| !symbols.contains(name)) {
        return fail(*line, format!("the text is about {}, and that has no transition", excerpt(name)));
    }

    // In the paper, the last state is always the sink.
    let automaton = forms.automaton.automaton();
    let last = automaton.transitions.iter().map(|transition| transition.to).max();
    let assumed_sink = last.filter(|_| automaton.finals.is_empty());
    automaton.finals.extend(assumed_sink);
    automaton.sink |= assumed_sink.is_some();
    forms.automaton.complete(text.lines().count())?;
    Ok(Pasted { envelope, forms, own_lines, assumed_sink })
}

fn pattern(source: &str) -> Regex {
    Regex::new(&format!("^{source}")).expect("the patterns are constants")
}

/// The problem may spell `Phi2` as `Φ₂`.
fn own_name<'a>(system: Option<&'a System>, name: &'a str) -> &'a str {
    let Some(System { signature, .. }) = system.filter(|system| system.signature.find(name).is_none()) else {
        return name;
    };
    signature.symbols().map(|symbol| signature.name(symbol)).find(|own| plain_name(own) == name).unwrap_or(name)
}

/// A rule that the problem has already, in whatever spelling, adds nothing.
fn add_rule(envelope: &mut Envelope, rule: &str, system: Option<&System>, line: usize) -> Parsed<()> {
    let pasted = combinator::parse(rule).or_else(|error| fail(line, error.cause))?;
    let plain = system.and_then(|system| combinator::parse(&plain_name(&system.source())).ok());
    if plain.is_some_and(|plain| plain.has_same_rules(&pasted)) {
        return Ok(());
    }
    if envelope.problem.system.is_some() || envelope.problem.rule.replace(pasted.source()).is_some() {
        return fail(line, "a field names other rules; keep one");
    }
    Ok(())
}
