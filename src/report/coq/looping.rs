//! A loop's data, for `loop.v`.

use super::writer::{Parts, Writer, define_start, list, long_list, non_termination, string};
use crate::proof::looping::{self, Loop};
use crate::rewriting::Term;

impl Writer<'_> {
    pub fn looping(&self, looping: &Loop) -> Parts {
        Parts {
            checker: include_str!("loop.v"),
            evidence: self.loop_evidence(looping),
            start: define_start(&self.term(&looping.start, &looping.variables)),
            theorems: non_termination("check_sound rules steps instance_at instance"),
        }
    }

    fn loop_evidence(&self, looping: &Loop) -> String {
        let values = |binding: Option<Vec<Option<&Term>>>, names: &[String]| {
            let bound = names.iter().zip(binding.unwrap_or_default());
            list(bound.filter_map(|(name, value)| {
                Some(format!("({}, {})", string(name), self.term(value?, &looping.variables)))
            }))
        };
        let steps = looping.steps_with_sources().map(|(source, step)| {
            let binding = values(looping::step_binding(self.0, source, step), &self.0.rules[step.rule].variables);
            format!("({}, {}, {binding})", step.rule.index(), list(&step.position))
        });
        format!(
            "Definition steps : list (nat * list nat * list (string * term)) := {}.\n\
             Definition instance_at : list nat := {}.\n\
             Definition instance : list (string * term) := {}.\n",
            long_list(steps, "  "),
            list(&looping.instance_at),
            values(looping::instance_binding(looping), &looping.variables),
        )
    }
}
