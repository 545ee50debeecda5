//! Loops that a given term reaches. Its reducts are tried smallest first, against the loops and the families that
//! narrowing finds, and against their own ancestors. Only allowed steps lead to a reduct.

use super::allowed::steps::Steps;
use super::allowed::{self, Unfolding};
use super::narrowing::{Narrowing, Style};
use super::tuning::{MAX_FAMILIES, MAX_LOOPS, MAX_STORED_SYMBOLS, MAX_TERM_SYMBOLS, WORK_PER_FAMILY, WORK_PER_LEAD_IN};
use crate::error::Result;
use crate::proof::counting::CountingClaim;
use crate::proof::looping::{LeadIn, Loop, LoopStep};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Dag, Ground, MAX_PROOF_DEPTH, Position, Relation, RuleId, System, Term};
use crate::search::agenda::{Agenda, Lane, SLICE, Work};
use crate::search::counting::{self, family};
use crate::search::reading::Way;
use crate::search::sliced::{Manner, Search};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::sync::Arc;

/// It finds general loops, by the narrowing that suits the relation.
type Source = Box<dyn Search<Find = Loop>>;

/// `finish` leads from a proof for the term to the one that is wanted.
pub fn launch(
    system: &Arc<System>,
    term: &Ground,
    finish: impl Fn(Certificate) -> Result<Certificate> + Send + 'static,
    lane: Lane,
    agenda: &mut Agenda,
) {
    let (system, Some(term)) = (system.clone(), term.unshared(MAX_TERM_SYMBOLS, MAX_PROOF_DEPTH)) else { return };
    let manner = Manner { report: Agenda::offer, ..Manner::new("looking for a loop that the term reaches") };
    manner.launch(move || Reach::new(system, term), move |checked| Some(checked.and_then(&finish)), lane, agenda);
}

#[derive(Clone)]
enum Move {
    Step(RuleId, Position),
    /// An argument that never stops is enough.
    Enter(usize),
}

struct Reduct {
    term: Term,
    from: Option<(usize, Move)>,
    moves: usize,
}

struct Reach {
    system: Arc<System>,
    steps: Arc<Steps>,
    narrowings: Vec<Source>,
    loops: Vec<Loop>,
    counting: Option<counting::Narrowing>,
    families: Vec<CountingClaim>,
    reducts: Vec<Reduct>,
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    seen: FxHashSet<u64>,
    stored: usize,
    work: Work,
    found: Option<Result<Certificate>>,
}

impl Reach {
    fn new(system: Arc<System>, term: Term) -> Self {
        let by_any_steps =
            |style| Box::new(Narrowing::new(&system, &system.rule_ids().collect::<Vec<_>>(), style)) as Source;
        let by_allowed_steps = |&style| Box::new(Unfolding::new(&system, style)) as Source;
        let narrowings = match system.relation {
            Relation::Full => [Style::Needed, Style::Free].map(by_any_steps).into(),
            other => allowed::Style::all_for(other).iter().map(by_allowed_steps).collect(),
        };
        let (loops, counting, families, reducts, waiting, seen, stored, work, found) = Default::default();
        let steps = Arc::new(Steps::new(&system));
        let mut reach =
            Self { system, steps, narrowings, loops, counting, families, reducts, waiting, seen, stored, work, found };
        reach.add(term, None);
        Self { work: 0, ..reach }
    }

    fn ancestors(&self, reduct: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(reduct), |&reduct| self.reducts[reduct].from.as_ref().map(|(parent, _)| *parent))
    }

    fn add(&mut self, term: Term, from: Option<(usize, Move)>) {
        let size = term.size();
        self.work += size as Work;
        if self.found.is_some() || size as u64 > MAX_TERM_SYMBOLS || term.depth() > MAX_PROOF_DEPTH {
            return;
        }
        if let Some((parent, last)) = &from {
            self.work += self.reducts[*parent].moves as Work / 4;
            let repeated = self.ancestors(*parent).find(|&ancestor| self.reducts[ancestor].term == term);
            if let Some((first, path)) =
                repeated.and_then(|first| Some((first, self.path(first, *parent, Some(last))?)))
            {
                let LeadIn { start, steps, instance_at } = path;
                return self.offer(
                    first,
                    &[],
                    Loop { variables: Vec::new(), start, steps, instance_at, lead_in: None },
                );
            }
        }
        if self.seen.insert(FxBuildHasher.hash_one(&term)) {
            let (moves, place) =
                (from.as_ref().map_or(0, |(parent, _)| self.reducts[*parent].moves + 1), self.reducts.len());
            self.stored += size;
            self.waiting.push(Reverse((size + moves, place)));
            self.reducts.push(Reduct { term, from, moves });
            (0..self.loops.len()).for_each(|looping| self.compare(place, looping));
            (0..self.families.len()).for_each(|family| self.seek_in_family(place, family));
        }
    }

    fn compare(&mut self, reduct: usize, looping: usize) {
        self.work += 1;
        if self.found.is_none() && self.loops[looping].start.matches(&self.reducts[reduct].term, &mut Vec::new()) {
            self.offer(reduct, &[], self.loops[looping].clone());
        }
        // There `expand` does not enter every argument.
        if self.system.relation == Relation::Outermost {
            let (term, mut instances) = (&self.reducts[reduct].term, Vec::new());
            term.for_each_position(&mut |position, part| {
                self.work += 1;
                let is_instance = !position.is_empty() && self.loops[looping].start.matches(part, &mut Vec::new());
                instances.extend((is_instance && self.steps.may_enter(term, position)).then(|| position.clone()));
            });
            instances.iter().for_each(|position| self.offer(reduct, position, self.loops[looping].clone()));
        }
    }

    fn seek_in_family(&mut self, reduct: usize, family: usize) {
        self.work += WORK_PER_FAMILY;
        let claim =
            family::starting_at(&self.families[family], &self.reducts[reduct].term).filter(|_| self.found.is_none());
        let Some((claim, path)) = claim.and_then(|claim| Some((claim, self.path(0, reduct, None)?))) else { return };
        let mut dag = Dag::default();
        let term = Arc::new(Ground { root: dag.instantiate(&path.start, &[]), dag });
        let way = Way {
            steps: path.steps.into_iter().map(|step| (step.rule, step.position)).collect(),
            at: path.instance_at,
        };
        let known = Certificate::check(self.system.clone(), Claim::Counting(claim));
        self.found = Some(known.and_then(|known| way.derive(&self.system, &term, &known.into())));
    }

    fn may_count(&self) -> bool {
        self.system.relation == Relation::Full
            && self.families.len() < MAX_FAMILIES
            && self.counting.as_ref().is_none_or(|counting| !counting.is_exhausted())
    }

    fn count(&mut self) {
        let make = || counting::Narrowing::new(&self.system, &self.system.usable_rules());
        let (found, work) = self.counting.get_or_insert_with(make).slice(SLICE / 4);
        self.work += work;
        if let Some(family) = found {
            self.families.push(family);
            (0..self.reducts.len()).for_each(|reduct| self.seek_in_family(reduct, self.families.len() - 1));
        }
    }

    /// The steps from an ancestor down to a reduct, and then `last`.
    fn path(&self, first: usize, reduct: usize, last: Option<&Move>) -> Option<LeadIn> {
        let earlier = self
            .ancestors(reduct)
            .take_while(|&reduct| reduct != first)
            .filter_map(|reduct| self.reducts[reduct].from.as_ref());
        let newest_first: Vec<&Move> = last.into_iter().chain(earlier.map(|(_, made)| made)).collect();
        let mut path =
            LeadIn { start: self.reducts[first].term.clone(), steps: Vec::new(), instance_at: Position::new() };
        for made in newest_first.into_iter().rev() {
            match made {
                Move::Enter(index) => path.instance_at.push(*index),
                Move::Step(rule, position) => {
                    let position = [&path.instance_at[..], position].concat();
                    let result = self.system.rules[*rule]
                        .apply_at(path.steps.last().map_or(&path.start, |step| &step.result), &position)?;
                    path.steps.push(LoopStep { rule: *rule, position, result });
                }
            }
        }
        Some(path)
    }

    /// The reduct has an instance of the loop's first term at that position.
    fn offer(&mut self, reduct: usize, position: &[usize], looping: Loop) {
        if self.found.is_some() {
            return;
        }
        let mut lead_in = self.path(0, reduct, None);
        lead_in.iter_mut().for_each(|lead_in| lead_in.instance_at.extend(position));
        let is_full = self.system.relation == Relation::Full;
        self.work += if is_full { 0 } else { WORK_PER_LEAD_IN * (1 + self.reducts[reduct].moves as Work) };
        // Only the checker can tell whether this instance of the loop stays allowed.
        let checked = Certificate::check(self.system.clone(), Claim::Loop(Loop { lead_in, ..looping }));
        self.found = Some(checked).filter(|checked| is_full || checked.is_ok());
    }

    fn expand(&mut self, reduct: usize) {
        let (system, term) = (self.system.clone(), self.reducts[reduct].term.clone());
        let steps = self.steps.clone();
        // A context that may yet become a redex must stay in sight.
        let may_be_left = system.relation != Relation::Outermost || steps.rules_for(&term).next().is_none();
        for (index, arg) in
            term.args().iter().enumerate().filter(|&(index, _)| may_be_left && steps.may_enter(&term, &[index]))
        {
            self.add(arg.clone(), Some((reduct, Move::Enter(index))));
        }
        term.for_each_position(&mut |position, subterm| {
            self.work += 1 + system.rules.len() as Work / 16;
            for id in system.rule_ids().filter(|&id| system.rules[id].lhs.root() == subterm.root()) {
                if let Some(result) = system.rules[id]
                    .apply_at(&term, position)
                    .filter(|_| self.stored < MAX_STORED_SYMBOLS && steps.allows(&term, position))
                {
                    self.add(result, Some((reduct, Move::Step(id, position.clone()))));
                }
            }
        });
    }

    fn learn(&mut self, looping: Loop) {
        if !self.loops.iter().any(|known| known.start.matches(&looping.start, &mut Vec::new())) {
            self.loops.push(looping);
            (0..self.reducts.len()).for_each(|reduct| self.compare(reduct, self.loops.len() - 1));
        }
    }

    fn may_learn(&self, narrowing: &Source) -> bool {
        self.loops.len() < MAX_LOOPS && !narrowing.is_exhausted()
    }
}

impl Search for Reach {
    type Find = Result<Certificate>;

    fn next(&mut self, work_limit: Work) -> Option<Self::Find> {
        while self.found.is_none()
            && self.work < work_limit
            && let Some(Reverse((_, reduct))) = self.waiting.pop()
        {
            self.expand(reduct);
        }
        for place in 0..self.narrowings.len() {
            if self.may_learn(&self.narrowings[place]) {
                let (found, work) = self.narrowings[place].slice(SLICE / 4);
                self.work += work;
                found.into_iter().for_each(|looping| self.learn(looping));
            }
        }
        if self.found.is_none() && self.may_count() {
            self.count();
        }
        self.found.take()
    }

    fn work(&self) -> Work {
        self.work
    }

    fn is_exhausted(&self) -> bool {
        self.waiting.is_empty() && !self.may_count() && !self.narrowings.iter().any(|own| self.may_learn(own))
    }

    fn shrink(&mut self) {
        self.waiting.clear();
        self.narrowings.iter_mut().for_each(|narrowing| narrowing.shrink());
    }
}
