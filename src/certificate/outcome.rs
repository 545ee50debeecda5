//! What a run has to say.

use super::bound::{Bound, Scope, Support};
use super::outside::OutsideChecker;
use super::problems_left::ProblemsLeft;
use crate::proof::termination::Problem;
use crate::proof::{Certificate, Conclusion};
use crate::rewriting::{Ground, System};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Finding {
    Proof(Certificate),
    /// Refuted by a complete method, within the bound's scope. That says nothing about termination.
    NoAutomaton(String),
    /// The term that was asked about has this normal form.
    NormalForm(Ground),
    Unknown(String),
}

/// What an [`Outcome`] shows. It prints as in the JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is a proof, and the checker has accepted it.
    NonTerminating,
    /// No automaton has the sizes that were asked for. That says nothing about termination.
    NoAutomaton,
    /// The term that was asked about has a normal form.
    Normalises,
    /// A limit was reached.
    Unknown,
    /// There is a proof of termination, and the checker has accepted it. Only `decide` looks for one.
    Terminating,
}

impl Verdict {
    pub(crate) fn of(certificate: &Certificate) -> Self {
        match certificate.conclusion() {
            Conclusion::InfiniteReduction | Conclusion::NoNormalForm => Self::NonTerminating,
            Conclusion::SomeReductionEnds | Conclusion::EveryReductionEnds => Self::Terminating,
        }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::NonTerminating => "non-terminating",
            Self::NoAutomaton => "no-automaton",
            Self::Normalises => "normalises",
            Self::Unknown => "unknown",
            Self::Terminating => "terminating",
        })
    }
}

/// How the text departs from the JSON.
#[derive(Clone, Debug, Default)]
pub struct ForReaders {
    /// It is shown in place of the proof.
    pub short_loop: Option<Certificate>,
    /// Without a proof, what to try next.
    pub advice: Option<String>,
    pub hides_bound: bool,
    /// In the user's notation.
    pub problems_left: Option<ProblemsLeft>,
}

/// The result of a search, or a certificate that has been read and checked.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) system: Arc<System>,
    pub(crate) finding: Finding,
    pub(crate) bound: Option<Bound>,
    /// Of the refutation or the bound.
    pub(crate) support: Support,
    /// A formula was refuted, though perhaps one that is too narrow for the verdict `NoAutomaton`.
    pub(crate) is_refutation: bool,
    /// The term that was asked about.
    pub(crate) asked: Option<Arc<Ground>>,
    /// It comes from a file that leaves the kind of rewriting and the bound's scope unsaid, and is
    /// written back as it was.
    pub(crate) is_terse: bool,
    /// It comes from JSON without that field, and is written back as it was. Its text still has the mark.
    pub(crate) lacks_bound_status: bool,
    /// `prove` has no verdict for this, though the checker has accepted a proof of it.
    pub(crate) terminates: bool,
    /// What its file says beside the proof, and the checker can neither confirm nor deny.
    pub(crate) unchecked: Vec<String>,
    /// The one that its file names. It is not written back, since a later release may export more.
    pub(crate) stated_checker: Option<OutsideChecker>,
    /// Only an unknown outcome has them.
    pub(crate) problems_left: Option<ProblemsLeft>,
    pub(crate) for_readers: ForReaders,
}

impl Outcome {
    pub(crate) fn new(system: &Arc<System>, finding: Finding, bound: Option<Bound>) -> Self {
        let asked = bound.as_ref().and_then(|bound| bound.scope.term.clone());
        let (support, is_refutation) = (Support::default(), matches!(finding, Finding::NoAutomaton(_)));
        Self {
            system: system.clone(),
            finding,
            bound,
            support,
            is_refutation,
            asked,
            is_terse: false,
            lacks_bound_status: false,
            terminates: false,
            unchecked: Vec::new(),
            stated_checker: None,
            problems_left: None,
            for_readers: ForReaders::default(),
        }
    }

    /// For an unknown outcome whose reason is an unsatisfiable formula.
    pub(crate) fn refuting(self) -> Self {
        Self { is_refutation: true, ..self }
    }

    /// What a search for a proof of termination could not remove. Any outcome but an unknown one stays as it is.
    pub(crate) fn with_problems_left(mut self, problems: &[Problem]) -> Self {
        if self.verdict() == Verdict::Unknown && !problems.is_empty() {
            self.problems_left = Some(ProblemsLeft::new(&self.system, problems));
            self.for_readers.problems_left = Some(ProblemsLeft::new(&self.system.as_written(), problems));
        }
        self
    }

    pub(crate) fn about(self, asked: &Option<Arc<Ground>>) -> Self {
        Self { asked: asked.clone(), ..self }
    }

    /// From full rewriting to the relation of `system`, which has the same rules. A bound was about other automata.
    pub(crate) fn under(self, system: &Arc<System>) -> crate::error::Result<Self> {
        let finding = match self.finding {
            Finding::Proof(certificate) => Finding::Proof(certificate.under(system)?),
            other => other,
        };
        let short_loop = self.for_readers.short_loop.and_then(|proof| proof.under(system).ok());
        let for_readers = ForReaders { short_loop, ..self.for_readers };
        Ok(Self { system: system.clone(), finding, bound: None, for_readers, ..self })
    }

    /// The bound is kept only if it is about automata such as this one.
    pub(crate) fn proved(certificate: Certificate, bound: Option<Bound>) -> Self {
        let system = certificate.system().clone();
        let automaton = certificate.claim().as_automaton();
        let bound = bound.filter(|bound| automaton.is_some_and(|claim| bound.scope.contains(&system, claim)));
        Self::new(&system, Finding::Proof(certificate), bound)
    }

    pub(crate) fn unknown(system: &Arc<System>, reason: impl Into<String>, bound: Option<Bound>) -> Self {
        Self::new(system, Finding::Unknown(reason.into()), bound)
    }

    /// A state can be doubled, so what holds for one size holds for all smaller ones.
    pub(crate) fn no_automaton(system: &Arc<System>, states: usize, scope: Scope) -> Self {
        let finding = Finding::NoAutomaton(scope.refutation(system, states));
        Self::new(system, finding, Some(Bound { states: states + 1, scope }))
    }

    pub(crate) fn certificate(&self) -> Option<&Certificate> {
        if let Finding::Proof(certificate) = &self.finding { Some(certificate) } else { None }
    }

    /// What was shown.
    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Proof(ref certificate) => Verdict::of(certificate),
            Finding::NoAutomaton(_) => Verdict::NoAutomaton,
            Finding::NormalForm(_) => Verdict::Normalises,
            Finding::Unknown(_) => Verdict::Unknown,
        }
    }

    /// The size of the proof, if it is an automaton.
    pub fn states(&self) -> Option<usize> {
        Some(self.certificate()?.claim().as_automaton()?.automaton.states)
    }

    /// No automaton of the kind that was sought has fewer states. The text and the JSON say which
    /// rules, symbols and kind that is about, and whether a proof checker has seen it.
    pub fn lower_bound(&self) -> Option<usize> {
        self.bound.as_ref().map(|bound| bound.states)
    }
}
