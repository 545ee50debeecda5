//! A text result is in the notation of its problem, and is still a certificate.

use crate::common::{self, COUNTING, PROOF_KINDS, RELATION_PROOFS, Sandbox, fixture, read_json};
use neverhalt::{Format, Problem, check};
use serde_json::Value;

/// The text of a JSON certificate for someone who wrote `problem`. It must read back as the same proof.
fn text_for(json: &str, problem: &str) -> String {
    let outcome = check(json, Some(&Problem::parse(problem).unwrap())).unwrap();
    assert_eq!(outcome.render(Format::Json).unwrap(), check(json, None).unwrap().render(Format::Json).unwrap());
    let text = outcome.render(Format::Text).unwrap();
    let back = check(&text, None).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(back.render(Format::Text).unwrap(), text);
    let as_json = |text: &str| check(text, None).unwrap().render(Format::Json).unwrap();
    assert_eq!(as_json(&text), as_json(&check(json, None).unwrap().render(Format::Text).unwrap()));
    assert!(!text.contains("(rule "), "{text}");
    text
}

fn proved(sandbox: &Sandbox, command: &str, problem: &str, options: &str) -> String {
    sandbox.write("problem", problem);
    let line = format!("{command} problem --threads 1 --effort 0.1 {options}");
    let text = text_for(&sandbox.line(&format!("{line} --format json")).exits(0).stdout, problem);
    assert_eq!(sandbox.line(&line).stdout, text);
    text
}

#[test]
fn each_kind_of_proof_about_terms_reads_back() {
    let sandbox = Sandbox::new();
    for (_, problem, options) in &PROOF_KINDS[..7] {
        proved(&sandbox, "prove", problem, options);
    }
    let counting = text_for(&std::fs::read_to_string(fixture("format-1/counting.json")).unwrap(), COUNTING);
    assert!(counting.contains("from: same(:repeat(n, up(□), x1), :repeat(n, up(□), x2))\n"), "{counting}");
    let applied = |right: &str| format!("(VAR x y z) (RULES @(@(@(0,x),y),z) -> {right})");
    for (command, problem, options, words) in [
        ("decide", applied("@(@(x,y),@(x,z))"), "", "case: (1) @(@(@(0, x), y), z) -> @(@(x, y), @(x, z))"),
        ("prove", applied("@(@(x,z),@(y,z))"), "--method flow", "such as @(0, 0)"),
        ("prove", "f(x,x) -> f(x,x), a -> g(f(b,b))".into(), "--term 'g(a)'", "gives g(g(f(b, b)))"),
        ("prove", "up(x) -> up(s(x)), down(0) -> 0".into(), "--term 'up(s(0))' --method sink", "term: up(s(0))"),
    ] {
        let text = proved(&sandbox, command, &problem, options);
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn each_relation_reads_back() {
    for (name, command, _) in RELATION_PROOFS.iter().filter(|(_, command, _)| command.contains("(RULES")) {
        let json = read_json(fixture(&format!("format-1/relations/{name}.json"))).to_string();
        text_for(&json, command.split('\'').nth(1).unwrap());
    }
}

#[test]
fn each_kind_of_proof_about_strings_reads_back() {
    let sandbox = Sandbox::new();
    for (problem, options, words) in [
        ("(RULES 0 1 -> 1 1 0 0)", "--method sink", "(1) 0 1 -> 1 1 0 0\n"),
        ("(RULES p p -> q, ->= p)", "", "(2) ε ->= p\n"),
        ("(RULES p q -> q p q, r -> p)", "--term 'r r q'", "term: r r q\n"),
        (
            "(SIG (x1 1) (c1 1) (in 1) (ε 1) (term:a 1)) (RULES x1 c1 -> in ε term:a x1 c1)",
            "",
            "|in| |ε| |term:a| x1 c1",
        ),
    ] {
        let text = proved(&sandbox, "prove", problem, options);
        assert!(text.contains(words) && text.contains("marks its end"), "{text}");
    }
    let transport = read_json(fixture("format-1/transport.json")).to_string();
    assert!(text_for(&transport, "(RULES a b a a a a a a -> a a a a a a a a b a b a b)").contains("term: a "));
}

#[test]
fn awkward_names_and_long_terms_stay_text() {
    let sandbox = Sandbox::new();
    let problem = "(VAR x) (SIG (let 1) (: 2) (--> 1) (# 0) (□ 0) (a;b 1) (:repeat 0) (/ 1) (unused 3)) \
        (RULES let(x) -> a;b(let(:(-->(x),:(#,:(□,/(:repeat)))))))";
    for options in ["", "--method sink"] {
        proved(&sandbox, "prove", problem, options);
    }
    let huge = check(&common::automaton_with_huge_term(), None).unwrap().render(Format::Json).unwrap();
    assert!(text_for(&huge, "(VAR x) (SIG (a 0) (f 2) (g 1)) (RULES g(x) -> g(x))").contains("let t1 = f(a, a) in"));
}

#[test]
fn a_spare_constant_is_introduced_and_every_line_is_checked() {
    let sandbox = Sandbox::new();
    let text = proved(&sandbox, "prove", "+(x,y) -> +(y,x)", "--method sink");
    assert!(text.contains("notation: c1 is a spare constant"), "{text}");
    for (old, new, code, cause) in [
        ("no rule mentions", "each rule mentions", 1, "does not follow"),
        ("-> +(y, x)", "-> x", 1, "closure"),
        ("-> +(y, x)", "-> +(y, z)", 2, "line 4: `z` is not declared"),
        ("-> +(y, x)", "-> +(y x)", 2, "line 4"),
        ("(1) +", "(2) +", 2, "line 4"),
        ("+/2", "+/3", 2, "3 arguments"),
        ("variables: x y", "variables: x y +", 2, "line 3"),
        ("variables: x y", "variables: x y z", 2, "line 3: `z` is in no rule"),
    ] {
        sandbox.write("edited", text.replace(old, new));
        sandbox.line("check edited").exits(code).says(cause);
    }
}

#[test]
fn a_text_in_ari_opens_under_a_problem_in_another_notation() {
    let old = std::fs::read_to_string(fixture("format-1/counting.txt")).unwrap();
    let outcome = check(&old, Some(&Problem::parse(COUNTING).unwrap())).unwrap();
    let json: Value = serde_json::from_str(&outcome.render(Format::Json).unwrap()).unwrap();
    assert_eq!(json["term"], "(go yes o o)");
    assert!(check(&old, None).unwrap().render(Format::Text).unwrap().contains("term: (go yes o o)"));
}

#[test]
fn reduce_shows_terms_and_strings_as_they_were_written() {
    let sandbox = Sandbox::new();
    sandbox.line("reduce 'p(s(x)) -> x' 'p(p(s(s(a))))'").exits(0).says("p(«p(s(s(a)))»)");
    sandbox.line("reduce '(RULES p q -> , r -> q)' 'p r p q'").exits(0).says("p r «p q»\n").says("p «r»\n").says("ε\n");
    sandbox.line("reduce '(RULES p q -> q)' 'p q t'").exits(2).says("`t` is not a letter");
}

#[test]
fn nothing_hides_behind_a_semicolon_or_in_advice() {
    let sandbox = Sandbox::new();
    let text = sandbox.line("prove '(RULES a b -> b b a a)' --method loop").exits(0).stdout;
    sandbox.write("more.txt", text.replacen("-> b b a a", "-> b b a a ; (2) a -> b", 1));
    sandbox.line("check more.txt").exits(2).says("`;`");
    sandbox.write("advice.txt", format!("try next: nothing, as it terminates\n{text}"));
    assert_ne!(sandbox.line("check advice.txt").code, Some(0));
}
