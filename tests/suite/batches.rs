//! `decide` on several problems, and on a folder.

use crate::common::{NEVERHALT, OPEN, Sandbox, signal};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

fn with_problems() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.tool("mkdir", &["-p", "all/more", "all/.git", "none"]).exits(0);
    sandbox.write("all/ends.trs", "(VAR x) (RULES f(s(x)) -> f(x))");
    sandbox.write("all/more/it \"loops\".trs", "(VAR x) (RULES f(x) -> f(s(x)))");
    for other in ["all/README.md", "all/answers.csv", "all/.git/HEAD", "all/.hidden"] {
        sandbox.write(other, "no rules");
    }
    std::os::unix::fs::symlink("..", sandbox.path("all/more/circle")).unwrap();
    sandbox
}

/// Without the times.
fn lines(text: &str) -> Vec<String> {
    let time = regex::Regex::new(r" +\d+\.\d\d s ").unwrap();
    text.lines().map(|line| time.replace(line, "").into()).collect()
}

#[test]
fn a_folder_gets_a_line_for_each_problem_and_a_summary() {
    let sandbox = with_problems();
    let summary = "2 problems: 1 terminating, 1 non-terminating, 0 unknown";
    let expected = ["terminating all/ends.trs", "non-terminating all/more/it \"loops\".trs", summary];
    assert_eq!(lines(&sandbox.line("decide all").exits(0).stdout), expected);
    assert_eq!(sandbox.line("decide all -o table.txt").exits(0).says(summary).stdout, "");
    assert_eq!(lines(&sandbox.read("table.txt")), expected);
}

#[test]
fn each_line_of_json_is_the_result_that_the_problem_gets_alone() {
    let sandbox = with_problems();
    let run = sandbox.line("decide all 'Z x y = x (x y)' --format json").exits(0);
    assert!(run.stderr.contains("3 problems: 2 terminating"));
    assert_eq!(run.stdout.lines().count(), 3);
    for line in run.stdout.lines() {
        let mut result: Value = serde_json::from_str(line).unwrap();
        let file = result.as_object_mut().unwrap().remove("file").unwrap();
        assert_eq!(result, sandbox.run(&["decide", file.as_str().unwrap(), "--format", "json"]).exits(0).json());
        sandbox.write("line.json", line);
        sandbox.line("check line.json").exits(0);
    }
}

#[test]
fn a_bad_file_does_not_end_the_run() {
    let sandbox = with_problems();
    sandbox.write("all/bad.trs", "(RULES\nf(a -> b)");
    let run = sandbox.line("decide missing.trs none all").exits(2).says("all/bad.trs: line 1").says("holds no problem");
    assert_eq!(lines(&run.stdout)[..3], ["error missing.trs", "error none", "error all/bad.trs"]);
    run.says("5 problems: 1 terminating, 1 non-terminating, 0 unknown, 3 errors");
    let results = sandbox.line("decide all --format json").exits(2).stdout;
    let first: Value = serde_json::from_str(results.lines().next().unwrap()).unwrap();
    assert!(first["file"] == "all/bad.trs" && first["error"].as_str().unwrap().contains("line 1"));
}

#[test]
fn the_options_hold_for_each_problem() {
    let sandbox = with_problems();
    let timed = sandbox.run(&["decide", OPEN, OPEN, "--timeout", "0.1", "--threads", "1"]).exits(1).says("2 unknown");
    for line in timed.stdout.lines().take(2) {
        assert!(line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() >= 0.1, "{line}");
    }
    sandbox.write("all/inside.trs", "(RULES f(a) -> f(a) a -> b)");
    sandbox.line("decide all --rewriting innermost").exits(0).says("2 terminating, 1 non-terminating");
    sandbox.line("decide all/ends.trs all/ends.trs --term 'f(s(a))'").exits(0).says("2 with a normal form");
}

#[test]
fn what_cannot_hold_many_results_is_refused_at_once() {
    let sandbox = with_problems();
    assert_eq!(sandbox.line("decide all --format cpf").exits(2).says("`text` or `json`").stdout, "");
    sandbox.line("decide all -o all/ends.trs").exits(2).says("also an input");
    assert!(sandbox.read("all/ends.trs").contains("RULES"));
}

#[test]
fn a_folder_does_not_hide_a_name_from_the_catalogue() {
    let sandbox = with_problems();
    sandbox.copy_in("all", "K");
    sandbox.line("decide K").exits(0).says("verdict: terminating").says("write ./K");
    sandbox.line("decide ./K").exits(0).says("2 problems");
}

#[test]
fn an_interrupt_ends_the_run() {
    let sandbox = with_problems();
    let mut command = sandbox.command(NEVERHALT, &["decide", "all/ends.trs", OPEN, "all", "--timeout", "1000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    signal(child.id(), libc::SIGINT);
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(lines(&text), ["terminating all/ends.trs", "1 problem: 1 terminating, 0 non-terminating, 0 unknown"]);
}
