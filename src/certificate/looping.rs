//! A loop, as JSON and text store it.

use super::bound::Bound;
use super::envelope::Envelope;
use super::form::{Entry, Form, number, numbers};
use crate::error::{Parsed, Result, fail};
use crate::index::{Numbered, from_one, numbered};
use crate::proof::looping::{LeadIn, Loop, LoopStep, Path};
use crate::rewriting::{Position, System, Term, Variables};
use crate::syntax::read_term;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct LoopForm {
    #[serde(rename = "loop")]
    looping: Option<StoredLoop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lead_in: Option<StoredLoop>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredLoop {
    /// Only after a lead-in. Otherwise it is `term`.
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<String>,
    steps: Vec<StoredStep>,
    instance_at: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    rule: usize,
    position: Vec<usize>,
    result: String,
}

impl Form for LoopForm {
    type Claim = Loop;
    const NAME: &str = "loop";
    const FIELDS: &[&str] = &["loop", "step", "instance at"];

    fn new(system: &System, looping: &Loop) -> Self {
        let text = |term: &Term| system.term_text(term, &looping.variables);
        let step = |step: &LoopStep| StoredStep {
            rule: step.rule.number(),
            position: from_one(&step.position),
            result: text(&step.result),
        };
        let path = |path: Path| StoredLoop {
            start: None,
            steps: path.steps.iter().map(step).collect(),
            instance_at: from_one(path.instance_at),
        };
        let start = looping.lead_in.as_ref().map(|_| text(&looping.start));
        Self { looping: Some(StoredLoop { start, ..path(looping.path()) }), lead_in: looping.path_in().map(path) }
    }

    fn resolve(&self, system: &System, envelope: &Envelope) -> Option<Result<Loop, String>> {
        let Some(stored) = &self.looping else {
            return self.lead_in.as_ref().map(|_| Err("lead_in: there is no loop".into()));
        };
        Some(self.claim(system, stored, &envelope.term).map_err(|cause| format!("loop: {cause}")))
    }

    /// The loop is built from that term.
    fn check_term(_: &System, _: &Loop, _: &str) -> Result<()> {
        Ok(())
    }

    fn write(system: &System, looping: &Loop, _: Option<&Bound>) -> Vec<String> {
        let position = |position: &[usize]| if position.is_empty() { "root".into() } else { numbered(position, ".") };
        let mut lines = Vec::new();
        for (path, name) in looping.path_in().into_iter().chain([looping.path()]).zip(["term", "loop"]) {
            let print =
                if name == "term" && looping.lead_in.is_some() { System::given_text } else { System::term_text };
            let text = |term: &Term| print(system, term, &looping.variables);
            let step = |step: &LoopStep| {
                format!("step: rule {} at {} gives {}", step.rule, position(&step.position), text(&step.result))
            };
            lines.extend([String::new(), format!("{name}: {}", text(path.start))]);
            lines.extend(path.steps.iter().map(step));
            lines.push(format!("instance at: {}", position(path.instance_at)));
        }
        lines
    }

    fn read(&mut self, Entry { name, value, line }: Entry, _: &mut Envelope) -> Parsed<()> {
        match name {
            "loop" => {
                self.lead_in = self.looping.replace(StoredLoop { start: Some(value.into()), ..StoredLoop::default() })
            }
            "step" => {
                let ["rule", rule, "at", position, "gives", result] = value.splitn(6, ' ').collect::<Vec<_>>()[..]
                else {
                    return fail(line, "expected `step: rule R at POSITION gives TERM`");
                };
                let step =
                    StoredStep { rule: number(rule, line)?, position: numbers(position, line)?, result: result.into() };
                self.looping.get_or_insert_default().steps.push(step);
            }
            _ => self.looping.get_or_insert_default().instance_at = numbers(value, line)?,
        }
        Ok(())
    }
}

impl LoopForm {
    fn claim(&self, system: &System, stored: &StoredLoop, term: &Option<String>) -> Result<Loop, String> {
        let position = |numbers: &[usize]| {
            numbers
                .iter()
                .map(|number| number.checked_sub(1))
                .collect::<Option<Position>>()
                .ok_or("arguments are numbered from 1")
        };
        if self.lead_in.as_ref().unwrap_or(stored).start.as_ref().is_some_and(|start| Some(start) != term.as_ref()) {
            return Err("its first steps start from `term`, and the file names another start".into());
        }
        let mut variables = Variables::default();
        let mut path = |stored: &StoredLoop, start: Option<&str>, is_given: bool| {
            let read = if is_given { read_term::given_term } else { read_term::open_term };
            let start = read(system, start.ok_or("its first term is missing")?, &mut variables)?;
            let mut steps = Vec::new();
            for step in &stored.steps {
                let result = read(system, &step.result, &mut variables)?;
                steps.push(LoopStep {
                    rule: system.rule_indices(&[step.rule])?[0],
                    position: position(&step.position)?,
                    result,
                });
            }
            Ok::<_, String>(LeadIn { start, steps, instance_at: position(&stored.instance_at)? })
        };
        let own_start = if self.lead_in.is_some() { &stored.start } else { term };
        let LeadIn { start, steps, instance_at } = path(stored, own_start.as_deref(), false)?;
        let lead_in = self.lead_in.as_ref().map(|lead_in| path(lead_in, term.as_deref(), true)).transpose()?;
        Ok(Loop { variables: variables.names, start, steps, instance_at, lead_in })
    }
}
