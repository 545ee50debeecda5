//! The public library, as another program uses it.

use crate::common::Sandbox;
use neverhalt::{Error, Format, FormulaOptions, Options, Problem, Stop, Verdict};

#[test]
fn a_proof_is_the_one_that_the_command_prints() {
    let problem = Problem::parse("Sxyz = xz(yz)").unwrap();
    let outcome = neverhalt::prove(&problem, &Options::default(), &Stop::new()).unwrap();
    assert_eq!(
        (outcome.verdict(), outcome.states(), outcome.lower_bound()),
        (Verdict::NonTerminating, Some(5), Some(5))
    );
    let text = outcome.render(Format::Text).unwrap();
    assert_eq!(text, Sandbox::new().line("prove S").stdout);
    assert_eq!(neverhalt::check(&text, Some(&problem)).unwrap().term(), outcome.term());
    assert!(matches!(neverhalt::check(&text, Some(&Problem::parse("O").unwrap())), Err(Error::Invalid(_))));
}

#[test]
fn a_search_can_be_stopped_from_another_thread() {
    let stop = Stop::new().after(std::time::Duration::from_secs(1000));
    let handle = stop.clone();
    std::thread::spawn(move || handle.cancel());
    let outcome =
        neverhalt::prove(&Problem::parse("Z x y z -> x x (z y)").unwrap(), &Options::default(), &stop).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Unknown);
    assert!(outcome.render(Format::Coq).is_err());
}

#[test]
fn a_formula_goes_to_any_writer() {
    let (sandbox, problem, mut formula) = (Sandbox::new(), Problem::parse("O").unwrap(), Vec::new());
    let map = neverhalt::encode(&problem, &FormulaOptions::new(3), &mut formula, &Stop::new()).unwrap();
    sandbox.line("encode O --states 3 -o O.cnf").exits(0);
    assert_eq!((String::from_utf8(formula).unwrap(), map), (sandbox.read("O.cnf"), sandbox.read("O.map.json")));
    assert!(neverhalt::encode(&problem, &FormulaOptions::new(3), &mut [0; 10][..], &Stop::new()).is_err());
}

#[test]
fn bad_input_is_an_error() {
    assert!(matches!(Problem::parse("S x -> (x"), Err(Error::Input(_))));
    let mut options = Options::default();
    options.states = Some(0..=100);
    assert!(matches!(neverhalt::prove(&Problem::parse("O").unwrap(), &options, &Stop::new()), Err(Error::Input(_))));
}

#[test]
fn the_library_goes_from_a_rule_through_a_solver_to_an_automaton() {
    let (folder, stop) = (tempfile::tempdir().unwrap(), Stop::new());
    let (problem, cnf) = (Problem::parse("O x y -> y (x y)").unwrap(), folder.path().join("O.cnf.xz"));
    let mut options = FormulaOptions::new(3);
    options.guided = true;
    neverhalt::encode_file(&problem, &options, &cnf, &stop).unwrap();
    assert_eq!(neverhalt::solve(&cnf, Some("embedded"), &stop).unwrap().states(), Some(3));

    let map = neverhalt::encode(&problem, &options, std::io::sink(), &stop).unwrap();
    let output = std::fs::read_to_string(folder.path().join("O.out")).unwrap();
    assert_eq!(neverhalt::decode(&map, &output, &stop).unwrap().term().as_deref(), Some("O O (O O)"));
    assert!(matches!(neverhalt::decode(&map, "s UNSATISFIABLE", &stop), Err(neverhalt::Error::Input(_))));

    let limit = std::time::Duration::from_secs(60);
    let scores = neverhalt::compare(&[cnf], &["embedded"], limit, &folder.path().join("race"), &stop).unwrap();
    assert!(scores.contains("\"SAT\""), "{scores}");
}
