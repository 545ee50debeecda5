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

use super::agenda::{Agenda, Lane, Meter, Need, SLICE, Task, Work};
use crate::error::Result;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Relation, RuleId, System};
use alphabet::Strings;
use closures::{Closures, Order};
use cycles::Cycles;
use pivots::Pivots;
use std::sync::Arc;
use tuning::WORTH_DROPPING;

/// No one order finds all loops.
const ORDERS: [Order; 3] =
    [Order { left: 7, steps: 7.0 }, Order { left: 1, steps: 0.0 }, Order { left: 30, steps: 7.0 }];
/// Transport systems, or cycles, get as much work as all orders together.
const LONE_ENGINE_WEIGHT: f64 = 1.0 / ORDERS.len() as f64;

/// The relation must be full or relative. A transport system does not count strict steps, so it is for the first only.
pub fn launch(system: &Arc<System>, rules: &[RuleId], lane: Lane, agenda: &mut Agenda) {
    for strings in [false, true].map(|is_mirrored| Arc::new(Strings::new(system, rules, is_mirrored))) {
        let engines = ORDERS.map(|order| Engine::Closures(Closures::new(&strings, order))).into_iter().chain(
            match system.relation {
                Relation::Full => Some(Engine::Pivots(Pivots::new(&strings))),
                _ => Cycles::new(&strings).map(Engine::Cycles),
            },
        );
        for engine in engines.filter(|_| !strings.rules.is_empty()) {
            agenda.schedule(
                lane,
                0.0,
                Box::new(Search { system: system.clone(), strings: strings.clone(), lane, engine, found: None }),
            );
        }
    }
}

enum Engine {
    Closures(Closures),
    Pivots(Pivots),
    Cycles(Cycles),
    /// To free its memory.
    Dropped,
}

struct Search {
    system: Arc<System>,
    strings: Arc<Strings>,
    lane: Lane,
    engine: Engine,
    found: Option<Result<Certificate>>,
}

impl Task<Agenda> for Search {
    fn run(&mut self, _: &Meter) -> Work {
        let flat =
            |(start, steps): (Vec<u8>, Vec<_>)| self.strings.flat_loop(&self.system, &start, &steps).map(Claim::Loop);
        let (claim, work) = match &mut self.engine {
            Engine::Closures(closures) => {
                let before = closures.work;
                (closures.next(before + SLICE).and_then(flat), closures.work - before)
            }
            Engine::Pivots(pivots) => {
                let before = pivots.work;
                let claim = pivots.next().map(|claim| {
                    transport::unfolded(&self.strings, &claim).and_then(flat).unwrap_or(Claim::Transport(claim))
                });
                (claim, pivots.work - before)
            }
            Engine::Cycles(cycles) => {
                let before = cycles.work;
                (cycles.next(before + SLICE).and_then(flat), cycles.work - before)
            }
            Engine::Dropped => (None, 0),
        };
        self.found = claim.map(|claim| Certificate::check(self.system.clone(), claim));
        work
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        if let Some(checked) = self.found.take() {
            agenda.offer_and_hint(checked);
        }
        match &self.engine {
            Engine::Closures(closures) if !closures.is_exhausted() => {
                agenda.schedule(self.lane, closures.work as f64, self)
            }
            Engine::Pivots(pivots) if !pivots.is_exhausted() && agenda.best().is_none() => {
                agenda.schedule(self.lane, pivots.work as f64 * LONE_ENGINE_WEIGHT, self)
            }
            Engine::Cycles(cycles) if !cycles.is_exhausted() => {
                agenda.schedule(self.lane, cycles.work as f64 * LONE_ENGINE_WEIGHT, self)
            }
            _ => {}
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(|agenda| !agenda.has_flat_proof())
    }

    fn activity(&self) -> String {
        match self.engine {
            Engine::Pivots(_) => "looking for a transport system",
            Engine::Cycles(_) => "looking for a cycle of strings",
            Engine::Closures(_) | Engine::Dropped => "growing forward closures",
        }
        .into()
    }

    fn shrink(&mut self) {
        let count = match &self.engine {
            Engine::Closures(closures) => closures.count(),
            Engine::Cycles(cycles) => cycles.count(),
            Engine::Pivots(_) | Engine::Dropped => 0,
        };
        if count > WORTH_DROPPING {
            self.engine = Engine::Dropped;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
