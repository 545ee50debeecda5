//! Labels each symbol with what stands below it: the roots of its arguments, or in a string the next few letters.
//!
//! Those are a model once the rules are closed under enough contexts. Weights for the labelled symbols then count short
//! factors, as `a a` for `a a -> a b a`. Where all copies of a rule lose weight, the rule itself can go, and the search goes
//! on with the others, without their labels.

use super::weights::{self, Losses};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::contexts::{Contexts, flat_contexts, symbols_in_use};
use crate::proof::termination::labelling::{Labelling, WORK_PER_SYMBOL, look_up, next_assignment};
use crate::proof::termination::splitting::Splitting;
use crate::proof::termination::{Number, Problem, Step};
use crate::rewriting::{Rule, Symbol, Term};
use crate::search::termination::goal::{Advance, Goal};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Of a labelled string system. It allows two neighbours for ten letters, and weights for more take seconds.
const MAX_LETTERS: usize = 1_000;
/// Symbols in the labelled rules, if other moves are to go on with them. A solver finds no order for more in good time.
const MAX_FOR_ORDERS: usize = 5_000;
/// The same, if they only get weights. It takes about 100 MB.
const MAX_FOR_WEIGHTS: usize = 1_500_000;

/// A term's value is its root, or the number whose digits are a string's first letters.
struct Model {
    values: usize,
    tables: BTreeMap<Symbol, Vec<usize>>,
}

/// Rules that have a model.
struct Closed {
    model: Model,
    steps: Vec<Step>,
    problem: Problem,
    /// For each of its rules, the number of the one that it is a copy of.
    origins: Vec<Number>,
}

impl Model {
    fn new(problem: &Problem, depth: u32) -> Option<Self> {
        let symbols = symbols_in_use(problem);
        let base = symbols.len();
        let values = base.checked_pow(depth).filter(|&values| base > 1 && values <= MAX_LETTERS / base)?;
        let table = |digit| {
            if depth == 1 { vec![digit] } else { (0..values).map(|rest| (digit + base * rest) % values).collect() }
        };
        Some(Self { values, tables: symbols.into_iter().zip((0..).map(table)).collect() })
    }

    /// `visit` sees each symbol, and a number for the values of its arguments.
    fn value(&self, term: &Term, assignment: &[usize], visit: &mut impl FnMut(Symbol, usize)) -> usize {
        let (symbol, args) = match term {
            Term::Var(variable) => return assignment[*variable],
            Term::App(symbol, args) => (*symbol, args),
        };
        let label = args.iter().fold(0, |label: usize, arg| {
            label.wrapping_mul(self.values).wrapping_add(self.value(arg, assignment, visit))
        });
        visit(symbol, label);
        look_up(&self.tables[&symbol], &[label], self.values)
    }

    fn copies(&self, variables: usize) -> usize {
        self.values.saturating_pow(variables as u32)
    }
}

/// How many more contexts the rule needs until its sides agree down to this depth.
fn missing_contexts(rule: &Rule, depth: u32) -> u32 {
    let tops = rule.lhs.subterms().zip(rule.rhs.subterms()).take(depth as usize);
    let shared = tops.take_while(|(one, other)| one.root().is_some() && one.root() == other.root()).count();
    if rule.lhs == rule.rhs { 0 } else { depth - shared as u32 }
}

/// `None` if the labelled rules would have more than `max_size` symbols.
fn close(problem: &Problem, depth: u32, max_size: usize, budget: &Budget) -> Result<Option<Closed>> {
    let Some(model) = Model::new(problem, depth) else { return Ok(None) };
    let (contexts, origins) = (flat_contexts(problem), problem.rules.iter().map(|rule| rule.number).collect());
    let mut closed = Closed { model, steps: Vec::new(), problem: problem.clone(), origins };
    let growth = contexts.iter().map(|own| closed.model.copies(problem.symbols.arity(own.0) - 1));
    let growth = growth.fold(0, usize::saturating_add);
    let mut size = 0usize;
    for rule in problem.rules.iter() {
        let missing = missing_contexts(rule, depth);
        let copies = closed.model.copies(rule.variables.len()).saturating_mul(growth.saturating_pow(missing));
        size = size.saturating_add(copies.saturating_mul(rule.lhs.size() + rule.rhs.size() + 2 * missing as usize));
    }
    if size > max_size || contexts.is_empty() {
        return Ok(None);
    }
    budget.spend(size / 3)?;
    loop {
        let rules = closed.problem.rules.iter().zip(closed.origins);
        let (kept, changing): (Vec<_>, Vec<_>) = rules.partition(|(rule, _)| missing_contexts(rule, depth) == 0);
        let copies = changing.iter().flat_map(|own| std::iter::repeat_n(own.1, contexts.len()));
        closed.origins = kept.iter().map(|own| own.1).chain(copies).collect();
        if changing.is_empty() {
            return Ok(Some(closed));
        }
        let step = Step::CloseUnderContexts(Contexts { closed: changing.iter().map(|own| own.0.number).collect() });
        closed.problem = step.apply(&closed.problem, &Budget::of(4 * WORK_PER_SYMBOL * max_size))?.remove(0);
        closed.steps.push(step);
    }
}

impl Closed {
    /// The rules of which some weights make all labelled copies fall. This is much faster than making the copies.
    fn falling(&self, budget: &Budget) -> Result<Vec<Number>> {
        let (mut labelled, mut losses, mut origins) = (FxHashMap::default(), Losses::default(), Vec::new());
        for (rule, &origin) in self.problem.rules.iter().zip(&self.origins) {
            let (mut assignment, mut counts) = (vec![0; rule.variables.len()], Vec::new());
            loop {
                counts.clear();
                for (side, sign) in [(&rule.lhs, 1), (&rule.rhs, -1)] {
                    self.model.value(side, &assignment, &mut |symbol, label| {
                        let next = labelled.len() as u32;
                        counts.push((*labelled.entry((symbol, label)).or_insert(next), sign));
                    });
                }
                losses.push(&mut counts);
                origins.push(origin);
                if !next_assignment(&mut assignment, self.model.values) {
                    break;
                }
            }
        }
        let Some((_, falls)) = losses.weigh(labelled.len(), budget)? else { return Ok(Vec::new()) };
        let mut all_fall = BTreeMap::new();
        origins.into_iter().zip(falls).for_each(|(origin, falls)| *all_fall.entry(origin).or_insert(true) &= falls);
        Ok(all_fall.into_iter().filter_map(|(origin, falls)| falls.then_some(origin)).collect())
    }

    fn into_steps(mut self) -> Vec<Step> {
        let tables = self.model.tables.into_iter();
        let model = tables.map(|(symbol, table)| (self.problem.symbols.name(symbol).into(), table)).collect();
        self.steps.push(Step::Label(Labelling { values: self.model.values, model }));
        self.steps
    }
}

/// Leaves the labelled rules to the other moves.
pub fn label(goal: &Goal, depth: u32, budget: &Budget) -> Result<Option<Advance>> {
    let closed = close(&goal.problem, depth, MAX_FOR_ORDERS, budget)?;
    closed.map(|closed| goal.advance(closed.into_steps(), budget)).transpose()
}

/// Removes the rules whose labelled copies all lose weight, and leaves the others as they are.
pub fn weigh(goal: &Goal, depth: u32, budget: &Budget) -> Result<Option<Advance>> {
    if goal.problem.rules.iter().any(|rule| rule.duplicates()) {
        return Ok(None);
    }
    let Some(closed) = close(&goal.problem, depth, MAX_FOR_WEIGHTS, budget)? else { return Ok(None) };
    let first = closed.falling(budget)?;
    if first.is_empty() {
        return Ok(None);
    }
    let is_all = goal.problem.rules.iter().all(|rule| rule.is_weak || first.binary_search(&rule.number).is_ok());
    let split = (!is_all).then_some(Step::Split(Splitting { first }));
    // The size is bounded, and to start over would waste a sure gain.
    let making = goal.budget(2 * WORK_PER_SYMBOL * MAX_FOR_WEIGHTS);
    let mut advance = goal.advance(split.into_iter().chain(closed.into_steps()).collect(), &making)?;
    let labelled = advance.left.remove(0);
    let Some(removal) = weights::removal(&labelled, &making)? else { return Ok(None) };
    let is_solved = removal.apply(&labelled, &making)?.iter().all(Problem::is_solved);
    advance.steps.push(removal);
    // This counts the work, though it may be more than the budget had.
    _ = budget.spend(making.spent() / 8);
    Ok(is_solved.then_some(advance))
}
