//! The engines for string rules, each run in both directions: forward closures (Geser and Zantema), which find loops, and
//! transport systems (Waldmann), which count loops that are too long to write out.
//!
//! A closure grows by a step that overlaps its right end. From `a b -> b b a a`, one more b lets `a b b` rewrite to `b b a a b`,
//! and then `b b a b b a a`, which holds `a b b`: a loop. A closure of the form `b p -> p u` lets p pass b, and `pivots`
//! tries such a p as the pivot of a transport system. With weak rules, `cycles` takes their place.

mod alphabet;
mod closures;
mod cycles;
mod pivots;
mod transport;
mod tuning;

use super::agenda::{Agenda, Lane};
use super::sliced::Manner;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Relation, RuleId, System};
use alphabet::Strings;
use closures::{Closures, Order};
use cycles::Cycles;
use pivots::Pivots;
use std::sync::Arc;

/// No one order finds all loops.
const ORDERS: [Order; 3] =
    [Order { left: 7, steps: 7.0 }, Order { left: 1, steps: 0.0 }, Order { left: 30, steps: 7.0 }];
/// Transport systems, or cycles, get as much work as all orders together.
const LONE_ENGINE_WEIGHT: f64 = 1.0 / ORDERS.len() as f64;
const CLOSURES: Manner =
    Manner { weight: 1.0, need: |agenda| !agenda.has_flat_proof(), ..Manner::new("growing forward closures") };

/// The relation must be full or relative. A transport system does not count strict steps, so it is for the first only.
pub fn launch(system: &Arc<System>, rules: &[RuleId], lane: Lane, agenda: &mut Agenda) {
    for strings in [false, true].map(|is_mirrored| Arc::new(Strings::new(system, rules, is_mirrored))) {
        if strings.rules.is_empty() {
            return;
        }
        let both = (system.clone(), strings.clone());
        let flat = move |(start, steps): (Vec<u8>, Vec<_>)| {
            Some(Certificate::check(both.0.clone(), Claim::Loop(both.1.flat_loop(&both.0, &start, &steps)?)))
        };
        for closures in ORDERS.map(|order| Closures::new(&strings, order)) {
            CLOSURES.launch(|| closures, flat.clone(), lane, agenda);
        }
        if system.relation == Relation::Full {
            let (system, pivots) = (system.clone(), Pivots::new(&strings));
            let check = move |claim| {
                let as_loop = transport::unfolded(&strings, &claim).and_then(&flat);
                as_loop.or_else(|| Some(Certificate::check(system.clone(), Claim::Transport(claim))))
            };
            Manner { weight: LONE_ENGINE_WEIGHT, ..Manner::new("looking for a transport system") }.launch(
                || pivots,
                check,
                lane,
                agenda,
            );
        } else if let Some(cycles) = Cycles::new(&strings) {
            let manner = Manner { activity: "looking for a cycle of strings", weight: LONE_ENGINE_WEIGHT, ..CLOSURES };
            manner.launch(|| cycles, flat, lane, agenda);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::sliced::Search;

    fn loops(rules: &str, is_mirrored: bool) -> bool {
        let system = crate::testing::system(rules);
        let strings = Arc::new(Strings::new(&system, &system.usable_rules(), is_mirrored));
        let found = Closures::new(&strings, ORDERS[1]).next(200_000);
        let flat = found.map(|(start, steps)| strings.flat_loop(&system, &start, &steps).unwrap());
        flat.map(|flat| Certificate::check(system, Claim::Loop(flat)).unwrap()).is_some()
    }

    #[test]
    fn a_cycle_needs_a_strict_step() {
        for (rules, has_cycle) in
            [("(RULES a b -> b a, b a a ->= a a b)", true), ("(RULES a b -> b b, a c ->= c a, c a ->= a c)", false)]
        {
            let system = crate::testing::system(rules);
            let strings = Strings::new(&system, &system.usable_rules(), false);
            let found = Cycles::new(&strings).unwrap().next(200_000);
            let flat = found.map(|(start, steps)| strings.flat_loop(&system, &start, &steps).unwrap());
            assert_eq!(flat.map(|flat| Certificate::check(system, Claim::Loop(flat)).unwrap()).is_some(), has_cycle);
        }
    }

    #[test]
    fn closures_find_loops_from_either_end() {
        for is_mirrored in [false, true] {
            assert!(loops("(RULES a b -> b b a a)", is_mirrored));
            assert!(loops("(RULES a b -> c, c b -> b a b b, d -> )", is_mirrored));
            assert!(!loops("(RULES a a b b -> b b b a a a)", is_mirrored));
        }
    }
}
