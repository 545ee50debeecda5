//! What a file says about its relation, gathered while it is read. The three formats spell it differently.

use crate::error::{ParseError, Parsed, Place, fail};
use crate::rewriting::{Frozen, Relation, RuleId, Signature, Symbol, System};
use crate::wording::{counted, excerpt};
use std::collections::BTreeSet;

/// A system, as a file has it.
#[derive(Debug)]
pub struct Read {
    pub system: System,
    /// Otherwise its relation is full only for want of another.
    pub names_relation: bool,
    /// A combinator is defined by a lambda term.
    pub has_lambda: bool,
}

impl From<System> for Read {
    fn from(system: System) -> Self {
        Self { names_relation: system.relation != Relation::Full, system, has_lambda: false }
    }
}

#[derive(Default)]
pub struct Restrictions {
    /// Each relation that the file names, with the first place that does.
    named: Vec<(Relation, Place)>,
    weak_rules: BTreeSet<RuleId>,
    frozen: Frozen,
    mapped: BTreeSet<Symbol>,
}

impl Restrictions {
    pub fn name(&mut self, relation: Relation, place: impl Into<Place>) {
        if !self.names(relation) {
            self.named.push((relation, place.into()));
        }
    }

    pub fn names(&self, relation: Relation) -> bool {
        self.named.iter().any(|&(named, _)| named == relation)
    }

    /// `FULL`, `INNERMOST` or `OUTERMOST`.
    pub fn strategy(&mut self, word: &str, place: impl Into<Place>) -> Parsed<()> {
        let place = place.into();
        let strategies = [Relation::Full, Relation::Innermost, Relation::Outermost];
        let Some(relation) = strategies.into_iter().find(|relation| relation.name().to_uppercase() == word) else {
            return fail(
                place,
                format!("the strategy {} is not supported; FULL, INNERMOST and OUTERMOST are", excerpt(word)),
            );
        };
        if strategies.iter().any(|&other| other != relation && self.names(other)) {
            return fail(place, format!("the strategy {word} contradicts an earlier one"));
        }
        self.name(relation, place);
        Ok(())
    }

    pub fn weaken(&mut self, rule: usize, place: impl Into<Place>) {
        self.weak_rules.insert(RuleId::new(rule));
        self.name(Relation::Relative, place);
    }

    /// `active` are the numbers of the arguments in which steps are allowed. A symbol without a map freezes none.
    pub fn map<'a>(
        &mut self,
        signature: &Signature,
        symbol: Symbol,
        active: impl IntoIterator<Item = &'a str>,
        place: impl Into<Place>,
    ) -> Parsed<()> {
        let (place, arity, name) = (place.into(), signature.arity(symbol), excerpt(signature.name(symbol)));
        if !self.mapped.insert(symbol) {
            return fail(place, format!("{name} has two replacement maps"));
        }
        self.frozen.extend((0..arity).map(|argument| (symbol, argument)));
        for word in active {
            let Some(number) = word.parse::<usize>().ok().filter(|number| (1..=arity).contains(number)) else {
                let (word, arity) = (excerpt(word), counted(arity, "argument"));
                return fail(place, format!("the replacement map has {word}, and {name} has {arity}, counted from 1"));
            };
            self.frozen.remove(&(symbol, number - 1));
        }
        self.name(Relation::ContextSensitive, place);
        Ok(())
    }

    pub fn apply(self, system: System) -> Parsed<Read> {
        let mut system = System { weak_rules: self.weak_rules, frozen: self.frozen, ..system };
        for &(relation, place) in self.named.iter().filter(|&&(relation, _)| relation != Relation::Full) {
            system = system.restricted(relation).map_err(|cause| ParseError::new(place, cause))?;
        }
        Ok(Read { system, names_relation: !self.named.is_empty(), has_lambda: false })
    }
}
