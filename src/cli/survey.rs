use super::exit::{Exit, print};
use super::options::{self, Threads};
use super::watch;
use crate::error::{Error, Result};
use crate::jobs::{job_list, ownership};
use crate::rewriting::{Combinators, Relation, Strategy};
use crate::stop::Stop;
use crate::survey::folder::Folder;
use crate::survey::{self, Backlog, Source, Summary};
use crate::wording::counted;
use crate::{files, progress};
use serde_json::Value;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum SurveyFormat {
    /// The summary; for --terms, a line with each term, its verdict and its normal form
    Text,
    /// The summary; for --terms, a result on each line
    Json,
    /// A chart of how the unknown terms grow
    Svg,
}

/// Say of many terms whether each has a normal form: those in a file, or all of one size
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt survey S --leaves 9
  neverhalt survey 'Sxyz = xz(yz); Kxy = x' --terms terms.txt --format json
  neverhalt survey S --leaves 12 -o S-12")]
pub struct Survey {
    /// A name from `neverhalt list`, rules, or a file
    problem: String,
    #[command(flatten)]
    rewriting: options::Rewriting,
    /// A term on each line; `-` is standard input
    #[arg(long, value_name = "FILE", required_unless_present = "leaves", conflicts_with = "leaves")]
    terms: Option<PathBuf>,
    /// Every term with exactly this many leaves. A range such as 1..6 gives a row for each size
    #[arg(long, value_name = "N", value_parser = sizes)]
    leaves: Option<RangeInclusive<usize>>,
    /// As for `prove --term` [default for combinators: outermost]
    #[arg(long, value_enum)]
    strategy: Option<Strategy>,
    /// Try to prove that the terms which would stay unknown terminate, as `decide --term` does
    #[arg(long)]
    decide: bool,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: SurveyFormat,
    /// Keep the proofs and the unknown terms in this folder. Run it again to resume
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The most work for each term, as a share of what `prove` spends
    #[arg(long, value_name = "FACTOR", default_value = "0.1", value_parser = options::positive)]
    effort: f64,
    /// Stop after this long. For --terms, the rest is marked as not finished. A folder keeps what is done
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    timeout: Option<Duration>,
    /// Only write this many jobs to DIR/jobs.txt; `collect DIR` adds them up
    #[arg(long, value_name = "J", value_parser = options::count, requires = "output", conflicts_with = "threads")]
    jobs: Option<usize>,
    /// With --jobs: what jobs.txt calls neverhalt [default: this program's absolute path]
    #[arg(long, value_name = "PATH", requires = "jobs")]
    program: Option<String>,
    #[command(flatten)]
    threads: Threads,
}

fn sizes(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let sizes = options::count(first)?..=options::count(last)?;
    if sizes.is_empty() { Err("expected the smaller size first, as in 1..6".into()) } else { Ok(sizes) }
}

impl Survey {
    pub fn run(self) -> Result<Exit> {
        let stop = watch::stop(self.timeout);
        let system = self.rewriting.load_for_terms(&self.problem)?.system;
        if system.relation != Relation::Full {
            let relation = system.relation;
            return Err(Error::input(format!(
                "a survey under {relation} rewriting is not supported; `prove --term` asks about one term"
            )));
        }
        let is_of_combinators = self.leaves.is_some() || Combinators::of(&system).is_ok();
        let strategy = self.strategy.or(is_of_combinators.then_some(Strategy::Outermost));
        let survey = survey::Survey { system, strategy, effort: self.effort, decides: self.decide };
        watch::mind_the_pipe();
        let source = match self.leaves.clone() {
            Some(sizes) if sizes.start() < sizes.end() => return self.by_size(&survey, sizes, &stop),
            Some(sizes) => Source::Leaves(*sizes.end()),
            None => Source::File(self.terms.clone().unwrap_or_default()),
        };
        let Some(path) = &self.output else { return self.keeping_nothing(&survey, &source, &stop) };
        let inputs = Vec::from_iter(options::problem_file(&self.problem).into_iter().chain(self.terms.as_deref()));
        let sums = ownership::SURVEY_SUMS.map(|name| path.join(name));
        files::refuse_overlap(&inputs, &sums.each_ref().map(PathBuf::as_path))?;
        let format = self.format;
        // Copying the file into the folder may take all the time.
        if let Some(file) = self.terms.clone().filter(|file| file.is_file() && self.jobs.is_none()) {
            let survey = survey.clone();
            watch::fall_back_on(move |stop| {
                mark_rest(&survey, &Backlog::open(&survey.system, survey.decides, &file)?, format, stop)
            });
        }
        if self.jobs.is_some() {
            job_list::refuse_foreign(path)?;
        }
        let folder = Folder::create(path, &survey, &source, self.jobs)?;
        if self.jobs.is_some() {
            job_list::write(path, folder.jobs(), self.program.as_deref())?;
            return print(format!("{}\n", path.join("jobs.txt").display()));
        }
        if folder.is_of_file() {
            let path = path.clone();
            watch::fall_back_on(move |stop| {
                if !stop.is_cancelled() {
                    show_folder(&Folder::open(&path)?, Some(stop), format, &|text| print(text))?;
                }
                Err(Error::Stopped)
            });
        }
        let ran = folder.run(None, self.threads.count(), &stop);
        let is_cut_short = matches!(ran, Err(Error::Stopped)) && folder.is_of_file() && !stop.is_cancelled();
        if ran.is_err() && !is_cut_short {
            return ran.map(|()| Exit::Done);
        }
        watch::stand_down();
        let exit = show_folder(&folder, is_cut_short.then_some(&stop), self.format, &|text| print(text))?;
        ran.map(|()| exit)
    }

    fn by_size(&self, survey: &survey::Survey, sizes: RangeInclusive<usize>, stop: &Stop) -> Result<Exit> {
        if self.output.is_some() {
            return Err(Error::input("a folder holds the terms of one size, so --output does not go with a range"));
        }
        let show = |row: String| if self.format == SurveyFormat::Text { print(row).map(drop) } else { Ok(()) };
        let (total, json) = survey.count_each(sizes, self.threads.count(), stop, show)?;
        watch::stand_down();
        match self.format {
            SurveyFormat::Text => {
                print(total.first_unknown.iter().map(|term| format!("unknown term: {term}\n")).collect::<String>())?
            }
            SurveyFormat::Json => print(json)?,
            SurveyFormat::Svg => print(survey.chart(&total))?,
        };
        Ok(if total.unknown == 0 { Exit::Done } else { Exit::NoProof })
    }

    fn keeping_nothing(&self, survey: &survey::Survey, source: &Source, stop: &Stop) -> Result<Exit> {
        let (format, threads, write) = (self.format, self.threads.count(), |text: &str| print(text));
        let summary = match source {
            Source::Leaves(leaves) => survey.count(*leaves, threads, stop)?,
            Source::File(path) => {
                let backlog = Arc::new(Backlog::open(&survey.system, survey.decides, path)?);
                let kept = (survey.clone(), backlog.clone());
                watch::fall_back_on(move |stop| mark_rest(&kept.0, &kept.1, format, stop));
                survey.answer(&backlog, threads, stop, |results| show_results(results, format, &write))?
            }
        };
        watch::stand_down();
        let exit = show_summary(survey, &summary, &[], self.terms.is_some(), format, &write)?;
        if summary.unfinished > 0 { Err(Error::Stopped) } else { Ok(exit) }
    }
}

/// For a survey that overruns a limit.
fn mark_rest(survey: &survey::Survey, backlog: &Backlog, format: SurveyFormat, stop: &Stop) -> Result<Exit> {
    if !stop.is_cancelled() {
        let write = |text: &str| print(text);
        let summary = backlog.mark_rest(stop, |results| show_results(results, format, &write))?;
        show_summary(survey, &summary, &[], true, format, &write)?;
    }
    Err(Error::Stopped)
}

type Output<'a> = &'a dyn Fn(&str) -> Result<Exit>;

pub fn show_folder(folder: &Folder, cut_short: Option<&Stop>, format: SurveyFormat, write: Output) -> Result<Exit> {
    let (summary, missing_jobs) = folder.collect(cut_short, |results| show_results(results, format, write))?;
    folder.survey.keep_summary(&folder.path, &summary, &missing_jobs)?;
    show_summary(&folder.survey, &summary, &missing_jobs, folder.is_of_file(), format, write)
}

fn show_results(results: &str, format: SurveyFormat, write: Output) -> Result<()> {
    let row = |line: &str| {
        let result: Value = serde_json::from_str(line).unwrap_or_default();
        let mut fields = ["term", "verdict", "normal_form"].map(|field| result[field].as_str());
        fields[2] = fields[2].or((result["finished"] == false).then_some("(not finished)"));
        let fields = if fields[0].is_some() {
            fields.into_iter().flatten().collect::<Vec<_>>().join("\t")
        } else {
            format!("line {}\terror", result["line"])
        };
        fields + "\n"
    };
    match format {
        SurveyFormat::Json => write(results).map(drop),
        SurveyFormat::Text => write(&results.lines().map(row).collect::<String>()).map(drop),
        SurveyFormat::Svg => Ok(()),
    }
}

fn show_summary(
    survey: &survey::Survey,
    summary: &Summary,
    missing_jobs: &[usize],
    is_of_file: bool,
    format: SurveyFormat,
    write: Output,
) -> Result<Exit> {
    let text = summary.text(survey.strategy);
    match format {
        SurveyFormat::Svg => drop(write(&survey.chart(summary))?),
        _ if is_of_file => progress::note(text.trim_end()),
        SurveyFormat::Json => drop(write(&survey.json(summary, missing_jobs))?),
        SurveyFormat::Text => drop(write(&text)?),
    }
    if summary.noted_lines > summary.notes.len() as u64 {
        progress::note(format!("{} in all were read with such guesses", counted(summary.noted_lines, "line")));
    }
    if !missing_jobs.is_empty() {
        progress::note(format!("missing jobs: {}", job_list::ranges(missing_jobs)));
    }
    match summary.bad_lines {
        0 if summary.unknown == 0 && missing_jobs.is_empty() => Ok(Exit::Done),
        0 => Ok(Exit::NoProof),
        count => Err(Error::input(format!("{} could not be read", counted(count, "line")))),
    }
}
