//! Signatures, rules and rewrite systems. A combinator is a system with two symbols.

use super::dag::Ground;
use super::notation::Spelling;
use super::{Frozen, Relation, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The name of the binary symbol that combinator notation leaves unwritten.
pub const APPLY: &str = "@";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    declared: Vec<(String, usize)>,
    by_name: FxHashMap<String, Symbol>,
}

impl Signature {
    /// The name must be new.
    pub fn declare(&mut self, name: &str, arity: usize) -> Symbol {
        let symbol = Symbol(self.declared.len() as u32);
        self.declared.push((name.into(), arity));
        self.by_name.insert(name.into(), symbol);
        symbol
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.declared[symbol.index()].0
    }

    pub fn arity(&self, symbol: Symbol) -> usize {
        self.declared[symbol.index()].1
    }

    pub fn count(&self) -> usize {
        self.declared.len()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.declared.len() as u32).map(Symbol)
    }

    /// `stem1`, `stem2`, …, without the names that symbols have.
    pub fn unused_names<'a>(&'a self, stem: &'a str) -> impl Iterator<Item = String> + 'a {
        (1..).map(move |number| format!("{stem}{number}")).filter(|name| self.find(name).is_none())
    }
}

/// Numbers the names of variables as they are met.
#[derive(Default)]
pub struct Variables {
    pub names: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Variables {
    pub fn term(&mut self, name: &str) -> Term {
        Term::Var(*self.numbers.entry(name.into()).or_insert_with(|| {
            self.names.push(name.into());
            self.names.len() - 1
        }))
    }
}

crate::index::index_type!(
/// A rule, by its place in its system.
RuleId
);

/// Variables are numbered by first occurrence, starting on the left.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub lhs: Term,
    pub rhs: Term,
    pub variables: Vec<String>,
}

impl Rule {
    pub fn has_fresh_variable(&self) -> bool {
        self.lhs.variables().len() < self.variables.len()
    }

    /// `None` if there is no redex at that position, or the rule has a fresh variable.
    pub fn apply_at(&self, term: &Term, position: &[usize]) -> Option<Term> {
        let mut binding = Vec::new();
        if !self.lhs.matches(term.at(position)?, &mut binding) {
            return None;
        }
        let values: Vec<&Term> = binding.into_iter().flatten().collect();
        let contractum = || self.rhs.substitute(&mut |variable| values[variable].clone());
        (values.len() == self.variables.len()).then(|| term.replace(position, contractum()))
    }

    /// Why the engines cannot step with this rule: it applies everywhere, or a step needs a value out of nowhere.
    pub fn obstacle_to_steps(&self) -> Option<&'static str> {
        if self.lhs.root().is_none() {
            Some("has a variable as its left side")
        } else {
            self.has_fresh_variable().then_some("has a variable on the right only")
        }
    }

    pub fn is_usable(&self) -> bool {
        self.obstacle_to_steps().is_none()
    }

    /// Why a tree automaton cannot speak about this rule, if it cannot.
    pub fn obstacle_to_automata(&self) -> Option<&'static str> {
        let repeats_variable = || self.lhs.occurrences().count() > self.variables.len();
        self.obstacle_to_steps().or_else(|| repeats_variable().then_some("is not left-linear"))
    }

    /// Then no step can be taken for ever, and there is nothing to search for.
    pub fn shrinks_every_term(&self) -> bool {
        self.rhs.size() < self.lhs.size() && !self.duplicates()
    }

    /// Whether some variable occurs more often on the right than on the left.
    pub fn duplicates(&self) -> bool {
        let mut copies_gained = vec![0i64; self.variables.len()];
        self.lhs.occurrences().for_each(|variable| copies_gained[variable] -= 1);
        self.rhs.occurrences().for_each(|variable| copies_gained[variable] += 1);
        copies_gained.iter().any(|&gained| gained > 0)
    }

    /// The variables that reach the right side, in the order of the left.
    pub fn kept_variables(&self) -> Vec<usize> {
        let mut kept = self.rhs.variables();
        kept.sort_unstable();
        kept
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `S x (y z)`
    Combinator,
    /// `(f x (g y))`, as in ARI.
    Prefix,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub signature: Signature,
    pub rules: Vec<Rule>,
    pub relation: Relation,
    /// Empty unless the relation is relative,
    pub weak_rules: BTreeSet<RuleId>,
    /// or context-sensitive.
    pub frozen: Frozen,
    pub notation: Notation,
    pub spelling: Spelling,
    /// A constant that the problem does not declare, since some rules mention none.
    pub spare_constant: Option<Symbol>,
}

impl System {
    pub fn of_combinators(signature: Signature, rules: Vec<Rule>) -> Self {
        let (weak_rules, frozen) = Default::default();
        let (relation, notation) = (Relation::Full, Notation::Combinator);
        Self {
            signature,
            rules,
            relation,
            weak_rules,
            frozen,
            notation,
            spelling: Spelling::default(),
            spare_constant: None,
        }
    }

    pub fn in_prefix_notation(mut signature: Signature, rules: Vec<Rule>) -> Self {
        let variables: FxHashSet<&String> = rules.iter().flat_map(|rule| &rule.variables).collect();
        let name = signature.unused_names("c").find(|name| !variables.contains(name)).expect("the names never run out");
        let spare_constant = Some(signature.declare(&name, 0));
        Self { notation: Notation::Prefix, spare_constant, ..Self::of_combinators(signature, rules) }
    }

    pub fn is_single_combinator(&self) -> bool {
        self.notation == Notation::Combinator && self.rules.len() == 1
    }

    /// Whether every symbol is a letter, and every rule rewrites a part of a string.
    pub fn is_string_system(&self) -> bool {
        let is_letter = |symbol| self.signature.arity(symbol) == 1 || Some(symbol) == self.spare_constant;
        self.signature.symbols().all(is_letter) && self.rules.iter().all(|rule| rule.variables.len() == 1)
    }

    /// Up to the names of variables and the order in which symbols are declared.
    pub fn has_same_rules(&self, other: &Self) -> bool {
        let spelled = |system: &Self| {
            let sides = system.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]);
            sides.map(|side| system.term_text_with(side, |variable| format!("\0{variable}"))).collect::<Vec<_>>()
        };
        let frozen = |system: &Self| {
            let named = system.frozen.iter().map(|&(symbol, place)| (system.signature.name(symbol).to_owned(), place));
            named.collect::<BTreeSet<_>>()
        };
        self.notation == other.notation
            && spelled(self) == spelled(other)
            && self.weak_rules == other.weak_rules
            && frozen(self) == frozen(other)
    }

    pub fn is_application(&self, symbol: Symbol) -> bool {
        self.notation == Notation::Combinator && self.signature.name(symbol) == APPLY
    }

    /// The constants of a combinator system that have no rule. A term has brought them.
    pub fn free_variables(&self) -> Vec<Symbol> {
        let is_combinator = self.notation == Notation::Combinator;
        self.signature
            .symbols()
            .skip_while(|&symbol| is_combinator && !self.is_application(symbol))
            .skip(1)
            .filter(|_| is_combinator)
            .collect()
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + Clone + use<> {
        RuleId::all(self.rules.len())
    }

    pub fn usable_rules(&self) -> Vec<RuleId> {
        self.usable_among(&self.rule_ids().collect::<Vec<_>>())
    }

    pub fn usable_among(&self, rules: &[RuleId]) -> Vec<RuleId> {
        rules.iter().copied().filter(|&index| self.rules[index].is_usable()).collect()
    }

    /// The rules that an automaton can speak about.
    pub fn automaton_rules(&self) -> Vec<RuleId> {
        self.rule_ids().filter(|&index| self.rules[index].obstacle_to_automata().is_none()).collect()
    }

    /// The symbols of these rules, in order, with the spare constant if none is a constant. A strategy always gets it,
    /// since their own constants may all be redexes.
    pub fn symbols_of(&self, rules: &[RuleId]) -> Vec<Symbol> {
        let sides = rules.iter().flat_map(|&index| [&self.rules[index].lhs, &self.rules[index].rhs]);
        let mut symbols: Vec<Symbol> = sides.flat_map(Term::subterms).filter_map(Term::root).collect();
        symbols.sort_unstable();
        symbols.dedup();
        if self.relation.is_strategy() || symbols.iter().all(|&symbol| self.signature.arity(symbol) > 0) {
            symbols.extend(self.spare_constant);
        }
        symbols
    }

    /// Those and the term's.
    pub fn symbols_with(&self, rules: &[RuleId], term: Option<&Ground>) -> Vec<Symbol> {
        let mut symbols = self.symbols_of(rules);
        symbols.extend(term.iter().flat_map(|term| term.subterms().into_iter().map(|node| term.dag.symbol(node))));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// Turns rule numbers as users give them, from 1, into sorted indices.
    pub fn rule_indices(&self, numbers: &[usize]) -> Result<Vec<RuleId>, String> {
        let count = self.rules.len();
        if let Some(number) = numbers.iter().find(|number| !(1..=count).contains(number)) {
            return Err(format!("there is no rule {number}: the rules are numbered from 1 to {count}"));
        }
        let mut indices: Vec<RuleId> = numbers.iter().map(|number| RuleId::new(number - 1)).collect();
        indices.sort_unstable();
        indices.dedup();
        Ok(indices)
    }
}
