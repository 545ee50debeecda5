//! One rule of a census: its search, its stored result, and its line in the table.

use crate::automaton::Method;
use crate::certificate;
use crate::certificate::{Context, Outcome, UNCHECKED, Verdict, json};
use crate::error::{Error, Result};
use crate::files::{self, checksum};
use crate::progress;
use crate::proof::Claim;
use crate::proof::combinator_termination::{Argument, Round};
use crate::rewriting::System;
use crate::search::{self, Finds, Plan, Query};
use crate::stop::Stop;
use crate::syntax::combinator;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

pub const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub variables: usize,
    pub leaves: usize,
    pub effort: f64,
    pub jobs: usize,
    /// Whether an open rule must have been tried with flow proofs. Taking a census again sets it.
    #[serde(default)]
    pub flow: bool,
    /// The same for proofs of termination. Then a rule that only shrinks needs a certificate too.
    #[serde(default)]
    pub termination: bool,
    /// And for loops and counting.
    #[serde(default)]
    pub loops: bool,
    /// And for a proof by processors.
    #[serde(default)]
    pub processors: bool,
}

/// What is kept of a rule that was tried in vain.
#[derive(Serialize, Deserialize)]
struct Open {
    format: u64,
    rule: String,
    effort: f64,
    lower_bound: Option<usize>,
    /// `None` if no flow proof was sought.
    #[serde(default)]
    halts_up_to: Option<usize>,
    #[serde(default)]
    unfinished_term: Option<String>,
    /// Whether a proof of termination was sought.
    #[serde(default)]
    termination: bool,
    /// And a loop or a proof by counting.
    #[serde(default)]
    loops: bool,
    #[serde(default)]
    processors: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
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
    pub status: Standing,
    /// It is missing, or has had less effort than is asked for now.
    #[serde(skip)]
    pub is_due: bool,
    states: Option<usize>,
    lower_bound: Option<usize>,
    term: Option<String>,
    // A census without flow proofs has no such columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unfinished_term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    halts_up_to: Option<Option<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_status: Option<&'static str>,
}

impl Line {
    pub fn has_bound(&self) -> bool {
        self.lower_bound.is_some()
    }
}

pub struct Entry<'a> {
    folder: &'a Path,
    number: usize,
    rule: &'a str,
    system: Arc<System>,
    settings: &'a Settings,
}

fn kind_of_proof(claim: &Claim) -> &'static str {
    match claim {
        Claim::Automaton(_) => "automaton",
        Claim::Loop(_) => "loop",
        Claim::Flow(_) => "flow",
        Claim::Counting(_) => "counting",
        Claim::Transport(_) => "transport",
        Claim::Derived(_) => "derived",
        Claim::Processors(_) => "processors",
        Claim::Termination(claim) => match &claim.argument {
            Argument::Types(_) => "types",
            Argument::Calls { rounds, .. } => match rounds[..] {
                [Round::Subterm(_)] => "subterm",
                [Round::Linear(_)] => "linear",
                [Round::PathOrder(_)] => "path-order",
                _ => "weights",
            },
        },
    }
}

impl<'a> Entry<'a> {
    pub fn new(folder: &'a Path, number: usize, rule: &'a str, settings: &'a Settings) -> Self {
        let system = Arc::new(combinator::parse(rule).expect("the census writes well-formed rules"));
        Self { folder, number, rule, system, settings }
    }

    fn path(&self, kind: &str) -> PathBuf {
        self.folder.join(kind).join(format!("{}.json", self.number))
    }

    /// `None` if there is none. An error says why the one that is there does not count.
    fn stored<T>(&self, kind: &str, read: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>> {
        let path = self.path(kind);
        if !path.exists() {
            return Ok(None);
        }
        read(&checksum::read_sealed(&path)?).map(Some).map_err(|cause| Error::in_file(&path, cause))
    }

    fn stored_proof(&self) -> Result<Option<Outcome>> {
        let context = Context::exactly(&self.system);
        self.stored("certificates", |text| {
            let outcome = certificate::read(text, &context).map_err(|error| error.to_string())?;
            let is_about_one_term = outcome.verdict() == Verdict::Terminating
                && outcome.certificate().is_some_and(|proof| proof.claim().is_about_given_term());
            if is_about_one_term { Err("it shows only that one term terminates".into()) } else { Ok(outcome) }
        })
    }

    fn stored_failure(&self) -> Result<Option<Open>> {
        self.stored("open", |text| {
            let open: Open = files::parse_versioned(text, "result", FORMAT)?;
            if open.rule == self.rule { Ok(open) } else { Err("it is about another rule".into()) }
        })
    }

    /// In the search for non-termination.
    fn has_had_full_effort(&self, open: &Open) -> bool {
        open.effort >= self.settings.effort && (open.halts_up_to.is_some() || !self.settings.flow)
    }

    pub fn has_file(&self) -> bool {
        ["certificates", "open"].iter().any(|kind| self.path(kind).exists())
    }

    pub fn only_shrinks(&self) -> bool {
        self.system.rules[0].shrinks_every_term()
    }

    /// A stored result that is damaged, or is about another rule, counts as missing. It is reported, after `what_follows`.
    pub fn line(&self, what_follows: &str) -> Line {
        let report = |error: &Error| progress::note(format!("{what_follows}: {error}"));
        let mut line = Line {
            number: self.number,
            rule: self.rule.into(),
            status: Standing::Missing,
            is_due: true,
            states: None,
            lower_bound: None,
            term: None,
            proof: None,
            unfinished_term: None,
            halts_up_to: None,
            bound_status: None,
        };
        let (mut proof, mut unfinished_term, mut halts_up_to) = ("", None, None);
        if !self.settings.termination && self.only_shrinks() {
            (line.status, line.is_due) = (Standing::Terminating, false);
        } else if let Ok(Some(outcome)) = self.stored_proof().inspect_err(report) {
            let terminates = outcome.verdict() == Verdict::Terminating;
            (line.status, line.is_due) =
                (if terminates { Standing::Terminating } else { Standing::NonTerminating }, false);
            // The column is about all sink automata.
            let bound =
                outcome.bound.as_ref().filter(|bound| bound.scope.method == Method::Sink && bound.scope.term.is_none());
            (line.states, line.lower_bound) = (outcome.states(), bound.map(|bound| bound.states));
            proof = outcome.certificate().map_or("", |proof| kind_of_proof(proof.claim()));
            line.term = outcome.certificate().and_then(certificate::text::term);
        } else if let Ok(Some(open)) = self.stored_failure().inspect_err(report) {
            line.is_due = !self.has_had_full_effort(&open)
                || self.settings.termination && !open.termination
                || self.settings.loops && !open.loops
                || self.settings.processors && !open.processors;
            (line.status, line.lower_bound) = (Standing::Open, open.lower_bound);
            (unfinished_term, halts_up_to) = (open.unfinished_term, open.halts_up_to);
        }
        if self.settings.flow {
            (line.proof, line.unfinished_term, line.halts_up_to) =
                (Some(proof), Some(unfinished_term.unwrap_or_default()), Some(halts_up_to));
            line.bound_status = Some(if line.has_bound() { UNCHECKED } else { "" });
        }
        line
    }

    /// A proof, or what to keep in its place. A search that has had its effort is not run again.
    fn search(&self, stop: &Stop) -> Result<Result<Outcome, Open>> {
        let Settings { effort, termination, .. } = *self.settings;
        let plan = Plan { effort, decides: termination, ..Plan::default() };
        if let Some(open) = self.stored_failure().ok().flatten().filter(|open| self.has_had_full_effort(open)) {
            let plan = Plan { effort: open.effort, ..plan };
            let by = |chosen| search::prove_by(&Query::new(&self.system, None, &plan, stop), chosen);
            let mut proof = if open.termination { None } else { by(&[Finds::Termination])? };
            if proof.is_none() && !open.loops {
                proof = by(&[Finds::Loops, Finds::Others])?;
            }
            if proof.is_none() && termination && !open.processors {
                proof = by(&[Finds::Processors])?;
            }
            return Ok(proof.map(|proof| Outcome::proved(proof, None)).ok_or(Open {
                processors: true,
                termination,
                loops: true,
                ..open
            }));
        }
        let query = Query::new(&self.system, None, &plan, stop);
        let outcome = search::prove(&query, &|_| {})?;
        let sighting = query.sighting.lock().unwrap_or_else(PoisonError::into_inner);
        let open = Open {
            format: FORMAT,
            rule: self.rule.into(),
            effort,
            lower_bound: outcome.lower_bound(),
            halts_up_to: Some(sighting.halts_up_to),
            unfinished_term: sighting.smallest_unfinished().map(|term| self.system.readable(term)),
            termination,
            loops: true,
            processors: true,
        };
        Ok(if outcome.certificate().is_some() { Ok(outcome) } else { Err(open) })
    }

    /// Does nothing if a result is there already.
    pub fn settle(&self, stop: &Stop) -> Result<()> {
        if !self.line("done again").is_due {
            return Ok(());
        }
        let (text, [kind, outdated]) = match self.search(stop)? {
            _ if stop.reached() => return Err(Error::Stopped),
            Ok(outcome) => (json::write(&outcome), ["certificates", "open"]),
            Err(open) => (files::readable_json(&open), ["open", "certificates"]),
        };
        files::write(&self.path(kind), &checksum::sealed(&text))?;
        // The rule was open before, or its certificate has been reported as damaged.
        let _ = std::fs::remove_file(self.path(outdated));
        Ok(())
    }
}
