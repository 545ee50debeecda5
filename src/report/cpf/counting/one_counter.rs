//! CeTA has one counter, and no inductions. This narrows a proof to an instance with one counter, and
//! unrolls each use of a lemma until its count is a multiple of n + 1.

use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::pattern::{Count, Counter, HOLE, Pattern, Substitution};
use crate::rewriting::towers::{composed, names, wrapping};
use crate::rewriting::{RuleId, System};

/// Each counter becomes a·n + b. The instances to try grow as a power of these bounds on a and b,
const MAX_FACTOR: usize = 4;
/// so they are kept to what small proofs need,
const MAX_CONSTANT: usize = 2;
/// as is the shift of n.
const MAX_OFFSET: usize = 12;
/// Past this many, a refusal would keep the user waiting.
const MAX_INSTANCES: usize = 20_000;
/// CeTA's proof repeats its terms in each step.
const MAX_STEPS: usize = 1000;
/// CPF writes a pattern out at every step.
const MAX_SYMBOLS: usize = 1000;

pub enum Action<'a> {
    Rule(RuleId),
    /// With the values of its variables, and its rounds for each of n + 1.
    Lemma(&'a Lemma, Substitution, usize),
}

/// With the term that it gives.
pub type Step<'a> = (Action<'a>, Pattern);

pub fn linear(factor: usize, constant: usize) -> Count {
    Count { counters: vec![Counter::FIRST; factor], constant }
}

/// An instance of the last lemma that ends in its own start, at the count `factor·n + offset`.
pub struct Instance {
    pub substitution: Substitution,
    pub factor: usize,
    pub offset: usize,
}

/// What a variable may stand for, given what one round makes of it.
fn values(variable: usize, next: &Pattern) -> Vec<Pattern> {
    let (own, (variables, counters)) = (Pattern::variable(variable), names([next]));
    let around = (variables == [variable]).then(|| wrapping(next, variable)).flatten();
    let towers = around.iter().flat_map(|around| {
        (1..=MAX_FACTOR).filter_map(|factor| own.repeated(&around.context, &linear(factor, factor)))
    });
    let constant = (counters.is_empty() && !variables.contains(&variable)).then(|| next.clone());
    [own.clone()].into_iter().chain(towers).chain(constant).collect()
}

pub fn instances(claim: &CountingClaim) -> impl Iterator<Item = Instance> {
    let start = &claim.lemmas[claim.lemmas.len() - 1].left;
    let (variables, counters) = names([start]);
    let next = |pattern: &Pattern| pattern.instance(&claim.instance.substitution);
    let values: Vec<(usize, Vec<Pattern>)> = variables
        .into_iter()
        .filter_map(|variable| Some((variable, values(variable, &next(&Pattern::variable(variable))?))))
        .collect();
    // Each is a multiple of n + 1 or more, since CeTA's pumping takes one round for n = 0.
    let counts: Vec<Count> = (0..=MAX_CONSTANT)
        .flat_map(|constant| (0..MAX_FACTOR).map(move |factor| linear(factor, factor + constant)))
        .collect();
    let numbered = move |mut number: usize| {
        let mut digit = |base: usize| {
            let digit = number % base;
            number /= base;
            digit
        };
        let counts = counters.iter().map(|&counter| (counter, counts[digit(counts.len())].clone())).collect();
        let values = values.iter().map(|(variable, own)| (*variable, own[digit(own.len())].clone())).collect();
        (number == 0).then_some(Substitution { values, counts })
    };
    let end = next(start).filter(|end| end.size().max(start.size()) <= MAX_SYMBOLS);
    (0..MAX_INSTANCES).map_while(numbered).filter_map(move |substitution| {
        let (end, start) = (end.as_ref()?.instance(&substitution)?, start.instance(&substitution)?);
        let later = |&(factor, offset): &(usize, usize)| {
            start
                .instance(&Substitution::count(Counter::FIRST, linear(factor, offset)))
                .is_some_and(|later| later == end)
        };
        let (factor, offset) =
            (1..=MAX_FACTOR).flat_map(|factor| (0..=MAX_OFFSET).map(move |offset| (factor, offset))).find(later)?;
        Some(Instance { substitution, factor, offset })
    })
}

/// The steps of an instance of the lemma. Those of an induction are for its count plus one.
pub fn unrolled<'a>(
    system: &System,
    claim: &'a CountingClaim,
    lemma: &'a Lemma,
    substitution: Substitution,
) -> Option<Vec<Step<'a>>> {
    let whole = Placement { context: Pattern::variable(HOLE), substitution };
    let (mut pending, mut steps) = (placed(system, claim, lemma, &whole)?, Vec::new());
    for _ in 0..MAX_STEPS {
        let Some((reason, mut placement)) = pending.pop() else { return Some(steps) };
        let result =
            placement.of(&claim.sides(system, reason).ok()?[1]).ok().filter(|result| result.size() <= MAX_SYMBOLS)?;
        let used = match reason {
            Reason::Rule(rule) => {
                steps.push((Action::Rule(rule), result));
                continue;
            }
            Reason::Lemma(place) => &claim.lemmas[place],
        };
        if used.is_inductive {
            let Count { counters, constant } = placement.substitution.count_of(Counter::FIRST);
            if constant == counters.len() {
                steps.extend((constant > 0).then_some((Action::Lemma(used, placement.substitution, constant), result)));
                continue;
            }
            placement.substitution.counts.insert(0, (Counter::FIRST, linear(counters.len(), constant.checked_sub(1)?)));
        }
        pending.extend(placed(system, claim, used, &placement)?);
    }
    None
}

/// The lemma's own steps at this place, last first.
fn placed(system: &System, claim: &CountingClaim, lemma: &Lemma, at: &Placement) -> Option<Vec<(Reason, Placement)>> {
    let place = |(reason, own): &(Reason, Placement)| {
        let (variables, counters) = names(&claim.sides(system, *reason).ok()?);
        let value = |variable| Some((variable, Pattern::variable(variable).instance(&own.substitution)?));
        let in_full = Substitution {
            values: variables.into_iter().map(value).collect::<Option<_>>()?,
            counts: counters.into_iter().map(|counter| (counter, own.substitution.count_of(counter))).collect(),
        };
        Some((
            *reason,
            Placement { context: at.of(&own.context).ok()?, substitution: composed(&in_full, &at.substitution)? },
        ))
    };
    lemma.steps.iter().rev().map(place).collect()
}
