//! Single terms, in the notation of their system, with or without `let`.

use super::sexpr::{self, Sexpr};
use super::{ari, calls, combinator, wst};
use crate::error::ParseError;
use crate::rewriting::{Dag, Ground, MAX_PROOF_DEPTH, Node, Notation, System, Term, Variables};
use crate::wording::excerpt;

/// `end` is what a string ends in, unless it names its end.
fn from_items(system: &System, items: &[Sexpr], end: &str, variables: &mut Variables) -> Result<Term, String> {
    if system.notation == Notation::Combinator {
        return combinator::term(items, &system.signature, variables).map_err(cause);
    }
    let string = calls::string(&system.signature, items, end).filter(|_| system.is_string_system());
    let translated = string.or_else(|| (items.len() > 1).then(|| calls::term(items, false))?);
    match (&translated, items) {
        (Some(item), _) | (None, [item]) => {
            ari::term(item, MAX_PROOF_DEPTH, &system.signature, variables).map_err(cause)
        }
        _ => Err("expected one term, such as `(f a b)` or `f(a, b)`".into()),
    }
}

fn cause(error: ParseError) -> String {
    error.cause
}

/// Names that are no symbols become variables. A rewrite system's term may also be written `f(a, b)`, or as a string.
pub fn open_term(system: &System, text: &str, variables: &mut Variables) -> Result<Term, String> {
    let items = sexpr::parse(text, 1, MAX_PROOF_DEPTH).map_err(cause)?;
    whole_term(system, text, &items, &system.open_end(), variables)
}

/// Like `open_term`, for what `System::given_text` writes.
pub fn given_term(system: &System, text: &str, variables: &mut Variables) -> Result<Term, String> {
    let items = sexpr::parse(text, 1, MAX_PROOF_DEPTH).map_err(cause)?;
    whole_term(system, text, &items, system.closed_end(), variables)
}

/// WST's reader has the better words for a fault in `f(a, b)`.
fn whole_term(
    system: &System,
    text: &str,
    items: &[Sexpr],
    end: &str,
    variables: &mut Variables,
) -> Result<Term, String> {
    from_items(system, items, end, variables).or_else(|error| match system.notation {
        Notation::Prefix if items.len() > 1 && !text.contains('|') => {
            wst::term(text, &system.signature, &mut Variables::default()).map_err(cause).and(Err(error))
        }
        _ => Err(error),
    })
}

/// Like `ground_term`. The nodes are numbered in one way, whichever parts the text has named.
pub fn ground(system: &System, text: &str) -> Result<Ground, String> {
    let mut dag = Dag::default();
    ground_term(system, text, &mut dag).map(|root| Ground::extract(&dag, root))
}

/// Reads `let t1 = … in let t2 = … in …`, or a plain term.
pub fn ground_term(system: &System, text: &str, dag: &mut Dag) -> Result<Node, String> {
    let mut variables = Variables::default();
    let mut values = Vec::new();
    let mut add = |term: &Term, variables: &Variables, values: &[Node]| match variables.names.get(values.len()) {
        Some(name) => Err(format!("{} is not a symbol of the problem", excerpt(name))),
        None => Ok(dag.instantiate(term, values)),
    };
    let items = sexpr::parse(text, 1, MAX_PROOF_DEPTH).map_err(cause)?;
    let mut rest = &items[..];
    while let [keyword, name, equals, tail @ ..] = rest
        && keyword.is_keyword("let")
        && equals.is_keyword("=")
    {
        let end = tail.iter().position(|item| item.is_keyword("in")).ok_or("`let` has no `in`")?;
        let value = add(&from_items(system, &tail[..end], system.closed_end(), &mut variables)?, &variables, &values)?;
        let name = name.name().filter(|name| system.signature.find(name).is_none());
        if name.map(|name| variables.term(name)) != Some(Term::Var(values.len())) {
            return Err("`let` needs a new name".into());
        }
        values.push(value);
        rest = &tail[end + 1..];
    }
    let body = if values.is_empty() {
        whole_term(system, text, rest, system.closed_end(), &mut variables)?
    } else {
        from_items(system, rest, system.closed_end(), &mut variables)?
    };
    add(&body, &variables, &values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_term_survives_printing_with_sharing() {
        for source in ["t x -> x x", "(format TRS)(fun in 0)(fun t1 2)"] {
            let system = crate::testing::system(source);
            let symbols: Vec<_> = system.signature.symbols().collect();
            let mut dag = Dag::default();
            let leaf = dag.add(symbols[0], &[]);
            let root = (0..40).fold(leaf, |node, _| dag.add(symbols[1], &[node, node]));
            let text = system.ground_text(&dag, root, 300);
            assert!(text.starts_with("let ") && text.len() < 2000, "{text}");
            assert_eq!(ground_term(&system, &text, &mut dag), Ok(root));
        }
    }

    #[test]
    fn a_system_takes_both_notations() {
        let system = ari::parse("(format TRS)(fun a 0)(fun f 2)").unwrap();
        let mut dag = Dag::default();
        let prefix = ground_term(&system, "(f a (f a a))", &mut dag).unwrap();
        assert_eq!(ground_term(&system, "f(a, f(a,a))", &mut dag), Ok(prefix));
        assert!(ground_term(&system, "f(a)", &mut dag).unwrap_err().contains("number of arguments"));
        assert!(ground_term(&system, "(f a b)", &mut dag).unwrap_err().contains("`b` is not a symbol"));
    }
}
