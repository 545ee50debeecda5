//! Whether a pair's right side is an instance of its left, where counters must be solved for together.
//!
//! `run(sⁿ⁺ᵈ⁺¹(o), sⁿ(o))` says "the first number is larger". If it comes to `run(s³ⁿ⁺³ᵈ⁺³(o), sⁿ⁺¹(o))`, then n' = n + 1
//! and n' + d' + 1 = 3n + 3d + 3. Each tower gives such an equation, and a solution in the natural numbers is the
//! invariant. Where only a constant would be negative, the family starts at larger counts.

use super::tuning::{MAX_MATCHING_VISITS, SHIFTS};
use super::unify::Stack;
use crate::rewriting::pattern::{Context, Count, Counter, Pattern, Substitution, Top};
use crate::rewriting::towers::names;

/// What a variable below a tower stands for: so many more copies of the context, above this foot.
type Foot<'a> = (usize, &'a Context, &'a Pattern);

/// The unknowns are the left side's counters, and then the copies in each `Foot`.
struct Equation {
    unknowns: Vec<usize>,
    constant: usize,
    equals: Count,
}

#[derive(Default)]
struct Matcher<'a> {
    counters: Vec<Counter>,
    values: Vec<(usize, Pattern)>,
    feet: Vec<Foot<'a>>,
    equations: Vec<Equation>,
}

impl<'a> Matcher<'a> {
    /// The context of the tower that the pattern is, below some copies of it.
    fn tower(pattern: &'a Pattern) -> Option<&'a Context> {
        let mut below =
            std::iter::successors(Some(pattern), |above| above.form().parts().iter().max_by_key(|part| part.size()));
        let context =
            below.find_map(|part| if let Top::Tower(context, ..) = part.form() { Some(context) } else { None })?;
        Some(context).filter(|context| !Stack::of(pattern, context).count.counters.is_empty())
    }

    fn collect(&mut self, left: &'a Pattern, right: &'a Pattern) -> Option<()> {
        let Some(context) = Self::tower(left) else {
            return match (left.form(), right.form()) {
                (&Top::Var(variable), _) => {
                    self.values.push((variable, right.clone()));
                    Some(())
                }
                (Top::App(f, these), Top::App(g, those)) if f == g => {
                    these.iter().zip(those).try_for_each(|(this, that)| self.collect(this, that))
                }
                _ => None,
            };
        };
        let [own, other] = [left, right].map(|side| Stack::of(side, context));
        let place = |counter: &Counter| self.counters.iter().position(|known| known == counter);
        let mut unknowns: Vec<usize> = own.count.counters.iter().filter_map(place).collect();
        if let Top::Var(variable) = *own.foot.form() {
            let place = self.feet.iter().position(|foot| foot.0 == variable).unwrap_or_else(|| {
                self.feet.push((variable, context, other.foot));
                self.feet.len() - 1
            });
            unknowns.push(self.counters.len() + place);
        } else {
            self.collect(own.foot, other.foot)?;
        }
        self.equations.push(Equation { unknowns, constant: own.count.constant, equals: other.count });
        Some(())
    }

    /// Natural numbers for the unknowns, by which the equations have these sums.
    fn solve(&self, sums: &[usize]) -> Option<Vec<usize>> {
        let (mut chosen, mut visits) = (Vec::new(), 0);
        self.extend(&mut chosen, sums, &mut visits).then_some(chosen)
    }

    fn extend(&self, chosen: &mut Vec<usize>, left_over: &[usize], visits: &mut usize) -> bool {
        let unknown = chosen.len();
        if unknown == self.counters.len() + self.feet.len() {
            return left_over.iter().all(|&sum| sum == 0);
        }
        let times: Vec<usize> =
            self.equations.iter().map(|own| own.unknowns.iter().filter(|&&other| other == unknown).count()).collect();
        let most = left_over.iter().zip(&times).filter_map(|(sum, &times)| sum.checked_div(times)).min().unwrap_or(0);
        for value in (0..=most).rev() {
            *visits += 1;
            chosen.push(value);
            let rest: Vec<usize> = left_over.iter().zip(&times).map(|(sum, times)| sum - value * times).collect();
            if *visits <= MAX_MATCHING_VISITS && self.extend(chosen, &rest, visits) {
                return true;
            }
            chosen.pop();
        }
        false
    }

    /// The constants, where each of `shifted` starts at `shift` on both sides.
    fn constants(&self, shifted: &[Counter], shift: usize) -> Option<Vec<usize>> {
        let sum = |Equation { unknowns, constant, equals }: &Equation| {
            let own =
                unknowns.iter().filter(|&&unknown| self.counters.get(unknown).is_some_and(|own| shifted.contains(own)));
            let other = equals.counters.iter().filter(|counter| shifted.contains(counter));
            (equals.constant + shift * other.count()).checked_sub(constant + shift * own.count())
        };
        self.solve(&self.equations.iter().map(sum).collect::<Option<Vec<_>>>()?)
    }

    fn substitution(&self, factors: &[(Counter, Vec<usize>)], constants: &[usize]) -> Option<Substitution> {
        let count = |unknown: usize| Count {
            counters: factors
                .iter()
                .flat_map(|(counter, factors)| std::iter::repeat_n(*counter, factors[unknown]))
                .collect(),
            constant: constants[unknown],
        };
        let foot = |(place, &(variable, context, foot)): (usize, &Foot)| {
            Some((variable, foot.repeated(context, &count(self.counters.len() + place))?))
        };
        let mut values: Vec<_> = self.feet.iter().enumerate().map(foot).collect::<Option<_>>()?;
        for value in &self.values {
            values.extend(values.iter().all(|known| known.0 != value.0).then(|| value.clone()));
        }
        Some(Substitution { values, counts: self.counters.iter().copied().zip((0..).map(count)).collect() })
    }
}

/// A shift of the counters, and a substitution that then turns the left side into the right.
pub fn repeats(left: &Pattern, right: &Pattern) -> Option<[Substitution; 2]> {
    let mut matcher = Matcher { counters: names([left]).1, ..Matcher::default() };
    matcher.collect(left, right)?;
    let factors = |&counter: &Counter| {
        let sum = |own: &Equation| own.equals.counters.iter().filter(|&&other| other == counter).count();
        Some((counter, matcher.solve(&matcher.equations.iter().map(sum).collect::<Vec<_>>())?))
    };
    let factors: Vec<_> = matcher.counters.iter().map(factors).collect::<Option<_>>()?;
    let subset = |bits: usize| {
        Vec::from_iter(
            matcher.counters.iter().enumerate().filter(|(place, _)| bits >> place & 1 == 1).map(|(_, &own)| own),
        )
    };
    let starts = SHIFTS.into_iter().flat_map(|shift| (1..1 << matcher.counters.len()).map(move |bits| (bits, shift)));
    std::iter::once((0, 0)).chain(starts).find_map(|(bits, shift)| {
        let shifted = subset(bits);
        let mut substitution = matcher.substitution(&factors, &matcher.constants(&shifted, shift)?)?;
        let start = Substitution {
            values: Vec::new(),
            counts: shifted.iter().map(|&own| (own, Count::of(own, shift))).collect(),
        };
        // A value that was read off the right side still has the old counts. The copies in a foot have the new ones.
        for (variable, value) in &mut substitution.values {
            if matcher.feet.iter().all(|foot| foot.0 != *variable) {
                *value = value.instance(&start)?;
            }
        }
        (left.instance(&start)?.instance(&substitution)? == right.instance(&start)?).then_some([start, substitution])
    })
}

/// The counts at which the pattern matches a term that has none.
pub fn counts_in(pattern: &Pattern, term: &Pattern) -> Option<Substitution> {
    let mut matcher = Matcher { counters: names([pattern]).1, ..Matcher::default() };
    matcher.collect(pattern, term)?;
    let substitution = matcher.substitution(&[], &matcher.constants(&[], 0)?)?;
    (pattern.instance(&substitution)? == *term).then_some(Substitution { values: Vec::new(), ..substitution })
}
