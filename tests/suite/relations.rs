//! Innermost, outermost, context-sensitive and relative rewriting, through each command.

use crate::common::{self, RELATION_PROOFS, Sandbox};
use serde_json::Value;

/// Each terminates under the other strategy.
const INNERMOST_ONLY: &str = "'(VAR x) (RULES a -> f(a) f(x) -> b)'";
const OUTERMOST_ONLY: &str = "'(RULES f(a) -> f(a) a -> b)'";

#[test]
fn each_kind_of_proof_names_its_relation_and_reads_back() {
    let sandbox = Sandbox::new();
    for (name, (.., words)) in sandbox.prove_under_each_relation().into_iter().zip(RELATION_PROOFS) {
        let stored = common::read_json(sandbox.path(&format!("{name}.json")));
        let relation = stored["rewriting"].as_str().unwrap();
        assert!(name.starts_with(relation), "{name}");
        sandbox.line(&format!("check {name}.json")).exits(0).says(words).says(&format!("rewriting: {relation}"));
        sandbox.line(&format!("export {name}.json -o {name}.txt")).exits(0);
        assert_eq!(sandbox.line(&format!("export {name}.txt")).exits(0).stdout, sandbox.read(&format!("{name}.txt")));
        for format in ["dot", "latex"] {
            sandbox
                .line(&format!("export {name}.json --format {format}"))
                .exits(0)
                .says(&format!("rewriting: {}", &relation[..7]));
        }
    }
}

#[test]
fn a_flag_may_not_contradict_the_file() {
    let sandbox = Sandbox::new();
    let named = "'(RULES a -> a) (STRATEGY INNERMOST)'";
    sandbox.line(&format!("prove {named} --rewriting innermost --format json -o proof.json")).exits(0);
    for problem in
        [named, "'(RULES a -> a) (STRATEGY FULL)'", "'(RULES a -> b b ->= a)'", "'(format CSTRS) (fun a 0) (rule a a)'"]
    {
        for command in [
            "prove",
            "decide",
            "encode --states 2",
            "reduce --term a",
            "survey --leaves 1",
            "split --states 2 --jobs 1 -o c",
        ] {
            sandbox.line(&format!("{command} {problem} --rewriting outermost")).exits(2).says("not outermost");
        }
    }
    sandbox.line("check proof.json --rewriting full").exits(1).says("about innermost rewriting");
    sandbox.line("check proof.json --problem '(RULES a -> a)'").exits(0).says("rewriting: innermost");
    sandbox.line("check proof.json --problem '(RULES a ->= a)'").exits(1).says("another problem");
    sandbox.line(&format!("survey {named} --leaves 1")).exits(2).says("not supported");
    sandbox.line(&format!("prove {named} --term a --strategy outermost")).exits(2).says("does not go with");
    sandbox.line("prove 'M x ->= x x'").exits(2);
}

#[test]
fn a_changed_relation_is_refused_unless_the_proof_holds_there_too() {
    let sandbox = Sandbox::new();
    for method in ["", "--method weak"] {
        let proof = sandbox
            .line(&format!("prove {OUTERMOST_ONLY} --rewriting outermost --effort 0.01 {method} --format json"))
            .exits(0)
            .json();
        for (relation, code) in [("full", 0), ("innermost", 1), ("relative", 2), ("context-sensitive", 2), ("lazy", 2)]
        {
            let mut changed = proof.clone();
            changed["rewriting"] = Value::from(relation);
            sandbox.write("changed.json", changed.to_string());
            sandbox.line("check changed.json").exits(code);
        }
    }
}

#[test]
fn formulas_follow_only_allowed_steps() {
    let sandbox = Sandbox::new();
    for (problem, code) in [
        (format!("{INNERMOST_ONLY} --rewriting innermost"), 0),
        (format!("{INNERMOST_ONLY} --rewriting outermost"), 1),
        (format!("{OUTERMOST_ONLY} --rewriting outermost"), 0),
        (format!("{OUTERMOST_ONLY} --rewriting innermost"), 1),
        // A rule that is not in use still forbids steps.
        (format!("{OUTERMOST_ONLY} --rewriting innermost --rules 1 --method sink"), 1),
        ("'(RULES a -> f(a,a)) (STRATEGY CONTEXTSENSITIVE (f 2))'".into(), 0),
        ("'(RULES a -> f(a,a)) (STRATEGY CONTEXTSENSITIVE (f))'".into(), 1),
        ("'(RULES a -> b b ->= a)'".into(), 0),
        ("'(RULES a -> b c ->= d d ->= c)'".into(), 1),
    ] {
        sandbox.line(&format!("encode {problem} --states 3 -o f.cnf")).exits(0);
        let solved = sandbox.line("solve f.cnf --solver embedded --format json").exits(code).json();
        assert_eq!(solved["verdict"], ["non-terminating", "no-automaton"][code as usize]);
        assert_ne!(solved["rewriting"], "full");
        let flag = problem.split(' ').skip_while(|word| *word != "--rewriting").take(2).collect::<Vec<_>>().join(" ");
        assert!(sandbox.read("f.cnf").contains(&flag), "the header must regenerate the file");
    }
    sandbox.line("encode '(RULES a -> b c ->= c)' --states 2 --rules 2").exits(2).says("go on alone");
    sandbox.line("encode O --rewriting outermost --states 3 --method sink").exits(2).says("absorbs every context");
    sandbox.line("encode O --rewriting innermost --states 3").exits(0).says("cnf/O-3-innermost-weak.cnf.gz");
}

#[test]
fn a_campaign_keeps_its_relation() {
    let sandbox = Sandbox::new();
    sandbox.line(&format!("split {OUTERMOST_ONLY} --rules 1 --rewriting innermost --states 2 --jobs 1 -o c")).exits(0);
    sandbox.line("job c 1").exits(0);
    sandbox.line("collect c").exits(1).says("no-automaton").says("rewriting: innermost");
}

#[test]
fn a_term_is_asked_about_and_reduced_under_the_relation() {
    let sandbox = Sandbox::new();
    let frozen = "'(RULES a -> f(g(a),a) g(a) -> b) (STRATEGY CONTEXTSENSITIVE (f 1))'";
    for (problem, term, normal_form, shown) in [
        (format!("{INNERMOST_ONLY} --rewriting outermost"), "f(a)", "b", "b"),
        (format!("{OUTERMOST_ONLY} --rewriting innermost"), "f(a)", "(f b)", "f(b)"),
        (frozen.into(), "f(b,a)", "(f b a)", "f(b, a)"),
        ("SKI --rewriting outermost".into(), "K a (S I I (S I I))", "a", "a"),
    ] {
        let result =
            sandbox.line(&format!("prove {problem} --term '{term}' --effort 0.01 --format json")).exits(1).json();
        assert_eq!(result["normal_form"], normal_form);
        sandbox.line(&format!("reduce {problem} '{term}'")).exits(0).says(&format!("  {shown}\na normal form under"));
    }
    for (problem, term) in [
        (format!("{INNERMOST_ONLY} --rewriting innermost"), "f(a)"),
        (format!("{OUTERMOST_ONLY} --rewriting outermost"), "f(a)"),
        (frozen.into(), "f(a,b)"),
        ("'(RULES a -> b b ->= a)'".into(), "b"),
        ("SKI --rewriting innermost".into(), "K a (S I I (S I I))"),
        ("SKI --rewriting outermost".into(), "K (S I I (S I I)) a"),
    ] {
        sandbox.line(&format!("prove {problem} --term '{term}' --effort 0.1")).exits(0);
        sandbox.line(&format!("reduce {problem} '{term}'")).exits(0).says("no normal form within");
    }
    sandbox.line("prove '(RULES a -> b b ->= b)' --term a --effort 0.001").exits(1).says("verdict: unknown");
}

#[test]
fn rules_with_fresh_variables_or_no_left_symbol_loop_only_where_they_may() {
    let sandbox = Sandbox::new();
    for (rules, flag, code) in [
        ("f(x) -> g(y)", "--rewriting innermost", 0),
        ("f(a) -> g(y) a -> b", "--rewriting innermost", 1),
        ("f(x) -> g(y)", "--rewriting outermost", 0),
        ("f(x) -> g(y) g(x) -> a", "--rewriting outermost", 1),
        ("a -> b c ->= f(x,y)", "", 0),
        ("a -> b c ->= y", "", 1),
        ("x -> f(x)", "--rewriting innermost", 0),
    ] {
        sandbox
            .line(&format!("prove '(VAR x y) (RULES {rules})' {flag} --effort 0.001 --format json -o p.json"))
            .exits(code);
    }
    sandbox.line("export p.json --format cpf").exits(2).says("a left side is a variable");
}
