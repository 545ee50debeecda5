//! What a survey, or a part of one, has found.

use crate::rewriting::Strategy;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A summary names only so many unknown terms, so that it does not grow with the survey.
const NAMED_UNKNOWN: usize = 100;
/// And it keeps only so many notes of each kind.
const NOTES_OF_A_KIND: usize = 5;

#[derive(Clone, Serialize, Deserialize)]
pub struct Largest {
    pub term: String,
    /// As `certificate::count` writes it.
    pub leaves: Value,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Summary {
    pub terms: u64,
    pub normalising: u64,
    pub non_terminating: u64,
    /// Those with a proof that they have a normal form, which was not computed. `None` if none was sought.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terminating: Option<u64>,
    pub unknown: u64,
    pub bad_lines: u64,
    /// Of equals, the first.
    pub largest_normal_form: Option<Largest>,
    pub first_unknown: Vec<String>,
    /// Of the unknown terms, those that a time limit or a signal has cut short,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub unfinished: u64,
    /// and those that needed too much memory.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub out_of_memory: u64,
    /// The lines that were read with a guess.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub noted_lines: u64,
    /// The first few notes on them, each with its line. A note says its kind before a colon.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<(u64, String)>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

pub fn strategy_line(strategy: Option<Strategy>) -> String {
    let meaning = if strategy == Some(Strategy::Outermost) { "no normal form" } else { "an infinite reduction" };
    format!(
        "strategy: {}, so non-terminating means that a term has {meaning}\n",
        strategy.map_or("none", Strategy::name)
    )
}

impl Largest {
    pub fn leaves(&self) -> BigUint {
        self.leaves.as_u64().map(BigUint::from).or_else(|| self.leaves.as_str()?.parse().ok()).unwrap_or_default()
    }
}

impl Summary {
    /// Before any term.
    pub fn empty(decides: bool) -> Self {
        Self { terminating: decides.then_some(0), ..Self::default() }
    }

    pub fn of_unknown(term: &str) -> Self {
        Self { terms: 1, unknown: 1, first_unknown: vec![term.into()], ..Self::default() }
    }

    /// `candidate` is `None` where it cannot be the largest.
    pub fn count_normal_form(&mut self, candidate: Option<Largest>) {
        (self.terms, self.normalising) = (self.terms + 1, self.normalising + 1);
        if candidate.is_some() {
            self.add(&Self { largest_normal_form: candidate, ..Self::default() });
        }
    }

    /// The terms that have a certificate.
    pub fn proved(&self) -> u64 {
        self.non_terminating.saturating_add(self.terminating.unwrap_or(0))
    }

    /// `later` comes after all that has been added.
    pub fn add(&mut self, later: &Self) {
        for (count, more) in [
            (&mut self.terms, later.terms),
            (&mut self.normalising, later.normalising),
            (&mut self.non_terminating, later.non_terminating),
            (&mut self.unknown, later.unknown),
            (&mut self.bad_lines, later.bad_lines),
            (&mut self.unfinished, later.unfinished),
            (&mut self.out_of_memory, later.out_of_memory),
            (&mut self.noted_lines, later.noted_lines),
        ] {
            *count = count.saturating_add(more);
        }
        self.terminating =
            later.terminating.map(|more| more.saturating_add(self.terminating.unwrap_or(0))).or(self.terminating);
        if later.largest_normal_form.as_ref().map(Largest::leaves)
            > self.largest_normal_form.as_ref().map(Largest::leaves)
        {
            self.largest_normal_form.clone_from(&later.largest_normal_form);
        }
        later.first_unknown.iter().for_each(|term| self.name_unknown(term));
        later.notes.iter().for_each(|(line, note)| self.note(*line, note));
    }

    pub fn note(&mut self, line: u64, note: &str) {
        let is_alike = |(_, other): &&(u64, String)| other.split(':').next() == note.split(':').next();
        let is_new = self.notes.iter().all(|(_, other)| other != note);
        if is_new && self.notes.iter().filter(is_alike).count() < NOTES_OF_A_KIND {
            self.notes.push((line, note.into()));
        }
    }

    /// Adds a result that was written as JSON.
    pub fn count_result(&mut self, line: &str) {
        let result: Value = serde_json::from_str(line).unwrap_or_default();
        let term = result["term"].as_str().unwrap_or("").to_string();
        let one = Self { terms: 1, ..Self::default() };
        self.add(&match result["verdict"].as_str() {
            Some("normalises") => {
                let largest_normal_form = Some(Largest { term, leaves: result["leaves"].clone() });
                Self { normalising: 1, largest_normal_form, ..one }
            }
            Some("non-terminating") => Self { non_terminating: 1, ..one },
            Some("terminating") => Self { terminating: Some(1), ..one },
            Some("unknown") => Self::of_unknown(&term),
            _ => Self { bad_lines: 1, ..Self::default() },
        });
    }

    pub fn name_unknown(&mut self, term: &str) {
        if self.first_unknown.len() < NAMED_UNKNOWN {
            self.first_unknown.push(term.into());
        }
    }

    pub fn text(&self, strategy: Option<Strategy>) -> String {
        let Self { terms, normalising, non_terminating, unknown, bad_lines, .. } = self;
        let terminating = self.terminating.map_or(String::new(), |count| format!("terminating: {count}\n"));
        let mut text = strategy_line(strategy)
            + &format!(
                "terms: {terms}\nnormalising: {normalising}\n{terminating}non-terminating: {non_terminating}\nunknown: {unknown}\n"
            );
        for (label, count) in [
            ("unknown, since not finished", self.unfinished),
            ("unknown, for lack of memory", self.out_of_memory),
            ("bad lines", *bad_lines),
        ] {
            text.extend((count > 0).then(|| format!("{label}: {count}\n")));
        }
        let among = if self.terminating > Some(0) { " that was computed" } else { "" };
        text.extend(self.largest_normal_form.iter().map(|largest| {
            format!("largest normal form{among}: {} leaves, that of {}\n", largest.leaves(), largest.term)
        }));
        text.extend(self.first_unknown.iter().map(|term| format!("unknown term: {term}\n")));
        text
    }
}
