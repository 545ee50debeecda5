//! A campaign's folder: `manifest.json`, `cubes.txt`, `jobs.txt`, and `results/`.

use super::cubes::Subcube;
use crate::automaton::Method;
use crate::encoding::cube::Cube;
use crate::encoding::map::StoredQuestion;
use crate::encoding::rows::{self, RowId};
use crate::encoding::{Formula, Question, Recipe};
use crate::error::{Error, Result};
use crate::files;
use crate::files::checksum::sha256;
use crate::index::numbered;
use crate::jobs::ownership;
use crate::search::automata::listing::{self, Purpose, Split};
use crate::stop::Stop;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub const FORMAT: u64 = 1;
/// A cube that takes longer is better cut up.
const DEFAULT_CUBE_SECONDS: f64 = 600.0;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: u64,
    /// The SHA-256 of the question and of `cubes.txt`. Results name it.
    pub id: String,
    #[serde(flatten)]
    question: StoredQuestion,
    pub settled_by_evaluator: u64,
    /// Job j takes the cubes j, j + `jobs`, …, so every job is a fair sample.
    jobs: usize,
    pub cube_seconds: f64,
    /// What `jobs.txt` calls this program, if the user has said.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// The jobs that `refine` has added, which are numbered after the others.
    refined_jobs: Vec<RefinedJob>,
}

#[derive(Serialize, Deserialize)]
struct RefinedJob {
    parts: Vec<Subcube>,
}

/// What may change in a campaign. `None` keeps what it has.
pub struct Settings {
    pub cube_seconds: Option<f64>,
    pub program: Option<String>,
}

pub struct Campaign {
    pub folder: PathBuf,
    pub manifest: Manifest,
    pub cubes: Vec<Cube>,
    /// Unsorted, since the cubes number the states.
    pub formula: Formula,
}

fn cubes_text(cubes: &[Cube]) -> String {
    cubes.iter().map(|cube| numbered(cube, " ") + "\n").collect()
}

fn identify(stored: &StoredQuestion, question: &Question, cubes: &[Cube]) -> String {
    let relation = question.system.relation;
    sha256(&format!(
        "{}{}\n{}\n{}\n{}",
        stored.source(),
        if relation.is_strategy() { relation.name() } else { "" },
        numbered(&question.rules, " "),
        question.states,
        cubes_text(cubes)
    ))
}

impl Campaign {
    /// Doing it again for the same question keeps the folder, with its results.
    pub fn create(
        folder: &Path,
        question: Question,
        jobs: usize,
        settings: Settings,
        threads: usize,
        stop: &Stop,
    ) -> Result<Self> {
        let question = Question { width: None, ..question };
        let formula = Formula::new(Recipe::unsorted(question.clone()))?;
        if ownership::is_campaign(folder) {
            let existing = Self::open(folder)?;
            let earlier = existing.question();
            let is_same = *earlier.system == *question.system
                && (&earlier.rules, earlier.states) == (&question.rules, question.states)
                && existing.manifest.jobs == jobs.min(existing.cubes.len());
            return if is_same {
                existing.with_settings(settings)
            } else {
                Err(Error::in_file(folder, "this folder holds another campaign"))
            };
        }
        if ownership::is_census(folder) || ownership::is_survey(folder) {
            return Err(Error::in_file(folder, "this folder holds a census or a survey"));
        }
        ownership::refuse_foreign(folder, &["manifest.json", "certificate.json", "confirmed.json", "results"])?;
        let path = folder.join("cubes.txt");
        if read_cubes(&path, &question).is_err() {
            ownership::refuse_foreign(folder, &["cubes.txt"])?;
        }
        files::probe(&path)?;
        let Split { cubes, settled_by_evaluator } =
            listing::split(&question, Purpose::Campaign, threads, stop, &crate::progress::share("families of terms"))?;
        let (text, stored) = (cubes_text(&cubes), StoredQuestion::new(&question));
        // A `split` that was killed may have left these very cubes.
        if !files::read_bulk_text(&path).is_ok_and(|found| found == text) {
            ownership::refuse_foreign(folder, &["cubes.txt"])?;
        }
        files::write(&path, &text)?;
        let manifest = Manifest {
            format: FORMAT,
            id: identify(&stored, &question, &cubes),
            question: stored,
            settled_by_evaluator,
            jobs: jobs.min(cubes.len()),
            cube_seconds: DEFAULT_CUBE_SECONDS,
            program: None,
            refined_jobs: Vec::new(),
        };
        Self { folder: folder.into(), manifest, cubes, formula }.with_settings(settings)
    }

    /// Also saves the manifest.
    pub fn with_settings(mut self, Settings { cube_seconds, program }: Settings) -> Result<Self> {
        self.manifest.cube_seconds = cube_seconds.unwrap_or(self.manifest.cube_seconds);
        self.manifest.program = program.or(self.manifest.program);
        files::write(&self.folder.join("manifest.json"), &files::readable_json(&self.manifest))?;
        Ok(self)
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("manifest.json");
        let in_manifest = |cause: String| Error::in_file(&path, cause);
        let manifest: Manifest =
            files::parse_versioned(&files::read_text(&path)?, "campaign manifest", FORMAT).map_err(in_manifest)?;
        let question = manifest.question.parse().map_err(in_manifest)?;
        let formula =
            Formula::new(Recipe::unsorted(question.clone())).map_err(|error| in_manifest(error.to_string()))?;
        let cubes = read_cubes(&folder.join("cubes.txt"), &question)?;
        if manifest.id != identify(&manifest.question, &question, &cubes)
            || question.method != Method::Sink
            || question.width.is_some()
            || question.term.is_some()
        {
            return Err(in_manifest("it does not belong to cubes.txt: one of the two is damaged".into()));
        }
        let mut parts = manifest.refined_jobs.iter().flat_map(|job| &job.parts);
        let is_part = |part: &Subcube| {
            (1..=cubes.len()).contains(&part.cube) && part.halves.chars().all(|digit| "01".contains(digit))
        };
        if !parts.all(is_part) || manifest.jobs > cubes.len() || (manifest.jobs == 0 && !cubes.is_empty()) {
            return Err(in_manifest("its jobs do not fit its cubes".into()));
        }
        Ok(Self { folder: folder.into(), manifest, cubes, formula })
    }

    pub fn question(&self) -> &Question {
        &self.formula.recipe.question
    }

    pub fn job_count(&self) -> usize {
        self.manifest.jobs + self.manifest.refined_jobs.len()
    }

    /// Jobs are numbered from 1.
    pub fn parts_of(&self, job: usize) -> Vec<Subcube> {
        match job.checked_sub(self.manifest.jobs + 1) {
            Some(refined) => self.manifest.refined_jobs[refined].parts.clone(),
            None => (job..=self.cubes.len())
                .step_by(self.manifest.jobs)
                .map(|cube| Subcube { cube, halves: String::new() })
                .collect(),
        }
    }

    /// Deals the parts out to at most `jobs` new jobs.
    pub fn add_jobs(&mut self, parts: &[Subcube], jobs: usize) {
        let jobs = jobs.min(parts.len());
        let deal = |first| RefinedJob { parts: parts[first..].iter().step_by(jobs).cloned().collect() };
        self.manifest.refined_jobs.extend((0..jobs).map(deal));
    }
}

fn read_cubes(path: &Path, question: &Question) -> Result<Vec<Cube>> {
    let rows_below: Vec<usize> = (0..question.states).map(|node| rows::count(question, node)).collect();
    let cube = |(line, number): (&str, usize)| {
        let row = |(node, word): (usize, &str)| RowId::from_number(word.parse().ok()?, *rows_below.get(node)?);
        let cube: Option<Cube> = line.split_whitespace().enumerate().map(row).collect();
        cube.ok_or_else(|| Error::in_file(path, format!("line {number}: this is not a cube of this campaign")))
    };
    files::read_bulk_text(path)?.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).map(cube).collect()
}
