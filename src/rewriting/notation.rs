//! Printing terms, rules and systems so that the parsers read them back.

use super::dag::Ground;
use super::{Dag, Node, Notation, Relation, Symbol, System, Term};
use crate::rewriting::RuleId;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// People are shown larger terms with `let`.
pub const READABLE_SYMBOLS: u64 = 300;

/// Programs get larger terms with `let`.
pub const FULL_TERM_SYMBOLS: u64 = 100_000;
/// A deeper part gets a `let`, so that the parsers take the term back.
const MAX_WRITTEN_DEPTH: usize = super::term::MAX_PROOF_DEPTH - 1;
/// The words of ARI's grammar in all its formats, and those of shared terms.
const KEYWORDS: [&str; 14] = [
    "format",
    "fun",
    "rule",
    "prule",
    "sort",
    "theory",
    "define-fun",
    "entrypoint",
    "meta-info",
    "problem",
    "lambda",
    "->",
    "let",
    "in",
];

/// The variable that stands for the rest of a string in a rule.
pub const REST: &str = "_x";
pub const EMPTY_STRING: &str = "ε";

/// A way to write the terms of a system in prefix notation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    /// `(f x (s y))`, as stored files have it.
    #[default]
    Stored,
    /// `f(x, s(y))`
    Calls,
    /// `a b b`
    Strings,
}

/// It is only for display, so any two are equal.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Spelling {
    typed: Style,
    shown: Style,
}

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Spelling {
    /// The style of the user.
    pub fn typed(self) -> Style {
        self.typed
    }

    /// The style in which the system prints.
    pub fn shown(self) -> Style {
        self.shown
    }
}

/// Whether it stays one name among commas, arrows and the fields of a text.
fn is_bare_for_people(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "~!@$%^&*_-+=<>.?/'′#:[]".contains(c);
    let may_be_field = name.contains(':') && name.contains(char::is_alphanumeric);
    let is_syntax = ["let", "in", EMPTY_STRING].contains(&name) || name.contains("->") || name.starts_with('#');
    name.chars().all(is_plain) && !may_be_field && !is_syntax
}

/// What the printer sees at a node of any kind of term.
pub enum View<T> {
    Text(String),
    App(Symbol, Vec<T>),
}

impl System {
    pub fn typed_in(self, typed: Style) -> Self {
        Self { spelling: Spelling { typed, shown: Style::Stored }, ..self }
    }

    /// The system, printing its terms and rules as its user wrote them: `system.as_written().rule_text(rule)`. Use it
    /// only to show something to people. The system itself prints as stored files need.
    pub fn as_written(&self) -> Cow<'_, Self> {
        let has_only_strings = || self.is_string_system() && self.rules.iter().all(|rule| rule.variables == [REST]);
        let shown = match self.spelling.typed {
            Style::Stored => return Cow::Borrowed(self),
            Style::Strings if has_only_strings() => Style::Strings,
            // A term may have brought a constant.
            Style::Strings | Style::Calls => Style::Calls,
        };
        Cow::Owned(Self { spelling: Spelling { shown, ..self.spelling }, ..self.clone() })
    }

    /// The variable that a string ends in, unless it names another.
    pub fn open_end(&self) -> String {
        self.signature.unused_names("x").next().expect("the names never run out")
    }

    /// The constant that a string ends in.
    pub fn closed_end(&self) -> &str {
        self.spare_constant.map_or("", |constant| self.signature.name(constant))
    }

    /// A string does not show the end that its reader takes for granted.
    fn without_end(&self, text: String, end: impl FnOnce() -> String) -> String {
        if self.spelling.shown != Style::Strings {
            return text;
        }
        match text.strip_suffix(&end()) {
            Some("") => EMPTY_STRING.into(),
            Some(letters) if letters.ends_with(' ') => letters.trim_end().into(),
            _ => text,
        }
    }

    /// A name, between bars where the notation needs them.
    pub fn quoted<'a>(&self, name: &'a str) -> Cow<'a, str> {
        let plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
        let keyword = KEYWORDS.contains(&name);
        let bare = match self.spelling.shown {
            Style::Stored => name.chars().all(plain) && !name.starts_with(|c: char| c.is_ascii_digit()) && !keyword,
            Style::Calls | Style::Strings => is_bare_for_people(name),
        };
        if bare || self.notation == Notation::Combinator { name.into() } else { format!("|{name}|").into() }
    }

    pub fn symbol_text(&self, symbol: Symbol) -> Cow<'_, str> {
        self.quoted(self.signature.name(symbol))
    }

    /// Prints any tree without recursion.
    pub fn print<T>(&self, root: T, mut view: impl FnMut(T) -> View<T>) -> String {
        enum Piece<T> {
            Term { term: T, is_argument: bool },
            Mark(char),
        }
        let mut text = String::new();
        let mut pending = vec![Piece::Term { term: root, is_argument: false }];
        while let Some(piece) = pending.pop() {
            let (term, is_argument) = match piece {
                Piece::Term { term, is_argument } => (term, is_argument),
                Piece::Mark(mark) => {
                    text.push(mark);
                    continue;
                }
            };
            match view(term) {
                View::Text(name) => text.push_str(&name),
                View::App(symbol, args) if args.is_empty() => text.push_str(&self.symbol_text(symbol)),
                View::App(symbol, args) if self.spelling.shown != Style::Stored => {
                    let is_call = self.spelling.shown == Style::Calls;
                    text.push_str(&self.symbol_text(symbol));
                    text.push(if is_call { '(' } else { ' ' });
                    pending.extend(is_call.then_some(Piece::Mark(')')));
                    for (index, term) in args.into_iter().enumerate().rev() {
                        pending.push(Piece::Term { term, is_argument: true });
                        pending.extend([' ', ','].into_iter().filter(|_| index > 0).map(Piece::Mark));
                    }
                }
                View::App(symbol, args) => {
                    let is_application = self.is_application(symbol);
                    if is_argument || !is_application {
                        text.push('(');
                        pending.push(Piece::Mark(')'));
                    }
                    if !is_application {
                        text.push_str(&self.symbol_text(symbol));
                    }
                    for (index, term) in args.into_iter().enumerate().rev() {
                        let is_argument = index > 0 || !is_application;
                        pending.push(Piece::Term { term, is_argument });
                        pending.extend(is_argument.then_some(Piece::Mark(' ')));
                    }
                }
            }
        }
        text
    }

    pub fn term_text_with(&self, term: &Term, mut variable: impl FnMut(usize) -> String) -> String {
        self.print(term, |term| match term {
            Term::Var(number) => View::Text(variable(*number)),
            Term::App(symbol, args) => View::App(*symbol, args.iter().collect()),
        })
    }

    fn with_variables(&self, term: &Term, variables: &[String]) -> String {
        self.term_text_with(term, |number| self.quoted(&variables[number]).into())
    }

    pub fn term_text(&self, term: &Term, variables: &[String]) -> String {
        self.without_end(self.with_variables(term, variables), || self.open_end())
    }

    /// For a term that was asked about, and for its reducts.
    pub fn given_text(&self, term: &Term, variables: &[String]) -> String {
        self.without_end(self.with_variables(term, variables), || self.closed_end().into())
    }

    /// In full up to `limit` symbols; past that, each repeated subterm gets a `let`.
    pub fn ground_text(&self, dag: &Dag, root: Node, limit: u64) -> String {
        let mut names: FxHashMap<Node, String> = FxHashMap::default();
        let print = |node: Node, names: &FxHashMap<Node, String>| {
            self.print(node, |node| match names.get(&node) {
                Some(name) => View::Text(name.clone()),
                None => View::App(dag.symbol(node), dag.args(node).to_vec()),
            })
        };
        let mut text = String::new();
        if dag.size(root) > limit.min(MAX_WRITTEN_DEPTH as u64) {
            let (uses, mut depths) = (dag.uses(root), FxHashMap::<Node, usize>::default());
            let mut unused_names = self.signature.unused_names("t");
            for node in dag.subterms(root) {
                let depth = 1 + dag.args(node).iter().filter_map(|arg| depths.get(arg)).max().unwrap_or(&0);
                let is_shared = dag.size(root) > limit && dag.size(node) > 1 && uses.get(&node) > Some(&1);
                if is_shared || depth == MAX_WRITTEN_DEPTH && node != root {
                    let name = unused_names.next().expect("the names never run out");
                    text += &format!("let {name} = {} in ", print(node, &names));
                    names.insert(node, name);
                } else {
                    depths.insert(node, depth);
                }
            }
        }
        text + &self.without_end(print(root, &names), || self.closed_end().into())
    }

    /// For people.
    pub fn readable(&self, term: &Ground) -> String {
        self.ground_text(&term.dag, term.root, READABLE_SYMBOLS)
    }

    /// For programs.
    pub fn in_full(&self, term: &Ground) -> String {
        self.ground_text(&term.dag, term.root, FULL_TERM_SYMBOLS)
    }

    fn sides_text(&self, index: RuleId) -> [String; 2] {
        let rule = &self.rules[index];
        [&rule.lhs, &rule.rhs].map(|side| self.without_end(self.with_variables(side, &rule.variables), || REST.into()))
    }

    pub fn rule_text(&self, index: RuleId) -> String {
        self.sides_text(index).join(if self.is_strict(index) { " -> " } else { " ->= " })
    }

    /// Combinator rules on one line, or an ARI file. It is not for a system `as_written`.
    pub fn source(&self) -> String {
        let indices = self.rule_ids();
        if self.notation == Notation::Combinator {
            return indices.map(|index| self.rule_text(index)).collect::<Vec<_>>().join("; ");
        }
        let declared = self.signature.symbols().filter(|&symbol| Some(symbol) != self.spare_constant);
        let has_map = self.relation == Relation::ContextSensitive;
        let symbols = declared.map(|symbol| {
            let active: Vec<String> = self.replacement_map(symbol).map(|place| (place + 1).to_string()).collect();
            let map = if has_map { format!(" :replacement-map ({})", active.join(" ")) } else { String::new() };
            format!("(fun {} {}{map})\n", self.symbol_text(symbol), self.signature.arity(symbol))
        });
        let rules = indices.map(|index| {
            let cost = if self.is_strict(index) { "" } else { " :cost 0" };
            format!("(rule {}{cost})\n", self.sides_text(index).join(" "))
        });
        let format = if has_map { "(format CSTRS)\n" } else { "(format TRS)\n" };
        std::iter::once(format.into()).chain(symbols).chain(rules).collect()
    }
}
