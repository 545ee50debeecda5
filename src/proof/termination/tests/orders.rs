//! How orders compare terms, and which are refused.

use super::super::order::Comparison::{self, AtLeast, Greater, Unknown};
use super::super::order::Order;
use super::*;

#[track_caller]
fn compares(order: Value, cases: &[(&str, Comparison)]) {
    let system = system(&Vec::from_iter(cases.iter().map(|case| case.0)).join("  "));
    let (order, problem, budget) =
        (serde_json::from_value::<Order>(order).unwrap(), Problem::of(&system), Budget::default());
    let scale = order.scale(&problem.symbols, &budget).unwrap();
    for (rule, (written, expected)) in system.rules.iter().zip(cases) {
        assert_eq!(scale.compare(&rule.lhs, &rule.rhs).unwrap(), *expected, "{written}");
    }
}

#[test]
fn sums_are_compared_by_their_factors() {
    let order = natural(json!({"s": "x1 + 1", "d": "2*x1", "p": "x1 + x2", "k": "3", "a": "2"}));
    compares(
        order,
        &[
            ("s(x) -> x", Greater),
            ("d(x) -> x", AtLeast),
            ("s(x) -> d(x)", Unknown),
            ("d(x) -> s(x)", Unknown),
            ("d(x) -> p(x,x)", AtLeast),
            ("p(x,x) -> d(x)", AtLeast),
            ("p(x,y) -> p(x,x)", Unknown),
            ("d(s(x)) -> s(s(d(x)))", AtLeast),
            ("d(d(x)) -> p(d(x),p(x,d(x)))", Unknown),
            ("d(d(x)) -> p(x,p(x,d(x)))", AtLeast),
            ("k(x) -> a", Greater),
            ("k(x) -> x", Unknown),
            ("d(a) -> s(k(x))", AtLeast),
        ],
    );
}

#[test]
fn values_are_cut_off_at_zero() {
    compares(
        natural(json!({"s": "x1 + 1", "p": "x1 - 1", "m": "max(x1, x2 + 1)", "a": "0", "t": "x1 + x2"})),
        &[
            ("p(s(x)) -> x", AtLeast),
            ("x -> p(x)", AtLeast),
            ("x -> s(p(x))", Unknown),
            ("s(p(x)) -> x", AtLeast),
            ("p(x) -> p(p(x))", AtLeast),
            ("p(a) -> a", AtLeast),
            ("s(x) -> p(s(x))", Greater),
            ("m(x,x) -> x", Greater),
            ("m(x,y) -> m(y,x)", Unknown),
            ("s(m(x,y)) -> m(y,x)", AtLeast),
            ("t(x,s(y)) -> m(x,y)", AtLeast),
            ("m(x,y) -> t(x,y)", Unknown),
            ("t(m(x,y),m(x,y)) -> t(x,y)", Greater),
        ],
    );
}

#[test]
fn a_natural_vector_falls_by_its_first_entry() {
    let order = natural(json!({"a": ["x1.1 + x1.2", "x1.2"], "b": ["x1.1", "x1.2 + 1"], "c": ["x1.1 + 5", "0"]}));
    compares(
        order,
        &[
            ("a(b(x)) -> b(a(x))", Greater),
            ("b(x) -> x", AtLeast),
            ("c(x) -> x", Unknown),
            ("c(a(x)) -> c(x)", AtLeast),
            ("c(x) -> c(a(x))", Unknown),
        ],
    );
}

#[test]
fn an_arctic_vector_falls_in_every_entry() {
    let order = arctic(json!({
        "a": ["x1.1 + 1", "x1.2"], "b": ["x1.1 + 1", "x1.2 + 1"], "c": ["max(x1.1, x1.2 - 1)", "-inf"], "d": ["0", "-inf"],
    }));
    compares(
        order,
        &[
            ("a(x) -> x", AtLeast),
            ("b(x) -> x", Greater),
            ("x -> a(x)", Unknown),
            ("b(c(x)) -> c(x)", Greater),
            ("c(x) -> x", Unknown),
            ("b(x) -> d", Unknown),
            ("b(d) -> d", Greater),
            ("c(d) -> d", AtLeast),
        ],
    );
}

#[test]
fn a_path_order_compares_roots_and_then_arguments() {
    let order = path(json!({"f": [2, 2, 1], "g": [2, 1], "s": [1, 1], "h": [0, 1], "k": [0], "a": [0], "b": [1]}));
    compares(
        order,
        &[
            ("s(x) -> x", Greater),
            ("x -> s(x)", Unknown),
            ("x -> a", AtLeast),
            ("x -> b", Unknown),
            ("x -> h(x)", Unknown),
            ("k(x) -> x", Unknown),
            ("k(x) -> k(s(x))", AtLeast),
            ("g(x) -> s(s(x))", Greater),
            ("s(x) -> g(x)", Unknown),
            ("g(x) -> s(g(x))", Unknown),
            ("s(g(x)) -> g(x)", Greater),
            ("f(x,s(y)) -> f(s(x),y)", Greater),
            ("f(s(x),y) -> f(x,s(y))", Unknown),
            ("f(s(x),y) -> f(x,y)", Greater),
            ("f(x,y) -> f(x,y)", AtLeast),
            ("f(x,y) -> f(y,x)", Unknown),
            ("f(x,s(y)) -> f(f(x,s(y)),y)", Unknown),
            ("f(x,y) -> g(y)", Greater),
            ("g(x) -> f(x,x)", Unknown),
        ],
    );
    let mut order = path(json!({"s": [0, 1]}));
    order["collapsed"] = json!({"m": 2});
    compares(order, &[("m(x,y) -> y", AtLeast), ("m(x,y) -> x", Unknown), ("s(x) -> m(s(s(x)),x)", Greater)]);
}

#[test]
fn a_weighted_path_order_compares_weights_first() {
    let weights = natural(json!({"f": "x1", "g": "x1", "s": "x1 + 1"}));
    compares(
        with_path(weights, json!({"f": [2, 1], "g": [1, 1], "s": [0, 1]})),
        &[
            ("s(x) -> f(f(x))", Greater),
            ("f(x) -> s(x)", Unknown),
            ("f(x) -> g(g(x))", Greater),
            ("g(x) -> f(x)", Unknown),
            ("f(s(x)) -> s(f(x))", Greater),
        ],
    );
}

#[test]
fn a_weighted_path_order_needs_terms_worth_their_arguments() {
    let weights = || natural(json!({"a": "1", "f": "0"}));
    let step = |order| json!([remove_rules(order, &[1])]);
    refuses("a -> f(a)", step(with_path(weights(), json!({"a": [0], "f": [0, 1]}))), "worth less than its argument 1");
    refuses("a -> f(a)", step(with_path(weights(), json!({"a": [0]}))), "f` has no precedence");
    refuses("a -> f(a)", step(with_path(weights(), json!({"a": [0], "f": [0]}))), "not strictly monotone");
    refuses("a -> f(a)", step(path(json!({"a": [1]}))), "has no precedence");
    refuses("a -> f(a)", step(path(json!({"a": [1], "f": [0, 1, 1]}))), "repeats an argument");
    refuses("a -> f(a)", step(path(json!({"a": [1], "f": [0, 2]}))), "no argument 2");
    refuses("a -> f(a)", step(path(json!({"a": [1], "f": [0, 0]}))), "no argument 0");
    refuses(
        "a -> f(a)",
        step(with_path(arctic(json!({"a": "1", "f": "x1"})), json!({"a": [0], "f": [0, 1]}))),
        "arctic",
    );
    refuses("a -> f(a)", step(json!({})), "no interpretation and no precedence");
}

#[test]
fn removing_a_rule_needs_strict_monotonicity() {
    let step = |order| json!([remove_rules(order, &[1])]);
    for f in ["0", "x1 - 1", "max(x1, 1)"] {
        refuses("a -> b  f(b) -> f(a)", step(natural(json!({"a": "1", "b": "0", "f": f}))), "not strictly monotone");
    }
    let vectors = |f| natural(json!({"a": ["1", "0"], "b": ["0", "0"], "f": f}));
    refuses("a -> b  f(b) -> f(a)", step(vectors(["x1.2", "x1.1"])), "not strictly monotone");
    refuses("a -> b  g(b,b) -> g(b,a)", step(natural(json!({"a": "1", "b": "0", "g": "x1"}))), "argument 2");
    refuses("a -> b  g(b,b) -> g(b,a)", step(path(json!({"a": [1], "b": [0], "g": [0, 1]}))), "argument 2");
    refuses(
        "a -> b  f(b) -> f(a)",
        step(arctic(json!({"a": "1", "b": "0", "f": "max(x1, 1)"}))),
        "not strictly monotone",
    );
    refuses(
        "a -> b  g(a,b) -> g(a,a)",
        step(arctic(json!({"a": "1", "b": "0", "g": "max(x1, x2)"}))),
        "not strictly monotone",
    );
    let mut collapsed = path(json!({"a": [1], "b": [0]}));
    collapsed["collapsed"] = json!({"g": 1});
    refuses("a -> b  g(b,b) -> g(b,a)", step(collapsed), "collapses");
    assert_eq!(left("f(x) -> x", step(arctic(json!({"f": "x1 + 1"})))), [""]);
    assert_eq!(left("f(x) -> x", step(arctic(json!({"f": ["max(x1.1 + 1, x1.2)", "x1.2 + 1"]})))), [""]);
}

#[test]
fn what_is_removed_must_fall_and_nothing_may_rise() {
    let order = || natural(json!({"a": "1", "b": "0", "c": "0"}));
    assert_eq!(left("a -> b  b -> c", json!([remove_rules(order(), &[1])])), ["2: b -> c"]);
    refuses("a -> b  b -> c", json!([remove_rules(order(), &[1, 2])]), "2 need not fall");
    refuses("a -> b  b ->= a  c -> c", json!([remove_rules(order(), &[1])]), "2 may rise");
    let order = || natural(json!({"f": "x1", "f#": "x1", "a": "1", "b": "0"}));
    refuses("f(a) -> f(b)  a -> b", json!(["pairs", remove_pairs(order(), false, &[2, 3])]), "2 is not among");
    // At 0, nothing is left to take away.
    let cut_off = natural(json!({"f#": "x1", "p": "x1 - 1"}));
    refuses("f(x) -> f(p(x))", json!(["pairs", remove_pairs(cut_off, true, &[2])]), "2 need not fall");
    let rising = natural(json!({"f": "x1", "f#": "x1", "g": "x1", "g#": "x1 + 1", "a": "1", "b": "0"}));
    refuses("f(x) -> g(x)  g(a) -> f(b)", json!(["pairs", remove_rules(rising, &[2])]), "3 may rise");
}

#[test]
fn an_interpretation_must_be_well_formed() {
    let step = |order| json!(["pairs", remove_pairs(order, true, &[2])]);
    for (order, cause) in [
        (natural(json!({"f#": "x2", "s": "x1"})), "not there"),
        (natural(json!({"f#": "x1", "s": "0*x1 + 1"})), "the factor 0"),
        (natural(json!({"f#": "x1.2", "s": "x1"})), "not there"),
        (natural(json!({"f#": "x1", "s": ["x1 + 1", "0"]})), "another dimension"),
        (natural(json!({"f#": [], "s": []})), "from 1 to 100"),
        (natural(json!({"f#": "x1"})), "has no interpretation"),
        (arctic(json!({"f#": "x1", "s": "2*x1 + 1"})), "adds variables"),
        (arctic(json!({"f#": "x1", "s": "x1 - 1"})), "below 0"),
        (arctic(json!({"f#": "-inf", "s": "x1"})), "below 0"),
        (arctic(json!({"f#": ["x1.2", "-inf"], "s": ["x1.1", "x1.2 + 1"]})), "below 0"),
    ] {
        refuses("f(s(x)) -> f(x)", step(order), cause);
    }
    let huge = natural(json!({"s": format!("{}*x1 + 1", 1u128 << 64)}));
    refuses("s(s(s(x))) -> x", json!([remove_rules(huge, &[1])]), "127 bits");
}
