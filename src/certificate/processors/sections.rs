//! A checked proof as people read it: for each step, its parameters, what they give, and what is left.
//!
//! Stored texts are held against these items, so their words and the limits below must stay as they are.

use super::item::{Item, Piece, joined};
use super::orders::INTERPRETATION;
use super::parameters::{self, DATA, REMOVED};
use super::workings::{Workings, listed, numbers};
use crate::certificate::printer::Printer;
use crate::proof::Budget;
use crate::proof::termination::{MAX_WORK, Node, Numbered, Problem, Step};
use crate::rewriting::System;
use crate::wording::counted;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

/// A parameter with more lines, or a longer line, is nothing to read. It goes to the end of the text.
const MAX_LINES: usize = 24;
const MAX_INTERPRETATION_LINES: usize = 150;
const MAX_LINE_BYTES: usize = 1_000;
const MAX_DATA_BYTES: usize = 100;

pub struct Section<'a> {
    pub number: usize,
    pub title: String,
    pub step: &'a Step,
    pub problem: &'a Problem,
    /// Those that the step leaves, each with the number of the step that takes it up.
    pub left: Vec<(&'a Problem, Option<usize>)>,
    /// It knows the symbols that the step adds.
    pub printer: Rc<Printer>,
    pub items: Vec<Item>,
    /// The parameters that are too long to read.
    pub appendix: Vec<Item>,
}

pub fn sections<'a>(system: &System, nodes: &'a [Node]) -> Vec<Section<'a>> {
    let mut counter = 1..;
    let step_numbers = Vec::from_iter(nodes.iter().map(|node| node.step.and_then(|_| counter.next())));
    let mut branched_at = vec![None; nodes.len()];
    for (node, &number) in nodes.iter().zip(&step_numbers).filter(|(node, _)| node.children.len() > 1) {
        node.children.iter().for_each(|&child| branched_at[child] = number);
    }
    let mut last: Option<(&Problem, Rc<Printer>)> = None;
    let mut printer_for = |problem: &'a Problem| {
        last.take_if(|(known, _)| !Arc::ptr_eq(&known.symbols, &problem.symbols));
        last.get_or_insert_with(|| (problem, Printer::new(system, problem).into())).1.clone()
    };
    let (budget, mut notes, mut sections) = (Budget::of(MAX_WORK), FxHashSet::default(), Vec::new());
    for (place, Node { problem, step, children }) in nodes.iter().enumerate() {
        let (Some(step), Some(number)) = (*step, step_numbers[place]) else { continue };
        let printer = printer_for(problem);
        let (title, parameters) = parameters::write(&printer, step);
        let left = children.iter().map(|&child| (&nodes[child].problem, step_numbers[child])).collect();
        let (items, appendix) = Default::default();
        let mut section = Section { number, title, step, problem, left, printer: printer.clone(), items, appendix };
        let origin = branched_at[place].map(|at| Item::words("for", format!("{} of step {at}", members(problem))));
        section.items.extend(origin);
        let (removed, others): (Vec<_>, Vec<_>) = parameters.into_iter().partition(|(label, _)| *label == REMOVED);
        others.into_iter().for_each(|(label, items)| section.add_parameter(label, items));
        let mut workings =
            Workings { printer: &printer, problem, budget: &budget, notes: &mut notes, items: &mut section.items };
        // The checker has done the same sums. Should they take too long now, the step is still whole without them.
        _ = workings.add(step);
        removed.into_iter().for_each(|(label, items)| section.add_parameter(label, items));
        section.printer = section.left.first().map_or(printer, |(left, _)| printer_for(left));
        section.add_what_is_left();
        sections.push(section);
    }
    sections
}

impl Section<'_> {
    fn add_parameter(&mut self, label: &str, items: Vec<Item>) {
        let most_bytes = if label == DATA { MAX_DATA_BYTES } else { MAX_LINE_BYTES };
        let most_lines = if label == INTERPRETATION { MAX_INTERPRETATION_LINES } else { MAX_LINES };
        let mut lines = items.iter().flat_map(Item::lines).enumerate();
        if lines.all(|(place, line)| place < most_lines && line.len() <= most_bytes) {
            return self.items.extend(items);
        }
        let what = match items.len() {
            count if label == INTERPRETATION => format!("the {label} of {}", counted(count - 1, "symbol")),
            count => counted(count, &format!("{label} line")),
        };
        self.items.push(Item::words("at the end of the certificate", what));
        self.appendix.extend(items);
    }

    fn add_what_is_left(&mut self) {
        let label = if *self.step == Step::Graph { "component" } else { "left" };
        for &(left, taken_up_at) in &self.left {
            let has_same_rules = Arc::ptr_eq(&left.rules, &self.problem.rules);
            let rules = if has_same_rules { &[][..] } else { &left.rules[..] };
            let is_new = |one: &&Arc<Numbered>| {
                let has_it = |old: &[Arc<Numbered>]| old.binary_search_by_key(&one.number, |old| old.number).is_ok();
                !has_it(&self.problem.rules) && !self.problem.pairs.as_deref().is_some_and(has_it)
            };
            let new = Vec::from_iter(left.pairs.iter().flatten().chain(rules).filter(is_new));
            let row = |one: &&Arc<Numbered>| {
                Item::of([Piece::Words(format!("({})", one.number)), Piece::Term(self.printer.rule(one))])
            };
            self.items.extend(listed(&new, "new", row));
            let mut words = if left.is_solved() { "nothing".into() } else { members(left) };
            if left.pairs.is_some() && !left.is_solved() && !has_same_rules {
                words += &format!(", with {}", numbers("rule", left.rules.iter().map(|rule| rule.number)));
            }
            if !left.is_solved() && left.rules.is_innermost() != self.problem.rules.is_innermost() {
                words +=
                    if left.rules.is_innermost() { ", under innermost rewriting" } else { ", under full rewriting" };
            }
            words.extend(taken_up_at.filter(|_| self.left.len() > 1).map(|number| format!(", for step {number}")));
            self.items.push(Item::words(label, words));
        }
        self.items.extend(self.left.is_empty().then(|| Item::words("left", "nothing")));
    }
}

/// Its pairs, or else its rules.
pub fn members(problem: &Problem) -> String {
    if let Some(pairs) = &problem.pairs {
        return numbers("pair", pairs.iter().map(|pair| pair.number));
    }
    let of_kind = |is_weak| problem.rules.iter().filter(move |rule| rule.is_weak == is_weak).map(|rule| rule.number);
    let weak = problem.has_weak_rules().then(|| numbers("weak rule", of_kind(true)));
    joined(std::iter::once(numbers("rule", of_kind(false))).chain(weak), " and ")
}
