//! CPF, the certificate format that CeTA checks.

mod automaton;
mod carrying;
mod counting;
mod looping;
mod termination;
mod terms;
mod xml;

use crate::certificate::ceta;
use crate::error::{Error, Result};
use crate::proof::{Certificate, Claim};
use automaton::ClosedAutomaton;
use carrying::Bridge;
use termination::At;
pub use terms::Version;
use terms::{Cpf, Input};

pub fn write(certificate: &Certificate, version: Version) -> Result<String> {
    let input = Input { system: certificate.system(), version, symbols: None };
    if let Claim::Processors(proof) = certificate.claim() {
        let nodes = ceta::tree(input.system, proof).map_err(|cause| {
            Error::input(format!("{cause}. Nothing was written. `decide --ceta` looks for a proof that CeTA can check"))
        })?;
        return Ok(document(input, "yes", |cpf| cpf.subproof(At::root(&nodes))));
    }
    let bridge = Bridge::of(certificate).map_err(|cause| refusal(&cause))?;
    claim(input, bridge, certificate.claim())
}

/// Whether `write` succeeds.
pub fn takes(certificate: &Certificate) -> bool {
    match certificate.claim() {
        Claim::Processors(proof) => ceta::obstacle(certificate.system(), proof).is_none(),
        _ => write(certificate, Version::Three).is_ok(),
    }
}

fn claim(input: Input, bridge: Bridge, claim: &Claim) -> Result<String> {
    let disproof = |proof: &dyn Fn(&mut Cpf)| document(input, "no", |cpf| cpf.bridged(bridge, proof));
    Ok(match claim {
        Claim::Automaton(claim) => {
            let closed = ClosedAutomaton::new(input.system, claim)?;
            disproof(&|cpf| cpf.on_rules(&claim.rules, |cpf| cpf.automaton(&closed)))
        }
        Claim::Flow(_) => return Err(refusal("CeTA has no rule for flow proofs")),
        Claim::Termination(_) => {
            let refusal = refusal("CeTA has no rule for measures by class, or for types");
            return Err(Error::input(format!("{refusal}, and for the rules `decide --ceta` looks for another")));
        }
        Claim::Derived(claim) if claim.reading.is_none() => return self::claim(input, bridge, claim.known.claim()),
        Claim::Derived(_) | Claim::Processors(_) => {
            return Err(refusal("CeTA has no rule for reading a term over other combinators"));
        }
        Claim::Transport(_) => return Err(refusal("CeTA has no rule for transport systems")),
        Claim::Counting(claim) => {
            let translation = counting::Translation::new(input.system, claim).ok_or_else(|| {
                refusal("no way was found to write this proof with CeTA's pattern rules, which have one counter and no tower on a tower")
            })?;
            disproof(&|cpf| cpf.non_loop(&translation))
        }
        Claim::Loop(looping) => disproof(&|cpf| cpf.looping(looping)),
    })
}

fn refusal(cause: &str) -> Error {
    Error::input(format!("{cause}. Nothing was written. `--format coq` takes this kind of proof"))
}

/// `answer` says whether the rules terminate.
fn document<'a>(input: Input<'a>, answer: &str, proof: impl FnOnce(&mut Cpf<'a>)) -> String {
    let problem = |cpf: &mut Cpf| cpf.element("input", |cpf| cpf.element("trsInput", Cpf::problem));
    let proof = |cpf: &mut Cpf<'a>| cpf.element("proof", proof);
    let tool = |cpf: &mut Cpf| {
        cpf.text("name", "neverhalt");
        cpf.text("version", env!("CARGO_PKG_VERSION"));
    };
    Cpf::document(input, "certificationProblem", |cpf| match input.version {
        Version::Two => {
            problem(cpf);
            cpf.text("cpfVersion", "2.1");
            proof(cpf);
            cpf.element("origin", |cpf| cpf.element("proofOrigin", |cpf| cpf.element("tool", tool)));
        }
        Version::Three => {
            cpf.text("cpfVersion", "3.0");
            cpf.empty("lookupTables");
            problem(cpf);
            cpf.element("property", |cpf| cpf.empty("termination"));
            cpf.element("answer", |cpf| cpf.empty(answer));
            proof(cpf);
        }
    })
}
