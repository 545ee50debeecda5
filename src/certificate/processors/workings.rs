//! What the parameters of a step give, so that a reader can follow the checker: inequalities, edges and subterms.
//!
//! Stored texts are held against these items, so their words and the limits below must stay as they are.

use super::item::{Item, Piece, joined};
use super::values;
use crate::certificate::printer::Printer;
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::increase::{Calculus, Demand, Increase, Inequality, Sides};
use crate::proof::termination::order::{Arithmetic, Comparison, Order};
use crate::proof::termination::{Number, Numbered, Problem, Step, graph, size_change};
use crate::rewriting::Term;
use crate::wording::counted;
use indicatif::HumanCount;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A list of up to two pages is shown whole. Nobody reads a longer one, so it shows a few examples.
const MAX_WHOLE: usize = 100;
const EXAMPLES: usize = 8;
/// Numbers and ranges in one list, which fill a few lines.
const MAX_RANGES: usize = 40;

/// Only the items that are shown are computed.
pub fn listed<T>(all: &[T], kind: &str, item: impl FnMut(&T) -> Item) -> Vec<Item> {
    let shown = if all.len() <= MAX_WHOLE { all.len() } else { EXAMPLES };
    let rest =
        || Item::words("not shown", format!("{} more {kind} lines like these", HumanCount((all.len() - shown) as u64)));
    all[..shown].iter().map(item).chain((shown < all.len()).then(rest)).collect()
}

/// "rule 3", "rules 1 2 5-9", "no rule", or only their count.
pub fn numbers(noun: &str, numbers: impl IntoIterator<Item = Number>) -> String {
    let numbers = Vec::from_iter(numbers);
    let runs = Vec::from_iter(numbers.chunk_by(|one, next| one + 1 == *next));
    let run =
        |run: &[Number]| if let [first, _, _, .., last] = run { format!("{first}-{last}") } else { joined(run, " ") };
    match numbers[..] {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        _ if runs.len() > MAX_RANGES => counted(numbers.len(), noun),
        _ => format!("{noun}s {}", joined(runs.into_iter().map(run), " ")),
    }
}

pub struct Workings<'a> {
    pub printer: &'a Printer,
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    /// Those that earlier steps have shown.
    pub notes: &'a mut FxHashSet<&'static str>,
    pub items: &'a mut Vec<Item>,
}

fn sign(is_strict: bool) -> Piece {
    Piece::Sum(if is_strict { ">" } else { ">=" }.into())
}

impl<'a> Workings<'a> {
    pub fn add(&mut self, step: &Step) -> Result<()> {
        let problem = self.problem;
        match step {
            Step::RemoveRules { order, removed } => {
                self.inequalities(order, removed, problem.pairs_and_rules().collect())?
            }
            Step::RemovePairs { order, usable_only, removed } => {
                let rules =
                    problem.rules_to_orient(&order.scale(&problem.symbols, self.budget)?, *usable_only, self.budget)?;
                self.inequalities(order, removed, self.pairs().iter().chain(rules).collect())?
            }
            Step::Graph => self.edges()?,
            Step::Subterm { projection, removed } => self.subterms(projection, removed),
            Step::SizeChange => self.sizes(),
            Step::Narrow { pair, position } | Step::Rewrite { pair, position, .. } => self.replaced(*pair, position),
            Step::Instantiate { pair } | Step::InstantiateForward { pair } => self.replaced(*pair, &[]),
            Step::BoundedIncrease(step) => self.cases(step)?,
            Step::ForwardClosures(step) => {
                let sizes = FxHashMap::from_iter(problem.pairs_and_rules().map(|one| (one.number, one.rhs.size())));
                let states: usize = step.paths.iter().filter_map(|path| sizes.get(&path.rule)).sum();
                self.automaton(states, counted(step.paths.len(), "path"));
            }
            Step::MatchBounds(step) => {
                let states =
                    FxHashSet::from_iter(step.transitions.iter().flat_map(|one| one.from.iter().chain([&one.to])));
                let top = step.transitions.iter().map(|one| one.height).max().unwrap_or(0);
                self.automaton(
                    states.len(),
                    format!("{}, of heights up to {top}", counted(step.transitions.len(), "transition")),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn automaton(&mut self, states: usize, rest: String) {
        self.items.push(Item::words("automaton", format!("{} and {rest}", counted(states, "state"))));
    }

    fn pairs(&self) -> &'a [Arc<Numbered>] {
        self.problem.pairs.as_deref().unwrap_or_default()
    }

    fn note(&mut self, note: &'static str) {
        self.items.extend(self.notes.insert(note).then(|| Item::words("note", note)));
    }

    fn term(&self, rule: &Numbered, term: &Term) -> Piece {
        Piece::Term(self.printer.term(rule, term))
    }

    fn inequality(&self, rule: &Numbered, is_strict: bool, reason: Vec<Piece>) -> Item {
        let number = Piece::Words(format!("({})", rule.number));
        Item { pieces: vec![number, self.term(rule, &rule.lhs), sign(is_strict), self.term(rule, &rule.rhs)], reason }
    }

    fn notes_on(&mut self, order: &Order) {
        if let Some(own) = &order.interpretation {
            let sums = own.symbols.values().flatten().flat_map(|entry| &entry.0);
            match (own.arithmetic, own.dimension) {
                (Arithmetic::Arctic, 1) => {}
                (Arithmetic::Arctic, _) => {
                    self.note("with arctic matrices, + takes the maximum, a product adds, and - is minus infinity");
                    self.note("an arctic vector is greater if each entry is greater, or is minus infinity in both");
                }
                (_, 1) => {}
                _ => self.note("a vector is greater if its first entry is greater, and no other entry is less"),
            }
            if own.arithmetic == Arithmetic::Natural && { sums }.any(|sum| sum.constant < 0) {
                self.note("a value below 0 counts as 0");
            }
        }
        if order.path.is_some() {
            self.note("this is a path order; the numbers after a symbol say which arguments it compares, in turn");
        }
    }

    fn inequalities(&mut self, order: &Order, removed: &[Number], mut all: Vec<&Arc<Numbered>>) -> Result<()> {
        self.notes_on(order);
        let (removed, symbols) = (FxHashSet::from_iter(removed), &self.problem.symbols);
        if all.len() > MAX_WHOLE {
            all.sort_by_key(|rule| !removed.contains(&rule.number));
        }
        let weights =
            (order.path.is_some() && order.interpretation.is_some()).then(|| Order { path: None, ..order.clone() });
        let scale = weights.as_ref().unwrap_or(order).scale(symbols, self.budget)?;
        let reason = |rule: &Numbered, is_strict: bool| -> Option<Vec<Piece>> {
            let sides = [&rule.lhs, &rule.rhs].map(|side| scale.filtered(side));
            let Some(interpretation) = &order.interpretation else {
                let is_changed = sides[0] != rule.lhs || sides[1] != rule.rhs;
                return is_changed
                    .then(|| vec![self.term(rule, &sides[0]), sign(is_strict), self.term(rule, &sides[1])]);
            };
            let name = |number: usize| self.printer.variable(rule, number - 1);
            let value = |side| Some(values::write(&scale.value(side).ok()??, interpretation.arithmetic, &name));
            let is_tie = weights.is_some() && scale.compare(&rule.lhs, &rule.rhs).ok()? != Comparison::Greater;
            let tie = is_tie.then(|| Piece::Words("and the path order breaks a tie".into()));
            Some([value(&sides[0])?, vec![sign(is_strict && !is_tie)], value(&sides[1])?, Vec::from_iter(tie)].concat())
        };
        let items = listed(&all, "checked", |rule| {
            let is_strict = removed.contains(&rule.number);
            self.inequality(rule, is_strict, reason(rule, is_strict).unwrap_or_default())
        });
        self.items.extend(items);
        Ok(())
    }

    fn edges(&mut self) -> Result<()> {
        let (pairs, edges) = (self.pairs(), graph::edges(self.problem, self.budget)?);
        self.items.extend(listed(&Vec::from_iter(pairs.iter().zip(&edges)), "checked", |(pair, next)| {
            let next = numbers("pair", next.iter().map(|&place| pairs[place].number));
            Item::words(&format!("may follow {}", pair.number), next)
        }));
        Ok(())
    }

    fn subterms(&mut self, projection: &BTreeMap<String, usize>, removed: &[Number]) {
        let items = listed(self.pairs(), "checked", |pair| {
            let chosen = |side: &Term| {
                let number = projection.get(self.problem.symbols.name(side.root()?))?;
                Some((self.term(pair, &side.args()[number - 1]), side.args()[number - 1].size()))
            };
            let reason = match (chosen(&pair.lhs), chosen(&pair.rhs)) {
                (Some((large, size)), Some((small, less))) if less < size => {
                    vec![large, Piece::Words("contains".into()), small]
                }
                (Some((same, _)), _) => vec![same, Piece::Words("stays".into())],
                _ => Vec::new(),
            };
            self.inequality(pair, removed.contains(&pair.number), reason)
        });
        self.items.extend(items);
    }

    fn sizes(&mut self) {
        self.note("1 > 2 says that argument 1 on the left properly contains argument 2 on the right");
        let items = listed(self.pairs(), "checked", |pair| {
            let edge = |(left, right, falls)| format!("{} {} {}", left + 1, if falls { ">" } else { "=" }, right + 1);
            let edges = joined(size_change::Graph::of(pair).edges.into_iter().map(edge), ", ");
            let edges = if edges.is_empty() {
                [Piece::Words("has nothing of the kind".into())].into()
            } else {
                vec![Piece::Words("has".into()), Piece::Sum(edges)]
            };
            Item::of(
                [Piece::Words(format!("({})", pair.number)), Piece::Term(self.printer.rule(pair))]
                    .into_iter()
                    .chain(edges),
            )
        });
        self.items.extend(items);
    }

    fn cases(&mut self, step: &Increase) -> Result<()> {
        let (calculus, mut all) = (Calculus::new(self.problem, self.budget), Vec::new());
        for obligation in step.obligations(self.problem, self.budget)? {
            let inequalities = step.inequalities(&obligation, &calculus)?;
            all.extend(inequalities.into_iter().map(|one| (obligation.pair.number, obligation.demand, one)));
        }
        let items = listed(&all, "checked", |(number, demand, Inequality { given, claim })| {
            let mut variables = Vec::new();
            let mut shown = |[left, right]: &Sides| {
                let mut term = |term: &Term| {
                    Piece::Term(
                        self.printer.0.term_text_with(&term.renumber(&mut variables), |n| format!("x{}", n + 1)),
                    )
                };
                match demand {
                    Demand::Bounded => vec![term(left), Piece::Words("is bounded".into())],
                    _ => vec![term(left), sign(*demand == Demand::Strict), term(right)],
                }
            };
            let claim = shown(claim);
            let condition = given.iter().flat_map(|given| [vec![Piece::Words("if".into())], shown(given)].concat());
            Item::labelled(&format!("case of {number}"), claim.into_iter().chain(condition))
        });
        self.items.extend(items);
        Ok(())
    }

    fn replaced(&mut self, number: Number, position: &[usize]) {
        let Some(pair) = self.pairs().iter().find(|pair| pair.number == number) else { return };
        self.items.push(Item::labelled("replaced", [Piece::Term(self.printer.rule(pair))]));
        let part =
            pair.rhs.at(&Vec::from_iter(position.iter().map(|number| number - 1))).filter(|_| !position.is_empty());
        let part = part.map(|part| Item::labelled("at that position", [self.term(pair, part)]));
        self.items.extend(part);
    }
}
