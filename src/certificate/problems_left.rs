//! What a search for a proof of termination was left with. No checker has seen it.

use super::printer::Printer;
use crate::proof::termination::{Numbered, Problem};
use crate::rewriting::System;
use crate::wording::counted;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The first ones. Together they fill a screen at most.
const MAX_PROBLEMS: usize = 5;
const MAX_RULES: usize = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProblemsLeft {
    count: usize,
    first: Vec<ProblemLeft>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct ProblemLeft {
    /// 0 for a problem that has only rules.
    pair_count: usize,
    rule_count: usize,
    /// Its pairs, or else its rules.
    first: Vec<String>,
}

impl ProblemsLeft {
    pub fn new(system: &System, problems: &[Problem]) -> Self {
        let one = |problem: &Problem| {
            let printer = Printer::new(system, problem);
            let shown: &[Arc<Numbered>] = problem.pairs.as_deref().unwrap_or(&problem.rules);
            ProblemLeft {
                pair_count: problem.pairs.as_ref().map_or(0, Vec::len),
                rule_count: problem.rules.len(),
                first: shown.iter().take(MAX_RULES).map(|rule| printer.rule(rule)).collect(),
            }
        };
        Self { count: problems.len(), first: problems.iter().take(MAX_PROBLEMS).map(one).collect() }
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for ProblemLeft { pair_count, rule_count, first } in &self.first {
            let (count, noun) = if *pair_count > 0 { (*pair_count, "dependency pair") } else { (*rule_count, "rule") };
            lines.push(format!(
                "left: {}, which the search for a proof of termination could not remove",
                counted(count, noun)
            ));
            lines.extend(first.iter().map(|rule| format!("  {rule}")));
            lines.extend((count > first.len()).then(|| format!("  and {} more", count - first.len())));
        }
        let more = self.count - self.first.len();
        lines.extend((more > 0).then(|| format!("left: {}", counted(more, "more such problem"))));
        lines
    }
}

#[cfg(test)]
mod tests {
    use crate::certificate::{Context, Outcome, json, read, text};
    use crate::proof::Budget;
    use crate::proof::termination::{Problem, Step};

    #[test]
    fn an_unknown_outcome_shows_the_first_pairs_that_are_left() {
        let rules = String::from_iter((0..12).map(|number| format!("f(c{number}, x) -> f(x, x) ")));
        let system = crate::testing::system(&format!("(VAR x) (RULES {rules})"));
        let pairs = Step::Pairs.apply(&Problem::of(&system), &Budget::default()).unwrap().remove(0);
        let outcome = Outcome::unknown(&system, "none", None).with_problems_left(&vec![pairs; 7]);
        let (text, json) = (text::write(&outcome), json::write(&outcome));
        assert!(text.contains("left: 12 dependency pairs, which") && text.ends_with("left: 2 more such problems\n"));
        assert_eq!(text.matches("  f#(c9, x) -> f#(x, x)\n  and 2 more\n").count(), 5, "{text}");
        assert!(json.contains(r#"{"pair_count":12,"rule_count":12,"first":["(|f#| c0 x) -> (|f#| x x)","#), "{json}");
        for stored in [text, json] {
            assert!(read(&stored, &Context::default()).unwrap_err().to_string().contains("no proof to check"));
        }
    }
}
