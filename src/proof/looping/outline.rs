//! The turns of a loop that a given term leads into. There a forbidden step may be allowed again later, so no one turn decides.
//!
//! But a left side sees only so deep. With *wildcards* for all that is deeper or further out, the turns come round, and
//! each is tested for all values of its wildcards. That is exact where no left side repeats a variable, and errs only
//! towards refusing. From `f(o)`, the rule `f(x) -> f(s(x))` has the turns `f(o)`, `f(s(o))` and `f(s(s(_)))` at depth 2.

use super::{Loop, LoopStep, Path};
use crate::rewriting::{Position, Relation, System, Term};
use rustc_hash::FxHashMap;

/// In all turns together, since Coq gets them written out.
const MAX_SYMBOLS: usize = 1_000_000;
/// Times the depth of the left sides. Past that depth, only a repeated variable can gain.
const MAX_DEPTH_FACTOR: usize = 4;

/// Variables past the loop's own are wildcards. Under innermost rewriting they stand for normal forms.
pub struct Turn {
    pub start: Term,
    /// Where `start` has the loop's first term. The steps leave what is around it alone.
    pub hole: Position,
    /// Under innermost rewriting: parts of `start` that are normal forms, though their wildcards hide it.
    pub normal_parts: Vec<Term>,
    pub steps: Vec<LoopStep>,
    pub instance_at: Position,
    /// The turn that follows, whose hole is at `instance_at`.
    pub next: usize,
}

impl Turn {
    pub fn path(&self) -> Path<'_> {
        Path { start: &self.start, steps: &self.steps, instance_at: &self.instance_at, goal: &self.start }
    }
}

/// The lead-in, which may have no step, and then the turns. `None` unless all their steps are surely allowed.
/// The steps must have been checked, and so must frozen arguments.
pub fn outline(system: &System, looping: &Loop) -> Option<Vec<Turn>> {
    let deepest = MAX_DEPTH_FACTOR * system.rules.iter().map(|rule| rule.lhs.depth()).max()?;
    let mut depths = std::iter::successors(Some(0), |&depth| (depth < deepest).then(|| (2 * depth).max(1)));
    depths.find_map(|depth| {
        Outliner {
            system,
            looping,
            depth,
            next_wildcard: 0,
            is_lost: false,
            normal_parts: Vec::new(),
            next_normal_parts: Vec::new(),
        }
        .turns()
    })
}

struct Outliner<'a> {
    system: &'a System,
    looping: &'a Loop,
    depth: usize,
    next_wildcard: usize,
    /// A wildcard has taken the place of a term that it cannot stand for.
    is_lost: bool,
    /// Those of the turn in hand, and of the one after it.
    normal_parts: Vec<Term>,
    next_normal_parts: Vec<Term>,
}

impl Outliner<'_> {
    fn turns(mut self) -> Option<Vec<Turn>> {
        let Loop { start, lead_in, .. } = self.looping;
        let (start, steps, instance_at) = match lead_in.clone() {
            Some(lead_in) => (lead_in.start, lead_in.steps, lead_in.instance_at),
            None => (start.clone(), Vec::new(), Position::new()),
        };
        let mut turns =
            vec![Turn { start, hole: Position::new(), normal_parts: Vec::new(), steps, instance_at, next: 0 }];
        let (mut known, mut symbols_left) = (FxHashMap::default(), MAX_SYMBOLS);
        loop {
            let last = turns.len() - 1;
            if !turns[last].path().steps_with_sources().all(|(source, step)| self.allows(source, &step.position)) {
                return None;
            }
            let next = self.after(turns[last].path(), &mut symbols_left)?;
            turns[last].next =
                *known.entry((next.start.clone(), next.hole.clone(), next.normal_parts.clone())).or_insert(last + 1);
            if turns[last].next <= last {
                return Some(turns);
            }
            turns.push(next);
        }
    }

    fn after(&mut self, before: Path, symbols_left: &mut usize) -> Option<Turn> {
        let (looping, last) = (self.looping, before.last_term());
        let kept = if self.system.relation == Relation::Outermost { self.depth } else { 0 };
        let (dropped, hole) = before.instance_at.split_at(before.instance_at.len().saturating_sub(kept));
        self.next_wildcard = looping.variables.len();
        let emptied = last.replace(before.instance_at, Term::Var(self.next_wildcard));
        let mut binding = Vec::new();
        looping.start.matches(last.at(before.instance_at)?, &mut binding);
        let value = |variable: usize| match binding.get(variable) {
            Some(Some(value)) => self.cut(value, self.depth),
            _ => Term::Var(variable),
        };
        let values: Vec<Term> = (0..looping.variables.len()).map(value).collect();
        let window = self.cut_around(last.at(dropped)?, hole);
        if self.is_lost || !self.may_enter(&emptied, dropped) {
            return None;
        }

        let largest = values.iter().map(Term::size).max().unwrap_or(0);
        let mut placed = |term: &Term| {
            *symbols_left =
                symbols_left.checked_sub(window.size() + term.size() + term.occurrences().count() * largest)?;
            Some(window.replace(hole, term.substitute(&mut |variable| values[variable].clone())))
        };
        let start = placed(&looping.start)?;
        let step = |step: &LoopStep| {
            Some(LoopStep { rule: step.rule, position: [hole, &step.position].concat(), result: placed(&step.result)? })
        };
        let steps = looping.steps.iter().map(step).collect::<Option<_>>()?;
        self.normal_parts = std::mem::take(&mut self.next_normal_parts);
        Some(Turn {
            start,
            hole: hole.into(),
            normal_parts: self.normal_parts.clone(),
            steps,
            instance_at: [hole, &looping.instance_at].concat(),
            next: 0,
        })
    }

    fn cut(&mut self, term: &Term, depth: usize) -> Term {
        match term {
            Term::App(symbol, args) if depth > 0 => {
                let top = Term::App(*symbol, args.iter().map(|arg| self.cut(arg, depth - 1)).collect());
                if self.system.relation == Relation::Innermost && self.may_be_redex(&top) && self.is_normal(term) {
                    self.next_normal_parts.push(top.clone());
                }
                top
            }
            Term::Var(_) if depth > 0 && !self.is_wildcard(term) => term.clone(),
            _ => {
                self.is_lost |= self.system.relation == Relation::Innermost && !self.is_normal(term);
                self.next_wildcard += 1;
                Term::Var(self.next_wildcard - 1)
            }
        }
    }

    /// What is left in the hole is of no account.
    fn cut_around(&mut self, term: &Term, hole: &[usize]) -> Term {
        let (Some((&entered, rest)), Term::App(symbol, args)) = (hole.split_first(), term) else { return Term::Var(0) };
        let arg = |(place, arg)| if place == entered { self.cut_around(arg, rest) } else { self.cut(arg, self.depth) };
        Term::App(*symbol, args.iter().enumerate().map(arg).collect())
    }

    fn allows(&self, term: &Term, position: &[usize]) -> bool {
        let is_innermost = || term.at(position).is_some_and(|redex| redex.args().iter().all(|arg| self.is_normal(arg)));
        self.may_enter(term, position) && (self.system.relation != Relation::Innermost || is_innermost())
    }

    fn may_enter(&self, mut term: &Term, position: &[usize]) -> bool {
        self.system.relation != Relation::Outermost
            || position.iter().all(|&argument| {
                let above = term;
                term = &above.args()[argument];
                !self.may_be_redex(above)
            })
    }

    fn is_wildcard(&self, term: &Term) -> bool {
        matches!(term, Term::Var(variable) if *variable >= self.looping.variables.len())
    }

    fn is_normal(&self, term: &Term) -> bool {
        self.is_wildcard(term)
            || self.normal_parts.contains(term)
            || !self.may_be_redex(term) && term.args().iter().all(|arg| self.is_normal(arg))
    }

    fn may_be_redex(&self, term: &Term) -> bool {
        self.system.rules.iter().any(|rule| self.may_match(&rule.lhs, term, &mut Vec::new()))
    }

    fn may_match<'t>(&self, pattern: &Term, term: &'t Term, met: &mut Vec<(usize, &'t Term)>) -> bool {
        match pattern {
            Term::Var(variable) => {
                let agrees = met.iter().all(|&(other, value)| other != *variable || self.may_be_equal(value, term));
                met.push((*variable, term));
                agrees
            }
            _ if self.is_wildcard(term) => true,
            Term::App(symbol, args) => {
                term.root() == Some(*symbol)
                    && args.iter().zip(term.args()).all(|(arg, part)| self.may_match(arg, part, met))
            }
        }
    }

    fn may_be_equal(&self, one: &Term, other: &Term) -> bool {
        match (one, other) {
            (Term::App(this, these), Term::App(that, those)) => {
                this == that && these.iter().zip(those).all(|(one, other)| self.may_be_equal(one, other))
            }
            _ => one == other || self.is_wildcard(one) || self.is_wildcard(other),
        }
    }
}
