//! The moves that ask the embedded solver for an order. Each has one shape, and the cheap ones go first.

mod seeking;

use super::goal::{Goal, How::BySearch, Move, Turn};
use super::transforming::ROUND;
use crate::encoding::orders::Aim::{self, AllRules, SomePair, SomeRule};
use crate::encoding::orders::Join::{Either, Max, MaxOfCopies, Sum};
use crate::encoding::orders::Shape;
use crate::proof::termination::order::Arithmetic;
use crate::search::agenda::Work;

/// Symbols in a system that one order is to orient at once. A larger one is easier to read in several steps.
const SMALL_SYSTEM: usize = 400;

/// A delay in thousands of units and a weight, or `NEVER`.
type Pace = Option<(Work, f64)>;
const NEVER: Pace = None;

const fn at(delay: Work, weight: f64) -> Pace {
    Some((delay, weight))
}

/// Each row has a name, what is to fall, the shape, and its pace for terms and for strings.
macro_rules! moves {
    ($($name:literal, $aim:expr, $shape:expr, $terms:expr, $strings:expr;)*) => {
        pub const MOVES: &[Move] = &[$(Move {
            name: $name,
            commits: true,
            turn: |goal| turn(goal, $name, $aim, &$shape, if goal.is_of_strings { $strings } else { $terms }),
            how: BySearch(|goal| seeking::seek(goal, $aim, $shape)),
        },)*];
    };
}

const fn numbers(largest: [i32; 3]) -> Shape {
    Shape::numbers(Sum, largest).with_sums(1)
}

#[rustfmt::skip]
moves! {
    "linear at once", AllRules, numbers([2, 3, 15]), at(0, 0.02), NEVER;
    "path at once", AllRules, Shape::PATH, at(0, 0.03), NEVER;

    "linear for rules", SomeRule, numbers([2, 3, 15]), at(1, 1.0), at(5, 1.0);
    "path for rules", SomeRule, Shape::PATH, at(100, 2.0), at(300, 4.0);
    "weighted path for rules", SomeRule, numbers([1, 3, 15]).with_path(), at(400, 4.0), at(1_000, 8.0);
    "large linear for rules", SomeRule, numbers([5, 7, 40]), at(1_000, 4.0), at(300, 4.0);
    "2 matrices for rules", SomeRule, Shape::matrices(2, [2, 2, 7]), at(300, 2.0), at(50, 1.0);
    "3 matrices for rules", SomeRule, Shape::matrices(3, [1, 1, 3]), at(1_500, 3.0), at(200, 1.0);
    "4 matrices for rules", SomeRule, Shape::matrices(4, [1, 1, 3]), at(6_000, 6.0), at(600, 1.0);
    "5 matrices for rules", SomeRule, Shape::matrices(5, [2, 2, 4]), NEVER, at(3_000, 2.0);
    "2 arctic for rules", SomeRule, Shape::arctic(2, [2, 6]), NEVER, at(100, 1.0);
    "3 arctic for rules", SomeRule, Shape::arctic(3, [2, 5]), NEVER, at(400, 1.0);
    "4 arctic for rules", SomeRule, Shape::arctic(4, [1, 4]), NEVER, at(1_500, 2.0);

    "sums", SomePair, numbers([1, 2, 7]), at(1, 0.3), at(5, 1.0);
    "maxima", SomePair, Shape::numbers(Max, [1, 3, 10]), at(10, 0.7), NEVER;
    "path", SomePair, Shape::PATH, at(15, 0.7), at(300, 4.0);
    "differences", SomePair, numbers([2, 2, 9]).down_to([-2, -4]), at(20, 0.7), at(100, 2.0);
    "sums and maxima", SomePair, Shape::numbers(MaxOfCopies, [1, 2, 7]).down_to([-1, -3]), at(100, 1.0), NEVER;
    "path over maxima", SomePair, Shape::numbers(Max, [1, 5, 15]).with_path().collapsing(), at(80, 0.8), NEVER;
    "path over sums", SomePair, Shape::numbers(MaxOfCopies, [1, 3, 12]).with_path().collapsing(), at(60, 0.8), NEVER;
    "large linear", SomePair, numbers([3, 8, 30]), at(300, 2.0), at(300, 4.0);
    "sums or maxima", SomePair, Shape::numbers(Either, [1, 1, 4]).with_sums(8), at(600, 3.0), NEVER;
    "2 matrices", SomePair, Shape::matrices(2, [1, 1, 3]), at(100, 1.0), at(50, 1.0);
    "large 2 matrices", SomePair, Shape::matrices(2, [2, 3, 9]), at(1_000, 3.0), at(500, 2.0);
    "3 matrices", SomePair, Shape::matrices(3, [1, 1, 3]), at(1_000, 2.0), at(200, 1.0);
    "4 matrices", SomePair, Shape::matrices(4, [1, 1, 3]), at(5_000, 4.0), at(1_000, 1.5);
    "1 arctic", SomePair, Shape::arctic(1, [3, 8]).down_to([-2, -4]), at(100, 1.0), NEVER;
    "2 arctic", SomePair, Shape::arctic(2, [1, 4]).down_to([-1, -2]), at(400, 2.0), at(50, 1.0);
    "3 arctic", SomePair, Shape::arctic(3, [1, 3]), at(1_500, 3.0), at(150, 0.7);
    "4 arctic", SomePair, Shape::arctic(4, [1, 4]), at(5_000, 4.0), at(600, 1.0);
    "5 arctic", SomePair, Shape::arctic(5, [1, 4]), NEVER, at(2_500, 1.5);
}

fn turn(goal: &Goal, name: &str, aim: Aim, shape: &Shape, pace: Pace) -> Option<Turn> {
    let ((delay, mut weight), problem) = (pace?, &goal.problem);
    let mut delay = delay * 1_000;
    match aim {
        AllRules if goal.has_pairs() || !goal.is_first() || goal.size > SMALL_SYSTEM => return None,
        SomePair if !goal.has_pairs() => return None,
        // With pairs, whatever an order for rules removes, one for pairs removes more easily. But fewer rules help later.
        SomeRule if goal.has_pairs() && (shape.has_path || delay > 10_000) => return None,
        SomeRule if goal.has_pairs() => (delay, weight) = (50_000, 2.0),
        // Where pairs apply, they are the better use of the time.
        SomeRule if !goal.is_of_strings && !problem.has_weak_rules() && problem.frozen.is_empty() => weight *= 2.0,
        _ => {}
    }
    if goal.setting.for_ceta && !suits_ceta(shape) {
        return None;
    }
    // The next step often needs what the last one did.
    if goal.took_lately(name, 3) {
        (delay, weight) = (delay / 8, weight / 2.0);
    }
    // A transformation pays by making a cheap order enough.
    let rounds = goal.took(ROUND) as Work;
    Some(Turn::new(delay * (1 + 2 * rounds), if delay > 200_000 { weight * (1 + rounds) as f64 } else { weight }))
}

/// It takes no maximum with a negative constant.
fn suits_ceta(shape: &Shape) -> bool {
    shape.weights.is_none_or(|weights| {
        let is_linear = weights.sums == 1 && weights.dimension == 1;
        weights.constants[0] >= 0 || is_linear || weights.arithmetic == Arithmetic::Arctic
    })
}
