//! Which steps a relation allows in a term with variables. What is forbidden there is forbidden in every instance.

use crate::rewriting::{Position, Relation, RuleId, System, Term};
use std::sync::Arc;

pub struct Steps {
    system: Arc<System>,
    by_root: Vec<Vec<RuleId>>,
    /// The rules whose left side is a variable.
    pub everywhere: Vec<RuleId>,
}

impl Steps {
    pub fn new(system: &Arc<System>) -> Self {
        let (mut by_root, mut everywhere) = (vec![Vec::new(); system.signature.count()], Vec::new());
        for rule in system.rule_ids() {
            system.rules[rule].lhs.root().map_or(&mut everywhere, |root| &mut by_root[root.index()]).push(rule);
        }
        Self { system: system.clone(), by_root, everywhere }
    }

    /// Those that might apply at the root, going by its symbol alone.
    pub fn rules_for(&self, term: &Term) -> impl Iterator<Item = RuleId> {
        term.root().into_iter().flat_map(|root| &self.by_root[root.index()]).chain(&self.everywhere).copied()
    }

    pub fn is_redex(&self, term: &Term) -> bool {
        self.rules_for(term).any(|rule| self.system.rules[rule].lhs.matches(term, &mut Vec::new()))
    }

    /// Whether nothing above that position forbids a step there.
    pub fn may_enter(&self, term: &Term, position: &[usize]) -> bool {
        match self.system.relation {
            Relation::Outermost => {
                let mut above = position.iter().scan(term, |term, &place| {
                    let above = *term;
                    *term = &above.args()[place];
                    Some(above)
                });
                !above.any(|term| self.is_redex(term))
            }
            Relation::ContextSensitive => !self.system.is_frozen_at(term, position),
            _ => true,
        }
    }

    pub fn allows(&self, term: &Term, position: &[usize]) -> bool {
        let holds_redex = |redex: &Term| redex.subterms().skip(1).any(|part| self.is_redex(part));
        self.may_enter(term, position)
            && (self.system.relation != Relation::Innermost || !term.at(position).is_some_and(holds_redex))
    }

    /// Takes the step in place, unless it is forbidden. `fresh` gives the values of variables that are on the right only.
    pub fn take<'a>(
        &self,
        term: &mut Term,
        (rule, position): &(RuleId, Position),
        fresh: &mut impl Iterator<Item = &'a Term>,
    ) -> Option<()> {
        if term.at(position).is_none() || !self.allows(term, position) {
            return None;
        }
        let (rule, mut redex) = (&self.system.rules[*rule], term);
        for &place in position {
            let Term::App(_, args) = redex else { return None };
            redex = &mut args[place];
        }
        let mut values = Vec::new();
        if !rule.lhs.matches(redex, &mut values) {
            return None;
        }
        while values.len() < rule.variables.len() {
            values.push(fresh.next());
        }
        let values: Vec<&Term> = values.into_iter().collect::<Option<_>>()?;
        *redex = rule.rhs.substitute(&mut |variable| values[variable].clone());
        Some(())
    }

    /// The positions that leftmost-innermost evaluation comes to, up to its first redex. Returns whether there is one.
    pub fn up_to_first_redex(&self, term: &Term, position: &mut Position, found: &mut Vec<Position>) -> bool {
        for (place, arg) in term.args().iter().enumerate() {
            position.push(place);
            let has_redex = self.up_to_first_redex(arg, position, found);
            position.pop();
            if has_redex {
                return true;
            }
        }
        found.extend(self.rules_for(term).next().map(|_| position.clone()));
        self.is_redex(term)
    }
}
