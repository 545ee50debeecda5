//! Many terms at once.

use crate::common::{SK, Sandbox, read_json};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

fn counts(summary: &Value) -> Value {
    json!(["terms", "normalising", "non_terminating", "unknown"].map(|field| &summary[field]))
}

/// The counts for S are Waldmann's.
#[test]
fn all_terms_of_a_size_are_counted() {
    let sandbox = Sandbox::new();
    assert_eq!(
        counts(&sandbox.line("survey S --leaves 10 --format json").exits(0).json()),
        json!([4862, 3381, 1481, 0])
    );
    let summary = sandbox.line(&format!("survey {SK} --leaves 8 --format json")).exits(0).json();
    assert_eq!(counts(&summary), json!([109824, 109754, 70, 0]));
    assert_eq!(summary["largest_normal_form"], json!({"term": "S S K (S (S S) S) S", "leaves": 80}));
    sandbox.line("survey S --leaves 100").exits(2).says("limit");
}

#[test]
fn a_bad_line_costs_no_other_however_the_file_is_saved() {
    let sandbox = Sandbox::new();
    let text = "\u{feff}# mine\r\nSKKx\r\n\r\nS (K\r\nSSS(SSS)(SSS)";
    for bytes in
        [text.into(), text.replace("\r\n", "\r").into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        sandbox.write("terms.txt", bytes);
        let run = sandbox
            .line(&format!("survey {SK} --terms terms.txt"))
            .exits(2)
            .says("terms.txt: line 4: `(` is never closed");
        assert_eq!(run.stdout, "S K K x\tnormalises\tx\nline 4\terror\nS S S (S S S) (S S S)\tnon-terminating\n");
    }
    let results = sandbox.line(&format!("survey {SK} --terms terms.txt --format json")).stdout;
    assert_eq!(sandbox.line(&format!("survey {SK} --terms terms.txt --format json -o kept")).exits(2).stdout, results);
    sandbox.write("proof.json", results.lines().nth(2).unwrap());
    sandbox.line("check proof.json").exits(0);
}

#[test]
fn a_kept_survey_resumes_with_more_effort_and_runs_as_jobs() {
    let sandbox = Sandbox::new();
    sandbox.line("survey S --leaves 8 --effort 1e-6 -o kept").exits(1);
    assert_eq!(sandbox.read("kept/unknown.txt").lines().count(), 41);
    let chart = sandbox.read("kept/growth.svg");
    assert_eq!(
        roxmltree::Document::parse(&chart).unwrap().descendants().filter(|node| node.has_tag_name("polyline")).count(),
        41
    );

    sandbox.line("survey S --leaves 8 -o kept --jobs 2").exits(0);
    sandbox.line("job kept 2").exits(0);
    sandbox.line("collect kept").exits(1).says("missing jobs: 1");
    sandbox.tool("sh", &["kept/jobs.txt"]).exits(0);
    sandbox.write("kept/parts/1.json", "{");
    let summary = sandbox.line("survey S --leaves 8 -o kept --format json").exits(0).json();
    assert_eq!(summary, sandbox.line("survey S --leaves 8 --threads 1 --format json").json());
    assert_eq!(summary, read_json(sandbox.path("kept/summary.json")));
    assert_eq!(sandbox.read("kept/unknown.txt"), "");
    let proofs: String =
        sandbox.files_in("kept/proofs").iter().map(|name| sandbox.read(&format!("kept/proofs/{name}"))).collect();
    assert_eq!(proofs.lines().count(), 41);
    assert!(proofs.lines().all(|proof| neverhalt::check(proof, None).is_ok()));
    sandbox.line("survey S --leaves 7 -o kept").exits(2).says("another survey");
}

/// It halts, but only after a tower of powers.
const TOWER: &str = "Z Z Z Z Z Z a b";
const CHURCH: &str = "'Z x y -> x (x y); M x -> x x'";

#[test]
fn a_time_limit_keeps_what_is_finished_and_marks_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", format!("M M\n{TOWER}\n# a comment\n{}", "Z a b\n".repeat(2500)));
    for folder in ["", "-o kept"] {
        let survey = format!("survey {CHURCH} --terms terms.txt --effort 1000 --threads 1 --timeout 1 {folder}");
        let rows = sandbox.line(&survey).exits(1).says("time limit").says("not finished: 2501").stdout;
        let rest = "Z a b\tunknown\t(not finished)\n".repeat(2500);
        assert_eq!(rows, format!("M M\tnon-terminating\n{TOWER}\tunknown\t(not finished)\n{rest}"));
    }
    sandbox.line("collect kept").exits(1).says("M M\tnon-terminating").says("missing jobs: 1");
    let resumed = format!("survey {CHURCH} --terms terms.txt --effort 0.001 -o kept");
    sandbox.line(&resumed).exits(1).says("normalising: 2500\nnon-terminating: 1\nunknown: 1\nlargest");
}

#[test]
fn a_term_that_needs_too_much_memory_costs_only_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", format!("Z a b\n{TOWER}\nM M\nZ Z a b\n"));
    let run =
        sandbox.line(&format!("survey {CHURCH} --terms terms.txt --memory 50M")).exits(1).says("lack of memory: 1");
    let verdicts: Vec<&str> = run.stdout.lines().map(|row| row.split('\t').nth(1).unwrap()).collect();
    assert_eq!(verdicts, ["normalises", "unknown", "non-terminating", "normalises"]);
}

#[test]
fn results_stay_in_sight_while_more_effort_is_spent() {
    let sandbox = Sandbox::new();
    let before = sandbox.line("survey S --leaves 7 --effort 1e-6 -o kept --format json").exits(1).json();
    sandbox.line("survey S --leaves 7 -o kept --jobs 1").exits(0);
    assert_eq!(counts(&sandbox.line("collect kept --format json").exits(1).json()), counts(&before));
}

#[test]
fn a_flat_term_may_have_any_number_of_leaves() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", format!("{}\n{}x\n", "K ".repeat(100_001), "K".repeat(100_000)));
    let rows = sandbox.line("survey SK --terms terms.txt").exits(0).stdout;
    let results: Vec<&str> = rows.lines().map(|row| row.split_once('\t').unwrap().1).collect();
    assert_eq!(results, ["normalises\tK", "normalises\tK"]);
}

/// Changes the first part's files as a forger would, who also makes the checksums fit.
fn forge(sandbox: &Sandbox, change: impl Fn(&mut Value, &mut Vec<String>)) {
    let sha256 = |text: &str| Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    sandbox.copy_in(sandbox.path("kept/.").to_str().unwrap(), "forged");
    let mut part = read_json(sandbox.path("kept/parts/1.json"));
    let mut proofs = sandbox.read("kept/proofs/1.jsonl").lines().map(|line| format!("{line}\n")).collect();
    change(&mut part, &mut proofs);
    part["lists"]["proofs"] = sha256(&proofs.concat()).into();
    part.as_object_mut().unwrap().shift_remove("sha256");
    part["sha256"] = sha256(&part.to_string()).into();
    sandbox.write("forged/parts/1.json", part.to_string());
    sandbox.write("forged/proofs/1.jsonl", proofs.concat());
}

#[test]
fn check_counts_a_folder_again() {
    let sandbox = Sandbox::new();
    sandbox.line("survey 'W x y -> x y y; K x y -> x' --leaves 5 --effort 0.001 -o kept").exits(0);
    let refuses = |cause: &str, change: &dyn Fn(&mut Value, &mut Vec<String>)| {
        forge(&sandbox, change);
        sandbox.line("check forged").exits(1).says(cause);
    };
    let add = |count: &mut Value, more: i64| *count = (count.as_i64().unwrap() + more).into();
    forge(&sandbox, |_, _| {});
    sandbox.line("check forged").exits(0).says("terms: 448");
    refuses("was not seen to halt", &|part, proofs| {
        proofs.pop();
        add(&mut part["non_terminating"], -1);
        add(&mut part["normalising"], 1);
    });
    refuses("counted twice", &|_, proofs| proofs.push(proofs[0].clone()));
    refuses("counting again gives", &|part, _| add(&mut part["normalising"], 1));
    refuses("counting again gives", &|part, _| add(&mut part["largest_normal_form"]["leaves"], 1));
    refuses("line 1", &|_, proofs| proofs[0] = proofs[0].replace("x y y", "x y"));

    sandbox.write("kept/summary.json", sandbox.read("kept/summary.json").replace("448", "449"));
    sandbox.line("check kept").exits(1).says("summary.json");
    std::fs::remove_file(sandbox.path("kept/parts/1.json")).unwrap();
    sandbox.line("check kept").exits(1).says("not complete");
}

#[test]
fn check_holds_each_result_against_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", "S K K x\n# a comment\nK (SSS(SSS)(SSS))\n");
    sandbox.line(&format!("survey {SK} --terms terms.txt -o kept")).exits(0);
    sandbox.line("check kept").exits(0).says("normalising: 1");
    sandbox.write("kept/results/1.jsonl", sandbox.read("kept/results/1.jsonl").replacen("\"x\"", "\"K\"", 1));
    sandbox.line("check kept").exits(1).says("results");
}

#[test]
fn shared_proofs_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    let proofs = [1, 4].map(|threads| {
        sandbox.line(&format!("survey {SK} --leaves 8 --threads {threads} -o {threads}")).exits(0);
        let folder = format!("{threads}/proofs");
        sandbox.files_in(&folder).iter().map(|name| sandbox.read(&format!("{folder}/{name}"))).collect::<String>()
    });
    assert!(proofs[0] == proofs[1] && proofs[0].contains("\"derived\""));
}

#[test]
fn a_range_of_sizes_has_a_row_for_each_in_any_notation() {
    let sandbox = Sandbox::new();
    for problem in ["S", "'(VAR x y z) (RULES a(a(a(s,x),y),z) -> a(a(x,z),a(y,z)))'"] {
        let json = sandbox.line(&format!("survey {problem} --leaves 6..7 --format json")).exits(0).json();
        assert_eq!([0, 1].map(|row| counts(&json["sizes"][row])), [json!([42, 42, 0, 0]), json!([132, 130, 2, 0])]);
        let text = sandbox.line(&format!("survey {problem} --leaves 1..7")).exits(0).stdout;
        let rows: Vec<Vec<&str>> = text.lines().skip(2).map(|row| row.split_whitespace().collect()).collect();
        assert!(rows.len() == 7 && rows[6] == ["7", "132", "130", "2", "0"], "{text}");
    }
    sandbox.line("survey S --leaves 7..6").exits(2).says("smaller size first");
    sandbox.line("survey S --leaves 1..6 -o folder").exits(2).says("one size");
}
