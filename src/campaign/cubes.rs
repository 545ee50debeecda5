//! A cube, or a piece of one. The tests show that the cubes and their pieces are complete.

use serde::{Deserialize, Serialize};

/// A cube, or a piece of one. Each digit of `halves` gives a value to one more transition.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Subcube {
    /// Its line in `cubes.txt`.
    pub cube: usize,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub halves: String,
}

impl Subcube {
    pub fn halve(&self) -> [Self; 2] {
        ['0', '1'].map(|digit| Self { cube: self.cube, halves: format!("{}{digit}", self.halves) })
    }

    /// Its share of the cube.
    pub fn share(&self) -> f64 {
        0.5f64.powi(self.halves.len() as i32)
    }
}

#[cfg(test)]
mod tests {
    use crate::automaton::Method;
    use crate::automaton::State;
    use crate::campaign::job::solve;
    use crate::encoding::Question;
    use crate::encoding::cube::{Case, Cube, Cubes};
    use crate::encoding::frame::Frame;
    use crate::encoding::tuples::{Tuple, Tuples};
    use crate::encoding::{Formula, Recipe};
    use crate::proof::automaton::AutomatonClaim;
    use crate::sat::{Answer, ClauseOutput, Lit};
    use crate::search::automata::lazy::{Aim, Lazy};
    use crate::search::automata::listing::{self, Purpose, Split};
    use crate::stop::Stop;
    use crate::testing::{all_automata, is_proof, is_satisfiable, loaded, question, random_combinator, random_system};

    fn split(question: &Question) -> Split {
        listing::split(question, Purpose::Campaign, 2, &Stop::default(), &|_, _| {}).unwrap()
    }

    fn fully_placed(cubes: &Cubes, case: Case) -> Vec<Case> {
        if cubes.free_states(&case) == 0 {
            return vec![case];
        }
        cubes.cases(&case).into_iter().flat_map(|case| fully_placed(cubes, case)).collect()
    }

    /// The units of each piece of each cube, with all free states placed.
    fn all_cases(frame: &Frame, halves: &[&str]) -> Vec<Vec<Lit>> {
        let (cubes, split) = (Cubes::new(frame), split(&frame.question));
        let parts = split.cubes.iter().flat_map(|cube| halves.iter().map(|halves| cubes.part(cube, halves)));
        parts.flat_map(|part| fully_placed(&cubes, part)).map(|case| cubes.units(&case)).collect()
    }

    fn falls_in_a_case(frame: &Frame, claim: &AutomatonClaim, cases: &[Vec<Lit>]) -> bool {
        let inner = frame.question.inner_states();
        let is_renaming = |names: &Tuple| State::all(inner).all(|state| names.contains(&state));
        Tuples::new(inner, inner, None).iter().filter(is_renaming).any(|names| {
            let rename = |state: State| names.get(state.index()).copied().unwrap_or(state);
            let renamed = claim.automaton.transitions.iter().map(|transition| {
                let args: Tuple = transition.args.iter().copied().map(rename).collect();
                frame.transition(transition.symbol, &args, rename(transition.to))
            });
            let present: Vec<u64> = renamed.flatten().map(Lit::variable).collect();
            cases.iter().any(|units| units.iter().all(|unit| present.contains(&unit.variable()) == unit.is_positive()))
        })
    }

    fn reaches_every_state(claim: &AutomatonClaim) -> bool {
        let mut reached = Vec::new();
        while let Some(transition) = claim.automaton.transitions.iter().find(|transition| {
            !reached.contains(&transition.to) && transition.args.iter().all(|arg| reached.contains(arg))
        }) {
            reached.push(transition.to);
        }
        reached.len() == claim.automaton.states
    }

    #[test]
    fn every_accepted_automaton_falls_in_a_case_after_renaming() {
        for (source, states) in [
            ("M x -> x x", 2),
            ("M x -> x x", 3),
            ("M x -> x (x x)", 3),
            ("O x y -> y (x y)", 3),
            ("(VAR x) (RULES f(f(x)) -> f(f(f(x))) f(a) -> f(f(a)))", 4),
            ("(VAR x) (RULES f(a) -> f(f(a)))", 4),
            ("(VAR x) (RULES f(a) -> f(b) b -> a)", 3),
        ] {
            let question = question(source, Method::Sink, states);
            let frame = Formula::new(Recipe::unsorted(question.clone())).unwrap().frame;
            let (cases, mut accepted) = (all_cases(&frame, &[""]), 0);
            for (claim, _) in all_automata(&frame) {
                if reaches_every_state(&claim) && is_proof(&question, &claim) {
                    assert!(falls_in_a_case(&frame, &claim, &cases), "{source}: {claim:?}");
                    accepted += 1;
                }
            }
            assert!(accepted > 0, "{source}");
        }
    }

    /// Larger sizes have up to three free states, and too many automata to list. So the solver draws some.
    #[test]
    fn random_automata_fall_in_a_case_of_a_piece() {
        let (mut random, mut drawn) = (fastrand::Rng::with_seed(15), 0);
        for round in 0..30 {
            let (source, states) = match round % 2 {
                0 => (random_combinator(&mut random, 1 + round % 3), 5),
                _ => (random_system(&mut random, &[("a", 0), ("g", 1), ("h", 1)]), 5),
            };
            let formula = Formula::new(Recipe::unsorted(question(&source, Method::Sink, states))).unwrap();
            let (frame, mut solver) = (&formula.frame, loaded(&formula));
            let cases = all_cases(frame, &["00", "01", "10", "110", "111"]);
            let variables: Vec<Lit> = frame.transitions().map(|(_, variable)| variable).collect();
            for _ in 0..40 {
                (0..8).for_each(|_| solver.assume(variables[random.usize(..variables.len())].with_sign(random.bool())));
                if solver.solve(None) == Answer::Satisfiable(()) {
                    let claim = frame.read(|variable| solver.is_true(variable));
                    assert!(falls_in_a_case(frame, &claim, &cases), "{source}: {claim:?}");
                    drawn += 1;
                }
            }
        }
        assert!(drawn > 100, "{drawn}");
    }

    #[test]
    fn lazy_closure_agrees_with_the_whole_formula_on_every_case() {
        let (mut random, mut verdicts) = (fastrand::Rng::with_seed(16), [0, 0]);
        for round in 0..30 {
            let question = question(&random_combinator(&mut random, 2 + round % 2), Method::Sink, 5);
            let formula = Formula::new(Recipe::unsorted(question.clone())).unwrap();
            let mut cases = all_cases(&formula.frame, &["0", "1"]);
            random.shuffle(&mut cases);
            for units in cases.iter().take(30) {
                let mut solver = loaded(&formula);
                units.iter().for_each(|&unit| solver.add(&[unit]));
                let has_model = solver.solve(None) == Answer::Satisfiable(());
                match Lazy::new(&formula, units, Aim::Refute, &Stop::default()).solve(u64::MAX) {
                    Answer::Satisfiable(claim) => assert!(has_model && is_proof(&question, &claim)),
                    answer => assert!(!has_model && answer == Answer::Unsatisfiable, "{}", question.system.source()),
                }
                verdicts[usize::from(has_model)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
    }

    #[test]
    fn the_halves_of_the_cubes_agree_with_the_whole_formula() {
        let (mut random, stop) = (fastrand::Rng::with_seed(4), Stop::default());
        let mut verdicts = [0, 0];
        for round in 0..60 {
            let question = question(&random_combinator(&mut random, 2 + round % 2), Method::Sink, random.usize(3..=5));
            let formula = Formula::new(Recipe::unsorted(question.clone())).unwrap();
            let cubes = Cubes::new(&formula.frame);
            let has_model = |cube: &Cube| {
                let solve = |halves| solve(&formula, &cubes, &cubes.part(cube, halves), &stop);
                ["00", "01", "1"].into_iter().any(|halves| solve(halves) != Answer::Unsatisfiable)
            };
            let by_cubes = split(&question).cubes.iter().any(has_model);
            assert_eq!(by_cubes, is_satisfiable(Recipe::unsorted(question.clone())), "{}", question.system.source());
            verdicts[usize::from(by_cubes)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 5));
    }
}
