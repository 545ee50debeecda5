use super::inquiry::{Answer, Inquiry, Setting};
use super::shrink::shrink;
use crate::proof::flow::{Class, Part};
use crate::proof::{Certificate, Claim};
use crate::rewriting::step::Rewriter;
use crate::rewriting::{Ground, Strategy, System};
use crate::stop::Stop;
use crate::testing::{random_combinator, system_and_term};
use std::sync::Arc;

fn random_term(random: &mut fastrand::Rng, names: &[&str], leaves: usize) -> String {
    if leaves == 1 {
        return names[random.usize(..names.len())].into();
    }
    let on_left = random.usize(1..leaves).max(random.usize(1..leaves));
    format!("({} {})", random_term(random, names, on_left), random_term(random, names, leaves - on_left))
}

/// By single steps, with no memory of earlier results.
fn normal_form(system: &System, term: &Ground, strategy: Strategy) -> Option<Ground> {
    let (mut rewriter, mut root) = (Rewriter::new(system, system.rule_ids().collect(), term.dag.clone()), term.root);
    for _ in 0..150 {
        let Some(step) = rewriter.step(root, strategy, |_, _| true) else {
            return Some(Ground::extract(&rewriter.dag, root));
        };
        root = step.result;
    }
    None
}

#[test]
fn no_term_with_a_normal_form_gets_a_proof_however_damaged() {
    let (mut random, stop) = (fastrand::Rng::with_seed(11), Stop::new());
    let (mut proofs, mut normal_forms, mut refused) = (0, 0, 0);
    for round in 0..60 {
        let strategy = [Strategy::Innermost, Strategy::Outermost][round % 2];
        let rules =
            format!("{}; S x y z -> x z (y z); W x y -> x y y; D = Z W", random_combinator(&mut random, 1 + round % 3));
        let (mut halting, mut proved) = (Vec::new(), Vec::new());
        for _ in 0..12 {
            let leaves = random.usize(2..9);
            let text = format!("a {}", random_term(&mut random, &["Z", "Z", "S", "S", "W", "D", "a"], leaves));
            let (system, term) = system_and_term(&rules, &text);
            let expected = normal_form(&system, &term, strategy);
            let mut inquiry = Inquiry::new(&Arc::new(Setting::new(&system, strategy)), term.clone());
            match inquiry.advance(30_000, &stop) {
                Answer::NormalForm(node) => {
                    assert!(expected.iter().all(|expected| *expected == Ground::extract(inquiry.dag(), node)))
                }
                answer => {
                    assert!(expected.is_none(), "{rules}: {text}");
                    if let Answer::Proof(checked) = answer {
                        proved.push(shrink(checked.unwrap(), 20_000, &stop));
                    }
                }
            }
            halting.extend(expected.map(|_| term));
        }
        (proofs, normal_forms) = (proofs + proved.len(), normal_forms + halting.len());
        for (certificate, term) in proved.iter().flat_map(|proof| halting.iter().map(move |term| (proof, term))) {
            let Claim::Flow(claim) = certificate.claim() else { unreachable!() };
            let mut damaged = claim.clone();
            damaged.term = term.clone();
            // Every gap is filled, where a class with the right spine exists, so that the flow itself must object.
            let spines = crate::proof::flow::check(certificate.system(), claim).unwrap().spines;
            for (function, argument) in
                Class::all(claim.classes).flat_map(|f| Class::all(claim.classes).map(move |x| (f, x)))
            {
                let (part, fitting) = (
                    Part::Apply(function, argument),
                    Class::all(claim.classes).filter(|&class| spines[class] == spines[function].applied()),
                );
                if claim.classes < 12 && claim.transitions.iter().all(|&(known, _)| known != part) {
                    damaged.transitions.extend(random.choice(fitting.collect::<Vec<_>>()).map(|class| (part, class)));
                }
            }
            let verdict = Certificate::check(certificate.system().clone(), Claim::Flow(damaged));
            refused += usize::from(verdict.unwrap_err().to_string().contains("may reach"));
        }
    }
    assert!(proofs > 100 && normal_forms > 500 && refused > 50, "{proofs} {normal_forms} {refused}");
}
