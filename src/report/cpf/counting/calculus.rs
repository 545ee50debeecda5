//! The pattern rules of Emmes, Enger and Giesl, as CeTA has them. Each inference gives `None` where
//! CeTA would reject it.

use crate::rewriting::{Position, RuleId, System, Term};
use std::collections::BTreeMap;

/// A substitution. It never lists a variable that stays as it is.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Mapping(pub BTreeMap<usize, Term>);

impl FromIterator<(usize, Term)> for Mapping {
    fn from_iter<I: IntoIterator<Item = (usize, Term)>>(values: I) -> Self {
        let mut values = BTreeMap::from_iter(values);
        values.retain(|variable, value| *value != Term::Var(*variable));
        Self(values)
    }
}

impl Mapping {
    pub fn value(&self, variable: usize) -> Term {
        self.0.get(&variable).cloned().unwrap_or(Term::Var(variable))
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.substitute(&mut |variable| self.value(variable))
    }

    pub fn then(&self, next: &Self) -> Self {
        next.0
            .clone()
            .into_iter()
            .chain(self.0.iter().map(|(&variable, value)| (variable, next.apply(value))))
            .collect()
    }

    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::default(), |power, _| power.then(self))
    }

    fn commutes_with(&self, other: &Self) -> bool {
        self.then(other) == other.then(self)
    }
}

/// The terms `base pumpingⁿ closing`.
#[derive(Clone)]
pub struct Family {
    pub base: Term,
    pub pumping: Mapping,
    pub closing: Mapping,
}

impl Family {
    fn plain(base: Term) -> Self {
        Self { base, pumping: Mapping::default(), closing: Mapping::default() }
    }

    fn has_mappings_of(&self, other: &Self) -> bool {
        self.pumping == other.pumping && self.closing == other.closing
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy)]
pub enum Component {
    Base,
    Pumping,
    Closing,
}

pub enum Inference {
    Rule(RuleId),
    Pump([Mapping; 2]),
    PumpContext(Mapping, Position, usize),
    Irrelevant(Side, [Mapping; 2]),
    Simplify(Side, [Mapping; 2]),
    Narrow(Position),
    Instantiate(Component, Mapping),
    /// In the right side's base, or else in what closes this variable.
    Rewrite {
        variable: Option<usize>,
        start: Term,
        rule: RuleId,
        position: Position,
        result: Term,
    },
}

pub struct PatternRule {
    pub left: Family,
    pub right: Family,
    pub premises: Vec<PatternRule>,
    pub inference: Inference,
}

impl PatternRule {
    /// The rule's variables get the numbers from `first` on.
    pub fn of_rule(system: &System, id: RuleId, first: usize) -> Self {
        let [left, right] = [&system.rules[id].lhs, &system.rules[id].rhs]
            .map(|side| Family::plain(side.substitute(&mut |variable| Term::Var(first + variable))));
        Self { left, right, premises: Vec::new(), inference: Inference::Rule(id) }
    }

    pub fn side(&self, side: Side) -> &Family {
        if side == Side::Left { &self.left } else { &self.right }
    }

    fn gives(self, left: Family, right: Family, inference: Inference) -> Self {
        Self { left, right, premises: vec![self], inference }
    }

    fn with_side(self, side: Side, family: Family, inference: Inference) -> Self {
        let (left, right) = if side == Side::Left { (family, self.right.clone()) } else { (self.left.clone(), family) };
        self.gives(left, right, inference)
    }

    /// This, `pumped` and `pumped_in_context` are for a rule that has no mappings yet.
    pub fn instance(self, values: Mapping) -> Self {
        let [left, right] = [&self.left, &self.right].map(|family| Family::plain(values.apply(&family.base)));
        self.gives(left, right, Inference::Instantiate(Component::Base, values))
    }

    pub fn pumped(self, consumed: Mapping, produced: Mapping) -> Option<Self> {
        let holds =
            produced.apply(&self.left.base) == consumed.apply(&self.right.base) && consumed.commutes_with(&produced);
        let left = Family { pumping: consumed.clone(), ..self.left.clone() };
        let right = Family { pumping: produced.clone(), ..self.right.clone() };
        holds.then(|| self.gives(left, right, Inference::Pump([consumed, produced])))
    }

    /// `hole` must be a fresh variable.
    pub fn pumped_in_context(self, consumed: Mapping, hole: usize) -> Option<Self> {
        let (position, call) =
            find(&self.right.base, |_, part| (consumed.apply(part) == self.left.base).then(|| part.clone()))?;
        let base = self.right.base.replace(&position, Term::Var(hole));
        let pumping = consumed.0.clone().into_iter().chain([(hole, base.clone())]).collect();
        let left = Family { pumping: consumed.clone(), ..self.left.clone() };
        let right = Family { base, pumping, closing: Mapping::from_iter([(hole, call)]) };
        Some(self.gives(left, right, Inference::PumpContext(consumed, position, hole)))
    }

    pub fn extended(self, pumping: Mapping, closing: Mapping) -> Option<Self> {
        let sides = [self.left.clone(), self.right.clone()];
        if !sides.iter().all(|own| pumping.commutes_with(&own.pumping) && pumping.commutes_with(&own.closing)) {
            return None;
        }
        let sides = sides.map(|own| Family { pumping: own.pumping.then(&pumping), ..own });
        let [left, right] = sides.clone();
        let pumped = self.gives(left, right, Inference::Instantiate(Component::Pumping, pumping));
        let [left, right] = sides.map(|own| Family { closing: own.closing.then(&closing), ..own });
        Some(pumped.gives(left, right, Inference::Instantiate(Component::Closing, closing)))
    }

    /// The new mappings may differ only where it does not matter. No pumping here brings in another variable.
    pub fn with_mappings(self, side: Side, pumping: Mapping, closing: Mapping) -> Option<Self> {
        let own = self.side(side);
        let agrees = |variable| {
            own.pumping.value(variable) == pumping.value(variable)
                && own.closing.value(variable) == closing.value(variable)
                && pumping.value(variable).occurrences().all(|other| other == variable)
        };
        let holds = own.base.occurrences().all(agrees);
        let family = Family { base: own.base.clone(), pumping: pumping.clone(), closing: closing.clone() };
        holds.then(|| self.with_side(side, family, Inference::Irrelevant(side, [pumping, closing])))
    }

    /// Moves the first part of the closing into the base.
    pub fn simplified(self, side: Side, first: Mapping, rest: Mapping) -> Option<Self> {
        let own = self.side(side);
        let holds = own.closing == first.then(&rest) && first.commutes_with(&own.pumping);
        let family = Family { base: first.apply(&own.base), pumping: own.pumping.clone(), closing: rest.clone() };
        holds.then(|| self.with_side(side, family, Inference::Simplify(side, [first, rest])))
    }

    pub fn narrowed(self, with: Self, position: Position) -> Option<Self> {
        let holds = [&self.right, &with.left, &with.right].iter().all(|family| family.has_mappings_of(&self.left))
            && self.right.base.at(&position) == Some(&with.left.base);
        holds.then(|| Self {
            left: self.left.clone(),
            right: Family { base: self.right.base.replace(&position, with.right.base.clone()), ..self.right.clone() },
            premises: vec![self, with],
            inference: Inference::Narrow(position),
        })
    }

    pub fn rewritten(self, system: &System, rule: RuleId, variable: Option<usize>, position: Position) -> Option<Self> {
        let mut right = self.right.clone();
        let place = match variable {
            Some(variable) => right.closing.0.get_mut(&variable)?,
            None => &mut right.base,
        };
        let result = system.rules[rule].apply_at(place, &position)?;
        let start = std::mem::replace(place, result.clone());
        Some(self.with_side(Side::Right, right, Inference::Rewrite { variable, start, rule, position, result }))
    }
}

/// The left side's family, pumped `factor` times as fast and `offset` times more, is at this position on the right.
pub struct NonLoop {
    pub rule: PatternRule,
    /// What the right side's pumping and closing do besides.
    pub rest: [Mapping; 2],
    pub factor: usize,
    pub offset: usize,
    pub position: Position,
}

impl NonLoop {
    pub fn new(rule: PatternRule, rest: [Mapping; 2], factor: usize, offset: usize) -> Option<Self> {
        let (PatternRule { left, right, .. }, [pumping, closing]) = (&rule, &rest);
        let later = left.pumping.power(offset).apply(&left.base);
        let (position, ()) = find(&right.base, |_, part| (*part == later).then_some(()))?;
        let holds = pumping.commutes_with(&left.pumping)
            && pumping.commutes_with(&left.closing)
            && right.pumping == left.pumping.power(factor).then(pumping)
            && right.closing == left.closing.then(closing);
        holds.then_some(Self { rule, rest, factor, offset, position })
    }
}

/// The first position at which `test` gives something.
pub fn find<T>(term: &Term, mut test: impl FnMut(&Position, &Term) -> Option<T>) -> Option<(Position, T)> {
    let mut found = None;
    term.for_each_position(&mut |position, part| {
        found = found.take().or_else(|| Some((position.clone(), test(position, part)?)));
    });
    found
}
