pub mod evaluation;
mod terms;

use super::*;
use crate::certificate::{self, Context};
use crate::proof::{Certificate, Claim};
use crate::syntax::combinator;

const TWO: &str = "Z x y -> x (x y)";
const TWO_CASE: &str = "case: (1) Z x y -> x (x y)";
const J: &str = include_str!("../../../../tests/fixtures/format-1/termination.txt");
/// The size of the function, where each application counts.
const SIZES: &str = "round: (1) weights by sum, dimension 1 / measure: Z/0 = 0 / measure: Z/1 = 1 + f + a / \
    result: Z returns Z/0 <= any / result: Z returns Z/1 <= any / rank: Z = f / falls: (1) x y / falls: (1) x (x y)";

/// Lines are separated by ` / `.
fn read(rules: &str, lines: &str) -> Result<Certificate> {
    let text = format!("rule: {rules}\nverdict: terminating\n{}", lines.replace(" / ", "\n"));
    certificate::read(&text, &Context::default()).map(|outcome| outcome.certificate().unwrap().clone())
}

#[track_caller]
fn accepts(rules: &str, lines: &str) -> Certificate {
    read(rules, lines).unwrap()
}

#[track_caller]
fn refuses(rules: &str, lines: &str, cause: &str) {
    let error = read(rules, lines).expect_err(lines);
    assert!(error.to_string().contains(cause), "{lines}: {error}");
    assert_eq!(matches!(error, Error::Input(_)), cause.contains("too large"), "{lines}: {error}");
}

fn claim_of(certificate: &Certificate) -> TerminationClaim {
    let Claim::Termination(claim) = certificate.claim() else { panic!("another kind") };
    claim.clone()
}

#[test]
fn the_cases_must_be_instances_that_cover_every_redex() {
    let by_size = "round: (1) linear / factors: [f a] = 1 [f] + 1 [a] / weight: T = 1";
    let thrush = |cases: &str| format!("{cases} / {by_size}");
    let split = "case: (1) T T y -> y T / case: (2) T (T a) T -> T (T a) / case: (3) T (T a) (T b) -> T b (T a)";
    let certificate = accepts("T x y -> y x", &thrush(split));
    assert_eq!(certificate.claim().summary(), "a measure in 1 round for 3 cases");
    assert!(certificate.conclusion() == Conclusion::EveryReductionEnds && !certificate.claim().is_about_given_term());
    for (cases, cause) in [
        ("case: (1) T T y -> y T", "none matches T (T _) _"),
        ("case: (1) T (T a) y -> y (T a)", "none matches T T _"),
        ("case: (1) T T y -> y T / case: (2) T (T a) T -> T (T a)", "none matches T (T _) (T _)"),
        ("case: (1) T T y -> y T / case: (2) T (T T) y -> y (T T)", "none matches T (T (T _)) _"),
        ("case: (1) T x y -> x y", "another right side"),
        ("case: (1) T x y -> y z", "each variable once"),
        ("case: (1) T x x -> x x", "each variable once"),
        ("case: (1) T (x z) y -> y (x z)", "normal forms"),
        ("case: (1) T (T a b) y -> y (T a b)", "normal forms"),
        ("case: (1) T (T (a b)) y -> y (T (a b))", "normal forms"),
        ("case: (1) T x -> x", "no redex"),
        ("case: (1) T x y z -> y x z", "no redex"),
        ("case: (1) t x y -> y x", "no redex"),
    ] {
        refuses("T x y -> y x", &thrush(cases), cause);
    }
    refuses("T x y -> y x; M x -> x x", &thrush("case: (1) T x y -> y x"), "none matches M _");
    refuses("T x y -> y x; T x -> x x", &thrush("case: (1) T x y -> y x"), "one rule each");
    refuses("T x y -> y x", &thrush("case: (1) T T y -> y T / rewriting: innermost"), "none matches");
}

#[test]
fn definitions_are_unfolded_and_steps_lose_nothing() {
    let (rules, base) = ("K x y -> x; D = K K; F x -> D x", "case: (1) K x y -> x / case: (2) D -> K K");
    accepts(rules, &format!("{base} / case: (3) F x -> K / unfold at: 1 / unfold at: root"));
    refuses(rules, &format!("{base} / case: (3) F x -> K K x / unfold at: 1"), "none removes the call K K x of case 3");
    refuses(rules, &format!("{base} / case: (3) F x -> D x"), "a definition is left");
    refuses(rules, &format!("{base} / case: (3) F x -> K / unfold at: 2"), "no redex at the position of step 1");
    refuses(rules, &format!("{base} / case: (3) F x -> K / unfold at: root"), "no redex at the position of step 1");
    refuses(rules, "case: (1) K x y -> x / case: (2) F x -> K / unfold at: 1 / unfold at: root", "none matches D");
    refuses("D = K D; K x y -> x", "case: (1) D -> K D / case: (2) K x y -> x", "a definition is left");
    let erasing = |erased: &str| {
        (format!("K x y -> x; F x -> K x ({erased})"), "case: (1) K x y -> x / case: (2) F x -> x / unfold at: root")
    };
    for erased in ["x", "K", "K x", "K (K x)"] {
        accepts(&erasing(erased).0, erasing(erased).1);
    }
    for erased in ["x x", "F x", "K (F x)", "K (x x)", "K x x x"] {
        refuses(&erasing(erased).0, erasing(erased).1, "may not halt");
    }
}

#[test]
fn a_constant_without_a_rule_gets_one() {
    let system = "system:\n(format TRS) (fun a 2) (fun F 0) (fun c 0) (fun g 2) (rule (a F x) (a (a c x) x))\nverdict: terminating";
    let check =
        |lines: &str| certificate::read(&format!("{system}\n{}", lines.replace(" / ", "\n")), &Context::default());
    let (own, order) = ("case: (1) (a F x) -> (a (a c x) x)", "round: (1) linear / factors: [f a] = 1 [f] + 1 [a]");
    assert!(check(&format!("{own} / {order}")).unwrap_err().to_string().contains("none matches (a c _)"));
    let unfolded = "case: (1) (a F x) -> (a (a c x) x) / case: (2) (a c x) -> c";
    assert!(check(&format!("{unfolded} / {order}")).unwrap_err().to_string().contains("need not fall in case 1"));
    assert!(check("case: (1) (g F x) -> (a (a c x) x)").unwrap_err().to_string().contains("no redex"));
    assert!(check("case: (1) (a F (g F F)) -> c").unwrap_err().to_string().contains("no redex"));
}

#[test]
fn a_subterm_round_needs_a_smaller_function() {
    let round = |calls: &str| format!("{TWO_CASE} / round: (1) subterm / {calls}");
    accepts(TWO, &round("falls: (1) x y / falls: (1) x (x y)"));
    accepts(TWO, &round("falls: (1) x y / round: (2) subterm / falls: (1) x (x y)"));
    refuses(TWO, &round("falls: (1) x y"), "none removes the call x (x y) of case 1");
    refuses(TWO, &round("falls: (1) y x"), "none of the remaining calls");
    refuses(TWO, &round("falls: (1) x y / round: (2) subterm / falls: (1) x y"), "round 2: it removes a term");
    refuses(TWO, &round("falls: (2) x y"), "there is no case 2");
    let owl = "case: (1) O x y -> y (x y) / round: (1) subterm / falls: (1) x y";
    refuses("O x y -> y (x y)", owl, "may rise at the call y (x y)");
    let again = "case: (1) Y x y -> x (Y x y) / round: (1) subterm / falls: (1) x (Y x y)";
    refuses("Y x y -> x (Y x y)", again, "none removes the call Y x y");
    refuses("Y x y -> x (Y x y)", &format!("{again} / falls: (1) Y x y"), "need not fall at the call Y x y");
}

#[test]
fn a_linear_round_needs_every_case_to_fall() {
    let linear = |rule: &str, [function, argument, weight]: [u16; 3]| {
        read(
            rule,
            &format!(
                "case: (1) {rule} / round: (1) linear / factors: [f a] = {function} [f] + {argument} [a] / weight: Z = {weight}"
            ),
        )
    };
    for (rule, numbers, cause) in [
        ("Z x y z -> x (x (y z))", [2, 1, 1], None),
        ("Z x y z -> x (x (y z))", [1, 1, 1], Some("need not fall in case 1")),
        ("Z x y z -> x (x (y z))", [2, 2, 1], Some("need not fall")),
        ("Z x y z -> x (x (y z))", [2, 1, 0], Some("need not fall")),
        ("Z x y -> x x", [1, 1, 5], Some("need not fall")),
        ("Z x y -> Z (x y)", [1, 1, 1], Some("need not fall")),
        ("Z x y z -> Z Z (x y)", [2, 1, 3], None),
        ("Z x -> Z (Z x)", [1, 0, 1], Some("a factor is 0")),
        ("Z x -> x x", [0, 1, 1], Some("a factor is 0")),
    ] {
        let error = linear(rule, numbers).err().map(|error| error.to_string());
        assert!(
            error.as_ref().map_or(cause.is_none(), |error| cause.is_some_and(|cause| error.contains(cause))),
            "{rule}: {error:?}"
        );
    }
}

#[test]
fn the_path_order_is_the_textbook_s() {
    fn tree(random: &mut fastrand::Rng, leaves: usize) -> String {
        let on_left = random.usize(..leaves);
        let leaf = ["x", "x", "y", "y", "z", "Z", "K"][random.usize(..7)];
        if on_left == 0 {
            leaf.into()
        } else {
            format!("({} {})", tree(random, on_left), tree(random, leaves - on_left))
        }
    }
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(19), 0);
    for round in 0..3000 {
        let rule = format!("Z x y z -> {}", tree(&mut random, 8));
        let (rules, order) = (format!("{rule}; K x y -> x"), ["Z > K", "K > Z", "Z", "K"][round % 4]);
        let system = combinator::parse(&rules).unwrap();
        let precedence: Vec<_> = order.split(" > ").map(|name| system.signature.find(name).unwrap()).collect();
        let lines = format!(
            "case: (1) {rule} / case: (2) K x y -> x / round: (1) path order / precedence: application > {order}"
        );
        let is_accepted = read(&rules, &lines).is_ok();
        assert_eq!(
            is_accepted,
            evaluation::is_above(&precedence, &system.rules[0].lhs, &system.rules[0].rhs),
            "{rule}"
        );
        accepted += usize::from(is_accepted);
    }
    assert!((500..2500).contains(&accepted), "{accepted}");
    for rule in ["Z x -> Z x", "Z x -> Z (Z x)", "Z x -> Z Z x"] {
        refuses(
            rule,
            &format!("case: (1) {rule} / round: (1) path order / precedence: application > Z"),
            "need not fall",
        );
    }
}

#[test]
fn weights_must_be_whole_and_keep_their_promises() {
    let changed = |old: &str, new: &str| format!("{TWO_CASE} / {}", SIZES.replacen(old, new, 1));
    accepts(TWO, &changed("", ""));
    for (old, new, cause) in [
        ("measure: Z/0 = 0 / ", "", "each class needs a measure"),
        ("rank: Z = f / ", "", "each class needs a measure"),
        ("Z/0 = 0", "Z/0 = any", "wrong shape"),
        ("Z/0 = 0", "Z/0 = 0; 0", "wrong shape"),
        ("Z/0 = 0", "Z/0 = 0; any", "wrong shape"),
        ("Z = f", "Z = any", "wrong shape"),
        ("Z = f", "Z = f; f", "wrong shape"),
        ("Z = f", "Z = f + -1*a", "wrong shape"),
        ("Z = f", "Z = f + 0*a", "wrong shape"),
        ("Z/1 <= any", "Z/1 <= any; any", "wrong shape"),
        ("Z/1 <= any", "Z/2 <= any", "wrong shape"),
        ("Z/0 = 0", "Z/0 = 0 / measure: Z/0 = 1", "given twice"),
        ("result: Z returns Z/1 <= any / ", "", "case 1 may return Z _ beyond its bound"),
        ("Z/1 <= any", "Z/1 <= 9 + f + a", "may return Z _"),
        ("Z/1 = 1 + f", "Z/1 = f", "need not fall"),
        ("1 + f + a", "1 + f", "need not fall"),
        ("Z = f", "Z = f + a", "need not fall at the call x (x y)"),
    ] {
        refuses(TWO, &changed(old, new), cause);
    }
    let mut claim = claim_of(&accepts(TWO, &changed("", "")));
    let system = Arc::new(combinator::parse(TWO).unwrap());
    for (dimension, width, cause) in [(0, 1, "the dimension"), (9, 19, "the dimension"), (1, 2, "wrong shape")] {
        let Argument::Calls { rounds, .. } = &mut claim.argument else { panic!() };
        let Round::Weights(weights, _) = &mut rounds[0] else { panic!() };
        weights.dimension = dimension;
        weights.operators.values_mut().flatten().flatten().for_each(|entry| entry.resize(width, None));
        assert!(claim.check(&system).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_rank_cannot_fall_below_zero_for_ever() {
    let lines = |rank: &str| {
        format!(
            "case: (1) Z x -> Z (Z x) / round: (1) weights by max, dimension 1 / measure: Z/0 = 0 / rank: Z = {rank} / falls: (1) Z (Z x)"
        )
    };
    for rank in ["-inf", "a", "max(-1, a)", "max(0, a)"] {
        refuses("Z x -> Z (Z x)", &lines(rank), "need not fall at the call Z (Z x)");
    }
}

/// One weight is changed at a time, and a change that is accepted stays.
#[test]
fn whichever_weights_are_accepted_hold_of_real_evaluations() {
    let by_sums = accepts(
        "Z x y z -> x (x (y z))",
        "case: (1) Z x y z -> x (x (y z)) / round: (1) weights by sum, dimension 1 / \
        measure: Z/0 = 1 / measure: Z/1 = 2*f + a / measure: Z/2 = 2*f + a / result: Z returns Z/0 <= 2*f + a / \
        result: Z returns Z/1 <= 2*f + a / result: Z returns Z/2 <= 2*f + a / rank: Z = 2*f + a / \
        falls: (1) y z / falls: (1) x (y z) / falls: (1) x (x (y z))",
    );
    let by_maxima = certificate::read(J, &Context::default()).unwrap().certificate().unwrap().clone();
    let [mut random, mut values] = [19, 20].map(fastrand::Rng::with_seed);
    let accepted = [by_sums, by_maxima].map(|certificate| {
        let (system, mut claim, mut accepted) = (certificate.system(), claim_of(&certificate), 0);
        for _ in 0..400 {
            let mut changed = claim.clone();
            let Argument::Calls { rounds, .. } = &mut changed.argument else { panic!() };
            let Some(Round::Weights(weights, _)) = random.choice(rounds) else { panic!() };
            let mut parts: Vec<_> = weights.operators.values_mut().flatten().flatten().flatten().collect();
            let part = random.choice(&mut parts).unwrap();
            **part = part.map_or(Some(random.i32(-1..=1)), |weight| {
                Some(weight + [-1, 1][random.usize(..2)]).filter(|_| random.u8(..5) > 0)
            });
            if changed.check(system).is_ok() {
                assert!(evaluation::hold_against_evaluations(system, &changed, &mut values) > 0);
                (claim, accepted) = (changed, accepted + 1);
            }
        }
        accepted
    });
    assert_eq!(accepted, [167, 244]);
}

#[test]
fn a_proof_that_would_take_too_long_is_refused() {
    let budget = Budget::default();
    assert!(budget.spend(50_000_000).is_ok() && budget.spend(1).is_err());
    // `M (M (… M))`, reduced from the inside.
    let nested = |levels: usize| {
        let steps: String =
            (1..levels).rev().map(|depth| format!("reduce at: {} / ", vec!["2"; depth].join("."))).collect();
        format!("term: {}M{} / {steps}typing: (1) M : *", "M (".repeat(levels), ")".repeat(levels))
    };
    refuses("M x -> x x", &nested(20), "too large to check: a step needs over 200000 symbols");
    let deepening = crate::rewriting::on_large_stack(|| read(&format!("M x -> x {}", "M ".repeat(1500)), &nested(8)));
    assert!(deepening.unwrap_err().to_string().contains("over 10000 levels"));
}

#[test]
fn no_constant_is_above_itself() {
    let lines = "case: (1) M M -> M M / round: (1) path order / precedence: application > M";
    refuses("M x -> x x", lines, "round");
}
