use crate::certificate::{self, Context, Outcome, Verdict, json, text};
use crate::proof::combinator_termination::tests::evaluation::hold_against_evaluations;
use crate::proof::{Claim, Conclusion};
use crate::rewriting::Strategy;
use crate::search::{self, Finds, Plan, Query};
use crate::stop::Stop;
use crate::testing::{system, system_and_term};

fn plan(effort: f64, decides: bool) -> Plan {
    Plan { effort, decides, ..Plan::default() }
}

fn tree(random: &mut fastrand::Rng, leaves: &[&str], count: usize) -> String {
    if count == 1 {
        return leaves[random.usize(..leaves.len())].into();
    }
    let on_left = random.usize(1..count);
    format!("({} {})", tree(random, leaves, on_left), tree(random, leaves, count - on_left))
}

/// Up to three rules, which may erase, use each other, and be definitions.
fn random_rules(random: &mut fastrand::Rng) -> String {
    let names = &["A", "B", "C"][..random.usize(1..=3)];
    let rule = |(place, name): (usize, &&str)| {
        let variables = &["x", "y", "z"][..random.usize(usize::from(place == 0)..=3)];
        let constants = if random.u8(..4) == 0 || variables.is_empty() { names } else { &[] };
        let count = random.usize(1..=variables.len() + 2);
        format!("{name} {} = {}", variables.join(" "), tree(random, &[variables, variables, constants].concat(), count))
    };
    names.iter().enumerate().map(rule).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_proof_holds_of_real_evaluations_and_has_no_rival() {
    let (mut random, stop) = (fastrand::Rng::with_seed(19), Stop::default());
    let (mut proved, mut by_weights, mut calls) = (0, 0, 0);
    for _ in 0..500 {
        let system = system(&random_rules(&mut random));
        let Some(proof) =
            search::prove_by(&Query::new(&system, None, &plan(1e-5, true), &stop), &[Finds::Termination]).unwrap()
        else {
            continue;
        };
        let Claim::Termination(claim) = proof.claim() else { panic!("another kind") };
        calls += hold_against_evaluations(&system, claim, &mut fastrand::Rng::with_seed(proved));
        let rival = search::prove(
            &Query::new(&system, None, &Plan { sizes: Some(1..=4), ..plan(1e-4, false) }, &stop),
            &|_| {},
        )
        .unwrap();
        assert_ne!(rival.verdict(), Verdict::NonTerminating, "{}", system.source());
        let outcome = Outcome::proved(proof, None);
        let read_back = certificate::read(&text::write(&outcome), &Context::default()).unwrap();
        assert_eq!(json::write(&read_back), json::write(&outcome));
        (proved, by_weights) = (proved + 1, by_weights + usize::from(text::write(&outcome).contains("weights by")));
    }
    assert!(proved > 50 && by_weights >= 3 && calls > 300, "{proved} {by_weights} {calls}");
}

#[test]
fn no_term_gets_both_answers() {
    let (mut random, stop, mut seen) = (fastrand::Rng::with_seed(20), Stop::default(), [0; 3]);
    for _ in 0..200 {
        let count = random.usize(4..9);
        let (system, term) = system_and_term("BCKW", &tree(&mut random, &["B", "C", "K", "W", "W", "W"], count));
        let Some(proof) =
            search::prove_by(&Query::new(&system, Some(&term), &plan(1e-4, true), &stop), &[Finds::Termination])
                .unwrap()
        else {
            seen[0] += 1;
            continue;
        };
        let ends_always = proof.conclusion() == Conclusion::EveryReductionEnds;
        let strategy = Some(if ends_always { Strategy::Innermost } else { Strategy::Outermost });
        let rival =
            search::prove(&Query::new(&system, Some(&term), &Plan { strategy, ..plan(0.01, false) }, &stop), &|_| {})
                .unwrap();
        assert_eq!(rival.verdict(), Verdict::Normalises, "{}", system.readable(&term));
        certificate::read(&text::write(&Outcome::proved(proof, None)), &Context::default()).unwrap();
        seen[1 + usize::from(ends_always)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 3), "{seen:?}");
}

/// The checker is what is on trial, so the search for non-termination is not run.
fn assert_no_proof_for_the_endless_rules_of_the_census(variables: usize, effort: f64) {
    let path = format!("{}/solutions/census/{variables}-variables.csv", env!("CARGO_MANIFEST_DIR"));
    let table = std::fs::read_to_string(path).unwrap();
    let rules: Vec<&str> =
        table.lines().filter(|row| row.contains(",non-terminating,")).filter_map(|row| row.split(',').nth(1)).collect();
    assert!(!rules.is_empty());
    for rule in rules {
        let proof = search::prove_by(
            &Query::new(&system(rule), None, &plan(effort, true), &Stop::default()),
            &[Finds::Termination],
        );
        assert!(proof.unwrap().is_none(), "{rule}");
    }
}

#[test]
fn no_endless_rule_of_the_small_census_gets_a_proof() {
    (1..=3).for_each(|variables| assert_no_proof_for_the_endless_rules_of_the_census(variables, 1e-5));
}

#[test]
#[ignore = "it takes minutes"]
fn no_endless_rule_of_the_whole_census_gets_a_proof() {
    (1..=4).for_each(|variables| assert_no_proof_for_the_endless_rules_of_the_census(variables, 3e-4));
}
