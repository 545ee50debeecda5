//! "Is there an order of this shape in which something falls, and nothing rises?" as clauses.
//!
//! The solver chooses the order, the arguments that it heeds and the usable rules at once (Codish, Giesl, Schneider-Kamp and
//! Thiemann, 2012). For `f(s(x)) -> f(x)` and sums, `[f](x) = a x + b` and `[s](x) = c x + d` give `a c >= a` and `a d + b > b`.
//! These formulas go only to the embedded solver, so no stored file depends on their clauses.

mod path;
mod shape;
mod terms;
mod unknowns;
mod values;

pub use shape::{Aim, Join, Shape};

use super::weights::circuit::{self, Circuit, Side, TRUE};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::combinator_termination::weights::Arithmetic;
use crate::proof::termination::reach::{Apart, Calls, Reach};
use crate::proof::termination::{Numbered, Problem};
use crate::rewriting::{Symbol, Term};
use crate::sat::{ClauseOutput, Lit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;
use terms::{Node, Terms};
use unknowns::Unknowns;

/// In literals, of which a solver keeps about 25 bytes each. A search has many formulas at a time.
const MAX_SIZE: usize = 5_000_000;
/// A status takes clauses by the cube of the arity.
const MAX_STATUS: usize = 24;

pub struct Formula {
    problem: Problem,
    shape: Shape,
    aim: Aim,
    circuit: Circuit,
    /// In literals.
    handed_over: usize,
    level_bits: usize,
    /// The symbols to which a right side gives one variable in several arguments.
    copying: FxHashSet<Symbol>,
    terms: Terms,
    unknowns: BTreeMap<Symbol, Arc<Unknowns>>,
    values: FxHashMap<(Node, Side), values::Value>,
    dependent: FxHashMap<Node, Lit>,
    comparisons: FxHashMap<(Node, Node), [Lit; 2]>,
    precedences: FxHashMap<(Symbol, Symbol), [Lit; 2]>,
    /// By place: the literal of a rule that may be usable.
    usable: Vec<Option<Lit>>,
    /// The pairs and rules that have no clauses yet, each with its place if it is a rule.
    pending: Vec<(Arc<Numbered>, Option<usize>)>,
    /// Each promises that a rule or pair falls.
    pub falls: Vec<Lit>,
}

impl Formula {
    pub fn new(problem: &Problem, shape: Shape, aim: Aim) -> Self {
        let [least, most] = shape.weights.map_or([0, 0], |weights| weights.range);
        let numbers = circuit::Shape { arithmetic: Arithmetic::Max, dimension: 1, weights: 0..=0, range: least..=most };
        let (copying, unknowns, values, dependent, comparisons, precedences) = Default::default();
        let mut formula = Self {
            problem: problem.clone(),
            shape,
            aim,
            circuit: Circuit::new(&numbers, 1),
            handed_over: 0,
            level_bits: problem.symbols.signature.count().clamp(2, 64).next_power_of_two().ilog2() as usize,
            copying,
            terms: Terms::default(),
            unknowns,
            values,
            dependent,
            comparisons,
            precedences,
            usable: vec![None; problem.rules.len()],
            pending: problem.pairs.iter().flatten().map(|pair| (pair.clone(), None)).collect(),
            falls: Vec::new(),
        };
        if !formula.takes_usable_only() {
            formula.pending.extend(problem.rules.iter().cloned().zip((0..).map(Some)));
        }
        if shape.weights.is_some_and(|weights| weights.join == Join::MaxOfCopies) {
            problem.pairs_and_rules().for_each(|one| note_copies(&one.lhs, &one.rhs, &mut formula.copying));
        }
        formula
    }

    fn is_monotone(&self) -> bool {
        self.aim != Aim::SomePair
    }

    pub fn takes_usable_only(&self) -> bool {
        self.aim == Aim::SomePair && self.problem.is_minimal
    }

    /// The clauses are then incomplete.
    pub fn is_too_large(&self) -> bool {
        self.handed_over + self.circuit.size() + self.circuit.visits / 4 > MAX_SIZE
    }

    pub fn is_complete(&self) -> bool {
        self.pending.is_empty() && !self.is_too_large()
    }

    /// Apart from that of the clauses.
    pub fn work(&self) -> u64 {
        self.circuit.visits as u64
    }

    pub fn fresh(&mut self) -> Lit {
        self.circuit.fresh()
    }

    /// Writes the clauses of one more pair or rule.
    pub fn extend(&mut self, output: &mut dyn ClauseOutput, budget: &Budget) -> Result<()> {
        let Some((next, place)) = self.pending.pop() else { return Ok(()) };
        let is_needed = place.and_then(|place| self.usable[place]).unwrap_or(TRUE);
        let (left, right) = (self.terms.add(&next.lhs), self.terms.add(&next.rhs));
        // The checker wants every symbol of the rule in the order, also where equal parts needed no comparison.
        for symbol in next.lhs.subterms().chain(next.rhs.subterms()).filter_map(Term::root) {
            self.circuit.visits += 1;
            self.unknowns_of(symbol);
        }
        let [holds, falls] = self.compare(left, right);
        self.circuit.clause([!is_needed, if self.aim == Aim::AllRules && !next.is_weak { falls } else { holds }]);
        if self.is_monotone() || place.is_none() {
            self.falls.push(falls);
        }
        if self.takes_usable_only() {
            let problem = self.problem.clone();
            let reach = Reach { problem: &problem, budget };
            match place {
                Some(place) => self.call(is_needed, &next.rhs, reach.calls_of_rule(place)?),
                None => self.call(TRUE, &next.rhs, &reach.cap(&Apart::new(&next))?.1),
            }
        }
        if self.pending.is_empty() {
            self.circuit.clause(self.falls.clone());
        }
        if !self.is_too_large() {
            self.handed_over += self.circuit.size();
            self.circuit.hand_over(output);
        }
        Ok(())
    }

    /// If `condition` holds, the rules that may apply in a heeded part of `term` are usable.
    fn call(&mut self, condition: Lit, term: &Term, calls: &Calls) {
        for &place in &calls.rules {
            let is_usable = *self.usable[place].get_or_insert_with(|| {
                self.pending.push((self.problem.rules[place].clone(), Some(place)));
                self.circuit.fresh()
            });
            self.circuit.clause([!condition, is_usable]);
        }
        let Term::App(symbol, args) = term else { return };
        let own = self.unknowns_of(*symbol);
        for ((arg, calls), &heeds) in args.iter().zip(&calls.args).zip(&own.heeds) {
            if !calls.rules.is_empty() || !calls.args.is_empty() {
                let below = self.circuit.fresh();
                self.circuit.clause([!condition, !heeds, below]);
                self.call(below, arg, calls);
            }
        }
    }

    fn unknowns_of(&mut self, symbol: Symbol) -> Arc<Unknowns> {
        if let Some(known) = self.unknowns.get(&symbol) {
            return known.clone();
        }
        let new = Arc::new(self.declare(symbol));
        self.unknowns.entry(symbol).or_insert(new).clone()
    }

    pub fn suits(problem: &Problem, shape: &Shape) -> bool {
        let arities = problem.symbols.signature.symbols().map(|symbol| problem.symbols.arity(symbol));
        !shape.has_path || arities.max().is_none_or(|arity| arity <= MAX_STATUS)
    }
}

fn note_copies(lhs: &Term, rhs: &Term, copying: &mut FxHashSet<Symbol>) {
    let count = |term: &Term, variable| term.occurrences().filter(|&own| own == variable).count();
    let copied: Vec<usize> = rhs.variables().into_iter().filter(|&one| count(rhs, one) > count(lhs, one)).collect();
    for part in rhs.subterms().filter(|part| part.args().len() > 1) {
        if copied.iter().any(|&variable| part.args().iter().filter(|arg| count(arg, variable) > 0).count() > 1) {
            copying.extend(part.root());
        }
    }
}
