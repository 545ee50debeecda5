use super::{Class, FlowClaim, Part};
use crate::proof::tests::{assert_says, verdict};
use crate::proof::{Certificate, Claim};
use crate::rewriting::Strategy::{self, Innermost, Outermost};
use crate::rewriting::System;
use crate::testing::system_and_term;
use std::sync::Arc;

/// Classes are separated by `;`, and written as in the text output.
fn claim(rules: &str, term: &str, strategy: Strategy, classes: &str) -> (Arc<System>, FlowClaim) {
    let (system, term) = system_and_term(rules, term);
    let class = |number: &str| Class::new(number.parse::<usize>().unwrap() - 1);
    let part = |text: &str| match text.trim().split_once(' ') {
        Some((function, argument)) => Part::Apply(class(function), class(argument)),
        None => Part::Constant(system.signature.find(text.trim()).unwrap()),
    };
    let lines = classes.split(';').enumerate();
    let transitions = lines.flat_map(|(index, line)| line.split('|').map(move |text| (part(text), Class::new(index))));
    let claim = FlowClaim { strategy, classes: classes.split(';').count(), transitions: transitions.collect(), term };
    (system, claim)
}

fn claim_and_verdict(rules: &str, term: &str, strategy: Strategy, classes: &str, change: fn(&mut FlowClaim)) -> String {
    let (system, mut claim) = claim(rules, term, strategy, classes);
    change(&mut claim);
    verdict(&system, Claim::Flow(claim))
}

fn judge(rules: &str, term: &str, strategy: Strategy, classes: &str) -> String {
    claim_and_verdict(rules, term, strategy, classes, |_| {})
}

const MK: &str = "M x -> x x; K x y -> x";

#[test]
fn malformed_classes_are_refused() {
    assert_eq!(judge("M", "M M", Innermost, "M"), "valid");
    assert_says(judge("(RULES a -> a)", "a", Innermost, "a"), "for combinators");
    assert_says(judge("M x -> x x; M x y -> x", "M M", Innermost, "M"), "one rule each");
    assert_says(claim_and_verdict("M", "M M", Innermost, "M", |claim| claim.classes = 2), "holds no term");
    assert_says(claim_and_verdict("M", "M M", Innermost, "M", |claim| claim.classes = 0), "undeclared");
    for classes in ["M; 1 3", "M; 3 1", "M; @"] {
        assert_says(judge("M", "M M", Outermost, classes), "wrong arity or an undeclared class");
    }
    assert_says(judge("M", "M M", Outermost, "M; 1 1; 1 1"), "in the classes 2 and 3");
    assert_eq!(judge("M", "M M", Outermost, "M; 1 1 | 1 1"), "valid");
    assert_says(judge("M", "M M", Outermost, "M; 1 1; 3 1"), "class 3 holds no term");
    assert_says(judge("M", "M M", Outermost, "M; 1 1; 1 3"), "class 3 holds no term");
    assert_says(judge("M", "M M", Outermost, "M; 1 1; 1 4; 1 3"), "class 3 holds no term");
    assert_says(judge(MK, "M M", Innermost, "M | K"), "mixes heads");
    assert_says(judge(MK, "M M", Innermost, "M; K | 2 1"), "mixes heads");
    assert_says(judge("M", "M M", Innermost, "M; 1 1"), "no class may hold a redex");
}

#[test]
fn a_missing_transition_is_no_proof() {
    assert_says(judge(MK, "M K", Innermost, "M"), "no transition for K");
    assert_says(judge(MK, "M K", Innermost, "M; K"), "no transition for @(2,2)");
    assert_says(judge(MK, "M K", Outermost, "M; K; 1 2"), "no transition for @(2,2)");
}

#[test]
fn a_term_that_may_return_has_no_proof() {
    assert_says(judge(MK, "M K", Innermost, "M; K; 2 2"), "may reach a normal form");
    assert_says(judge(MK, "M K", Outermost, "M; K; 1 2; 2 2"), "may reach a normal form");
    assert_says(judge(MK, "K M (M M)", Outermost, "M; K; 2 1; 1 1; 3 4"), "may reach a normal form");
    assert_eq!(judge(MK, "K M (M M)", Innermost, "M; K; 2 1"), "valid");
}

#[test]
fn every_part_and_every_argument_list_counts() {
    assert_eq!(judge(MK, "K (M M)", Outermost, "M; K; 1 1; 2 3"), "valid");
    for classes in ["M; K; 1 1; 2 3 | 2 1", "M; K; 1 1; 2 1 | 2 3"] {
        assert_says(judge(MK, "K (M M)", Outermost, classes), "may reach a normal form");
    }
    assert_eq!(judge(MK, "K M K M", Innermost, "M; K; 2 1"), "valid");
    assert_says(judge(MK, "K M K M", Innermost, "M; K; 2 1 | 2 2"), "may reach a normal form");
    // Both heads of class 4 have a normal form.
    assert_says(judge(MK, "K M M", Outermost, "M; K; 2 1 | 2 2; 3 1"), "may reach a normal form");
}

#[test]
fn a_right_side_is_followed_to_all_its_values_and_to_its_head() {
    // Of the two values of `M (K K)`, only the second leads to a normal form.
    assert_says(judge(MK, "M (K K) M", Innermost, "M; K; 2 1 | 2 2"), "may reach a normal form");
    assert_eq!(judge("M x -> x x; I x -> x", "I (I M) M", Outermost, "M; I; 2 1; 2 3; 4 1; 1 1"), "valid");
}

#[test]
fn definitions_unfold_and_free_variables_wait() {
    let rules = "M x -> x x; W = M M; V = M";
    assert_eq!(judge(rules, "W", Innermost, "M"), "valid");
    assert_eq!(judge(rules, "W", Outermost, "M; W | 1 1"), "valid");
    assert_says(judge(rules, "V", Innermost, "M"), "may reach a normal form");
    assert_says(judge(rules, "V", Outermost, "M; V"), "may reach a normal form");
    assert_eq!(judge("M", "a (M M) M", Outermost, "M; a; 1 1; 2 3; 4 1"), "valid");
    assert_says(judge("M", "M a", Innermost, "M; a | 2 2"), "may reach a normal form");
}

#[test]
fn with_an_erasing_rule_only_an_outermost_proof_excludes_a_normal_form() {
    let excludes = |term, strategy, classes| {
        let (system, claim) = claim(MK, term, strategy, classes);
        Certificate::check(system, Claim::Flow(claim)).unwrap().excludes_normal_form()
    };
    assert!(excludes("K (M M)", Outermost, "M; K; 1 1; 2 3"));
    assert!(!excludes("K M (M M)", Innermost, "M; K; 2 1"));
}
