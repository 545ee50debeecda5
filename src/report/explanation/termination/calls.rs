//! Cases, their calls, and the rounds that remove them.

use crate::certificate::combinator_termination::operators::{self, form_text};
use crate::proof::combinator_termination::weights::{Arithmetic, Role, Scales, Weights};
use crate::proof::combinator_termination::{Basis, Budget, Call, Case, Linear, Round};
use crate::report::explanation::document::{Document, MAX_ROWS, formula, listed};
use crate::report::explanation::terms::{self, joined};
use crate::rewriting::{Rule, Symbol, System, Term};
use crate::wording::counted;
use std::collections::BTreeSet;

pub const CALLS: &[&str] = &["case", "call"];
pub const SUBTERMS: &[&str] = &["case", "call", "left half before", "left half after"];
pub const RANKS: &[&str] = &["case", "call", "rank of the case's redex", "rank of the call, at most"];
pub const VALUES: &[&str] = &["case", "left side", "right side"];

struct Rounds<'a> {
    document: &'a mut Document,
    system: &'a System,
    basis: &'a Basis,
    cases: &'a [Case],
}

pub fn explain(document: &mut Document, system: &System, basis: &Basis, cases: &[Case], rounds: &[Round]) {
    document.say(
        "For combinators, every reduction ends if the one does that always evaluates arguments first (O'Donnell, 1977). \
         That one only meets redexes whose arguments are normal forms. Each such redex fits one of these *cases*, in \
         which the variables stand for normal forms:",
    );
    let mut writer = Rounds { document, system, basis, cases };
    writer.cases();
    let calls = cases.iter().enumerate().filter(|(_, case)| !case.rule.lhs.args().is_empty());
    let calls =
        calls.flat_map(|(case, own)| basis.calls(&own.rule.rhs).map(move |term| Call { case, term: term.clone() }));
    let mut calls: BTreeSet<Call> = calls.collect();
    writer.document.say(
        "A *call* is an application on a case's right side that may be a redex once its two halves are evaluated. (The \
         literature says dependency pair.) An evaluation can go on for ever only if a redex leads to one of its calls, \
         that call to one of its own, and so on without end.",
    );
    if calls.is_empty() {
        return writer.document.add("These cases have no call, so every reduction ends.");
    }
    writer.document.add(format!("The cases have {}:", counted(calls.len(), "call")));
    let rows = Vec::from_iter(calls.iter().take(MAX_ROWS).map(|call| writer.call(call).into()));
    writer.document.first_rows(CALLS, rows, (MAX_ROWS, calls.len()));
    writer.document.say(
        "The proof rules such a chain out in *rounds*. Each round measures redexes by something that cannot fall for ever. \
         No remaining call is greater than the redex that it comes from, and some are smaller. An endless chain could use \
         those only finitely often, so they are removed.",
    );

    for (place, round) in rounds.iter().enumerate().take(MAX_ROWS) {
        writer.document.heading(format!("Round {}", place + 1));
        match round {
            Round::Subterm(removed) => writer.subterm(removed),
            Round::Weights(weights, removed) => {
                let is_first = !rounds[..place].iter().any(|round| matches!(round, Round::Weights(..)));
                writer.weights(weights, removed, is_first);
            }
            Round::Linear(linear) => writer.linear(linear),
            Round::PathOrder(precedence) => writer.path_order(precedence),
        }
        let removes_all = matches!(round, Round::Linear(_) | Round::PathOrder(_));
        calls.retain(|call| !removes_all && !round.removed().contains(call));
        if !calls.is_empty() {
            let left = counted(calls.len(), "call");
            writer
                .document
                .add(format!("That leaves {left}, where the checker has found that this measure does not rise."));
        }
    }
    document.heading("Conclusion");
    if rounds.len() > MAX_ROWS {
        document.say(format!(
            "The checker has gone through {} in the same way.",
            counted(rounds.len() - MAX_ROWS, "more round")
        ));
    }
    document.add("No call is left, so there is no endless chain of calls. Hence every reduction ends.");
}

impl Rounds<'_> {
    fn call(&self, Call { case, term }: &Call) -> [String; 2] {
        [(case + 1).to_string(), terms::term(self.system, term, &self.cases[*case].rule.variables)]
    }

    fn cases(&mut self) {
        let rows = self.cases.iter().zip(1usize..).map(|(Case { rule, steps }, number)| {
            let [left, right] = [&rule.lhs, &rule.rhs].map(|side| terms::term(self.system, side, &rule.variables));
            vec![number.to_string(), joined(left, if steps.is_empty() { "->" } else { "->*" }, right)]
        });
        self.document.first_rows(&["case", "redex and result"], rows, (2 * MAX_ROWS, self.cases.len()));
        if self.cases.iter().any(|case| !case.steps.is_empty()) {
            let arrow = formula("->*");
            self.document.add(format!(
                "The arrow {arrow} stands for several steps, of which the later ones drop only normal forms."
            ));
        }
        let has_own_rule =
            |head: &Symbol| self.system.rules.iter().any(|rule| rule.lhs.unwind().0.root() == Some(*head));
        let added = Vec::from_iter(self.basis.rules.keys().filter(|head| !has_own_rule(head)));
        if !added.is_empty() {
            let added = listed(added.into_iter().map(|&head| terms::symbol(self.system, head)), "and");
            self.document.add(format!(
                "A constant without a rule, here {added}, is given one that drops an argument. That only adds steps."
            ));
        }
    }

    fn subterm(&mut self, removed: &[Call]) {
        self.document.say(
            "Measure a redex by the size of its left half. In these calls, the left \
             half is a proper part of the one before:",
        );
        let rows = removed.iter().take(MAX_ROWS).map(|call| {
            let rule = &self.cases[call.case].rule;
            let halves = [&rule.lhs, &call.term].map(|term| terms::term(self.system, &term.args()[0], &rule.variables));
            [self.call(call), halves].concat()
        });
        let rows = Vec::from_iter(rows);
        self.document.first_rows(SUBTERMS, rows, (MAX_ROWS, removed.len()));
    }

    fn places(&self, rule: &Rule, dimension: usize) -> Vec<String> {
        let names = Vec::from_iter(rule.variables.iter().map(|name| self.system.quoted(name)));
        operators::places(names.iter().map(|name| &**name), dimension)
    }

    fn linear(&mut self, linear: &Linear) {
        let weights = linear
            .constants
            .iter()
            .map(|(&constant, weight)| format!("{} is worth {weight}", terms::symbol(self.system, constant)));
        let weights: String = weights.take(2 * MAX_ROWS).map(|weight| weight + ", ").collect();
        self.document.say(format!(
            "Give each term a natural number, its *value*. An application is worth {} times its left half plus {} times its \
             right half. Among the constants, {weights}any other is worth 0. In each case the left side is worth more than \
             the right side, whatever its variables are worth:",
            linear.function, linear.argument
        ));
        let cases =
            Vec::from_iter(self.cases.iter().zip(1usize..).filter(|(case, _)| !case.rule.lhs.args().is_empty()));
        let rows = cases.iter().take(MAX_ROWS).map(|(Case { rule, .. }, number)| {
            let value = |side| formula(form_text(Arithmetic::Sum, &linear.form(rule, side), &self.places(rule, 1)));
            vec![number.to_string(), value(&rule.lhs), value(&rule.rhs)]
        });
        let rows = Vec::from_iter(rows);
        self.document.first_rows(VALUES, rows, (MAX_ROWS, cases.len()));
        self.document.add("So each step lowers the value of the whole term, and all calls are removed.");
    }

    fn path_order(&mut self, precedence: &[Symbol]) {
        self.document.say(
            "Compare whole terms in the *lexicographic path order*, in which no sequence falls for ever (Kamin and Levy, \
             1980). An application is above every constant, above its own two halves, and above all that these are above. \
             It is also above another application if it is above both halves of that one, and either its left half is \
             above the other's, or the left halves are equal and its right half is above the other's.",
        );
        if precedence.len() > 1 {
            let constants = listed(precedence.iter().map(|&constant| terms::symbol(self.system, constant)), "and");
            self.document.add(format!("Among the constants {constants}, an earlier one is above a later one."));
        }
        self.document.add("In each case, the left side is above the right side, and so above each of its calls:");
        let rules = self.cases.iter().map(|case| &case.rule).filter(|rule| !rule.lhs.args().is_empty());
        self.document.show(rules.take(MAX_ROWS).map(|rule| {
            let [left, right] = [&rule.lhs, &rule.rhs].map(|side| terms::term(self.system, side, &rule.variables));
            joined(left, ">", right)
        }));
        self.document.add("So all calls are removed.");
    }

    fn weights(&mut self, weights: &Weights, removed: &[Call], is_first: bool) {
        let Weights { arithmetic, dimension, .. } = *weights;
        let [f, a, any] = ["f", "a", "any"].map(formula);
        if is_first {
            self.document.say(format!(
                "Give each normal form a *weight*, and each redex a number, its *rank*. Both are computed from the weight \
                 {f} of the term's left half and the weight {a} of its right half. The formula depends on the head and on \
                 the number of arguments, and {} stands for any normal form. The table also bounds the weight of the \
                 normal form that a redex *returns* when it is evaluated, for each kind that it can return. There, {any} \
                 is no bound.",
                formula("_")
            ));
        } else {
            self.document.say("This round has other weights and ranks.");
        }
        if dimension > 1 {
            let first = formula("f[1]");
            self.document.add(format!("Here a weight is a list of {dimension} numbers with semicolons between them, and {first} is the first of {f}."));
        }
        let shape = |class| terms::shape(self.system, &self.basis.pattern(class, 0));
        let redex = |head: Symbol| terms::shape(self.system, &self.basis.rules[&head].lhs);
        let is_used = |role: &Role| !matches!(role, Role::Result(head, _) | Role::Rank(head) if !self.basis.rules.contains_key(head));
        let operators = Vec::from_iter(weights.operators.iter().filter(|(role, _)| is_used(role)));
        let rows = operators.iter().map(|&(&role, operator)| {
            let what = match role {
                Role::Measure(class) if self.basis.arity(class.head) <= Some(class.given) => "not used".into(),
                Role::Measure(class) => format!("weight of {}", shape(class)),
                Role::Result(head, class) => format!("bound if {} returns {}", redex(head), shape(class)),
                Role::Rank(head) => format!("rank of {}", redex(head)),
            };
            vec![what, formula(operators::text(arithmetic, dimension, operator))]
        });
        self.document.first_rows(&["number", "formula"], rows, (2 * MAX_ROWS, operators.len()));
        self.document.add(
            "The checker has found that each case's right side keeps within these bounds, so by induction every evaluation \
             does. That bounds the rank of each call by the weights of the case's variables. For these calls the rank falls, \
             whatever those weights are, from a number that is at least 0:",
        );
        let rows = removed.iter().take(MAX_ROWS).map(|call| {
            let rule = &self.cases[call.case].rule;
            let scales =
                Scales { weights, basis: self.basis, variables: rule.variables.len(), budget: &Budget::default() };
            let rank = |term: &Term| {
                let form = scales.rank(term).ok().flatten().expect("the checker has bounded it");
                formula(form_text(arithmetic, &form, &self.places(rule, dimension)))
            };
            [self.call(call), [rank(&rule.lhs), rank(&call.term)]].concat()
        });
        let rows = Vec::from_iter(rows);
        self.document.first_rows(RANKS, rows, (MAX_ROWS, removed.len()));
    }
}
