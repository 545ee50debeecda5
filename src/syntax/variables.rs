//! A constant that may be meant as a variable, and a variable that may be meant as a constant. Either is one forgotten
//! declaration away, and changes whether the system terminates.

use super::ambiguity::is_usual_variable;
use super::{Notes, names};
use crate::rewriting::{Rule, Signature, Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// `x` for `X`, `x2`, `x'` and `xs`.
fn stem(name: &str) -> String {
    let letters = name.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    letters.strip_suffix('s').filter(|rest| !rest.is_empty()).unwrap_or(&letters).into()
}

fn constants(term: &Term) -> FxHashSet<Symbol> {
    term.subterms().filter(|part| part.args().is_empty()).filter_map(Term::root).collect()
}

/// Of the `candidates`, those that are named or used like variables.
pub fn like_variables(
    rules: &[Rule],
    signature: &Signature,
    declared: &FxHashSet<&str>,
    candidates: impl Iterator<Item = Symbol>,
) -> Vec<Symbol> {
    let (mut created, mut passed_on) = (FxHashSet::default(), FxHashSet::default());
    let mut patterns = FxHashMap::<(Symbol, usize), FxHashSet<Symbol>>::default();
    for rule in rules {
        let left = constants(&rule.lhs);
        for constant in constants(&rule.rhs) {
            if left.contains(&constant) { &mut passed_on } else { &mut created }.insert(constant);
        }
        created.extend(rule.lhs.root());
        for (parent, args) in rule.lhs.subterms().filter_map(|part| Some((part.root()?, part.args()))) {
            for (at, arg) in args.iter().enumerate() {
                patterns.entry((parent, at)).or_default().extend(arg.root());
            }
        }
    }
    // A constant on a left side is mostly one case among several.
    let only_cases: FxHashSet<Symbol> = patterns.into_values().filter(|cases| cases.len() == 1).flatten().collect();
    let stems: FxHashSet<String> = declared.iter().map(|name| stem(name)).collect();
    let is_suspect = |symbol: &Symbol| {
        let name = signature.name(*symbol);
        if !names::is_variable(name) || names::is_usual_constant(name) {
            return false;
        }
        let (stem, is_matched) = (stem(name), !created.contains(symbol));
        let is_usual = is_usual_variable(&stem);
        let is_beside = |step| match *stem.as_bytes() {
            [letter] => stems.contains(&char::from(letter.wrapping_add_signed(step)).to_string()),
            _ => false,
        };
        let is_alone = is_matched && only_cases.contains(symbol);
        let is_textbook_constant = ["a", "b", "c", "d", "e", "o"].contains(&&*stem);
        stems.contains(&stem) && (is_matched || is_usual || !is_textbook_constant)
            || is_usual && (is_matched || ["x", "y"].contains(&&*stem))
            || is_alone && (is_beside(1) || is_beside(-1))
            || is_alone && passed_on.contains(symbol) && !is_textbook_constant
    };
    candidates.filter(is_suspect).collect()
}

/// Notes the first variable that is named or used like a constant. `why` says what makes it a variable.
pub fn note_like_constants(rules: &[Rule], lines: &[usize], why: &str, notes: &mut Notes) {
    let mut matched = FxHashSet::default();
    for rule in rules.iter().filter(|rule| rule.lhs.root().is_some()) {
        matched.extend(rule.lhs.occurrences().map(|variable| &rule.variables[variable]));
    }
    for (rule, line) in rules.iter().zip(lines) {
        let is_suspect = |name: &&String| {
            names::is_usual_constant(name) || !matched.contains(name) && !is_usual_variable(&stem(name))
        };
        if let Some(name) = rule.variables.iter().find(is_suspect) {
            return notes.push(format!("line {line}: {} is read as a variable, since {why}", excerpt(name)));
        }
    }
}
