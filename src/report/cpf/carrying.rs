//! What stands between the problem's relation and the proof.

use super::terms::{Cpf, Version};
use crate::proof::carrying::{self, Theorem};
use crate::proof::{Certificate, Claim};
use crate::rewriting::Relation;

#[derive(Clone, Copy)]
pub enum Bridge {
    None,
    RelativeLoop,
    StrictRulesAlone,
    /// CeTA asks Gramlich's conditions of all rules.
    ToFullRewriting,
}

impl Bridge {
    pub fn of(certificate: &Certificate) -> Result<Self, String> {
        let system = certificate.system();
        let is_allowed_loop = matches!(certificate.claim(), Claim::Loop(_)) && certificate.carried_by().is_none();
        let all_suit_gramlich =
            || carrying::for_reduction(system, &[], system.signature.symbols().collect(), None).is_ok();
        match system.relation {
            relation if relation.is_strategy() && system.rules.iter().any(|rule| rule.lhs.root().is_none()) => {
                Err(format!("CeTA checks no {relation} loop where a left side is a variable"))
            }
            Relation::Full => Ok(Self::None),
            Relation::Relative if is_allowed_loop => Ok(Self::RelativeLoop),
            _ if is_allowed_loop => Ok(Self::None),
            _ if certificate.carried_by() == Some(&Theorem::StrictRulesAlone) => Ok(Self::StrictRulesAlone),
            Relation::Innermost if all_suit_gramlich() => Ok(Self::ToFullRewriting),
            relation => Err(format!(
                "CeTA has no rule that takes this proof to {relation} rewriting, as it has for a loop of allowed steps"
            )),
        }
    }
}

impl Cpf<'_> {
    pub fn bridged(&mut self, bridge: Bridge, proof: impl FnOnce(&mut Self)) {
        const PLAIN: &str = "trsNonterminationProof";
        const RELATIVE: &str = "relativeNonterminationProof";
        match (bridge, self.context.version) {
            (Bridge::None, _) => self.block(PLAIN, proof),
            (Bridge::RelativeLoop, _) => self.block(RELATIVE, proof),
            (Bridge::StrictRulesAlone, Version::Two) => self.block(RELATIVE, |cpf| cpf.block(PLAIN, proof)),
            (Bridge::StrictRulesAlone, Version::Three) => {
                self.block(RELATIVE, |cpf| cpf.block("ignoreRelativePart", |cpf| cpf.block(PLAIN, proof)))
            }
            (Bridge::ToFullRewriting, _) => self.block(PLAIN, |cpf| {
                cpf.block("switchFullStrategy", |cpf| {
                    // The critical pairs are trivial, so they join in no steps.
                    cpf.joining(0);
                    cpf.block(PLAIN, proof);
                })
            }),
        }
    }
}
