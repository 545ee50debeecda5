//! The least fixed point of a flow proof, computed on demand. A goal is computed again whenever one that it has read
//! grows. A transition that is needed and missing makes the proof invalid.
//!
//! Innermost, all classes wait. The *values* of a variable are its bound class, those of a constant its class, and
//! those of a definition the values of its right side. For an application, take each value a of the function and b of
//! the argument. If they make no redex, δ(a, b) is a value. Otherwise those of the right side are, under each binding.
//! By induction on an evaluation, the class of what it returns is a value, so the proof holds if the term has none.
//!
//! Outermost, a waiting class is its own *head*. For an active class, take each part (f, x) and each head g of f. If g
//! and x make no redex, δ(g, x) is a head. Otherwise the heads of the right side's class are, under each binding. A
//! class *may be normal* if one of its heads holds a constant, or has a part whose two classes may be normal. The proof
//! holds if the term's class may not: the leftmost outermost strategy is normalising, so the term has no normal form.

use super::{Class, FlowClaim, Part};
use crate::error::{Error, Result};
use crate::proof::invalid;
use crate::rewriting::{Combinators, Spine, Strategy, Symbol, System, Term};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Steps, so that a certificate which is too large is refused within a minute.
const MAX_WORK: u64 = 200_000_000;

pub type Classes = BTreeSet<Class>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Goal {
    /// What contracting a full class with an argument leads to: values if innermost, heads if outermost.
    Contract(Class, Class),
    /// The same for a definition.
    Unfold(Symbol),
    /// The waiting classes that an active one may reduce to.
    Heads(Class),
    /// The class itself if it may have a normal form, and otherwise nothing.
    Normal(Class),
    /// Empty just if the proof holds.
    Term,
}

pub struct Analysis<'a> {
    system: &'a System,
    combinators: Combinators,
    claim: &'a FlowClaim,
    table: FxHashMap<Part, Class>,
    parts: Vec<Vec<Part>>,
    pub spines: Vec<Spine>,
    pub known: BTreeMap<Goal, Classes>,
    readers: FxHashMap<Goal, BTreeSet<Goal>>,
    current: Goal,
    stale: BTreeSet<Goal>,
    work: u64,
}

/// Every class must hold a term, and all its terms must have one spine.
fn spines(combinators: &Combinators, claim: &FlowClaim) -> Result<Vec<Spine>> {
    let mut spines = vec![None; claim.classes];
    let (mut pending, mut uses) = (Vec::new(), vec![Vec::new(); claim.classes]);
    for &(part, class) in &claim.transitions {
        match part {
            Part::Constant(symbol) => pending.push((class, combinators.spine(symbol))),
            Part::Apply(function, argument) => {
                [function, argument].iter().for_each(|&used| uses[used].push((function, argument, class)))
            }
        }
    }
    while let Some((class, spine)) = pending.pop() {
        match spines[class].replace(spine) {
            // A transition makes a term only once both its classes hold one.
            None => pending.extend(uses[class].iter().filter_map(|&(function, argument, applied)| {
                spines[argument].and(spines[function]).map(|spine: Spine| (applied, spine.applied()))
            })),
            Some(earlier) if earlier == spine => {}
            Some(_) => return invalid("classes", format!("class {class} mixes heads or numbers of arguments")),
        }
    }
    let held =
        |class: Class| spines[class].map_or_else(|| invalid("classes", format!("class {class} holds no term")), Ok);
    Class::all(claim.classes).map(held).collect()
}

impl<'a> Analysis<'a> {
    pub(super) fn new(system: &'a System, combinators: Combinators, claim: &'a FlowClaim) -> Result<Self> {
        if claim.classes > claim.transitions.len() {
            return invalid("classes", "a class holds no term");
        }
        let mut table = FxHashMap::default();
        for &(part, class) in &claim.transitions {
            let is_declared = |class: Class| class.index() < claim.classes;
            let fits = match part {
                Part::Constant(symbol) => system.signature.arity(symbol) == 0,
                Part::Apply(function, argument) => is_declared(function) && is_declared(argument),
            };
            if !fits || !is_declared(class) {
                return invalid("classes", "a transition has the wrong arity or an undeclared class");
            }
            if let Some(other) = table.insert(part, class).filter(|&other| other != class) {
                return invalid("classes", format!("one term is in the classes {other} and {class}"));
            }
        }
        let spines = spines(&combinators, claim)?;
        if claim.strategy == Strategy::Innermost && spines.contains(&Spine::Active) {
            return invalid("classes", "in an innermost proof, no class may hold a redex");
        }
        let (known, readers, stale) = Default::default();
        Ok(Self {
            system,
            combinators,
            claim,
            table,
            parts: claim.parts(),
            spines,
            known,
            readers,
            current: Goal::Term,
            stale,
            work: 0,
        })
    }

    pub(super) fn may_return(&mut self) -> Result<bool> {
        self.ask(Goal::Term)?;
        // Sweeping in rounds computes a goal once for many changes.
        while !self.stale.is_empty() && self.known[&Goal::Term].is_empty() {
            for goal in std::mem::take(&mut self.stale) {
                self.current = goal;
                self.stale.remove(&goal);
                let found = self.compute(goal)?;
                if self.known.insert(goal, found.clone()) != Some(found) {
                    self.stale.extend(&self.readers[&goal]);
                }
            }
        }
        Ok(!self.known[&Goal::Term].is_empty())
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work as u64;
        if self.work > MAX_WORK {
            return Err(Error::input(format!("too large to check: the flow takes more than {MAX_WORK} operations")));
        }
        Ok(())
    }

    /// What is known of the goal so far.
    fn ask(&mut self, goal: Goal) -> Result<Classes> {
        self.readers.entry(goal).or_default().insert(self.current);
        let known = self.known.entry(goal).or_insert_with(|| {
            self.stale.insert(goal);
            Classes::new()
        });
        let known = known.clone();
        self.spend(1 + known.len()).map(|()| known)
    }

    fn compute(&mut self, goal: Goal) -> Result<Classes> {
        let mut found = Classes::new();
        match goal {
            Goal::Term => found = self.term()?,
            Goal::Unfold(constant) => found = self.contract(constant, &[])?,
            Goal::Contract(function, argument) => {
                let head = self.spines[function].full().expect("only a full class is contracted");
                for mut binding in self.argument_lists(function)? {
                    binding.push(argument);
                    found.extend(self.contract(head, &binding)?);
                }
            }
            Goal::Heads(class) => {
                for part in self.parts[class].clone() {
                    found.extend(match part {
                        Part::Constant(constant) => self.ask(Goal::Unfold(constant))?,
                        Part::Apply(function, argument) => {
                            let heads = self.heads(function)?;
                            self.give(&heads, &Classes::from([argument]))?
                        }
                    });
                }
            }
            Goal::Normal(class) => found.extend(self.normal(class)?.then_some(class)),
        }
        Ok(found)
    }

    fn transition(&mut self, part: Part) -> Result<Class> {
        self.spend(1)?;
        match (self.table.get(&part), part) {
            (Some(&class), _) => Ok(class),
            (None, Part::Constant(symbol)) => {
                invalid("flow", format!("no transition for {}", self.system.symbol_text(symbol)))
            }
            (None, Part::Apply(function, argument)) => {
                invalid("flow", format!("no transition for @({function},{argument})"))
            }
        }
    }

    fn argument_lists(&mut self, class: Class) -> Result<Vec<Vec<Class>>> {
        let mut lists = Vec::new();
        for part in self.parts[class].clone() {
            let Part::Apply(function, argument) = part else { return Ok(vec![Vec::new()]) };
            for list in self.argument_lists(function)? {
                self.spend(1 + 4 * list.len())?;
                lists.push([list, vec![argument]].concat());
            }
        }
        Ok(lists)
    }

    /// Applies each waiting class to each argument.
    fn give(&mut self, functions: &Classes, arguments: &Classes) -> Result<Classes> {
        let mut found = Classes::new();
        for (&function, &argument) in
            functions.iter().flat_map(|function| arguments.iter().map(move |argument| (function, argument)))
        {
            if self.spines[function].full().is_some() {
                found.extend(self.ask(Goal::Contract(function, argument))?);
            } else {
                found.insert(self.transition(Part::Apply(function, argument))?);
            }
        }
        Ok(found)
    }

    /// From the classes of a symbol's arguments: the values if innermost, and its one class if outermost.
    pub fn node(&mut self, symbol: Symbol, args: &[Classes]) -> Result<Classes> {
        let is_innermost = self.claim.strategy == Strategy::Innermost;
        let only = |classes: &Classes| *classes.first().expect("a term has a class");
        let part = match args {
            [functions, arguments] if is_innermost => return self.give(functions, arguments),
            [function, argument] => Part::Apply(only(function), only(argument)),
            _ if is_innermost && self.combinators.spine(symbol) == Spine::Active => {
                return self.ask(Goal::Unfold(symbol));
            }
            _ => Part::Constant(symbol),
        };
        Ok(Classes::from([self.transition(part)?]))
    }

    fn instance(&mut self, term: &Term, binding: &[Class]) -> Result<Classes> {
        match term {
            Term::Var(variable) => Ok(Classes::from([binding[*variable]])),
            Term::App(symbol, args) => {
                let args = args.iter().map(|arg| self.instance(arg, binding)).collect::<Result<Vec<_>>>()?;
                self.node(*symbol, &args)
            }
        }
    }

    fn contract(&mut self, head: Symbol, binding: &[Class]) -> Result<Classes> {
        let classes = self.instance(&self.combinators.rule(head).rhs.clone(), binding)?;
        match classes.first() {
            Some(&class) if self.claim.strategy == Strategy::Outermost => self.heads(class),
            _ => Ok(classes),
        }
    }

    fn heads(&mut self, class: Class) -> Result<Classes> {
        if self.spines[class] == Spine::Active { self.ask(Goal::Heads(class)) } else { Ok(Classes::from([class])) }
    }

    fn is_normal(&mut self, class: Class) -> Result<bool> {
        Ok(!self.ask(Goal::Normal(class))?.is_empty())
    }

    /// It asks for every part, so that which transitions are needed does not depend on any order.
    fn normal(&mut self, class: Class) -> Result<bool> {
        let mut is_normal = false;
        if self.spines[class] == Spine::Active {
            for head in self.heads(class)? {
                is_normal |= self.is_normal(head)?;
            }
            return Ok(is_normal);
        }
        for part in self.parts[class].clone() {
            is_normal |= match part {
                Part::Constant(_) => true,
                Part::Apply(function, argument) => self.is_normal(function)? & self.is_normal(argument)?,
            };
        }
        Ok(is_normal)
    }

    fn term(&mut self) -> Result<Classes> {
        let (term, mut classes) = (&self.claim.term, FxHashMap::<_, Classes>::default());
        for node in term.subterms() {
            if !term.dag.args(node).is_empty() && term.dag.symbol(node) != self.combinators.apply {
                return invalid("flow", "the term has a function symbol that the rules do not");
            }
            let args: Vec<Classes> = term.dag.args(node).iter().map(|arg| classes[arg].clone()).collect();
            classes.insert(node, self.node(term.dag.symbol(node), &args)?);
        }
        match classes[&term.root].first() {
            Some(&class) if self.claim.strategy == Strategy::Outermost => self.ask(Goal::Normal(class)),
            _ => Ok(classes[&term.root].clone()),
        }
    }
}
