//! Where rules erase, an infinite reduction does not rule out a normal form. But many terms erase only in passing:
//! `S (K x) y z` copies z and drops one copy. This engine reads such a term over new combinators that erase nothing, after
//! partial evaluation, so that Church's theorem applies again.
//!
//! In `S S S (S S) (S (K S) K) (S S)`, the least part around each K that keeps its arguments is `S (K S) K`, which acts as
//! `M1 x y z -> x (y z)`. Over S and M1, an innermost flow proof has 27 classes.
//!
//! `macros` finds the new combinators, and this file takes steps until they cover the term.

mod macros;
mod tuning;

use crate::error::Result;
use crate::proof::derived::{Derived, Reading};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Combinators, Dag, Ground, MAX_PROOF_DEPTH, Position, RuleId, System, Term};
use macros::Macros;
use std::sync::Arc;
use tuning::{MAX_PARTS, MAX_STEPS, MAX_SYMBOLS};

/// The way from a term to a part of one of its reducts.
#[derive(Clone, Default)]
pub struct Way {
    pub steps: Vec<(RuleId, Position)>,
    pub at: Position,
}

/// A part of a reduct, as a term over other combinators.
pub struct Read {
    way: Way,
    reading: Reading,
    pub system: Arc<System>,
    pub term: Arc<Ground>,
}

impl Way {
    /// Takes a step in the part.
    pub fn step(&mut self, system: &System, part: &mut Term, (rule, position): (RuleId, Position)) {
        *part = system.rules[rule].apply_at(part, &position).expect("there is a redex");
        self.steps.push((rule, [&self.at[..], &position].concat()));
    }

    /// The ways into the arguments of a part that has no redex at its head.
    pub fn into_arguments(self, part: &Term) -> impl Iterator<Item = (Self, &Term)> {
        let arguments = part.unwind().1;
        let count = arguments.len();
        arguments.into_iter().enumerate().map(move |(place, argument)| {
            let at = self.at.iter().copied().chain(std::iter::repeat_n(0, count - 1 - place)).chain([1]).collect();
            (Self { steps: self.steps.clone(), at }, argument)
        })
    }

    /// A proof for `term`, from one for the part. A derived one is joined on.
    pub fn derive(mut self, system: &Arc<System>, term: &Arc<Ground>, known: &Arc<Certificate>) -> Result<Certificate> {
        let (mut reading, mut inner) = (None, known.clone());
        if let Claim::Derived(rest) = known.claim() {
            self.steps.extend(rest.steps.iter().map(|(rule, position)| (*rule, [&self.at[..], position].concat())));
            self.at.extend(&rest.at);
            (reading, inner) = (rest.reading.clone(), rest.known.clone());
        }
        let (Self { steps, at }, denies_normal_form) = (self, known.excludes_normal_form());
        let claim = Derived { term: term.clone(), steps, at, reading, known: inner, denies_normal_form };
        Certificate::check(system.clone(), Claim::Derived(claim))
    }
}

impl Read {
    /// A proof that `term` has no normal form, from any for what was read.
    pub fn derive(&self, system: &Arc<System>, term: &Arc<Ground>, known: Certificate) -> Result<Certificate> {
        let (Way { steps, at }, reading) = (self.way.clone(), Some(self.reading.clone()));
        let claim = Derived { term: term.clone(), steps, at, reading, known: known.into(), denies_normal_form: true };
        Certificate::check(system.clone(), Claim::Derived(claim))
    }
}

/// Parts of which each, if endless, leaves the term no normal form.
pub fn read(system: &System, combinators: &Combinators, term: &Ground) -> Vec<Read> {
    let whole = term.unshared(MAX_SYMBOLS as u64, MAX_PROOF_DEPTH).map(|whole| (Way::default(), whole));
    let (mut pending, mut found, mut steps_left) = (Vec::from_iter(whole), Vec::new(), MAX_STEPS);
    let mut macros = Macros::new(system, combinators);
    while let Some((mut way, mut part)) = pending.pop().filter(|_| found.len() < MAX_PARTS) {
        while steps_left > 0 && part.size() <= MAX_SYMBOLS && !combinators.is_normal(&part) {
            if combinators.head_redex(&part).is_none() {
                pending.extend(way.into_arguments(&part).map(|(way, argument)| (way, argument.clone())));
                break;
            }
            if let Some((system, reading, term)) = macros.system_for(&part) {
                let mut dag = Dag::default();
                let term = Ground { root: dag.instantiate(&term, &[]), dag }.into();
                found.push(Read { way, reading, system: system.into(), term });
                break;
            }
            let redex = unread_redex(combinators, &mut macros, &part).expect("the part has a redex at its head");
            way.step(system, &mut part, redex);
            steps_left -= 1;
        }
    }
    found
}

/// The head redex of a deepest part that cannot be read. Steps elsewhere would only run the endless evaluation.
fn unread_redex(combinators: &Combinators, macros: &mut Macros, term: &Term) -> Option<(RuleId, Position)> {
    let own = || combinators.head_redex(term);
    if own().is_some_and(|(rule, _)| macros.erases(rule)) {
        return own();
    }
    let within = term.args().iter().enumerate().find_map(|(place, part)| {
        let (rule, position) = (!macros.can_read(part)).then(|| unread_redex(combinators, macros, part))??;
        Some((rule, [vec![place], position].concat()))
    });
    within.or_else(own)
}
