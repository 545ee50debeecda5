//! The moves that need no search, or next to none.

use super::goal::{Advance, Goal, How::Directly, Move, Turn};
use super::names::{LABEL, PAIRS, REVERSE, UNRESTRICTED};
use crate::error::Result;
use crate::proof::Budget;
use crate::proof::termination::order::Comparison;
use crate::proof::termination::uncurrying::unapply;
use crate::proof::termination::{Numbered, Problem, Step, subterm};
use crate::rewriting::{Symbol, Term};
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const UNCURRY: &str = "uncurry";
const GRAPH: &str = "graph";
const INNERMOST: &str = "innermost";

/// Before anything that needs a solver, however long it takes.
const FIRST: Turn = Turn::new(0, 0.0);
/// Likewise, unless it turns out to be costly.
const EARLY: Turn = Turn::new(0, 0.01);
/// Where match-bounds fail for strings, nearly all proofs go through the pairs of the rules or of their mirror image.
const MAIN_ROAD: Turn = Turn::new(20_000, 0.2);

#[rustfmt::skip]
pub const MOVES: &[Move] = &[
    Move { name: GRAPH, commits: true, turn: |g| (g.has_pairs() && !g.took_lately(GRAPH, 1)).then_some(FIRST), how: Directly(graph) },
    Move { name: "subterm", commits: true, turn: |g| g.problem.is_minimal.then_some(EARLY), how: Directly(project) },
    Move { name: "size-change", commits: true, turn: |g| (g.problem.is_minimal && !g.is_of_strings).then_some(Turn::new(0, 4.0)),
        how: Directly(|g, budget| step(g, Step::SizeChange, budget)) },
    Move { name: "usable rules", commits: true, turn: |g| (g.has_pairs() && g.problem.rules.is_innermost()).then_some(EARLY),
        how: Directly(usable_rules) },
    Move { name: INNERMOST, commits: true, how: Directly(innermost),
        turn: |g| (g.problem.is_minimal && !g.problem.rules.is_innermost() && !g.is_of_strings).then_some(Turn::new(1, 1.0)) },
    Move { name: PAIRS, commits: false, turn: pairs_turn, how: Directly(pairs) },
    Move { name: UNCURRY, commits: false, turn: uncurry_turn, how: Directly(uncurry) },
    Move { name: "disjoint", commits: false, how: Directly(disjoint),
        turn: |g| (is_plain(g) && !g.is_of_strings && !g.setting.for_ceta).then_some(Turn::new(500_000, 0.5)) },
    Move { name: REVERSE, commits: false, turn: reverse_turn, how: Directly(|g, budget| step(g, Step::Reverse, budget)) },
    Move { name: UNRESTRICTED, commits: false, turn: unrestricted_turn, how: Directly(|g, budget| step(g, Step::Unrestricted, budget)) },
];

fn is_plain(goal: &Goal) -> bool {
    !goal.has_pairs() && goal.problem.frozen.is_empty()
}

fn pairs_turn(goal: &Goal) -> Option<Turn> {
    let is_allowed = is_plain(goal) && !(goal.setting.for_ceta && goal.problem.has_weak_rules());
    let is_main_road = goal.is_of_strings && !goal.problem.has_weak_rules();
    is_allowed.then_some(if is_main_road { MAIN_ROAD } else { Turn::new(5_000, 1.0) })
}

/// The mirror image has other pairs. With weak rules it has little that is new.
fn reverse_turn(goal: &Goal) -> Option<Turn> {
    let is_allowed = is_plain(goal) && goal.is_of_strings && goal.took(REVERSE) + goal.took(LABEL) == 0;
    is_allowed.then_some(if goal.problem.has_weak_rules() { Turn::new(1_000_000, 4.0) } else { MAIN_ROAD })
}

fn unrestricted_turn(goal: &Goal) -> Option<Turn> {
    let is_allowed = (goal.problem.has_weak_rules() || !goal.problem.frozen.is_empty()) && goal.took(LABEL) == 0;
    is_allowed.then_some(if goal.is_of_strings { Turn::new(30_000, 0.5) } else { Turn::new(100_000, 2.0) })
}

fn step(goal: &Goal, step: Step, budget: &Budget) -> Result<Option<Advance>> {
    goal.advance(vec![step], budget).map(Some)
}

fn pair_count(problem: &Problem) -> usize {
    problem.pairs.as_ref().map_or(0, Vec::len)
}

fn graph(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    let is_whole = |left: &[Problem]| matches!(left, [only] if pair_count(only) == pair_count(&goal.problem));
    Ok(step(goal, Step::Graph, budget)?.filter(|advance| !is_whole(&advance.left)))
}

fn usable_rules(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    Ok(step(goal, Step::UsableRules, budget)?.filter(|advance| advance.left[0].rules.len() < goal.problem.rules.len()))
}

fn pairs(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    step(goal, Step::Pairs, budget)
}

fn innermost(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    /// Nearly all critical pairs that join at all do so by then.
    const JOINING_STEPS: usize = 3;
    let within = |joining_steps| step(goal, Step::Innermost { joining_steps }, budget);
    within(0).or_else(|_| within(JOINING_STEPS))
}

/// Sets apart each group of rules that may go, unless all may. Without it, the others may allow the switch to innermost.
fn disjoint(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    let Problem { rules, symbols, .. } = &goal.problem;
    budget.spend(2 * goal.size)?;
    let (mut groups, root) =
        (UnionFind::new(symbols.signature.count()), |rule: &Numbered| rule.lhs.root().map_or(0, Symbol::index));
    for rule in rules.iter() {
        parts(std::slice::from_ref(rule))
            .filter_map(Term::root)
            .for_each(|symbol| _ = groups.union(root(rule), symbol.index()));
    }
    let wild = rules.iter().filter(|rule| rule.duplicates() || rule.rhs.root().is_none());
    let wild: BTreeSet<usize> = wild.map(|rule| groups.find(root(rule))).collect();
    let apart =
        Vec::from_iter(rules.iter().filter(|rule| !wild.contains(&groups.find(root(rule)))).map(|rule| rule.number));
    if apart.is_empty() || wild.is_empty() { Ok(None) } else { step(goal, Step::Disjoint { apart }, budget) }
}

/// The subterm criterion, by backtracking over the arguments of the marked symbols.
fn project(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    let (pairs, mut chosen) = (goal.problem.pairs.as_deref().unwrap_or_default(), BTreeMap::new());
    if !extend_projection(pairs, false, &mut chosen, budget)? {
        return Ok(None);
    }
    let removed = pairs.iter().filter(|pair| projected(pair, &chosen) == Some(Comparison::Greater));
    let removed = removed.map(|pair| pair.number).collect();
    let projection = chosen.iter().map(|(&symbol, index)| (goal.problem.symbols.name(symbol).into(), index + 1));
    step(goal, Step::Subterm { projection: projection.collect(), removed }, budget)
}

fn projected(pair: &Numbered, chosen: &BTreeMap<Symbol, usize>) -> Option<Comparison> {
    let [large, small] = [&pair.lhs, &pair.rhs].map(|side| side.args().get(*chosen.get(&side.root()?)?));
    Some(subterm::compare(large?, small?))
}

fn extend_projection(
    pairs: &[Arc<Numbered>],
    mut has_fallen: bool,
    chosen: &mut BTreeMap<Symbol, usize>,
    budget: &Budget,
) -> Result<bool> {
    let (mut open, mut next) = (Vec::new(), None::<(bool, &Term)>);
    for pair in pairs {
        budget.spend(4)?;
        let mut undecided = [&pair.lhs, &pair.rhs]
            .into_iter()
            .filter(|side| side.root().is_some_and(|root| !chosen.contains_key(&root)));
        match (undecided.next(), projected(pair, chosen)) {
            (Some(side), _) => {
                // A symbol whose neighbour is decided has few choices that hold.
                let is_constrained = undecided.next().is_none();
                next = next.filter(|known| known.0 || !is_constrained).or(Some((is_constrained, side)));
                open.push(pair.clone());
            }
            (None, Some(Comparison::Greater)) => has_fallen = true,
            (None, Some(Comparison::AtLeast)) => {}
            (None, _) => return Ok(false),
        }
    }
    let Some((_, Term::App(symbol, args))) = next else { return Ok(has_fallen) };
    for index in 0..args.len() {
        chosen.insert(*symbol, index);
        if extend_projection(&open, has_fallen, chosen, budget)? {
            return Ok(true);
        }
    }
    chosen.remove(symbol);
    Ok(false)
}

fn parts(rules: &[Arc<Numbered>]) -> impl Iterator<Item = &Term> {
    rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]).flat_map(Term::subterms)
}

/// It is what a system needs whose calls are mostly applications. Any other gains from it only now and then.
fn uncurry_turn(goal: &Goal) -> Option<Turn> {
    let is_allowed = is_plain(goal) && !goal.is_of_strings && goal.took(UNCURRY) == 0;
    let (_, uses) = is_allowed.then(|| application(&goal.problem.rules))??;
    let calls = parts(&goal.problem.rules).filter(|part| !part.args().is_empty()).count();
    Some(if 3 * uses >= 2 * calls { Turn::new(10_000, 0.7) } else { Turn::new(2_000_000, 6.0) })
}

/// The commonest defined binary symbol that no left side applies to a variable, with how often it occurs.
fn application(rules: &[Arc<Numbered>]) -> Option<(Symbol, usize)> {
    let mut uses = BTreeMap::<Symbol, usize>::new();
    rules
        .iter()
        .filter(|rule| rule.lhs.args().len() == 2)
        .for_each(|rule| uses.extend(rule.lhs.root().map(|root| (root, 0))));
    for part in rules.iter().flat_map(|rule| rule.lhs.subterms()) {
        if let Term::App(symbol, args) = part
            && let [Term::Var(_), _] = args[..]
        {
            uses.remove(symbol);
        }
    }
    parts(rules).filter_map(Term::root).for_each(|symbol| _ = uses.entry(symbol).and_modify(|count| *count += 1));
    uses.into_iter().max_by_key(|&(_, count)| count)
}

fn uncurry(goal: &Goal, budget: &Budget) -> Result<Option<Advance>> {
    let Problem { rules, symbols, .. } = &goal.problem;
    budget.spend(3 * goal.size)?;
    let Some((application, _)) = application(rules) else { return Ok(None) };
    let mut arities = BTreeMap::<String, usize>::new();
    for (head, arguments) in
        parts(rules).map(|part| unapply(application, part)).filter(|(_, arguments)| !arguments.is_empty())
    {
        if let Some(symbol) = head.root() {
            let arity = arities.entry(symbols.name(symbol).into()).or_default();
            *arity = arguments.len().max(*arity);
        }
    }
    step(goal, Step::Uncurry { application: symbols.name(application).into(), arities }, budget)
}
