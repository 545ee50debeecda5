//! Semantic labelling (Zantema, 1995). A *model* gives each term one of finitely many values, such that no rule changes the
//! value. Each symbol is then labelled with the values of its arguments, and each rule gets a copy for all values of its
//! variables. A step changes no label outside its redex, so it is a step of the labelled rules. It forgets the strategy.
//!
//! If a string's value is its first letter, 0 for `a` and 1 for `b`, then `a a -> a b a` becomes `a_0 a_0 -> a_1 b_0 a_0` and
//! `a_0 a_1 -> a_1 b_0 a_1`. Each of these loses an `a_0`.

use super::{Origin, Problem, Rules, Symbols, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const NAME: &str = "labelling";
/// For each symbol of a copy. It is far more than the time, so that the budget bounds the memory too.
pub const WORK_PER_SYMBOL: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Labelling {
    /// The values are the numbers below this one.
    pub values: usize,
    /// For each symbol of the rules, its value for all values of its arguments, of which the last changes fastest.
    /// A single entry stands for a table that holds nothing else.
    pub model: BTreeMap<String, Vec<usize>>,
}

/// Moves on to the next values of some variables. After the last, it returns false.
pub fn next_assignment(assignment: &mut [usize], values: usize) -> bool {
    assignment.iter_mut().rev().any(|value| {
        *value = (*value + 1) % values;
        *value > 0
    })
}

/// A symbol's value, by its table.
pub fn look_up(table: &[usize], arguments: &[usize], values: usize) -> usize {
    match table {
        [always] => *always,
        _ => table[arguments.iter().fold(0, |place, argument| place * values + argument)],
    }
}

struct Labeller<'a> {
    values: usize,
    tables: FxHashMap<Symbol, &'a Vec<usize>>,
    symbols: Symbols,
    labelled: FxHashMap<(Symbol, Vec<usize>), Symbol>,
    budget: &'a Budget,
}

impl Labeller<'_> {
    /// The term's value, and the term with its labels.
    fn label(&mut self, term: &Term, assignment: &[usize]) -> Result<(usize, Term)> {
        self.budget.spend(WORK_PER_SYMBOL)?;
        let (symbol, args) = match term {
            Term::Var(variable) => return Ok((assignment[*variable], term.clone())),
            Term::App(symbol, args) => (*symbol, args),
        };
        let Some(&table) = self.tables.get(&symbol) else {
            return invalid(NAME, format!("{} has no table", excerpt(self.symbols.name(symbol))));
        };
        let (mut label, mut arguments) = (Vec::with_capacity(args.len()), Vec::with_capacity(args.len()));
        for arg in args {
            let (value, argument) = self.label(arg, assignment)?;
            label.push(value);
            arguments.push(argument);
        }
        let (value, key) = (look_up(table, &label, self.values), (symbol, label));
        if !self.labelled.contains_key(&key) {
            let numbers: Vec<String> = key.1.iter().map(usize::to_string).collect();
            let name = format!("{}_{}", self.symbols.name(symbol), numbers.join("_"));
            self.budget.spend(WORK_PER_SYMBOL * name.len())?;
            let new = self.symbols.add(name, args.len(), Origin::Labelled(symbol, key.1.clone()));
            self.labelled.insert(key.clone(), new);
        }
        Ok((value, Term::App(self.labelled[&key], arguments)))
    }
}

impl Labelling {
    pub(super) fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Vec<Problem>> {
        problem.needs_plain_rules(NAME)?;
        demand(self.values > 0, NAME, "a model needs a value")?;
        for (name, table) in &self.model {
            let arity = problem.symbols.arity(problem.symbols.named(name)?);
            let entries = (0..arity).try_fold(1, |entries: usize, _| entries.checked_mul(self.values));
            if table.len() != 1 && Some(table.len()) != entries || table.iter().any(|&value| value >= self.values) {
                return invalid(NAME, format!("the table of {} has a wrong length or value", excerpt(name)));
            }
        }
        budget.spend(WORK_PER_SYMBOL * problem.symbols.signature.count())?;
        let (tables, symbols) = (problem.symbols.resolve(&self.model)?, (*problem.symbols).clone());
        let mut labeller = Labeller { values: self.values, tables, symbols, labelled: FxHashMap::default(), budget };
        let (mut next, mut rules) = (problem.clone(), Vec::new());
        for rule in problem.rules.iter() {
            let mut assignment = vec![0; rule.variables.len()];
            loop {
                let (before, lhs) = labeller.label(&rule.lhs, &assignment)?;
                let (after, rhs) = labeller.label(&rule.rhs, &assignment)?;
                if before != after {
                    return invalid(NAME, format!("rule {} changes the value from {before} to {after}", rule.number));
                }
                budget.spend(assignment.len().pow(2))?;
                rules.push(next.make([&lhs, &rhs], rule.is_weak, |variable| rule.variables[variable].clone()));
                if !next_assignment(&mut assignment, self.values) {
                    break;
                }
            }
        }
        (next.symbols, next.rules) = (labeller.symbols.into(), Rules::new(rules).into());
        Ok(vec![next])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::termination::Step;
    use crate::proof::termination::tests::typed::{problem, refusal, rules_after};

    fn label(values: usize, model: &[(&str, &[usize])]) -> Step {
        let model = model.iter().map(|&(name, table)| (name.into(), table.into()));
        Step::Label(Labelling { values, model: model.collect() })
    }

    #[test]
    fn each_rule_gets_a_copy_for_all_values_of_its_variables() {
        let left = rules_after("a a -> a b a, b ->= b", &[label(2, &[("a", &[0]), ("b", &[1])])]);
        let strict = ["a_0(a_0(x)) -> a_1(b_0(a_0(x)))", "a_0(a_1(x)) -> a_1(b_0(a_1(x)))"];
        assert_eq!(left, [strict, ["b_0(x) ->= b_0(x)", "b_1(x) ->= b_1(x)"]].concat());
        let left = rules_after("(VAR x y) (RULES f(x,y) -> f(x,c))", &[label(2, &[("f", &[0, 0, 1, 1]), ("c", &[1])])]);
        let copies =
            ["00", "01", "10", "11"].map(|xy| format!("f_{0}_{1}(x,y) -> f_{0}_1(x,c_())", &xy[..1], &xy[1..]));
        assert_eq!(left, copies);
        assert_eq!(look_up(&[0, 1, 2, 3, 4, 5, 6, 7, 8], &[2, 1], 3), 7);
    }

    /// Labelled as they stand, these looping rules would terminate.
    #[test]
    fn no_rule_may_change_the_value() {
        let by_root = label(3, &[("a", &[0]), ("b", &[1]), ("c", &[2])]);
        assert!(refusal("a -> b, c b -> c a", std::slice::from_ref(&by_root)).contains("rule 1 changes"));
        assert!(refusal("c b -> c a, a ->= b", &[by_root]).contains("rule 2 changes"));
        let only_for_the_last_values = label(2, &[("f", &[0, 0, 0, 1]), ("c", &[0])]);
        assert!(refusal("(VAR x y) (RULES f(x,y) -> c)", &[only_for_the_last_values]).contains("from 1 to 0"));
    }

    #[test]
    fn the_model_must_be_whole() {
        for (step, cause) in [
            (label(0, &[]), "needs a value"),
            (label(2, &[("a", &[0])]), "b has no table"),
            (label(2, &[("a", &[0]), ("b", &[0, 2])]), "wrong length or value"),
            (label(3, &[("a", &[0]), ("b", &[0, 0])]), "wrong length or value"),
            (label(2, &[("a", &[0]), ("b", &[])]), "wrong length or value"),
            (label(2, &[("d", &[0])]), "there is no"),
        ] {
            let said = refusal("a b -> a", &[step]).replace('`', "");
            assert!(said.contains(cause), "{said}");
        }
    }

    #[test]
    fn it_needs_plain_rules_and_a_budget() {
        let step = label(usize::MAX, &[("a", &[0])]);
        assert!(step.apply(&problem("a a -> a"), &Budget::of(10_000)).is_err());
        assert!(refusal("a -> a", &[Step::Pairs, step.clone()]).contains("before dependency pairs"));
        assert!(refusal("(format CSTRS) (fun a 1 :replacement-map ()) (rule (a x) x)", &[step]).contains("frozen"));
    }
}
