//! CPF, the certificate format that CeTA checks.

use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, MAX_STATES, State, StateSet, Transition, all_transitions_into};
use crate::error::{Error, Result};
use crate::index::Numbered;
use crate::proof::automaton::{AutomatonClaim, closure};
use crate::proof::looping::{self, Loop};
use crate::proof::{Certificate, Claim};
use crate::rewriting::{RuleId, Symbol, System, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Two,
    Three,
}

fn element(name: &str, content: impl std::fmt::Display) -> String {
    format!("<{name}>{content}</{name}>")
}

/// An element with each child on a line of its own.
fn block(name: &str, children: impl IntoIterator<Item = String>) -> String {
    format!("<{name}>\n{}</{name}>", children.into_iter().map(|child| child + "\n").collect::<String>())
}

/// Character references keep spaces and quotes, too, whatever a parser does with them.
fn escape(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_ascii_graphic() && !"<>&\"'".contains(c) { c.into() } else { format!("&#{};", c as u32) })
        .collect()
}

pub fn write(certificate: &Certificate, version: Version) -> Result<String> {
    let system = &**certificate.system();
    let writer = Writer { system, version };
    let proof = match certificate.claim() {
        Claim::Automaton(claim) => writer.on_rules(&claim.rules, writer.automaton(claim)?),
        Claim::Loop(looping) => writer.looping(looping),
    };
    let input = element("input", element("trsInput", writer.trs(system.rule_ids())));
    let proof = element("proof", block("trsNonterminationProof", [proof]));
    let tool = element("name", "neverhalt") + &element("version", env!("CARGO_PKG_VERSION"));
    let parts = match version {
        Version::Two => vec![
            input,
            element("cpfVersion", "2.1"),
            proof,
            element("origin", element("proofOrigin", element("tool", tool))),
        ],
        Version::Three => {
            vec![
                element("cpfVersion", "3.0"),
                "<lookupTables/>".into(),
                input,
                element("property", "<termination/>"),
                element("answer", "<no/>"),
                proof,
            ]
        }
    };
    Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", block("certificationProblem", parts)))
}

struct Writer<'a> {
    system: &'a System,
    version: Version,
}

impl Writer<'_> {
    /// Version 3 has dropped the wrappers around arguments and sides.
    fn wrapped(&self, name: &str, content: String) -> String {
        if self.version == Version::Two { element(name, content) } else { content }
    }

    fn name(&self, symbol: Symbol) -> String {
        element("name", escape(self.system.signature.name(symbol)))
    }

    fn term(&self, term: &Term, variables: &[String]) -> String {
        match term {
            Term::Var(variable) => element("var", escape(&variables[*variable])),
            Term::App(symbol, args) => element(
                "funapp",
                self.name(*symbol)
                    + &args.iter().map(|arg| self.wrapped("arg", self.term(arg, variables))).collect::<String>(),
            ),
        }
    }

    fn rule(&self, index: RuleId) -> String {
        let rule = &self.system.rules[index];
        element(
            "rule",
            self.wrapped("lhs", self.term(&rule.lhs, &rule.variables))
                + &self.wrapped("rhs", self.term(&rule.rhs, &rule.variables)),
        )
    }

    fn trs(&self, rules: impl Iterator<Item = RuleId>) -> String {
        element("trs", block("rules", rules.map(|index| self.rule(index))))
    }

    /// Version 2 lists the rules that stay, and version 3 those that go.
    fn on_rules(&self, used: &[RuleId], proof: String) -> String {
        let stays = |&index: &RuleId| used.iter().any(|&kept| self.system.rules[kept] == self.system.rules[index]);
        let all = self.system.rule_ids();
        if all.clone().all(|index| stays(&index)) {
            return proof;
        }
        let listed = all.filter(|index| stays(index) == (self.version == Version::Two));
        block("ruleRemoval", [self.trs(listed), block("trsNonterminationProof", [proof])])
    }

    fn automaton(&self, claim: &AutomatonClaim) -> Result<String> {
        let (automaton, criterion) = closed_under_all_steps(self.system, claim)?;
        let symbols = automaton.symbols(self.system, &claim.rules);
        let implied = automaton.implied_transitions(&self.system.signature, &symbols).map_err(Error::Input)?;
        let state = |state: State| element("state", state.number());
        let transition = |Transition { symbol, args, to }: &Transition| {
            element(
                "transition",
                element("lhs", self.name(*symbol) + &args.iter().copied().map(state).collect::<String>())
                    + &element("rhs", state(*to)),
            )
        };
        let criterion = match criterion {
            Criterion::Compatibility => "<compatibility/>".into(),
            Criterion::DecisionProcedure => "<decisionProcedure/>".into(),
            Criterion::SinkMayReplace(sink) => {
                let pairs = State::all(automaton.states)
                    .flat_map(|lower| [(lower, lower)].into_iter().chain((lower != sink).then_some((lower, sink))));
                element(
                    "stateCompatibility",
                    block("relation", pairs.map(|(lower, upper)| element("entry", state(lower) + &state(upper)))),
                )
            }
        };
        let finals = element("finalStates", automaton.finals.iter().map(state).collect::<String>());
        let transitions = block("transitions", automaton.transitions.iter().chain(&implied).map(transition));
        Ok(block(
            "notWNTreeAutomaton",
            [block("treeAutomaton", [finals, transitions]), element("criterion", criterion)],
        ))
    }

    fn looping(&self, looping: &Loop) -> String {
        if looping.steps.iter().any(|step| {
            self.system.rules[step.rule].has_fresh_variable() || self.system.rules[step.rule].lhs.root().is_none()
        }) {
            return "<variableConditionViolated/>".into();
        }
        let term = |term| self.term(term, &looping.variables);
        let steps = looping.steps.iter().map(|step| {
            let position = element(
                "positionInTerm",
                step.position.iter().map(|index| element("position", index + 1)).collect::<String>(),
            );
            element("rewriteStep", position + &self.rule(step.rule) + &term(&step.result))
        });
        let sequence =
            block("rewriteSequence", std::iter::once(element("startTerm", term(&looping.start))).chain(steps));
        let binding = looping::instance_binding(looping).unwrap_or_default().into_iter().enumerate();
        let entries = binding.filter_map(|(variable, value)| {
            Some(element("substEntry", self.term(&Term::Var(variable), &looping.variables) + &term(value?)))
        });
        block(
            "loop",
            [
                sequence,
                block("substitution", entries),
                self.context(looping.last_term(), &looping.instance_at, &looping.variables),
            ],
        )
    }

    fn context(&self, term: &Term, hole: &[usize], variables: &[String]) -> String {
        let (Some((&index, rest)), Term::App(symbol, args)) = (hole.split_first(), term) else {
            return "<box/>".into();
        };
        let terms = |name, terms: &[Term]| {
            element(name, terms.iter().map(|term| self.term(term, variables)).collect::<String>())
        };
        element(
            "funContext",
            self.name(*symbol)
                + &terms("before", &args[..index])
                + &self.context(&args[index], rest, variables)
                + &terms("after", &args[index + 1..]),
        )
    }
}

enum Criterion {
    Compatibility,
    SinkMayReplace(State),
    /// For a collapsing rule, which the catch-all does not follow state by state. The language is closed all the same.
    DecisionProcedure,
}

/// CeTA demands closure under every step, and a sink automaton promises only innermost ones.
/// A catch-all state closes the gap if no rule erases.
fn closed_under_all_steps(system: &System, claim: &AutomatonClaim) -> Result<(Automaton, Criterion)> {
    let first_violation = |automaton: &Automaton, demanded: StateSet| {
        let reachable = ShortestTerms::new(automaton).reachable();
        claim
            .rules
            .iter()
            .find_map(|&rule| closure::violation(system, automaton, rule, demanded, reachable).transpose())
            .transpose()
    };
    let automaton = &claim.automaton;
    let own_states = StateSet::first(automaton.states);
    let Some(mut witness) = first_violation(automaton, own_states)? else {
        return Ok((automaton.clone(), automaton.sink().map_or(Criterion::Compatibility, Criterion::SinkMayReplace)));
    };
    if let Some(sink) = automaton.sink().filter(|_| automaton.states < MAX_STATES) {
        let (catch_all, mut completed) = (State::new(automaton.states), automaton.clone());
        completed.states += 1;
        let rows = all_transitions_into(
            catch_all,
            completed.states,
            &system.signature,
            &automaton.symbols(system, &claim.rules),
        )
        .map_err(Error::Input)?;
        completed.transitions.extend(rows.into_iter().filter(|transition| !transition.args.contains(&sink)));
        let collapses = claim.rules.iter().any(|&rule| system.rules[rule].rhs.root().is_none());
        match first_violation(&completed, own_states)? {
            None => {
                return Ok((
                    completed,
                    if collapses { Criterion::DecisionProcedure } else { Criterion::SinkMayReplace(sink) },
                ));
            }
            Some(remaining) => witness = remaining,
        }
    }
    let steps = if claim.selection.is_some() { "selected" } else { "innermost" };
    Err(Error::input(format!(
        "CeTA demands closure under all steps, and this automaton is closed under {steps} steps only: {witness}. \
         Nothing was written. `--format coq` takes every proof, and CeTA takes those of `prove --method ez`"
    )))
}
