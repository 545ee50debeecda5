//! Classifies one batch of terms.

use super::cores::{self, Cores};
use super::quick::{Quick, Tables};
use super::summary::{Largest, Summary};
use super::terms::{AllTerms, Batch};
use crate::certificate;
use crate::certificate::{Finding, Outcome, json};
use crate::error::{Error, Result};
use crate::memory;
use crate::proof::Certificate;
use crate::rewriting::{Dag, Ground, Node, Strategy, System, Term};
use crate::search::flow::inquiry::{Answer, Setting};
use crate::search::flow::shrink::shrink;
use crate::search::reading::Way;
use crate::search::{self, Finds, Plan, Query};
use crate::stop::Stop;
use crate::syntax::{margins, typed_term};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

/// A proof that is kept is shrunk with this much work. There may be millions.
const SHRINKING_WORK: u64 = 20_000;
/// A core gets this share of a term's work. The term itself is tried after it, and may be easier.
const CORE_SHARE: f64 = 0.25;
/// The share of the limit on memory at which a term is given up. One of its tables may double between two looks.
const MEMORY_SHARE: f64 = 0.8;
/// Bytes. Under a lower limit, what the allocator keeps for the threads would count against every term.
const AMPLE_MEMORY: u64 = 4 << 30;

/// Which results are wanted as JSON.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Counts,
    Proofs,
    All,
}

#[derive(Default)]
pub struct Judged {
    pub summary: Summary,
    /// Each of these has one on a line.
    pub results: String,
    pub proofs: String,
    pub unknown: String,
    pub complaints: Vec<String>,
    /// Of the largest normal form.
    leaves: Option<BigUint>,
}

/// The results of an earlier run that settle a term, by the term.
pub type Earlier = FxHashMap<String, String>;

pub struct Judge {
    setting: Arc<Setting>,
    plan: Plan,
    pub all_terms: Option<AllTerms>,
    tables: Option<Tables>,
    cores: Cores,
    detail: Detail,
    memory: Option<u64>,
    /// Memory is measured for the whole process. So a term that seems to need too much is tried again, alone.
    turns: RwLock<()>,
}

/// A batch's part in `Judge::turns`, and the stop that watches its memory.
struct Turn<'a> {
    _shared: RwLockReadGuard<'a, ()>,
    stop: Stop,
}

/// The checker has refused a proof that the search made.
fn search_fault(cause: &str) -> Error {
    Error::Invalid(format!("the search is at fault: {cause}"))
}

impl Judge {
    pub fn new(
        system: &Arc<System>,
        plan: Plan,
        leaves: Option<usize>,
        detail: Detail,
        memory: Option<u64>,
    ) -> Result<Self> {
        if memory.is_some_and(|limit| limit < AMPLE_MEMORY) {
            memory::keep_nothing_freed();
        }
        let setting = Setting::new(system, plan.strategy.unwrap_or(Strategy::Outermost));
        let all_terms = leaves.map(|leaves| AllTerms::new(system, leaves)).transpose()?;
        let both = setting.combinators.as_deref().zip(all_terms.as_ref());
        Ok(Self {
            tables: both.map(|(combinators, all_terms)| Tables::new(combinators, all_terms, memory)),
            cores: Cores::new(memory),
            setting: setting.into(),
            plan,
            all_terms,
            detail,
            memory,
            turns: RwLock::new(()),
        })
    }

    /// After the stop, lines are marked as not finished, and numbered terms are an error.
    pub fn batch(&self, batch: Batch, earlier: &Earlier, stop: &Stop) -> Result<Judged> {
        let (mut judged, mut turn) = (Judged::default(), None);
        match batch {
            Batch::Numbers(numbers) => {
                let (Some(all_terms), Some(tables), Some(combinators)) =
                    (&self.all_terms, &self.tables, &self.setting.combinators)
                else {
                    unreachable!("numbered terms are those of combinators, and have a size")
                };
                let (mut quick, mut most_leaves) = (Quick::new(combinators, all_terms, tables), 0);
                for number in numbers {
                    let Some(leaves) = quick.leaves(number) else {
                        let term = all_terms.term(number);
                        let whole = term.unshared(u64::MAX, usize::MAX).expect("there is no limit");
                        let core = cores::core(&self.setting.system, combinators, &mut quick, whole);
                        self.term(&self.setting, (term, core), &mut judged, &mut turn, stop)?;
                        continue;
                    };
                    judged.summary.count_normal_form(None);
                    if leaves > most_leaves {
                        most_leaves = leaves;
                        judged.offer_largest(&self.setting.system, &all_terms.term(number), leaves.into());
                    }
                }
                if stop.reached() {
                    return Err(Error::Stopped);
                }
            }
            Batch::Lines(lines) => {
                for (number, text) in &lines {
                    match self.line((*number, text), earlier, &mut judged, &mut turn, stop) {
                        Err(Error::Stopped) => judged.mark_unfinished(*number, text, stop),
                        other => other?,
                    }
                }
            }
        }
        Ok(judged)
    }

    fn line<'a>(
        &'a self,
        (number, text): (u64, &str),
        earlier: &Earlier,
        judged: &mut Judged,
        turn: &mut Option<Turn<'a>>,
        stop: &Stop,
    ) -> Result<()> {
        if earlier.is_empty() && stop.reached() {
            return Err(Error::Stopped);
        }
        let mut notes = Vec::new();
        let (system, term) = match typed_term::read_listed(&self.setting.system, text, &mut notes) {
            Ok(Some(question)) => question,
            Ok(None) => return Ok(()),
            Err(cause) => {
                let result = serde_json::json!({"format": 1, "verdict": "error", "line": number, "reason": cause});
                judged.summary.bad_lines += 1;
                judged.results += &format!("{result}\n");
                judged.complaints.push(format!("line {number}: {cause}"));
                return Ok(());
            }
        };
        if let Some(result) = (!earlier.is_empty()).then(|| earlier.get(&system.in_full(&term))).flatten() {
            judged.keep(result);
        } else if stop.reached() {
            return Err(Error::Stopped);
        } else if Arc::ptr_eq(&system, &self.setting.system) {
            self.term(&self.setting, (term, None), judged, turn, stop)?;
        } else {
            self.term(&Setting::new(&system, self.setting.strategy).into(), (term, None), judged, turn, stop)?;
        }
        judged.summary.noted_lines += u64::from(!notes.is_empty());
        notes.iter().for_each(|note| judged.summary.note(number, note));
        Ok(())
    }

    fn watching_memory(&self, stop: &Stop) -> Stop {
        let stop = stop.for_one_of_many();
        self.memory.iter().fold(stop, |stop, &limit| stop.with_memory_limit((limit as f64 * MEMORY_SHARE) as u64))
    }

    fn term<'a>(
        &'a self,
        setting: &Arc<Setting>,
        (term, core): (Ground, Option<(Way, Term)>),
        judged: &mut Judged,
        turn: &mut Option<Turn<'a>>,
        stop: &Stop,
    ) -> Result<()> {
        let term = Arc::new(term);
        let lacks_memory = |result: &Result<()>| matches!(result, Err(Error::Stopped)) && !stop.reached();
        let shared = turn.get_or_insert_with(|| Turn {
            _shared: self.turns.read().unwrap_or_else(PoisonError::into_inner),
            stop: self.watching_memory(stop),
        });
        let mut result = match core.map_or(Ok(None), |core| self.by_core(&term, core, &shared.stop)) {
            Ok(Some(proof)) => {
                self.record(Outcome::proved(proof, None), &term, judged);
                return Ok(());
            }
            Ok(None) => self.attempt(setting, &term, true, judged, &shared.stop),
            Err(error) => Err(error),
        };
        if !lacks_memory(&result) {
            return result;
        }
        *turn = None;
        self.cores.forget();
        memory::release_freed();
        let _alone = self.turns.write().unwrap_or_else(PoisonError::into_inner);
        // The evaluator is what holds most memory, and a proof needs none.
        for evaluates in [true, false] {
            memory::release_freed();
            result = self.attempt(setting, &term, evaluates, judged, &self.watching_memory(stop));
            memory::release_freed();
            if !lacks_memory(&result) {
                return result;
            }
        }
        judged.summary.out_of_memory += 1;
        self.record(Outcome::unknown(&setting.system, "the memory limit was reached", None), &term, judged);
        Ok(())
    }

    /// `None` if the core gives no proof.
    fn by_core(&self, term: &Arc<Ground>, (way, core): (Way, Term), stop: &Stop) -> Result<Option<Certificate>> {
        let prove = || {
            let mut dag = Dag::default();
            let core = Ground { root: dag.instantiate(&core, &[]), dag };
            let Some(mut inquiry) = search::in_place(&self.setting, &core.into(), &self.plan) else { return Ok(None) };
            match inquiry.advance(self.plan.scaled(search::WORK * CORE_SHARE), stop) {
                Answer::Proof(Ok(proof)) => Ok(Some(Arc::new(self.as_kept(proof, stop)))),
                Answer::Proof(Err(Error::Invalid(cause))) => Err(search_fault(&cause)),
                _ => Ok(None),
            }
            .and_then(|verdict| if stop.reached() { Err(Error::Stopped) } else { Ok(verdict) })
        };
        let Some(known) = self.cores.remembered(&core, prove)? else { return Ok(None) };
        if way.steps.is_empty() && way.at.is_empty() {
            return Ok(Some(Certificate::clone(&known)));
        }
        match way.derive(&self.setting.system, term, &known) {
            Err(Error::Invalid(cause)) => Err(search_fault(&cause)),
            checked => Ok(checked.ok()),
        }
    }

    fn as_kept(&self, proof: Certificate, stop: &Stop) -> Certificate {
        if self.detail == Detail::Counts { proof } else { shrink(proof, SHRINKING_WORK, stop) }
    }

    /// If it is stopped, it has recorded nothing.
    fn attempt(
        &self,
        setting: &Arc<Setting>,
        term: &Arc<Ground>,
        evaluates: bool,
        judged: &mut Judged,
        stop: &Stop,
    ) -> Result<()> {
        let system = &setting.system;
        let outcome = if let Some(mut inquiry) = search::in_place(setting, term, &self.plan) {
            if !evaluates {
                inquiry.stop_evaluating();
            }
            match inquiry.advance(self.plan.scaled(search::WORK), stop) {
                Answer::NormalForm(node) if self.detail < Detail::All => {
                    judged.count_normal_form(system, term, inquiry.dag(), node);
                    return Ok(());
                }
                Answer::NormalForm(node) => {
                    Outcome::new(system, Finding::NormalForm(Ground::extract(inquiry.dag(), node)), None)
                }
                Answer::Proof(Ok(proof)) => Outcome::proved(self.as_kept(proof, stop), None),
                Answer::Proof(Err(Error::Invalid(cause))) => {
                    return Err(search_fault(&cause));
                }
                _ => Outcome::unknown(system, "the search found no proof; --effort lets it go on for longer", None),
            }
        } else if evaluates {
            search::prove(
                &Query::new(system, Some(term), &Plan { decides: false, ..self.plan.clone() }, stop),
                &|_| {},
            )?
        } else {
            return Err(Error::Stopped);
        };
        let outcome = match outcome.finding {
            Finding::Unknown(_) if self.plan.decides && !stop.reached() => {
                let proof = search::prove_by(&Query::new(system, Some(term), &self.plan, stop), &[Finds::Termination])?;
                proof.map_or(outcome, |proof| Outcome::proved(proof, None))
            }
            _ => outcome,
        };
        if matches!(outcome.finding, Finding::Unknown(_)) && (stop.reached() || !evaluates) {
            return Err(Error::Stopped);
        }
        self.record(outcome, term, judged);
        Ok(())
    }

    fn record(&self, outcome: Outcome, term: &Arc<Ground>, judged: &mut Judged) {
        let outcome = outcome.about(&Some(term.clone()));
        let needed = if outcome.certificate().is_some() { Detail::Proofs } else { Detail::All };
        let line = if self.detail >= needed { json::write_on_one_line(&outcome) } else { String::new() };
        match &outcome.finding {
            Finding::NormalForm(normal_form) => {
                judged.count_normal_form(&outcome.system, term, &normal_form.dag, normal_form.root)
            }
            Finding::Proof(proof) => {
                judged.summary.terms += 1;
                match proof.conclusion().denies_termination() {
                    true => judged.summary.non_terminating += 1,
                    false => *judged.summary.terminating.get_or_insert(0) += 1,
                }
                judged.proofs += &line;
            }
            Finding::NoAutomaton(_) | Finding::Unknown(_) => {
                let text = outcome.system.in_full(term);
                judged.summary.name_unknown(&text);
                judged.count_unknown(&text);
            }
        }
        judged.results.extend((self.detail == Detail::All).then_some(line));
    }
}

impl Judged {
    /// The line is not even read, so that a long file is marked quickly.
    pub fn mark_unfinished(&mut self, number: u64, line: &str, stop: &Stop) {
        let code = margins::without_comments(line).unwrap_or(line.into());
        let term = code.split_whitespace().collect::<Vec<_>>().join(" ");
        if term.is_empty() {
            return;
        }
        let result = serde_json::json!({
            "format": 1, "verdict": "unknown", "finished": false, "line": number, "reason": stop.reason(), "term": term
        });
        self.results += &format!("{result}\n");
        self.summary.unfinished += 1;
        self.count_unknown(&term);
    }

    fn count_unknown(&mut self, term: &str) {
        self.summary.terms += 1;
        self.summary.unknown += 1;
        self.unknown.extend([term, "\n"]);
    }

    /// Takes over a result that settles its term.
    fn keep(&mut self, result: &str) {
        let proofs = self.summary.proved();
        self.summary.count_result(result);
        self.leaves = self.summary.largest_normal_form.as_ref().map(Largest::leaves);
        self.results.extend([result, "\n"]);
        if self.summary.proved() > proofs {
            self.proofs.extend([result, "\n"]);
        }
    }

    fn count_normal_form(&mut self, system: &System, term: &Ground, dag: &Dag, node: Node) {
        self.summary.terms += 1;
        self.summary.normalising += 1;
        // A term has no more leaves than symbols, which settles most without counting.
        let most_leaves = if system.notation == crate::rewriting::Notation::Combinator {
            dag.size(node).div_ceil(2)
        } else {
            dag.size(node)
        };
        if dag.size(node) < u64::MAX
            && self.leaves.as_ref().and_then(|leaves| u64::try_from(leaves).ok()) >= Some(most_leaves)
        {
            return;
        }
        self.offer_largest(system, term, Ground::extract(dag, node).leaves());
    }

    fn offer_largest(&mut self, system: &System, term: &Ground, leaves: BigUint) {
        if self.leaves.as_ref().is_none_or(|largest| leaves > *largest) {
            self.summary.largest_normal_form =
                Some(Largest { term: system.in_full(term), leaves: certificate::count(&leaves) });
            self.leaves = Some(leaves);
        }
    }
}
