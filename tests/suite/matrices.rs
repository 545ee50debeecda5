//! Matrices through the main pipeline.

use crate::common::{Sandbox, fixture, in_repository};

const STRINGS: &str = "'(RULES a a -> a b a)'";
const TERMS: &str = "'(VAR x y) (RULES add(s(x),y) -> s(add(x,y)) add(0,y) -> y)'";

/// Encodes and solves, and returns what `solve` said.
fn solve(sandbox: &Sandbox, question: &str, code: i32) -> String {
    sandbox.line(&format!("encode {question} -o f.cnf")).exits(0);
    sandbox.line("solve f.cnf --solver embedded").exits(code).stdout
}

#[test]
fn a_model_is_a_checked_proof_for_strings_and_terms() {
    let sandbox = Sandbox::new();
    for question in [
        format!("{STRINGS} --method matrices --dimension 2"),
        format!("{STRINGS} --method arctic --dimension 2 --rounds 3"),
        format!("{TERMS} --method matrices --dimension 1"),
        format!("{TERMS} --method matrices --dimension 1 --rewriting outermost"),
        "'(VAR x) (RULES f(a) -> f(g(b)) g(g(x)) -> x)' --method arctic --dimension 1".into(),
        "'(RULES a b -> a, c ->= c d, ->= d)' --method matrices --dimension 1".into(),
        "'(VAR x) (STRATEGY CONTEXTSENSITIVE (c)) (RULES a -> c(a))' --method matrices --dimension 1".into(),
        "'K x y -> x' --method matrices --dimension 1".into(),
    ] {
        let solved = solve(&sandbox, &question, 0);
        assert_eq!(sandbox.line("decode f.map.json f.out").exits(0).says("verdict: terminating").stdout, solved);
        sandbox.write("proof.txt", solved);
        sandbox.line("check proof.txt").exits(0).says("proves termination");
    }
}

#[test]
fn a_later_round_need_not_orient_what_an_earlier_one_has_removed() {
    let sandbox = Sandbox::new();
    let question = "'(RULES a -> b b b b b b b b, b -> c)' --method arctic --dimension 1";
    assert!(solve(&sandbox, &format!("{question} --rounds 1"), 1).contains("says nothing about termination"));
    solve(&sandbox, &format!("{question} --rounds 2"), 0);
    let proof = sandbox.line("decode f.cnf f.out --format json").exits(0).json();
    assert_eq!(proof["processors"].as_array().map(Vec::len), Some(2));
}

#[test]
fn endless_rules_have_no_matrices() {
    let sandbox = Sandbox::new();
    for rules in ["a -> b, b -> a", "a -> b a", "a b -> a, c ->= b c", "a -> , ->= a"] {
        for method in ["matrices", "arctic"] {
            let said = solve(&sandbox, &format!("'(RULES {rules})' --method {method} --dimension 2 --rounds 1"), 1);
            assert!(said.contains("verdict: unknown") && said.contains("refutation: unchecked"), "{said}");
        }
    }
    solve(&sandbox, "'(VAR x y) (RULES f(x) -> g(y))' --method matrices --dimension 1", 1);
}

#[test]
fn the_other_commands_take_the_formula() {
    let (sandbox, stem) = (Sandbox::new(), "cnf/twice-matrices-2-1");
    sandbox.write("twice.srs", "(RULES a a -> a b a)");
    sandbox.line("encode twice.srs --method matrices --dimension 2").exits(0).says(&format!("{stem}.cnf.gz"));
    let meaning = "round 1: in the matrix of a, row 1, column 2 is at least 1";
    sandbox.line(&format!("explain {stem}.cnf.gz 5")).exits(0).says(meaning);
    sandbox.line(&format!("explain {stem}.map.json '{meaning}'")).exits(0).says("5\tmatrix");
    sandbox.line(&format!("solve {stem}.cnf.gz --solver embedded")).exits(0).says("(1) a a > a b a");
    sandbox.line("compare cnf --solver embedded --timeout 60 -o race").exits(0);
    assert!(sandbox.read("race/results.csv").contains(",SAT,"));
    for (output, cause) in [("s UNSATISFIABLE\n", "has a model"), ("s SATISFIABLE\nv 1 0\n", "model")] {
        sandbox.write("wrong.out", output);
        sandbox.line(&format!("decode {stem}.map.json wrong.out")).exits(2).says(cause);
    }
    for (old, new) in [("\"rounds\": 1", "\"rounds\": 2"), ("\"matrices\"", "\"arctic\"")] {
        sandbox.write("changed.json", sandbox.read(&format!("{stem}.map.json")).replace(old, new));
        sandbox.line("decode changed.json wrong.out").exits(2).says("damaged");
    }
}

#[test]
fn what_cannot_be_asked_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("long.srs", format!("(RULES {} -> b)", "a ".repeat(1000)));
    for (arguments, cause) in [
        (format!("{TERMS} --method arctic"), "more than one argument"),
        (format!("{STRINGS} --method arctic --states 3"), "takes --dimension and --rounds"),
        (format!("{STRINGS} --method matrices --splits 1"), "takes --dimension and --rounds"),
        (format!("{STRINGS} --method matrices --dimension 17"), "from 1 to 16"),
        (format!("{STRINGS} --method matrices --rounds 18446744073709551615"), "from 1 to 64"),
        ("long.srs --method matrices --dimension 16 --rounds 64".into(), "too large"),
    ] {
        sandbox.line(&format!("encode {arguments}")).exits(2).says(cause);
    }
    assert!(!sandbox.path("cnf").exists());
}

/// A map holds its formula's checksum, so this pins every byte.
#[test]
fn the_stored_maps_decode_and_their_formulas_have_not_changed() {
    let sandbox = Sandbox::new();
    for method in ["matrices", "arctic"] {
        let stem = fixture(&format!("format-1/maps/{method}"));
        let (map, output) = (format!("{stem}.map.json"), format!("{stem}.out"));
        sandbox.run(&["decode", &map, &output]).exits(0).says("verdict: terminating");
        let stored = crate::common::read_json(map);
        sandbox.write("system.ari", stored["system"].as_str().unwrap());
        let sizes = format!("--dimension {} --rounds {}", stored["dimension"], stored["rounds"]);
        sandbox.line(&format!("encode system.ari --method {method} {sizes} -o f.cnf")).exits(0);
        assert_eq!(crate::common::read_json(sandbox.path("f.map.json"))["sha256"], stored["sha256"]);
    }
    sandbox.run(&["encode", &in_repository("cnf/systems/z086.srs"), "--method", "matrices", "--stats"]).exits(0);
}
