//! The scripts that run a folder's jobs, against mock schedulers.

use crate::common::{self, Run, Sandbox, in_repository};

fn run_with_mocks(sandbox: &Sandbox, script: &str, args: &[&str]) -> Run {
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    Run::of(sandbox.command(&in_repository(script), args).env("PATH", path))
}

#[test]
fn the_parallel_of_moreutils_is_not_taken_for_that_of_gnu() {
    let sandbox = Sandbox::new();
    sandbox.line("split P3 --states 5 --jobs 2 -o c").exits(0);
    sandbox.script("parallel", "echo 'parallel [OPTIONS] command -- arguments'; exit 1");
    run_with_mocks(&sandbox, "scripts/run-parallel", &["c"]).exits(3).says("GNU parallel is not on PATH");
}

#[test]
fn run_parallel_reads_no_words_that_are_meant_for_people() {
    let sandbox = Sandbox::new();
    sandbox.line("split P3 --states 5 --jobs 2 --cube-timeout 0.000000001 -o c").exits(0);
    sandbox.script("parallel", r#"if [ "${1:-}" = --version ]; then echo GNU parallel; else sh; fi"#);
    sandbox.script("reworded", &format!(r#"'{}' "$@" | grep -v '"reason"'"#, common::NEVERHALT));
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(&in_repository("scripts/run-parallel"), &["c"]);
    Run::of(command.env("PATH", path).env("NEVERHALT", "reworded")).says("verdict: no-automaton");
}

#[test]
fn run_slurm_takes_a_job_list_as_windows_saves_it() {
    let sandbox = Sandbox::new();
    sandbox.line("split P3 --states 5 --jobs 2 -o c").exits(0);
    sandbox.write("c/jobs.txt", format!("\r\n{}", sandbox.read("c/jobs.txt").trim_end().replace('\n', "\r\n")));
    sandbox
        .script("sbatch", "cat > task; cd c; for task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh ../task || exit; done");
    run_with_mocks(&sandbox, "scripts/run-slurm", &["c"]).exits(0);
    sandbox.line("collect c").exits(1).says("no-automaton");
}
