//! Finds simple types for closed terms. A subterm may have several: `C` has its principal type, and `a -> *` too, since
//! it waits for more. So `C` can be the successor that a Church numeral applies again and again.

use super::tuning::{MAX_TYPES, TYPE_FUEL, TYPING_FUEL};
use crate::proof::combinator_termination::types::{Subject, Type, Typing};
use crate::rewriting::{Combinators, Dag, Node, Symbol, Term};
use rustc_hash::FxHashMap;

/// Robinson's unification. `None` is a clash, or the end of the fuel.
struct Unifier {
    values: Vec<Option<Type>>,
    fuel: usize,
}

impl Unifier {
    fn new() -> Self {
        Self { values: Vec::new(), fuel: TYPE_FUEL }
    }

    fn fresh(&mut self) -> Type {
        self.values.push(None);
        Type::Var(self.values.len() - 1)
    }

    /// With new variables.
    fn instance(&mut self, scheme: &Type) -> Type {
        let mut renamed = FxHashMap::default();
        replace_variables(scheme, &mut |variable| renamed.entry(variable).or_insert_with(|| self.fresh()).clone())
    }

    fn resolve(&mut self, open: &Type) -> Option<Type> {
        self.fuel = self.fuel.checked_sub(1)?;
        match open {
            Type::Var(variable) => {
                self.values[*variable].clone().map_or(Some(open.clone()), |value| self.resolve(&value))
            }
            Type::Halts => Some(Type::Halts),
            Type::Arrow(from, to) => Some(Type::arrow(self.resolve(from)?, self.resolve(to)?)),
        }
    }

    fn unify(&mut self, one: &Type, other: &Type) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        match (one, other) {
            (Type::Arrow(from, to), Type::Arrow(other_from, other_to)) => {
                self.unify(from, other_from).and_then(|()| self.unify(to, other_to))
            }
            (&Type::Var(variable), value) | (value, &Type::Var(variable)) => {
                if let Some(known) = self.values[variable].clone() {
                    return self.unify(&known, value);
                }
                let value = self.resolve(value)?;
                if value != Type::Var(variable) {
                    (!occurs(variable, &value)).then(|| self.values[variable] = Some(value))?;
                }
                Some(())
            }
            _ => (one == other).then_some(()),
        }
    }

    /// Its variables are numbered as they come.
    fn typing(&mut self, subject: Subject, has: &Type, arguments: &[Type]) -> Option<Typing> {
        let mut numbers = FxHashMap::default();
        let mut tidy = |open: &Type| {
            Some(replace_variables(&self.resolve(open)?, &mut |variable| {
                let next = numbers.len();
                Type::Var(*numbers.entry(variable).or_insert(next))
            }))
        };
        Some(Typing { subject, has: tidy(has)?, arguments: arguments.iter().map(tidy).collect::<Option<_>>()? })
    }
}

fn replace_variables(within: &Type, value: &mut impl FnMut(usize) -> Type) -> Type {
    match within {
        Type::Var(variable) => value(*variable),
        Type::Halts => Type::Halts,
        Type::Arrow(from, to) => Type::arrow(replace_variables(from, value), replace_variables(to, value)),
    }
}

fn occurs(variable: usize, within: &Type) -> bool {
    if let Type::Arrow(from, to) = within {
        occurs(variable, from) || occurs(variable, to)
    } else {
        *within == Type::Var(variable)
    }
}

pub struct Typer<'a> {
    combinators: &'a Combinators,
    /// Each rests on earlier ones only.
    typings: Vec<Typing>,
    /// Places in `typings`, the most general first.
    of_constant: FxHashMap<Symbol, Vec<usize>>,
    of_node: Vec<Vec<usize>>,
    pub fuel_spent: usize,
}

impl<'a> Typer<'a> {
    pub fn new(combinators: &'a Combinators) -> Self {
        Self { combinators, typings: Vec::new(), of_constant: FxHashMap::default(), of_node: Vec::new(), fuel_spent: 0 }
    }

    /// Types the nodes that the table has gained.
    pub fn catch_up(&mut self, dag: &Dag) {
        for node in dag.nodes_from(self.of_node.len()) {
            let found = match *dag.args(node) {
                [] => self.constant(dag.symbol(node)),
                [function, argument] => self.application(function, argument),
                _ => Vec::new(),
            };
            self.of_node.push(found);
        }
    }

    pub fn has_type(&self, node: Node) -> bool {
        !self.of_node[node.index()].is_empty()
    }

    /// Unless another says as much.
    fn keep(&mut self, typing: Option<Typing>, kept: &mut Vec<usize>) {
        if let Some(typing) = typing.filter(|new| !kept.iter().any(|&old| self.typings[old].has.gives(&new.has))) {
            kept.push(self.typings.len());
            self.typings.push(typing);
        }
    }

    fn constant(&mut self, constant: Symbol) -> Vec<usize> {
        if let Some(known) = self.of_constant.get(&constant) {
            return known.clone();
        }
        let (subject, arity, mut kept) = (Subject::Constant(constant), self.combinators.arity(constant), Vec::new());
        // A rule that uses itself finds no type here.
        self.of_constant.insert(constant, Vec::new());
        let principal = match arity {
            None => Some(Typing { subject, has: Type::Var(0), arguments: Vec::new() }),
            Some(arity) => self.type_of_rule(constant, arity),
        };
        self.keep(principal, &mut kept);
        for given in (0..arity.unwrap_or(0).min(MAX_TYPES)).rev() {
            let has = (0..given).rev().map(Type::Var).fold(Type::Halts, |rest, first| Type::arrow(first, rest));
            self.keep(Some(Typing { subject, has, arguments: Vec::new() }), &mut kept);
        }
        self.of_constant.insert(constant, kept.clone());
        kept
    }

    fn type_of_rule(&mut self, constant: Symbol, arity: usize) -> Option<Typing> {
        let (combinators, mut unifier, mut arguments) = (self.combinators, Unifier::new(), Vec::new());
        let (variables, result) = (Vec::from_iter((0..arity).map(|_| unifier.fresh())), unifier.fresh());
        let mut pending = vec![(&combinators.rule(constant).rhs, result.clone())];
        while let Some((term, wanted)) = pending.pop() {
            match (term, term.args()) {
                (_, [function, argument]) => {
                    let used_at = unifier.fresh();
                    pending.extend([(argument, used_at.clone()), (function, Type::arrow(used_at.clone(), wanted))]);
                    arguments.push(used_at);
                }
                (Term::Var(variable), _) => unifier.unify(&variables[*variable], &wanted)?,
                (Term::App(other, _), _) => {
                    let first = *self.constant(*other).first()?;
                    let own = unifier.instance(&self.typings[first].has);
                    unifier.unify(&own, &wanted)?;
                }
            }
        }
        let has = variables.into_iter().rfold(result, |rest, first| Type::arrow(first, rest));
        unifier.typing(Subject::Constant(constant), &has, &arguments)
    }

    fn application(&mut self, function: Node, argument: Node) -> Vec<usize> {
        let (functions, arguments) = (self.of_node[function.index()].clone(), self.of_node[argument.index()].clone());
        let at_own_types = arguments.iter().map(|&argument| (argument, false));
        let uses: Vec<(usize, bool)> =
            at_own_types.chain(arguments.first().map(|&argument| (argument, true))).collect();
        let mut kept = Vec::new();
        for (function, &(argument, only_halts)) in
            functions.iter().flat_map(|&function| uses.iter().map(move |used| (function, used)))
        {
            if kept.len() == MAX_TYPES || self.fuel_spent > TYPING_FUEL {
                break;
            }
            let mut unifier = Unifier::new();
            let (own, result) = (unifier.instance(&self.typings[function].has), unifier.fresh());
            let used_at = if only_halts { Type::Halts } else { unifier.instance(&self.typings[argument].has) };
            let fits = unifier.unify(&own, &Type::arrow(used_at.clone(), result.clone()));
            let typing = fits.and_then(|()| unifier.typing(Subject::Apply(function, argument), &result, &[used_at]));
            self.fuel_spent += own.size() + TYPE_FUEL - unifier.fuel;
            self.keep(typing, &mut kept);
        }
        kept
    }

    /// The typings that the node's first one rests on, and that one last.
    pub fn proof(&self, node: Node) -> Vec<Typing> {
        let (mut needed, mut pending) = (std::collections::BTreeSet::new(), vec![self.of_node[node.index()][0]]);
        while let Some(place) = pending.pop() {
            match self.typings[place].subject {
                _ if !needed.insert(place) => {}
                Subject::Apply(function, argument) => pending.extend([function, argument]),
                Subject::Constant(own) if self.combinators.arity(own).is_some() => {
                    let used = self
                        .combinators
                        .rule(own)
                        .rhs
                        .constants()
                        .filter_map(|other| self.of_constant.get(&other)?.first());
                    pending.extend(used.filter(|&&earlier| earlier < place));
                }
                Subject::Constant(_) => {}
            }
        }
        let places = Vec::from_iter(needed);
        let renumbered = |&place: &usize| {
            let mut typing = self.typings[place].clone();
            if let Subject::Apply(function, argument) = &mut typing.subject {
                [*function, *argument] = [*function, *argument].map(|old| places.partition_point(|&other| other < old));
            }
            typing
        };
        places.iter().map(renumbered).collect()
    }
}
