//! Finds substitutions under which an automaton is not closed. It is built for speed and is not
//! trusted: the checker has its own, plainer test.

use crate::automaton::{Automaton, MAX_STATES, State, StateSet};
use crate::encoding::tuples::Tuple;
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Rule, RuleId, Symbol, System, Term};
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Clone)]
pub struct Violation {
    /// The rule's place among those in use.
    pub place: usize,
    /// The states of the rule's kept variables.
    pub key: Tuple,
    pub lost: StateSet,
}

/// Gathers violations as they are found.
pub trait Selection {
    /// The states whose loss is still of interest. The search ends when there are none.
    fn wanted(&self) -> StateSet;
    fn take(&mut self, violation: Violation);
}

struct First(usize, Vec<Violation>);

impl Selection for First {
    fn wanted(&self) -> StateSet {
        StateSet::first(if self.1.len() < self.0 { MAX_STATES } else { 0 })
    }

    fn take(&mut self, violation: Violation) {
        self.1.push(violation);
    }
}

struct Table<'a> {
    states: usize,
    sink: StateSet,
    /// By symbol, for up to two arguments: the targets of each row.
    dense: Vec<Vec<StateSet>>,
    /// By symbol, for more arguments.
    sparse: Vec<Vec<(&'a [State], State)>>,
}

impl<'a> Table<'a> {
    fn new(automaton: &'a Automaton, symbols: usize) -> Self {
        let states = automaton.states;
        let mut table = Self {
            states,
            sink: automaton.sink().into_iter().collect(),
            dense: vec![Vec::new(); symbols],
            sparse: vec![Vec::new(); symbols],
        };
        for transition in &automaton.transitions {
            let (symbol, args) = (transition.symbol.index(), &transition.args);
            if args.len() > 2 {
                table.sparse[symbol].push((args, transition.to));
            } else {
                table.dense[symbol].resize(states.pow(args.len() as u32), StateSet::EMPTY);
                table.dense[symbol][args.iter().fold(0, |row, state| row * states + state.index())]
                    .insert(transition.to);
            }
        }
        table
    }

    fn step(&self, node: &Node, values: &[StateSet]) -> StateSet {
        let rows = &self.dense[node.symbol.index()];
        let mut result = StateSet::EMPTY;
        match node.args[..] {
            _ if rows.is_empty() => {
                let fits =
                    |args: &[State]| args.iter().zip(&node.args).all(|(&state, &arg)| values[arg].contains(state));
                result =
                    self.sparse[node.symbol.index()].iter().filter(|(args, _)| fits(args)).map(|&(_, to)| to).collect();
            }
            [] => result = rows[0],
            [only] => values[only].iter().for_each(|a| result = result | rows[a]),
            [first, second, ..] => {
                for a in values[first].iter() {
                    values[second].iter().for_each(|b| result = result | rows[a.index() * self.states + b.index()]);
                }
            }
        }
        let sunk = node.args.iter().fold(StateSet::EMPTY, |all, &arg| all | values[arg]) & self.sink;
        if !sunk.is_empty() && node.args.iter().all(|&arg| !values[arg].is_empty()) { result | sunk } else { result }
    }
}

/// A subterm. Its value and its arguments' values are slots in one array, which starts with the variables.
#[derive(Clone)]
struct Node {
    symbol: Symbol,
    args: SmallVec<[usize; 4]>,
    slot: usize,
}

struct CompiledRule {
    kept: Vec<usize>,
    slots: usize,
    /// The slots of the two sides.
    sides: [usize; 2],
    is_collapsing: bool,
    /// At index `d`: the left side's nodes above the d-th kept variable, or all of them at 0.
    left: Vec<Vec<Node>>,
    /// At index `d`: the right side's nodes whose last variable is the d-th kept one.
    right: Vec<Vec<Node>>,
}

impl CompiledRule {
    fn new(rule: &Rule) -> Self {
        let kept = rule.kept_variables();
        let levels = vec![Vec::new(); kept.len() + 1];
        let mut compiled = Self {
            kept,
            slots: rule.variables.len(),
            sides: [0, 0],
            is_collapsing: rule.rhs.root().is_none(),
            left: levels.clone(),
            right: levels,
        };
        compiled.sides = [compiled.add(&rule.lhs, true), compiled.add(&rule.rhs, false)];
        compiled
    }

    fn add(&mut self, term: &Term, is_left: bool) -> usize {
        let (symbol, args) = match term {
            Term::Var(variable) => return *variable,
            Term::App(symbol, args) => (*symbol, args.iter().map(|arg| self.add(arg, is_left)).collect()),
        };
        let node = Node { symbol, args, slot: self.slots };
        self.slots += 1;
        let levels =
            term.occurrences().filter_map(|variable| self.kept.binary_search(&variable).ok()).map(|place| place + 1);
        if is_left {
            levels.chain([0]).for_each(|level| self.left[level].push(node.clone()));
        } else {
            self.right[levels.max().unwrap_or(0)].push(node.clone());
        }
        node.slot
    }
}

pub struct Finder {
    rules: Vec<CompiledRule>,
    symbols: Vec<Symbol>,
    /// The partial substitutions visited so far.
    pub work: u64,
}

impl Finder {
    pub fn new(system: &System, rules: &[RuleId]) -> Self {
        Self {
            rules: rules.iter().map(|&rule| CompiledRule::new(&system.rules[rule])).collect(),
            symbols: system.symbols_of(rules),
            work: 0,
        }
    }

    /// Up to `wanted` violations, those with the smallest states first. `None` if `work` passes
    /// `work_limit` before any is found.
    pub fn find(
        &mut self,
        system: &System,
        claim: &AutomatonClaim,
        wanted: usize,
        work_limit: u64,
    ) -> Option<Vec<Violation>> {
        let mut first = First(wanted, Vec::new());
        let is_complete = self.search(system, claim, &mut first, work_limit);
        Some(first.1).filter(|found| is_complete || !found.is_empty())
    }

    /// The variables that a violation's key is about.
    pub fn kept(&self, place: usize) -> &[usize] {
        &self.rules[place].kept
    }

    /// Goes through the substitutions, those with the smallest states first. Returns whether it came to their end.
    pub fn search(
        &mut self,
        system: &System,
        claim: &AutomatonClaim,
        found: &mut impl Selection,
        work_limit: u64,
    ) -> bool {
        let automaton = &claim.automaton;
        let table = Table::new(automaton, system.signature.count());
        let inner = StateSet::first(automaton.states) - table.sink;
        let catch_alls = catch_alls(system, &self.symbols, claim, inner);
        let order: Vec<State> = inner.iter().collect();
        for usable in 1..=order.len().max(1) {
            for (place, (rule, (_, selected))) in self.rules.iter().zip(claim.selected_rules()).enumerate() {
                let demanded = if rule.is_collapsing { selected } else { selected - catch_alls };
                if demanded.is_empty() || (rule.kept.is_empty() && usable > 1) {
                    continue;
                }
                let choices = &order[..usable.min(order.len())];
                let values = vec![inner; rule.slots];
                let mut walk = Walk {
                    table: &table,
                    rule,
                    place,
                    inner,
                    demanded,
                    choices,
                    values,
                    found: &mut *found,
                    work: &mut self.work,
                    work_limit,
                };
                if !walk.descend(0, rule.kept.is_empty()) {
                    return false;
                }
            }
        }
        true
    }
}

/// The states that every row enters. No right side but a variable can lose them.
fn catch_alls(system: &System, symbols: &[Symbol], claim: &AutomatonClaim, inner: StateSet) -> StateSet {
    let rows_of = |symbol| inner.count().saturating_pow(system.signature.arity(symbol) as u32);
    let rows = symbols.iter().copied().map(rows_of).fold(0, usize::saturating_add);
    let mut entering = vec![0; claim.automaton.states];
    let relevant =
        claim.automaton.transitions.iter().filter(|transition| symbols.binary_search(&transition.symbol).is_ok());
    relevant.for_each(|transition| entering[transition.to] += 1);
    inner.iter().filter(|&state| entering[state] == rows).collect()
}

struct Walk<'a, S> {
    table: &'a Table<'a>,
    rule: &'a CompiledRule,
    place: usize,
    inner: StateSet,
    demanded: StateSet,
    /// A substitution must use the last of these: the others have had their own walk.
    choices: &'a [State],
    /// A variable that has no state yet has all of them, which bounds the left side from above.
    values: Vec<StateSet>,
    found: &'a mut S,
    work: &'a mut u64,
    work_limit: u64,
}

impl<S: Selection> Walk<'_, S> {
    /// The states that the left side may reach and must keep.
    fn update_left(&mut self, level: usize) -> StateSet {
        let mut root = StateSet::EMPTY;
        for node in &self.rule.left[level] {
            root = self.table.step(node, &self.values);
            self.values[node.slot] = root & self.inner;
        }
        root & self.demanded & self.found.wanted()
    }

    /// The first `level` kept variables have their states. Returns false to end the search.
    fn descend(&mut self, level: usize, is_new: bool) -> bool {
        *self.work += 1;
        let left = self.update_left(level);
        if left.is_empty() {
            return true;
        }
        for node in &self.rule.right[level] {
            self.values[node.slot] = self.table.step(node, &self.values);
        }
        let Some(&variable) = self.rule.kept.get(level) else {
            let right = self.values[self.rule.sides[1]];
            if (right & self.table.sink).is_empty() && !(left - right).is_empty() {
                let key = self.rule.kept.iter().flat_map(|&variable| self.values[variable].iter()).collect();
                self.found.take(Violation { place: self.place, key, lost: left - right });
            }
            return !self.found.wanted().is_empty();
        };
        let last = self.choices.len().saturating_sub(1);
        let range: Range<usize> =
            if is_new || level + 1 < self.rule.kept.len() { 0..self.choices.len() } else { last..self.choices.len() };
        for choice in range {
            self.values[variable] = StateSet::single(self.choices[choice]);
            if !self.descend(level + 1, is_new || choice == last) {
                return false;
            }
        }
        self.values[variable] = self.inner;
        self.update_left(level + 1);
        *self.work < self.work_limit
    }
}
