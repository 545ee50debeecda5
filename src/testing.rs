//! Helpers for the unit tests.

use crate::automaton::Method;
use crate::encoding::frame::Frame;
use crate::encoding::{Formula, Question, Recipe};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::{Certificate, Claim};
use crate::rewriting::{Ground, Relation, System};
use crate::sat::embedded::Embedded;
use crate::sat::{Answer, Lit};
use crate::stop::Stop;
use std::sync::Arc;

pub fn system(source: &str) -> Arc<System> {
    crate::syntax::problem::Problem::parse(source).unwrap().system
}

pub fn restricted(source: &str, relation: Relation) -> Arc<System> {
    crate::syntax::problem::Problem::parse(source).unwrap().with_rewriting(relation).unwrap().system
}

pub fn question(source: &str, method: Method, states: usize) -> Question {
    Question::new(&system(source), None, method, states).unwrap()
}

pub fn is_proof(question: &Question, claim: &AutomatonClaim) -> bool {
    Certificate::check(question.system.clone(), Claim::Automaton(claim.clone())).is_ok()
}

pub fn loaded(formula: &Formula) -> Embedded {
    let mut solver = Embedded::new(&Stop::default());
    formula.emit(&mut solver);
    solver
}

/// Whether the whole formula has a model. A model must be a proof.
pub fn is_satisfiable(recipe: Recipe) -> bool {
    let formula = crate::pipeline::encode::formula(recipe, 1, &Stop::default(), &|_| {}).unwrap();
    let mut solver = loaded(&formula);
    let is_satisfiable = solver.solve(None) == Answer::Satisfiable(());
    let question = &formula.recipe.question;
    assert!(
        !is_satisfiable || is_proof(question, &formula.read(|literal| solver.is_true(literal))),
        "{}",
        question.system.source()
    );
    is_satisfiable
}

/// Every automaton that the frame can spell, each with the literals that spell it.
pub fn all_automata(frame: &Frame) -> impl Iterator<Item = (AutomatonClaim, Vec<Lit>)> {
    let mut variables = Vec::new();
    frame.read(|variable| {
        variables.push(variable);
        false
    });
    (0..1u32 << variables.len()).map(move |bits| {
        let literals: Vec<Lit> =
            variables.iter().enumerate().map(|(place, variable)| variable.with_sign(bits >> place & 1 == 1)).collect();
        (frame.read(|variable| literals.contains(&variable)), literals)
    })
}

/// It may erase.
pub fn random_combinator(random: &mut fastrand::Rng, variables: usize) -> String {
    fn tree(random: &mut fastrand::Rng, names: &[&str], leaves: usize) -> String {
        if leaves == 1 {
            return names[random.usize(..names.len())].into();
        }
        let on_left = random.usize(1..leaves);
        format!("({} {})", tree(random, names, on_left), tree(random, names, leaves - on_left))
    }
    let (names, leaves) = (&["x", "y", "z"][..variables], random.usize(1..=variables + 2));
    format!("Z {} -> {}", names.join(" "), tree(random, names, leaves))
}

/// Left-linear rules over these symbols, in WST.
pub fn random_system(random: &mut fastrand::Rng, symbols: &[(&str, usize)]) -> String {
    fn term(
        random: &mut fastrand::Rng,
        symbols: &[(&str, usize)],
        depth: usize,
        variable: &mut dyn FnMut(&mut fastrand::Rng) -> String,
    ) -> String {
        let (name, arity) = symbols[random.usize(..symbols.len())];
        let mut arg = || {
            if depth == 0 || random.u8(..3) > 0 { variable(random) } else { term(random, symbols, depth - 1, variable) }
        };
        format!("{name}({})", (0..arity).map(|_| arg()).collect::<Vec<_>>().join(","))
    }
    let mut rules = String::new();
    for _ in 0..random.usize(1..=3) {
        let mut count = 0;
        let lhs = term(random, symbols, 1, &mut |_| {
            count += 1;
            format!("x{}", count - 1)
        });
        let mut used =
            |random: &mut fastrand::Rng| if count == 0 { "a".into() } else { format!("x{}", random.usize(..count)) };
        let rhs = if random.u8(..6) == 0 { used(random) } else { term(random, symbols, 2, &mut used) };
        rules += &format!("{lhs} -> {rhs} ");
    }
    format!("(VAR {}) (RULES {rules})", (0..50).map(|number| format!("x{number} ")).collect::<String>())
}

/// The system gains the term's free variables.
pub fn system_and_term(source: &str, term: &str) -> (Arc<System>, Arc<Ground>) {
    let (system, term) = crate::syntax::typed_term::read_question(&system(source), term, &mut Vec::new()).unwrap();
    (system, term.into())
}
