use super::*;
use crate::search::{self, Plan, Query};
use crate::stop::Stop;
use crate::syntax::read_term;
use crate::testing::{system, system_and_term};

const RULES: &str = "M x -> x x; K x y -> x; I x -> x; S x y z -> x z (y z)";

fn known(rules: &str, term: &str, strategy: crate::rewriting::Strategy) -> Arc<Certificate> {
    let (system, term) = system_and_term(rules, term);
    let plan = Plan { strategy: Some(strategy), effort: 0.01, ..Plan::default() };
    let outcome = search::prove(&Query::new(&system, Some(&term), &plan, &Stop::default()), &|_| {}).unwrap();
    outcome.certificate().unwrap().clone().into()
}

fn endless(rules: &str, term: &str) -> Arc<Certificate> {
    known(rules, term, crate::rewriting::Strategy::Outermost)
}

/// It takes no step, and denies a normal form.
fn claim(term: &str, at: &[usize], known: &Arc<Certificate>) -> Derived {
    let term = system_and_term(RULES, term).1;
    Derived { term, steps: Vec::new(), at: at.into(), reading: None, known: known.clone(), denies_normal_form: true }
}

fn check(claim: Derived) -> Result<Certificate> {
    Certificate::check(system(RULES), Claim::Derived(claim))
}

#[track_caller]
fn refuses(claim: Derived, cause: &str) {
    let error = check(claim).expect_err(cause).to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn the_steps_must_lead_to_the_known_term() {
    let (omega, first) = (endless(RULES, "M M"), system(RULES).rule_ids().next().unwrap());
    let stepping =
        |term, position: &[usize]| Derived { steps: vec![(first, position.into())], ..claim(term, &[1], &omega) };
    assert!(check(stepping("K (M M)", &[1])).unwrap().excludes_normal_form());
    refuses(stepping("K (M M)", &[]), "does not apply");
    refuses(stepping("K (M I)", &[1]), "not the known term");
    refuses(claim("K (M M)", &[1, 1, 1], &omega), "no such position");
    refuses(claim("K (M M)", &[1], &endless("M x -> x x", "M M")), "another problem");
    refuses(
        claim("K (K (M M))", &[1], &check(claim("K (M M)", &[1], &omega)).unwrap().into()),
        "only inside a reading",
    );
}

#[test]
fn a_part_that_may_be_erased_or_may_halt_gives_only_an_infinite_reduction() {
    let by_value = known(RULES, "K I (M M)", crate::rewriting::Strategy::Innermost);
    for claim in [claim("K I (M M)", &[1], &endless(RULES, "M M")), claim("S (K I (M M))", &[1], &by_value)] {
        assert!(!check(Derived { denies_normal_form: false, ..claim.clone() }).unwrap().excludes_normal_form());
        refuses(claim, "may have a normal form, or may be erased");
    }
    // A part with no normal form may get one from an argument.
    refuses(claim("S K (M M) I", &[0], &endless(RULES, "S K (M M)")), "may be erased or applied");
}

/// The known term is `A A`, and A stands for `meaning`.
fn reading(other: &str, meaning: &str, (term, at): (&str, &[usize])) -> Derived {
    let known = endless(other, "A A");
    let meaning = read_term::open_term(&system(RULES), meaning, &mut Default::default()).unwrap();
    let reading = Reading([(known.system().signature.find("A").unwrap(), meaning)].into());
    Derived { reading: Some(reading), ..claim(term, at, &known) }
}

#[test]
fn each_constant_of_a_reading_must_act_by_its_rule() {
    let (rule, twice) = ("A x -> x x", |term: &str| format!("{term} ({term})"));
    let good = "S (S K K) I";
    assert!(check(reading(rule, good, (&twice(good), &[]))).unwrap().excludes_normal_form());
    refuses(reading(rule, good, (&format!("{good} I"), &[])), "not what the known term stands for");
    refuses(reading(rule, good, (&format!("K I ({})", twice(good)), &[1])), "may be erased");
    for wrong in ["S K I", "I", "S I (K I)"] {
        refuses(reading(rule, wrong, (&twice(wrong), &[])), "stands for no term");
    }
    refuses(reading("A x -> x x; E x y -> x", good, (&twice(good), &[])), "erases");
    refuses(reading("A x -> x x; E x -> x", good, (&twice(good), &[])), "stands for nothing");
}

/// `A x -> A x` is endless, and any term comes to itself in no steps.
#[test]
fn a_rule_of_a_reading_takes_a_true_step() {
    refuses(reading("A x -> A x", "K", ("K K", &[])), "stands for no term");
    refuses(reading("A x -> A x", "I", ("I I", &[])), "stands for no term");
}
