//! A discrimination tree: finds the rules whose left side might unify with a term, without trying each.

use super::{RuleId, Signature, Symbol, System, Term};
use rustc_hash::FxHashMap;

/// Left sides are told apart by their first so many symbols.
const MAX_KEY_SYMBOLS: usize = 24;

#[derive(Default)]
struct Branch {
    /// `None` stands for a variable.
    children: Vec<(Option<Symbol>, usize)>,
    /// The rules whose key ends here.
    rules: Vec<RuleId>,
}

pub struct RuleIndex {
    branches: Vec<Branch>,
    edges: FxHashMap<(usize, Option<Symbol>), usize>,
}

impl RuleIndex {
    pub fn new(system: &System, rules: &[RuleId]) -> Self {
        Self::of(rules.iter().map(|&rule| (rule, &system.rules[rule].lhs)))
    }

    pub fn of<'a>(sides: impl Iterator<Item = (RuleId, &'a Term)>) -> Self {
        let mut index = Self { branches: vec![Branch::default()], edges: FxHashMap::default() };
        for (rule, side) in sides {
            let mut at = 0;
            for label in side.subterms().take(MAX_KEY_SYMBOLS).map(Term::root) {
                at = *index.edges.entry((at, label)).or_insert_with(|| {
                    let child = index.branches.len();
                    index.branches.push(Branch::default());
                    index.branches[at].children.push((label, child));
                    child
                });
            }
            index.branches[at].rules.push(rule);
        }
        index
    }

    /// Candidates, in order. `None` if finding them takes more than `budget` steps.
    pub fn candidates(&self, signature: &Signature, term: &Term, mut budget: usize) -> Option<Vec<RuleId>> {
        let mut found = Vec::new();
        // A branch, the subterms still to be read, and how many terms of the key a variable has yet to pass over.
        let mut pending = vec![(0, smallvec::SmallVec::<[&Term; 8]>::from_slice(&[term]), 0)];
        while let Some((at, mut unread, to_skip)) = pending.pop() {
            let branch = &self.branches[at];
            budget = budget.checked_sub(1 + branch.rules.len())?;
            found.extend(&branch.rules);
            if to_skip > 0 {
                budget = budget.checked_sub(branch.children.len())?;
                let arity = |label: Option<Symbol>| label.map_or(0, |symbol| signature.arity(symbol));
                pending.extend(
                    branch.children.iter().map(|&(label, child)| (child, unread.clone(), to_skip - 1 + arity(label))),
                );
            } else if let Some(next) = unread.pop().filter(|_| !branch.children.is_empty()) {
                if next.root().is_none() {
                    pending.push((at, unread, 1));
                    continue;
                }
                pending.extend(self.edges.get(&(at, None)).map(|&child| (child, unread.clone(), 0)));
                unread.extend(next.args().iter().rev());
                pending.extend(self.edges.get(&(at, next.root())).map(|&child| (child, unread, 0)));
            }
        }
        found.sort_unstable();
        found.dedup();
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewriting::unify::compatible;
    use crate::testing::{random_system, system};

    #[test]
    fn finds_just_the_compatible_rules() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..300 {
            let system = system(&random_system(&mut random, &[("a", 0), ("g", 1), ("f", 2)]));
            let index = RuleIndex::new(&system, &system.automaton_rules());
            for term in system.rules.iter().flat_map(|rule| rule.rhs.subterms()) {
                let expected =
                    system.automaton_rules().into_iter().filter(|&rule| compatible(term, &system.rules[rule].lhs));
                assert_eq!(index.candidates(&system.signature, term, 1000), Some(expected.collect()));
            }
        }
    }
}
