//! An automaton, as JSON and text store it. People edit the text, and type it in from papers.

use super::bound::{Bound, UNCHECKED};
use super::envelope::Envelope;
use super::form::{Entry, Form, StoredTransition, invalid_term, located, number, numbers};
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition};
use crate::error::{Parsed, Result, fail};
use crate::index::{Numbered, from_one, numbered};
use crate::proof::automaton::{AutomatonClaim, check_accepted};
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{APPLY, Notation, System};
use crate::syntax::read_term;
use crate::wording::excerpt;
use regex::Regex;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

pub static TRANSITION: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:\|([^|]+)\||([^\s(|]+?))\s*(?:\(([^()]*)\))?\s*(?:->|→|⇝)([^>]*)$").expect("a constant")
});
static TABLE_ROW: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"^(@|\d+)\s*\|(.*)$").expect("a constant"));

#[derive(Default, Serialize, Deserialize)]
pub struct AutomatonForm {
    pub automaton: Option<StoredAutomaton>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection: Option<Vec<Selected>>,
    /// Of the table that is being read.
    #[serde(skip)]
    pub columns: Vec<usize>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct StoredAutomaton {
    pub states: usize,
    #[serde(rename = "final")]
    pub finals: Vec<usize>,
    #[serde(default)]
    pub sink: bool,
    pub transitions: Vec<StoredTransition>,
}

#[derive(Serialize, Deserialize)]
pub struct Selected {
    pub rule: usize,
    pub states: Vec<usize>,
}

impl Form for AutomatonForm {
    type Claim = AutomatonClaim;
    const NAME: &str = "automaton";
    const FIELDS: &[&str] = &["states", "final", "select", "transitions", "shortest term of each state"];

    fn new(system: &System, claim: &AutomatonClaim) -> Self {
        let numbers = |states: StateSet| from_one(states.iter());
        let Automaton { states, finals, has_sink, transitions } = &claim.automaton;
        let transition = |Transition { symbol, args, to }: &Transition| StoredTransition {
            symbol: system.signature.name(*symbol).into(),
            args: from_one(args),
            to: to.number(),
            line: None,
        };
        let transitions = transitions.iter().map(transition).collect();
        let selected =
            claim.selected_rules().map(|(rule, states)| Selected { rule: rule.number(), states: numbers(states) });
        Self {
            automaton: Some(StoredAutomaton {
                states: *states,
                finals: numbers(*finals),
                sink: *has_sink,
                transitions,
            }),
            selection: claim.selection.is_some().then(|| selected.collect()),
            columns: Vec::new(),
        }
    }

    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<AutomatonClaim, String>> {
        match &self.automaton {
            Some(stored) => Some(self.claim(system, stored, envelope)),
            None => self.selection.as_ref().map(|_| Err("selection: there is no automaton".into())),
        }
    }

    fn check_term(system: &System, claim: &AutomatonClaim, term: &str) -> Result<()> {
        let term = read_term::ground(system, term).map_err(invalid_term)?;
        check_accepted(system, claim, &term.dag, term.root)
    }

    fn write(system: &System, claim: &AutomatonClaim, bound: Option<&Bound>) -> Vec<String> {
        let (automaton, shortest) = (&claim.automaton, ShortestTerms::new(&claim.automaton));
        let (states, lower_bound) = (automaton.states, bound.map(|bound| bound.states));
        let remark = if lower_bound == Some(states) { format!(" (minimal, {UNCHECKED})") } else { String::new() };
        let mut lines = vec![format!("states: {states}{remark}")];
        lines.extend(
            lower_bound.filter(|&bound| bound < states).map(|bound| format!("lower bound: {bound} ({UNCHECKED})")),
        );
        lines.extend(bound.map(|bound| format!("bound for: {}", bound.scope.describe(system))));
        lines.extend(claim.given.is_some().then(|| "given: yes".into()));
        lines.push(format!("final: {}{}", automaton.finals, if automaton.has_sink { " (sink)" } else { "" }));
        if claim.selection.is_some() {
            lines.extend(
                claim.selected_rules().map(|(rule, states)| format!("select: rule {} at {states}", rule.number())),
            );
        }
        lines.extend(["".into(), "transitions:".into()]);
        for (symbol, args, targets) in
            automaton.rows().into_iter().filter(|&(symbol, ..)| !system.is_application(symbol))
        {
            let args = if args.is_empty() { String::new() } else { format!("({})", numbered(args, ",")) };
            lines.push(format!("  {}{args} -> {targets}", system.symbol_text(symbol)));
        }
        if system.notation == Notation::Combinator {
            lines.extend(application_table(system, automaton));
        }
        let text = |node| system.ground_text(&shortest.dag, node, READABLE_SYMBOLS);
        lines.extend(["".into(), "shortest term of each state:".into()]);
        let width = automaton.states.to_string().len();
        for (node, state) in shortest.of_state.iter().zip(1..) {
            lines.push(format!("  {state:>width$}  {}", node.map_or("(none)".into(), text)));
        }
        lines.extend(["".into(), format!("term: {}", system.readable(&claim.term()))]);
        lines
    }

    fn read(&mut self, Entry { name, value, line }: Entry, envelope: &mut Envelope) -> Parsed<()> {
        let (before_remark, remark) = value.split_once('(').unwrap_or((value, ""));
        match name {
            "states" => {
                self.automaton().states = number(before_remark, line)?;
                if self.automaton().states == 0 || !["", "minimal)", "minimal, unchecked)"].contains(&remark) {
                    return fail(
                        line,
                        "expected `states: N` with N from 1, perhaps followed by `(minimal, unchecked)`",
                    );
                }
                if !remark.is_empty() {
                    envelope.lower_bound = envelope.lower_bound.max(Some(self.automaton().states));
                }
            }
            "final" if !["", "sink)"].contains(&remark) => {
                return fail(line, "expected `final: STATES`, perhaps followed by `(sink)`");
            }
            "final" => {
                (self.automaton().finals, self.automaton().sink) = (numbers(before_remark, line)?, !remark.is_empty())
            }
            "select" => {
                let Some((rule, states)) = value.strip_prefix("rule ").and_then(|rest| rest.split_once(" at")) else {
                    return fail(line, "expected `select: rule R at STATES`");
                };
                let selected = Selected { rule: number(rule, line)?, states: numbers(states, line)? };
                self.selection.get_or_insert_default().push(selected);
            }
            _ => {}
        }
        Ok(())
    }

    fn read_row(&mut self, entry: Entry) -> Option<Parsed<()>> {
        (entry.name == "shortest term of each state").then_some(Ok(()))
    }
}

impl AutomatonForm {
    pub fn automaton(&mut self) -> &mut StoredAutomaton {
        self.automaton.get_or_insert_default()
    }

    /// A text need not say how many states there are.
    pub fn complete(&mut self, last_line: usize) -> Parsed<()> {
        let Some(StoredAutomaton { states, finals, transitions, .. }) = &mut self.automaton else { return Ok(()) };
        if finals.is_empty() {
            return fail(last_line, "there is no line such as `final: 4 (sink)`");
        }
        if *states == 0 {
            *states =
                transitions.iter().map(|transition| transition.to).chain(finals.iter().copied()).max().unwrap_or(0);
        }
        Ok(())
    }

    pub fn add(&mut self, symbol: &str, args: &[usize], targets: &str, line: usize) -> Parsed<()> {
        let transition = |to| StoredTransition { symbol: symbol.into(), args: args.into(), to, line: Some(line) };
        self.automaton().transitions.extend(numbers(targets, line)?.into_iter().map(transition));
        Ok(())
    }

    /// One transition, or a row of the table. They may stand anywhere.
    pub fn read_transitions(&mut self, text: &str, line: usize) -> Parsed<()> {
        if let Some(found) = TRANSITION.captures(text) {
            let part = |index| found.get(index).map(|part| part.as_str());
            return self.add(
                part(1).or(part(2)).unwrap_or(""),
                &numbers(part(3).unwrap_or(""), line)?,
                &found[4],
                line,
            );
        }
        let Some((_, [label, cells])) = TABLE_ROW.captures(text).map(|found| found.extract()) else {
            return fail(
                line,
                format!(
                    "expected a field, a transition such as `@(1,2) -> 3`, or a row of the table, not {}",
                    excerpt(text)
                ),
            );
        };
        if label == APPLY {
            self.columns = numbers(cells, line)?;
            return Ok(());
        }
        let cells = cells.replace(", ", ",");
        let cells: Vec<&str> = cells.split_whitespace().collect();
        if cells.len() != self.columns.len() {
            return fail(
                line,
                format!(
                    "the row has {} cells and the table has {} columns; write `-` for an empty cell",
                    cells.len(),
                    self.columns.len()
                ),
            );
        }
        let function = number(label, line)?;
        cells
            .into_iter()
            .zip(self.columns.clone())
            .try_for_each(|(cell, argument)| self.add(APPLY, &[function, argument], cell, line))
    }

    fn claim(&self, system: &System, stored: &StoredAutomaton, envelope: &Envelope) -> Result<AutomatonClaim, String> {
        let given = (envelope.given == Some(true)).then(|| envelope.ground_term(system)).transpose()?;
        if stored.states > MAX_STATES {
            return Err(format!("states: {} is past the limit of {MAX_STATES}", stored.states));
        }
        let state = |&number: &usize| -> Result<State, String> {
            State::from_number(number, stored.states)
                .ok_or(format!("there is no state {number}: they are numbered from 1 to {}", stored.states))
        };
        let set = |numbers: &[usize]| {
            numbers.iter().map(state).collect::<Result<StateSet, _>>().map_err(|cause| format!("states: {cause}"))
        };
        let transition = |stored: &StoredTransition| {
            Ok(Transition {
                symbol: stored.symbol(system)?,
                args: stored.args.iter().map(state).collect::<Result<_, _>>()?,
                to: state(&stored.to)?,
            })
        };
        let mut automaton = Automaton {
            states: stored.states,
            finals: set(&stored.finals)?,
            has_sink: stored.sink,
            transitions: located(&stored.transitions, transition)?,
        };
        let (sink, mut seen) = (automaton.sink(), rustc_hash::FxHashSet::default());
        automaton.transitions.retain(|transition| {
            !(sink == Some(transition.to) && transition.args.contains(&transition.to))
                && seen.insert(transition.clone())
        });

        let indices = |numbers: &[usize]| system.rule_indices(numbers).map_err(|cause| format!("rules: {cause}"));
        let rules = envelope.rules_used.as_deref().map_or(Ok(system.automaton_rules()), indices)?;
        let mut selection = self.selection.as_ref().map(|_| vec![StateSet::EMPTY; rules.len()]);
        if let (Some(stored), Some(selection)) = (&self.selection, &mut selection) {
            for Selected { rule, states } in stored {
                let place = rules
                    .iter()
                    .position(|index| index.number() == *rule)
                    .ok_or(format!("selection: rule {rule} is not among the rules used"))?;
                selection[place] = selection[place] | set(states)?;
            }
        }
        Ok(AutomatonClaim { automaton, rules, selection, given })
    }
}

/// A row for each function state, and a column for each argument state.
fn application_table(system: &System, automaton: &Automaton) -> Vec<String> {
    let states = StateSet::first(automaton.states) - automaton.sink().into_iter().collect();
    let rows = automaton.rows();
    let cell = |function, argument| {
        let row = rows.iter().find(|&&(symbol, args, _)| system.is_application(symbol) && args == [function, argument]);
        row.map_or("-".into(), |(.., targets)| targets.to_string())
    };
    let header = std::iter::once("@".into()).chain(states.iter().map(|state| state.to_string())).collect();
    let body = states.iter().map(|function| {
        std::iter::once(function.to_string()).chain(states.iter().map(|argument| cell(function, argument))).collect()
    });
    let table: Vec<Vec<String>> = std::iter::once(header).chain(body).collect();
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().enumerate().skip(1).map(|(column, cell)| format!("{cell:<0$}", width(column))).collect();
        format!("  {:>1$} | {2}", row[0], width(0), cells.join("  ")).trim_end().to_string()
    };
    table.iter().map(line).collect()
}
