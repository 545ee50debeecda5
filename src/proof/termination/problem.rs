//! What is left to show.
//!
//! Without pairs: that no reduction takes infinitely many steps by strict rules. With pairs: that there is no endless
//! *chain*, in which an instance of each pair's right side rewrites to an instance of the next pair's left side.

use super::{Rules, Symbols, demand};
use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Frozen, Relation, Rule, System, Term};
use crate::wording::counted;
use std::sync::Arc;

/// Of a rule or a pair. The system's rules keep theirs, and what a processor makes gets the next ones.
pub type Number = usize;

/// A rule or a pair.
#[derive(Debug)]
pub struct Numbered {
    pub number: Number,
    pub rule: Rule,
    pub is_weak: bool,
}

impl std::ops::Deref for Numbered {
    type Target = Rule;

    fn deref(&self) -> &Rule {
        &self.rule
    }
}

#[derive(Clone)]
pub struct Problem {
    pub symbols: Arc<Symbols>,
    pub rules: Arc<Rules>,
    /// In the order of their numbers. Both sides of a pair have a marked root, and no rule has such a symbol. With pairs,
    /// no rule is weak, no argument is frozen, no left side is a variable, and no right side has a variable of its own.
    pub pairs: Option<Vec<Arc<Numbered>>>,
    /// Only those chains count whose terms all terminate.
    pub is_minimal: bool,
    pub frozen: Frozen,
    next_number: Number,
}

impl Problem {
    /// An outermost step is a step, so that relation is taken for the full one.
    pub fn of(system: &System) -> Self {
        let numbered = system.rule_ids().map(|id| {
            Arc::new(Numbered {
                number: id.index() + 1,
                rule: system.rules[id].clone(),
                is_weak: !system.is_strict(id),
            })
        });
        let rules = Rules::new(numbered.collect());
        Self {
            symbols: Symbols::of(system).into(),
            rules: if system.relation == Relation::Innermost { rules.innermost() } else { rules }.into(),
            pairs: None,
            is_minimal: false,
            frozen: system.frozen.clone(),
            next_number: system.rules.len() + 1,
        }
    }

    pub fn is_solved(&self) -> bool {
        self.pairs.as_ref().map_or_else(|| self.rules.iter().all(|rule| rule.is_weak), Vec::is_empty)
    }

    pub(super) fn what_is_left(&self) -> String {
        self.pairs.as_ref().map_or_else(|| counted(self.rules.len(), "rule"), |pairs| counted(pairs.len(), "pair"))
    }

    pub fn has_weak_rules(&self) -> bool {
        self.rules.iter().any(|rule| rule.is_weak)
    }

    pub fn pairs_and_rules(&self) -> impl Iterator<Item = &Arc<Numbered>> + Clone {
        self.pairs.iter().flatten().chain(self.rules.iter())
    }

    pub(super) fn needs_pairs(&self, processor: &str) -> Result<&[Arc<Numbered>]> {
        self.pairs.as_deref().map_or_else(|| invalid(processor, "it needs dependency pairs"), Ok)
    }

    /// For a processor that takes a whole system, and knows no replacement map.
    pub(super) fn needs_plain_rules(&self, processor: &str) -> Result<()> {
        demand(self.pairs.is_none(), processor, "it comes before dependency pairs")?;
        demand(self.frozen.is_empty(), processor, "some argument is frozen")
    }

    pub(super) fn needs_proper_rules(&self, processor: &str) -> Result<()> {
        let obstacle = self.rules.iter().find_map(|rule| Some((rule.number, rule.obstacle_to_steps()?)));
        obstacle.map_or(Ok(()), |(number, obstacle)| invalid(processor, format!("rule {number} {obstacle}")))
    }

    pub(super) fn needs_minimal_chains(&self, processor: &str) -> Result<()> {
        demand(self.is_minimal, processor, "the chains are not minimal")
    }

    pub(super) fn needs_innermost(&self, processor: &str) -> Result<()> {
        demand(self.rules.is_innermost(), processor, "it needs innermost rewriting")
    }

    /// A rule or pair with the next number. `name` gives a name for each of its variables, which may be taken.
    pub(super) fn make(&mut self, sides: [&Term; 2], is_weak: bool, name: impl Fn(usize) -> String) -> Arc<Numbered> {
        let mut seen = Vec::new();
        let [lhs, rhs] = sides.map(|side| side.renumber(&mut seen));
        let mut variables = Vec::<String>::new();
        for stem in seen.into_iter().map(name) {
            let others = (1..).map(|number| format!("{}{number}", stem.trim_end_matches(|c: char| c.is_ascii_digit())));
            let is_free = |name: &String| !variables.contains(name) && self.symbols.signature.find(name).is_none();
            variables.extend(std::iter::once(stem.clone()).chain(others).find(is_free));
        }
        self.next_number += 1;
        Arc::new(Numbered { number: self.next_number - 1, rule: Rule { lhs, rhs, variables }, is_weak })
    }

    pub fn with_pairs(&self, pairs: Vec<Arc<Numbered>>) -> Self {
        Self {
            pairs: Some(pairs),
            symbols: self.symbols.clone(),
            rules: self.rules.clone(),
            frozen: Frozen::new(),
            ..*self
        }
    }

    /// Each number must be that of a pair or, with `may_be_rules`, of a rule.
    pub(super) fn without(&self, removed: &[Number], may_be_rules: bool) -> Result<Self> {
        let mut unseen: rustc_hash::FxHashSet<Number> = removed.iter().copied().collect();
        let mut rest = |all: &[Arc<Numbered>]| all.iter().filter(|one| !unseen.remove(&one.number)).cloned().collect();
        let pairs = self.pairs.as_deref().map(&mut rest);
        let rules = if may_be_rules { self.rules.only(rest(&self.rules)).into() } else { self.rules.clone() };
        match unseen.into_iter().min() {
            Some(number) => invalid("removed", format!("{number} is not among those that this step can remove")),
            None => Ok(Self { pairs, rules, ..self.clone() }),
        }
    }

    /// This only adds steps that count.
    pub(super) fn unrestricted(&self) -> Result<Self> {
        demand(self.has_weak_rules() || !self.frozen.is_empty(), "unrestricted", "nothing is weak or frozen")?;
        Ok(Self { rules: self.rules.all_strict().into(), frozen: Frozen::new(), ..self.clone() })
    }
}
