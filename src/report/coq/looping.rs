//! A loop's data, for `loop.v`.

use super::writer::{Parts, Writer, define_start, list, long_list, non_termination, string};
use crate::proof::looping::{self, Loop, LoopStep, Path};
use crate::rewriting::Term;

impl Writer<'_> {
    pub fn looping(&self, looping: &Loop) -> Parts {
        let (first, mut evidence) =
            (self.term(&looping.start, &looping.variables), self.path(looping, looping.path(), ""));
        let (start, lemma) = match looping.path_in() {
            None => (first, "check_sound rules steps instance_at instance"),
            Some(path) => {
                evidence += &format!("Definition first : term := {first}.\n{}", self.path(looping, path, "lead_"));
                let lemma =
                    "lead_in_sound rules lead_steps lead_instance_at lead_instance first steps instance_at instance";
                (self.term(path.start, &looping.variables), lemma)
            }
        };
        Parts {
            checker: include_str!("loop.v").into(),
            evidence,
            start: define_start(&start),
            theorems: non_termination(lemma),
        }
    }

    /// `names` are those of the variables that are bound, and `variables` those in their values.
    pub(super) fn values(&self, binding: Vec<Option<&Term>>, names: &[String], variables: &[String]) -> String {
        let bound = names.iter().zip(binding);
        list(bound.filter_map(|(name, value)| Some(format!("({}, {})", string(name), self.term(value?, variables)))))
    }

    pub(super) fn step(&self, source: &Term, step: &LoopStep, variables: &[String]) -> String {
        let binding = looping::step_binding(self.0, source, step).unwrap_or_default();
        let values = self.values(binding, &self.0.rules[step.rule].variables, variables);
        format!("({}, {}, {values})", step.rule.index(), list(&step.position))
    }

    pub(super) fn path(&self, looping: &Loop, path: Path, prefix: &str) -> String {
        let steps = path.steps_with_sources().map(|(source, step)| self.step(source, step, &looping.variables));
        format!(
            "Definition {prefix}steps : list (nat * list nat * list (string * term)) := {}.\n\
             Definition {prefix}instance_at : list nat := {}.\n\
             Definition {prefix}instance : list (string * term) := {}.\n",
            long_list(steps, "  "),
            list(path.instance_at),
            self.values(path.instance_binding().unwrap_or_default(), &looping.variables, &looping.variables),
        )
    }
}
