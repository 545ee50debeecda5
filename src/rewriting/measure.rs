//! Linear measures on terms. A rule that lowers one does so in every context, so such rules cannot go on for ever.

use super::{Rule, Symbol, Term};
use std::collections::BTreeMap;

/// A symbol's numbers `a0 a1 … an` give `f(x1, …, xn)` the value `a0 + a1·x1 + … + an·xn`. All that are not listed are 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Measure(pub BTreeMap<Symbol, Vec<u64>>);

impl Measure {
    pub fn number(&self, symbol: Symbol, place: usize) -> u64 {
        self.0.get(&symbol).and_then(|numbers| numbers.get(place)).copied().unwrap_or(1)
    }

    /// Otherwise a step inside an argument need not show.
    pub fn heeds_every_argument(&self) -> bool {
        self.0.values().all(|numbers| numbers.iter().skip(1).all(|&factor| factor > 0))
    }

    /// How many of the conditions for a fall the rule breaks: that the constant falls, and that no variable's factor rises.
    pub fn faults(&self, rule: &Rule) -> usize {
        let value = |side| {
            let mut sum = vec![0; 1 + rule.variables.len()];
            self.add(side, 1, &mut sum).map(|()| sum)
        };
        let Some((left, right)) = value(&rule.lhs).zip(value(&rule.rhs)) else { return 1 + rule.variables.len() };
        usize::from(left[0] <= right[0]) + left.iter().zip(&right).skip(1).filter(|(left, right)| left < right).count()
    }

    /// `sum` is the constant, and then each variable's factor. `None` if it overflows.
    pub fn add(&self, term: &Term, factor: u64, sum: &mut [u64]) -> Option<()> {
        match term {
            Term::Var(variable) => sum[1 + variable] = sum[1 + variable].checked_add(factor)?,
            Term::App(symbol, args) => {
                sum[0] = sum[0].checked_add(factor.checked_mul(self.number(*symbol, 0))?)?;
                for (arg, place) in args.iter().zip(1..) {
                    self.add(arg, factor.checked_mul(self.number(*symbol, place))?, sum)?;
                }
            }
        }
        Some(())
    }
}
