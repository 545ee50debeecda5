//! The result as people read it. `read_text` reads it back.

use super::argument::{self, Line};
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, StateSet};
use crate::index::{Numbered, numbered};
use crate::proof::Start;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::flow::FlowClaim;
use crate::proof::looping::Loop;
use crate::proof::looping::LoopStep;
use crate::proof::{Certificate, Claim};
use crate::report::classes::Description;
use crate::rewriting::Term;
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Notation, System};
use crate::search::bound::Bound;
use crate::search::{Finding, Outcome};

pub fn write(outcome: &Outcome) -> String {
    let system = &*outcome.system;
    let mut lines = match system.notation {
        Notation::Combinator => vec![format!("rule: {}", system.source())],
        Notation::Prefix => {
            std::iter::once("system:".into()).chain(system.source().lines().map(|line| format!("  {line}"))).collect()
        }
    };
    let free: Vec<_> = system.free_variables().into_iter().map(|symbol| system.symbol_text(symbol)).collect();
    lines.extend((!free.is_empty()).then(|| format!("free variables: {}", free.join(" "))));
    lines.extend(rewriting_line(system));
    lines.extend(
        outcome
            .asked
            .iter()
            .filter(|_| outcome.certificate().is_none())
            .map(|term| format!("term: {}", system.readable(term))),
    );
    lines.push(format!("verdict: {}", outcome.verdict()));
    match &outcome.finding {
        Finding::Proof(certificate) => {
            let is_about_term = outcome.asked.is_some() || certificate.claim().is_about_given_term();
            lines.extend(is_about_term.then(|| format!("claim: {}", claim(certificate))));
            lines.extend(proof(certificate, outcome.bound.as_ref()));
        }
        Finding::NormalForm(term) => {
            lines.extend([format!("leaves: {}", term.leaves()), format!("normal form: {}", system.readable(term))])
        }
        Finding::NoAutomaton(reason) => {
            lines.push(format!("reason: unsatisfiable, so {reason}. That says nothing about termination."));
            lines.extend(outcome.bound.iter().map(|bound| scope_line(system, bound)));
        }
        Finding::Unknown(reason) => {
            lines.push(format!("reason: {reason}"));
            lines.extend(
                outcome
                    .bound
                    .iter()
                    .flat_map(|bound| [format!("lower bound: {}", bound.states), scope_line(system, bound)]),
            );
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// A file may come from a category with a strategy that it does not name.
pub fn rewriting_line(system: &System) -> Option<String> {
    (system.notation == Notation::Prefix)
        .then(|| "rewriting: full (this is about full rewriting, where any redex may be contracted)".into())
}

pub const NO_NORMAL_FORM: &str = "the term has no normal form";

/// What is proved of the term, in plain words.
pub fn claim(certificate: &Certificate) -> String {
    match certificate.excludes_normal_form() {
        true => format!("{NO_NORMAL_FORM}: no reduction of it ends"),
        false => "the term has an infinite reduction; other reductions of it may end".into(),
    }
}

fn scope_line(system: &System, bound: &Bound) -> String {
    format!("bound for: {}", bound.scope.describe(system))
}

fn proof(certificate: &Certificate, bound: Option<&Bound>) -> Vec<String> {
    let lower_bound = bound.map(|bound| bound.states);
    let system = certificate.system();
    let mut lines = vec![format!("checked: {}", certificate.claim().summary())];
    if !system.is_single_combinator() {
        lines.push(format!("rules used: {}", numbered(certificate.rules_used(), " ")));
    }
    match certificate.claim() {
        Claim::Loop(looping) => lines.extend(loop_lines(system, looping)),
        Claim::Counting(claim) => lines.extend(argument_lines(certificate, argument::counting(system, claim))),
        Claim::Transport(claim) => lines.extend(argument_lines(certificate, argument::transport(system, claim))),
        Claim::Flow(claim) => lines.extend(flow_lines(system, claim)),
        Claim::Automaton(claim) => {
            let states = claim.automaton.states;
            lines.push(format!("states: {states}{}", if lower_bound == Some(states) { " (minimal)" } else { "" }));
            lines.extend(lower_bound.filter(|&bound| bound < states).map(|bound| format!("lower bound: {bound}")));
            lines.extend(bound.map(|bound| scope_line(system, bound)));
            lines.extend(claim.given.is_some().then(|| "given: yes".into()));
            lines.extend(automaton_lines(system, claim, &ShortestTerms::new(&claim.automaton)));
        }
    }
    lines
}

fn automaton_lines(system: &System, claim: &AutomatonClaim, shortest: &ShortestTerms) -> Vec<String> {
    let automaton = &claim.automaton;
    let mut lines = vec![format!("final: {}{}", automaton.finals, if automaton.has_sink { " (sink)" } else { "" })];
    if claim.selection.is_some() {
        lines
            .extend(claim.selected_rules().map(|(rule, states)| format!("select: rule {} at {states}", rule.number())));
    }
    lines.extend(["".into(), "transitions:".into()]);
    for (symbol, args, targets) in automaton.rows().into_iter().filter(|&(symbol, ..)| !system.is_application(symbol)) {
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

fn loop_lines(system: &System, looping: &Loop) -> Vec<String> {
    let text = |term: &Term| system.term_text(term, &looping.variables);
    let position = |position: &[usize]| if position.is_empty() { "root".into() } else { numbered(position, ".") };
    let step = |step: &LoopStep| {
        format!("step: rule {} at {} gives {}", step.rule, position(&step.position), text(&step.result))
    };
    let mut lines = Vec::new();
    for (path, name) in looping.path_in().into_iter().chain([looping.path()]).zip(["term", "loop"]) {
        lines.extend([String::new(), format!("{name}: {}", text(path.start))]);
        lines.extend(path.steps.iter().map(step));
        lines.push(format!("instance at: {}", position(path.instance_at)));
    }
    lines
}

fn argument_lines(certificate: &Certificate, argument: Vec<Line>) -> impl Iterator<Item = String> {
    let line = |Line { depth, name, text, .. }| {
        if name.is_empty() { String::new() } else { format!("{}{name}: {text}", "  ".repeat(depth)) }
    };
    argument.into_iter().map(line).chain([String::new(), format!("term: {}", term(certificate))])
}

fn flow_lines(system: &System, claim: &FlowClaim) -> Vec<String> {
    let (description, width) = (Description::new(system, claim), claim.classes.to_string().len());
    let mut lines = vec![
        format!("strategy: {}", claim.strategy),
        "".into(),
        "classes: (`2 3` is a term of class 2 applied to one of class 3)".into(),
    ];
    for class in description.classes() {
        let parts: Vec<String> = description.parts[class].iter().map(|&part| description.part(part)).collect();
        let example = description.example(class).filter(|example| *example != parts[0]);
        let example = example.map_or(String::new(), |example| format!("  ; such as {example}"));
        lines.push(format!("  {class:>width$} = {}{example}", parts.join(" | ")));
    }
    lines.extend(["".into(), "flow:".into()]);
    lines.extend(description.findings().iter().map(|finding| format!("  {finding}")));
    lines.extend(["".into(), format!("term: {}", system.readable(&claim.term))]);
    lines
}

/// The term that never stops.
pub fn term(certificate: &Certificate) -> String {
    match certificate.claim().start(certificate.system()) {
        Start::Ground(term) => certificate.system().readable(&term),
        Start::Open(term, variables) => certificate.system().term_text(&term, &variables),
    }
}
