//! For a given term: finds a family of endless terms, and tells which member a reduct is.

use super::matching;
use super::narrowing::Narrowing;
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::pattern::{Count, HOLE, Pattern, Substitution, Top};
use crate::rewriting::towers::{composed, names};
use crate::rewriting::{System, Term};
use crate::search::agenda::Work;
use std::sync::Arc;

pub struct Families(Narrowing);

impl Families {
    pub fn new(system: &Arc<System>) -> Self {
        Self(Narrowing::new(system, &system.usable_rules()))
    }

    pub fn is_exhausted(&self) -> bool {
        self.0.is_exhausted()
    }

    /// With the work that it took.
    pub fn next(&mut self, work: Work) -> (Option<CountingClaim>, Work) {
        let before = self.0.work;
        (self.0.next(before + work), self.0.work - before)
    }
}

/// The claim, with its counters started so that the term is an instance of its first term.
pub fn starting_at(claim: &CountingClaim, term: &Term) -> Option<CountingClaim> {
    let last = claim.lemmas.last()?;
    if matches!(last.left.form(), Top::App(symbol, _) if Some(*symbol) != term.root()) {
        return None;
    }
    let counts = matching::counts_in(&last.left, &Pattern::from_term(term, &Pattern::variable)?)?.counts;
    let values = names([&last.left]).0.into_iter().map(|variable| (variable, Pattern::variable(variable))).collect();
    let start = Substitution {
        values,
        counts: counts.iter().map(|(own, count)| (*own, Count::of(*own, count.constant))).collect(),
    };
    // The next turn's counts must be past the start too.
    let mut next = composed(&claim.instance.substitution, &start)?;
    for (counter, count) in &mut next.counts {
        count.constant = count.constant.checked_sub(start.count_of(*counter).constant)?;
    }
    let instance = Placement { context: claim.instance.context.instance(&start)?, substitution: next };
    let [left, right] = [last.left.instance(&start)?, last.right.instance(&start)?];
    let step =
        (Reason::Lemma(claim.lemmas.len() - 1), Placement { context: Pattern::variable(HOLE), substitution: start });
    let lemmas = [&claim.lemmas[..], &[Lemma { left, right, is_inductive: false, steps: vec![step] }]].concat();
    (instance.of(&lemmas.last()?.left).ok()? == lemmas.last()?.right).then(|| CountingClaim {
        variables: claim.variables.clone(),
        lemmas,
        instance,
    })
}
