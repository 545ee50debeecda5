//! No output replaces an input, and nothing is said to be written that was not.

use crate::common::{self, Sandbox};

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.write("rules", "M x -> x x\n");
    sandbox.tool("ln", &["-s", "rules", "link"]).exits(0);
    sandbox.line("prove rules --format json -o M.json").exits(0);
    sandbox.line("split O --states 3 --jobs 2 -o camp").exits(0);
    sandbox.line("survey S --leaves 3 -o three").exits(0);
    for (input, command) in [
        ("rules", "prove rules -o ./rules"),
        ("rules", "decide link -o rules"),
        ("rules", "export M.json --problem rules -o link"),
        ("M.json", "export M.json --format coq -o M.json"),
        ("camp/manifest.json", "collect camp -o camp/manifest.json"),
        ("three/parts/1.json", "collect three -o three/parts/1.json"),
        ("three/unknown.txt", "survey S --terms three/unknown.txt -o three"),
    ] {
        let before = sandbox.read(input);
        sandbox.line(command).exits(2).says("is also an input");
        assert_eq!(sandbox.read(input), before);
    }
    sandbox.tool("sh", &["-c", r#""$NEVERHALT" prove - -o rules < rules"#]).exits(2).says("is also an input");
    for _ in 0..2 {
        sandbox.line("prove M -o M").exits(0);
    }
}

#[test]
fn a_result_that_the_format_cannot_hold_is_no_success() {
    let sandbox = Sandbox::new();
    for format in ["coq", "cpf", "latex", "dot", "timbuk"] {
        let command = format!("decide SK --term 'S K K S' --format {format} -o out");
        sandbox.line(&command).exits(1).says("normalises").says("no file was written");
    }
    sandbox.line("decide K --format timbuk -o out").exits(2).says("no file was written");
    assert!(!sandbox.path("out").exists());
    sandbox.line("decide SK --term 'S K K S' --format json -o out").exits(0);
}

#[test]
fn an_export_that_states_less_says_so() {
    let sandbox = Sandbox::new();
    sandbox.line("prove M --method sink --format json -o M.json").exits(0);
    sandbox.line("export M.json --format coq").exits(0).says("follows by Church's theorem, which Coq will not check");
    sandbox
        .line("prove O --rewriting outermost --format coq")
        .exits(0)
        .says("warning: the Coq theorem is only about full");
    sandbox.line("decide K --rewriting innermost --format coq").exits(0).says("warning: the Coq theorem is about full");
    let looping = "prove '(RULES a -> f(a))' --effort 0.01 --format";
    sandbox.line(&format!("{looping} cpf --term 'f(a)'")).exits(0).says("warning: the CPF file states only");
    assert!(!sandbox.line(&format!("{looping} coq --rewriting innermost")).exits(0).stderr.contains("warning"));
}

#[test]
fn splitting_again_keeps_the_settings_and_other_peoples_files() {
    let sandbox = Sandbox::new();
    let split = "split O --states 3 --jobs 2 -o camp";
    sandbox.line(&format!("{split} --program /far/away --cube-timeout 7")).exits(0);
    for command in [split, "split --refine camp --jobs 2"] {
        sandbox.line(command).exits(0);
        assert!(sandbox.read("camp/jobs.txt").starts_with("/far/away job"));
        assert_eq!(common::read_json(sandbox.path("camp/manifest.json"))["cube_seconds"], 7.0);
    }
    for (format, name) in [("icnf", "camp/cubes.icnf"), ("units", "camp/units/1.cnf")] {
        let command = format!("{split} --cubes {format}");
        sandbox.line(&command).exits(0);
        sandbox.line(&command).exits(0);
        sandbox.write(name, "mine");
        sandbox.line(&command).exits(2).says(name);
        assert_eq!(sandbox.read(name), "mine");
    }
}

#[test]
fn a_split_tests_its_folder_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    // Its cubes would take hours.
    let mut child = sandbox
        .command(common::NEVERHALT, &["split", "S4", "--states", "14", "--jobs", "2", "-o", "file/camp"])
        .spawn()
        .unwrap();
    common::eventually(|| child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(2));
}
