//! No file and no answer is lost.

use crate::common::{self, Sandbox, in_repository};

fn shell(sandbox: &Sandbox, line: &str) -> common::Run {
    sandbox.tool("sh", &["-c", line])
}

#[test]
fn writing_to_a_descriptor_appends_where_the_shell_does() {
    let sandbox = Sandbox::new();
    for (path, descriptor) in [("/dev/stdout", 1), ("/dev/fd/3", 3)] {
        sandbox.write("log", "earlier\n");
        shell(&sandbox, &format!(r#""$NEVERHALT" prove M -o {path} {descriptor}>> log"#)).exits(0);
        assert!(sandbox.read("log").starts_with("earlier\nrule: M"));
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let sandbox = Sandbox::new();
    for (name, command) in [
        ("kept.txt", "prove M -o kept.txt"),
        ("a.cnf", "encode M --states 2 -o a.cnf"),
        ("b.map.json", "encode M --states 2 -o b.cnf"),
    ] {
        sandbox.write(name, "mine");
        sandbox.tool("chmod", &["a-w", name]).exits(0);
        sandbox.line(command).exits(2).says("read-only");
        assert_eq!(sandbox.read(name), "mine");
    }
}

#[test]
fn a_folder_with_other_peoples_files_is_left_alone() {
    for (name, command) in [
        ("jobs.txt", "split O --states 3 --jobs 2 -o ."),
        ("cubes.txt", "split O --states 3 --jobs 2 -o ."),
        ("jobs.txt", "census --variables 1 --leaves 2 --jobs 2 -o ."),
        ("census.csv", "census --variables 1 --leaves 2 -o ."),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(name, "water the plants\n");
        sandbox.line(command).exits(2).says(name);
        assert_eq!(sandbox.read(name), "water the plants\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_answer_survives_a_log_that_cannot_be_written() {
    let sandbox = Sandbox::new();
    sandbox.line("encode O --states 3").exits(0);
    sandbox.line("solve cnf/O-3.cnf.gz --solver embedded --log /dev/full").exits(2).says("term: O O").says("/dev/full");
}

#[test]
fn a_refutation_that_is_cut_short_is_not_kept() {
    let sandbox = Sandbox::new();
    sandbox.line("encode O --states 2").exits(0);
    sandbox.script("solver", r#"printf '1 2 0\n-1 ' > "$2"; echo 's UNSATISFIABLE'; exit 20"#);
    sandbox
        .line("solve cnf/O-2.cnf.gz --solver ./solver --proof cut.drat")
        .exits(2)
        .says("no-automaton")
        .says("not kept");
    assert!(!sandbox.path("cut.drat").exists());
}

#[test]
fn a_packed_refutation_has_the_format_that_its_name_says() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 4").exits(0);
    for name in ["a.lrat", "b.lrat.gz"] {
        sandbox.line(&format!("solve cnf/P3-4.cnf.gz --solver embedded --proof {name}")).exits(1);
    }
    assert_eq!(sandbox.tool("gzip", &["-dc", "b.lrat.gz"]).exits(0).stdout, sandbox.read("a.lrat"));
}

#[test]
fn a_slurm_task_fails_if_one_of_its_jobs_does() {
    let sandbox = Sandbox::new();
    sandbox.script("sbatch", "SLURM_ARRAY_TASK_ID=1 exec sh");
    let submit = format!(r#"PATH=$PWD:$PATH MAX_TASKS=1 '{}' ."#, in_repository("scripts/run-slurm"));
    sandbox.write("jobs.txt", "true\nfalse\ntouch third\n");
    shell(&sandbox, &submit).exits(1).says("job 2 failed");
    assert!(sandbox.path("third").exists());
    sandbox.write("jobs.txt", "true\n");
    shell(&sandbox, &submit).exits(0);
}
