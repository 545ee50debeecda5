//! What a file says about its proof, held against the proof once that is checked.

use super::envelope::Envelope;
use super::kinds;
use super::outcome::Verdict;
use super::outside;
use crate::error::{Error, Result};
use crate::index::numbered;
use crate::proof::carrying::{self, Theorem};
use crate::proof::{Certificate, Claim, Conclusion};
use crate::rewriting::Variables;
use crate::syntax::read_term;
use crate::wording::excerpt;

fn demand(is_true: bool, field: &str, cause: impl std::fmt::Display) -> Result<()> {
    if is_true { Ok(()) } else { Err(Error::Invalid(format!("{field}: {cause}"))) }
}

pub fn verify(envelope: &Envelope, certificate: &Certificate) -> Result<()> {
    let cause =
        if envelope.promises_proof() { "and the proof shows the opposite" } else { "so there is no proof to check" };
    let is_own = envelope.verdict == Verdict::of(certificate).to_string();
    demand(is_own, "verdict", format!("it is {}, {cause}", excerpt(&envelope.verdict)))?;
    if let Some(term) = &envelope.term {
        kinds::check_term(certificate.system(), certificate.claim(), term)?;
        carries_over(certificate, term)?;
    }
    conclusion(envelope, certificate)?;
    means(envelope, certificate)?;
    let without_proof = [
        ("reason", envelope.reason.is_some()),
        ("problems_left", envelope.problems_left.is_some()),
        ("normal_form", envelope.normal_form.is_some()),
        ("leaves", envelope.leaves.is_some()),
        ("missing_jobs", envelope.missing_jobs.is_some()),
        ("cubes_out_of_time", envelope.cubes_out_of_time.is_some()),
    ];
    without_proof
        .iter()
        .try_for_each(|(field, is_there)| demand(!is_there, field, "it belongs to a result with no proof"))
}

/// The file's term may have symbols that the proof's own term lacks, and the theorem's conditions depend on them.
fn carries_over(certificate: &Certificate, term: &str) -> Result<()> {
    if !matches!(certificate.carried_by(), Some(Theorem::Gramlich | Theorem::Church | Theorem::NothingFrozen)) {
        return Ok(());
    }
    let system = certificate.system();
    let symbols = match read_term::ground(system, term) {
        Ok(term) => Ok(term.subterms().into_iter().map(|node| term.dag.symbol(node)).collect()),
        Err(_) => read_term::open_term(system, term, &mut Variables::default())
            .map(|term| carrying::symbols_in(&term).collect()),
    };
    let theorem = symbols.and_then(|symbols| carrying::for_reduction(system, &certificate.rules_used(), symbols, None));
    theorem.map(drop).map_err(|cause| {
        Error::Invalid(format!("term: the proof need not hold for it under {} rewriting: {cause}", system.relation))
    })
}

fn conclusion(envelope: &Envelope, certificate: &Certificate) -> Result<()> {
    let (own, is_given) = (certificate.conclusion(), certificate.claim().is_about_given_term());
    let shown = if own.denies_termination() { "an infinite reduction" } else { "termination" };
    demand(
        envelope.no_normal_form != Some(true) || certificate.excludes_normal_form(),
        "claim",
        format!("this proof shows {shown}, and not that there is no normal form"),
    )?;
    let is_too_wide = envelope.is_about_every_term && is_given;
    demand(
        envelope.every_reduction_ends != Some(true) || own == Conclusion::EveryReductionEnds && !is_too_wide,
        "claim",
        "this proof does not show that every reduction ends",
    )?;
    let is_of_its_side = envelope.claim.is_none_or(|claim| claim.denies_termination() == own.denies_termination());
    demand(is_of_its_side, "claim", format!("this proof shows {shown}"))?;
    let is_shown = |terminates| {
        if terminates { own == Conclusion::EveryReductionEnds && !is_given } else { own.denies_termination() }
    };
    demand(envelope.terminates.is_none_or(is_shown), "terminates", "this proof does not show that of the rules")?;
    let cause = if is_given { "this proof is about a given term" } else { "this proof is about no given term" };
    demand(envelope.given.is_none_or(|given| given == is_given), "given", cause)
}

/// The rules, the theorem and the measure.
fn means(envelope: &Envelope, certificate: &Certificate) -> Result<()> {
    let (own, theorem) = (certificate.rules_used(), certificate.carried_by());
    if let Some(stated) = &envelope.rules_used {
        let stated =
            certificate.system().rule_indices(stated).map_err(|cause| Error::Invalid(format!("rules: {cause}")))?;
        demand(stated == own, "rules used", format!("the proof uses {}", numbered(&own, " ")))?;
    }
    let may_name_checker = envelope.outside_checker.is_none() || matches!(certificate.claim(), Claim::Processors(_));
    demand(may_name_checker, outside::FIELD, "only a proof by processors names one")?;
    let name = theorem.map(Theorem::name);
    let cause = name.map_or("the proof needs no theorem".into(), |name| format!("the theorem is `{name}`"));
    demand(envelope.carried_by.is_none() || envelope.carried_by.as_deref() == name, "carried_by", cause)?;
    let has_measure = matches!(theorem, Some(Theorem::WeakStepsEnd(_)));
    demand(envelope.measure.is_empty() || has_measure, "measure", "the proof uses no weak rule")
}
