//! Finds loops by unfolding dependency pairs forward and backward, smallest first.
//! The checker replays whatever it finds.

use super::needed;
use crate::proof::looping::{Loop, LoopStep};
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::unify::{Unifier, compatible};
use crate::rewriting::{Position, RuleId, System, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::sync::Arc;

const MAX_PAIR_SYMBOLS: usize = 150;
const MAX_LOOP_TERM_SYMBOLS: usize = 1500;
/// These two bound the memory.
const MAX_WAITING: usize = 100_000;
const MAX_SEEN: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Only forward steps that some left side asks for. That reaches long loops.
    Needed,
    /// Any step, in either direction. That reaches short loops which rest on a choice.
    Free,
}

/// How a pair came from the one before it.
enum Move {
    /// A step on the right; after one at the root, the pair goes on at `focus`.
    Forward { rule: RuleId, position: Position, focus: Position },
    /// A step before the left side.
    Backward { rule: RuleId, position: Position },
}

struct History {
    last: Move,
    earlier: Option<Arc<History>>,
    length: usize,
}

/// `left` rewrites to a term that contains `right`.
struct Pair {
    left: Term,
    right: Term,
    cycle: Option<usize>,
    history: Arc<History>,
}

pub struct Narrowing {
    system: Arc<System>,
    style: Style,
    dependencies: Dependencies,
    /// By rule: its sides, with variables that no pair has.
    renamed: Vec<[Term; 2]>,
    usable: Vec<RuleId>,
    waiting: BTreeMap<(usize, usize), Pair>,
    seen: FxHashSet<u64>,
    found: Option<Loop>,
    /// In the units of `Lazy::work`.
    pub work: u64,
}

fn shifted(term: &Term, by: usize) -> Term {
    term.substitute(&mut |variable| Term::Var(variable + by))
}

impl Narrowing {
    pub fn new(system: &Arc<System>, rules: &[RuleId], style: Style) -> Self {
        let is_usable =
            |&index: &RuleId| system.rules[index].lhs.root().is_some() && !system.rules[index].has_fresh_variable();
        let usable: Vec<RuleId> = rules.iter().copied().filter(is_usable).collect();
        let mut this = Self {
            system: system.clone(),
            style,
            dependencies: Dependencies::new(system, &usable),
            renamed: system
                .rules
                .iter()
                .map(|rule| [&rule.lhs, &rule.rhs].map(|side| shifted(side, MAX_PAIR_SYMBOLS)))
                .collect(),
            usable: usable.clone(),
            waiting: BTreeMap::new(),
            seen: FxHashSet::default(),
            found: None,
            work: 0,
        };
        for index in usable {
            let rule = &system.rules[index];
            for focus in this.dependencies.recursive_positions(index).into_iter().cloned().collect::<Vec<_>>() {
                let right = rule.rhs.at(&focus).expect("the position is the rule's own");
                let first = Move::Forward { rule: index, position: Vec::new(), focus };
                this.add(&Unifier::default(), [&rule.lhs, right], this.dependencies.cycle_of[index], first, None);
            }
        }
        this
    }

    pub fn is_exhausted(&self) -> bool {
        self.waiting.is_empty() || self.seen.len() > MAX_SEEN
    }

    pub fn next(&mut self, work_limit: u64) -> Option<Loop> {
        while self.found.is_none() && self.work < work_limit {
            let (_, pair) = self.waiting.pop_first()?;
            self.unfold(&pair);
        }
        self.found.take()
    }

    fn unfold(&mut self, pair: &Pair) {
        let forward = match self.style {
            Style::Needed => needed::steps(&self.system, &self.dependencies, &pair.right, &pair.left),
            Style::Free => self.all_forward_steps(&pair.right),
        };
        let renamed = std::mem::take(&mut self.renamed);
        for (rule, position) in forward {
            let [lhs, rhs] = &renamed[rule];
            let Some(unifier) = pair.right.at(&position).and_then(|subterm| Unifier::of(subterm, lhs)) else {
                continue;
            };
            let right = pair.right.replace(&position, rhs.clone());
            let focuses = match &position[..] {
                [] if self.dependencies.cycle_of[rule] != pair.cycle => Vec::new(),
                [] => self.dependencies.recursive_positions(rule).into_iter().cloned().collect(),
                _ => vec![Vec::new()],
            };
            for focus in focuses {
                let right = right.at(&focus).expect("the position is the rule's own");
                self.add(
                    &unifier,
                    [&pair.left, right],
                    pair.cycle,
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
                self.work += self.usable.len() as u64 / 16;
            }
        });
        for (rule, position, subterm) in backward {
            let [lhs, rhs] = &renamed[rule];
            if let Some(unifier) = Unifier::of(subterm, rhs) {
                let left = pair.left.replace(&position, lhs.clone());
                self.add(&unifier, [&left, &pair.right], pair.cycle, Move::Backward { rule, position }, Some(pair));
            }
        }
        self.work += 10;
        self.renamed = renamed;
    }

    /// A variable with two occurrences counts too: its copies may have to take different steps.
    fn all_forward_steps(&self, right: &Term) -> Vec<(RuleId, Position)> {
        let mut steps = Vec::new();
        right.for_each_position(&mut |position, subterm| {
            let is_copied =
                matches!(subterm, Term::Var(_)) && right.subterms().filter(|&other| other == subterm).count() > 1;
            let rules = if is_copied { &self.usable } else { self.dependencies.rules_with_root_of(subterm) };
            steps.extend(
                rules
                    .iter()
                    .filter(|&&rule| compatible(subterm, &self.system.rules[rule].lhs))
                    .map(|&rule| (rule, position.clone())),
            );
        });
        steps
    }

    fn add<'a>(
        &mut self,
        unifier: &Unifier<'a>,
        sides: [&'a Term; 2],
        cycle: Option<usize>,
        last: Move,
        earlier: Option<&Pair>,
    ) {
        let (mut budget, mut variables) = (MAX_PAIR_SYMBOLS, Vec::new());
        let sides = sides.map(|side| Some(unifier.apply(side, &mut budget)?.renumber(&mut variables)));
        let symbols = MAX_PAIR_SYMBOLS - budget;
        self.work += 5 + 2 * symbols as u64;
        let [Some(left), Some(right)] = sides else { return };
        if !self.seen.insert(FxBuildHasher.hash_one((&left, &right)))
            || !self
                .dependencies
                .may_become_redex(&self.system, &right)
                .any(|rule| self.dependencies.cycle_of[rule] == cycle)
        {
            return;
        }
        let length = earlier.map_or(0, |pair| pair.history.length) + 1;
        let history = Arc::new(History { last, earlier: earlier.map(|pair| pair.history.clone()), length });
        if self.found.is_none() {
            self.found = looping_instance(&left, &right).and_then(|start| replay(&self.system, start, &history));
        }
        self.waiting.insert((2 * symbols + length, self.seen.len()), Pair { left, right, cycle, history });
        if self.waiting.len() > MAX_WAITING {
            self.waiting.pop_last();
        }
    }
}

/// An instance of `left` that has the same instance of `right` as an instance of itself.
/// That is semi-unification; this tries a few rounds of repairing a failed match.
fn looping_instance(left: &Term, right: &Term) -> Option<Term> {
    const ROUNDS: usize = 8;
    if !compatible(left, right) {
        return None;
    }
    if let Some(start) = Unifier::of(left, right).and_then(|unifier| unifier.apply(left, &mut { MAX_PAIR_SYMBOLS })) {
        return Some(start);
    }
    let (mut left, mut right) = (left.clone(), right.clone());
    for _ in 0..ROUNDS {
        let Some([one, other]) = mismatch(&left, &right, &mut Vec::new()) else { return Some(left) };
        let (unifier, mut budget, mut variables) = (Unifier::of(&one, &other)?, MAX_PAIR_SYMBOLS, Vec::new());
        (left, right) = (
            unifier.apply(&left, &mut budget)?.renumber(&mut variables),
            unifier.apply(&right, &mut budget)?.renumber(&mut variables),
        );
    }
    None
}

/// Two terms that must be made equal before `pattern` can match `term`.
fn mismatch<'a>(pattern: &Term, term: &'a Term, binding: &mut Vec<Option<&'a Term>>) -> Option<[Term; 2]> {
    match pattern {
        Term::Var(variable) if pattern.matches(term, binding) => None,
        Term::Var(variable) => binding[*variable].map(|bound| [bound.clone(), term.clone()]),
        _ if pattern.root() != term.root() => Some([shifted(pattern, MAX_PAIR_SYMBOLS), term.clone()]),
        Term::App(_, args) => args.iter().zip(term.args()).find_map(|(arg, part)| mismatch(arg, part, binding)),
    }
}

/// Turns the moves into rewrite steps from `start`.
fn replay(system: &System, start: Term, history: &History) -> Option<Loop> {
    let moves: Vec<&Move> = std::iter::successors(Some(history), |history| history.earlier.as_deref())
        .map(|history| &history.last)
        .collect();
    let (mut plan, mut instance_at) = (VecDeque::new(), Position::new());
    for step in moves.into_iter().rev() {
        match step {
            Move::Backward { rule, position } => plan.push_front((*rule, position.clone())),
            Move::Forward { rule, position, focus } => {
                plan.push_back((*rule, [&instance_at[..], position].concat()));
                instance_at.extend(focus);
            }
        }
    }
    let mut variables = Vec::new();
    let start = start.renumber(&mut variables);
    let mut cycle = Loop {
        variables: system.signature.unused_names("x").take(variables.len()).collect(),
        start,
        steps: Vec::new(),
        instance_at,
    };
    for (rule, position) in plan {
        let (source, mut binding) = (cycle.last_term(), Vec::new());
        system.rules[rule].lhs.matches(source.at(&position)?, &mut binding).then_some(())?;
        let contractum =
            system.rules[rule].rhs.substitute(&mut |variable| binding[variable].expect("no variable is fresh").clone());
        let result =
            Some(source.replace(&position, contractum)).filter(|result| result.size() <= MAX_LOOP_TERM_SYMBOLS)?;
        cycle.steps.push(LoopStep { rule, position, result });
    }
    Some(cycle)
}

/// A rule loops at once if its left side is a variable, or if a fresh variable can stand for its left side.
pub fn from_degenerate_rule(system: &System) -> Option<Loop> {
    let (index, rule) = system
        .rule_ids()
        .zip(&system.rules)
        .find(|(_, rule)| rule.lhs.root().is_none() || rule.has_fresh_variable())?;
    let bound = rule.lhs.variables().len();
    let mut instance_at = Position::new();
    rule.rhs.for_each_position(&mut |position, subterm| {
        if matches!(subterm, Term::Var(variable) if *variable >= bound) {
            instance_at.clone_from(position);
        }
    });
    let result =
        rule.rhs.substitute(&mut |variable| if variable < bound { Term::Var(variable) } else { rule.lhs.clone() });
    let steps = vec![LoopStep { rule: index, position: Position::new(), result }];
    Some(Loop { variables: rule.variables[..bound].to_vec(), start: rule.lhs.clone(), steps, instance_at })
}
