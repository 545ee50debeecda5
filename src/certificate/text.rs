//! The result as people read it, and reading it back, perhaps after someone has edited it.

use super::automaton::TRANSITION;
use super::bound::Bound;
use super::envelope::{Envelope, StoredScope, measure};
use super::form::{Entry, number, numbers, term_text};
use super::kinds::{self, Forms};
use super::outcome::{Finding, Outcome, Verdict};
use super::outside::{self, OutsideChecker};
use super::processors;
use super::repeats::Seen;
use super::spare;
use crate::automaton::Method;
use crate::error::{Parsed, fail};
use crate::index::numbered;
use crate::proof::{Certificate, Claim, Conclusion};
use crate::rewriting::notation::Style;
use crate::rewriting::{Notation, Relation, System};
use crate::syntax::listing;
use crate::wording::excerpt;
use regex::{Captures, Regex};
use std::borrow::Cow;
use std::sync::LazyLock;

const FIELDS: [&str; 23] = [
    "format",
    "rule",
    "system",
    "free variables",
    "rewriting",
    spare::FIELD,
    "verdict",
    "claim",
    "checked",
    outside::FIELD,
    "carried over",
    "weak measure",
    "reason",
    "try next",
    "left",
    "refutation",
    "rules used",
    "lower bound",
    "bound for",
    "given",
    "term",
    "leaves",
    "normal form",
];
/// Each conclusion, whether it is about every term, its words, and what they mean, which a file may leave out.
const CLAIMS: [(Conclusion, bool, &str, &str); 7] = [
    (Conclusion::NoNormalForm, false, "the term has no normal form", ": no reduction of it ends"),
    (Conclusion::InfiniteReduction, false, "the term has an infinite reduction", "; other reductions of it may end"),
    (Conclusion::SomeReductionEnds, false, "the term has a normal form", "; other reductions of it may be endless"),
    (Conclusion::EveryReductionEnds, false, "every reduction of the term ends", ", so it has a normal form"),
    (Conclusion::EveryReductionEnds, true, "every reduction of every term ends", ""),
    (Conclusion::EveryReductionEnds, true, ALLOWED_STEPS_END, ""),
    (Conclusion::EveryReductionEnds, true, STRICT_STEPS_END, ""),
];
const ALLOWED_STEPS_END: &str = "every reduction by allowed steps ends";
const STRICT_STEPS_END: &str = "no reduction uses the strict rules infinitely often";

static SCOPE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(\w+) automata( that accept the term|); (any of the rules|rules?) ([\d ]+)").expect("a constant")
});
/// A page may have no-break spaces. Between bars, they are part of a name.
static NO_BREAK_SPACE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(\|[^|\n]*\|)|\u{a0}").expect("a constant"));

pub fn write(outcome: &Outcome) -> String {
    if let (Some(short), Some(best)) = (&outcome.for_readers.short_loop, outcome.certificate()) {
        let text = write(&Outcome::proved(short.clone(), None).about(&outcome.asked));
        return format!("{text}# The other formats hold another proof: {}.\n", best.claim().summary());
    }
    write_as(outcome, &outcome.system.as_written(), outcome.certificate().and_then(OutsideChecker::of))
}

/// `system` is the outcome's own, in some style.
pub(super) fn write_as(outcome: &Outcome, system: &System, checker: Option<OutsideChecker>) -> String {
    // Such a proof is about all rules, and never takes a string for a term.
    let is_by_processors = outcome.certificate().is_some_and(|own| matches!(own.claim(), Claim::Processors(_)));
    let mut lines = match system.notation {
        Notation::Combinator => vec![format!("rule: {}", system.source())],
        Notation::Prefix => std::iter::once("system:".into())
            .chain(listing::write(system).iter().map(|row| format!("  {row}")))
            .collect(),
    };
    let free: Vec<_> = system.free_variables().into_iter().map(|symbol| system.symbol_text(symbol)).collect();
    lines.extend((!free.is_empty()).then(|| format!("free variables: {}", free.join(" "))));
    lines.extend(rewriting_line(system));
    lines.extend(
        outcome
            .asked
            .iter()
            .filter(|_| outcome.certificate().is_none())
            .map(|term| format!("term: {}", system.readable(term))),
    );
    lines.push(format!("verdict: {}", outcome.verdict()));
    match &outcome.finding {
        Finding::Proof(certificate) => {
            let is_about_term = outcome.asked.is_some() || certificate.claim().is_about_given_term();
            let needs_claim = is_about_term || !certificate.conclusion().denies_termination();
            lines.extend(needs_claim.then(|| format!("claim: {}", claim(certificate))));
            lines.push(format!("checked: {}", certificate.claim().summary()));
            lines.extend(checker.map(OutsideChecker::line));
            lines.extend(carrying_lines(system, certificate));
            let rules_used = numbered(certificate.rules_used(), " ");
            let names_rules = !system.is_single_combinator() && !is_by_processors;
            lines.extend(names_rules.then(|| format!("rules used: {rules_used}")));
            lines.extend(kinds::text(system, certificate.claim(), outcome.bound.as_ref()));
        }
        Finding::NormalForm(term) => {
            lines.extend([format!("leaves: {}", term.leaves()), format!("normal form: {}", system.readable(term))])
        }
        Finding::NoAutomaton(reason) => {
            lines.push(format!("reason: unsatisfiable, so {reason}. That says nothing about termination."));
            lines.push(format!("refutation: {}", outcome.support));
            lines.extend(outcome.bound.iter().map(|bound| scope_line(system, bound)));
        }
        Finding::Unknown(reason) => {
            lines.push(format!("reason: {reason}"));
            lines.extend(outcome.is_refutation.then(|| format!("refutation: {}", outcome.support)));
            lines.extend(outcome.bound.iter().filter(|_| !outcome.for_readers.hides_bound).flat_map(|bound| {
                [format!("lower bound: {} ({})", bound.states, outcome.support), scope_line(system, bound)]
            }));
            lines.extend(outcome.for_readers.problems_left.iter().flat_map(|left| left.lines()));
            lines.extend(outcome.for_readers.advice.iter().map(|advice| format!("try next: {advice}")));
        }
    }
    // The positions in a proof about strings are those of terms.
    let has_strings = system.spelling.shown() == Style::Strings && outcome.certificate().is_some() && !is_by_processors;
    if has_strings || lines.iter().any(|line| spare::is_in(system, line)) {
        let end_of_head = lines.iter().position(String::is_empty).unwrap_or(lines.len());
        lines.splice(end_of_head..end_of_head, spare::line(system));
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// A file may come from a category with a strategy that it does not name.
pub fn rewriting_line(system: &System) -> Option<String> {
    (system.notation == Notation::Prefix || system.relation != Relation::Full)
        .then(|| format!("rewriting: {}", relation_in_words(system.relation)))
}

pub(super) fn relation_in_words(relation: Relation) -> String {
    format!("{relation} (this is about {relation} rewriting, where {})", relation.meaning())
}

/// Why a proof about full rewriting holds for the problem's relation. None if it is about that relation itself.
pub fn carrying_lines(system: &System, certificate: &Certificate) -> Vec<String> {
    let reason =
        certificate.carried_by().map(|theorem| format!("carried over: from full rewriting, as {}", theorem.reason()));
    let measure = measure(certificate).map(|(symbol, numbers)| {
        let numbers: Vec<String> = numbers.iter().map(u64::to_string).collect();
        format!("weak measure: {} = {}", system.symbol_text(symbol), numbers.join(" "))
    });
    reason.into_iter().chain(measure).collect()
}

/// All that a page or a picture must say about a relation other than full rewriting, as it shows only the rules in use.
pub fn relation_lines(certificate: &Certificate) -> Vec<String> {
    let (system, relation) = (certificate.system(), certificate.system().relation);
    let others = if relation.is_strategy() { "; every rule of the problem makes redexes" } else { "" };
    let meaning =
        (relation != Relation::Full).then(|| format!("rewriting: {relation}, where {}{others}", relation.meaning()));
    let frozen = system
        .frozen
        .iter()
        .map(|&(symbol, place)| format!("frozen: argument {} of {}", place + 1, system.symbol_text(symbol)));
    meaning.into_iter().chain(frozen).chain(carrying_lines(system, certificate)).collect()
}

/// What is proved of the term, in plain words.
pub fn claim(certificate: &Certificate) -> String {
    // Any other kind of proof shows that full rewriting terminates.
    match (certificate.claim(), certificate.system().relation) {
        (Claim::Processors(_), Relation::Relative) => return STRICT_STEPS_END.into(),
        (Claim::Processors(_), relation) if relation != Relation::Full => return ALLOWED_STEPS_END.into(),
        _ => {}
    }
    let own = certificate.conclusion();
    let is_about_all = own == Conclusion::EveryReductionEnds && !certificate.claim().is_about_given_term();
    let claim = CLAIMS.iter().find(|claim| (claim.0, claim.1) == (own, is_about_all));
    claim.map(|(.., words, meaning)| format!("{words}{meaning}")).expect("each conclusion has its words")
}

/// Whether it is a claim with nothing added. Where the words depend on the relation, they must be the proof's own.
pub(super) fn is_claim(certificate: &Certificate, text: &str) -> bool {
    let own = claim(certificate);
    if [&own, text].iter().any(|words| [ALLOWED_STEPS_END, STRICT_STEPS_END].contains(words)) {
        return own == text;
    }
    CLAIMS
        .iter()
        .any(|&(.., words, meaning)| text.strip_prefix(words).is_some_and(|rest| ["", meaning].contains(&rest)))
}

/// The term that the proof is about. `None` if it is about all.
pub fn term(certificate: &Certificate) -> Option<String> {
    term_as(certificate.system(), certificate)
}

/// Like `term`, for the certificate's system as it is shown.
pub fn term_as(system: &System, certificate: &Certificate) -> Option<String> {
    term_text(system, &**certificate.claim())
}

fn scope_line(system: &System, bound: &Bound) -> String {
    format!("bound for: {}", bound.scope.describe(system))
}

pub(super) fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    NO_BREAK_SPACE.replace_all(text, |found: &Captures| found.get(1).map_or(" ", |name| name.as_str()).to_string())
}

/// A line that is neither blank nor a comment.
pub(super) struct Row<'a> {
    pub entry: Entry<'a>,
    /// Otherwise it belongs to the last field, and has that one's name.
    pub is_field: bool,
}

pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let is_known = |name: &str| kinds::FIELDS.iter().copied().flatten().chain(&FIELDS).any(|&known| known == name);
    let mut section = "";
    text.lines().zip(1..).filter_map(move |(content, line)| {
        let row = Some(content.trim()).filter(|row| !row.is_empty() && !row.starts_with('#'))?;
        if section == processors::FIELD || processors::heading(row).is_some() {
            section = processors::FIELD;
            return Some(Row { entry: Entry { name: section, value: row, line }, is_field: false });
        }
        // A symbol may have a colon in its name.
        let is_transition = section == "transitions" && content.starts_with(' ') && TRANSITION.is_match(row);
        let field = row.split_once(':').filter(|&(name, _)| is_known(name) && !is_transition);
        let (name, value) = field.unwrap_or((section, row));
        section = name;
        Some(Row { entry: Entry { name, value: value.trim_start(), line }, is_field: field.is_some() })
    })
}

pub(super) fn read(text: &str) -> Parsed<(Envelope, Forms)> {
    let (envelope, mut forms, has_proof) = read_rows(text)?;
    forms.automaton.complete(text.lines().count())?;
    forms.processors.complete()?;
    if !has_proof && envelope.verdict == Verdict::NonTerminating.to_string() {
        return fail(1, "there is no automaton: expected JSON, Timbuk or neverhalt's text");
    }
    Ok((envelope, forms))
}

/// With whether a field belongs to a proof.
pub(super) fn read_rows(text: &str) -> Parsed<(Envelope, Forms, bool)> {
    let text = with_plain_spaces(text);
    let mut envelope = Envelope { verdict: Verdict::NonTerminating.to_string(), ..Envelope::default() };
    let (mut forms, mut seen, mut has_proof) = (Forms::default(), Seen::default(), false);
    let mut system_rows = Vec::new();
    for Row { entry, is_field } in rows(&text) {
        system_rows.extend((entry.name == "system" && !entry.value.is_empty()).then_some((entry.value, entry.line)));
        has_proof |= entry.name == processors::FIELD;
        if is_field {
            seen.add(entry)?;
            has_proof |= !FIELDS.contains(&entry.name);
            forms.read(entry, &mut envelope).unwrap_or_else(|| read_field(entry, &mut envelope))?;
        } else if entry.name == "system" {
            envelope.problem.system.get_or_insert_default().extend([entry.value, "\n"]);
        } else if entry.name != "left" {
            forms.read_row(entry).unwrap_or_else(|| forms.automaton.read_transitions(entry.value, entry.line))?;
        }
    }
    if let Some(system) = listing::read(&system_rows).transpose()? {
        (envelope.problem.system, envelope.style) = (Some(system.source()), system.spelling.typed());
    }
    Ok((envelope, forms, has_proof))
}

fn read_field(Entry { name, value, line }: Entry, envelope: &mut Envelope) -> Parsed<()> {
    match name {
        "format" if number(value, line)? != 1 => return fail(line, "this release reads format 1"),
        "rule" => envelope.problem.rule = Some(value.into()),
        "system" if !value.is_empty() => envelope.problem.system = Some(format!("{value}\n")),
        "free variables" => envelope.problem.free_variables = value.split_whitespace().map(String::from).collect(),
        "rewriting" => envelope.problem.rewriting = value.split('(').next().map(|name| name.trim().into()),
        "verdict" => envelope.verdict = value.into(),
        "claim" => {
            let value = value.split_whitespace().collect::<Vec<_>>().join(" ");
            let Some(&(claim, is_about_all, ..)) = CLAIMS.iter().find(|claim| value.starts_with(claim.2)) else {
                return fail(
                    line,
                    format!("expected one of the claims `{}`", CLAIMS.map(|claim| claim.2).join("`, `")),
                );
            };
            envelope.no_normal_form = Some(claim == Conclusion::NoNormalForm);
            envelope.every_reduction_ends = Some(claim == Conclusion::EveryReductionEnds);
            (envelope.claim, envelope.is_about_every_term) = (Some(claim), is_about_all);
        }
        "weak measure" => {
            let Some((name, values)) = value.rsplit_once(" = ") else {
                return fail(line, "expected `weak measure: SYMBOL = CONSTANT FACTORS`");
            };
            let values = numbers(values, line)?.into_iter().map(|number| number as u64).collect();
            if envelope.measure.insert(name.trim().trim_matches('|').into(), values).is_some() {
                return fail(line, format!("{} has a measure already", excerpt(name)));
            }
        }
        outside::FIELD => match OutsideChecker::read(value) {
            None => {
                return fail(line, format!("{} is no statement of ours; correct it or leave it out", excerpt(value)));
            }
            stated => envelope.outside_checker = stated,
        },
        "rules used" => envelope.rules_used = Some(numbers(value, line)?),
        "lower bound" => {
            let states = number(value.split('(').next().unwrap_or(value), line)?;
            envelope.lower_bound = envelope.lower_bound.max(Some(states));
        }
        "bound for" => envelope.bound_for = Some(scope(value, line)?),
        "given" if !["yes", "no"].contains(&value) => return fail(line, "expected `given: yes` or `given: no`"),
        "given" => envelope.given = Some(value == "yes"),
        "term" => envelope.term = Some(value.into()),
        // `remarks` holds the others against the proof.
        _ => {}
    }
    Ok(())
}

fn scope(text: &str, line: usize) -> Parsed<StoredScope> {
    if let Some((_, [method, accepting, which, rules])) = SCOPE.captures(text).map(|found| found.extract())
        && let Some(method) = Method::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(method))
    {
        return Ok(StoredScope {
            method,
            rules: numbers(rules, line)?,
            subsets: which.starts_with("any"),
            accepting_term: !accepting.is_empty(),
            signature: Vec::new(),
        });
    }
    fail(line, "expected a line such as `bound for: sink automata; rule 1`")
}
