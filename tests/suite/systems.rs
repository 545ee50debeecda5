//! Rewrite systems, from the file to the competition's answer.

use crate::common::{Sandbox, fixture, read_json};
use serde_json::json;

#[test]
fn each_kind_of_proof_is_found_and_checked() {
    let sandbox = Sandbox::new();
    let proofs = sandbox.prove_each_kind().map(|kind| {
        sandbox.line(&format!("check {kind}.json")).exits(0);
        read_json(sandbox.path(&format!("{kind}.json")))
    });
    let [sink, ez, weak, _, nonlinear, fresh, toyama, counting, transport] = &proofs;
    assert!(counting.get("counting").is_some() && transport.get("transport").is_some());
    assert_eq!((&sink["rules_used"], &sink["automaton"]["sink"]), (&json!([1, 3]), &json!(true)));
    assert_eq!(ez["automaton"]["sink"], false);
    assert!([nonlinear, fresh, toyama].iter().all(|proof| proof.get("loop").is_some()));
    assert!(weak.get("selection").is_some(), "it normalises innermost, so only weak closure will do");
    sandbox.line("prove weak.trs --method sink --max-states 4").exits(1).says("no-automaton");
}

#[test]
fn strings_and_several_combinators_are_systems_too() {
    let sandbox = Sandbox::new();
    sandbox.run(&["prove", &fixture("strings.srs")]).exits(0).says("automaton");
    let proof = sandbox.line("prove 'K x y -> x; S x y z -> x z (y z)' --format json").exits(0).json();
    assert_eq!(proof["rule"], "K x y -> x; S x y z -> x z (y z)");
    assert!(proof["rules_used"].as_array().unwrap().contains(&json!(2)));
}

#[test]
fn terminating_systems_get_no_proof() {
    let sandbox = Sandbox::new();
    for system in [
        "(VAR x y) (RULES ack(0,y) -> s(y) ack(s(x),0) -> ack(x,s(0)) ack(s(x),s(y)) -> ack(x,ack(s(x),y)))",
        // It would loop if the two occurrences of x could differ.
        "(VAR x) (RULES f(x,x) -> f(a,b))",
        "(VAR x) (RULES f(a,b,x) -> f(x,x,x))",
        "(RULES a b -> b b a)",
        "(RULES)",
    ] {
        sandbox.write("system", system);
        assert_eq!(
            sandbox.line("prove system --effort 0.01 --format json").exits(1).json()["verdict"],
            "unknown",
            "{system}"
        );
    }
}

#[test]
fn a_system_takes_the_route_by_hand() {
    let sandbox = Sandbox::new();
    sandbox.prove_each_kind();
    for (kind, options, name) in [
        ("sink", "--states 4", "sink-4"),
        ("weak", "--states 3 --method weak", "weak-3-weak"),
        ("wide", "--states 3", "wide-3"),
    ] {
        sandbox.line(&format!("encode {kind}.trs {options}")).exits(0);
        std::fs::remove_file(sandbox.path(&format!("{kind}.trs"))).unwrap();
        sandbox.line(&format!("solve cnf/{name}.cnf.gz --solver embedded")).exits(0);
        sandbox.line(&format!("decode cnf/{name}.map.json cnf/{name}.out")).exits(0).says("rules used");
    }
    sandbox.line("encode wide.json --states 3").exits(2);
    sandbox.line("encode ez.trs --states 3 --encoding paper").exits(2).says("one combinator");
    sandbox.line("encode nonlinear.trs --states 3 --rules 1").exits(2).says("not left-linear");
}

#[test]
fn a_narrowed_formula_refutes_nothing_in_general() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.trs", "(VAR p q r s t) (RULES w(n(p),q,r,s,t) -> w(p,r,s,t,q))");
    sandbox
        .line("prove wide.trs --encoding compact --solver embedded --states 3")
        .exits(1)
        .says("verdict: unknown")
        .says("width 2");
    sandbox.line("encode wide.trs --states 3 --width all -o all.cnf").exits(0);
    sandbox.line("solve all.cnf --solver embedded").exits(1).says("verdict: no-automaton");
}

#[test]
fn the_deepest_allowed_terms_overflow_no_stack() {
    let sandbox = Sandbox::new();
    let tower =
        |depth: usize| format!("(VAR x) (RULES f(x) -> {}f(x){})", "g(".repeat(depth - 2), ")".repeat(depth - 2));
    sandbox.write("deep.trs", tower(1400));
    sandbox.line("prove deep.trs --effort 0.01 --format coq").exits(0);
    sandbox.write("deep.trs", tower(2000));
    sandbox.line("reduce deep.trs 'f(a)' --steps 20").exits(0);
    sandbox.write("deep.trs", tower(2001));
    sandbox.line("prove deep.trs").exits(2).says("limit of 2000");
}

#[test]
fn a_loop_in_which_two_copies_choose_differently_is_found() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "system",
        "(VAR x y) (RULES run(y) -> test(pos(y),zero(y),y,y) test(t,t,y,y) -> run(y) pos(s(x)) -> t zero(o) -> t \
         maybe(x) -> x maybe(x) -> s(x))",
    );
    sandbox.line("prove system --effort 0.01").exits(0).says("a loop of");
}

#[test]
fn proofs_that_count_read_back_and_notice_damage() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&fixture("format-1/."), ".");
    for (name, original, damaged) in [
        ("counting", "count: n = n+1", "count: n = n+2"),
        ("counting", "(rule (same o o) yes)", "(rule (same o o) o)"),
        ("transport", "exponent: 8", "exponent: 3"),
    ] {
        let text = sandbox.line(&format!("export {name}.json")).exits(0).stdout;
        sandbox.write("whole.txt", &text);
        assert_eq!(sandbox.line("export whole.txt").exits(0).stdout, text);
        assert!(text.contains(original), "{text}");
        sandbox.write("damaged.txt", text.replace(original, damaged));
        sandbox.line("check damaged.txt").exits(1);
    }
    sandbox.line("export transport.json --format cpf").exits(2).says("no rule for transport");
    // The same system stands for a loop of some 3^200 steps.
    sandbox
        .write("long.txt", sandbox.read("transport.txt").replace("exponent: 8", "exponent: 200").replace("term:", "#"));
    sandbox.line("check long.txt").exits(0);
}

#[test]
fn spelled_out_combinators_get_a_proof_that_the_format_can_hold() {
    let sandbox = Sandbox::new();
    sandbox.write("m.trs", "(VAR x) (RULES ap(M,x) -> ap(x,x))");
    for rest in ["--rewriting outermost --ceta", "--rewriting outermost", "--term 'ap(M,M)'"] {
        sandbox.line(&format!("prove m.trs {rest} --format cpf")).exits(0).says("<certificationProblem");
    }
    sandbox.line("prove m.trs --term 'ap(M,M)' --format timbuk -o m.timbuk").exits(0);
    sandbox.line("check m.timbuk --problem m.trs").exits(0);
}
