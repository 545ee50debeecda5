//! A system in which each constant has at most one rule, `Z x1 … xn -> right`. It is orthogonal.

use super::system::{APPLY, Notation, Rule, Symbol, System};
use super::term::Term;

/// What the head of a term is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spine {
    /// Its rule needs so many more arguments.
    Waiting { head: Symbol, missing: u32 },
    /// It has no rule, and waits for ever.
    Free,
    /// It has all its arguments.
    Active,
}

impl Spine {
    /// After one more argument.
    pub fn applied(self) -> Self {
        match self {
            Self::Waiting { missing: 1, .. } => Self::Active,
            Self::Waiting { head, missing } => Self::Waiting { head, missing: missing - 1 },
            other => other,
        }
    }

    /// The head, if one more argument makes a redex.
    pub fn full(self) -> Option<Symbol> {
        if let Self::Waiting { head, missing: 1 } = self { Some(head) } else { None }
    }
}

#[derive(Debug)]
pub struct Combinators {
    pub apply: Symbol,
    /// By symbol. The variables are numbered in the order of the arguments.
    rules: Vec<Option<Rule>>,
    copies: Vec<bool>,
}

impl Combinators {
    /// The error says why the system is not of this kind.
    pub fn of(system: &System) -> Result<Self, String> {
        let apply = system.signature.find(APPLY).filter(|_| system.notation == Notation::Combinator);
        let apply = apply.ok_or("this is for combinators, and the problem is a first-order system")?;
        let mut rules = vec![None; system.signature.count()];
        for rule in &system.rules {
            let head = rule.lhs.subterms().filter_map(Term::root).find(|&symbol| symbol != apply);
            let head = head.expect("a combinator's rule starts with its name");
            if rules[head.index()].replace(rule.clone()).is_some() {
                return Err(format!(
                    "this is for combinators with one rule each, and {} has several",
                    system.symbol_text(head)
                ));
            }
        }
        let copies = |rule: &Rule| rule.rhs.occurrences().count() > rule.kept_variables().len();
        Ok(Self { apply, copies: rules.iter().map(|rule| rule.as_ref().is_some_and(copies)).collect(), rules })
    }

    /// The constant must have a rule.
    pub fn rule(&self, constant: Symbol) -> &Rule {
        self.rules[constant.index()].as_ref().expect("only a constant with a rule is contracted")
    }

    /// A constant whose rule has no variables is a definition, and a redex by itself.
    pub fn spine(&self, constant: Symbol) -> Spine {
        match self.rules[constant.index()].as_ref().map(|rule| rule.variables.len() as u32) {
            None => Spine::Free,
            Some(0) => Spine::Active,
            Some(missing) => Spine::Waiting { head: constant, missing },
        }
    }

    /// Whether its rule has a variable twice on the right.
    pub fn copies(&self, constant: Symbol) -> bool {
        self.copies[constant.index()]
    }

    /// If not, a term with an infinite reduction has no normal form (Church's theorem).
    pub fn erases(&self) -> bool {
        self.rules.iter().flatten().any(|rule| rule.kept_variables().len() < rule.variables.len())
    }
}
