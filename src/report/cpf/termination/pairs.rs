//! The processors for dependency pairs.

use super::{At, again};
use crate::proof::termination::order::Order;
use crate::proof::termination::reach::Reach;
use crate::proof::termination::{Number, Numbered, graph, size_change, transformation};
use crate::report::cpf::terms::{Cpf, Version};
use crate::rewriting::{Position, Term};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

fn find(all: &[Arc<Numbered>], number: Number) -> &Numbered {
    all.iter().find(|one| one.number == number).expect("the checker has found it")
}

fn from_zero(position: &[usize]) -> Position {
    position.iter().map(|number| number - 1).collect()
}

impl<'a> At<'a> {
    /// The pairs that may stand for `old` after the step. One that was there before may be among them.
    fn replacing(self, old: &Numbered) -> impl Iterator<Item = &'a Arc<Numbered>> {
        let may_replace =
            |new: &&Arc<Numbered>| new.rhs.root() == old.rhs.root() && old.lhs.matches(&new.lhs, &mut Vec::new());
        self.child(0).pairs().iter().filter(may_replace)
    }
}

impl<'a> Cpf<'a> {
    pub(super) fn graph(&mut self, at: At<'a>) {
        let by_first_pair: FxHashMap<Number, At> =
            at.children().map(|child| (child.pairs()[0].number, child)).collect();
        self.block("depGraphProc", |cpf| {
            for component in graph::components(&again(|budget| graph::edges(at.problem(), budget))) {
                cpf.block("component", |cpf| {
                    cpf.listed("dps", component.pairs.iter().map(|&place| &at.pairs()[place]));
                    if cpf.context.version == Version::Two {
                        cpf.text("realScc", component.has_cycle);
                    }
                    if let Some(&child) = by_first_pair.get(&at.pairs()[component.pairs[0]].number) {
                        cpf.subproof(child);
                    }
                });
            }
        });
    }

    pub(super) fn subterm(&mut self, projection: &BTreeMap<String, usize>, removed: &[Number], at: At<'a>) {
        let roots = at.pairs().iter().flat_map(|pair| [&pair.lhs, &pair.rhs]).filter_map(Term::root);
        self.processor("subtermProc", at, |cpf| {
            cpf.block("argumentFilter", |cpf| {
                for root in BTreeSet::from_iter(roots) {
                    let argument = projection[at.problem().symbols.name(root)];
                    cpf.entry("argumentFilterEntry", root, |cpf| cpf.text("collapsing", argument));
                }
            });
            cpf.removal("dps", at.pairs(), removed);
        });
    }

    pub(super) fn size_change(&mut self, at: At<'a>) {
        self.block("sizeChangeProc", |cpf| {
            cpf.empty("subtermCriterion");
            for pair in at.pairs() {
                cpf.element("sizeChangeGraph", |cpf| {
                    cpf.numbered(pair);
                    for (left, right, falls) in size_change::Graph::of(pair).edges {
                        cpf.element("edge", |cpf| {
                            cpf.text("position", left + 1);
                            cpf.text("strict", falls);
                            cpf.text("position", right + 1);
                        });
                    }
                });
            }
        });
    }

    pub(super) fn remove_pairs(&mut self, order: &Order, usable_only: bool, removed: &[Number], at: At<'a>) {
        self.processor(if usable_only { "redPairUrProc" } else { "redPairProc" }, at, |cpf| {
            cpf.red_pair(|cpf| cpf.order(order));
            cpf.removal("dps", at.pairs(), removed);
            if usable_only {
                let problem = at.problem();
                let usable =
                    again(|budget| problem.rules_to_orient(&order.scale(&problem.symbols, budget)?, true, budget));
                cpf.listed("usableRules", usable);
            }
        });
    }

    pub(super) fn narrow(&mut self, pair: Number, position: &[usize], at: At<'a>) {
        let old = find(at.pairs(), pair);
        self.processor("narrowingProc", at, |cpf| {
            cpf.numbered(old);
            cpf.position(&from_zero(position));
            cpf.listed("narrowings", at.replacing(old));
        });
    }

    pub(super) fn rewrite(&mut self, pair: Number, position: &[usize], rule: Number, at: At<'a>) {
        let (old, rule, position) = (find(at.pairs(), pair), find(at.rules(), rule), from_zero(position));
        let rewritten = rule.apply_at(&old.rhs, &position).expect("the checker has applied it");
        let mut seen = Vec::new();
        let [lhs, rhs] = [&old.lhs, &rewritten].map(|side| side.renumber(&mut seen));
        let new = at.replacing(old).find(|new| new.lhs == lhs && new.rhs == rhs).expect("the checker has added it");
        self.processor("rewritingProc", at, |cpf| {
            cpf.numbered(old);
            cpf.element("rewriteStep", |cpf| {
                cpf.position(&position);
                cpf.numbered(rule);
                cpf.term(&rewritten, &old.variables);
            });
            cpf.numbered(new);
            cpf.usable_at(old, &position, at);
        });
    }

    pub(super) fn instantiate(&mut self, pair: Number, at: At<'a>) {
        let old = find(at.pairs(), pair);
        self.processor("instantiationProc", at, |cpf| {
            cpf.numbered(old);
            cpf.listed("instantiations", at.replacing(old));
        });
    }

    pub(super) fn instantiate_forward(&mut self, pair: Number, at: At<'a>) {
        let old = find(at.pairs(), pair);
        self.processor("forwardInstantiationProc", at, |cpf| {
            cpf.numbered(old);
            cpf.listed("instantiations", at.replacing(old));
            if at.problem().rules.is_innermost() {
                cpf.usable_at(old, &[], at);
            }
        });
    }

    fn usable_at(&mut self, pair: &Numbered, position: &[usize], at: At) {
        let usable = again(|budget| transformation::usable_at(Reach { problem: at.problem(), budget }, pair, position));
        self.listed("usableRules", usable.rules.iter());
    }
}
