//! Which checker besides ours can confirm a proof by processors. Every other kind of proof has its Coq export.

use super::ceta;
use crate::proof::termination::order::{Arithmetic, Order, Sum};
use crate::proof::termination::{Proof, Step};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Relation, System, word};
use serde::{Deserialize, Serialize};

pub const FIELD: &str = "outside checker";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OutsideChecker {
    #[serde(rename = "CeTA")]
    Ceta,
    /// Named only where CeTA cannot check the proof.
    Coq,
    #[serde(rename = "none")]
    Absent,
}

impl OutsideChecker {
    /// `None` for another kind of proof.
    pub fn of(certificate: &Certificate) -> Option<Self> {
        let Claim::Processors(proof) = certificate.claim() else { return None };
        Some(match ceta::obstacle(certificate.system(), proof) {
            None => Self::Ceta,
            Some(_) if suits_coq(certificate.system(), proof) => Self::Coq,
            Some(_) => Self::Absent,
        })
    }

    fn words(self) -> &'static str {
        match self {
            Self::Ceta => "CeTA can check this proof, once it is exported to CPF",
            Self::Coq => "Coq can check this proof, once it is exported to a Coq file",
            Self::Absent => "none, so this proof rests on neverhalt's own checker alone",
        }
    }

    pub fn line(self) -> String {
        format!("{FIELD}: {}", self.words())
    }

    pub(super) fn read(text: &str) -> Option<Self> {
        [Self::Ceta, Self::Coq, Self::Absent].into_iter().find(|own| own.words().split(' ').eq(text.split_whitespace()))
    }
}

/// Whether the Coq export covers this proof.
pub fn suits_coq(system: &System, proof: &Proof) -> bool {
    let is_covered = |step: &Step| match step {
        Step::RemoveRules { order, .. } => letter_weights(order).is_some(),
        _ => matches!(step, Step::Reverse | Step::Drop(_) | Step::ForwardClosures(_)),
    };
    system.relation == Relation::Full
        && proof.steps.iter().all(is_covered)
        && system.rule_ids().all(|rule| word::sides(&system.rules[rule]).is_some())
}

/// The weight of each letter, if the order only adds them up.
pub fn letter_weights(order: &Order) -> Option<Vec<(&str, i128)>> {
    let interpretation = order.interpretation.as_ref()?;
    if order.path.is_some() || interpretation.arithmetic != Arithmetic::Natural || interpretation.dimension != 1 {
        return None;
    }
    let weights = interpretation.symbols.iter().map(|(letter, value)| match &value.first()?.0[..] {
        [sum] if sum.constant >= 0 && sum.summands == Sum::variable(1, 1).summands => Some((&**letter, sum.constant)),
        _ => None,
    });
    weights.collect()
}
