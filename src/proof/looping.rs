//! Loops: `t` rewrites in one step or more to a term that contains an instance of `t`.
//! Rewriting is closed under contexts and substitutions, so the steps repeat for ever.

use super::invalid;
use crate::error::Error;
use crate::error::Result;
use crate::rewriting::MAX_PROOF_DEPTH;
use crate::rewriting::{Position, RuleId, System, Term};

/// A term that rewrites to one that contains an instance of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub variables: Vec<String>,
    pub start: Term,
    pub steps: Vec<LoopStep>,
    /// Where the last term holds the instance.
    pub instance_at: Position,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopStep {
    pub rule: RuleId,
    pub position: Position,
    pub result: Term,
}

impl Loop {
    /// Each step, with the term that it starts from.
    pub fn steps_with_sources(&self) -> impl Iterator<Item = (&Term, &LoopStep)> {
        std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.result)).zip(&self.steps)
    }

    pub fn last_term(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.result)
    }
}

/// The values of the rule's variables, if the step is what it says.
pub fn step_binding<'a>(system: &System, source: &'a Term, step: &'a LoopStep) -> Option<Vec<Option<&'a Term>>> {
    let rule = &system.rules[step.rule];
    let (redex, contractum) = (source.at(&step.position)?, step.result.at(&step.position)?);
    let mut binding = Vec::new();
    let is_instance = rule.lhs.matches(redex, &mut binding) && rule.rhs.matches(contractum, &mut binding);
    (is_instance && source.replace(&step.position, contractum.clone()) == step.result).then_some(binding)
}

/// The substitution that turns the first term into a part of the last, if there is one.
pub fn instance_binding(looping: &Loop) -> Option<Vec<Option<&Term>>> {
    let mut binding = Vec::new();
    looping.start.matches(looping.last_term().at(&looping.instance_at)?, &mut binding).then_some(binding)
}

pub(super) fn check(system: &System, looping: &Loop) -> Result<()> {
    let text = |term| system.term_text(term, &looping.variables);
    if looping.steps_with_sources().any(|(source, step)| source.depth().max(step.result.depth()) > MAX_PROOF_DEPTH) {
        return Err(Error::input(format!("too large to check: a term is nested deeper than {MAX_PROOF_DEPTH}")));
    }
    if looping.steps.is_empty() {
        return invalid("loop", "it has no step");
    }
    for ((source, step), number) in looping.steps_with_sources().zip(1..) {
        if step_binding(system, source, step).is_none() {
            let (rule, source, result) = (step.rule, text(source), text(&step.result));
            return invalid(
                "loop",
                format!("at the position of step {number}, rule {rule} does not rewrite {source} to {result}"),
            );
        }
    }
    if instance_binding(looping).is_none() {
        return invalid(
            "loop",
            format!("{} has no instance of {} at the given position", text(looping.last_term()), text(&looping.start)),
        );
    }
    Ok(())
}
