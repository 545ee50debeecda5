//! Proofs by processors, as they are stored and shown. `edited` changes each line of their fixtures too.

use crate::common::{Sandbox, fixture, in_repository, processor_proofs};
use neverhalt::{Format, check};
use serde_json::Value;

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("format-1/processors/{name}"))).unwrap()
}

/// Without the outside checker, since a later release may export more.
fn rendered(certificate: &str, format: Format) -> String {
    without_checker(&check(certificate, None).unwrap().render(format).unwrap())
}

fn without_checker(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.contains("outside")).collect()
}

#[test]
fn each_kind_of_step_is_stored_and_reads_back() {
    let mut all = String::new();
    for name in processor_proofs() {
        let (json, text) = (stored(&format!("{name}.json")), stored(&format!("{name}.txt")));
        assert_eq!(rendered(&text, Format::Text), without_checker(&text));
        for certificate in [&json, &text, &rendered(&json, Format::Text)] {
            assert_eq!(rendered(certificate, Format::Json), without_checker(&json));
        }
        all += &json;
    }
    let kinds = check(&stored("pairs.json").replace("\"graph\"", "\"other\""), None).unwrap_err().to_string();
    let kinds = Vec::from_iter(kinds.split_once("expected one of").unwrap().1.split('`').skip(1).step_by(2));
    assert!(kinds.len() > 20);
    kinds
        .iter()
        .for_each(|kind| assert!(all.contains(&format!("{{\"processor\":\"{kind}\"")), "no fixture has {kind}"));
}

#[test]
fn each_kind_of_step_is_explained_typeset_and_drawn() {
    let sandbox = Sandbox::new();
    for name in processor_proofs() {
        let text = stored(&format!("{name}.txt"));
        sandbox.write("proof.txt", &text);
        let explained = sandbox.line("explain proof.txt").exits(0).says("Who has checked this").stdout;
        let [latex, dot] = [Format::Latex, Format::Dot].map(|format| rendered(&text, format));
        // What is continued at the end is for the checker.
        let text = text.split_inclusive('\n').take_while(|line| !line.contains(", continued:")).collect::<String>();
        for heading in text.lines().filter_map(|line| line.strip_prefix("step ")) {
            let after_heading = explained.split_once(&format!("Step {heading}\n")).unwrap().1;
            assert!(after_heading.lines().nth(2).unwrap().starts_with(char::is_uppercase), "no reason for {heading}");
            assert!(latex.contains(&format!("Step {heading}}}")) && dot.contains(heading), "{heading}");
        }
        let mut items = text.split_once("\nstep 1").unwrap().1.lines().filter(|line| line.starts_with("  "));
        assert!(items.all(|item| explained.contains(item)), "{explained}");
    }
    let graph = rendered(&stored("pairs.txt"), Format::Dot);
    assert_eq!((graph.matches("subgraph cluster").count(), graph.matches(" -> p").count()), (2, 4), "{graph}");
    assert!(rendered(&stored("matrices.txt"), Format::Latex).contains(r"{@{}rr@{}}1&1\\0&0\end{array}"));
}

#[test]
fn a_tampered_text_is_refused() {
    for (name, old, new, cause) in [
        ("pairs", "(4) minus#(s(x), s(y)) -> minus#(x, y)", "(4) minus#(x, y) -> minus#(x, y)", "does not follow"),
        ("pairs", "may follow 5: pairs 5 6", "may follow 5: pair 6", "does not follow"),
        ("pairs", "component: pair 4,", "component: pair 6,", "does not follow"),
        ("pairs", "as x + 1 > x", "as x + 2 > x", "does not follow"),
        ("pairs", "minus(x, 0) >= x", "minus(x, 0) > x", "does not follow"),
        ("pairs", "[s](x) = x + 1", "[s](x) = x", "5 need not fall"),
        ("pairs", "[s](x) = x + 1", "[s](x, y) = x + 1", "does not follow"),
        ("pairs", "[s](x) = x + 1", "[s](x) = x + y", "no sum of arguments"),
        ("pairs", "[0] = 0", "[0] = 0\n[0] = 0", "has a value already"),
        ("pairs", "removed: 4", "removed: 4\nremoved: 4", "has `removed:` already"),
        ("pairs", "removed: 4", "", "needs a line `removed:`"),
        ("pairs", "removed: 4", "removed: 4\nposition: 1", "does not follow"),
        ("pairs", "removed: 4", "removed: 4\ndata: {\"removed\":[4]}", "does not follow"),
        ("pairs", "removed: 5", "removed: 5\nverdict: unknown", "does not follow"),
        ("pairs", "step 3:", "step 4:", "expected `step 3:`"),
        ("pairs", "subterm criterion", "magic", "no kind of step"),
        ("pairs", "\nstep 1", "steps: none, as no rule is strict\nstep 1", "does not follow"),
        ("pairs", "\nstep 1", "left: 1 rule\nstep 1", "does not follow"),
        ("pairs", "CeTA can", "Coq can", "no statement of ours"),
        ("matrices", "[1 1] x + [0]", "[1 1 1] x + [0]", "expected matrices"),
        ("matrices", "[1 1] x + [1] >", "[1 1] x + [2] >", "does not follow"),
        ("matrices", "arctic vectors of dimension 2", "arctic vectors of dimension 0", "expected matrices"),
        ("orders", "g#(2,1) > s(1)", "g#(2,1) > s(1) > s(1)", "repeats a name"),
        ("pairs", "argument: minus# 1", "argument: minus# 1, s 7", "has no argument 7"),
        ("strings", "cut: rule 3,", "cut: rule 3, prefix 7, suffix 9\ncut: rule 3,", "cut twice"),
        ("increase", "[{\"window", "[{\"window\":[9],\"demand\":\"weak\",\"inferences\":[]},{\"window", "for nothing"),
        (
            "strings",
            "no reduction uses the strict rules infinitely often",
            "every reduction of every term ends",
            "claim",
        ),
        ("increase", "by allowed steps ends", "of every term ends", "claim"),
        ("bounds", "5 states", "4 states", "does not follow"),
        ("labelling", "table: b = 1", "table: b = 1\ntable: none", "does not follow"),
    ] {
        let text = stored(&format!("{name}.txt"));
        let refusal = check(&text.replacen(old, new, 1), None).expect_err(new).to_string();
        assert!(refusal.contains(cause), "{new}: {refusal}");
    }
}

#[test]
fn a_step_in_json_has_no_field_that_passes_unseen() {
    let (sandbox, json) = (Sandbox::new(), stored("pairs.json"));
    sandbox.write("twice.json", json.replace("\"removed\":[4]", "\"removed\":[5],\"removed\":[4]"));
    sandbox.line("check twice.json").exits(2).says("duplicate field `removed`");
    let more =
        json.replace("\"graph\"", "\"graph\",\"edges\":[]").replace("\"dimension\"", "\"bound\":1,\"dimension\"");
    sandbox.write("more.json", more);
    sandbox.line("check more.json").exits(0).says("unchecked: the unknown field `edges`").says("field `bound`");
}

#[test]
fn termination_under_a_strategy_is_no_answer_for_a_file_that_names_none() {
    let sandbox = Sandbox::new();
    sandbox.write("proof.json", stored("increase.json"));
    sandbox.write("rules.ari", crate::common::read_json(sandbox.path("proof.json"))["system"].as_str().unwrap());
    sandbox.line("check proof.json --problem rules.ari").exits(1).says("add --rewriting innermost");
    sandbox.line("check proof.json --problem rules.ari --rewriting innermost").exits(0);
}

#[test]
fn the_result_names_its_outside_checker() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&fixture("format-1/processors/."), ".");
    for (name, words, field) in [
        ("pairs", "outside checker: CeTA", "CeTA"),
        ("closures", "outside checker: Coq", "Coq"),
        ("tiling", "own checker alone", "none"),
    ] {
        for command in ["check", "export", "export --format latex"] {
            assert!(!sandbox.line(&format!("{command} {name}.json")).exits(0).says(words).stdout.contains("unchecked"));
        }
        assert_eq!(sandbox.line(&format!("export {name}.txt --format json")).json()["outside_checker"], field);
    }
    sandbox.write("boast.json", stored("tiling.json").replace("\"none\"", "\"CeTA\""));
    sandbox.line("check boast.json").exits(0).says("unchecked: the outside checker").says("own checker alone");
    sandbox.write("older.json", stored("closures.json").replace("\"Coq\"", "\"none\""));
    sandbox.line("check older.json").exits(0).says("outside checker: Coq");
    sandbox.line("explain older.json").exits(0).says("Coq can check the proof too");
    for name in ["pairs", "tiling", "strings"] {
        sandbox.line(&format!("export {name}.json --format coq")).exits(2).says("has no Coq export");
    }
}

#[test]
fn a_large_step_is_summarised_and_kept_whole() {
    let lines = |line: &dyn Fn(usize) -> String| String::from_iter((1..=400).map(line));
    let text = format!(
        "system:\nalphabet:{}\n{}verdict: terminating\nstep 1: remove rules\ninterpretation: natural numbers\n{}removed:{}",
        lines(&|n| format!(" a{n}")),
        lines(&|n| format!("({n}) a{n} -> ε\n")),
        lines(&|n| format!("[a{n}](x) = x + {n}\n")),
        lines(&|n| format!(" {n}")),
    );
    let whole = rendered(&text, Format::Text);
    let (read, end) = whole.split_once("step 1:").unwrap().1.split_once("step 1, continued").unwrap();
    assert!(read.lines().count() < 20 && read.contains("of 400 symbols") && read.contains("392 more"), "{read}");
    assert!(end.contains("[a400](x) = x + 400\n"));
    assert_eq!(rendered(&whole, Format::Json), rendered(&text, Format::Json));
    assert!(check(&whole.replace("= x + 400", "= x"), None).unwrap_err().to_string().contains("400 need not fall"));
}

#[test]
fn a_proof_may_need_no_step() {
    let text = "system:\nalphabet: a\n(1) a ->= a\nverdict: terminating\nsteps: none, as no rule is strict\n";
    assert_eq!(
        serde_json::from_str::<Value>(&rendered(text, Format::Json)).unwrap()["processors"],
        Value::Array(vec![])
    );
    for format in [Format::Text, Format::Latex, Format::Dot] {
        assert!(rendered(text, format).contains("no rule is strict"));
    }
}

#[test]
fn the_proof_in_the_manual_is_valid() {
    let page = std::fs::read_to_string(in_repository("docs/termination.md")).unwrap();
    let proof = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(rendered(proof, Format::Json), without_checker(&stored("pairs.json")));
}
