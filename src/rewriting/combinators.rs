//! A system in which each constant has at most one rule, `Z x1 … xn -> right`. It is orthogonal.

use super::dag::Ground;
use super::system::{APPLY, Notation, Rule, RuleId, Symbol, System};
use super::term::{Position, Term};
use std::collections::BTreeSet;

const FIRST_ORDER: &str = "this is for combinators, and the problem is a first-order system";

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
    ids: Vec<RuleId>,
    copies: Vec<bool>,
}

impl Combinators {
    /// The one symbol of the rules that is no constant, if it has two arguments.
    pub fn application(system: &System) -> Option<Symbol> {
        if system.notation == Notation::Combinator {
            return system.signature.find(APPLY);
        }
        let sides = system.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]);
        let mut symbols = sides.flat_map(Term::subterms).filter(|part| !part.args().is_empty()).filter_map(Term::root);
        let apply = symbols.next().filter(|&symbol| system.signature.arity(symbol) == 2)?;
        symbols.all(|symbol| symbol == apply).then_some(apply)
    }

    /// For a problem that is written as combinators. The error says why the system is not of this kind.
    pub fn of(system: &System) -> Result<Self, String> {
        if system.notation == Notation::Combinator { Self::in_any_notation(system) } else { Err(FIRST_ORDER.into()) }
    }

    /// Also for a first-order system that spells its application out, as in `ap(ap(K, x), y) -> x`.
    pub fn in_any_notation(system: &System) -> Result<Self, String> {
        let apply = Self::application(system).ok_or(FIRST_ORDER)?;
        let mut rules = vec![None; system.signature.count()];
        let mut ids = vec![RuleId::FIRST; rules.len()];
        for (rule, id) in system.rules.iter().zip(system.rule_ids()) {
            let (head, arguments) = rule.lhs.unwind();
            let takes_variables = arguments.into_iter().cloned().eq((0..rule.variables.len()).map(Term::Var));
            let head = head.root().filter(|_| takes_variables).ok_or(FIRST_ORDER)?;
            ids[head.index()] = id;
            if rules[head.index()].replace(rule.clone()).is_some() {
                return Err(format!(
                    "this is for combinators with one rule each, and {} has several",
                    system.symbol_text(head)
                ));
            }
        }
        let copies = |rule: &Rule| rule.rhs.occurrences().count() > rule.kept_variables().len();
        Ok(Self { apply, copies: rules.iter().map(|rule| rule.as_ref().is_some_and(copies)).collect(), rules, ids })
    }

    /// The constant must have a rule.
    pub fn rule(&self, constant: Symbol) -> &Rule {
        self.rules[constant.index()].as_ref().expect("only a constant with a rule is contracted")
    }

    /// `None` for a symbol that has no rule.
    pub fn arity(&self, constant: Symbol) -> Option<usize> {
        self.rules[constant.index()].as_ref().map(|rule| rule.variables.len())
    }

    /// Whether it holds nothing but applications, constants and variables.
    pub fn is_applicative(&self, term: &Term) -> bool {
        term.subterms().all(|part| part.args().is_empty() || part.root() == Some(self.apply))
    }

    /// The same, for a term with shared subterms.
    pub fn is_applicative_ground(&self, term: &Ground) -> bool {
        term.subterms().into_iter().all(|node| term.dag.args(node).is_empty() || term.dag.symbol(node) == self.apply)
    }

    /// Whether it is a normal form, whichever normal forms its variables stand for. It must be applicative.
    pub fn is_normal(&self, term: &Term) -> bool {
        let (head, arguments) = term.unwind();
        let waits = |head| self.arity(head).is_none_or(|arity| arguments.len() < arity);
        head.root().map_or(arguments.is_empty(), waits) && arguments.iter().all(|part| self.is_normal(part))
    }

    /// The step at its head, if that has all its arguments.
    pub fn head_redex(&self, term: &Term) -> Option<(RuleId, Position)> {
        let (head, arguments) = term.unwind();
        let head = head.root()?;
        Some((self.ids[head.index()], vec![0; arguments.len().checked_sub(self.arity(head)?)?]))
    }

    pub fn leftmost_redex(&self, term: &Term) -> Option<(RuleId, Position)> {
        self.head_redex(term).or_else(|| {
            let arguments = term.unwind().1;
            arguments.iter().zip((0..arguments.len()).rev()).find_map(|(argument, depth)| {
                let (rule, below) = self.leftmost_redex(argument)?;
                Some((rule, [vec![0; depth], vec![1], below].concat()))
            })
        })
    }

    /// These symbols, and the constants that their rules can bring in.
    pub fn reachable(&self, symbols: impl IntoIterator<Item = Symbol>) -> BTreeSet<Symbol> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(symbols));
        while let Some(symbol) = pending.pop() {
            if reached.insert(symbol) {
                pending.extend(self.rules[symbol.index()].iter().flat_map(|rule| rule.rhs.constants()));
            }
        }
        reached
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

    /// Whether a term with an infinite reduction has no normal form. Frozen arguments and weak rules bring other normal forms.
    pub fn never_erase(system: &System) -> bool {
        !system.relation.is_in_the_rules() && Self::in_any_notation(system).is_ok_and(|all| !all.erases())
    }

    /// If not, a term with an infinite reduction has no normal form (Church's theorem).
    pub fn erases(&self) -> bool {
        self.rules.iter().flatten().any(|rule| rule.kept_variables().len() < rule.variables.len())
    }
}
