//! First-order rules with nothing around them. They mean what WST with the noted variables means, or are refused.

use neverhalt::Problem;

fn read(text: &str) -> String {
    Problem::parse(text).unwrap_or_else(|error| panic!("{error}")).to_string()
}

fn refusal(text: &str) -> String {
    Problem::parse(text).expect_err(text).to_string()
}

#[test]
fn variables_come_from_the_end_of_the_alphabet() {
    for (rules, variables) in [
        ("h(h(x)) -> h(k(h(x)))", "x"),
        ("tick(X) -> tick(more(X))", "X"),
        ("+(x,y) -> +(y,x)", "x y"),
        ("*(x,+(y,z)) -> +(*(x,y),*(x,z))", "x y z"),
        ("pick(a,b,x) -> pick(x,x,x)", "x"),
        ("size(nil) -> 0, size(pair(x',xs)) -> s(size(xs))", "x' xs"),
        ("twice(o) -> o, twice(n(u)) -> n(n(twice(u)))", "u"),
        ("on(left) -> on(right), on(right) ->= on(left)", ""),
        ("at(n(),x) -> at(n(),up(x))", "x"),
    ] {
        assert_eq!(read(rules), read(&format!("(VAR {variables}) (RULES {rules})")), "{rules}");
    }
    let problem = Problem::parse("step(x,y) -> step(y,mark)").unwrap();
    let note = "`x`, `y` are read as variables, and `mark` as a constant; to say otherwise, list the variables as in \
        `(VAR x y) (RULES …)`";
    assert_eq!(problem.notes(), [note]);
}

#[test]
fn margins_and_typeset_signs_change_nothing() {
    for pasted in [
        "p(s(x)) -> x; q(x) -> p(q(x))",
        "# two rules\r\n1. p(s(x)) → x,\r\n\r\n2. q(x) ⟶ p(q(x)).\r\n",
        "(1) 𝑝(𝑠(𝑥))→𝑥\n(2) 𝑞(𝑥)→𝑝(𝑞(𝑥))  % never ends",
        "• R1: p(s(x))->x\n• R2: q(x)->p( q(x) )",
    ] {
        assert_eq!(read(pasted), read("(VAR x) (RULES p(s(x)) -> x q(x) -> p(q(x)))"), "{pasted}");
    }
}

#[test]
fn two_readings_are_shown_in_the_users_own_rules() {
    for (rules, first, second) in [
        ("down(s(n),x) -> down(n,x)", "(VAR x n)", "(VAR x)"),
        ("sum(z,y) -> y, sum(s(x),y) -> s(sum(x,y))", "(VAR y x z)", "(VAR y x)"),
        ("sum(Z,y) -> y, sum(S(x),y) -> S(sum(x,y))", "(VAR y x Z)", "(VAR y x)"),
        ("count(cons(a,x)) -> s(count(x))", "(VAR x a)", "(VAR x)"),
        ("mix(a,b) -> box(mix(b,a))", "(VAR a b)", "(VAR)"),
        ("make(s(x)) -> pair(x,y)", "(VAR x y)", "(VAR x)"),
        ("half(s(s(x))) -> half(sx)", "(VAR x sx)", "(VAR x)"),
    ] {
        let [first, second] = [first, second].map(|variables| format!("{variables} (RULES {rules})"));
        let cause = refusal(rules);
        assert!(cause.contains(&format!("`{first}` for the first, and `{second}` for the second")), "{cause}");
        assert_ne!(read(&first), read(&second));
    }
    for (rules, ways) in [
        (
            "turn(x,y) -> turn(y,id(x)); id(x) -> x",
            ["(VAR x y) (RULES turn(x,y) -> turn(y,id(x)), id(x) -> x)", "turn x y = turn y (id x); id x = x"],
        ),
        ("m n -> n n; k p -> p", ["(RULES m n -> n n, k p -> p)", "m n = n n; k p = p"]),
    ] {
        assert!(ways.iter().all(|way| refusal(rules).contains(&format!("`{way}`"))), "{}", refusal(rules));
        assert_ne!(read(ways[0]), read(ways[1]));
    }
}

#[test]
fn all_else_is_refused() {
    for (rules, cause) in [
        ("p(s(x)) -> x + 1", "infix"),
        ("p(s(x)) -> p(x-1)", "infix"),
        ("p(s(x)) -> p(2x)", "infix"),
        ("p(s(x)) -> s²(x)", "power"),
        ("p(s(x)) = x", "no arrow"),
        ("p(s(x)) -> x if x > 0", "conditional"),
        ("p(s(x)) -> stop (1)", "label"),
        ("p(s(x)) -> p(x,x)", "2 arguments here"),
        ("p(_,x) -> p(x,s(x))", "give each variable a name"),
        ("p(x,y) -> x(y)", "argument"),
        ("- p(s(x)) -> x", "bullet"),
        ("p(s(x)) -> x\nand so on", "line 2"),
        ("p(s(x)) ->\nx", "before the end"),
    ] {
        assert!(refusal(rules).contains(cause), "{}", refusal(rules));
    }
}

#[test]
fn a_combinator_with_parentheses_stays_a_combinator() {
    assert_eq!(read("D(x) -> x(x)"), "D x -> x x");
}
