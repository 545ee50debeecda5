//! Which engine takes which question, and with how much of the work. Of two rows that are due, the earlier goes first.

use super::agenda::{Agenda, Lane, Pace, Work};
use super::automata::launch::aim_at;
use super::automata::target::{Role, Target};
use super::automata::{runs, subsets};
use super::flow::inquiry::{Inquiry, Setting};
use super::flow::sweep;
use super::loops::{self, allowed, cycles, reach, rereading};
use super::plan::{Plan, Sought};
use super::query::{Goal, Material, Query, Subject};
use super::{combinator_termination, counting, evaluation, flow, strings, termination};
use crate::automaton::Method;
use crate::encoding::Question;
use crate::rewriting::{Ground, Relation, Rule};
use std::sync::Arc;
use {Finds::*, Subject::*};

// Shares are relative to that of the automata, and delays are in units of work.

/// A loop that narrowing finds at all mostly comes early, so it needs less than automata,
const LOOPS_SHARE: f64 = 0.6;
/// and few systems need counting, a random walk or a long evaluation.
const RARE_SHARE: f64 = 0.3;
/// These are eight searches, and give nearly all proofs for strings.
const STRINGS_SHARE: f64 = 4.0;
/// Where only some rules are on strings.
const FEW_STRINGS_SHARE: f64 = 0.05;
/// Beyond full rewriting, loops give nearly all proofs, and CeTA can check them.
const ALLOWED_SHARE: f64 = 1.5;
/// Up to eight searches, which are far faster on strings than narrowing.
const RELATIVE_STRINGS_SHARE: f64 = 6.0;
/// Most loops of allowed steps come sooner.
const ALLOWED_HEAD_START: Work = 100_000;
/// For each engine whose proof must be carried over, which few problems need.
const CARRIED: Pace = Pace::new(0.15, ALLOWED_HEAD_START);
/// With this much work, cubes alone settle most small combinators, and sooner than guesses beside them would.
/// A search with less than the usual effort cannot spare it.
const CUBES_HEAD_START: Work = 200_000;
/// Most automata for combinators come sooner, and then no other proof is needed.
const EARLY: Work = 200_000;
/// Nearly all do, and so does nearly every flow proof for a term.
const LATE: Work = 4_000_000;
/// The limit of a side lane at effort 1, for a share of 1.
const SIDE_WORK: f64 = 100e6;
/// Both answers are wanted, and the other has three lanes. Its limit lets a census at effort 0.01 find the proofs that any effort has found there.
const DECIDING: (f64, f64) = (3.0, 60e6);
/// The same two numbers, where a proof of termination only saves time.
const GIVING_UP: (f64, f64) = (0.5, 20e6);
/// Most proofs by processors are quick even so, and the slowest proofs of non-termination lose only a few percent.
const GIVING_UP_ON_RULES: (f64, f64) = (0.125, 20e6);
/// For a term, the engine that leads has mostly answered by then.
const TERM_HEAD_START: Work = 500_000;
/// A normal form is a better answer than a proof that there is one, and most come by then.
const NORMAL_FORM_HEAD_START: Work = 1_000_000;
/// An EZ automaton is seldom the only one for a term, so it gets the least work.
const EZ_WEIGHT: f64 = 8.0;
const EVEN: Pace = Pace::new(1.0, 0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finds {
    Loops,
    Automata,
    Flows,
    /// What cannot be asked for by name.
    Others,
    NormalForms,
    /// Of combinators,
    Termination,
    /// and of any rules.
    Processors,
}

/// What the rows fill in.
pub struct Launched {
    pub agenda: Agenda,
    /// The automata that are sought.
    pub questions: Vec<Question>,
    /// The targets whose bounds add up to one about the first question.
    pub cover: Vec<Arc<Target>>,
}

pub struct Row {
    subject: Subject,
    pub finds: Finds,
    takes: fn(&Query) -> bool,
    pub pace: fn(&Query) -> Pace,
    pub launch: fn(&Query, Lane, &mut Launched),
}

#[rustfmt::skip]
const TABLE: &[Row] = &[
    // Sizes that were asked for are refuted, whether or not the rules terminate.
    Row { subject: Rules, finds: Processors, takes: |q| q.plan.sizes.is_none(), pace: processors,
        launch: |q, lane, to| termination::launch(q.system, q.termination(), lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| is_first_order(q) && q.plan.decides && q.material != Material::Strings,
        pace: |q| side(q, (RARE_SHARE, RARE_SHARE * SIDE_WORK), LATE),
        launch: |q, lane, to| loops::launch_on_rules_left(q.system, &q.rules, lane, &mut to.agenda) },

    // Several rules, under full rewriting.
    Row { subject: Rules, finds: Loops, takes: |q| q.is_full && !q.has_one_target(), pace: |_| Pace::new(LOOPS_SHARE, 0),
        launch: |q, lane, to| loops::launch(q.system, &q.rules, loops::AS_PROOF, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Automata, takes: |q| q.is_full && !q.has_one_target() && q.sought == Sought::Automata,
        pace: |_| Pace::new(LOOPS_SHARE, 0),
        launch: |q, lane, to| loops::launch(q.system, &q.system.automaton_rules(), loops::AS_HINT, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Others, takes: is_first_order, pace: |_| Pace::new(RARE_SHARE, 0),
        launch: |q, lane, to| counting::launch(q.system, &q.rules, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: is_first_order, pace: |_| Pace::new(RARE_SHARE, 0),
        launch: |q, lane, to| cycles::launch(q.system, &q.rules, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: is_first_order,
        pace: |q| Pace::new(if q.material == Material::Strings { STRINGS_SHARE } else { FEW_STRINGS_SHARE }, 0),
        launch: |q, lane, to| strings::launch(q.system, &q.rules, lane, &mut to.agenda) },

    // Another relation: by allowed steps, or under full rewriting with the rules whose proofs carry over.
    Row { subject: Rules, finds: Loops, takes: |q| !q.is_full, pace: |_| Pace::new(ALLOWED_SHARE, 0),
        launch: |q, lane, to| allowed::launch(q.system, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| q.system.relation == Relation::Relative && q.material == Material::Strings,
        pace: |_| Pace::new(RELATIVE_STRINGS_SHARE, 0),
        launch: |q, lane, to| strings::launch(q.system, &q.rules, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Others, takes: |q| q.system.relation == Relation::Innermost,
        pace: |_| Pace::new(RARE_SHARE, ALLOWED_HEAD_START),
        launch: |q, lane, to| runs::launch(q.system, q.stop, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: carries, pace: |_| CARRIED,
        launch: |q, lane, to| loops::launch(&q.full, q.carried_rules(), loops::AS_PROOF, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Others, takes: carries, pace: |_| CARRIED,
        launch: |q, lane, to| counting::launch(&q.full, q.carried_rules(), lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| carries(q) && q.material == Material::Strings, pace: |_| CARRIED,
        launch: |q, lane, to| strings::launch(&q.full, q.carried_rules(), lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| carries(q) && q.material == Material::Terms, pace: |_| CARRIED,
        launch: |q, lane, to| cycles::launch(&q.full, q.carried_rules(), lane, &mut to.agenda) },
    Row { subject: Rules, finds: Others, takes: |q| carries(q) && q.is_of_combinators(), pace: |_| CARRIED,
        launch: |q, lane, to| if let Ok(question) = Question::new(&q.full, Some(q.carried_rules().into()), Method::Sink, 1) {
            aim_at(question, Role::OneOfMany, 1.0, lane, &mut to.agenda);
        } },

    // Any relation.
    Row { subject: Rules, finds: Automata, takes: |q| q.has_one_target(), launch: each_automaton,
        pace: |q| Pace::new(1.0, if has_cubes_first(q) { CUBES_HEAD_START } else { 0 }) },
    Row { subject: Rules, finds: Automata, takes: |q| !q.has_one_target(),
        pace: |q| Pace::new(1.0, if !q.is_full && q.sought == Sought::Any { ALLOWED_HEAD_START } else { 0 }),
        launch: |q, lane, to| if !to.questions.is_empty() {
            to.cover = subsets::launch(q.system, q.plan.method(), q.plan.sizes.is_some(), lane, &mut to.agenda);
        } },

    // Combinators. These are side lanes, whose proofs only stand in for an automaton.
    Row { subject: Rules, finds: Flows, takes: |q| q.is_of_combinators(), pace: |q| side(q, (1.0, SIDE_WORK), EARLY),
        launch: |q, lane, to| sweep::launch(&q.full, &q.sighting, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| q.is_lone_combinator(), pace: |q| late_side(q, LOOPS_SHARE),
        launch: |q, lane, to| loops::launch(q.system, &q.rules, loops::AS_STAND_IN, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Others, takes: |q| q.is_full && q.is_of_combinators(), pace: |q| late_side(q, RARE_SHARE),
        launch: |q, lane, to| counting::launch(q.system, &q.rules, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Loops, takes: |q| q.is_full && q.is_of_combinators(), pace: |q| late_side(q, RARE_SHARE / 4.0),
        launch: |q, lane, to| cycles::launch(q.system, &q.rules, lane, &mut to.agenda) },
    Row { subject: Rules, finds: Termination, takes: |q| q.material == Material::Combinators && q.plan.sizes.is_none() && !q.plan.for_ceta,
        pace: |q| if q.plan.decides { side(q, DECIDING, 0) } else { side(q, GIVING_UP, EARLY) },
        launch: |q, lane, to| combinator_termination::launch(&q.full, lane, &mut to.agenda) },

    // A term, under full rewriting. Flow leads for combinators, and loops for the rest.
    Row { subject: Term, finds: NormalForms, takes: |q| q.is_full, pace: |_| EVEN,
        launch: |q, lane, to| flow::term::launch(setting(q), q.term(), lane, &mut to.agenda) },
    Row { subject: Term, finds: Automata, takes: |q| q.is_full, pace: |q| behind_flow(q, LATE), launch: each_automaton },
    Row { subject: Term, finds: Loops, takes: |q| q.is_full && q.goal != Goal::NoNormalForm,
        pace: |q| behind_flow(q, TERM_HEAD_START),
        launch: |q, lane, to| reach::launch(q.system, q.term(), Ok, lane, &mut to.agenda) },
    Row { subject: Term, finds: Others, takes: |q| q.is_full && q.goal == Goal::NoNormalForm && q.is_of_combinators(),
        pace: |q| behind_flow(q, TERM_HEAD_START),
        launch: |q, lane, to| rereading::launch(q.system, q.term(), lane, &mut to.agenda) },
    Row { subject: Term, finds: Termination, takes: |q| q.is_full && q.plan.decides, pace: |_| Pace::new(1.0, NORMAL_FORM_HEAD_START),
        launch: |q, lane, to| combinator_termination::term::launch(q.system, q.term(), q.plan.strategy, lane, &mut to.agenda) },

    // A term, under another relation. A loop of allowed steps is a better proof than one that is carried over.
    Row { subject: Term, finds: NormalForms, takes: |q| !q.is_full && !q.system.rules.iter().any(Rule::has_fresh_variable),
        pace: |_| EVEN, launch: |q, lane, to| evaluation::launch(q.system, q.term(), q.strategy, lane, &mut to.agenda) },
    Row { subject: Term, finds: Loops, takes: |q| !q.is_full && q.goal != Goal::NoNormalForm, pace: |_| EVEN,
        launch: |q, lane, to| reach::launch(q.system, q.term(), Ok, lane, &mut to.agenda) },
    Row { subject: Term, finds: Loops, takes: |q| !q.is_full && q.goal != Goal::NoNormalForm && q.carries_over(&q.rules),
        pace: |_| Pace::new(1.0, TERM_HEAD_START),
        launch: |q, lane, to| reach::launch(&q.full, q.term(), Ok, lane, &mut to.agenda) },
    Row { subject: Term, finds: Automata, takes: |q| !q.is_full, pace: |_| EVEN, launch: each_automaton },

    Row { subject: Formula, finds: Automata, takes: |_| true, pace: |_| EVEN, launch: each_automaton },
    Row { subject: Skeleton, finds: Automata, takes: |_| true, pace: |_| EVEN, launch: each_automaton },
];

pub fn rows(query: &Query) -> impl Iterator<Item = &'static Row> {
    let is_sought = |finds| {
        (!query.plan.only_termination || matches!(finds, Termination | Processors))
            && matches!(
                (query.sought, finds),
                (Sought::Any, _)
                    | (_, NormalForms | Termination | Processors)
                    | (Sought::Automata, Automata)
                    | (Sought::Flow, Flows)
                    | (Sought::Loop, Loops)
            )
    };
    TABLE.iter().filter(move |row| row.subject == query.subject && is_sought(row.finds) && (row.takes)(query))
}

/// The first row for a term, for a caller with millions of them, which runs it in place. `None` unless flow leads, and
/// the evaluator's normal form would end the search.
pub fn in_place(setting: &Arc<Setting>, term: &Arc<Ground>, plan: &Plan) -> Option<Inquiry> {
    let combinators = setting.combinators.as_ref().filter(|all| plan.strategy.is_some() || !all.erases())?;
    combinators.is_applicative_ground(term).then(|| Inquiry::new(setting, term.clone()))
}

fn is_first_order(query: &Query) -> bool {
    query.is_full && !query.is_of_combinators()
}

fn carries(query: &Query) -> bool {
    !query.is_full && !query.carried_rules().is_empty()
}

fn has_cubes_first(query: &Query) -> bool {
    query.is_lone_combinator() && query.methods() == [Method::Sink] && query.plan.effort >= 1.0
}

fn flow_leads(query: &Query) -> bool {
    query.is_of_combinators() && query.sought != Sought::Automata
}

/// Most proofs come early, so the limit grows only with the root of the effort.
fn side(query: &Query, (share, work): (f64, f64), delay: Work) -> Pace {
    Pace { share, delay, own_limit: Some(query.plan.limit(work / query.plan.effort.sqrt(), query.stop)) }
}

/// Combinators have a prover of their own, whose proofs Coq checks, so it goes first.
fn processors(query: &Query) -> Pace {
    match (query.plan.decides, query.material) {
        // Their own prover goes first, but it knows only full rewriting.
        (true, Material::Combinators) if !query.plan.for_ceta => {
            side(query, (1.0, SIDE_WORK), if query.is_full { LATE } else { EARLY })
        }
        (true, Material::Strings) => side(query, (8.0, 4.0 * SIDE_WORK), 0),
        (true, _) => side(query, (4.0, 2.0 * SIDE_WORK), 0),
        (false, Material::Combinators) => side(query, GIVING_UP, Work::MAX),
        (false, _) => side(query, GIVING_UP_ON_RULES, EARLY),
    }
}

fn late_side(query: &Query, share: f64) -> Pace {
    let delay = match query.plan.effort {
        _ if query.stop.has_deadline() => EARLY,
        1.0.. => LATE,
        // With little work in all, it is better spent on one engine after another.
        _ => Work::MAX,
    };
    side(query, (share, share * SIDE_WORK), delay)
}

fn behind_flow(query: &Query, delay: Work) -> Pace {
    if flow_leads(query) { Pace::new(RARE_SHARE, delay) } else { EVEN }
}

fn setting(query: &Query) -> Setting {
    let mut setting = Setting::new(query.system, query.strategy);
    setting.combinators.take_if(|_| query.material != Material::Combinators);
    setting.proofs.retain(|_| flow_leads(query));
    setting.reads &= flow_leads(query) && query.sought == Sought::Any;
    setting
}

fn each_automaton(query: &Query, lane: Lane, to: &mut Launched) {
    let is_bounded = query.subject != Term || query.sought == Sought::Automata;
    for question in &to.questions {
        let role = match query.subject {
            Skeleton => Role::SkeletonsOnly,
            _ if is_bounded && to.questions.len() == 1 => Role::Only,
            _ => Role::OneOfMany,
        };
        let weight = if query.subject == Term && question.method == Method::Ez { EZ_WEIGHT } else { 1.0 };
        let target = aim_at(question.clone(), role, weight, lane, &mut to.agenda);
        to.cover.extend((is_bounded && to.cover.is_empty()).then_some(target));
    }
}
