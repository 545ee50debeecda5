//! A term's reduction, step by step, as a proof guides it.

use crate::automaton::StateSet;
use crate::certificate::spare;
use crate::error::{Error, Result};
use crate::progress;
use crate::proof::looping::Loop;
use crate::proof::{Certificate, Claim, Start};
use crate::rewriting::notation::{READABLE_SYMBOLS, Style, View};
use crate::rewriting::step::{Rewriter, Step};
use crate::rewriting::{Dag, Ground, Node, Relation, Rule, Strategy, System};
use crate::wording::counted;

/// About a gigabyte.
const MAX_NODES: usize = 20_000_000;
/// How many redexes are tried, at most, for a step that a weakly closed automaton follows.
const MAX_TRIED_REDEXES: usize = 100_000;

pub struct Trace<'a> {
    pub system: &'a System,
    pub steps: u64,
    /// For so many steps, the term is written out.
    pub show: u64,
    pub strategy: Option<Strategy>,
    /// Otherwise it is the certificate's.
    pub has_own_term: bool,
}

impl Trace<'_> {
    /// Returns false if the proof has an automaton that rejects a term on the way.
    pub fn write(
        &self,
        term: Ground,
        certificate: Option<&Certificate>,
        print: &dyn Fn(String) -> Result<()>,
    ) -> Result<bool> {
        let (system, Ground { dag, root: mut term }) = (self.system, term);
        // A proof of termination does not guide the steps, nor does one whose own steps a strategy may forbid.
        let guides = |proof: &&Certificate| {
            proof.conclusion().denies_termination() && (proof.carried_by().is_none() || !system.relation.is_strategy())
        };
        let certificate = certificate.filter(guides);
        let mut rules = certificate.map_or(system.rule_ids().collect(), |certificate| certificate.rules_used());
        rules.retain(|&rule| {
            let has_fresh_variable = system.rules[rule].has_fresh_variable();
            if has_fresh_variable {
                progress::note(format!("rule {rule} has a variable on the right only, so it is left out"));
            }
            !has_fresh_variable
        });
        // A loop prescribes its steps, but only for its own term.
        let proof =
            certificate.map(Certificate::claim).filter(|claim| !self.has_own_term || claim.as_automaton().is_some());
        let written = system.as_written();
        if !self.has_own_term && spare::is_in(&written, &written.ground_text(&dag, term, READABLE_SYMBOLS)) {
            spare::line(&written).into_iter().for_each(progress::note);
        }
        let mut rewriter = Rewriter::new(system, rules, dag);
        let system: &System = &written;
        let claim = proof.and_then(Claim::as_automaton);
        let looping = if let Some(Claim::Loop(looping)) = proof { Some(looping) } else { None };
        let strategy = self.strategy.unwrap_or(if let Some(Claim::Flow(flow)) = proof {
            flow.strategy
        } else {
            Strategy::Innermost
        });
        let mut known: Vec<StateSet> = Vec::new();
        let mut first_rejected = None;
        print(format!("{:>6}  {:>10}  {}term\n", "step", "symbols", if claim.is_some() { "accepted  " } else { "" }))?;
        for number in 0u64.. {
            let is_accepted = claim.map(|claim| claim.automaton.accepts(&rewriter.dag, term, &mut known));
            let follows = claim.filter(|claim| claim.selection.is_some() && is_accepted == Some(true));
            let mut tried = 0;
            let step = match looping {
                Some(looping) => loop_step(&mut rewriter, looping, term, number as usize),
                None => rewriter.step(term, strategy, |dag, step| {
                    tried += 1;
                    tried > MAX_TRIED_REDEXES
                        || follows.is_none_or(|claim| claim.automaton.accepts(dag, step.result, &mut known))
                }),
            };
            let ending = match step {
                None if looping.is_some() => Some("the loop's next step needs a value for a fresh variable".into()),
                None if system.relation != Relation::Full => Some(format!(
                    "a normal form under {} rewriting, after {}",
                    system.relation,
                    counted(number, "step")
                )),
                None => Some(format!("a normal form, after {}", counted(number, "step"))),
                Some(_) if number == self.steps => Some(format!("no normal form within {}", counted(number, "step"))),
                Some(_) if rewriter.dag.node_count() > MAX_NODES => {
                    Some(format!("stopped at the limit of {}", counted(MAX_NODES, "stored subterm")))
                }
                Some(_) => None,
            };
            if is_accepted == Some(false) {
                first_rejected.get_or_insert(number);
            }
            if number <= self.show || number.is_power_of_two() || ending.is_some() {
                let size = rewriter.dag.size(term);
                let shown = match &step {
                    None => system.ground_text(&rewriter.dag, term, READABLE_SYMBOLS),
                    Some(step) if number <= self.show && size <= READABLE_SYMBOLS => {
                        marked(system, &rewriter.dag, term, step)
                    }
                    Some(_) => "…".into(),
                };
                let accepted =
                    is_accepted.map_or("", |is_accepted| if is_accepted { "yes       " } else { "no        " });
                print(format!(
                    "{number:>6}  {:>10}  {accepted}{shown}\n",
                    if size == u64::MAX { ">10^19".into() } else { size.to_string() }
                ))?;
            }
            if let Some(ending) = ending {
                print(ending + "\n")?;
                break;
            }
            term = step.map_or(term, |step| step.result);
        }
        match first_rejected {
            _ if claim.is_none() => {}
            None => print("the automaton accepts every term on the way\n".into())?,
            Some(0) => print("the automaton does not accept the first term\n".into())?,
            Some(number) => print(format!(
                "step {number} leaves the automaton's language, which is promised only to innermost steps\n"
            ))?,
        }
        Ok(first_rejected.is_none())
    }
}

/// Each round of a loop repeats its steps inside the instance that the round before has made.
fn loop_step(rewriter: &mut Rewriter, looping: &Loop, term: Node, number: usize) -> Option<Step> {
    let (lead_in, reached) = looping.path_in().map_or((&[][..], &[][..]), |path| (path.steps, path.instance_at));
    let Some(number) = number.checked_sub(lead_in.len()) else {
        return rewriter.step_at(term, lead_in[number].rule, &lead_in[number].position);
    };
    let (round, step) = (number / looping.steps.len(), &looping.steps[number % looping.steps.len()]);
    rewriter.step_at(term, step.rule, &[reached, &looping.instance_at.repeat(round), &step.position].concat())
}

/// Variables become new constants.
pub fn grounded(start: Start, system: &mut System) -> Result<Ground> {
    Ok(match start {
        Start::Every => return Err(Error::input("the certificate is about every term, so name one to reduce")),
        Start::Ground(term) => term,
        Start::Open(term, variables) => {
            let mut dag = Dag::default();
            let values: Vec<Node> =
                variables.iter().map(|name| dag.add(system.signature.declare(name, 0), &[])).collect();
            Ground { root: dag.instantiate(&term, &values), dag }
        }
    })
}

/// The term, with the step's redex marked.
fn marked(system: &System, dag: &Dag, term: Node, step: &Step) -> String {
    if system.spelling.shown() == Style::Strings
        && let Some(text) = marked_letters(system, dag, term, step)
    {
        return text;
    }
    system.print((term, Some(&step.position[..])), |(node, to_redex)| {
        if to_redex.is_some_and(<[usize]>::is_empty) {
            return View::Text(format!("«{}»", system.ground_text(dag, node, u64::MAX)));
        }
        let onward = |index| to_redex.and_then(|path| path.strip_prefix(&[index]));
        View::App(
            dag.symbol(node),
            dag.args(node).iter().enumerate().map(|(index, &arg)| (arg, onward(index))).collect(),
        )
    })
}

/// In a string, only the letters that the rule replaces are marked.
fn marked_letters(system: &System, dag: &Dag, term: Node, step: &Step) -> Option<String> {
    let suffixes = |node: Node| std::iter::successors(Some(node), |&node| dag.args(node).first().copied());
    let start = step.position.len();
    let (redex, contractum) = (suffixes(term).nth(start)?, suffixes(step.result).nth(start)?);
    let is_applied = |rule: &&Rule| {
        let [mut before, mut after] = [Vec::new(), Vec::new()];
        dag.matches(&rule.lhs, redex, &mut before) && dag.matches(&rule.rhs, contractum, &mut after) && before == after
    };
    let end = start + system.rules.iter().find(is_applied)?.lhs.size() - 1;
    let letters = suffixes(term).filter(|&node| !dag.args(node).is_empty());
    let mut letters: Vec<String> = letters.map(|node| system.symbol_text(dag.symbol(node)).into()).collect();
    let replaced = format!("«{}»", letters[start..end].join(" "));
    letters.splice(start..end, [replaced]);
    Some(letters.join(" "))
}
