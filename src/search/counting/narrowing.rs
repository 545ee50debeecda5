//! The engine's main loop: narrowing of dependency pairs, smallest first, with rules and with lemmas.
//!
//! A round starts from the rules' dependency pairs. Narrowing a pair's right side gives further pairs. One whose right
//! side is an instance of its left is a proof. One that can repeat itself a number of times gives a lemma, and the next
//! round starts afresh with it.

use super::accelerate::{accelerate, climbing};
use super::closing;
use super::derivation::renaming;
use super::history::{History, PatternRule, Root, junctions, root, split};
use super::tuning::{
    COST_IF_FLAT_STRING, COST_IF_TERMINATING, COST_PER_COUNTER, COST_PER_GUESS, COST_PER_REDEX, FEW_RULES, FIRST_ROUND,
    LEMMAS_PER_ROUND, MAX_COUNTERS, MAX_PAIR_SYMBOLS, MAX_ROOM, MAX_STEPS_IN_LEMMA, MAX_WAITING, REDEXES,
    ROOM_PER_RULE_SYMBOL, SOLUTIONS,
};
use super::unify::{Mode, PatternUnifier, apply, may_unify};
use crate::proof::counting::{CountingClaim, Lemma, Reason};
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::pattern::{Pattern, Top};
use crate::rewriting::{Position, RuleId, System};
use crate::search::agenda::{BUDGET_GROWTH, Work};
use crate::search::sliced::Search;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

/// `left` rewrites to a term that contains `right`.
struct Pair {
    left: Pattern,
    right: Pattern,
    penalty: usize,
    history: Arc<History>,
}

pub struct Narrowing {
    system: Arc<System>,
    /// Other engines find the loops of strings, so this one keeps to the pairs with counters.
    is_on_strings: bool,
    /// The most symbols in a pair.
    room: usize,
    rules_by_root: FxHashMap<Root, Vec<Arc<PatternRule>>>,
    seeds: Vec<Arc<PatternRule>>,
    unseeded: usize,
    lemmas: Vec<Lemma>,
    max_lemmas: usize,
    /// The rules whose calls cannot go on for ever. Their pairs are good only for lemmas.
    terminating: FxHashSet<RuleId>,
    /// The rules that give a lemma by themselves.
    accelerated: FxHashSet<RuleId>,
    /// How many lemmas there were when this round had its seeds.
    lemmas_at_start: usize,
    round_ends: Work,
    waiting: BTreeMap<(usize, usize), Pair>,
    seen: FxHashSet<u64>,
    found: Option<CountingClaim>,
    work: Work,
}

impl Narrowing {
    pub fn new(system: &Arc<System>, rules: &[RuleId]) -> Self {
        let rules = system.usable_among(rules);
        let dependencies = Dependencies::new(system, &rules);
        let components = dependencies.components.iter().zip(dependencies.terminating_components(system));
        let terminating =
            components.filter(|&(_, terminates)| terminates).flat_map(|(rules, _)| rules.clone()).collect();
        let (rules_by_root, seeds, lemmas, accelerated, waiting, seen) = Default::default();
        let sizes = system.rules.iter().map(|rule| rule.lhs.size() + rule.rhs.size());
        let largest = sizes.max().filter(|_| system.rules.len() <= FEW_RULES).unwrap_or(0);
        let mut this = Self {
            room: (ROOM_PER_RULE_SYMBOL * largest).clamp(MAX_PAIR_SYMBOLS, MAX_ROOM),
            system: system.clone(),
            is_on_strings: system.is_string_system(),
            rules_by_root,
            seeds,
            unseeded: 0,
            lemmas,
            max_lemmas: LEMMAS_PER_ROUND,
            terminating,
            accelerated,
            lemmas_at_start: 0,
            round_ends: FIRST_ROUND,
            waiting,
            seen,
            found: None,
            work: 0,
        };
        for id in rules
            .into_iter()
            .filter(|&id| system.rules[id].lhs.size() + system.rules[id].rhs.size() <= MAX_PAIR_SYMBOLS)
        {
            let [left, right] =
                [&system.rules[id].lhs, &system.rules[id].rhs].map(|side| Pattern::from_term(side, &Pattern::variable));
            let Some((left, right)) = left.zip(right) else { continue };
            if let Some(rule) =
                PatternRule::new(Reason::Rule(id), &left, &right, &dependencies.recursive_positions(system, id))
            {
                this.seeds.push(rule.clone());
                this.keep(rule);
            }
            climbing(system, id, [&left, &right], this.lemmas.len()).and_then(|lemma| this.adopt(lemma, &[]));
        }
        this.max_lemmas += this.lemmas.len();
        this
    }

    fn keep(&mut self, rule: Arc<PatternRule>) {
        if let Some(root) = root(&rule.left) {
            self.rules_by_root.entry(root).or_default().push(rule);
        }
    }

    fn adopt(&mut self, lemma: Lemma, calls: &[Position]) -> Option<()> {
        self.keep(PatternRule::new(Reason::Lemma(self.lemmas.len()), &lemma.left, &lemma.right, calls)?);
        self.lemmas.push(lemma);
        Some(())
    }

    /// Adds the rule's dependency pairs.
    fn seed(&mut self, rule: &Arc<PatternRule>) {
        self.unseeded += 1;
        for (call, (_, right)) in rule.calls.iter().enumerate() {
            self.add([&rule.left, right], 0, History::of_call(rule, call));
        }
        self.lemmas_at_start = self.lemmas.len();
    }

    /// Without a new lemma, the pairs that wait are kept.
    fn start_round(&mut self) {
        self.round_ends = self.work * BUDGET_GROWTH;
        self.max_lemmas = self.lemmas.len() + LEMMAS_PER_ROUND;
        if self.lemmas_at_start < self.lemmas.len() {
            (self.unseeded, self.waiting, self.seen) = Default::default();
        }
    }

    /// The positions below the root at which some rule may apply, innermost first.
    fn possible_redexes(&self, pattern: &Pattern, position: &mut Position, found: &mut Vec<Position>) {
        for (index, part) in pattern.form().parts().iter().enumerate() {
            position.push(index);
            self.possible_redexes(part, position, found);
            let is_inside_stack =
                matches!((pattern.form(), part.form()), (Top::Tower(own, ..), Top::Tower(other, ..)) if own == other);
            found.extend(
                self.rules_for(part)
                    .next()
                    .filter(|_| !(self.is_on_strings && is_inside_stack))
                    .map(|_| position.clone()),
            );
            position.pop();
        }
    }

    fn rules_for<'a>(&'a self, pattern: &'a Pattern) -> impl Iterator<Item = &'a Arc<PatternRule>> {
        let with_root = root(pattern).and_then(|root| self.rules_by_root.get(&root));
        with_root.into_iter().flatten().filter(|rule| may_unify(pattern, &rule.left))
    }

    fn unfold(&mut self, pair: &Pair) {
        let (mut redexes, mut narrowed) = (Vec::new(), 0);
        self.possible_redexes(&pair.right, &mut Vec::new(), &mut redexes);
        for position in redexes {
            if narrowed < REDEXES {
                narrowed += usize::from(self.narrow(pair, &position, narrowed * COST_PER_REDEX));
            }
        }
        self.narrow(pair, &[], 0);
        for (context, redex) in junctions(&pair.right) {
            self.narrow_at(pair, (context, redex), false, narrowed * COST_PER_REDEX);
        }
    }

    /// Returns whether anything applied without instantiating the pair.
    fn narrow(&mut self, pair: &Pair, position: &[usize], penalty: usize) -> bool {
        split(&pair.right, position).is_some_and(|parts| self.narrow_at(pair, parts, position.is_empty(), penalty))
    }

    fn narrow_at(&mut self, pair: &Pair, (context, redex): (Pattern, Pattern), is_root: bool, penalty: usize) -> bool {
        let (mut unifier, mut has_applied) = (PatternUnifier::new(Mode::Unify, SOLUTIONS), false);
        for rule in self.rules_for(&redex).cloned().collect::<Vec<_>>() {
            let calls: Vec<Option<usize>> =
                if is_root { (0..rule.calls.len()).map(Some).collect() } else { vec![None] };
            for solution in if calls.is_empty() { Vec::new() } else { unifier.solve(&redex, &rule.left) } {
                // A lemma applies everywhere with the count 0.
                if apply(&solution, &rule.left) == apply(&solution, &rule.right) && !is_root {
                    continue;
                }
                let instantiates = apply(&solution, &pair.left).is_none_or(|left| left.size() != pair.left.size());
                has_applied |= !instantiates;
                for &call in &calls {
                    let Some(right) = call
                        .map_or_else(|| context.filled(rule.right.clone()), |call| Some(rule.calls[call].1.clone()))
                    else {
                        continue;
                    };
                    let (earlier, length) = (Some(pair.history.clone()), pair.history.length + 1);
                    let history = History {
                        earlier,
                        rule: rule.clone(),
                        context: context.clone(),
                        call,
                        solution: solution.clone(),
                        length,
                    };
                    let step = if instantiates { COST_PER_GUESS } else { 0 };
                    self.add([&pair.left, &right], pair.penalty + penalty + step, history);
                }
            }
        }
        self.work += unifier.work;
        has_applied
    }

    /// Queues a new pair, and tests whether it is a proof or gives a lemma.
    fn add(&mut self, [left, right]: [&Pattern; 2], penalty: usize, mut history: History) -> Option<()> {
        self.work += ((left.size() + right.size()) * (history.solution.len() + 2)) as Work;
        let left = apply(&history.solution, left)?;
        let canonical = renaming(&left, 0);
        let (counters, left) = (canonical.counts.len(), left.instance(&canonical)?);
        history.solution.push(canonical);
        let right = apply(&history.solution, right)?;
        let symbols = left.size() + right.size();
        if self.found.is_some()
            || symbols > self.room
            || history.length > MAX_PAIR_SYMBOLS
            || counters > MAX_COUNTERS
            || !self.seen.insert(FxBuildHasher.hash_one((&left, &right)))
        {
            return None;
        }
        if may_unify(&left, &right) {
            let repeating = closing::repeating_instance([&left, &right], &history, &mut self.work);
            self.found = repeating.and_then(|repeating| closing::claim(&self.system, &self.lemmas, repeating));
            if counters == 0 {
                self.learn(&history);
            }
        }
        let terminates = matches!(history.reasons().last(), Some(Reason::Rule(id)) if self.terminating.contains(&id));
        if terminates && (counters > 0 || history.length >= MAX_STEPS_IN_LEMMA) {
            return None;
        }
        let penalty = penalty + if terminates { COST_IF_TERMINATING } else { 0 };
        let flat = if self.is_on_strings && counters == 0 { COST_IF_FLAT_STRING } else { 0 };
        let cost = symbols + penalty + COST_PER_COUNTER * counters + flat;
        self.waiting.insert((cost, self.seen.len()), Pair { left, right, penalty, history: history.into() });
        (self.waiting.len() > MAX_WAITING).then(|| drop(self.waiting.pop_last()))
    }

    /// Makes a lemma of a short derivation by rules alone, if it can repeat itself.
    fn learn(&mut self, history: &History) -> Option<()> {
        let is_new = |reason| matches!(reason, Reason::Rule(id) if !self.accelerated.contains(&id));
        let has_room =
            history.length == 1 || history.length <= MAX_STEPS_IN_LEMMA && self.lemmas.len() < self.max_lemmas;
        if !has_room
            || !history.reasons().all(|reason| matches!(reason, Reason::Rule(_)))
            || !history.reasons().last().is_some_and(is_new)
        {
            return None;
        }
        let derivation = history.replay()?;
        self.work += (10 * history.length * derivation.left.size()) as Work;
        let lemma = accelerate(&self.system, derivation, self.lemmas.len())?;
        if self.lemmas.iter().any(|known| known.left == lemma.left && known.right == lemma.right) {
            return None;
        }
        if let (1, Reason::Rule(id)) = (history.length, history.rule.reason) {
            self.accelerated.insert(id);
            self.max_lemmas += 1;
        }
        let calls = Vec::from_iter(matches!(lemma.right.form(), Top::App(..)).then(Position::new));
        self.adopt(lemma, &calls)
    }
}

impl Search for Narrowing {
    type Find = CountingClaim;

    fn next(&mut self, work_limit: Work) -> Option<CountingClaim> {
        while self.found.is_none() && self.work < work_limit && !self.is_exhausted() {
            self.work += 1;
            if let Some(rule) = self.seeds.get(self.unseeded).cloned() {
                self.seed(&rule);
            } else if self.waiting.is_empty() || self.work > self.round_ends {
                self.start_round();
            } else if let Some((_, pair)) = self.waiting.pop_first() {
                self.unfold(&pair);
            }
        }
        self.found.take()
    }

    fn is_exhausted(&self) -> bool {
        self.unseeded == self.seeds.len() && self.waiting.is_empty() && self.lemmas_at_start == self.lemmas.len()
    }

    fn shrink(&mut self) {
        self.seen = FxHashSet::default();
        (0..self.waiting.len() / 2).for_each(|_| drop(self.waiting.pop_last()));
    }

    fn work(&self) -> Work {
        self.work
    }
}
