//! Whatever a solver does, its answer is not lost, and no false one is believed.

use crate::common::{NEVERHALT, Sandbox, eventually};
use std::fs;

/// `model` holds a solver's output for `cnf/P-4.cnf.gz`.
fn with_model() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4").exits(0);
    sandbox.line("solve cnf/P-4.cnf.gz --solver embedded --log model").exits(0).says("peak memory");
    sandbox
}

fn literals(sandbox: &Sandbox) -> Vec<i64> {
    sandbox.read("model").split_whitespace().filter_map(|word| word.parse().ok()).filter(|&word| word != 0).collect()
}

#[test]
fn a_model_is_found_in_ordinary_logs() {
    let sandbox = with_model();
    let (output, literals) = (sandbox.read("model"), literals(&sandbox));
    let expected = sandbox.line("decode cnf/P-4.map.json model").exits(0).stdout;
    let spaced = |literals: &[i64]| literals.iter().map(|literal| format!("{literal} ")).collect::<String>();
    let with_gaps: Vec<i64> =
        literals.iter().copied().filter(|literal| literal.abs() < 99 || literal % 50 != 0).collect();
    let wrong: Vec<i64> = literals.iter().map(|literal| literal.abs()).collect();
    let tagged = |tag: &str| output.lines().map(|line| format!("{tag}{line}\n")).collect::<String>();
    for log in [
        format!("s SATISFIABLE\nv {}\n", spaced(&with_gaps)),
        format!("s SATISFIABLE\nv {}0\n{output}s UNSATISFIABLE\n", spaced(&wrong)),
        format!("77\n{output}10\n"),
        format!("  1 1 0 5310\n# found\n{}", literals.chunks(10).map(|line| spaced(line) + "\n").collect::<String>()),
        format!("True\n{literals:?}\n"),
        serde_json::to_string_pretty(&serde_json::json!({"model": literals})).unwrap(),
        tagged("\x1b[32m"),
        tagged("12: "),
        tagged("[3,1]<stdout>:"),
    ] {
        sandbox.write("log", &log);
        assert_eq!(sandbox.line("decode cnf/P-4.map.json log").exits(0).stdout, expected, "{}", &log[..40]);
    }
}

#[test]
fn a_model_outlasts_the_way_its_solver_ends() {
    let sandbox = with_model();
    for (ending, warning) in [("kill -SEGV $$", "SIGSEGV"), ("exit 1", "exit status: 1"), ("sleep 60", "still running")]
    {
        sandbox.script("solver", &format!("cat model; {ending}"));
        for command in ["solve cnf/P-4.cnf.gz", "prove P --states 4"] {
            sandbox.line(&format!("{command} --solver ./solver --timeout 0.8")).exits(0).says(warning).says("term: P");
        }
        sandbox.line("decode cnf/P-4.map.json cnf/P-4.out").exits(0);
    }
}

#[test]
fn a_run_with_no_answer_leaves_a_log_and_spares_a_better_one() {
    let sandbox = with_model();
    sandbox.script("slow", "echo c thinking; sleep 60");
    sandbox.script("broken", "echo c starting; echo no licence >&2; exit 7");
    sandbox.line("solve cnf/P-4.cnf.gz --solver ./broken").exits(3).says("cnf/P-4.out");
    assert!(["c starting", "no licence", "status: 7"].iter().all(|part| sandbox.read("cnf/P-4.out").contains(part)));
    sandbox.line("solve cnf/P-4.cnf.gz --solver ./slow --timeout 0.8").exits(1);
    assert!(sandbox.read("cnf/P-4.out").contains("c thinking"));
    sandbox.line("decode cnf/P-4.map.json cnf/P-4.out").exits(1).says("verdict: unknown");

    sandbox.script("giving-up", "echo s UNKNOWN");
    sandbox.script("lying", "echo s UNSATISFIABLE; exit 20");
    let model = sandbox.read("model");
    for (solver, code) in [("broken", 3), ("giving-up", 1), ("lying", 3)] {
        sandbox.line(&format!("solve cnf/P-4.cnf.gz --solver ./{solver} --log model")).exits(code).says("model.last");
        assert!(sandbox.read("model") == model && !sandbox.read("model.last").is_empty());
    }
}

#[test]
fn a_read_only_log_does_not_stop_the_run() {
    let sandbox = with_model();
    sandbox.write("cnf/P-4.out", "mine");
    sandbox.tool("chmod", &["a-w", "cnf/P-4.out"]).exits(0);
    sandbox.line("solve cnf/P-4.cnf.gz --solver embedded").exits(0).says("read-only").says("term: P");
    assert_eq!(sandbox.read("cnf/P-4.out"), "mine");
}

#[test]
#[cfg(target_os = "linux")]
fn a_solver_in_a_group_or_session_of_its_own_ends_at_the_limit() {
    for wrapper in ["timeout 60", "setsid -w"] {
        let sandbox = with_model();
        sandbox.script("inner", "echo $$ > pid; sleep 60");
        sandbox.script("outer", &format!("{wrapper} ./inner; true"));
        sandbox.line("solve cnf/P-4.cnf.gz --solver ./outer --timeout 0.8").exits(1).says("unknown");
        let (status, started) = (format!("/proc/{}/stat", sandbox.read("pid").trim()), std::time::Instant::now());
        eventually(|| !fs::read_to_string(&status).is_ok_and(|status| !status.contains(") Z")));
        assert!(started.elapsed().as_secs() < 30, "it has slept to its end");
    }
}

#[test]
fn a_limit_gives_unknown_wherever_it_meets_the_embedded_solver() {
    let sandbox = Sandbox::new();
    sandbox.line("encode Phi2 --states 7 -o f.cnf").exits(0);
    for seconds in ["0.05", "0.15", "0.3", "0.5"] {
        let command = format!("solve f.cnf --solver embedded --proof f.lrat --timeout {seconds}");
        sandbox.line(&command).exits(1).says("verdict: unknown");
    }
}

#[test]
fn a_refutation_of_another_formula_is_caught() {
    let sandbox = with_model();
    for arguments in ["P3 --states 4", "P3 --states 5 -o renamed.cnf", "'Z x y = x (x y)' --method weights -o w.cnf"] {
        sandbox.line(&format!("encode {arguments}")).exits(0);
    }
    sandbox.line("encode O --states 3 --skeleton 'O O (O O)' -o skeleton.cnf").exits(0);
    sandbox.write("bare", "s UNSATISFIABLE\n");
    for map in ["cnf/P-4", "w", "skeleton"] {
        let run = sandbox.line(&format!("decode {map}.map.json bare")).exits(2).says("this formula has a model");
        assert_eq!(run.stdout, "");
    }
    for (echoed, code, words) in [
        ("cnf/P3-4.cnf.gz", 1, "refutation: unchecked"),
        ("/scratch/P3-4.cnf", 1, "refutation: unchecked"),
        ("input.cnf", 1, "make sure"),
        ("/elsewhere/D1-5.cnf.xz", 2, "another formula"),
        ("cnf/P3-4.cnf.gz', and then 'cnf/P-4.cnf.gz", 2, "another formula"),
        ("renamed.cnf", 2, "another formula"),
    ] {
        sandbox.write("log", format!("c reading '{echoed}'\ns UNSATISFIABLE\n"));
        sandbox.line("decode cnf/P3-4.map.json log").exits(code).says(words);
    }
}

#[test]
fn no_output_of_the_pipeline_replaces_an_input() {
    let sandbox = with_model();
    sandbox.write("rule.cnf", "M x -> x x");
    let before = ["cnf/P-4.cnf.gz", "cnf/P-4.map.json", "model", "rule.cnf"]
        .map(|name| (name, fs::read(sandbox.path(name)).unwrap()));
    for command in [
        "solve cnf/P-4.cnf.gz --proof cnf/P-4.cnf.gz",
        "solve cnf/P-4.cnf.gz --log cnf/../cnf/P-4.cnf.gz",
        "solve cnf/P-4.cnf.gz -o cnf/P-4.map.json",
        "solve cnf/P-4.cnf.gz --log same --proof same",
        "decode cnf/P-4.map.json model -o model",
        "encode rule.cnf --states 2 -o rule.cnf",
    ] {
        sandbox.line(command).exits(2).says("overwritten");
    }
    assert!(before.iter().all(|(name, bytes)| fs::read(sandbox.path(name)).unwrap() == *bytes));
}

#[test]
fn a_solver_that_writes_no_proof_is_refused_before_it_starts() {
    let sandbox = with_model();
    sandbox.script("sat4j", "touch started");
    sandbox.line("solve cnf/P-4.cnf.gz --solver ./sat4j --proof p.drat").exits(2).says("no DRAT");
    assert!(!sandbox.path("started").exists());
}

#[test]
fn replacing_another_formula_is_said() {
    let sandbox = Sandbox::new();
    let encode = |rest: &str| sandbox.line(&format!("encode --states 3 {rest}")).exits(0);
    encode("'Z x y = y (x y)'");
    assert!(!encode("'Z x y = y (x y)'").stderr.contains("warning"));
    encode("'Z x y = x (y y)'").says("replaces a different formula").says("y (x y)");
    encode("'Z x y = y y x' -o cnf/Z-3.cnf.xz").says("cnf/Z-3.cnf.gz is still that formula");
}

#[test]
fn runs_at_once_leave_a_formula_beside_its_own_map() {
    let sandbox = Sandbox::new();
    for _ in 0..15 {
        let start = |rule| {
            let mut command = sandbox.command(NEVERHALT, &["encode", rule, "--states", "2"]);
            command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null()).spawn().unwrap()
        };
        for mut child in ["Z x = x x", "Z x = x x x", "Z x = x (x x)", "Z x = x x (x x)"].map(start) {
            assert!(child.wait().unwrap().success());
        }
        assert_eq!(sandbox.files_in("cnf"), ["Z-2.cnf.gz", "Z-2.map.json"]);
        assert_ne!(sandbox.line("solve cnf/Z-2.cnf.gz --solver embedded --log /dev/null").code, Some(2));
    }
}

#[test]
fn a_formula_is_the_same_in_every_packing() {
    let sandbox = with_model();
    for (name, magic) in [("a.cnf.xz", &b"\xfd7zXZ"[..]), ("b.cnf.bz2", b"BZh")] {
        sandbox.line(&format!("encode P --states 4 -o {name}")).exits(0);
        assert!(fs::read(sandbox.path(name)).unwrap().starts_with(magic));
        assert_eq!(sandbox.read(&format!("{}.map.json", &name[..1])), sandbox.read("cnf/P-4.map.json"));
        sandbox.line(&format!("solve {name} --solver embedded")).exits(0);
        sandbox.line(&format!("decode {name} model")).exits(0).says("term: P");
    }
}

#[test]
fn only_a_proof_that_a_checker_accepts_loses_the_mark() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 4").exits(0);
    let solve = |checker: &str| {
        sandbox.line(&format!("solve cnf/P3-4.cnf.gz --solver embedded --proof p.drat.xz --verify {checker}"))
    };
    sandbox.script("good", r#"[ "$1" = -w ] && grep -q '^p cnf' "$2" && grep -qx 0 "$3" && printf '\rs VERIFIED\n'"#);
    assert!(!solve("'./good -w'").exits(1).says("refutation: checked by good").stdout.contains("unchecked"));
    for body in ["echo s NOT VERIFIED; exit 1", "true", "echo s VERIFIED; kill -9 $$"] {
        sandbox.write("p.drat.xz", "an earlier proof");
        sandbox.script("bad", body);
        solve("./bad").exits(3).says("refutation: unchecked").says("has not accepted");
        assert_eq!(sandbox.read("p.drat.xz"), "an earlier proof");
    }
    assert_eq!(solve("./absent").exits(3).says("not found").stdout, "");
    sandbox.line("decode cnf/P3-4.map.json cnf/P3-4.out").exits(1).says("refutation: unchecked");
}

#[test]
fn a_kept_log_says_what_its_run_has_said() {
    let sandbox = with_model();
    sandbox.line("encode P3 --states 4 -o f.cnf").exits(0);
    sandbox.line("solve f.cnf --solver embedded --log model").exits(1);
    sandbox.line("decode f.cnf model").exits(1).says("no-automaton");
    sandbox.script("crashes", "echo s UNSATISFIABLE; exit 1");
    sandbox.line("solve f.cnf --solver ./crashes").exits(3);
    sandbox.line("decode f.cnf f.out").exits(2).says("exit status: 1");
}
