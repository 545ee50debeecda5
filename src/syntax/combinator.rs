//! Combinator rules as people write them: `S x y z -> x z (y z)`, `Sxyz = xz(yz)`, `Φ₂ x y z w₁ w₂ → …`.

use super::sexpr::{self, Sexpr, Shape};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{APPLY, MAX_DEPTH, MAX_PROOF_DEPTH, Rule, Signature, Symbol, System, Term, Variables};
use crate::wording::excerpt;

/// Where one arrow contains another, the longer comes first.
const ARROWS: [&str; 11] = ["-->", "->", "→", "⟶", "=>", "⇒", "▷", "≡", ":=", "==", "="];
/// Names of several letters that are known to be one name, in a rule without spaces.
const SPELLED_OUT: [&str; 8] = ["Gamma", "Delta", "Theta", "Sigma", "Omega", "Phi", "Psi", "Pi"];
/// As for a symbol's arity.
const MAX_VARIABLES: usize = 255;
/// Each word is sought among all names, and the rules may be read three times.
const MAX_RULES: usize = 1000;

pub fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

struct Equation<'a> {
    place: Place,
    left: Vec<&'a str>,
    /// Those words on the left that are arguments in parentheses, and so cannot be cut into several.
    bracketed: Vec<&'a str>,
    right: Vec<Sexpr<'a>>,
}

/// `#` at the start of a word begins a comment.
pub(super) fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| line[..at].chars().next_back().is_none_or(char::is_whitespace);
    &line[..line.match_indices('#').map(|(at, _)| at).find(starts_word).unwrap_or(line.len())]
}

/// The two sides and the arrow between them.
pub(super) fn split_at_arrow(rule: &str) -> Option<(&str, &'static str, &str)> {
    ARROWS.iter().find_map(|&arrow| rule.split_once(arrow).map(|(left, right)| (left, arrow, right)))
}

/// Rules are separated by `;` or line ends. Stored files are read with this, so it must never get stricter.
pub fn parse(text: &str) -> Parsed<System> {
    let lines = text.lines().map(without_comment).zip(1..);
    let rules = lines.flat_map(|(content, line)| content.split(';').map(move |rule| (rule, Place::from(line))));
    from_rules(rules.filter(|(rule, _)| !rule.trim().is_empty()))
}

/// Each rule comes with the place where it starts.
pub(super) fn from_rules<'a>(rules: impl Iterator<Item = (&'a str, Place)>) -> Parsed<System> {
    let mut equations = Vec::new();
    for (rule, place) in rules {
        if equations.len() == MAX_RULES {
            return fail(place, format!("more than the limit of {MAX_RULES} combinator rules"));
        }
        equations.push(equation(rule, place)?);
    }
    if equations.is_empty() {
        return fail(1, "there is no rule");
    }
    // `K xy = x` makes sense only with `xy` read as two names, and `K fst snd -> fst` only with whole words.
    let is_spaced = |equation: &Equation| equation.left.len() > 1;
    build(&equations, |_| false).or_else(|by_word| {
        build(&equations, |equation| !is_spaced(equation)).or_else(|by_rule| match build(&equations, |_| true) {
            Ok(system) => Ok(system),
            Err(_) if equations.iter().all(is_spaced) => Err(by_word),
            Err(_) => Err(by_rule),
        })
    })
}

fn equation(text: &str, place: Place) -> Parsed<Equation<'_>> {
    if text.contains("->=") {
        return fail(place, "`->=`: relative rules are not supported");
    }
    if text.contains("->|") {
        return fail(place, "`->|`: rules that apply at the top only are not supported");
    }
    if text.contains('|') {
        return fail(place, "`|`: conditional rules are not supported");
    }
    let Some((left, _, right)) = split_at_arrow(text) else {
        return fail(
            place,
            format!("expected a rule such as `S x y z -> x z (y z)`, but {} has no arrow", excerpt(text.trim())),
        );
    };
    if has_arrow(left) || has_arrow(right) {
        return fail(place, "a rule has one arrow; separate rules with `;`");
    }
    let (mut words, mut bracketed) = (Vec::new(), Vec::new());
    spine(&sexpr::parse(left, place, MAX_DEPTH)?, &mut words, &mut bracketed)?;
    let right = sexpr::parse(right, place.of(right, text), MAX_DEPTH)?;
    match (words.is_empty(), right.is_empty()) {
        (true, _) => fail(place, "the left side is empty"),
        (_, true) => fail(place, "the right side is empty"),
        _ => Ok(Equation { place, left: words, bracketed, right }),
    }
}

const ONLY_VARIABLES: &str = "a combinator's arguments are variables; write other patterns in ARI or WST";

fn spine<'a>(items: &[Sexpr<'a>], words: &mut Vec<&'a str>, bracketed: &mut Vec<&'a str>) -> Parsed<()> {
    for item in items {
        match &item.shape {
            Shape::List(inner) if words.is_empty() => spine(inner, words, bracketed)?,
            Shape::List(inner) => {
                let before = words.len();
                spine(inner, words, bracketed)?;
                let [word] = words[before..] else { return fail(item.place, ONLY_VARIABLES) };
                bracketed.push(word);
            }
            Shape::Word(word) | Shape::Quoted(word) => words.push(word),
        }
    }
    Ok(())
}

/// Cuts `Φ₂xw₁` into `Φ₂`, `x` and `w₁`: a letter starts a name, and marks stay with it.
pub(super) fn letters(word: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let stem = SPELLED_OUT.iter().find(|name| rest.starts_with(*name)).map_or(first.len_utf8(), |name| name.len());
        let end = rest[stem..].find(char::is_alphabetic).map_or(rest.len(), |at| stem + at);
        names.push(&rest[..end]);
        rest = &rest[end..];
    }
    names
}

fn build(equations: &[Equation], by_letter: impl Fn(&Equation) -> bool) -> Parsed<System> {
    let mut signature = Signature::default();
    let mut left_sides = Vec::new();
    for equation in equations {
        let split = |word| if by_letter(equation) { letters(word) } else { vec![word] };
        if equation.bracketed.iter().any(|&word| split(word).len() > 1) {
            return fail(equation.place, ONLY_VARIABLES);
        }
        let names: Vec<&str> = equation.left.iter().copied().flat_map(split).collect();
        if names.len() > MAX_VARIABLES + 1 {
            return fail(equation.place, format!("more than the limit of {MAX_VARIABLES} variables"));
        }
        if let Some(name) = names.iter().find(|name| [APPLY, "let", "in"].contains(name) || name.starts_with('#')) {
            return fail(equation.place, format!("the name {} is reserved", excerpt(name)));
        }
        if signature.find(names[0]).is_none() {
            signature.declare(names[0], 0);
        }
        left_sides.push(names);
    }
    signature.declare(APPLY, 2);
    let rules = equations.iter().zip(left_sides).map(|(equation, names)| rule(equation, &names, &signature));
    let rules = rules.collect::<Parsed<_>>()?;
    Ok(System::of_combinators(signature, rules))
}

fn rule(equation: &Equation, names: &[&str], signature: &Signature) -> Parsed<Rule> {
    let (place, variables) = (equation.place, &names[1..]);
    for (index, name) in variables.iter().enumerate() {
        if signature.find(name).is_some() {
            return fail(place, format!("{} is both a combinator and a variable", excerpt(name)));
        }
        if variables[..index].contains(name) {
            return fail(place, format!("the variable {} occurs twice on the left", excerpt(name)));
        }
    }
    let known = |name: &str| {
        variables.iter().position(|&variable| variable == name).map(Term::Var).or_else(|| constant(signature, name))
    };
    let mut resolve = |word: &str, place: Place| match segment(word, &known) {
        Some(terms) => Ok(terms),
        None => fail(
            place,
            format!("{} is neither a variable of the left side nor a combinator with a rule", excerpt(word)),
        ),
    };
    let left: Vec<Sexpr> = names.iter().map(|name| Sexpr { place, shape: Shape::Word(name) }).collect();
    let apply = apply_symbol(signature);
    Ok(Rule {
        lhs: application(&left, place, MAX_DEPTH, apply, &mut resolve)?.0,
        rhs: application(&equation.right, place, MAX_DEPTH, apply, &mut resolve)?.0,
        variables: variables.iter().map(|&name| name.into()).collect(),
    })
}

fn apply_symbol(signature: &Signature) -> Symbol {
    signature.find(APPLY).expect("combinator systems declare application")
}

fn constant(signature: &Signature, name: &str) -> Option<Term> {
    signature.find(name).filter(|_| name != APPLY).map(|symbol| Term::App(symbol, Vec::new()))
}

/// Reads a word as one known name, or as known names run together, taking the longest first.
pub(super) fn segment<T>(word: &str, known: &impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    /// Bytes. It keeps the cutting of a long word linear.
    const LONGEST_JOINED_NAME: usize = 32;
    if let Some(term) = known(word) {
        return Some(vec![term]);
    }
    let mut terms = Vec::new();
    let mut rest = word;
    while !rest.is_empty() {
        let mut ends = (1..=rest.len().min(LONGEST_JOINED_NAME)).rev();
        let (term, end) = ends.find_map(|end| Some((known(rest.get(..end)?)?, end)))?;
        terms.push(term);
        rest = &rest[end..];
    }
    Some(terms)
}

/// The items applied to each other from the left, and the depth of the result.
fn application(
    items: &[Sexpr],
    place: Place,
    limit: usize,
    apply: Symbol,
    resolve: &mut impl FnMut(&str, Place) -> Parsed<Vec<Term>>,
) -> Parsed<(Term, usize)> {
    let mut result: Option<(Term, usize)> = None;
    for item in items {
        let parts = match &item.shape {
            Shape::List(inner) => vec![application(inner, item.place, limit, apply, resolve)?],
            Shape::Word(word) | Shape::Quoted(word) => {
                resolve(word, item.place)?.into_iter().map(|term| (term, 1)).collect()
            }
        };
        for (argument, depth) in parts {
            result = Some(match result {
                None => (argument, depth),
                Some((_, so_far)) if so_far.max(depth) == limit => return sexpr::too_deep(item.place, limit),
                Some((function, so_far)) => (Term::App(apply, vec![function, argument]), so_far.max(depth) + 1),
            });
        }
    }
    result.map_or_else(|| fail(place, "expected a term, but found nothing"), Ok)
}

/// A term over a known signature. Other names are variables.
pub(super) fn term(items: &[Sexpr], signature: &Signature, variables: &mut Variables) -> Parsed<Term> {
    let mut resolve = |word: &str, _| {
        Ok(segment(word, &|name| constant(signature, name)).unwrap_or_else(|| vec![variables.term(word)]))
    };
    Ok(application(items, 1.into(), MAX_PROOF_DEPTH, apply_symbol(signature), &mut resolve)?.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_rules_as_people_write_them() {
        for (typed, canonical) in [
            ("Sxyz = xz(yz)", "S x y z -> x z (y z)"),
            ("S xyz => xz(yz)", "S x y z -> x z (y z)"),
            ("((S x) y) z → ((x z) (y z))", "S x y z -> x z (y z)"),
            ("S x y z -> xz(yz) # starling", "S x y z -> x z (y z)"),
            ("Φ₂xyzw₁w₂ → x(yw₁w₂)(zw₁w₂)", "Φ₂ x y z w₁ w₂ -> x (y w₁ w₂) (z w₁ w₂)"),
            ("Phi2xy = y(xy)", "Phi2 x y -> y (x y)"),
            ("W'xy = yxx", "W' x y -> y x x"),
            ("K first second -> first", "K first second -> first"),
            ("Yx = x(Yx)", "Y x -> x (Y x)"),
            ("Sxyz = xz(yz)\n\nKxy = x;", "S x y z -> x z (y z); K x y -> x"),
            ("Twice fn arg -> fn (fn arg); Mx = xx", "Twice fn arg -> fn (fn arg); M x -> x x"),
        ] {
            let system = parse(typed).unwrap();
            assert_eq!(system.source(), canonical);
            assert_eq!(parse(canonical).unwrap(), system);
        }
    }

    #[test]
    fn names_the_cause_and_the_line() {
        for (text, line, cause) in [
            ("", 1, "no rule"),
            ("# note\nS x y z", 2, "no arrow"),
            ("S x y -> x q", 1, "`q` is neither"),
            ("Sxy = xq", 1, "`xq` is neither"),
            ("S x x -> x", 1, "twice"),
            ("S x -> (x", 1, "never closed"),
            ("S x -> x ()", 1, "nothing"),
            ("S x ->", 1, "right side is empty"),
            ("S (x y) -> x", 1, "are variables"),
            ("S x -> x -> x", 1, "one arrow"),
            ("S x ->= x", 1, "relative"),
            ("@ x -> x", 1, "reserved"),
            (&format!("S x -> {}", "x ".repeat(3000)), 1, "limit"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{cause}: {error}");
        }
    }
}
