//! The formula whose models are measures.
//!
//! Each symbol of a term adds one product of unknown numbers to its value: the factors on the way down, and its own
//! constant. The products that two terms share cancel before any clause is written. A number that may be negative is the
//! difference of two.

use super::plan::{End, Plan};
use crate::encoding::weights::circuit::{Circuit, LEAST, Number, Operation, Shape, Side, TRUE};
use crate::proof::combinator_termination::weights::Arithmetic;
use crate::proof::termination::increase::{Calculus, Demand, Inequality};
use crate::proof::termination::{Numbered, Problem};
use crate::rewriting::{Symbol, Term};
use crate::sat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Which numbers are sought.
#[derive(Clone, Copy)]
pub struct Numbers {
    /// Constructors count a size: a constant is 0, `s(x)` is `x + 1`, and a larger one adds 1 to some of its arguments.
    /// That is nearly always enough, and the solver is far quicker.
    are_sizes: bool,
    /// The largest factor at the root of a pair.
    root_factor: i32,
    /// Sums above it are rounded.
    sum: i32,
}

pub const SIZES: Numbers = Numbers { are_sizes: true, root_factor: 1, sum: 6 };
pub const FREE: Numbers = Numbers { are_sizes: false, root_factor: 2, sum: 10 };

/// Of any other factor or constant. Doubling needs 2.
const LARGEST: i32 = 2;

/// How often each product counts. Its unknowns are in order.
type Polynomial = BTreeMap<Vec<Number>, i32>;

pub struct Formula {
    pub circuit: Circuit,
    /// For the constant and each factor: what it adds, and what it takes away.
    unknowns: BTreeMap<Symbol, Vec<[Number; 2]>>,
    /// The unknowns that are 0 or 1, and so equal to their squares.
    bits: FxHashSet<Number>,
    comparisons: FxHashMap<Polynomial, Lit>,
}

impl Formula {
    pub fn new(problem: &Problem, calculus: &Calculus, numbers: Numbers) -> Self {
        let shape = Shape { arithmetic: Arithmetic::Sum, dimension: 1, weights: 1..=LARGEST, range: 1..=numbers.sum };
        let (unknowns, bits, comparisons) = Default::default();
        let mut formula = Self { circuit: Circuit::new(&shape, TRUE.variable()), unknowns, bits, comparisons };
        let pairs = problem.pairs.as_deref().unwrap_or_default();
        let roots: FxHashSet<_> = pairs.iter().flat_map(|pair| [pair.lhs.root(), pair.rhs.root()]).collect();
        for part in problem.pairs_and_rules().flat_map(|one| [&one.lhs, &one.rhs]).flat_map(Term::subterms) {
            let Some(symbol) = part.root().filter(|root| !formula.unknowns.contains_key(root)) else { continue };
            let arity = part.args().len();
            let mut own = Vec::new();
            for place in 0..=arity {
                own.push(match (roots.contains(&part.root()), calculus.rules_of(part).is_empty()) {
                    (true, _) if place > 0 => formula.signed(numbers.root_factor),
                    (false, true) if numbers.are_sizes && arity == 0 => [LEAST; 2],
                    (false, true) if numbers.are_sizes && (arity == 1 || place == 0) => [formula.circuit.one(), LEAST],
                    (false, true) => [formula.unknown(1), LEAST],
                    _ => [formula.unknown(LARGEST), LEAST],
                });
            }
            formula.unknowns.insert(symbol, own);
        }
        formula.orient_usable_rules(pairs.iter().map(|pair| &**pair), calculus);
        formula
    }

    fn unknown(&mut self, largest: i32) -> Number {
        let levels = (1..=largest).map(|value| (value, self.circuit.fresh())).collect();
        let number = self.circuit.unknown(levels);
        self.bits.extend((largest == 1).then_some(number));
        number
    }

    fn signed(&mut self, largest: i32) -> [Number; 2] {
        let both = [self.unknown(largest), self.unknown(largest)];
        self.circuit.clause(both.map(|number| !self.circuit.at_least(number, 1)));
        both
    }

    /// Only the symbols that are not 0.
    pub fn read(&self, problem: &Problem, is_true: &mut dyn FnMut(Lit) -> bool) -> BTreeMap<String, Vec<i32>> {
        let mut value = |number| self.circuit.value(number, is_true).unwrap_or(0);
        let mut table = BTreeMap::<String, Vec<i32>>::new();
        for (&symbol, numbers) in &self.unknowns {
            let numbers = numbers.iter().map(|&[plus, minus]| value(plus) - value(minus));
            table.insert(problem.symbols.name(symbol).into(), numbers.collect());
        }
        table.retain(|_, numbers| numbers.iter().any(|&number| number != 0));
        table
    }

    fn orient_usable_rules<'a>(&mut self, pairs: impl Iterator<Item = &'a Numbered>, calculus: &Calculus<'a>) {
        // A term counts with its sign unless one of the excuses holds.
        let mut pending: Vec<(&Term, i32, Vec<Lit>)> = pairs.map(|pair| (&pair.rhs, 1, Vec::new())).collect();
        let mut usable = FxHashMap::<(Symbol, i32), Lit>::default();
        while let Some((term, sign, excuses)) = pending.pop() {
            let Some(symbol) = term.root().filter(|_| !calculus.has_only_constructors(term)) else { continue };
            for (arg, both) in term.args().iter().zip(&self.unknowns[&symbol][1..]) {
                for (&number, sign) in both.iter().zip([sign, -sign]).filter(|(number, _)| **number != LEAST) {
                    pending.push((arg, sign, [&excuses[..], &[!self.circuit.at_least(number, 1)]].concat()));
                }
            }
            let is_usable = *usable.entry((symbol, sign)).or_insert_with(|| {
                let is_usable = self.circuit.fresh();
                for rule in calculus.rules_of(term) {
                    self.require(is_usable, &[(&rule.lhs, sign), (&rule.rhs, -sign)], Some(0));
                    pending.push((&rule.rhs, sign, vec![!is_usable]));
                }
                is_usable
            });
            self.circuit.clause(excuses.into_iter().chain([is_usable]));
        }
    }

    /// A literal that is true only if the plan has a derivation for the demand.
    pub fn follows(&mut self, plan: &Plan, demand: Demand, is_whole: bool) -> Lit {
        // What holds outright does so in all its cases, but for the rounding of sums.
        let mut options =
            Vec::from_iter((is_whole || plan.ways.is_empty()).then(|| self.meets(&plan.outright, demand)));
        for way in &plan.ways {
            let all: Vec<Lit> = match &way.end {
                End::Cases(cases) => cases.iter().map(|case| self.follows(case, demand, false)).collect(),
                End::Inequality(inequality) => vec![self.meets(inequality, demand)],
            };
            options.push(!self.gate(all.into_iter().map(|one| !one).collect(), false));
        }
        self.gate(options, true)
    }

    /// A literal for their disjunction. It implies that, or else it follows from that.
    fn gate(&mut self, mut literals: Vec<Lit>, implies: bool) -> Lit {
        literals.retain(|&literal| literal != !TRUE);
        match literals[..] {
            [] => !TRUE,
            [only] => only,
            _ if literals.contains(&TRUE) => TRUE,
            _ => {
                let any = self.circuit.fresh();
                match implies {
                    true => self.circuit.clause(literals.into_iter().chain([!any])),
                    false => literals.into_iter().for_each(|literal| self.circuit.clause([!literal, any])),
                }
                any
            }
        }
    }

    fn meets(&mut self, inequality: &Inequality, demand: Demand) -> Lit {
        let (mut summands, mut options) = (demand.summands(&inequality.claim, 1), vec![self.circuit.fresh()]);
        self.require(options[0], &summands, demand.least_constant());
        if let Some(given) = &inequality.given {
            summands.extend(demand.summands(given, -1));
            options.push(self.circuit.fresh());
            self.require(options[1], &summands, Some(0));
        }
        self.gate(options, true)
    }

    /// If `condition` holds, no variable has a negative factor in the sum, and its constant is at least this.
    fn require(&mut self, condition: Lit, summands: &[(&Term, i32)], least_constant: Option<i32>) {
        let mut sum = BTreeMap::from([(None, Polynomial::from([(Vec::new(), -least_constant.unwrap_or(0))]))]);
        summands.iter().for_each(|&(term, sign)| self.add(term, sign, &[], &mut sum));
        for (_, mut polynomial) in sum.into_iter().skip(least_constant.is_none().into()) {
            polynomial.retain(|_, count| *count != 0);
            let is_natural = self.is_natural(polynomial);
            self.circuit.clause([!condition, is_natural]);
        }
    }

    fn add(&mut self, term: &Term, sign: i32, product: &[Number], sum: &mut BTreeMap<Option<usize>, Polynomial>) {
        self.circuit.visits += 4 + product.len();
        let (symbol, args) = match term {
            Term::Var(variable) => {
                return *sum.entry(Some(*variable)).or_default().entry(product.into()).or_default() += sign;
            }
            Term::App(symbol, args) => (symbol, args),
        };
        for place in 0..=args.len() {
            let both = self.unknowns[symbol][place].into_iter().zip([sign, -sign]);
            for (number, sign) in both.filter(|&(number, _)| number != LEAST) {
                let mut product = product.to_vec();
                match product.binary_search(&number) {
                    _ if number == self.circuit.one() => {}
                    Ok(_) if self.bits.contains(&number) => {}
                    Ok(at) | Err(at) => product.insert(at, number),
                }
                match place {
                    0 => *sum.entry(None).or_default().entry(product).or_default() += sign,
                    _ => self.add(&args[place - 1], sign, &product, sum),
                }
            }
        }
    }

    /// A literal that is true only if the polynomial is not negative.
    fn is_natural(&mut self, polynomial: Polynomial) -> Lit {
        if polynomial.values().all(|&count| count > 0) {
            return TRUE;
        }
        if let Some(&known) = self.comparisons.get(&polynomial) {
            return known;
        }
        let [large, small] = [(Side::Below, 1), (Side::Above, -1)].map(|(side, sign)| {
            let circuit = &mut self.circuit;
            polynomial.iter().filter(|(_, count)| count.signum() == sign).fold(LEAST, |sum, (product, count)| {
                let factors = product.iter().copied().chain([circuit.constant(count.abs())]);
                let product = factors.reduce(|so_far, factor| circuit.gate(Operation::Times, side, so_far, factor));
                circuit.gate(Operation::Plus, side, sum, product.unwrap_or(LEAST))
            })
        });
        let holds = self.circuit.fresh();
        self.circuit.compare(holds, small, 0, large);
        self.comparisons.insert(polynomial, holds);
        holds
    }
}
