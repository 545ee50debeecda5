//! Each step is refused without its conditions. Where it says so, the proof would be a wrong one.

use super::*;

const TOYAMA: &str = "f(a,b,x) -> f(x,x,x)  g(x,y) -> x  g(x,y) -> y";
/// `a c` rewrites to `a b c` and back.
const WEAK_LOOP: &str = "a(b(x)) -> a(x)  c(x) ->= b(c(x))";

#[test]
fn a_proof_must_leave_nothing_and_end_there() {
    let (rules, last) = ("f(s(x)) -> f(x)", subterm(json!({"f#": 1}), &[2]));
    check(rules, json!(["pairs", last])).unwrap();
    for (written, cause) in [
        (json!([]), "ends with 1 rule left"),
        (json!(["pairs", "graph"]), "ends with 1 pair left"),
        (json!(["pairs", last, "graph"]), "no problem is left for step 3"),
        (json!(["pairs", "pairs"]), "step 2: pairs: it comes before"),
        (json!(["graph"]), "needs dependency pairs"),
        (json!(["pairs", subterm(json!({"f#": 1}), &[1, 2])]), "1 is not among those"),
        (json!(["pairs", subterm(json!({"h": 1}), &[2])]), "there is no"),
    ] {
        let message = check(rules, written).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let two = "f(s(x)) -> f(x)  g(x) -> g(x)";
    assert!(check(two, json!(["pairs", "graph", subterm(json!({"f#": 1}), &[3])])).is_err());
    check("a ->= a  b -> c", json!([remove_rules(natural(json!({"a": "0", "b": "1", "c": "0"})), &[2])])).unwrap();
}

#[test]
fn a_proof_is_a_tree_about_all_terms_and_all_rules() {
    let system = system("f(s(x)) -> f(x)  g(s(x)) -> g(x)");
    let proof = Proof { steps: steps(json!(["pairs", "graph", "size-change", "size-change"])) };
    let children = Vec::from_iter(proof.tree(&system).unwrap().into_iter().map(|node| node.children));
    assert_eq!(children, [&[1][..], &[2, 4], &[3], &[], &[5], &[]]);
    assert!(proof.rules_used(&system).len() == 2 && !proof.is_about_given_term());
}

#[test]
fn pairs_need_proper_rules() {
    refuses("f(x) -> g(y)", json!(["pairs"]), "rule 1");
    refuses("x -> g(x)", json!(["pairs"]), "rule 1");
    refuses("a -> b  x ->= g(x)", json!(["pairs"]), "rule 2");
    refuses("a -> b  c ->= g(x)", json!(["pairs"]), "rule 2");
    refuses("a -> b  c ->= g(a)", json!(["pairs"]), "weak rule 2");
    refuses("a -> b  f(x) ->= g(x,f(x))", json!(["pairs"]), "weak rule 2");
}

#[test]
fn chains_with_weak_rules_are_not_minimal() {
    let order = natural(json!({"a#": "x1", "b": "x1 + 1"}));
    for step in [subterm(json!({"a#": 1}), &[3]), json!("size-change"), remove_pairs(order, true, &[3]), innermost(0)] {
        refuses(WEAK_LOOP, json!(["pairs", step]), "not minimal");
    }
    refuses(WEAK_LOOP, json!([innermost(0)]), "a rule is weak");
    refuses("ap(f,x) -> x  a ->= a", json!([uncurry("ap", json!({"f": 1}))]), "a rule is weak");
    // A part of the left side may be endless here.
    assert_eq!(left("f(g(x)) -> g(x)  g(x) -> x  a ->= b", json!(["pairs"])), ["4: f#(g(x)) -> g#(x)"]);
    assert_eq!(left("f(g(x)) -> g(x)  g(x) -> x", json!(["pairs"])), [""]);
}

#[test]
fn frozen_arguments_allow_only_removing_rules() {
    let source = "(format CSTRS)(fun z 0)(fun c 1 :replacement-map ())(fun f 1)(rule z (c z))(rule (f (c x)) z)";
    let system = crate::testing::system(source);
    for step in [json!("pairs"), json!("reverse"), innermost(0)] {
        assert!(after(&system, json!([step])).err().unwrap().to_string().contains("frozen"));
    }
    let order = |f| json!([remove_rules(natural(json!({"z": "1", "c": "0", "f": f})), &[1, 2])]);
    assert!(after(&system, order("x1 + 2")).unwrap()[0].is_solved());
    assert!(after(&system, order("2")).is_err());
    let thawed = after(&system, json!(["unrestricted"])).unwrap();
    assert!(thawed[0].frozen.is_empty() && thawed[0].rules.len() == 2);
    refuses("a -> b", json!(["unrestricted"]), "nothing is weak or frozen");
}

#[test]
fn only_innermost_rewriting_may_forget_rules_that_are_not_usable() {
    refuses(TOYAMA, json!(["pairs", "usable-rules"]), "needs innermost");
    // The pair has no usable rules, yet neither the other rules nor the pair itself can go by an order.
    let vectors = json!({"a": ["1", "0"], "b": ["0", "1"], "f#": ["x1.1 + x2.2", "0"]});
    refuses(TOYAMA, json!(["pairs", remove_pairs(natural(vectors), true, &[4])]), "4 may rise");
    let constant_pair = json!({"a": "0", "b": "0", "f": "x1 + x2 + x3", "g": "x1 + x2 + 1", "f#": "0"});
    refuses(TOYAMA, json!(["pairs", remove_rules(natural(constant_pair), &[2, 3])]), "not strictly monotone");
    let kept = after(
        &system("innermost f(s(x)) -> f(g(x))  g(x) -> h(x)  h(a) -> s(a)  k -> a"),
        json!(["pairs", "graph", "usable-rules"]),
    );
    assert!(kept.unwrap()[0].rules.iter().map(|rule| rule.number).eq([2, 3]));
}

#[test]
fn usable_rules_follow_what_the_weights_and_the_status_heed() {
    let rules = "f(s(x)) -> f(g(x))  g(x) -> s(x)";
    let heeded = natural(json!({"f#": "x1", "s": "x1 + 1", "g": "x1"}));
    refuses(rules, json!(["pairs", "graph", remove_pairs(heeded, true, &[3])]), "2 may rise");
    let by_status = json!({"f#": [0, 1], "s": [1, 1], "g": [0, 1]});
    refuses(rules, json!(["pairs", "graph", remove_pairs(path(by_status), true, &[3])]), "2 may rise");
    let by_weights =
        with_path(natural(json!({"f#": "x1", "s": "x1 + 1", "g": "x1"})), json!({"f#": [0], "s": [0], "g": [0]}));
    refuses(rules, json!(["pairs", "graph", remove_pairs(by_weights, true, &[3])]), "2 may rise");
    let mut collapsed = path(json!({"s": [1, 1], "g": [0, 1]}));
    collapsed["collapsed"] = json!({"f#": 1});
    refuses(rules, json!(["pairs", "graph", remove_pairs(collapsed, true, &[3])]), "2 may rise");
    let mut overruled = natural(json!({"f#": "0", "s": "x1 + 1", "g": "x1"}));
    overruled["collapsed"] = json!({"f#": 1});
    refuses(rules, json!(["pairs", "graph", remove_pairs(overruled, true, &[3])]), "2 may rise");

    let (rules, order) =
        ("f(s(x),y) -> f(x,g(y))  g(x) -> s(g(x))", natural(json!({"f#": "x1", "s": "x1 + 1", "g": "0"})));
    assert_eq!(left(rules, json!(["pairs", "graph", remove_pairs(order.clone(), true, &[3])])), [""]);
    refuses(rules, json!(["pairs", "graph", remove_pairs(order, false, &[3])]), "no interpretation");
    // Through the right side of another rule.
    let order = natural(json!({"f#": "x1", "s": "x1 + 1", "g": "x1", "h": "x1"}));
    refuses(
        "f(s(x)) -> f(g(x))  g(x) -> h(x)  h(x) -> s(x)",
        json!(["pairs", "graph", remove_pairs(order, true, &[4])]),
        "3 may rise",
    );
}

#[test]
fn the_switch_to_innermost_needs_overlaps_that_join() {
    refuses(TOYAMA, json!([innermost(4)]), "does not join");
    refuses(TOYAMA, json!(["pairs", innermost(4)]), "does not join");
    refuses("f(a) -> f(a)  a -> b", json!([innermost(4)]), "below the root");
    refuses("f(a) -> f(a)  a -> b", json!(["pairs", "graph", innermost(4)]), "overlaps pair 3");
    refuses("f(f(x)) -> g(x)", json!(["pairs", innermost(4)]), "does not join");
    refuses("a -> b", json!([innermost(5)]), "at most 4");
    refuses("innermost a -> b", json!([innermost(0)]), "already");
    refuses("a -> f(x)", json!([innermost(0)]), "rule 1");
    let far = "a -> b  a -> d  b -> c  c -> d";
    refuses(far, json!([innermost(1)]), "does not join");
    assert!(after(&system(far), json!([innermost(2)])).unwrap()[0].rules.is_innermost());
    assert!(after(&system("f(f(x)) -> f(x)"), json!(["pairs", innermost(0)])).unwrap()[0].rules.is_innermost());
}

#[test]
fn narrowing_needs_a_step_before_the_next_pair() {
    refuses("f(x) -> f(x)", json!(["pairs", narrow(2, &[])]), "may follow with no step");
    refuses("f(x) -> f(g(x))  g(a) -> a", json!(["pairs", "graph", narrow(3, &[1])]), "may follow with no step");
    refuses("f(x) -> f(s(g(x)))  g(a) -> a", json!(["pairs", "graph", narrow(3, &[1, 1])]), "may follow with no step");
    refuses(
        "f(a) -> f(h(g(b)))  h(x) -> a  g(a) -> a",
        json!(["pairs", "graph", narrow(4, &[1, 1])]),
        "could erase it",
    );
    refuses(TOYAMA, json!(["pairs", narrow(4, &[])]), "repeats a variable");
    refuses("f(x) -> f(x)", json!(["pairs", narrow(2, &[2])]), "no such position");
    refuses("f(x) -> f(x)", json!(["pairs", narrow(2, &[0])]), "no such position");
    refuses("f(x) -> f(x)", json!(["pairs", narrow(1, &[])]), "no pair 1");
}

#[test]
fn rewriting_a_pair_needs_innermost_rules_that_do_not_overlap() {
    refuses("f(a) -> f(c)  c -> a", json!(["pairs", "graph", rewrite(3, &[1], 2)]), "needs innermost");
    refuses("innermost f(a) -> f(c)  c -> b  c -> a", json!(["pairs", "graph", rewrite(4, &[1], 2)]), "overlap");
    refuses("innermost f(a) -> f(c)  c -> a", json!(["pairs", "graph", rewrite(3, &[1], 1)]), "no usable rule");
    // The rules that overlap are those of the arguments.
    let below = "innermost f(a) -> f(eq(c,c))  eq(x,x) -> b  eq(a,b) -> a  c -> a  c -> b";
    refuses(below, json!(["pairs", "graph", rewrite(6, &[1], 2)]), "overlap");
}

#[test]
fn the_subterm_criterion_needs_subterms() {
    let rules = "f(s(x),y) -> f(x,s(y))  f(x,s(y)) -> f(x,y)";
    assert_eq!(left(rules, json!(["pairs", subterm(json!({"f#": 1}), &[3])])), ["4: f#(x,s(y)) -> f#(x,y)"]);
    refuses(rules, json!(["pairs", subterm(json!({"f#": 1}), &[3, 4])]), "pair 4 does not go");
    refuses(rules, json!(["pairs", subterm(json!({"f#": 2}), &[4])]), "pair 3 does not go");
    for projection in [json!({}), json!({"f#": 0}), json!({"f#": 3})] {
        refuses(rules, json!(["pairs", subterm(projection, &[3])]), "no chosen argument");
    }
}

#[test]
fn size_change_needs_a_descent_in_every_cycle() {
    for rules in [
        "f(s(x),y) -> f(y,x)",
        "f(s(x),s(x)) -> f(x,s(x))",
        "f(s(x),y) -> g(y,x)  g(x,y) -> f(y,x)",
        "f(s(x),y) -> f(x,s(y))  f(x,s(y)) -> f(x,y)",
    ] {
        check(rules, json!(["pairs", "size-change"])).unwrap();
    }
    for rules in [
        "f(x,y) -> f(y,x)",
        "f(s(x),y) -> f(s(y),x)  f(x,y) -> f(x,y)",
        "f(s(x),y) -> f(x,s(y))  f(x,s(y)) -> f(s(x),y)",
        "f(s(x),y) -> f(s(x),x)",
        "f(s(x)) -> g(x)  g(x) -> f(s(x))",
        "f(s(x),y) -> g(x,y)  g(x,y) -> f(y,y)",
    ] {
        refuses(rules, json!(["pairs", "size-change"]), "no argument to a proper subterm");
    }
}

#[test]
fn the_left_sides_that_restrict_steps_stay_when_rules_go() {
    // With `g(x) -> a` gone, `g(x)` still is no argument of a redex.
    let order = natural(json!({"f": "x1", "g": "x1 + 1", "a": "0"}));
    assert!(
        left("innermost f(g(x)) -> f(g(x))  g(x) -> a", json!([remove_rules(order, &[2]), "pairs", "graph"]))
            .is_empty()
    );
}

#[test]
fn reversal_and_uncurrying_forget_the_strategy() {
    let rules = "innermost a(b(x)) -> a(b(x))  a(x) -> c(x)";
    assert_eq!(left(rules, json!(["reverse", "pairs", "graph"])), ["5: b#(a(x)) -> b#(a(x))"]);
    assert!(
        !after(&system("innermost ap(f,x) -> x"), json!([uncurry("ap", json!({"f": 1}))])).unwrap()[0]
            .rules
            .is_innermost()
    );
    refuses("f(x,y) -> x", json!(["reverse"]), "not about strings");
    refuses("f(x) -> f(x)", json!(["pairs", "reverse"]), "comes before");
}

#[test]
fn uncurrying_needs_an_application_that_is_never_of_a_variable() {
    refuses("ap(x,a) -> ap(f,a)", json!([uncurry("ap", json!({"f": 1}))]), "applies a variable");
    refuses("g(ap(x,a)) -> g(ap(f,a))", json!([uncurry("ap", json!({"f": 1}))]), "applies a variable");
    refuses("g(a) -> a", json!([uncurry("g", json!({}))]), "two arguments");
    refuses("ap(f,x) -> x", json!([uncurry("ap", json!({"ap": 1}))]), "itself");
    refuses("ap(f,x) -> x", json!([uncurry("ap", json!({"f": 65}))]), "at most 64");
    refuses("ap(f,x) -> y", json!([uncurry("ap", json!({"f": 1}))]), "rule 1");
    refuses("ap(f,x) -> ap(f,x)", json!(["pairs", uncurry("ap", json!({"f": 1}))]), "comes before");
}

#[test]
fn rules_are_set_apart_only_if_they_are_tame_and_have_their_own_symbols() {
    let apart = |apart: &[usize]| json!([{ "processor": "disjoint", "apart": apart }]);
    assert_eq!(left("f(x) -> g(x,x)  a -> b", apart(&[2])), ["2: a -> b", "1: f(x) -> g(x,x)"]);
    refuses(TOYAMA, apart(&[1]), "duplicates");
    refuses(TOYAMA, apart(&[2, 3]), "as its right side");
    refuses(&format!("{TOYAMA}  c -> d"), apart(&[2, 3, 4]), "as its right side");
    refuses("f(x) -> f(x)  a -> b", json!(["pairs", apart(&[2])[0]]), "comes before");
    refuses("a -> b  b -> a", apart(&[1]), "share a symbol");
    refuses("a -> b  f(x) ->= g(x,x)", apart(&[1]), "full rewriting");
    refuses("innermost a -> b  c -> d", apart(&[1]), "full rewriting");
    refuses("a -> b  c -> f(x)", apart(&[1]), "rule 2");
}

#[test]
fn a_unifier_that_is_too_large_counts_as_one() {
    // The last variable stands for a term with 2^20 leaves.
    let all = |part: &dyn Fn(usize) -> String| Vec::from_iter((0..20).map(part)).join(",");
    let (doubled, plain) = (all(&|at| format!("y{at},y{at}")), all(&|at| format!("x{},p(x{at},x{at})", at + 1)));
    let variables = Vec::from_iter((0..=20).map(|at| format!("x{at} y{at}"))).join(" ");
    let rules = format!("f({doubled}) -> g(y0)  g(c({})) -> f({plain})", all(&|at| format!("x{at}")) + ",x20");
    let system = crate::testing::system(&format!("(VAR {variables}) (STRATEGY INNERMOST) (RULES {rules})"));
    assert_eq!(after(&system, json!(["pairs", "graph"])).unwrap().len(), 1);
    let instantiated = after(&system, json!(["pairs", {"processor": "instantiate", "pair": 3}]));
    assert!(instantiated.err().unwrap().to_string().contains("too large"));
}
