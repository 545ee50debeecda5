//! The data of a proof by processors for strings, for `words.v` and `closures.v`. Coq names a rule by its place in a problem.

use super::combinator_termination::TERMINATES;
use super::writer::{Parts, Writer, list, long_list, string};
use crate::certificate::outside::letter_weights;
use crate::error::Result;
use crate::proof::termination::closures::Path;
use crate::proof::termination::{Problem, Proof, Step};
use crate::rewriting::word;

impl Writer<'_> {
    /// The proof must be one that `outside::suits_coq`.
    pub fn strings(&self, proof: &Proof) -> Result<Parts> {
        let mut processors = Vec::new();
        for pair in proof.tree(self.0)?.windows(2) {
            let (problem, next) = (&pair[0].problem, &pair[1].problem);
            let place = |number| problem.rules.partition_point(|rule| rule.number < number);
            let kept = || list(next.rules.iter().map(|rule| place(rule.number)));
            processors.push(match pair[0].step {
                Some(Step::Reverse) => "Reverse".into(),
                Some(Step::Drop(_)) => format!("Drop {}", self.spelled(next)),
                Some(Step::RemoveRules { order, .. }) => {
                    let weights = letter_weights(order).into_iter().flatten();
                    let weights = weights.map(|(letter, weight)| format!("({}, {weight})", string(letter)));
                    format!("Weigh {} {}", list(weights), kept())
                }
                Some(Step::ForwardClosures(step)) => {
                    let path = |Path { rule, height, from, to }: &Path| {
                        format!("Path {} {height} {} {}", place(*rule), list(from), list(to))
                    };
                    let paths = long_list(step.paths.iter().map(path), "    ");
                    let closures = format!("Closures {} {paths}\n    {}", step.top, kept());
                    if step.mirrored { format!("Reverse; {closures}; Reverse") } else { closures }
                }
                _ => unreachable!("no other step suits Coq"),
            });
        }
        Ok(Parts {
            checker: concat!(include_str!("words.v"), "\n", include_str!("closures.v")).into(),
            evidence: format!("Definition processors : list processor := {}%N.\n", long_list(processors, "  ")),
            start: String::new(),
            theorems: format!(
                "{TERMINATES}\nTheorem termination : forall t, terminates t.\nProof.\n  \
                 apply (check_sound rules processors).\n  vm_cast_no_check (eq_refl true).\nQed.\n"
            ),
        })
    }

    fn spelled(&self, problem: &Problem) -> String {
        let rules = problem.rules.iter().filter_map(|rule| word::sides(rule)).map(|sides| {
            let [lhs, rhs] = sides.map(|side| list(side.iter().map(|&letter| self.constant(letter))));
            format!("({lhs}, {rhs})")
        });
        long_list(rules, "    ")
    }
}
