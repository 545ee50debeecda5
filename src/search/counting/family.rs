//! For a given term: tells which member of a family of endless terms a reduct is.

use super::matching;
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::Term;
use crate::rewriting::pattern::{Count, HOLE, Pattern, Substitution, Top};
use crate::rewriting::towers::{composed, names};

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
