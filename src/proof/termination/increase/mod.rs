//! Bounded increase, for a counter that runs up to a limit (Giesl, Thiemann, Swiderski and Schneider-Kamp, 2007).
//!
//! A *measure* gives each side of a pair an integer, which may be negative. Suppose that it never rises along a chain,
//! that it falls at each *strict* pair, and that it is above some fixed number at each *bounded* pair. Then no chain has
//! both endlessly many strict pairs and endlessly many bounded ones.
//!
//! With `F(true, x, y) -> F(gt(x, y), x, s(y))`, the measure `x - y` falls. It is bounded only because the next pair needs
//! `gt(x, y)` to give `true`. So a pair is judged within each *window*: a few pairs that may follow each other in a chain.

mod constraint;
mod measure;
#[cfg(test)]
mod tests;

pub use constraint::{Calculus, Constraint, Inference, Outcome, Sides};
pub use measure::{Demand, Inequality, Measure};

use super::{Number, Numbered, Problem, demand, graph};
use crate::error::{Error, Result};
use crate::proof::{Budget, invalid};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const NAME: &str = "bounded increase";
/// Their number grows exponentially with their length.
const MAX_NEIGHBOURS: usize = 4;
const MAX_WINDOWS: usize = 10_000;
/// Cases that wait for their turn, and so take memory.
const MAX_OPEN_CASES: usize = 1_000;

/// It leaves the problem without the strict pairs, and the problem without the bounded ones. If one of the two has all
/// pairs of the other, it leaves only that one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Increase {
    /// For each symbol a constant, and then a factor for each argument: `[2, 1, -1]` is `2 + x1 - x2`. A symbol that is
    /// not listed is 0. Only the roots of pairs may have negative numbers.
    pub measure: BTreeMap<String, Vec<i32>>,
    pub strict: Vec<Number>,
    pub bounded: Vec<Number>,
    /// A window has so many pairs before the one that is judged, and so many after it.
    pub before: usize,
    pub after: usize,
    /// A demand on a window that has none here must hold outright.
    pub derivations: Vec<Derivation>,
}

/// Why a pair meets a demand within one window. The first inference is applied to the window's constraint, and each later
/// one to the first case that is still open.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Derivation {
    pub window: Vec<Number>,
    pub demand: Demand,
    pub inferences: Vec<Inference>,
}

/// One demand on one pair, within one window.
pub struct Obligation<'a> {
    pub pair: &'a Numbered,
    pub window: Vec<&'a Numbered>,
    pub demand: Demand,
    /// `None` if the pair meets it wherever it stands.
    pub inferences: Option<&'a [Inference]>,
}

/// All walks in the graph with `length` pairs.
pub fn windows<'a>(problem: &'a Problem, length: usize, budget: &Budget) -> Result<Vec<Vec<&'a Numbered>>> {
    let (pairs, edges) = (problem.needs_pairs(NAME)?, graph::edges(problem, budget)?);
    let mut walks: Vec<Vec<usize>> = (0..pairs.len()).map(|place| vec![place]).collect();
    for last in 0..length.saturating_sub(1) {
        let longer =
            walks.iter().flat_map(|walk| edges[walk[last]].iter().map(move |&next| [walk, &[next][..]].concat()));
        walks = longer.take(MAX_WINDOWS + 1).collect();
        budget.spend(walks.len() * length)?;
        at_most(walks.len(), MAX_WINDOWS, "windows")?;
    }
    Ok(walks.iter().map(|walk| walk.iter().map(|&place| &*pairs[place]).collect()).collect())
}

fn at_most(count: usize, limit: usize, what: &str) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(Error::input(format!("too large to check: more than {limit} {what}"))) }
}

impl Increase {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        // Variables must stand for normal forms, and induction needs terms that terminate.
        problem.needs_innermost(NAME)?;
        problem.needs_minimal_chains(NAME)?;
        let (calculus, measure) = (Calculus::new(problem, budget), Measure::new(problem, &self.measure, budget)?);
        measure.check_usable_rules(problem, &calculus)?;
        for obligation in self.obligations(problem, budget)? {
            for inequality in self.inequalities(&obligation, &calculus)? {
                if !measure.meets(obligation.demand, &inequality)? {
                    let fault = match obligation.demand {
                        Demand::Weak => "may rise",
                        Demand::Strict => "may not fall",
                        Demand::Bounded => "may be unbounded",
                    };
                    return invalid(NAME, format!("the measure {fault} at pair {}", obligation.pair.number));
                }
            }
        }
        let [strict, bounded] = [&self.strict, &self.bounded].map(FxHashSet::from_iter);
        let left = [problem.without(&self.strict, false)?, problem.without(&self.bounded, false)?];
        Ok(match left {
            [only, _] if strict.is_subset(&bounded) => vec![only],
            [_, only] if bounded.is_subset(&strict) => vec![only],
            both => both.into(),
        })
    }

    /// Every pair is strict or weak in each of its windows, and some are bounded too.
    pub fn obligations<'a>(&'a self, problem: &'a Problem, budget: &Budget) -> Result<Vec<Obligation<'a>>> {
        let neighbours = self.before.saturating_add(self.after);
        demand(neighbours <= MAX_NEIGHBOURS, NAME, "a window may have at most 5 pairs")?;
        let [strict, bounded] = [&self.strict, &self.bounded].map(FxHashSet::from_iter);
        let derivations: FxHashMap<_, _> =
            self.derivations.iter().map(|one| ((one.window.clone(), one.demand), &one.inferences[..])).collect();
        let mut all = Vec::new();
        for window in windows(problem, neighbours + 1, budget)? {
            let pair = window[self.before];
            let change = if strict.contains(&pair.number) { Demand::Strict } else { Demand::Weak };
            for demand in [change].into_iter().chain(bounded.contains(&pair.number).then_some(Demand::Bounded)) {
                let numbers: Vec<Number> = window.iter().map(|pair| pair.number).collect();
                let inferences = derivations.get(&(numbers, demand)).copied();
                all.push(Obligation { pair, window: window.clone(), demand, inferences });
            }
        }
        let used = all.iter().filter(|obligation| obligation.inferences.is_some()).count();
        demand(used == self.derivations.len(), NAME, "a derivation is repeated, or is for nothing that must be shown")?;
        Ok(all)
    }

    /// What the obligation's cases come to, which is what a reader needs to see. The measure must meet the demand in each.
    pub fn inequalities(&self, obligation: &Obligation, calculus: &Calculus) -> Result<Vec<Inequality>> {
        let Obligation { pair, window, inferences, .. } = obligation;
        let Some(inferences) = inferences else {
            return Ok(vec![Inequality { given: None, claim: [pair.lhs.clone(), pair.rhs.clone()] }]);
        };
        let (mut open, mut found) = (vec![Constraint::of(window, self.before)?], Vec::new());
        let mut symbols = 0;
        for inference in *inferences {
            let Some(constraint) = open.pop() else { return invalid(NAME, "no case is left for an inference") };
            match calculus.infer(&constraint, inference)? {
                Outcome::Cases(cases) => open.extend(cases.into_iter().rev()),
                Outcome::Inequality(inequality) => {
                    symbols += inequality.size();
                    found.push(inequality);
                }
            }
            at_most(open.len(), MAX_OPEN_CASES, "cases")?;
            at_most(symbols, MAX_OPEN_CASES * constraint::MAX_SYMBOLS, "symbols in the inequalities")?;
        }
        demand(open.is_empty(), NAME, "a case is left open")?;
        Ok(found)
    }
}
