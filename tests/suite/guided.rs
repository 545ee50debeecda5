//! Formulas that also demand one of the cubes.

use crate::common::{Sandbox, read_json};

#[test]
fn a_guided_formula_is_solved_decoded_and_explained() {
    let sandbox = Sandbox::new();
    sandbox.line("encode D1 --states 6 --guided").exits(0).says("cnf/D1-6-guided.cnf.gz").says("cubes");
    let proof = sandbox.line("solve cnf/D1-6-guided.cnf.gz --solver embedded").exits(0).says("6 states").stdout;
    assert_eq!(sandbox.line("decode cnf/D1-6-guided.map.json cnf/D1-6-guided.out").exits(0).stdout, proof);
    let last = read_json(sandbox.path("cnf/D1-6-guided.map.json"))["variables"].clone();
    sandbox.line(&format!("explain cnf/D1-6-guided.map.json {last}")).exits(0).says("variable 156 may be true");
    sandbox.line("explain cnf/D1-6-guided.map.json").exits(0).says("\tcube\t").says("\tlive\t");
}

#[test]
fn a_refutation_says_that_it_rests_on_the_evaluator() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 5 --guided -o f.cnf").exits(0);
    sandbox.line("solve f.cnf --solver embedded").exits(1).says("no-automaton").says("rests on the evaluator");
    let proof = sandbox.line("prove P3 --guided --solver embedded --format json").exits(0).json();
    assert_eq!((&proof["automaton"]["states"], &proof["lower_bound"]), (&6.into(), &6.into()));
    assert!(proof["bound_status"].as_str().unwrap().contains("evaluator"));
}

#[test]
fn a_narrow_formula_refutes_only_its_own_question() {
    let sandbox = Sandbox::new();
    sandbox.line("encode O --states 4 --guided --subterms 2").exits(0);
    let result = sandbox.line("solve cnf/O-4-guided-subterms2.cnf.gz --solver embedded --format json").exits(1);
    let result = result.says("at most 2 distinct subterms").json();
    assert_eq!((&result["verdict"], result.get("lower_bound")), (&"unknown".into(), None));
    for (exact, code) in [(1, 0), (2, 1)] {
        sandbox.line(&format!("encode O --states 3 --guided --exact {exact}")).exits(0);
        sandbox.line(&format!("solve cnf/O-3-guided-exact{exact}.cnf.gz --solver embedded")).exits(code);
    }
    sandbox.line("encode O --states 4 --guided --subterms 3 --catch-all").exits(0);
    sandbox.line("solve cnf/O-4-guided-subterms3-catch-all.cnf.gz --solver embedded").exits(0);
}

#[test]
fn what_cannot_be_guided_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("S4 --states 11 --guided", "too large to guide"),
        ("M --states 10 --guided", "too large to guide"),
        ("S4 --states 60 --guided --subterms 3", "too large"),
        ("O --states 3 --guided --subterms 3 --catch-all", "at least 4 states"),
        ("O --states 3 --guided --exact 3", "at most 2 states"),
        ("O --states 1 --guided --catch-all", "at least 2 states"),
        ("O --states 3 --guided --method ez", "--method sink"),
        ("O --states 3 --guided --encoding paper", "compact"),
        ("O --states 3 --guided --term 'O O'", "no term"),
        ("SK --states 4 --guided --catch-all", "no catch-all"),
        ("O --states 3 --subterms 2", "--guided"),
        ("O --states 3 --catch-all", "--guided"),
    ] {
        sandbox.line(&format!("encode {arguments}")).exits(2).says(cause);
    }
    assert_eq!(sandbox.files_in("."), ["tmp"]);
}
