//! Each line and field of a certificate is verified, marked as unchecked, or refused.

use crate::common::{Sandbox, fixture, read_json};
use serde_json::json;

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("format-1/{name}"))).unwrap()
}

#[test]
fn a_false_or_repeated_line_is_refused() {
    let sandbox = Sandbox::new();
    for (name, old, new, code, cause) in [
        ("subterm", "rule: ", "rule: W x -> x x x\nrule: ", 2, "line 2: line 1 has `rule:` already"),
        ("subterm", "every reduction of every term ends", "the rules are confluent", 2, "one of the claims"),
        ("subterm", "every reduction of every term ends", "the term has an infinite reduction", 1, "claim"),
        ("subterm", "x is a part of Z x", "Z x is a part of x", 1, "does not follow"),
        ("given", "no normal form: no reduction of it ends", "a normal form", 1, "claim"),
        ("subterm", "verdict: terminating", "verdict: non-terminating", 1, "shows the opposite"),
        ("given", "of it ends", "of it grows", 1, "does not follow"),
        ("given", "given: yes", "given: perhaps", 2, "given: no"),
        ("combinator", "with 4 states", "with 3 states", 1, "line 3"),
        ("combinator", "2  P P\n", "2  P\n", 1, "does not follow"),
        ("combinator", "2  P P\n", "2  P (P P P)\n", 1, "does not follow"),
        ("combinator", "states: 4", "reason: it halts\nstates: 4", 1, "reason"),
        ("flow", "such as a W", "such as a M", 1, "does not follow"),
        ("flow", "head form in 4", "head form in 5", 1, "does not follow"),
        ("loop", "rules used: 1 2", "rules used: 1", 1, "the proof uses 1 2"),
        ("transport", "as written", "sideways", 2, "malformed"),
        ("counting", "put: x1 = o", "put: x1 = yes\nput: x1 = o", 2, "repeats"),
        ("derived", "reaches: W (C W) (C W)", "reaches: W W W", 1, "does not follow"),
    ] {
        sandbox.write("proof.txt", stored(&format!("{name}.txt")).replacen(old, new, 1));
        sandbox.line("check proof.txt").exits(code).says(cause);
    }
}

#[test]
fn a_false_or_repeated_field_is_refused() {
    let sandbox = Sandbox::new();
    for (name, field, value) in [
        ("loop", "rules_used", json!([2])),
        ("loop", "terminates", json!(true)),
        ("loop", "carried_by", json!("church")),
        ("loop", "normal_form", json!("a")),
        ("loop", "given", json!(true)),
        ("subterm", "terminates", json!(false)),
        ("types", "terminates", json!(true)),
        ("relations/innermost-gramlich", "carried_by", json!("church")),
        ("relations/relative-strict", "carried_by", json!("measure")),
    ] {
        let mut proof = read_json(fixture(&format!("format-1/{name}.json")));
        proof[field] = value;
        sandbox.write("proof.json", proof.to_string());
        sandbox.line("check proof.json").exits(1).says(field.split('_').next().unwrap());
    }
    sandbox
        .write("proof.json", stored("relations/relative-measure.json").replace("\"f\": [", "\"f\": [0,0], \"f\": ["));
    sandbox.line("check proof.json").exits(2).says("duplicate field `f`");
}

#[test]
fn what_cannot_be_verified_is_marked() {
    let sandbox = Sandbox::new();
    sandbox.write("proof.json", stored("combinator.json").replace("\"sink\":", "\"deterministic\": true, \"sink\":"));
    let checked = sandbox.line("check proof.json").exits(0);
    checked.says("unchecked: the unknown field `deterministic`").says("unchecked: the lower bound of 4 states");
    assert!(!sandbox.run(&["check", &fixture("format-1/flow.txt")]).exits(0).stdout.contains("unchecked"));
    let owl = std::fs::read_to_string(fixture("owl.timbuk")).unwrap();
    for (edited, code, words) in [
        (owl.replace("Automaton", "TRS R\nO -> O\nAutomaton"), 0, "unchecked: line 3: the section `TRS`"),
        (owl.replace("O:0", "O:1"), 2, "arity 0, not 1"),
        (owl.replace("Transitions", "Final States bird\nTransitions"), 2, "second section"),
        (owl.replace("ap(half, half)", "pair(half, half)"), 2, "one symbol"),
    ] {
        sandbox.write("owl", edited);
        sandbox.line("check owl --problem O --sink").exits(code).says(words);
    }
}

#[test]
fn a_certificate_may_add_no_symbol_to_the_problem() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.ari", "(format TRS)(fun p 0)(rule p p)");
    for (declared, code) in [("", 0), ("(fun k 0)", 0), ("(fun q 1)", 1)] {
        let proof =
            format!("system:\n(format TRS)(fun p 0){declared}(rule p p)\nterm: p\nstep: rule 1 at root gives p");
        sandbox.write("proof.txt", proof);
        sandbox.line("check proof.txt --problem problem.ari").exits(code);
    }
}

#[test]
fn a_carried_proof_must_hold_for_the_term_that_its_file_names() {
    let sandbox = Sandbox::new();
    let system = "(format CSTRS)(fun p 0 :replacement-map ())(fun box 1 :replacement-map ())(rule p p)";
    for (term, code) in [("p", 0), ("(box (box p))", 1)] {
        sandbox.write("proof.txt", format!("system:\n{system}\nfinal: 1 (sink)\np -> 1\nterm: {term}"));
        sandbox.line("check proof.txt").exits(code).says(if code == 0 { "carried over" } else { "box has a frozen" });
    }
}

#[test]
fn a_folder_takes_only_certificates_about_its_own_question() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&fixture("format-1/."), ".");
    let innermost = |name: &str| {
        sandbox.write(name, sandbox.read(name).replace("\"verdict\"", "\"rewriting\":\"innermost\",\"verdict\""))
    };
    innermost("census/certificates/3.json");
    sandbox.line("collect census").exits(1).says("about innermost rewriting");
    innermost("survey/proofs/1.jsonl");
    sandbox.line("collect survey").exits(1).says("damaged");

    sandbox.line("split O --states 5 --jobs 1 -o owl").exits(0);
    for (options, code) in
        [("", 0), ("--rewriting innermost", 1), ("--method ez", 1), ("--term 'O O (O O)' --method sink", 1)]
    {
        sandbox.line(&format!("prove O {options} --format json -o owl/certificate.json")).exits(0);
        sandbox.line("collect owl").exits(code).says(if code == 0 { "non-terminating" } else { "ignored" });
    }
}
