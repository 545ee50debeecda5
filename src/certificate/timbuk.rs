//! Timbuk, the format of tree-automata libraries. It has no place for the rules, and no implied transitions.

use super::automaton::StoredAutomaton;
use super::form::StoredTransition;
use crate::automaton::MAX_STATES;
use crate::error::{Error, Parsed, Result, fail};
use crate::index::{Numbered, from_one};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::flow::{FlowClaim, Part};
use crate::rewriting::{Symbol, System};
use crate::wording::excerpt;
use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

const SECTIONS: [&str; 16] = [
    "Ops",
    "Automaton",
    "States",
    "Final",
    "Transitions",
    "Vars",
    "TRS",
    "Patterns",
    "Equations",
    "Set",
    "Description",
    "Prior",
    "Approximation",
    "Const",
    "Constructor",
    "Rules",
];

/// Timbuk has no quoting, so any other character becomes `_HEX_`, and a name that would clash gets `s__` in front.
fn identifier(system: &System, symbol: Symbol) -> String {
    if system.is_application(symbol) {
        return "app".into();
    }
    let name = system.signature.name(symbol);
    let escaped: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() { c.into() } else { format!("_{:X}_", c as u32) }).collect();
    let looks_like_state = name.strip_prefix('q').is_some_and(|number| number.parse::<usize>().is_ok());
    let clashes = looks_like_state
        || name == "app"
        || SECTIONS.contains(&name)
        || !name.starts_with(|c: char| c.is_ascii_alphabetic());
    if clashes { format!("s__{escaped}") } else { escaped }
}

pub fn write(system: &System, claim: &AutomatonClaim) -> Result<String> {
    let automaton = &claim.automaton;
    let symbols = automaton.symbols(system, &claim.rules);
    let implied = automaton.implied_transitions(&system.signature, &symbols).map_err(Error::Input)?;
    let transitions = automaton
        .transitions
        .iter()
        .chain(&implied)
        .map(|transition| (transition.symbol, from_one(&transition.args), transition.to.number()));
    Ok(document(system, &symbols, automaton.states, &from_one(automaton.finals.iter()), transitions))
}

/// The classes alone. None is final: the proof lies in the flow between them.
pub fn write_flow(system: &System, claim: &FlowClaim) -> String {
    let apply = claim.application(system);
    let transitions = claim.transitions.iter().map(|&(part, to)| match part {
        Part::Constant(symbol) => (symbol, Vec::new(), to.number()),
        Part::Apply(function, argument) => (apply, from_one([function, argument]), to.number()),
    });
    document(system, &system.signature.symbols().collect::<Vec<_>>(), claim.classes, &[], transitions)
}

fn document(
    system: &System,
    symbols: &[Symbol],
    states: usize,
    finals: &[usize],
    transitions: impl Iterator<Item = (Symbol, Vec<usize>, usize)>,
) -> String {
    let names = |states: &[usize], separator| {
        states.iter().map(|state| format!("q{state}")).collect::<Vec<_>>().join(separator)
    };
    let ops: Vec<String> = symbols
        .iter()
        .map(|&symbol| format!("{}:{}", identifier(system, symbol), system.signature.arity(symbol)))
        .collect();
    let (states, finals) = (names(&from_one(0..states), " "), names(finals, " "));
    let mut text =
        format!("Ops {}\n\nAutomaton A\nStates {states}\nFinal States {finals}\nTransitions\n", ops.join(" "));
    for (symbol, args, to) in transitions {
        let args = if args.is_empty() { String::new() } else { format!("({})", names(&args, ",")) };
        text += &format!("{}{args} -> q{to}\n", identifier(system, symbol));
    }
    text
}

static COMMENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?s)\(\*.*?\*\)|/\*.*?\*/|(?m:^[ \t]*(?:#|%|//)[^\n]*)").expect("a constant"));
static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"->|[(),]|:\s*\d*|[^\s(),:-]+|-").expect("a constant"));

fn without_comments(text: &str) -> std::borrow::Cow<'_, str> {
    COMMENT.replace_all(text, |comment: &regex::Captures| format!(" {}", "\n".repeat(comment[0].matches('\n').count())))
}

pub fn is_timbuk(text: &str) -> bool {
    matches!(without_comments(text).split_whitespace().next(), Some("Ops" | "Automaton" | "Vars"))
}

type Token<'a> = (&'a str, usize);

/// The tokens after the first `keyword`, up to the next section.
fn section<'a, 't>(tokens: &'a [Token<'t>], keyword: &[&str]) -> Option<&'a [Token<'t>]> {
    let start = tokens.windows(keyword.len()).position(|words| words.iter().map(|(word, _)| word).eq(keyword))?;
    let body = &tokens[start + keyword.len()..];
    // A symbol may have a section's name.
    let is_symbol = |at: usize| body.get(at + 1).is_some_and(|(next, _)| ["(", "->"].contains(next));
    Some(&body[..(0..body.len()).find(|&at| SECTIONS.contains(&body[at].0) && !is_symbol(at)).unwrap_or(body.len())])
}

/// Refuses a repeated section and a wrong arity. Returns what the file says that plays no part in the check.
fn declarations(tokens: &[Token], system: &System, names: &FxHashMap<String, &str>) -> Parsed<Vec<String>> {
    let (mut unchecked, mut seen, mut current) = (Vec::new(), FxHashSet::default(), "");
    for (at, &(word, line)) in tokens.iter().enumerate() {
        let [before, next] = [at.wrapping_sub(1), at + 1].map(|at| tokens.get(at).map_or("", |token| token.0));
        let arity = next.strip_prefix(':').and_then(|arity| arity.trim().parse::<usize>().ok());
        let is_symbol = ["(", "->"].contains(&next) || current == "Ops" && arity.is_some();
        if word.starts_with(':') || (before, word) == ("Final", "States") {
            continue;
        } else if SECTIONS.contains(&word) && !is_symbol {
            current = word;
            if !["Ops", "Automaton", "States", "Final", "Transitions", "Vars"].contains(&word) {
                unchecked.push(format!("line {line}: the section `{word}`"));
            } else if !seen.insert(word) {
                return fail(line, format!("the file has a second section `{word}`"));
            }
        } else if current == "Ops" {
            let symbol = system.signature.find(resolve(system, names, word, arity.unwrap_or(0)));
            match (symbol.map(|symbol| system.signature.arity(symbol)), arity) {
                (Some(own), Some(stated)) if own != stated => {
                    return fail(line, format!("{} has arity {own}, not {stated}", excerpt(word)));
                }
                (None, _) if word != "," => {
                    unchecked.push(format!("line {line}: {}, which is no symbol of the problem", excerpt(word)));
                }
                _ => {}
            }
        } else if current == "Automaton" && before != "Automaton" {
            unchecked.push(format!("line {line}: {}, after the automaton's name", excerpt(word)));
        } else if ["States", "Final", "Transitions"].contains(&current) && arity.is_some_and(|arity| arity > 0) {
            return fail(line, format!("{} is a state, so its arity is 0", excerpt(word)));
        }
    }
    Ok(unchecked)
}

/// The automaton, and what is unchecked. The one final state is taken as a sink if all its transitions are written out.
pub(super) fn read(text: &str, system: &System) -> Parsed<(StoredAutomaton, Vec<String>)> {
    let text = without_comments(text);
    let by_line: Vec<Token> = text
        .lines()
        .zip(1..)
        .flat_map(|(content, line)| TOKEN.find_iter(content).map(move |token| (token.as_str(), line)))
        .collect();
    let all: Vec<Token> = by_line.iter().copied().filter(|(token, _)| !token.starts_with(':')).collect();
    if let Some(&(_, line)) = all.iter().filter(|(token, _)| *token == "Transitions").nth(1) {
        return fail(line, "the file holds a second automaton; keep only the one to be checked");
    }
    let required = |keyword: &[&str]| {
        let missing = || fail(text.lines().count(), format!("the keyword `{}` is missing", keyword.join(" ")));
        section(&all, keyword).map_or_else(missing, Ok)
    };
    let (finals, transitions) = (required(&["Final", "States"])?, required(&["Transitions"])?);
    let before_finals = all.split(|(token, _)| *token == "Final").next().unwrap_or_default();
    let mut states = section(before_finals, &["States"]).unwrap_or_default().to_vec();
    // Libraries such as VATA leave the list empty.
    if states.is_empty() {
        states.extend(transitions.windows(2).filter(|pair| pair[0].0 == "->").map(|pair| pair[1]));
        states.extend(
            transitions
                .windows(2)
                .filter(|pair| ["(", ","].contains(&pair[0].0))
                .map(|pair| pair[1])
                .filter(|token| token.0 != ")"),
        );
        states.extend(finals);
    }
    let mut numbers = FxHashMap::default();
    for (name, line) in states {
        let next = numbers.len() + 1;
        if *numbers.entry(name).or_insert(next) > MAX_STATES {
            return fail(line, format!("more than the limit of {MAX_STATES} states"));
        }
    }
    let state = |(name, line): Token| {
        numbers
            .get(name)
            .copied()
            .map_or_else(|| fail(line, format!("expected a declared state, not {}", excerpt(name))), Ok)
    };
    let finals = finals.iter().copied().map(state).collect::<Parsed<_>>()?;
    let mut tokens = transitions.iter().copied().peekable();

    let names: FxHashMap<String, &str> =
        system.signature.symbols().map(|symbol| (identifier(system, symbol), system.signature.name(symbol))).collect();
    let unchecked = declarations(&by_line, system, &names)?;
    let mut spellings = FxHashMap::default();
    let mut automaton = StoredAutomaton { states: numbers.len(), finals, ..StoredAutomaton::default() };
    while let Some((name, line)) = tokens.next() {
        let mut args = Vec::new();
        if tokens.next_if(|(token, _)| *token == "(").is_some() {
            args = tokens
                .by_ref()
                .take_while(|(token, _)| *token != ")")
                .filter(|(token, _)| *token != ",")
                .map(state)
                .collect::<Parsed<_>>()?;
        }
        let (Some(("->", _)), Some(to)) = (tokens.next(), tokens.next()) else {
            return fail(line, "expected a transition such as `f(q1,q2) -> q3`");
        };
        let symbol = resolve(system, &names, name, args.len());
        if let Some(other) = spellings.insert(symbol, name).filter(|&other| other != name) {
            return fail(line, format!("{} and {} would be one symbol of the problem", excerpt(other), excerpt(name)));
        }
        automaton.transitions.push(StoredTransition { symbol: symbol.into(), args, to: state(to)?, line: Some(line) });
    }
    automaton.sink = has_written_sink(&automaton);
    Ok((automaton, unchecked))
}

/// A combinator has one binary symbol, whatever the file calls it.
fn resolve<'a>(system: &System, names: &FxHashMap<String, &'a str>, name: &'a str, arity: usize) -> &'a str {
    if arity == 2 && system.notation == crate::rewriting::Notation::Combinator {
        return crate::rewriting::APPLY;
    }
    names.get(name).copied().unwrap_or(name)
}

fn has_written_sink(automaton: &StoredAutomaton) -> bool {
    let [sink] = automaton.finals[..] else { return false };
    let from_sink = automaton.transitions.iter().filter(|transition| transition.args.contains(&sink));
    let rows: FxHashSet<_> = from_sink.clone().map(|transition| (&transition.symbol, &transition.args)).collect();
    let symbols: FxHashSet<_> =
        automaton.transitions.iter().map(|transition| (&transition.symbol, transition.args.len() as u32)).collect();
    let with_sink =
        |&(_, arity): &(_, u32)| automaton.states.saturating_pow(arity) - (automaton.states - 1).saturating_pow(arity);
    from_sink.clone().all(|transition| transition.to == sink)
        && rows.len() == symbols.iter().map(with_sink).fold(0, usize::saturating_add)
}
