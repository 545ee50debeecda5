//! Adds up a campaign's results, and splits further the cubes that ran out of time.

use super::cubes::Subcube;
use super::folder::Campaign;
use super::job::CubeResult;
use crate::certificate::Outcome;
use crate::error::Result;
use crate::jobs::job_list::ranges;
use crate::progress;
use crate::proof::Certificate;
use crate::wording::counted;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Tally {
    certificate: Option<Certificate>,
    pub missing_jobs: Vec<usize>,
    refuted: FxHashSet<Subcube>,
    /// The parts that jobs were given pieces of.
    halved: FxHashSet<Subcube>,
    pub out_of_time: Vec<Subcube>,
    /// The cubes that the results speak about, with pieces counted by their share, and their time.
    sampled: f64,
    sampled_seconds: f64,
    seconds: f64,
}

fn ignored<T>(result: Result<Option<T>>) -> Option<T> {
    result.unwrap_or_else(|error| {
        progress::note(format!("ignored: {error}"));
        None
    })
}

impl Tally {
    pub fn new(campaign: &Campaign) -> Self {
        let mut tally = Self { certificate: ignored(campaign.certificate()), ..Self::default() };
        for part in (1..=campaign.job_count()).flat_map(|job| campaign.parts_of(job)) {
            tally.halved.extend(
                (0..part.halves.len()).map(|length| Subcube { cube: part.cube, halves: part.halves[..length].into() }),
            );
        }
        for job in 1..=campaign.job_count() {
            let Some(results) = ignored(campaign.result(job, tally.certificate.is_some())) else {
                tally.missing_jobs.push(job);
                continue;
            };
            for result in results {
                let seconds = result.milliseconds as f64 / 1000.0;
                tally.seconds += seconds;
                if !tally.halved.contains(&result.part) {
                    tally.sampled += result.part.share();
                    tally.sampled_seconds += seconds;
                }
                match result.status {
                    CubeResult::Refuted => drop(tally.refuted.insert(result.part)),
                    CubeResult::OutOfTime if !tally.halved.contains(&result.part) => {
                        tally.out_of_time.push(result.part)
                    }
                    _ => {}
                }
            }
        }
        tally
    }

    /// The share of the part that is left. It is zero only if the part, or both its halves, are refuted.
    fn unrefuted(&self, part: &Subcube) -> f64 {
        if self.refuted.contains(part) {
            0.0
        } else if self.halved.contains(part) {
            part.halve().iter().map(|half| self.unrefuted(half)).sum()
        } else {
            part.share().max(f64::MIN_POSITIVE)
        }
    }

    pub fn outcome(&self, campaign: &Campaign) -> Outcome {
        let cubes = campaign.cubes.len();
        let left: f64 = (1..=cubes).map(|cube| self.unrefuted(&Subcube { cube, halves: String::new() })).sum();
        let (refuted, evaluated) = (cubes as f64 - left, counted(campaign.manifest.settled_by_evaluator, "cube"));
        let decimals = if refuted.fract() == 0.0 { 0 } else { 2 };
        progress::note(format!(
            "the evaluator refuted {evaluated}, and jobs have refuted {refuted:.decimals$} of the other {cubes} in {:.1} core-seconds",
            self.seconds
        ));
        if let Some(certificate) = &self.certificate {
            return Outcome::proved(certificate.clone(), None);
        }
        if left == 0.0 {
            return campaign.question().refuted();
        }
        let mut reasons =
            vec![format!("{:.4}% of {} are settled", 100.0 * refuted / cubes as f64, counted(cubes, "cube"))];
        if !self.missing_jobs.is_empty() {
            reasons.push(format!("missing jobs: {}", ranges(&self.missing_jobs)));
        }
        if !self.out_of_time.is_empty() {
            reasons.push(format!(
                "{} ran out of time (`split --refine` cuts them up)",
                counted(self.out_of_time.len(), "cube")
            ));
        }
        if self.sampled > 0.0 {
            let hours = left * self.sampled_seconds / self.sampled / 3600.0;
            reasons.push(format!(
                "{} {hours:.2} core-hours are left",
                if self.out_of_time.is_empty() { "about" } else { "more than" }
            ));
        }
        Outcome::unknown(&campaign.question().system, reasons.join("; "), None)
    }

    /// In order.
    pub fn refuted_parts(self) -> Vec<Subcube> {
        let mut parts = Vec::from_iter(self.refuted);
        parts.sort_unstable();
        parts
    }

    /// The pieces of every part that ran out of time, each halved `times` times.
    pub fn pieces(&self, times: u8) -> Vec<Subcube> {
        (0..times).fold(self.out_of_time.clone(), |parts, _| parts.iter().flat_map(Subcube::halve).collect())
    }
}
