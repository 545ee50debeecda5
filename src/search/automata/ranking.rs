//! Picks the violations that refute a cube soonest.
//!
//! Few rows may enter a late state or start from early ones, so a violation that loses a late state, with
//! early states for its variables, has few ways to be mended. And the solver cannot escape one whose left side
//! runs on transitions that are already settled.

use super::tuning::{
    GUESS_WEIGHT, LOSS_WEIGHT, POOL_PER_STATE, POOLED_STATES, RANKED_VIOLATIONS_PER_ROUND, VARIABLE_WEIGHT,
};
use super::violations::{Finder, Selection, Violation};
use crate::automaton::{MAX_STATES, State, StateSet, Transition};
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{System, Term};
use smallvec::SmallVec;

const NO_RUN: u16 = u16::MAX;

struct Pool {
    by_state: Vec<Vec<Violation>>,
    wanted: StateSet,
}

impl Selection for Pool {
    fn wanted(&self) -> StateSet {
        self.wanted
    }

    fn take(&mut self, violation: Violation) {
        for state in violation.lost.iter() {
            self.by_state[state].push(Violation { lost: StateSet::single(state), ..violation.clone() });
        }
        let mut room = POOLED_STATES * POOL_PER_STATE;
        self.wanted = StateSet::EMPTY;
        for (state, pooled) in self.by_state.iter().enumerate().rev() {
            if pooled.len() < POOL_PER_STATE.min(room) {
                self.wanted.insert(State::new(state));
            }
            room = room.saturating_sub(pooled.len());
        }
    }
}

/// `None` if the finder's work passes `work_limit` before any is found.
pub fn hardest(
    finder: &mut Finder,
    system: &System,
    claim: &AutomatonClaim,
    is_settled: impl Fn(&Transition) -> bool,
    work_limit: u64,
) -> Option<Vec<Violation>> {
    let states = claim.automaton.states;
    let mut pool = Pool { by_state: vec![Vec::new(); states], wanted: StateSet::first(states) };
    let is_complete = finder.search(system, claim, &mut pool, work_limit);
    let mut entering = vec![Vec::new(); states];
    for transition in &claim.automaton.transitions {
        entering[transition.to].push((transition, u16::from(!is_settled(transition))));
    }
    let mut found: Vec<Violation> =
        pool.by_state.into_iter().rev().flatten().take(POOLED_STATES * POOL_PER_STATE).collect();
    finder.work += found.len() as u64;
    found.sort_by_cached_key(|violation| {
        let rule = &system.rules[claim.rules[violation.place]];
        let mut values = vec![StateSet::first(states); rule.variables.len()];
        let kept = finder.kept(violation.place).iter().zip(&violation.key);
        kept.for_each(|(&variable, &state)| values[variable] = StateSet::single(state));
        let guesses = guesses(&rule.lhs, violation.lost, &values, &entering);
        let lost = violation
            .lost
            .iter()
            .map(|state| GUESS_WEIGHT * usize::from(guesses[state.index()]) + LOSS_WEIGHT * (states - state.index()));
        lost.sum::<usize>() + VARIABLE_WEIGHT * violation.key.iter().map(|state| state.index()).sum::<usize>()
    });
    found.truncate(RANKED_VIOLATIONS_PER_ROUND);
    Some(found).filter(|found| is_complete || !found.is_empty())
}

/// For each of the `targets`, the fewest unsettled transitions on a run of the term to it.
fn guesses(
    term: &Term,
    targets: StateSet,
    values: &[StateSet],
    entering: &[Vec<(&Transition, u16)>],
) -> [u16; MAX_STATES] {
    let Term::App(symbol, args) = term else { return [0; MAX_STATES] };
    let fits = |(arg, &state): (&Term, &State)| !matches!(arg, Term::Var(name) if !values[*name].contains(state));
    let last_steps: SmallVec<[&(&Transition, u16); 16]> = (targets.iter().flat_map(|state| &entering[state.index()]))
        .filter(|(transition, _)| transition.symbol == *symbol && args.iter().zip(&transition.args).all(fits))
        .collect();
    let mut costs: SmallVec<[u16; 16]> = last_steps.iter().map(|&&(_, cost)| cost).collect();
    for (place, arg) in args.iter().enumerate().filter(|(_, arg)| arg.root().is_some()) {
        let below = guesses(arg, last_steps.iter().map(|(step, _)| step.args[place]).collect(), values, entering);
        for (cost, (step, _)) in costs.iter_mut().zip(&last_steps) {
            *cost = cost.saturating_add(below[step.args[place].index()]);
        }
    }
    let mut fewest = [NO_RUN; MAX_STATES];
    for (&cost, (step, _)) in costs.iter().zip(&last_steps) {
        fewest[step.to.index()] = fewest[step.to.index()].min(cost);
    }
    fewest
}
