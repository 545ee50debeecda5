//! Each symbol has a weight, and a term weighs as much as all its symbols. If no rule duplicates a variable or gains weight,
//! those that lose some can go. With 1 for `a` and 0 for `b`, the rule `a a -> b a b` goes.

use super::simplex::{self, Form};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::order::{Arithmetic, Expression, Interpretation, Order, Sum, Summand};
use crate::proof::termination::{Problem, Step};
use crate::rewriting::{Symbol, Term};
use crate::search::termination::goal::{Advance, Goal};
use rustc_hash::FxHashMap;

/// What each of some rules loses, as forms over numbered symbols. Equal forms are kept once.
#[derive(Default)]
pub struct Losses {
    places: FxHashMap<Form, usize>,
    /// By rule.
    forms: Vec<usize>,
}

impl Losses {
    /// Adds a rule. `counts` has a 1 for each symbol on its left, and a -1 for each on its right.
    pub fn push(&mut self, counts: &mut [(u32, i32)]) {
        counts.sort_unstable_by_key(|count| count.0);
        let alike = counts.chunk_by(|one, other| one.0 == other.0);
        let sums = alike.map(|alike| (alike[0].0, alike.iter().map(|count| count.1).sum()));
        let next = self.places.len();
        self.forms.push(*self.places.entry(sums.filter(|sum| sum.1 != 0).collect()).or_insert(next));
    }

    /// A weight for each symbol, and for each rule whether it loses some. `None` if no rule can.
    pub fn weigh(self, symbols: usize, budget: &Budget) -> Result<Option<(Vec<i64>, Vec<bool>)>> {
        let mut distinct = vec![Form::new(); self.places.len()];
        self.places.into_iter().for_each(|(form, place)| distinct[place] = form);
        Ok(simplex::solve(&distinct, symbols, budget)?.map(|weights| {
            let falls = self.forms.iter().map(|&place| simplex::value(&distinct[place], &weights) > 0).collect();
            (weights, falls)
        }))
    }
}

/// The step that removes all rules and pairs that any weights can.
pub fn removal(problem: &Problem, budget: &Budget) -> Result<Option<Step>> {
    let (mut numbers, mut symbols) = (vec![None; problem.symbols.signature.count()], Vec::<Symbol>::new());
    let (mut losses, mut counts) = (Losses::default(), Vec::new());
    for one in problem.pairs_and_rules() {
        if one.duplicates() {
            return Ok(None);
        }
        counts.clear();
        for (side, sign) in [(&one.lhs, 1), (&one.rhs, -1)] {
            for symbol in side.subterms().filter_map(Term::root) {
                let number = numbers[symbol.index()].get_or_insert_with(|| {
                    symbols.push(symbol);
                    symbols.len() as u32 - 1
                });
                counts.push((*number, sign));
            }
        }
        budget.spend(2 + counts.len() / 2)?;
        losses.push(&mut counts);
    }
    let Some((weights, falls)) = losses.weigh(symbols.len(), budget)? else { return Ok(None) };
    let value = |(symbol, weight): (Symbol, i64)| {
        let summands = (1..=problem.symbols.arity(symbol)).map(|argument| Summand { argument, entry: 1, factor: 1 });
        let sum = Sum { constant: weight.into(), summands: summands.collect() };
        (problem.symbols.name(symbol).into(), vec![Expression(vec![sum])])
    };
    let symbols = symbols.into_iter().zip(weights).map(value).collect();
    let interpretation = Some(Interpretation { arithmetic: Arithmetic::Natural, dimension: 1, symbols });
    let removed = problem.pairs_and_rules().zip(falls).filter_map(|(one, falls)| falls.then_some(one.number));
    Ok(Some(Step::RemoveRules { order: Order { interpretation, ..Order::default() }, removed: removed.collect() }))
}

pub fn remove(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    removal(&goal.problem, budget)?.map(|step| goal.advance(vec![step], budget)).transpose()
}
