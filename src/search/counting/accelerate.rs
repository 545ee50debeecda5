//! From a derivation that can repeat itself, a lemma that repeats it n times.
//!
//! If `t δ` rewrites to `D[t θ]`, where δ and θ put contexts around variables, then `t δⁿ` rewrites to `Dⁿ[t θⁿ]`.
//! And if a rule rewrites `C[t]` to `t θ`, then `Cⁿ[t]` rewrites to `t θⁿ`.

use super::derivation::{Derivation, renaming};
use super::tuning::MAX_INSTANTIATIONS;
use crate::proof::counting::{Lemma, Placement, Reason};
use crate::rewriting::pattern::{Count, Counter, HOLE, Pattern, Substitution, Top};
use crate::rewriting::towers::{Wrapping, names, wrapping};
use crate::rewriting::{RuleId, System, Term};

/// A ground term for a variable that is in the way: one that the rules have in the same place, if possible.
fn grounding(system: &System, within: &Pattern, variable: usize) -> Option<Substitution> {
    let slot = |part: &Pattern| match part.form() {
        Top::App(symbol, args) => Some((*symbol, args.iter().position(|arg| *arg.form() == Top::Var(variable))?)),
        _ => None,
    };
    let (symbol, place) = within.subpatterns().find_map(slot)?;
    let subterms = || system.rules.iter().flat_map(|rule| rule.rhs.subterms());
    let in_slot = subterms().filter(|term| term.root() == Some(symbol)).map(|term| &term.args()[place]);
    let spare = system.spare_constant.map(|constant| Term::App(constant, Vec::new()));
    let ground = in_slot.chain(subterms()).chain(&spare).find(|term| term.occurrences().next().is_none())?;
    Some(Substitution::value(variable, Pattern::from_term(ground, &Pattern::variable)?))
}

enum Mismatch {
    Repair(Substitution),
    Hopeless,
}

/// The common part t. What the left and the right side have beyond it goes to `extra`.
fn common(system: &System, sides: [&Pattern; 2], extra: &mut [Vec<Wrapping>; 2]) -> Result<Pattern, Mismatch> {
    let (side, variable) = match sides.map(Pattern::form) {
        _ if sides[0] == sides[1] => return Ok(sides[0].clone()),
        [Top::App(f, these), Top::App(g, those)] if f == g => {
            let args = these
                .iter()
                .zip(those)
                .map(|(this, that)| common(system, [this, that], extra))
                .collect::<Result<_, _>>()?;
            return Pattern::app(*f, args).ok_or(Mismatch::Hopeless);
        }
        [_, Top::Var(variable)] => (0, *variable),
        [Top::Var(variable), _] => (1, *variable),
        _ => return Err(Mismatch::Hopeless),
    };
    let variables = names([sides[side]]).0;
    if !variables.contains(&variable) {
        return Err(Mismatch::Repair(Substitution::value(variable, sides[side].clone())));
    }
    if let Some(&other) = variables.iter().find(|&&other| other != variable) {
        return Err(grounding(system, sides[side], other).map_or(Mismatch::Hopeless, Mismatch::Repair));
    }
    let found = wrapping(sides[side], variable).ok_or(Mismatch::Hopeless)?;
    if !extra[side].contains(&found) {
        extra[side].push(found);
    }
    Ok(Pattern::variable(variable))
}

/// `per_round` copies n times, and `once` copies more.
fn power(wrappings: &[Wrapping], per_round: usize, once: usize) -> Option<Substitution> {
    let value = |Wrapping { variable, context, copies }: &Wrapping| {
        let count = Count { counters: vec![Counter::FIRST; per_round * copies], constant: once * copies };
        Some((*variable, Pattern::variable(*variable).repeated(context, &count)?))
    };
    Some(Substitution { values: wrappings.iter().map(value).collect::<Option<_>>()?, counts: Vec::new() })
}

/// The derivation must have no counters. `place` is the one that the lemma will have.
pub fn accelerate(system: &System, mut derivation: Derivation, place: usize) -> Option<Lemma> {
    for _ in 0..MAX_INSTANTIATIONS {
        derivation = derivation.instance(&renaming(&derivation.left, 0))?;
        let mut extra = [Vec::new(), Vec::new()];
        let repair = match (
            common(system, [&derivation.left, &derivation.right], &mut extra),
            names([&derivation.outer]).0.first(),
        ) {
            (Err(Mismatch::Hopeless), _) => return None,
            (Err(Mismatch::Repair(repair)), _) => repair,
            (Ok(_), Some(&variable)) => grounding(system, &derivation.outer, variable)?,
            (Ok(shared), None) => return lemma(&derivation, &shared, &extra, place),
        };
        derivation = derivation.instance(&repair)?;
    }
    None
}

fn lemma(
    derivation: &Derivation,
    shared: &Pattern,
    [consumed, produced]: &[Vec<Wrapping>; 2],
    place: usize,
) -> Option<Lemma> {
    let outer = if derivation.outer.size() == 1 { Vec::new() } else { vec![wrapping(&derivation.outer, HOLE)?] };
    let left = shared.instance(&power(consumed, 1, 0)?)?;
    let right =
        Pattern::variable(HOLE).instance(&power(&outer, 1, 0)?)?.filled(shared.instance(&power(produced, 1, 0)?)?)?;
    let round = derivation.instance(&power(consumed, 1, 0)?)?;
    let hypothesis = Placement { context: round.outer, substitution: power(produced, 0, 1)? };
    let lemma = Lemma { left, right, is_inductive: true, steps: round.steps };
    // The contexts may fail to commute.
    let [from, to] = lemma.ends().ok()?;
    let holds = !consumed.is_empty()
        && from == round.left
        && hypothesis.of(&lemma.left).ok()? == hypothesis.context.filled(round.right)?
        && hypothesis.of(&lemma.right).ok()? == to;
    holds.then(|| Lemma { steps: [lemma.steps, vec![(Reason::Lemma(place), hypothesis)]].concat(), ..lemma })
}

/// For a rule that lets a part of its left side climb out of its context, one of its arguments.
pub fn climbing(system: &System, rule: RuleId, sides: [&Pattern; 2], place: usize) -> Option<Lemma> {
    let Top::App(symbol, args) = sides[0].form() else { return None };
    args.iter().enumerate().find_map(|(index, climber)| {
        let around = Pattern::app(*symbol, [&args[..index], &[Pattern::variable(HOLE)], &args[index + 1..]].concat())?;
        let mut extra = [Vec::new(), Vec::new()];
        if climber.size() == 1
            || !names([&around]).0.is_empty()
            || common(system, [climber, sides[1]], &mut extra).is_err()
            || !extra[0].is_empty()
        {
            return None;
        }
        let tower = Pattern::variable(HOLE).instance(&power(&[wrapping(&around, HOLE)?], 1, 0)?)?;
        let once = Placement { context: tower.clone(), substitution: renaming(sides[0], 0) };
        let hypothesis = Placement { context: Pattern::variable(HOLE), substitution: power(&extra[1], 0, 1)? };
        let (left, right) = (tower.filled(climber.clone())?, climber.instance(&power(&extra[1], 1, 0)?)?);
        let holds = hypothesis.of(&left).ok()? == once.of(sides[1]).ok()?;
        holds.then(|| Lemma {
            left,
            right,
            is_inductive: true,
            steps: vec![(Reason::Rule(rule), once), (Reason::Lemma(place), hypothesis)],
        })
    })
}
