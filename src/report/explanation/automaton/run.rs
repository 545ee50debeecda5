//! Condition 1: a run that accepts the term.

use super::transitions;
use crate::automaton::{Automaton, State, StateSet};
use crate::proof::automaton::AutomatonClaim;
use crate::report::explanation::document::{Document, MAX_ROWS};
use crate::report::explanation::terms::Named;
use crate::rewriting::{Ground, Node, System};
use crate::wording::counted;
use std::collections::BTreeSet;

pub const HEADER: &[&str] = &["state", "by the transition", "subterm"];

pub fn explain(document: &mut Document, system: &System, claim: &AutomatonClaim, term: &Ground) {
    let (run, named) = (accepting_run(&claim.automaton, term), Named::new(system, term));
    document.say("This run labels the term from the inside out. Each row uses states that earlier rows have given.");
    let row = |(node, state, args): &(Node, State, Vec<State>)| {
        vec![state.to_string(), transitions::text(system, term.dag.symbol(*node), args, state), named.subterm(*node)]
    };
    let (first, rest) = run.split_at(run.len().min(2 * MAX_ROWS));
    let (skipped, last) = rest.split_at(rest.len().saturating_sub(MAX_ROWS / 2));
    if skipped.is_empty() {
        document.table(HEADER, run.iter().map(row));
    } else {
        document.table(HEADER, first.iter().map(row));
        document.say(format!("After {}, the run ends so:", counted(skipped.len(), "more row")));
        document.table(HEADER, last.iter().map(row));
    }
    document.say(format!("The last row is the whole term, and state {} is final.", run[run.len() - 1].1));
}

/// Each subterm with each state that the run gives it, and the states of its arguments. Children come first.
fn accepting_run(automaton: &Automaton, term: &Ground) -> Vec<(Node, State, Vec<State>)> {
    let mut reached = Vec::new();
    automaton.accepts(&term.dag, term.root, &mut reached);
    let first = |states: StateSet| states.iter().next().expect("the term is accepted");
    let mut wanted = BTreeSet::from([(term.root, first(reached[term.root.index()] & automaton.finals))]);
    let mut run = Vec::new();
    while let Some((node, state)) = wanted.pop_last() {
        let below: Vec<StateSet> = term.dag.args(node).iter().map(|arg| reached[arg.index()]).collect();
        let listed = automaton.transitions.iter().find(|transition| {
            (transition.symbol, transition.to) == (term.dag.symbol(node), state)
                && transition.args.iter().zip(&below).all(|(&arg, states)| states.contains(arg))
        });
        let into_sink =
            || below.iter().map(|&states| if states.contains(state) { state } else { first(states) }).collect();
        let args: Vec<State> = listed.map_or_else(into_sink, |transition| transition.args.clone());
        wanted.extend(term.dag.args(node).iter().copied().zip(args.iter().copied()));
        run.push((node, state, args));
    }
    run.reverse();
    run
}
