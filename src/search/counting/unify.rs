//! Unification of patterns. Unlike that of terms, in `rewriting::unify`, it must also choose values for counters, so
//! there is no most general solution. It searches for a few, those with the largest counts first.
//!
//! It mends the first difference and starts again. For sⁿ(x) and s(y), either n becomes n + 1 and y becomes sⁿ(x), or n
//! becomes 0 and x becomes s(y).

use super::tuning::{MAX_UNIFIER_GROWTH, MAX_UNIFIER_SYMBOLS, MAX_UNIFIER_VISITS};
use crate::rewriting::pattern::{Context, Count, Counter, Pattern, Substitution, Top};
use crate::search::agenda::Work;

/// Substitutions to apply one after another.
pub type Solution = Vec<Substitution>;

/// Variables and counters from this number on are renamed apart: they belong to the rule or the copy at hand.
pub const APART: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Unify,
    /// Only what is renamed apart may change.
    Match,
}

pub struct PatternUnifier {
    mode: Mode,
    wanted: usize,
    pub work: Work,
    visits: usize,
    max_symbols: usize,
    solutions: Vec<Solution>,
}

pub fn apply(solution: &[Substitution], pattern: &Pattern) -> Option<Pattern> {
    solution.iter().try_fold(pattern.clone(), |pattern, substitution| pattern.instance(substitution))
}

/// A quick test that fails only where no instances are equal.
pub fn may_unify(one: &Pattern, other: &Pattern) -> bool {
    match (one.form(), other.form()) {
        (Top::App(f, these), Top::App(g, those)) => {
            f == g && these.iter().zip(those).all(|(this, that)| may_unify(this, that))
        }
        _ => true,
    }
}

/// A pattern as so many copies of one context, above a foot that has none at its top.
pub struct Stack<'a> {
    pub count: Count,
    pub foot: &'a Pattern,
}

impl<'a> Stack<'a> {
    pub fn of(mut foot: &'a Pattern, context: &Context) -> Self {
        let mut count = Count::default();
        while let Some(inner) = foot.peeled(context) {
            (count.constant, foot) = (count.constant + 1, inner);
        }
        while let Top::Tower(own, counter, inner) = foot.form()
            && own == context
        {
            count.counters.push(*counter);
            foot = inner;
        }
        Self { count, foot }
    }

    fn times(&self, counter: Counter) -> usize {
        self.count.counters.iter().filter(|&&other| other == counter).count()
    }

    /// A larger value for its counter `own`, which brings it closer to `other`.
    fn growth(&self, own: Counter, other: &Self, context: &Context) -> Option<Count> {
        let Count { counters, constant } = &other.count;
        if let Some(&theirs) = counters.iter().find(|&&theirs| other.times(theirs).is_multiple_of(self.times(own))) {
            let counters = std::iter::repeat_n(theirs, other.times(theirs) / self.times(own)).chain([own]).collect();
            return Some(Count { counters, constant: 0 });
        }
        let may_hold_copy = matches!(other.foot.form(), Top::App(symbol, _) if Some(*symbol) == context.root());
        (*constant > 0 || counters.is_empty() && may_hold_copy).then(|| Count::of(own, 1))
    }
}

impl PatternUnifier {
    pub fn new(mode: Mode, wanted: usize) -> Self {
        Self { mode, wanted, work: 0, visits: 0, max_symbols: 0, solutions: Vec::new() }
    }

    pub fn solve(&mut self, one: &Pattern, other: &Pattern) -> Vec<Solution> {
        (self.visits, self.max_symbols) =
            (0, MAX_UNIFIER_SYMBOLS.max(MAX_UNIFIER_GROWTH * (one.size() + other.size())));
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
            if self.solutions.len() >= self.wanted || self.visits > MAX_UNIFIER_VISITS {
                return;
            }
            let instances = one.instance(&choice).zip(other.instance(&choice));
            if let Some((one, other)) =
                instances.filter(|(one, other)| one.size() + other.size() < self.max_symbols && may_unify(one, other))
            {
                so_far.push(choice);
                self.search(&one, &other, so_far);
                so_far.pop();
            }
        }
    }

    fn may_change(&self, number: usize) -> bool {
        self.mode == Mode::Unify || number >= APART
    }

    fn bind(&self, variable: &Pattern, value: &Pattern) -> Option<Substitution> {
        let Top::Var(number) = *variable.form() else { return None };
        (self.may_change(number) && value.subpatterns().all(|part| part != variable))
            .then(|| Substitution::value(number, value.clone()))
    }

    /// The ways to mend the first difference. `None` if there is no difference.
    fn choices(&self, one: &Pattern, other: &Pattern) -> Option<Vec<Substitution>> {
        match (one.form(), other.form()) {
            _ if one == other => None,
            (Top::App(f, these), Top::App(g, those)) if f == g => {
                these.iter().zip(those).find_map(|(this, that)| self.choices(this, that))
            }
            (Top::Tower(context, ..), _) | (_, Top::Tower(context, ..)) => {
                Some(self.tower_choices(context, [one, other]))
            }
            _ => Some(Vec::from_iter(self.bind(other, one).or_else(|| self.bind(one, other)))),
        }
    }

    /// The counters that both sides have cancel. Then a variable takes the difference, or a counter grows or vanishes.
    fn tower_choices(&self, context: &Context, sides: [&Pattern; 2]) -> Vec<Substitution> {
        let [mut one, mut other] = sides.map(|side| Stack::of(side, context));
        let theirs = &mut other.count.counters;
        one.count
            .counters
            .retain(|own| theirs.iter().position(|counter| counter == own).map(|at| theirs.remove(at)).is_none());
        if one.count == Count::default() && other.count == Count::default() {
            return self.choices(one.foot, other.foot).unwrap_or_default();
        }
        let both_ways = [(&other, &one), (&one, &other)];
        let whole = |stack: &Stack| stack.foot.repeated(context, &stack.count);
        if let Some(binding) = both_ways.iter().find_map(|(this, that)| self.bind(&whole(this)?, &whole(that)?)) {
            return vec![binding];
        }
        let (mut growing, mut vanishing) = (Vec::new(), Vec::new());
        for (this, that) in both_ways {
            if let Some(&own) = this.count.counters.iter().rfind(|counter| self.may_change(counter.index())) {
                growing.extend(this.growth(own, that, context).map(|count| Substitution::count(own, count)));
                vanishing.push(Substitution::count(own, Count::default()));
            }
        }
        // A variable at the foot can supply the copies that its side lacks.
        for (this, _) in both_ways.iter().filter(|(_, that)| that.count.constant > 0 && self.mode == Mode::Unify) {
            if let Top::Var(foot) = *this.foot.form() {
                let once = this.foot.repeated(context, &Count { counters: Vec::new(), constant: 1 });
                growing.extend(once.map(|value| Substitution::value(foot, value)));
            }
        }
        [growing, vanishing].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewriting::unify::Unifier;
    use crate::testing::{random_system, system};

    #[test]
    fn without_counters_it_agrees_with_the_unifier_of_terms() {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(18), [0, 0]);
        for _ in 0..400 {
            for rule in &system(&random_system(&mut random, &[("a", 0), ("g", 1), ("f", 2)])).rules {
                let [one, other] =
                    [&rule.lhs, &rule.rhs].map(|side| Pattern::from_term(side, &Pattern::variable).unwrap());
                let solution = PatternUnifier::new(Mode::Unify, 1).solve(&one, &other).pop();
                assert_eq!(solution.is_some(), Unifier::of(&rule.lhs, &rule.rhs, 1000).is_ok(), "{rule:?}");
                counts[usize::from(solution.is_some())] += 1;
                assert!(solution.is_none_or(|solution| apply(&solution, &one) == apply(&solution, &other)));
            }
        }
        assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
    }
}
