//! `check`, `export` and `reduce`.

use crate::common::{self, AWKWARD_NAMES, Sandbox, awkward_system, fixture, in_repository, read_json};
use serde_json::{Value, json};

fn check(sandbox: &Sandbox, certificate: &Value) -> common::Run {
    sandbox.write("changed.json", certificate.to_string());
    sandbox.line("check changed.json")
}

#[test]
fn damage_is_rejected_with_its_condition_and_a_witness() {
    let sandbox = Sandbox::new();
    let transition = |symbol: &str, args: Value, to: u64| json!({"symbol": symbol, "args": args, "to": to});
    let original = read_json(fixture("format-1/combinator.json"));
    check(&sandbox, &original).exits(0);
    for (pointer, value, complaint) in [
        ("/rule", json!("P x y z -> x (y z)"), "closure: P [1] [1] [1] reaches state"),
        ("/rule", json!("P x y z w -> z (x y z w)"), "no normal form"),
        ("/automaton/final", json!([]), "sink"),
        ("/automaton/final", json!([9]), "no state 9"),
        ("/automaton/states", json!(3), "no state 4"),
        ("/automaton/states", json!(1_000_000), "limit"),
        ("/automaton/transitions", json!([]), "non-emptiness"),
        ("/automaton/transitions/0", transition("P", json!([]), 4), "no normal form: P reaches the final state 4"),
        ("/automaton/transitions/0", transition("Q", json!([]), 1), "`Q` is not a symbol"),
        ("/automaton/transitions/0", transition("@", json!([1]), 1), "arity 2"),
        ("/automaton/transitions/0", transition("@", json!([4, 1]), 1), "leads from the sink"),
        ("/automaton/transitions/0", transition("P", json!([]), 0), "no state 0"),
        ("/term", json!("P P P P"), "does not accept P P P P"),
        ("/verdict", json!("unknown"), "no proof"),
        ("/lower_bound", json!(5), "lower bound"),
    ] {
        let mut damaged = original.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        assert_eq!(check(&sandbox, &damaged).exits(1).says(complaint).stdout, "");
        assert_eq!(sandbox.line("export changed.json --format coq").exits(1).stdout, "");
    }
    for (text, cause) in [
        ("{\n\"format\": 1,\n", "line 3"),
        ("{\"format\": 7}", "format 7"),
        ("", "no automaton"),
        ("\nhello", "line 2"),
    ] {
        sandbox.write("broken", text);
        sandbox.line("check broken").exits(2).says("broken: ").says(cause);
    }
    sandbox.run(&["check", &fixture("format-1/combinator.json"), "--problem", "P3"]).exits(1).says("another problem");
}

#[test]
fn a_printed_proof_needs_every_transition() {
    let sandbox = Sandbox::new();
    for arguments in ["S2", "S --encoding paper --solver embedded"] {
        let mut proof = sandbox.line(&format!("prove {arguments} --format json")).exits(0).json();
        proof.as_object_mut().unwrap().remove("term");
        for index in 0..proof["automaton"]["transitions"].as_array().unwrap().len() {
            let mut without = proof.clone();
            without["automaton"]["transitions"].as_array_mut().unwrap().remove(index);
            check(&sandbox, &without).exits(1);
        }
    }
}

#[test]
fn damaged_weak_and_loop_proofs_are_rejected() {
    let sandbox = Sandbox::new();
    for (file, pointer, value, complaint) in [
        ("weak", "/selection", json!([]), "no selected redex"),
        ("weak", "/selection", Value::Null, "closure"),
        ("weak", "/rules_used", json!([9]), "no rule 9"),
        ("system", "/rules_used", json!([1, 2, 3]), "not left-linear"),
        ("system", "/rules_used", json!([1]), "no normal form"),
        ("loop", "/loop/steps", json!([]), "no step"),
        ("loop", "/loop/steps/0/rule", json!(2), "does not rewrite"),
        ("loop", "/loop/steps/1/position", json!([7]), "does not rewrite"),
        ("loop", "/loop/steps/0/result", json!("(g (f x1 x1))"), "does not rewrite"),
        ("loop", "/loop/instance_at", json!([]), "no instance"),
        ("loop", "/term", json!("(f x1 x2)"), "does not rewrite"),
    ] {
        let mut damaged = read_json(fixture(&format!("format-1/{file}.json")));
        *damaged.pointer_mut(pointer).unwrap() = value;
        check(&sandbox, &damaged).exits(1).says(complaint);
    }
}

#[test]
fn text_and_timbuk_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.trs", awkward_system());
    sandbox.line("prove awkward.trs --method sink --format json -o awkward.json").exits(0);
    sandbox.write("S4.trs", "S4 x y z w v -> z (x w v) (y w v)");
    sandbox.copy_in(&in_repository("solutions/S4.json"), "S4.json");
    for name in sandbox.prove_each_kind().into_iter().chain(["awkward", "S4"]) {
        let text = sandbox.line(&format!("export {name}.json --format text")).exits(0).stdout;
        sandbox.write("text", &text);
        assert_eq!(sandbox.line("export text").exits(0).stdout, text);
        let proof = read_json(sandbox.path(&format!("{name}.json")));
        if proof.get("automaton").is_some() && proof.get("selection").is_none() {
            sandbox.line(&format!("export {name}.json --format timbuk -o timbuk")).exits(0);
            let rules = proof.get("rules_used").map_or("1".into(), |rules| rules.to_string().replace(['[', ']'], ""));
            let back = sandbox
                .line(&format!("export timbuk --problem {name}.trs --rules {rules} --format json"))
                .exits(0)
                .json();
            assert_eq!(back["automaton"], proof["automaton"], "{name}");
        }
    }
    sandbox.line("check timbuk").exits(2).says("--problem");
}

#[test]
fn a_typed_automaton_is_checked_and_its_fault_named() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", &fixture("owl.txt")]).exits(0).says("term: O O (O O)");
    sandbox.run(&["check", &fixture("owl.timbuk"), "--problem", "O", "--sink"]).exits(0);
    let typed = std::fs::read_to_string(fixture("owl.txt")).unwrap();
    for (edited, code, complaint) in [
        (typed.replace("@(1,2) ⇝ 2\n", ""), 1, "closure"),
        (typed.replace("O ⇝ 1", "O ⇝ 1 ∨ 2"), 1, "no normal form: O O"),
        (typed.replace("O ⇝ 1", "0 ⇝ 1"), 1, "line 4: `0` is not a symbol"),
        (typed.replace("O ⇝ 1", "O ⇝ one"), 2, "line 4: expected a number"),
    ] {
        sandbox.write("edited", edited);
        sandbox.line("check edited").exits(code).says(complaint);
    }
}

#[test]
fn cpf_is_well_formed_and_refused_where_ceta_could_not_accept_it() {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.ari", awkward_system());
    sandbox.line("prove awkward.ari --method sink --format json -o awkward.json").exits(0);
    for format in ["cpf", "cpf2"] {
        let xml = sandbox.run(&["export", "awkward.json", "--format", format]).exits(0).stdout;
        let document = roxmltree::Document::parse(&xml).unwrap();
        let names: Vec<&str> =
            document.descendants().filter(|node| node.has_tag_name("name")).filter_map(|node| node.text()).collect();
        assert!(AWKWARD_NAMES.iter().all(|name| names.contains(name)));
    }
    sandbox.line("prove 'K x y -> y y y' --format json -o erasing.json").exits(0);
    for certificate in ["erasing.json", &fixture("format-1/weak.json")] {
        sandbox.run(&["export", certificate, "--format", "cpf", "-o", "proof.xml"]).exits(2).says("all steps");
        assert!(!sandbox.path("proof.xml").exists());
    }
    sandbox.line("prove 'K x y -> y y y' --method ez --format cpf").exits(0).says("<compatibility/>");
}

#[test]
fn reduce_marks_redexes_and_follows_a_certificate() {
    let sandbox = Sandbox::new();
    let rules = "'S x y z -> x z (y z); K x y -> x'";
    sandbox
        .line(&format!("reduce {rules} 'K a (S K K b)'"))
        .exits(0)
        .says("K a «S K K b»")
        .says("a normal form, after 3 steps");
    sandbox
        .line(&format!("reduce {rules} 'K a (S K K b)' --strategy outermost"))
        .exits(0)
        .says("«K a (S K K b)»")
        .says("after 1 step\n");
    sandbox.line("reduce M 'M (M'").exits(2).says("never closed");
    sandbox
        .run(&["reduce", "S4", "--certificate", &in_repository("solutions/S4.json"), "--steps", "500"])
        .exits(0)
        .says("accepts every term");
    sandbox
        .run(&["reduce", "P", "P P P P", "--certificate", &fixture("format-1/combinator.json")])
        .exits(1)
        .says("does not accept");
    sandbox.prove_each_kind();
    sandbox.line("reduce toyama.trs --certificate toyama.json").exits(0).says("no normal form within 100 steps");
    sandbox.line("reduce nonlinear.trs --certificate nonlinear.json").exits(0).says("no normal form within 100 steps");
    sandbox.line("reduce weak.trs --certificate weak.json").exits(0).says("accepts every term");
}

#[test]
fn no_break_spaces_are_spaces() {
    let sandbox = Sandbox::new();
    for kind in ["loop", "flow", "counting", "weak"] {
        let text = std::fs::read_to_string(common::fixture(&format!("format-1/{kind}.txt"))).unwrap();
        sandbox.write("pasted.txt", text.replace(' ', "\u{a0}"));
        sandbox.line("check pasted.txt").exits(0);
    }
}
