use super::{CountingClaim, Lemma, Placement, Reason};
use crate::proof::tests::{assert_says, verdict};
use crate::proof::{Claim, Start};
use crate::rewriting::pattern::{Count, Counter, Pattern, Substitution};
use crate::rewriting::{RuleId, Variables};
use crate::syntax::patterns;
use crate::testing::system;

const RULES: &str = "(VAR x y) (RULES f(s(x),y) -> f(x,s(y)) f(z,y) -> f(s(y),z))";

fn read(text: &str) -> Pattern {
    let mut variables = Variables::default();
    ["x", "y"].into_iter().for_each(|name| drop(variables.term(name)));
    patterns::read(&system(RULES), &text.replace("[", "(:repeat ").replace("]", " (s □) "), &mut variables).unwrap()
}

fn placed(values: &[&str], count: &str) -> Placement {
    let values = values.iter().map(|text| read(text)).enumerate().collect();
    let counts = vec![(Counter::FIRST, patterns::read_count(count).unwrap())];
    Placement { context: read("□"), substitution: Substitution { values, counts } }
}

/// `[n] x)` is sⁿ(x).
fn claim() -> CountingClaim {
    let (first, second) = (Reason::Rule(RuleId::FIRST), Reason::Rule(RuleId::new(1)));
    let steps = vec![(first, placed(&["[n] x)", "y"], "n")), (Reason::Lemma(0), placed(&["x", "(s y)"], "n"))];
    let shift = Lemma { left: read("(f [n] x) y)"), right: read("(f x [n] y))"), is_inductive: true, steps };
    let steps = vec![(Reason::Lemma(0), placed(&["z", "z"], "n")), (second, placed(&["[n] z)"], "n"))];
    let round = Lemma { left: read("(f [n] z) z)"), right: read("(f [n+1] z) z)"), is_inductive: false, steps };
    CountingClaim { variables: vec!["x".into(), "y".into()], lemmas: vec![shift, round], instance: placed(&[], "n+1") }
}

fn judge(change: fn(&mut CountingClaim)) -> String {
    let mut claim = claim();
    change(&mut claim);
    verdict(&system(RULES), Claim::Counting(claim))
}

#[test]
fn the_hole_is_no_variable() {
    assert_says(judge(|claim| claim.lemmas[1].left = read("(f [n] □) z)")), "the hole belongs in a context");
    assert_says(judge(|claim| claim.instance = placed(&["□"], "n+1")), "the hole belongs in a context");
}

#[test]
fn equal_patterns_have_one_form() {
    assert_eq!(read("[m] (s [n] (s x))))"), read("(s (s [n+m] x)))"));
    assert_ne!(read("[2n] x)"), read("[n] x)"));
    assert_eq!(read("(:repeat n (f □ □) (f x x))"), read("(:repeat n+1 (f □ □) x)"));
    assert_eq!(read("(:repeat n (f □ □) (f x y))").size(), 4);
    assert_eq!(read("(:repeat m (f □ z) [n] x))").form().parts(), [read("[n] x)")]);
}

#[test]
fn the_term_that_is_named_starts_the_last_lemma() {
    let Start::Open(term, _) = Claim::Counting(claim()).start(&system(RULES)) else { panic!("a pattern is open") };
    assert_eq!(term, read("(f z z)").least_term());
}

#[test]
fn each_step_must_apply_and_the_last_must_arrive() {
    assert_eq!(judge(|_| {}), "valid");
    assert_says(judge(|claim| claim.lemmas[1].steps[0].1 = placed(&["z", "z"], "n+1")), "step 1 does not apply");
    assert_says(judge(|claim| claim.lemmas[1].steps[1].0 = Reason::Rule(RuleId::new(2))), "no rule 3");
    assert_says(judge(|claim| claim.lemmas[1].right = read("(f [n+2] z) z)")), "do not end in");
    assert_says(judge(|claim| claim.lemmas[1].steps[0].1 = placed(&["z", "z"], "10000")), "too large");
}

#[test]
fn an_induction_needs_its_base_and_may_not_beg_the_question() {
    assert_says(judge(|claim| claim.lemmas[0].right = read("(f x [n+1] y))")), "differ for n = 0");
    assert_says(judge(|claim| claim.lemmas[0].steps = vec![(Reason::Lemma(0), placed(&[], "n+1"))]), "may not use");
    assert_says(judge(|claim| claim.lemmas[1].steps = vec![(Reason::Lemma(1), placed(&[], "n"))]), "may not use");
    assert_says(judge(|claim| claim.lemmas[0].steps[1].0 = Reason::Lemma(1)), "may not use");
}

#[test]
fn the_last_lemma_must_take_a_step_and_come_back() {
    assert_says(judge(|claim| claim.instance = placed(&[], "n")), "does not have its left side");
    assert_says(judge(|claim| claim.instance.context = claim.lemmas[1].right.clone()), "does not have its left side");
    assert_says(judge(|claim| claim.lemmas.truncate(1)), "need not take any step");
    assert_says(judge(|claim| claim.lemmas.clear()), "need not take any step");
    fn idle(claim: &mut CountingClaim, reason: Reason, placement: Placement) {
        claim.lemmas[1] = Lemma {
            left: read("(f z z)"),
            right: read("(f z z)"),
            is_inductive: false,
            steps: vec![(reason, placement)],
        };
    }
    assert_says(judge(|claim| idle(claim, Reason::Lemma(0), placed(&["z", "z"], "0"))), "need not take any step");
    let without_hole = |claim: &mut CountingClaim| {
        idle(claim, Reason::Rule(RuleId::FIRST), Placement { context: read("(f z z)"), ..placed(&[], "n") });
    };
    assert_says(judge(without_hole), "need not take any step");
    assert_eq!(Substitution::default().count_of(Counter::FIRST), Count::of(Counter::FIRST, 0));
}
