//! Termination of one term, whose normal form may be far too large to compute.
//!
//! With `Z x y -> x (x y)`, the tower `Z Z Z Z Z Z` has a simple type. `W Z` applied to it has none, since W would use Z
//! at two types, but after one step it has. So steps are taken where a type is missing, and nowhere else.

use super::subject::Subject;
use super::tuning::{FUEL_PER_WORK, MAX_STEPS, MAX_TERM_SYMBOLS, TYPING_FUEL};
use super::typing::Typer;
use super::weighing;
use crate::error::Result;
use crate::proof::combinator_termination::{Argument, Budget, Given, TerminationClaim, basis_for, steps};
use crate::proof::{Certificate, Claim};
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Combinators, Dag, Ground, MAX_PROOF_DEPTH, Node, Position, Strategy, System};
use crate::search::agenda::{Agenda, Lane, Meter, Task, Work};
use crate::stop::Stop;
use std::sync::Arc;

/// Does nothing unless the rules are those of combinators.
pub fn launch(system: &Arc<System>, term: &Arc<Ground>, strategy: Option<Strategy>, lane: Lane, agenda: &mut Agenda) {
    if let Ok(combinators) = Combinators::in_any_notation(system) {
        // That some reduction ends says nothing of the innermost one.
        let needs_every_reduction = strategy == Some(Strategy::Innermost);
        let (system, term) = (system.clone(), term.clone());
        let stepping = Stepping {
            system,
            combinators,
            term,
            needs_every_reduction,
            lane,
            typed: Vec::new(),
            with_fewer_rules: Vec::new(),
        };
        agenda.schedule(lane, 0.0, Box::new(stepping));
    }
}

struct Stepping {
    system: Arc<System>,
    combinators: Combinators,
    term: Arc<Ground>,
    needs_every_reduction: bool,
    lane: Lane,
    typed: Vec<Result<Certificate>>,
    with_fewer_rules: Vec<Given>,
}

impl Stepping {
    /// `None` if these steps do not give the claim that is needed.
    fn given(&self, steps: &[Position]) -> Option<Given> {
        let every_reduction_ends = steps.is_empty() || {
            let term = self.term.unshared(MAX_TERM_SYMBOLS, MAX_PROOF_DEPTH)?;
            steps::take(&self.combinators, term, steps, &Budget::default()).ok()?.loses_nothing
        };
        let given = Given { term: self.term.clone(), steps: steps.into(), every_reduction_ends };
        Some(given).filter(|_| every_reduction_ends || !self.needs_every_reduction)
    }

    /// The head redex of a part without a type. `arguments_first` picks the deepest such part, and otherwise the highest.
    fn next_redex(&self, dag: &Dag, typer: &Typer, mut node: Node, arguments_first: bool) -> Option<Position> {
        let mut position = Position::new();
        loop {
            // The last one first.
            let mut arguments = Vec::new();
            while let &[function, argument] = dag.args(node) {
                arguments.push(argument);
                node = function;
            }
            let surplus = self.combinators.arity(dag.symbol(node)).and_then(|arity| arguments.len().checked_sub(arity));
            let untyped = arguments.iter().rposition(|&argument| !typer.has_type(argument));
            let Some(depth) = untyped.filter(|_| arguments_first || surplus.is_none()) else {
                position.extend(std::iter::repeat_n(0, surplus?));
                return Some(position);
            };
            position.extend(std::iter::repeat_n(0, depth).chain([1]));
            node = arguments[depth];
        }
    }

    fn rules_reached(&self, dag: &Dag, node: Node) -> usize {
        basis_for(&self.system, &self.combinators, Some(&Ground::extract(dag, node))).rules.len()
    }

    /// Steps until the term has a type. Returns the fuel that typing has taken.
    fn walk(&mut self, arguments_first: bool, stop: &Stop) -> usize {
        let Ground { dag, mut root } = Ground::extract(&self.term.dag, self.term.root);
        let (mut fewest_rules, mut fewest_after) = (self.rules_reached(&dag, root), 0);
        let mut rewriter = Rewriter::new(&self.system, self.system.rule_ids().collect(), dag);
        let (mut typer, mut steps) = (Typer::new(&self.combinators), Vec::new());
        typer.catch_up(&rewriter.dag);
        while !typer.has_type(root) && steps.len() < MAX_STEPS && typer.fuel_spent <= TYPING_FUEL && !stop.reached() {
            let is_small = rewriter.dag.size(root) <= MAX_TERM_SYMBOLS;
            let Some(position) = self.next_redex(&rewriter.dag, &typer, root, arguments_first).filter(|_| is_small)
            else {
                break;
            };
            let Some(step) = self.system.rule_ids().find_map(|rule| rewriter.step_at(root, rule, &position)) else {
                break;
            };
            root = step.result;
            steps.push(position);
            typer.catch_up(&rewriter.dag);
            let rules = self.rules_reached(&rewriter.dag, root);
            if rules < fewest_rules {
                (fewest_rules, fewest_after) = (rules, steps.len());
            }
        }
        let typed = typer.has_type(root).then(|| self.given(&steps)).flatten().map(|given| {
            let claim = TerminationClaim { given: Some(given), argument: Argument::Types(typer.proof(root)) };
            Certificate::check(self.system.clone(), Claim::Termination(claim))
        });
        let fewer = self
            .given(&steps[..fewest_after])
            .filter(|given| self.with_fewer_rules.iter().all(|known| known.steps != given.steps));
        let fuel = typer.fuel_spent;
        self.typed.extend(typed);
        self.with_fewer_rules.extend(fewer);
        fuel
    }
}

impl Task<Agenda> for Stepping {
    fn run(&mut self, meter: &Meter) -> Work {
        self.with_fewer_rules.extend(self.given(&[]));
        if !self.combinators.is_applicative_ground(&self.term) {
            return 1;
        }
        1 + ([true, false].map(|arguments_first| self.walk(arguments_first, &meter.stop)).iter().sum::<usize>()
            / FUEL_PER_WORK) as Work
    }

    fn conclude(self: Box<Self>, agenda: &mut Agenda) {
        self.typed.into_iter().for_each(|checked| weighing::offer(checked, agenda));
        for subject in self.with_fewer_rules.into_iter().filter_map(|given| Subject::new(&self.system, Some(given))) {
            weighing::launch(subject, self.lane, agenda);
        }
    }

    fn activity(&self) -> String {
        "looking for a type".into()
    }
}
