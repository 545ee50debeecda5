//! Ground terms that rewrite back to themselves. Rules that only shuffle a term give narrowing nothing to
//! steer by, so this walks through the reducts of random redexes. The seed is fixed.

use super::replay::{History, Move, replay};
use super::tuning::{MAX_REDUCTS, MAX_VALUE_SYMBOLS, MAX_WALKED_RULES, MAX_WALKED_SIGNATURE, SLACK, SYMBOLS_PER_WORK};
use crate::proof::looping::Loop;
use crate::rewriting::{Dag, Ground, MAX_PROOF_DEPTH, Node, Position, RuleId, Symbol, System};
use crate::search::agenda::{Agenda, Lane, Work};
use crate::search::sliced::{Manner, Search};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

pub fn launch(system: &Arc<System>, rules: &[RuleId], lane: Lane, agenda: &mut Agenda) {
    let (constants, functions): (Vec<Symbol>, Vec<Symbol>) =
        system.signature.symbols().partition(|&symbol| system.signature.arity(symbol) == 0);
    let rules = system.usable_among(rules);
    let used = system.symbols_of(&rules);
    let is_small = used.len() <= MAX_WALKED_SIGNATURE && (1..=MAX_WALKED_RULES).contains(&rules.len());
    if is_small && !system.is_string_system() && !functions.is_empty() {
        let constants = constants.into_iter().filter(|constant| used.contains(constant)).collect();
        let (random, dag) = (fastrand::Rng::with_seed(0), Dag::default());
        let walks = Walks { system: system.clone(), rules, constants, functions, random, dag, work: 0 };
        Manner::new("walking through random terms").launch(|| walks, super::checker(system), lane, agenda);
    }
}

struct Walks {
    system: Arc<System>,
    rules: Vec<RuleId>,
    constants: Vec<Symbol>,
    functions: Vec<Symbol>,
    random: fastrand::Rng,
    dag: Dag,
    work: Work,
}

/// With the rule and the position of its step. The position's last index comes first.
type Reduct = (Node, RuleId, Position);

impl Walks {
    fn random_term(&mut self, symbols: usize) -> Node {
        let choices = if symbols <= 1 { &self.constants } else { &self.functions };
        let symbol = choices[self.random.usize(..choices.len())];
        let mut spare = symbols.saturating_sub(1);
        let mut args: Vec<Node> = (0..self.system.signature.arity(symbol))
            .rev()
            .map(|later| {
                let share = if later == 0 { spare } else { self.random.usize(..=spare) };
                spare -= share;
                self.random_term(share)
            })
            .collect();
        self.random.shuffle(&mut args);
        self.dag.add(symbol, &args)
    }

    fn random_redex(&mut self) -> Node {
        let system = self.system.clone();
        let rule = &system.rules[self.rules[self.random.usize(..self.rules.len())]];
        let most = self.random.usize(1..=MAX_VALUE_SYMBOLS);
        let sizes: Vec<usize> = rule.variables.iter().map(|_| self.random.usize(..=most)).collect();
        let values: Vec<Node> = sizes.into_iter().map(|size| self.random_term(size)).collect();
        self.dag.instantiate(&rule.lhs, &values)
    }

    fn reducts(&mut self, node: Node) -> Vec<Reduct> {
        let (mut reducts, mut values) = (Vec::new(), Vec::new());
        for &id in &self.rules {
            values.clear();
            if self.dag.matches(&self.system.rules[id].lhs, node, &mut values) {
                reducts.push((self.dag.instantiate(&self.system.rules[id].rhs, &values), id, Position::new()));
            }
        }
        for index in 0..self.dag.args(node).len() {
            for (arg, rule, mut position) in self.reducts(self.dag.args(node)[index]) {
                let mut args = self.dag.args(node).to_vec();
                args[index] = arg;
                position.push(index);
                reducts.push((self.dag.add(self.dag.symbol(node), &args), rule, position));
            }
        }
        reducts
    }

    fn small_reducts(&mut self, node: Node, max_symbols: u64) -> Vec<Reduct> {
        let mut reducts = self.reducts(node);
        self.work += 1 + self.dag.size(node) * self.rules.len() as u64 / SYMBOLS_PER_WORK + 3 * reducts.len() as Work;
        reducts.retain(|&(reduct, ..)| self.dag.size(reduct) <= max_symbols);
        reducts
    }

    /// Depth first, until a reduct is on the path to it.
    fn term_on_cycle(&mut self, start: Node, max_symbols: u64) -> Option<Node> {
        let (mut on_path, mut seen) = (FxHashSet::from_iter([start]), FxHashSet::from_iter([start]));
        let mut path = vec![(start, self.small_reducts(start, max_symbols))];
        while let Some((node, reducts)) = path.last_mut().filter(|_| seen.len() < MAX_REDUCTS) {
            let Some((reduct, ..)) = reducts.pop() else {
                on_path.remove(node);
                path.pop();
                continue;
            };
            if on_path.contains(&reduct) {
                return Some(reduct);
            }
            if seen.insert(reduct) {
                on_path.insert(reduct);
                path.push((reduct, self.small_reducts(reduct, max_symbols)));
            }
        }
        None
    }

    /// Breadth first, so that the proof is short.
    fn cycle_through(&mut self, start: Node, max_symbols: u64) -> Option<Loop> {
        let (mut histories, mut waiting) = (FxHashMap::<Node, Arc<History>>::default(), VecDeque::from([start]));
        while !histories.contains_key(&start) && histories.len() < 100 * MAX_REDUCTS {
            let node = waiting.pop_front()?;
            let earlier = histories.get(&node).cloned();
            for (reduct, rule, mut position) in self.small_reducts(node, max_symbols) {
                position.reverse();
                histories.entry(reduct).or_insert_with(|| {
                    waiting.push_back(reduct);
                    History::after(earlier.clone(), Move::Forward { rule, position, focus: Position::new() })
                });
            }
        }
        let term = Ground::extract(&self.dag, start).unshared(max_symbols, MAX_PROOF_DEPTH)?;
        replay(&self.system, &term, histories.get(&start)?)
    }
}

impl Search for Walks {
    type Find = Loop;

    fn next(&mut self, work_limit: Work) -> Option<Loop> {
        let mut cycle = None;
        while cycle.is_none() && self.work < work_limit {
            self.dag.clear();
            let start = self.random_redex();
            let max_symbols = self.dag.size(start) + SLACK;
            self.work += max_symbols;
            cycle = self.term_on_cycle(start, max_symbols).and_then(|term| self.cycle_through(term, max_symbols));
        }
        cycle
    }

    fn work(&self) -> Work {
        self.work
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cycle(rules: &str) -> Option<String> {
        let system = crate::testing::system(rules);
        let best = crate::search::agenda::alone(&system, 500_000, |lane, agenda| {
            launch(&system, &system.usable_rules(), lane, agenda)
        });
        best.map(|certificate| certificate.claim().summary())
    }

    #[test]
    fn a_shuffle_comes_round_and_a_sort_does_not() {
        let rotation = "(VAR x y z) (RULES f(x,f(y,f(z,a))) -> f(y,f(z,f(x,a))))";
        assert!(cycle(rotation).unwrap().starts_with("a loop of"));
        assert_eq!(cycle("(VAR x y z) (RULES f(f(x,y),z) -> f(x,f(y,z)))"), None);
    }
}
