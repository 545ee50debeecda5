//! Which engines run beside the automata, where a problem's rewriting is not full.
//!
//! Some take only allowed steps. The others search under full rewriting, among the rules for which a theorem would
//! carry their proof over.

use super::automata::launch::aim_at;
use super::automata::runs;
use super::automata::target::Role;
use super::schedule::{Agenda, Work};
use super::{counting, loops, strings};
use crate::automaton::Method;
use crate::encoding::Question;
use crate::proof::carrying;
use crate::rewriting::{Notation, Relation, RuleId, System, measuring};
use std::sync::Arc;

/// Relative to the automata. Loops give nearly all proofs, and CeTA can check them.
const LOOPS_SHARE: f64 = 1.5;
/// Up to eight searches, which are far faster on strings than narrowing.
const STRINGS_SHARE: f64 = 6.0;
/// Its proof comes early or not at all.
const RUNS_SHARE: f64 = 0.3;
/// For each engine whose proof must be carried over, which few problems need.
const CARRIED_SHARE: f64 = 0.15;
/// Work before those start, and before the automata. Most loops come sooner.
pub const LOOPS_HEAD_START: Work = 100_000;
/// Rules. Choosing among more would take longer than a search, so then it is all or none.
const MAX_RULES_TO_CHOOSE_FROM: usize = 100;

/// Whether every endless reduction by these rules shows one under the relation.
pub fn carries_over(system: &System, rules: &[RuleId]) -> bool {
    carrying::for_reduction(system, rules, system.symbols_of(rules).into_iter().collect(), None).is_ok()
}

fn carried_rules(system: &System) -> Vec<RuleId> {
    let all: Vec<RuleId> = system.rule_ids().collect();
    if system.relation == Relation::Relative {
        return measuring::without_endless_weak_rules(system, all);
    }
    if carries_over(system, &all) {
        return all;
    }
    let mut chosen = Vec::new();
    for &rule in all.iter().filter(|_| all.len() <= MAX_RULES_TO_CHOOSE_FROM) {
        chosen.push(rule);
        if !carries_over(system, &chosen) {
            chosen.pop();
        }
    }
    chosen
}

/// `full` has the same rules under full rewriting.
pub fn launch(system: &Arc<System>, full: &Arc<System>, agenda: &mut Agenda) {
    loops::allowed::launch(system, agenda.add_lane(LOOPS_SHARE, 0), agenda);
    let on_strings = system.is_string_system();
    if system.relation == Relation::Relative && on_strings {
        strings::launch(system, &system.rule_ids().collect::<Vec<_>>(), agenda.add_lane(STRINGS_SHARE, 0), agenda);
    }
    if system.relation == Relation::Innermost {
        runs::launch(system, agenda.add_lane(RUNS_SHARE, LOOPS_HEAD_START), agenda);
    }
    let rules = carried_rules(system);
    if rules.is_empty() {
        return;
    }
    let [for_loops, for_counting, for_others] = [(); 3].map(|()| agenda.add_lane(CARRIED_SHARE, LOOPS_HEAD_START));
    loops::launch(full, &rules, true, for_loops, agenda);
    counting::launch(full, &rules, for_counting, agenda);
    if on_strings {
        strings::launch(full, &rules, for_others, agenda);
    } else if system.notation == Notation::Prefix {
        loops::cycles::launch(full, &rules, for_others, agenda);
    } else if let Ok(question) = Question::new(full, Some(rules), Method::Sink, 1) {
        aim_at(question, Role::OneOfMany, 1.0, for_others, agenda);
    }
}
