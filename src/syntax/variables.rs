//! A constant that may be meant as a variable, and a variable that may be meant as a constant. Either is one forgotten
//! declaration away, and changes whether the system terminates.

use super::ambiguity::is_usual_variable;
use super::{Notes, names};
use crate::rewriting::{Rule, Signature, Symbol, Term};
use crate::wording::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// `x` for `x2`, `x_2`, `x'` and `xs`.
fn stem(name: &str) -> &str {
    let bare = name.trim_end_matches(|c: char| c.is_numeric() || "'′’".contains(c));
    let bare = bare.strip_suffix('_').filter(|_| bare != name).unwrap_or(bare);
    bare.strip_suffix(['s', 'S']).filter(|rest| !rest.is_empty()).unwrap_or(bare)
}

/// `x`, `Y`, `u2`, `w'` or `xs`.
pub fn is_usual(name: &str) -> bool {
    !stem(name).contains('_') && is_usual_variable(&stem(name).to_lowercase())
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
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
        for (parent, args) in rule.lhs.subterms().filter_map(|part| Some((part.root()?, part.args()))) {
            for (at, arg) in args.iter().enumerate() {
                patterns.entry((parent, at)).or_default().extend(arg.root());
            }
        }
    }
    // A constant on a left side is mostly one case among several.
    let only_cases: FxHashSet<Symbol> = patterns.into_values().filter(|cases| cases.len() == 1).flatten().collect();
    let defined: FxHashSet<Symbol> = rules.iter().filter_map(|rule| rule.lhs.root()).collect();
    let stems: FxHashSet<&str> = declared.iter().map(|name| stem(name)).collect();
    let folded: FxHashSet<String> = stems.iter().map(|stem| stem.to_lowercase()).collect();
    let cases: FxHashSet<bool> = declared.iter().map(|name| is_capital(name)).collect();
    let is_suspect = |symbol: &Symbol| {
        let name = signature.name(*symbol);
        if !names::is_variable(name) || names::is_usual_constant(name) || defined.contains(symbol) {
            return false;
        }
        let (lower, is_matched) = (stem(name).to_lowercase(), !created.contains(symbol));
        let is_beside = |step| match *lower.as_bytes() {
            [letter] => folded.contains(&char::from(letter.wrapping_add_signed(step)).to_string()),
            _ => false,
        };
        let is_alone = is_matched && only_cases.contains(symbol);
        let is_textbook_constant = ["a", "b", "c", "d", "e", "o"].contains(&&*lower);
        // `sx` for `s(x)`, or `xy` for `x,y`.
        let is_glued = |(at, _)| {
            let (first, last) = name.split_at(at);
            let is_function = signature.find(first).is_some_and(|first| signature.arity(first) == 1);
            is_usual(last) && declared.contains(last) && (is_function || declared.contains(first))
        };
        ["x", "y", "_"].contains(&&*lower)
            || name.char_indices().next_back().is_some_and(is_glued)
            || stems.contains(stem(name)) && (is_matched || !is_textbook_constant)
            || is_usual(name) && is_matched && cases.contains(&is_capital(name))
            || is_alone && (is_usual(name) || [-1, 0, 1].into_iter().any(is_beside) || folded.contains(&lower))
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
    let has_capitals = matched.iter().any(|name| is_capital(name));
    for (rule, line) in rules.iter().zip(lines) {
        let is_suspect = |name: &&String| {
            let is_named_alike = is_usual(name) || has_capitals && is_capital(name);
            names::is_usual_constant(name)
                || ["o", "O"].contains(&name.as_str())
                || !matched.contains(name) && !is_named_alike
        };
        if let Some(name) = rule.variables.iter().find(is_suspect) {
            return notes.push(format!("line {line}: {} is read as a variable, since {why}", excerpt(name)));
        }
    }
}
