//! Reads our own text output back, perhaps after someone has edited it or typed it from a paper.

use super::json::StoredScope;
use super::json::{Selected, Stored, StoredAutomaton, StoredStep, StoredTransition};
use super::read_argument::{ArgumentReader, FIELDS};
use super::text::NO_NORMAL_FORM;
use crate::error::{Parsed, fail};
use crate::report::json::StoredFlow;
use crate::report::json::StoredLoop;
use crate::rewriting::APPLY;
use crate::wording::excerpt;
use regex::Regex;
use std::sync::LazyLock;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the patterns are constants")
}

static FIELD: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^(format|rule|system|rewriting|bound for|verdict|checked|reason|rules used|states|lower bound|final|select|transitions|shortest term of each state|term|step|instance at|loop|given|claim|free variables|strategy|classes|flow|leaves|normal form):\s*(.*)$",
    )
});
static NO_BREAK_SPACE: LazyLock<Regex> = LazyLock::new(|| pattern(r"(\|[^|\n]*\|)|\u{a0}"));
static ARGUMENT: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"^({FIELDS}):\s*(.*)$")));
static TRANSITION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:\|([^|]+)\||([^\s(|]+?))\s*(?:\(([^()]*)\))?\s*(?:->|→|⇝)([^>]*)$"));
static TABLE_ROW: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(@|\d+)\s*\|(.*)$"));
static SELECT: LazyLock<Regex> = LazyLock::new(|| pattern(r"^rule (\d+) at(.*)$"));
static SCOPE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(\w+) automata( that accept the term|); (any of the rules|rules?) ([\d ]+)"));
static STEP: LazyLock<Regex> = LazyLock::new(|| pattern(r"^rule (\d+) at (\S+) gives (.*)$"));

/// Numbers between commas, spaces, dots or the paper's `∨`. `-` and `root` are empty lists.
fn numbers(text: &str, line: usize) -> Parsed<Vec<usize>> {
    let words =
        text.split(|c: char| c.is_whitespace() || ",.∨".contains(c)).filter(|word| !["", "-", "root"].contains(word));
    words
        .map(|word| word.parse().or_else(|_| fail(line, format!("expected a number, not {}", excerpt(word)))))
        .collect()
}

fn number(text: &str, line: usize) -> Parsed<usize> {
    match numbers(text, line)?[..] {
        [number] => Ok(number),
        _ => fail(line, "expected one number"),
    }
}

fn scope(text: &str, line: usize) -> Parsed<StoredScope> {
    if let Some((_, [method, accepting, which, rules])) = SCOPE.captures(text).map(|found| found.extract())
        && let Ok(method) = clap::ValueEnum::from_str(method, true)
    {
        return Ok(StoredScope {
            method,
            rules: numbers(rules, line)?,
            subsets: which.starts_with("any"),
            accepting_term: !accepting.is_empty(),
            signature: Vec::new(),
        });
    }
    fail(line, "expected a line such as `bound for: sink automata; rule 1`")
}

#[derive(Default)]
struct Reader<'a> {
    stored: Stored,
    /// The last field, to which indented lines belong.
    section: &'a str,
    system: String,
    columns: Vec<usize>,
    argument: ArgumentReader,
}

pub fn read(text: &str) -> Parsed<Stored> {
    // A page may have no-break spaces. Between bars, they are part of a name.
    let text = &NO_BREAK_SPACE
        .replace_all(text, |found: &regex::Captures| found.get(1).map_or(" ", |name| name.as_str()).to_string());
    let mut reader = Reader::default();
    reader.stored.verdict = "non-terminating".into();
    for (content, line) in text.lines().zip(1..) {
        let trimmed = content.trim();
        let is_transition = reader.section == "transitions" && content.starts_with(' ') && TRANSITION.is_match(trimmed);
        match FIELD.captures(trimmed) {
            _ if trimmed.is_empty() || trimmed.starts_with('#') => {}
            Some(field) if !is_transition => {
                let (_, [name, value]) = field.extract();
                reader.section = name;
                reader.field(name, value, line)?;
            }
            _ if !is_transition && ARGUMENT.is_match(trimmed) => reader.argument_field(trimmed, line)?,
            _ if reader.section == "system" => reader.system += &format!("{trimmed}\n"),
            _ if ["shortest term of each state", "flow"].contains(&reader.section) => {}
            _ if reader.section == "classes" => reader.class(trimmed, line)?,
            _ => reader.transitions(trimmed, line)?,
        }
    }
    let mut stored = reader.stored;
    if !reader.system.is_empty() {
        stored.problem.system = Some(reader.system);
    }
    match &mut stored.automaton {
        Some(automaton) if automaton.finals.is_empty() => {
            return fail(text.lines().count(), "there is no line such as `final: 4 (sink)`");
        }
        Some(StoredAutomaton { states: states @ 0, finals, transitions, .. }) => {
            *states =
                transitions.iter().map(|transition| transition.to).chain(finals.iter().copied()).max().unwrap_or(0);
        }
        None if stored.looping.is_none()
            && stored.flow.is_none()
            && stored.counting.is_none()
            && stored.transport.is_none()
            && stored.verdict == "non-terminating" =>
        {
            return fail(1, "there is no automaton: expected JSON, Timbuk or neverhalt's text");
        }
        _ => {}
    }
    Ok(stored)
}

impl Reader<'_> {
    fn automaton(&mut self) -> &mut StoredAutomaton {
        self.stored.automaton.get_or_insert_default()
    }

    fn field(&mut self, name: &str, value: &str, line: usize) -> Parsed<()> {
        let (before_remark, remark) = value.split_once('(').unwrap_or((value, ""));
        match name {
            "format" if number(value, line)? != 1 => return fail(line, "this release reads format 1"),
            "rule" => self.stored.problem.rule = Some(value.into()),
            "free variables" => {
                self.stored.problem.free_variables = value.split_whitespace().map(String::from).collect()
            }
            "given" => self.stored.given = Some(value == "yes"),
            "claim" => self.stored.no_normal_form = Some(value.starts_with(NO_NORMAL_FORM)),
            "strategy" => {
                let strategy = clap::ValueEnum::from_str(value, true)
                    .or_else(|_| fail(line, "expected `innermost` or `outermost`"))?;
                self.stored.flow = Some(StoredFlow { strategy, states: 0, transitions: Vec::new() });
            }
            "loop" => {
                self.stored.lead_in =
                    self.stored.looping.replace(StoredLoop { start: Some(value.into()), ..StoredLoop::default() })
            }
            "rewriting" => self.stored.rewriting = Some(before_remark.trim().into()),
            "bound for" => self.stored.bound_for = Some(scope(value, line)?),
            "verdict" => self.stored.verdict = value.into(),
            "rules used" => self.stored.rules_used = Some(numbers(value, line)?),
            "lower bound" => self.stored.lower_bound = Some(number(value, line)?),
            "term" => self.stored.term = Some(value.into()),
            "states" => {
                self.automaton().states = number(before_remark, line)?;
                if remark == "minimal)" {
                    self.stored.lower_bound = Some(self.automaton().states);
                }
            }
            "final" if !["", "sink)"].contains(&remark) => {
                return fail(line, "expected `final: STATES`, perhaps followed by `(sink)`");
            }
            "final" => {
                (self.automaton().finals, self.automaton().sink) = (numbers(before_remark, line)?, !remark.is_empty())
            }
            "select" => {
                let Some((_, [rule, states])) = SELECT.captures(value).map(|found| found.extract()) else {
                    return fail(line, "expected `select: rule R at STATES`");
                };
                self.stored
                    .selection
                    .get_or_insert_default()
                    .push(Selected { rule: number(rule, line)?, states: numbers(states, line)? });
            }
            "step" => {
                let Some((_, [rule, position, result])) = STEP.captures(value).map(|found| found.extract()) else {
                    return fail(line, "expected `step: rule R at POSITION gives TERM`");
                };
                let step =
                    StoredStep { rule: number(rule, line)?, position: numbers(position, line)?, result: result.into() };
                self.stored.looping.get_or_insert_default().steps.push(step);
            }
            "instance at" => self.stored.looping.get_or_insert_default().instance_at = numbers(value, line)?,
            _ => {}
        }
        Ok(())
    }

    fn argument_field(&mut self, text: &str, line: usize) -> Parsed<()> {
        let read =
            text.split_once(':').and_then(|(name, value)| self.argument.field(&mut self.stored, name, value.trim()));
        read.map_or_else(|| fail(line, format!("{} is malformed, or out of place", excerpt(text))), Ok)
    }

    /// `3 = S | 2 1 ; a remark`
    fn class(&mut self, text: &str, line: usize) -> Parsed<()> {
        let (Some(flow), Some((class, parts))) =
            (&mut self.stored.flow, text.split(';').next().unwrap_or("").split_once('='))
        else {
            return fail(line, "expected a class such as `3 = S | 2 1`, after a line such as `strategy: outermost`");
        };
        let to = number(class, line)?;
        flow.states = flow.states.max(to);
        for part in parts.split('|').map(str::trim) {
            let (symbol, args) =
                if part.contains(char::is_whitespace) { (APPLY, numbers(part, line)?) } else { (part, Vec::new()) };
            flow.transitions.push(StoredTransition { symbol: symbol.into(), args, to, line: Some(line) });
        }
        Ok(())
    }

    fn add(&mut self, symbol: &str, args: &[usize], targets: &str, line: usize) -> Parsed<()> {
        let transition = |to| StoredTransition { symbol: symbol.into(), args: args.into(), to, line: Some(line) };
        self.automaton().transitions.extend(numbers(targets, line)?.into_iter().map(transition));
        Ok(())
    }

    fn transitions(&mut self, text: &str, line: usize) -> Parsed<()> {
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
}
