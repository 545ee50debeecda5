//! Evaluates one term under a strategy, a slice of fuel at a time.

use super::combinators::Combinators;
use super::dag::{Dag, Ground, Node};
use super::innermost::{Evaluation, Innermost};
use super::outermost::Outermost;
use super::step::Rewriter;
use super::strategy::Strategy;
use super::system::System;
use std::sync::Arc;

/// About 2 GB.
const MAX_NODES: usize = 30_000_000;

enum Machine {
    /// With the normal forms of the term's first nodes, and whether the next one is under way.
    Innermost {
        evaluator: Box<Innermost>,
        term: Ground,
        values: Vec<Node>,
        is_paused: bool,
    },
    Outermost(Outermost),
    /// Outermost, for any system: one step after another.
    Stepwise(Ground),
}

pub struct Normaliser {
    system: Arc<System>,
    machine: Machine,
}

impl Normaliser {
    /// The term's table must hold nothing but its subterms.
    pub fn new(system: &Arc<System>, combinators: Option<&Arc<Combinators>>, term: Ground, strategy: Strategy) -> Self {
        let machine = match (strategy, combinators) {
            (Strategy::Outermost, Some(combinators)) => Machine::Outermost(Outermost::new(combinators.clone(), term)),
            (Strategy::Outermost, None) => Machine::Stepwise(term),
            (Strategy::Innermost, _) => {
                let evaluator = Box::new(Innermost::new(system, &system.usable_rules()));
                Machine::Innermost { evaluator, term, values: Vec::new(), is_paused: false }
            }
        };
        Self { system: system.clone(), machine }
    }

    /// Holds the normal form.
    pub fn dag(&self) -> &Dag {
        match &self.machine {
            Machine::Innermost { evaluator, .. } => &evaluator.dag,
            Machine::Outermost(machine) => &machine.dag,
            Machine::Stepwise(term) => &term.dag,
        }
    }

    /// Goes on for about so many steps.
    pub fn resume(&mut self, fuel: u64) -> Evaluation {
        let evaluation = match &mut self.machine {
            Machine::Outermost(machine) => machine.resume(fuel),
            Machine::Stepwise(term) => stepwise(&self.system, term, fuel),
            Machine::Innermost { evaluator, term, values, is_paused } => {
                let (last_step, mut evaluation) = (evaluator.steps + fuel, Evaluation::Stuck);
                for node in term.dag.nodes_from(values.len()) {
                    let args: smallvec::SmallVec<[Node; 4]> =
                        term.dag.args(node).iter().map(|arg| values[arg.index()]).collect();
                    let fuel = last_step.saturating_sub(evaluator.steps);
                    evaluation = if *is_paused {
                        evaluator.resume(fuel)
                    } else {
                        evaluator.begin(term.dag.symbol(node), &args, fuel)
                    };
                    *is_paused = evaluation == Evaluation::Paused;
                    let Evaluation::Normal(value) = evaluation else { break };
                    values.push(value);
                }
                evaluation
            }
        };
        match evaluation {
            Evaluation::Paused if self.dag().node_count() > MAX_NODES => Evaluation::Stuck,
            Evaluation::Normal(node) if self.has_unusable_redex(node) => Evaluation::Stuck,
            other => other,
        }
    }

    fn has_unusable_redex(&self, term: Node) -> bool {
        if matches!(self.machine, Machine::Outermost(_)) {
            return false;
        }
        let mut unusable = self.system.rules.iter().filter(|rule| !rule.is_usable());
        let dag = self.dag();
        unusable.any(|rule| dag.subterms(term).into_iter().any(|node| dag.matches(&rule.lhs, node, &mut Vec::new())))
    }
}

/// A step costs as much fuel as its position is long.
fn stepwise(system: &System, term: &mut Ground, mut fuel: u64) -> Evaluation {
    let mut rewriter = Rewriter::new(system, system.usable_rules(), std::mem::take(&mut term.dag));
    while let Some(step) = rewriter.step(term.root, Strategy::Outermost, |_, _| true) {
        term.root = step.result;
        let Some(left) = fuel.checked_sub(1 + step.position.len() as u64) else {
            *term = Ground::extract(&rewriter.dag, term.root);
            return Evaluation::Paused;
        };
        fuel = left;
    }
    term.dag = rewriter.dag;
    Evaluation::Normal(term.root)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_combinator, system};

    fn by_plain_steps(system: &System, Ground { dag, mut root }: Ground, strategy: Strategy) -> Option<Ground> {
        let mut rewriter = Rewriter::new(system, system.usable_rules(), dag);
        for _ in 0..100 {
            let Some(step) = rewriter.step(root, strategy, |_, _| true) else {
                return Some(Ground { dag: rewriter.dag, root });
            };
            root = step.result;
        }
        None
    }

    #[test]
    fn the_sharing_evaluators_agree_with_plain_steps() {
        let (mut random, mut compared) = (fastrand::Rng::with_seed(18), 0);
        for round in 0..1500 {
            let system = system(&format!("{}; K x y -> x; I = K K", random_combinator(&mut random, 1 + round % 3)));
            let combinators = Arc::new(Combinators::of(&system).unwrap());
            let mut dag = Dag::default();
            let mut nodes: Vec<Node> = system.signature.symbols().take(3).map(|symbol| dag.add(symbol, &[])).collect();
            for _ in 0..6 {
                let parts = [nodes.len() - 1, random.usize(..nodes.len())].map(|place| nodes[place]);
                nodes.push(dag.add(combinators.apply, &if random.u8(..3) > 0 { parts } else { [parts[1], parts[0]] }));
            }
            let (term, strategy) = (Ground::extract(&dag, nodes[8]), Strategy::ALL[round % 2]);
            let Some(expected) = by_plain_steps(&system, term.clone(), strategy) else { continue };
            let mut normaliser = Normaliser::new(&system, Some(&combinators), term, strategy);
            let mut slices = std::iter::repeat_with(|| normaliser.resume(3)).take(1000);
            let Some(Evaluation::Normal(node)) = slices.find(|&ending| ending != Evaluation::Paused) else {
                panic!("{}", system.source())
            };
            assert_eq!(Ground::extract(normaliser.dag(), node), expected, "{}", system.source());
            compared += 1;
        }
        assert!(compared > 500, "{compared}");
    }
}
