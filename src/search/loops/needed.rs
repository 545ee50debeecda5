//! Lazy narrowing: a subterm is rewritten only where a pattern clashes with it.

use crate::rewriting::dependency::Dependencies;
use crate::rewriting::{Position, RuleId, System, Term};
use std::collections::BTreeSet;

/// The rules and positions that bring `term` closer to being a redex, or to matching `goal`.
pub fn steps(system: &System, dependencies: &Dependencies, term: &Term, goal: &Term) -> Vec<(RuleId, Position)> {
    let mut demand =
        Demand { system, dependencies, position: Position::new(), demanded: BTreeSet::new(), steps: Vec::new() };
    demand.reduce(term);
    if term.root() == goal.root() {
        demand.arguments_clash(term, goal);
    }
    demand.steps
}

struct Demand<'a> {
    system: &'a System,
    dependencies: &'a Dependencies,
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

    /// Demands steps on the way to the leftmost clash, if there is one.
    fn arguments_clash(&mut self, term: &Term, pattern: &Term) -> bool {
        term.args().iter().zip(pattern.args()).enumerate().any(|(index, (arg, wanted))| {
            self.position.push(index);
            let clashes = arg.root().is_some()
                && wanted.root().is_some()
                && (arg.root() != wanted.root() || self.arguments_clash(arg, wanted));
            if clashes {
                self.reduce(arg);
            }
            self.position.pop();
            clashes
        })
    }
}
