//! The encodings against the checker, and against each other.

use super::{Encoding, Formula, Question, Recipe};
use crate::automaton::{Automaton, Method, State};
use crate::sat::{Answer, ClauseOutput, Lit};
use crate::search::automata::lazy::{Aim, Lazy};
use crate::stop::Stop;
use crate::testing::{all_automata, is_proof, is_satisfiable, loaded, question, random_combinator, random_system};

const SMALL_SIGNATURE: [(&str, usize); 4] = [("a", 0), ("g", 1), ("h", 1), ("f", 2)];

fn compact(question: &Question) -> Recipe {
    Recipe::new(question.clone(), Encoding::Compact, None)
}

fn paper(question: &Question) -> Recipe {
    Recipe::new(question.clone(), Encoding::Paper, None)
}

fn is_reachable_in_order(automaton: &Automaton) -> bool {
    State::all(automaton.states).all(|state| {
        automaton.transitions.iter().any(|step| step.to == state && step.args.iter().all(|&arg| arg < state))
    })
}

#[test]
fn the_encodings_accept_the_automata_that_the_checker_accepts() {
    let mut proofs = 0;
    for (source, method, states) in [
        ("M x -> x x", Method::Sink, 2),
        ("M x -> x x", Method::Ez, 2),
        ("M x -> x (x x)", Method::Sink, 3),
        ("O x y -> y (x y)", Method::Sink, 3),
        ("O x y -> y (x y)", Method::Ez, 2),
        ("K x y -> y y", Method::Sink, 3),
        ("I x -> x", Method::Sink, 2),
        ("(VAR x) (RULES f(f(x)) -> f(f(f(x))) f(a) -> a)", Method::Ez, 3),
        ("(VAR x) (RULES f(x) -> f(f(x)) f(a) -> a)", Method::Weak, 3),
    ] {
        let question = question(source, method, states);
        let formula = Formula::new(Recipe::unsorted(question.clone())).unwrap();
        let mut solver = loaded(&formula);
        let before = proofs;
        for (claim, literals) in
            all_automata(&formula.frame).filter(|(claim, _)| is_reachable_in_order(&claim.automaton))
        {
            literals.into_iter().for_each(|literal| solver.assume(literal));
            let is_proof = is_proof(&question, &claim);
            assert_eq!(solver.solve(None) == Answer::Satisfiable(()), is_proof, "{source}: {claim:?}");
            proofs += usize::from(is_proof);
        }
        assert_eq!(is_satisfiable(compact(&question)), proofs > before, "{source}");
        if question.system.is_single_combinator() {
            assert_eq!(is_satisfiable(paper(&question)), proofs > before, "{source}");
        }
    }
    assert!(proofs > 100);
}

/// Whether each method has an automaton, after comparing sorted, unsorted and lazy solving.
fn verdicts(source: &str, states: usize) -> [bool; 3] {
    [Method::Ez, Method::Sink, Method::Weak].map(|method| {
        let question = question(source, method, states);
        let verdict = is_satisfiable(compact(&question));
        assert_eq!(is_satisfiable(Recipe::unsorted(question.clone())), verdict, "{source}");
        for aim in [Aim::Find, Aim::Refute] {
            match Lazy::new(&Formula::new(compact(&question)).unwrap(), &[], aim, &Stop::default()).solve(u64::MAX) {
                Answer::Satisfiable(claim) => assert!(verdict && is_proof(&question, &claim), "{source}"),
                answer => assert!(!verdict && answer == Answer::Unsatisfiable, "{source}"),
            }
        }
        if question.system.is_single_combinator() && method != Method::Weak {
            assert_eq!(is_satisfiable(paper(&question)), verdict, "{source}");
        }
        verdict
    })
}

#[test]
fn random_rules_get_the_verdicts_that_theory_demands() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut seen = std::collections::BTreeSet::from([verdicts("(RULES f(a,b) -> f(a,a) a -> b)", 3)]);
    for round in 0..120 {
        let source = if round % 3 == 0 {
            random_combinator(&mut random, 1 + round / 3 % 3)
        } else {
            random_system(&mut random, &SMALL_SIGNATURE)
        };
        let by_size = [1, 2, 3, 4].map(|states| verdicts(&source, states));
        for verdicts in by_size {
            assert!(verdicts.is_sorted(), "an EZ automaton gives a sink automaton, and that a weak one: {source}");
            seen.insert(verdicts);
        }
        for method in 0..3 {
            assert!(by_size.map(|verdicts| verdicts[method]).is_sorted(), "a state can be doubled: {source}");
        }
    }
    assert!([[false; 3], [false, false, true], [true; 3]].iter().all(|verdicts| seen.contains(verdicts)));
}

#[test]
fn narrowed_formulas_have_only_sound_models() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut satisfiable = 0;
    for _ in 0..40 {
        let source = random_system(&mut random, &[("a", 0), ("g", 1), ("w", 7), ("w", 7)]);
        for (method, width) in [(Method::Sink, 1), (Method::Sink, 2), (Method::Weak, 1)] {
            satisfiable +=
                usize::from(is_satisfiable(compact(&Question { width: Some(width), ..question(&source, method, 3) })));
        }
    }
    assert!(satisfiable > 20);
}

#[test]
fn a_wide_rule_keeps_its_formula_small() {
    let source =
        "(VAR a b c d e f g h i j k l) (RULES w(s(a),b,c,d,e,f,g,h,i,j,k,l) -> w(s(b),c,d,e,f,g,h,i,j,k,l,s(a)))";
    let size = Formula::new(compact(&question(source, Method::Sink, 6))).unwrap().measure().unwrap();
    assert!(size.clauses < 1_000_000, "there are 5^12 substitutions, and {size:?}");
}

#[test]
fn measuring_agrees_with_emitting_and_every_variable_has_a_meaning() {
    struct Listing(u64, u64);
    impl ClauseOutput for Listing {
        fn add(&mut self, clause: &[Lit]) {
            self.0 += 1;
            self.1 = clause.iter().map(|literal| literal.variable()).fold(self.1, u64::max);
        }
    }
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..120 {
        let (method, states) = ([Method::Sink, Method::Ez, Method::Weak][round % 3], random.usize(1..5));
        let recipe = match round % 4 {
            0 if method != Method::Weak => paper(&question(&random_combinator(&mut random, 2), method, states)),
            1 => compact(&question(
                &format!(
                    "(SIG (a 0) ({{1}} 1) (w 6)) {}",
                    random_system(&mut random, &[("a", 0), ("{1}", 1), ("w", 6)])
                ),
                method,
                states.min(3),
            )),
            _ => compact(&question(&random_system(&mut random, &SMALL_SIGNATURE), method, states)),
        };
        let formula = Formula::new(recipe).unwrap();
        let (size, mut listing) = (formula.measure().unwrap(), Listing(0, 0));
        formula.emit(&mut listing);
        assert!(listing.0 == size.clauses && listing.1 <= size.variables);
        let meanings: std::collections::BTreeSet<_> =
            (1..=size.variables.min(500)).map(|variable| formula.layout.explain(variable).unwrap()).collect();
        assert!(meanings.len() as u64 * 2 > size.variables.min(500));
        assert_eq!(formula.layout.explain(size.variables + 1), None);
    }
}

/// Table 1 of Nakano and Iwami: the states, and the variables and clauses for EZ and for sink automata.
#[test]
fn the_sizes_are_the_papers_and_the_compact_ones_far_smaller() {
    for (name, states, ez, sink, gain) in [
        ("P", 4, Some([15_648, 75_237]), [7_116, 33_543], 15),
        ("P3", 6, Some([161_544, 793_351]), [96_058, 469_233], 15),
        ("D1", 6, Some([936_810, 4_594_129]), [462_528, 2_264_943], 15),
        ("D2", 6, Some([936_810, 4_594_129]), [462_528, 2_264_943], 15),
        ("Phi", 7, Some([1_975_302, 9_741_173]), [1_099_527, 5_416_581], 15),
        ("Phi2", 9, None, [55_695_683, 276_052_931], 30),
        ("S1", 7, Some([1_975_302, 9_741_173]), [1_099_527, 5_416_581], 15),
        ("S2", 6, Some([745_002, 3_655_825]), [379_278, 1_857_693], 15),
    ] {
        let rule = crate::syntax::catalogue::find(name).unwrap().rule;
        let measure = |recipe| Formula::new(recipe).unwrap().measure().unwrap();
        for (method, published) in ez.map(|ez| (Method::Ez, ez)).into_iter().chain([(Method::Sink, sink)]) {
            let size = measure(paper(&question(rule, method, states)));
            for (ours, theirs) in [size.variables, size.clauses].into_iter().zip(published) {
                assert!(ours.abs_diff(theirs) * 20 < theirs, "{name}: {ours} against {theirs}");
            }
        }
        assert!(measure(compact(&question(rule, Method::Sink, states))).clauses * gain <= sink[1], "{name}");
    }
}

#[test]
fn under_each_relation_the_encoding_accepts_what_the_checker_does() {
    use crate::rewriting::Relation::{ContextSensitive, Innermost, Outermost};
    let (mut random, mut proofs) = (fastrand::Rng::with_seed(21), [0; 3]);
    let lefts = ["f(x)", "g(x)", "a", "f(g(x))", "g(a)", "f(f(x))", "h(x,x)", "h(a,x)"];
    let rights = ["f(a)", "g(f(a))", "h(a,f(a))", "a", "g(g(a))"];
    for round in 0..150 {
        let rules = [0; 2].map(|_| format!("{} -> {}", random.choice(lefts).unwrap(), random.choice(rights).unwrap()));
        let (relation, map) =
            [(Innermost, ""), (Outermost, ""), (ContextSensitive, "(STRATEGY CONTEXTSENSITIVE (g) (h 2))")][round % 3];
        let source = format!("(VAR x) (RULES f(g(a)) -> f(h(a,a)) {}) {map}", rules.join(" "));
        let system = crate::testing::restricted(&source, relation);
        let method = [Method::Weak, Method::Ez][round / 3 % 2];
        let question = Question::new(&system, None, method, 3).unwrap();
        let formula = Formula::new(Recipe::unsorted(question.clone())).unwrap();
        let mut solver = loaded(&formula);
        // Random automata are hardly ever proofs, so these are a model's neighbours.
        if solver.solve(None) != Answer::Satisfiable(()) {
            continue;
        }
        let mut model = Vec::new();
        formula.frame.read(|variable| {
            model.push(variable.with_sign(solver.is_true(variable)));
            false
        });
        for flipped in 0..=model.len() {
            let mut literals = model.clone();
            literals.iter_mut().skip(flipped).take(1).for_each(|literal| *literal = !*literal);
            let claim = formula.frame.read(|variable| literals.contains(&variable));
            if is_reachable_in_order(&claim.automaton) {
                literals.into_iter().for_each(|literal| solver.assume(literal));
                let checked = crate::proof::Certificate::check(system.clone(), crate::proof::Claim::Automaton(claim));
                let is_proof = checked.is_ok_and(|proof| proof.carried_by().is_none());
                assert_eq!(solver.solve(None) == Answer::Satisfiable(()), is_proof, "{relation}: {source}");
                proofs[round % 3] += usize::from(is_proof);
            }
        }
    }
    assert!(proofs.iter().all(|&count| count > 100), "{proofs:?}");
}
