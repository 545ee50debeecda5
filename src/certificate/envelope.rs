//! The fields that a result has whatever its kind of proof, as a file holds them.

use super::bound::{Bound, Scope};
use super::outcome::{Finding, Outcome, Verdict};
use super::outside::OutsideChecker;
use super::problems_left::ProblemsLeft;
use crate::automaton::Method;
use crate::index::from_one;
use crate::proof::carrying::Theorem;
use crate::proof::{Certificate, Claim, Conclusion, Start};
use crate::rewriting::measure::Measure;
use crate::rewriting::notation::Style;
use crate::rewriting::{Ground, Notation, Symbol, System};
use crate::syntax::read_term;
use crate::syntax::stored::StoredProblem;
use crate::wording::{counted, excerpt};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;
use std::sync::Arc;

pub const FORMAT: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Envelope {
    pub format: u64,
    #[serde(flatten)]
    pub problem: StoredProblem,
    /// That in which a text has the system.
    #[serde(skip)]
    pub style: Style,
    pub verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terminates: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problems_left: Option<ProblemsLeft>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules_used: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outside_checker: Option<OutsideChecker>,
    /// The checker finds the theorem itself, and it must be this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carried_by: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measure: BTreeMap<String, Vec<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub given: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_normal_form: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every_reduction_ends: Option<bool>,
    /// What a text's `claim` says.
    #[serde(skip)]
    pub claim: Option<Conclusion>,
    /// And of which terms. JSON says it by having no `term`.
    #[serde(skip)]
    pub is_about_every_term: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal_form: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leaves: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_for: Option<StoredScope>,
    /// For readers. A bound that is read from a file is unchecked, whatever this says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_status: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing_jobs: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cubes_out_of_time: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredScope {
    pub method: Method,
    pub rules: Vec<usize>,
    pub subsets: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub accepting_term: bool,
    /// For readers. It follows from the rules.
    #[serde(default)]
    pub signature: Vec<String>,
}

impl StoredScope {
    fn new(system: &System, scope: &Scope) -> Self {
        let signature =
            scope.signature(system).into_iter().map(|symbol| system.signature.name(symbol).into()).collect();
        Self {
            method: scope.method,
            rules: from_one(&scope.rules),
            subsets: scope.covers_subsets,
            accepting_term: scope.term.is_some(),
            signature,
        }
    }
}

/// A number, or a string of digits where JSON readers would lose some.
pub fn count(number: &BigUint) -> Value {
    u64::try_from(number).map_or_else(|_| number.to_string().into(), Value::from)
}

/// The numbers of each symbol of the weak rules in use, if a measure carries the proof over.
pub fn measure(certificate: &Certificate) -> impl Iterator<Item = (Symbol, Vec<u64>)> {
    let system = certificate.system();
    let measure =
        if let Some(Theorem::WeakStepsEnd(measure)) = certificate.carried_by() { Some(measure) } else { None };
    measure.into_iter().flat_map(move |measure| {
        let weak: Vec<_> = certificate.rules_used().into_iter().filter(|&rule| !system.is_strict(rule)).collect();
        let symbols = system.symbols_of(&weak).into_iter().filter(|&symbol| Some(symbol) != system.spare_constant);
        symbols.map(|symbol| {
            (symbol, (0..=system.signature.arity(symbol)).map(|place| measure.number(symbol, place)).collect())
        })
    })
}

impl Envelope {
    pub fn new(outcome: &Outcome) -> Self {
        let system = &*outcome.system;
        let mut problem = StoredProblem::new(system);
        if system.notation == Notation::Prefix && !outcome.is_terse {
            problem.rewriting = Some(system.relation.to_string());
        }
        let mut stored = Self {
            format: FORMAT,
            problem,
            verdict: outcome.verdict().to_string(),
            terminates: outcome.terminates.then_some(true),
            problems_left: outcome.problems_left.clone(),
            lower_bound: outcome.lower_bound(),
            bound_for: outcome
                .bound
                .as_ref()
                .filter(|_| !outcome.is_terse)
                .map(|bound| StoredScope::new(system, &bound.scope)),
            bound_status: (outcome.bound.is_some() && !outcome.lacks_bound_status || outcome.is_refutation)
                .then(|| outcome.support.to_string()),
            term: outcome.asked.as_ref().map(|term| system.in_full(term)),
            ..Self::default()
        };
        let certificate = match &outcome.finding {
            Finding::Proof(certificate) => certificate,
            Finding::NormalForm(term) => {
                return Self { normal_form: Some(system.in_full(term)), leaves: Some(count(&term.leaves())), ..stored };
            }
            Finding::NoAutomaton(reason) | Finding::Unknown(reason) => {
                return Self { reason: Some(reason.clone()), ..stored };
            }
        };
        stored.rules_used = (!system.is_single_combinator()).then(|| from_one(certificate.rules_used()));
        stored.outside_checker = OutsideChecker::of(certificate);
        stored.carried_by = certificate.carried_by().map(|theorem| theorem.name().into());
        stored.measure =
            measure(certificate).map(|(symbol, numbers)| (system.signature.name(symbol).into(), numbers)).collect();
        match certificate.conclusion() {
            _ if !certificate.claim().is_about_given_term() => {}
            own if own.denies_termination() => stored.no_normal_form = Some(own == Conclusion::NoNormalForm),
            own => stored.every_reduction_ends = Some(own == Conclusion::EveryReductionEnds),
        }
        stored.given = certificate.claim().as_automaton().and_then(|claim| claim.given.as_ref()).map(|_| true);
        stored.term = match certificate.claim().start(system) {
            Start::Ground(term) => Some(system.in_full(&term)),
            Start::Open(term, variables) => Some(system.term_text(&term, &variables)),
            Start::Every => None,
        };
        stored
    }

    pub fn promises_proof(&self) -> bool {
        [Verdict::NonTerminating, Verdict::Terminating].iter().any(|own| self.verdict == own.to_string())
    }

    /// No certificate holds the refutations behind its bound.
    pub fn unchecked_bound(&self) -> Option<String> {
        let has_traces = self.bound_for.is_some() || self.bound_status.is_some();
        let bound = self.lower_bound.map(|states| format!("the lower bound of {}", counted(states, "state")));
        let bound = bound.or_else(|| has_traces.then(|| "a lower bound with no size".into()))?;
        Some(format!("{bound}, and all that the file says about it"))
    }

    pub fn ground_term(&self, system: &System) -> Result<Arc<Ground>, String> {
        let term = read_term::ground(system, self.term.as_deref().ok_or("term: it is missing")?);
        term.map(Arc::new).map_err(|cause| format!("term: {cause}"))
    }

    pub fn measure(&self, system: &System) -> Result<Option<Measure>, String> {
        let entry = |(name, numbers): (&String, &Vec<u64>)| match system.signature.find(name) {
            Some(symbol) if numbers.len() == 1 + system.signature.arity(symbol) => Ok((symbol, numbers.clone())),
            _ => Err(format!(
                "measure: {} needs to be a symbol, with a constant and a factor for each argument",
                excerpt(name)
            )),
        };
        let entries: BTreeMap<_, _> = self.measure.iter().map(entry).collect::<Result<_, _>>()?;
        Ok((!entries.is_empty()).then_some(Measure(entries)))
    }

    /// The lower bound as it is recorded, unless it is about another term.
    pub fn bound(&self, system: &System, claim: &Claim) -> Result<Option<Bound>, String> {
        let scope = match self.bound_for {
            Some(StoredScope { method, ref rules, subsets, accepting_term, .. }) => {
                let term = claim.as_automaton().and_then(|claim| claim.given.clone()).filter(|_| accepting_term);
                let rules = system.rule_indices(rules).map_err(|cause| format!("lower bound: {cause}"))?;
                (term.is_some() == accepting_term).then_some(Scope { method, rules, covers_subsets: subsets, term })
            }
            None => claim.as_automaton().map(Scope::of_claim),
        };
        Ok(self.lower_bound.zip(scope).map(|(states, scope)| Bound { states, scope }))
    }
}
