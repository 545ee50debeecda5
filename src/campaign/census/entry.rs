//! One rule of a census: its search, its stored result, and its line in the table.

use crate::error::Error;
use crate::error::Result;
use crate::files;
use crate::report::{self, Context, json};
use crate::rewriting::System;
use crate::search::Outcome;
use crate::search::default::{self, Plan};
use crate::stop::Stop;
use crate::syntax::combinator;
use serde::Deserialize;
use serde::Serialize;
use std::path::Path;
use std::path::PathBuf;
use std::sync::Arc;

pub const FORMAT: u64 = 1;

/// What is kept of a rule that was tried in vain.
#[derive(Serialize, Deserialize)]
struct Open {
    format: u64,
    rule: String,
    effort: f64,
    lower_bound: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It duplicates no variable, so every step shrinks the term.
    Terminating,
    NonTerminating,
    Open,
    /// Not tried yet.
    Missing,
}

#[derive(Serialize)]
pub struct Line {
    pub number: usize,
    rule: String,
    pub status: Status,
    states: Option<usize>,
    lower_bound: Option<usize>,
    term: Option<String>,
}

pub struct Entry<'a> {
    folder: &'a Path,
    number: usize,
    rule: &'a str,
    system: Arc<System>,
    effort: f64,
}

impl<'a> Entry<'a> {
    pub fn new(folder: &'a Path, number: usize, rule: &'a str, effort: f64) -> Self {
        let system = Arc::new(combinator::parse(rule).expect("the census writes well-formed rules"));
        Self { folder, number, rule, system, effort }
    }

    fn path(&self, kind: &str) -> PathBuf {
        self.folder.join(kind).join(format!("{}.json", self.number))
    }

    fn stored_proof(&self) -> Option<Outcome> {
        report::load(&self.path("certificates"), &Context { system: Some(self.system.clone()), ..Context::default() })
            .ok()
    }

    fn stored_failure(&self) -> Option<Open> {
        let open: Open = files::parse_versioned(&files::read_text(&self.path("open")).ok()?, "result", FORMAT).ok()?;
        (open.rule == self.rule && open.effort >= self.effort).then_some(open)
    }

    /// A stored result that is damaged, or is about another rule, counts as missing.
    pub fn line(&self) -> Line {
        let mut line = Line {
            number: self.number,
            rule: self.rule.into(),
            status: Status::Missing,
            states: None,
            lower_bound: None,
            term: None,
        };
        if self.system.rules[0].shrinks_every_term() {
            line.status = Status::Terminating;
        } else if let Some(outcome) = self.stored_proof() {
            line.status = Status::NonTerminating;
            (line.states, line.lower_bound) = (outcome.states(), outcome.lower_bound());
            line.term = outcome.certificate().map(report::text::term);
        } else if let Some(open) = self.stored_failure() {
            (line.status, line.lower_bound) = (Status::Open, open.lower_bound);
        }
        line
    }

    /// Does nothing if a result is there already.
    pub fn settle(&self, stop: &Stop) -> Result<()> {
        if self.line().status != Status::Missing {
            return Ok(());
        }
        let outcome = default::prove(&self.system, &Plan { effort: self.effort, ..Plan::default() }, stop, &|_| {})?;
        if stop.reached() {
            Err(Error::Stopped)
        } else if outcome.certificate().is_some() {
            files::write(&self.path("certificates"), &json::write(&outcome))
        } else {
            let open = Open {
                format: FORMAT,
                rule: self.rule.into(),
                effort: self.effort,
                lower_bound: outcome.lower_bound(),
            };
            files::write(&self.path("open"), &files::readable_json(&open))
        }
    }
}
