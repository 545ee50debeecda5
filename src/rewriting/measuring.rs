//! Finds a measure that weak rules lower, by local search with a fixed seed. It is not trusted: the checker tests the measure.
//!
//! `f(g(x)) ->= g(f(x))` keeps the number of symbols. Doubling f's argument mends that: 2x + 3 falls to 2x + 2.

use super::measure::Measure;
use super::{RuleId, Symbol, System, Term};

/// Changes of one number, for each rule. Rules of a few symbols that can be lowered at all mostly need under a hundred.
const TRIES: usize = 400;
/// Small numbers keep the tries few, and the proof readable.
const MAX_CONSTANT: u64 = 6;
const MAX_FACTOR: u64 = 3;
/// Symbols that are measured in all, some tenths of a second.
const MAX_WORK: usize = 20_000_000;

/// One that all the weak rules among these lower.
pub fn measure_for(system: &System, rules: &[RuleId]) -> Option<Measure> {
    let weak: Vec<RuleId> = rules.iter().copied().filter(|&rule| !system.is_strict(rule)).collect();
    let lowers_all = |measure: &Measure| weak.iter().all(|&rule| measure.faults(&system.rules[rule]) == 0);
    Some(grow(system, weak.iter().copied())).filter(lowers_all).or_else(|| Some(widest(system)).filter(lowers_all))
}

/// Of these, the strict rules and as many weak ones as one measure was found for. `measure_for` succeeds on any of them together.
pub fn without_endless_weak_rules(system: &System, mut rules: Vec<RuleId>) -> Vec<RuleId> {
    let measure = widest(system);
    rules.retain(|&rule| system.is_strict(rule) || measure.faults(&system.rules[rule]) == 0);
    rules
}

fn widest(system: &System) -> Measure {
    grow(system, system.weak_rules.iter().copied())
}

/// Takes in one rule after another, and passes over those that it cannot lower too.
fn grow(system: &System, rules: impl Iterator<Item = RuleId>) -> Measure {
    let (mut measure, mut lowered, mut work) = (Measure::default(), Vec::new(), 0);
    for rule in rules {
        lowered.push(rule);
        if measure.faults(&system.rules[rule]) == 0 {
            continue;
        }
        match mend(system, &lowered, measure.clone(), &mut work) {
            Some(mended) => measure = mended,
            None if work > MAX_WORK => break,
            None => drop(lowered.pop()),
        }
    }
    measure
}

fn mend(system: &System, rules: &[RuleId], mut measure: Measure, work: &mut usize) -> Option<Measure> {
    let mut random = fastrand::Rng::with_seed(0);
    let faults = |measure: &Measure| rules.iter().map(|&rule| measure.faults(&system.rules[rule])).collect::<Vec<_>>();
    let symbols: usize = rules.iter().map(|&rule| system.rules[rule].lhs.size() + system.rules[rule].rhs.size()).sum();
    let mut before = faults(&measure);
    for _ in 0..TRIES {
        *work += symbols;
        if *work > MAX_WORK {
            break;
        }
        let broken: Vec<RuleId> =
            rules.iter().zip(&before).filter(|(_, faults)| **faults > 0).map(|(&rule, _)| rule).collect();
        let Some(rule) = random.choice(broken).map(|rule| &system.rules[rule]) else { return Some(measure) };
        let in_rule: Vec<Symbol> = rule.lhs.subterms().chain(rule.rhs.subterms()).filter_map(Term::root).collect();
        let (symbol, mut changed) = (random.choice(in_rule)?, measure.clone());
        let numbers = changed.0.entry(symbol).or_insert_with(|| vec![1; 1 + system.signature.arity(symbol)]);
        let place = random.usize(..numbers.len());
        numbers[place] = if place == 0 { random.u64(0..=MAX_CONSTANT) } else { random.u64(1..=MAX_FACTOR) };
        let after = faults(&changed);
        if after.iter().sum::<usize>() <= before.iter().sum() {
            (measure, before) = (changed, after);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_weak_rules_that_end_together_are_kept() {
        let system = crate::testing::system(
            "(VAR x) (RULES a -> a f(g(x)) ->= g(f(x)) g(f(x)) ->= f(g(x)) b ->= h(b) c ->= h(a) h(x) ->= p(x,x))",
        );
        let kept = without_endless_weak_rules(&system, system.rule_ids().collect());
        assert_eq!(crate::index::numbered(&kept, " "), "1 2 5 6");
        assert!(measure_for(&system, &kept).is_some());
        assert!(measure_for(&system, &system.rule_indices(&[3]).unwrap()).is_some());
        assert!(measure_for(&system, &system.rule_indices(&[2, 3]).unwrap()).is_none());
    }
}
