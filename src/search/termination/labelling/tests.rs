//! No step may lose a loop. The systems are random, and their loops are found by rewriting.

use super::completion::{Sharing, seek};
use super::{neighbours, weights};
use crate::proof::Budget;
use crate::proof::termination::contexts::Contexts;
use crate::proof::termination::labelling::Labelling;
use crate::proof::termination::{Number, Origin, Problem, Step};
use crate::rewriting::{Symbol, word};
use crate::search::termination::goal::{Goal, Setting};
use crate::stop::Stop;
use fastrand::Rng;

type Word = Vec<Symbol>;

fn goal(source: &str) -> Goal {
    Goal::new(Problem::of(&crate::testing::system(source)), Setting { for_ceta: false, stop: Stop::new() })
}

/// Each word that one step leads to, with the rule's number and whether it is weak.
fn steps(problem: &Problem, from: &[Symbol]) -> Vec<(Word, Number, bool)> {
    let mut all = Vec::new();
    for rule in problem.rules.iter() {
        let [lhs, rhs] = word::sides(rule).unwrap();
        for place in (0..=from.len()).filter(|&place| from[place..].starts_with(&lhs)) {
            all.push(([&from[..place], &rhs, &from[place + lhs.len()..]].concat(), rule.number, rule.is_weak));
        }
    }
    all
}

/// A word, and steps of which one is strict, and whose last word holds the first.
struct Loop {
    goal: Goal,
    start: Word,
    steps: Vec<(Word, Number, bool)>,
}

/// With empty sides and weak rules among them.
fn loops(seed: u64, count: usize) -> impl Iterator<Item = Loop> {
    let mut random = Rng::with_seed(seed);
    let attempt = move || {
        let mut side = |least| {
            (0..random.usize(least..=3))
                .fold("x".into(), |rest: String, _| format!("({} {rest})", random.char('a'..='c')))
        };
        let sides: Vec<[String; 2]> = [1, 1, 0].map(|least| [side(least), side(0)]).into();
        let rules = sides.iter().take(random.usize(2..=3)).map(|[lhs, rhs]| {
            let is_weak = random.u8(..4) < if lhs == "x" { 3 } else { 1 };
            format!("(rule {lhs} {rhs}{})", if is_weak { " :cost 0" } else { "" })
        });
        let goal = goal(&format!("(format TRS) (fun a 1) (fun b 1) (fun c 1) {}", rules.collect::<String>()));
        let [start, _] = word::sides(&goal.problem.rules[random.usize(..2)]).unwrap();
        let mut taken: Vec<(Word, Number, bool)> = Vec::new();
        for _ in 0..6 {
            taken.push(random.choice(steps(&goal.problem, taken.last().map_or(&start, |step| &step.0)))?);
            if taken.iter().any(|step| !step.2)
                && taken[taken.len() - 1].0.windows(start.len()).any(|part| part == start)
            {
                return Some(Loop { goal, start, steps: taken });
            }
        }
        None
    };
    std::iter::repeat_with(attempt).flatten().take(count)
}

impl Loop {
    /// Whether the images of its words are steps of `problem`, which are strict where its own are.
    fn goes_on_in(&self, problem: &Problem, image: impl Fn(&Word) -> Word) -> bool {
        let words = std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.0));
        words.zip(&self.steps).all(|(from, (to, _, is_weak))| {
            steps(problem, &image(from)).iter().any(|step| step.0 == image(to) && step.2 <= *is_weak)
        })
    }
}

#[test]
fn weights_leave_every_loop() {
    let mut removals = [0; 2];
    for own in loops(1, 2000) {
        let budget = Budget::default();
        let advances = [weights::remove(&own.goal, &budget), neighbours::weigh(&own.goal, 1, &budget)];
        for (advance, count) in advances.into_iter().zip(&mut removals) {
            if let Some(advance) = advance.unwrap() {
                *count += 1;
                assert!(advance.left.iter().any(|left| own.goes_on_in(left, Word::clone)), "{:?}", advance.steps);
            }
        }
    }
    assert!(removals.iter().all(|&count| count > 200), "{removals:?}");
}

#[test]
fn closure_and_labelling_leave_every_loop() {
    let (mut random, mut models) = (Rng::with_seed(2), 0);
    for own in loops(3, 2000) {
        let (plain, budget) = (&own.goal.problem, Budget::default());
        let closed = plain.rules.iter().map(|rule| rule.number).filter(|_| random.u8(..8) > 0).collect();
        let closed = Step::CloseUnderContexts(Contexts { closed }).apply(plain, &budget).unwrap().remove(0);
        let in_context = |word: &Word| [&own.start[..1], word].concat();
        assert!(own.goes_on_in(&closed, in_context));

        // Most of these are no models, and must be refused.
        let entries = random.usize(1..=2);
        let model = ["a", "b", "c"].map(|name| (name.into(), (0..entries).map(|_| random.usize(..2)).collect()));
        let labelling = Labelling { values: 2, model: model.into() };
        let Ok(left) = Step::Label(labelling.clone()).apply(&closed, &budget) else { continue };
        let labelled = |word: &Word| {
            let (mut value, symbols, mut word) = (0, &left[0].symbols, in_context(word));
            for letter in word.iter_mut().rev() {
                let origin = Origin::Labelled(*letter, vec![value]);
                value = labelling.model[symbols.name(*letter)][value % entries];
                *letter = symbols.signature.symbols().find(|&own| *symbols.origin(own) == origin).unwrap_or(*letter);
            }
            word
        };
        assert!(own.goes_on_in(&left[0], labelled), "{labelling:?}");
        models += 1;
    }
    assert!(models > 500, "{models}");
}

fn bounds(goal: &Goal, sharing: Sharing, work: u64) -> Option<Vec<Step>> {
    seek(goal, sharing).next(work)
}

/// The automaton is that of the system without one of the loop's rules, so it is nearly closed.
#[test]
fn no_automaton_bounds_a_loop() {
    let mut refused = 0;
    for own in loops(4, 2000) {
        let (problem, mut part) = (&own.goal.problem, own.goal.clone());
        let others = problem.rules.iter().filter(|rule| rule.number != own.steps[0].1).cloned().collect();
        part.problem.rules = problem.rules.only(others).into();
        if let Some(steps) = bounds(&part, Sharing::ByRule, 300) {
            assert!(own.goal.advance(steps, &Budget::default()).is_err());
            refused += 1;
        }
        assert!(bounds(&own.goal, Sharing::ByRule, 300).is_none());
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn each_move_proves_what_it_is_for() {
    let is_proof = |goal: &Goal, steps| goal.advance(steps, &Budget::default()).unwrap().left.is_empty();
    for (source, sharing) in [
        ("(RULES a a -> a b a)", Sharing::ByRule),
        ("(VAR x y) (RULES f(g(x),y) -> g(h(x,y)) h(x,a) -> f(b,x) g(g(x)) -> x)", Sharing::ByRule),
        ("(RULES a a b b -> b b b a a a)", Sharing::ByPlace),
    ] {
        assert!(is_proof(&goal(source), bounds(&goal(source), sharing, 1_000_000).expect(source)));
    }
    for (source, depth) in [
        ("(RULES a a -> a b a, b ->= b b)", 1),
        ("(RULES a a a -> a a b a a)", 2),
        ("(VAR x) (RULES f(a,x) -> f(b,x) g(b) -> g(a))", 1),
    ] {
        let (goal, budget) = (goal(source), Budget::default());
        assert!(weights::remove(&goal, &budget).unwrap().is_none(), "{source}");
        assert!(is_proof(&goal, neighbours::weigh(&goal, depth, &budget).unwrap().expect(source).steps), "{source}");
    }
    let duplicating = goal("(VAR x) (RULES f(x) -> g(x,x))");
    assert!(weights::remove(&duplicating, &Budget::default()).unwrap().is_none());
}
