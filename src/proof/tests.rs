//! Each way in which a claim can fail. The helpers serve the tests of every kind of proof.

use super::automaton::AutomatonClaim;
use super::looping::{Loop, LoopStep};
use super::{Certificate, Claim};
use crate::automaton::{Automaton, State, StateSet, Transition};
use crate::proof::looping::LeadIn;
use crate::rewriting::{MAX_PROOF_DEPTH, RuleId, System, Term, Variables, on_large_stack};
use crate::syntax::read_term;
use crate::testing::{system, system_and_term};
use std::sync::Arc;

/// `valid`, or the checker's complaint.
pub fn verdict(system: &Arc<System>, claim: Claim) -> String {
    on_large_stack(|| Certificate::check(system.clone(), claim).map(|_| "valid".into()))
        .unwrap_or_else(|error| error.to_string())
}

#[track_caller]
pub fn assert_says(verdict: String, words: &str) {
    assert!(verdict.contains(words), "{verdict}");
}

fn states(numbers: &[usize]) -> StateSet {
    numbers.iter().map(|number| State::new(number - 1)).collect()
}

/// Transitions are written `f 1 2 3` for `f(1,2) -> 3`. The last state is final.
fn automaton(system: &System, has_sink: bool, transitions: &str) -> AutomatonClaim {
    let transition = |text: &str| {
        let mut words = text.split_whitespace();
        let symbol = system.signature.find(words.next().unwrap()).unwrap();
        let mut args: Vec<State> = words.map(|word| State::new(word.parse::<usize>().unwrap() - 1)).collect();
        Transition { symbol, to: args.pop().unwrap(), args }
    };
    let transitions: Vec<Transition> = transitions.split(',').map(transition).collect();
    let last = transitions.iter().map(|transition| transition.to).max().unwrap();
    let automaton = Automaton { states: last.index() + 1, finals: StateSet::single(last), has_sink, transitions };
    AutomatonClaim { automaton, rules: system.rule_ids().collect(), selection: None, given: None }
}

fn judge(rules: &str, has_sink: bool, transitions: &str, change: impl FnOnce(&mut AutomatonClaim)) -> String {
    let system = system(rules);
    let mut claim = automaton(&system, has_sink, transitions);
    change(&mut claim);
    verdict(&system, Claim::Automaton(claim))
}

const OWL: &str = "O 1, @ 1 1 2, @ 1 2 2, @ 2 2 3";

#[test]
fn a_malformed_automaton_is_refused() {
    let owl = |change: fn(&mut AutomatonClaim)| judge("O", true, OWL, change);
    assert_eq!(owl(|_| {}), "valid");
    assert_says(owl(|claim| claim.automaton.finals = states(&[4])), "a final state is not declared");
    assert_says(owl(|claim| claim.automaton.states = 65), "a final state is not declared");
    assert_eq!(owl(|claim| claim.automaton.states = 64), "valid");
    assert_says(owl(|claim| claim.automaton.finals = states(&[2, 3])), "has one final state");
    assert_says(owl(|claim| claim.automaton.transitions[1].args.truncate(1)), "wrong arity");
    assert_says(owl(|claim| claim.automaton.transitions[1].args[0] = State::new(3)), "undeclared state");
    assert_says(owl(|claim| claim.automaton.transitions[1].to = State::new(3)), "undeclared state");
    assert_says(owl(|claim| claim.automaton.transitions[1].args[1] = State::new(2)), "leads from the sink");
    assert_says(owl(|claim| claim.rules = vec![RuleId::new(1)]), "there is no rule 2");
}

#[test]
fn an_automaton_cannot_use_every_rule() {
    for (rule, obstacle) in
        [("f(x,x) -> f(a,a)", "left-linear"), ("f(a,x) -> y", "right only"), ("x -> f(a,x)", "left side")]
    {
        assert_says(judge(&format!("(VAR x y) (RULES {rule})"), false, "a 1, f 1 1 2", |_| {}), obstacle);
    }
}

#[test]
fn an_automaton_must_accept_a_term_and_no_normal_form() {
    assert_says(judge("O", true, "O 1, @ 2 2 3", |_| {}), "non-emptiness");
    assert_says(
        judge("O", true, &format!("{OWL}, @ 1 2 3"), |_| {}),
        "O (O O) reaches the final state 3 and is a normal",
    );
    let nested = "(VAR x) (RULES f(g(a),x) -> f(g(a),b))";
    assert_eq!(judge(nested, false, "a 1, b 2, g 1 3, f 3 2 4", |_| {}), "valid");
    assert_says(judge(nested, false, "a 1, b 2, g 1 3, g 2 3, f 3 2 4", |_| {}), "(f (g b) b) reaches the final");
    assert_says(judge("O", true, OWL, |claim| claim.rules.clear()), "no normal form");
}

#[test]
fn an_automaton_must_be_closed() {
    assert_says(judge("O", true, "O 1, @ 1 1 2, @ 2 2 3", |_| {}), "reaches no state");
    assert_says(judge("O", false, OWL, |_| {}), "closure");
    // Only the last substitution fails, and only in the variable that comes second.
    let swap = "(VAR x y) (RULES f(x,y) -> f(y,x) k(a,b) -> k(a,b))";
    assert_eq!(judge(swap, false, "a 1, b 2, f 1 2 3, f 2 1 3", |_| {}), "valid");
    assert_says(judge(swap, false, "a 1, b 2, f 1 1 3, f 2 1 3", |_| {}), "(f [2] [1]) reaches state 3");
    // The erased variable alone decides whether the left side has a run.
    assert_says(judge("(VAR x) (RULES f(x) -> a g(b) -> g(b))", true, "a 1, b 2, f 2 3", |_| {}), "reaches only 1");
}

#[test]
fn a_selection_must_cover_every_run_and_be_followed() {
    let select = |first: &[usize], second: &[usize]| {
        let rules = "(RULES f(a,b) -> f(a,a) a -> b)";
        let selection = Some(vec![states(first), states(second)]);
        judge(rules, true, "a 1, a 2, b 2, f 1 2 3", |claim| claim.selection = selection)
    };
    assert_eq!(select(&[3], &[2]), "valid");
    assert_says(select(&[3], &[]), "no selected redex");
    assert_says(select(&[], &[2]), "no selected redex");
    assert_says(select(&[3], &[1, 2]), "closure");
    assert_says(judge("M", true, "M 1, @ 1 1 2", |claim| claim.selection = Some(Vec::new())), "selection");
}

#[test]
fn a_named_term_must_be_accepted() {
    let given = |text| judge("O", true, OWL, |claim| claim.given = Some(system_and_term("O", text).1));
    assert_eq!(given("O O (O (O O))"), "valid");
    assert_says(given("O O O"), "does not accept O O O");
}

#[test]
fn only_some_proofs_exclude_a_normal_form() {
    let excludes = |rules: &str, has_sink, transitions, change: fn(&mut AutomatonClaim)| {
        let system = system(rules);
        let mut claim = automaton(&system, has_sink, transitions);
        change(&mut claim);
        Certificate::check(system, Claim::Automaton(claim)).unwrap().excludes_normal_form()
    };
    assert!(excludes("O", true, OWL, |_| {}));
    assert!(!excludes("O x y -> y (x y); K x y -> x", true, OWL, |_| {}));
    assert!(excludes("(RULES a -> a)", false, "a 1", |_| {}));
    assert!(excludes("(RULES a -> a b -> b)", false, "a 1", |_| {}));
    assert!(!excludes("(RULES a -> a)", true, "a 1", |_| {}));
    assert!(!excludes("(RULES a -> a a -> b)", false, "a 1", |claim| claim.rules.truncate(1)));
    assert!(!excludes("(RULES a -> a a -> b)", false, "a 1", |claim| claim.selection =
        Some(vec![states(&[1]), states(&[])])));
}

#[test]
fn a_lead_in_must_take_real_steps_to_the_loop() {
    let system = system("(VAR x) (RULES f(x) -> f(x) a -> g(f(b)))");
    let term = |text| read_term::open_term(&system, text, &mut Variables::default()).unwrap();
    let step = |rule, result| vec![LoopStep { rule: RuleId::new(rule), position: Vec::new(), result: term(result) }];
    let judge = |start, steps, instance_at: &[usize]| {
        let lead_in = Some(LeadIn { start: term(start), steps, instance_at: instance_at.into() });
        let looping = Loop {
            variables: vec!["x".into()],
            start: term("f(x)"),
            steps: step(0, "f(x)"),
            instance_at: Vec::new(),
            lead_in,
        };
        verdict(&system, Claim::Loop(looping))
    };
    assert_eq!(judge("a", step(1, "g(f(b))"), &[0]), "valid");
    assert_eq!(judge("f(b)", Vec::new(), &[]), "valid");
    assert_says(judge("b", step(1, "g(f(b))"), &[0]), "does not rewrite");
    assert_says(judge("a", step(1, "g(f(b))"), &[]), "has no instance");
    assert_says(judge("a", step(2, "g(f(b))"), &[0]), "there is no rule 3");
}

fn judge_loop(start: &str, steps: &[(usize, &[usize], &str)], instance_at: &[usize]) -> String {
    let system = system("(VAR x y) (RULES f(x,x) -> g(a,f(s(x),s(x))) s(x) -> x)");
    let mut variables = Variables::default();
    let mut term = |text| read_term::open_term(&system, text, &mut variables).unwrap();
    let start = term(start);
    let step = |&(rule, position, result): &(usize, &[usize], _)| LoopStep {
        rule: RuleId::new(rule - 1),
        position: position.into(),
        result: term(result),
    };
    let steps = steps.iter().map(step).collect();
    verdict(
        &system,
        Claim::Loop(Loop { variables: variables.names, start, steps, instance_at: instance_at.into(), lead_in: None }),
    )
}

#[test]
fn a_loop_must_take_real_steps_and_close() {
    let (start, next) = ("f(u,u)", "g(a,f(s(u),s(u)))");
    assert_eq!(judge_loop(start, &[(1, &[], next)], &[1]), "valid");
    assert_says(judge_loop(start, &[], &[]), "no step");
    assert_says(judge_loop(start, &[(3, &[], next)], &[1]), "there is no rule 3");
    for (start, step) in [
        (start, (2, &[][..], next)),
        (start, (1, &[2], next)),
        ("f(u,v)", (1, &[], next)),
        (start, (1, &[], "g(a,f(s(a),s(a)))")),
        ("g(u,s(u))", (2, &[1], "g(a,u)")),
    ] {
        assert_says(judge_loop(start, &[step], &[]), "does not rewrite");
    }
    assert_says(judge_loop(start, &[(1, &[], next)], &[0]), "has no instance");
    assert_says(judge_loop(start, &[(1, &[], next)], &[5]), "has no instance");
    assert_says(judge_loop(start, &[(1, &[], next), (2, &[1, 0], "g(a,f(u,s(u)))")], &[1]), "has no instance");
}

#[test]
fn a_claim_that_is_too_large_is_not_accepted() {
    let system = system("(VAR x) (RULES s(x) -> s(x))");
    let s = system.signature.find("s").unwrap();
    let tower = |depth| {
        let start = (1..depth).fold(Term::Var(0), |inner, _| Term::App(s, vec![inner]));
        let steps = vec![LoopStep { rule: RuleId::FIRST, position: Vec::new(), result: start.clone() }];
        verdict(
            &system,
            Claim::Loop(Loop { variables: vec!["x".into()], start, steps, instance_at: Vec::new(), lead_in: None }),
        )
    };
    let [deepest, deeper] = on_large_stack(|| Ok([MAX_PROOF_DEPTH, MAX_PROOF_DEPTH + 1].map(tower))).unwrap();
    assert_eq!(deepest, "valid");
    assert_says(deeper, "too large to check");
}

#[test]
fn a_claim_says_whether_it_is_about_the_term_that_was_asked() {
    let (system, term) = system_and_term("O", "O O (O (O O))");
    let claim = automaton(&system, true, OWL);
    assert!(!Claim::Automaton(claim.clone()).is_about_given_term());
    assert!(Claim::Automaton(AutomatonClaim { given: Some(term), ..claim }).is_about_given_term());
}

#[test]
fn a_proof_holds_for_another_relation_only_by_a_theorem() {
    use crate::rewriting::{Relation, System};
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
    for (kind, expected) in [("flow", [true, true]), ("counting", [true, true]), ("transport", [false, false])] {
        let outcome =
            crate::check(&std::fs::read_to_string(folder.join(format!("{kind}.json"))).unwrap(), None).unwrap();
        let is_carried = [Relation::Innermost, Relation::Outermost].map(|relation| {
            let system = Arc::new(System { relation, ..System::clone(&outcome.system) });
            outcome
                .certificate()
                .unwrap()
                .clone()
                .under(&system)
                .inspect(|proof| assert!(proof.carried_by().is_some()))
                .is_ok()
        });
        assert_eq!(is_carried, expected, "{kind}");
    }
}
