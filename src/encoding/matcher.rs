//! A deterministic automaton for pattern matching. A term's *kind* is the set of proper subterms
//! of left sides that it matches. For a combinator, that is its left depth.

use super::Question;
use crate::automaton::Method;
use crate::error::{Error, Result};
use crate::rewriting::{Relation, Symbol, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Steps, so that rules which are too tangled are refused within seconds.
const MAX_WORK: usize = 20_000_000;
/// Each becomes variables and clauses for every state.
const MAX_CASES: usize = 50_000;

/// A subterm of a left side, without the names of its variables.
pub struct Pattern {
    pub term: Term,
    /// `None` for a variable.
    args: Vec<Option<usize>>,
    is_proper_subterm: bool,
    forbids_steps: bool,
    /// The places, in the question, of the rules that have it as their left side.
    rules: Vec<usize>,
}

/// One leaf of a symbol's decision tree.
pub struct Case {
    pub symbol: Symbol,
    /// For each argument, the kinds that lead here.
    pub args: Vec<Vec<usize>>,
    /// The places of the rules that match.
    pub rules: Vec<usize>,
    /// Only a strategy asks this, and counts the rules that are not in use too.
    pub is_redex: bool,
    /// Under innermost rewriting a redex has none, since nothing above it can be contracted.
    pub kind: Option<usize>,
}

#[derive(Default)]
pub struct Matcher {
    pub patterns: Vec<Pattern>,
    /// The sorted patterns of each kind that a term without a selected redex can have.
    pub kinds: Vec<Vec<usize>>,
    /// The cases in which a term need not be a selected redex. Where a context may forbid the step, all cases.
    pub cases: Vec<Case>,
    /// A left side is a variable, and the relation is a strategy.
    all_are_redexes: bool,
}

impl Matcher {
    pub fn new(question: &Question) -> Result<Self> {
        let mut matcher = Self::default();
        let mut known = FxHashMap::default();
        for (place, &rule) in question.rules.iter().enumerate() {
            if let Some(pattern) = matcher.add_pattern(&question.system.rules[rule].lhs, &mut known) {
                matcher.patterns[pattern].rules.push(place);
            }
        }
        let symbols = question.symbols();
        let may_occur =
            |left: &&Term| left.subterms().filter_map(Term::root).all(|own| symbols.binary_search(&own).is_ok());
        let forbidding = question.system.rules.iter().filter(|_| question.system.relation.is_strategy());
        for left in forbidding.map(|rule| &rule.lhs).filter(may_occur) {
            match matcher.add_pattern(left, &mut known) {
                Some(pattern) => matcher.patterns[pattern].forbids_steps = true,
                None => matcher.all_are_redexes = true,
            }
        }
        let mut work = 0;
        loop {
            let kinds = matcher.kinds.len();
            matcher.cases.clear();
            for &symbol in &symbols {
                matcher.add_cases(question, symbol, &mut work)?;
            }
            if matcher.kinds.len() == kinds {
                return Ok(matcher);
            }
        }
    }

    fn add_pattern(
        &mut self,
        term: &Term,
        known: &mut FxHashMap<(Symbol, Vec<Option<usize>>), usize>,
    ) -> Option<usize> {
        let symbol = term.root()?;
        let args: Vec<Option<usize>> = term.args().iter().map(|arg| self.add_pattern(arg, known)).collect();
        args.iter().flatten().for_each(|&arg| self.patterns[arg].is_proper_subterm = true);
        Some(*known.entry((symbol, args.clone())).or_insert_with(|| {
            self.patterns.push(Pattern {
                term: term.clone(),
                args,
                is_proper_subterm: false,
                forbids_steps: false,
                rules: Vec::new(),
            });
            self.patterns.len() - 1
        }))
    }

    /// Reads the arguments one at a time, and groups the kinds that leave the same patterns alive.
    fn add_cases(&mut self, question: &Question, symbol: Symbol, work: &mut usize) -> Result<()> {
        let with_this_root =
            (0..self.patterns.len()).filter(|&pattern| self.patterns[pattern].term.root() == Some(symbol));
        let mut branches: Vec<(Vec<Vec<usize>>, Vec<usize>)> = vec![(Vec::new(), with_this_root.collect())];
        *work += self.patterns.len();
        for index in 0..question.system.signature.arity(symbol) {
            for (args, alive) in std::mem::take(&mut branches) {
                *work += self.kinds.len() * (alive.len() + 4);
                if *work > MAX_WORK || branches.len() + self.cases.len() > MAX_CASES {
                    return Err(Error::input(
                        "the left sides overlap in too many ways to encode; choose some with --rules",
                    ));
                }
                let mut groups: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
                for (kind, matched) in self.kinds.iter().enumerate() {
                    let survives =
                        |&pattern: &usize| self.patterns[pattern].args[index].is_none_or(|arg| matched.contains(&arg));
                    groups.entry(alive.iter().copied().filter(survives).collect()).or_default().push(kind);
                }
                branches.extend(groups.into_iter().map(|(alive, kinds)| ([&args[..], &[kinds]].concat(), alive)));
            }
        }
        for (args, mut matched) in branches {
            let rules: Vec<usize> = matched.iter().flat_map(|&pattern| self.patterns[pattern].rules.clone()).collect();
            let relation = question.system.relation;
            if rules.is_empty() || question.method == Method::Weak || !relation.ignores_contexts() {
                let is_redex =
                    self.all_are_redexes || matched.iter().any(|&pattern| self.patterns[pattern].forbids_steps);
                matched.retain(|&pattern| self.patterns[pattern].is_proper_subterm);
                let kind = (!is_redex || relation != Relation::Innermost).then(|| self.kind(matched));
                self.cases.push(Case { symbol, args, rules, is_redex, kind });
            }
        }
        Ok(())
    }

    fn kind(&mut self, matched: Vec<usize>) -> usize {
        self.kinds.iter().position(|known| *known == matched).unwrap_or_else(|| {
            self.kinds.push(matched);
            self.kinds.len() - 1
        })
    }
}
