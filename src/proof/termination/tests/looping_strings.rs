//! Whenever a step for strings is accepted, a system that loops must leave a problem that loops. The systems and the
//! parameters are random, and the loops are found with no code of the checker.

use super::super::bounds::{Automaton, Bounds, Transition};
use super::super::closures::{Closures, Path};
use super::super::contexts::{Contexts, symbols_in_use};
use super::super::dropping::{Cut, Dropping};
use super::super::order::{Arithmetic, Interpretation, Order};
use super::super::{Number, labelling::Labelling, splitting::Splitting, tiling::Tiling};
use super::*;
use crate::rewriting::word::{self, Word};
use crate::rewriting::{Relation, Rule};
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::cmp::Ordering::Less;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

const SYSTEMS: usize = 2_000;

/// How far a redex may reach out of a word. The less far, the sooner a loop is found, if at all.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Rightwards,
    BothWays,
    /// It needs no letter of the word.
    Beside,
}

/// With the number of reductions to try. A system's loop is an easy one, since a step can make it harder to find.
type Effort = (Reach, usize);
const EASY: Effort = (Reach::Beside, 4);
const EFFORTS: [Effort; 5] =
    [(Reach::Rightwards, 60), EASY, (Reach::BothWays, 300), (Reach::Beside, 300), (Reach::Beside, 50_000)];

struct StringRule {
    number: Number,
    lhs: Word,
    rhs: Word,
    /// It is a pair or, if there are none, a strict rule.
    counts: bool,
}

fn string_rules(problem: &Problem) -> Vec<StringRule> {
    let mut all = Vec::new();
    for rule in problem.pairs_and_rules() {
        let [lhs, rhs] = word::sides(rule).unwrap();
        let counts = problem.pairs.as_ref().map_or(!rule.is_weak, |pairs| all.len() < pairs.len());
        all.push(StringRule { number: rule.number, lhs, rhs, counts });
    }
    all
}

fn holds(word: &Word, part: &Word) -> bool {
    (0..=word.len()).any(|place| word[place..].starts_with(part))
}

/// Whether some word rewrites to one that holds it, by steps of which the first counts. Short words come first. A redex may
/// reach out of the word, and the letters that it lacks are then added to the start.
fn loops(rules: &[StringRule], (reach, reductions): Effort) -> bool {
    let (mut seen, mut by_length) = (FxHashSet::default(), [const { Vec::new() }; 40]);
    let mut found = Vec::from_iter(rules.iter().filter(|rule| rule.counts).map(|r| (r.lhs.clone(), r.rhs.clone())));
    for _ in 0..reductions {
        for (start, end) in found.drain(..) {
            if holds(&end, &start) {
                return true;
            }
            by_length[(2 * start.len() + end.len()).min(39)].push((start, end));
        }
        let mut waiting = by_length.iter_mut().flat_map(|alike| std::iter::from_fn(|| alike.pop()));
        let Some((start, end)) = waiting.find(|reduction| seen.insert(reduction.clone())) else { return false };
        for StringRule { lhs, rhs, .. } in rules {
            for redex_end in if reach == Reach::Rightwards { lhs.len() } else { 0 }..end.len() + lhs.len() + 1 {
                let (before, inside) = lhs.split_at(lhs.len().saturating_sub(redex_end));
                let (from, to) = (redex_end - inside.len(), redex_end.min(end.len()));
                let is_near = from < to || lhs.is_empty() || reach == Reach::Beside;
                if is_near && inside.iter().zip(&end[from..to]).all(|(one, other)| one == other) {
                    let after = &inside[to - from..];
                    found.push(([before, &start, after].concat(), [&end[..from], rhs, &end[to..]].concat()));
                }
            }
        }
    }
    false
}

/// Half have weak rules, and a quarter keep lengths. Few have a strict rule that loops alone.
static LOOPING: LazyLock<Vec<Problem>> = LazyLock::new(|| {
    let three_letters = crate::testing::system("(format TRS)(fun a 1)(fun b 1)(fun c 1)(rule (a x) x)");
    let (mut random, mut system) =
        (Rng::with_seed(1), System { relation: Relation::Relative, ..(*three_letters).clone() });
    let letters = Vec::from_iter(system.signature.symbols().take(3));
    let mut all = Vec::new();
    while all.len() < SYSTEMS {
        let (has_weak_rules, keeps_lengths) = (all.len() % 2 == 0, all.len() % 8 < 2);
        let mut rules = Vec::new();
        while rules.len() < [2, 3, 3, 4, 4][all.len() % 5] {
            let [left, right] = [(); 2].map(|_| [0, 1, 1, 2, 2, 2, 3, 3][random.usize(..8)]);
            let lengths = [left, if keeps_lengths { left } else { right }];
            let [lhs, rhs] = lengths.map(|length| Word::from_iter((0..length).map(|_| letters[random.usize(..3)])));
            let counts = !(has_weak_rules && random.bool());
            if !counts || !holds(&rhs, &lhs) || all.len() % 23 == 0 {
                rules.push(StringRule { number: rules.len() + 1, lhs, rhs, counts });
            }
        }
        if loops(&rules, EASY) {
            let rule = |own: &StringRule| Rule {
                lhs: word::term(&own.lhs),
                rhs: word::term(&own.rhs),
                variables: vec!["x".into()],
            };
            system.rules = rules.iter().map(rule).collect();
            system.weak_rules = system.rule_ids().filter(|id| !rules[id.index()].counts).collect();
            all.push(Problem::of(&system));
        }
    }
    all
});

fn take(step: &Step, problem: &Problem) -> Option<Vec<Problem>> {
    step.apply(problem, &Budget::default()).ok()
}

fn all_listed(problem: &Problem) -> String {
    let mut rules = problem.clone();
    rules.pairs = None;
    format!("{} with the rules {}", listed(problem), listed(&rules))
}

/// Proposes a step for each system, after `first` if that is accepted. At least `enough` must be accepted.
#[track_caller]
fn leaves_loops(first: &[Step], enough: usize, propose: impl Fn(&mut Rng, &Problem) -> Option<Step>) {
    let (mut random, mut accepted) = (Rng::with_seed(2), 0);
    for plain in LOOPING.iter() {
        let Some(problem) = first.iter().try_fold(plain.clone(), |problem, step| take(step, &problem)?.pop()) else {
            continue;
        };
        let Some(step) = propose(&mut random, &problem) else { continue };
        let Some(left) = take(&step, &problem) else { continue };
        let left = Vec::from_iter(left.iter().rev().map(string_rules));
        let has_loop = |effort| left.iter().any(|left| loops(left, effort));
        assert!(EFFORTS.into_iter().any(has_loop), "{}: {step:?}", all_listed(&problem));
        accepted += 1;
    }
    assert!(accepted >= enough, "only {accepted} steps were accepted");
}

fn numbers(problem: &Problem) -> Vec<Number> {
    problem.pairs_and_rules().map(|rule| rule.number).collect()
}

fn some_numbers(random: &mut Rng, problem: &Problem) -> Vec<Number> {
    numbers(problem).into_iter().filter(|_| random.bool()).collect()
}

/// The step that removes all that the checker lets it remove, if there is any.
fn greedy(problem: &Problem, step: impl Fn(Vec<Number>) -> Step) -> Option<Step> {
    take(&step(Vec::new()), problem)?;
    let mut removed = numbers(problem);
    removed.retain(|&number| take(&step(vec![number]), problem).is_some());
    (!removed.is_empty()).then(|| step(removed))
}

#[test]
fn reversal_inversion_pairs_and_splitting_leave_a_loop() {
    leaves_loops(&[], SYSTEMS, |_, _| Some(Step::Reverse));
    leaves_loops(&[], 400, |_, _| Some(Step::Invert));
    leaves_loops(&[], 700, |_, _| Some(Step::Unrestricted));
    leaves_loops(&[], 800, |_, _| Some(Step::Pairs));
    leaves_loops(&[], SYSTEMS, |random, problem| Some(Step::Split(Splitting { first: some_numbers(random, problem) })));
}

/// Its loops can be hard to find anew. But each step goes on behind any letter, and so does each loop.
#[test]
fn closure_under_contexts_keeps_every_step_behind_a_letter() {
    let (mut random, mut accepted) = (Rng::with_seed(4), 0);
    for problem in LOOPING.iter() {
        let step = Step::CloseUnderContexts(Contexts { closed: some_numbers(&mut random, problem) });
        let Some(left) = take(&step, problem) else { continue };
        let (old, new) = (string_rules(problem), string_rules(&left[0]));
        for (old, letter) in
            old.iter().flat_map(|old| symbols_in_use(problem).into_iter().map(move |letter| (old, letter)))
        {
            let [lhs, rhs] = [&old.lhs, &old.rhs].map(|side| [&[letter], &side[..]].concat());
            let takes_it = |new: &StringRule| (0..2).any(|at| new.lhs == lhs[at..] && new.rhs == rhs[at..]);
            assert!(new.iter().any(|new| new.counts == old.counts && takes_it(new)), "{}: {step:?}", listed(problem));
        }
        accepted += 1;
    }
    assert!(accepted >= 1_500, "only {accepted} steps were accepted");
}

/// A cut takes all that the sides share, or nothing, at each end. So some overlap, and some take a marked letter.
fn any_dropping(random: &mut Rng, problem: &Problem) -> Option<Step> {
    let mut cuts = Vec::new();
    for StringRule { number, lhs, rhs, .. } in string_rules(problem) {
        let prefix = lhs.iter().zip(&rhs).take_while(|(left, right)| left == right).count();
        let suffix = lhs.iter().rev().zip(rhs.iter().rev()).take_while(|(left, right)| left == right).count();
        let [prefix, suffix] =
            [prefix, suffix].map(|shared| if random.u8(..16) == 0 { 1 } else { random.usize(..=shared) });
        cuts.extend((prefix + suffix > 0).then_some(Cut { rule: number, prefix, suffix }));
    }
    (!cuts.is_empty()).then_some(Step::Drop(Dropping { cuts }))
}

#[test]
fn dropping_leaves_a_loop() {
    leaves_loops(&[], 600, any_dropping);
    leaves_loops(&[Step::Pairs], 100, any_dropping);
}

#[test]
fn tiling_leaves_a_loop() {
    let tile = |random: &mut Rng, _: &Problem| {
        Some(Step::Tile(Tiling { width: 2 + usize::from(random.u8(..32) == 0), overlaps: random.bool() }))
    };
    leaves_loops(&[], 1_200, tile);
    leaves_loops(&[Step::Pairs], 800, tile);
}

#[test]
fn labelling_leaves_a_loop() {
    let any_model = |random: &mut Rng, problem: &Problem| {
        let entries = random.usize(1..=2);
        let mut table = || Vec::from_iter((0..entries).map(|_| random.usize(..2)));
        let model = symbols_in_use(problem).into_iter().map(|letter| (problem.symbols.name(letter).into(), table()));
        Some(Step::Label(Labelling { values: 2, model: model.collect() }))
    };
    leaves_loops(&[], 300, any_model);
    leaves_loops(&[Step::CloseUnderContexts(Contexts { closed: vec![1, 2] })], 600, any_model);
}

/// Weights of letters that some rule loses and none gains, if a few tries find any. Now and then a letter gets another shape.
fn any_weights(random: &mut Rng, problem: &Problem) -> Order {
    let (rules, mut weights) = (string_rules(problem), vec![0; problem.symbols.signature.count()]);
    for _ in 0..20 {
        weights.fill_with(|| random.usize(..4).saturating_sub(1));
        let weigh = |word: &Word| word.iter().map(|letter| weights[letter.index()]).sum::<usize>();
        if rules.iter().map(|rule| weigh(&rule.rhs).cmp(&weigh(&rule.lhs))).filter(|change| change.is_ne()).max()
            == Some(Less)
        {
            break;
        }
    }
    let mut symbols = BTreeMap::new();
    for letter in rules.iter().flat_map(|rule| rule.lhs.iter().chain(&rule.rhs)).collect::<BTreeSet<_>>() {
        let shape = ["2*x1", "0", "x1 - 1", "max(x1, 1)"].get(random.usize(..40)).unwrap_or(&"x1");
        let value = format!("{shape}{}", " + 1".repeat(if shape.ends_with(')') { 0 } else { weights[letter.index()] }));
        symbols.insert(problem.symbols.name(*letter).into(), vec![value.parse().unwrap()]);
    }
    let arithmetic = if random.u8(..4) == 0 { Arithmetic::Arctic } else { Arithmetic::Natural };
    Order { interpretation: Some(Interpretation { arithmetic, dimension: 1, symbols }), ..Order::default() }
}

#[test]
fn removal_by_weights_leaves_a_loop() {
    let of_rules = |random: &mut Rng, problem: &Problem| {
        let order = any_weights(random, problem);
        greedy(problem, |removed| Step::RemoveRules { order: order.clone(), removed })
    };
    leaves_loops(&[], 300, of_rules);
    leaves_loops(&[Step::Pairs], 150, of_rules);
    leaves_loops(&[Step::Pairs], 150, |random, problem| {
        let (order, usable_only) = (any_weights(random, problem), random.bool());
        greedy(problem, |removed| Step::RemovePairs { order: order.clone(), usable_only, removed })
    });
}

/// The automaton for forward closures, whether or not they suit the problem. Now and then it overlooks a path or a move.
fn closure_paths(random: &mut Rng, rules: &[StringRule], starts: usize, top: usize) -> Vec<Path> {
    let path = |rule: &StringRule, height| Path { rule: rule.number, height, from: Vec::new(), to: Vec::new() };
    let overlooked = random.usize(..12 * starts.max(1));
    let starts = rules[..starts].iter().enumerate().filter(|(place, _)| *place != overlooked);
    let mut paths = Vec::from_iter(starts.map(|(_, rule)| path(rule, 0)));
    loop {
        // Each state has its height, its letter unless it ends a path, and its empty moves.
        let (mut states, mut firsts) = (Vec::new(), Vec::new());
        for path in &paths {
            firsts.push(states.len());
            let rhs = &rules.iter().find(|rule| rule.number == path.rule).unwrap().rhs;
            states.extend(rhs.iter().map(|&letter| (path.height, Some(letter), Vec::new())));
            states.push((path.height, None, path.to.clone()));
        }
        paths
            .iter()
            .zip(firsts)
            .for_each(|(path, first)| path.from.iter().for_each(|&from| states[from].2.push(first)));
        let mut needed = Vec::new();
        for (rule, from) in rules.iter().flat_map(|rule| (0..states.len()).map(move |from| (rule, from))) {
            let mut walks = vec![(from, top, 0)];
            for at in 0.. {
                let Some(&(state, least, read)) = walks.get(at) else { break };
                let (height, letter, moves) = &states[state];
                if read == rule.lhs.len() {
                    needed.push((rule, top.min(least + 1), from, Some(state)));
                    continue;
                }
                needed.extend((read > 0 && *height == 0 && letter.is_none()).then_some((rule, 0, from, None)));
                let onwards = (*letter == Some(rule.lhs[read])).then_some((state + 1, least.min(*height), read + 1));
                for next in moves.iter().filter(|_| read > 0).map(|&next| (next, least, read)).chain(onwards) {
                    walks.extend(Some(next).filter(|next| !walks.contains(next)));
                }
            }
        }
        let before = paths.clone();
        for (rule, height, from, to) in needed.into_iter().filter(|need| need.2 != overlooked) {
            let known = paths.iter().position(|path| (path.rule, path.height) == (rule.number, height));
            let place = known.unwrap_or(paths.len());
            paths.extend(known.is_none().then(|| path(rule, height)));
            let Path { from: entries, to: exits, .. } = &mut paths[place];
            entries.extend(Some(from).filter(|from| !entries.contains(from)));
            exits.extend(to.filter(|to| !exits.contains(to)));
        }
        if paths == before {
            return paths;
        }
    }
}

fn any_closures(random: &mut Rng, problem: &Problem) -> Option<Step> {
    let (mut rules, mirrored, top) = (string_rules(problem), random.u8(..3) == 0, random.usize(..3));
    rules
        .iter_mut()
        .filter(|_| mirrored)
        .flat_map(|rule| [&mut rule.lhs, &mut rule.rhs])
        .for_each(|side| side.reverse());
    let paths = closure_paths(random, &rules, problem.pairs.as_ref().map_or(rules.len(), Vec::len), top);
    greedy(problem, |removed| Step::ForwardClosures(Closures { mirrored, top, paths: paths.clone(), removed }))
}

#[test]
fn bounds_on_forward_closures_leave_a_loop() {
    leaves_loops(&[], 200, any_closures);
    leaves_loops(&[Step::Pairs], 150, any_closures);
}

/// Each gap that the checker sees gets a path of its own, for a few rounds.
fn completed_bounds(problem: &Problem) -> Step {
    let letters = problem.symbols.signature.symbols().take(3);
    let mut transitions = Vec::from_iter(letters.map(|symbol| Transition { symbol, height: 0, from: vec![0], to: 0 }));
    let mut empty_moves = Vec::new();
    for rule in problem.rules.iter().filter(|rule| rule.is_usable()).cycle().take(2 * problem.rules.len()) {
        let mut automaton = Automaton::default();
        transitions.iter().for_each(|transition| automaton.add(transition.clone()));
        empty_moves.iter().for_each(|&states| automaton.add_empty_move(states));
        let [_, rhs] = word::sides(rule).unwrap();
        for (mut to, (height, variables)) in automaton.gaps(rule, &Budget::default()).unwrap().into_iter().take(4) {
            empty_moves.extend(rhs.is_empty().then_some([variables[0], to]));
            for (&symbol, read) in rhs.iter().zip(1..) {
                let from = if read == rhs.len() { variables[0] } else { transitions.len() as u32 };
                transitions.push(Transition { symbol, height, from: vec![from], to: std::mem::replace(&mut to, from) });
            }
        }
    }
    let named = |Transition { symbol, height, from, to }| Transition {
        symbol: problem.symbols.name(symbol).into(),
        height,
        from,
        to,
    };
    Step::MatchBounds(Bounds { transitions: transitions.into_iter().map(named).collect(), empty_moves })
}

/// This step leaves nothing. So what is counted are the proofs for the system without one rule, which are nearly right.
#[test]
fn no_match_bound_holds_for_a_loop() {
    let (mut random, mut accepted) = (Rng::with_seed(3), 0);
    for problem in LOOPING.iter() {
        let part = problem.without(&[random.usize(1..=problem.rules.len())], true).unwrap();
        let step = completed_bounds(&part);
        if take(&step, &part).is_some() {
            assert!(!loops(&string_rules(&part), EASY), "{}: {step:?}", listed(&part));
            assert!(take(&step, problem).is_none(), "{}: {step:?}", listed(problem));
            accepted += 1;
        }
    }
    assert!(accepted >= 300, "only {accepted} steps were accepted");
}
