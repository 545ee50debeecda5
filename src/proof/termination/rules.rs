//! The rules of a problem, with its strategy.

use super::Numbered;
use super::reach::Calls;
use crate::rewriting::index::RuleIndex;
use crate::rewriting::unify::compatible;
use crate::rewriting::{RuleId, Signature, Symbol, Term};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// Up to here, trying every term is faster than an index.
const FEW_TERMS: usize = 24;

type Side = fn(&Numbered) -> &Term;

/// Finds one side of some rules by its symbols.
#[derive(Default)]
pub struct Lookup(OnceLock<RuleIndex>);

impl Lookup {
    /// The places of those whose `side` would unify with `term` if no variable occurred twice. Ask it of one list only.
    pub fn compatible(&self, (all, side): (&[Arc<Numbered>], Side), signature: &Signature, term: &Term) -> Vec<usize> {
        let fits = |&place: &usize| compatible(term, side(&all[place]));
        let index = || RuleIndex::of(RuleId::all(all.len()).zip(all.iter().map(|rule| side(rule))));
        let indexed =
            (all.len() > FEW_TERMS).then(|| self.0.get_or_init(index).candidates(signature, term, usize::MAX));
        match indexed.flatten() {
            Some(candidates) => candidates.into_iter().map(RuleId::index).filter(fits).collect(),
            None => (0..all.len()).filter(fits).collect(),
        }
    }
}

pub struct Rules {
    /// In the order of their numbers.
    list: Vec<Arc<Numbered>>,
    /// Under innermost rewriting, no argument of a redex holds an instance of these. They are the left sides of all rules
    /// when the strategy was chosen, and stay as they are when rules go.
    redexes: Option<Arc<FxHashMap<Option<Symbol>, Vec<Term>>>>,
    pub(super) by_left_side: Lookup,
    pub(super) by_right_side: Lookup,
    /// By the place of a rule, once it is asked for.
    pub(super) calls: Vec<OnceLock<Calls>>,
}

impl std::ops::Deref for Rules {
    type Target = [Arc<Numbered>];

    fn deref(&self) -> &Self::Target {
        &self.list
    }
}

impl Rules {
    /// Under full rewriting.
    pub fn new(list: Vec<Arc<Numbered>>) -> Self {
        let (calls, (by_left_side, by_right_side)) =
            (list.iter().map(|_| OnceLock::new()).collect(), Default::default());
        Self { list, redexes: None, by_left_side, by_right_side, calls }
    }

    pub fn innermost(&self) -> Self {
        let mut redexes = FxHashMap::<_, Vec<Term>>::default();
        self.iter().for_each(|rule| redexes.entry(rule.lhs.root()).or_default().push(rule.lhs.clone()));
        Self { redexes: Some(redexes.into()), ..Self::new(self.list.clone()) }
    }

    /// Some of them, under the same strategy.
    pub fn only(&self, kept: Vec<Arc<Numbered>>) -> Self {
        Self { redexes: self.redexes.clone(), ..Self::new(kept) }
    }

    pub fn all_strict(&self) -> Self {
        let strict = |old: &Arc<Numbered>| Numbered { number: old.number, rule: old.rule.clone(), is_weak: false };
        self.only(self.iter().map(strict).map(Arc::new).collect())
    }

    pub fn is_innermost(&self) -> bool {
        self.redexes.is_some()
    }

    /// Whether the strategy lets this term be an argument of a redex. If not, no instance of it can be one.
    pub fn may_be_argument(&self, term: &Term) -> bool {
        let Some(redexes) = &self.redexes else { return true };
        let mut binding = Vec::new();
        !term.subterms().any(|part| {
            redexes.get(&part.root()).into_iter().flatten().any(|redex| {
                binding.clear();
                redex.matches(part, &mut binding)
            })
        })
    }
}
