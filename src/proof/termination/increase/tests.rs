use super::*;
use crate::proof::termination::Step;
use crate::rewriting::{Relation, Term};
use serde_json::{Value, json};

const COUNTER: &str = "f(true,x,y) -> f(gt(x,y),x,s(y))";
const LIBRARY: &str = "gt(0,y) -> false  gt(s(x),0) -> true  gt(s(x),s(y)) -> gt(x,y)  p(s(x)) -> x  up(x) -> s(x)";

/// The pairs of `f` alone, numbered from 1.
fn problem_under(rules: &str, relation: Relation) -> Problem {
    let system = crate::testing::restricted(&format!("(VAR x y z) (RULES {rules} {LIBRARY})"), relation);
    let all = Step::Pairs.apply(&Problem::of(&system), &Budget::default()).unwrap().remove(0);
    let own = all.pairs.iter().flatten().filter(|pair| all.symbols.name(pair.rhs.root().unwrap()) == "f#");
    let renumbered = own.zip(1..).map(|(pair, number)| Numbered { number, rule: pair.rule.clone(), is_weak: false });
    all.with_pairs(renumbered.map(Into::into).collect())
}

fn problem(rules: &str) -> Problem {
    problem_under(rules, Relation::Innermost)
}

fn by_induction() -> Value {
    json!([{"decompose": 1}, {"keep": [1]}, {"induct": 1}, {"clash": 1}, "conclude", {"recall": [1, [1]]}])
}

/// The proof for `COUNTER`, with some fields changed.
fn step(changes: Value) -> Increase {
    let mut step = json!({
        "measure": {"f#": [0, 0, 1, -1], "s": [1, 1]}, "strict": [1], "bounded": [1], "before": 0, "after": 1,
        "derivations": [{"window": [1, 1], "demand": "bounded", "inferences": by_induction()}],
    });
    step.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    serde_json::from_value(step).unwrap()
}

fn left(problem: &Problem, changes: Value) -> Result<Vec<Vec<Number>>> {
    let numbers = |left: Problem| left.pairs.unwrap().iter().map(|pair| pair.number).collect();
    Ok(step(changes).apply(problem, &Budget::default())?.into_iter().map(numbers).collect())
}

#[track_caller]
fn refuses(problem: &Problem, changes: Value, cause: &str) {
    let error = left(problem, changes).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

fn deriving(inferences: Value) -> Value {
    json!({"derivations": [{"window": [1, 1], "demand": "bounded", "inferences": inferences}]})
}

fn measuring(more: Value) -> Value {
    let mut measure = json!({"f#": [0, 0, 1, -1], "s": [1, 1]});
    measure.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    json!({"measure": measure})
}

#[test]
fn a_counter_runs_up_to_its_limit() {
    assert_eq!(left(&problem(COUNTER), json!({})).unwrap(), [[0; 0]]);
}

#[test]
fn chains_must_be_innermost_and_minimal() {
    refuses(&problem_under(COUNTER, Relation::Full), json!({}), "innermost");
    let mut problem = problem(COUNTER);
    problem.is_minimal = false;
    refuses(&problem, json!({}), "not minimal");
}

#[test]
fn a_measure_must_be_well_formed() {
    let problem = problem("f(true,x,y) -> f(gt(x,y),x,s(y))  f(c(x),y,z) -> f(x,y,z)");
    refuses(&problem, measuring(json!({"s": [1]})), "a factor for each argument");
    refuses(&problem, measuring(json!({"t": [1]})), "there is no");
    for negative in [json!({"0": [-1]}), json!({"up": [0, -1]}), json!({"c": [0, -1]})] {
        refuses(&problem, measuring(negative), "negative numbers");
    }
    let deep = self::problem("f(true,x,y) -> f(true,s(s(s(s(s(x))))),y)");
    refuses(&deep, measuring(json!({"s": [0, i32::MAX]})), "127 bits");
}

#[test]
fn the_measure_must_meet_each_demand() {
    refuses(&problem("f(true,x,y) -> f(gt(x,y),s(x),s(y))"), json!({}), "may not fall at pair 1");
    refuses(&problem("f(true,x,y) -> f(gt(x,y),s(x),y)"), json!({"strict": []}), "may rise at pair 1");
    refuses(&problem(COUNTER), json!({"derivations": []}), "may be unbounded at pair 1");
    // Its base case is unbounded, and then its step.
    refuses(&problem("f(true,x,y) -> f(gt(y,x),x,s(y))"), json!({}), "may be unbounded");
    refuses(&problem(COUNTER), measuring(json!({"f#": [0, 0, 1, -2]})), "may be unbounded");
    refuses(&problem(COUNTER), json!({"bounded": [1, 7]}), "7 is not among");
    // That is the number of a rule.
    refuses(&problem(COUNTER), json!({"bounded": [1, 2]}), "2 is not among");
    refuses(&problem(COUNTER), json!({"strict": [1, 2]}), "2 is not among");
    // This test always holds. The claim is short of the hypothesis by a multiple of `y`.
    let endless = problem("f(true,x,y) -> f(g(x,y),x,s(y))  g(x,c) -> false  g(x,0) -> true  g(x,s(y)) -> g(x,y)");
    refuses(&endless, measuring(json!({"s": [1, 2]})), "may be unbounded");
}

#[test]
fn usable_rules_go_the_way_of_their_argument() {
    let rising = problem("f(true,x,y) -> f(gt(x,y),x,up(y))");
    assert!(left(&rising, measuring(json!({"up": [1, 1]}))).is_ok());
    refuses(&rising, measuring(json!({"up": [2, 1]})), "usable rule 6");
    refuses(&problem("f(true,x,y) -> f(gt(x,y),x,s(p(y)))"), measuring(json!({"p": [0, 1]})), "usable rule 5");
    refuses(&problem("f(true,x,y) -> f(gt(x,y),up(x),s(y))"), measuring(json!({"up": [0, 1]})), "usable rule 6");
    refuses(&rising, measuring(json!({"up": [1, 2]})), "usable rule 6");
    refuses(&problem("f(true,x,y) -> f(gt(x,y),up(x),s(s(y)))"), measuring(json!({"up": [0, 1]})), "usable rule 6");
    let indirect = problem("f(true,x,y) -> f(gt(x,y),x,s(g(y)))  g(x) -> p(x)");
    refuses(&indirect, measuring(json!({"g": [0, 1], "p": [0, 1]})), "usable rule 6");
    let both_ways = problem("f(true,x,y) -> f(gt(x,y),p(x),s(p(y)))");
    refuses(&both_ways, measuring(json!({"p": [0, 1]})), "usable rule 5");
}

#[test]
fn only_a_pair_that_is_strict_and_bounded_goes_outright() {
    let two = problem("f(true,x,y) -> f(false,x,s(y))  f(false,s(x),0) -> f(true,x,0)");
    let with = |strict, bounded| left(&two, json!({"strict": strict, "bounded": bounded, "derivations": []})).unwrap();
    assert_eq!(with(json!([1]), json!([2])), [[2], [1]]);
    assert_eq!(with(json!([1, 2]), json!([2])), [[1]]);
    assert_eq!(with(json!([]), json!([2])), [[1, 2]]);
}

#[test]
fn every_window_needs_its_own_derivation() {
    let two = problem("f(true,x,y) -> f(gt(x,y),x,s(y))  f(false,x,y) -> f(true,x,y)");
    refuses(&two, json!({}), "may be unbounded at pair 1");
    // The test of the pair before says nothing of `x` and `y` as this derivation has them.
    refuses(&problem(COUNTER), json!({"before": 1, "after": 0}), "may be unbounded");
    refuses(&problem(COUNTER), json!({"bounded": []}), "nothing that must be shown");
    refuses(&two, json!({"before": 4}), "at most 5 pairs");
    let many: String = (0..7).map(|number| format!("f(x,y,z) -> f(x,y,c{number}) ")).collect();
    refuses(&problem(&many), json!({"after": 4}), "more than 10000 windows");
}

#[test]
fn each_inference_has_its_conditions() {
    let counter = problem(COUNTER);
    let (open, induct) = (json!({"decompose": 1}), json!({"induct": 1}));
    for (inferences, cause) in [
        (json!([open]), "left open"),
        (json!(["conclude", "conclude"]), "no case is left"),
        (json!([{"clash": 0}]), "names 0"),
        (json!([{"name": [1, 4]}]), "names 4"),
        (json!([{"clash": 1}]), "do not clash"),
        (json!([open, {"clash": 1}]), "a constructor on its left"),
        (json!([open, {"keep": [1]}, induct, {"decompose": 1}]), "only equal symbols"),
        (json!([open, {"clash": 3}]), "a symbol on its right"),
        (json!([open, {"substitute": 1}]), "no variable its value"),
        (json!([open, {"keep": [1, 1]}]), "out of order"),
        (json!([induct]), "different variables"),
        (json!([{"name": [1, 1]}, {"cases": 2}]), "another symbol"),
        (json!([{"name": [1, 1]}, {"substitute": 2}]), "no variable its value"),
        (json!([{"name": [1, 1]}, {"name": [1, 3]}, {"cases": 1}]), "another symbol"),
        (json!([open, {"cases": 1}, {"clash": 1}, "conclude", {"recall": [1, [1, 2, 3]]}]), "names 1, but there are 0"),
        (json!([open, induct, {"clash": 1}, "conclude", {"recall": [1, [1]]}]), "all its equations"),
        (json!([open, induct, {"clash": 1}, "conclude", {"recall": [1, [1, 2, 3]]}]), "do not match"),
        (json!([open, {"keep": [1]}, induct, {"clash": 1}, "conclude", {"keep": [1]}, {"recall": [1, [1]]}]), "are 0"),
    ] {
        refuses(&counter, deriving(inferences), cause);
    }
    let rising = problem("f(true,x,y) -> f(gt(x,x),x,s(y))");
    refuses(&rising, json!({}), "different variables");
    refuses(&problem("f(true,x,y) -> f(gt(x,s(y)),x,s(y))"), json!({}), "different variables");
    let from_variable = problem("f(true,x,y) -> f(x,x,s(y))");
    refuses(&from_variable, deriving(json!([open, {"clash": 1}])), "a constructor on its left");
}

#[test]
fn a_hypothesis_is_only_for_its_own_call_on_normal_forms() {
    let start = |more: &[Value]| deriving([&[json!({"decompose": 1}), json!({"keep": [1]})], more].concat().into());
    let (induct, recall) = (json!({"induct": 1}), json!({"recall": [1, [1]]}));
    let nested = problem("f(true,x,y) -> f(g(x,y),x,s(y))  g(x,y) -> g(x,p(y))  g(0,y) -> true");
    refuses(&nested, start(&[induct.clone(), recall.clone()]), "there are 0");
    let other_call = problem("f(true,x,y) -> f(g(x,y),x,s(y))  g(x,y) -> gt(x,y)");
    refuses(&other_call, start(&[induct.clone(), recall.clone()]), "there are 0");
    // Two more steps lead to a smaller call than the one of the hypothesis.
    let later = problem("f(true,x,y) -> f(g(x,y),x,s(y))  g(s(x),y) -> g(x,y)  g(0,y) -> true");
    refuses(&later, start(&[induct, json!({"cases": 1}), recall]), "do not match");

    let budget = Budget::default();
    let counter = problem(COUNTER);
    let (calculus, rhs) = (Calculus::new(&counter, &budget), counter.pairs.as_ref().unwrap()[0].rhs.args());
    let equation = |term: &Term| [term.clone(), term.clone()];
    let asked = equation(&Term::Var(9));
    let hypothesis = Constraint { general: vec![9], equations: vec![asked.clone()], hypotheses: vec![], claim: asked };
    assert_eq!(calculus.match_equations(&hypothesis, &[&equation(&rhs[2])]), Some(vec![(9, rhs[2].clone())]));
    assert_eq!(calculus.match_equations(&hypothesis, &[&equation(&rhs[0])]), None);
    assert_eq!(calculus.match_equations(&Constraint { general: vec![], ..hypothesis }, &[&equation(&rhs[2])]), None);
}

/// A general variable that occurred anywhere else would let the hypothesis speak of calls that are not smaller.
#[test]
fn an_induction_replaces_the_hypotheses_and_generalises_over_new_variables() {
    let (counter, budget) = (problem(COUNTER), Budget::default());
    let (calculus, pair) = (Calculus::new(&counter, &budget), &*counter.pairs.as_ref().unwrap()[0]);
    let last_case = |old: &Constraint, inference| match calculus.infer(old, &inference).unwrap() {
        Outcome::Cases(mut cases) => cases.pop().unwrap(),
        Outcome::Inequality(_) => panic!("{inference:?} must leave a case"),
    };
    // Its equations are `gt(x0, x1) = true`, `x0 = x2` and `s(x1) = x3`.
    let start = last_case(&Constraint::of(&[pair, pair], 0).unwrap(), Inference::Decompose(1));
    let once = last_case(&start, Inference::Induct(1));
    assert_eq!(once.hypotheses[0].general, [6, 7]);
    assert_eq!(once.hypotheses[0].equations[1], [Term::Var(4), Term::Var(6)]);
    let twice = last_case(&once, Inference::Induct(1));
    assert!(twice.hypotheses.len() == 1 && twice.hypotheses[0].hypotheses.is_empty());
    let substituted = last_case(&start, Inference::Substitute(2));
    assert!(substituted.equations.len() == 2 && substituted.claim[0].variables() == [2, 1]);
    assert_eq!(last_case(&substituted, Inference::Substitute(2)).equations, substituted.equations[..1]);
}

#[test]
fn a_constraint_may_not_grow_without_limit() {
    let doubling = problem("f(true,x,y) -> f(g(x),x,s(y))  g(c(x,x)) -> g(x)  g(0) -> true");
    let inferences: Vec<Value> = [json!({"decompose": 1})].into_iter().chain(vec![json!({"cases": 1}); 40]).collect();
    refuses(&doubling, deriving(inferences.into()), "symbols in a constraint");
    let branching = problem(&format!("f(true,x,y) -> f(g(x),x,s(y)) {} g(0) -> true", "g(x) -> g(x) ".repeat(100)));
    let inferences: Vec<Value> = [json!({"decompose": 1})].into_iter().chain(vec![json!({"cases": 1}); 11]).collect();
    refuses(&branching, deriving(inferences.into()), "more than 1000 cases");
}
