//! Accepted terms stay accepted along real innermost steps. This file has its own terms, parser,
//! rewriting and automaton runs, so that it shares nothing with the checker.

use crate::common::{Sandbox, in_repository, read_json};
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Combinator,
    Apply(usize, usize),
}

struct World {
    variables: Vec<String>,
    right_side: String,
    automaton: Value,
    shapes: Vec<Shape>,
    known: HashMap<Shape, usize>,
    states: Vec<BTreeSet<u64>>,
    is_normal: Vec<bool>,
}

impl World {
    fn new(certificate: &Value) -> Self {
        let (left, right) = certificate["rule"].as_str().unwrap().split_once(" -> ").unwrap();
        let variables = left.split(' ').skip(1).map(String::from).collect();
        let automaton = certificate["automaton"].clone();
        let mut world = Self {
            variables,
            right_side: right.into(),
            automaton,
            shapes: Vec::new(),
            known: HashMap::new(),
            states: Vec::new(),
            is_normal: Vec::new(),
        };
        world.term(Shape::Combinator);
        world
    }

    fn last_state(&self) -> u64 {
        self.automaton["final"][0].as_u64().unwrap()
    }

    fn term(&mut self, shape: Shape) -> usize {
        if let Some(&term) = self.known.get(&shape) {
            return term;
        }
        let children = if let Shape::Apply(function, argument) = shape { vec![function, argument] } else { Vec::new() };
        let fits = |transition: &&Value| {
            let args = transition["args"].as_array().unwrap();
            args.len() == children.len()
                && args
                    .iter()
                    .zip(&children)
                    .all(|(state, &child)| self.states[child].contains(&state.as_u64().unwrap()))
        };
        let mut states: BTreeSet<u64> = self.automaton["transitions"]
            .as_array()
            .unwrap()
            .iter()
            .filter(fits)
            .map(|transition| transition["to"].as_u64().unwrap())
            .collect();
        let have_runs = children.iter().all(|&child| !self.states[child].is_empty());
        if self.automaton["sink"] == true && have_runs && children.iter().any(|&child| self.is_accepted(child)) {
            states.insert(self.last_state());
        }
        let term = self.shapes.len();
        self.shapes.push(shape);
        self.known.insert(shape, term);
        self.states.push(states);
        self.is_normal.push(
            self.arguments(term).len() < self.variables.len() && children.iter().all(|&child| self.is_normal[child]),
        );
        term
    }

    fn is_accepted(&self, term: usize) -> bool {
        self.states[term].contains(&self.last_state())
    }

    fn arguments(&self, term: usize) -> Vec<usize> {
        match self.shapes[term] {
            Shape::Combinator => Vec::new(),
            Shape::Apply(function, argument) => [self.arguments(function), vec![argument]].concat(),
        }
    }

    /// A word that is no variable is the combinator.
    fn read(&mut self, text: &str, values: &[usize]) -> usize {
        let mut open: Vec<Option<usize>> = vec![None];
        for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let next = match word {
                "(" => {
                    open.push(None);
                    continue;
                }
                ")" => open.pop().unwrap().unwrap(),
                _ => self.variables.iter().position(|name| name == word).map_or(0, |place| values[place]),
            };
            let so_far = open.pop().unwrap();
            open.push(Some(so_far.map_or(next, |function| self.term(Shape::Apply(function, next)))));
        }
        open[0].unwrap()
    }

    fn random_innermost_step(&mut self, term: usize, random: &mut fastrand::Rng) -> usize {
        let Shape::Apply(function, argument) = self.shapes[term] else { unreachable!("the combinator is normal") };
        let shape = match (self.is_normal[function], self.is_normal[argument]) {
            (true, true) => return self.read(&self.right_side.clone(), &self.arguments(term)),
            (false, argument_is_normal) if argument_is_normal || random.bool() => {
                Shape::Apply(self.random_innermost_step(function, random), argument)
            }
            _ => Shape::Apply(function, self.random_innermost_step(argument, random)),
        };
        self.term(shape)
    }

    /// The first step at which the term is not accepted, or is a normal form.
    fn first_failure(&mut self, mut term: usize, random: &mut fastrand::Rng) -> Option<usize> {
        (0..60).find(|_| {
            let fails = !self.is_accepted(term) || self.is_normal[term];
            if !fails {
                term = self.random_innermost_step(term, random);
            }
            fails
        })
    }
}

#[test]
fn accepted_terms_stay_accepted() {
    let sandbox = Sandbox::new();
    let stored = ["P", "P3", "D1", "D2", "Phi", "Phi2", "S1", "S2", "S3", "S4"]
        .map(|name| read_json(in_repository(&format!("solutions/{name}.json"))));
    let fresh = ["S", "O", "P --method ez", "'Z x y z -> z z (y z)'"]
        .map(|problem| sandbox.line(&format!("prove {problem} --format json")).exits(0).json());
    let mut random = fastrand::Rng::with_seed(7);
    for certificate in stored.iter().chain(&fresh) {
        let mut world = World::new(certificate);
        let shortest = world.read(certificate["term"].as_str().unwrap(), &[]);
        let mut inhabitants: Vec<usize> = (0..=shortest).collect();
        for _ in 0..600 {
            let [function, argument] = [(); 2].map(|()| inhabitants[random.usize(..inhabitants.len())]);
            let term = world.term(Shape::Apply(function, argument));
            inhabitants.extend(Some(term).filter(|&term| !world.states[term].is_empty() && !world.is_accepted(term)));
        }
        let others: Vec<usize> =
            (0..world.shapes.len()).rev().filter(|&term| world.is_accepted(term)).take(10).collect();
        for term in others.into_iter().chain([shortest]) {
            assert_eq!(world.first_failure(term, &mut random), None, "{}", certificate["rule"]);
        }
    }
}

#[test]
fn the_walk_notices_a_wrong_rule() {
    let mut certificate = read_json(in_repository("solutions/P.json"));
    certificate["rule"] = "P x y z -> x (y z)".into();
    let mut world = World::new(&certificate);
    let term = world.read(certificate["term"].as_str().unwrap(), &[]);
    assert!(world.first_failure(term, &mut fastrand::Rng::with_seed(7)).is_some());
}
