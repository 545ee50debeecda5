//! The data of a proof by counting, for `counting.v`.

use super::writer::{Parts, Writer, define_start, list, long_list, non_termination, string};
use crate::proof::counting::{CountingClaim, Lemma, Placement, Reason};
use crate::rewriting::pattern::{HOLE, Pattern, Top};

/// No variable has the empty name.
const HOLE_NAME: &str = "";

impl Writer<'_> {
    pub fn counting(&self, claim: &CountingClaim) -> Parts {
        let names = &claim.variables;
        let step = |(reason, placement): &(Reason, Placement)| match *reason {
            Reason::Rule(rule) => format!(
                "(ByRule {}, {})",
                rule.index(),
                self.placement(placement, &self.0.rules[rule].variables, names)
            ),
            Reason::Lemma(place) => format!("(ByLemma {place}, {})", self.placement(placement, names, names)),
        };
        let lemma = |Lemma { left, right, is_inductive, steps }: &Lemma| {
            format!(
                "({},\n   {},\n   {is_inductive}, {})",
                self.pattern(left, names),
                self.pattern(right, names),
                long_list(steps.iter().map(step), "    ")
            )
        };
        let evidence = format!(
            "Definition lemmas : list lemma := {}.\nDefinition instance : placement := {}.\n",
            long_list(claim.lemmas.iter().map(lemma), "  "),
            self.placement(&claim.instance, names, names),
        );
        Parts {
            checker: concat!(include_str!("loop.v"), "\n", include_str!("leads.v"), "\n", include_str!("counting.v"))
                .into(),
            evidence,
            start: define_start(&self.term(&claim.lemmas[claim.lemmas.len() - 1].left.least_term(), names)),
            theorems: non_termination("counting_sound rules lemmas instance"),
        }
    }

    fn pattern(&self, pattern: &Pattern, names: &[String]) -> String {
        match pattern.form() {
            Top::Var(variable) => {
                format!("PVar {}", string(if *variable == HOLE { HOLE_NAME } else { &names[*variable] }))
            }
            Top::App(symbol, args) => format!(
                "PFun {} {}",
                string(self.0.signature.name(*symbol)),
                list(args.iter().map(|arg| self.pattern(arg, names)))
            ),
            Top::Tower(context, counter, inner) => format!(
                "Tower ({}) {} ({})",
                self.term(context, &[HOLE_NAME.into()]),
                counter.index(),
                self.pattern(inner, names)
            ),
        }
    }

    fn placement(&self, Placement { context, substitution }: &Placement, keys: &[String], names: &[String]) -> String {
        let values = substitution
            .values
            .iter()
            .map(|(variable, value)| format!("({}, {})", string(&keys[*variable]), self.pattern(value, names)));
        let counts = substitution.counts.iter().map(|(counter, count)| {
            format!(
                "({}, ({}, {}))",
                counter.index(),
                count.constant,
                list(count.counters.iter().map(|counter| counter.index()))
            )
        });
        format!("({}, {}, {})", self.pattern(context, names), list(values), list(counts))
    }
}
