//! `compare`, with scripts as solvers, and `decode` on folders.

use crate::common::{self, NEVERHALT, Run, Sandbox, eventually, fixture, in_repository};
use std::process::Stdio;

const SAT: &str = "p cnf 2 2\n1 2 0\n-1 0\n";
const UNSAT: &str = "p cnf 1 2\n1 0\n-1 0\n";
const RIGHT_MODEL: &str = "echo s SATISFIABLE; echo v -1 2 0; exit 10";
const SAYS_UNSAT: &str = "echo s UNSATISFIABLE; exit 20";

/// Each script adds a line to `calls`.
fn with_solvers(scripts: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("calls", "");
    sandbox.write("sat.cnf", SAT);
    scripts.iter().for_each(|(name, body)| sandbox.script(name, &format!("echo {name} >> calls; {body}")));
    sandbox
}

fn calls(sandbox: &Sandbox) -> usize {
    sandbox.read("calls").lines().count()
}

/// The first three columns of `c/results.csv`.
fn answers(sandbox: &Sandbox) -> Vec<String> {
    let table = sandbox.read("c/results.csv");
    assert!(table.starts_with("formula,solver,answer,seconds,peak_mb\n"));
    table.lines().skip(1).map(|line| line.split(',').take(3).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn solvers_that_lie_hang_or_crash_get_their_entries_once() {
    let sandbox = with_solvers(&[
        ("denies", SAYS_UNSAT),
        ("invents", "echo s SATISFIABLE; echo v 1 2 0; exit 10"),
        ("omits", "echo s SATISFIABLE; echo v -1 0; exit 10"),
        ("hangs", "echo c thinking; sleep 600"),
        ("crashes", "echo broken >&2; kill -9 $$"),
    ]);
    let solvers = "--solver ./denies --solver ./invents --solver ./omits --solver ./hangs --solver ./crashes";
    let line = format!("compare sat.cnf {solvers} --solver embedded --timeout 1.5 --threads 2 -o c");
    let first = sandbox.line(&line).exits(1).says("** WRONG **").says("but embedded has found a model");
    let expected =
        ["./denies WRONG", "./invents WRONG", "./omits WRONG", "./hangs TIMEOUT", "./crashes ERROR", "embedded SAT"];
    assert_eq!(answers(&sandbox), expected.map(|entry| format!("sat.cnf {entry}")));
    assert!(sandbox.read("c/logs/hangs/sat.out").contains("thinking"));
    assert!(sandbox.read("c/logs/crashes/sat.out").contains("broken"));
    assert_eq!(sandbox.read("c/cactus.svg").matches("1 WRONG answer").count(), 3);
    assert_eq!(sandbox.line(&line).exits(1).stdout, first.stdout);
    assert_eq!(calls(&sandbox), 5);
    let scores = sandbox.line("collect c --format json").exits(1).json()["solvers"].take();
    assert_eq!((&scores[0]["solver"], &scores[0]["solved"]), (&"embedded".into(), &1.into()));
    assert!((1..6).all(|place| scores[place]["par2"] == 3.0), "{scores}");
}

#[test]
fn with_a_map_a_short_search_exposes_a_lone_liar() {
    let sandbox = with_solvers(&[("denies", SAYS_UNSAT), ("invents", "echo s SATISFIABLE; echo v 1 2 0; exit 10")]);
    for states in [3, 4] {
        sandbox.line(&format!("encode P --states {states}")).exits(0);
    }
    sandbox.line("compare cnf --solver ./denies -o c").exits(1).says("a short search").says("UNSAT is unchecked");
    assert_eq!(answers(&sandbox), ["P-3.cnf.gz ./denies UNSAT", "P-4.cnf.gz ./denies WRONG"]);
    sandbox.line("compare cnf/P-4.cnf.gz --solver embedded --solver ./invents -o c").exits(1);
    assert_eq!(answers(&sandbox), ["P-4.cnf.gz embedded SAT", "P-4.cnf.gz ./invents WRONG"]);
    sandbox.line("decode cnf c/logs/embedded").exits(0).says("P-4.out\tnon-terminating");
}

#[test]
fn only_what_is_new_or_changed_is_run() {
    let sandbox = with_solvers(&[("right", RIGHT_MODEL)]);
    sandbox.tool("mkdir", &["a", "b"]).exits(0);
    sandbox.write("a/f.cnf", SAT);
    sandbox.write("b/f.cnf", "\u{feff}c saved on Windows\r\np cnf 2 1\r\n\r\n2\r\n0\r\n%\r\n0\r\n");
    sandbox.line("compare a --solver ./right -o c").exits(0).says("5000 s");
    let line = "compare a b a/f.cnf --solver ./right --solver './right --seed=1' -o c";
    sandbox.line(line).exits(0);
    assert_eq!((calls(&sandbox), answers(&sandbox)[3].as_str()), (4, "b/f.cnf ./right --seed=1 SAT"));
    assert_eq!(sandbox.files_in("c/logs/right-seed-1"), ["f.2.out", "f.out"]);
    sandbox.write("b/f.cnf", "p cnf 2 1\n1 0\n");
    sandbox.line(line).exits(1);
    assert_eq!((calls(&sandbox), answers(&sandbox)[2].as_str()), (6, "b/f.cnf ./right WRONG"));
    sandbox.write("c/results/right/f.json", sandbox.read("c/results/right/f.json").replace("SAT", "UNSAT"));
    sandbox.line("compare a --solver ./right -o c").exits(0).says("damaged");
    assert_eq!(calls(&sandbox), 7);
}

#[test]
fn a_longer_limit_repeats_timeouts_and_a_shorter_one_nothing() {
    let sandbox = with_solvers(&[("slow", &format!("sleep 0.5; {RIGHT_MODEL}"))]);
    sandbox.line("compare sat.cnf --solver ./slow --timeout 0.1 -o c").exits(0).says("TIMEOUT");
    sandbox.write("calls", "");
    for (limit, answer) in [("60", "SAT"), ("0.2", "TIMEOUT"), ("70", "SAT")] {
        sandbox.line(&format!("compare sat.cnf --solver ./slow --timeout {limit} -o c")).exits(0);
        assert_eq!((calls(&sandbox), answers(&sandbox)), (1, vec![format!("sat.cnf ./slow {answer}")]));
    }
}

#[test]
fn the_limit_on_memory_is_for_each_run() {
    let hog = r#"awk 'BEGIN { s = "x"; for (i = 0; i < 27; i++) s = s s; system("sleep 600") }'"#;
    let sandbox = with_solvers(&[("hog", hog), ("right", RIGHT_MODEL)]);
    sandbox.line("compare sat.cnf --solver ./hog --solver ./right --memory 64M --timeout 60 -o c").exits(0);
    assert_eq!(answers(&sandbox), ["sat.cnf ./hog MEMOUT", "sat.cnf ./right SAT"]);
}

#[test]
fn a_run_that_a_signal_cuts_short_is_done_again() {
    let waits = format!("[ -e go ] || sleep 600; {RIGHT_MODEL}");
    let sandbox = with_solvers(&[("right", RIGHT_MODEL), ("waits", &waits)]);
    let args = ["compare", "sat.cnf", "--solver", "./right", "--solver", "./waits", "-o", "c"];
    let mut child = sandbox.command(NEVERHALT, &args).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| calls(&sandbox) == 2);
    common::signal(child.id(), libc::SIGTERM);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    sandbox.line("collect c").exits(1).says("1 run to do");
    sandbox.write("go", "");
    sandbox.run(&args).exits(0);
    assert_eq!(sandbox.read("calls"), "right\nwaits\nwaits\n");
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    let sandbox = with_solvers(&[("right", RIGHT_MODEL)]);
    sandbox.line("compare sat.cnf --solver ./right --solver ./absent -o c").exits(3).says("absent");
    for (text, cause) in [("p cnf 1 1\n2 0\n", "line 2"), ("p cnf 1 2\n1 0\n", "2 clauses"), ("1 0\n", "line 1")] {
        sandbox.write("bad.cnf", text);
        sandbox.line("compare sat.cnf bad.cnf --solver ./right -o c").exits(2).says("bad.cnf").says(cause);
    }
    assert!(!sandbox.path("c").exists());
    sandbox.write("results.csv", "mine");
    sandbox.line("compare sat.cnf --solver ./right -o .").exits(2).says("did not write");
    sandbox.line("compare sat.cnf --solver ./right --jobs 1 -o c").exits(0);
    sandbox.line("split P --states 3 --jobs 1 -o c").exits(2).says("holds a comparison");
    sandbox.write("c/cactus.svg", "mine");
    sandbox.line("collect c").exits(2).says("did not write");
    assert_eq!((calls(&sandbox), sandbox.read("results.csv") + &sandbox.read("c/cactus.svg")), (0, "minemine".into()));
}

#[test]
fn jobs_run_from_any_directory() {
    let sandbox = with_solvers(&[("right", RIGHT_MODEL)]);
    sandbox.line("compare sat.cnf --solver ./right --solver embedded --jobs 9 -o c").exits(0);
    sandbox.line("job c 2").exits(0);
    sandbox.line("job c 3").exits(2).says("only 2 jobs");
    sandbox.line("collect c").exits(1).says("missing jobs: 1\n");
    sandbox
        .script("sbatch", "cat > task; cd c; for task in 1 2 1; do SLURM_ARRAY_TASK_ID=$task sh ../task || exit; done");
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    Run::of(sandbox.command(&in_repository("scripts/run-slurm"), &["c"]).env("PATH", path)).exits(0);
    sandbox.line("collect c").exits(0);
    assert_eq!((calls(&sandbox), answers(&sandbox).len()), (1, 2));
}

#[test]
fn a_comparison_of_format_1_resumes() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&fixture("format-1/comparison"), "c");
    assert_eq!(sandbox.read("c/formulas/unsat.cnf"), UNSAT);
    assert_eq!(sandbox.line("collect c").exits(1).says("missing jobs: 3\n").stderr, "");
    sandbox.line("job c 3").exits(0);
    sandbox.line("compare c/formulas --solver embedded -o c").exits(0).says("0 of 3 runs to do, with a limit of 60 s");
    assert_eq!(answers(&sandbox), ["M-1.cnf embedded UNSAT", "sat.cnf embedded SAT", "unsat.cnf embedded UNSAT"]);
}

/// `M.map.json` and `M-paper.map.json` in `d`.
fn with_maps() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.tool("mkdir", &["-p", "d/kissat"]).exits(0);
    sandbox.copy_in(&fixture("format-1/maps/compact.map.json"), "d/M.map.json");
    sandbox.copy_in(&fixture("format-1/maps/paper.map.json"), "d/M-paper.map.json");
    sandbox
}

#[test]
fn outputs_are_paired_with_maps_by_name() {
    let sandbox = with_maps();
    sandbox.line("decode d d").exits(2).says("no output here");
    for name in ["M.out", "M.cnf.gz.log", "M.kissat.out", "kissat/M.out", "M-other.out", "M.cnf", "M.drat"] {
        sandbox.copy_in(&fixture("format-1/maps/compact.out"), &format!("d/{name}"));
    }
    sandbox.tool("gzip", &["d/M.kissat.out"]).exits(0);
    let run = sandbox.line("decode d d").exits(0).says("no map for d/M-other.out").says("no output for d/M-paper.map");
    let files: Vec<&str> = run.stdout.lines().map(|line| line.split_once("\tnon-terminating\t").unwrap().0).collect();
    assert_eq!(files, ["d/M.cnf.gz.log", "d/M.kissat.out.gz", "d/M.out", "d/kissat/M.out"]);
    sandbox.line("decode d d -o d/M.out").exits(2).says("also an input");
}

#[test]
fn decoding_goes_on_past_a_bad_output() {
    let sandbox = with_maps();
    sandbox.copy_in(&fixture("format-1/maps/paper.out"), "d/M-paper.out");
    sandbox.write("d/M.out", "s UNKNOWN\n");
    sandbox.line("decode d d").exits(1).says("M.out\tunknown");
    sandbox.write("d/M-paper.log", "Killed\n");
    let run = sandbox.line("decode d d --format json").exits(2).says("1 of 3 outputs");
    let lines: Vec<serde_json::Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines[0]["error"].is_string() && lines[0]["file"] == "d/M-paper.log");
    assert_eq!((&lines[1]["verdict"], &lines[2]["verdict"]), (&"non-terminating".into(), &"unknown".into()));
    sandbox.write("proof.json", lines[1].to_string());
    sandbox.line("check proof.json").exits(0);
}

#[test]
fn maps_of_one_name_are_told_apart_by_subfolder_or_checksum() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4 -o d/a/f.cnf").exits(0);
    sandbox.line("encode O --states 3 -o d/b/f.cnf.xz").exits(0);
    sandbox.line("compare d --solver embedded -o c").exits(0);
    assert_eq!(sandbox.line("decode d c").exits(0).stdout.lines().count(), 2);
    sandbox.line("solve d/b/f.cnf.xz --solver embedded").exits(0);
    sandbox.line("decode d d").exits(0).says("no output for d/a/f.map.json");
    sandbox.copy_in("d/b/f.out", "d/f.out");
    sandbox.line("decode d d").exits(2).says("its name fits");
}

#[test]
fn a_model_must_also_satisfy_the_cubes() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4 --guided -o wide.cnf").exits(0);
    sandbox.line("solve wide.cnf --solver embedded").exits(0);
    sandbox.line("encode P --states 4 --guided --subterms 1 -o narrow.cnf").exits(0);
    sandbox.script("borrows", "cat wide.out; exit 10");
    sandbox.line("compare narrow.cnf --solver embedded --solver ./borrows -o c").exits(1);
    let results = sandbox.read("c/results.csv");
    assert!(results.contains("embedded,UNSAT") && results.contains("borrows,WRONG"), "{results}");
}
