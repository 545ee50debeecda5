//! The letters of string rules, bare or in WST. Any word could be a letter, so its use in the rules must bear that out.

use super::Notes;
use super::names::{self, HOW_TO_KEEP, is_word_character};
use super::unicode::is_script;
use crate::error::{Parsed, fail};
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

const EMPTY_WORD: [&str; 8] = ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "λ", "𝜆", "Λ"];
/// Too likely the empty word to be taken for a letter, and not so surely that it could be dropped.
const SPELLED_EMPTY_WORD: [&str; 13] =
    ["eps", "epsilon", "varepsilon", "lambda", "empty", "emptyword", "idword", "nil", "null", "none", "∅", "''", "_"];
/// What algebraists write for the empty word, and others for a letter.
const UNITS: [&str; 5] = ["1", "e", "id", "Id", "□"];
/// These start comments, end or label rules, and decorate arrows.
const PUNCTUATION: &str = "#%;.:=!-–—−+*<>/\\~^•◦·{}[]→←↔⇒⇐↦";
const PRODUCTS: [&str; 9] = ["*", ".", "·", "⋅", "∘", "×", "+", ":", "++"];

pub struct Written<'a> {
    pub line: usize,
    pub sides: [Vec<&'a str>; 2],
}

#[derive(Default)]
struct Usage {
    line: usize,
    count: usize,
    on_side: [bool; 2],
    /// Some rule has it on both sides.
    is_kept: bool,
    has_neighbour: bool,
}

/// Each letter, in the order of the text.
fn usages<'a>(rules: &[Written<'a>]) -> Vec<(&'a str, Usage)> {
    let (mut found, mut index) = (Vec::new(), FxHashMap::default());
    for Written { line, sides } in rules {
        let left: FxHashSet<&str> = sides[0].iter().copied().collect();
        for (side, letters) in sides.iter().enumerate() {
            for &letter in letters {
                let at = *index.entry(letter).or_insert_with(|| {
                    found.push((letter, Usage { line: *line, ..Usage::default() }));
                    found.len() - 1
                });
                let usage = &mut found[at].1;
                usage.count += 1;
                usage.on_side[side] = true;
                usage.is_kept |= side == 1 && left.contains(letter);
                usage.has_neighbour |= letters.len() > 1;
            }
        }
    }
    found
}

pub fn is_empty_word(word: &str) -> bool {
    let bare = word.trim_matches(|c| "\\$<>[]".contains(c)).to_lowercase();
    EMPTY_WORD.contains(&word) || SPELLED_EMPTY_WORD.contains(&&*bare)
}

/// Empties each side that is `ε` or the like.
pub fn drop_empty_words(rules: &mut [Written]) -> Parsed<()> {
    let is_lone = |word: &str| rules.iter().flat_map(|rule| &rule.sides).any(|side| side[..] == [word]);
    for (word, usage) in usages(rules).into_iter().filter(|(word, _)| is_empty_word(word)) {
        let is_unclear = match EMPTY_WORD.contains(&word) {
            true => usage.has_neighbour && is_lone(word),
            false => !usage.has_neighbour,
        };
        if is_unclear {
            let cause = "may be a letter or the empty word: leave the side empty, or rename the letter";
            return fail(usage.line, format!("{} {cause}", excerpt(word)));
        }
    }
    for side in rules.iter_mut().flat_map(|rule| &mut rule.sides) {
        if matches!(side[..], [word] if EMPTY_WORD.contains(&word)) {
            side.clear();
        }
    }
    Ok(())
}

/// Refuses or notes each letter that may be something else.
pub fn check(rules: &[Written], notes: &mut Notes) -> Parsed<()> {
    if let Some(rule) = rules.iter().find(|rule| rule.sides[1].first() == Some(&"=") && !rule.sides[0].contains(&"=")) {
        return fail(rule.line, format!("`=` after the arrow: a weak rule has `->=` with no space; {HOW_TO_KEEP}"));
    }
    let usages = usages(rules);
    for (letter, usage) in usages.iter().filter(|(letter, usage)| !is_marker(letter, usage)) {
        if let Some(cause) = names::foreign_syntax(letter) {
            return fail(usage.line, format!("{cause}; {HOW_TO_KEEP}"));
        }
    }
    let is_short = |letter: &str| letter.chars().nth(1).is_none();
    let short: FxHashSet<char> =
        usages.iter().filter(|(letter, _)| is_short(letter)).flat_map(|(letter, _)| letter.chars()).collect();
    let has_spaces = usages.iter().any(|(_, usage)| usage.has_neighbour);
    let are_words_rare = usages.iter().all(|(letter, usage)| is_short(letter) || usage.on_side != [true; 2]);
    let mut noted = FxHashSet::default();
    for (letter, usage) in &usages {
        let doubt = doubt_about_signs(letter, usage, rules).or_else(|cause| fail(usage.line, cause))?;
        let is_word = !is_short(letter) && letter.chars().all(char::is_alphabetic);
        let is_run = is_word && letter.chars().all(|c| short.contains(&c)) && usage.on_side != [true; 2];
        // `a²` loses its height when it is pasted.
        let is_counted = usage.on_side != [true; 2]
            && are_words_rare
            && matches!(letter.as_bytes(), &[base, b'2'..=b'9'] if base.is_ascii_alphabetic() && short.contains(&base.into()));
        let doubt = doubt.or(if is_run || !is_short(letter) && !has_spaces {
            Some("and not as several: put spaces between letters")
        } else if is_word && are_words_rare && usage.count == 1 && !short.is_empty() {
            Some("and not as several letters or a remark")
        } else if is_counted {
            Some("and not as a power, which must be written out")
        } else if EMPTY_WORD.contains(letter) || UNITS.contains(letter) && !usage.has_neighbour && !usage.on_side[0] {
            Some("and not as the empty word, which is an empty side")
        } else {
            None
        });
        if let Some(doubt) = doubt.filter(|&doubt| noted.insert(doubt)) {
            notes.push(format!("line {}: {} is read as one letter, {doubt}", usage.line, excerpt(letter)));
        }
    }
    let is_numbered = |(rule, number): (&Written, usize)| rule.sides[0].first() == Some(&&*number.to_string());
    let has_other_letters = usages.iter().any(|(letter, _)| letter.contains(char::is_alphabetic));
    if has_other_letters && rules.iter().zip(1..).all(is_numbered) && usages[0].1.count == 1 {
        notes.push(format!("line {}: `1` is read as a letter, and not as the rule's number", rules[0].line));
    }
    Ok(())
}

/// One sign that some rule has on both sides.
fn is_marker(letter: &str, usage: &Usage) -> bool {
    usage.is_kept
        && letter.chars().nth(1).is_none()
        && !letter.contains(|c: char| c.is_alphanumeric() || names::QUOTES.contains(c))
}

/// The end of a note, or the cause of a refusal.
fn doubt_about_signs(letter: &str, usage: &Usage, rules: &[Written]) -> Result<Option<&'static str>, String> {
    let refuse = |cause: String| Err(format!("{cause}; {HOW_TO_KEEP}"));
    let (shown, is_on_both_sides) = (excerpt(letter), usage.on_side == [true; 2]);
    if PRODUCTS.contains(&letter) && joins_all_letters(letter, rules) {
        return refuse(format!("{shown} may be an infix operator: write only spaces between letters"));
    }
    let is_punctuation = |c| PRODUCTS.contains(&&*String::from(c)) || PUNCTUATION.contains(c);
    let is_index = letter.starts_with(is_script) || letter.starts_with('_') && letter.len() > 1;
    if letter.chars().all(is_word_character) && !is_index {
        Ok(None)
    } else if names::parts(letter).count() > 1 && letter.contains(|c| c != '-' && is_punctuation(c)) {
        refuse(format!("{shown} may hold an infix operator: write only spaces between letters"))
    } else if !is_on_both_sides && (is_index || letter.contains(is_punctuation)) {
        refuse(format!("{shown} may be a letter, or belong to a comment, a label, an operator or the arrow"))
    } else if is_marker(letter, usage) && !"%;{}".contains(letter) || ["$", "&"].contains(&letter) && usage.on_side[0] {
        Ok(None)
    } else {
        Ok(Some("and not as a comment, an operator or punctuation"))
    }
}

/// As in `a * b -> b * a * a`.
fn joins_all_letters(sign: &str, rules: &[Written]) -> bool {
    let alternates = |side: &Vec<&str>| {
        side.last() != Some(&sign) && side.iter().enumerate().all(|(at, &letter)| (letter == sign) == (at % 2 == 1))
    };
    rules.iter().flat_map(|rule| &rule.sides).all(alternates)
}
