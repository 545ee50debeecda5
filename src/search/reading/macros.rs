//! New combinators for the closed terms that erase nothing, though their parts do.

use super::tuning::{MAX_ARITY, MAX_MACRO_SYMBOLS, MAX_NESTING, MAX_SYMBOLS, STEPS_PER_ARGUMENT};
use crate::proof::derived::Reading;
use crate::rewriting::{APPLY, Combinators, Notation, Rule, RuleId, Signature, Symbol, System, Term};
use rustc_hash::FxHashMap;

/// A rule for a closed term, with its right side still over the true combinators.
#[derive(Clone)]
struct Macro {
    arity: usize,
    right: Term,
}

pub struct Macros<'a> {
    system: &'a System,
    combinators: &'a Combinators,
    /// `None` for a term that does not act as such a combinator, or whose rule is being worked out.
    known: FxHashMap<Term, Option<Macro>>,
    nesting: usize,
}

impl<'a> Macros<'a> {
    pub fn new(system: &'a System, combinators: &'a Combinators) -> Self {
        Self { system, combinators, known: FxHashMap::default(), nesting: 0 }
    }

    pub fn erases(&self, rule: RuleId) -> bool {
        let rule = &self.system.rules[rule];
        rule.kept_variables().len() < rule.variables.len()
    }

    fn is_free(&self, term: &Term) -> bool {
        term.args().is_empty() && term.root().is_some_and(|constant| self.combinators.arity(constant).is_none())
    }

    /// Whether it is made of variables, free constants and new combinators.
    pub fn can_read(&mut self, term: &Term) -> bool {
        term.root().is_none() || self.is_free(term) || self.parts_can_be_read(term) || self.rule_for(term).is_some()
    }

    fn parts_can_be_read(&mut self, term: &Term) -> bool {
        !term.args().is_empty() && term.args().iter().all(|part| self.can_read(part))
    }

    fn rule_for(&mut self, term: &Term) -> Option<Macro> {
        let is_closed = || term.subterms().all(|part| part.root().is_some() && !self.is_free(part));
        if term.size() > MAX_MACRO_SYMBOLS || !is_closed() || !self.combinators.is_normal(term) {
            return None;
        }
        if !self.known.contains_key(term) && self.nesting < MAX_NESTING {
            self.known.insert(term.clone(), None);
            self.nesting += 1;
            let found = self.work_out(term);
            self.nesting -= 1;
            self.known.insert(term.clone(), found);
        }
        self.known.get(term)?.clone()
    }

    /// Gives it one variable after another, until a reduct can be read.
    fn work_out(&mut self, term: &Term) -> Option<Macro> {
        let mut form = term.clone();
        for arity in 1..=MAX_ARITY {
            form = Term::App(self.combinators.apply, vec![form, Term::Var(arity - 1)]);
            for _ in 0..STEPS_PER_ARGUMENT {
                let Some((rule, position)) = self.combinators.leftmost_redex(&form) else { break };
                form = self.system.rules[rule].apply_at(&form, &position).filter(|next| next.size() <= MAX_SYMBOLS)?;
                if form.variables().len() < arity {
                    return None;
                }
                if !form.subterms().any(|part| self.is_free(part)) && self.can_read(&form) {
                    return Some(Macro { arity, right: form });
                }
            }
            if form.root().is_none() || !self.combinators.is_normal(&form) {
                return None;
            }
        }
        None
    }

    /// The largest parts that are read as one constant, from left to right.
    fn leaves<'t>(&mut self, term: &'t Term, found: &mut Vec<&'t Term>) {
        if self.parts_can_be_read(term) {
            term.args().iter().for_each(|part| self.leaves(part, found));
        } else if term.root().is_some() {
            found.push(term);
        }
    }

    /// The new system, what its constants stand for, and the term over it.
    pub fn system_for(&mut self, term: &Term) -> Option<(System, Reading, Term)> {
        if !self.can_read(term) {
            return None;
        }
        let (mut rules, mut free, mut pending) = (Vec::<(Term, Macro)>::new(), Vec::<Term>::new(), vec![term.clone()]);
        while let Some(next) = pending.pop() {
            let mut leaves = Vec::new();
            self.leaves(&next, &mut leaves);
            for leaf in leaves {
                if self.is_free(leaf) {
                    free.extend((!free.contains(leaf)).then(|| leaf.clone()));
                } else if rules.iter().all(|(known, _)| known != leaf) {
                    let rule = self.rule_for(leaf)?;
                    pending.push(rule.right.clone());
                    rules.push((leaf.clone(), rule));
                }
            }
        }

        let (mut signature, mut new_names) = (Signature::default(), self.system.signature.unused_names("M"));
        let mut declare = |signature: &mut Signature, meaning: &Term| {
            // A name from another notation might not be read back as a combinator's.
            let keeps_name = meaning.args().is_empty() && self.system.notation == Notation::Combinator;
            let own = meaning.root().filter(|_| keeps_name).map(|own| self.system.signature.name(own).into());
            (meaning.clone(), signature.declare(&own.or_else(|| new_names.next()).expect("the names never run out"), 0))
        };
        let mut constants: FxHashMap<Term, _> =
            rules.iter().map(|(meaning, _)| declare(&mut signature, meaning)).collect();
        let apply = signature.declare(APPLY, 2);
        constants.extend(free.iter().map(|meaning| declare(&mut signature, meaning)));
        let rewritten = |term: &Term| over(term, apply, &constants);
        let rule = |(meaning, Macro { arity, right }): &(Term, Macro)| {
            let lhs = (0..*arity)
                .fold(rewritten(meaning), |function, variable| Term::App(apply, vec![function, Term::Var(variable)]));
            Rule { lhs, rhs: rewritten(right), variables: signature.unused_names("x").take(*arity).collect() }
        };
        let (rules, term): (Vec<Rule>, _) = (rules.iter().map(rule).collect(), rewritten(term));
        let reading = Reading(constants.iter().map(|(meaning, &constant)| (constant, meaning.clone())).collect());
        let system = System::of_combinators(signature, rules);
        (!system.rules.is_empty()).then_some((system, reading, term))
    }
}

fn over(term: &Term, apply: Symbol, constants: &FxHashMap<Term, Symbol>) -> Term {
    match (constants.get(term), term) {
        (Some(&constant), _) => Term::App(constant, Vec::new()),
        (None, Term::Var(_)) => term.clone(),
        (None, Term::App(_, parts)) => {
            Term::App(apply, parts.iter().map(|part| over(part, apply, constants)).collect())
        }
    }
}
