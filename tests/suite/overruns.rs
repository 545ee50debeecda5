//! A command that cannot end by itself at a limit still says all that it knows.
#![cfg(feature = "embedded")]

use crate::common::{self, NEVERHALT, Sandbox};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_survey_at_its_time_limit_answers_every_line() {
    let sandbox = Sandbox::new();
    sandbox.write("terms", format!("S S\n{}\n{}", "S ".repeat(1_000_000), "S S S\n".repeat(100)));
    for rest in ["terms --threads 1", "terms --threads 3", "terms -o kept"] {
        let run = sandbox.line(&format!("survey S --timeout 0.05 --terms {rest}"));
        assert_eq!(run.stdout.lines().count(), 102, "{rest}: {}", run.stderr);
    }
}

/// A search that announces a proof to a full pipe is stuck there, as if the machine were too busy to run it.
#[cfg(target_os = "linux")]
#[test]
fn a_stuck_search_ends_with_its_best_proof() {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    let sandbox = Sandbox::new();
    for relation in ["full", "innermost"] {
        let (_unread, mut pipe) = std::io::pipe().unwrap();
        // SAFETY: fcntl takes no pointers here.
        let capacity = unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_GETPIPE_SZ) };
        pipe.write_all(&vec![b'\n'; capacity as usize]).unwrap();
        let args = ["decide", "S1", "--rewriting", relation, "--timeout", "1.5"];
        let mut child = sandbox.command(NEVERHALT, &args).stderr(pipe).stdout(Stdio::piped()).spawn().unwrap();
        let lines: Vec<_> = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap).collect();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{lines:?}");
        sandbox.write("proof", lines.join("\n"));
        sandbox.line("check proof").exits(0);
    }
}

#[test]
fn a_limit_that_falls_while_the_problem_is_read_ends_in_unknown() {
    let sandbox = Sandbox::new();
    let (silent, _open) = std::io::pipe().unwrap();
    let mut command = sandbox.command(NEVERHALT, &["prove", "-", "--timeout", "0", "--format", "json"]);
    assert_eq!(common::Run::of(command.stdin(silent)).exits(1).json()["verdict"], "unknown");
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_of_the_process_ends_in_unknown() {
    let sandbox = Sandbox::new();
    sandbox.write("large.ari", format!("(format TRS) (fun f 1)\n{}", "(rule (f x) (f (f x)))\n".repeat(500_000)));
    let under =
        |limit: &str, args: &str| sandbox.tool("sh", &["-c", &format!(r#"ulimit {limit}; "$NEVERHALT" {args}"#)]);
    for limit in ["-v 100000", "-d 60000"] {
        under(limit, "prove P --threads 64").exits(0);
        let greedy = "prove large.ari --memory 9G";
        under(limit, greedy).exits(1).says("verdict: unknown").says("memory limit");
    }
}
