//! A flow proof, as JSON and text store it.

use super::bound::Bound;
use super::classes::Description;
use super::envelope::Envelope;
use super::form::{Entry, Form, StoredTransition, located, number, numbers};
use crate::error::{Parsed, Result, fail};
use crate::index::{Numbered, from_one};
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::rewriting::{APPLY, Combinators, Strategy, System};
use regex::Regex;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// A name in ARI's bars, which the text sets in braces since bars separate the parts; another part; or a remark's start.
static PART: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\|([^|]*)\|\}|[^|;\s][^|;]*|;").expect("a constant"));

#[derive(Default, Serialize, Deserialize)]
pub struct FlowForm {
    flow: Option<StoredFlow>,
}

#[derive(Serialize, Deserialize)]
struct StoredFlow {
    strategy: Strategy,
    states: usize,
    transitions: Vec<StoredTransition>,
}

impl Form for FlowForm {
    type Claim = FlowClaim;
    const NAME: &str = "flow";
    const FIELDS: &[&str] = &["strategy", "classes", "flow"];

    fn new(system: &System, claim: &FlowClaim) -> Self {
        let apply = system.signature.name(claim.application(system));
        let transition = |&(part, to): &(Part, Class)| {
            let (symbol, args) = match part {
                Part::Constant(symbol) => (system.signature.name(symbol), Vec::new()),
                Part::Apply(function, argument) => (apply, from_one([function, argument])),
            };
            StoredTransition { symbol: symbol.into(), args, to: to.number(), line: None }
        };
        let transitions = claim.transitions.iter().map(transition).collect();
        Self { flow: Some(StoredFlow { strategy: claim.strategy, states: claim.classes, transitions }) }
    }

    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<FlowClaim, String>> {
        self.flow.as_ref().map(|stored| claim(system, stored, envelope))
    }

    /// The claim is built from that term.
    fn check_term(_: &System, _: &FlowClaim, _: &str) -> Result<()> {
        Ok(())
    }

    fn write(system: &System, claim: &FlowClaim, _: Option<&Bound>) -> Vec<String> {
        let (description, width) = (Description::new(system, claim), claim.classes.to_string().len());
        let mut lines = vec![
            format!("strategy: {}", claim.strategy),
            "".into(),
            "classes: (`2 3` is a term of class 2 applied to one of class 3)".into(),
        ];
        for class in description.classes() {
            let parts: Vec<String> = description.parts[class].iter().map(|&part| description.part(part)).collect();
            let parts: Vec<String> = parts
                .into_iter()
                .map(|part| if part.starts_with('|') { format!("{{{part}}}") } else { part })
                .collect();
            let example = description.example(class).filter(|example| *example != parts[0]);
            let example = example.map_or(String::new(), |example| format!("  ; such as {example}"));
            lines.push(format!("  {class:>width$} = {}{example}", parts.join(" | ")));
        }
        lines.extend(["".into(), "flow:".into()]);
        lines.extend(description.findings().iter().map(|finding| format!("  {finding}")));
        lines.extend(["".into(), format!("term: {}", system.readable(&claim.term))]);
        lines
    }

    fn read(&mut self, Entry { name, value, line }: Entry, _: &mut Envelope) -> Parsed<()> {
        if name == "strategy" {
            let Some(strategy) = Strategy::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(value))
            else {
                return fail(line, "expected `innermost` or `outermost`");
            };
            self.flow = Some(StoredFlow { strategy, states: 0, transitions: Vec::new() });
        }
        Ok(())
    }

    /// The flow is computed again, and `remarks` holds its lines against that.
    fn read_row(&mut self, Entry { name, value, line }: Entry) -> Option<Parsed<()>> {
        match name {
            "classes" => Some(self.read_class(value, line)),
            "flow" => Some(Ok(())),
            _ => None,
        }
    }
}

/// What follows the `;` in the line of a class.
pub fn remark(row: &str) -> Option<&str> {
    PART.find_iter(row).find(|found| found.as_str() == ";").map(|found| row[found.end()..].trim())
}

impl FlowForm {
    /// `3 = S | 2 1 ; a remark`
    fn read_class(&mut self, text: &str, line: usize) -> Parsed<()> {
        let (Some(flow), Some((class, parts))) = (&mut self.flow, text.split_once('=')) else {
            return fail(line, "expected a class such as `3 = S | 2 1`, after a line such as `strategy: outermost`");
        };
        let to = number(class, line)?;
        flow.states = flow.states.max(to);
        for found in PART.captures_iter(parts).take_while(|found| &found[0] != ";") {
            let (symbol, args) = match (found.get(1), found[0].trim()) {
                (Some(quoted), _) => (quoted.as_str(), Vec::new()),
                (None, part) if part.contains(char::is_whitespace) => (APPLY, numbers(part, line)?),
                (None, part) => (part, Vec::new()),
            };
            flow.transitions.push(StoredTransition { symbol: symbol.into(), args, to, line: Some(line) });
        }
        Ok(())
    }
}

fn claim(system: &System, stored: &StoredFlow, envelope: &Envelope) -> Result<FlowClaim, String> {
    let declared = stored.states.min(u32::MAX as usize);
    let class = |number: usize| {
        Class::from_number(number, declared)
            .ok_or(format!("there is no class {number}: they are numbered from 1 to {declared}"))
    };
    let apply = Combinators::in_any_notation(system).ok().map(|combinators| combinators.apply);
    let transition = |stored: &StoredTransition| {
        let part = match (stored.symbol(system), &stored.args[..]) {
            // A text does not name the application.
            (_, &[function, argument]) if stored.line.is_some() => Part::Apply(class(function)?, class(argument)?),
            (Ok(symbol), &[function, argument]) if Some(symbol) == apply => {
                Part::Apply(class(function)?, class(argument)?)
            }
            (symbol, _) => Part::Constant(symbol?),
        };
        Ok((part, class(stored.to)?))
    };
    Ok(FlowClaim {
        strategy: stored.strategy,
        classes: stored.states,
        transitions: located(&stored.transitions, transition)?,
        term: envelope.ground_term(system)?,
    })
}
