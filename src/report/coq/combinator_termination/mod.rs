//! A termination proof's data, for the checkers beside this file.

mod rounds;

use super::writer::{Parts, Writer, define_start, list, long_list, string};
use crate::error::{Error, Result};
use crate::proof::combinator_termination::types::{Subject, Type, Typing};
use crate::proof::combinator_termination::{Argument, Basis, TerminationClaim};
use crate::rewriting::{Position, Rule, Symbol, Term};

/// Coq's checker walks over the term in full.
const MAX_SYMBOLS: u64 = 2_000_000;

const BY_TYPES: &str = concat!(include_str!("innermost.v"), "\n", include_str!("types.v"));
const BY_CALLS: &str = concat!(
    include_str!("innermost.v"),
    "\n",
    include_str!("cases.v"),
    "\n",
    include_str!("weights.v"),
    "\n",
    include_str!("rounds.v")
);
pub const TERMINATES: &str = "(* Every reduction of the term ends: it is strongly normalising. *)\n\
    Definition terminates : term -> Prop := Acc (fun next t => step rules t next).\n";
const COMPUTE: &str = "vm_cast_no_check (eq_refl true)";

fn positions(steps: &[Position]) -> String {
    list(steps.iter().map(list))
}

fn type_text(of: &Type) -> String {
    match of {
        Type::Var(variable) => format!("Any {variable}"),
        Type::Halts => "Halts".into(),
        Type::Arrow(from, to) => format!("To ({}) ({})", type_text(from), type_text(to)),
    }
}

impl Writer<'_> {
    pub fn termination(&self, claim: &TerminationClaim) -> Result<Parts> {
        if claim.given.as_ref().is_some_and(|given| given.term.size() > MAX_SYMBOLS) {
            return Err(Error::input(format!("the term has more than the limit of {MAX_SYMBOLS} symbols for Coq")));
        }
        let spare = self.0.signature.unused_names("spare").next().expect("the names never run out");
        let mut evidence = format!(
            "Definition defs : table := {}.\nDefinition spare := {}.\n",
            self.table(self.0.rules.iter()),
            string(&spare)
        );
        let (checker, halts) = match &claim.argument {
            Argument::Types(typings) => {
                evidence += &self.typings(typings);
                (BY_TYPES, "typed_halts defs spare typings _ (spare_waits rules defs spare fits_rules)")
            }
            Argument::Calls { cases, rounds } => {
                evidence += &self.rounds(&claim.basis(self.0), cases, rounds);
                let is_given = claim.given.is_some();
                (
                    BY_CALLS,
                    if is_given {
                        "term_halts defs used spare default cases rounds"
                    } else {
                        "all_halt defs used spare default cases rounds"
                    },
                )
            }
        };
        let fits = format!("Lemma fits_rules : table_fits rules defs spare = true.\nProof. {COMPUTE}. Qed.\n");
        let transfer = "rules defs spare fits_rules";
        let (statement, opening) = match &claim.given {
            None => ("forall t, terminates t", format!("intro t. apply (halts_terminates {transfer})")),
            Some(given) if given.every_reduction_ends => (
                "terminates start",
                format!("eapply (terminates_before {transfer} steps); [vm_compute; reflexivity |]"),
            ),
            Some(_) => (
                "exists t, reduces rules start t /\\ terminates t",
                format!(
                    "exists (after rules steps start). split; [apply after_reduces |].\n  apply (halts_terminates {transfer})"
                ),
            ),
        };
        if let Some(given) = &claim.given {
            evidence += &format!("Definition steps : list (list nat) := {}.\n", positions(&given.steps));
        }
        Ok(Parts {
            checker: checker.into(),
            evidence,
            start: claim.given.as_ref().map_or(String::new(), |given| define_start(&self.ground(&given.term))),
            theorems: format!(
                "{TERMINATES}\n{fits}\nTheorem termination : {statement}.\nProof.\n  {opening}.\n  apply ({halts}).\n  {COMPUTE}.\nQed.\n"
            ),
        })
    }

    pub(super) fn constant(&self, constant: Symbol) -> String {
        string(self.0.signature.name(constant))
    }

    pub(super) fn shape_with(&self, term: &Term, number: &impl Fn(usize) -> usize) -> String {
        match (term, term.args()) {
            (Term::Var(variable), _) => format!("V {}", number(*variable)),
            (_, [function, argument]) => {
                format!("A ({}) ({})", self.shape_with(function, number), self.shape_with(argument, number))
            }
            (Term::App(constant, _), _) => format!("C {}", self.constant(*constant)),
        }
    }

    pub(super) fn table<'a>(&self, rules: impl Iterator<Item = &'a Rule>) -> String {
        let row = |rule: &Rule| {
            let (head, arity) =
                (rule.lhs.constants().next().expect("a rule starts with its name"), rule.variables.len());
            format!("({}, ({arity}, {}))", self.constant(head), self.shape_with(&rule.rhs, &|place| arity - 1 - place))
        };
        long_list(rules.map(row), "  ")
    }

    fn used_rules(&self, basis: &Basis) -> String {
        let default = basis.classes().next().expect("a checked proof has a class").head;
        format!(
            "Definition used : table := {}.\nDefinition default := {}.\n",
            self.table(basis.rules.values()),
            self.constant(default)
        )
    }

    fn typings(&self, typings: &[Typing]) -> String {
        let row = |Typing { subject, has, arguments }: &Typing| {
            let subject = match *subject {
                Subject::Constant(constant) => format!("Constant {}", self.constant(constant)),
                Subject::Apply(function, argument) => format!("Apply {function} {argument}"),
            };
            format!("({subject}, {}, {})", type_text(has), list(arguments.iter().map(type_text)))
        };
        format!(
            "Definition typings : list (subject * type * list type) := {}.\n",
            long_list(typings.iter().map(row), "  ")
        )
    }
}
