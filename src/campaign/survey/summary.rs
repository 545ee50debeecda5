//! What a survey, or a part of one, has found.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A summary names only so many unknown terms, so that it does not grow with the survey.
const NAMED_UNKNOWN: usize = 100;

#[derive(Clone, Serialize, Deserialize)]
pub struct Largest {
    pub term: String,
    /// As `json::count` writes it.
    pub leaves: Value,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Summary {
    pub terms: u64,
    pub normalising: u64,
    pub non_terminating: u64,
    pub unknown: u64,
    pub bad_lines: u64,
    /// Of equals, the first.
    pub largest_normal_form: Option<Largest>,
    pub first_unknown: Vec<String>,
}

impl Largest {
    pub fn leaves(&self) -> BigUint {
        self.leaves.as_u64().map(BigUint::from).or_else(|| self.leaves.as_str()?.parse().ok()).unwrap_or_default()
    }
}

impl Summary {
    /// `later` comes after all that has been added.
    pub fn add(&mut self, later: &Self) {
        for (count, more) in [
            (&mut self.terms, later.terms),
            (&mut self.normalising, later.normalising),
            (&mut self.non_terminating, later.non_terminating),
            (&mut self.unknown, later.unknown),
            (&mut self.bad_lines, later.bad_lines),
        ] {
            *count = count.saturating_add(more);
        }
        if later.largest_normal_form.as_ref().map(Largest::leaves)
            > self.largest_normal_form.as_ref().map(Largest::leaves)
        {
            self.largest_normal_form.clone_from(&later.largest_normal_form);
        }
        later.first_unknown.iter().for_each(|term| self.name_unknown(term));
    }

    pub fn name_unknown(&mut self, term: &str) {
        if self.first_unknown.len() < NAMED_UNKNOWN {
            self.first_unknown.push(term.into());
        }
    }

    pub fn text(&self) -> String {
        let Self { terms, normalising, non_terminating, unknown, bad_lines, .. } = self;
        let mut text = format!(
            "terms: {terms}\nnormalising: {normalising}\nnon-terminating: {non_terminating}\nunknown: {unknown}\n"
        );
        text.extend((*bad_lines > 0).then(|| format!("bad lines: {bad_lines}\n")));
        text.extend(
            self.largest_normal_form
                .iter()
                .map(|largest| format!("largest normal form: {} leaves, that of {}\n", largest.leaves(), largest.term)),
        );
        text.extend(self.first_unknown.iter().map(|term| format!("unknown term: {term}\n")));
        text
    }
}
