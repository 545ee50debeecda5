//! Simple types (Tait, 1967). A term that has one halts. Each typing may use earlier ones at any instance, so no
//! combinator's type rests on itself.
//!
//! Each occurrence of a combinator has an instance of its rule's type, and a free variable has any type. `*` is the
//! type of any term that halts, so `C`, which waits for three arguments, also has `* -> *`.

use super::Budget;
use crate::error::Result;
use crate::proof::invalid;
use crate::rewriting::{Combinators, Dag, Ground, Node, Symbol, System, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(usize),
    /// Any term that halts. So whatever has a type has this one too.
    Halts,
    Arrow(Box<Type>, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Constant(Symbol),
    /// The term of one earlier typing, applied to that of another. They count from 0.
    Apply(usize, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typing {
    pub subject: Subject,
    pub has: Type,
    /// The type at which the argument is used. For a combinator, that of each argument on its right side, outer
    /// applications first.
    pub arguments: Vec<Type>,
}

impl Type {
    pub fn arrow(from: Self, to: Self) -> Self {
        Self::Arrow(from.into(), to.into())
    }

    pub fn size(&self) -> usize {
        if let Self::Arrow(from, to) = self { 1 + from.size() + to.size() } else { 1 }
    }

    /// Whether a closed term of this type has the other too.
    pub fn gives(&self, wanted: &Self) -> bool {
        *wanted == Self::Halts || self.matches(wanted, &mut FxHashMap::default())
    }

    fn matches<'a>(&self, other: &'a Self, binding: &mut FxHashMap<usize, &'a Self>) -> bool {
        match (self, other) {
            (Self::Var(variable), _) => *binding.entry(*variable).or_insert(other) == other,
            (Self::Arrow(from, to), Self::Arrow(other_from, other_to)) => {
                from.matches(other_from, binding) && to.matches(other_to, binding)
            }
            _ => self == other,
        }
    }
}

/// The last typing must be of the term.
pub fn check(
    system: &System,
    combinators: &Combinators,
    typings: &[Typing],
    term: &Ground,
    budget: &Budget,
) -> Result<()> {
    let (mut dag, mut nodes) = (Dag::default(), Vec::<Node>::new());
    let mut types_of = FxHashMap::<Symbol, Vec<&Type>>::default();
    for (place, typing @ Typing { subject, has, arguments }) in typings.iter().enumerate() {
        let holds = match (*subject, &arguments[..]) {
            (Subject::Apply(function, argument), [used_at]) if function.max(argument) < place => {
                nodes.push(dag.add(combinators.apply, &[nodes[function], nodes[argument]]));
                typings[function].has.gives(&Type::arrow(used_at.clone(), has.clone()))
                    && typings[argument].has.gives(used_at)
            }
            (Subject::Apply(..), _) => false,
            (Subject::Constant(constant), _) => {
                nodes.push(dag.add(constant, &[]));
                let holds = system.signature.arity(constant) == 0
                    && constant_has(combinators, constant, typing, &types_of, budget)?;
                types_of.entry(constant).or_default().push(has);
                holds
            }
        };
        if !holds {
            return invalid(
                "types",
                format!("typing {} does not follow from the rules and those before it", place + 1),
            );
        }
    }
    match nodes.last() {
        Some(&root) if (Ground { dag, root }) == *term => Ok(()),
        _ => invalid("types", "the last typing is not of the term"),
    }
}

fn constant_has(
    combinators: &Combinators,
    constant: Symbol,
    typing: &Typing,
    types_of: &FxHashMap<Symbol, Vec<&Type>>,
    budget: &Budget,
) -> Result<bool> {
    // With no rule, it takes any number of arguments and stays a normal form.
    let Some(arity) = combinators.arity(constant) else { return Ok(true) };
    let (mut variables, mut rest) = (Vec::new(), &typing.has);
    while variables.len() < arity {
        let Type::Arrow(from, to) = rest else { return Ok(*rest == Type::Halts) };
        variables.push(&**from);
        rest = to;
    }
    let (mut pending, mut arguments) = (vec![(&combinators.rule(constant).rhs, rest.clone())], typing.arguments.iter());
    while let Some((term, wanted)) = pending.pop() {
        let earlier = term.root().and_then(|constant| types_of.get(&constant)).map_or(&[][..], Vec::as_slice);
        budget.spend(wanted.size() * (1 + earlier.len()))?;
        match (term, term.args()) {
            (_, [function, argument]) => {
                let Some(used_at) = arguments.next() else { return Ok(false) };
                pending.extend([(argument, used_at.clone()), (function, Type::arrow(used_at.clone(), wanted))]);
            }
            (Term::Var(variable), _) if wanted == Type::Halts || wanted == *variables[*variable] => {}
            _ if earlier.iter().any(|known| known.gives(&wanted)) => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
