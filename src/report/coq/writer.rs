//! Terms and lists in Coq's notation, and the parts that each kind of proof fills in.

use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Ground, Node, RuleId, Symbol, System, Term};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A longer subterm gets a name, so that copying it into its parent stays cheap.
const MAX_TEXT_BYTES: usize = 10_000;

pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join("; "))
}

pub fn long_list(items: impl IntoIterator<Item = String>, indent: &str) -> String {
    format!("[\n{indent}{}]", items.into_iter().collect::<Vec<_>>().join(&format!(";\n{indent}")))
}

pub struct Parts {
    /// With its proof of soundness.
    pub checker: Cow<'static, str>,
    pub evidence: String,
    /// The definition of `start`.
    pub start: String,
    /// The theorems about `rules` and `start`. The last is `non_termination` or `termination`.
    pub theorems: String,
}

pub fn define_start(term: &str) -> String {
    format!("Definition start : term :=\n  {term}.\n")
}

/// `lemma` must leave a goal that computes to `true = true`.
pub fn non_termination(lemma: &str) -> String {
    theorem(DIVERGES, lemma)
}

pub const DIVERGES: &str = "diverges rules start";

/// The same, for any claim.
pub fn theorem(claim: &str, lemma: &str) -> String {
    format!(
        "Theorem non_termination : {claim}.\nProof.\n  apply ({lemma}).\n  vm_cast_no_check (eq_refl true).\nQed.\n"
    )
}

pub struct Writer<'a>(pub &'a System);

impl Writer<'_> {
    /// Each argument comes with whether it is itself an application.
    pub fn node(&self, symbol: Symbol, args: Vec<(String, bool)>) -> String {
        match &args[..] {
            [(function, _), (argument, true)] if self.0.is_application(symbol) => format!("{function} @ ({argument})"),
            [(function, _), (argument, false)] if self.0.is_application(symbol) => format!("{function} @ {argument}"),
            _ => format!("Fun {} {}", string(self.0.signature.name(symbol)), list(args.iter().map(|(text, _)| text))),
        }
    }

    pub fn term(&self, term: &Term, variables: &[String]) -> String {
        match term {
            Term::Var(variable) => format!("Var {}", string(&variables[*variable])),
            Term::App(symbol, args) => {
                self.node(*symbol, args.iter().map(|arg| (self.term(arg, variables), !arg.args().is_empty())).collect())
            }
        }
    }

    pub fn rules(&self, name: &str, rules: impl Iterator<Item = RuleId>) -> String {
        let rules = rules.map(|rule| &self.0.rules[rule]).map(|rule| {
            format!("({},\n   {})", self.term(&rule.lhs, &rule.variables), self.term(&rule.rhs, &rule.variables))
        });
        format!("Definition {name} : list (term * term) := {}.\n", long_list(rules, "  "))
    }

    /// Constants and repeated subterms get a `let`, except in a term that is short as it is.
    pub fn ground(&self, Ground { dag, root }: &Ground) -> String {
        let (mut lets, mut texts) = (String::new(), FxHashMap::<Node, (String, bool)>::default());
        let uses = dag.uses(*root);
        for (place, node) in dag.subterms(*root).into_iter().enumerate() {
            let text = self.node(dag.symbol(node), dag.args(node).iter().map(|arg| texts[arg].clone()).collect());
            let is_named = uses.get(&node) > Some(&1) && (dag.size(node) == 1 || dag.size(*root) > READABLE_SYMBOLS);
            if is_named || text.len() > MAX_TEXT_BYTES && node != *root {
                lets += &format!("let t{place} := {text} in\n  ");
                texts.insert(node, (format!("t{place}"), false));
            } else {
                texts.insert(node, (text, dag.size(node) > 1));
            }
        }
        lets + &texts[root].0
    }
}
