//! A loop's data, for `turns.v` and `relative_loop.v`.

use super::{ALLOWED, ALLOWED_CLAIM, RELATIVE_CLAIM};
use crate::proof::looping::outline::{Turn, outline};
use crate::proof::looping::{Loop, LoopStep, step_binding};
use crate::report::coq::writer::{Parts, Writer, define_start, list, long_list, string, theorem};
use crate::rewriting::{Relation, Term};

impl Writer<'_> {
    /// `None` if wildcards hide why its steps stay allowed, or there is no normal form for them to stand for.
    pub fn allowed_loop(&self, looping: &Loop) -> Option<Parts> {
        let system = self.0;
        let all_are_redexes =
            system.relation == Relation::Innermost && system.rules.iter().any(|rule| rule.lhs.root().is_none());
        let turns = outline(system, looping).filter(|_| !all_are_redexes)?;
        let terms = turns.iter().flat_map(|turn| turn.steps.iter().map(|step| &step.result).chain([&turn.start]));
        let count = terms.flat_map(Term::occurrences).max().map_or(0, |last| last + 1);
        let wildcards = (1..).map(|number| format!("_{number}")).filter(|name| !looping.variables.contains(name));
        let names: Vec<String> = looping.variables.iter().cloned().chain(wildcards.take(count)).collect();
        let written = turns.iter().map(|turn| self.turn(turn, &turns[turn.next], &names, looping.variables.len()));
        Some(Parts {
            checker: format!("{ALLOWED}{}\n{}", include_str!("../loop.v"), include_str!("turns.v")).into(),
            evidence: format!(
                "Definition rigid : list string := {}.\nDefinition turns : list turn := {}.\n",
                list(looping.variables.iter().map(|name| string(name))),
                long_list(written, "  ")
            ),
            start: define_start(&self.term(&turns[0].start, &names)),
            theorems: theorem(ALLOWED_CLAIM, "turns_sound rewriting rules rigid turns"),
        })
    }

    /// The variables from `first_wildcard` on are wildcards.
    fn turn(&self, turn: &Turn, next: &Turn, names: &[String], first_wildcard: usize) -> String {
        let inside = |term: &Term| term.at(&turn.hole).expect("the steps keep the window").clone();
        let frames = (0..turn.hole.len()).rev().filter_map(|depth| {
            let (above, place) = (turn.start.at(&turn.hole[..depth])?, turn.hole[depth]);
            let terms = |terms: &[Term]| list(terms.iter().map(|term| self.term(term, names)));
            let (before, after) = (terms(&above.args()[..place]), terms(&above.args()[place + 1..]));
            Some(format!("({}, {before}, {after})", string(self.0.signature.name(above.root()?))))
        });
        let steps = turn.path().steps_with_sources().map(|(source, step)| {
            let position = step.position[turn.hole.len()..].into();
            self.step(&inside(source), &LoopStep { rule: step.rule, position, result: inside(&step.result) }, names)
        });
        let (mut values, window_at) = (Vec::new(), &turn.instance_at[..turn.instance_at.len() - next.hole.len()]);
        turn.path()
            .last_term()
            .at(window_at)
            .into_iter()
            .for_each(|instance| _ = next.start.matches(instance, &mut values));
        values.iter_mut().take(first_wildcard).for_each(|value| *value = None);
        format!(
            "Turn {} {} ({})\n   {}\n   {} {} {}",
            list(frames),
            list(turn.normal_parts.iter().map(|part| self.term(part, names))),
            self.term(&inside(&turn.start), names),
            long_list(steps, "    "),
            list(&turn.instance_at[turn.hole.len()..]),
            self.values(values, names, names),
            turn.next
        )
    }

    pub fn relative_loop(&self, looping: &Loop) -> Parts {
        let (system, variables, path) = (self.0, &looping.variables, looping.path());
        let steps: Vec<_> = path.steps_with_sources().collect();
        let place = steps.iter().position(|(_, step)| system.is_strict(step.rule)).expect("the loop was checked");
        let written = |steps: &[(&Term, &LoopStep)]| {
            long_list(steps.iter().map(|(source, step)| self.step(source, step, variables)), "  ")
        };
        let (source, step) = steps[place];
        let among_strict = system.rule_ids().take(step.rule.index()).filter(|&rule| system.is_strict(rule)).count();
        let values = self.values(
            step_binding(system, source, step).unwrap_or_default(),
            &system.rules[step.rule].variables,
            variables,
        );
        let no_steps = Loop { steps: Vec::new(), instance_at: Vec::new(), ..looping.clone() };
        let lead_in = looping.path_in().unwrap_or(no_steps.path());
        let evidence = format!(
            "Definition first : term := {}.\n{}\
             Definition before : list (nat * list nat * list (string * term)) := {}.\n\
             Definition strict_step : nat * list nat * list (string * term) := ({among_strict}, {}, {values}).\n\
             Definition after : list (nat * list nat * list (string * term)) := {}.\n\
             Definition instance_at : list nat := {}.\n\
             Definition instance : list (string * term) := {}.\n",
            self.term(&looping.start, variables),
            self.path(looping, lead_in, "lead_"),
            written(&steps[..place]),
            list(&step.position),
            written(&steps[place + 1..]),
            list(path.instance_at),
            self.values(path.instance_binding().unwrap_or_default(), variables, variables),
        );
        let lemma = "relative_loop_sound strict rules first lead_steps lead_instance_at lead_instance \
                     before strict_step after instance_at instance";
        Parts {
            checker: concat!(include_str!("../loop.v"), "\n", include_str!("relative_loop.v")).into(),
            evidence,
            start: define_start(&self.term(lead_in.start, variables)),
            theorems: theorem(RELATIVE_CLAIM, lemma),
        }
    }
}
