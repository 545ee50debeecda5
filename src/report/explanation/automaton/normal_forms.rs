//! Condition 2: which terms without a step each state holds, and why the transitions make no others.

use super::transitions;
use crate::automaton::{State, StateSet, Transition};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::{IdleRuns, Matched, Passes, passes};
use crate::report::explanation::document::{Document, MAX_ROWS, formula, listed};
use crate::report::explanation::terms;
use crate::rewriting::{Relation, System, Term};
use std::collections::BTreeSet;

pub const SHAPES: &[&str] = &["state", "shapes"];
pub const BUILT: &[&str] = &["transition", "what it builds from these"];
const OTHER: &str = "other";

/// Whether the terms without a step to follow are just the normal forms.
pub fn is_plain(system: &System, claim: &AutomatonClaim) -> bool {
    system.relation == Relation::Full && claim.selection.is_none()
}

struct Shapes<'a> {
    system: &'a System,
    claim: &'a AutomatonClaim,
    idle: IdleRuns<'a>,
}

pub fn explain(document: &mut Document, system: &System, claim: &AutomatonClaim) {
    let shapes = Shapes { system, claim, idle: IdleRuns::find(system, claim).expect("the claim has been checked") };
    let automaton = &claim.automaton;
    let (one, all) =
        if is_plain(system, claim) { ("normal form", "normal forms") } else { ("stuck term", "stuck terms") };
    if !is_plain(system, claim) {
        document.say(format!(
            "Call a term, together with a run, *stuck* if it has no {}redex{}{}. No accepting run may be stuck.",
            if claim.selection.is_some() { "selected " } else { "" },
            if claim.rules.len() < system.rules.len() { " of a rule in use" } else { "" },
            if system.relation == Relation::Full { "" } else { " at which a step is allowed" },
        ));
    } else if claim.rules.len() < system.rules.len() {
        document.say("Here only the rules in use make redexes. Further rules could only add steps.");
    }
    document.add(format!(
        "There may be infinitely many {all}, but only their top matters for whether a redex can be built from them. A \
         term's *shape* is as much of its top as agrees with a piece of a left side, with {} for the rest. The {all} \
         that reach each state have only these shapes:",
        formula("_")
    ));
    let of_state = |state: State| {
        let keys = shapes.idle.by_state[state].keys().filter(|(_, passes)| *passes != Passes::Step);
        BTreeSet::from_iter(keys.map(|(matched, _)| shapes.text(matched)))
    };
    let by_state: Vec<_> = State::all(automaton.states).map(of_state).collect();
    let rows = by_state.iter().zip(1..).map(|(own, state): (_, usize)| vec![state.to_string(), listed(own, "or")]);
    document.table(SHAPES, rows);
    if by_state.iter().any(|own| own.contains(OTHER)) {
        document.add("The shape *other* agrees with no piece of a left side.");
    }
    document.add(format!("To confirm the table, give each transition {all} of these shapes as its arguments."));
    match system.relation {
        Relation::Outermost => {
            document.add("Any other term must be tried too, since a redex around it forbids its steps.")
        }
        Relation::ContextSensitive => document.add("In a frozen argument, any other term must be tried too."),
        _ => {}
    }
    document.add(format!("If it builds a {one}, then the table has that shape for the new state:"));

    let mut shown: Vec<&Transition> = automaton.transitions.iter().collect();
    // Those into a final state matter most, and then one into each other state.
    let mut entered = BTreeSet::new();
    shown.sort_by_cached_key(|transition| (!automaton.finals.contains(transition.to), !entered.insert(transition.to)));
    shown.truncate(MAX_ROWS);
    shown.sort_by_key(|transition| (transition.args.len(), automaton.finals.contains(transition.to), *transition));
    let rows = shown.iter().map(|&transition| {
        vec![
            transitions::text(system, transition.symbol, &transition.args, transition.to),
            shapes.built(transition, one),
        ]
    });
    document.first_rows(BUILT, rows, (MAX_ROWS, automaton.transitions.len()));
    if automaton.has_sink {
        document.add("The sink's own transitions add nothing, as they need an argument that has reached it already.");
    }
    document.add(format!(
        "So the table is complete. It has no shape for state {}, and hence no {one} is accepted.",
        listed(automaton.finals.iter(), "or")
    ));
}

impl Shapes<'_> {
    fn text(&self, matched: &Matched) -> String {
        let shape =
            matched.iter().map(|&place| self.idle.patterns[place].clone()).reduce(|one, other| overlay(&one, &other));
        shape.map_or(OTHER.into(), |shape| terms::shape(self.system, &shape))
    }

    /// `noun` is the word for a term without a step.
    fn built(&self, Transition { symbol, args, to }: &Transition, noun: &str) -> String {
        let Self { system, claim, idle } = self;
        let rooted = (0..idle.patterns.len()).filter(|&place| idle.patterns[place].root() == Some(*symbol)).collect();
        let parents = idle.parents(rooted, args, |argument| system.is_frozen(*symbol, argument), &mut 0);
        let [mut without_step, mut redexes] = [BTreeSet::new(), BTreeSet::new()];
        let mut keeps_inner_step = false;
        for (matched, below) in parents.expect("the claim has been checked").into_keys() {
            let fits = |left: &Term| left.root().is_none() || matched.iter().any(|&place| idle.patterns[place] == left);
            let selecting = claim.selected_rules().filter(|&(rule, _)| fits(&system.rules[rule].lhs));
            let is_selected = selecting.fold(StateSet::EMPTY, |all, (_, states)| all | states).contains(*to);
            match passes(system.relation, below, system.rules.iter().any(|rule| fits(&rule.lhs)), is_selected) {
                Passes::Step if is_selected => _ = redexes.insert(self.text(&matched)),
                Passes::Step => keeps_inner_step = true,
                _ => _ = without_step.insert(self.text(&matched)),
            }
        }
        let selected = if claim.selection.is_some() { "selected " } else { "" };
        let built = [
            (!without_step.is_empty()).then(|| format!("a {noun}: {}", listed(&without_step, "or"))),
            (!redexes.is_empty()).then(|| format!("a {selected}redex: {}", listed(&redexes, "or"))),
            keeps_inner_step.then(|| "a term with a step in an argument".into()),
        ];
        match args.iter().find(|&&state| idle.by_state[state].is_empty()) {
            Some(state) => format!("nothing, as state {state} has no {noun}"),
            None => Vec::from_iter(built.into_iter().flatten()).join("; "),
        }
    }
}

/// All that two patterns of one term say about it.
fn overlay(one: &Term, other: &Term) -> Term {
    match (one, other) {
        (Term::Var(_), known) | (known, Term::Var(_)) => known.clone(),
        (Term::App(symbol, args), _) => {
            Term::App(*symbol, args.iter().zip(other.args()).map(|(one, other)| overlay(one, other)).collect())
        }
    }
}
