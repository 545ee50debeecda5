//! An automaton's data, for `automaton.v`.

use super::writer::{DIVERGES, Parts, Writer, define_start, list, long_list, string, theorem};
use crate::automaton::StateSet;
use crate::error::Result;
use crate::index::{Numbered, numbered};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::{IdleRuns, Matched};
use crate::rewriting::{Ground, Term};

/// Coq runs the automaton over a smaller term in full, and over a larger one subterm by subterm.
const MAX_UNFOLDED_SYMBOLS: u64 = 10_000;
const EVIDENCE: &str = "rules transitions finals sinks selection idle";

fn states(states: StateSet) -> String {
    list(states.iter().map(|state| state.number()))
}

impl Writer<'_> {
    pub fn automaton(&self, claim: &AutomatonClaim) -> Result<Parts> {
        let lemmas = ["check_sound", "accepted_diverges"].map(|lemma| format!("{lemma} {EVIDENCE}"));
        let (start, theorems) = self.accepted_start(claim, DIVERGES, lemmas);
        let evidence = self.automaton_tables(claim) + &self.idle_hints(claim)?;
        Ok(Parts { checker: include_str!("automaton.v").into(), evidence, start, theorems })
    }

    /// The definition of `start`, and the theorem. The lemmas are for a term that is unfolded, and for one that is not.
    pub(super) fn accepted_start(
        &self,
        claim: &AutomatonClaim,
        goal: &str,
        [small, large]: [String; 2],
    ) -> (String, String) {
        let term = claim.term();
        if term.size() <= MAX_UNFOLDED_SYMBOLS {
            return (define_start(&self.ground(&term)), theorem(goal, &small));
        }
        let ((definitions, lemmas), root) = (self.run_by_subterms(claim, &term), term.root.index());
        let theorem = theorem(goal, &format!("{large} start _ run{root}"));
        (definitions + &define_start(&format!("t{root}")), lemmas + "\n" + &theorem)
    }

    fn run_by_subterms(&self, claim: &AutomatonClaim, Ground { dag, root }: &Ground) -> (String, String) {
        let (mut definitions, mut lemmas, mut known) = (String::new(), String::new(), Vec::new());
        claim.automaton.accepts(dag, *root, &mut known);
        for node in dag.subterms(*root) {
            let (id, args) = (node.index(), dag.args(node).iter().map(|arg| arg.index()));
            let (symbol, terms) =
                (string(self.0.signature.name(dag.symbol(node))), list(args.clone().map(|arg| format!("t{arg}"))));
            let (sets, set) = (list(args.clone().map(|arg| states(known[arg]))), states(known[id]));
            let below =
                args.rfold("(Forall2_nil _)".into(), |rest: String, arg| format!("(Forall2_cons _ _ run{arg} {rest})"));
            definitions += &format!("Definition t{id} := Fun {symbol} {terms}.\n");
            lemmas += &format!(
                "Definition run{id} : reaches transitions sinks t{id} {set} :=\n  \
                 node_reaches transitions sinks {symbol} {terms} {sets} {set} {below} eq_refl.\n"
            );
        }
        (definitions, lemmas)
    }

    pub(super) fn automaton_tables(&self, claim: &AutomatonClaim) -> String {
        let (system, automaton) = (self.0, &claim.automaton);
        let rows = automaton.rows();
        let tables = rows.chunk_by(|one, other| one.0 == other.0).map(|rows| {
            let entries =
                rows.iter().map(|(_, args, targets)| format!("([{}], {})", numbered(*args, "; "), states(*targets)));
            format!("({}, build {})", string(system.signature.name(rows[0].0)), long_list(entries, "    "))
        });
        let mut selection = vec![StateSet::EMPTY; system.rules.len()];
        claim.selected_rules().for_each(|(rule, selected)| selection[rule] = selected);
        format!(
            "Definition transitions : list (string * table) := {}.\n\
             Definition finals : list nat := {}.\n\
             Definition sinks : list nat := {}.\n\
             Definition selection : list (list nat) := {}.\n",
            long_list(tables, "  "),
            states(automaton.finals),
            states(automaton.sink().into_iter().collect()),
            list(selection.into_iter().map(states)),
        )
    }

    fn idle_hints(&self, claim: &AutomatonClaim) -> Result<String> {
        let system = self.0;
        // The checker compares patterns with their variables' names, so each is spelled as in every rule that has it.
        let spellings = |pattern: &Term| {
            let rules = claim
                .rules
                .iter()
                .map(|&rule| &system.rules[rule])
                .filter(|rule| rule.lhs.subterms().skip(1).any(|part| part == pattern));
            rules.map(|rule| self.term(pattern, &rule.variables)).collect::<Vec<_>>()
        };
        let idle = IdleRuns::find(system, claim)?;
        let mut hints = Vec::new();
        for (kinds, state) in idle.by_state.iter().zip(1..) {
            let kinds = || kinds.keys().map(|(kind, _)| kind);
            let least = kinds().filter(|kind| !kinds().any(|other| other != *kind && other.is_subset(kind)));
            let spelled = |kind: &Matched| {
                kind.iter()
                    .flat_map(|&place| spellings(idle.patterns[place]))
                    .collect::<std::collections::BTreeSet<_>>()
            };
            hints.extend(least.map(|kind| format!("({state}, {})", list(spelled(kind)))));
        }
        Ok(format!("Definition idle : list (nat * list term) := {}.\n", long_list(hints, "  ")))
    }
}
