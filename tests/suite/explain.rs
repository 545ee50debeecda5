//! `explain` on certificates, maps and formulas. The unit tests hold its tables against the checker.

use crate::common::{self, Sandbox, fixture, in_repository};

#[test]
fn every_stored_certificate_is_explained_in_both_formats() {
    let sandbox = Sandbox::new();
    let folders = ["format-1", "format-1/relations"].map(|folder| std::fs::read_dir(fixture(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|file| file.unwrap().path()).filter(|path| path.is_file());
    let files = Vec::from_iter(files.map(|path| path.to_str().unwrap().to_owned()));
    assert!(files.len() > 50);
    for file in &files {
        let text = sandbox.run(&["explain", file]).exits(0).says("What is proved").stdout;
        let latex = sandbox.run(&["explain", file, "--format", "latex"]).exits(0).says("\\end{document}").stdout;
        assert!(latex.is_ascii() && !(text.clone() + &latex).contains(|c: char| c.is_control() && c != '\n'), "{file}");
        let mut words = text.split(|c: char| !c.is_alphabetic());
        assert_eq!(words.find(|word| ["lane", "grain", "reading", "spine", "idle"].contains(word)), None, "{file}");
    }
}

#[test]
fn the_proof_for_p_is_shown_whole() {
    let run = Sandbox::new().run(&["explain", &in_repository("solutions/P.json")]).exits(0);
    let text = run.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for line in
        ["4 @(3,3) -> 4 P P P (P P P)", "@(3,3) -> 4 a redex", "in 8 cases", "P [3] [3] [1] 2 [1] ([3] [3] [1]) 4"]
    {
        assert!(text.contains(line), "{line}");
    }
    assert!(!text.contains("leaves out"));
}

#[test]
fn the_catch_all_state_and_repeated_subterms_are_said_once() {
    let (sandbox, proof) = (Sandbox::new(), in_repository("solutions/S4.json"));
    let latex =
        sandbox.run(&["export", &proof, "--format", "latex"]).exits(0).says("87 remaining").says("t}_{4}").stdout;
    assert_eq!(latex.matches("\\rightsquigarrow 10").count(), 1);
    assert_eq!(latex.matches("\\rightsquigarrow").count(), 15);
    sandbox.write("huge.txt", common::automaton_with_huge_term());
    assert!(sandbox.line("explain huge.txt").exits(0).says("more rows").stdout.len() < 20_000);
}

#[test]
fn only_a_valid_proof_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&in_repository("solutions/P.txt"), "P.txt");
    sandbox.line("explain P.txt 7").exits(2).says("no variables");
    sandbox.line("explain P.txt -o P.txt").exits(2);
    sandbox.tool("sh", &["-c", "\"$NEVERHALT\" explain - -o why.txt < P.txt"]).exits(0);
    assert_eq!(sandbox.read("why.txt"), sandbox.line("explain P.txt").stdout);
    sandbox.write("P.txt", sandbox.read("P.txt").replace("2 | 3  -  3", "2 | 3  -  -"));
    assert_eq!(sandbox.line("explain P.txt").exits(1).says("invalid: P.txt").stdout, "");
    sandbox.run(&["explain", &fixture("owl.timbuk"), "--problem", "O", "--sink"]).exits(0).says("tree automaton");
}

#[test]
fn a_variable_is_found_by_its_meaning_from_a_formula_of_any_packing() {
    let sandbox = Sandbox::new();
    for formula in ["plain.cnf", "packed.cnf.gz", "tight.cnf.xz"] {
        sandbox.run(&["encode", "P", "--states", "4", "-o", formula]).exits(0);
        let found = sandbox.run(&["explain", formula, "@(1,2) -> 3", "[1] [2] -> 3", "1 2->3", "@(1, 2) ⇝ 3", "11"]);
        assert_eq!(found.exits(0).stdout, "11\ttransition\t[1] [2] -> 3\n".repeat(5));
    }
    sandbox.line("explain plain.cnf 'not: P -> 1'").exits(0).says("-1\ttransition\tnot: P -> 1");
    sandbox.line("explain plain.cnf '@(1,2) -> 5'").exits(2).says("no variable means");
    sandbox.line("explain plain.cnf --format latex").exits(2).says("for a certificate");
    sandbox.run(&["explain", &fixture("format-1/maps/weak.map.json"), "f(1,2) -> 3"]).exits(0).says("12\ttransition");
    std::fs::remove_file(sandbox.path("plain.map.json")).unwrap();
    sandbox.line("explain plain.cnf").exits(2).says("plain.map.json is missing");
}

#[test]
fn a_command_that_prints_a_proof_names_one_that_explains_it() {
    let sandbox = Sandbox::new();
    let [map, model] = ["map.json", "out"].map(|ending| fixture(&format!("format-1/maps/compact.{ending}")));
    let decode = |options: &[&str]| sandbox.run(&[&["decode", &map, &model], options].concat()).exits(0).stderr;
    for options in [&["-o", "it's mine.txt"][..], &["--output=-dash"], &[], &["--format", "dot", "-o", "picture.dot"]] {
        let hint = decode(options);
        let quoted = Vec::from_iter(hint.lines().last().unwrap().split('`').skip(1).step_by(2));
        if let [saving, _] = quoted[..] {
            decode(&Vec::from_iter(saving.split(' ')));
        }
        sandbox.line(quoted.last().unwrap().strip_prefix("neverhalt ").unwrap()).exits(0).says("What is proved");
    }
    sandbox.line("decide 'Z x y -> x (x y)'").exits(0).says("neverhalt explain");
    assert!(!sandbox.line("prove SK --term 'K S S'").exits(1).stderr.contains("explain"));
    assert_eq!(sandbox.line("export proof.txt").exits(0).stderr, "");
}

#[test]
fn an_explanation_keeps_the_notation_of_its_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("swap.srs", "a b -> b b a a");
    for (problem, shown) in
        [("'(VAR x y) (RULES f(x,y) -> f(y,s(x)))'", "f(x, y) -> f(y, s(x))"), ("swap.srs", "a b _x -> b b a a _x")]
    {
        for method in ["sink", "loop"] {
            sandbox.line(&format!("prove {problem} --method {method} -o proof.txt")).exits(0);
            sandbox.line("explain proof.txt").exits(0).says(shown);
        }
    }
}
