//! Loops: `t` rewrites in one step or more to a term that contains an instance of `t`.
//! Rewriting is closed under contexts and substitutions, so the steps repeat for ever.

use super::invalid;
use crate::automaton::proof::{Loop, LoopStep};
use crate::error::Result;
use crate::rewriting::{System, Term};

/// The values of the rule's variables, if the step is what it says.
pub fn step_binding<'a>(system: &System, source: &'a Term, step: &'a LoopStep) -> Option<Vec<Option<&'a Term>>> {
    let rule = &system.rules[step.rule];
    let (redex, contractum) = (source.at(&step.position)?, step.result.at(&step.position)?);
    let mut binding = Vec::new();
    let is_instance = rule.lhs.matches(redex, &mut binding) && rule.rhs.matches(contractum, &mut binding);
    (is_instance && source.replace(&step.position, contractum.clone()) == step.result).then_some(binding)
}

/// The substitution that turns the first term into a part of the last, if there is one.
pub fn instance_binding(cycle: &Loop) -> Option<Vec<Option<&Term>>> {
    let mut binding = Vec::new();
    cycle.start.matches(cycle.last_term().at(&cycle.instance_at)?, &mut binding).then_some(binding)
}

pub(super) fn check(system: &System, cycle: &Loop) -> Result<()> {
    let text = |term| system.term_text(term, &cycle.variables);
    if cycle.steps.is_empty() {
        return invalid("loop", "it has no step");
    }
    for ((source, step), number) in cycle.steps_with_sources().zip(1..) {
        if step_binding(system, source, step).is_none() {
            let (rule, source, result) = (step.rule + 1, text(source), text(&step.result));
            return invalid(
                "loop",
                format!("at the position of step {number}, rule {rule} does not rewrite {source} to {result}"),
            );
        }
    }
    if instance_binding(cycle).is_none() {
        return invalid(
            "loop",
            format!("{} has no instance of {} at the given position", text(cycle.last_term()), text(&cycle.start)),
        );
    }
    Ok(())
}
