//! Lazy narrowing: a subterm is rewritten only where a pattern clashes with it.

use super::tuning::MAX_CHOICES;
use crate::rewriting::dependency::Dependencies;
use crate::rewriting::{Position, RuleId, System, Term};
use std::collections::BTreeSet;

/// The rules and positions that bring `term` closer to being a redex, or to matching `goal`.
pub fn steps(
    system: &System,
    dependencies: &Dependencies,
    choices: &[RuleId],
    term: &Term,
    goal: &Term,
) -> Vec<(RuleId, Position)> {
    let mut demand = Demand {
        system,
        dependencies,
        choices,
        whole: term,
        position: Position::new(),
        demanded: BTreeSet::new(),
        steps: Vec::new(),
    };
    demand.reduce(term);
    if term.root() == goal.root() && !demand.arguments_clash(term, goal) {
        demand.reduce_copies(term, goal, goal);
    }
    demand.steps
}

/// The smallest rules that compete with another one for a redex.
pub fn choices(system: &System, dependencies: &Dependencies, rules: &[RuleId]) -> Vec<RuleId> {
    let competes = |&rule: &RuleId| {
        let lhs = &system.rules[rule].lhs;
        lhs.args().iter().all(|arg| arg.root().is_none()) && dependencies.compatible_rules(system, lhs).len() > 1
    };
    let choices: Vec<RuleId> = rules.iter().copied().filter(competes).take(MAX_CHOICES + 1).collect();
    if choices.len() > MAX_CHOICES { Vec::new() } else { choices }
}

pub fn is_copied(variable: usize, term: &Term) -> bool {
    term.occurrences().filter(|&other| other == variable).nth(1).is_some()
}

struct Demand<'a> {
    system: &'a System,
    dependencies: &'a Dependencies,
    choices: &'a [RuleId],
    whole: &'a Term,
    position: Position,
    demanded: BTreeSet<Position>,
    steps: Vec<(RuleId, Position)>,
}

impl Demand<'_> {
    fn reduce(&mut self, term: &Term) {
        if self.demanded.insert(self.position.clone()) {
            for rule in self.dependencies.may_become_redex(self.system, term) {
                if !self.arguments_clash(term, &self.system.rules[rule].lhs) {
                    self.steps.push((rule, self.position.clone()));
                }
            }
        }
    }

    /// The term has the goal's shape, so it can fail to be an instance only where a variable has copies.
    fn reduce_copies(&mut self, term: &Term, pattern: &Term, goal: &Term) {
        if matches!(pattern, Term::Var(variable) if is_copied(*variable, goal) ||  term.occurrences().any(|own| is_copied(own, self.whole)))
        {
            self.reduce(term);
        }
        for (index, (arg, wanted)) in term.args().iter().zip(pattern.args()).enumerate() {
            self.position.push(index);
            self.reduce_copies(arg, wanted, goal);
            self.position.pop();
        }
    }

    /// A variable with copies may stand for a choice, which each copy makes in its own way.
    fn choose(&mut self, wanted: &Term) {
        let fitting = self
            .choices
            .iter()
            .filter(|&&rule| self.system.rules[rule].rhs.root().is_none_or(|root| wanted.root() == Some(root)));
        self.steps.extend(fitting.map(|&rule| (rule, self.position.clone())));
    }

    /// Demands steps on the way to the leftmost clash, if there is one.
    fn arguments_clash(&mut self, term: &Term, pattern: &Term) -> bool {
        term.args().iter().zip(pattern.args()).enumerate().any(|(index, (arg, wanted))| {
            self.position.push(index);
            let clashes = arg.root().is_some()
                && wanted.root().is_some()
                && (arg.root() != wanted.root() || self.arguments_clash(arg, wanted));
            match arg {
                _ if clashes => self.reduce(arg),
                Term::Var(variable) if wanted.root().is_some() && is_copied(*variable, self.whole) => {
                    self.choose(wanted)
                }
                _ => {}
            }
            self.position.pop();
            clashes
        })
    }
}
