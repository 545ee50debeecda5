//! A loop's data, for `loop.v`.

use super::writer::{Parts, Writer, define_start, list, long_list, non_termination, string};
use crate::proof::looping::{self, Loop, Path};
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
            checker: include_str!("loop.v"),
            evidence,
            start: define_start(&start),
            theorems: non_termination(lemma),
        }
    }

    fn path(&self, looping: &Loop, path: Path, prefix: &str) -> String {
        let values = |binding: Option<Vec<Option<&Term>>>, names: &[String]| {
            let bound = names.iter().zip(binding.unwrap_or_default());
            list(bound.filter_map(|(name, value)| {
                Some(format!("({}, {})", string(name), self.term(value?, &looping.variables)))
            }))
        };
        let steps = path.steps_with_sources().map(|(source, step)| {
            let binding = values(looping::step_binding(self.0, source, step), &self.0.rules[step.rule].variables);
            format!("({}, {}, {binding})", step.rule.index(), list(&step.position))
        });
        format!(
            "Definition {prefix}steps : list (nat * list nat * list (string * term)) := {}.\n\
             Definition {prefix}instance_at : list nat := {}.\n\
             Definition {prefix}instance : list (string * term) := {}.\n",
            long_list(steps, "  "),
            list(path.instance_at),
            values(path.instance_binding(), &looping.variables),
        )
    }
}
