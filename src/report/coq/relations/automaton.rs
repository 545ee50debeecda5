//! An automaton's data, for the `automaton.v` beside this file.

use super::{ALLOWED, ALLOWED_CLAIM};
use crate::error::Result;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::{IdleRuns, Passes};
use crate::report::coq::writer::{Parts, Writer, long_list};
use crate::rewriting::{Dag, Node, Term};

const EVIDENCE: &str = "rewriting rules transitions finals sinks selection known";

/// It matches the same patterns as the whole term, if none of those is deeper than `depth`.
fn top(dag: &Dag, node: Node, depth: usize) -> Term {
    let Some(below) = depth.checked_sub(1) else { return Term::Var(0) };
    Term::App(dag.symbol(node), dag.args(node).iter().map(|&arg| top(dag, arg, below)).collect())
}

impl Writer<'_> {
    pub fn allowed_automaton(&self, claim: &AutomatonClaim) -> Result<Parts> {
        let (runs, mut hints) = (IdleRuns::find(self.0, claim)?, Vec::new());
        for (examples, state) in runs.by_state.iter().zip(1..) {
            for ((matched, passes), &example) in examples {
                let depth = matched.iter().map(|&place| runs.patterns[place].depth()).max().unwrap_or(0);
                let example = self.term(&top(&runs.dag, example, depth), &[String::new()]);
                hints.push(format!(
                    "Hint {state} ({example}) {} {}",
                    *passes == Passes::NoRedex,
                    *passes == Passes::Step
                ));
            }
        }
        let lemmas = ["allowed_sound", "accepted_endless"].map(|lemma| format!("{lemma} {EVIDENCE}"));
        let (start, theorems) = self.accepted_start(claim, ALLOWED_CLAIM, lemmas);
        Ok(Parts {
            checker: format!("{ALLOWED}{}\n{}", include_str!("../automaton.v"), include_str!("automaton.v")).into(),
            evidence: format!(
                "{}Definition known : list hint := {}.\n",
                self.automaton_tables(claim),
                long_list(hints, "  ")
            ),
            start,
            theorems,
        })
    }
}
