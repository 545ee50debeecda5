//! A self-contained Coq file: the definitions, a checker with its soundness proof, and this proof's data.
//! The user's names appear only inside string literals.

mod automaton;
mod combinator_termination;
mod counting;
mod derived;
mod flow;
mod looping;
mod relations;
mod strings;
mod transport;
mod writer;

use crate::certificate::outside;
use crate::error::{Error, Result};
use crate::report::{Certificate, Claim};
use crate::rewriting::{Combinators, Notation, Relation, System};
use writer::{Parts, Writer};

const STATEMENT: &str = include_str!("statement.v");
const BASICS: &str = include_str!("basics.v");
const CLAIM_HEADING: &str = "(** * Part 3: the claim *)";

/// Adds a warning for each part of the claim that the theorems do not state.
pub fn write(certificate: &Certificate, warnings: &mut Vec<String>) -> Result<String> {
    admit(certificate)?;
    let what = if certificate.conclusion().denies_termination() { "non-termination" } else { "termination" };
    let (relation, body) = match certificate.system().relation {
        Relation::Full => ("", full_body(certificate.system(), certificate, CLAIM_HEADING)?),
        _ => relations::write(certificate, warnings)?,
    };
    let claim = body.rsplit(&format!("\n{CLAIM_HEADING}\n")).next().unwrap_or_default();
    if certificate.excludes_normal_form() && !claim.contains("\nTheorem no_normal_form ") {
        let system = certificate.system();
        warnings.push(match Combinators::never_erase(system) {
            true => "note: the Coq theorem states that the term has an infinite reduction. That it has no normal form \
                     follows by Church's theorem, which Coq will not check"
                .into(),
            false => "warning: the Coq theorem states only that the term has an infinite reduction. \
                      Coq will not check that it has no normal form"
                .into(),
        });
    }
    Ok(format!(
        "(* A proof of {what}, written by neverhalt. Check it with coqc, or with rocq compile.\n   \
         To audit the claim, read part 1 and part 3. Part 2 is proved, and needs no trust. *)\n\n\
         {STATEMENT}{relation}{BASICS}\n{body}\nPrint Assumptions {}.\n",
        what.replace('-', "_")
    ))
}

fn admit(certificate: &Certificate) -> Result<()> {
    match certificate.claim() {
        Claim::Processors(proof) if !outside::suits_coq(certificate.system(), proof) => {
            let has_ceta = super::suits_ceta(certificate);
            Err(Error::input(format!(
                "this proof by processors has no Coq export, which covers only full rewriting of strings, by forward \
                 closures, reversal, weights of letters and dropping{}",
                if has_ceta { ". `--format cpf` writes it for CeTA" } else { "" }
            )))
        }
        _ => Ok(()),
    }
}

/// For full rewriting with the rules of `system`, which must have those that the proof uses in their places.
fn full_body(system: &System, certificate: &Certificate, heading: &str) -> Result<String> {
    let writer = Writer(system);
    let parts = match certificate.claim() {
        Claim::Automaton(claim) => writer.automaton(claim)?,
        Claim::Loop(looping) => writer.looping(looping),
        Claim::Counting(claim) => writer.counting(claim),
        Claim::Transport(claim) => writer.transport(claim),
        Claim::Processors(proof) => writer.strings(proof)?,
        Claim::Termination(claim) => writer.termination(claim)?,
        Claim::Derived(claim) => {
            let known = if claim.reading.is_some() { &claim.known.system().unrestricted() } else { system };
            writer.derived(claim, &full_body(known, &claim.known, "(* What is known. *)")?)?
        }
        Claim::Flow(claim) => writer.flow(claim, certificate.excludes_normal_form())?,
    };
    Ok(assemble(system, parts, heading))
}

/// From the checker to the theorems. The heading stands above the rules.
fn assemble(system: &System, Parts { checker, evidence, start, theorems }: Parts, heading: &str) -> String {
    let notation = match system.notation {
        Notation::Combinator => "Notation \"s @ t\" := (Fun \"@\"%string [s; t]) (at level 50, left associativity).\n",
        Notation::Prefix => "",
    };
    format!(
        "{checker}\n\
         Local Open Scope string_scope.\n{notation}\n\
         (* The evidence, for the checker. *)\n\n{evidence}\n\
         {heading}\n\n\
         {}\n\
         {start}\n{theorems}",
        Writer(system).rules("rules", system.rule_ids())
    )
}
