//! Results in every format. Nothing reads these back, apart from those that `certificate` writes.

pub mod cactus;
mod chart;
mod coq;
mod cpf;
mod dot;
pub mod explanation;
pub mod graphviz;
pub mod growth;
mod latex;
mod shorthand;
pub mod trace;

use crate::certificate::{Outcome, json, text, timbuk};
use crate::error::{Error, Result};
use crate::files;
use crate::proof::{Certificate, Claim};

pub use dot::Picture;

/// How to write a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, which `check` reads back
    Text,
    /// The certificate
    Json,
    /// A picture, for Graphviz
    Dot,
    /// The same picture, drawn by Graphviz
    Svg,
    /// A document in the style of the paper's appendix
    Latex,
    /// For tree-automata libraries
    Timbuk,
    /// A self-contained proof for Coq or Rocq
    Coq,
    /// CPF version 3, for CeTA
    Cpf,
    /// CPF version 2, for CeTA 2
    Cpf2,
}

/// `None` where the format has nothing to say without a proof.
pub fn render(outcome: &Outcome, format: Format, picture: Picture) -> Result<Option<String>> {
    render_warning(outcome, format, picture, &mut Vec::new())
}

/// Adds a warning for each part of the claim that the outside checker will not see.
pub fn render_warning(
    outcome: &Outcome,
    format: Format,
    picture: Picture,
    warnings: &mut Vec<String>,
) -> Result<Option<String>> {
    if matches!(format, Format::Cpf | Format::Cpf2) {
        warnings.extend(outcome.certificate().and_then(left_out_of_cpf));
    }
    let text = match (format, outcome.certificate()) {
        (Format::Text, _) => text::write(outcome),
        (Format::Json, _) => json::write(outcome),
        (_, None) => return Ok(None),
        (Format::Dot, Some(certificate)) => dot::write(certificate, picture),
        (Format::Svg, Some(certificate)) => graphviz::svg(&dot::write(certificate, picture))?,
        (Format::Latex, Some(certificate)) => latex::write(certificate),
        (Format::Coq, Some(certificate)) => coq::write(certificate, warnings)?,
        (Format::Cpf, Some(certificate)) => cpf::write(certificate, cpf::Version::Three)?,
        (Format::Cpf2, Some(certificate)) => cpf::write(certificate, cpf::Version::Two)?,
        (Format::Timbuk, Some(certificate)) => match certificate.claim() {
            Claim::Automaton(claim) => timbuk::write(certificate.system(), claim)?,
            Claim::Flow(claim) => timbuk::write_flow(certificate.system(), claim),
            Claim::Termination(_) | Claim::Processors(_) => {
                return Err(Error::input("this proves termination, and Timbuk holds only automata"));
            }
            other => {
                let summary = other.summary();
                return Err(Error::input(format!(
                    "this is {summary}, and Timbuk holds only automata; `prove --method weak` looks for one"
                )));
            }
        },
    };
    if matches!(format, Format::Text | Format::Json) && text.len() as u64 > files::MAX_DOCUMENT_BYTES {
        return Err(Error::input(format!("the result is past the limit of {} MiB", files::MAX_DOCUMENT_BYTES >> 20)));
    }
    Ok(Some(text))
}

fn left_out_of_cpf(certificate: &Certificate) -> Option<String> {
    let (label, rest) = match (certificate.claim().is_about_given_term(), certificate.excludes_normal_form()) {
        (true, true) => ("warning", "the given term has no normal form"),
        (true, false) => ("warning", "the given term has an infinite reduction"),
        (false, true) => ("note", "the certificate's term has no normal form"),
        (false, false) => return None,
    };
    Some(format!("{label}: the CPF file states only that the rules do not terminate. CeTA will not check that {rest}"))
}

pub fn suits_ceta(certificate: &Certificate) -> bool {
    cpf::takes(certificate)
}
