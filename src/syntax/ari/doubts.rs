//! ARI that is well-formed, and may not say what was meant. Stored systems skip these tests.

use crate::error::{Parsed, fail};
use crate::rewriting::{Signature, System};
use crate::syntax::sexpr::{Sexpr, Shape};
use crate::syntax::{Notes, names, variables};
use crate::wording::excerpt;

pub fn check(text: &str, forms: &[Sexpr], system: &System, notes: &mut Notes) -> Parsed<()> {
    let (mut lines, mut has_format) = (Vec::new(), false);
    for form in forms {
        let Shape::List(items) = &form.shape else { continue };
        match items[0].name() {
            Some("format") if has_format => return fail(form.place, "a second `(format …)`: a file holds one system"),
            Some("format") => has_format = true,
            Some("meta-info") => items.iter().try_for_each(check_remark)?,
            Some("rule") => {
                lines.push(form.place.line);
                items[1..3].iter().try_for_each(|side| check_variables(side, &system.signature))?;
            }
            _ => {}
        }
    }
    let rules: Vec<_> = system.rules.to_vec();
    variables::note_like_constants(&rules, &lines, "no `fun` declares it", notes);
    let hides_rule = |content: &str| {
        content.split_once(';').is_some_and(|(code, comment)| code.trim_end().ends_with(')') && has_form(comment))
    };
    if let Some(index) = text.lines().position(hides_rule) {
        notes.push(format!("line {}: `;` starts a comment, so the rest of the line is skipped", index + 1));
    }
    Ok(())
}

fn has_form(text: &str) -> bool {
    ["(rule ", "(fun "].iter().any(|form| text.contains(form))
}

/// A stray quote or parenthesis makes what follows a part of the remark.
fn check_remark(item: &Sexpr) -> Parsed<()> {
    let swallows = match &item.shape {
        Shape::List(items) => {
            items.iter().try_for_each(check_remark)?;
            items.first().is_some_and(|head| head.is_keyword("rule") || head.is_keyword("fun"))
        }
        Shape::Word(text) | Shape::Quoted(text) => has_form(text) && text.contains("(meta-info"),
    };
    if swallows {
        return fail(item.place, "`meta-info` holds a part of the system: look for a stray quote or parenthesis");
    }
    Ok(())
}

fn check_variables(term: &Sexpr, signature: &Signature) -> Parsed<()> {
    let undeclared = |name: &str, cause: &str| {
        let declaration = excerpt(&format!("(fun {name} 0)"));
        fail(term.place, format!("{} {cause}: declare a constant with {declaration}", excerpt(name)))
    };
    match &term.shape {
        Shape::List(items) => match items[0].name().filter(|name| signature.find(name).is_none()) {
            Some(name) => undeclared(name, "is in parentheses like a symbol, and would be a variable"),
            None => items[1..].iter().try_for_each(|arg| check_variables(arg, signature)),
        },
        Shape::Word(name) | Shape::Quoted(name) if signature.find(name).is_some() || names::is_variable(name) => Ok(()),
        Shape::Word(name) | Shape::Quoted(name) if !name.contains(char::is_alphabetic) => {
            undeclared(name, "is not declared, and would be a variable")
        }
        Shape::Word(name) => fail(
            term.place,
            format!(
                "{} is not declared, and is no name for a variable: write terms in prefix form, as in `(f x y)`, with \
                 no infix operator, list, power or comma",
                excerpt(name)
            ),
        ),
        Shape::Quoted(_) => Ok(()),
    }
}
