//! Proves once what many terms of a survey share.
//!
//! `S K (S S S (S S) S S)` only wraps an endless term, and `K (S S S) K (S S) S S` reaches the same one. A term's
//! *core* is what is left after the steps that are cheap, inside the heads that wait. Its proof depends on nothing but the
//! core, so remembering it changes no result.

use super::quick::Quick;
use crate::error::Result;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Combinators, Position, RuleId, System, Term};
use crate::search::reading::Way;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Steps towards a core. Each is a line of every proof that uses it.
const MAX_STEPS: usize = 40;
/// Symbols in a reduct. A much larger core is seldom shared, and is harder to prove.
const MAX_SYMBOLS: usize = 120;
/// For the cores and their proofs. Past it, all are forgotten.
const MAX_BYTES: u64 = 200 << 20;
/// They get at most this part of a limit on memory, since the hard terms need the rest.
const MEMORY_DIVISOR: u64 = 16;
/// In a tree or a table, with what the allocator adds.
const BYTES_PER_SYMBOL: usize = 64;

/// The way to the core, and the core. `None` if all of the term halts quickly.
pub fn core(system: &System, combinators: &Combinators, quick: &mut Quick, mut part: Term) -> Option<(Way, Term)> {
    let mut way = Way::default();
    while way.steps.len() < MAX_STEPS {
        let Some(redex @ (rule, _)) = combinators.head_redex(&part) else {
            let (inner, argument) = way.into_arguments(&part).find(|(_, argument)| !quick.halts(argument))?;
            (way, part) = (inner, argument.clone());
            continue;
        };
        let head = system.rules[rule].lhs.constants().next()?;
        let Some(redex) =
            Some(redex).filter(|_| !combinators.copies(head)).or_else(|| halting_redex(combinators, quick, &part))
        else {
            break;
        };
        let mut next = (way.clone(), part.clone());
        next.0.step(system, &mut next.1, redex);
        if next.1.size() > MAX_SYMBOLS {
            break;
        }
        (way, part) = next;
    }
    Some((way, part))
}

/// A step in a proper part that halts quickly.
fn halting_redex(combinators: &Combinators, quick: &mut Quick, term: &Term) -> Option<(RuleId, Position)> {
    term.args().iter().enumerate().find_map(|(place, part)| {
        let (rule, below) = match combinators.leftmost_redex(part)? {
            redex if quick.halts(part) => redex,
            _ => halting_redex(combinators, quick, part)?,
        };
        Some((rule, [vec![place], below].concat()))
    })
}

/// `None` for a core that halts or stays unknown.
pub type Verdict = Option<Arc<Certificate>>;

pub struct Cores {
    /// With about how many bytes they take.
    known: Mutex<(FxHashMap<Term, Verdict>, u64)>,
    max_bytes: u64,
}

fn bytes(proof: &Certificate) -> usize {
    match proof.claim() {
        Claim::Flow(claim) => BYTES_PER_SYMBOL * claim.term.dag.node_count() + size_of_val(&claim.transitions[..]),
        Claim::Derived(claim) => BYTES_PER_SYMBOL * claim.steps.len() + bytes(&claim.known),
        _ => 0,
    }
}

impl Cores {
    pub fn new(memory: Option<u64>) -> Self {
        Self {
            known: Mutex::default(),
            max_bytes: memory.map_or(MAX_BYTES, |limit| MAX_BYTES.min(limit / MEMORY_DIVISOR)),
        }
    }

    /// Two threads may prove one core at once, and get the same proof.
    pub fn remembered(&self, core: &Term, prove: impl FnOnce() -> Result<Verdict>) -> Result<Verdict> {
        let lock = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().0.get(core) {
            return Ok(known.clone());
        }
        let verdict = prove()?;
        let (known, kept) = &mut *lock();
        if *kept > self.max_bytes {
            (*known, *kept) = Default::default();
        }
        *kept += (BYTES_PER_SYMBOL * core.size() + verdict.as_deref().map_or(0, bytes)) as u64;
        known.insert(core.clone(), verdict.clone());
        Ok(verdict)
    }

    pub fn forget(&self) {
        *self.known.lock().unwrap_or_else(PoisonError::into_inner) = Default::default();
    }
}
