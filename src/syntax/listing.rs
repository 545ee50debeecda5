//! A system in a text result, for someone who wrote terms as `f(x)`, or strings. It holds all that ARI would:
//!
//! ```text
//! symbols: f/2 s/1                alphabet: a b
//! variables: x y                  (1) a b -> b a
//! (1) f(x, s(y)) -> f(s(x), y)    (2) b b ->= ε
//! replacement map: f 1
//! ```
//!
//! Stored files are read with this, so it must never get stricter.

use super::ari::{self, MAX_ARITY};
use super::calls;
use super::restrictions::Restrictions;
use super::sexpr::{self, Sexpr, Shape};
use crate::error::{ParseError, Parsed, fail};
use crate::rewriting::notation::{REST, Style};
use crate::rewriting::{MAX_DEPTH, Relation, Rule, Signature, System, Variables};
use crate::wording::excerpt;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const SYMBOLS: &str = "symbols:";
const ALPHABET: &str = "alphabet:";
const VARIABLES: &str = "variables:";
const MAP: &str = "replacement map:";

/// In ARI, unless the system is `as_written` in another style.
pub fn write(system: &System) -> Vec<String> {
    let style = system.spelling.shown();
    if style == Style::Stored {
        return system.source().lines().map(String::from).collect();
    }
    let row = |label: &str, words: Vec<String>| format!("{label} {}", words.join(" ")).trim_end().to_string();
    let symbols = || system.signature.symbols().filter(|&symbol| Some(symbol) != system.spare_constant);
    let mut rows = Vec::new();
    if style == Style::Strings {
        rows.push(row(ALPHABET, symbols().map(|symbol| system.symbol_text(symbol).into()).collect()));
    } else {
        let declared = |symbol| format!("{}/{}", system.symbol_text(symbol), system.signature.arity(symbol));
        rows.push(row(SYMBOLS, symbols().map(declared).collect()));
        let mut seen = FxHashSet::default();
        let variables = system.rules.iter().flat_map(|rule| &rule.variables).filter(|&name| seen.insert(name));
        let variables: Vec<String> = variables.map(|name| system.quoted(name).into()).collect();
        rows.extend((!variables.is_empty()).then(|| row(VARIABLES, variables)));
    }
    rows.extend(system.rule_ids().map(|rule| format!("({rule}) {}", system.rule_text(rule))));
    if system.relation == Relation::ContextSensitive {
        rows.extend(symbols().map(|symbol| {
            let active = system.replacement_map(symbol).map(|place| (place + 1).to_string());
            row(MAP, std::iter::once(system.symbol_text(symbol).into()).chain(active).collect())
        }));
    }
    rows
}

/// Each row comes with its line. `None` if they are no listing.
pub fn read(rows: &[(&str, usize)]) -> Option<Parsed<System>> {
    let (&(first, line), rest) = rows.split_first()?;
    let (style, names) = match first.strip_prefix(SYMBOLS) {
        Some(names) => (Style::Calls, names),
        None => (Style::Strings, first.strip_prefix(ALPHABET)?),
    };
    // The reader of expressions would take the rest of the row for a comment.
    if let Some(&(_, line)) = rows.iter().find(|(row, _)| row.split('|').step_by(2).any(|part| part.contains(';'))) {
        return Some(fail(line, "`;` has no meaning here; each rule has a numbered line of its own"));
    }
    Some(signature(names, style, line).and_then(|signature| with_rules(signature, style, rest)))
}

fn signature(text: &str, style: Style, line: usize) -> Parsed<Signature> {
    let items = sexpr::parse(text, line, 0)?;
    let (mut signature, mut items) = (Signature::default(), items.iter());
    while let Some(item) = items.next() {
        let declared = match item.shape {
            _ if style == Style::Strings => item.name().zip(Some("1")),
            Shape::Word(word) => word.rsplit_once('/'),
            _ => item.name().zip(items.next().and_then(|arity| arity.name()?.strip_prefix('/'))),
        };
        match declared.and_then(|(name, arity)| Some((name, arity.parse().ok()?))) {
            Some((name, _)) if signature.find(name).is_some() => {
                return fail(line, format!("{} is declared twice", excerpt(name)));
            }
            Some((name, arity @ ..=MAX_ARITY)) if !name.is_empty() => signature.declare(name, arity),
            _ => return fail(line, "expected symbols such as `f/2`, or letters after `alphabet:`"),
        };
    }
    Ok(signature)
}

fn with_rules(signature: Signature, style: Style, rows: &[(&str, usize)]) -> Parsed<System> {
    let mut restrictions = Restrictions::default();
    let (mut variables, mut unused, mut rules) = (FxHashSet::default(), BTreeMap::new(), Vec::new());
    variables.extend((style == Style::Strings).then_some(REST));
    for &(row, line) in rows {
        if let Some(names) = row.strip_prefix(VARIABLES).filter(|_| style == Style::Calls) {
            for name in sexpr::parse(names, line, 0)? {
                match name.name() {
                    Some(name) if signature.find(name).is_none() && variables.insert(name) => unused.insert(name, line),
                    _ => return fail(line, "expected only new names, which are no symbols"),
                };
            }
        } else if let Some(map) = row.strip_prefix(MAP) {
            let items = sexpr::parse(map, line, 0)?;
            let Some(symbol) = items.first().and_then(|name| signature.find(name.name()?)) else {
                return fail(line, "expected a symbol, and the arguments in which steps are allowed");
            };
            restrictions.map(&signature, symbol, items[1..].iter().map(|item| item.name().unwrap_or("(")), line)?;
        } else {
            let (rule, is_weak) = rule(&signature, style, row, rules.len() + 1, line)?;
            if let Some(name) = rule.variables.iter().find(|name| !variables.contains(name.as_str())) {
                return fail(line, format!("{} is not declared", excerpt(name)));
            }
            if is_weak {
                restrictions.weaken(rules.len(), line);
            }
            rules.push(rule);
        }
    }
    for name in rules.iter().flat_map(|rule| &rule.variables) {
        unused.remove(name.as_str());
    }
    if let Some((name, &line)) = unused.first_key_value() {
        return fail(line, format!("{} is in no rule", excerpt(name)));
    }
    let system = System::in_prefix_notation(signature, rules);
    Ok(restrictions.apply(system.typed_in(style))?.system)
}

/// With whether it is weak.
fn rule(signature: &Signature, style: Style, row: &str, number: usize, line: usize) -> Parsed<(Rule, bool)> {
    let label = format!("({number})");
    let malformed = || ParseError::new(line, format!("expected `{label} LEFT -> RIGHT`, not {}", excerpt(row)));
    let items = sexpr::parse(row.strip_prefix(&label).ok_or_else(malformed)?, line, MAX_DEPTH)?;
    let arrow = items.iter().position(|item| item.is_keyword("->") || item.is_keyword("->=")).ok_or_else(malformed)?;
    let mut variables = Variables::default();
    let mut side = |items: &[Sexpr]| {
        let term =
            if style == Style::Strings { calls::string(signature, items, REST) } else { calls::term(items, false) };
        ari::term(&term.ok_or_else(malformed)?, MAX_DEPTH, signature, &mut variables)
    };
    let (lhs, rhs) = (side(&items[..arrow])?, side(&items[arrow + 1..])?);
    Ok((Rule { lhs, rhs, variables: variables.names }, items[arrow].is_keyword("->=")))
}
