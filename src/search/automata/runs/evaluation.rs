//! Innermost evaluation that remembers each call and its result, until its fuel is spent.

use crate::rewriting::{Dag, Node, RuleId, System, Term};
use crate::search::agenda::Work;
use crate::search::automata::tuning::{RUN_FUEL, WORK_PER_STEP};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A symbol with normal forms as its arguments.
pub struct Call {
    pub term: Node,
    /// `None` if it is no redex.
    pub rule: Option<RuleId>,
    /// `None` if it has not returned.
    pub result: Option<Node>,
}

pub struct Evaluation<'a> {
    system: &'a System,
    /// By symbol, in the order in which they are tried.
    rules: &'a [Vec<RuleId>],
    pub dag: Dag,
    /// In the order in which they began.
    pub calls: Vec<Call>,
    places: FxHashMap<Node, usize>,
    /// A call has come back to itself, so those that have not returned never will.
    pub has_cycle: bool,
    pub work: Work,
}

impl<'a> Evaluation<'a> {
    pub fn new(system: &'a System, rules: &'a [Vec<RuleId>]) -> Self {
        let (dag, calls, places) = Default::default();
        Self { system, rules, dag, calls, places, has_cycle: false, work: WORK_PER_STEP }
    }

    /// `values` are those of the term's variables.
    pub fn normalise(&mut self, term: &Term, values: &[Node]) -> Option<Node> {
        let (symbol, args) = match term {
            Term::Var(variable) => return Some(values[*variable]),
            Term::App(symbol, args) => (*symbol, args),
        };
        let args: SmallVec<[Node; 4]> = args.iter().map(|arg| self.normalise(arg, values)).collect::<Option<_>>()?;
        let (call, place, system) = (self.dag.add(symbol, &args), self.calls.len(), self.system);
        self.work += WORK_PER_STEP;
        if let Some(&known) = self.places.get(&call) {
            self.has_cycle |= self.calls[known].result.is_none();
            return self.calls[known].result;
        }
        if place == RUN_FUEL {
            return None;
        }
        let mut values = Vec::new();
        let rule = self.rules[symbol.index()].iter().copied().find(|&rule| {
            values.clear();
            self.dag.matches(&system.rules[rule].lhs, call, &mut values)
        });
        self.places.insert(call, place);
        self.calls.push(Call { term: call, rule, result: None });
        self.calls[place].result = rule.map_or(Some(call), |rule| self.normalise(&system.rules[rule].rhs, &values));
        self.calls[place].result
    }
}
