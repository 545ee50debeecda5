//! Stored results that are changed, deleted or left behind. None passes in silence.

use crate::common::{NEVERHALT, Sandbox, eventually, fixture, read_json, signal};
use serde_json::Value;

fn edit(sandbox: &Sandbox, name: &str, change: impl FnOnce(&mut Value)) {
    let mut value = read_json(sandbox.path(name));
    change(&mut value);
    sandbox.write(name, value.to_string());
}

fn shift_a_count(part: &mut Value) {
    part["normalising"] = (part["normalising"].as_u64().unwrap() + 1).into();
    part["non_terminating"] = (part["non_terminating"].as_u64().unwrap() - 1).into();
}

#[test]
fn a_damaged_part_is_reported_and_done_again() {
    let sandbox = Sandbox::new();
    let survey = "survey S --leaves 8 -o kept --format json";
    let summary = sandbox.line(survey).exits(0).stdout;
    let damages: [(&str, &dyn Fn()); 4] = [
        ("parts/1.json", &|| edit(&sandbox, "kept/parts/1.json", shift_a_count)),
        ("proofs/1.jsonl", &|| sandbox.write("kept/proofs/1.jsonl", "")),
        ("proofs/1.jsonl", &|| std::fs::remove_file(sandbox.path("kept/proofs/1.jsonl")).unwrap()),
        ("missing", &|| std::fs::remove_file(sandbox.path("kept/parts/2.json")).unwrap()),
    ];
    for (named, damage) in damages {
        damage();
        sandbox.line("collect kept").exits(1).says(named);
        assert_eq!(sandbox.line(survey).exits(0).says(named).stdout, summary);
    }
}

#[test]
fn a_part_without_a_checksum_is_held_against_its_proofs() {
    let changes: [fn(&mut Value); 2] = [shift_a_count, |part| part["largest_normal_form"]["leaves"] = 999.into()];
    for change in changes {
        let sandbox = Sandbox::new();
        sandbox.copy_in(&fixture("format-1/survey"), "kept");
        sandbox.line("job kept 2").exits(0);
        let summary = sandbox.line("collect kept").exits(0).stdout;
        edit(&sandbox, "kept/parts/1.json", change);
        sandbox.line("collect kept").exits(1).says("parts/1.json: it is damaged");
        sandbox.line("job kept 1").exits(0).says("done again");
        assert_eq!(sandbox.line("collect kept").exits(0).stdout, summary);
    }
}

#[test]
fn the_lines_and_results_of_a_file_are_guarded_too() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.txt", "S K K S\nS S S (S S S) (S S S)\n");
    let survey = "survey SK --terms terms.txt -o kept";
    let rows = sandbox.line(survey).exits(0).stdout;
    sandbox
        .write("kept/results/1.jsonl", sandbox.read("kept/results/1.jsonl").replace("non-terminating", "normalises"));
    sandbox.write("kept/terms/1.txt", "K\nK\n");
    sandbox.line("job kept 1").exits(2).says("damaged");
    assert_eq!(sandbox.line(survey).exits(0).says("terms/1.txt").says("results/1.jsonl").stdout, rows);
}

#[test]
fn a_census_notices_a_changed_or_deleted_result() {
    let sandbox = Sandbox::new();
    let census = "census --variables 3 --leaves 4 --effort 0.000001 -o c";
    let table = sandbox.line(census).exits(0).stdout;
    edit(&sandbox, "c/open/86.json", |open| open["lower_bound"] = 40.into());
    edit(&sandbox, "c/certificates/3.json", |proof| proof["lower_bound"] = 1.into());
    std::fs::remove_file(sandbox.path("c/certificates/14.json")).unwrap();
    sandbox.line("collect c").exits(1).says("open/86.json: it is damaged").says("certificates/3.json: it is damaged");
    assert_eq!(sandbox.line(census).exits(0).says("done again").says("done now: rules 14").stdout, table);
    sandbox.line("census --variables 3 --leaves 4 --effort 1 -o c --jobs 1").exits(0);
    assert_eq!(sandbox.line("collect c").exits(1).says("missing jobs: 1").stdout, table);
}

#[test]
fn a_campaign_says_what_is_damaged_and_what_has_not_run() {
    let sandbox = Sandbox::new();
    sandbox.line("split S1 --states 6 --jobs 2 -o c").exits(0);
    sandbox.line("job c 1").exits(0);
    sandbox.line("confirm c --sample 1 --solver embedded").exits(0).says("missing jobs: 2");
    edit(&sandbox, "c/results/1.json", |result| result["parts"][0]["status"] = "out-of-time".into());
    sandbox.line("job c 1").exits(0).says("results/1.json: it is damaged");
    edit(&sandbox, "c/confirmed.json", |record| record["confirmed"][0]["milliseconds"] = 123456.into());
    sandbox.line("confirm c --sample 1 --solver embedded").exits(0).says("confirmed.json: it is damaged");
}

#[test]
fn the_next_run_clears_what_a_killed_one_has_left() {
    let sandbox = Sandbox::new();
    let leftovers = || sandbox.files_in(".").into_iter().filter(|name| name.starts_with(".neverhalt-")).count();
    let huge = ["encode", "Phi2", "--states", "9", "--encoding", "paper", "-o", "huge.cnf.gz"];
    let mut child = sandbox.command(NEVERHALT, &huge).spawn().unwrap();
    let is_written =
        |name: &String| sandbox.path(name).metadata().is_ok_and(|about| about.is_file() && about.len() > 0);
    eventually(|| sandbox.files_in(".").iter().any(is_written));
    sandbox.line("prove O -o owl.txt").exits(0);
    let while_alive = leftovers();
    signal(child.id(), libc::SIGKILL);
    child.wait().unwrap();
    sandbox.line("prove O -o owl.txt").exits(0);
    assert!(while_alive > 0 && leftovers() == 0);
}
