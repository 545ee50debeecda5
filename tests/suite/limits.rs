//! Limits, signals and large inputs. `make bench-limits` measures how promptly they act.

use crate::common::{self, NEVERHALT, Run, Sandbox, eventually, signal};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// Counting the clauses of its formula with 30 states takes hours.
const WIDE: &str = "Z a b c d e f g h i j k l -> a (b l) (c l) (d l) (e l) (f l) (g l) (h l) (i l) (j l) (k l)";

/// Returns once the program has begun its work.
fn started(command: &mut Command) -> Child {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

fn exit_code(mut child: Child) -> Option<i32> {
    eventually(|| child.try_wait().unwrap().is_some());
    child.wait().unwrap().code()
}

#[test]
fn a_time_limit_a_signal_and_a_closed_pipe_end_every_phase() {
    let sandbox = Sandbox::new();
    for how in [&["--states", "30"][..], &["--states", "30", "--encoding", "paper"], &["--encoding", "compact"]] {
        let args = |seconds| [&["prove", WIDE, "--solver", "embedded", "--timeout", seconds], how].concat();
        assert!(matches!(exit_code(started(&mut sandbox.command(NEVERHALT, &args("0.1")))), Some(1 | 2)));
    }
    let mut endless = sandbox.command(NEVERHALT, &["prove", common::OPEN, "--timeout", "1000"]);
    let mut child = started(&mut endless);
    drop(child.stdout.take());
    assert_eq!(exit_code(child), Some(1));
    let child = started(&mut endless);
    signal(child.id(), libc::SIGHUP);
    assert_eq!(exit_code(child), Some(1));
}

#[test]
fn nohup_protects_a_run() {
    let sandbox = Sandbox::new();
    let child = started(&mut sandbox.command("nohup", &[NEVERHALT, "prove", common::OPEN, "--timeout", "1"]));
    signal(child.id(), libc::SIGHUP);
    assert!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout).contains("time limit"));
}

#[test]
fn too_little_memory_ends_in_unknown() {
    let sandbox = Sandbox::new();
    let run = sandbox.line("prove S4 --states 10 --encoding compact --solver embedded --memory 40M --format json");
    assert_eq!(run.exits(1).says("memory limit").json()["verdict"], "unknown");
    sandbox.line("prove P --memory 100M").exits(0);
    sandbox.line("prove P --memory plenty").exits(2).says("500M");
}

#[test]
fn the_number_of_threads_changes_no_output() {
    let sandbox = Sandbox::new();
    let system = "'(VAR x y) (RULES f(x,s(y)) -> f(s(x),y) f(x,0) -> f(s(0),x) g(x) -> g(s(x)))'";
    for question in ["S1", "Phi2 --effort 0.2", "J --effort 0.005", system] {
        let [one, others @ ..] =
            [1, 2, 7].map(|threads| sandbox.line(&format!("prove {question} --threads {threads}")).stdout);
        assert_eq!(others, [one.clone(), one], "{question}");
    }
}

#[test]
fn no_hidden_limit_hides_a_loop_or_spoils_its_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("long.srs", format!("{} -> {}", "b".repeat(300), "b".repeat(301)));
    let tower = |inner: &str| format!("{}{inner}{}", "s(".repeat(1500), ")".repeat(1500));
    sandbox.write("deep.trs", format!("(VAR x) (RULES f(x,x) -> {} g(x) -> {})", tower("g(x)"), tower("f(x,x)")));
    for name in ["long.srs", "deep.trs"] {
        for format in ["json", "text"] {
            sandbox.line(&format!("prove {name} --effort 0.05 --format {format} -o proof")).exits(0);
            sandbox.line("check proof").exits(0);
        }
    }
}

#[test]
fn shared_terms_stay_shared() {
    let sandbox = Sandbox::new();
    sandbox.line("prove '(VAR x) (RULES f(x,x) -> f(f(x,x),f(x,x)))' --format json -o loop.json").exits(0);
    let rules = common::read_json(sandbox.path("loop.json"))["system"].clone();
    sandbox
        .run(&["reduce", rules.as_str().unwrap(), "--certificate", "loop.json", "--steps", "200"])
        .exits(0)
        .says(">10^19");
    sandbox.write("tall.txt", common::automaton_with_huge_term());
    assert!(sandbox.line("export tall.txt --format coq").exits(0).stdout.len() < 100_000);
}

#[test]
fn the_embedded_solver_takes_any_of_its_options() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 6").exits(0);
    sandbox.line("solve cnf/P3-6.cnf.gz --solver embedded -- --factor=1").exits(0);
    let plain = sandbox.line("prove P3").stdout;
    for name in ["CADICAL_FACTOR", "CADICAL_VERBOSE", "CADICAL_SHUFFLE"] {
        assert_eq!(Run::of(sandbox.command(NEVERHALT, &["prove", "P3"]).env(name, "1")).exits(0).stdout, plain);
    }
}

#[test]
fn solvers_that_cannot_help_are_named() {
    let sandbox = Sandbox::new();
    sandbox.line("encode O --states 2").exits(0);
    sandbox.script("glucose-syrup", "echo 'c s UNKNOWN'");
    sandbox.line("solve cnf/O-2.cnf.gz --solver ./glucose-syrup").exits(1).says("the solver gave up");
    sandbox.line("solve cnf/O-2.cnf.gz --solver ./glucose-syrup --proof p").exits(2).says("writes no DRAT");
}

#[test]
fn the_memory_of_a_solver_behind_a_wrapper_counts() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4").exits(0);
    sandbox
        .script("wrapper", r#"awk 'BEGIN { s = "x"; for (i = 0; i < 27; i++) s = s s; system("sleep 30") }' & wait"#);
    sandbox.line("solve cnf/P-4.cnf.gz --solver ./wrapper --memory 100M").exits(1).says("memory limit");
}
