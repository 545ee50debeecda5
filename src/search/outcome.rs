//! What a run has to say.

use super::automata::prune;
use crate::encoding::{Question, Recipe};
use crate::error::Result;
use crate::index::numbered;
use crate::proof::Certificate;
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::System;
use crate::sat::Answer;
use crate::stop::Stop;
use crate::wording::counted;
use std::sync::Arc;

pub enum Verdict {
    NonTerminating(Certificate),
    /// Refuted by a complete method. That says nothing about termination.
    NoAutomaton(String),
    Unknown(String),
}

pub struct Outcome {
    pub system: Arc<System>,
    pub verdict: Verdict,
    /// No automaton of the kind that was sought has fewer states.
    pub lower_bound: Option<usize>,
}

impl Outcome {
    pub fn proved(certificate: Certificate, lower_bound: Option<usize>) -> Self {
        Self { system: certificate.system().clone(), verdict: Verdict::NonTerminating(certificate), lower_bound }
    }

    pub fn unknown(system: &Arc<System>, reason: impl Into<String>, lower_bound: Option<usize>) -> Self {
        Self { system: system.clone(), verdict: Verdict::Unknown(reason.into()), lower_bound }
    }

    /// A state can be doubled, so what holds for the question's size holds for all smaller ones.
    pub fn refuted(question: &Question) -> Self {
        let Question { system, rules, method, states, width } = question;
        let mut what = format!("no {} automaton has {} or fewer", method.adjective(), counted(*states, "state"));
        if rules.len() < system.rules.len() {
            what += &format!(", for the rules {}", numbered(rules, " "));
        }
        match width {
            Some(width) => {
                Self::unknown(system, format!("at width {width} only, {what}; wider automata were not tried"), None)
            }
            None => Self { system: system.clone(), verdict: Verdict::NoAutomaton(what), lower_bound: Some(states + 1) },
        }
    }

    /// What a solver's answer about one formula means.
    pub fn of_answer(recipe: &Recipe, answer: Answer<AutomatonClaim>, stop: &Stop) -> Result<Self> {
        let system = &recipe.question.system;
        Ok(match answer {
            Answer::Satisfiable(claim) => Self::proved(prune::and_check(system, claim, stop)?, None),
            Answer::Unsatisfiable if recipe.skeleton.is_some() => {
                let states = counted(recipe.question.states, "state");
                Self::unknown(
                    system,
                    format!("unsatisfiable for this skeleton only; other automata with {states} may exist"),
                    None,
                )
            }
            Answer::Unsatisfiable => Self::refuted(&recipe.question),
            Answer::Unknown => {
                Self::unknown(system, if stop.reached() { stop.reason() } else { "the solver gave up" }, None)
            }
        })
    }

    pub fn certificate(&self) -> Option<&Certificate> {
        match &self.verdict {
            Verdict::NonTerminating(certificate) => Some(certificate),
            _ => None,
        }
    }

    pub fn verdict_name(&self) -> &'static str {
        match self.verdict {
            Verdict::NonTerminating(_) => "non-terminating",
            Verdict::NoAutomaton(_) => "no-automaton",
            Verdict::Unknown(_) => "unknown",
        }
    }
}
