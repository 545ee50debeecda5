//! Theorems about a relation other than full rewriting. Where only the theorem for full rewriting can be given, the file
//! says what is missing.

mod automaton;
mod looping;

use super::writer::{Parts, Writer, list, long_list, string};
use super::{CLAIM_HEADING, assemble, full_body};
use crate::error::Result;
use crate::proof::carrying::Theorem;
use crate::proof::{Certificate, Claim};
use crate::rewriting::measure::Measure;
use crate::rewriting::{Relation, System};

const ALLOWED_STATEMENT: &str = concat!(include_str!("allowed_statement.v"), include_str!("endless_statement.v"));
const RELATIVE_STATEMENT: &str = concat!(include_str!("relative_statement.v"), include_str!("endless_statement.v"));
const ENDLESS: &str = include_str!("endless.v");
const ALLOWED: &str = include_str!("allowed.v");
const ALLOWED_CLAIM: &str = "endless (allowed_step rewriting rules) start";
const RELATIVE_CLAIM: &str = "endless (relative_step strict rules) start";

/// What part 1 needs besides full rewriting, and all that follows the common lemmas.
pub fn write(certificate: &Certificate, warnings: &mut Vec<String>) -> Result<(&'static str, String)> {
    let system = &**certificate.system();
    let (writer, relation) = (Writer(system), system.relation);
    let parts = match (certificate.carried_by(), certificate.claim()) {
        (Some(Theorem::StrictRulesAlone), _) => Ok(by_measure(certificate, &Measure::default())?),
        (Some(Theorem::WeakStepsEnd(measure)), _) => Ok(by_measure(certificate, measure)?),
        (Some(Theorem::FewerSteps), _) => {
            warnings.push(format!(
                "warning: the Coq theorem is about full rewriting. It implies the claim about {relation} rewriting, which it does not state"
            ));
            let remark = format!("(* This is about all steps, and so it holds for those of {relation} rewriting. *)");
            return Ok(("", full_body(&system.unrestricted(), certificate, &format!("{CLAIM_HEADING}\n\n{remark}"))?));
        }
        (Some(theorem), _) => Err(format!("that carries it over: {}", theorem.reason())),
        (None, Claim::Automaton(claim)) => Ok(writer.allowed_automaton(claim)?),
        (None, Claim::Loop(looping)) if relation == Relation::Relative => Ok(writer.relative_loop(looping)),
        (None, Claim::Loop(looping)) => {
            writer.allowed_loop(looping).ok_or("that the steps stay allowed in every turn. CeTA can check it".into())
        }
        (None, _) => unreachable!("the other kinds hold only where they are carried over"),
    };
    Ok(match parts {
        Ok(parts) => {
            let statement = if relation == Relation::Relative { RELATIVE_STATEMENT } else { ALLOWED_STATEMENT };
            let start = format!("{}\n{}", writer.relation(), parts.start);
            let checker = format!("{ENDLESS}{}", parts.checker).into();
            (statement, assemble(system, Parts { checker, start, ..parts }, CLAIM_HEADING))
        }
        Err(missing) => {
            warnings.push(format!(
                "warning: the Coq theorem is only about full rewriting, and the certificate about {relation} rewriting. \
                 Coq will not check the argument {missing}"
            ));
            let heading = format!(
                "{CLAIM_HEADING}\n\n(* The certificate is about {relation} rewriting, and this theorem only about full rewriting.\n   \
                 Missing here, and checked by neverhalt, is the argument {missing}. *)"
            );
            ("", full_body(&system.unrestricted(), certificate, &heading)?)
        }
    })
}

/// The proof for full rewriting is a module, in which a rule in use takes the place of each other weak rule.
fn by_measure(certificate: &Certificate, measure: &Measure) -> Result<Parts> {
    let (system, used) = (certificate.system(), certificate.rules_used());
    let stays = |rule| system.is_strict(rule) || used.binary_search(&rule).is_ok();
    let rules = system.rule_ids().map(|rule| system.rules[if stays(rule) { rule } else { used[0] }].clone()).collect();
    let full = full_body(&System { rules, ..system.unrestricted() }, certificate, "(* Under full rewriting. *)")?;
    let numbers = measure
        .0
        .iter()
        .map(|(&symbol, numbers)| format!("({}, {}%N)", string(system.signature.name(symbol)), list(numbers)));
    let checker = format!(
        "Local Set Warnings \"-require-in-module,-notation-overridden\".\nModule Full.\n{full}End Full.\n\n{}",
        include_str!("measure.v")
    );
    Ok(Parts {
        checker: checker.into(),
        evidence: format!("Definition numbers : list (string * list N) := {}.\n", long_list(numbers, "  ")),
        start: "Definition start : term := Full.start.\n".into(),
        theorems: super::writer::theorem(
            RELATIVE_CLAIM,
            "measure_sound numbers strict rules Full.rules start Full.non_termination",
        ),
    })
}

impl Writer<'_> {
    /// The definition that the claim needs besides the rules.
    fn relation(&self) -> String {
        let system = self.0;
        let relation = match system.relation {
            Relation::Innermost => "Innermost".into(),
            Relation::Outermost => "Outermost".into(),
            Relation::ContextSensitive => {
                let frozen = system
                    .frozen
                    .iter()
                    .map(|&(symbol, place)| format!("({}, {place})", string(system.signature.name(symbol))));
                format!("ContextSensitive {}", list(frozen))
            }
            Relation::Full | Relation::Relative => {
                return self.rules("strict", system.rule_ids().filter(|&rule| system.is_strict(rule)));
            }
        };
        format!("Definition rewriting : relation := {relation}.\n")
    }
}
