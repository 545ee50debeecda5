//! A self-contained Coq file: the definitions, a checker with its soundness proof, and this proof's data.
//! The user's names appear only inside string literals.

use crate::automaton::StateSet;
use crate::error::Result;
use crate::index::{Numbered, numbered};
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::IdleRuns;
use crate::proof::looping::{self, Loop};
use crate::proof::{Certificate, Claim};
use crate::rewriting::notation::READABLE_SYMBOLS;
use crate::rewriting::{Ground, Notation, Symbol, System, Term};

const STATEMENT: &str = include_str!("statement.v");
const AUTOMATON_CHECKER: &str = include_str!("automaton.v");
const LOOP_CHECKER: &str = include_str!("loop.v");

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join("; "))
}

fn long_list(items: impl IntoIterator<Item = String>, indent: &str) -> String {
    format!("[\n{indent}{}]", items.into_iter().collect::<Vec<_>>().join(&format!(";\n{indent}")))
}

fn states(states: StateSet) -> String {
    list(states.iter().map(|state| state.number()))
}

pub fn write(certificate: &Certificate) -> Result<String> {
    let writer = Writer(certificate.system());
    let (checker, evidence, start, arguments) = match certificate.claim() {
        Claim::Automaton(claim) => (
            AUTOMATON_CHECKER,
            writer.automaton(claim)?,
            writer.ground(&claim.term()),
            "transitions finals sinks selection idle",
        ),
        Claim::Loop(looping) => (
            LOOP_CHECKER,
            writer.looping(looping),
            writer.term(&looping.start, &looping.variables),
            "steps instance_at instance",
        ),
    };
    let rules = writer.0.rules.iter().map(|rule| {
        format!("({},\n   {})", writer.term(&rule.lhs, &rule.variables), writer.term(&rule.rhs, &rule.variables))
    });
    let notation = match writer.0.notation {
        Notation::Combinator => "Notation \"s @ t\" := (Fun \"@\"%string [s; t]) (at level 50, left associativity).\n",
        Notation::Prefix => "",
    };
    Ok(format!(
        "{STATEMENT}\n{checker}\n\
         Local Open Scope string_scope.\n{notation}\n\
         (* The evidence, for the checker. *)\n\n{evidence}\n\
         (** * Part 3: the claim *)\n\n\
         Definition rules : list (term * term) := {}.\n\n\
         Definition start : term :=\n  {start}.\n\n\
         Theorem non_termination : diverges rules start.\n\
         Proof.\n  apply (check_sound rules {arguments}).\n  vm_cast_no_check (eq_refl true).\nQed.\n\n\
         Print Assumptions non_termination.\n",
        long_list(rules, "  ")
    ))
}

struct Writer<'a>(&'a System);

impl Writer<'_> {
    /// Each argument comes with whether it is itself an application.
    fn node(&self, symbol: Symbol, args: Vec<(String, bool)>) -> String {
        match &args[..] {
            [(function, _), (argument, true)] if self.0.is_application(symbol) => format!("{function} @ ({argument})"),
            [(function, _), (argument, false)] if self.0.is_application(symbol) => format!("{function} @ {argument}"),
            _ => format!("Fun {} {}", string(self.0.signature.name(symbol)), list(args.iter().map(|(text, _)| text))),
        }
    }

    fn term(&self, term: &Term, variables: &[String]) -> String {
        match term {
            Term::Var(variable) => format!("Var {}", string(&variables[*variable])),
            Term::App(symbol, args) => {
                self.node(*symbol, args.iter().map(|arg| (self.term(arg, variables), !arg.args().is_empty())).collect())
            }
        }
    }

    /// Constants and repeated subterms get a `let`, except in a term that is short as it is.
    fn ground(&self, Ground { dag, root }: &Ground) -> String {
        let root = *root;
        let nodes = dag.subterms(root);
        let (mut lets, mut texts) = (String::new(), Vec::<(String, bool)>::new());
        for &node in &nodes {
            let args = dag.args(node).iter().map(|arg| texts[nodes.partition_point(|other| other < arg)].clone());
            let text = self.node(dag.symbol(node), args.collect());
            let uses = nodes.iter().flat_map(|&parent| dag.args(parent)).filter(|&&arg| arg == node).count();
            if uses > 1 && (dag.size(node) == 1 || dag.size(root) > READABLE_SYMBOLS) {
                lets += &format!("let t{} := {text} in\n  ", texts.len());
                texts.push((format!("t{}", texts.len()), false));
            } else {
                texts.push((text, dag.size(node) > 1));
            }
        }
        lets + &texts[nodes.len() - 1].0
    }

    fn automaton(&self, claim: &AutomatonClaim) -> Result<String> {
        let (system, automaton) = (self.0, &claim.automaton);
        let rows = automaton.rows();
        let tables = rows.chunk_by(|one, other| one.0 == other.0).map(|rows| {
            let entries =
                rows.iter().map(|(_, args, targets)| format!("([{}], {})", numbered(*args, "; "), states(*targets)));
            format!("({}, build {})", string(system.signature.name(rows[0].0)), long_list(entries, "    "))
        });
        let mut selection = vec![StateSet::EMPTY; system.rules.len()];
        claim.selected_rules().for_each(|(rule, selected)| selection[rule] = selected);

        // The checker compares patterns with their variables' names, so each is spelled as in every rule that has it.
        let spellings = |pattern: &Term| {
            let rules = claim
                .rules
                .iter()
                .map(|&rule| &system.rules[rule])
                .filter(|rule| rule.lhs.subterms().skip(1).any(|part| part == pattern));
            rules.map(|rule| self.term(pattern, &rule.variables)).collect::<Vec<_>>()
        };
        let idle = IdleRuns::find(system, claim)?;
        let mut hints = Vec::new();
        for (kinds, state) in idle.by_state.iter().zip(1..) {
            let least = kinds.keys().filter(|kind| !kinds.keys().any(|other| other != *kind && other.is_subset(kind)));
            let spelled = |kind: &std::collections::BTreeSet<&Term>| {
                kind.iter().copied().flat_map(spellings).collect::<std::collections::BTreeSet<_>>()
            };
            hints.extend(least.map(|kind| format!("({state}, {})", list(spelled(kind)))));
        }
        Ok(format!(
            "Definition transitions : list (string * table) := {}.\n\
             Definition finals : list nat := {}.\n\
             Definition sinks : list nat := {}.\n\
             Definition selection : list (list nat) := {}.\n\
             Definition idle : list (nat * list term) := {}.\n",
            long_list(tables, "  "),
            states(automaton.finals),
            states(automaton.sink().into_iter().collect()),
            list(selection.into_iter().map(states)),
            long_list(hints, "  "),
        ))
    }

    fn looping(&self, looping: &Loop) -> String {
        let values = |binding: Option<Vec<Option<&Term>>>, names: &[String]| {
            let bound = names.iter().zip(binding.unwrap_or_default());
            list(bound.filter_map(|(name, value)| {
                Some(format!("({}, {})", string(name), self.term(value?, &looping.variables)))
            }))
        };
        let steps = looping.steps_with_sources().map(|(source, step)| {
            let binding = values(looping::step_binding(self.0, source, step), &self.0.rules[step.rule].variables);
            format!("({}, {}, {binding})", step.rule.index(), list(&step.position))
        });
        format!(
            "Definition steps : list (nat * list nat * list (string * term)) := {}.\n\
             Definition instance_at : list nat := {}.\n\
             Definition instance : list (string * term) := {}.\n",
            long_list(steps, "  "),
            list(&looping.instance_at),
            values(looping::instance_binding(looping), &looping.variables),
        )
    }
}
