//! Unification of patterns. It finds a few solutions, those with the largest counts first.

use crate::rewriting::pattern::{Context, Count, Counter, Form, Pattern, Substitution};
use crate::search::schedule::Work;

const MAX_LENGTH: usize = 60;
const MAX_VISITS: usize = 150;
const MAX_SYMBOLS: usize = 600;

/// Substitutions to apply one after another.
pub type Solution = Vec<Substitution>;

/// Variables and counters from this number on belong to the rule, the lemma or the copy at hand.
pub const FOREIGN: usize = 1000;

pub struct Unifier {
    /// Only foreign variables and counters may change.
    pub is_matching: bool,
    pub wanted: usize,
    pub work: Work,
    visits: usize,
    solutions: Vec<Solution>,
}

pub fn apply(solution: &[Substitution], pattern: &Pattern) -> Option<Pattern> {
    solution.iter().try_fold(pattern.clone(), |pattern, substitution| pattern.instance(substitution))
}

/// A quick test that fails only where no instances are equal.
pub fn may_unify(one: &Pattern, other: &Pattern) -> bool {
    match (one.form(), other.form()) {
        (Form::App(f, these), Form::App(g, those)) => {
            f == g && these.iter().zip(those).all(|(this, that)| may_unify(this, that))
        }
        _ => true,
    }
}

/// The counters of the towers of this context at the top, and what is below them.
fn towers<'a>(mut pattern: &'a Pattern, context: &Context) -> (Vec<Counter>, &'a Pattern) {
    let mut counters = Vec::new();
    while let Form::Tower(own, counter, inner) = pattern.form()
        && own == context
    {
        counters.push(*counter);
        pattern = inner;
    }
    (counters, pattern)
}

impl Unifier {
    pub fn new(is_matching: bool, wanted: usize) -> Self {
        Self { is_matching, wanted, work: 0, visits: 0, solutions: Vec::new() }
    }

    pub fn solve(&mut self, one: &Pattern, other: &Pattern) -> Vec<Solution> {
        self.visits = 0;
        self.work += 1;
        if may_unify(one, other) {
            self.search(one, other, &mut Vec::new());
        }
        std::mem::take(&mut self.solutions)
    }

    fn search(&mut self, one: &Pattern, other: &Pattern, so_far: &mut Solution) {
        self.visits += 1;
        self.work += (one.size() + other.size()) as Work;
        let Some(choices) = self.choices(one, other) else { return self.solutions.push(so_far.clone()) };
        for choice in choices {
            if self.solutions.len() >= self.wanted || self.visits > MAX_VISITS || so_far.len() > MAX_LENGTH {
                return;
            }
            let instances = one.instance(&choice).zip(other.instance(&choice));
            if let Some((one, other)) =
                instances.filter(|(one, other)| one.size() + other.size() < MAX_SYMBOLS && may_unify(one, other))
            {
                so_far.push(choice);
                self.search(&one, &other, so_far);
                so_far.pop();
            }
        }
    }

    fn may_change(&self, number: usize) -> bool {
        !self.is_matching || number >= FOREIGN
    }

    fn bind(&self, variable: &Pattern, value: &Pattern) -> Option<Substitution> {
        let Form::Var(number) = *variable.form() else { return None };
        (self.may_change(number) && value.subpatterns().all(|part| part != variable))
            .then(|| Substitution::value(number, value.clone()))
    }

    /// The ways to mend the first difference. `None` if there is no difference.
    fn choices(&self, one: &Pattern, other: &Pattern) -> Option<Vec<Substitution>> {
        match (one.form(), other.form()) {
            _ if one == other => None,
            (Form::App(f, these), Form::App(g, those)) if f == g => {
                these.iter().zip(those).find_map(|(this, that)| self.choices(this, that))
            }
            (Form::Tower(context, ..), _) | (_, Form::Tower(context, ..)) => {
                Some(self.tower_choices(context, [one, other]))
            }
            _ => Some(Vec::from_iter(self.bind(other, one).or_else(|| self.bind(one, other)))),
        }
    }

    fn tower_choices(&self, context: &Context, sides: [&Pattern; 2]) -> Vec<Substitution> {
        let (mut constants, mut peeled) = ([0; 2], sides);
        for (constant, side) in constants.iter_mut().zip(&mut peeled) {
            while let Some(inner) = side.peeled(context) {
                (*constant, *side) = (*constant + 1, inner);
            }
        }
        let [(mut these, this), (mut those, that)] = peeled.map(|side| towers(side, context));
        these.retain(|counter| {
            those.iter().position(|other| other == counter).map(|place| those.remove(place)).is_none()
        });
        let (counters, feet) = ([these, those], [this, that]);
        if counters.iter().all(Vec::is_empty) && constants == [0; 2] {
            return self.choices(this, that).unwrap_or_default();
        }
        let rest = |side: usize| {
            feet[side].repeated(context, &Count { counters: counters[side].clone(), constant: constants[side] })
        };
        let absorbs = |side: usize| self.bind(&rest(side)?, &rest(1 - side)?);
        if let Some(binding) = absorbs(1).or_else(|| absorbs(0)) {
            return vec![binding];
        }
        let times = |side: usize, counter: Counter| counters[side].iter().filter(|&&other| other == counter).count();
        let (mut growing, mut vanishing) = (Vec::new(), Vec::new());
        for side in [1, 0] {
            let Some(&own) = counters[side].iter().rfind(|counter| self.may_change(counter.index())) else { continue };
            if let Some(&other) =
                counters[1 - side].iter().find(|&&other| times(1 - side, other) % times(side, own) == 0)
            {
                let counters =
                    std::iter::repeat_n(other, times(1 - side, other) / times(side, own)).chain([own]).collect();
                growing.push(Substitution::count(own, Count { counters, constant: 0 }));
            } else if constants[1 - side] > 0
                || counters[1 - side].is_empty()
                    && matches!(feet[1 - side].form(), Form::App(symbol, _) if Some(*symbol) == context.root())
            {
                growing.push(Substitution::count(own, Count::of(own, 1)));
            }
            vanishing.push(Substitution::count(own, Count::default()));
        }
        // A variable at the foot can supply the copies that its side lacks.
        for side in [1, 0].into_iter().filter(|&side| constants[1 - side] > 0 && !self.is_matching) {
            if let Form::Var(foot) = *feet[side].form() {
                growing.extend(
                    feet[side]
                        .repeated(context, &Count { counters: Vec::new(), constant: 1 })
                        .map(|value| Substitution::value(foot, value)),
                );
            }
        }
        [growing, vanishing].concat()
    }
}
