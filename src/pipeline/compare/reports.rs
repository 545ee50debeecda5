//! The standings as a table, as JSON, as CSV and as a cactus plot.

use super::folder::{CSV_HEADER, Comparison, FORMAT};
use super::record::{Mark, seconds};
use super::standings::{Entry, Score, Standings};
use crate::error::Result;
use crate::files;
use crate::jobs::job_list;
use crate::report::cactus::{self, Curve};
use crate::search::Observer;
use crate::stop::Stop;
use crate::wording::{counted, printable};
use serde_json::{Value, json};

/// If a solver has a longer name, the columns are numbered.
const MAX_HEADING_CHARACTERS: usize = 16;

/// The first column is set to the left, and the others to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(widest).collect();
    let line = |row: &Vec<String>| {
        let rest: String = row.iter().zip(&widths).skip(1).map(|(cell, &width)| format!("  {cell:>width$}")).collect();
        format!("{:<1$}{rest}", row[0], widths[0]).trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}

fn cell(entry: &Entry) -> String {
    match entry.answer {
        Mark::Wrong => "** WRONG **".into(),
        answer if answer.is_solved() => format!("{} {:.2}", answer.name(), entry.seconds),
        answer => answer.name().into(),
    }
}

impl Standings {
    pub fn text(&self) -> String {
        let is_numbered = self.solvers.iter().any(|solver| solver.chars().count() > MAX_HEADING_CHARACTERS);
        let mut text = format!("{}\n{}\n", self.table_of_runs(is_numbered), self.table_of_scores(is_numbered));
        let limit = seconds(self.limits.milliseconds);
        let memory = self.limits.bytes.map_or(String::new(), |bytes| format!(" and {} MB", bytes >> 20));
        text += &format!(
            "Each run may take {limit} s{memory}. PAR-2 is the mean time, with twice the limit for an unsolved formula.\n"
        );
        if self.has(Mark::Sat) {
            text += "SAT means that the model was checked.\n";
        }
        if self.has(Mark::Unsat) {
            text += "UNSAT is unchecked: it is the solver's word.\n";
        }
        for mark in [Mark::Error, Mark::Wrong] {
            for Entry { formula, solver, reason, log, .. } in self.entries.iter().filter(|entry| entry.answer == mark) {
                let reason = reason.as_deref().unwrap_or_default();
                text += &(printable(&format!("{}: {solver} on {formula}: {reason} (see {log})", mark.name())) + "\n");
            }
        }
        if self.missing_runs() > 0 {
            text += &format!("not finished: {} to do; ", counted(self.missing_runs(), "run"));
            text += &match &self.missing_jobs[..] {
                [] => "run `compare` again to resume\n".into(),
                jobs => format!("missing jobs: {}\n", job_list::ranges(jobs)),
            };
        }
        text
    }

    fn table_of_runs(&self, is_numbered: bool) -> String {
        let heading =
            |(solver, number): (&String, usize)| if is_numbered { format!("[{number}]") } else { printable(solver) };
        let mut rows = vec![["formula".into()].into_iter().chain(self.solvers.iter().zip(1..).map(heading)).collect()];
        for formula in &self.formulas {
            let own: Vec<&Entry> = self.entries.iter().filter(|entry| entry.formula == *formula).collect();
            let of = |solver: &String| {
                own.iter().find(|entry| entry.solver == *solver).map_or("-".into(), |entry| cell(entry))
            };
            rows.push([printable(formula)].into_iter().chain(self.solvers.iter().map(of)).collect());
        }
        aligned(&rows)
    }

    fn table_of_scores(&self, is_numbered: bool) -> String {
        let marks: Vec<Mark> = Mark::ALL.into_iter().filter(|&mark| self.has(mark)).collect();
        let headings =
            ["solver", "solved"].into_iter().chain(marks.iter().map(|mark| mark.name())).chain(["PAR-2", ""]);
        let mut rows = vec![headings.map(String::from).collect()];
        for score in self.ranking() {
            let number = if is_numbered { format!("[{}] ", score.place + 1) } else { String::new() };
            let mut row =
                vec![number + &printable(score.solver), format!("{}/{}", score.times().len(), self.formulas.len())];
            row.extend(marks.iter().map(|&mark| score.count(mark).to_string()));
            row.push(score.par2.map_or("-".into(), |par2| format!("{par2:.2}")));
            row.push(if score.count(Mark::Wrong) > 0 { "** disqualified **" } else { "" }.into());
            rows.push(row);
        }
        aligned(&rows)
    }

    pub fn json(&self) -> String {
        let score = |score: &Score| {
            let mut fields = json!({"solver": score.solver, "solved": score.times().len(), "par2": score.par2});
            Mark::ALL.into_iter().for_each(|mark| fields[mark.name().to_lowercase()] = score.count(mark).into());
            fields
        };
        files::readable_json(&json!({
            "format": FORMAT,
            "timeout": seconds(self.limits.milliseconds),
            "memory_bytes": self.limits.bytes,
            "unsat_status": "unchecked",
            "solvers": self.ranking().iter().map(score).collect::<Vec<Value>>(),
            "runs": self.entries,
            "missing_runs": self.missing_runs(),
            "missing_jobs": self.missing_jobs,
        }))
    }

    fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::from(CSV_HEADER));
        for Entry { formula, solver, answer, seconds, peak_mb, .. } in &self.entries {
            let fields: [&str; 5] =
                [formula, solver, answer.name(), &format!("{seconds:.3}"), &format!("{peak_mb:.1}")];
            writer.write_record(fields).expect("it writes to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("it writes to memory")).into_owned()
    }

    pub fn svg(&self) -> String {
        let curve = |score: &Score| Curve {
            name: score.solver.into(),
            style: score.place,
            times: score.times(),
            par2: score.par2,
            wrong: score.count(Mark::Wrong),
        };
        let curves: Vec<Curve> = self.ranking().iter().map(curve).collect();
        cactus::svg(&curves, self.formulas.len(), seconds(self.limits.milliseconds))
    }
}

impl Comparison {
    /// Reads the records that there are, and writes `results.csv` and `cactus.svg`.
    pub fn collect(&self, stop: &Stop, observer: Observer) -> Result<Standings> {
        self.refuse_foreign_reports()?;
        let standings = self.standings(stop, observer)?;
        files::write(&self.folder.join("results.csv"), &standings.csv())?;
        files::write(&self.folder.join("cactus.svg"), &standings.svg())?;
        Ok(standings)
    }
}
