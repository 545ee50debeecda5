//! Questions about one term.

use crate::common::{self, SK, Sandbox, read_json};

#[test]
fn a_term_gets_its_normal_form_or_a_proof() {
    let sandbox = Sandbox::new();
    let result = sandbox.line(&format!("prove {SK} --term 'S(KS)K f g x' --format json")).exits(1).json();
    assert_eq!((&result["verdict"], &result["normal_form"]), (&"normalises".into(), &"f (g x)".into()));
    let proof = sandbox.line("prove S --term 'SSS(SSS)(SSS)' --format json").exits(0).json();
    assert_eq!((&proof["term"], &proof["flow"]["strategy"]), (&"S S S (S S S) (S S S)".into(), &"outermost".into()));
    assert!(proof["flow"]["states"].as_u64().unwrap() <= 10);
}

#[test]
fn the_two_strategies_make_different_claims() {
    let sandbox = Sandbox::new();
    let question = "prove 'K x y -> x; M x -> x x; Omega = M M' --term 'K a Omega'";
    sandbox.line(question).exits(1).says("normal form: a\n");
    let proof =
        sandbox.line(&format!("{question} --strategy innermost")).exits(0).says("has an infinite reduction").stdout;
    sandbox.write("proof.txt", &proof);
    sandbox.line("check proof.txt").exits(0).says("has an infinite reduction");
    sandbox.write("proof.txt", proof.replace("has an infinite reduction", "has no normal form"));
    sandbox.line("check proof.txt").exits(1).says("claim");
    sandbox.line(&question.replace("K a Omega", "K Omega a")).exits(0).says("has no normal form");
    sandbox.line(&format!("{question} --strategy outermost --method sink")).exits(2);
}

#[test]
fn a_late_or_huge_normal_form_is_found_and_counted() {
    let sandbox = Sandbox::new();
    let rules = "'T f x -> f (f x); M x -> x x; I x -> x; P x -> A x x; A x y z -> z'";
    for strategy in ["outermost", "innermost"] {
        let ask = |term: &str| {
            sandbox.line(&format!("prove {rules} --term '{term}' --strategy {strategy} --format json")).exits(1).json()
        };
        assert_eq!(ask("T T T T s o")["leaves"], 65537);
        let huge = ask("T T (T T) M a");
        assert_eq!(huge["leaves"], (num_bigint::BigUint::from(1u8) << 256u32).to_string());
        assert!(huge["normal_form"].as_str().unwrap().starts_with("let t1 = a a in "));
    }
}

#[test]
fn a_system_answers_with_automata_and_loops() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.trs",
        "(VAR x y) (RULES f(x,s(y)) -> f(s(x),y) f(x,0) -> f(s(0),x) g(x,x) -> g(x,h(x)) h(x) -> x k(x) -> g(x,x))",
    );
    let ask = |term: &str, options: &str| {
        sandbox.line(&format!("prove a.trs --term '{term}' --effort 0.1 --format json {options}"))
    };
    assert_eq!(ask("h(s(h(0)))", "").exits(1).json()["normal_form"], "(s |0|)");
    assert_eq!(ask("h(x)", "--strategy outermost").exits(1).json()["normal_form"], "x");
    let proof = ask("f(s(0),s(0))", "--method sink").exits(0).json();
    assert_eq!((&proof["given"], &proof["term"]), (&true.into(), &"(f (s |0|) (s |0|))".into()));
    // The constant has the name of a rule's variable.
    ask("s(k(x))", "-o loop.json").exits(0);
    assert!(read_json(sandbox.path("loop.json")).get("lead_in").is_some());
    sandbox.line("check loop.json --problem a.trs").exits(0).says("term: s(k(x))");
    sandbox.line("reduce a.trs --certificate loop.json").exits(0).says("no normal form within");
    sandbox.line("prove a.trs --method flow").exits(2).says("combinators");
}

#[test]
fn the_route_by_hand_carries_a_term() {
    let sandbox = Sandbox::new();
    for options in ["--method sink", "--method ez", "--method weak", "--encoding paper"] {
        sandbox.line(&format!("encode O --states 3 --term 'O O (O (O O))' {options} -o a.cnf")).exits(0);
        sandbox.line("solve a.cnf --solver embedded").exits(0);
        let proof = sandbox.line("decode a.map.json a.out --format json").exits(0).json();
        assert_eq!((&proof["term"], &proof["given"]), (&"O O (O (O O))".into(), &true.into()));
        sandbox.line(&format!("encode O --states 3 --term 'O (O O)' {options} -o a.cnf")).exits(0);
        let refuted = sandbox.line("solve a.cnf --solver embedded --format json").exits(1).json();
        assert_eq!(
            (&refuted["verdict"], &refuted["bound_for"]["accepting_term"]),
            (&"no-automaton".into(), &true.into())
        );
    }
    sandbox.line("prove M --term 'a (M M)' --encoding compact --solver embedded").exits(0).says("term: a (M M)");
    assert_ne!(sandbox.line("encode O --states 3 --term 'O O'").stdout, sandbox.line("encode O --states 3").stdout);
}

#[test]
fn flow_proofs_settle_the_ten_from_their_rules() {
    let sandbox = Sandbox::new();
    for name in ["P", "P3", "D1", "D2", "Phi", "Phi2", "S1", "S2", "S3", "S4"] {
        sandbox.line(&format!("prove {name} --method flow")).exits(0).says("flow proof");
    }
}

#[test]
fn a_flow_proof_stands_in_where_no_automaton_is_found() {
    let run = Sandbox::new().line("prove 'Z x y z -> x (z x) y' --effort 0.01 --format json").exits(0);
    assert!(run.json().get("flow").is_some());
    run.says("non-terminating, by an");
}

#[test]
fn proofs_about_terms_read_back_from_text() {
    let sandbox = Sandbox::new();
    for name in sandbox.prove_terms() {
        sandbox.line(&format!("export {name}.json -o proof.txt")).exits(0);
        let mut read_back = sandbox.line("export proof.txt --format json").exits(0).json();
        let mut original = read_json(sandbox.path(&format!("{name}.json")));
        // The text groups an automaton's transitions in its own way.
        for proof in [&mut read_back, &mut original] {
            proof.as_object_mut().unwrap().remove("automaton");
        }
        assert_eq!(read_back, original, "{name}");
    }
    sandbox.line("export outermost.json --format cpf").exits(2).says("no rule for flow");
    sandbox.line("export outermost.json --format timbuk").exits(0).says("app(");
}

#[test]
fn a_loop_that_starts_at_the_term_is_about_that_term() {
    let sandbox = Sandbox::new();
    let question = "prove '(VAR x) (RULES f(x,x) -> g(f(x,x)))' --term 'f(a,a)'";
    let system = "prove '(VAR x) (RULES f(x,x) -> f(x,x))' --term 'f(a,a)'";
    for question in [question, system] {
        sandbox.line(&format!("{question} -o proof.txt")).exits(0);
        for proof in [format!("{question} --format json"), "export proof.txt --format json".into()] {
            assert_eq!(sandbox.line(&proof).exits(0).json()["no_normal_form"], false, "{proof}");
        }
    }
}

#[test]
fn a_normal_form_is_found_whichever_automaton_is_asked_for() {
    let sandbox = Sandbox::new();
    let question = "prove SKI --term 'K a (S I I (S I I))' --effort 0.05";
    for options in ["--method ez", "--max-states 4"] {
        sandbox.line(&format!("{question} {options}")).exits(1).says("normal form: a");
    }
    sandbox.line(&format!("{question} --max-states 9")).exits(0).says("other reductions of it may end");
}

#[test]
fn a_solver_is_named_only_if_it_was_used() {
    let sandbox = Sandbox::new();
    for question in ["SK --term 'K S'", "M --term 'M M'", "O --method flow"] {
        assert!(!sandbox.line(&format!("prove {question}")).stderr.contains("solver"), "{question}");
    }
    sandbox.line("prove M --term 'M M' --method sink").exits(0).says("solver: embedded");
}

#[test]
fn a_term_that_erases_only_in_passing_is_read_over_other_combinators() {
    let sandbox = Sandbox::new();
    let question = format!("prove {SK} --term 'SSS(SS)(S(KS)K)(SS)' --threads 1 --effort 0.05");
    let proof = sandbox.line(&question).exits(0).says("has no normal form").says("read: M1 = S (K S) K").stdout;
    sandbox.write("proof.txt", &proof);
    sandbox.line("check proof.txt").exits(0).says("has no normal form");
    sandbox.write("proof.txt", proof.replace("read: M1 = S (K S) K", "read: M1 = S (K K) K"));
    sandbox.line("check proof.txt").exits(1).says("stands for no term");
}

#[test]
fn a_given_term_is_found_in_a_family() {
    let sandbox = Sandbox::new();
    sandbox.write("count.trs", common::COUNTING);
    let ask = |term: &str| sandbox.line(&format!("prove count.trs --term '{term}' --threads 1 --effort 0.05"));
    ask("go(yes,up(up(o)),up(up(o)))").exits(0).says("counting");
    ask("go(yes,up(up(o)),up(o))").exits(1).says("normal form");
}

#[test]
fn every_notation_gets_every_engine() {
    let sandbox = Sandbox::new();
    let looping = sandbox.line("prove 'Z x y z w -> x w (z (w y))' --threads 1 --effort 0.01").exits(0).says("loop");
    sandbox.write("loop.txt", looping.stdout);
    sandbox.line("check loop.txt").exits(0);
    sandbox.write("s.trs", "(VAR x y z) (RULES a(a(a(S,x),y),z) -> a(a(x,z),a(y,z)))");
    sandbox.write("flow.txt", sandbox.line("prove s.trs --method flow").exits(0).says("flow proof").stdout);
    sandbox.line("check flow.txt").exits(0);
}

#[test]
fn combinators_get_the_same_answers_with_their_application_spelled_out() {
    let (sandbox, owl) = (Sandbox::new(), "'(VAR x y) (RULES a(a(o,x),y) -> a(y,a(x,y)))'");
    sandbox.line(&format!("prove {owl}")).exits(0).says("states: 3 (minimal");
    sandbox.line(&format!("prove {owl} --term 'a(a(o,o),a(o,o))'")).exits(0).says("the term has no normal form");
    let sk = "'(VAR x y z) (RULES a(a(a(s,x),y),z) -> a(a(x,z),a(y,z)) a(a(k,x),y) -> x)'";
    let term = "'a(a(a(a(a(s,s),s),a(s,s)),a(a(s,a(k,s)),k)),a(s,s))'";
    sandbox.line(&format!("prove {sk} --term {term} --strategy outermost -o read.txt")).exits(0);
    sandbox.line("check read.txt").exits(0).says("read as combinators that erase nothing").says("no normal form");
}

/// `f Ω` steps to `Ω c c`, where Ω is frozen.
#[test]
fn an_infinite_reduction_leaves_room_for_a_normal_form_where_an_argument_is_frozen() {
    let sandbox = Sandbox::new();
    let rules = "(rule (a f x) (a (a x c) c)) (rule (a m x) (a x x))";
    let symbols = "(fun a 2 :replacement-map (2)) (fun f 0) (fun m 0) (fun c 0)";
    sandbox.write("frozen.ari", format!("(format CSTRS) {symbols} {rules}"));
    sandbox.line("prove frozen.ari --term '(a f (a m m))' --method loop").exits(0).says("has an infinite reduction");
}
