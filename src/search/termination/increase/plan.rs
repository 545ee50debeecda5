//! The ways to simplify a constraint. They do not depend on the measure, so the solver chooses among them later.
//!
//! For `lt(x, length(l)) = true`, the inner call gets a name: `lt(x, n) = true` and `length(l) = n`. Induction over `lt`
//! leaves `length(l) = s(y)`, where the hypothesis asks for a list of length `y`. The cases of `length` give one.

use crate::error::Result;
use crate::proof::termination::increase::{
    Calculus, Constraint, Demand, Inequality, Inference, Measure, Outcome, Sides,
};
use crate::rewriting::Term;

/// Inferences tried for one window. A counter that runs up to 10 takes about 150.
const ROOM: usize = 600;
/// Equations that are worked on together. With more, the hypotheses seldom match.
const MAX_JOINT: usize = 3;
/// Matches of one hypothesis. All but one are mostly of no use.
const MAX_MATCHES: usize = 3;

/// What one branch may still do, since each of these can go on forever.
#[derive(Clone, Copy)]
struct Fuel {
    inductions: usize,
    /// Cases that make a hypothesis match.
    repairs: usize,
    /// Cases of a call whose arguments choose among its rules.
    unfoldings: usize,
}

/// Enough for a comparison whose operands are calls.
const FUEL: Fuel = Fuel { inductions: 2, repairs: 3, unfoldings: 5 };

/// The claim may hold outright, or by one of the ways.
pub struct Plan {
    pub outright: Inequality,
    pub ways: Vec<Way>,
}

pub struct Way {
    inferences: Vec<Inference>,
    pub end: End,
}

pub enum End {
    Cases(Vec<Plan>),
    Inequality(Inequality),
}

impl Plan {
    pub fn new(calculus: &Calculus, constraint: &Constraint) -> Self {
        Planner { calculus, room: ROOM }.plan(constraint, FUEL)
    }

    /// A derivation with which the measure meets the demand.
    pub fn follow(&self, measure: &Measure, demand: Demand) -> Option<Vec<Inference>> {
        let holds = |inequality| measure.meets(demand, inequality).unwrap_or(false);
        if holds(&self.outright) {
            return Some(vec![Inference::Conclude]);
        }
        let derivations = self.ways.iter().filter_map(|way| {
            let rest: Vec<_> = match &way.end {
                End::Cases(cases) => cases.iter().map(|case| case.follow(measure, demand)).collect::<Option<_>>()?,
                End::Inequality(inequality) => holds(inequality).then(Vec::new)?,
            };
            Some([way.inferences.clone(), rest.concat()].concat())
        });
        derivations.min_by_key(Vec::len)
    }
}

struct Planner<'a> {
    calculus: &'a Calculus<'a>,
    room: usize,
}

impl Planner<'_> {
    fn plan(&mut self, constraint: &Constraint, fuel: Fuel) -> Plan {
        let choices = if self.room == 0 { Vec::new() } else { self.choices(constraint, fuel) };
        let (count, mut ways) = (choices.len(), Vec::new());
        for (place, (inferences, fuel)) in choices.into_iter().enumerate() {
            let for_others = self.room - self.room / (count - place);
            self.room -= for_others;
            // A constraint that grows too large is no way.
            ways.extend(self.take(constraint, &inferences, fuel).ok().map(|end| Way { inferences, end }));
            self.room += for_others;
        }
        Plan { outright: Inequality { given: None, claim: constraint.claim.clone() }, ways }
    }

    /// All but the last of the inferences leave one case.
    fn take(&mut self, constraint: &Constraint, inferences: &[Inference], fuel: Fuel) -> Result<End> {
        self.room = self.room.saturating_sub(1);
        Ok(match self.calculus.infer(constraint, &inferences[0])? {
            Outcome::Inequality(inequality) => End::Inequality(inequality),
            Outcome::Cases(cases) if inferences.len() > 1 => self.take(&cases[0], &inferences[1..], fuel)?,
            Outcome::Cases(cases) => End::Cases(cases.iter().map(|case| self.plan(case, fuel)).collect()),
        })
    }

    fn choices(&self, constraint: &Constraint, fuel: Fuel) -> Vec<(Vec<Inference>, Fuel)> {
        let Constraint { equations, hypotheses, .. } = constraint;
        let is_test = |&place: &usize| {
            let [call, result] = &equations[place];
            let is_first = !equations[..place].contains(&equations[place]);
            is_first && self.is_call(call) && result.root().is_some() && result.root() != call.root()
        };
        // The equations that allow cases.
        let tests: Vec<usize> = (0..equations.len()).filter(is_test).collect();
        let live = feeding(equations, &tests);
        if let Some(inference) = self.simplification(equations, &live) {
            return vec![(vec![inference], fuel)];
        }
        let mut recalls = Vec::new();
        for (hypothesis, number) in hypotheses.iter().zip(1..) {
            let found = self.matches(hypothesis, equations).into_iter();
            recalls.extend(found.map(|places| (vec![Inference::Recall(number, numbers(&places))], fuel)));
        }
        if !recalls.is_empty() {
            return recalls;
        }
        if let Some(&test) = tests.iter().find(|&&test| !self.is_asked_for(hypotheses, &equations[test]))
            && !hypotheses.is_empty()
            && fuel.repairs > 0
        {
            let inferences = split(&equations[test][0], test, Inference::Cases);
            return vec![(inferences, Fuel { repairs: fuel.repairs - 1, ..fuel })];
        }
        let mut choices = Vec::new();
        if tests.len() > 1 {
            let alone = |&test: &usize| (vec![Inference::Keep(numbers(&feeding(equations, &[test])))], fuel);
            choices.extend(tests.iter().map(alone));
        }
        if tests.len() <= MAX_JOINT {
            choices.extend(self.unfolding(equations, &tests, fuel).or_else(|| {
                let (&test, inductions) = (tests.first()?, fuel.inductions.checked_sub(1)?);
                let mut inferences = split(&equations[test][0], live.binary_search(&test).ok()?, Inference::Induct);
                if live.len() < equations.len() {
                    inferences.insert(0, Inference::Keep(numbers(&live)));
                }
                Some((inferences, Fuel { inductions, repairs: FUEL.repairs, ..fuel }))
            }));
        }
        choices
    }

    fn is_call(&self, term: &Term) -> bool {
        !self.calculus.rules_of(term).is_empty()
    }

    /// An inference that loses nothing, and leaves at most one case.
    fn simplification(&self, equations: &[Sides], live: &[usize]) -> Option<Inference> {
        let open = || equations.iter().zip(1..).filter(|([left, right], _)| left != right);
        let mut settled =
            open().filter(|([left, right], _)| left.root().and(right.root()).is_some() && !self.is_call(left));
        if let Some((_, number)) = settled.clone().find(|([left, right], _)| left.root() != right.root()) {
            return Some(Inference::Clash(number));
        }
        let is_solved = |equation| {
            let solution = self.calculus.solution(equation);
            solution.is_some_and(|(variable, value)| value.occurrences().all(|other| other != variable))
        };
        let inner_call = |([left, _], number): (&Sides, usize)| {
            let argument = left.args().iter().position(|arg| !self.calculus.has_only_constructors(arg))?;
            (!self.is_call(left) || live.contains(&(number - 1))).then_some(Inference::Name(number, argument + 1))
        };
        let solved =
            || open().find(|(equation, _)| is_solved(equation)).map(|(_, number)| Inference::Substitute(number));
        let decomposed = settled.next().map(|(_, number)| Inference::Decompose(number));
        decomposed.or_else(solved).or_else(|| open().find_map(inner_call))
    }

    /// For each equation of the hypothesis, the place of one that it matches.
    fn matches(&self, hypothesis: &Constraint, equations: &[Sides]) -> Vec<Vec<usize>> {
        let mut found = vec![Vec::new()];
        for _ in &hypothesis.equations {
            let longer = found.iter().flat_map(|old| (0..equations.len()).map(move |new| [old, &[new][..]].concat()));
            let fits = |places: &Vec<usize>| {
                let chosen: Vec<&Sides> = places.iter().map(|&place| &equations[place]).collect();
                self.calculus.match_equations(hypothesis, &chosen).is_some()
            };
            found = longer.filter(fits).take(MAX_MATCHES).collect();
        }
        found
    }

    fn is_asked_for(&self, hypotheses: &[Constraint], equation: &Sides) -> bool {
        hypotheses.iter().any(|hypothesis| {
            hypothesis.equations.iter().any(|asked| {
                let alone = Constraint { equations: vec![asked.clone()], ..hypothesis.clone() };
                self.calculus.match_equations(&alone, &[equation]).is_some()
            })
        })
    }

    /// The cases of a test that needs no induction, or whose hypothesis would not match, as in `lt(x, s(y))`.
    fn unfolding(&self, equations: &[Sides], tests: &[usize], fuel: Fuel) -> Option<(Vec<Inference>, Fuel)> {
        tests.iter().find_map(|&test| {
            let (call, rules) = (&equations[test][0], self.calculus.rules_of(&equations[test][0]));
            let is_recursive = rules.iter().flat_map(|rule| rule.rhs.subterms()).any(|part| part.root() == call.root());
            let patterns = rules.iter().flat_map(|rule| call.args().iter().zip(rule.lhs.args()));
            let deciding: Vec<&Term> = patterns
                .filter(|(arg, pattern)| arg.root().and(pattern.root()).is_some())
                .map(|(arg, _)| arg)
                .collect();
            // Counting down a numeral ends by itself.
            let is_free = deciding.iter().any(|arg| !arg.args().is_empty() && arg.occurrences().next().is_none());
            let unfoldings = fuel.unfoldings.checked_sub((!is_free).into())?;
            (!is_recursive || !deciding.is_empty())
                .then(|| (split(call, test, Inference::Cases), Fuel { unfoldings, ..fuel }))
        })
    }
}

fn numbers(places: &[usize]) -> Vec<usize> {
    places.iter().map(|place| place + 1).collect()
}

/// Names the arguments that are not different variables, and then takes the cases.
fn split(call: &Term, place: usize, cases: fn(usize) -> Inference) -> Vec<Inference> {
    let args = call.args();
    let unfit = (0..args.len()).filter(|&at| args[at].root().is_some() || args[..at].contains(&args[at]));
    unfit.map(|at| Inference::Name(place + 1, at + 1)).chain([cases(place + 1)]).collect()
}

/// These places, and those of the equations that compute their variables, in order.
fn feeding(equations: &[Sides], tests: &[usize]) -> Vec<usize> {
    let (mut places, mut next) = (tests.to_vec(), 0);
    while let Some(&place) = places.get(next) {
        for variable in equations[place].iter().flat_map(Term::occurrences) {
            for (other, [call, result]) in equations.iter().enumerate() {
                if *result == Term::Var(variable) && call.root().is_some() && !places.contains(&other) {
                    places.push(other);
                }
            }
        }
        next += 1;
    }
    places.sort_unstable();
    places
}
