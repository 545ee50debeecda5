//! Proofs by counting. Lemmas say that one pattern rewrites to another for all counts, and the last
//! says that a pattern rewrites, in one step or more, to a term that contains an instance of it.
//! That covers pattern rules (Emmes, Enger and Giesl) and recurrent pairs (Payet).
//!
//! Each step of a lemma is an instance of a rule or of an earlier lemma, in a context. In an induction on n, the two
//! sides are equal for 0, and the steps for n + 1 may use the lemma for n.

#[cfg(test)]
mod tests;

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::pattern::{Count, Counter, HOLE, MAX_SYMBOLS, Pattern, Substitution, Top};
use crate::rewriting::{RuleId, System};
use crate::wording::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Rule(RuleId),
    /// An earlier one, counted from 0. In an induction, the lemma's own place means its hypothesis.
    Lemma(usize),
}

/// An instance of a pattern, put into the holes of a context.
#[derive(Clone, Debug)]
pub struct Placement {
    pub context: Pattern,
    pub substitution: Substitution,
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub left: Pattern,
    pub right: Pattern,
    /// On the first counter. The sides are equal for 0, and the steps are those for its successor.
    pub is_inductive: bool,
    pub steps: Vec<(Reason, Placement)>,
}

#[derive(Clone, Debug)]
pub struct CountingClaim {
    pub variables: Vec<String>,
    pub lemmas: Vec<Lemma>,
    /// Where the last lemma's right side has its left side.
    pub instance: Placement,
}

fn within_limits(pattern: Option<Pattern>) -> Result<Pattern> {
    pattern.ok_or(Error::input(format!(
        "too large to check: a pattern has more than {MAX_SYMBOLS} symbols, or is nested too deep"
    )))
}

impl Placement {
    pub fn of(&self, pattern: &Pattern) -> Result<Pattern> {
        within_limits(pattern.instance(&self.substitution).and_then(|instance| self.context.filled(instance)))
    }
}

impl Lemma {
    /// What the steps must lead from, and to.
    pub fn ends(&self) -> Result<[Pattern; 2]> {
        self.with_first_counter(Count::of(Counter::FIRST, self.is_inductive.into()))
    }

    fn with_first_counter(&self, count: Count) -> Result<[Pattern; 2]> {
        let substitution = Substitution::count(Counter::FIRST, count);
        Ok([within_limits(self.left.instance(&substitution))?, within_limits(self.right.instance(&substitution))?])
    }
}

impl CountingClaim {
    /// The reason must exist.
    pub fn sides(&self, system: &System, reason: Reason) -> Result<[Pattern; 2]> {
        let of_term = |term| within_limits(Pattern::from_term(term, &Pattern::variable));
        match reason {
            Reason::Rule(rule) => Ok([of_term(&system.rules[rule].lhs)?, of_term(&system.rules[rule].rhs)?]),
            Reason::Lemma(place) => Ok([self.lemmas[place].left.clone(), self.lemmas[place].right.clone()]),
        }
    }
}

impl Kind for CountingClaim {
    fn check(&self, system: &System) -> Result<()> {
        check(system, self)
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        Conclusion::InfiniteReduction
    }

    fn rules_used(&self, _: &System) -> Vec<RuleId> {
        let reasons = self.lemmas.iter().flat_map(|lemma| &lemma.steps).map(|&(reason, _)| reason);
        reasons.filter_map(|reason| if let Reason::Rule(rule) = reason { Some(rule) } else { None }).collect()
    }

    fn start(&self, _: &System) -> Start {
        Start::Open(self.lemmas[self.lemmas.len() - 1].left.least_term(), self.variables.clone())
    }

    fn is_about_given_term(&self) -> bool {
        false
    }

    fn summary(&self) -> String {
        format!("a proof by counting with {}", counted(self.lemmas.len(), "lemma"))
    }

    fn rank(&self) -> Rank {
        Rank::Indirect
    }
}

fn check(system: &System, claim: &CountingClaim) -> Result<()> {
    let steps = claim.lemmas.iter().flat_map(|lemma| &lemma.steps).map(|(_, placement)| placement);
    let values = steps.chain([&claim.instance]).flat_map(|placement| &placement.substitution.values);
    let sides = claim.lemmas.iter().flat_map(|lemma| [&lemma.left, &lemma.right]);
    let mut parts = sides.chain(values.map(|(_, value)| value)).flat_map(Pattern::subpatterns);
    if parts.any(|part| *part.form() == Top::Var(HOLE)) {
        return invalid("counting", "the hole belongs in a context, and not in a lemma or a value");
    }
    let mut takes_a_step = Vec::new();
    for lemma in &claim.lemmas {
        takes_a_step.push(check_lemma(system, claim, lemma, &takes_a_step)?);
    }
    let Some(last) = claim.lemmas.last().filter(|_| takes_a_step.last() == Some(&true)) else {
        return invalid("counting", "the last lemma need not take any step");
    };
    if !claim.instance.context.shows_hole() || claim.instance.of(&last.left)? != last.right {
        return invalid("counting", "the last lemma's right side does not have its left side as given");
    }
    Ok(())
}

/// Returns whether it takes a step for all counts, as `earlier` says of the lemmas before it.
fn check_lemma(system: &System, claim: &CountingClaim, lemma: &Lemma, earlier: &[bool]) -> Result<bool> {
    let name = format!("lemma {}", earlier.len() + 1);
    if lemma.is_inductive && matches!(lemma.with_first_counter(Count::default())?, [left, right] if left != right) {
        return invalid(&name, "its sides differ for n = 0");
    }
    let ([mut current, goal], mut takes_a_step) = (lemma.ends()?, false);
    for ((reason, placement), number) in lemma.steps.iter().zip(1..) {
        let keeps_counter = placement.substitution.count_of(Counter::FIRST) == Count::of(Counter::FIRST, 0);
        let is_step = match *reason {
            Reason::Rule(_) => true,
            Reason::Lemma(place) if place < earlier.len() => earlier[place],
            Reason::Lemma(place) if place == earlier.len() && lemma.is_inductive && keeps_counter => false,
            Reason::Lemma(place) => {
                return invalid(&name, format!("step {number} may not use lemma {} in this way", place + 1));
            }
        };
        let [left, right] = claim.sides(system, *reason)?;
        if placement.of(&left)? != current {
            return invalid(&name, format!("step {number} does not apply to the term before it"));
        }
        current = placement.of(&right)?;
        takes_a_step |= is_step && placement.context.shows_hole();
    }
    if current != goal {
        return invalid(&name, "its steps do not end in its right side");
    }
    Ok(takes_a_step && !lemma.is_inductive)
}
