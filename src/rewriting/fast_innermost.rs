//! A second innermost evaluator, kept for its speed on short evaluations. It shares and remembers nothing, and a term
//! knows which patterns it matches, so a step takes a fraction of the time that `innermost` needs. A test holds the two
//! against each other.

use super::{RuleId, Symbol, System, Term};
use smallvec::SmallVec;

/// The patterns that a term matches, as bits.
type Matches = u64;

/// A normal form: where its cells start. The first holds what it matches, and the others its arguments.
#[derive(Clone, Copy)]
pub struct Value(usize);

/// For each argument that is tested: its place, and its pattern's bit.
type Demands = SmallVec<[(usize, Matches); 2]>;

struct CompiledRule {
    demands: Demands,
    /// The slots start with the redex's arguments. Each of these adds an argument of an earlier slot,
    unpacking: Vec<(usize, usize)>,
    /// and then each of these adds a symbol applied to slots.
    building: Vec<(Symbol, SmallVec<[usize; 2]>)>,
    result: usize,
}

#[derive(Default)]
struct Root {
    rules: Vec<CompiledRule>,
    patterns: Vec<(Demands, Matches)>,
}

#[derive(Default)]
pub struct Memory {
    cells: Vec<u64>,
    slots: Vec<Value>,
    /// The steps taken so far, as a measure of work.
    pub steps: u64,
}

impl Memory {
    #[inline]
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The values made since it had this size become void.
    #[inline]
    pub fn shrink_to(&mut self, size: usize) {
        self.cells.truncate(size);
    }

    fn meets(&self, demands: &Demands, arg: impl Fn(usize) -> Value) -> bool {
        demands.iter().all(|&(place, bit)| self.cells[arg(place).0] & bit != 0)
    }
}

pub struct FastInnermost {
    by_symbol: Vec<Root>,
    patterns: usize,
}

impl FastInnermost {
    /// The rules must be left-linear, with no fresh variables. `None` if they have too many patterns.
    pub fn new(system: &System, rules: &[RuleId]) -> Option<Self> {
        let by_symbol = std::iter::repeat_with(Root::default).take(system.signature.count()).collect();
        let mut fast = Self { by_symbol, patterns: 0 };
        for rule in rules.iter().map(|&rule| &system.rules[rule]) {
            let demands = fast.demands(&rule.lhs)?;
            let (mut terms, mut unpacking, mut building) = (Vec::from_iter(rule.lhs.args()), Vec::new(), Vec::new());
            let mut slot = 0;
            while let Some(&term) = terms.get(slot) {
                unpacking.extend((0..term.args().len()).map(|place| (slot, place)));
                terms.extend(term.args());
                slot += 1;
            }
            let result = compile(&rule.rhs, &terms, &mut building)?;
            fast.by_symbol[rule.lhs.root()?.index()].rules.push(CompiledRule { demands, unpacking, building, result });
        }
        Some(fast)
    }

    fn demands(&mut self, term: &Term) -> Option<Demands> {
        let tested = term.args().iter().enumerate().filter(|(_, arg)| arg.root().is_some());
        tested.map(|(place, arg)| Some((place, self.bit(arg)?))).collect()
    }

    fn bit(&mut self, pattern: &Term) -> Option<Matches> {
        let demands = self.demands(pattern)?;
        let known = &mut self.by_symbol[pattern.root()?.index()].patterns;
        if let Some(&(_, bit)) = known.iter().find(|(known, _)| *known == demands) {
            return Some(bit);
        }
        let bit = Matches::checked_shl(1, self.patterns as u32)?;
        self.patterns += 1;
        known.push((demands, bit));
        Some(bit)
    }

    #[inline]
    pub fn is_redex(&self, memory: &Memory, symbol: Symbol, arg: impl Fn(usize) -> Value + Copy) -> bool {
        self.by_symbol[symbol.index()].rules.iter().any(|rule| memory.meets(&rule.demands, arg))
    }

    /// The normal form of a symbol applied to normal forms, if `fuel` steps reach it. They nest on the call stack.
    #[inline]
    pub fn normalise(&self, memory: &mut Memory, symbol: Symbol, args: &[Value], fuel: u64) -> Option<Value> {
        memory.slots.clear();
        memory.slots.extend_from_slice(args);
        self.apply(memory, symbol, 0, memory.steps + fuel)
    }

    /// Takes its arguments off the slots, from `base` on.
    fn apply(&self, memory: &mut Memory, symbol: Symbol, base: usize, last_step: u64) -> Option<Value> {
        let (root, arg) = (&self.by_symbol[symbol.index()], |place| memory.slots[base + place]);
        let value = match root.rules.iter().find(|rule| memory.meets(&rule.demands, arg)) {
            Some(rule) => self.contract(memory, rule, base, last_step)?,
            None => {
                let matched = root.patterns.iter().filter(|(demands, _)| memory.meets(demands, arg));
                let (value, matches) = (Value(memory.cells.len()), matched.fold(0, |all, (_, bit)| all | bit));
                memory.cells.push(matches);
                memory.cells.extend(memory.slots[base..].iter().map(|arg| arg.0 as u64));
                value
            }
        };
        memory.slots.truncate(base);
        Some(value)
    }

    fn contract(&self, memory: &mut Memory, rule: &CompiledRule, base: usize, last_step: u64) -> Option<Value> {
        memory.steps += 1;
        if memory.steps > last_step {
            return None;
        }
        for &(slot, place) in &rule.unpacking {
            memory.slots.push(Value(memory.cells[memory.slots[base + slot].0 + 1 + place] as usize));
        }
        for (symbol, args) in &rule.building {
            let top = memory.slots.len();
            args.iter().for_each(|&slot| memory.slots.push(memory.slots[base + slot]));
            let value = self.apply(memory, *symbol, top, last_step)?;
            memory.slots.push(value);
        }
        Some(memory.slots[base + rule.result])
    }
}

/// Returns the term's slot. The first slots hold the `unpacked` subterms of the left side.
fn compile(term: &Term, unpacked: &[&Term], building: &mut Vec<(Symbol, SmallVec<[usize; 2]>)>) -> Option<usize> {
    let Term::App(symbol, args) = term else { return unpacked.iter().position(|&known| known == term) };
    let args = args.iter().map(|arg| compile(arg, unpacked, building)).collect::<Option<_>>()?;
    building.push((*symbol, args));
    Some(unpacked.len() + building.len() - 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewriting::Node;
    use crate::rewriting::innermost::Innermost;
    use crate::testing::{random_combinator, random_system, system};

    #[test]
    fn it_agrees_with_the_evaluator() {
        let mut random = fastrand::Rng::with_seed(14);
        let mut counts = [0, 0];
        for round in 0..200 {
            let source = match round % 2 {
                0 => random_combinator(&mut random, 1 + round % 3),
                _ => random_system(&mut random, &[("a", 0), ("g", 1), ("f", 2), ("h", 3)]),
            };
            let system = system(&source);
            let rules = system.automaton_rules();
            let (symbols, fast) = (system.symbols_of(&rules), FastInnermost::new(&system, &rules).unwrap());
            let (mut memory, mut evaluator) = (Memory::default(), Innermost::new(&system, &rules));
            let mut terms: Vec<(Value, Node)> = Vec::new();
            for _ in 0..60 {
                let symbol = symbols[random.usize(..symbols.len())];
                let args: Option<Vec<_>> =
                    (0..system.signature.arity(symbol)).map(|_| random.choice(&terms).copied()).collect();
                let Some((values, nodes)): Option<(Vec<_>, Vec<_>)> = args.map(|args| args.into_iter().unzip()) else {
                    continue;
                };
                let value = fast.normalise(&mut memory, symbol, &values, 50);
                counts[usize::from(value.is_some())] += 1;
                let Some(value) = value else { continue };
                let node = evaluator.normalise(symbol, &nodes, 50).expect(&source);
                let mut pairs = vec![(value, node)];
                for _ in 0..100 {
                    let Some((value, node)) = pairs.pop() else { break };
                    let args = evaluator.dag.args(node);
                    let arg = |place: usize| Value(memory.cells[value.0 + 1 + place] as usize);
                    assert!(!fast.is_redex(&memory, evaluator.dag.symbol(node), arg), "{source}");
                    let patterns = &fast.by_symbol[evaluator.dag.symbol(node).index()].patterns;
                    let matched = patterns.iter().filter(|(demands, _)| memory.meets(demands, arg));
                    assert_eq!(memory.cells[value.0], matched.map(|(_, bit)| bit).sum::<u64>(), "{source}");
                    pairs.extend((0..args.len()).map(|place| (arg(place), args[place])));
                }
                terms.push((value, node));
            }
        }
        assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
    }
}
