//! One formula for a whole proof: so many rounds, of which each strict rule must be removed by one.

use super::round::{Blocks, Round, entries, largest};
use crate::encoding::layout::Layout;
use crate::encoding::tuples::Tuples;
use crate::encoding::weights::{Circuit, Shape};
use crate::error::{Error, Result};
use crate::proof::combinator_termination::weights::Arithmetic::{Max, Sum};
use crate::proof::termination::order::{Arithmetic, Order};
use crate::proof::termination::{Proof, Step};
use crate::rewriting::{Symbol, System, Term};
use crate::sat::{ClauseOutput, Counter, Lit, Model, Size};
use crate::wording::{counted, excerpt};
use std::collections::BTreeSet;
use std::sync::Arc;

const MAX_DIMENSION: usize = 16;
const MAX_ROUNDS: usize = 64;
/// Of two numbers, in the whole formula. Each takes about 50 clauses.
const MAX_PRODUCTS: usize = 200_000;

#[derive(Clone)]
pub struct MatricesQuestion {
    pub system: Arc<System>,
    pub arithmetic: Arithmetic,
    pub dimension: usize,
    pub rounds: usize,
}

pub struct MatricesFormula {
    pub question: MatricesQuestion,
    pub layout: Layout,
    circuit: Circuit,
    rounds: Vec<Round>,
}

impl MatricesQuestion {
    /// As `--method` and a map name it.
    pub fn method(&self) -> &'static str {
        if self.arithmetic == Arithmetic::Arctic { "arctic" } else { "matrices" }
    }

    /// Without the rules.
    pub fn describe(&self) -> String {
        let kind = if self.arithmetic == Arithmetic::Arctic { "arctic" } else { "natural" };
        let (dimension, (entry, product), rounds) =
            (self.dimension, largest(self.dimension), counted(self.rounds, "round"));
        format!(
            "{kind} matrices of dimension {dimension}, with entries up to {entry} and products up to {product}, in {rounds}"
        )
    }

    fn sides(&self) -> impl Iterator<Item = &Term> {
        self.system.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs])
    }

    /// Refuses what cannot be asked, before any clause is made.
    fn admit(&self, symbols: &[Symbol]) -> Result<()> {
        let (signature, dimension) = (&self.system.signature, self.dimension);
        if !(1..=MAX_DIMENSION).contains(&dimension) || !(1..=MAX_ROUNDS).contains(&self.rounds) {
            let limits = format!("the dimension goes from 1 to {MAX_DIMENSION}, and the rounds from 1 to {MAX_ROUNDS}");
            return Err(Error::input(limits));
        }
        let wide = symbols.iter().find(|&&symbol| signature.arity(symbol) > 1);
        if let (Arithmetic::Arctic, Some(&wide)) = (self.arithmetic, wide) {
            return Err(Error::input(format!(
                "arctic matrices remove rules only where no symbol has more than one argument, and {} has {}; try --method matrices",
                excerpt(signature.name(wide)),
                signature.arity(wide)
            )));
        }
        let mut columns = 0;
        self.sides().for_each(|side| _ = count_columns(side, dimension, &mut columns));
        let products = columns.saturating_mul(dimension * dimension * self.rounds);
        if products > MAX_PRODUCTS {
            return Err(Error::input(format!(
                "the formula is too large: it needs up to {products} products of numbers, and the limit is {MAX_PRODUCTS}; \
                 choose a smaller --dimension or fewer --rounds"
            )));
        }
        Ok(())
    }
}

/// Returns the occurrences of variables. Each subterm adds to `columns` the most that its linear form can have.
fn count_columns(term: &Term, dimension: usize, columns: &mut usize) -> usize {
    let below: usize = term.args().iter().map(|arg| count_columns(arg, dimension, columns)).sum();
    let occurrences = below + usize::from(term.root().is_none());
    *columns = columns.saturating_add(1 + dimension * occurrences);
    occurrences
}

impl MatricesFormula {
    pub fn new(question: MatricesQuestion) -> Result<Self> {
        let MatricesQuestion { ref system, arithmetic, dimension, rounds } = question;
        let symbols: BTreeSet<Symbol> = question.sides().flat_map(Term::subterms).filter_map(Term::root).collect();
        let (symbols, shape, mut layout) = (Vec::from_iter(symbols), (arithmetic, dimension), Layout::default());
        question.admit(&symbols)?;
        layout.block("true", Tuples::UNIT, &[], "true".into());
        let blocks: Vec<Blocks> =
            (1..=rounds).map(|round| Blocks::new(&mut layout, round, system, &symbols, shape)).collect();

        let weights = entries(arithmetic, dimension);
        let (range, arithmetic) =
            (*weights.start()..=largest(dimension).1, if arithmetic == Arithmetic::Arctic { Max } else { Sum });
        let mut circuit = Circuit::new(&Shape { arithmetic, dimension, weights, range }, layout.variables);
        let rounds: Vec<Round> = blocks.into_iter().map(|own| Round::new(&mut circuit, system, own, shape)).collect();
        for rule in system.rule_ids() {
            let mut has_fallen: Vec<Lit> = Vec::new();
            for Round { blocks, .. } in &rounds {
                circuit.clause(has_fallen.iter().copied().chain([blocks.stays.at(rule)]));
                has_fallen.push(blocks.falls.at(rule));
            }
            if system.is_strict(rule) {
                circuit.clause(has_fallen);
            }
        }
        let gates = (circuit.variables - layout.variables) as usize;
        layout.block(
            "gate",
            Tuples::UNIT,
            &[gates],
            "a bound on a coefficient, which follows from the matrices".into(),
        );
        Ok(Self { question, layout, circuit, rounds })
    }

    pub fn size(&self) -> Size {
        let mut counter = Counter::default();
        self.emit(&mut counter);
        Size { variables: self.layout.variables, clauses: counter.0 as u64 }
    }

    pub fn emit(&self, output: &mut dyn ClauseOutput) {
        self.circuit.emit(&mut Tidy { output, clause: Vec::new() });
    }

    /// The proof in a model, after testing the model against every clause. A round that is not needed is left out.
    pub fn read_model(&self, model: &Model) -> Result<Proof> {
        model.test(|output| self.emit(output))?;
        let (system, mut is_true) = (&self.question.system, |literal| model.value(literal) == Some(true));
        let (mut left, mut steps) = (Vec::from_iter(system.rule_ids()), Vec::new());
        for round in &self.rounds {
            let is_needed = left.iter().any(|&rule| system.is_strict(rule));
            let fallen = left.extract_if(.., |rule| is_true(round.blocks.falls.at(*rule)));
            let removed = crate::index::from_one(fallen);
            if is_needed && !removed.is_empty() {
                let interpretation = Some(round.read(&self.circuit, system, &mut is_true));
                steps.push(Step::RemoveRules { order: Order { interpretation, ..Order::default() }, removed });
            }
        }
        Ok(Proof { steps })
    }
}

/// The square of a number gives clauses that name a variable twice, which a benchmark must not have.
struct Tidy<'a> {
    output: &'a mut dyn ClauseOutput,
    clause: Vec<Lit>,
}

impl ClauseOutput for Tidy<'_> {
    fn add(&mut self, literals: &[Lit]) {
        self.clause.clear();
        for &literal in literals {
            if self.clause.contains(&!literal) {
                return;
            } else if !self.clause.contains(&literal) {
                self.clause.push(literal);
            }
        }
        self.output.add(&self.clause);
    }
}
