//! How stored files hold a problem.

use super::{ari, combinator};
use crate::rewriting::{Notation, Relation, System};
use crate::wording::excerpt;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The problem inside a certificate, a map or a campaign: combinator rules or an ARI text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StoredProblem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<String>,
    /// The names in a combinator term that have no rule.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub free_variables: Vec<String>,
    /// Without it, the relation is that which the rules show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rewriting: Option<String>,
}

impl StoredProblem {
    pub fn new(system: &System) -> Self {
        let free_variables =
            system.free_variables().into_iter().map(|symbol| system.signature.name(symbol).into()).collect();
        let rewriting = (system.relation != Relation::Full).then(|| system.relation.to_string());
        match system.notation {
            Notation::Combinator => Self { rule: Some(system.source()), system: None, free_variables, rewriting },
            Notation::Prefix => Self { rule: None, system: Some(system.source()), free_variables, rewriting },
        }
    }

    pub fn parse(&self) -> Result<Arc<System>, String> {
        self.complete(match (&self.rule, &self.system) {
            (Some(rule), None) => combinator::parse(rule).map_err(|error| format!("in `rule`: {}", error.cause))?,
            (None, Some(system)) => ari::parse(system).map_err(|error| format!("in `system`, {error}"))?,
            _ => return Err("exactly one of the fields `rule` and `system` is needed".into()),
        })
    }

    /// Adds what is stored beside the rules.
    pub fn complete(&self, mut system: System) -> Result<Arc<System>, String> {
        if let Some(name) = &self.rewriting {
            let relation = Relation::named(name).ok_or(format!("rewriting {} is not supported", excerpt(name)))?;
            if relation != system.relation && (relation.is_in_the_rules() || system.relation.is_in_the_rules()) {
                return Err(format!(
                    "rewriting: it is {relation}, and the rules are for {} rewriting",
                    system.relation
                ));
            }
            system.relation = relation;
        }
        for name in &self.free_variables {
            let is_name = name.starts_with(char::is_alphanumeric)
                && !name.contains(|c: char| c.is_whitespace() || c.is_control() || "()|;".contains(c));
            if !is_name || system.signature.find(name).is_some() || system.notation == Notation::Prefix {
                return Err(format!("{} cannot be a free variable", excerpt(name)));
            }
            system.signature.declare(name, 0);
        }
        Ok(system.into())
    }
}
