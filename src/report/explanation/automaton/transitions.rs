//! What an automaton is, and this one's transitions.

use crate::automaton::{State, StateSet};
use crate::index::numbered;
use crate::proof::automaton::AutomatonClaim;
use crate::report::explanation::document::{Document, formula, listed};
use crate::report::explanation::terms::{self, joined};
use crate::report::shorthand::Transitions;
use crate::rewriting::{APPLY, Symbol, System};
use crate::wording::counted;
use std::fmt::Display;

/// Entries of the table, which fill half a page, and how many stand side by side.
const MAX_ENTRIES: usize = 120;
const COLUMNS: usize = 4;

/// As a certificate and the paper write it: `@(1,2) -> 3`.
pub fn text(system: &System, symbol: Symbol, args: &[State], to: impl Display) -> String {
    let args = if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) };
    joined(format!("{}{args}", terms::symbol(system, symbol)), "->", to)
}

pub fn explain(document: &mut Document, system: &System, claim: &AutomatonClaim) {
    let automaton = &claim.automaton;
    document.say(format!(
        "A *tree automaton* describes a set of terms by labelling their subterms with numbers, its *states*. This one has \
         {}. Its *transitions* say which labels may be used, from the inside out.",
        counted(automaton.states, "state")
    ));
    let constant = automaton.transitions.iter().find(|transition| transition.args.is_empty());
    let compound = automaton.transitions.iter().find(|transition| !transition.args.is_empty());
    for transition in constant.into_iter().chain(compound) {
        let (symbol, to) = (terms::symbol(system, transition.symbol), transition.to);
        let subject = match transition.args[..] {
            [] => symbol,
            [function, argument] if system.is_application(transition.symbol) => {
                format!("a term in state {function}, applied to one in state {argument},")
            }
            [only] => format!("{symbol} of a term in state {only}"),
            _ => format!("{symbol} of terms in the states {}", listed(&transition.args, "and")),
        };
        let own = text(system, transition.symbol, &transition.args, to);
        document.add(format!("The transition {own} says that {subject} may get state {to}."));
    }
    if compound.is_some_and(|transition| system.is_application(transition.symbol)) {
        document.add(format!("So {} stands for application.", formula(APPLY)));
    }

    let Transitions { mut rows, defaults } = Transitions::new(automaton);
    if rows.iter().any(|(.., targets)| targets.count() > 1) {
        document.add("Several states after an arrow offer a choice.");
    }
    document.add("The transitions are:");
    let left_out = rows.len().saturating_sub(MAX_ENTRIES);
    rows.truncate(MAX_ENTRIES);
    let entry = |(symbol, args, targets): &(Symbol, Vec<State>, StateSet)| {
        text(system, *symbol, args, if targets.is_empty() { "none".into() } else { targets.to_string() })
    };
    document.grid(rows.iter().map(entry).collect(), COLUMNS);
    if left_out > 0 {
        document.add(format!("The certificate lists {left_out} more."));
    }
    for (symbol, state, count) in defaults {
        let sink = automaton.sink().map_or(String::new(), |sink| format!(" other than {sink}"));
        let symbol = terms::symbol(system, symbol);
        document.add(format!(
            "For each of the {count} remaining choices of states{sink}, {symbol} leads to state {state}."
        ));
    }

    document.add(
        "A *run* labels a whole term in this way, and the term *reaches* the state that it gets. A term may reach \
         several states, or none.",
    );
    document.add(match automaton.sink() {
        Some(sink) => format!(
            "It is *accepted* if it reaches state {sink}, the *final* state. That state is also a *sink*: a term reaches \
             it if one of its arguments does and the others reach any state. Those transitions are not listed."
        ),
        None => format!("It is *accepted* if it reaches a *final* state, which here means state {}.", listed(automaton.finals.iter(), "or")),
    });
}
