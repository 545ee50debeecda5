use super::*;
use crate::proof::termination::Problem;
use crate::rewriting::Relation;
use crate::search::termination::Setting;

const LIBRARY: &str = "gt(0,y) -> false  gt(s(x),0) -> true  gt(s(x),s(y)) -> gt(x,y)  p(0) -> 0  p(s(x)) -> x
    plus(x,0) -> x  plus(x,s(y)) -> s(plus(x,y))  double(0) -> 0  double(s(x)) -> s(s(double(x)))
    and(true,x) -> x  and(false,x) -> false  length(nil) -> 0  length(cons(x,y)) -> s(length(y))";

/// The pairs of `f`.
fn goal(rules: &str) -> Goal {
    let system = crate::testing::restricted(&format!("(VAR x y z) (RULES {LIBRARY} {rules})"), Relation::Innermost);
    let all = Step::Pairs.apply(&Problem::of(&system), &Budget::default()).unwrap().remove(0);
    let own = all.pairs.iter().flatten().filter(|pair| all.symbols.name(pair.rhs.root().unwrap()) == "f#");
    Goal::new(all.with_pairs(own.cloned().collect()), Setting { for_ceta: false, stop: Default::default() })
}

fn seek(goal: &Goal, shapes: &'static [Shape]) -> Option<Vec<Step>> {
    Seeker { goal: goal.clone(), shapes, attempt: None, work: 0 }.next(Work::MAX)
}

fn solves(steps: &[Step], goal: &Goal) -> Result<bool> {
    Ok(goal.advance(steps.to_vec(), &Budget::default())?.left.is_empty())
}

#[test]
fn counters_are_proved() {
    for rhs in [
        "f(gt(x,y),x,s(y))",
        "f(gt(x,s(y)),x,s(s(y)))",
        "f(gt(length(x),y),x,s(y))",
        "f(gt(x,y),x,double(s(y)))",
        "f(gt(s(s(s(s(s(s(s(s(0)))))))),y),s(x),s(y))",
        "f(and(gt(x,0),gt(x,y)),x,s(y))",
        "f(gt(x,x),s(x),y)",
    ] {
        let goal = goal(&format!("f(true,x,y) -> {rhs}"));
        assert!(seek(&goal, &SHAPES).is_some_and(|steps| solves(&steps, &goal).unwrap()), "{rhs}");
    }
}

/// A term, and what it computes from `x` and `y`.
type Operand = (&'static str, fn(u128, u128) -> u128);

const OPERANDS: [Operand; 10] = [
    ("x", |x, _| x),
    ("y", |_, y| y),
    ("0", |_, _| 0),
    ("s(x)", |x, _| x + 1),
    ("s(y)", |_, y| y + 1),
    ("p(x)", |x, _| x.saturating_sub(1)),
    ("p(y)", |_, y| y.saturating_sub(1)),
    ("s(p(y))", |_, y| y.max(1)),
    ("double(y)", |_, y| 2 * y),
    ("plus(x,y)", |x, y| x + y),
];

/// Whether `while a > b { (x, y) = (c, d) }` goes on from some small start. Those that end do so within a few rounds.
fn runs_on([a, b, c, d]: [Operand; 4]) -> bool {
    let round = |(x, y), _| (a.1(x, y) > b.1(x, y)).then(|| (c.1(x, y), d.1(x, y)));
    (0..16).any(|start| (0..60).try_fold((start / 4, start % 4), round).is_some())
}

#[test]
fn endless_loops_are_never_proved() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut endless, mut proofs) = (Vec::new(), Vec::new());
    for _ in 0..500 {
        let operands @ [a, b, c, d] = [(); 4].map(|()| OPERANDS[random.usize(..OPERANDS.len())]);
        let rule = format!("f(true,x,y) -> f(gt({},{}),{},{})", a.0, b.0, c.0, d.0);
        let goal = goal(&rule);
        let found = seek(&goal, &[(0, 1, SIZES)]).filter(|steps| solves(steps, &goal).unwrap());
        assert!(found.is_none() || !runs_on(operands), "{rule}");
        proofs.extend(found);
        endless.extend(runs_on(operands).then_some((rule, goal)));
    }
    assert!(endless.len() > 100 && proofs.len() > 100, "{} and {}", endless.len(), proofs.len());
    // Nor does the checker take the proof of a similar loop.
    for (rule, goal) in &endless {
        for _ in 0..30 {
            assert!(!solves(&proofs[random.usize(..proofs.len())], goal).unwrap_or(false), "{rule}");
        }
    }
}
