//! A comparison's folder: `comparison.json`, `results/SOLVER/FORMULA.json` and `logs/SOLVER/FORMULA.out`.

use super::formulas::{self, Found};
use crate::encoding::map;
use crate::error::{Error, Result};
use crate::files::{self, checksum};
use crate::jobs::{job_list, ownership};
use crate::report::cactus;
use crate::sat::solver::Solver;
use crate::search::{Event, Observer};
use crate::stop::Stop;
use crate::wording::counted;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const FORMAT: u64 = 1;
pub const CSV_HEADER: &str = "formula,solver,answer,seconds,peak_mb\n";
/// The SAT Competition's.
const DEFAULT_MILLISECONDS: u64 = 5_000_000;
/// A solver's arguments may be longer than a file's name can be.
const MAX_KEY_CHARACTERS: usize = 60;

/// What to compare. Where it says `None`, a folder keeps what it has.
pub struct Request {
    /// Files and folders.
    pub formulas: Vec<PathBuf>,
    /// As `Solver::choose` takes them.
    pub solvers: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Option<Duration>,
    /// In bytes.
    pub memory: Option<u64>,
    /// Deal the runs out to at most this many jobs, and list them in `jobs.txt`.
    pub jobs: Option<usize>,
    /// What `jobs.txt` calls this program.
    pub program: Option<String>,
}

/// For each run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    pub milliseconds: u64,
    /// `None` leaves it to the machine that does the run.
    pub bytes: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Benchmark {
    pub name: String,
    /// What its files in the folder are called.
    pub key: String,
    /// Relative if it lies in the folder, which can then be moved.
    path: PathBuf,
    pub sha256: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entrant {
    pub command: String,
    /// What its subfolders are called.
    pub key: String,
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: u64,
    pub limits: Limits,
    /// Job j takes the runs j, j + `jobs`, …
    pub jobs: usize,
    program: Option<String>,
    /// What the paths in the solvers' commands are relative to.
    pub directory: PathBuf,
    pub formulas: Vec<Benchmark>,
    pub solvers: Vec<Entrant>,
    /// Those that the last request has left out. They keep their keys, and so their results.
    earlier_formulas: Vec<Benchmark>,
    pub earlier_solvers: Vec<Entrant>,
}

pub struct Comparison {
    pub folder: PathBuf,
    pub manifest: Manifest,
}

pub fn load<T: DeserializeOwned>(path: &Path, kind: &str) -> Result<T> {
    files::parse_versioned(&checksum::read_sealed(path)?, kind, FORMAT).map_err(|cause| Error::in_file(path, cause))
}

pub fn store(path: &Path, value: &impl Serialize) -> Result<()> {
    files::write(path, &checksum::sealed(&serde_json::to_string(value).map_err(|error| Error::in_file(path, error))?))
}

/// Some file systems ignore case.
fn free_key<'a>(wish: &str, separator: char, taken: impl Iterator<Item = &'a String>) -> String {
    let taken: Vec<String> = taken.map(|key| key.to_lowercase()).collect();
    let mut keys = std::iter::once(wish.to_string()).chain((2..).map(|number| format!("{wish}{separator}{number}")));
    keys.find(|key| !taken.contains(&key.to_lowercase())).expect("there is no last number")
}

impl Manifest {
    fn new() -> Self {
        Self {
            format: FORMAT,
            limits: Limits { milliseconds: DEFAULT_MILLISECONDS, bytes: None },
            jobs: 0,
            program: None,
            directory: PathBuf::new(),
            formulas: Vec::new(),
            solvers: Vec::new(),
            earlier_formulas: Vec::new(),
            earlier_solvers: Vec::new(),
        }
    }

    fn choose_solvers(&mut self, commands: &[String]) {
        self.earlier_solvers.append(&mut self.solvers);
        for command in commands {
            if let Some(place) = self.earlier_solvers.iter().position(|known| known.command == *command) {
                self.solvers.push(self.earlier_solvers.remove(place));
            } else if self.solvers.iter().all(|known| known.command != *command) {
                let names = command.split_whitespace().filter_map(|word| word.rsplit('/').next());
                let words = names.flat_map(|name| name.split(|c: char| !c.is_ascii_alphanumeric()));
                let mut wish = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
                wish.truncate(MAX_KEY_CHARACTERS);
                let taken = self.solvers.iter().chain(&self.earlier_solvers).map(|known| &known.key);
                let key = free_key(if wish.is_empty() { "solver" } else { &wish }, '-', taken);
                self.solvers.push(Entrant { command: command.clone(), key });
            }
        }
    }

    /// A formula is known by its place, or else, if it was moved or packed anew, by its name and content.
    fn choose_formulas(&mut self, mut found: Vec<Found>, folder: &Path) {
        self.earlier_formulas.append(&mut self.formulas);
        found.iter_mut().for_each(|one| one.path = one.path.strip_prefix(folder).unwrap_or(&one.path).into());
        for Found { name, path, sha256 } in &found {
            let (earlier, stem) = (&mut self.earlier_formulas, map::stem(path));
            let has_moved = |known: &Benchmark| {
                known.sha256 == *sha256
                    && map::stem(&known.path) == stem
                    && found.iter().all(|one| one.path != known.path)
            };
            let key = match earlier
                .iter()
                .position(|known| known.path == *path)
                .or_else(|| earlier.iter().position(has_moved))
            {
                Some(place) => earlier.remove(place).key,
                None => free_key(&stem, '.', self.formulas.iter().chain(&*earlier).map(|known| &known.key)),
            };
            self.formulas.push(Benchmark { name: name.clone(), key, path: path.clone(), sha256: sha256.clone() });
        }
    }
}

impl Comparison {
    /// Makes the folder hold this request, and keeps all results that it has.
    pub fn create(request: &Request, stop: &Stop, observer: Observer) -> Result<Self> {
        let folder = &request.folder;
        if request.solvers.is_empty() || request.formulas.is_empty() {
            return Err(Error::input("a comparison needs a formula and a solver"));
        }
        request.solvers.iter().try_for_each(|command| Solver::choose(Some(command), &[]).map(drop))?;
        let mut manifest = if ownership::is_comparison(folder) {
            Self::open(folder)?.manifest
        } else if ownership::is_campaign(folder) || ownership::is_census(folder) || ownership::is_survey(folder) {
            return Err(Error::in_file(folder, "this folder holds a campaign, a census or a survey"));
        } else {
            ownership::refuse_foreign(folder, &ownership::OF_COMPARISON).map(|()| Manifest::new())?
        };
        manifest.program = request.program.clone().or(manifest.program);
        if request.jobs.is_some() {
            job_list::refuse_foreign(folder)?;
            job_list::command(folder, manifest.program.as_deref())?;
        }
        let found = formulas::find(&request.formulas, &stop.hand_over_memory(), observer)?;
        let unusable = |error| Error::in_file(folder, error);
        std::fs::create_dir_all(folder).map_err(unusable)?;
        manifest.choose_formulas(found, &folder.canonicalize().map_err(unusable)?);
        manifest.choose_solvers(&request.solvers);
        manifest.directory = std::env::current_dir().map_err(Error::input)?;
        let milliseconds = |timeout: Duration| u64::try_from(timeout.as_millis()).unwrap_or(u64::MAX).max(1);
        manifest.limits = Limits {
            milliseconds: request.timeout.map_or(manifest.limits.milliseconds, milliseconds),
            bytes: request.memory.or(manifest.limits.bytes),
        };
        let runs = manifest.formulas.len() * manifest.solvers.len();
        manifest.jobs = request.jobs.map_or(manifest.jobs, |jobs| jobs.min(runs));
        let comparison = Self { folder: folder.clone(), manifest };
        comparison.refuse_foreign_reports()?;
        store(&folder.join("comparison.json"), &comparison.manifest)?;
        let Manifest { jobs, program, earlier_formulas, earlier_solvers, .. } = &comparison.manifest;
        if request.jobs.is_some() {
            job_list::write(folder, *jobs, program.as_deref())?;
        }
        for (count, noun) in [(earlier_formulas.len(), "earlier formula"), (earlier_solvers.len(), "earlier solver")] {
            if count > 0 {
                observer(Event::Note(format!("the reports leave out {}; the results are kept", counted(count, noun))));
            }
        }
        Ok(comparison)
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("comparison.json");
        let manifest: Manifest = load(&path, "comparison")?;
        let solvers = manifest.solvers.iter().chain(&manifest.earlier_solvers).map(|solver| &solver.key);
        let formulas = manifest.formulas.iter().chain(&manifest.earlier_formulas).map(|formula| &formula.key);
        let leads_out =
            solvers.clone().any(|key| key.contains('.')) || solvers.chain(formulas).any(|key| key.contains('/'));
        if leads_out || manifest.solvers.is_empty() || manifest.formulas.is_empty() {
            return Err(Error::in_file(&path, "it is damaged"));
        }
        Ok(Self { folder: folder.into(), manifest })
    }

    pub(super) fn refuse_foreign_reports(&self) -> Result<()> {
        ownership::refuse_unmarked(&self.folder.join("results.csv"), CSV_HEADER)?;
        ownership::refuse_unmarked(&self.folder.join("cactus.svg"), cactus::MARK)
    }

    /// Each with its job, or 0. One formula is done before the next, so that a part of the runs is a fair comparison.
    pub(super) fn runs(&self) -> impl Iterator<Item = (usize, &Benchmark, &Entrant)> {
        let Manifest { formulas, solvers, jobs, .. } = &self.manifest;
        let pairs = formulas.iter().flat_map(move |formula| solvers.iter().map(move |solver| (formula, solver)));
        let job = |place: usize| place.checked_rem(*jobs).map_or(0, |rest| rest + 1);
        pairs.enumerate().map(move |(place, (formula, solver))| (job(place), formula, solver))
    }

    pub(super) fn formula_path(&self, formula: &Benchmark) -> PathBuf {
        self.folder.join(&formula.path)
    }

    pub(super) fn record_path(&self, formula: &Benchmark, solver: &Entrant) -> PathBuf {
        self.folder.join("results").join(&solver.key).join(format!("{}.json", formula.key))
    }

    pub(super) fn second_look_path(&self, formula: &Benchmark) -> PathBuf {
        self.folder.join("results").join(format!("{}.json", formula.key))
    }

    pub(super) fn log_path(&self, formula: &Benchmark, solver: &Entrant) -> PathBuf {
        self.folder.join("logs").join(&solver.key).join(format!("{}.out", formula.key))
    }
}
