//! Patterns and strings in certificates. `(:repeat 2n+1 (s □) x)` is s²ⁿ⁺¹(x), and `□` is a hole.
//! Among terms such as `s(x)`, it is written `:repeat(2n+1, s(□), x)`. A symbol with either name is written between bars.

use super::calls;
use super::sexpr::{self, Sexpr, Shape};
use crate::rewriting::notation::{Style, View};
use crate::rewriting::pattern::{Count, Counter, HOLE, MAX_SYMBOLS, Pattern, Top};
use crate::rewriting::word::Word;
use crate::rewriting::{APPLY, MAX_PROOF_DEPTH, Notation, Symbol, System, Term, Variables};
use crate::wording::excerpt;

pub const HOLE_TEXT: &str = "□";
const REPEAT: &str = ":repeat";
pub const COUNTERS: [&str; 8] = ["n", "m", "k", "j", "i", "p", "q", "r"];

pub fn count_text(count: &Count) -> String {
    let mut counters = count.counters.clone();
    counters.sort_unstable();
    let multiple = |run: &[Counter]| {
        format!("{}{}", if run.len() > 1 { run.len().to_string() } else { String::new() }, COUNTERS[run[0].index()])
    };
    let constant = (count.constant > 0 || counters.is_empty()).then(|| count.constant.to_string());
    counters.chunk_by(Counter::eq).map(multiple).chain(constant).collect::<Vec<_>>().join("+")
}

pub fn read_counter(text: &str) -> Result<Counter, String> {
    COUNTERS.iter().position(|&name| name == text).map(Counter::new).ok_or(format!("{} is no counter", excerpt(text)))
}

pub fn read_count(text: &str) -> Result<Count, String> {
    let mut count = Count::default();
    for summand in text.split('+').map(str::trim) {
        let (digits, name) = summand.split_at(summand.find(char::is_alphabetic).unwrap_or(summand.len()));
        let factor = if digits.is_empty() && !name.is_empty() { Some(1) } else { digits.parse::<usize>().ok() };
        let factor = factor.filter(|&factor| factor <= MAX_PROOF_DEPTH - count.constant - count.counters.len());
        let factor =
            factor.ok_or(format!("expected a count such as `2n+1`, below {MAX_PROOF_DEPTH}, not {}", excerpt(text)))?;
        if name.is_empty() {
            count.constant += factor
        } else {
            count.counters.extend(vec![read_counter(name)?; factor])
        }
    }
    Ok(count)
}

pub fn text(system: &System, pattern: &Pattern, variables: &[String]) -> String {
    system.print(pattern, |pattern| {
        // The copies of a context that stand above its tower are printed as part of the count.
        let mut first_parts =
            std::iter::successors(Some(pattern), |above| above.form().parts().iter().max_by_key(|part| part.size()))
                .take(64);
        let nearest =
            first_parts.find_map(|part| if let Top::Tower(context, ..) = part.form() { Some(context) } else { None });
        if let Some(context) = nearest {
            let (mut count, mut rest) = (Count::default(), pattern);
            while let Some(inner) = rest.peeled(context) {
                (count.constant, rest) = (count.constant + 1, inner);
            }
            while let Top::Tower(own, counter, inner) = rest.form()
                && own == context
            {
                count.counters.push(*counter);
                rest = inner;
            }
            if !count.counters.is_empty() {
                let [context, rest] =
                    [system.term_text_with(context, |_| HOLE_TEXT.into()), text(system, rest, variables)];
                let [context, rest] = [context, rest].map(|part| match system.notation {
                    Notation::Combinator if part.contains(' ') => format!("({part})"),
                    _ => part,
                });
                let count = count_text(&count);
                return View::Text(match system.spelling.shown() {
                    Style::Stored => format!("({REPEAT} {count} {context} {rest})"),
                    Style::Calls | Style::Strings => format!("{REPEAT}({count}, {context}, {rest})"),
                });
            }
        }
        match pattern.form() {
            Top::Var(HOLE) => View::Text(HOLE_TEXT.into()),
            Top::Var(variable) => View::Text(system.quoted(&variables[*variable]).into()),
            Top::App(symbol, args) => View::App(*symbol, args.iter().collect()),
            Top::Tower(..) => unreachable!("a tower is its own nearest"),
        }
    })
}

fn items(text: &str) -> Result<Vec<Sexpr<'_>>, String> {
    sexpr::parse(text, 1, MAX_PROOF_DEPTH).map_err(|error| error.cause)
}

pub fn read(system: &System, text: &str, variables: &mut Variables) -> Result<Pattern, String> {
    match (&items(text)?[..], system.notation) {
        ([item], _) => pattern(system, item, variables),
        ([first, rest @ ..], Notation::Combinator) => applied(system, first, rest, variables),
        (items, _) => match calls::term(items, system.is_string_system()) {
            Some(item) => pattern(system, &item, variables),
            None => Err(format!("expected one term, not {}", excerpt(text))),
        },
    }
}

fn too_large() -> String {
    format!("a pattern has more than the limit of {MAX_SYMBOLS} symbols, or is nested too deep")
}

/// `S x (y z)`
fn applied(
    system: &System,
    function: &Sexpr,
    arguments: &[Sexpr],
    variables: &mut Variables,
) -> Result<Pattern, String> {
    let apply = system.signature.find(APPLY).expect("combinator systems declare application");
    arguments.iter().try_fold(pattern(system, function, variables)?, |function, argument| {
        Pattern::app(apply, vec![function, pattern(system, argument, variables)?]).ok_or_else(too_large)
    })
}

fn pattern(system: &System, item: &Sexpr, variables: &mut Variables) -> Result<Pattern, String> {
    let (head, args) = match &item.shape {
        Shape::List(items) => items.split_first().ok_or("empty parentheses")?,
        _ => (item, &[][..]),
    };
    if system.notation == Notation::Combinator && matches!(item.shape, Shape::List(_)) && !head.is_keyword(REPEAT) {
        return applied(system, head, args, variables);
    }
    let name = head.name().ok_or("expected a symbol after `(`")?;
    let made = match (system.signature.find(name), args) {
        (_, []) if head.is_keyword(HOLE_TEXT) => Some(Pattern::variable(HOLE)),
        (_, [count, context, inner]) if head.is_keyword(REPEAT) => {
            let context = pattern(system, context, variables)?;
            let is_plain = context.subpatterns().all(|part| matches!(part.form(), Top::App(..) | Top::Var(HOLE)));
            if !is_plain || !context.shows_hole() || context.size() == 1 {
                return Err(
                    "a repeated context needs a symbol and a hole, and may hold no variable and no counter".into()
                );
            }
            let context = context.least_term().substitute(&mut |_| Term::Var(0));
            pattern(system, inner, variables)?.repeated(&context.into(), &read_count(count.name().unwrap_or("("))?)
        }
        (Some(symbol), _) if system.signature.arity(symbol) == args.len() => {
            Pattern::app(symbol, args.iter().map(|arg| pattern(system, arg, variables)).collect::<Result<_, _>>()?)
        }
        (None, []) => Pattern::from_term(&variables.term(name), &Pattern::variable),
        _ => return Err(format!("{} is not a symbol with {} arguments", excerpt(name), args.len())),
    };
    made.ok_or_else(too_large)
}

pub fn word_text(system: &System, word: &[Symbol]) -> String {
    word.iter().map(|&letter| system.symbol_text(letter)).collect::<Vec<_>>().join(" ")
}

pub fn read_word(system: &System, text: &str) -> Result<Word, String> {
    let letter = |item: &Sexpr| {
        item.name().and_then(|name| system.signature.find(name)).filter(|&symbol| system.signature.arity(symbol) == 1)
    };
    items(text)?
        .iter()
        .map(letter)
        .collect::<Option<_>>()
        .ok_or(format!("{} is not a string of unary symbols", excerpt(text)))
}
