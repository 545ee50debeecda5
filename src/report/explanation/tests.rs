//! Each case that an explanation prints is read back, and held against the checker's own evaluation.

use super::automaton::{closure, normal_forms, run};
use super::document::{Block, Document};
use super::termination::{calls, types};
use super::{chain, counting, documents, flow, render, steps, transport};
use crate::automaton::shortest::ShortestTerms;
use crate::automaton::{Automaton, State, StateSet};
use crate::certificate::{self, Context, Outcome};
use crate::encoding::tuples::Tuples;
use crate::proof::automaton::AutomatonClaim;
use crate::proof::automaton::normal_forms::IdleRuns;
use crate::proof::flow::analysis::Goal;
use crate::proof::flow::{Class, FlowClaim};
use crate::proof::{Certificate, Claim, Start};
use crate::rewriting::{Ground, Notation, RuleId, System, Term, Variables};
use crate::syntax::{patterns, read_term};
use regex::{Captures, Regex};
use std::path::Path;

/// A document as its reader sees it.
struct Page<'a> {
    document: &'a Document,
    system: &'a System,
    variables: Variables,
}

/// Calls `test` on each stored proof. It returns how many cases it has held, so that it cannot pass by finding none.
fn for_each_proof(test: impl Fn(&mut Page, &Certificate) -> usize) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["tests/fixtures/format-1", "tests/fixtures/format-1/relations"];
    let stored =
        folders.iter().flat_map(|folder| root.join(folder).read_dir().unwrap()).map(|file| file.unwrap().path());
    let solutions = ["P", "P3", "Phi2"].map(|name| root.join(format!("solutions/{name}.json")));
    let mut held = 0;
    for path in stored.filter(|path| path.extension().is_some_and(|ending| ending == "json")).chain(solutions) {
        println!("{}", path.display());
        let outcome = certificate::load(&path, &Context::default()).unwrap();
        let certificate = outcome.certificate().unwrap();
        for (document, proof) in documents(certificate).iter().zip(chain(certificate)) {
            let system =
                &if proof.carried_by().is_some() { document.system.unrestricted() } else { document.system.clone() };
            held += test(&mut Page { document, system, variables: Variables::default() }, proof);
        }
    }
    assert!(held > 0);
}

fn numbers(text: &str) -> Vec<usize> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect()
}

fn states(text: &str) -> StateSet {
    numbers(text).into_iter().map(|number| State::new(number - 1)).collect()
}

fn tree(term: &Ground) -> Term {
    term.unshared(u64::MAX, usize::MAX).unwrap()
}

/// Whether one step by the rule leads from one to the other, at a redex that `fits`.
fn is_step(system: &System, rule: RuleId, from: &Term, to: &Term, fits: impl Fn(&Term) -> bool) -> bool {
    let (rule, mut found) = (&system.rules[rule], false);
    from.for_each_position(&mut |position, redex| {
        let mut binding = Vec::new();
        found |= fits(redex)
            && rule.lhs.matches(redex, &mut binding)
            && to
                .at(position)
                .is_some_and(|new| rule.rhs.matches(new, &mut binding) && from.replace(position, new.clone()) == *to);
    });
    found
}

impl Page<'_> {
    fn rows(&self, wanted: &[&str]) -> Vec<Vec<String>> {
        let tables = self.document.blocks.iter().filter_map(|block| match block {
            Block::Table { header, rows } if *header == wanted => Some(rows),
            _ => None,
        });
        tables.flatten().map(|row| row.iter().map(|cell| render::cell(cell)).collect()).collect()
    }

    fn formulas(&self) -> Vec<Vec<String>> {
        let lines = |block: &Block| match block {
            Block::Formulas(lines) => Some(lines.iter().map(|line| render::cell(line)).collect()),
            _ => None,
        };
        self.document.blocks.iter().filter_map(lines).collect()
    }

    fn definition(&self, name: &str) -> Option<String> {
        self.formulas().concat().iter().find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(" = ")?.into()))
    }

    /// `[3]` becomes the variable `q3`, and a name becomes what it stands for.
    fn term(&mut self, text: &str) -> Term {
        let text = text.replace('[', "q").replace(']', "");
        let term = read_term::open_term(self.system, &text, &mut self.variables).expect(&text);
        term.substitute(&mut |variable| match self.definition(&self.variables.names[variable]) {
            Some(text) => self.term(&text),
            None => Term::Var(variable),
        })
    }

    fn reached(&self, automaton: &Automaton, term: &Term, inner: StateSet) -> StateSet {
        reached(automaton, term, inner, &|variable| match &self.variables.names[variable][..] {
            "_" => below_root(automaton),
            name => states(name),
        })
    }
}

fn below_root(automaton: &Automaton) -> StateSet {
    ShortestTerms::new(automaton).reachable() - automaton.sink().into_iter().collect()
}

fn reached(automaton: &Automaton, term: &Term, inner: StateSet, value: &dyn Fn(usize) -> StateSet) -> StateSet {
    match term {
        Term::Var(variable) => value(*variable),
        Term::App(symbol, args) => automaton
            .step(*symbol, &Vec::from_iter(args.iter().map(|arg| reached(automaton, arg, inner, value) & inner))),
    }
}

fn for_each_automaton(test: impl Fn(&mut Page, &AutomatonClaim) -> usize) {
    for_each_proof(|page, proof| proof.claim().as_automaton().map_or(0, |claim| test(page, claim)));
}

#[test]
fn a_run_follows_the_transitions_up_to_a_final_state() {
    for_each_automaton(|page, claim| {
        let mut labelled: Vec<(Term, StateSet)> = Vec::new();
        for row in page.rows(run::HEADER) {
            let (state, term) = (states(&row[0]), page.term(&row[2]));
            let below =
                row[1].rsplit_once('(').map_or(Vec::new(), |(_, rest)| numbers(rest.split(')').next().unwrap()));
            let below = Vec::from_iter(below.iter().map(|number| StateSet::single(State::new(number - 1))));
            assert_eq!(below.len(), term.args().len());
            assert!(term.args().iter().zip(&below).all(|(arg, &state)| labelled.contains(&(arg.clone(), state))));
            assert_eq!(claim.automaton.step(term.root().unwrap(), &below) & state, state, "{row:?}");
            labelled.push((term, state));
        }
        let (term, state) = labelled.last().unwrap();
        assert!(*term == tree(&claim.term()) && !(*state & claim.automaton.finals).is_empty());
        labelled.len()
    });
}

#[test]
fn the_shapes_are_those_of_the_checkers_terms_without_a_step() {
    for_each_automaton(|page, claim| {
        let idle = IdleRuns::find(page.system, claim).unwrap();
        let fits = |shape: &Term, term: &Term| {
            let mut count = 0..;
            shape.substitute(&mut |_| Term::Var(count.next().unwrap())).matches(term, &mut Vec::new())
        };
        let shapes = page.rows(normal_forms::SHAPES);
        for row in &shapes {
            let Some((_, example)) = idle.smallest_in(states(&row[0])) else {
                assert_eq!(row[1], "none");
                continue;
            };
            let (example, listed) = (tree(&Ground::extract(&idle.dag, example)), row[1].replace('`', ""));
            let listed = listed.replace(" or ", ", ");
            assert!(listed.split(", ").any(|shape| shape == "other" || fits(&page.term(shape), &example)), "{row:?}");
        }
        for row in page.rows(normal_forms::BUILT) {
            let of_target = shapes[numbers(&row[0]).last().unwrap() - 1][1].clone();
            for outcome in row[1].split("; ") {
                for shape in outcome.split('`').skip(1).step_by(2) {
                    let term = page.term(shape);
                    let is_redex = claim.rules.iter().any(|&rule| fits(&page.system.rules[rule].lhs, &term));
                    assert!(if outcome.contains("redex") { is_redex } else { of_target.contains(shape) }, "{row:?}");
                }
            }
        }
        shapes.len()
    });
}

#[test]
fn closure_cases_reach_the_states_that_are_printed_and_all_are_counted() {
    for_each_automaton(|page, claim| {
        let (automaton, system) = (&claim.automaton, page.system);
        let (all, inner, cases) = (StateSet::first(automaton.states), below_root(automaton), page.rows(closure::CASES));
        for row in &cases {
            let [left, right] = [&row[0], &row[2]].map(|side| page.term(side));
            let reached = page.reached(automaton, &left, inner);
            let is_its_rule = |(rule, selected)| {
                is_step(system, rule, &left, &right, |redex| *redex == left) && reached & selected == states(&row[1])
            };
            assert!(claim.selected_rules().any(is_its_rule), "{row:?}");
            assert_eq!(page.reached(automaton, &right, all), states(&row[3]), "{row:?}");
        }
        for row in page.rows(closure::WORKED) {
            let piece = page.term(&row[1]);
            assert_eq!(page.reached(automaton, &piece, all), states(&row[0]), "{row:?}");
        }
        let text = render::text(std::slice::from_ref(page.document)).replace('\n', " ").replace(',', "");
        for (id, selected) in claim.selected_rules() {
            let (rule, choices) = (&system.rules[id], Vec::from_iter(inner.iter()));
            let kept = rule.kept_variables();
            let counts = Tuples::new(kept.len(), choices.len(), None).iter().filter(|choice| {
                let value =
                    |variable| kept.binary_search(&variable).map_or(inner, |at| StateSet::single(choices[choice[at]]));
                !(reached(automaton, &rule.lhs, inner, &value) & selected).is_empty()
            });
            let said = match counts.count() {
                0 => format!("rule {id} never reaches"),
                count => format!(r"rule {id} reaches a state[a-z ]* in {count} case"),
            };
            assert!(Regex::new(&said).unwrap().is_match(&text), "{said}");
        }
        cases.len()
    });
}

#[test]
fn an_automatons_first_steps_stay_accepted() {
    for_each_automaton(|page, claim| {
        let Some(Block::Formulas(_)) =
            page.document.blocks.iter().rev().take(2).find(|block| matches!(block, Block::Formulas(_)))
        else {
            return 0;
        };
        let terms = Vec::from_iter(page.formulas().last().unwrap().iter().map(|line| page.term(line)));
        assert_eq!(terms[0], tree(&claim.term()));
        for pair in terms.windows(2) {
            assert!(claim.rules.iter().any(|&rule| is_step(page.system, rule, &pair[0], &pair[1], |_| true)));
            let reached = page.reached(&claim.automaton, &pair[1], StateSet::first(claim.automaton.states));
            assert!(!(reached & claim.automaton.finals).is_empty());
        }
        terms.len()
    });
}

#[test]
fn each_step_rewrites_the_term_before_it() {
    for_each_proof(|page, proof| {
        let mut starts = match (proof.claim(), proof.claim().start(proof.system())) {
            (Claim::Loop(looping), _) => {
                looping.variables.iter().for_each(|name| _ = page.variables.term(name));
                Vec::from_iter(looping.path_in().into_iter().chain([looping.path()]).map(|path| path.start.clone()))
            }
            (_, Start::Ground(term)) => vec![tree(&term)],
            _ => Vec::new(),
        };
        let (rows, mut term) = (page.rows(steps::HEADER), Term::Var(0));
        for row in &rows {
            if row[0] == "1" {
                term = starts.pop().unwrap();
            }
            let (rule, redex, result) = (RuleId::new(numbers(&row[1])[0] - 1), page.term(&row[2]), page.term(&row[3]));
            assert!(is_step(page.system, rule, &term, &result, |own| *own == redex), "{row:?}");
            term = result;
        }
        rows.len()
    });
}

#[test]
fn a_lemmas_steps_are_steps_when_each_count_is_two() {
    let power = Regex::new(r"(C\d+)\^\(?([\w+]+)\)?\[([^\[\]]*)\]").unwrap();
    for_each_proof(|page, _| {
        let (mut before, mut held) = (Term::Var(0), 0);
        for row in page.rows(counting::STEPS) {
            let mut text = row[1].clone();
            while power.is_match(&text) {
                let written_out = |found: &Captures| {
                    let (count, context) =
                        (patterns::read_count(&found[2]).unwrap(), page.definition(&found[1]).unwrap());
                    let enclosed = |text: String| {
                        if page.system.notation == Notation::Combinator { format!("({text})") } else { text }
                    };
                    let wrap = |inner: String, _| enclosed(context.replace(patterns::HOLE_TEXT, &inner));
                    (0..count.constant + 2 * count.counters.len()).fold(enclosed(found[3].into()), wrap)
                };
                text = power.replace(&text, written_out).into();
            }
            let term = page.term(&text);
            if let Some(rule) = row[0].strip_prefix("rule ") {
                assert!(is_step(page.system, RuleId::new(numbers(rule)[0] - 1), &before, &term, |_| true), "{row:?}");
                held += 1;
            }
            before = term;
        }
        held
    });
}

#[test]
fn the_pivot_passes_the_block_that_is_shown() {
    for_each_proof(|page, proof| {
        let Claim::Transport(claim) = proof.claim() else { return 0 };
        let block =
            claim.start.iter().map(|&block| &claim.blocks[block]).find(|block| !block.steps.is_empty()).unwrap();
        let mut word = [block.word.clone(), claim.spelled(&claim.pivot)].concat();
        for row in page.rows(transport::STEPS) {
            claim
                .step(page.system, &mut word, (RuleId::new(numbers(&row[0])[0] - 1), numbers(&row[1])[0] - 1))
                .unwrap();
            assert_eq!(patterns::read_word(page.system, &row[2]).unwrap(), word);
        }
        assert_eq!(word, [claim.spelled(&claim.pivot), claim.spelled(&block.image)].concat());
        let images = Vec::from_iter(page.rows(transport::BLOCKS).iter().map(|row| numbers(&row[3])));
        for pair in page.rows(transport::ROUNDS).windows(2) {
            let next = Vec::from_iter(numbers(&pair[0][1]).iter().flat_map(|block| images[block - 1].clone()));
            assert!(next.starts_with(&numbers(&pair[1][1])));
        }
        images.len()
    });
}

fn hold_flow(page: &mut Page, claim: &FlowClaim) -> usize {
    let system = page.system;
    let known = crate::proof::flow::check(system, claim).unwrap().known;
    let classes = |text: &str| Vec::from_iter(numbers(text).into_iter().map(|number| Class::new(number - 1)));
    let results = page.rows(flow::RESULTS);
    for row in &results {
        let goal = match page.term(&row[0]) {
            Term::App(constant, args) if args.is_empty() => Goal::Unfold(constant),
            _ => Goal::Contract(classes(&row[0])[0], classes(&row[0])[1]),
        };
        assert!(known[&goal].iter().eq(&classes(&row[1])), "{row:?}");
        let sides = Vec::from_iter(row[2].split(" -> ").map(|side| page.term(side)));
        assert!(system.rule_ids().any(|rule| is_step(system, rule, &sides[0], &sides[1], |redex| *redex == sides[0])));
    }
    for row in page.rows(flow::HEADS) {
        assert!(known[&Goal::Heads(classes(&row[0])[0])].iter().eq(&classes(&row[1])), "{row:?}");
    }
    let last = page.rows(flow::SUBTERMS).pop().unwrap();
    assert_eq!(page.term(&last[1]), tree(&claim.term));
    assert!(classes(&last[0]).iter().all(|&class| known[&Goal::Normal(class)].is_empty()));
    results.len()
}

#[test]
fn a_flows_tables_are_the_checkers_fixed_point() {
    for_each_proof(|page, proof| if let Claim::Flow(claim) = proof.claim() { hold_flow(page, claim) } else { 0 });
}

/// `check` holds each of those lines against the proof.
#[test]
fn ranks_values_and_types_are_those_of_the_certificates_text() {
    for_each_proof(|page, proof| {
        let text = certificate::text::write(&Outcome::proved(proof.clone(), None));
        let mut lines = Vec::new();
        for row in page.rows(calls::RANKS) {
            lines.push(format!("falls: ({}) {}\n    because: {} > {}\n", row[0], row[1], row[2], row[3]));
        }
        lines.extend(
            page.rows(calls::VALUES).iter().map(|row| format!("in case {}, {} > {}\n", row[0], row[1], row[2])),
        );
        lines.extend(page.rows(calls::SUBTERMS).iter().map(|row| format!("{} is a part of {}\n", row[3], row[2])));
        lines.extend(page.rows(types::HEADER).iter().map(|row| format!(" : {}\n", row[2])));
        lines.iter().for_each(|line| assert!(text.contains(line), "{line}"));
        lines.len()
    });
}
