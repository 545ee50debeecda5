//! Unfolds pairs, smallest first. A pair is kept only while all its steps are allowed.

use super::moves::{Moves, Style};
use crate::proof::Kind;
use crate::proof::looping::{Loop, LoopStep};
use crate::rewriting::unify::{Unifier, compatible};
use crate::rewriting::{Position, Relation, Rule, RuleId, System, Term};
use crate::search::agenda::Work;
use crate::search::loops::pairs::{cost, instances, semi_unified, shifted};
use crate::search::loops::queue::Queue;
use crate::search::loops::replay::{History, Move};
use crate::search::loops::tuning::{
    ALLOWED_ROOM, MAX_LOOP_SYMBOLS, SYMBOLS_PER_WORK, TESTS_PER_WORK, WORK_PER_LOOP_SYMBOL, WORK_PER_PAIR,
    WORK_PER_SYMBOL, WORK_PER_UNFOLDING,
};
use crate::search::sliced::Search;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

/// The left side rewrites to a term that contains the right side.
struct Pair {
    /// The left side, the right side, and the values that the steps have given to fresh variables.
    terms: Vec<Term>,
    /// `None` before the first step.
    history: Option<Arc<History>>,
    has_strict_step: bool,
    guesses: usize,
    /// Where it must stay, if the dependency graph can tell.
    component: Option<usize>,
}

fn symbols(terms: &[Term]) -> usize {
    terms.iter().map(Term::size).sum()
}

pub struct Unfolding {
    system: Arc<System>,
    moves: Moves,
    /// By rule: its sides and its fresh variables, with variables that no pair has.
    renamed: Arc<[Vec<Term>]>,
    has_fresh_variables: bool,
    room: usize,
    queue: Queue<Pair>,
    found: Vec<Loop>,
    work: Work,
}

impl Unfolding {
    pub fn new(system: &Arc<System>, style: Style) -> Self {
        let largest = system.rules.iter().map(|rule| rule.lhs.size() + rule.rhs.size()).max().unwrap_or(0);
        let room = ALLOWED_ROOM.max(4 * largest);
        let rename = |rule: &Rule| {
            let fresh = (rule.lhs.variables().len()..rule.variables.len()).map(|variable| Term::Var(variable + room));
            [shifted(&rule.lhs, room), shifted(&rule.rhs, room)].into_iter().chain(fresh).collect()
        };
        let mut this = Self {
            system: system.clone(),
            moves: Moves::new(system, style),
            renamed: system.rules.iter().map(rename).collect(),
            has_fresh_variables: system.rules.iter().any(Rule::has_fresh_variable),
            room,
            queue: Queue::new(),
            found: Vec::new(),
            work: 0,
        };
        this.seed();
        this
    }

    /// An innermost loop can start at a redex and stay in one cycle of the dependency graph. Any other may pass through
    /// arguments that wait for their turn, so it may also start at a part of a right side.
    fn seed(&mut self) {
        let system = self.system.clone();
        let is_innermost = system.relation == Relation::Innermost;
        let terminates = (is_innermost && system.rules.iter().all(Rule::is_usable))
            .then(|| self.moves.dependencies.terminating_components(&system));
        for (id, rule) in system.rule_ids().zip(&system.rules) {
            let component = terminates.as_ref().and(self.moves.dependencies.component_of(id));
            if terminates.as_ref().is_some_and(|terminates| component.is_none_or(|own| terminates[own])) {
                continue;
            }
            let parts = rule.rhs.subterms().filter(|part| !is_innermost && part.root().is_some());
            for term in std::iter::once(&rule.lhs).chain(parts) {
                if !self.queue.is_half_full() && !self.moves.next_rules(term).is_empty() {
                    let terms = vec![term.renumber(&mut Vec::new()); 2];
                    self.add(Pair { terms, history: None, has_strict_step: false, guesses: 0, component }, false);
                }
            }
        }
    }

    fn unfold(&mut self, pair: &Pair) {
        let [left, right] = [&pair.terms[0], &pair.terms[1]];
        let backward = if pair.history.is_some() { self.moves.backward(left) } else { Vec::new() };
        self.work += WORK_PER_UNFOLDING + right.size() as Work;
        self.work += (backward.len().min(1) * left.size() * self.system.rules.len()) as Work / TESTS_PER_WORK;
        for (rule, position) in self.moves.forward(left, right) {
            self.step_forward(pair, rule, position);
        }
        for (rule, position) in backward {
            self.step_backward(pair, rule, position);
        }
    }

    fn step_forward(&mut self, pair: &Pair, rule: RuleId, position: Position) -> Option<()> {
        let (renamed, right) = (self.renamed.clone(), &pair.terms[1]);
        let [lhs, rhs, fresh @ ..] = &renamed[rule.index()][..] else { return None };
        let unifier = Unifier::of(right.at(&position)?, lhs, self.room).ok()?;
        let result = right.replace(&position, rhs.clone());
        let whole =
            instances(&unifier, [&pair.terms[0], &result].into_iter().chain(&pair.terms[2..]).chain(fresh), self.room)?;
        let is_strict = self.system.is_strict(rule);
        // Until there is a strict step, all that the weak ones have built may hold it.
        let keeps_all = !pair.has_strict_step && !is_strict;
        let mut focuses = vec![Position::new()];
        if position.is_empty() || !pair.has_strict_step && is_strict && pair.history.is_some() {
            self.work += whole[1].size() as Work;
            focuses = self.focuses(&whole[1], pair.component, keeps_all);
        }
        for focus in focuses {
            let mut terms = whole.clone();
            self.work += WORK_PER_SYMBOL * symbols(&terms) as Work;
            if !focus.is_empty() {
                terms[1] = terms[1].at(&focus)?.clone();
                terms = instances(&Unifier::default(), &terms, self.room)?;
            }
            self.extend(pair, terms, rule, Move::Forward { rule, position: position.clone(), focus });
        }
        Some(())
    }

    fn step_backward(&mut self, pair: &Pair, rule: RuleId, position: Position) -> Option<()> {
        let (renamed, left) = (self.renamed.clone(), &pair.terms[0]);
        let [lhs, rhs] = &renamed[rule.index()][..] else { return None };
        let unifier = Unifier::of(left.at(&position)?, rhs, self.room).ok()?;
        let earlier = left.replace(&position, lhs.clone());
        let terms = instances(&unifier, std::iter::once(&earlier).chain(&pair.terms[1..]), self.room)?;
        self.work += WORK_PER_SYMBOL * symbols(&terms) as Work;
        self.extend(pair, terms, rule, Move::Backward { rule, position });
        Some(())
    }

    /// The parts of a new term in which the loop may go on.
    fn focuses(&self, whole: &Term, component: Option<usize>, keeps_all: bool) -> Vec<Position> {
        let mut focuses = Vec::new();
        whole.for_each_position(&mut |position, part| {
            let goes_on = keeps_all && position.is_empty()
                || self.has_fresh_variables && part.root().is_none()
                || self.may_go_on(part, component);
            if goes_on && self.moves.steps.may_enter(whole, position) {
                focuses.push(position.clone());
            }
        });
        focuses
    }

    fn may_go_on(&self, term: &Term, component: Option<usize>) -> bool {
        let stays = |&rule: &RuleId| component.is_none() || self.moves.dependencies.component_of(rule) == component;
        self.moves.next_rules(term).iter().any(stays)
    }

    fn extend(&mut self, earlier: &Pair, terms: Vec<Term>, rule: RuleId, last: Move) {
        let is_guess = earlier.terms[0] != terms[0];
        let has_strict_step = earlier.has_strict_step || self.system.is_strict(rule);
        if has_strict_step && terms[1].root().is_some() && !self.may_go_on(&terms[1], earlier.component) {
            return;
        }
        let (history, guesses) =
            (History::after(earlier.history.clone(), last), earlier.guesses + usize::from(is_guess));
        // An instance may have new redexes, and so may the context that the pair has left behind.
        let may_be_forbidden = match self.system.relation {
            Relation::Outermost => true,
            Relation::Innermost | Relation::ContextSensitive => is_guess || terms.len() > 2,
            Relation::Full | Relation::Relative => false,
        };
        self.add(Pair { terms, history: Some(history), has_strict_step, guesses, ..*earlier }, may_be_forbidden);
    }

    fn add(&mut self, pair: Pair, may_be_forbidden: bool) {
        self.work += WORK_PER_PAIR;
        let [left, right] = [&pair.terms[0], &pair.terms[1]];
        let hash = FxBuildHasher.hash_one((left, right, pair.has_strict_step, pair.component));
        if self.queue.seen.contains(&hash) {
            return;
        }
        if let Some(history) = &pair.history {
            if may_be_forbidden && self.replay(&pair.terms, history, |_, _| {}).is_none() {
                return;
            }
            if pair.has_strict_step && compatible(left, right) {
                self.close(&pair.terms, history);
            }
        }
        self.queue.seen.insert(hash);
        let steps = pair.history.as_ref().map_or(0, |history| history.length);
        let cost = cost(left, right, steps, pair.guesses);
        self.queue.push(cost, &pair.terms, Pair { terms: Vec::new(), ..pair });
    }

    /// Returns where the right side ends up, if every step is allowed and the next may be taken there.
    fn replay(
        &mut self,
        terms: &[Term],
        history: &History,
        mut record: impl FnMut(&(RuleId, Position), &Term),
    ) -> Option<Position> {
        let ((plan, focus), mut term, mut fresh, mut written) =
            (history.plan(), terms[0].clone(), terms[2..].iter(), 0);
        for step in &plan {
            self.moves.steps.take(&mut term, step, &mut fresh)?;
            let size = term.size();
            (self.work, written) = (self.work + 1 + size as Work / SYMBOLS_PER_WORK, written + size);
            if written > MAX_LOOP_SYMBOLS {
                return None;
            }
            record(step, &term);
        }
        (term.at(&focus).is_some() && self.moves.steps.may_enter(&term, &focus)).then_some(focus)
    }

    /// The most general instance has the fewest redexes, so it goes first.
    fn close(&mut self, terms: &[Term], history: &History) {
        let unified =
            Unifier::of(&terms[0], &terms[1], self.room).ok().and_then(|unifier| instances(&unifier, terms, self.room));
        for terms in semi_unified(terms.to_vec(), self.room).into_iter().chain(unified) {
            let mut steps = Vec::new();
            let record = |(rule, position): &(RuleId, Position), result: &Term| {
                steps.push(LoopStep { rule: *rule, position: position.clone(), result: result.clone() })
            };
            let Some(instance_at) = self.replay(&terms, history, record) else { continue };
            let count = terms.iter().flat_map(Term::occurrences).max().map_or(0, |last| last + 1);
            let variables = self.system.signature.unused_names("x").take(count).collect();
            let looping = Loop { variables, start: terms[0].clone(), steps, instance_at, lead_in: None };
            self.work += WORK_PER_LOOP_SYMBOL * (looping.steps.len() * looping.path().last_term().size()) as Work;
            // Only the checker can tell whether the later turns are allowed too.
            if looping.check(&self.system).is_ok() {
                return self.found.push(looping);
            }
        }
    }
}

impl Search for Unfolding {
    type Find = Loop;

    /// A loop that the checker accepts.
    fn next(&mut self, work_limit: Work) -> Option<Loop> {
        while self.found.is_empty()
            && self.work < work_limit
            && let Some((terms, rest)) = self.queue.pop(&self.system.signature)
        {
            self.unfold(&Pair { terms, ..rest });
        }
        self.found.pop()
    }

    fn is_exhausted(&self) -> bool {
        self.found.is_empty() && (self.queue.is_empty() || self.queue.has_seen_too_many())
    }

    fn shrink(&mut self) {
        self.queue.shrink(self.room);
    }

    fn work(&self) -> Work {
        self.work
    }
}
