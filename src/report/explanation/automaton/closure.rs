//! Condition 3: cases of a rule with states for its variables, and what each side reaches.

use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, State, StateSet};
use crate::proof::automaton::AutomatonClaim;
use crate::report::explanation::document::{Document, MAX_ROWS, formula, listed};
use crate::report::explanation::terms::{self, member};
use crate::rewriting::{Rule, RuleId, Symbol, System, Term};
use crate::wording::counted;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub const CASES: &[&str] = &["left side", "reaches", "right side", "reaches"];
pub const WORKED: &[&str] = &["reaches", "piece"];
/// Symbols that are evaluated for one rule, a fraction of a second. Past that, the count is only a lower bound.
const MAX_WORK: usize = 5_000_000;
/// Cases that are shown for all rules together, but each rule gets two.
const MAX_CASES: usize = MAX_ROWS;

#[derive(Clone, PartialEq)]
struct Case {
    /// A variable that the rule drops has all states.
    binding: Vec<StateSet>,
    left: StateSet,
    right: StateSet,
}

/// Goes through one rule's cases as the checker does.
struct Cases<'a> {
    automaton: &'a Automaton,
    rule: &'a Rule,
    selected: StateSet,
    below_root: StateSet,
    steps: FxHashMap<(Symbol, SmallVec<[StateSet; 2]>), StateSet>,
    work: usize,
    count: u64,
    /// The first cases, and the first with each outcome.
    first: Vec<Case>,
    varied: Vec<Case>,
}

pub fn explain(document: &mut Document, system: &System, claim: &AutomatonClaim) {
    let automaton = &claim.automaton;
    let is_plain = super::normal_forms::is_plain(system, claim);
    document.say(match (automaton.sink(), is_plain) {
        (Some(sink), true) => format!(
            "Take an accepting run. By 2 the term has a redex, so choose one that contains no other. Everything inside it \
             is a normal form, so by 2 again nothing inside it is in state {sink}."
        ),
        (Some(sink), false) => format!(
            "Take an accepting run. By 2 it is not stuck, so choose a lowest redex that shows this. Everything inside it is \
             stuck, so by 2 again nothing inside it is in state {sink}."
        ),
        (None, true) => "Take an accepting run, and any redex of the term.".into(),
        (None, false) => "Take an accepting run. By 2 it is not stuck, so choose a redex that shows this.".into(),
    });
    document.add(
        "Now take the step. If the result can get the state that the redex had, the rest of the run stays as it was, and \
         the new term is accepted.",
    );
    if let Some(sink) = automaton.sink() {
        document
            .add(format!("It is also accepted if the result reaches the sink {sink}, since all around it then does."));
    }
    document.say(format!(
        "Whether that works depends only on the states of the terms that stand for the rule's variables. So there are \
         finitely many *cases*, one for each choice of states. Below, {} stands for any term in state 1, and so on.",
        formula(member(1))
    ));
    if claim
        .rules
        .iter()
        .map(|&rule| &system.rules[rule])
        .any(|rule| rule.kept_variables().len() < rule.variables.len())
    {
        document.add(format!("A variable that the rule drops is shown as {}, and may have any state.", formula("_")));
    }

    let below_root = ShortestTerms::new(automaton).reachable() - automaton.sink().into_iter().collect();
    let mut is_first = true;
    for (id, selected) in claim.selected_rules().take(MAX_ROWS) {
        let (rule, (steps, first, varied)) = (&system.rules[id], Default::default());
        let mut cases = Cases { automaton, rule, selected, below_root, steps, work: 0, count: 0, first, varied };
        cases.visit(&mut vec![below_root; rule.variables.len()], &rule.kept_variables());
        let shown = cases.report(document, system, claim, id);
        if let Some(case) = shown.last().filter(|_| std::mem::take(&mut is_first)) {
            cases.work_through(document, system, case);
        }
    }
    if claim.rules.len() > MAX_ROWS {
        document
            .say(format!("The checker has done the same for {}.", counted(claim.rules.len() - MAX_ROWS, "more rule")));
    }
    let selected = if claim.selection.is_some() { "selected " } else { "" };
    let or_sink = automaton.sink().map_or(String::new(), |sink| format!(", or else it reaches the sink {sink}"));
    document.say(format!(
        "In every case, the right side reaches each {selected}state that the left side reaches{or_sink}."
    ));
}

impl Cases<'_> {
    fn visit(&mut self, binding: &mut [StateSet], open: &[usize]) {
        let left = self.reached(&self.rule.lhs, binding, self.below_root) & self.selected;
        if left.is_empty() {
            return;
        }
        let Some((&variable, rest)) = open.split_first() else {
            let right = self.reached(&self.rule.rhs, binding, StateSet::first(self.automaton.states));
            let is_new = !self.varied.iter().any(|case| (case.left, case.right) == (left, right));
            for (cases, is_wanted) in [(&mut self.first, true), (&mut self.varied, is_new)] {
                if is_wanted && cases.len() < MAX_CASES {
                    cases.push(Case { binding: binding.into(), left, right });
                }
            }
            self.count += 1;
            return;
        };
        for state in self.below_root.iter() {
            if self.work <= MAX_WORK {
                binding[variable] = StateSet::single(state);
                self.visit(binding, rest);
            }
        }
        binding[variable] = self.below_root;
    }

    /// By runs that stay within `inner` below the root.
    fn reached(&mut self, term: &Term, binding: &[StateSet], inner: StateSet) -> StateSet {
        self.work += 1;
        match term {
            Term::Var(variable) => binding[*variable],
            Term::App(symbol, args) => {
                let args = args.iter().map(|arg| self.reached(arg, binding, inner) & inner).collect();
                *self.steps.entry((*symbol, args)).or_insert_with_key(|(symbol, args)| {
                    self.work += self.automaton.transitions.len() / 8;
                    self.automaton.step(*symbol, args)
                })
            }
        }
    }

    fn text(&self, system: &System, term: &Term, case: &Case) -> String {
        let kept = self.rule.kept_variables();
        terms::term_with(system, term, |own| if kept.contains(&own) { member(case.binding[own]) } else { "_".into() })
    }

    /// Returns the cases that it shows.
    fn report(&self, document: &mut Document, system: &System, claim: &AutomatonClaim, id: RuleId) -> Vec<Case> {
        let state = if claim.selection.is_some() { "a state that is selected for it" } else { "a state" };
        let is_complete = self.work <= MAX_WORK;
        if self.count == 0 && is_complete {
            document.say(format!(
                "The left side of rule {id} never reaches {state} in this way, so there is nothing to check."
            ));
            return Vec::new();
        }
        let others = self.first.iter().filter(|case| !self.varied.contains(case));
        let most = (MAX_CASES / claim.rules.len()).max(2);
        let mut shown: Vec<Case> = self.varied.iter().chain(others).take(most).cloned().collect();
        shown.sort_by_key(|case| {
            Vec::from_iter(case.binding.iter().map(|states| states.iter().next().unwrap_or(State::FIRST)))
        });
        let at_least = if is_complete { "" } else { "at least " };
        document
            .say(format!("The left side of rule {id} reaches {state} in {at_least}{}.", counted(self.count, "case")));
        match self.count - shown.len() as u64 {
            0 if is_complete => {}
            _ if !is_complete => document.add("The checker has gone through all, and these are some of them:"),
            rest => {
                document.add(format!("The table shows {}, and leaves out {}:", shown.len(), counted(rest, "more case")))
            }
        }
        let row = |case: &Case| {
            let [left, right] = [&self.rule.lhs, &self.rule.rhs].map(|side| self.text(system, side, case));
            vec![left, listed(case.left.iter(), "and"), right, listed(case.right.iter(), "and")]
        };
        document.table(CASES, shown.iter().map(row));
        shown
    }

    fn work_through(&mut self, document: &mut Document, system: &System, case: &Case) {
        let mut pieces: Vec<&Term> = self.rule.rhs.subterms().filter(|piece| piece.root().is_some()).collect();
        if !(2..=MAX_ROWS).contains(&pieces.len()) {
            return;
        }
        pieces.sort_by_cached_key(|piece| (piece.size(), self.text(system, piece, case)));
        pieces.dedup_by_key(|piece| self.text(system, piece, case));
        document.say("For example, this is how the right side of the last case gets its states:");
        let rows = pieces.into_iter().map(|piece| {
            let states = self.reached(piece, &case.binding, StateSet::first(self.automaton.states));
            vec![listed(states.iter(), "and"), self.text(system, piece, case)]
        });
        document.table(WORKED, rows);
    }
}
