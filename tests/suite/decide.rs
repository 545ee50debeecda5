//! Both answers: `decide`, and what its proofs change in the other commands.

use crate::common::{Sandbox, TOWER};

#[test]
fn j_terminates_and_its_text_reads_back() {
    let sandbox = Sandbox::new();
    let text = sandbox.line("decide J --threads 1").exits(0).says("verdict: terminating").says("weights by max").stdout;
    assert_eq!(sandbox.line("decide jay --threads 3").exits(0).stdout, text);
    sandbox.write("J.txt", &text);
    sandbox.line("check J.txt --problem J").exits(0).says("proves termination").says("every reduction of every term");
    let json = sandbox.line("export J.txt --format json").exits(0).json();
    assert!(json["verdict"] == "terminating" && json["termination"]["rounds"].is_array() && json["term"].is_null());
    sandbox.line("check J.txt --problem S").exits(1).says("another problem");
    sandbox.line("export J.txt --format cpf").exits(2).says("CeTA has no rule");
    sandbox.line("export J.txt --format timbuk").exits(2).says("only automata");
    sandbox.line("reduce J --certificate J.txt").exits(2).says("name one");
    sandbox.line("reduce J 'J a b c d' --certificate J.txt").exits(0).says("a b (a d c)");
    sandbox.write("cut.txt", &text[..text.rfind("round:").unwrap()]);
    sandbox.line("check cut.txt").exits(1).says("none removes the call");
}

#[test]
fn a_proof_of_non_termination_is_the_one_that_prove_prints() {
    let sandbox = Sandbox::new();
    for problem in ["D1", "SK", "'(VAR x) (RULES f(x) -> g(f(x)))'"] {
        let [decided, proved] =
            ["decide", "prove"].map(|command| sandbox.line(&format!("{command} {problem} --format json")).exits(0));
        assert_eq!(decided.stdout, proved.stdout);
    }
}

#[test]
fn rules_that_the_prover_for_combinators_cannot_take_are_proved_too() {
    for problem in ["'(VAR x) (RULES f(g(x)) -> g(f(x)))'", "'C x y -> x; C x y -> y'"] {
        Sandbox::new().line(&format!("decide {problem}")).exits(0).says("verdict: terminating");
    }
}

#[test]
fn prove_stops_early_and_keeps_its_verdicts() {
    let sandbox = Sandbox::new();
    for problem in ["J", "B", "'Z x y -> x (x y)' --timeout 600", "'Z x y -> x (x y)' --ceta --method sink"] {
        let result = sandbox.line(&format!("prove {problem} --format json")).exits(1).says("neverhalt decide").json();
        assert!(result["verdict"] == "unknown" && result["terminates"] == true && result["termination"].is_null());
    }
    let refuted = sandbox.line("prove J --max-states 5 --format json").exits(1).json();
    assert!(refuted["verdict"] == "no-automaton" && refuted["terminates"].is_null());
}

#[test]
fn combinators_are_decided_in_every_notation() {
    let sandbox = Sandbox::new();
    for (name, words) in sandbox.decide_each_kind() {
        let json = sandbox.line(&format!("export {name}.json --format json")).exits(0).stdout;
        sandbox.line(&format!("export {name}.json -o {name}.txt")).exits(0);
        assert_eq!(sandbox.line(&format!("export {name}.txt --format json")).exits(0).stdout, json);
        sandbox.line(&format!("export {name}.json")).says(words);
    }
}

#[test]
fn a_term_is_decided_by_its_normal_form_or_without_it() {
    let sandbox = Sandbox::new();
    sandbox.line("decide SK --term 'S K K a'").exits(0).says("verdict: normalises");
    sandbox.line("decide BCKW --term WWW").exits(0).says("verdict: non-terminating");
    let erasing = format!("decide BCKW --term 'K ({TOWER}) (W W W)'");
    sandbox.line(&erasing).exits(0).says("claim: the term has a normal form; other reductions of it may be endless");
    assert!(
        !sandbox.line(&format!("{erasing} --strategy innermost --effort 0.05")).stdout.contains("verdict: terminating")
    );
    sandbox.line(&format!("prove BCKW --term '{TOWER}' --effort 0.01")).exits(1).says("verdict: unknown");
}

#[test]
fn a_survey_decides_only_when_asked() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", format!("K a b\n{TOWER}\nW W W\n"));
    let survey = "survey BCKW --terms terms.txt --effort 0.002 -o kept";
    assert!(!sandbox.line(survey).exits(1).says("unknown: 1").stderr.contains("\nterminating"));
    sandbox
        .line(&format!("{survey} --decide"))
        .exits(0)
        .says("\tterminating\n")
        .says("terminating: 1\nnon-terminating: 1");
    sandbox.line("collect kept").exits(0).says("\nterminating: 1");
    sandbox.line(survey).exits(2).says("--decide");
    sandbox.write("proof.json", sandbox.read("kept/proofs/1.jsonl").lines().next().unwrap());
    sandbox.line("check proof.json").exits(0).says("proves termination");
    assert_eq!(sandbox.line("survey S --leaves 3 --decide --format json").exits(0).json()["terminating"], 0);
    assert!(sandbox.line("survey S --leaves 3 --format json").exits(0).json().get("terminating").is_none());
}

#[test]
fn weights_go_through_the_pipeline() {
    let sandbox = Sandbox::new();
    let (cnf, map) = ("cnf/Z-weights-1-2.cnf.gz", "cnf/Z-weights-1-2.map.json");
    sandbox.line("encode 'Z x y z -> x (x z y)' --method weights --dimension 1 --rounds 2").exits(0).says(cnf);
    let solved = sandbox.line(&format!("solve {cnf} --solver embedded")).exits(0).says("verdict: terminating").stdout;
    assert_eq!(sandbox.line(&format!("decode {map} cnf/Z-weights-1-2.out")).exits(0).stdout, solved);
    sandbox.line(&format!("explain {map} 2")).exits(0).says("round 1: in the measure of Z/0, entry 1");
    sandbox.write("empty.out", "s SATISFIABLE\nv 1 0\n");
    sandbox.line(&format!("decode {map} empty.out")).exits(2);
    sandbox.write("changed.json", sandbox.read(map).replace("\"rounds\": 2", "\"rounds\": 3"));
    sandbox.line("decode changed.json cnf/Z-weights-1-2.out").exits(2).says("damaged");

    sandbox.line("encode O --method weights --dimension 1 --rounds 2 -o O.cnf").exits(0);
    sandbox
        .line("solve O.cnf --solver embedded")
        .exits(1)
        .says("verdict: unknown")
        .says("says nothing about termination");
    for (arguments, cause) in [
        ("J --method weights --states 3", "takes --dimension"),
        ("J --states 3 --rounds 2", "cannot be used with"),
        ("J --method ez", "--states"),
        ("J --method weights --dimension 9", "from 1 to 8"),
        ("'D = K D; K x y -> x' --method weights", "unfolds for ever"),
        ("'(VAR x) (RULES f(x) -> x)' --method weights", "for combinators"),
    ] {
        sandbox.line(&format!("encode {arguments}")).exits(2).says(cause);
    }
}

#[test]
fn the_census_has_a_certificate_for_each_side() {
    let sandbox = Sandbox::new();
    let census = "census --variables 2 --leaves 3 -o census";
    let table = sandbox.line(census).exits(0).says("3 terminating, 11 non-terminating, 0 open").stdout;
    let row = table.lines().find(|row| row.contains("x (x y),terminating,,,,subterm")).unwrap();
    let certificate = format!("census/certificates/{}.json", row.split(',').next().unwrap());
    sandbox.line(&format!("check {certificate}")).exits(0).says("proves termination");
    sandbox.line(&format!("decide 'Z x y -> x (x y)' --term 'Z Z Z Z Z Z Z' --format json -o {certificate}")).exits(0);
    sandbox.line("collect census").exits(1).says("only that one term terminates");
    assert_eq!(sandbox.line(census).exits(0).stdout, table);
}

#[test]
fn what_the_catalogue_says_is_what_decide_proves() {
    let sandbox = Sandbox::new();
    for line in sandbox.line("list").exits(0).stdout.lines() {
        let name = line.split(' ').next().unwrap();
        let result = sandbox.run(&["decide", name, "--format", "json"]).exits(0).json();
        assert!(line.contains(result["rule"].as_str().unwrap()));
        assert!(line.contains(&format!("  {}", result["verdict"].as_str().unwrap())), "{line}");
        assert!(
            !line.contains(" states") || line.contains(&format!(" {} states", result["automaton"]["states"])),
            "{line}"
        );
        let round = &result["termination"]["rounds"][0];
        assert_eq!(line.contains("shrinks"), round["function"] == 1 && round["argument"] == 1, "{line}");
    }
}

#[test]
fn birds_have_names_and_take_none_away() {
    let sandbox = Sandbox::new();
    for (name, rule) in [
        ("Bald-Eagle", "Ê x"),
        ("'queer bird'", "Q x y z -> y (x z)"),
        ("Q₁", "Q1 x y z -> x (z y)"),
        ("Ψ", "Psi x"),
        ("dickcissel", "x y z (w v)"),
        ("D1", "x z (y w) (x z)"),
        ("turing", "U x y"),
    ] {
        sandbox.line(&format!("decide {name}")).exits(0).says(rule);
    }
    sandbox.write("F", "M x -> x x");
    sandbox.line("prove F").exits(0).says("M x -> x x");
    sandbox.line("encode 'H x -> x x' --states 2").exits(0).says("cnf/H-2.cnf.gz");
}

#[test]
fn the_text_shows_a_short_loop_and_the_json_its_automaton() {
    let (sandbox, swap) = (Sandbox::new(), "'(VAR x y) (RULES +(x,y) -> +(y,x))'");
    let text = sandbox.line(&format!("decide {swap}")).exits(0).says("checked: a loop of 1 step").stdout;
    sandbox.write("swap.txt", text);
    sandbox.line(&format!("check swap.txt --problem {swap}")).exits(0).says("a loop of 1 step proves");
    assert!(sandbox.line(&format!("decide {swap} --format json")).exits(0).json()["automaton"].is_object());
    sandbox.line(&format!("prove {swap}")).exits(0).says("checked: a sink automaton");
}

#[test]
fn unknown_says_what_to_try_and_only_prove_shows_a_bound() {
    let (sandbox, rules) = (Sandbox::new(), "'(RULES a a a a -> a b b b, b a a b -> a a b a)' --effort 0.0002");
    for (command, shows_bound) in [("prove", true), ("decide", false)] {
        let text = sandbox.line(&format!("{command} {rules}")).exits(1).says("try next: Give the search").stdout;
        assert_eq!(text.contains("lower bound"), shows_bound);
        sandbox.write("unknown.txt", text);
        sandbox.line("check unknown.txt").exits(1).says("no proof to check");
        let json = sandbox.line(&format!("{command} {rules} --format json")).exits(1);
        assert!(json.json()["lower_bound"].is_number() && !json.stdout.contains("Give the search"));
    }
}

#[test]
fn a_combinator_with_a_short_loop_shows_it_and_stores_its_automaton() {
    let sandbox = Sandbox::new();
    sandbox.line("decide W").exits(0).says("checked: a loop of 1 step");
    assert!(sandbox.line("decide W --format json").exits(0).json()["automaton"].is_object());
    sandbox.line("decide O").exits(0).says("checked: a sink automaton");
}

#[test]
fn rules_that_look_like_combinators_need_not_wait_for_their_prover_under_another_relation() {
    let rules = "'(VAR x) (RULES zeros -> cons(0,zeros)) (STRATEGY CONTEXTSENSITIVE (cons 1))'";
    let said = Sandbox::new().line(&format!("decide {rules} --effort 0.01")).exits(0);
    said.says("claim: every reduction by allowed steps ends");
}

#[test]
fn decide_asks_for_no_size_and_so_refutes_none() {
    let rule = format!("{0}b -> b {0}b", "a ".repeat(70));
    let said = Sandbox::new().line(&format!("decide '(RULES {rule})' --effort 1e-9 --only-termination --format json"));
    assert_eq!(said.json()["verdict"], "unknown");
}
