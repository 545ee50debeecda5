//! Loops: `t` rewrites in one step or more to a term that contains an instance of `t`.
//! Rewriting is closed under contexts and substitutions, so the steps repeat for ever. Under another relation, each
//! of them must stay allowed.
//!
//! With weak rules, one step must be strict. With a replacement map, neither a step nor the way to the instance may
//! enter a frozen argument.

pub mod outline;
#[cfg(test)]
mod tests;
mod turns;

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::error::{Error, Result};
use crate::rewriting::{MAX_PROOF_DEPTH, Position, Relation, RuleId, System, Term};
use crate::wording::counted;

/// A term that rewrites to one that contains an instance of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub variables: Vec<String>,
    pub start: Term,
    pub steps: Vec<LoopStep>,
    /// Where the last term holds the instance.
    pub instance_at: Position,
    pub lead_in: Option<LeadIn>,
}

/// How a term that was asked about rewrites to one that contains an instance of the loop's first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeadIn {
    pub start: Term,
    pub steps: Vec<LoopStep>,
    pub instance_at: Position,
}

/// A lead-in or a loop: steps that end in an instance of `goal`.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub start: &'a Term,
    pub steps: &'a [LoopStep],
    pub instance_at: &'a [usize],
    goal: &'a Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopStep {
    pub rule: RuleId,
    pub position: Position,
    pub result: Term,
}

impl Loop {
    pub fn path(&self) -> Path<'_> {
        Path { start: &self.start, steps: &self.steps, instance_at: &self.instance_at, goal: &self.start }
    }

    pub fn path_in(&self) -> Option<Path<'_>> {
        self.lead_in.as_ref().map(|LeadIn { start, steps, instance_at }| Path {
            start,
            steps,
            instance_at,
            goal: &self.start,
        })
    }
}

impl<'a> Path<'a> {
    /// Each step, with the term that it starts from.
    pub fn steps_with_sources(self) -> impl Iterator<Item = (&'a Term, &'a LoopStep)> {
        std::iter::once(self.start).chain(self.steps.iter().map(|step| &step.result)).zip(self.steps)
    }

    pub fn last_term(self) -> &'a Term {
        self.steps.last().map_or(self.start, |step| &step.result)
    }

    /// The substitution that turns the goal into a part of the last term, if there is one.
    pub fn instance_binding(self) -> Option<Vec<Option<&'a Term>>> {
        let mut binding = Vec::new();
        self.goal.matches(self.last_term().at(self.instance_at)?, &mut binding).then_some(binding)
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

impl Kind for Loop {
    fn relations(&self) -> &'static [Relation] {
        &Relation::ALL
    }

    fn check(&self, system: &System) -> Result<()> {
        check(system, self)
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        Conclusion::InfiniteReduction
    }

    fn rules_used(&self, _: &System) -> Vec<RuleId> {
        self.lead_in.iter().flat_map(|lead_in| &lead_in.steps).chain(&self.steps).map(|step| step.rule).collect()
    }

    fn start(&self, _: &System) -> Start {
        Start::Open(self.path_in().unwrap_or(self.path()).start.clone(), self.variables.clone())
    }

    fn is_about_given_term(&self) -> bool {
        self.lead_in.is_some()
    }

    fn summary(&self) -> String {
        format!("a loop of {}", counted(self.steps.len(), "step"))
    }

    fn rank(&self) -> Rank {
        Rank::Explicit
    }
}

fn check(system: &System, looping: &Loop) -> Result<()> {
    if looping.steps.is_empty() {
        return invalid("loop", "it has no step");
    }
    check_path(system, "loop", looping.path(), &looping.variables)?;
    looping.path_in().map_or(Ok(()), |path| check_path(system, "lead-in", path, &looping.variables))?;
    match system.relation {
        Relation::Full => Ok(()),
        Relation::Relative if looping.steps.iter().any(|step| system.is_strict(step.rule)) => Ok(()),
        Relation::Relative => invalid("loop", "all its steps are weak"),
        Relation::ContextSensitive => {
            check_not_frozen(system, "loop", looping.path())?;
            looping.path_in().map_or(Ok(()), |path| check_not_frozen(system, "lead-in", path))
        }
        Relation::Innermost | Relation::Outermost => check_strategy(system, looping),
    }
}

fn check_not_frozen(system: &System, name: &str, path: Path) -> Result<()> {
    match path.steps_with_sources().position(|(source, step)| system.is_frozen_at(source, &step.position)) {
        Some(place) => invalid(name, format!("step {} is in a frozen argument", place + 1)),
        None if system.is_frozen_at(path.last_term(), path.instance_at) => {
            invalid(name, "the instance is in a frozen argument")
        }
        None => Ok(()),
    }
}

fn check_strategy(system: &System, looping: &Loop) -> Result<()> {
    let relation = system.relation;
    for (turn, when) in [(0, ""), (turns::deciding_turn(system, looping), " in a later turn")] {
        if let Some(number) = turns::forbidden_step(system, looping, turn)? {
            return invalid("loop", format!("step {number} is not {relation}{when}"));
        }
    }
    if looping.lead_in.is_some() && outline::outline(system, looping).is_none() {
        return invalid("lead-in", format!("its steps, and the turns that follow them, need not all be {relation}"));
    }
    Ok(())
}

fn check_path(system: &System, name: &str, path: Path, variables: &[String]) -> Result<()> {
    let text = |term| system.term_text(term, variables);
    if path.steps_with_sources().any(|(source, step)| source.depth().max(step.result.depth()) > MAX_PROOF_DEPTH) {
        return Err(Error::input(format!("too large to check: a term is nested deeper than {MAX_PROOF_DEPTH}")));
    }
    for ((source, step), number) in path.steps_with_sources().zip(1..) {
        if step_binding(system, source, step).is_none() {
            let (rule, source, result) = (step.rule, text(source), text(&step.result));
            return invalid(
                name,
                format!("at the position of step {number}, rule {rule} does not rewrite {source} to {result}"),
            );
        }
    }
    if path.instance_binding().is_none() {
        return invalid(
            name,
            format!("{} has no instance of {} at the given position", text(path.last_term()), text(path.goal)),
        );
    }
    Ok(())
}
