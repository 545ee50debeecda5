//! Why a flow proof is a proof.

use super::document::{Document, MAX_ROWS, formula, listed};
use super::terms::{self, Named, joined, member};
use crate::certificate::classes::Description;
use crate::proof::flow::analysis::{Classes, Goal};
use crate::proof::flow::{Class, FlowClaim, Part};
use crate::rewriting::{Combinators, Node, Strategy, System, Term};
use crate::wording::counted;
use rustc_hash::FxHashMap;

pub const CLASSES: &[&str] = &["class", "its terms"];
pub const RESULTS: &[&str] = &["redex", "possible classes", "first step, for example"];
pub const HEADS: &[&str] = &["class", "classes of its head forms"];
pub const SUBTERMS: &[&str] = &["classes", "subterm"];

struct Flow<'a> {
    system: &'a System,
    combinators: Combinators,
    description: Description<'a>,
}

pub fn explain(document: &mut Document, system: &System, claim: &FlowClaim) {
    let combinators = Combinators::in_any_notation(system).expect("the claim has been checked");
    let mut flow = Flow { system, combinators, description: Description::new(system, claim) };
    document.heading("Classes of terms");
    terms::combinators(document, system);
    document.add(format!(
        "The proof sorts {} into {} *classes*, and works out which classes an evaluation could end in. Below, {} stands \
         for any term of class 1, and so on. No term is in two classes.",
        if claim.strategy == Strategy::Innermost { "some normal forms" } else { "some terms" },
        claim.classes,
        formula(member(1))
    ));
    let rows = flow.description.classes().map(|class| {
        vec![class.to_string(), listed(flow.description.parts[class].iter().map(|&part| flow.part(part)), "or")]
    });
    document.first_rows(CLASSES, rows, (3 * MAX_ROWS, claim.classes));
    match claim.strategy {
        Strategy::Innermost => flow.innermost(document),
        Strategy::Outermost => flow.outermost(document),
    }
}

impl Flow<'_> {
    fn with_classes(&self, term: &Term, classes: &[Class]) -> String {
        terms::term_with(self.system, term, |variable| member(classes[variable]))
    }

    fn part(&self, part: Part) -> String {
        match part {
            Part::Constant(symbol) => terms::symbol(self.system, symbol),
            Part::Apply(function, argument) => self.with_classes(
                &Term::App(self.combinators.apply, vec![Term::Var(0), Term::Var(1)]),
                &[function, argument],
            ),
        }
    }

    /// The step from one redex of this kind.
    fn step(&self, mut part: Part) -> String {
        let mut binding = Vec::new();
        loop {
            match part {
                Part::Apply(function, argument) => {
                    binding.insert(0, argument);
                    part = self.description.parts[function][0];
                }
                Part::Constant(head) => {
                    let rule = self.combinators.rule(head);
                    return joined(
                        self.with_classes(&rule.lhs, &binding),
                        "->",
                        self.with_classes(&rule.rhs, &binding),
                    );
                }
            }
        }
    }

    fn results(&self, document: &mut Document) {
        let redexes = self.description.analysis.known.iter().filter_map(|(goal, classes)| match *goal {
            Goal::Contract(function, argument) => Some((Part::Apply(function, argument), classes)),
            Goal::Unfold(constant) => Some((Part::Constant(constant), classes)),
            _ => None,
        });
        let mut redexes: Vec<_> = redexes.collect();
        redexes.sort_by_key(|(_, classes)| !classes.is_empty());
        let rows = redexes.iter().map(|&(part, classes)| vec![self.part(part), listed(classes, "or"), self.step(part)]);
        document.first_rows(RESULTS, rows, (2 * MAX_ROWS, redexes.len()));
    }

    /// Returns the classes of the whole term.
    fn subterms(&mut self, document: &mut Document) -> Classes {
        let term = &self.description.claim.term;
        let (nodes, named, mut classes) =
            (term.subterms(), Named::new(self.system, term), FxHashMap::<Node, Classes>::default());
        for &node in &nodes {
            let args = Vec::from_iter(term.dag.args(node).iter().map(|arg| classes[arg].clone()));
            let own = self.description.analysis.node(term.dag.symbol(node), &args);
            classes.insert(node, own.expect("the claim has been checked"));
        }
        let (skipped, last) = nodes.split_at(nodes.len().saturating_sub(2 * MAX_ROWS));
        if !skipped.is_empty() {
            document.add(format!("The table leaves out the first {}.", counted(skipped.len(), "row")));
        }
        document.table(SUBTERMS, last.iter().map(|node| vec![listed(&classes[node], "or"), named.subterm(*node)]));
        classes[&term.root].clone()
    }

    fn innermost(&mut self, document: &mut Document) {
        document.heading("What a redex can return");
        document.say(
            "To *evaluate* an application, evaluate its two halves to normal forms. If together they make a redex, take \
             the step and evaluate the result. If this ends, it *returns* a normal form. The table has each kind of redex \
             that can come up, with all the classes that it could return.",
        );
        self.results(document);
        document.add(
            "To confirm a row, evaluate the result of its step with classes in place of terms. Look up each redex in this \
             table, and each other application among the classes. Only classes of that row come out, however the redex \
             is built. So by induction on the length of an evaluation, whatever a redex returns is in a class of its \
             row. A redex with none never returns.",
        );
        document.heading("The term never returns");
        document.say("In the same way, these are the classes that the term's subterms could return.");
        self.subterms(document);
        document.say("The last row is the whole term, and has no class. So its evaluation goes on for ever, which is an infinite reduction.");
    }

    fn outermost(&mut self, document: &mut Document) {
        document.heading("Which head forms can be reached");
        document.say(
            "A term is a *head form* if its head has no rule, or too few arguments for it. Otherwise there is a redex at \
             its front. To reach a normal form, a term must first reach a head form by steps at its front. The table \
             has each kind of redex that can come up there, with the classes of all the head forms that it could reach.",
        );
        self.results(document);
        let known = &self.description.analysis.known;
        let heads = known
            .iter()
            .filter_map(|(goal, heads)| if let Goal::Heads(class) = goal { Some((class, heads)) } else { None });
        let heads: Vec<_> = heads.collect();
        document.add(
            "A step's result has a class again. If that consists of head forms, it is in the row. Otherwise find the head \
             forms of its left half first, and apply them to its right half, which gives a head form or another redex \
             of the table. For the classes with a redex at the front, that gives:",
        );
        let rows = heads.iter().map(|(class, heads)| vec![class.to_string(), listed(*heads, "or")]);
        document.first_rows(HEADS, rows, (2 * MAX_ROWS, heads.len()));
        document.add("The checker has found that doing this again adds no class to any row. So, by induction on the steps, no head form is missing.");

        document.heading("The term has no normal form");
        let endless =
            Vec::from_iter(self.description.classes().filter(|&class| self.description.has_no_normal_form(class)));
        document.say(format!(
            "No term of class {} has a normal form. For suppose that one had, and take the one whose normal form is \
             smallest. It would reach a head form, and the reasons below show that this would have a half in one of these \
             classes again. That half would have a smaller normal form.",
            listed(&endless, "or")
        ));
        let reason = |class: Class| match known.get(&Goal::Heads(class)) {
            Some(heads) if heads.is_empty() => "it reaches no head form".into(),
            Some(heads) => format!("its head forms are in class {}", listed(heads, "or")),
            None => {
                let halves = self.description.parts[class].iter().filter_map(|part| match *part {
                    Part::Apply(function, argument) => {
                        [argument, function].into_iter().find(|half| endless.contains(half))
                    }
                    Part::Constant(_) => None,
                });
                format!(
                    "each of its terms is a head form with a half in class {}",
                    listed(Classes::from_iter(halves), "or")
                )
            }
        };
        let rows = endless.iter().map(|&class| vec![class.to_string(), reason(class)]);
        document.first_rows(&["class", "reason"], rows, (2 * MAX_ROWS, endless.len()));
        document.say("It remains to find the class of the term, from the inside out.");
        let own = self.subterms(document);
        document.say(format!(
            "The last row is the whole term. It is in class {}, so it has no normal form.",
            listed(own, "or")
        ));
    }
}
