//! A complete split of "is there a sink automaton with N states?" into cubes, and of a cube into halves.

use crate::encoding::cube::Cube;
use crate::encoding::{Question, rows};
use crate::error::{Error, Result};
use crate::progress;
use crate::search::automata::witnesses::{Coverage, Next, Witnesses};
use crate::stop::Stop;
use crate::wording::counted;
use serde::{Deserialize, Serialize};

const MAX_CUBES: usize = 10_000_000;
const MAX_ROW_SEQUENCES: f64 = 1e12;

/// A cube, or a piece of one. Each digit of `halves` gives a value to one more transition.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Part {
    /// Its line in `cubes.txt`.
    pub cube: usize,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub halves: String,
}

impl Part {
    pub fn halve(&self) -> [Self; 2] {
        ['0', '1'].map(|digit| Self { cube: self.cube, halves: format!("{}{digit}", self.halves) })
    }

    /// Its share of the cube.
    pub fn share(&self) -> f64 {
        0.5f64.powi(self.halves.len() as i32)
    }
}

pub struct Split {
    pub cubes: Vec<Cube>,
    /// The cubes whose term normalises. They need no solver.
    pub settled_by_evaluator: u64,
}

pub fn split(question: &Question, stop: &Stop) -> Result<Split> {
    let sequences = row_sequences(question);
    if sequences > MAX_ROW_SEQUENCES {
        return Err(Error::input(format!(
            "too large to split: about {sequences:.0e} terms would have to be tried, and the limit is {MAX_ROW_SEQUENCES:.0e}"
        )));
    }
    let status = progress::status_line();
    let mut split = Split { cubes: Vec::new(), settled_by_evaluator: 0 };
    for nodes in 1..=question.states {
        let mut witnesses = Witnesses::new(question, nodes, Coverage::Graphs);
        loop {
            match witnesses.next(witnesses.work() + 1_000_000) {
                _ if stop.reached() => return Err(Error::Stopped),
                _ if split.cubes.len() > MAX_CUBES => {
                    return Err(Error::input(format!("too large to split: more than {}", counted(MAX_CUBES, "cube"))));
                }
                Next::Found(cube) => split.cubes.push(cube),
                Next::OutOfWork => {}
                Next::Finished => break,
            }
            status.set_message(format!(
                "{nodes} nodes: {} normalise, {} left",
                counted(witnesses.normalising, "term"),
                counted(split.cubes.len(), "cube")
            ));
        }
        split.settled_by_evaluator += witnesses.normalising;
    }
    Ok(split)
}

/// The number of rising sequences of rows, which bounds the work of `split`.
fn row_sequences(question: &Question) -> f64 {
    let mut ending_in = vec![1.0];
    for node in 0..question.states {
        ending_in.resize(rows::count(question, node), 0.0);
        let mut total = 0.0;
        for count in &mut ending_in {
            total += *count;
            *count = total;
        }
    }
    ending_in.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::State;
    use crate::encoding::cube::CubeLiterals;
    use crate::encoding::tuples::Tuples;
    use crate::encoding::{Formula, Method, Recipe};
    use crate::sat::{Answer, Lit};
    use crate::search::automata::lazy::Lazy;
    use crate::testing::{all_automata, is_proof, is_satisfiable, question, random_combinator};

    #[test]
    fn every_accepted_automaton_falls_in_a_cube_after_renaming() {
        for (source, states) in [
            ("M x -> x x", 2),
            ("M x -> x x", 3),
            ("M x -> x (x x)", 3),
            ("O x y -> y (x y)", 3),
            ("(VAR x) (RULES f(f(x)) -> f(f(f(x))) f(a) -> f(f(a)))", 4),
            ("(VAR x) (RULES f(a) -> f(b) b -> a)", 3),
        ] {
            let question = question(source, Method::Sink, states);
            let frame = Formula::new(Recipe::unsorted(question.clone())).unwrap().frame;
            let literals = CubeLiterals::new(&frame);
            let cubes: Vec<Vec<Lit>> =
                split(&question, &Stop::default()).unwrap().cubes.iter().map(|cube| literals.of_cube(cube)).collect();
            let inner = states - 1;
            let renamings: Vec<_> = Tuples::new(inner, inner, None)
                .iter()
                .filter(|names| State::all(inner).all(|state| names.contains(&state)))
                .collect();
            let mut accepted = 0;
            for (claim, _) in all_automata(&frame).filter(|(claim, _)| is_proof(&question, claim)) {
                let falls_in_a_cube = |names: &crate::encoding::tuples::Tuple| {
                    let rename = |state: State| names.get(state.index()).copied().unwrap_or(state);
                    let renamed = claim.automaton.transitions.iter().map(|transition| {
                        frame.transition(
                            transition.symbol,
                            &transition.args.iter().copied().map(rename).collect::<Vec<_>>(),
                            rename(transition.to),
                        )
                    });
                    let present: Vec<u64> = renamed.flatten().map(Lit::variable).collect();
                    cubes.iter().any(|cube| {
                        cube.iter().all(|literal| present.contains(&literal.variable()) == literal.is_positive())
                    })
                };
                assert!(renamings.iter().any(falls_in_a_cube), "{source}: {claim:?}");
                accepted += 1;
            }
            assert!(accepted > 0, "{source}");
        }
    }

    #[test]
    fn the_halves_of_the_cubes_agree_with_the_whole_formula() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut verdicts = [0, 0];
        for round in 0..60 {
            let question = question(&random_combinator(&mut random, 2 + round % 2), Method::Sink, random.usize(3..=5));
            let formula = Formula::new(Recipe::unsorted(question.clone())).unwrap();
            let literals = CubeLiterals::new(&formula.frame);
            let has_model = |cube: &Cube| {
                let solve =
                    |halves| Lazy::new(&formula, &literals.of_part(cube, halves), &Stop::default()).solve(u64::MAX);
                ["00", "01", "1"].into_iter().any(|halves| solve(halves) != Answer::Unsatisfiable)
            };
            let by_cubes = split(&question, &Stop::default()).unwrap().cubes.iter().any(has_model);
            assert_eq!(by_cubes, is_satisfiable(Recipe::unsorted(question.clone())), "{}", question.system.source());
            verdicts[usize::from(by_cubes)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 5));
    }
}
