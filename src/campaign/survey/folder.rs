//! A survey that is kept. Its terms are cut into numbered parts, and each part is written once it is complete.

use super::judge::{Detail, Judge, Judged};
use super::summary::Summary;
use super::terms::{self, AllTerms, Batch};
use super::{Source, Survey, WINDOW_FOR_RESULTS};
use crate::campaign::ownership;
use crate::campaign::pipeline;
use crate::error::{Error, Result};
use crate::files::checksum::sha256;
use crate::files::{self, Lines, PendingFile};
use crate::progress;
use crate::rewriting::Strategy;
use crate::stop::Stop;
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::{Path, PathBuf};

const FORMAT: u64 = 1;
const LINES_PER_PART: u64 = 1000;
/// A survey by leaves has about so many parts, within these sizes.
const PARTS: u64 = 256;
const TERMS_PER_PART: [u64; 2] = [256, 1 << 20];
const OWN_NAMES: [&str; 8] =
    ["parts", "proofs", "results", "unknown", "terms", "unknown.txt", "summary.json", "growth.svg"];

/// What decides the results, apart from the effort.
#[derive(Serialize, Deserialize)]
struct Subject {
    #[serde(flatten)]
    problem: StoredProblem,
    strategy: Option<Strategy>,
    leaves: Option<usize>,
    /// Of the lines of a file.
    checksum: Option<String>,
    /// Terms, or lines.
    total: u64,
    part_size: u64,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u64,
    #[serde(flatten)]
    subject: Subject,
    effort: f64,
    jobs: usize,
}

#[derive(Serialize, Deserialize)]
struct StoredPart {
    format: u64,
    survey: String,
    part: u64,
    effort: f64,
    #[serde(flatten)]
    summary: Summary,
}

pub struct Folder {
    pub path: PathBuf,
    manifest: Manifest,
    id: String,
    pub survey: Survey,
}

impl Subject {
    fn id(&self) -> String {
        sha256(&files::readable_json(self))
    }
}

/// Copies the lines to `staging`, a part to a file, since they may come from a pipe. Returns their number and checksum.
fn stage(source: &Path, staging: &Path) -> Result<(u64, String)> {
    let (mut lines, mut total, mut checksum) = (Lines::open(source)?.fuse(), 0, String::new());
    for part in 1.. {
        let text =
            lines.by_ref().take(LINES_PER_PART as usize).map(|line| Ok(line? + "\n")).collect::<Result<String>>()?;
        if text.is_empty() {
            break;
        }
        (total, checksum) = (total + text.lines().count() as u64, sha256(&(checksum + &text)));
        files::write(&staging.join(format!("{part}.txt")), &text)?;
    }
    Ok((total, checksum))
}

impl Folder {
    /// The same survey is resumed. With more effort, its parts with unknown terms are done again.
    pub fn create(path: &Path, survey: &Survey, source: &Source, jobs: Option<usize>) -> Result<Self> {
        let earlier = ownership::is_survey(path).then(|| Self::open(path)).transpose()?;
        if earlier.is_none() {
            ownership::refuse_foreign(path, &[&OWN_NAMES[..], &["manifest.json", "census.json"]].concat())?;
        }
        let failed = |error| Error::in_file(path, error);
        let staging =
            std::fs::create_dir_all(path).and_then(|()| files::unfinished::folder_in(path)).map_err(failed)?;
        let (leaves, checksum, total, part_size) = match source {
            Source::Leaves(leaves) => {
                let total = AllTerms::new(&survey.system, *leaves)?.count();
                (Some(*leaves), None, total, total.div_ceil(PARTS).clamp(TERMS_PER_PART[0], TERMS_PER_PART[1]))
            }
            Source::File(file) => stage(file, &staging.temporary.path().join("terms"))
                .map(|(total, checksum)| (None, Some(checksum), total, LINES_PER_PART))?,
        };
        let subject = Subject {
            problem: StoredProblem::new(&survey.system),
            strategy: survey.strategy,
            leaves,
            checksum,
            total,
            part_size,
        };
        if earlier.as_ref().is_some_and(|earlier| earlier.id != subject.id()) {
            return Err(Error::in_file(path, "this folder holds another survey"));
        }
        let jobs =
            jobs.or(earlier.map(|earlier| earlier.jobs())).unwrap_or(1).min(total.div_ceil(part_size).max(1) as usize);
        files::write(
            &path.join("survey.json"),
            &files::readable_json(&Manifest { format: FORMAT, subject, effort: survey.effort, jobs }),
        )?;
        if staging.temporary.path().join("terms").exists() && !path.join("terms").exists() {
            std::fs::rename(staging.temporary.path().join("terms"), path.join("terms")).map_err(failed)?;
        }
        Self::open(path)
    }

    pub fn open(path: &Path) -> Result<Self> {
        let file = path.join("survey.json");
        let in_manifest = |cause: String| Error::in_file(&file, cause);
        let manifest: Manifest =
            files::parse_versioned(&files::read_text(&file)?, "survey", FORMAT).map_err(in_manifest)?;
        let Subject { problem, strategy, leaves, total, part_size, .. } = &manifest.subject;
        let system = problem.parse().map_err(in_manifest)?;
        let count = leaves.map(|leaves| AllTerms::new(&system, leaves).map(|terms| terms.count())).transpose()?;
        if count.is_some_and(|count| count != *total) || *part_size == 0 || manifest.jobs == 0 {
            return Err(in_manifest("it is damaged".into()));
        }
        let survey = Survey { system, strategy: *strategy, effort: manifest.effort };
        Ok(Self { path: path.into(), id: manifest.subject.id(), manifest, survey })
    }

    pub fn jobs(&self) -> usize {
        self.manifest.jobs
    }

    pub fn is_of_file(&self) -> bool {
        self.manifest.subject.leaves.is_none()
    }

    fn parts(&self) -> std::ops::RangeInclusive<u64> {
        1..=self.manifest.subject.total.div_ceil(self.manifest.subject.part_size)
    }

    fn numbers(&self, part: u64) -> std::ops::Range<u64> {
        let Subject { total, part_size, .. } = self.manifest.subject;
        (part - 1) * part_size..total.min(part.saturating_mul(part_size))
    }

    fn file(&self, kind: &str, part: u64, extension: &str) -> PathBuf {
        self.path.join(kind).join(format!("{part}.{extension}"))
    }

    /// A part that is damaged, lacks a file or is from another survey counts as missing.
    fn stored(&self, part: u64) -> Option<Summary> {
        let stored: StoredPart =
            files::parse_versioned(&files::read_text(&self.file("parts", part, "json")).ok()?, "part", FORMAT).ok()?;
        let Summary { terms, normalising, non_terminating, unknown, .. } = stored.summary;
        let adds_up = normalising.checked_add(non_terminating)?.checked_add(unknown)? == terms
            && (self.is_of_file() || terms == self.numbers(part).count() as u64);
        let has_files = (non_terminating == 0 || self.file("proofs", part, "jsonl").exists())
            && (unknown == 0 || self.file("unknown", part, "txt").exists());
        let is_current =
            stored.survey == self.id && stored.part == part && (unknown == 0 || stored.effort >= self.manifest.effort);
        (adds_up && has_files && is_current).then_some(stored.summary)
    }

    /// A part's batches, and then `None` to mark its end.
    fn batches(&self, part: u64) -> impl Iterator<Item = Result<(u64, Option<Batch>)>> + Send {
        let numbers = self.numbers(part);
        let batches: Box<dyn Iterator<Item = Result<Batch>> + Send> =
            match self.is_of_file().then(|| Lines::open(&self.file("terms", part, "txt"))) {
                None => Box::new(terms::by_number(numbers, self.manifest.subject.total).map(Ok)),
                Some(Ok(lines)) => Box::new(terms::by_line(lines, numbers.start)),
                Some(Err(error)) => Box::new(std::iter::once(Err(error))),
            };
        batches.map(move |batch| Ok((part, Some(batch?)))).chain([Ok((part, None))])
    }

    /// Does the missing parts of one job, or of all.
    pub fn run(&self, job: Option<usize>, threads: usize, stop: &Stop) -> Result<()> {
        let Survey { system, strategy, effort } = &self.survey;
        let detail = if self.is_of_file() { Detail::All } else { Detail::Proofs };
        let judge = Judge::new(system, *strategy, *effort, self.manifest.subject.leaves, detail)?;
        let missing = || {
            self.parts().filter(|&part| job.is_none_or(|job| job == self.job_of(part)) && self.stored(part).is_none())
        };
        let bar = progress::bar(missing().map(|part| self.numbers(part).count() as u64).sum(), "terms");
        let mut pending = PendingPart::default();
        let work = |(part, batch): (u64, Option<Batch>), stop: &Stop| {
            Ok((part, batch.map(|batch| judge.batch(batch, stop)).transpose()?))
        };
        let consume = |(part, judged): (u64, Option<Judged>)| match judged {
            Some(judged) => pending.add(self, part, &judged).map(|()| bar.inc(judged.summary.terms)),
            None => std::mem::take(&mut pending).commit(self, part),
        };
        let window = threads * WINDOW_FOR_RESULTS * if self.is_of_file() { 1 } else { 4 };
        pipeline::map_in_order(missing().flat_map(|part| self.batches(part)), [threads, window], stop, work, consume)
    }

    fn job_of(&self, part: u64) -> usize {
        (part - 1) as usize % self.jobs() + 1
    }

    /// Adds up the parts, and writes `unknown.txt`. `show` gets a file's results. Also returns the missing jobs.
    pub fn collect(&self, mut show: impl FnMut(&str) -> Result<()>) -> Result<(Summary, Vec<usize>)> {
        let (mut summary, mut missing_jobs) = (Summary::default(), std::collections::BTreeSet::new());
        let path = self.path.join("unknown.txt");
        let unknown = PendingFile::create(&path)?;
        for part in self.parts() {
            let Some(stored) = self.stored(part) else {
                missing_jobs.insert(self.job_of(part));
                continue;
            };
            summary.add(&stored);
            if stored.unknown > 0 {
                let terms = files::read_bulk_text(&self.file("unknown", part, "txt"))?;
                unknown.file().write_all(terms.as_bytes()).map_err(|error| Error::in_file(&path, error))?;
            }
            if self.is_of_file() && stored.terms + stored.bad_lines > 0 {
                show(&files::read_bulk_text(&self.file("results", part, "jsonl"))?)?;
            }
        }
        unknown.commit()?;
        Ok((summary, Vec::from_iter(missing_jobs)))
    }
}

#[derive(Default)]
struct PendingPart {
    summary: Summary,
    files: [Option<PendingFile>; 3],
}

impl PendingPart {
    const FILES: [(&str, &str); 3] = [("proofs", "jsonl"), ("results", "jsonl"), ("unknown", "txt")];

    fn add(&mut self, folder: &Folder, part: u64, judged: &Judged) -> Result<()> {
        self.summary.add(&judged.summary);
        judged.complaints.iter().for_each(|complaint| progress::note(format!("error: {complaint}")));
        let texts = [&judged.proofs, &judged.results, &judged.unknown];
        for ((slot, text), (kind, extension)) in
            self.files.iter_mut().zip(texts).zip(Self::FILES).filter(|((_, text), _)| !text.is_empty())
        {
            let path = folder.file(kind, part, extension);
            let file = slot.take().map_or_else(|| PendingFile::create(&path), Ok)?;
            slot.insert(file).file().write_all(text.as_bytes()).map_err(|error| Error::in_file(&path, error))?;
        }
        Ok(())
    }

    /// The summary goes last, since it marks the part as done.
    fn commit(self, folder: &Folder, part: u64) -> Result<()> {
        self.files.into_iter().flatten().try_for_each(PendingFile::commit)?;
        let is_settled = self.summary.unknown == 0;
        let stored = StoredPart {
            format: FORMAT,
            survey: folder.id.clone(),
            part,
            effort: folder.manifest.effort,
            summary: self.summary,
        };
        files::write(&folder.file("parts", part, "json"), &files::readable_json(&stored))?;
        if is_settled {
            // A run with less effort may have left one.
            let _ = std::fs::remove_file(folder.file("unknown", part, "txt"));
        }
        Ok(())
    }
}
