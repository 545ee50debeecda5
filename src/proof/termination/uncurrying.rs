//! Uncurrying (Hirokawa, Middeldorp and Zankl, 2008). A symbol that is applied to arguments takes them as its own:
//! `ap(ap(map, f), nil)` becomes `map_2(f, nil)`. New rules such as `ap(map_1(x), y) -> map_2(x, y)` do the same for the
//! applications that come about later. It forgets the strategy.
//!
//! A rule whose left side could take one more argument gets a copy that has one, on both sides. No left side may apply a variable.

use super::{Origin, Problem, Rules, demand};
use crate::error::Result;
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use std::collections::BTreeMap;

const NAME: &str = "uncurrying";
/// Each gives a symbol and a rule, and may give a copy of each rule.
const MAX_ARGUMENTS: usize = 64;

pub struct Uncurrying {
    pub application: Symbol,
    /// For a symbol: itself, and then the symbols that take one more argument each.
    pub forms: BTreeMap<Symbol, Vec<Symbol>>,
}

/// `f` and `[x, y]` for `ap(ap(f, x), y)`.
pub fn unapply(application: Symbol, term: &Term) -> (&Term, Vec<&Term>) {
    let (mut head, mut arguments) = (term, Vec::new());
    while let Term::App(symbol, args) = head
        && *symbol == application
    {
        arguments.push(&args[1]);
        head = &args[0];
    }
    arguments.reverse();
    (head, arguments)
}

impl Uncurrying {
    /// With the problem that has the new symbols.
    pub fn new(problem: &Problem, application: &str, arities: &BTreeMap<String, usize>) -> Result<(Self, Problem)> {
        let (mut symbols, mut forms) = ((*problem.symbols).clone(), BTreeMap::new());
        let application = symbols.named(application)?;
        demand(symbols.arity(application) == 2, NAME, "the application must have two arguments")?;
        for (name, &extra) in arities {
            let symbol = problem.symbols.named(name)?;
            demand(symbol != application, NAME, "the application itself takes no more arguments")?;
            demand(extra <= MAX_ARGUMENTS, NAME, "a symbol takes at most 64 more arguments")?;
            let arity = symbols.arity(symbol);
            let new = (1..=extra).map(|more| symbols.add(format!("{name}_{more}"), arity + more, Origin::Plain));
            forms.insert(symbol, std::iter::once(symbol).chain(new).collect());
        }
        let mut next = problem.clone();
        next.symbols = symbols.into();
        Ok((Self { application, forms }, next))
    }

    fn room(&self, head: &Term) -> usize {
        head.root().and_then(|symbol| self.forms.get(&symbol)).map_or(0, |forms| forms.len() - 1)
    }

    fn uncurried(&self, term: &Term) -> Term {
        let (head, arguments) = unapply(self.application, term);
        let (taken, rest) = arguments.split_at(self.room(head).min(arguments.len()));
        let head = head.root().map_or(head.clone(), |symbol| {
            let args = head.args().iter().chain(taken.iter().copied()).map(|arg| self.uncurried(arg));
            Term::App(self.forms.get(&symbol).map_or(symbol, |forms| forms[taken.len()]), args.collect())
        });
        rest.iter()
            .fold(head, |function, argument| Term::App(self.application, vec![function, self.uncurried(argument)]))
    }

    /// The rule's sides, and then its copies with more arguments. The rule has so many variables.
    pub fn saturated(&self, sides: [&Term; 2], variables: usize) -> Vec<[Term; 2]> {
        let ((head, arguments), mut copies) = (unapply(self.application, sides[0]), vec![sides.map(Term::clone)]);
        for more in 0..self.room(head).saturating_sub(arguments.len()) {
            let apply = |side: &Term| Term::App(self.application, vec![side.clone(), Term::Var(variables + more)]);
            copies.push(copies[more].each_ref().map(apply));
        }
        copies
    }

    /// The sides of the rules that uncurry.
    pub fn own_rules(&self, symbols: &super::Symbols) -> Vec<[Term; 2]> {
        let general = |symbol| Term::App(symbol, (0..symbols.arity(symbol)).map(Term::Var).collect());
        let rule = |step: &[Symbol]| {
            [Term::App(self.application, vec![general(step[0]), Term::Var(symbols.arity(step[0]))]), general(step[1])]
        };
        self.forms.values().flat_map(|forms| forms.windows(2)).map(rule).collect()
    }
}

pub(super) fn uncurry(
    problem: &Problem,
    application: &str,
    arities: &BTreeMap<String, usize>,
    budget: &Budget,
) -> Result<Problem> {
    problem.needs_plain_rules(NAME)?;
    problem.needs_proper_rules(NAME)?;
    demand(!problem.has_weak_rules(), NAME, "a rule is weak")?;
    let ((uncurrying, mut next), mut rules) = (Uncurrying::new(problem, application, arities)?, Vec::new());
    let applies_variable = |part: &Term| part.root() == Some(uncurrying.application) && part.args()[0].root().is_none();
    for rule in problem.rules.iter() {
        if rule.lhs.subterms().any(applies_variable) {
            return invalid(NAME, format!("the left side of rule {} applies a variable", rule.number));
        }
        for sides in uncurrying.saturated([&rule.lhs, &rule.rhs], rule.variables.len()) {
            budget.spend(sides[0].size() + sides[1].size())?;
            let name = |variable: usize| rule.variables.get(variable).map_or("x", String::as_str).to_string();
            rules.push(next.make(sides.map(|side| uncurrying.uncurried(&side)).each_ref(), false, name));
        }
    }
    for sides in uncurrying.own_rules(&next.symbols) {
        budget.spend(sides[0].size().pow(2))?;
        rules.push(next.make(sides.each_ref(), false, |variable| format!("x{}", variable + 1)));
    }
    next.rules = Rules::new(rules).into();
    Ok(next)
}
