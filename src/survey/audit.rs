//! Checks one part of a kept survey from its files alone: every proof, each term once, and every count.

use super::part::SurveyPart;
use super::reducer::Reducer;
use super::summary::{Largest, Summary};
use super::terms::{AllTerms, Halves};
use crate::certificate::{self, Context};
use crate::error::{Error, Result};
use crate::files;
use crate::proof::{Conclusion, Start};
use crate::rewriting::innermost::Evaluation;
use crate::rewriting::normaliser::Normaliser;
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Combinators, Ground, Strategy, System};
use crate::stop::Stop;
use crate::syntax::{read_term, typed_term};
use crate::wording::{display_name, excerpt};
use serde_json::Value;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Innermost steps with shared subterms, for a term that graph reduction does not finish. It is more than a survey gives
/// a term at `--effort 1`, and it grows with the part's effort.
const STEPS: f64 = 200e6;
/// Between two looks at the time and the memory.
const STEPS_PER_SLICE: u64 = 200_000;
/// Plain steps, for a first-order system.
const PLAIN_STEPS: usize = 2_000_000;

struct Audit<'a> {
    part: SurveyPart<'a>,
    effort: f64,
    stop: &'a Stop,
}

/// The part's summary, as counted again.
pub fn check(part: SurveyPart, stop: &Stop) -> Result<Summary> {
    match part.stored() {
        Ok(Some(stored)) => Audit { part, effort: stored.effort, stop }.count_again(&stored.summary),
        Ok(None) => Err(Error::Invalid(format!(
            "{}: it is missing, so the survey is not complete",
            display_name(&part.file("parts"))
        ))),
        Err(error) => Err(Error::Invalid(error.to_string())),
    }
}

fn build(all_terms: &AllTerms, (leaves, number): (usize, u64), reducer: &mut Reducer) -> usize {
    let Some(Halves { function, argument }) = all_terms.halves(leaves, number) else {
        return reducer.constant(all_terms.constants()[number as usize]);
    };
    let (function, argument) = (build(all_terms, function, reducer), build(all_terms, argument, reducer));
    reducer.apply(function, argument)
}

/// What differs between a stored summary and the one that was counted again.
pub fn difference(stored: &Summary, counted: &Summary) -> Option<String> {
    // Why a term stayed unknown cannot be counted again.
    let lines = |summary: &Summary| {
        Vec::from_iter(summary.text(None).lines().filter(|line| !line.starts_with("unknown, for")).map(String::from))
    };
    let (stored, counted) = (lines(stored), lines(counted));
    let place = (0..stored.len().max(counted.len())).find(|&place| stored.get(place) != counted.get(place))?;
    let [stored, counted] =
        [&stored, &counted].map(|lines| lines.get(place).map_or("nothing".into(), |line| excerpt(line)));
    Some(format!("it has {stored}, where counting again gives {counted}"))
}

impl Audit<'_> {
    fn invalid<T>(&self, kind: &str, cause: impl std::fmt::Display) -> Result<T> {
        Err(Error::Invalid(format!("{}: {cause}", display_name(&self.part.file(kind)))))
    }

    fn count_again(&self, stored: &Summary) -> Result<Summary> {
        let [proofs, results, unknown] = super::part::LISTS.map(|kind| self.part.list(kind, stored));
        let empty = Summary::empty(stored.terminating.is_some());
        let counted = match self.part.all_terms {
            Some(all_terms) => self.by_leaves(all_terms, &proofs?, &unknown?, empty)?,
            None => self.of_file(&results?, &proofs?, &unknown?, empty)?,
        };
        difference(stored, &counted).map_or(Ok(counted), |difference| self.invalid("parts", difference))
    }

    /// Counts a certificate, which must show what the survey's strategy asks. Returns its term.
    fn count_proof(
        &self,
        kind: &str,
        (line, number): (&str, usize),
        counted: &mut Summary,
    ) -> Result<(Arc<System>, Ground)> {
        let context = Context::exactly(self.part.system);
        let outcome =
            certificate::read(line, &context).or_else(|error| self.invalid(kind, format!("line {number}: {error}")))?;
        let proof = outcome.certificate().expect("reading fails on anything but a proof");
        match (proof.conclusion(), self.part.strategy) {
            (Conclusion::InfiniteReduction, Some(Strategy::Outermost))
            | (Conclusion::SomeReductionEnds, Some(Strategy::Innermost)) => {
                return self.invalid(kind, format!("line {number}: its claim is too weak for the survey's strategy"));
            }
            (Conclusion::InfiniteReduction | Conclusion::NoNormalForm, _) => counted.non_terminating += 1,
            (Conclusion::SomeReductionEnds | Conclusion::EveryReductionEnds, _) => {
                *counted.terminating.get_or_insert(0) += 1
            }
        }
        counted.terms += 1;
        let term = match proof.claim().start(proof.system()) {
            _ if !proof.claim().is_about_given_term() => None,
            Start::Ground(term) => Some(term),
            Start::Open(term, names) => {
                read_term::ground(proof.system(), &proof.system().term_text(&term, &names)).ok()
            }
            Start::Every => None,
        };
        term.map_or_else(
            || self.invalid(kind, format!("line {number}: it is about no given term")),
            |term| Ok((proof.system().clone(), term)),
        )
    }

    fn by_leaves(&self, all_terms: &AllTerms, proofs: &str, unknown: &str, mut counted: Summary) -> Result<Summary> {
        let (system, mut listed) = (self.part.system, BTreeSet::new());
        let mut list = |kind: &str, line: usize, term: Option<Ground>| match term
            .and_then(|term| all_terms.number(&term))
            .filter(|number| self.part.range.contains(number))
        {
            Some(number) if listed.insert(number) => Ok(()),
            Some(_) => self.invalid(kind, format!("line {line}: its term is counted twice")),
            None => self.invalid(kind, format!("line {line}: its term is none of this part's")),
        };
        for proof @ (_, line) in proofs.lines().zip(1..) {
            let (own, term) = self.count_proof("proofs", proof, &mut counted)?;
            list("proofs", line, Some(term).filter(|_| own == *system))?;
            if self.stop.reached() {
                return Err(Error::Stopped);
            }
        }
        for (text, line) in unknown.lines().zip(1..) {
            list("unknown", line, read_term::ground(system, text).ok())?;
            counted.add(&Summary::of_unknown(text));
        }
        let combinators = Combinators::in_any_notation(system).map_err(Error::Input)?;
        let (mut reducer, mut most_leaves) =
            (Reducer::new(&combinators, self.part.strategy == Some(Strategy::Innermost)), 0);
        for number in self.part.range.clone().filter(|number| !listed.contains(number)) {
            let leaves = match reducer.leaves(|reducer| build(all_terms, (all_terms.leaves(), number), reducer)) {
                Some(leaves) if leaves <= most_leaves => None,
                Some(leaves) => {
                    most_leaves = leaves;
                    Some(leaves.into())
                }
                None => Some(self.normal_form(system, &all_terms.term(number))?.leaves()),
            };
            let largest = leaves.map(|leaves| Largest {
                term: system.in_full(&all_terms.term(number)),
                leaves: certificate::count(&leaves),
            });
            counted.count_normal_form(largest);
        }
        Ok(counted)
    }

    /// For a term that needs more sharing than graph reduction has. A first-order system gets plain steps.
    fn normal_form(&self, system: &Arc<System>, term: &Ground) -> Result<Ground> {
        let strategy = self.part.strategy.unwrap_or(Strategy::Innermost);
        let found = if let Some(combinators) = combinators_for(system, term) {
            let mut normaliser = Normaliser::new(system, Some(&combinators.into()), term.clone(), Strategy::Innermost);
            let slices =
                std::iter::repeat_with(|| normaliser.resume(STEPS_PER_SLICE)).take_while(|_| !self.stop.reached());
            let ending = slices
                .take(1 + (self.effort * STEPS) as usize / STEPS_PER_SLICE as usize)
                .find(|&ending| ending != Evaluation::Paused);
            if let Some(Evaluation::Normal(node)) = ending {
                Some(Ground::extract(normaliser.dag(), node))
            } else {
                None
            }
        } else {
            let mut rewriter = Rewriter::new(system, system.usable_rules(), term.dag.clone());
            let reducts = std::iter::successors(Some(term.root), |&node| {
                Some(rewriter.step(node, strategy, |_, _| true)?.result)
            });
            let (steps, last) = reducts.take(PLAIN_STEPS + 1).enumerate().last().expect("the term is the first");
            (steps < PLAIN_STEPS).then(|| Ground::extract(&rewriter.dag, last))
        };
        match found {
            Some(normal_form) => Ok(normal_form),
            None if self.stop.reached() => Err(Error::Stopped),
            None => self.invalid(
                "parts",
                format!("{} has no proof and counts as halting, but was not seen to halt", system.readable(term)),
            ),
        }
    }

    fn of_file(&self, results: &str, proofs: &str, unknown: &str, mut counted: Summary) -> Result<Summary> {
        let mut results = results.lines().zip(1..);
        let (mut own_proofs, mut own_unknown) = (String::new(), String::new());
        for text in files::read_bulk_text(&self.part.file("terms"))?.lines().filter(|line| !line.trim().is_empty()) {
            let Some(question) = typed_term::read_listed(self.part.system, text, &mut Vec::new()).transpose() else {
                continue;
            };
            let Some(result @ (line, number)) = results.next() else {
                return self.invalid("results", format!("{} has no result", excerpt(text)));
            };
            let fields: Value = serde_json::from_str(line).unwrap_or_default();
            let wrong = |cause: &str| self.invalid("results", format!("line {number}: {cause}"));
            let Ok((system, term)) = question else {
                counted.bad_lines += 1;
                if fields["verdict"] == "error" { continue } else { return wrong("its term cannot be read") }
            };
            let is_own = |other: &System, own: &Ground| other.in_full(own) == system.in_full(&term);
            match fields["verdict"].as_str() {
                _ if fields["finished"] == false => return wrong("it was not finished, so the survey is not complete"),
                _ if fields["term"] != system.in_full(&term) => return wrong("it is about another term than its line"),
                Some("unknown") => {
                    counted.add(&Summary::of_unknown(&system.in_full(&term)));
                    own_unknown.extend([&system.in_full(&term), "\n"]);
                }
                Some("normalises") if self.is_normal_form(&system, &term, &fields)? => counted.count_result(line),
                Some("normalises") => return wrong("the term has another normal form"),
                _ => {
                    let (other, own) = self.count_proof("results", result, &mut counted)?;
                    if !is_own(&other, &own) {
                        return wrong("it is about another term than its line");
                    }
                    own_proofs.extend([line, "\n"]);
                }
            }
        }
        match results.next() {
            Some((_, number)) => {
                self.invalid("results", format!("line {number}: it belongs to no term, or counts one twice"))
            }
            None if own_proofs != proofs => self.invalid("proofs", "they are not those among the results"),
            None if own_unknown != unknown => self.invalid("unknown", "they are not those among the results"),
            None => Ok(counted),
        }
    }

    fn is_normal_form(&self, system: &Arc<System>, term: &Ground, result: &Value) -> Result<bool> {
        let Some(stated) = result["normal_form"].as_str().and_then(|text| read_term::ground(system, text).ok()) else {
            return Ok(false);
        };
        let by_graph = combinators_for(system, term).and_then(|combinators| {
            let mut reducer = Reducer::new(&combinators, self.part.strategy == Some(Strategy::Innermost));
            reducer.normal_form(term)
        });
        let found = by_graph.map_or_else(|| self.normal_form(system, term), Ok)?;
        Ok(found == stated && result["leaves"] == certificate::count(&found.leaves()))
    }
}

fn combinators_for(system: &System, term: &Ground) -> Option<Combinators> {
    Combinators::in_any_notation(system).ok().filter(|all| all.is_applicative_ground(term))
}
