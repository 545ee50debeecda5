//! A second opinion on a campaign: another solver gets the whole formula for a sample of the refuted cubes.

use super::collect::Tally;
use super::cubes::Subcube;
use super::folder::{Campaign, FORMAT};
use crate::encoding::cube::Cubes;
use crate::error::{Error, Result};
use crate::files::{self, checksum};
use crate::index::numbered;
use crate::parallel;
use crate::pipeline::posed::Posed;
use crate::pipeline::trial::{Scratch, Trial};
use crate::progress;
use crate::sat::solver::Solver;
use crate::sat::{Answer, Lit, Size, dimacs};
use crate::stop::Stop;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub struct Request<'a> {
    pub solver: &'a Solver,
    pub sample: usize,
    pub seed: u64,
    /// For each cube.
    pub timeout: Duration,
    pub threads: usize,
}

/// One question to the solver.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Draw {
    #[serde(flatten)]
    part: Subcube,
    /// Like a line of `cubes.txt`, with a place for each free state.
    case: String,
    solver: String,
}

#[derive(Serialize, Deserialize)]
struct Confirmation {
    #[serde(flatten)]
    draw: Draw,
    milliseconds: u64,
}

/// `confirmed.json`
#[derive(Serialize, Deserialize)]
struct Record {
    format: u64,
    campaign: String,
    confirmed: Vec<Confirmation>,
}

#[derive(Default)]
pub struct Opinion {
    pub refuted: usize,
    /// What the sample cannot speak for.
    pub missing_jobs: Vec<usize>,
    pub out_of_time: usize,
    pub drawn: usize,
    pub confirmed: usize,
    pub seconds: f64,
    /// The cubes on which the solver ran out of time or gave up.
    pub unanswered: Vec<usize>,
}

impl Campaign {
    fn record_path(&self) -> PathBuf {
        self.folder.join("confirmed.json")
    }

    fn record(&self) -> Result<Record> {
        let path = self.record_path();
        let empty = Record { format: FORMAT, campaign: self.manifest.id.clone(), confirmed: Vec::new() };
        let report = |error: &Error| progress::note(format!("done again: {error}"));
        let Some(Ok(text)) = path.exists().then(|| checksum::read_sealed(&path).inspect_err(report)) else {
            return Ok(empty);
        };
        let record: Record = files::parse_versioned(&text, "record of confirmations", FORMAT)
            .map_err(|cause| Error::in_file(&path, cause))?;
        if record.campaign == self.manifest.id {
            Ok(record)
        } else {
            Err(Error::in_file(&path, "it is from another campaign"))
        }
    }

    /// A job refutes a cube with free states case by case, so one of its cases is drawn.
    /// A larger sample starts with the smaller one.
    fn draw(&self, mut refuted: Vec<Subcube>, request: &Request) -> Vec<(Draw, Vec<Lit>)> {
        let (cubes, mut random) = (Cubes::new(&self.formula.frame), fastrand::Rng::with_seed(request.seed));
        random.shuffle(&mut refuted);
        let draw = |part: Subcube| {
            let mut case = cubes.part(&self.cubes[part.cube - 1], &part.halves);
            while cubes.free_states(&case) > 0
                && let Some(placed) = random.choice(cubes.cases(&case))
            {
                case = placed;
            }
            (Draw { part, case: numbered(&case.rows, " "), solver: request.solver.name() }, cubes.units(&case))
        };
        refuted.into_iter().take(request.sample).map(draw).collect()
    }

    /// What the solver has confirmed before is not asked again. A model ends the work with an error.
    pub fn confirm(&self, request: &Request, stop: &Stop) -> Result<Opinion> {
        let (mut record, tally) = (self.record()?, Tally::new(self));
        let (missing_jobs, out_of_time) = (tally.missing_jobs.clone(), tally.out_of_time.len());
        let refuted = tally.refuted_parts();
        let mut opinion = Opinion { refuted: refuted.len(), missing_jobs, out_of_time, ..Opinion::default() };
        let mut draws = self.draw(refuted, request);
        opinion.drawn = draws.len();
        draws.retain(|(draw, _)| {
            let earlier = record.confirmed.iter().find(|earlier| earlier.draw == *draw);
            earlier.inspect(|earlier| opinion.count(earlier)).is_none()
        });
        if draws.is_empty() {
            return Ok(opinion);
        }
        files::probe(&self.record_path())?;
        let (size, mut clauses) = (self.formula.writable_size()?, Scratch::new()?);
        dimacs::write(&mut clauses.file, &clauses.cnf, "", size.clauses, stop, &|_| {}, |writer| {
            self.formula.emit(writer)
        })?;
        let bar = progress::bar(draws.len() as u64, "cubes");
        let ask = |(draw, units): (Draw, Vec<Lit>), stop: &Stop| {
            let started = Instant::now();
            let is_confirmed = self.ask(&draw.part, &units, (&clauses.cnf, size), request, stop)?;
            if !is_confirmed && stop.reached() {
                return Err(Error::Stopped);
            }
            Ok((Confirmation { draw, milliseconds: started.elapsed().as_millis() as u64 }, is_confirmed))
        };
        parallel::map_in_order(
            draws.into_iter().map(Ok),
            [request.threads, 4 * request.threads],
            stop,
            ask,
            |answer| {
                bar.inc(1);
                let (confirmation, is_confirmed) = answer;
                if !is_confirmed {
                    opinion.unanswered.push(confirmation.draw.part.cube);
                    return Ok(());
                }
                opinion.count(&confirmation);
                record.confirmed.push(confirmation);
                files::write(&self.record_path(), &checksum::sealed(&files::readable_json(&record)))
            },
        )?;
        Ok(opinion)
    }

    /// Whether the solver finds the formula unsatisfiable under the units.
    fn ask(
        &self,
        part: &Subcube,
        units: &[Lit],
        (clauses, size): (&Path, Size),
        request: &Request,
        stop: &Stop,
    ) -> Result<bool> {
        let size = Size { clauses: size.clauses + units.len() as u64, ..size };
        let mut scratch = Scratch::new()?;
        // With the units first, a solver drops most clauses as it reads them.
        (scratch.file.write_all(dimacs::header_with_units(size, units).as_bytes()))
            .and_then(|()| std::io::copy(&mut File::open(clauses)?, &mut scratch.file))
            .map_err(|error| Error::in_file(&scratch.cnf, error))?;
        let (solver, stop) = (request.solver, stop.child().after(request.timeout));
        let trial = Trial::new(size, solver, solver.run(&scratch.cnf, size, None, &stop)?, &stop);
        match trial.answer(|model| self.formula.proof(model), &|_| {}).map_err(|error| solver.blame(error))? {
            Answer::Satisfiable(certificate) => self.keep_certificate(certificate)?,
            answer => return Ok(matches!(answer, Answer::Unsatisfiable)),
        };
        Err(Error::Invalid(format!(
            "cube {} counts as refuted, but {} has found an automaton, which `collect` now prints; please report this",
            part.cube,
            request.solver.name()
        )))
    }
}

impl Opinion {
    fn count(&mut self, confirmation: &Confirmation) {
        self.confirmed += 1;
        self.seconds += confirmation.milliseconds as f64 / 1000.0;
    }
}
