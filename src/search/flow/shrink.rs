//! Merges the classes of a flow proof while it holds, since people will read it.
//!
//! It starts from the smallest proof that a coarse grain gives. Then each class in turn is merged into an earlier one
//! with the same spine, and the fixed point is run again. A merge stays if the term still cannot return.

use super::fixpoint::{Classifier, Ending, Fixpoint};
use super::grain::{Shapes, coarse_grains};
use super::tuning::{COARSENING_DIVISOR, MAX_GROWTH, WORK_PER_CLASS};
use crate::proof::derived::Derived;
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Combinators, Spine};
use crate::search::agenda::Work;
use crate::stop::Stop;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// A proof's transitions after a merge. One that is missing is guessed.
struct Merged {
    table: FxHashMap<Part, Class>,
    by_function: FxHashMap<Class, Class>,
    by_spine: FxHashMap<Spine, Class>,
    unused: usize,
}

impl Merged {
    /// Merging two classes merges what they are parts of, too.
    fn new(claim: &FlowClaim, one: Class, other: Class) -> Self {
        let mut sets = UnionFind::new(claim.classes);
        sets.union(one.index(), other.index());
        loop {
            let (mut table, mut by_function, mut is_closed) = (FxHashMap::default(), FxHashMap::default(), true);
            for &(part, class) in &claim.transitions {
                let mut find = |class: Class| Class::new(sets.find_mut(class.index()));
                let (part, class) =
                    (if let Part::Apply(f, x) = part { Part::Apply(find(f), find(x)) } else { part }, find(class));
                if let Some(rival) = table.insert(part, class) {
                    is_closed &= !sets.union(rival.index(), class.index());
                }
                if let Part::Apply(function, _) = part {
                    by_function.insert(function, class);
                }
            }
            if is_closed {
                return Self { table, by_function, by_spine: FxHashMap::default(), unused: claim.classes };
            }
        }
    }
}

impl Classifier for Merged {
    fn classify(&mut self, part: Part, spine: Spine) -> Class {
        let similar = || if let Part::Apply(function, _) = part { self.by_function.get(&function) } else { None };
        let class =
            self.table.get(&part).or_else(similar).or(self.by_spine.get(&spine)).copied().unwrap_or_else(|| {
                self.unused += 1;
                Class::new(self.unused)
            });
        self.by_spine.insert(spine, class);
        class
    }
}

/// The search lists a class's first transition after those of its parts.
fn spines(combinators: &Combinators, claim: &FlowClaim) -> Vec<Spine> {
    let mut spines = vec![Spine::Free; claim.classes];
    for &(part, class) in &claim.transitions {
        spines[class] = match part {
            Part::Constant(symbol) => combinators.spine(symbol),
            Part::Apply(function, _) => spines[function].applied(),
        };
    }
    spines
}

/// The proof with the fewest classes among those by the coarse grains, and the work that it took.
fn coarsest(combinators: &Combinators, original: &FlowClaim, budget: Work, stop: &Stop) -> (FlowClaim, Work) {
    let (mut best, mut work) = (original.clone(), 0);
    for grain in coarse_grains() {
        let mut fixpoint =
            Fixpoint::new(combinators, original.strategy, &original.term, Shapes::new(combinators, grain));
        let ending = fixpoint.run((WORK_PER_CLASS * best.classes as Work).min(budget - work), stop);
        work += fixpoint.work;
        let claim = fixpoint.into_claim();
        if ending == Ending::Proved && claim.classes < best.classes {
            best = claim;
        }
        if work >= budget {
            break;
        }
    }
    (best, work)
}

struct Merger<'a> {
    combinators: &'a Combinators,
    best: FlowClaim,
    work: Work,
    budget: Work,
    stop: &'a Stop,
}

enum Merge {
    /// With the work that its fixed point took.
    Holds(FlowClaim, Work),
    Fails,
    OutOfWork,
}

impl Merger<'_> {
    fn merge(&mut self, one: usize, other: usize, limit: Work) -> Merge {
        let merged = Merged::new(&self.best, Class::new(one), Class::new(other));
        let mut fixpoint = Fixpoint::new(self.combinators, self.best.strategy, &self.best.term, merged);
        let (ending, work) = (fixpoint.run(limit.min(self.budget), self.stop), fixpoint.work);
        self.work += work + self.best.transitions.len() as Work;
        match ending {
            _ if self.work >= self.budget || self.stop.reached() => Merge::OutOfWork,
            Ending::Proved => Merge::Holds(fixpoint.into_claim(), work),
            Ending::MayReturn | Ending::OutOfWork => Merge::Fails,
        }
    }

    /// `cost` is the work of the best proof's fixed point.
    fn merge_all(&mut self, mut cost: Work) {
        let (mut known, mut later) = (spines(self.combinators, &self.best), 1);
        'classes: while later < self.best.classes {
            for earlier in (0..later).rev().filter(|&earlier| known[earlier] == known[later]) {
                match self.merge(earlier, later, MAX_GROWTH * cost) {
                    Merge::OutOfWork => return,
                    Merge::Holds(smaller, work) if smaller.classes < self.best.classes => {
                        (self.best, cost) = (smaller, work);
                        known = spines(self.combinators, &self.best);
                        continue 'classes;
                    }
                    _ => {}
                }
            }
            later += 1;
        }
    }
}

/// Any other kind of proof stays as it is.
pub fn shrink(certificate: Certificate, budget: Work, stop: &Stop) -> Certificate {
    if let Claim::Derived(claim) = certificate.claim() {
        let known = shrink(Certificate::clone(&claim.known), budget, stop).into();
        let smaller = Claim::Derived(Derived { known, ..claim.clone() });
        return Certificate::check(certificate.system().clone(), smaller).unwrap_or(certificate);
    }
    let (Claim::Flow(original), Ok(combinators)) =
        (certificate.claim(), Combinators::in_any_notation(certificate.system()))
    else {
        return certificate;
    };
    let (best, work) = coarsest(&combinators, original, budget / COARSENING_DIVISOR, stop);
    let mut merger = Merger { combinators: &combinators, best, work, budget, stop };
    // Merging a class with itself measures the proof as it is.
    let Merge::Holds(_, cost) = merger.merge(0, 0, budget) else { return certificate };
    merger.merge_all(cost);
    merger.best.transitions.sort_by_key(|&(part, class)| (class, part));
    Certificate::check(certificate.system().clone(), Claim::Flow(merger.best)).unwrap_or(certificate)
}
