//! `split`, `job`, `collect`, `confirm` and `census`.

use crate::common::{self, NEVERHALT, SEVEN, Sandbox, read_json};
use std::fs;
use std::time::Duration;

/// From another directory, as a cluster would.
fn run_jobs(sandbox: &Sandbox, folder: &str) {
    for line in sandbox.read(&format!("{folder}/jobs.txt")).lines() {
        common::Run::of(sandbox.command("sh", &["-c", line]).current_dir("/")).exits(0);
    }
}

fn verdict(sandbox: &Sandbox, folder: &str) -> String {
    sandbox.run(&["collect", folder, "--format", "json"]).json()["verdict"].as_str().unwrap().into()
}

#[test]
fn campaigns_agree_with_the_papers_sizes() {
    let sandbox = Sandbox::new();
    for (name, least) in SEVEN {
        for (states, expected) in [(least - 1, "no-automaton"), (least, "non-terminating")] {
            let folder = format!("{name} {states}");
            sandbox.line(&format!("split {name} --states {states} --jobs 3 -o '{folder}'")).exits(0);
            run_jobs(&sandbox, &folder);
            assert_eq!(verdict(&sandbox, &folder), expected, "{folder}");
        }
    }
}

#[test]
fn killing_jobs_at_random_changes_no_verdict() {
    let mut random = fastrand::Rng::with_seed(8);
    for (problem, expected) in [("S1 --states 6", "no-automaton"), ("D2 --states 6", "non-terminating")] {
        let sandbox = Sandbox::new();
        sandbox.line(&format!("split {problem} --jobs 4 -o c")).exits(0);
        for _ in 0..20 {
            let mut child =
                sandbox.command(NEVERHALT, &["job", "c", &random.usize(1..=4).to_string()]).spawn().unwrap();
            std::thread::sleep(Duration::from_micros(random.u64(..15_000)));
            child.kill().unwrap();
            child.wait().unwrap();
            assert!([expected, "unknown"].contains(&verdict(&sandbox, "c").as_str()));
        }
        run_jobs(&sandbox, "c");
        assert_eq!(verdict(&sandbox, "c"), expected);
    }
}

#[test]
fn only_a_jobs_own_sound_result_counts() {
    let sandbox = Sandbox::new();
    for (problem, folder) in [("S1 --states 6", "c"), ("P3 --states 5", "other")] {
        sandbox.line(&format!("split {problem} --jobs 3 -o {folder}")).exits(0);
        assert_eq!(verdict(&sandbox, folder), "unknown");
        run_jobs(&sandbox, folder);
    }
    let sound = sandbox.read("c/results/1.json");
    sandbox.line("job c 1").exits(0);
    assert_eq!(sandbox.read("c/results/1.json"), sound, "a finished job does nothing");
    for (text, complaint) in [
        (String::new(), "not a job result"),
        (sound[..sound.len() / 2].into(), "not a job result"),
        (sound.replace("\"cube\":1,", "\"cube\":2,"), "damaged"),
        (sandbox.read("c/results/2.json"), "another job's"),
        (sandbox.read("other/results/1.json"), "another campaign"),
    ] {
        sandbox.write("c/results/1.json", text);
        let result = sandbox.line("collect c --format json").exits(1).says(complaint).json();
        assert_eq!((&result["verdict"], &result["missing_jobs"]), (&"unknown".into(), &serde_json::json!([1])));
    }
    run_jobs(&sandbox, "c");
    assert_eq!(verdict(&sandbox, "c"), "no-automaton");

    sandbox.line("prove P3 --format json -o c/certificate.json").exits(0);
    sandbox.line("collect c").exits(1).says("another problem").says("no-automaton");
    sandbox.line("split P --states 4 --jobs 3 -o c").exits(2).says("another campaign");
    sandbox.write("c/cubes.txt", sandbox.read("c/cubes.txt").split_once('\n').unwrap().1);
    sandbox.line("collect c").exits(2).says("damaged");
}

#[test]
fn a_cube_that_runs_out_of_time_is_split_further() {
    for (problem, expected) in [("P3 --states 5", "no-automaton"), ("S --states 5", "non-terminating")] {
        let sandbox = Sandbox::new();
        sandbox.line(&format!("split {problem} --jobs 2 --cube-timeout 0.000000001 -o c")).exits(0);
        for timeout in ["0.000000001", "600"] {
            run_jobs(&sandbox, "c");
            sandbox.line("collect c").exits(1).says("ran out of time");
            sandbox.line(&format!("split --refine c --jobs 2 --halvings 2 --cube-timeout {timeout}")).exits(0);
        }
        sandbox.line("collect c").exits(1).says("missing jobs: 5-6");
        run_jobs(&sandbox, "c");
        assert_eq!(verdict(&sandbox, "c"), expected);
        fs::remove_file(sandbox.path("c/results/6.json")).unwrap();
        assert_ne!(verdict(&sandbox, "c"), "no-automaton");
    }
}

#[test]
fn the_cubes_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    for threads in [1, 3] {
        sandbox.line(&format!("split Phi --states 8 --jobs 1 --threads {threads} -o {threads}")).exits(0);
    }
    assert_eq!(sandbox.read("1/manifest.json"), sandbox.read("3/manifest.json"));
}

#[test]
fn a_second_opinion_resumes_and_counts_only_refutations() {
    let sandbox = Sandbox::new();
    sandbox.line("split S1 --states 6 --jobs 2 -o c").exits(0);
    sandbox.line("confirm c --solver embedded").exits(1).says("nothing to confirm");
    run_jobs(&sandbox, "c");
    sandbox
        .line("confirm c --solver embedded --sample 2 --cube-timeout 0")
        .exits(1)
        .says("confirms 0 of 2")
        .says("no answer");
    sandbox.line("confirm c --solver embedded --sample 2").exits(0).says("confirms 2 of 2");
    sandbox.line("confirm c --solver embedded --sample 3 --cube-timeout 0").exits(1).says("confirms 2 of 3");
    sandbox.line("confirm c --solver no-such-solver").exits(3).says("not found");
    sandbox.line("split P3 --states 5 --jobs 1 -o other").exits(0);
    sandbox.write("other/confirmed.json", sandbox.read("c/confirmed.json"));
    sandbox.line("confirm other --solver embedded").exits(2).says("another campaign");
}

#[test]
fn a_second_opinion_exposes_a_false_refutation() {
    use sha2::Digest;
    let sandbox = Sandbox::new();
    sandbox.line("split P --states 4 --jobs 1 --cube-timeout 0.000000001 -o c").exits(0);
    run_jobs(&sandbox, "c");
    let forged = sandbox.read("c/results/1.json").replace("out-of-time", "refuted");
    let mut result: serde_json::Value = serde_json::from_str(&forged).unwrap();
    let signed = serde_json::json!([result["campaign"], result["job"], result["parts"]]).to_string();
    result["sha256"] = sha2::Sha256::digest(signed).iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
    sandbox.write("c/results/1.json", result.to_string());
    assert_eq!(verdict(&sandbox, "c"), "no-automaton");
    sandbox.line("confirm c --solver embedded").exits(1).says("has found an automaton");
    assert_eq!(verdict(&sandbox, "c"), "non-terminating");
}

#[test]
fn a_census_resumes_and_runs_as_jobs_too() {
    let sandbox = Sandbox::new();
    let table = sandbox.line("census --variables 2 --leaves 3 --effort 0.002").exits(0).stdout;
    assert_eq!(table.lines().count(), 15);
    for line in ["Z x y -> y x,terminating,", "Z x y -> y (x y),non-terminating,3,3,", "Z x y -> x (x y),terminating,"]
    {
        assert!(table.contains(line), "{table}");
    }
    let certificates = sandbox.files_in("census-2-3/certificates");
    assert_eq!(certificates.len(), table.matches("terminating").count());
    let [kept, damaged] = [0, 1].map(|index| format!("census-2-3/certificates/{}", certificates[index]));
    let marked = read_json(sandbox.path(&kept)).to_string();
    sandbox.write(&kept, &marked);
    sandbox.write(&damaged, &marked);
    assert_eq!(sandbox.line("census --variables 2 --leaves 3 --effort 0.002").exits(0).stdout, table);
    assert!(sandbox.read(&kept) == marked && sandbox.read(&damaged) != marked);

    sandbox.line("census --variables 2 --leaves 3 --effort 0.002 --jobs 3 -o jobs").exits(0);
    sandbox.line("collect jobs").exits(1).says("missing jobs: 1-3");
    run_jobs(&sandbox, "jobs");
    assert_eq!(sandbox.line("collect jobs").exits(0).stdout, table);
}
