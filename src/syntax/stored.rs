//! How stored files hold a problem.

use super::{ari, combinator};
use crate::rewriting::Notation;
use crate::rewriting::System;
use serde::Deserialize;
use serde::Serialize;
use std::sync::Arc;

/// The problem inside a certificate, a map or a campaign: combinator rules or an ARI text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StoredProblem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<String>,
}

impl StoredProblem {
    pub fn new(system: &System) -> Self {
        match system.notation {
            Notation::Combinator => Self { rule: Some(system.source()), system: None },
            Notation::Prefix => Self { rule: None, system: Some(system.source()) },
        }
    }

    pub fn parse(&self) -> Result<Arc<System>, String> {
        match (&self.rule, &self.system) {
            (Some(rule), None) => {
                combinator::parse(rule).map(Arc::new).map_err(|error| format!("in `rule`: {}", error.cause))
            }
            (None, Some(system)) => ari::parse(system).map(Arc::new).map_err(|error| format!("in `system`, {error}")),
            _ => Err("exactly one of the fields `rule` and `system` is needed".into()),
        }
    }
}
