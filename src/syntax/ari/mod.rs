//! ARI, the format of the termination competition: `(format TRS) (fun f 2) (rule (f x y) x)`.

mod doubts;

use super::Notes;
use super::restrictions::Restrictions;
use super::sexpr::{self, Sexpr, Shape};
use crate::error::{Parsed, Place, fail};
use crate::rewriting::{MAX_DEPTH, Relation, Rule, Signature, System, Term, Variables};
use crate::wording::{counted, excerpt};

/// Far past any known system, and it bounds the work on one symbol.
pub const MAX_ARITY: usize = 255;

/// Stored files are read with this, so it must never get stricter.
pub fn parse(text: &str) -> Parsed<System> {
    from_forms(&sexpr::parse(text, Place::start_of(1), MAX_DEPTH)?)
}

/// A problem that a person may have written.
pub(super) fn parse_typed(text: &str, notes: &mut Notes) -> Parsed<System> {
    let forms = sexpr::parse(text, Place::start_of(1), MAX_DEPTH)?;
    let system = from_forms(&forms)?;
    doubts::check(text, &forms, &system, notes).map(|()| system)
}

fn from_forms(forms: &[Sexpr]) -> Parsed<System> {
    let mut signature = Signature::default();
    let (mut sides, mut restrictions) = (Vec::new(), Restrictions::default());
    let mut has_format = false;
    for form in forms {
        let place = form.place;
        let Shape::List(items) = &form.shape else {
            let word = excerpt(form.name().unwrap_or_default());
            return fail(
                place,
                format!("expected `(format …)`, `(fun …)` or `(rule …)`, not {word}; `;` starts a comment"),
            );
        };
        let Some((head, rest)) = items.split_first() else { return fail(place, "empty parentheses") };
        match head.name().unwrap_or("(") {
            "meta-info" => {}
            "format" => {
                check_format(rest, place)?;
                if rest[0].name() == Some("CSTRS") {
                    restrictions.name(Relation::ContextSensitive, place);
                }
                has_format = true;
            }
            _ if !has_format => return fail(place, "an ARI file starts with `(format TRS)`"),
            "fun" => declare(&mut signature, &mut restrictions, rest, place)?,
            "rule" => {
                let (lhs, rhs, is_weak) = rule_sides(rest, place)?;
                if is_weak {
                    restrictions.weaken(sides.len(), place);
                }
                sides.push((lhs, rhs));
            }
            other => return fail(place, format!("{} is not supported: only `fun` and `rule` are", excerpt(other))),
        }
    }
    if !has_format {
        return fail(1, "an ARI file starts with `(format TRS)`");
    }
    let rule = |(lhs, rhs)| {
        let mut variables = Variables::default();
        let (lhs, rhs) =
            (term(lhs, MAX_DEPTH, &signature, &mut variables)?, term(rhs, MAX_DEPTH, &signature, &mut variables)?);
        Ok(Rule { lhs, rhs, variables: variables.names })
    };
    let rules = sides.into_iter().map(rule).collect::<Parsed<_>>()?;
    Ok(restrictions.apply(System::in_prefix_notation(signature, rules))?.system)
}

fn check_format(items: &[Sexpr], place: Place) -> Parsed<()> {
    let name = items.first().and_then(Sexpr::name).unwrap_or("");
    let feature = match name {
        "TRS" | "CSTRS" if items.len() == 1 => return Ok(()),
        "TRS" | "CSTRS" if items.len() == 3 && items[1].is_keyword(":number") && items[2].is_keyword("1") => {
            return Ok(());
        }
        "TRS" | "CSTRS" => {
            return fail(
                place,
                format!("the format option {} is not supported", excerpt(items[1].name().unwrap_or("("))),
            );
        }
        "ETRS" => "equational theories",
        "CTRS" | "CSCTRS" => "conditional rules",
        "MSTRS" => "sorts",
        "LCTRS" => "logical constraints",
        "higher-order" | "AFS" | "HRS" | "STRS" | "LCSTRS" => "higher-order rules",
        "PTRS" => "probabilistic rules",
        _ => "formats other than TRS and CSTRS",
    };
    fail(place, format!("format {}: {feature} are not supported", excerpt(name)))
}

fn declare(signature: &mut Signature, restrictions: &mut Restrictions, items: &[Sexpr], place: Place) -> Parsed<()> {
    let word = |index: usize| items.get(index).and_then(Sexpr::name);
    let (Some(name), Some(Ok(arity))) = (word(0), word(1).map(str::parse::<usize>)) else {
        return fail(place, "expected `(fun NAME ARITY)`");
    };
    let symbol = match signature.find(name) {
        _ if arity > MAX_ARITY => return fail(place, format!("arity {arity} is past the limit of {MAX_ARITY}")),
        Some(_) => return fail(place, format!("{} is declared twice", excerpt(name))),
        None => signature.declare(name, arity),
    };
    for attribute in items[2..].chunks(2) {
        match (attribute[0].name().unwrap_or("("), attribute.get(1).map(|value| &value.shape)) {
            (":theory", _) => return fail(place, "`:theory`: equational theories are not supported"),
            (":replacement-map", _) if !restrictions.names(Relation::ContextSensitive) => {
                return fail(
                    place,
                    "`:replacement-map` is for context-sensitive rewriting, and needs `(format CSTRS)`",
                );
            }
            (":replacement-map", Some(Shape::List(active))) => {
                restrictions.map(signature, symbol, active.iter().map(|item| item.name().unwrap_or("(")), place)?
            }
            (":replacement-map", _) => return fail(place, "`:replacement-map` needs a list, such as `(1 3)`"),
            (other, _) => return fail(place, format!("the attribute {} is not supported", excerpt(other))),
        }
    }
    Ok(())
}

/// With whether the rule is weak.
fn rule_sides<'a, 't>(items: &'a [Sexpr<'t>], place: Place) -> Parsed<(&'a Sexpr<'t>, &'a Sexpr<'t>, bool)> {
    let [lhs, rhs, attributes @ ..] = items else { return fail(place, "expected `(rule LEFT RIGHT)`") };
    if ["->", "→", "->=", "=", "=>"].iter().any(|arrow| rhs.is_keyword(arrow)) && !attributes.is_empty() {
        return fail(rhs.place, "a rule in ARI has no arrow: write `(rule LEFT RIGHT)`");
    }
    let mut cost = None;
    for attribute in attributes.chunks(2) {
        let number = attribute.get(1).and_then(Sexpr::name).and_then(|word| word.parse::<u64>().ok());
        match attribute[0].name() {
            Some(":index") if number == Some(1) => {}
            Some(":cost") if cost.is_some() => return fail(place, "the rule has `:cost` twice"),
            Some(":cost") if number.is_none() => return fail(place, "`:cost` needs a number"),
            Some(":cost") => cost = number,
            Some(":guard" | ":condition") | None => {
                return fail(place, "conditional rules and constraints are not supported");
            }
            Some(name) => return fail(place, format!("unexpected {} after the right side", excerpt(name))),
        }
    }
    Ok((lhs, rhs, cost == Some(0)))
}

/// Undeclared names are variables.
pub(super) fn term(item: &Sexpr, limit: usize, signature: &Signature, variables: &mut Variables) -> Parsed<Term> {
    fn at_depth(
        item: &Sexpr,
        [depth, limit]: [usize; 2],
        signature: &Signature,
        variables: &mut Variables,
    ) -> Parsed<Term> {
        let (head, args) = match &item.shape {
            _ if depth > limit => return sexpr::too_deep(item.place, limit),
            Shape::List(items) if items.is_empty() => return fail(item.place, "empty parentheses"),
            Shape::List(items) => (&items[0], &items[1..]),
            _ => (item, &[][..]),
        };
        let Some(name) = head.name() else { return fail(item.place, "expected a symbol after `(`") };
        match signature.find(name) {
            None if args.is_empty() => Ok(variables.term(name)),
            None if args[0]
                .name()
                .and_then(|name| signature.find(name))
                .is_some_and(|second| signature.arity(second) == 2) =>
            {
                fail(
                    item.place,
                    format!("{} is not declared with `fun`, and an infix operator must come first", excerpt(name)),
                )
            }
            None => fail(item.place, format!("{} has arguments but is not declared with `fun`", excerpt(name))),
            Some(symbol) if signature.arity(symbol) != args.len() => {
                let arity = counted(signature.arity(symbol), "argument");
                fail(item.place, format!("{} takes {arity} but has {}", excerpt(name), args.len()))
            }
            Some(symbol) => {
                let args = args.iter().map(|arg| at_depth(arg, [depth + 1, limit], signature, variables));
                Ok(Term::App(symbol, args.collect::<Parsed<_>>()?))
            }
        }
    }
    at_depth(item, [1, limit], signature, variables)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_quoted_names_comments_and_odd_rules() {
        let text =
            "; note\n(format TRS)\n(fun |0| 0) (fun |a b;)| 2)\n(rule (|a b;)| x |0|) y) ; fresh\n(rule x 0 :cost 2)";
        let system = parse(text).unwrap();
        assert_eq!(system.rule_text(crate::rewriting::RuleId::new(0)), "(|a b;)| x |0|) -> y");
        assert_eq!(system.rule_text(crate::rewriting::RuleId::new(1)), "x -> |0|");
        assert_eq!(parse(&system.source()).unwrap(), system);
    }

    #[test]
    fn reads_remarks_and_quotes_keywords() {
        let text = "(meta-info (comment \"a; \\\" (b\n|\"))(format TRS :number 1)(fun prule 0)(rule prule entrypoint :index 1)";
        assert_eq!(parse(text).unwrap().source(), "(format TRS)\n(fun |prule| 0)\n(rule |prule| |entrypoint|)\n");
    }

    #[test]
    fn reads_weak_rules_and_replacement_maps() {
        for text in [
            "(format TRS)\n(fun a 1)\n(rule (a x) x)\n(rule x (a x) :cost 0)\n",
            "(format CSTRS)\n(fun f 3 :replacement-map (1 3))\n(fun a 0 :replacement-map ())\n(rule a (f a a a))\n",
        ] {
            assert_eq!(parse(text).unwrap().source(), text);
        }
        assert_eq!(
            parse("(format CSTRS) (fun f 2)").unwrap().source(),
            "(format CSTRS)\n(fun f 2 :replacement-map (1 2))\n"
        );
    }

    #[test]
    fn refuses_by_name_and_line() {
        for (text, line, cause) in [
            ("(format ETRS)", 1, "equational theories"),
            ("(format CTRS oriented)", 1, "conditional"),
            ("(format CSCTRS oriented)", 1, "conditional"),
            ("(format TRS)\n(fun f 1 :replacement-map ())", 2, "CSTRS"),
            ("(format CSTRS)\n(fun f 1 :replacement-map (2))", 2, "has 1 argument"),
            ("(format CSTRS)\n(fun f 1 :replacement-map (0))", 2, "counted from 1"),
            ("(format CSTRS)\n(fun f 1 :replacement-map 1)", 2, "a list"),
            ("(format CSTRS)\n(fun f 2 :replacement-map (1) :theory C)", 2, "equational"),
            ("(format TRS :number 2)", 1, ":number"),
            ("(format TRS)\n(fun f 2 :theory AC)", 2, "equational theories"),
            ("(format CSTRS)\n(fun a 0)\n(rule a a :cost 0)", 3, "together with relative"),
            ("(format TRS)\n(fun a 0)\n(rule a a (= a a))", 3, "conditional"),
            ("(format TRS)\n(strategy innermost)", 2, "strategy"),
            ("(format TRS)\n(fun f 1)\n(rule (f x x) x)", 3, "takes 1 argument but has 2"),
            ("(format TRS)\n(fun f 1)\n(fun f 2)", 3, "declared twice"),
            ("(format TRS)\n(fun f 999999)", 2, "limit"),
            ("(format TRS)\n(rule (g x) x)", 2, "not declared"),
            ("(format TRS)\n(rule (x", 2, "never closed"),
            ("(fun f 1)", 1, "starts with"),
            (&"(".repeat(100_000), 1, "limit of 2000"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{cause}: {error}");
        }
    }
}
