//! Each line and field of each kind of certificate is changed, dropped and repeated. What is accepted then may say only
//! what the checked proof says when it is written anew.

use crate::common::fixture;
use fastrand::Rng;
use neverhalt::{Format, Outcome, Problem, check};
use serde_json::Value;
use std::collections::BTreeSet;

fn fixtures(extension: &str) -> Vec<(String, String)> {
    let folders = ["format-1", "format-1/relations", "format-1/processors"]
        .map(|folder| std::fs::read_dir(fixture(folder)).unwrap());
    let paths: BTreeSet<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    let own = paths.into_iter().filter(|path| path.extension().is_some_and(|own| own == extension));
    own.map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap())).collect()
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

/// One word after the field's name gives way to the next number, or to one of `others`.
fn changed(line: &str, others: &[&str], rng: &mut Rng) -> Option<String> {
    let word = rng.choice(words(line.split_once(": ").map_or(line, |(_, value)| value)))?;
    let start = word.as_ptr().addr() - line.as_ptr().addr();
    let other = word.parse::<u64>().map_or(rng.choice(others)?.to_string(), |number| (number + 1).to_string());
    (other != word).then(|| format!("{}{other}{}", &line[..start], &line[start + word.len()..]))
}

/// Lists are written in order, with each item once, and parentheses only where they are needed.
fn is_said(line: &str, own: &str) -> bool {
    let stated = BTreeSet::from_iter(words(line));
    own.lines().any(|own| stated == BTreeSet::from_iter(words(own)))
}

/// Another term may be as good, so it must pass as the term that was asked about.
fn as_given(own: &Outcome, term: &str) -> Option<Value> {
    let mut proof = json(own);
    (proof["term"], proof["given"]) = (term.into(), proof.get("automaton").is_some().into());
    check(&proof.to_string(), None).ok().map(|outcome| json(&outcome))
}

fn json(outcome: &Outcome) -> Value {
    serde_json::from_str(&outcome.render(Format::Json).unwrap()).unwrap()
}

/// Such a line is a part of the proof or of the problem, and is written anew in another shape: merged with others, or
/// with its variables renamed. A class's remark is marked as unchecked, unless it is an example.
fn is_data(line: &str) -> bool {
    let label = line.split([' ', '(']).next().unwrap();
    let is_row = (label == "@" || label.parse::<u32>().is_ok()) && line.contains(['|', '=']);
    is_row && !line.contains("; such as") || ["typing:", "arguments:"].contains(&label) || line.ends_with(":cost 1)")
}

fn is_true(line: &str, outcome: &Outcome, own: &str) -> bool {
    let line = line.trim_start_matches(['>', ' ']);
    let is_bound = line.starts_with("bound for:") || line.contains("(minimal");
    let has_targets = |(left, targets): (&str, &str)| {
        let row = own.lines().find_map(|own| own.trim().strip_prefix(left)?.strip_prefix(" -> "));
        let is_implied = own.contains(&format!("final: {targets} (sink)")) && words(left).contains(&targets);
        is_implied || row.is_some_and(|row| words(targets).iter().all(|target| words(row).contains(target)))
    };
    // The lines that select one rule are written as one.
    let is_selected = |(rule, states): (&str, &str)| {
        let all = own.lines().find_map(|own| own.strip_prefix(rule)?.strip_prefix(" at "));
        rule.starts_with("select: ") && all.is_some_and(|all| words(states).iter().all(|one| words(all).contains(one)))
    };
    is_data(line)
        || is_said(line, own)
        || is_bound && own.lines().all(|own| !own.contains("minimal") || own.contains("unchecked"))
        || line.split_once(" -> ").is_some_and(has_targets)
        || line.split_once(" at ").is_some_and(is_selected)
        || line.strip_prefix("term: ").is_some_and(|term| as_given(outcome, term).is_some())
}

#[test]
fn no_edited_text_says_something_false() {
    let (mut rng, mut refused, mut faults) = (Rng::with_seed(1), 0, Vec::new());
    for (name, text) in fixtures("txt") {
        let (verdict, others) = (check(&text, None).expect(&name).verdict(), words(&text));
        let lines: Vec<&str> = text.lines().collect();
        for (at, &line) in lines.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
            let other = changed(line, &others, &mut rng).unwrap_or(format!("{line} 7"));
            for new in [&[][..], &[line, line], &[&other], &[&other, line], &[line, &other]] {
                let edited = [&lines[..at], new, &lines[at + 1..]].concat().join("\n");
                let Ok(outcome) = check(&edited, None) else {
                    refused += 1;
                    continue;
                };
                let own = outcome.render(Format::Text).unwrap();
                // A class adds to an earlier line for it, so it stays true beside that.
                let is_kept = |new: &str| new == line && line.contains("; such as");
                if outcome.verdict() != verdict || !new.iter().all(|new| is_kept(new) || is_true(new, &outcome, &own)) {
                    faults.push(format!("{name}: {new:?}"));
                }
            }
        }
    }
    assert!(faults.is_empty() && refused > 1000, "{refused} refused, but not\n{}", faults.join("\n"));
}

fn pointers(value: &Value, pointer: String, all: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(name, own)| pointers(own, format!("{pointer}/{name}"), all)),
        Value::Array(items) => {
            items.iter().zip(0..).for_each(|(own, at)| pointers(own, format!("{pointer}/{at}"), all))
        }
        _ => {}
    }
    all.extend((!pointer.is_empty()).then_some(pointer));
}

fn is_within(stated: &Value, own: &Value) -> bool {
    match (stated, own) {
        (Value::Object(stated), _) => stated.iter().all(|(name, value)| {
            // A bound is marked, a term is tried apart, types have their letters renamed, and `false` claims nothing.
            ["lower_bound", "bound_for", "term", "type", "arguments"].contains(&name.as_str())
                || *value == false
                || is_within(value, &own[name])
        }),
        (Value::Array(stated), Value::Array(own)) => {
            stated.iter().all(|item| own.iter().any(|own| is_within(item, own)))
        }
        (Value::Array(stated), Value::Null) => stated.is_empty(),
        (Value::String(stated), Value::String(own)) => {
            BTreeSet::from_iter(words(stated)) == BTreeSet::from_iter(words(own))
        }
        _ => stated == own || stated.as_object().is_some_and(|fields| fields.is_empty()),
    }
}

#[test]
fn no_edited_json_says_something_false() {
    let (mut rng, mut refused, mut faults) = (Rng::with_seed(2), 0, Vec::new());
    for (name, text) in fixtures("json") {
        let (verdict, others) = (check(&text, None).expect(&name).verdict(), words(&text));
        let (original, mut all): (Value, _) = (serde_json::from_str(&text).unwrap(), Vec::new());
        pointers(&original, String::new(), &mut all);
        for pointer in all {
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            let [mut other, mut without, mut twice] = [(); 3].map(|()| original.clone());
            let value = original.pointer(&pointer).unwrap();
            *other.pointer_mut(&pointer).unwrap() = match value {
                Value::Bool(own) => (!own).into(),
                Value::Number(own) => (own.as_i64().unwrap() + 1).into(),
                Value::String(own) => changed(own, &others, &mut rng).unwrap_or("other".into()).into(),
                _ => Value::Array(Vec::new()),
            };
            match (without.pointer_mut(parent).unwrap(), twice.pointer_mut(parent).unwrap()) {
                (Value::Array(without), Value::Array(twice)) => {
                    twice.insert(key.parse().unwrap(), without.remove(key.parse().unwrap()))
                }
                (without, twice) => twice["TWICE"] = without.as_object_mut().unwrap().shift_remove(key).unwrap(),
            }
            for edited in [other, without, twice] {
                let Ok(outcome) = check(&edited.to_string().replace("TWICE", key), None) else {
                    refused += 1;
                    continue;
                };
                let own = json(&outcome);
                let own = match edited["term"].as_str() {
                    Some(term) if own["term"] != term => as_given(&outcome, term),
                    _ => Some(own),
                };
                if outcome.verdict() != verdict || !own.is_some_and(|own| is_within(&edited, &own)) {
                    faults.push(format!("{name}: {pointer} {:?}", edited.pointer(&pointer)));
                }
            }
        }
    }
    assert!(faults.is_empty() && refused > 1000, "{refused} refused, but not\n{}", faults.join("\n"));
}

#[test]
fn no_edited_timbuk_says_something_false() {
    let proof = check(&std::fs::read_to_string(fixture("format-1/combinator.json")).unwrap(), None).unwrap();
    let (text, problem) = (proof.render(Format::Timbuk).unwrap(), Problem::parse("P x y z -> z (x y z)").unwrap());
    let (mut rng, lines) = (Rng::with_seed(3), Vec::from_iter(text.lines()));
    for (at, &line) in lines.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
        let other = changed(line, &["q1", "q2", "q3", "q4"], &mut rng).unwrap_or(line.replace(":0", ":1"));
        for new in [&[][..], &[line, line], &[&other], &[&other, line]] {
            let edited = [&lines[..at], new, &lines[at + 1..]].concat().join("\n");
            let Ok(outcome) = check(&edited, Some(&problem)) else { continue };
            let own = outcome.render(Format::Timbuk).unwrap();
            let mut steps = edited.lines().filter(|line| line.contains("->") || line.starts_with("Final"));
            assert!(steps.all(|line| own.contains(line)), "{edited}");
            assert!(new != [line, line] || line.contains("->"), "{edited}");
        }
    }
}
