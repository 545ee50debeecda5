//! From a pair that repeats itself to a proof.
//! Where one counter outgrows another, each tower gives a linear equation for the counts of the next turn.

use super::derivation::{Derivation, renaming};
use super::history::History;
use super::matching;
use super::tuning::SEMI_UNIFICATION_ROUNDS;
use super::unify::{APART, Mode, PatternUnifier, Solution, apply};
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::System;
use crate::rewriting::pattern::{Counter, Pattern, Substitution};
use crate::rewriting::towers::{composed, names};
use crate::search::agenda::Work;
use rustc_hash::FxHashMap;

/// An instance of the pair whose right side is an instance of its left, and the substitution that makes it so.
/// That is semi-unification. While matching fails, this unifies the sides and tries again.
pub fn repeating_instance(
    [left, right]: [&Pattern; 2],
    history: &History,
    work: &mut Work,
) -> Option<(Derivation, Substitution)> {
    let (mut left, mut right, mut instantiation) = (left.clone(), right.clone(), Solution::new());
    for _ in 0..SEMI_UNIFICATION_ROUNDS {
        let copy = renaming(&left, APART);
        let renamed = left.instance(&copy)?;
        let (mut matcher, mut unifier) = (PatternUnifier::new(Mode::Match, 1), PatternUnifier::new(Mode::Unify, 1));
        let matching = matcher.solve(&right, &renamed).pop();
        *work += matcher.work;
        if let Some(matching) = matching {
            let substitution = matching.iter().try_fold(copy, |so_far, next| composed(&so_far, next))?;
            return Some((history.replay()?.after(&instantiation)?, substitution));
        }
        *work += (left.size() + right.size()) as Work;
        if let Some([start, substitution]) =
            Some(&left).filter(|left| !names([*left]).1.is_empty()).and_then(|left| matching::repeats(left, &right))
        {
            return Some((history.replay()?.after(&instantiation)?.instance(&start)?, substitution));
        }
        let solution = unifier.solve(&right, &renamed).pop();
        *work += unifier.work;
        let mut solution = solution?;
        solution.push(renaming(&apply(&solution, &left)?, 0));
        (left, right) = (apply(&solution, &left)?, apply(&solution, &right)?);
        instantiation.extend(solution);
    }
    None
}

/// Keeps only the lemmas that are used.
pub fn claim(
    system: &System,
    known: &[Lemma],
    (derivation, substitution): (Derivation, Substitution),
) -> Option<CountingClaim> {
    let Derivation { left, outer, right, mut steps } = derivation;
    let (mut lemmas, mut places) = (Vec::<Lemma>::new(), FxHashMap::default());
    for (reason, _) in &mut steps {
        let Reason::Lemma(place) = reason else { continue };
        *place = *places.entry(*place).or_insert_with(|| {
            let mut lemma = known[*place].clone();
            lemma.steps.last_mut().expect("a lemma ends with its hypothesis").0 = Reason::Lemma(lemmas.len());
            lemmas.push(lemma);
            lemmas.len() - 1
        });
    }
    lemmas.push(Lemma { left, right: outer.filled(right)?, is_inductive: false, steps });
    let instance = Placement { context: outer, substitution };
    let placements = || lemmas.iter().flat_map(|lemma| &lemma.steps).map(|(_, placement)| placement).chain([&instance]);
    let values = placements()
        .flat_map(|placement| placement.substitution.values.iter().map(|(_, value)| value).chain([&placement.context]));
    let (variables, mut counters) = names(values.chain(lemmas.iter().map(|lemma| &lemma.left)));
    counters.extend(
        placements().flat_map(|placement| &placement.substitution.counts).flat_map(|(_, count)| &count.counters),
    );
    let count = variables.into_iter().max().map_or(0, |last| last + 1);
    let has_names = count <= APART
        && counters.into_iter().all(|counter| counter < Counter::new(crate::syntax::patterns::COUNTERS.len()));
    has_names.then(|| CountingClaim {
        variables: system.signature.unused_names("x").take(count).collect(),
        lemmas,
        instance,
    })
}
