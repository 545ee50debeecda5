//! Which rule can lead to which: the estimated dependency graph of Arts and Giesl, rule by rule.
//! An infinite reduction ends up going round within one of its strongly connected components.

use super::index::RuleIndex;
use super::unify::compatible;
use super::{Position, RuleId, Symbol, System, Term};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

/// A subterm whose rules take longer than this to look up is taken to call every rule for its root.
/// That keeps the graph linear in the size of the system.
const LOOKUP_BUDGET: usize = 400;

/// The graph has a node for each rule, and then one for each symbol, which leads to all its rules.
pub struct Dependencies {
    rules_by_root: Vec<Vec<RuleId>>,
    index: RuleIndex,
    graph: DiGraph<(), ()>,
    /// By rule: the subterms of its right side that may become a redex, counted as in `Term::subterms`,
    /// each with the nodes that it calls.
    calls: Vec<Vec<(usize, Vec<NodeIndex>)>>,
    /// The components that have a cycle, smallest first.
    pub components: Vec<Vec<RuleId>>,
    /// By node: its place in `components`.
    component_of: Vec<Option<usize>>,
}

impl Dependencies {
    pub fn new(system: &System, rules: &[RuleId]) -> Self {
        let nodes = system.rules.len() + system.signature.count();
        let mut this = Self {
            rules_by_root: vec![Vec::new(); system.signature.count()],
            index: RuleIndex::new(system, rules),
            graph: DiGraph::new(),
            calls: vec![Vec::new(); system.rules.len()],
            components: Vec::new(),
            component_of: vec![None; nodes],
        };
        (0..nodes).for_each(|_| _ = this.graph.add_node(()));
        for (rule, root) in rules.iter().filter_map(|&rule| Some((rule, system.rules[rule].lhs.root()?))) {
            this.rules_by_root[root.index()].push(rule);
            this.graph.add_edge(this.node_of_symbol(root), NodeIndex::new(rule.index()), ());
        }
        for &id in rules {
            let (rule, mut calls) = (&system.rules[id], Vec::new());
            // A part of the left side terminates already, in a minimal infinite reduction.
            let parts: FxHashSet<&Term> = rule.lhs.subterms().skip(1).collect();
            this.cap(system, &rule.rhs, &mut 0, &mut |place, subterm, callees| {
                if !parts.contains(subterm) {
                    calls.push((place, callees));
                }
            });
            calls.sort_unstable();
            this.graph.extend_with_edges(
                calls.iter().flat_map(|(_, callees)| callees).map(|&callee| (NodeIndex::new(id.index()), callee)),
            );
            this.calls[id] = calls;
        }
        let mut components = kosaraju_scc(&this.graph);
        components.retain(|nodes| nodes.len() > 1 || this.graph.contains_edge(nodes[0], nodes[0]));
        components.sort_by_key(Vec::len);
        for (place, nodes) in components.into_iter().enumerate() {
            nodes.iter().for_each(|node| this.component_of[node.index()] = Some(place));
            this.components.push(this.rules_among(nodes));
        }
        this
    }

    fn node_of_symbol(&self, symbol: Symbol) -> NodeIndex {
        NodeIndex::new(self.calls.len() + symbol.index())
    }

    fn rules_among(&self, nodes: impl IntoIterator<Item = NodeIndex>) -> Vec<RuleId> {
        let indices = nodes.into_iter().map(NodeIndex::index).filter(|&index| index < self.calls.len());
        let mut rules: Vec<RuleId> = indices.map(RuleId::new).collect();
        rules.sort_unstable();
        rules
    }

    pub fn component_of(&self, rule: RuleId) -> Option<usize> {
        self.component_of[rule]
    }

    /// The rules whose left side would unify with `term` if no variable occurred twice.
    pub fn compatible_rules(&self, system: &System, term: &Term) -> Vec<RuleId> {
        /// Up to here, trying every rule is faster than the index.
        const FEW_RULES: usize = 16;
        let with_root = term.root().map_or(&[][..], |root| &self.rules_by_root[root.index()]);
        let is_compatible = |rule: &RuleId| compatible(term, &system.rules[*rule].lhs);
        let indexed =
            (with_root.len() > FEW_RULES).then(|| self.index.candidates(&system.signature, term, with_root.len()));
        indexed.flatten().as_deref().unwrap_or(with_root).iter().copied().filter(is_compatible).collect()
    }

    /// The rules that may apply at the root of an instance of `term`, after steps below the root.
    pub fn may_become_redex(&self, system: &System, term: &Term) -> Vec<RuleId> {
        let args = term.args().iter().map(|arg| self.cap(system, arg, &mut 0, &mut |_, _, _| {}));
        term.root().map_or(Vec::new(), |root| self.compatible_rules(system, &Term::App(root, args.collect())))
    }

    /// Puts a variable for each subterm that rewriting may change, and reports it with its place and its callees.
    fn cap(
        &self,
        system: &System,
        term: &Term,
        next_place: &mut usize,
        report: &mut impl FnMut(usize, &Term, Vec<NodeIndex>),
    ) -> Term {
        let place = std::mem::replace(next_place, *next_place + 1);
        let Some(root) = term.root() else { return Term::Var(0) };
        let capped = Term::App(root, term.args().iter().map(|arg| self.cap(system, arg, next_place, report)).collect());
        let with_root = &self.rules_by_root[root.index()];
        let nodes_of = |rules: Vec<RuleId>| rules.into_iter().map(|rule| NodeIndex::new(rule.index())).collect();
        let callees: Vec<NodeIndex> = if with_root.len() <= LOOKUP_BUDGET {
            nodes_of(self.compatible_rules(system, &capped))
        } else {
            self.index
                .candidates(&system.signature, &capped, LOOKUP_BUDGET)
                .map_or_else(|| vec![self.node_of_symbol(root)], nodes_of)
        };
        if callees.is_empty() {
            return capped;
        }
        report(place, term, callees);
        Term::Var(0)
    }

    /// The positions of a rule's right side at which its component may go on.
    pub fn recursive_positions(&self, system: &System, rule: RuleId) -> Vec<Position> {
        let own = self.component_of(rule);
        let stays = |callee: &NodeIndex| own.is_some() && self.component_of[callee.index()] == own;
        let recursive = self.calls[rule].iter().filter(|(_, callees)| callees.iter().any(stays));
        let mut places = recursive.map(|&(place, _)| place).peekable();
        let (mut positions, mut place) = (Vec::new(), 0);
        system.rules[rule].rhs.for_each_position(&mut |position, _| {
            positions.extend(places.next_if_eq(&place).map(|_| position.clone()));
            place += 1;
        });
        positions
    }

    /// By component: whether every call within it shrinks one and the same argument, so that it cannot go on
    /// for ever. That is the subterm criterion of Hirokawa and Middeldorp, at its simplest.
    pub fn terminating_components(&self, system: &System) -> Vec<bool> {
        let shrinks = |id: RuleId, index: usize| {
            let rule = &system.rules[id];
            self.recursive_positions(system, id).iter().all(|position| {
                let after = rule.rhs.at(position).and_then(|call| call.args().get(index));
                let before = rule.lhs.args().get(index);
                before.zip(after).is_some_and(|(before, after)| before.subterms().skip(1).any(|part| part == after))
            })
        };
        let terminates = |rules: &Vec<RuleId>| {
            let arity = rules.first().map_or(0, |&id| system.rules[id].lhs.args().len());
            (0..arity).any(|index| rules.iter().all(|&id| shrinks(id, index)))
        };
        self.components.iter().map(terminates).collect()
    }

    /// These rules, and all that they can lead to.
    pub fn with_callees(&self, rules: &[RuleId]) -> Vec<RuleId> {
        let mut pending: Vec<NodeIndex> = rules.iter().map(|rule| NodeIndex::new(rule.index())).collect();
        let mut reached: FxHashSet<NodeIndex> = pending.iter().copied().collect();
        while let Some(node) = pending.pop() {
            pending.extend(self.graph.neighbors(node).filter(|&callee| reached.insert(callee)));
        }
        self.rules_among(reached)
    }
}
