//! Proofs by counting and transport systems as lines that people can follow. The text prints them, and
//! the pictures and LaTeX set the same lines.

use super::stored_counting::{StoredCounting, StoredStep};
use crate::index::numbered;
use crate::proof::counting::CountingClaim;
use crate::proof::transport::TransportClaim;
use crate::rewriting::System;
use crate::syntax::patterns::{self, word_text};

/// A line of the text output. An empty name makes a blank line.
pub struct Line {
    pub depth: usize,
    pub name: &'static str,
    pub text: String,
    /// The text is a term or a string.
    pub is_formula: bool,
}

fn words(depth: usize, name: &'static str, text: impl Into<String>) -> Line {
    Line { depth, name, text: text.into(), is_formula: false }
}

fn formula(depth: usize, name: &'static str, text: impl Into<String>) -> Line {
    Line { is_formula: true, ..words(depth, name, text) }
}

fn placement(system: &System, step: &StoredStep) -> Vec<Line> {
    let values =
        step.values.iter().map(|(name, value)| formula(2, "put", format!("{} = {value}", system.quoted(name))));
    let counts = step.counts.iter().map(|(name, count)| formula(2, "count", format!("{name} = {count}")));
    step.context.iter().map(|context| formula(2, "in", context)).chain(values).chain(counts).collect()
}

/// The claim must have been checked.
pub fn counting(system: &System, claim: &CountingClaim) -> Vec<Line> {
    let (stored, mut lines) = (StoredCounting::new(system, claim), Vec::new());
    let text = |pattern: &_| patterns::text(system, pattern, &claim.variables);
    for ((lemma, written), number) in claim.lemmas.iter().zip(&stored.lemmas).zip(1..) {
        let how = if lemma.is_inductive { " by induction on n; for 0 the sides are equal, and for n+1:" } else { "" };
        lines.extend([
            words(0, "", ""),
            words(0, "lemma", format!("{number}, for all counts,{how}").trim_end_matches(',')),
        ]);
        lines.extend([formula(1, "from", &written.left), formula(1, "to", &written.right)]);
        lines.extend(
            lemma
                .ends()
                .iter()
                .filter(|_| lemma.is_inductive)
                .map(|[first, _]| formula(1, "starting with", text(first))),
        );
        for ((reason, placed), step) in lemma.steps.iter().zip(&written.steps) {
            lines.push(words(
                1,
                "use",
                step.rule.map_or_else(|| format!("lemma {}", step.lemma.unwrap_or(0)), |rule| format!("rule {rule}")),
            ));
            lines.extend(placement(system, step));
            lines.extend(
                claim
                    .sides(system, *reason)
                    .and_then(|[_, right]| placed.of(&right))
                    .iter()
                    .map(|result| formula(2, "gives", text(result))),
            );
        }
    }
    lines.extend([
        words(0, "", ""),
        words(0, "again", "the last lemma ends in a term that holds its first, so it repeats for ever"),
    ]);
    lines.extend(placement(system, &stored.instance));
    lines
}

/// The claim must have been checked.
pub fn transport(system: &System, claim: &TransportClaim) -> Vec<Line> {
    let direction = if claim.is_mirrored {
        "mirrored (the rules and all strings below are read from right to left)"
    } else {
        "as written"
    };
    let mut lines =
        vec![words(0, "direction", direction), words(0, "pivot", format!("{} (blocks)", numbered(&claim.pivot, " ")))];
    for (block, number) in claim.blocks.iter().zip(1..) {
        let mut string = [block.word.clone(), claim.spelled(&claim.pivot)].concat();
        lines.extend([
            words(0, "", ""),
            words(0, "block", number.to_string()),
            formula(1, "letters", word_text(system, &block.word)),
        ]);
        lines.push(words(
            1,
            "image",
            format!("{} (the block and the pivot rewrite to the pivot and these)", numbered(&block.image, " ")),
        ));
        lines.push(formula(1, "starting with", word_text(system, &string)));
        for &(rule, at) in &block.steps {
            claim.step(system, &mut string, (rule, at));
            lines.extend([
                words(1, "apply", format!("rule {rule} at letter {}", at + 1)),
                formula(2, "gives", word_text(system, &string)),
            ]);
        }
    }
    let (exponent, pivots) = (claim.exponent, claim.pivots_after_start());
    lines.extend([
        words(0, "", ""),
        words(0, "start", format!("{} (blocks)", numbered(&claim.start, " "))),
        words(0, "exponent", exponent.to_string()),
    ]);
    lines.push(words(0, "again", format!("once {exponent} pivots have passed the start, their wake holds the start and {pivots} pivots after it, which can pass on to it")));
    lines
}
