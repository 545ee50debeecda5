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
