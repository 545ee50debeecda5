//! From the calls of an unfinished evaluation to an automaton.

use super::evaluation::{Call, Evaluation};
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition};
use crate::proof::automaton::AutomatonClaim;
use crate::rewriting::{Dag, Node, RuleId};
use crate::search::agenda::Work;
use crate::search::automata::tuning::WORK_PER_STEP;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::{BTreeMap, BTreeSet};

/// A normal form shares its state with the parts of it that have the same symbols down to `depth`.
/// `None` if that leaves too many states, or puts a normal form into the sink.
pub fn fold(evaluation: &Evaluation, depth: usize, work: &mut Work) -> Option<AutomatonClaim> {
    let (dag, sink) = (&evaluation.dag, evaluation.dag.node_count());
    // A call that began late may only have lacked the time to return.
    let is_known = |(place, call): &(usize, &Call)| {
        call.result.is_some() || evaluation.has_cycle || *place < evaluation.calls.len() / 2
    };
    let calls: Vec<&Call> = evaluation.calls.iter().enumerate().filter(is_known).map(|(_, call)| call).collect();
    let result = |call: &Call| call.result.map_or(sink, Node::index);
    let mut classes = UnionFind::<usize>::new(sink + 1);
    join_with_like_parts(dag, &calls, depth, &mut classes, work);

    // One row leads to one state.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        let mut rows = FxHashMap::default();
        for call in &calls {
            let args: SmallVec<[usize; 4]> =
                dag.args(call.term).iter().map(|arg| classes.find_mut(arg.index())).collect();
            has_changed |=
                classes.union(*rows.entry((dag.symbol(call.term), args)).or_insert(result(call)), result(call));
        }
        *work += calls.len() as Work;
    }
    let values: BTreeSet<usize> =
        calls.iter().filter_map(|call| call.result).map(|node| classes.find(node.index())).collect();
    if values.len() >= MAX_STATES || values.contains(&classes.find(sink)) {
        return None;
    }

    let state = |index: usize| {
        State::new(values.iter().position(|&class| class == classes.find(index)).unwrap_or(values.len()))
    };
    let (mut transitions, mut selection) = (BTreeSet::new(), BTreeMap::<RuleId, StateSet>::new());
    for call in calls {
        let (args, to) = (dag.args(call.term).iter().map(|arg| state(arg.index())).collect(), state(result(call)));
        transitions.insert(Transition { symbol: dag.symbol(call.term), args, to });
        call.rule.into_iter().for_each(|rule| selection.entry(rule).or_default().insert(to));
        *work += WORK_PER_STEP;
    }
    let automaton = Automaton {
        states: values.len() + 1,
        finals: StateSet::single(state(sink)),
        has_sink: true,
        transitions: transitions.into_iter().collect(),
    };
    let (rules, selection) = selection.into_iter().unzip();
    Some(AutomatonClaim { automaton, rules, selection: Some(selection), given: None })
}

fn join_with_like_parts(dag: &Dag, calls: &[&Call], depth: usize, classes: &mut UnionFind<usize>, work: &mut Work) {
    // By node: a number that stands for its symbols down to some depth.
    let mut tops = vec![0; dag.node_count()];
    for _ in 0..depth {
        let mut numbers = FxHashMap::default();
        let top = |node: Node| {
            let (args, next): (SmallVec<[usize; 4]>, _) =
                (dag.args(node).iter().map(|arg| tops[arg.index()]).collect(), numbers.len());
            *numbers.entry((dag.symbol(node), args)).or_insert(next)
        };
        tops = dag.nodes_from(0).map(top).collect();
    }
    // By normal form: one of its parts for each top that occurs in it.
    let mut parts = vec![FxHashMap::<usize, Node>::default(); dag.node_count()];
    for call in calls.iter().filter(|call| call.rule.is_none()) {
        let (node, mut own) = (call.term, FxHashMap::default());
        dag.args(node).iter().for_each(|arg| own.extend(&parts[arg.index()]));
        own.insert(tops[node.index()], node).into_iter().for_each(|part| _ = classes.union(part.index(), node.index()));
        *work += WORK_PER_STEP + own.len() as Work / 4;
        parts[node.index()] = own;
    }
}
