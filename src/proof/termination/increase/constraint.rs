//! Conditional constraints, and the inferences that simplify them.
//!
//! Variables stand for normal forms. The *equation* `s = t` says that `s` terminates, and rewrites innermost to the normal
//! form `t`. A constraint says that its claim meets a demand wherever its equations and hypotheses hold. Each inference
//! gives cases that together imply the constraint. A *constructor* is a symbol that is the root of no rule.

use super::{Inequality, MAX_OPEN_CASES, NAME, at_most};
use crate::error::Result;
use crate::proof::termination::{Numbered, Problem, demand};
use crate::proof::{Budget, invalid};
use crate::rewriting::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// In one constraint. Those of real proofs have a few hundred at most.
pub(super) const MAX_SYMBOLS: usize = 2_000;

pub type Sides = [Term; 2];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// A hypothesis holds for all values of these variables, which occur only in hypotheses.
    pub general: Vec<usize>,
    pub equations: Vec<Sides>,
    /// They have none themselves.
    pub hypotheses: Vec<Constraint>,
    /// An instance of the pair that is judged.
    pub claim: Sides,
}

/// The first number is that of an equation, unless it says otherwise. All count from 1. New equations come last.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inference {
    /// `c(..) = g(..)` is false for a constructor `c` other than `g`, so no case is left.
    Clash(usize),
    /// `c(s1, ..) = c(t1, ..)` gives way to `s1 = t1` and so on.
    Decompose(usize),
    /// `x = t` replaces `x` by `t`. So does `t = x`, if `t` has only constructors.
    Substitute(usize),
    /// This argument `s` of the left side gives way to a new variable `x`, with `s = x`.
    Name(usize, usize),
    /// Only these equations stay, and no hypothesis.
    Keep(Vec<usize>),
    /// `f(x1, ..) = g(..)` needs a step at the root, so there is a case for each rule of `f`.
    Cases(usize),
    /// The same, with new hypotheses in place of the old: that the constraint holds for the rule's own calls of `f`.
    Induct(usize),
    /// The hypothesis of this number gives its claim, since its equations match those of these numbers.
    Recall(usize, Vec<usize>),
    /// The claim holds with no condition.
    Conclude,
}

pub enum Outcome {
    Cases(Vec<Constraint>),
    Inequality(Inequality),
}

/// Variables without a value stay.
type Values = FxHashMap<usize, Term>;

/// It counts the symbols of one constraint while they are made.
#[derive(Default)]
struct Tally(usize);

impl Tally {
    fn instance(&mut self, term: &Term, values: &Values) -> Result<Term> {
        for part in term.subterms() {
            self.0 += if let Term::Var(variable) = part { values.get(variable).map_or(1, Term::size) } else { 1 };
            at_most(self.0, MAX_SYMBOLS, "symbols in a constraint")?;
        }
        Ok(term.substitute(&mut |variable| values.get(&variable).cloned().unwrap_or(Term::Var(variable))))
    }

    fn sides(&mut self, [left, right]: &Sides, values: &Values) -> Result<Sides> {
        Ok([self.instance(left, values)?, self.instance(right, values)?])
    }

    fn constraint(&mut self, old: &Constraint, values: &Values) -> Result<Constraint> {
        Ok(Constraint {
            general: old.general.clone(),
            equations: old.equations.iter().map(|sides| self.sides(sides, values)).collect::<Result<_>>()?,
            hypotheses: old.hypotheses.iter().map(|one| self.constraint(one, values)).collect::<Result<_>>()?,
            claim: self.sides(&old.claim, values)?,
        })
    }
}

fn numbered<T>(list: &[T], number: usize) -> Result<&T> {
    let found = number.checked_sub(1).and_then(|place| list.get(place));
    found.map_or_else(|| invalid(NAME, format!("an inference names {number}, but there are {}", list.len())), Ok)
}

impl Constraint {
    /// A rule whose variables start at `first`.
    pub fn apart(rule: &Numbered, first: usize) -> Sides {
        [&rule.lhs, &rule.rhs].map(|side| side.substitute(&mut |variable| Term::Var(first + variable)))
    }

    /// The pairs of a window, each with variables of its own.
    pub fn links(window: &[&Numbered]) -> Vec<Sides> {
        let first = |place: usize| window[..place].iter().map(|pair| pair.variables.len()).sum();
        window.iter().enumerate().map(|(place, pair)| Self::apart(pair, first(place))).collect()
    }

    /// Each right side in the window rewrites to the next left side. The claim is the pair at the place `judged`.
    pub fn of(window: &[&Numbered], judged: usize) -> Result<Self> {
        let links = Self::links(window);
        let equations = links.windows(2).map(|two| [two[0][1].clone(), two[1][0].clone()]).collect();
        let whole = Self { general: Vec::new(), equations, hypotheses: Vec::new(), claim: links[judged].clone() };
        Tally::default().constraint(&whole, &Values::default())
    }

    fn parts(&self) -> impl Iterator<Item = &Term> {
        let all = self.hypotheses.iter().chain([self]);
        all.flat_map(|one| one.equations.iter().chain([&one.claim])).flatten().flat_map(Term::subterms)
    }

    /// No variable from here on occurs in it.
    pub fn first_new_variable(&self) -> usize {
        self.parts().map(|part| if let Term::Var(variable) = part { variable + 1 } else { 0 }).max().unwrap_or(0)
    }

    /// What the hypotheses of an induction over `call` generalise: the other variables of the equations.
    pub fn variables_beside(&self, call: &Term) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = call.occurrences().collect();
        self.equations.iter().flatten().flat_map(Term::occurrences).filter(|&variable| seen.insert(variable)).collect()
    }
}

pub struct Calculus<'a> {
    rules: FxHashMap<Option<Symbol>, Vec<&'a Numbered>>,
    budget: &'a Budget,
}

impl<'a> Calculus<'a> {
    /// The problem must have pairs, so that no left side is a variable.
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        let mut rules = FxHashMap::<_, Vec<&Numbered>>::default();
        problem.rules.iter().for_each(|rule| rules.entry(rule.lhs.root()).or_default().push(rule));
        Self { rules, budget }
    }

    /// Those with the root of this term, in order.
    pub fn rules_of(&self, term: &Term) -> &[&'a Numbered] {
        self.rules.get(&term.root()).map_or(&[], |rules| rules)
    }

    pub fn has_only_constructors(&self, term: &Term) -> bool {
        term.subterms().all(|part| self.rules_of(part).is_empty())
    }

    /// The variable that an equation lets us replace, and its value.
    pub fn solution<'t>(&self, equation: &'t Sides) -> Option<(usize, &'t Term)> {
        match equation {
            [Term::Var(variable), value] => Some((*variable, value)),
            [value, Term::Var(variable)] if self.has_only_constructors(value) => Some((*variable, value)),
            _ => None,
        }
    }

    pub fn infer(&self, old: &Constraint, inference: &Inference) -> Result<Outcome> {
        let first_new = old.first_new_variable();
        self.budget.spend(4 * old.parts().count() + first_new)?;
        let (mut new, mut values) = (old.clone(), Values::default());
        match *inference {
            Inference::Clash(number) | Inference::Decompose(number) => {
                let [left, right] = numbered(&old.equations, number)?;
                let is_settled = left.root().is_some() && right.root().is_some() && self.rules_of(left).is_empty();
                demand(is_settled, NAME, "an equation needs a constructor on its left, and a symbol on its right")?;
                if matches!(inference, Inference::Clash(_)) {
                    demand(left.root() != right.root(), NAME, "equal symbols do not clash")?;
                    return Ok(Outcome::Cases(Vec::new()));
                }
                demand(left.root() == right.root(), NAME, "only equal symbols decompose")?;
                new.equations.remove(number - 1);
                new.equations
                    .extend(left.args().iter().zip(right.args()).map(|(one, other)| [one.clone(), other.clone()]));
            }
            Inference::Substitute(number) => {
                let Some((variable, value)) = self.solution(numbered(&old.equations, number)?) else {
                    return invalid(NAME, "an equation gives no variable its value");
                };
                values.insert(variable, value.clone());
                // It now says nothing, but a hypothesis may ask for it.
                if old.hypotheses.is_empty() {
                    new.equations.remove(number - 1);
                }
            }
            Inference::Name(number, argument) => {
                let left = &numbered(&old.equations, number)?[0];
                new.equations.push([numbered(left.args(), argument)?.clone(), Term::Var(first_new)]);
                new.equations[number - 1][0] = left.replace(&[argument - 1], Term::Var(first_new));
            }
            Inference::Keep(ref numbers) => {
                demand(numbers.is_sorted_by(|one, next| one < next), NAME, "the equations that stay are out of order")?;
                new.equations =
                    numbers.iter().map(|&at| numbered(&old.equations, at).cloned()).collect::<Result<_>>()?;
                new.hypotheses.clear();
            }
            Inference::Cases(number) => return self.cases(new, number, false),
            Inference::Induct(number) => return self.cases(new, number, true),
            Inference::Recall(number, ref equations) => return self.recall(old, number, equations),
            Inference::Conclude => return Ok(Outcome::Inequality(Inequality { given: None, claim: new.claim })),
        }
        Ok(Outcome::Cases(vec![Tally::default().constraint(&new, &values)?]))
    }

    /// The arguments are normal forms, so the first step is at the root. The call terminates, so the calls in its reduct
    /// are smaller, in the order of steps and subterms.
    fn cases(&self, mut old: Constraint, number: usize, is_induction: bool) -> Result<Outcome> {
        let [call, result] = numbered(&old.equations, number)?.clone();
        let variables = call.variables();
        let is_plain = call.args().iter().all(|arg| arg.root().is_none()) && variables.len() == call.args().len();
        demand(is_plain, NAME, "cases need a call whose arguments are different variables")?;
        let must_rewrite = result.root().is_some() && result.root() != call.root();
        demand(must_rewrite, NAME, "cases need a result with another symbol at its root")?;
        at_most(self.rules_of(&call).len(), MAX_OPEN_CASES, "cases")?;
        let (first_new, beside) = (old.first_new_variable(), old.variables_beside(&call));
        let with_arguments =
            |term: &Term| variables.iter().copied().zip(term.args().iter().cloned()).collect::<Values>();
        if is_induction {
            old.hypotheses.clear();
        }
        let mut cases = Vec::new();
        for rule in self.rules_of(&call) {
            let ([lhs, rhs], mut tally) = (Constraint::apart(rule, first_new), Tally::default());
            let mut case = old.clone();
            case.equations[number - 1][0] = rhs.clone();
            case = tally.constraint(&case, &with_arguments(&lhs))?;
            let is_smaller = |part: &&Term| {
                part.root() == call.root() && part.args().iter().all(|arg| self.has_only_constructors(arg))
            };
            for smaller in rhs.subterms().filter(|_| is_induction).filter(is_smaller) {
                let general: Vec<usize> = (first_new + rule.variables.len()..).take(beside.len()).collect();
                let mut values = with_arguments(smaller);
                values.extend(beside.iter().zip(&general).map(|(&old, &new)| (old, Term::Var(new))));
                case.hypotheses.push(Constraint { general, ..tally.constraint(&old, &values)? });
            }
            self.budget.spend(lhs.size() + rhs.size() * rhs.depth() + 4 * (tally.0 + old.parts().count()))?;
            cases.push(case);
        }
        Ok(Outcome::Cases(cases))
    }

    /// The values of a hypothesis' general variables at which its first equations are these. They must be normal forms.
    pub fn match_equations(&self, hypothesis: &Constraint, equations: &[&Sides]) -> Option<Vec<(usize, Term)>> {
        let mut binding = Vec::new();
        let mut both = hypothesis.equations.iter().flatten().zip(equations.iter().copied().flatten());
        both.all(|(pattern, term)| pattern.matches(term, &mut binding)).then_some(())?;
        let bound = binding.into_iter().enumerate().filter_map(|(variable, value)| Some((variable, value?)));
        let changed = bound.filter(|&(variable, value)| *value != Term::Var(variable));
        let is_allowed = |variable, value| hypothesis.general.contains(&variable) && self.has_only_constructors(value);
        changed.map(|(variable, value)| is_allowed(variable, value).then(|| (variable, value.clone()))).collect()
    }

    fn recall(&self, old: &Constraint, number: usize, numbers: &[usize]) -> Result<Outcome> {
        let hypothesis = numbered(&old.hypotheses, number)?;
        demand(numbers.len() == hypothesis.equations.len(), NAME, "a hypothesis needs all its equations")?;
        let equations = numbers.iter().map(|&number| numbered(&old.equations, number)).collect::<Result<Vec<_>>>()?;
        self.budget.spend(equations.iter().copied().flatten().map(Term::size).sum())?;
        let Some(values) = self.match_equations(hypothesis, &equations) else {
            return invalid(NAME, "the equations of a hypothesis do not match");
        };
        let given = Tally::default().sides(&hypothesis.claim, &values.into_iter().collect())?;
        Ok(Outcome::Inequality(Inequality { given: Some(given), claim: old.claim.clone() }))
    }
}
