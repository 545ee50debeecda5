//! Unfolds dependency pairs with rules and with lemmas, smallest first, until a pair's right side is an
//! instance of its left. Pairs that can repeat themselves give more lemmas, for the next round.

use super::accelerate::{accelerate, climbing};
use super::derivation::{Derivation, renaming};
use super::unify::{FOREIGN, Solution, Unifier, apply, may_unify};
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::pattern::{Count, Counter, Form, HOLE, Pattern, Substitution};
use crate::rewriting::towers::{composed, names};
use crate::rewriting::{Position, RuleId, Symbol, System};
use crate::search::schedule::Work;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

const MAX_SYMBOLS: usize = 250;
const MAX_COUNTERS: usize = 3;
const MAX_WAITING: usize = 20_000;
const FIRST_ROUND: Work = 200_000;
const ROUND_GROWTH: Work = 4;
/// Beyond those from single rules.
const LEMMAS_PER_ROUND: usize = 8;
const MAX_STEPS_IN_LEMMA: usize = 6;
const SOLUTIONS: usize = 2;
/// So many of the leftmost innermost redexes are narrowed, and each later one costs more.
const PLACES: usize = 3;
const COST_PER_PLACE: usize = 6;
const COST_PER_COUNTER: usize = 2;
/// A step that needs no more than the pair has is free, so that a long evaluation runs to its end.
const COST_PER_GUESS: usize = 3;
const COST_OF_BARREN_STEP: usize = 8;
const REPAIRS: usize = 3;

/// A rule or a lemma, with foreign names.
struct Tool {
    reason: Reason,
    renaming: Substitution,
    left: Pattern,
    right: Pattern,
    /// For a step at the root: its right side as a context, and the call in its hole.
    calls: Vec<(Pattern, Pattern)>,
}

struct Pair {
    left: Pattern,
    right: Pattern,
    penalty: usize,
    history: Arc<History>,
}

struct History {
    earlier: Option<Arc<History>>,
    tool: Arc<Tool>,
    context: Pattern,
    call: Option<usize>,
    solution: Solution,
    length: usize,
}

pub struct Narrowing {
    system: Arc<System>,
    tools: FxHashMap<Root, Vec<Arc<Tool>>>,
    seeds: Vec<Arc<Tool>>,
    unseeded: usize,
    lemmas: Vec<Lemma>,
    max_lemmas: usize,
    /// The rules whose calls cannot go on for ever. Their pairs are good only for lemmas.
    barren: FxHashSet<RuleId>,
    /// The rules that give a lemma by themselves.
    accelerated: FxHashSet<RuleId>,
    /// How many lemmas there were when this round had its seeds.
    lemmas_at_start: usize,
    round_ends: Work,
    waiting: BTreeMap<(usize, usize), Pair>,
    seen: FxHashSet<u64>,
    found: Option<CountingClaim>,
    pub work: Work,
}

/// A symbol, and whether it starts the context of a tower.
type Root = (Symbol, bool);

fn root(pattern: &Pattern) -> Option<Root> {
    match pattern.form() {
        Form::Var(_) => None,
        Form::App(symbol, _) => Some((*symbol, false)),
        Form::Tower(context, ..) => Some((context.root()?, true)),
    }
}

/// The pattern with a hole at the position, and what was there. A tower's one part has the place 0.
fn split(pattern: &Pattern, position: &[usize]) -> Option<(Pattern, Pattern)> {
    let Some((&index, rest)) = position.split_first() else { return Some((Pattern::variable(HOLE), pattern.clone())) };
    let (inner, part) = split(&pattern.form().parts()[index], rest)?;
    let context = match pattern.form() {
        Form::App(symbol, args) => Pattern::app(*symbol, [&args[..index], &[inner], &args[index + 1..]].concat())?,
        Form::Tower(context, counter, _) => inner.repeated(context, &Count::of(*counter, 0))?,
        Form::Var(_) => return None,
    };
    Some((context, part))
}

impl Tool {
    fn new(reason: Reason, left: &Pattern, right: &Pattern, calls: &[Position]) -> Option<Arc<Self>> {
        let renaming = renaming(left, FOREIGN);
        let (left, right) = (left.instance(&renaming)?, right.instance(&renaming)?);
        let calls = calls.iter().filter_map(|position| split(&right, position)).collect();
        Some(Arc::new(Self { reason, renaming, left, right, calls }))
    }
}

impl History {
    fn replay(&self) -> Option<Derivation> {
        let Tool { reason, renaming, left, right, calls } = &*self.tool;
        let mut derivation = match &self.earlier {
            Some(earlier) => earlier.replay()?,
            None => Derivation {
                left: left.clone(),
                outer: Pattern::variable(HOLE),
                right: left.clone(),
                steps: Vec::new(),
            },
        };
        derivation.steps.push((
            *reason,
            Placement { context: derivation.outer.filled(self.context.clone())?, substitution: renaming.clone() },
        ));
        (derivation.outer, derivation.right) = match self.call {
            Some(call) => (derivation.outer.filled(calls[call].0.clone())?, calls[call].1.clone()),
            None => (derivation.outer, self.context.filled(right.clone())?),
        };
        derivation.after(&self.solution)
    }

    fn reasons(&self) -> impl Iterator<Item = Reason> {
        std::iter::successors(Some(self), |history| history.earlier.as_deref()).map(|history| history.tool.reason)
    }
}

impl Narrowing {
    pub fn new(system: &Arc<System>) -> Self {
        let rules = system.usable_rules();
        let dependencies = Dependencies::new(system, &rules);
        let components = dependencies.components.iter().zip(dependencies.barren_components(system));
        let barren = components.filter(|&(_, is_barren)| is_barren).flat_map(|(rules, _)| rules.clone()).collect();
        let (tools, seeds, lemmas, accelerated, waiting, seen) = Default::default();
        let mut this = Self {
            system: system.clone(),
            tools,
            seeds,
            unseeded: 0,
            lemmas,
            max_lemmas: LEMMAS_PER_ROUND,
            barren,
            accelerated,
            lemmas_at_start: 0,
            round_ends: FIRST_ROUND,
            waiting,
            seen,
            found: None,
            work: 0,
        };
        for id in
            rules.into_iter().filter(|&id| system.rules[id].lhs.size() + system.rules[id].rhs.size() <= MAX_SYMBOLS)
        {
            let [left, right] =
                [&system.rules[id].lhs, &system.rules[id].rhs].map(|side| Pattern::from_term(side, &Pattern::variable));
            let Some((left, right)) = left.zip(right) else { continue };
            if let Some(tool) =
                Tool::new(Reason::Rule(id), &left, &right, &dependencies.recursive_positions(system, id))
            {
                this.seeds.push(tool.clone());
                this.keep(tool);
            }
            climbing(system, id, [&left, &right], this.lemmas.len()).and_then(|lemma| this.adopt(lemma, &[]));
        }
        this.max_lemmas += this.lemmas.len();
        this
    }

    fn keep(&mut self, tool: Arc<Tool>) {
        if let Some(root) = root(&tool.left) {
            self.tools.entry(root).or_default().push(tool);
        }
    }

    fn adopt(&mut self, lemma: Lemma, calls: &[Position]) -> Option<()> {
        self.keep(Tool::new(Reason::Lemma(self.lemmas.len()), &lemma.left, &lemma.right, calls)?);
        self.lemmas.push(lemma);
        Some(())
    }

    pub fn is_exhausted(&self) -> bool {
        self.unseeded == self.seeds.len() && self.waiting.is_empty() && self.lemmas_at_start == self.lemmas.len()
    }

    pub fn shrink(&mut self) {
        self.seen = FxHashSet::default();
        (0..self.waiting.len() / 2).for_each(|_| drop(self.waiting.pop_last()));
    }

    pub fn next(&mut self, work_limit: Work) -> Option<CountingClaim> {
        while self.found.is_none() && self.work < work_limit && !self.is_exhausted() {
            self.work += 1;
            if let Some(tool) = self.seeds.get(self.unseeded).cloned() {
                self.unseeded += 1;
                for call in 0..tool.calls.len() {
                    let history = History {
                        earlier: None,
                        tool: tool.clone(),
                        context: Pattern::variable(HOLE),
                        call: Some(call),
                        solution: Vec::new(),
                        length: 1,
                    };
                    self.add([&tool.left, &tool.calls[call].1], 0, history);
                }
                self.lemmas_at_start = self.lemmas.len();
            } else if self.waiting.is_empty() || self.work > self.round_ends {
                self.round_ends = self.work * ROUND_GROWTH;
                self.max_lemmas = self.lemmas.len() + LEMMAS_PER_ROUND;
                if self.lemmas_at_start < self.lemmas.len() {
                    (self.unseeded, self.waiting, self.seen) = Default::default();
                }
            } else if let Some((_, pair)) = self.waiting.pop_first() {
                self.unfold(&pair);
            }
        }
        self.found.take()
    }

    /// The positions below the root at which some tool may apply, innermost first.
    fn places(&self, pattern: &Pattern, position: &mut Position, places: &mut Vec<Position>) {
        for (index, part) in pattern.form().parts().iter().enumerate() {
            position.push(index);
            self.places(part, position, places);
            places.extend(self.tools_for(part).next().map(|_| position.clone()));
            position.pop();
        }
    }

    fn tools_for<'a>(&'a self, pattern: &'a Pattern) -> impl Iterator<Item = &'a Arc<Tool>> {
        let with_root = root(pattern).and_then(|root| self.tools.get(&root));
        with_root.into_iter().flatten().filter(|tool| may_unify(pattern, &tool.left))
    }

    fn unfold(&mut self, pair: &Pair) {
        let (mut places, mut narrowed) = (Vec::new(), 0);
        self.places(&pair.right, &mut Vec::new(), &mut places);
        for position in places {
            if narrowed < PLACES {
                narrowed += usize::from(self.narrow(pair, &position, narrowed * COST_PER_PLACE));
            }
        }
        self.narrow(pair, &[], 0);
    }

    /// Returns whether anything applied without a guess.
    fn narrow(&mut self, pair: &Pair, position: &[usize], penalty: usize) -> bool {
        let Some((context, redex)) = split(&pair.right, position) else { return false };
        let (mut unifier, mut has_applied) = (Unifier::new(false, SOLUTIONS), false);
        for tool in self.tools_for(&redex).cloned().collect::<Vec<_>>() {
            let calls: Vec<Option<usize>> =
                if position.is_empty() { (0..tool.calls.len()).map(Some).collect() } else { vec![None] };
            for solution in if calls.is_empty() { Vec::new() } else { unifier.solve(&redex, &tool.left) } {
                // A lemma applies everywhere with the count 0.
                if apply(&solution, &tool.left) == apply(&solution, &tool.right) && !position.is_empty() {
                    continue;
                }
                let binds = apply(&solution, &pair.left).is_none_or(|left| left.size() != pair.left.size());
                has_applied |= !binds;
                for &call in &calls {
                    let Some(right) = call
                        .map_or_else(|| context.filled(tool.right.clone()), |call| Some(tool.calls[call].1.clone()))
                    else {
                        continue;
                    };
                    let (earlier, length) = (Some(pair.history.clone()), pair.history.length + 1);
                    let history = History {
                        earlier,
                        tool: tool.clone(),
                        context: context.clone(),
                        call,
                        solution: solution.clone(),
                        length,
                    };
                    let step = if binds { COST_PER_GUESS } else { 0 };
                    self.add([&pair.left, &right], pair.penalty + penalty + step, history);
                }
            }
        }
        self.work += unifier.work;
        has_applied
    }

    fn add(&mut self, [left, right]: [&Pattern; 2], penalty: usize, mut history: History) -> Option<()> {
        self.work += ((left.size() + right.size()) * (history.solution.len() + 2)) as Work;
        let left = apply(&history.solution, left)?;
        let canonical = renaming(&left, 0);
        let (counters, left) = (canonical.counts.len(), left.instance(&canonical)?);
        history.solution.push(canonical);
        let right = apply(&history.solution, right)?;
        let symbols = left.size() + right.size();
        if self.found.is_some()
            || symbols > MAX_SYMBOLS
            || history.length > MAX_SYMBOLS
            || counters > MAX_COUNTERS
            || !self.seen.insert(FxBuildHasher.hash_one((&left, &right)))
        {
            return None;
        }
        if may_unify(&left, &right) {
            self.found = self.close(&left, &right, &history);
            if counters == 0 {
                self.learn(&history);
            }
        }
        let is_barren = matches!(history.reasons().last(), Some(Reason::Rule(rule)) if self.barren.contains(&rule));
        if is_barren && (counters > 0 || history.length >= MAX_STEPS_IN_LEMMA) {
            return None;
        }
        let penalty = penalty + if is_barren { COST_OF_BARREN_STEP } else { 0 };
        let cost = symbols + penalty + COST_PER_COUNTER * counters;
        self.waiting.insert((cost, self.seen.len()), Pair { left, right, penalty, history: history.into() });
        (self.waiting.len() > MAX_WAITING).then(|| drop(self.waiting.pop_last()))
    }

    fn learn(&mut self, history: &History) -> Option<()> {
        let is_new = |reason| matches!(reason, Reason::Rule(rule) if !self.accelerated.contains(&rule));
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
        if let (1, Reason::Rule(rule)) = (history.length, history.tool.reason) {
            self.accelerated.insert(rule);
            self.max_lemmas += 1;
        }
        let calls = Vec::from_iter(matches!(lemma.right.form(), Form::App(..)).then(Position::new));
        self.adopt(lemma, &calls)
    }

    /// A proof, if some instance of the pair has an instance of its left side on the right.
    fn close(&mut self, left: &Pattern, right: &Pattern, history: &History) -> Option<CountingClaim> {
        let (mut left, mut right, mut repairs) = (left.clone(), right.clone(), Solution::new());
        for _ in 0..REPAIRS {
            let copy = renaming(&left, FOREIGN);
            let foreign = left.instance(&copy)?;
            let (mut matcher, mut unifier) = (Unifier::new(true, 1), Unifier::new(false, 1));
            let matching = matcher.solve(&right, &foreign).pop();
            self.work += matcher.work;
            if let Some(matching) = matching {
                let substitution = matching.iter().try_fold(copy, |so_far, next| composed(&so_far, next))?;
                return self.claim(history.replay()?.after(&repairs)?, substitution);
            }
            let solution = unifier.solve(&right, &foreign).pop();
            self.work += unifier.work;
            let mut solution = solution?;
            solution.push(renaming(&apply(&solution, &left)?, 0));
            (left, right) = (apply(&solution, &left)?, apply(&solution, &right)?);
            repairs.extend(solution);
        }
        None
    }

    /// Keeps only the lemmas that are used.
    fn claim(&self, derivation: Derivation, substitution: Substitution) -> Option<CountingClaim> {
        let Derivation { left, outer, right, mut steps } = derivation;
        let (mut lemmas, mut places) = (Vec::<Lemma>::new(), FxHashMap::default());
        for (reason, _) in &mut steps {
            let Reason::Lemma(place) = reason else { continue };
            *place = *places.entry(*place).or_insert_with(|| {
                let mut lemma = self.lemmas[*place].clone();
                lemma.steps.last_mut().expect("a lemma ends with its hypothesis").0 = Reason::Lemma(lemmas.len());
                lemmas.push(lemma);
                lemmas.len() - 1
            });
        }
        lemmas.push(Lemma { left, right: outer.filled(right)?, is_inductive: false, steps });
        let instance = Placement { context: outer, substitution };
        let placements =
            || lemmas.iter().flat_map(|lemma| &lemma.steps).map(|(_, placement)| placement).chain([&instance]);
        let values = placements().flat_map(|placement| {
            placement.substitution.values.iter().map(|(_, value)| value).chain([&placement.context])
        });
        let (variables, mut counters) = names(values.chain(lemmas.iter().map(|lemma| &lemma.left)));
        counters.extend(
            placements().flat_map(|placement| &placement.substitution.counts).flat_map(|(_, count)| &count.counters),
        );
        let count = variables.into_iter().max().map_or(0, |last| last + 1);
        let has_names = count <= FOREIGN
            && counters.into_iter().all(|counter| counter < Counter::new(crate::syntax::patterns::COUNTERS.len()));
        has_names.then(|| CountingClaim {
            variables: self.system.signature.unused_names("x").take(count).collect(),
            lemmas,
            instance,
        })
    }
}
