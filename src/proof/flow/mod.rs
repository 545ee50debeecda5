//! Flow proofs, for combinators. A deterministic automaton sorts terms into classes, and the checker
//! computes which classes an evaluation could return. If none, the evaluation never returns.
//!
//! Each class holds a term. In a *waiting* class, all terms have one head and one number of arguments, too few for its
//! rule; a free variable waits for ever. In an *active* class, all have a redex at the head. A class's *parts* are the
//! pairs that the partial transition function δ maps to it, and following them down the left gives its lists of
//! arguments. If one more argument b makes a redex, each list followed by b is a *binding* of the rule's variables to
//! classes.

pub mod analysis;
#[cfg(test)]
mod tests;

use super::{Conclusion, Kind, Rank, Start, invalid};
use crate::error::Result;
use crate::rewriting::{Combinators, Ground, RuleId, Strategy, Symbol, System};
use analysis::Analysis;
use std::sync::Arc;

crate::index::index_type!(
    /// A state of a flow proof's automaton.
    Class
);

/// How a term is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    Constant(Symbol),
    Apply(Class, Class),
}

#[derive(Clone, Debug)]
pub struct FlowClaim {
    pub strategy: Strategy,
    pub classes: usize,
    pub transitions: Vec<(Part, Class)>,
    pub term: Arc<Ground>,
}

impl FlowClaim {
    /// The claim must have been checked.
    pub fn application(&self, system: &System) -> Symbol {
        Combinators::application(system).expect("flow proofs are for combinators")
    }

    /// By class.
    pub fn parts(&self) -> Vec<Vec<Part>> {
        let mut parts = vec![Vec::new(); self.classes];
        self.transitions.iter().for_each(|&(part, class)| parts[class].push(part));
        parts
    }
}

impl Kind for FlowClaim {
    fn check(&self, system: &System) -> Result<()> {
        check(system, self).map(drop)
    }

    fn conclusion(&self, _: &System) -> Conclusion {
        match self.strategy {
            Strategy::Innermost => Conclusion::InfiniteReduction,
            Strategy::Outermost => Conclusion::NoNormalForm,
        }
    }

    fn rules_used(&self, system: &System) -> Vec<RuleId> {
        system.rule_ids().collect()
    }

    fn start(&self, _: &System) -> Start {
        Start::Ground(Ground::clone(&self.term))
    }

    fn is_about_given_term(&self) -> bool {
        true
    }

    fn summary(&self) -> String {
        let Self { strategy, classes, .. } = self;
        format!("an {strategy} flow proof with {classes} {}", if *classes == 1 { "class" } else { "classes" })
    }

    fn rank(&self) -> Rank {
        Rank::StandIn
    }
}

/// The fixed point, if it is a proof.
pub fn check<'a>(system: &'a System, claim: &'a FlowClaim) -> Result<Analysis<'a>> {
    let combinators = Combinators::in_any_notation(system).or_else(|cause| invalid("flow", cause))?;
    let mut analysis = Analysis::new(system, combinators, claim)?;
    if analysis.may_return()? {
        return invalid(
            "flow",
            format!("by these classes, the {} evaluation of the term may reach a normal form", claim.strategy),
        );
    }
    Ok(analysis)
}
