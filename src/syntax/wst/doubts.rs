//! What a text in WST may mean, other than what the grammar makes of it.

use super::sections::Token;
use crate::rewriting::{Rule, Signature, Symbol};
use crate::syntax::{Notes, alphabet, margins, names, variables};
use crate::wording::{counted, excerpt};
use rustc_hash::FxHashSet;

/// What opens a condition or a constraint in the formats of other tools.
const GUARDS: [&str; 9] = [":|:", "<=", "<==", "⇐", ":-", "if", "when", "where", ":guard"];
const OTHER_ARROWS: [&str; 10] = ["-->", "=>", "==>", "⇒", "=", ":=", "::=", "<-", "↦", "≈"];

/// The likely reason why a word cannot stand where it does.
pub fn explain(word: &str) -> Option<String> {
    let shown = excerpt(word);
    if GUARDS.contains(&word) {
        Some(format!("{shown}: conditional rules, constraints and infix operators are not supported"))
    } else if OTHER_ARROWS.contains(&word) {
        Some(format!("{shown} is no arrow: a rule has `->` or `->=` with no space in it, and no infix operator"))
    } else if margins::comment_mark(word).is_some() || word == "COMMENT" {
        Some(format!("{shown} may start a comment: write `(COMMENT …)`, outside the other sections"))
    } else if word.ends_with(['.', ':']) && word != ":" && word != "::" {
        Some(format!("{shown} may be a label, a full stop or an infix operator, and a rule has none of them"))
    } else {
        let is_operator = !word.chars().all(names::is_word_character);
        names::foreign_syntax(word).or_else(|| is_operator.then(|| names::infix(word)))
    }
}

/// What the reader has seen of rules over terms, beyond the rules themselves.
#[derive(Default)]
pub struct Seen<'t> {
    /// Each symbol that `SIG` does not declare, where it first stands.
    pub symbols: Vec<(Symbol, Token<'t>)>,
    /// Written as `a()`.
    pub sure_constants: FxHashSet<Symbol>,
    pub first_words: Vec<Token<'t>>,
    /// A name with a space before its arguments.
    pub loose_call: Option<Token<'t>>,
    pub has_tight_call: bool,
}

impl Seen<'_> {
    pub fn note(&self, rules: &[Rule], signature: &Signature, declared: &FxHashSet<&str>, notes: &mut Notes) {
        let lines: Vec<usize> = self.first_words.iter().map(|word| word.place.line).collect();
        variables::note_like_constants(rules, &lines, "`VAR` has it", notes);
        let mut note = |Token { text, place }: Token, rest: &str| {
            notes.push(format!("line {}: {} {rest}", place.line, excerpt(text)))
        };
        let mut spellings = FxHashSet::default();
        for &(symbol, token) in self.symbols.iter().filter(|(_, token)| !spellings.insert(token.text)) {
            let (arguments, name) = (counted(signature.arity(symbol), "argument"), excerpt(signature.name(symbol)));
            note(token, &format!("has two arities; with {arguments} it is another symbol, renamed {name}"));
        }
        let is_bare = |symbol: &Symbol| signature.arity(*symbol) == 0 && !self.sure_constants.contains(symbol);
        let bare = || self.symbols.iter().filter(|(symbol, _)| is_bare(symbol));
        if !declared.is_empty() {
            let suspects = variables::like_variables(rules, signature, declared, bare().map(|&(symbol, _)| symbol));
            let suspects = FxHashSet::from_iter(suspects);
            for &(_, token) in bare().filter(|(symbol, _)| suspects.contains(symbol)) {
                note(token, "is read as a constant: add it to `VAR` for a variable, or write `()` after it");
            }
        } else if bare().count() == self.symbols.len()
            && let Some(&(_, token)) =
                bare().find(|(_, token)| token.text.chars().nth(1).is_some() || alphabet::is_empty_word(token.text))
        {
            note(token, "is read as a constant; a string has spaces between its letters, and the empty one has none");
        }
        if let Some(&token) = self.first_words.iter().find(|word| word.text.starts_with('#')) {
            note(token, "is read as a symbol, and not as the start of a comment");
        }
        if let Some(token) = self.loose_call.filter(|_| self.has_tight_call) {
            note(token, "is applied to what follows in parentheses, which is not read as a label or a remark");
        }
    }
}
