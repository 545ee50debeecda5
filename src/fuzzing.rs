//! The entry points of `fuzz/`. Whatever a parser accepts must also survive being printed and read again.

use crate::certificate;
use crate::certificate::{Context, json, text};
use crate::report::{self, Format, Picture};
use crate::sat::{Size, output};
use crate::syntax::problem::Problem;
use crate::syntax::stored::StoredProblem;
use crate::syntax::{detect, typed_term};
use serde_json::Value;
use std::hash::BuildHasher;

/// Few enough that the fuzzer still tries hundreds of inputs a second.
const CHANGES_PER_INPUT: usize = 20;
const SEPARATORS: [char; 4] = [' ', '\n', '(', ')'];
/// What means something to a reader of certificates.
const SPECIAL_WORDS: [&str; 8] = ["□", ":repeat", "@", "n", "let", "||", "0", ""];

pub fn problem(input: &str) {
    for extension in [None, Some("srs"), Some("trs"), Some("ari"), Some("xml")] {
        if let Ok(system) = detect::parse(input, extension, &mut Vec::new()).map(|read| read.system) {
            assert!(StoredProblem::new(&system).parse().expect(input).has_same_rules(&system));
        }
    }
}

pub fn term(input: &str) {
    for rules in ["Sxyz = xz(yz); Kxy = x", "(VAR x) (RULES f(x,a) -> g(x))"] {
        let _ = typed_term::read(&Problem::parse(rules).expect(rules).system, input, &mut Vec::new());
    }
}

pub fn solver_output(input: &str) {
    let _ = output::parse(input, Size { variables: 9, clauses: 9 });
}

/// Timbuk, text and JSON. Changed bytes seldom leave a proof valid, so JSON is also changed a word at a time.
pub fn certificate(input: &str) {
    check_and_print(input);
    let Ok(original) = serde_json::from_str::<Value>(input) else { return };
    let mut random = fastrand::Rng::with_seed(rustc_hash::FxBuildHasher.hash_one(input));
    (0..CHANGES_PER_INPUT).for_each(|_| check_and_print(&changed(&original, &mut random).to_string()));
}

fn check_and_print(input: &str) {
    let owl = input.contains("Ops").then(|| Problem::parse("O").expect("a constant").system);
    let Ok(outcome) = certificate::read(input, &Context { system: owl, ..Context::default() }) else { return };
    for printed in [text::write(&outcome), json::write(&outcome)] {
        certificate::read(&printed, &Context::default()).expect(&printed);
    }
    for format in [Format::Dot, Format::Latex, Format::Coq, Format::Cpf, Format::Cpf2, Format::Timbuk] {
        let _ = report::render(&outcome, format, Picture::Both);
    }
}

fn leaves(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
        Value::Object(fields) => fields.values_mut().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(SEPARATORS).map(|word| word.trim_end_matches(SEPARATORS))
}

/// In one field, mostly the proof, a word is replaced from some place on, or a number in one place.
fn changed(original: &Value, random: &mut fastrand::Rng) -> Value {
    let mut document = original.clone();
    let Some(fields) = document.as_object_mut().filter(|fields| !fields.is_empty()) else { return document };
    let names: Vec<String> = fields.keys().cloned().collect();
    let proof = names.iter().find(|name| fields[*name].is_object()).filter(|_| random.u8(..4) > 0);
    let mut leaves = leaves(&mut fields[proof.unwrap_or(&names[random.usize(..names.len())])]);
    let texts: Vec<String> = leaves.iter().filter_map(|leaf| Some(leaf.as_str()?.to_string())).collect();
    let known = Vec::from_iter(texts.iter().flat_map(|text| words(text)).collect::<std::collections::BTreeSet<_>>());
    let (old, other) = (random.choice(&known), random.choice(&known));
    let new = other.filter(|_| random.u8(..3) == 0).unwrap_or(&SPECIAL_WORDS[random.usize(..SPECIAL_WORDS.len())]);
    if let Some(old) = old.filter(|_| random.u8(..4) > 0) {
        let first = random.usize(..leaves.len());
        for leaf in leaves.into_iter().skip(first) {
            let Value::String(text) = leaf else { continue };
            let pieces = text.split_inclusive(SEPARATORS).zip(words(text));
            *text = pieces
                .map(|(piece, word)| if word == *old { piece.replacen(old, new, 1) } else { piece.into() })
                .collect();
        }
    } else if let Some(leaf) = random.choice(&mut leaves) {
        **leaf = [0, 1, 2, random.u64(..70), u64::from(u32::MAX), u64::MAX][random.usize(..6)].into();
    }
    // It would contradict most changes.
    if random.bool() {
        fields.shift_remove("term");
    }
    document
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_change_to_a_stored_certificate_makes_the_checker_panic() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
        let entries = [folder.join("processors"), folder].into_iter().flat_map(|folder| folder.read_dir().unwrap());
        let paths = entries.map(|entry| entry.unwrap().path());
        let texts: Vec<String> = paths.filter_map(|path| std::fs::read_to_string(path).ok()).collect();
        assert!(texts.len() > 10);
        for text in texts {
            // Spaces give other seeds. Few changes leave a proof by counting valid, so it gets more.
            let seeds = if text.contains("lemmas") { 60 } else { 5 };
            // Only JSON is changed.
            let seeds = if text.starts_with('{') { seeds } else { 1 };
            (0..seeds).for_each(|spaces| certificate(&(text.clone() + &" ".repeat(spaces))));
            problem(&text);
            term(&text);
            solver_output(&text);
        }
    }
}
