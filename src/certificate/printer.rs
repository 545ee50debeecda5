//! The terms of a problem, in the notation of the system that it came from.

use crate::proof::termination::{Numbered, Problem};
use crate::rewriting::notation::{EMPTY_STRING, REST, Style};
use crate::rewriting::{System, Term};

/// It has the symbols that processors have added, and no rules.
pub struct Printer(pub System);

impl Printer {
    pub fn new(system: &System, problem: &Problem) -> Self {
        let blank = System::of_combinators(problem.symbols.signature.clone(), Vec::new());
        Self(System { notation: system.notation, spelling: system.spelling, ..blank })
    }

    pub fn name(&self, name: &str) -> String {
        self.0.quoted(name).into()
    }

    pub fn variable(&self, rule: &Numbered, number: usize) -> String {
        match &rule.variables[number] {
            name if name == REST && self.0.spelling.shown() == Style::Strings => "x".into(),
            name => self.name(name),
        }
    }

    /// A part of the rule.
    pub fn term(&self, rule: &Numbered, term: &Term) -> String {
        if self.0.spelling.shown() != Style::Strings {
            return self.0.term_text_with(term, |number| self.variable(rule, number));
        }
        match self.0.term_text_with(term, |_| String::new()).trim_end() {
            "" => EMPTY_STRING.into(),
            letters => letters.into(),
        }
    }

    pub fn rule(&self, rule: &Numbered) -> String {
        [&rule.lhs, &rule.rhs].map(|side| self.term(rule, side)).join(if rule.is_weak { " ->= " } else { " -> " })
    }
}
