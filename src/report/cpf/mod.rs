//! CPF, the certificate format that CeTA checks.

mod automaton;
mod carrying;
mod counting;
mod looping;
mod terms;
mod xml;

use crate::error::{Error, Result};
use crate::proof::{Certificate, Claim};
use automaton::ClosedAutomaton;
use carrying::Bridge;
pub use terms::Version;
use terms::{Cpf, Input};

pub fn write(certificate: &Certificate, version: Version) -> Result<String> {
    let bridge = Bridge::of(certificate).map_err(|cause| refusal(&cause))?;
    claim(Input { system: certificate.system(), version }, bridge, certificate.claim())
}

fn claim(input: Input, bridge: Bridge, claim: &Claim) -> Result<String> {
    Ok(match claim {
        Claim::Automaton(claim) => {
            let closed = ClosedAutomaton::new(input.system, claim)?;
            document(input, bridge, |cpf| cpf.on_rules(&claim.rules, |cpf| cpf.automaton(&closed)))
        }
        Claim::Processors(_) => return Err(refusal("a proof by processors cannot be written as CPF")),
        Claim::Flow(_) => return Err(refusal("CeTA has no rule for flow proofs")),
        Claim::Termination(_) => return Err(refusal("CeTA has no rule for measures by class, or for types")),
        Claim::Derived(claim) if claim.reading.is_none() => return self::claim(input, bridge, claim.known.claim()),
        Claim::Derived(_) => return Err(refusal("CeTA has no rule for reading a term over other combinators")),
        Claim::Transport(_) => return Err(refusal("CeTA has no rule for transport systems")),
        Claim::Counting(claim) => {
            let translation = counting::Translation::new(input.system, claim).ok_or_else(|| {
                refusal("no way was found to write this proof with CeTA's pattern rules, which have one counter and no tower on a tower")
            })?;
            document(input, bridge, |cpf| cpf.non_loop(&translation))
        }
        Claim::Loop(looping) => document(input, bridge, |cpf| cpf.looping(looping)),
    })
}

fn refusal(cause: &str) -> Error {
    Error::input(format!("{cause}. Nothing was written. `--format coq` takes every proof"))
}

fn document(input: Input, bridge: Bridge, proof: impl FnOnce(&mut Cpf)) -> String {
    let problem = |cpf: &mut Cpf| cpf.element("input", |cpf| cpf.element("trsInput", Cpf::problem));
    let proof = |cpf: &mut Cpf| cpf.element("proof", |cpf| cpf.bridged(bridge, proof));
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
            cpf.element("answer", |cpf| cpf.empty("no"));
            proof(cpf);
        }
    })
}
