//! A bound holds only for the question that was asked.

use crate::common::{self, Sandbox};
use serde_json::json;

/// The first rule alone has a sink automaton with 2 states. With the second, every term normalises.
const SYSTEM: &str = "'(VAR y) (RULES g(y) -> g(y) g(b) -> b)'";

#[test]
fn a_refutation_names_its_rules_its_symbols_and_its_kind() {
    let sandbox = Sandbox::new();
    let question = format!("prove {SYSTEM} --method sink --states 2 --encoding compact --solver embedded");
    let refuted = sandbox.line(&format!("{question} --format json")).exits(1).json();
    assert_eq!(refuted["verdict"], "no-automaton");
    assert_eq!(
        refuted["bound_for"],
        json!({"method": "sink", "rules": [1, 2], "subsets": false, "signature": ["g", "b"]})
    );
    sandbox.line(&question).says("bound for: sink automata; rules 1 2 together; symbols g b");
    sandbox.line(&format!("prove {SYSTEM} --method sink --states 2")).exits(0).says("rules used: 1\n");
}

#[test]
fn a_bound_for_all_rules_refutes_no_subset() {
    let rules = "'P3 x y z -> y (x z y); P3 x -> x'";
    let result =
        Sandbox::new().line(&format!("prove {rules} --method sink --max-states 6 --effort 0.001 --format json"));
    assert_ne!(result.json()["verdict"], "no-automaton");
}

#[test]
fn a_bound_is_dropped_with_the_question_that_it_was_about() {
    let sandbox = Sandbox::new();
    sandbox.line("prove O --method ez --format json -o ez.json").exits(0);
    let mut proof = common::read_json(sandbox.path("ez.json"));
    assert_eq!(sandbox.line("export ez.json --format json").json()["lower_bound"], proof["lower_bound"]);
    proof["bound_for"]["method"] = "sink".into();
    sandbox.write("other.json", proof.to_string());
    assert!(sandbox.line("export other.json --format json").exits(0).json().get("lower_bound").is_none());
}

#[test]
fn every_refutation_and_bound_says_that_no_checker_has_seen_it() {
    let sandbox = Sandbox::new();
    sandbox.line("prove P --states 3").exits(1).says("refutation: unchecked\n");
    assert_eq!(sandbox.line("prove P --states 3 --format json").json()["bound_status"], "unchecked");
    sandbox.line("prove P").exits(0).says("states: 4 (minimal, unchecked)\n");
    let table = sandbox.line("census --variables 2 --leaves 3 --effort 0.002 -o c").exits(0).stdout;
    assert!(table.lines().next().unwrap().ends_with(",bound_status") && table.contains(",unchecked\n"));
}

#[test]
fn a_stored_bound_is_unchecked_whatever_its_file_says() {
    let sandbox = Sandbox::new();
    let mut proof = common::read_json(common::in_repository("solutions/S4.json"));
    for (bound, line) in [(10, "lower bound: 10 (unchecked)\n"), (11, "states: 11 (minimal, unchecked)\n")] {
        (proof["lower_bound"], proof["bound_status"]) = (bound.into(), "checked by drat-trim".into());
        sandbox.write("edited.json", proof.to_string());
        sandbox.line("export edited.json").exits(0).says(line);
        assert_eq!(sandbox.line("export edited.json --format json").json()["bound_status"], "unchecked");
    }
}
