//! The notations that people write problems and terms in. `detect` tells them apart.

mod alphabet;
mod ambiguity;
mod applicative;
pub mod ari;
mod calls;
pub mod catalogue;
pub mod combinator;
pub mod detect;
mod headings;
mod lambda;
pub mod listing;
pub mod margins;
mod names;
pub mod patterns;
pub mod problem;
pub mod prose;
pub mod read_term;
mod restrictions;
mod sexpr;
pub mod stored;
mod strings;
mod typed_rules;
pub mod typed_term;
mod unicode;
mod variables;
mod wolfram;
mod words;
mod wst;
mod xtc;

/// What a reader had to decide or leave out, for the user to see.
pub type Notes = Vec<String>;

/// How to write first-order rules, for the messages that refuse something like them.
const HOW_TO_WRITE_TERMS: &str = "write first-order rules in prefix form and declare their variables, as in \
    `(VAR x y) (RULES plus(x,y) -> plus(y,x))`";
