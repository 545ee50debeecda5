//! Theorems that carry a proof about full rewriting over to another relation, each with the test of its conditions.
//!
//! `f(x) -> f(a)` loops at once, and that is not innermost if `a -> b`. But no left sides overlap, so by Gramlich's theorem
//! `f(x)` has an endless innermost reduction too.

mod overlaps;
#[cfg(test)]
mod tests;

use super::{Certificate, Conclusion, Start};
use crate::index::numbered;
use crate::rewriting::measure::Measure;
use crate::rewriting::{Relation, RuleId, Symbol, System, Term, measuring};
use std::collections::BTreeSet;

/// Passes over the rules for finding those that can apply. After that, all count.
const MAX_PASSES: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Theorem {
    /// If every reduction ends, so does every allowed one.
    FewerSteps,
    /// A term with a redex has an innermost and an outermost one.
    NoNormalForm,
    /// In a locally confluent overlay system, a term whose innermost reductions end has no endless one (1995).
    Gramlich,
    /// In an orthogonal system that erases nothing, a term with an endless reduction has no normal form.
    Church,
    NothingFrozen,
    StrictRulesAlone,
    /// The weak rules in use lower the measure, so strict steps must come between theirs for ever.
    WeakStepsEnd(Measure),
}

impl Theorem {
    /// In a word, for programs.
    pub fn name(&self) -> &'static str {
        match self {
            Self::FewerSteps => "fewer-steps",
            Self::NoNormalForm => "no-normal-form",
            Self::Gramlich => "gramlich",
            Self::Church => "church",
            Self::NothingFrozen => "nothing-frozen",
            Self::StrictRulesAlone => "strict-rules",
            Self::WeakStepsEnd(_) => "measure",
        }
    }

    pub fn reason(&self) -> &'static str {
        match self {
            Self::FewerSteps => "every allowed step is a step",
            Self::NoNormalForm => "the term has no normal form, so an allowed step is always left",
            Self::Gramlich => "the rules that can apply overlap at most trivially, so Gramlich's theorem holds",
            Self::Church => "the rules that can apply are orthogonal and erase nothing, so Church's theorem holds",
            Self::NothingFrozen => "no symbol of the term or of the rules in use has a frozen argument",
            Self::StrictRulesAlone => "all rules in use are strict",
            Self::WeakStepsEnd(_) => "each weak rule in use lowers the measure, so they cannot go on alone",
        }
    }
}

/// `proof` is about the same rules as `system`, under full rewriting. Without a `measure`, one is sought.
pub fn theorem(system: &System, proof: &Certificate, measure: Option<Measure>) -> Result<Theorem, String> {
    match proof.conclusion() {
        Conclusion::EveryReductionEnds => return Ok(Theorem::FewerSteps),
        Conclusion::SomeReductionEnds => return Err("the steps to the normal form need not be allowed".into()),
        Conclusion::NoNormalForm if system.relation.is_strategy() => return Ok(Theorem::NoNormalForm),
        Conclusion::NoNormalForm | Conclusion::InfiniteReduction => {}
    }
    let symbols = match proof.claim().start(proof.system()) {
        Start::Ground(term) => term.subterms().into_iter().map(|node| term.dag.symbol(node)).collect(),
        Start::Open(term, _) => symbols_in(&term).collect(),
        Start::Every => system.signature.symbols().collect(),
    };
    for_reduction(system, &proof.rules_used(), symbols, measure)
}

/// For an endless reduction by these rules, from a term with these symbols.
pub fn for_reduction(
    system: &System,
    rules: &[RuleId],
    mut symbols: BTreeSet<Symbol>,
    measure: Option<Measure>,
) -> Result<Theorem, String> {
    if system.relation == Relation::Relative {
        return weak_steps_end(system, rules, measure);
    }
    let rules = if system.relation.is_strategy() { applicable_rules(system, &mut symbols) } else { rules.into() };
    if let Some((rule, obstacle)) = rules.iter().find_map(|&id| Some((id, system.rules[id].obstacle_to_steps()?))) {
        return Err(format!("rule {rule} {obstacle}"));
    }
    match system.relation {
        Relation::Innermost => overlaps::refuse(system, &rules).map(|()| Theorem::Gramlich),
        Relation::Outermost => {
            let is_lossy = |&&id: &&RuleId| {
                let rule = &system.rules[id];
                rule.kept_variables().len() < rule.lhs.occurrences().count()
            };
            match rules.iter().find(is_lossy) {
                Some(rule) => Err(format!("rule {rule} erases a variable, or is not left-linear")),
                None => overlaps::refuse(system, &rules).map(|()| Theorem::Church),
            }
        }
        _ => {
            symbols.extend(rules.iter().flat_map(|&rule| symbols_in(&system.rules[rule].rhs)));
            match system.frozen.iter().find(|(symbol, _)| symbols.contains(symbol)) {
                Some(&(symbol, _)) => Err(format!("{} has a frozen argument", system.symbol_text(symbol))),
                None => Ok(Theorem::NothingFrozen),
            }
        }
    }
}

pub fn symbols_in(term: &Term) -> impl Iterator<Item = Symbol> {
    term.subterms().filter_map(Term::root)
}

/// The other rules have a symbol on the left that no reduct can hold.
fn applicable_rules(system: &System, symbols: &mut BTreeSet<Symbol>) -> Vec<RuleId> {
    for _ in 0..MAX_PASSES {
        let before = symbols.len();
        let may_apply = |&rule: &RuleId| symbols_in(&system.rules[rule].lhs).all(|symbol| symbols.contains(&symbol));
        let rules: Vec<RuleId> = system.rule_ids().filter(may_apply).collect();
        symbols.extend(rules.iter().flat_map(|&rule| symbols_in(&system.rules[rule].rhs)));
        if symbols.len() == before {
            return rules;
        }
    }
    system.rule_ids().collect()
}

fn weak_steps_end(system: &System, rules: &[RuleId], measure: Option<Measure>) -> Result<Theorem, String> {
    let weak: Vec<RuleId> = rules.iter().copied().filter(|&rule| !system.is_strict(rule)).collect();
    if weak.is_empty() {
        return Ok(Theorem::StrictRulesAlone);
    }
    let measure = measure.or_else(|| measuring::measure_for(system, &weak)).ok_or_else(|| {
        format!(
            "no measure was found which shows that the weak rules in use ({}) cannot go on alone",
            numbered(&weak, " ")
        )
    })?;
    match weak.iter().find(|&&rule| measure.faults(&system.rules[rule]) > 0) {
        _ if !measure.heeds_every_argument() => Err("the measure has a factor 0".into()),
        Some(rule) => Err(format!("the weak rule {rule} does not lower the measure")),
        None => Ok(Theorem::WeakStepsEnd(measure)),
    }
}
