//! Classifies one batch of terms.

use super::summary::{Largest, Summary};
use super::terms::{AllTerms, Batch};
use crate::error::{Error, Result};
use crate::report::json;
use crate::rewriting::{Dag, Ground, Node, Strategy, System};
use crate::search::flow::inquiry::{Answer, Inquiry, Setting};
use crate::search::flow::shrink::shrink;
use crate::search::{self, Finding, Outcome, Plan};
use crate::stop::Stop;
use crate::syntax::typed_term;
use num_bigint::BigUint;
use std::sync::Arc;

/// A proof that is kept is shrunk with this much work. There may be millions.
const SHRINKING_WORK: u64 = 20_000;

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

pub struct Judge {
    setting: Arc<Setting>,
    plan: Plan,
    pub all_terms: Option<AllTerms>,
    detail: Detail,
}

impl Judge {
    pub fn new(
        system: &Arc<System>,
        strategy: Option<Strategy>,
        effort: f64,
        leaves: Option<usize>,
        detail: Detail,
    ) -> Result<Self> {
        let setting = Setting::new(system, strategy.unwrap_or(Strategy::Outermost)).into();
        let all_terms = leaves.map(|leaves| AllTerms::new(system, leaves)).transpose()?;
        Ok(Self { setting, plan: Plan { strategy, effort, ..Plan::default() }, all_terms, detail })
    }

    pub fn batch(&self, batch: Batch, stop: &Stop) -> Result<Judged> {
        let mut judged = Judged::default();
        match (batch, &self.all_terms) {
            (Batch::Numbers(numbers), all_terms) => {
                let all_terms = all_terms.as_ref().expect("numbered terms have a size");
                numbers
                    .into_iter()
                    .try_for_each(|number| self.term(&self.setting, all_terms.term(number), &mut judged, stop))?;
            }
            (Batch::Lines(lines), _) => {
                lines.iter().try_for_each(|(number, line)| self.line(*number, line, &mut judged, stop))?
            }
        }
        Ok(judged)
    }

    fn line(&self, number: u64, text: &str, judged: &mut Judged, stop: &Stop) -> Result<()> {
        match typed_term::read_question(&self.setting.system, text, &mut Vec::new()) {
            Ok((system, term)) if Arc::ptr_eq(&system, &self.setting.system) => {
                self.term(&self.setting, term, judged, stop)
            }
            Ok((system, term)) => self.term(&Setting::new(&system, self.setting.strategy).into(), term, judged, stop),
            Err(cause) => {
                judged.summary.bad_lines += 1;
                judged.results += &format!(
                    "{}\n",
                    serde_json::json!({"format": 1, "verdict": "error", "line": number, "reason": cause})
                );
                judged.complaints.push(format!("line {number}: {cause}"));
                Ok(())
            }
        }
    }

    fn term(&self, setting: &Arc<Setting>, term: Ground, judged: &mut Judged, stop: &Stop) -> Result<()> {
        let (system, term) = (&setting.system, Arc::new(term));
        judged.summary.terms += 1;
        let outcome = if setting.combinators.is_none() {
            search::term::prove(system, &term, &self.plan, &stop.without_deadline(), &|_| {})?
        } else {
            let mut inquiry = Inquiry::new(setting, term.clone());
            match inquiry.advance(self.plan.scaled(search::WORK), stop) {
                Answer::NormalForm(dag, node) if self.detail < Detail::All => {
                    judged.count_normal_form(system, &term, dag, node);
                    return Ok(());
                }
                Answer::NormalForm(dag, node) => {
                    Outcome::new(system, Finding::NormalForm(Ground::extract(dag, node)), None)
                }
                Answer::Proof(Ok(proof)) if self.detail == Detail::Counts => Outcome::proved(proof, None),
                Answer::Proof(Ok(proof)) => Outcome::proved(shrink(proof, SHRINKING_WORK, stop), None),
                Answer::Proof(Err(Error::Invalid(cause))) => {
                    return Err(Error::Invalid(format!("the search is at fault: {cause}")));
                }
                _ if stop.reached() => return Err(Error::Stopped),
                _ => Outcome::unknown(system, "the search found no proof; --effort lets it go on for longer", None),
            }
        };
        let outcome = outcome.about(&Some(term.clone()));
        let needed = if outcome.certificate().is_some() { Detail::Proofs } else { Detail::All };
        let line = if self.detail >= needed { json::write_on_one_line(&outcome) } else { String::new() };
        match &outcome.finding {
            Finding::NormalForm(normal_form) => {
                judged.count_normal_form(system, &term, &normal_form.dag, normal_form.root)
            }
            Finding::Proof(_) => {
                judged.summary.non_terminating += 1;
                judged.proofs += &line;
            }
            Finding::NoAutomaton(_) | Finding::Unknown(_) => {
                let text = system.in_full(&term);
                judged.summary.unknown += 1;
                judged.summary.name_unknown(&text);
                judged.unknown += &(text + "\n");
            }
        }
        judged.results.extend((self.detail == Detail::All).then_some(line));
        Ok(())
    }
}

impl Judged {
    fn count_normal_form(&mut self, system: &System, term: &Ground, dag: &Dag, node: Node) {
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
        let leaves = Ground::extract(dag, node).leaves();
        if self.leaves.as_ref().is_none_or(|largest| leaves > *largest) {
            self.summary.largest_normal_form =
                Some(Largest { term: system.in_full(term), leaves: json::count(&leaves) });
            self.leaves = Some(leaves);
        }
    }
}
