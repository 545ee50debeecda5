//! Whether a strategy allows the steps of `t ->+ C[tσ]` in every turn, decided exactly. Thiemann, Giesl and
//! Schneider-Kamp (RTA 2008), and Thiemann and Sternagel (RTA 2009), first decided these questions.
//!
//! Turn n is `C[Cσ[…Cσⁿ⁻¹[tσⁿ]]]`. It holds an instance of each earlier turn, and a redex stays one in an instance. So
//! a step that is forbidden once is forbidden ever after, and one late turn decides for all. With V variables, and left
//! sides of depth at most D, that turn is:
//! - innermost, K = V(D + 1). A variable that ever becomes a symbol does so within V turns. So do two terms that ever
//!   become equal, since each turn that makes new terms equal binds one more variable;
//! - outermost, K + D + 1, since a left side sees at most D of the nested contexts;
//! - outermost, if a left side repeats a variable, `K + 2D + 1 + (K + D + 1) · depth(C[tσ])`, since the nested contexts
//!   can equal a term beside them only until they are deeper than it.
//!
//! With `f(x) -> f(s(x))` and `s(s(x)) -> x`, the step from `f(x)` is innermost in turns 0 and 1, and never again.

use super::{Loop, Path};
use crate::error::{Error, Result};
use crate::rewriting::{Dag, Node, Relation, System, Term};

/// Symbols that are built or matched, so that a loop which is too large is refused within seconds.
const MAX_WORK: usize = 200_000_000;
/// Symbols that are built, about a gigabyte.
const MAX_NODES: usize = 20_000_000;

/// A turn in which each step is forbidden that ever is.
pub fn deciding_turn(system: &System, looping: &Loop) -> usize {
    let left_depth = system.rules.iter().map(|rule| rule.lhs.depth()).max().unwrap_or(0);
    // A variable that ever becomes a symbol, and two terms that ever become equal, do so in as many turns as there are variables.
    let matching = looping.variables.len() * (left_depth + 1);
    if system.relation == Relation::Innermost {
        return matching;
    }
    let repeats_variable = |left: &Term| left.variables().len() < left.occurrences().count();
    if !system.rules.iter().any(|rule| repeats_variable(&rule.lhs)) {
        return matching + left_depth + 1;
    }
    // The nested contexts can equal a term beside them only until they are deeper than it.
    let beside = (matching + left_depth + 1).saturating_mul(looping.path().last_term().depth());
    beside.saturating_add(matching + 2 * left_depth + 1)
}

/// The first step, counted from 1, that is forbidden in this turn. The steps must have been checked.
pub fn forbidden_step(system: &System, looping: &Loop, turn: usize) -> Result<Option<usize>> {
    let path = looping.path();
    let nesting = if system.relation == Relation::Outermost { turn.saturating_mul(path.steps.len()) } else { turn };
    if nesting.saturating_mul(path.last_term().size() + looping.variables.len()) > MAX_NODES {
        return Err(too_large());
    }
    let mut terms = Terms { system, dag: Dag::default(), is_redex: Vec::new(), is_normal: Vec::new(), work: 0 };
    let powers = terms.powers(path, looping.variables.len(), turn);
    let context = path.last_term().replace(path.instance_at, Term::Var(looping.variables.len()));
    for ((source, step), number) in path.steps_with_sources().zip(1..) {
        let mut node = terms.dag.instantiate(source, &powers[turn]);
        let mut position = step.position.clone();
        if system.relation == Relation::Outermost {
            for values in powers[..turn].iter().rev() {
                node = terms.dag.instantiate(&context, &[&values[..], &[node]].concat());
            }
            position = [path.instance_at.repeat(turn), position].concat();
        }
        if !terms.allows(node, &position)? {
            return Ok(Some(number));
        }
    }
    Ok(None)
}

fn too_large() -> Error {
    Error::input("too large to check: the turn that decides whether the loop stays allowed is past the limit")
}

/// Later turns may be exponentially large, so they share their subterms. A variable is a new constant.
struct Terms<'a> {
    system: &'a System,
    dag: Dag,
    is_redex: Vec<bool>,
    is_normal: Vec<bool>,
    work: usize,
}

impl Terms<'_> {
    /// σ⁰ up to σ to the `last`, each by variable.
    fn powers(&mut self, path: Path, variables: usize, last: usize) -> Vec<Vec<Node>> {
        let (binding, mut signature) = (path.instance_binding().unwrap_or_default(), self.system.signature.clone());
        let names = self.system.signature.unused_names("x").take(variables);
        let mut powers = vec![names.map(|name| self.dag.add(signature.declare(&name, 0), &[])).collect::<Vec<_>>()];
        for turn in 0..last {
            let before = &powers[turn];
            let value = |variable: usize| match binding.get(variable) {
                Some(Some(value)) => self.dag.instantiate(value, before),
                _ => before[variable],
            };
            powers.push((0..variables).map(value).collect());
        }
        powers
    }

    fn allows(&mut self, mut node: Node, position: &[usize]) -> Result<bool> {
        self.classify_new_nodes()?;
        let mut has_redex_above = false;
        for &argument in position {
            has_redex_above |= self.is_redex[node.index()];
            node = self.dag.args(node)[argument];
        }
        Ok(match self.system.relation {
            Relation::Innermost => self.dag.args(node).iter().all(|arg| self.is_normal[arg.index()]),
            _ => !has_redex_above,
        })
    }

    fn classify_new_nodes(&mut self) -> Result<()> {
        let mut values = Vec::new();
        for node in self.dag.nodes_from(self.is_redex.len()) {
            self.work += self.system.rules.len();
            if self.work > MAX_WORK {
                return Err(too_large());
            }
            let is_redex = self.system.rules.iter().any(|rule| {
                values.clear();
                self.dag.matches(&rule.lhs, node, &mut values)
            });
            self.is_redex.push(is_redex);
            self.is_normal.push(!is_redex && self.dag.args(node).iter().all(|arg| self.is_normal[arg.index()]));
        }
        Ok(())
    }
}
