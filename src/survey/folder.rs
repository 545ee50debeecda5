//! A survey that is kept. Its terms are cut into numbered parts, and each part is written once it is complete.

use super::audit;
use super::judge::{Detail, Earlier, Judged};
use super::part::{FORMAT, LISTS, PendingPart, StoredPart, SurveyPart};
use super::summary::Summary;
use super::terms::{self, AllTerms, Batch};
use super::{Source, Survey, WINDOW_FOR_RESULTS};
use crate::error::{Error, Result};
use crate::files::checksum::sha256;
use crate::files::{self, Lines, PendingFile};
use crate::jobs::{job_list, ownership};
use crate::parallel;
use crate::progress;
use crate::rewriting::{Strategy, System};
use crate::stop::Stop;
use crate::syntax::stored::StoredProblem;
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A killed run loses little, and a million lines make only a thousand files.
const LINES_PER_PART: u64 = 1000;
/// A survey by leaves has about so many parts, within these sizes.
const PARTS: u64 = 256;
/// A part is worth a file, and takes seconds and not hours.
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    decide: bool,
}

/// What `check` needs of `summary.json`.
#[derive(Deserialize)]
struct StoredSummary {
    #[serde(flatten)]
    problem: StoredProblem,
    strategy: Option<Strategy>,
    #[serde(flatten)]
    summary: Summary,
}

/// A part's number, and a batch with the part's earlier results. `None` marks the part's end.
type Item = (u64, Option<(Batch, Arc<Earlier>)>);

pub struct Folder {
    pub path: PathBuf,
    manifest: Manifest,
    id: String,
    pub survey: Survey,
    all_terms: Option<AllTerms>,
}

impl Subject {
    fn id(&self) -> String {
        sha256(&files::readable_json(self))
    }
}

/// Copies the lines to `staging`, a part to a file, since they may come from a pipe. Returns their number and checksum.
fn stage(system: &Arc<System>, source: &Path, staging: &Path) -> Result<(u64, String)> {
    let (mut lines, mut total, mut checksum) = (Lines::open(source)?.fuse(), 0, String::new());
    for part in 1.. {
        let text =
            lines.by_ref().take(LINES_PER_PART as usize).map(|line| Ok(line? + "\n")).collect::<Result<String>>()?;
        if text.is_empty() {
            break;
        }
        for (line, number) in text.lines().zip(total + 1..) {
            terms::refuse_open_comment(system, line, number).map_err(|error| Error::in_file(source, error))?;
        }
        (total, checksum) = (total + text.lines().count() as u64, sha256(&(checksum + &text)));
        files::write(&staging.join(format!("{part}.txt")), &text)?;
    }
    Ok((total, checksum))
}

impl Folder {
    /// The same survey is resumed. With more effort, or when it starts to decide, its parts with unknown terms are done again.
    pub fn create(path: &Path, survey: &Survey, source: &Source, jobs: Option<usize>) -> Result<Self> {
        let earlier = ownership::is_survey(path).then(|| Self::open(path)).transpose()?;
        let is_resumed = earlier.is_some();
        if !is_resumed {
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
            Source::File(file) => stage(&survey.system, file, &staging.temporary.path().join("terms"))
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
        if earlier.as_ref().is_some_and(|earlier| earlier.survey.decides && !survey.decides) {
            return Err(Error::in_file(
                path,
                "this folder's survey was taken with --decide, so it goes on only with that",
            ));
        }
        let jobs =
            jobs.or(earlier.map(|earlier| earlier.jobs())).unwrap_or(1).min(total.div_ceil(part_size).max(1) as usize);
        files::write(
            &path.join("survey.json"),
            &files::readable_json(&Manifest {
                format: FORMAT,
                subject,
                effort: survey.effort,
                jobs,
                decide: survey.decides,
            }),
        )?;
        for staged in staging.temporary.path().join("terms").read_dir().into_iter().flatten().flatten() {
            let kept = path.join("terms").join(staged.file_name());
            let text = files::read_bulk_text(&staged.path())?;
            if !files::read_bulk_text(&kept).is_ok_and(|found| found == text) {
                if is_resumed {
                    progress::note(format!("{}: it is missing or damaged, and is copied again", kept.display()));
                }
                files::write(&kept, &text)?;
            }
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
        let all_terms = leaves.map(|leaves| AllTerms::new(&system, leaves)).transpose()?;
        if all_terms.as_ref().is_some_and(|terms| terms.count() != *total) || *part_size == 0 || manifest.jobs == 0 {
            return Err(in_manifest("it is damaged".into()));
        }
        let survey = Survey { system, strategy: *strategy, effort: manifest.effort, decides: manifest.decide };
        Ok(Self { path: path.into(), id: manifest.subject.id(), manifest, survey, all_terms })
    }

    pub fn jobs(&self) -> usize {
        self.manifest.jobs
    }

    pub fn is_of_file(&self) -> bool {
        self.manifest.subject.leaves.is_none()
    }

    fn part(&self, number: u64) -> SurveyPart<'_> {
        let Subject { total, part_size, .. } = self.manifest.subject;
        SurveyPart {
            folder: &self.path,
            survey: &self.id,
            number,
            range: (number - 1) * part_size..total.min(number.saturating_mul(part_size)),
            system: &self.survey.system,
            strategy: self.survey.strategy,
            all_terms: self.all_terms.as_ref(),
        }
    }

    fn parts(&self) -> impl Iterator<Item = SurveyPart<'_>> {
        (1..=self.manifest.subject.total.div_ceil(self.manifest.subject.part_size)).map(|number| self.part(number))
    }

    fn job_of(&self, part: &SurveyPart) -> usize {
        (part.number - 1) as usize % self.jobs() + 1
    }

    /// Whether it has had all the time and effort that are asked for now.
    fn is_complete(&self, StoredPart { effort, summary, .. }: &StoredPart) -> bool {
        let has_had_all = *effort >= self.manifest.effort && (summary.terminating.is_some() || !self.manifest.decide);
        summary.unfinished == 0 && (summary.unknown == 0 || has_had_all)
    }

    /// Only `create` has the file, and can mend the copy.
    fn check_copied_terms(&self) -> Result<()> {
        let Some(expected) = &self.manifest.subject.checksum else { return Ok(()) };
        let chained = |checksum: String, part: SurveyPart| {
            Some(sha256(&(checksum + &files::read_bulk_text(&part.file("terms")).ok()?)))
        };
        if self.parts().try_fold(String::new(), chained).as_ref() == Some(expected) {
            return Ok(());
        }
        let cause = "a file is missing or damaged; run `survey --terms` for this folder again";
        Err(Error::in_file(&self.path.join("terms"), cause))
    }

    /// The parts of one job, or of all, that must be done. It says which files are damaged or gone.
    fn missing_parts(&self, job: Option<usize>) -> Vec<u64> {
        let (mut missing, mut absent, mut was_begun) =
            (Vec::new(), Vec::new(), self.path.join("summary.json").exists());
        for part in self.parts().filter(|part| job.is_none_or(|job| job == self.job_of(part))) {
            was_begun |= ["parts", "proofs", "results"].iter().any(|kind| part.file(kind).exists());
            match part.stored() {
                Ok(Some(stored)) if self.is_complete(&stored) && stored.summary.out_of_memory == 0 => continue,
                Ok(Some(_)) => {}
                Ok(None) => absent.push(part.number as usize),
                Err(error) => progress::note(format!("done again: {error}")),
            }
            missing.push(part.number);
        }
        if was_begun && !absent.is_empty() {
            let folder = self.path.join("parts");
            progress::note(format!("{}: missing, and done now: {}", folder.display(), job_list::ranges(&absent)));
        }
        missing
    }

    fn batches(&self, part: SurveyPart) -> impl Iterator<Item = Result<Item>> + Send {
        let batches: Box<dyn Iterator<Item = Result<Batch>> + Send> =
            match self.is_of_file().then(|| Lines::open(&part.file("terms"))) {
                None => Box::new(terms::by_number(part.range.clone(), self.manifest.subject.total).map(Ok)),
                Some(Ok(lines)) => Box::new(terms::by_line(&self.survey.system, lines, part.range.start)),
                Some(Err(error)) => Box::new(std::iter::once(Err(error))),
            };
        let (number, earlier) = (part.number, Arc::new(part.settled()));
        batches.map(move |batch| Ok((number, Some((batch?, earlier.clone()))))).chain([Ok((number, None))])
    }

    /// Does the missing parts of one job, or of all. For a file, a part that is cut short keeps what it has finished.
    pub fn run(&self, job: Option<usize>, threads: usize, stop: &Stop) -> Result<()> {
        self.check_copied_terms()?;
        for kind in LISTS.iter().chain(&["parts", "terms"]) {
            files::unfinished::sweep(&self.path.join(kind));
        }
        let detail = if self.is_of_file() { Detail::All } else { Detail::Proofs };
        let judge = self.survey.judge(self.manifest.subject.leaves, detail, stop)?;
        let stop = &stop.hand_over_memory();
        let missing = self.missing_parts(job);
        let missing = || missing.iter().map(|&number| self.part(number));
        let bar = progress::bar(missing().map(|part| part.range.end - part.range.start).sum(), "terms");
        let mut pending = PendingPart::new(self.manifest.decide);
        let work = |(number, batch): Item, stop: &Stop| {
            Ok((number, batch.map(|(batch, earlier)| judge.batch(batch, &earlier, stop)).transpose()?))
        };
        let consume = |(number, judged): (u64, Option<Judged>)| {
            let part = self.part(number);
            let Some(judged) = judged else {
                return std::mem::replace(&mut pending, PendingPart::new(self.manifest.decide))
                    .commit(&part, self.manifest.effort);
            };
            judged.complaints.iter().for_each(|complaint| progress::note(format!("error: {complaint}")));
            pending.add(&part, &judged).map(|()| bar.inc(judged.summary.terms))
        };
        let window = threads * WINDOW_FOR_RESULTS * if self.is_of_file() { 1 } else { 4 };
        let batches = missing().take_while(|_| !stop.reached()).flat_map(|part| self.batches(part));
        parallel::map_in_order(batches, [threads, window], stop, work, consume)?;
        if stop.reached() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Checks every part, and then the files that add them up. It writes nothing.
    pub fn audit(&self, threads: usize, stop: &Stop) -> Result<Summary> {
        let invalid =
            |name: &str, cause: String| Error::Invalid(format!("{}: {cause}", self.path.join(name).display()));
        self.check_copied_terms().map_err(|error| Error::Invalid(error.to_string()))?;
        let (mut counted, mut unknown) = (Summary::empty(self.manifest.decide), String::new());
        let bar = progress::bar(self.manifest.subject.total, "terms");
        let work = |number, stop: &Stop| {
            let summary = audit::check(self.part(number), stop)?;
            self.part(number).list("unknown", &summary).map(|unknown| (summary, unknown))
        };
        let numbers = 1..=self.parts().count() as u64;
        parallel::map_in_order(
            numbers.map(Ok),
            [threads, threads * WINDOW_FOR_RESULTS],
            stop,
            work,
            |(summary, terms)| {
                counted.add(&summary);
                unknown += &terms;
                bar.inc(summary.terms);
                Ok(())
            },
        )?;
        let kept = |name: &str| {
            Some(self.path.join(name)).filter(|path| path.exists()).map(|path| files::read_bulk_text(&path)).transpose()
        };
        if let Some(text) = kept("summary.json")? {
            let stored: StoredSummary =
                files::parse_versioned(&text, "summary", FORMAT).map_err(|cause| invalid("summary.json", cause))?;
            let is_own = stored.strategy == self.survey.strategy
                && stored.problem.parse().is_ok_and(|system| system == self.survey.system);
            let fault = if is_own {
                audit::difference(&stored.summary, &counted)
            } else {
                Some("it is about another survey".into())
            };
            fault.map_or(Ok(()), |cause| Err(invalid("summary.json", cause)))?;
        }
        if kept("unknown.txt")?.is_some_and(|text| !text.lines().eq(unknown.lines())) {
            return Err(invalid("unknown.txt", "its terms are not those of the parts".into()));
        }
        Ok(counted)
    }

    /// Adds up the parts, and writes `unknown.txt`. `show` gets a file's results. Also returns the missing jobs.
    /// After a run that `cut_short` has ended, the lines that it did not reach are marked as not finished.
    pub fn collect(
        &self,
        cut_short: Option<&Stop>,
        mut show: impl FnMut(&str) -> Result<()>,
    ) -> Result<(Summary, Vec<usize>)> {
        let (mut summary, mut missing_jobs) = (Summary::empty(self.manifest.decide), std::collections::BTreeSet::new());
        let path = self.path.join("unknown.txt");
        let unknown = PendingFile::create(&path)?;
        for part in self.parts() {
            let stored = part.stored().inspect_err(|error| progress::note(format!("ignored: {error}"))).ok().flatten();
            if !stored.as_ref().is_some_and(|stored| self.is_complete(stored)) {
                missing_jobs.insert(self.job_of(&part));
            }
            let mut found = Judged::default();
            if let Some(StoredPart { summary, .. }) = stored {
                (found.results, found.unknown) = (part.list("results", &summary)?, part.list("unknown", &summary)?);
                found.summary = summary;
            } else if let Some(stop) = cut_short {
                for (line, number) in files::read_bulk_text(&part.file("terms"))?.lines().zip(part.range.start + 1..) {
                    found.mark_unfinished(number, line, stop);
                }
            }
            summary.add(&found.summary);
            unknown.file().write_all(found.unknown.as_bytes()).map_err(|error| Error::in_file(&path, error))?;
            if !found.results.is_empty() {
                show(&found.results)?;
            }
        }
        unknown.commit()?;
        summary.notes.iter().for_each(|(line, note)| progress::note(format!("line {line}: {note}")));
        Ok((summary, Vec::from_iter(missing_jobs)))
    }
}
