use super::goal::{Goal, Setting};
use super::tree::{Status, Tree};
use crate::proof::Kind;
use crate::proof::termination::tests::random::{RELATIONS, looping_systems};
use crate::proof::termination::{Problem, Proof, Step};
use crate::rewriting::System;
use crate::stop::Stop;
use crate::testing::system;

/// A step that the checker refuses is a panic.
fn search(system: &System, work: u64) -> Option<Proof> {
    let (setting, mut spent) = (Setting { for_ceta: false, stop: Stop::new() }, 0);
    let (mut tree, mut proof) = (Tree::new(Goal::new(Problem::of(system), setting)), Proof::default());
    while tree.status == Status::Open && spent < work {
        spent += tree.grow().unwrap();
    }
    (tree.status == Status::Proved).then(|| tree.collect_steps(&mut proof.steps))?;
    proof.check(system).unwrap();
    Some(proof)
}

fn proof(rules: &str) -> Vec<Step> {
    search(&system(&format!("(VAR x y z) (RULES {rules})")), 20_000_000).expect(rules).steps
}

#[test]
fn no_system_that_loops_is_proved_under_any_relation() {
    for system in RELATIONS.into_iter().flat_map(|relation| looping_systems(relation, 3).take(20)) {
        assert_eq!(search(&system, 200_000), None, "{:?} under {}", system.rules, system.relation);
    }
}

#[test]
fn one_order_for_all_rules_is_the_whole_proof() {
    let addition = "add(0,y) -> y  add(s(x),y) -> s(add(x,y))";
    let [Step::RemoveRules { order, .. }] = &proof(addition)[..] else { panic!("it takes one step") };
    assert!(order.path.is_none());
    let product = format!("{addition}  mul(0,y) -> 0  mul(s(x),y) -> add(y,mul(x,y))");
    let [Step::RemoveRules { order, .. }] = &proof(&product)[..] else { panic!("it takes one step") };
    assert!(order.interpretation.is_none());
}

#[test]
fn each_kind_of_move_has_a_system_that_it_proves() {
    for rules in [
        "minus(x,0) -> x  minus(s(x),s(y)) -> minus(x,y)  div(0,s(y)) -> 0  div(s(x),s(y)) -> s(div(minus(x,y),s(y)))",
        "f(s(x),y) -> f(p(s(x)),d(y,y))  p(s(x)) -> x  c -> a  c -> b",
        "f(a,b,x) -> f(x,x,x)",
        "gt(0,y) -> no  gt(s(x),0) -> yes  gt(s(x),s(y)) -> gt(x,y)  p(0) -> 0  p(s(x)) -> x \
         m(x,y) -> if(gt(x,y),x,y)  if(yes,x,y) -> s(m(p(x),y))  if(no,x,y) -> 0",
        "ap(ap(map,z),nil) -> nil  ap(ap(map,z),ap(ap(cons,x),y)) -> ap(ap(cons,ap(z,x)),ap(ap(map,z),y))",
        "f(a,x) -> f(b,x)  f(x,y) ->= f(x,g(y))",
    ] {
        assert!(!proof(rules).is_empty());
    }
}
