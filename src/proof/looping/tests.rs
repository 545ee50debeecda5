//! Loops under each relation, held against plain unrolling.

use super::*;
use crate::testing::restricted;

/// The steps are given by rule and position, counted from 0.
fn looping(system: &System, start: &str, steps: &[(usize, &[usize])], instance_at: &[usize]) -> Loop {
    let mut variables = crate::rewriting::Variables::default();
    let start = crate::syntax::read_term::open_term(system, start, &mut variables).unwrap();
    let mut looping =
        Loop { variables: variables.names, start, steps: Vec::new(), instance_at: instance_at.into(), lead_in: None };
    for &(rule, position) in steps {
        let result = system.rules[rule].apply_at(looping.path().last_term(), position).unwrap();
        looping.steps.push(LoopStep { rule: RuleId::new(rule), position: position.into(), result });
    }
    looping
}

fn verdict(system: &System, looping: &Loop) -> String {
    check(system, looping).map_or_else(|error| error.to_string(), |()| "valid".into())
}

#[test]
fn a_step_that_is_forbidden_only_late_is_refused() {
    use Relation::{Innermost, Outermost};
    for (rules, relation, start, at, expected) in [
        ("f(x) -> f(s(x))", Innermost, "(f x)", &[][..], "valid"),
        ("f(x) -> f(s(x)) s(s(s(s(s(x))))) -> x", Innermost, "(f x)", &[], "later turn"),
        ("f(x) -> f(s(x)) s(x) -> x", Innermost, "(f (s x))", &[], "step 1 is not innermost"),
        // The variables take three turns to become equal, or never do.
        ("f(u,x,y,z) -> f(e(x,a),y,z,a) e(x,x) -> a", Innermost, "(f u x y z)", &[], "later turn"),
        ("f(u,x,y) -> f(e(x,y),s(x),s(s(y))) e(x,x) -> a", Innermost, "(f u x y)", &[], "valid"),
        ("a -> f(a)", Outermost, "a", &[0], "valid"),
        ("a -> f(a) f(f(f(f(x)))) -> x", Outermost, "a", &[0], "later turn"),
        ("f(x) -> c(x,f(s(x))) c(s(s(s(x))),y) -> y", Outermost, "(f x)", &[1], "later turn"),
        // The nested contexts equal the term beside them at one depth only.
        ("a -> c(c(c(c(b,b),b),b),a) c(x,x) -> b", Outermost, "a", &[1], "valid"),
        ("f(x) -> c(x,f(c(x,x))) c(x,x) -> b", Outermost, "(f x)", &[1], "valid"),
    ] {
        let system = restricted(&format!("(VAR u x y z) (RULES {rules})"), relation);
        let said = verdict(&system, &looping(&system, start, &[(0, &[])], at));
        assert!(said.contains(expected), "{rules}: {said}");
    }
}

#[test]
fn frozen_arguments_and_weak_steps_make_no_loop() {
    for (source, at, expected) in [
        ("(RULES a -> f(a,a)) (STRATEGY CONTEXTSENSITIVE (f 1))", 0, "valid"),
        ("(RULES a -> f(a,a)) (STRATEGY CONTEXTSENSITIVE (f 1))", 1, "instance is in a frozen"),
        ("(RULES a -> f(a,a) b ->= a)", 0, "valid"),
        ("(RULES a ->= f(a,a) b -> a)", 0, "all its steps are weak"),
    ] {
        let system = crate::testing::system(source);
        assert!(verdict(&system, &looping(&system, "a", &[(0, &[])], &[at])).contains(expected), "{source}");
    }
    let system = crate::testing::system("(RULES f(a) -> f(b) b -> a) (STRATEGY CONTEXTSENSITIVE (f))");
    assert!(
        verdict(&system, &looping(&system, "(f a)", &[(0, &[]), (1, &[0])], &[])).contains("step 2 is in a frozen")
    );
}

#[test]
fn a_lead_in_may_spoil_one_turn_alone() {
    let system = restricted("(VAR x) (RULES f(x) -> c(x,f(s(x))) c(s(s(o)),x) -> g(x) g(x) -> x)", Relation::Outermost);
    for (term, at, is_valid) in
        [("(f o)", &[][..], false), ("(f (s (s (s o))))", &[], true), ("(g (f c1))", &[0], false)]
    {
        let lead_in =
            LeadIn { start: looping(&system, term, &[], &[]).start, steps: Vec::new(), instance_at: at.into() };
        let entered = Loop { lead_in: Some(lead_in), ..looping(&system, "(f x)", &[(0, &[])], &[1]) };
        assert_eq!(check(&system, &entered).is_ok(), is_valid, "{term}");
    }
}

fn random_term(random: &mut fastrand::Rng, depth: usize, leaves: &[&str]) -> String {
    match random.u8(..if depth == 0 { 1 } else { 4 }) {
        0 => leaves[random.usize(..leaves.len())].into(),
        1 | 2 => format!("{}({})", ["s", "g"][random.usize(..2)], random_term(random, depth - 1, leaves)),
        _ => format!("c({},{})", random_term(random, depth - 1, leaves), random_term(random, depth - 1, leaves)),
    }
}

/// Takes the loop's one step again and again on the whole term. `None` if that grows too large to tell.
fn stays_allowed(system: &System, mut term: Term, mut at: Position, turn: &[usize]) -> Option<bool> {
    let is_redex = |term: &Term| system.rules.iter().any(|rule| rule.lhs.matches(term, &mut Vec::new()));
    for number in 0..30 {
        let is_forbidden = match system.relation {
            Relation::Innermost => term.at(&at)?.subterms().skip(1).any(is_redex),
            _ => (0..at.len()).any(|depth| is_redex(term.at(&at[..depth]).unwrap())),
        };
        if is_forbidden || term.size() > 3000 {
            return (is_forbidden || number > 8).then_some(!is_forbidden);
        }
        term = system.rules[0].apply_at(&term, &at).unwrap();
        at.extend(turn);
    }
    Some(true)
}

#[test]
fn the_checker_agrees_with_unrolling() {
    let (mut random, mut seen) = (fastrand::Rng::with_seed(21), [0; 2]);
    for round in 0..1200 {
        let relation = [Relation::Innermost, Relation::Outermost][round % 2];
        let mut term = |depth, leaves: &[&str]| random_term(&mut random, depth, leaves);
        let [x, y, z, beside, value] = [1, 1, 1, 2, 2].map(|depth| term(depth, &["x", "y", "z", "a"]));
        let left = match round % 5 {
            0 => format!("s({})", term(2, &["x", "a"])),
            depth => format!("c({},{})", term(depth / 2, &["x", "y", "a"]), term(depth / 3, &["x", "y"])),
        };
        let (call, given) = (format!("f({x},{y},{z},{value})"), [0; 3].map(|_| term(2, &["a", "b"])).join(","));
        let (right, at): (_, &[usize]) = match round / 2 % 3 {
            0 => (format!("c({beside},{call})"), &[1]),
            1 => (format!("c(s({call}),{beside})"), &[0, 0]),
            _ => (call, &[]),
        };
        let source = format!("(VAR u x y z) (RULES f(x,y,z,u) -> {right} {left} -> b d -> f({given},a))");
        let system = restricted(&source, relation);
        let plain = looping(&system, "(f x y z u)", &[(0, &[])], at);
        if let Some(expected) = stays_allowed(&system, plain.start.clone(), Position::new(), at) {
            assert_eq!(check(&system, &plain).is_ok(), expected, "{relation}: {source}");
            assert!(expected || outline::outline(&system, &plain).is_none(), "{relation}: {source}");
            seen[usize::from(expected)] += 1;
        }
        let given = system.rules[2].rhs.clone();
        let lead_in = LeadIn { start: given.clone(), steps: Vec::new(), instance_at: Position::new() };
        if let Some(expected) = stays_allowed(&system, given, Position::new(), at) {
            let is_accepted = check(&system, &Loop { lead_in: Some(lead_in), ..plain }).is_ok();
            let is_linear = system.rules[1].obstacle_to_automata().is_none();
            assert!(is_accepted == expected || expected && !is_linear, "{relation}: {source}");
        }
    }
    assert!(seen.iter().all(|&count| count > 80), "{seen:?}");
}
