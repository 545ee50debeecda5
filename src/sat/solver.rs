//! Choosing a solver, and running it on a file.
//!
//! Every solver gets plain text by name, and writes to a file. Solvers differ on gzip and on
//! standard input, and with no pipe there is none to fill up.

use super::embedded::{self, Embedded};
use super::process::{self, Usage};
use super::proof_file::ProofFile;
use super::{Answer, Lit, Size, dimacs};
use crate::error::{Error, Result};
use crate::files;
use crate::memory;
use crate::stop::Stop;
use crate::wording::excerpt;
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

/// In order of preference.
const KNOWN: [(&str, Family); 8] = [
    ("kissat", Family::Kissat),
    ("cadical", Family::Cadical),
    ("cryptominisat5", Family::CryptoMiniSat),
    ("cryptominisat", Family::CryptoMiniSat),
    ("glucose", Family::Glucose),
    ("minisat", Family::MiniSat),
    ("picosat", Family::PicoSat),
    ("z3", Family::Z3),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Kissat,
    Cadical,
    CryptoMiniSat,
    Glucose,
    /// The parallel Glucose, which has no option for proofs.
    Syrup,
    MiniSat,
    PicoSat,
    Z3,
    Sat4j,
    /// Anything else that keeps to the competition's convention.
    Other,
}

fn name_of(program: &Path) -> String {
    program.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A program and its arguments, quoted as in a shell. The path of a file needs no quotes.
pub(super) fn split_command(request: &str) -> (String, Vec<String>) {
    let words = shlex::split(request).filter(|words| !words.is_empty() && !Path::new(request).is_file());
    let mut words = words.unwrap_or_else(|| vec![request.into()]);
    (words.remove(0), words)
}

pub struct Solver {
    /// `None` for the embedded solver.
    program: Option<PathBuf>,
    args: Vec<String>,
}

/// What a solver has left behind. Nothing in it has been read.
pub struct Run {
    /// With its result file, if it has one.
    pub stdout: String,
    pub stderr: String,
    /// `None` if a stop came first.
    pub status: Option<ExitStatus>,
    pub usage: Usage,
}

impl Solver {
    /// `request` is a name, a path or `embedded`, perhaps with arguments, quoted as in a shell.
    pub fn choose(request: Option<&str>, extra_args: &[String]) -> Result<Self> {
        let Some(request) = request else {
            let program = KNOWN.iter().find_map(|(name, _)| which::which(name).ok());
            if program.is_none() {
                embedded::require("with no SAT solver such as Kissat on PATH, this")?;
            }
            return Ok(Self { program, args: extra_args.to_vec() });
        };
        let (mut name, mut args) = split_command(request);
        args.extend_from_slice(extra_args);
        if name == "embedded" {
            return embedded::require("--solver embedded").map(|()| Self { program: None, args });
        }
        // Debian's `sat4j` is a link to a bare jar.
        let file = std::fs::canonicalize(which::which(&name).unwrap_or_else(|_| name.clone().into()));
        if let Some(jar) = file.ok().filter(|file| file.extension().is_some_and(|extension| extension == "jar")) {
            args.splice(..0, ["-jar".into(), jar.to_string_lossy().into()]);
            name = "java".into();
        }
        let found = which::which(&name)
            .or_else(|error| if name == "cryptominisat" { which::which("cryptominisat5") } else { Err(error) });
        let missing = |_| {
            let advice = if embedded::IS_BUILT { "; `--solver embedded` needs none" } else { "" };
            Error::Program(format!("the solver `{name}` was not found, or cannot be executed{advice}"))
        };
        Ok(Self { program: Some(found.map_err(missing)?), args })
    }

    /// Kissat 4 first tries some lucky assignments, which on a large formula with no model can take minutes.
    pub fn expecting_no_model(mut self) -> Self {
        let has_option = |program: &PathBuf| {
            let help = Command::new(program).arg("--help").stdin(Stdio::null()).output();
            help.is_ok_and(|help| String::from_utf8_lossy(&help.stdout).contains("--lucky="))
        };
        if self.family() == Family::Kissat && self.program.as_ref().is_some_and(has_option) {
            self.args.insert(0, "--lucky=0".into());
        }
        self
    }

    pub fn is_embedded(&self) -> bool {
        self.program.is_none()
    }

    /// The file name of the program, or of its jar.
    pub fn name(&self) -> String {
        match &self.args[..] {
            [option, jar, ..] if option == "-jar" => name_of(Path::new(jar)),
            _ => self.program.as_deref().map_or_else(embedded::description, name_of),
        }
    }

    pub fn describe(&self) -> String {
        let program = self.program.as_ref().map_or_else(embedded::description, |path| path.display().to_string());
        std::iter::once(&program).chain(&self.args).cloned().collect::<Vec<_>>().join(" ")
    }

    fn family(&self) -> Family {
        match self.name().to_lowercase() {
            name if name.contains("syrup") => Family::Syrup,
            name if name.contains("sat4j") => Family::Sat4j,
            name => KNOWN.iter().find(|(known, _)| name.contains(known)).map_or(Family::Other, |&(_, family)| family),
        }
    }

    /// Fails if the solver is known not to write such a proof.
    pub fn can_write(&self, proof: &ProofFile) -> Result<()> {
        let advice = match self.family() {
            Family::Cadical => return Ok(()),
            _ if proof.is_lrat => "LRAT proof; use embedded, or cadical 1.7 or later",
            Family::Kissat | Family::Glucose | Family::Other => return Ok(()),
            // CryptoMiniSat writes FRAT, which DRAT checkers reject.
            _ => "DRAT proof; use kissat, cadical, glucose or embedded",
        };
        Err(Error::input(format!("{} writes no {advice}", self.name())))
    }

    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::Program(format!("the solver {} failed: {cause}", self.describe()))
    }

    /// An answer that is wrong is the solver's failure, and not the user's.
    pub fn blame(&self, error: Error) -> Error {
        if let Error::Invalid(cause) = error { self.failed(cause) } else { error }
    }

    /// Solves the plain DIMACS file `cnf`, keeping scratch files beside it.
    pub fn run(&self, cnf: &Path, size: Size, proof: Option<&ProofFile>, stop: &Stop) -> Result<Run> {
        let Some(program) = &self.program else {
            let started = Instant::now();
            let (stdout, peak_bytes) = match self.run_embedded(cnf, size, proof, stop) {
                // Its reader takes a stop for a fault in the file.
                Err(_) if stop.reached() => (None, memory::resident()),
                ended => ended?,
            };
            let usage = Usage { seconds: started.elapsed().as_secs_f64(), peak_bytes };
            let status = stdout.is_some().then(ExitStatus::default);
            return Ok(Run { stdout: stdout.unwrap_or_default(), stderr: String::new(), status, usage });
        };
        let [stdout, stderr, result] = ["stdout", "stderr", "result"].map(|extension| cnf.with_extension(extension));
        let create = |path: &Path| File::create(path).map_err(|error| Error::in_file(path, error));
        let mut command = Command::new(program);
        command.args(self.arguments(cnf, &result, proof)).stdout(create(&stdout)?).stderr(create(&stderr)?);
        let (status, usage) = process::run(&mut command, stop).map_err(|error| self.failed(error))?;
        let read = |path: &Path| files::read_bulk_text(path).unwrap_or_default();
        Ok(Run { stdout: read(&stdout) + &read(&result), stderr: read(&stderr), status, usage })
    }

    fn arguments(&self, cnf: &Path, result: &Path, proof: Option<&ProofFile>) -> Vec<OsString> {
        let mut args: Vec<OsString> = self.args.iter().map(OsString::from).collect();
        match (self.family(), proof) {
            (Family::Glucose, Some(proof)) => args.extend([
                "-model".into(),
                "-certified".into(),
                format!("-certified-output={}", proof.path().display()).into(),
                cnf.into(),
            ]),
            (Family::Glucose | Family::Syrup, None) => args.extend(["-model".into(), cnf.into()]),
            (Family::MiniSat, None) => args.extend([cnf.into(), result.into()]),
            (Family::Z3, None) => args.extend(["-dimacs".into(), cnf.into()]),
            (Family::Cadical, Some(proof)) if proof.is_lrat => {
                args.extend(["--lrat".into(), "--no-binary".into(), cnf.into(), proof.path().into()])
            }
            _ => args.extend(std::iter::once(cnf).chain(proof.map(ProofFile::path)).map(OsString::from)),
        }
        args
    }

    /// Returns what the command-line CaDiCaL would print, unless a stop came first, and the memory in use at the end.
    fn run_embedded(
        &self,
        cnf: &Path,
        size: Size,
        proof: Option<&ProofFile>,
        stop: &Stop,
    ) -> Result<(Option<String>, u64)> {
        let mut solver = Embedded::new(stop);
        for arg in &self.args {
            let option = arg.strip_prefix("--").and_then(|option| option.split_once('='));
            if !option.is_some_and(|(name, value)| value.parse().is_ok_and(|value| solver.set(name, value))) {
                return Err(Error::input(format!(
                    "the embedded solver takes CaDiCaL's options as --name=number, not {}",
                    excerpt(arg)
                )));
            }
        }
        if let Some(proof) = proof {
            solver.set("lrat", proof.is_lrat.into());
            ["binary", "frat", "veripb", "idrup", "lidrup"]
                .into_iter()
                .for_each(|other_format| _ = solver.set(other_format, 0));
            solver.trace_proof(proof.path())?;
            solver.read_numbering_clauses(cnf)?;
        } else {
            solver.declare_variables(size.variables);
            dimacs::read_clauses(cnf, &mut solver)?;
        }
        let output = match solver.solve(None) {
            Answer::Unknown if stop.reached() => None,
            Answer::Unknown => Some("s UNKNOWN\n".into()),
            Answer::Unsatisfiable => Some("s UNSATISFIABLE\n".into()),
            Answer::Satisfiable(()) => {
                let values: Vec<String> = (1..=size.variables as i64)
                    .map(Lit)
                    .map(|literal| literal.with_sign(solver.is_true(literal)).0.to_string())
                    .collect();
                let lines: String = values.chunks(12).map(|line| format!("v {}\n", line.join(" "))).collect();
                Some(format!("s SATISFIABLE\n{lines}v 0\n"))
            }
        };
        if proof.is_some() {
            solver.close_proof();
        }
        Ok((output, memory::resident()))
    }
}
