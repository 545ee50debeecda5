//! Claims about one term.

use super::{accepts, refuses};
use crate::certificate::{self, Context};
use crate::index::from_one;
use crate::proof::Conclusion;

const RULES: &str = "I x -> x; K x y -> x; M x -> x x; F x -> I (I x); Y x -> x (Y x); D = K I";
const EVERY: &str = "claim: every reduction of the term ends";

#[test]
fn the_rules_that_a_term_can_reach_are_enough() {
    let linear = "round: (1) linear / factors: [f a] = 1 [f] + 1 [a] / weight: I = 1 / weight: F = 3";
    let proof = |term: &str| format!("case: (1) I x -> x / case: (2) F x -> I (I x) / {linear} / {term}");
    let certificate = accepts(RULES, &proof(&format!("{EVERY} / term: F F")));
    assert_eq!(
        (from_one(certificate.rules_used()), certificate.conclusion()),
        (vec![1, 4], Conclusion::EveryReductionEnds)
    );
    assert!(certificate.claim().is_about_given_term());
    refuses(RULES, &proof("term: F M"), "none matches M _");
    refuses(RULES, &proof(""), "none matches K _ _");
    refuses(RULES, &proof("claim: every reduction of every term ends / term: F F"), "does not show that every");
    refuses(RULES, &proof("claim: the term has no normal form / term: F F"), "this proof shows termination");
    assert!(super::read(RULES, &proof("verdict: non-terminating / term: F F")).is_err());
    refuses(RULES, "case: (1) F x -> I (I x) / term: F F", "none matches I _");
    refuses(RULES, "free variables: a / method: none / term: a a", "reaches no rule");

    let erasing = proof("reduce at: root / term: K F (M M)");
    let certificate = accepts(RULES, &erasing);
    assert_eq!(certificate.conclusion(), Conclusion::SomeReductionEnds);
    assert_eq!(certificate.claim().summary(), "a measure in 1 round for 2 cases after 1 step");
    refuses(RULES, &format!("{EVERY} / {erasing}"), "only some reductions");
    refuses(
        RULES,
        &proof(&format!("{EVERY} / reduce at: root / reduce at: root / term: K (K F K) (M M)")),
        "only some",
    );
    accepts(RULES, &proof(&format!("free variables: a / {EVERY} / reduce at: root / term: K F (a M M)")));
    refuses(RULES, &proof("reduce at: 2.1 / term: K F (M M)"), "no redex");
}

#[test]
fn each_typing_must_follow() {
    let (i, k) = ("typing: (1) I : a -> a", "typing: (2) K : a -> b -> a");
    for (typings, term) in [
        (format!("{i} / typing: (2) (1) (1) : b -> b / arguments: b -> b"), "I I"),
        (format!("{i} / typing: (2) (1) (1) : * / arguments: *"), "I I"),
        (format!("{i} / typing: (2) F : a -> a / arguments: a; a"), "F"),
        (format!("{i} / typing: (2) F : a -> * / arguments: *; *"), "F"),
        (format!("{i} / {k} / typing: (3) D : b -> a -> a / arguments: a -> a"), "D"),
        ("typing: (1) M : *".into(), "M"),
        ("typing: (1) K : a -> *".into(), "K"),
        ("typing: (1) M : (* -> a) -> a / arguments: *".into(), "M"),
        ("free variables: c / typing: (1) c : a / typing: (2) (1) (1) : b / arguments: a".into(), "c c"),
    ] {
        accepts(RULES, &format!("{typings} / {EVERY} / term: {term}"));
    }
    for (typings, term, number) in [
        ("typing: (1) I : a -> b".into(), "I", 1),
        ("typing: (1) I : * -> a".into(), "I", 1),
        ("typing: (1) I : a".into(), "I", 1),
        ("typing: (1) K : a -> b".into(), "K", 1),
        ("typing: (1) K : a -> b -> b".into(), "K", 1),
        ("typing: (1) M : a -> * / arguments: *".into(), "M", 1),
        ("typing: (1) M : (a -> b) -> b / arguments: a".into(), "M", 1),
        ("typing: (1) M : (* -> a) -> a".into(), "M", 1),
        ("typing: (1) Y : (a -> a) -> a / arguments: a; a -> a".into(), "Y", 1),
        ("typing: (1) F : a -> a / arguments: a; a".into(), "F", 1),
        ("typing: (1) D : *".into(), "D", 1),
        ("typing: (1) @ : a".into(), "M M", 1),
        ("typing: (1) (1) (1) : a / arguments: a".into(), "M M", 1),
        (format!("{i} / typing: (2) F : a -> b / arguments: a; a"), "F", 2),
        (format!("{i} / typing: (2) (1) (2) : a / arguments: a"), "I I", 2),
        (format!("{i} / typing: (2) (1) (1) : a / arguments: a"), "I I", 2),
        (format!("{i} / typing: (2) (1) (1) : a -> b / arguments: a -> a"), "I I", 2),
        (format!("{i} / typing: (2) (1) (1) : a -> b / arguments: a -> b"), "I I", 2),
        (format!("{i} / typing: (2) (1) (1) : a -> a"), "I I", 2),
        ("typing: (1) M : * / typing: (2) (1) (1) : * / arguments: *".into(), "M M", 2),
        ("typing: (1) M : (* -> a) -> a / arguments: * / typing: (2) (1) (1) : a / arguments: * -> a".into(), "M M", 2),
    ] {
        refuses(RULES, &format!("{typings} / term: {term}"), &format!("typing {number} does not follow"));
    }
    refuses(RULES, &format!("{i} / term: M M"), "not of the term");
    refuses(RULES, &format!("{i} / typing: (2) (1) (1) : * / arguments: * / term: I M"), "not of the term");
    refuses(RULES, i, "none is given");
    refuses(RULES, &format!("{i} / case: (1) I x -> x / term: I"), "cases or rounds too");
}

#[test]
fn no_step_is_taken_under_a_symbol_that_is_no_application() {
    let text = "system:\n(format TRS) (fun a 2) (fun g 2) (fun I 0) (rule (a I x) x)\nverdict: terminating\n\
        reduce at: root\ntyping: (1) I : *\nterm: (g I I)";
    assert!(certificate::read(text, &Context::default()).unwrap_err().to_string().contains("function symbol"));
    assert!(certificate::read(&text.replace("(g I I)", "(a I I)"), &Context::default()).is_ok());
}
