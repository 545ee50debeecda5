//! Which checker besides ours can confirm a proof by processors. Every other kind of proof has its Coq export.

use super::ceta;
use crate::proof::{Certificate, Claim};
use serde::{Deserialize, Serialize};

pub const FIELD: &str = "outside checker";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OutsideChecker {
    #[serde(rename = "CeTA")]
    Ceta,
    #[serde(rename = "none")]
    Absent,
}

impl OutsideChecker {
    /// `None` for another kind of proof.
    pub fn of(certificate: &Certificate) -> Option<Self> {
        let Claim::Processors(proof) = certificate.claim() else { return None };
        Some(if ceta::obstacle(certificate.system(), proof).is_none() { Self::Ceta } else { Self::Absent })
    }

    fn words(self) -> &'static str {
        match self {
            Self::Ceta => "CeTA can check this proof, once it is exported to CPF",
            Self::Absent => "none, so this proof rests on neverhalt's own checker alone",
        }
    }

    pub fn line(self) -> String {
        format!("{FIELD}: {}", self.words())
    }

    pub(super) fn read(text: &str) -> Option<Self> {
        [Self::Ceta, Self::Absent].into_iter().find(|own| own.words().split(' ').eq(text.split_whitespace()))
    }
}
