//! A derived proof's data, for `derived.v`. The known proof is a module of its own, whole.

use super::writer::{Parts, Writer, define_start, list, long_list, string};
use crate::error::Result;
use crate::proof::derived::Derived;
use crate::proof::looping::LoopStep;
use crate::proof::{Claim, Start};
use crate::rewriting::{Combinators, Rule, Strategy, Term};

const COMPUTE: &str = "vm_cast_no_check (eq_refl true)";
const BY_STEPS: &str = concat!(include_str!("loop.v"), "\n", include_str!("part.v"));
const BY_HEADS: &str = concat!(
    include_str!("loop.v"),
    "\n",
    include_str!("combinator_termination/innermost.v"),
    "\n",
    include_str!("derived.v")
);

impl Writer<'_> {
    /// `known` is the text of the known proof, from its checker to its theorems.
    pub fn derived(&self, claim: &Derived, known: &str) -> Result<Parts> {
        let (steps, reached) = self.steps(claim);
        let evidence = format!(
            "Definition steps : list (nat * list nat * list (string * term)) := {steps}.\n\
             Definition position : list nat := {}.\n",
            list(&claim.at)
        );
        let has_theorem = matches!(claim.known.claim(), Claim::Flow(flow) if flow.strategy == Strategy::Outermost);
        let (checker, more, theorems) = match Combinators::in_any_notation(self.0) {
            Ok(combinators)
                if claim.reading.is_some()
                    || claim.denies_normal_form && has_theorem && claim.keeps_its_place(&combinators, &reached) =>
            {
                (BY_HEADS, self.tables(claim, &combinators), no_normal_form(claim))
            }
            _ => {
                let (known_term, mut binding) = (claim.known_term()?, Vec::new());
                reached.at(&claim.at).iter().for_each(|part| _ = known_term.matches(part, &mut binding));
                let names = match claim.known.claim().start(self.0) {
                    Start::Open(_, names) => names,
                    _ => Vec::new(),
                };
                let remark = if claim.denies_normal_form {
                    "(* That the term has no normal form is not proved here. *)\n"
                } else {
                    ""
                };
                let theorem = format!(
                    "{remark}Theorem non_termination : diverges rules start.\nProof.\n  \
                     apply (part_diverges rules steps position values Known.start); [{COMPUTE} | exact Known.non_termination].\nQed.\n"
                );
                (
                    BY_STEPS,
                    format!("Definition values : list (string * term) := {}.\n", self.values(binding, &names, &[])),
                    theorem,
                )
            }
        };
        let checker = format!(
            "Local Set Warnings \"-require-in-module,-notation-overridden\".\nModule Known.\n{known}End Known.\n\n{checker}"
        );
        Ok(Parts {
            checker: checker.into(),
            evidence: evidence + &more,
            start: define_start(&self.ground(&claim.term)),
            theorems,
        })
    }

    /// With the term that they lead to.
    fn steps(&self, claim: &Derived) -> (String, Term) {
        let mut term = Derived { steps: Vec::new(), ..claim.clone() }.reached(self.0).expect("the claim was checked");
        let mut steps = Vec::new();
        for (rule, position) in claim.steps.iter().cloned() {
            let result = self.0.rules[rule].apply_at(&term, &position).expect("the claim was checked");
            let step = LoopStep { rule, position, result };
            steps.push(self.step(&term, &step, &[]));
            term = step.result;
        }
        (long_list(steps, "  "), term)
    }

    fn tables(&self, claim: &Derived, combinators: &Combinators) -> String {
        let other = Writer(claim.known.system());
        let spare = self.0.signature.unused_names("spare").find(|name| other.0.signature.find(name).is_none());
        let names = |rule: &Rule| {
            let head = rule.lhs.constants().next().expect("a rule starts with its name");
            format!("({}, {})", self.constant(head), list(rule.variables.iter().rev().map(|name| string(name))))
        };
        let mut tables = format!(
            "Definition defs : table := {}.\nDefinition spare := {}.\nDefinition application := {}.\nDefinition names : list (string * list string) := {}.\n",
            self.table(self.0.rules.iter()),
            string(&spare.expect("the names never run out")),
            self.constant(combinators.apply),
            long_list(self.0.rules.iter().map(names), "  "),
        );
        if let Some(reading) = &claim.reading {
            let meanings = reading.0.iter().filter(|(constant, _)| other.0.signature.arity(**constant) == 0);
            let meaning = |(&constant, term)| {
                format!("({}, {})", other.constant(constant), self.shape_with(term, &|variable| variable))
            };
            tables += &format!(
                "Definition other : table := {}.\nDefinition meanings : list (string * shape) := {}.\n",
                other.table(other.0.rules.iter()),
                long_list(meanings.map(meaning), "  ")
            );
        }
        tables
    }
}

fn no_normal_form(claim: &Derived) -> String {
    let spelling = "defs spare application names";
    let (part, endless) = match claim.reading {
        Some(_) => (
            "expand defs other spare meanings (translate spare Known.start)",
            format!(
                "apply (reading_endless _ _ _ _ Known.rules); [reflexivity | {COMPUTE} | {COMPUTE} | exact Known.non_termination]"
            ),
        ),
        None => (
            "translate spare Known.start",
            format!("apply (known_endless {spelling}); [{COMPUTE} .. | exact Known.no_normal_form]"),
        ),
    };
    format!(
        "(* Whatever the term reduces to can take another step. *)\n\
         Theorem no_normal_form : forall t, reduces rules start t -> exists u, step rules t u.\nProof.\n  \
         eapply (derived_sound {spelling}) with (steps := steps) (position := position) (part := {part});\n    \
         [vm_compute; reflexivity .. |].\n  {endless}.\nQed.\n\n\
         Theorem non_termination : diverges rules start.\nProof. exact (never_stuck _ _ no_normal_form). Qed.\n"
    )
}
