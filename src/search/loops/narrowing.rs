//! Finds loops by unfolding dependency pairs forward and backward, smallest first.
//! The checker replays whatever it finds.

use super::needed;
use super::pairs::{cost, looping_instance, shifted};
use super::queue::Queue;
use super::replay::{History, Move, from_degenerate_rule, replay};
use super::tuning::{
    FIRST_ROOM, MAX_ROOM, ROOM_GROWTH, TESTS_PER_WORK, WORK_PER_PAIR, WORK_PER_SYMBOL, WORK_PER_UNFOLDING,
};
use crate::proof::looping::Loop;
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::unify::{Unifier, compatible};
use crate::rewriting::{Position, Rule, RuleId, System, Term};
use crate::search::agenda::Work;
use crate::search::sliced::Search;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Only forward steps that some left side asks for. That reaches long loops.
    Needed,
    /// Any step, in either direction. That reaches short loops which rest on a choice.
    Free,
}

/// `left` rewrites to a term that contains `right`.
struct Pair {
    left: Term,
    right: Term,
    component: Option<usize>,
    history: Arc<History>,
    guesses: usize,
}

pub struct Narrowing {
    system: Arc<System>,
    style: Style,
    dependencies: Dependencies,
    /// By rule: its sides, with variables that no pair has.
    renamed: Vec<[Term; 2]>,
    usable: Vec<RuleId>,
    /// The rules whose pairs it starts from.
    pub seeds: Vec<RuleId>,
    choices: Vec<RuleId>,
    /// By component.
    terminates: Vec<bool>,
    /// The most symbols that a pair may have.
    room: usize,
    has_lacked_room: bool,
    /// The place in `seeds` of the first rule whose pairs are still to be added.
    unseeded: usize,
    queue: Queue<(Option<usize>, Arc<History>, usize)>,
    found: Option<Loop>,
    work: u64,
}

impl Narrowing {
    pub fn new(system: &Arc<System>, rules: &[RuleId], style: Style) -> Self {
        let usable = system.usable_among(rules);
        let largest = system.rules.iter().map(|rule| rule.lhs.size() + rule.rhs.size()).max().unwrap_or(0);
        let dependencies = Dependencies::new(system, &usable);
        let mut this = Self {
            system: system.clone(),
            style,
            terminates: dependencies.terminating_components(system),
            choices: needed::choices(system, &dependencies, &usable),
            dependencies,
            renamed: Vec::new(),
            seeds: usable.clone(),
            usable,
            room: 0,
            has_lacked_room: false,
            unseeded: 0,
            queue: Queue::new(),
            found: from_degenerate_rule(system, rules),
            work: 0,
        };
        this.restart(FIRST_ROOM.max(2 * largest));
        this
    }

    fn restart(&mut self, room: usize) {
        let rename = |rule: &Rule| [&rule.lhs, &rule.rhs].map(|side| shifted(side, room));
        self.renamed = self.system.rules.iter().map(rename).collect();
        (self.room, self.has_lacked_room, self.unseeded) = (room, false, 0);
        self.queue.seen.clear();
    }

    fn may_grow(&self) -> bool {
        self.has_lacked_room && self.room < MAX_ROOM
    }

    /// Adds the rule's dependency pairs.
    fn seed(&mut self, id: RuleId) {
        if self.dependencies.component_of(id).is_none_or(|component| self.terminates[component]) {
            return;
        }
        let system = self.system.clone();
        let rule = &system.rules[id];
        for focus in self.dependencies.recursive_positions(&system, id) {
            let right = rule.rhs.at(&focus).expect("the position is the rule's own");
            let first = Move::Forward { rule: id, position: Vec::new(), focus };
            self.add(&Unifier::default(), [&rule.lhs, right], self.dependencies.component_of(id), first, None);
        }
    }

    fn unfold(&mut self, pair: &Pair) {
        let forward = match self.style {
            Style::Needed => needed::steps(&self.system, &self.dependencies, &self.choices, &pair.right, &pair.left),
            Style::Free => self.all_forward_steps(&pair.right),
        };
        let renamed = std::mem::take(&mut self.renamed);
        for (rule, position) in forward {
            let [lhs, rhs] = &renamed[rule];
            let Some(unifier) = pair.right.at(&position).and_then(|subterm| Unifier::of(subterm, lhs, self.room).ok())
            else {
                continue;
            };
            let right = pair.right.replace(&position, rhs.clone());
            let focuses = match &position[..] {
                [] if self.dependencies.component_of(rule) != pair.component => Vec::new(),
                [] => self.dependencies.recursive_positions(&self.system, rule),
                _ => vec![Vec::new()],
            };
            for focus in focuses {
                let right = right.at(&focus).expect("the position is the rule's own");
                self.add(
                    &unifier,
                    [&pair.left, right],
                    pair.component,
                    Move::Forward { rule, position: position.clone(), focus },
                    Some(pair),
                );
            }
        }
        let mut backward = Vec::new();
        pair.left.for_each_position(&mut |position, subterm| {
            if self.style == Style::Free && !position.is_empty() && subterm.root().is_some() {
                let rules = self.usable.iter().filter(|&&rule| compatible(subterm, &renamed[rule][1]));
                backward.extend(rules.map(|&rule| (rule, position.clone(), subterm)));
                self.work += self.usable.len() as u64 / TESTS_PER_WORK;
            }
        });
        for (rule, position, subterm) in backward {
            let [lhs, rhs] = &renamed[rule];
            if let Ok(unifier) = Unifier::of(subterm, rhs, self.room) {
                let left = pair.left.replace(&position, lhs.clone());
                self.add(&unifier, [&left, &pair.right], pair.component, Move::Backward { rule, position }, Some(pair));
            }
        }
        self.work += WORK_PER_UNFOLDING;
        self.renamed = renamed;
    }

    /// A variable with two occurrences counts too: its copies may have to take different steps.
    fn all_forward_steps(&self, right: &Term) -> Vec<(RuleId, Position)> {
        let mut steps = Vec::new();
        right.for_each_position(&mut |position, subterm| {
            let is_copied =
                matches!(subterm, Term::Var(_)) && right.subterms().filter(|&other| other == subterm).count() > 1;
            let rules =
                if is_copied { self.usable.clone() } else { self.dependencies.compatible_rules(&self.system, subterm) };
            steps.extend(rules.into_iter().map(|rule| (rule, position.clone())));
        });
        steps
    }

    fn add<'a>(
        &mut self,
        unifier: &Unifier<'a>,
        sides: [&'a Term; 2],
        component: Option<usize>,
        last: Move,
        earlier: Option<&Pair>,
    ) {
        if self.found.is_some() {
            return;
        }
        let (mut budget, mut variables) = (self.room, Vec::new());
        let sides = sides.map(|side| Some(unifier.apply(side, &mut budget)?.renumber(&mut variables)));
        let symbols = self.room - budget;
        self.work += WORK_PER_PAIR + WORK_PER_SYMBOL * symbols as u64;
        let [Some(left), Some(right)] = sides else {
            self.has_lacked_room = true;
            return;
        };
        if !self.queue.seen.insert(FxBuildHasher.hash_one((&left, &right)))
            || !self
                .dependencies
                .may_become_redex(&self.system, &right)
                .into_iter()
                .any(|rule| self.dependencies.component_of(rule) == component)
        {
            return;
        }
        let history = History::after(earlier.map(|pair| pair.history.clone()), last);
        let guesses = earlier.map_or(0, |pair| pair.guesses + usize::from(pair.left != left));
        let cost = cost(&left, &right, history.length, guesses);
        self.found =
            looping_instance(&left, &right, self.room).and_then(|start| replay(&self.system, &start, &history));
        self.queue.push(cost, &[left, right], (component, history, guesses));
    }
}

impl Search for Narrowing {
    type Find = Loop;

    fn next(&mut self, work_limit: u64) -> Option<Loop> {
        while self.found.is_none() && self.work < work_limit && !self.is_exhausted() {
            if let Some(&rule) = self.seeds.get(self.unseeded) {
                self.unseeded += 1;
                self.seed(rule);
            } else if let Some((terms, (component, history, guesses))) = self.queue.pop(&self.system.signature) {
                let [left, right] = terms.try_into().expect("a pair has two terms");
                self.unfold(&Pair { left, right, component, history, guesses });
            } else {
                self.restart(self.room * ROOM_GROWTH);
            }
        }
        self.found.take()
    }

    fn is_exhausted(&self) -> bool {
        self.queue.is_empty() && self.unseeded == self.seeds.len() && !self.may_grow() || self.queue.has_seen_too_many()
    }

    fn shrink(&mut self) {
        self.queue.shrink(self.room);
    }

    fn work(&self) -> Work {
        self.work
    }
}
