//! Proofs of termination in CPF. CeTA 2.42 has certified each file of version 2 in `tests/fixtures/ceta`.

use crate::common::{AWKWARD_NAMES, Sandbox, fixture, proofs_for_ceta};
use serde_json::{Value, json};

#[test]
fn each_processor_is_written_as_in_its_golden_file() {
    let (sandbox, mut all) = (Sandbox::new(), String::new());
    for name in proofs_for_ceta() {
        for format in ["cpf", "cpf2"] {
            let written = sandbox.run(&["export", &fixture(&format!("ceta/{name}.json")), "--format", format]).exits(0);
            let golden = std::fs::read_to_string(fixture(&format!("ceta/{name}.{format}"))).unwrap();
            assert_eq!(written.stdout.replace(env!("CARGO_PKG_VERSION"), "VERSION"), golden, "{name}.{format}");
            all += &golden;
        }
    }
    let elements = "ruleRemoval monoRedPairProc stringReversal uncurry switchInnermost switchInnermostProc dpTrans \
        depGraphProc subtermProc sizeChangeProc redPairProc redPairUrProc usableRulesProc narrowingProc rewritingProc \
        instantiationProc forwardInstantiationProc split flatContextClosure semlab ifEqual bounds matrix arctic maxPoly \
        pathOrder recursivePathOrder weightedPathOrder filteredRedPair relativeRules strategy";
    for element in elements.split_whitespace() {
        assert!(all.contains(&format!("<{element}>")), "no proof has <{element}>");
    }
}

fn interpreted(dimension: usize, symbols: Value) -> Value {
    json!({"interpretation": {"arithmetic": "natural", "dimension": dimension, "symbols": symbols}})
}

#[test]
fn a_proof_that_ceta_would_reject_is_refused_with_the_reason() {
    let (pairs, size_change) = (json!({"processor": "pairs"}), json!({"processor": "size-change"}));
    let remove_pairs = |order: Value, removed: &[usize]| json!({"processor": "remove-pairs", "order": order, "usable_only": true, "removed": removed});
    let remove_rules =
        |order: Value, removed: &[usize]| json!({"processor": "remove-rules", "order": order, "removed": removed});
    let subterm = |removed: &[usize]| json!({"processor": "subterm", "projection": {"f#": 1}, "removed": removed});
    let counting = "(format TRS) (fun f 1) (fun s 1) (rule (f (s x)) (f x))";
    let by_length = interpreted(1, json!({"f": ["x1"], "s": ["x1 + 1"]}));
    let mut ranked = interpreted(1, json!({"f#": ["x1 - 1"], "s": ["x1 + 2"]}));
    ranked["path"] = json!({"f#": {"level": 0, "status": []}, "s": {"level": 0, "status": []}});
    let cases = [
        (counting, "outermost", json!([remove_rules(by_length.clone(), &[1])]), "termination under outermost"),
        (
            counting,
            "innermost",
            json!([{"processor": "innermost", "joining_steps": 0}, pairs, size_change]),
            "taking this proof to innermost",
        ),
        (
            "(format TRS) (fun f 1) (fun s 1) (fun c 0) (rule (f (s x)) c) (rule c c :cost 0)",
            "relative",
            json!([pairs]),
            "dependency pairs of a system with weak rules",
        ),
        (counting, "full", json!([pairs, subterm(&[]), subterm(&[2])]), "keeping a pair"),
        (counting, "full", json!([pairs, remove_pairs(ranked, &[2])]), "weighted path order with a negative"),
        (
            counting,
            "full",
            json!([pairs, remove_pairs(interpreted(1, json!({"f#": ["x1 - 1"], "s": ["x1 + 1"]})), &[]), size_change]),
            "",
        ),
        (
            counting,
            "full",
            json!([pairs, remove_pairs(interpreted(1, json!({"f#": ["x1 - 1"], "s": ["x1"]})), &[]), size_change]),
            "estimates negative constants too roughly",
        ),
        (
            counting,
            "full",
            json!([pairs, remove_pairs(interpreted(1, json!({"f#": ["max(x1 - 1, 1)"], "s": ["x1 + 3"]})), &[2])]),
            "maxima with a negative constant",
        ),
        (
            "(format TRS) (fun a 2) (fun f 0) (fun g 0) (rule f g)",
            "full",
            json!([
                {"processor": "uncurry", "application": "a", "arities": {"f": 2}},
                remove_rules(interpreted(1, json!({"a": ["x1 + x2 + 1"], "f": ["9"], "g": ["0"],
                    "f_1": ["x1 + 8"], "f_2": ["x1 + x2 + 7"]})), &[2, 3, 4, 5, 6]),
            ]),
            "lacks several arguments",
        ),
        (
            "(format TRS) (fun a 1) (fun b 1) (rule (a x) (b x))",
            "full",
            json!([{"processor": "invert"}, remove_rules(interpreted(1, json!({"a": ["x1"], "b": ["x1 + 1"]})), &[2])]),
            "inverting",
        ),
    ];
    let sandbox = Sandbox::new();
    for (system, rewriting, steps, reason) in cases {
        let certificate = json!({"format": 1, "system": system, "rewriting": rewriting, "verdict": "terminating", "processors": steps});
        sandbox.write("proof.json", certificate.to_string());
        sandbox.line("check proof.json").exits(0);
        // Its neighbour differs only in a constant, and CeTA takes it.
        if reason.is_empty() {
            sandbox.line("export proof.json --format cpf").exits(0).says("<integer>-1</integer>");
            continue;
        }
        sandbox.line("export proof.json --format cpf -o proof.xml").exits(2).says(reason).says("decide --ceta");
        assert!(!sandbox.path("proof.xml").exists());
    }
}

#[test]
fn with_ceta_decide_prints_only_what_can_be_exported() {
    let sandbox = Sandbox::new();
    sandbox.line("decide 'Z x y = x (x y)' --format cpf").exits(2).says("CeTA has no rule");
    for problem in ["Z x y = x (x y)", "(RULES a a -> a b a)"] {
        sandbox.run(&["decide", problem, "--ceta", "--format", "cpf"]).exits(0).says("<answer><yes/></answer>");
    }
    let outermost = "decide '(RULES a -> b)' --rewriting outermost --effort 0.001";
    sandbox.line(outermost).exits(0);
    sandbox.line(&format!("{outermost} --ceta")).exits(1).says("verdict: unknown");
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    let declarations: String = AWKWARD_NAMES.iter().map(|name| format!("(fun |{name}| 1)")).collect();
    let nested = AWKWARD_NAMES.iter().rfold("|<x>|".to_string(), |inner, name| format!("(|{name}| {inner})"));
    sandbox.write("names.ari", format!("(format TRS) {declarations} (rule {nested} (|{}| |<x>|))", AWKWARD_NAMES[0]));
    let written = sandbox.line("decide names.ari --ceta --format cpf").exits(0).stdout;
    let document = roxmltree::Document::parse(&written).unwrap();
    let proof = document.descendants().find(|node| node.has_tag_name("proof")).unwrap();
    for name in AWKWARD_NAMES.into_iter().chain(["<x>"]) {
        assert!(proof.descendants().any(|node| node.text() == Some(name)), "{name}");
    }
}
