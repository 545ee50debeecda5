//! `prove` on combinators.

use crate::common::{self, NEVERHALT, SEVEN, Sandbox, signal};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn the_default_search_finds_the_least_size_and_refutes_one_fewer() {
    let sandbox = Sandbox::new();
    for (name, states) in SEVEN.into_iter().chain([("S", 5), ("O", 3), ("M", 2)]) {
        let proof = sandbox.line(&format!("prove {name} --format json")).exits(0).json();
        assert_eq!((&proof["automaton"]["states"], &proof["lower_bound"]), (&states.into(), &states.into()), "{name}");
        let refuted = sandbox.line(&format!("prove {name} --states {} --format json", states - 1)).exits(1).json();
        assert_eq!((&refuted["verdict"], &refuted["lower_bound"]), (&"no-automaton".into(), &states.into()), "{name}");
    }
}

#[test]
fn the_three_hard_ones_are_proved_from_renamed_rules() {
    let sandbox = Sandbox::new();
    for (rule, states) in [("Aabcde = a(bde)(cde)", 9), ("Bpqrst = pq(rt)(st)", 10), ("Cfghij = h(fij)(gij)", 11)] {
        let proof = sandbox.run(&["prove", rule, "--format", "json"]).exits(0);
        assert!(proof.json()["automaton"]["states"].as_u64().unwrap() <= states, "{rule}");
        assert!(proof.json()["lower_bound"].as_u64().unwrap() >= 9, "{rule}");
        sandbox.write("proof.json", &proof.stdout);
        sandbox.line("check proof.json").exits(0);
        let is_minimal = proof.json()["lower_bound"] == proof.json()["automaton"]["states"];
        assert_eq!(sandbox.line("export proof.json").stdout.contains("minimal"), is_minimal);
    }
}

#[test]
fn dense_automata_are_found_with_little_effort() {
    let sandbox = Sandbox::new();
    for rule in ["Z x y z -> x y (z (y x))", "Z x y z w -> y x (w x) (z y)", "Z x y z w -> w (w x (y z))"] {
        sandbox.run(&["prove", rule, "--threads", "1", "--effort", "0.05"]).exits(0).says("states: 6");
    }
}

#[test]
fn the_plain_loop_agrees_with_the_paper() {
    let sandbox = Sandbox::new();
    for (arguments, states) in [
        ("P --encoding paper", 4),
        ("P --encoding paper --method ez", 4),
        ("P3 --encoding compact", 6),
        ("P3 --encoding compact --method ez", 6),
        ("S --encoding paper", 5),
        ("M --encoding paper", 2),
        ("'K x y -> y y y' --encoding compact", 3),
    ] {
        let proof = sandbox.line(&format!("prove {arguments} --solver embedded --format json")).exits(0).json();
        assert_eq!(
            (&proof["automaton"]["states"], &proof["lower_bound"]),
            (&states.into(), &states.into()),
            "{arguments}"
        );
    }
    assert!(sandbox.files_in("tmp").is_empty());
}

#[test]
fn terminating_combinators_get_no_proof_and_the_search_ends() {
    let sandbox = Sandbox::new();
    for arguments in ["B", "K", "J --effort 0.02"] {
        assert_eq!(sandbox.line(&format!("prove {arguments} --format json")).exits(1).json()["verdict"], "unknown");
    }
    for arguments in ["B --max-states 7", "J --max-states 7", "J --encoding compact --solver embedded --max-states 5"] {
        sandbox
            .line(&format!("prove {arguments}"))
            .exits(1)
            .says("verdict: no-automaton")
            .says("nothing about termination");
    }
}

#[test]
fn a_search_that_gives_up_refutes_nothing() {
    let result = Sandbox::new().line("prove S4 --states 10 --effort 0.01 --format json").exits(1).json();
    assert_eq!((&result["verdict"], &result["lower_bound"]), (&"unknown".into(), &9.into()));
}

#[test]
fn a_time_limit_or_a_signal_prints_what_is_known() {
    let sandbox = Sandbox::new();
    sandbox.run(&["prove", common::OPEN, "--timeout", "0.2"]).exits(1).says("time limit").says("lower bound");
    let mut command = sandbox.command(NEVERHALT, &["prove", common::OPEN, "--timeout", "1000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    signal(child.id(), libc::SIGINT);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("interrupted\nlower bound"));
}

#[test]
fn bad_problems_are_refused_with_their_place() {
    let sandbox = Sandbox::new();
    sandbox.write("rules.txt", "\u{feff}# two rules\r\nS x y z -> x z (y z)\r\n\r\nK x y -> (x\r\n");
    sandbox.line("prove rules.txt").exits(2).says("rules.txt: line 4: `(` is never closed");
    sandbox.line("prove Phi9").exits(2).says("neverhalt list");
    sandbox.line("prove 'S x -> y'").exits(2).says("`y` is neither");
    sandbox.line("prove P --states 0").exits(2);
    sandbox.line("prove P --solver no-such-solver").exits(3).says("not found");
}

#[test]
fn every_command_has_an_example_a_man_section_and_completions() {
    let sandbox = Sandbox::new();
    let (man, completions) = (sandbox.line("man").exits(0), sandbox.line("completions bash").exits(0));
    let help = sandbox.line("--help").stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|&line| line != "Options:");
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(
        commands.len() > 10 && commands[..7] == ["prove", "decide", "encode", "solve", "decode", "check", "explain"]
    );
    for command in commands {
        let help = sandbox.run(&[command, "--help"]).exits(0).stdout;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("neverhalt {command}")));
        assert!(
            man.stdout.contains(&format!(".SH \"{}\"", command.to_uppercase())) && completions.stdout.contains(command)
        );
    }
}

#[test]
fn a_loop_can_be_asked_for_alone() {
    let sandbox = Sandbox::new();
    for problem in ["M", "SK", "M --rewriting innermost", "'(RULES a b -> b b a a)'", "SKI --term 'K a (SII(SII))'"] {
        let proof = sandbox.line(&format!("prove {problem} --method loop --format json")).exits(0).json();
        assert!(proof["loop"].is_object() && proof["automaton"].is_null(), "{problem}");
    }
    sandbox.line("prove S --method loop --effort 0.001").exits(1).says("Without --method");
    sandbox.line("prove M --method loop --states 3").exits(2).says("a loop has no states");
    sandbox.line("prove SK --term SKK --method loop --strategy outermost").exits(2).says("only an infinite reduction");
}
