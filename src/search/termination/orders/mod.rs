//! The moves that ask the embedded solver for an order. Each has one shape, and the cheap ones go first.

mod seeking;

use super::goal::{Goal, How::BySearch, Move, Turn};
use super::names::{LABEL, REVERSE, ROUND, TILE};
use crate::encoding::orders::Aim::{self, AllRules, SomePair, SomeRule};
use crate::encoding::orders::Join::{Either, Max, MaxOfCopies, Sum};
use crate::encoding::orders::Shape;
use crate::proof::termination::order::Arithmetic;
use crate::search::agenda::Work;

/// Symbols in a system that one order is to orient at once. A larger one is easier to read in several steps.
const SMALL_SYSTEM: usize = 400;
/// The paces suit up to so many symbols. With more, even the cheap shapes take longer than the delays of the others.
const LARGE_SYSTEM: f64 = 800.0;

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
    "2 signed arctic for rules", SomeRule, Shape::arctic(2, [2, 4]).down_to([-2, -4]), NEVER, at(0, 0.35);
    "3 signed arctic for rules", SomeRule, Shape::arctic(3, [1, 3]).down_to([-1, -3]), NEVER, at(25, 0.35);

    "sums", SomePair, numbers([1, 2, 7]), at(1, 0.3), at(5, 1.0);
    "maxima", SomePair, Shape::numbers(Max, [1, 3, 10]), at(10, 0.7), NEVER;
    "path", SomePair, Shape::PATH, at(15, 0.7), at(300, 4.0);
    "differences", SomePair, numbers([2, 2, 9]).down_to([-2, -4]), at(20, 0.7), at(100, 2.0);
    "sums and maxima", SomePair, Shape::numbers(MaxOfCopies, [1, 2, 7]).down_to([-1, -3]), at(100, 1.0), NEVER;
    "path over maxima", SomePair, Shape::numbers(Max, [1, 5, 15]).with_path().collapsing(), at(80, 0.8), NEVER;
    "path over sums", SomePair, Shape::numbers(MaxOfCopies, [1, 3, 12]).with_path().collapsing(), at(60, 0.8), NEVER;
    "large linear", SomePair, numbers([3, 8, 30]), at(300, 2.0), at(300, 4.0);
    "sums or maxima", SomePair, Shape::numbers(Either, [1, 1, 4]).with_sums(8), at(600, 3.0), NEVER;
    "2 matrices", SomePair, Shape::matrices(2, [1, 1, 3]), at(100, 1.0), at(50, 2.0);
    "large 2 matrices", SomePair, Shape::matrices(2, [2, 3, 9]), at(1_000, 3.0), at(1_000, 6.0);
    "3 matrices", SomePair, Shape::matrices(3, [1, 1, 3]), at(1_000, 2.0), NEVER;
    "large 3 matrices", SomePair, Shape::matrices(3, [2, 2, 5]), NEVER, at(500, 2.5);
    "4 matrices", SomePair, Shape::matrices(4, [1, 1, 3]), at(5_000, 4.0), at(3_000, 5.0);
    "1 arctic", SomePair, Shape::arctic(1, [3, 8]).down_to([-2, -4]), at(100, 1.0), NEVER;
    "2 arctic", SomePair, Shape::arctic(2, [1, 4]).down_to([-1, -2]), at(400, 2.0), at(20, 0.7);
    "3 arctic", SomePair, Shape::arctic(3, [1, 3]), at(1_500, 3.0), at(100, 0.6);
    "large 3 arctic", SomePair, Shape::arctic(3, [3, 7]), NEVER, at(500, 3.0);
    "4 arctic", SomePair, Shape::arctic(4, [1, 3]), at(5_000, 4.0), at(300, 0.5);
    "large 4 arctic", SomePair, Shape::arctic(4, [2, 5]), NEVER, at(1_000, 2.0);
    "5 arctic", SomePair, Shape::arctic(5, [1, 3]), NEVER, at(4_000, 3.0);
}

fn turn(goal: &Goal, name: &str, aim: Aim, shape: &Shape, pace: Pace) -> Option<Turn> {
    let ((delay, weight), problem) = (pace?, &goal.problem);
    let (mut turn, bulk) = (Turn::new(delay * 1_000, weight), (goal.size as f64 / LARGE_SYSTEM).clamp(1.0, 8.0));
    let (has_labels, is_signed) = (goal.took(LABEL) > 0, shape.weights.is_some_and(|own| own.constants[0] < 0));
    let may_have_pairs = !problem.has_weak_rules() && problem.frozen.is_empty();
    match aim {
        _ if goal.setting.for_ceta && !suits_ceta(shape) => return None,
        AllRules if goal.has_pairs() || !goal.is_first() || goal.size > SMALL_SYSTEM => return None,
        AllRules => return Some(turn),
        SomePair if !goal.has_pairs() => return None,
        SomePair => {}
        // Negative entries pay where a weak rule inserts letters, and labels tell their places apart.
        SomeRule if is_signed && (may_have_pairs || !has_labels) => return None,
        // With pairs, whatever an order for rules removes, one for pairs removes more easily. But fewer rules help later.
        SomeRule if goal.has_pairs() && (shape.has_path || delay > 10) => return None,
        SomeRule if goal.has_pairs() => turn = Turn::new(50_000, 2.0),
        // The rules themselves have these moves too.
        SomeRule if goal.took(REVERSE) > 0 => turn = turn.slower(8.0),
        // Where pairs apply, they are the better use of the time.
        SomeRule if may_have_pairs && !goal.is_of_strings => turn.weight *= 2.0 * bulk,
        SomeRule if may_have_pairs || has_labels => turn = turn.slower(2.0),
        SomeRule => {}
    }
    // Tiles pay by making weights or small matrices enough.
    if goal.took(TILE) > 0 && (aim == SomePair && delay > 5 || may_have_pairs && delay > 50) {
        turn = turn.slower(if aim == SomePair { 6.0 } else { 3.0 });
    }
    // The next step often needs what the last one did.
    if goal.took_lately(name, 3) {
        turn = Turn::new(turn.delay / 8, turn.weight / 2.0);
    } else if !goal.is_of_strings {
        turn.delay = (turn.delay as f64 * bulk) as Work;
    }
    // A transformation pays by making a cheap order enough.
    let rounds = goal.took(ROUND) as Work;
    let weight = if turn.delay > 200_000 { turn.weight * (1 + rounds) as f64 } else { turn.weight };
    Some(Turn::new(turn.delay * (1 + 2 * rounds), weight))
}

/// It takes no maximum with a negative constant.
fn suits_ceta(shape: &Shape) -> bool {
    shape.weights.is_none_or(|weights| {
        let is_linear = weights.sums == 1 && weights.dimension == 1;
        weights.constants[0] >= 0 || is_linear || weights.arithmetic == Arithmetic::Arctic
    })
}
