//! Where `reach` gets its general loops from: the narrowing that suits the relation.

use super::allowed::{self, Unfolding};
use super::narrowing::{Narrowing, Style};
use crate::proof::looping::Loop;
use crate::rewriting::{Relation, System};
use crate::search::agenda::Work;
use std::sync::Arc;

pub enum Source {
    Full(Narrowing),
    Allowed(Unfolding),
}

impl Source {
    pub fn all_for(system: &Arc<System>) -> Vec<Self> {
        if system.relation == Relation::Full {
            let rules = system.usable_rules();
            return [Style::Needed, Style::Free].map(|style| Self::Full(Narrowing::new(system, &rules, style))).into();
        }
        allowed::Style::all_for(system.relation)
            .iter()
            .map(|&style| Self::Allowed(Unfolding::new(system, style)))
            .collect()
    }

    fn work(&self) -> Work {
        match self {
            Self::Full(narrowing) => narrowing.work,
            Self::Allowed(unfolding) => unfolding.work,
        }
    }

    /// With the work that it has taken.
    pub fn next(&mut self, work: Work) -> (Option<Loop>, Work) {
        let before = self.work();
        let found = match self {
            Self::Full(narrowing) => narrowing.next(before + work),
            Self::Allowed(unfolding) => unfolding.next(before + work),
        };
        (found, self.work() - before)
    }

    pub fn is_exhausted(&self) -> bool {
        match self {
            Self::Full(narrowing) => narrowing.is_exhausted(),
            Self::Allowed(unfolding) => unfolding.is_exhausted(),
        }
    }

    pub fn shrink(&mut self) {
        match self {
            Self::Full(narrowing) => narrowing.shrink(),
            Self::Allowed(unfolding) => unfolding.shrink(),
        }
    }
}
