//! Rules as a textbook has them, with nothing around them: `f(f(x)) -> f(g(f(x)))`. They are read by WST's grammar,
//! and `roles` says which names are variables.

use super::reader::Reader;
use super::roles::Roles;
use super::sections::{Token, pasted_tokens};
use crate::error::{ParseError, Parsed, Place, fail};
use crate::rewriting::notation::Style;
use crate::rewriting::{Rule, System, Term};
use crate::syntax::ambiguity::rules_in_message;
use crate::syntax::margins::{self, Item};
use crate::syntax::restrictions::Read;
use crate::syntax::{Notes, combinator, names, words};
use crate::wording::{counted, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

struct Written<'t> {
    item: Item<'t>,
    /// With an end mark.
    tokens: Vec<Token<'t>>,
}

/// For a text that holds no combinator rules. `None` if it was not meant as first-order rules either.
pub fn parse(text: &str, notes: &mut Notes) -> Option<Parsed<Read>> {
    // In `+(*(x,y),z)`, no comment starts. The text is normalised, so it has no `∗` of its own.
    let code = margins::without_comments(&text.replace("(*(", "(∗(")).ok()?.replace('∗', "*");
    let written = split(&code);
    if !written.iter().any(|rule| matches!(&rule.tokens[..], [name, opening, ..] if is_call(name, opening))) {
        return None;
    }
    let bodies: Vec<&[Token]> = written.iter().map(|rule| &rule.tokens[..]).collect();
    let mut reader = Reader::default();
    match as_ground_rules(&mut reader, &written, &bodies) {
        Ok(rules) => Some(with_variables(&Roles::new(&rules, &reader), &written, &bodies, notes)),
        Err(error) => written.iter().any(has_pattern).then_some(Err(error)),
    }
}

fn is_call(name: &Token, opening: &Token) -> bool {
    name.is_name() && opening.text == "(" && opening.place == name.place.after(name.text)
}

/// Its left side starts as `f(x,` or `f(g(`, which that of no combinator does.
fn has_pattern(rule: &Written) -> bool {
    matches!(&rule.tokens[..], [name, opening, _, next, ..] if is_call(name, opening) && [",", "("].contains(&next.text))
}

/// A rule ends with its line, or at a `;` or a comma outside parentheses.
fn split(code: &str) -> Vec<Written<'_>> {
    let mut rules = Vec::new();
    for (content, line) in code.lines().zip(1..) {
        let (mut depth, mut place, mut passed) = (0usize, Place::start_of(line), content);
        let separates = |c: char| {
            depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
            depth == 0 && ",;".contains(c)
        };
        for item in content.split(separates).filter(|part| !part.trim().is_empty()).map(Item::new) {
            place = place.of(item.text, passed);
            passed = &content[item.text.as_ptr().addr() - content.as_ptr().addr()..];
            let mut tokens = pasted_tokens(item.text, place);
            tokens.push(Token { text: "", place: place.after(item.text) });
            rules.push(Written { item, tokens });
        }
    }
    rules
}

/// Every name is a symbol here. With no declaration to bear it out, less is allowed than in WST.
fn as_ground_rules<'a, 't>(
    reader: &mut Reader<'a, 't>,
    written: &[Written],
    bodies: &[&'a [Token<'t>]],
) -> Parsed<Vec<Rule>> {
    let rules = bodies.iter().map(|body| reader.lone_rule(body)).collect::<Parsed<Vec<_>>>()?;
    if let Some(Token { text, place }) = reader.seen.loose_call {
        let cause = "may be applied to what follows, or that may be a label: drop the space, or the label";
        return fail(place, format!("{} {cause}", excerpt(text)));
    }
    let mut arities = FxHashMap::default();
    for &(symbol, Token { text: name, place }) in &reader.seen.symbols {
        let arity = reader.signature.arity(symbol);
        if let Some(other) = arities.insert(name, arity) {
            let [here, before] = [arity, other].map(|arity| counted(arity, "argument"));
            return fail(place, format!("{} has {here} here, and {before} elsewhere", excerpt(name)));
        }
        check_name(name, arity, place)?;
    }
    for Written { item, tokens } in written {
        let may_be_operator = |sign: char| {
            sign.is_ascii() && (written.len() == 1 && sign == '-' || arities.contains_key(&*sign.to_string()))
        };
        if item.bullet != written[0].item.bullet || item.bullet.is_some_and(may_be_operator) {
            return fail(tokens[0].place.line, "a sign before a rule may be a bullet or an operator: drop the bullets");
        }
        if arities.get(item.label) == Some(&0) && !words::is_number(item.label) {
            return fail(tokens[0].place.line, format!("{} may be a label or a term: drop it", excerpt(item.label)));
        }
    }
    Ok(rules)
}

fn check_name(name: &str, arity: usize, place: Place) -> Parsed<()> {
    let is_operator = arity > 0 && (names::parts(name).next().is_none() || words::is_name(name));
    if name.starts_with('_') {
        fail(place, format!("{} may stand for any term: give each variable a name, such as `x`", excerpt(name)))
    } else if arity > 0 && ["x", "y"].contains(&name) {
        fail(place, format!("{} has arguments, and a variable of a first-order rule has none", excerpt(name)))
    } else if is_operator || name.chars().all(names::is_word_character) || ["[]", "⊤", "⊥", "∅"].contains(&name) {
        Ok(())
    } else {
        fail(place, names::infix(name))
    }
}

fn with_variables(roles: &Roles, written: &[Written], bodies: &[&[Token]], notes: &mut Notes) -> Parsed<Read> {
    let variables: Vec<&str> = roles.variables.iter().map(|name| name.text).collect();
    if let Some(first) = roles.doubtful.first() {
        let at = written.iter().rposition(|rule| is_before(rule.tokens[0].place, first.place)).unwrap_or(0);
        let doubtful: Vec<&str> = roles.doubtful.iter().map(|name| name.text).collect();
        let rules = as_typed(written, at);
        let [with, without] = [&[&variables[..], &doubtful].concat(), &variables].map(|names| in_wst(names, &rules));
        let what = if doubtful.len() == 1 { "a variable or a constant" } else { "variables or constants" };
        let cause =
            format!("{} may be {what}: write {with} for the first, and {without} for the second", list(&doubtful));
        return fail(first.place, cause);
    }
    let mut reader = Reader::new(FxHashSet::from_iter(variables.iter().copied()), &[])?;
    let rules = bodies.iter().map(|body| reader.lone_rule(body)).collect::<Parsed<_>>()?;
    let read = reader.restrictions.apply(System::in_prefix_notation(reader.signature, rules).typed_in(Style::Calls))?;
    if let Some(error) = also_combinators(&read.system, &variables, written) {
        return Err(error);
    }
    let constants: Vec<&str> = roles.constants.iter().map(|name| name.text).collect();
    let taken = match variables[..] {
        [] => "no name is read as a variable".into(),
        [_] => format!("{} is read as a variable", list(&variables)),
        _ => format!("{} are read as variables", list(&variables)),
    };
    let others = match constants[..] {
        _ if variables.is_empty() || constants.is_empty() => String::new(),
        [_] => format!(", and {} as a constant", list(&constants)),
        _ => format!(", and {} as constants", list(&constants)),
    };
    notes.push(format!("{taken}{others}; to say otherwise, list the variables as in {}", in_wst(&variables, "…")));
    Ok(read)
}

fn is_before(one: Place, other: Place) -> bool {
    (one.line, one.column) <= (other.line, other.column)
}

/// `g(x,y) -> g(y,x)` is also how a programmer writes the combinator `g x y = g y x`.
fn also_combinators(system: &System, variables: &[&str], written: &[Written]) -> Option<ParseError> {
    let is_definition = |rule: &Rule| {
        rule.lhs.root().is_some_and(|head| words::is_name(system.signature.name(head)))
            && rule.lhs.args().iter().all(|arg| arg.root().is_none())
    };
    let heads: FxHashSet<_> = system.rules.iter().map(|rule| rule.lhs.root()).collect();
    let is_defined = |part: &Term| part.root().is_none() || heads.contains(&part.root());
    let are_definitions = system.rules.iter().all(|rule| is_definition(rule) && rule.rhs.subterms().all(is_defined));
    if !are_definitions || !system.weak_rules.is_empty() {
        return None;
    }
    let curried = |rule: &Rule| {
        [&rule.lhs, &rule.rhs].map(|side| {
            let text = system.term_text(side, &rule.variables).replace('|', "");
            if side.args().is_empty() { text } else { text[1..text.len() - 1].into() }
        })
    };
    let curried: Vec<String> = system.rules.iter().map(|rule| curried(rule).join(" = ")).collect();
    combinator::parse(&curried.join("; ")).ok()?;
    let terms = in_wst(variables, &as_typed(written, 0));
    let combinators = rules_in_message(&curried, 0, "; ");
    Some(ParseError::new(
        written[0].tokens[0].place,
        format!(
            "this may be a first-order system or define combinators: write {terms} for the first, and `{combinators}` \
             for the second"
        ),
    ))
}

fn as_typed(written: &[Written], at: usize) -> String {
    rules_in_message(&written.iter().map(|rule| rule.item.text.into()).collect::<Vec<_>>(), at, ", ")
}

fn in_wst(variables: &[&str], rules: &str) -> String {
    format!("`(VAR{}) (RULES {rules})`", variables.iter().map(|name| format!(" {name}")).collect::<String>())
}

fn list(names: &[&str]) -> String {
    names.iter().map(|name| excerpt(name)).collect::<Vec<_>>().join(", ")
}
