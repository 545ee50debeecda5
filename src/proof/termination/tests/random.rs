//! No sequence of steps may solve a system that loops. The loops are found by plain rewriting, with no code of the checker.

use super::*;
use crate::rewriting::{Relation, Rule, Symbol};
use fastrand::Rng;

pub const RELATIONS: [Relation; 5] =
    [Relation::Full, Relation::Innermost, Relation::Outermost, Relation::ContextSensitive, Relation::Relative];
const SIGNATURE: &str = "(format TRS)(fun a 0)(fun b 0)(fun f 1)(fun g 1)(fun h 2)(rule a b)";

/// The constants are the first two symbols.
fn term(random: &mut Rng, symbols: &[(Symbol, usize)], depth: usize, variables: usize) -> Term {
    if variables > 0 && random.usize(..2 + 2 * depth) == 0 {
        return Term::Var(random.usize(..variables));
    }
    let (symbol, arity) = symbols[random.usize(..if depth == 0 { 2 } else { symbols.len() })];
    Term::App(symbol, (0..arity).map(|_| term(random, symbols, depth - 1, variables)).collect())
}

/// Gives the system other rules.
fn shuffle(random: &mut Rng, system: &mut System) {
    let symbols = Vec::from_iter(system.signature.symbols().map(|symbol| (symbol, system.signature.arity(symbol))));
    let rule = |random: &mut Rng| {
        let (lhs, mut seen) =
            (std::iter::repeat_with(|| term(random, &symbols, 2, 2)).find(|lhs| lhs.root().is_some()), Vec::new());
        let lhs = lhs.unwrap().renumber(&mut seen);
        Rule {
            lhs,
            rhs: term(random, &symbols, 2, seen.len()),
            variables: ["x", "y"].map(String::from)[..seen.len()].into(),
        }
    };
    // One whose right side holds its own left side would be too easy.
    let is_subtle = |rule: &Rule| !rule.rhs.subterms().any(|part| rule.lhs.matches(part, &mut Vec::new()));
    let count = random.usize(2..=4);
    system.rules = std::iter::repeat_with(|| rule(random)).filter(is_subtle).take(count).collect();
    if system.relation == Relation::Relative {
        system.weak_rules = system.rule_ids().skip(1).step_by(2).collect();
    } else if system.relation == Relation::ContextSensitive {
        let arguments = symbols.iter().flat_map(|&(symbol, arity)| (0..arity).map(move |index| (symbol, index)));
        system.frozen = arguments.filter(|_| random.u8(..3) == 0).collect();
    }
}

/// Each with whether its step is strict.
fn reducts(system: &System, term: &Term) -> Vec<(Term, bool)> {
    let (mut below, Term::App(symbol, args)) = (Vec::new(), term) else { return Vec::new() };
    for (index, arg) in args.iter().enumerate().filter(|(index, _)| !system.is_frozen(*symbol, *index)) {
        below.extend(reducts(system, arg).into_iter().map(|(new, is_strict)| (term.replace(&[index], new), is_strict)));
    }
    let at_root =
        system.rule_ids().filter_map(|id| Some((system.rules[id].apply_at(term, &[])?, system.is_strict(id))));
    let at_root: Vec<_> = at_root.collect();
    match system.relation {
        Relation::Innermost if !below.is_empty() => below,
        Relation::Outermost if !at_root.is_empty() => at_root,
        _ => [at_root, below].concat(),
    }
}

/// Whether `start` comes back within a few steps, of which one is strict. Under full rewriting it may do so in a context.
fn loops(system: &System, start: &Term) -> bool {
    let mut reached = vec![(start.clone(), false)];
    (0..4).any(|_| {
        let onwards = |(term, was_strict): &(Term, bool)| {
            let was_strict = *was_strict;
            reducts(system, term).into_iter().map(move |(next, is_strict)| (next, was_strict || is_strict))
        };
        reached = reached.iter().flat_map(onwards).filter(|(term, _)| term.size() < 12).take(8).collect();
        let depth = if matches!(system.relation, Relation::Full | Relation::Relative) { usize::MAX } else { 1 };
        reached.iter().any(|(term, is_strict)| *is_strict && term.subterms().take(depth).any(|part| part == start))
    })
}

pub fn looping_systems(relation: Relation, seed: u64) -> impl Iterator<Item = System> {
    let (mut random, mut system) =
        (Rng::with_seed(seed), System { relation, ..System::clone(&crate::testing::system(SIGNATURE)) });
    let constants = Vec::from_iter(system.signature.symbols().take(2).map(|symbol| Term::App(symbol, Vec::new())));
    let next = move || {
        shuffle(&mut random, &mut system);
        let instances =
            |rule: &Rule| Vec::from_iter(constants.iter().map(|value| rule.lhs.substitute(&mut |_| value.clone())));
        system.rules.iter().flat_map(instances).any(|start| loops(&system, &start)).then(|| system.clone())
    };
    std::iter::repeat_with(next).flatten()
}

fn any_order(random: &mut Rng, problem: &Problem) -> Value {
    let (kind, dimension) = (random.u8(..5), if random.u8(..4) == 0 { 2 } else { 1 });
    let (mut weights, mut precedence, mut collapsed) = (json!({}), json!({}), json!({}));
    for symbol in problem.symbols.signature.symbols() {
        let (name, arity) = (problem.symbols.name(symbol), problem.symbols.arity(symbol));
        let mut entry = || {
            let entries =
                (1..=arity).flat_map(|argument| (1..=dimension).map(move |entry| format!("x{argument}.{entry}")));
            let parts: Vec<String> = entries.filter(|_| random.u8(..6) > 0).collect();
            let constant = [" + 0", " + 0", " + 1", " + 2", " - 1"][random.usize(..5)];
            match (&parts[..], kind == 1 || random.u8(..4) == 0) {
                ([], _) => random.u8(..3).to_string(),
                (_, true) => {
                    format!("max({})", Vec::from_iter(parts.iter().map(|part| format!("{part}{constant}"))).join(", "))
                }
                (_, false) => format!("{}{constant}", parts.join(" + ")),
            }
        };
        weights[name] = json!(Vec::from_iter((0..dimension).map(|_| entry())));
        let mut status: Vec<usize> = (1..=arity).filter(|_| random.u8(..6) > 0).collect();
        random.shuffle(&mut status);
        precedence[name] = json!([vec![random.usize(..3)], status].concat());
        if arity > 0 && random.u8(..12) == 0 {
            collapsed[name] = json!(random.usize(1..=arity));
        }
    }
    let mut order = match kind {
        0 => path(precedence),
        1 => arctic(weights),
        2 => with_path(natural(weights), precedence),
        _ => natural(weights),
    };
    order["collapsed"] = collapsed;
    order
}

fn any_step(random: &mut Rng, problem: &Problem) -> Value {
    let all: Vec<_> = problem.pairs_and_rules().collect();
    let one = all[random.usize(..problem.pairs.as_ref().map_or(all.len(), Vec::len))];
    let (mut position, mut part) = (Vec::new(), &one.rhs);
    while !part.args().is_empty() && random.u8(..3) > 0 {
        position.push(random.usize(1..=part.args().len()));
        part = &part.args()[position[position.len() - 1] - 1];
    }
    let choose = |symbol: Symbol| {
        (problem.symbols.name(symbol).to_string(), json!(random.usize(1..=problem.symbols.arity(symbol).max(1))))
    };
    let choices = Value::Object(problem.symbols.signature.symbols().map(choose).collect());
    match random.u8(..16) {
        0 => json!(["unrestricted", "reverse", "usable-rules", "size-change"][random.usize(..4)]),
        1 => json!(if problem.pairs.is_some() { "graph" } else { "pairs" }),
        2 => innermost(2),
        3 => subterm(choices, &[one.number]),
        4 | 5 => narrow(one.number, &position),
        6 => rewrite(one.number, &position, all[random.usize(..all.len())].number),
        7 => {
            json!({ "processor": if random.bool() { "instantiate" } else { "instantiate-forward" }, "pair": one.number })
        }
        8 if random.u8(..4) == 0 => uncurry("h", json!({ "a": random.u8(..3), "f": random.u8(..2) })),
        8..=11 => remove_rules(any_order(random, problem), &[all[random.usize(..all.len())].number]),
        _ if problem.pairs.is_none() => json!("pairs"),
        _ => remove_pairs(any_order(random, problem), random.bool(), &[one.number]),
    }
}

#[test]
fn random_steps_never_solve_a_system_that_loops() {
    let (mut random, mut taken) = (Rng::with_seed(1), std::collections::HashSet::new());
    for system in RELATIONS.into_iter().flat_map(|relation| looping_systems(relation, 2).take(100)) {
        let (mut open, mut trail) = (vec![Problem::of(&system)], Vec::new());
        for _ in 0..50 {
            let at = random.usize(..open.len());
            let step = steps(json!([any_step(&mut random, &open[at])])).remove(0);
            let Ok(left) = step.apply(&open[at], &Budget::of(20_000)) else { continue };
            open.splice(at..=at, left.into_iter().filter(|problem| !problem.is_solved()));
            taken.insert(std::mem::discriminant(&step));
            trail.push(step);
            assert!(!open.is_empty(), "{} under {}: {trail:?}", listed(&Problem::of(&system)), system.relation);
        }
    }
    assert!(taken.len() >= 13, "only {} kinds of step were taken", taken.len());
}
