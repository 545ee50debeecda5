//! A proof by processors. CPF nests each step in the one before it, and spells out the problems that our checker computes.
//!
//! CeTA tells rules apart by the names of their variables, so each is always written with its own.

mod increase;
mod labelling;
mod order;
mod pairs;
mod uncurrying;

use super::terms::{Cpf, Version};
use crate::proof::Budget;
use crate::proof::termination::splitting::Splitting;
use crate::proof::termination::{Node, Number, Numbered, Problem, Step};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A node of a proof's tree.
#[derive(Clone, Copy)]
pub struct At<'a> {
    nodes: &'a [Node<'a>],
    index: usize,
}

impl<'a> At<'a> {
    pub fn root(nodes: &'a [Node<'a>]) -> Self {
        Self { nodes, index: 0 }
    }

    fn problem(self) -> &'a Problem {
        &self.nodes[self.index].problem
    }

    fn pairs(self) -> &'a [Arc<Numbered>] {
        self.problem().pairs.as_deref().unwrap_or_default()
    }

    fn rules(self) -> &'a [Arc<Numbered>] {
        &self.problem().rules
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.nodes[self.index].children.iter().map(move |&index| Self { index, ..self })
    }

    fn child(self, place: usize) -> Self {
        Self { index: self.nodes[self.index].children[place], ..self }
    }
}

/// Repeats a part of the checker's work, which has not failed.
fn again<T>(work: impl FnOnce(&Budget) -> crate::error::Result<T>) -> T {
    work(&Budget::of(usize::MAX)).expect("the checker has done the same")
}

impl<'a> Cpf<'a> {
    pub fn subproof(&mut self, at: At<'a>) {
        let has_pairs = at.problem().pairs.is_some();
        // A step only adds symbols, so those of what it leaves name all that it writes.
        let outer = self.context.symbols.replace(&at.children().next().unwrap_or(at).problem().symbols);
        match at.nodes[at.index].step {
            // CeTA needs no step for it, since more rules that count only make its task easier.
            Some(Step::Unrestricted) => self.subproof(at.child(0)),
            step => self.block(if has_pairs { "dpProof" } else { "trsTerminationProof" }, |cpf| match step {
                Some(step) => cpf.step(step, at),
                None => cpf.empty(if has_pairs { "pIsEmpty" } else { "rIsEmpty" }),
            }),
        }
        self.context.symbols = outer;
    }

    fn step(&mut self, step: &'a Step, at: At<'a>) {
        let has_pairs = at.problem().pairs.is_some();
        match step {
            Step::RemoveRules { order, removed } => {
                self.processor(if has_pairs { "monoRedPairProc" } else { "ruleRemoval" }, at, |cpf| {
                    cpf.red_pair(|cpf| cpf.order(order));
                    if has_pairs {
                        cpf.removal("dps", at.pairs(), removed);
                    }
                    cpf.removal("trs", at.rules(), removed);
                })
            }
            Step::Reverse => self.processor("stringReversal", at, |cpf| cpf.listed("trs", at.child(0).rules())),
            Step::Uncurry { application, arities } => self.uncurry(application, arities, at),
            Step::Innermost { joining_steps } => {
                let name = if has_pairs { "switchInnermostProc" } else { "switchInnermost" };
                self.processor(name, at, |cpf| cpf.joining(*joining_steps))
            }
            Step::Pairs => self.processor("dpTrans", at, |cpf| {
                cpf.listed("dps", at.child(0).pairs());
                if cpf.context.version == Version::Two {
                    cpf.text("markedSymbols", true);
                }
            }),
            Step::Graph => self.graph(at),
            Step::Subterm { projection, removed } => self.subterm(projection, removed, at),
            Step::SizeChange => self.size_change(at),
            Step::RemovePairs { order, usable_only, removed } => self.remove_pairs(order, *usable_only, removed, at),
            Step::UsableRules => {
                self.processor("usableRulesProc", at, |cpf| cpf.listed("usableRules", at.child(0).rules()))
            }
            Step::Narrow { pair, position } => self.narrow(*pair, position, at),
            Step::Rewrite { pair, position, rule } => self.rewrite(*pair, position, *rule, at),
            Step::Instantiate { pair } => self.instantiate(*pair, at),
            Step::InstantiateForward { pair } => self.instantiate_forward(*pair, at),
            Step::Split(Splitting { first }) => self.processor("split", at, |cpf| {
                let first = FxHashSet::from_iter(first);
                cpf.listed("trs", at.rules().iter().filter(|rule| first.contains(&rule.number)))
            }),
            Step::CloseUnderContexts(_) => self.close_under_contexts(at),
            Step::Label(labelling) => self.label(labelling, at),
            Step::MatchBounds(bounds) => self.match_bounds(bounds),
            Step::BoundedIncrease(step) => self.bounded_increase(step, at),
            Step::Unrestricted
            | Step::Invert
            | Step::Disjoint { .. }
            | Step::ForwardClosures(_)
            | Step::Drop(_)
            | Step::Tile(_) => unreachable!("`ceta::tree` has refused it"),
        }
    }

    /// Its parameters, and then the proof for each problem that it leaves.
    fn processor(&mut self, name: &str, at: At<'a>, parameters: impl FnOnce(&mut Self)) {
        self.block(name, |cpf| {
            parameters(cpf);
            at.children().for_each(|child| cpf.subproof(child));
        });
    }

    fn numbered(&mut self, one: &Numbered) {
        self.sides(&one.lhs, &one.rhs, &one.variables);
    }

    fn listed<'r>(&mut self, name: &str, all: impl IntoIterator<Item = &'r Arc<Numbered>>) {
        self.element(name, |cpf| cpf.block("rules", |cpf| all.into_iter().for_each(|one| cpf.numbered(one))));
    }

    /// Version 2 lists those that stay, and version 3 those that go.
    fn removal(&mut self, name: &str, all: &[Arc<Numbered>], removed: &[Number]) {
        let (removed, lists_removed) = (FxHashSet::from_iter(removed), self.context.version == Version::Three);
        self.listed(name, all.iter().filter(|one| removed.contains(&one.number) == lists_removed));
    }
}
