//! Files that users have stored must open in every later release. Never regenerate `fixtures/format-1`.

use crate::common::{self, Sandbox, fixture, in_repository};
use std::io::{BufRead, BufReader};

const TERMINATION: [&str; 5] = ["termination", "subterm", "linear", "path-order", "types"];

fn format_1() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&fixture("format-1/."), ".");
    sandbox
}

fn assert_exports_whole(sandbox: &Sandbox, name: &str) {
    let stored = common::read_json(sandbox.path(&format!("{name}.json")));
    assert_eq!(sandbox.line(&format!("export {name}.json --format json")).exits(0).json(), stored);
    sandbox.line(&format!("check {name}.txt")).exits(0);
}

#[test]
fn certificates_of_format_1_open_whole() {
    let sandbox = format_1();
    for name in ["combinator", "system", "weak", "loop", "counting", "transport"].iter().chain(&TERMINATION) {
        assert_exports_whole(&sandbox, name);
    }
}

#[test]
fn files_about_terms_open_whole() {
    let sandbox = format_1();
    for name in ["flow", "given", "lead-in", "derived", "reading"] {
        assert_exports_whole(&sandbox, name);
    }
    sandbox.line("decode maps/term.map.json maps/term.out").exits(0).says("term: a (M M)");
    sandbox.line("collect survey").exits(1).says("missing jobs: 2");
    sandbox.line("job survey 2").exits(0);
    sandbox.line("collect survey").exits(0).says("terms: 448");
}

#[test]
fn files_about_other_relations_open_whole() {
    let sandbox = format_1();
    for (name, ..) in common::RELATION_PROOFS {
        assert_exports_whole(&sandbox, &format!("relations/{name}"));
    }
    for relation in ["innermost", "outermost", "context-sensitive", "relative"] {
        let decoded = sandbox.line(&format!("decode maps/{relation}.map.json maps/{relation}.out")).exits(0);
        decoded.says("non-terminating").says(&format!("rewriting: {relation}"));
    }
}

#[test]
fn maps_of_format_1_decode() {
    let sandbox = format_1();
    for name in ["compact", "paper", "ez", "skeleton", "weak", "narrow", "guided", "guided-narrow"] {
        sandbox.line(&format!("decode maps/{name}.map.json maps/{name}.out")).exits(0).says("non-terminating");
    }
    sandbox.line("decode maps/weights.map.json maps/weights.out").exits(0).says("verdict: terminating");
}

#[test]
fn a_campaign_and_a_census_of_format_1_resume() {
    let sandbox = format_1();
    sandbox.line("collect campaign").exits(1).says("missing jobs: 4;");
    sandbox.line("job campaign 4").exits(0);
    sandbox.line("collect campaign").exits(1).says("no-automaton");
    let confirmed = || common::read_json(sandbox.path("campaign/confirmed.json"))["confirmed"].as_array().cloned();
    let earlier = confirmed().unwrap();
    sandbox.line("confirm campaign --solver embedded --sample 3").exits(0).says("confirms 3 of 3");
    assert!(confirmed().is_some_and(|now| now.len() > earlier.len() && now.starts_with(&earlier)));
    let table = sandbox.read("census/census.csv");
    assert_eq!(sandbox.line("collect census").exits(0).stdout, table);
    let settings = common::read_json(sandbox.path("census/census.json"));
    let again = format!("census --variables {} --leaves {} -o census", settings["variables"], settings["leaves"]);
    sandbox.line(&again).exits(0).says("term,proof,unfinished_term,halts_up_to");
}

#[test]
fn the_stored_solutions_are_valid_and_their_tables_current() {
    let sandbox = Sandbox::new();
    for name in ["P", "P3", "D1", "D2", "Phi", "Phi2", "S1", "S2", "S3", "S4"] {
        let text = sandbox
            .run(&["export", &in_repository(&format!("solutions/{name}.json")), "--problem", name])
            .exits(0)
            .stdout;
        assert_eq!(text, std::fs::read_to_string(in_repository(&format!("solutions/{name}.txt"))).unwrap());
    }
}

#[test]
fn the_stored_census_has_a_valid_certificate_for_each_proved_rule() {
    for variables in 1..=4 {
        let stem = in_repository(&format!("solutions/census/{variables}-variables"));
        let table = std::fs::read_to_string(format!("{stem}.csv")).unwrap();
        let mut certificates =
            BufReader::new(flate2::read::GzDecoder::new(std::fs::File::open(format!("{stem}.jsonl.gz")).unwrap()))
                .lines();
        for line in table.lines().filter(|line| line.contains("terminating,")) {
            let fields: Vec<&str> = line.split(',').collect();
            let problem = neverhalt::Problem::parse(fields[1]).unwrap();
            let checked = neverhalt::check(&certificates.next().unwrap().unwrap(), Some(&problem)).unwrap();
            assert_eq!(checked.verdict().to_string(), fields[2]);
            assert!(fields[6] != "automaton" || checked.states() == fields[3].parse().ok(), "{line}");
        }
        assert!(certificates.next().is_none());
    }
}

#[test]
fn folders_with_checksums_open_whole() {
    let sandbox = format_1();
    let survey = sandbox.line("collect survey-of-terms").exits(2).says("non-terminating: 1\nunknown: 1\nbad lines: 1");
    let census = sandbox.line("collect census-with-checksums").exits(1).says("1 non-terminating, 1 open");
    assert!(survey.stdout.starts_with("S K K x\tnormalises\tx\n"));
    assert!(!(survey.stderr + &census.stderr).contains("ignored"));
}

#[test]
fn folders_with_proofs_of_termination_open_whole() {
    let sandbox = format_1();
    sandbox.line("collect survey-decided").exits(0).says("\nterminating: 1\n");
    sandbox.line("collect census-decided").exits(0).says("3 terminating, 11 non-terminating, 0 open");
}

#[test]
fn an_older_census_resumes_into_both_answers() {
    let sandbox = format_1();
    let resumed = sandbox.line("census --variables 2 --leaves 3 --effort 0.002 -o census-with-checksums").exits(0);
    resumed.says("x (x y),terminating,,,,subterm").says("3 terminating, 11 non-terminating, 0 open");
    assert_eq!(sandbox.files_in("census-with-checksums/certificates").len(), 14);
}

#[test]
fn the_small_flow_proof_is_valid() {
    let proof = in_repository("solutions/sk/small-flow.txt");
    Sandbox::new().run(&["check", &proof]).exits(0).says("10 classes").says("term: S S S (S S) S S");
}
