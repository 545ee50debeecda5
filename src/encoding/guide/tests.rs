use super::*;
use crate::encoding::{Formula, Recipe};
use crate::sat::Answer;
use crate::testing::{is_satisfiable, loaded, question, random_combinator, random_system, restricted};

fn plain(question: &Question) -> Recipe {
    Recipe::new(question.clone(), Encoding::Compact, None)
}

fn random_question(random: &mut fastrand::Rng, round: usize) -> Question {
    if !round.is_multiple_of(3) {
        return question(&random_combinator(random, 1 + round % 4 % 3), Method::Sink, random.usize(1..=5));
    }
    let source = random_system(random, &[("a", 0), ("g", 1), ("h", 1), ("f", 2)]);
    let relation = if random.bool() { Relation::Full } else { Relation::Innermost };
    Question::new(&restricted(&source, relation), None, Method::Sink, random.usize(1..=4)).unwrap()
}

#[test]
fn a_guided_formula_is_satisfiable_exactly_when_the_plain_one_is() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(27), [0, 0]);
    for round in 0..300 {
        let question = random_question(&mut random, round);
        let expected = is_satisfiable(plain(&question));
        let guided = is_satisfiable(plain(&question).guided(Some(Guidance::default())));
        assert_eq!(guided, expected, "{} states: {}", question.states, question.system.source());
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

/// The catch-all has no variables, so it is held against the plain formula in which unit clauses spell it out.
#[test]
fn a_catch_all_means_what_its_transitions_would() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(28), [0, 0]);
    let guidance = Guidance { catch_all: true, ..Guidance::default() };
    for round in 0..200 {
        let question = random_question(&mut random, round);
        if guidance.fits(&question, Encoding::Compact).is_err() {
            continue;
        }
        let spelled_out = Formula::new(Recipe::unsorted(question.clone())).unwrap();
        let (mut solver, catch_all) = (loaded(&spelled_out), State::new(question.states - 2));
        for (Transition { args, to, .. }, variable) in spelled_out.frame.transitions() {
            if to == catch_all || args.contains(&catch_all) {
                solver.add(&[variable.with_sign(to == catch_all)]);
            }
        }
        let expected = solver.solve(None) == Answer::Satisfiable(());
        assert_eq!(is_satisfiable(plain(&question).guided(Some(guidance))), expected, "{}", question.system.source());
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 15), "{verdicts:?}");
}
