//! What each step leaves, in full.

use super::*;

#[test]
fn pairs_are_the_calls_of_defined_symbols() {
    let rules = "f(s(x)) -> c(f(g(x)),f(g(x)))  g(x) -> x";
    assert_eq!(left(rules, json!(["pairs"])), ["3: f#(s(x)) -> f#(g(x)); 4: f#(s(x)) -> g#(x)"]);
    // The user's own `f#` stays another symbol.
    assert_eq!(left("f(x) -> f#(f(x))", json!(["pairs"])), ["2: f#'(x) -> f#'(x)"]);
    let after_weak = after(&system("f(s(x)) -> f(x)  a ->= s(a)"), json!(["pairs"])).unwrap();
    assert!(!after_weak[0].has_weak_rules() && after_weak[0].rules.len() == 2);
    assert_eq!(left("a -> b  c ->= d", json!(["unrestricted"])), ["1: a -> b; 2: c -> d"]);
}

#[test]
fn the_graph_keeps_every_cycle() {
    let cycles = |rules| left(rules, json!(["pairs", "graph"])).len();
    for (rules, count) in [
        ("f(a) -> f(b)", 0),
        ("f(a) -> f(b)  b -> a", 1),
        ("f(a) -> f(b)  b -> c", 0),
        ("f(a) -> f(g(b))  g(x) -> x  b -> a", 1),
        ("f(s(a)) -> f(s(b))  b -> a", 1),
        ("f(a) -> f(g(b))  g(c) -> a", 0),
        ("f(a) -> f(g(b))  g(c) -> a  b -> c", 1),
        ("f(x) -> g(x)  g(x) -> h(x)  h(x) -> f(x)  k(x) -> k(f(x))", 2),
        ("f(a,b,x) -> f(x,x,x)  c -> a  c -> b", 1),
        ("innermost f(a,b,x) -> f(x,x,x)  c -> a  c -> b", 0),
        ("innermost f(a) -> f(c)  c -> a", 1),
        ("innermost f(g(x)) -> f(g(x))  g(a) -> a", 1),
        ("innermost f(g(x)) -> f(g(x))  g(x) -> a", 0),
        // The first pair cannot reach `a`, and the second can.
        ("innermost f(a) -> f(b)  f(a) -> f(c)  b -> d  c -> a", 1),
        // The variables of a cap are none of a pair, nor of a rule.
        ("innermost f(x,y,z,w) -> g(c,w)  g(a,b) -> f(a,a,a,b)  c -> a", 1),
        ("f(h(x,a)) -> f(k(a,a))  k(x,y) -> h(b,y)", 1),
        // It loops on no ground term of its own symbols.
        ("innermost g(f(x)) -> g(f(x))  f(a) -> a  f(g(x)) -> a", 1),
    ] {
        assert_eq!(cycles(rules), count, "{rules}");
    }
    let many = String::from_iter((0..30).map(|at| format!("f(a{at}) -> f(b{at})  b{at} -> a{}  ", (at + 1) % 30)));
    let found = after(&system(&many), json!(["pairs", "graph"])).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|one| one.pairs.as_ref().unwrap().len())), [30]);
}

#[test]
fn narrowing_keeps_every_way_to_step() {
    let rules = "f(s(x)) -> f(p(q(x)))  p(q(a)) -> s(a)  p(b) -> b  q(s(y)) -> y";
    let narrowed = "8: f#(s(a)) -> f#(s(a)); 9: f#(s(s(y))) -> f#(p(y))";
    assert_eq!(left(rules, json!(["pairs", "graph", narrow(5, &[])])), [narrowed]);
    assert_eq!(left(rules, json!(["pairs", "graph", narrow(5, &[1])])), [narrowed]);
    // Innermost, a redex must be contracted even if the next pair takes any argument.
    let rules = "innermost f(x,y) -> f(c,y)  c -> a  c -> b";
    assert_eq!(
        left(rules, json!(["pairs", "graph", narrow(4, &[1])])),
        ["6: f#(x,y) -> f#(a,y); 7: f#(x,y) -> f#(b,y)"]
    );
    let rules = "innermost f(a,x) -> f(g(x),x)  g(b) -> a  g(d) -> a  d -> b";
    assert_eq!(left(rules, json!(["pairs", "graph", narrow(5, &[1])])), ["7: f#(a,b) -> f#(a,b)"]);
}

#[test]
fn a_pair_is_rewritten_and_instantiated() {
    let rules = "innermost f(s(x)) -> f(p(s(x)))  p(s(x)) -> x  q -> a  q -> b";
    assert_eq!(left(rules, json!(["pairs", "graph", rewrite(5, &[1], 2)])), ["7: f#(s(x)) -> f#(x)"]);
    let rules = "f(x) -> g(x)  g(a) -> f(b)  g(s(y)) -> f(s(c))";
    let step = |processor| json!(["pairs", { "processor": processor, "pair": 4 }]);
    let others = "5: g#(a) -> f#(b); 6: g#(s(y)) -> f#(s(c))";
    assert_eq!(left(rules, step("instantiate")), [format!("{others}; 7: f#(b) -> g#(b); 8: f#(s(c)) -> g#(s(c))")]);
    assert_eq!(
        left(rules, step("instantiate-forward")),
        [format!("{others}; 7: f#(a) -> g#(a); 8: f#(s(x)) -> g#(s(x))")]
    );
    // Something else may rewrite to `a`, so nothing is learnt.
    let rules = "f(x) -> g(x)  g(a) -> f(b)  b -> a";
    assert!(left(rules, step("instantiate-forward"))[0].ends_with("f#(x) -> g#(x)"));
    assert!(left(rules, step("instantiate"))[0].ends_with("f#(x) -> g#(x)"));
}

#[test]
fn a_new_pair_is_dropped_only_if_both_sides_are_there() {
    let rules = "innermost f(a) -> f(c)  f(a) -> f(b)  f(b) -> f(a)  c -> a";
    assert!(left(rules, json!(["pairs", narrow(5, &[1])]))[0].ends_with("9: f#(a) -> f#(a)"));
}

#[test]
fn uncurrying_adds_the_rules_for_more_arguments() {
    let rules = "ap(id,x) -> x  ap(ap(k,x),y) -> ap(ap(id,x),ap(x,y))";
    let expected = "3: id_1(x) -> x; 4: id_2(x,x1) -> ap(x,x1); 5: k_2(x,y) -> id_2(x,ap(x,y)); \
        6: ap(id,x1) -> id_1(x1); 7: ap(id_1(x1),x2) -> id_2(x1,x2); 8: ap(k,x1) -> k_1(x1); 9: ap(k_1(x1),x2) -> k_2(x1,x2)";
    assert_eq!(left(rules, json!([uncurry("ap", json!({"id": 2, "k": 2}))])), [expected]);
    let expected = "2: f(y) -> g(y); 3: f_1(y,x) -> ap(g(y),x); 4: f_2(y,x,x1) -> ap(ap(g(y),x),x1); \
        5: ap(f(x1),x2) -> f_1(x1,x2); 6: ap(f_1(x1,x2),x3) -> f_2(x1,x2,x3)";
    let system = crate::testing::system("(format TRS)(fun ap 2)(fun f 1)(fun g 1)(rule (f y) (g y))");
    let problem = &after(&system, json!([uncurry("ap", json!({"f": 2}))])).unwrap()[0];
    assert_eq!(listed(problem), expected);
}

#[test]
fn reversal_mirrors_weak_rules_too() {
    assert_eq!(left("a(b(x)) -> c(x)  x ->= b(c(x))", json!(["reverse"])), ["3: b(a(x)) -> c(x); 4: x ->= c(b(x))"]);
}
