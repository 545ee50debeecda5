//! Automata for innermost rewriting that are too large to guess, read off a long evaluation.
//!
//! Give each normal form that the evaluation meets a state, and send each call to the state of its result, or to the sink if
//! it never returns. That automaton follows every step, but has no end of states. So a normal form shares its state with any
//! part of it that starts in the same way. With `f(ok(x)) -> f(go(s(x)))`, `go(s(x)) -> up(go(x))`, `go(o) -> ok(o)` and
//! `up(ok(x)) -> ok(s(x))`, that leaves `o`, `s(…)`, `ok(o)`, `ok(s(…))` and the sink. The checker says whether it is a proof.

mod evaluation;
mod folding;

use super::prune;
use super::tuning::{MAX_FOLDING_DEPTH, MAX_START_SYMBOLS, WORK_PER_CHECKED_TRANSITION};
use crate::proof::Certificate;
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::{RuleId, Symbol, System, Term};
use crate::search::agenda::{Agenda, Lane, Work};
use crate::search::sliced::{Manner, Search};
use crate::stop::Stop;
use evaluation::Evaluation;
use std::sync::Arc;

pub fn launch(system: &Arc<System>, stop: &Stop, lane: Lane, agenda: &mut Agenda) {
    let (system, stop) = (system.clone(), stop.clone());
    let make = || Runs { setting: Setting::new(&system), system, stop, random: fastrand::Rng::with_seed(0), work: 0 };
    let manner = Manner { report: Agenda::offer, ..Manner::new("folding long evaluations into automata") };
    manner.launch(make, |proof| Some(Ok(proof)), lane, agenda);
}

struct Setting {
    /// By symbol.
    rules: Vec<Vec<RuleId>>,
    /// The rules that may call themselves for ever, by their cycle in the dependency graph.
    recursive: Vec<Vec<RuleId>>,
    constants: Vec<Symbol>,
    functions: Vec<Symbol>,
}

impl Setting {
    fn new(system: &System) -> Self {
        let suited = system.automaton_rules();
        let (dependencies, mut rules) =
            (Dependencies::new(system, &suited), vec![Vec::new(); system.signature.count()]);
        suited
            .iter()
            .for_each(|&id| system.rules[id].lhs.root().into_iter().for_each(|root| rules[root.index()].push(id)));
        let components = dependencies.components.iter().zip(dependencies.terminating_components(system));
        let recursive = components.filter(|(_, terminates)| !terminates).map(|(rules, _)| rules.clone()).collect();
        let (constants, functions) =
            system.symbols_of(&suited).into_iter().partition(|&symbol| system.signature.arity(symbol) == 0);
        Self { rules, recursive, constants, functions }
    }

    /// It has about so many symbols.
    fn random_term(&self, system: &System, symbols: usize, random: &mut fastrand::Rng) -> Option<Term> {
        let symbol = *random.choice(if symbols <= 1 || self.functions.is_empty() {
            &self.constants
        } else {
            &self.functions
        })?;
        let arity = system.signature.arity(symbol);
        let args = (0..arity).map(|_| self.random_term(system, symbols.saturating_sub(1) / arity, random));
        Some(Term::App(symbol, args.collect::<Option<_>>()?))
    }

    fn random_redex(&self, system: &System, random: &mut fastrand::Rng) -> Option<Term> {
        let component = random.choice(&self.recursive)?;
        let rule = &system.rules[*random.choice(component)?];
        let values =
            rule.variables.iter().map(|_| self.random_term(system, random.usize(1..=MAX_START_SYMBOLS), random));
        let values: Vec<Term> = values.collect::<Option<_>>()?;
        Some(rule.lhs.substitute(&mut |variable| values[variable].clone()))
    }
}

struct Runs {
    system: Arc<System>,
    stop: Stop,
    random: fastrand::Rng,
    setting: Setting,
    work: Work,
}

impl Search for Runs {
    type Find = Certificate;

    fn next(&mut self, work_limit: Work) -> Option<Certificate> {
        let (Self { system, stop, random, setting, work }, mut found) = (self, None);
        // Where rules compete the first one wins. People list special cases first, but not always.
        let mut rules = setting.rules.clone();
        if random.bool() {
            rules.iter_mut().for_each(|rules| random.shuffle(rules));
        }
        while found.is_none() && *work < work_limit {
            let Some(start) = setting.random_redex(system, random) else {
                setting.recursive.clear();
                break;
            };
            let mut evaluation = Evaluation::new(system, &rules);
            let is_unfinished = evaluation.normalise(&start, &[]).is_none();
            *work += evaluation.work;
            for depth in (1..=MAX_FOLDING_DEPTH).filter(|_| is_unfinished) {
                let Some(claim) = folding::fold(&evaluation, depth, work) else { continue };
                *work += WORK_PER_CHECKED_TRANSITION * claim.automaton.transitions.len() as Work;
                found = found.or_else(|| prune::and_check(system, claim, stop).ok());
            }
        }
        found
    }

    fn work(&self) -> Work {
        self.work
    }

    fn is_exhausted(&self) -> bool {
        self.setting.recursive.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewriting::Relation;

    fn states(rules: &str) -> Option<usize> {
        let system = crate::testing::restricted(rules, Relation::Innermost);
        let best =
            crate::search::agenda::alone(&system, 200_000, |lane, agenda| launch(&system, &Stop::new(), lane, agenda));
        Some(best?.claim().as_automaton()?.automaton.states)
    }

    #[test]
    fn a_growing_evaluation_folds_and_one_that_ends_late_does_not() {
        let rules = "f(ok(x)) -> f(go(s(x))) go(s(x)) -> up(go(x)) go(o) -> ok(o) up(ok(x)) -> ok(s(x))";
        assert!(states(&format!("(VAR x) (RULES {rules})")).is_some_and(|states| states <= 5));
        let (open, close) = ("s(".repeat(20), ")".repeat(20));
        assert_eq!(states(&format!("(VAR x) (RULES {open}x{close} -> e {rules})")), None);
    }
}
