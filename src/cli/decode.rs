use super::exit::{Exit, print};
use super::options::OutputOptions;
use crate::certificate::{Finding, Outcome, json};
use crate::error::{Error, Result};
use crate::pipeline::decode;
use crate::pipeline::folders::{self, Pairing};
use crate::pipeline::posed::map_of;
use crate::report::Format;
use crate::stop::Stop;
use crate::wording::{counted, printable};
use crate::{files, progress};
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};

/// Turn a solver's output into a checked automaton and a shortest accepted term, or into checked weights or matrices
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kissat cnf/P-4.cnf.gz | neverhalt decode cnf/P-4.map.json -
  neverhalt decode cnf race/logs")]
pub struct Decode {
    /// The formula's variable map, the formula beside it, or a folder of maps
    map: PathBuf,
    /// What the solver printed, `-` for standard input, or a folder of outputs that are named after their formulas
    #[arg(value_name = "OUTPUT")]
    solver_output: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
}

impl Decode {
    pub fn run(self) -> Result<Exit> {
        if self.map.is_dir() {
            return self.folders();
        }
        let map = map_of(&self.map);
        self.output.refuse_overlap([&*self.map, &map, &self.solver_output])?;
        let outcome = decode::decode_file(&map, &self.solver_output, &Stop::new(), &progress::observer())?;
        self.output.show_found(&outcome)
    }

    fn folders(&self) -> Result<Exit> {
        let line = match self.output.format {
            Format::Text => text_line,
            Format::Json => json_line,
            _ => return Err(Error::input("folders are decoded as text or json")),
        };
        if self.solver_output.is_file() || self.solver_output == Path::new("-") {
            return Err(Error::in_file(&self.solver_output, "with a folder of maps, this must be a folder too"));
        }
        let Pairing { pairs, lone_maps, lone_outputs } = folders::pair(&self.map, &self.solver_output)?;
        let paired = pairs.iter().flat_map(|pair| pair.maps.iter().chain([&pair.output]));
        self.output.refuse_overlap(paired.chain(&lone_maps).chain(&lone_outputs).map(PathBuf::as_path))?;
        self.output.file().map_or(Ok(()), files::probe)?;
        lone_maps.iter().for_each(|map| progress::note(format!("no output for {}", map.display())));
        lone_outputs.iter().for_each(|output| progress::note(format!("no map for {}", output.display())));
        if pairs.is_empty() {
            return Err(Error::in_file(
                &self.solver_output,
                "no output here is named after a map, as NAME.out is after NAME.map.json",
            ));
        }
        let (mut gathered, mut bad, mut exit) = (String::new(), 0, Exit::Done);
        for pair in &pairs {
            let decoded = pair.decode(&Stop::new(), &progress::observer());
            match &decoded {
                Ok(outcome) if outcome.certificate().is_some() => {}
                Ok(_) => exit = Exit::NoProof,
                Err(_) => bad += 1,
            }
            let line = line(&pair.output.display().to_string(), &decoded);
            if self.output.file().is_some() { gathered += &line } else { _ = print(line)? }
        }
        self.output.write(&gathered)?;
        if bad > 0 {
            return Err(Error::input(format!("{bad} of {} could not be decoded", counted(pairs.len(), "output"))));
        }
        Ok(exit)
    }
}

fn text_line(file: &str, decoded: &Result<Outcome>) -> String {
    let (verdict, detail) = match decoded {
        Ok(outcome) => (
            outcome.verdict().to_string(),
            match &outcome.finding {
                Finding::Proof(certificate) => certificate.claim().summary().to_string(),
                Finding::NoAutomaton(reason) | Finding::Unknown(reason) if outcome.is_refutation => {
                    format!("{reason} ({})", outcome.support)
                }
                Finding::NoAutomaton(reason) | Finding::Unknown(reason) => reason.clone(),
                Finding::NormalForm(_) => String::new(),
            },
        ),
        Err(error) => ("error".into(), error.to_string().trim_start_matches(&format!("{file}: ")).into()),
    };
    format!("{}\t{verdict}\t{}\n", printable(file), printable(&detail))
}

fn json_line(file: &str, decoded: &Result<Outcome>) -> String {
    let mut fields: Map<String, Value> = match decoded {
        Ok(outcome) => serde_json::from_str(&json::write_on_one_line(outcome)).expect("this program wrote it"),
        Err(error) => Map::from_iter([("error".to_string(), error.to_string().into())]),
    };
    fields.shift_insert(0, "file".into(), file.into());
    format!("{}\n", Value::Object(fields))
}
