use super::*;
use crate::testing::{restricted, system};

/// For a reduction by rule 1 from its left side.
fn carried(system: &System, measure: Option<Measure>) -> String {
    let rules = if system.relation == Relation::Relative { system.rule_ids().collect() } else { vec![RuleId::FIRST] };
    let symbols = symbols_in(&system.rules[0].lhs).collect();
    for_reduction(system, &rules, symbols, measure).map_or_else(|cause| cause, |theorem| theorem.name().into())
}

#[test]
fn each_condition_of_a_strategy_is_tested() {
    use Relation::{Innermost, Outermost};
    for (rules, relation, expected) in [
        ("f(x) -> f(a) a -> b", Innermost, "gramlich"),
        ("f(a) -> f(a) a -> b", Innermost, "rules 1 and 2 may overlap"),
        ("f(f(x)) -> f(f(x))", Innermost, "rules 1 and 1 may overlap"),
        ("f(a,b,x) -> f(x,x,g(a,b)) g(x,y) -> x g(x,y) -> y", Innermost, "rules 2 and 3 may overlap"),
        ("f(x) -> f(g(a,b)) g(a,y) -> y g(x,b) -> b", Innermost, "gramlich"),
        ("f(x) -> f(a) g(x,y) -> x g(x,y) -> y", Innermost, "gramlich"),
        ("f(x) -> f(a) a -> b b -> g(a,a) g(x,y) -> x g(x,y) -> y", Innermost, "may overlap"),
        ("f(x) -> f(a) a -> y", Innermost, "on the right only"),
        ("f(x) -> g(f(x)) g(x) -> h(x,x)", Outermost, "church"),
        ("f(x) -> g(f(x)) g(x) -> a", Outermost, "rule 2 erases"),
        ("f(x) -> g(f(x),x) g(x,x) -> x", Outermost, "not left-linear"),
        ("f(x) -> g(f(x)) g(f(x)) -> x", Outermost, "may overlap"),
    ] {
        let said = carried(&restricted(&format!("(VAR x y) (RULES {rules})"), relation), None);
        assert!(said.contains(expected), "{rules}: {said}");
    }
}

#[test]
fn a_frozen_argument_may_be_in_the_term_or_come_later() {
    for (map, expected) in [("(h)", "nothing-frozen"), ("(g)", "g has a frozen"), ("(f)", "f has a frozen")] {
        let source = format!("(VAR x) (RULES f(x) -> g(x) h(x) -> x) (STRATEGY CONTEXTSENSITIVE {map})");
        assert!(carried(&system(&source), None).contains(expected), "{map}");
    }
}

#[test]
fn a_measure_must_fall_and_heed_its_arguments() {
    let system = system("(VAR x) (RULES g(x) -> f(x) f(x) ->= g(x))");
    let measure = |numbers: [u64; 2]| Some(Measure([(system.signature.find("f").unwrap(), numbers.into())].into()));
    assert_eq!(carried(&system, None), "measure");
    assert_eq!(carried(&system, measure([2, 1])), "measure");
    assert!(carried(&system, measure([1, 5])).contains("does not lower"));
    assert!(carried(&system, measure([2, 0])).contains("factor 0"));
    let copying = crate::testing::system("(VAR x) (RULES a -> a f(f(x)) ->= g(x,x))");
    assert!(carried(&copying, Some(Measure::default())).contains("does not lower"));
    assert!(carried(&crate::testing::system("(RULES a -> b c ->= c)"), None).contains("no measure"));
}
