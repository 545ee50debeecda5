//! Combinator rules as people type them. Each notation is translated into that of `combinator`,
//! and `ambiguity` and `headings` refuse what may mean something else.

use super::ambiguity::Written;
use super::combinator::{segment, split_at_arrow};
use super::margins::{self, Item};
use super::restrictions::Read;
use super::{Notes, ambiguity, combinator, headings, lambda, wolfram, words};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{MAX_DEPTH, Rule};
use crate::wording::excerpt;

pub fn parse(text: &str, notes: &mut Notes) -> Parsed<Read> {
    let text = margins::without_comments(text)?;
    if wolfram::is_rules(&text) {
        return combinator::parse(&wolfram::translate_rules(&text)?).map(Read::from);
    }
    let rules = written_rules(&text)?;
    let system = combinator::from_rules(rules.iter().map(|rule| (rule.text.as_str(), rule.place)));
    ambiguity::refuse_strings(&rules, system.as_ref().ok())?;
    let system = system?;
    let mut cut = None;
    for (id, written) in system.rule_ids().zip(&rules) {
        let (rule, head) = (&system.rules[id], ambiguity::head(&system, &system.rules[id]));
        let (left, _, right) = split_at_arrow(&written.text).unwrap_or_default();
        check_name(rule, head, written)?;
        ambiguity::check_variables(&system, id, written, notes)?;
        ambiguity::check_head(rule, head, written)?;
        let is_known =
            |name: &str| rule.variables.iter().any(|other| other == name) || system.signature.find(name).is_some();
        ambiguity::check_cuts(written, is_known)?;
        headings::refuse_first_column(rule, head, left, written.place)?;
        headings::refuse_last_column(head, right, written.place.of(right, &written.text))?;
        cut = cut.or_else(|| first_cut(written, is_known));
    }
    notes.extend(cut);
    Ok(Read { has_lambda: rules.iter().any(|rule| rule.is_lambda), ..system.into() })
}

fn written_rules(text: &str) -> Parsed<Vec<Written>> {
    let (mut rules, mut follows_let) = (Vec::<Written>::new(), false);
    for (content, line) in text.lines().zip(1..) {
        let (bullet, mut place, mut passed) = (Item::new(content).bullet, Place::start_of(line), content);
        for (index, part) in rules_on(content).enumerate() {
            let item = Item::new(part);
            let rule = headings::without_let(item.text);
            follows_let |= rule.len() < item.text.len();
            place = place.of(rule, passed);
            passed = &content[rule.as_ptr().addr() - content.as_ptr().addr()..];
            // In a diff, or in literate Haskell, such a sign decides whether the line counts.
            let differs =
                rules.first().is_some_and(|first| first.bullet != bullet) || index > 0 && item.bullet.is_some();
            if differs {
                return fail(place, "some rules have a bullet and others another or none: give all the same");
            }
            words::check_brackets(rule, place, MAX_DEPTH + 1)?;
            let written = match lambda::translate(rule, line)? {
                Some(text) => Written { text, place: line.into(), bullet, may_be_function: false, is_lambda: true },
                None => {
                    let may_be_function = rule.contains('↦') || rule.contains("=>");
                    Written { text: rule.replace('↦', "≡"), place, bullet, may_be_function, is_lambda: false }
                }
            };
            headings::refuse_keyword(&written.text, follows_let, place)?;
            let head = written.text.split_whitespace().next().unwrap_or("");
            if !item.label.is_empty() && item.label != head && ambiguity::is_usual_variable(head) && head != "w" {
                let label = excerpt(item.label);
                return fail(place, format!("{label} is read as a label, so name the combinator before its variables"));
            }
            ambiguity::refuse_first_order(&written.text, place)?;
            rules.push(written);
        }
    }
    Ok(rules)
}

/// A comma separates rules only where each part has an arrow.
fn rules_on(line: &str) -> impl Iterator<Item = &str> {
    let is_filled = |part: &&str| !part.trim().is_empty();
    line.split(';').filter(is_filled).flat_map(move |part| {
        let parts: Vec<&str> = part.split(',').filter(is_filled).collect();
        if parts.iter().all(|part| combinator::has_arrow(part) || part.contains('↦')) { parts } else { vec![part] }
    })
}

fn check_name(rule: &Rule, head: &str, written: &Written) -> Parsed<()> {
    if words::is_number(head) && head.parse().ok() != headings::church_numeral(rule).or(Some(usize::MAX)) {
        let cause = format!("the number {head} can only name its Church numeral: write `{head}.` to number a rule");
        return fail(written.place, cause);
    }
    if !words::is_number(head) && !words::is_name(head) {
        return words::not_a_name(head, written.place);
    }
    Ok(())
}

fn first_cut(written: &Written, is_known: impl Fn(&str) -> bool) -> Option<String> {
    let (left, _, right) = split_at_arrow(&written.text)?;
    let mut words = words::split(left, "()").chain(words::split(right, "()"));
    let word = words.find(|word| !"()".contains(word) && !is_known(word))?;
    let names = segment(word, &|name| is_known(name).then(|| name.to_string()))?;
    let [word, names] = [word, &names.join(" ")].map(excerpt);
    Some(format!("line {}: words are cut into names: {word} is read as {names}", written.place.line))
}
