//! The checker's fixed point, computed while the classes are still being made. It is built for speed
//! and is not trusted. Each set is a cell, and each value goes once to each listener of its cell.

use super::tuning::EVENTS_BETWEEN_LOOKS;
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::rewriting::{Combinators, Ground, Spine, Strategy, Symbol, Term};
use crate::search::agenda::Work;
use crate::stop::Stop;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::sync::Arc;

/// Decides each transition when it is first needed. Any name will do for a class.
pub trait Classifier {
    /// `part` is in the classifier's own names. Terms with one name must have one spine.
    fn classify(&mut self, part: Part, spine: Spine) -> Class;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Proved,
    MayReturn,
    OutOfWork,
}

crate::index::index_type!(Cell);
/// A class; in `Parts` a transition, and in `Arguments` a list.
type Value = u32;
const EMPTY_LIST: Value = Value::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Parts(Class),
    Arguments(Class),
    Heads(Class),
    Normal(Class),
    Contract(Class, Class),
    Unfold(Symbol),
    Only(Class),
    /// The values of one cell applied to those of another.
    Applied(Cell, Cell),
}

/// What to do with a value. The result goes to the listener's target.
#[derive(Clone, Copy)]
enum Action {
    Copy,
    ListArguments,
    Append(Class),
    Reduce,
    GiveArgument(Class),
    GiveArguments(Cell),
    GiveTo(Class),
    Contract(Symbol, Class),
    NormaliseHead,
    NormaliseParts,
    ThenCopy(Cell),
}

#[derive(Default)]
struct Contents {
    values: SmallVec<[Value; 4]>,
    listeners: SmallVec<[(Action, Cell); 2]>,
}

pub struct Fixpoint<'a, C> {
    combinators: &'a Combinators,
    strategy: Strategy,
    term: &'a Arc<Ground>,
    classifier: C,
    /// By class, with the classifier's name for it.
    spines: Vec<(Spine, Class)>,
    by_name: FxHashMap<Class, Class>,
    table: FxHashMap<Part, Class>,
    transitions: Vec<(Part, Class)>,
    lists: Vec<(Value, Class)>,
    keys: FxHashMap<Key, Cell>,
    cells: Vec<Contents>,
    held: FxHashSet<(Cell, Value)>,
    copies: FxHashSet<(Cell, Cell)>,
    events: VecDeque<(Action, Cell, Value)>,
    pub work: Work,
}

impl<'a, C: Classifier> Fixpoint<'a, C> {
    pub fn new(combinators: &'a Combinators, strategy: Strategy, term: &'a Arc<Ground>, classifier: C) -> Self {
        let (spines, by_name, table, transitions, lists, keys, cells, held, copies, events) = Default::default();
        Self {
            combinators,
            strategy,
            term,
            classifier,
            spines,
            by_name,
            table,
            transitions,
            lists,
            keys,
            cells,
            held,
            copies,
            events,
            work: 10,
        }
    }

    pub fn run(&mut self, limit: Work, stop: &Stop) -> Ending {
        let (result, mut handled) = (self.start(), 0u64);
        while self.cells[result].values.is_empty() {
            let Some((action, target, value)) = self.events.pop_front() else { return Ending::Proved };
            handled += 1;
            if self.work > limit || handled.is_multiple_of(EVENTS_BETWEEN_LOOKS) && stop.reached() {
                return Ending::OutOfWork;
            }
            self.handle(action, target, value);
        }
        Ending::MayReturn
    }

    pub fn into_claim(self) -> FlowClaim {
        FlowClaim {
            strategy: self.strategy,
            classes: self.spines.len(),
            transitions: self.transitions,
            term: self.term.clone(),
        }
    }

    fn start(&mut self) -> Cell {
        let Ground { dag, root } = &**self.term;
        let (mut classes, mut cells) = (Vec::new(), Vec::new());
        for node in dag.nodes_from(0) {
            self.work += 1;
            match (self.strategy, dag.args(node)) {
                (Strategy::Outermost, &[f, x]) => {
                    classes.push(self.class(Part::Apply(classes[f.index()], classes[x.index()])))
                }
                (Strategy::Outermost, _) => classes.push(self.class(Part::Constant(dag.symbol(node)))),
                (Strategy::Innermost, &[f, x]) => {
                    cells.push(self.cell(Key::Applied(cells[f.index()], cells[x.index()])))
                }
                (Strategy::Innermost, _) => cells.push(self.values(&Term::App(dag.symbol(node), Vec::new()), &[])),
            }
        }
        if self.strategy == Strategy::Innermost {
            cells[root.index()]
        } else {
            self.cell(Key::Normal(classes[root.index()]))
        }
    }

    fn spine(&self, class: Class) -> Spine {
        self.spines[class].0
    }

    fn class(&mut self, part: Part) -> Class {
        if let Some(&class) = self.table.get(&part) {
            return class;
        }
        let (named, spine) = match part {
            Part::Constant(symbol) => (part, self.combinators.spine(symbol)),
            Part::Apply(f, x) => (Part::Apply(self.spines[f].1, self.spines[x].1), self.spine(f).applied()),
        };
        let name = self.classifier.classify(named, spine);
        let class = *self.by_name.entry(name).or_insert_with(|| {
            self.spines.push((spine, name));
            Class::new(self.spines.len() - 1)
        });
        self.work += 2;
        self.table.insert(part, class);
        self.transitions.push((part, class));
        let parts = self.cell(Key::Parts(class));
        self.add(parts, self.transitions.len() as Value - 1);
        class
    }

    fn add(&mut self, cell: Cell, value: Value) {
        if self.held.insert((cell, value)) {
            let contents = &mut self.cells[cell];
            contents.values.push(value);
            self.work += contents.listeners.len() as Work;
            self.events.extend(contents.listeners.iter().map(|&(action, target)| (action, target, value)));
        }
    }

    fn listen(&mut self, source: Cell, action: Action, target: Cell) {
        if matches!(action, Action::Copy) && !self.copies.insert((source, target)) {
            return;
        }
        let contents = &mut self.cells[source];
        contents.listeners.push((action, target));
        self.work += contents.values.len() as Work;
        self.events.extend(contents.values.iter().map(|&value| (action, target, value)));
    }

    fn listen_to(&mut self, source: Key, action: Action, target: Cell) {
        let source = self.cell(source);
        self.listen(source, action, target);
    }

    fn cell(&mut self, key: Key) -> Cell {
        let cell = Cell::new(self.cells.len());
        if let Some(&known) = Some(&*self.keys.entry(key).or_insert(cell)).filter(|&&known| known != cell) {
            return known;
        }
        self.cells.push(Contents::default());
        match key {
            Key::Parts(_) => {}
            Key::Only(class) => self.add(cell, class.index() as Value),
            Key::Arguments(class) => self.listen_to(Key::Parts(class), Action::ListArguments, cell),
            Key::Heads(class) => self.listen_to(Key::Parts(class), Action::Reduce, cell),
            Key::Normal(class) if self.spine(class) == Spine::Active => {
                self.listen_to(Key::Heads(class), Action::NormaliseHead, cell)
            }
            Key::Normal(class) => self.listen_to(Key::Parts(class), Action::NormaliseParts, cell),
            Key::Applied(functions, arguments) => self.listen(functions, Action::GiveArguments(arguments), cell),
            Key::Unfold(constant) => self.contract(constant, &[], cell),
            Key::Contract(function, argument) => {
                let head = self.spine(function).full().expect("only a full class is contracted");
                self.listen_to(Key::Arguments(function), Action::Contract(head, argument), cell);
            }
        }
        cell
    }

    fn handle(&mut self, action: Action, target: Cell, value: Value) {
        let class = Class::new(value as usize);
        match action {
            Action::Copy => self.add(target, value),
            Action::GiveArgument(argument) => self.give(class, argument, target),
            Action::GiveTo(function) => self.give(function, class, target),
            Action::GiveArguments(arguments) => self.listen(arguments, Action::GiveTo(class), target),
            Action::NormaliseHead => self.listen_to(Key::Normal(class), Action::Copy, target),
            Action::ThenCopy(source) => self.listen(source, Action::Copy, target),
            Action::Append(argument) => {
                self.lists.push((value, argument));
                self.add(target, self.lists.len() as Value - 1);
            }
            Action::Contract(head, argument) => {
                let (mut binding, mut list) = (SmallVec::<[Class; 8]>::from_slice(&[argument]), value);
                while let Some(&(rest, argument)) = self.lists.get(list as usize) {
                    binding.push(argument);
                    list = rest;
                }
                binding.reverse();
                self.contract(head, &binding, target);
            }
            Action::ListArguments | Action::Reduce | Action::NormaliseParts => {
                self.handle_part(action, target, self.transitions[value as usize].0)
            }
        }
    }

    fn handle_part(&mut self, action: Action, target: Cell, part: Part) {
        match (action, part) {
            (Action::Reduce, Part::Constant(constant)) => self.listen_to(Key::Unfold(constant), Action::Copy, target),
            (Action::Reduce, Part::Apply(f, x)) if self.spine(f) == Spine::Active => {
                self.listen_to(Key::Heads(f), Action::GiveArgument(x), target)
            }
            (Action::Reduce, Part::Apply(f, x)) => self.give(f, x, target),
            // In a `Normal` cell, any one value says yes.
            (_, Part::Constant(_)) => self.add(target, EMPTY_LIST),
            (Action::ListArguments, Part::Apply(f, x)) => self.listen_to(Key::Arguments(f), Action::Append(x), target),
            (_, Part::Apply(f, x)) => {
                let argument = self.cell(Key::Normal(x));
                self.listen_to(Key::Normal(f), Action::ThenCopy(argument), target);
            }
        }
    }

    fn give(&mut self, function: Class, argument: Class, target: Cell) {
        if self.spine(function).full().is_some() {
            return self.listen_to(Key::Contract(function, argument), Action::Copy, target);
        }
        let class = self.class(Part::Apply(function, argument));
        self.add(target, class.index() as Value);
    }

    fn contract(&mut self, head: Symbol, binding: &[Class], target: Cell) {
        let right = &self.combinators.rule(head).rhs;
        self.work += 1;
        if self.strategy == Strategy::Innermost {
            let values = self.values(right, binding);
            return self.listen(values, Action::Copy, target);
        }
        match self.instance(right, binding) {
            class if self.spine(class) == Spine::Active => self.listen_to(Key::Heads(class), Action::Copy, target),
            class => self.add(target, class.index() as Value),
        }
    }

    fn instance(&mut self, term: &Term, binding: &[Class]) -> Class {
        let part = match (term, term.args()) {
            (Term::Var(variable), _) => return binding[*variable],
            (_, [function, argument]) => {
                Part::Apply(self.instance(function, binding), self.instance(argument, binding))
            }
            (Term::App(constant, _), _) => Part::Constant(*constant),
        };
        self.class(part)
    }

    fn values(&mut self, term: &Term, binding: &[Class]) -> Cell {
        let key = match (term, term.args()) {
            (Term::Var(variable), _) => Key::Only(binding[*variable]),
            (_, [function, argument]) => Key::Applied(self.values(function, binding), self.values(argument, binding)),
            (Term::App(constant, _), _) if self.combinators.spine(*constant) == Spine::Active => Key::Unfold(*constant),
            (Term::App(constant, _), _) => Key::Only(self.class(Part::Constant(*constant))),
        };
        self.cell(key)
    }
}
