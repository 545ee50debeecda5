use super::Exit;
use super::options::{self, OutputOptions, ProblemOptions, SolverOptions, Threads};
use crate::encoding::{Encoding, Method, Question};
use crate::error::Result;
use crate::progress;
use crate::sat::embedded;
use crate::search::{default, plain};
use crate::stop::Stop;

/// How many sizes past the smallest possible one the plain loop tries, unless it is told.
const PLAIN_LOOP_REACH: usize = 3;

/// Search for a proof, check it, and print it
///
/// By default this is a search guided by divergent terms, on the embedded solver. With --encoding or
/// --solver it is the plain loop: encode, solve and decode, for one size after another.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt prove S4
  neverhalt prove 'Sxyz = xz(yz)' --format json -o S.json
  neverhalt prove P3 --encoding paper --solver kissat")]
pub struct Prove {
    #[command(flatten)]
    problem: ProblemOptions,
    /// Try this size only
    #[arg(long, value_name = "N", value_parser = options::states, conflicts_with = "max_states")]
    states: Option<usize>,
    /// Try sizes up to this one [the plain loop's default: M + 4, for M variables]
    #[arg(long, value_name = "N", value_parser = options::states)]
    max_states: Option<usize>,
    /// The kind of automaton [default: sink; for a rewrite system, all three and loops]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// Run the plain loop with this encoding
    #[arg(long, value_enum)]
    encoding: Option<Encoding>,
    /// Scales the work before the default search gives up, or stops shrinking a proof.
    /// With --timeout it gives up only when the time is over
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = options::positive)]
    effort: f64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

impl Prove {
    pub fn run(self) -> Result<Exit> {
        let started = std::time::Instant::now();
        let (problem, rules) = self.problem.load()?;
        self.output.prepare()?;
        let stop =
            Stop::on_signal_or_after(self.solver.timeout.map(|timeout| timeout.saturating_sub(started.elapsed())));
        let names_outside_solver = self.solver.solver.as_ref().is_some_and(|solver| solver != "embedded")
            || !self.solver.solver_args.is_empty();
        let outcome = if self.encoding.is_some() || names_outside_solver {
            options::note_rules_left_out(&problem.system, &rules);
            let question = Question::new(&problem.system, rules, self.method.unwrap_or(Method::Sink), 1)?;
            let fewest = question.fewest_states();
            let sizes =
                self.states.unwrap_or(fewest)..=self.states.or(self.max_states).unwrap_or(fewest + PLAIN_LOOP_REACH);
            plain::prove(&question, sizes, self.encoding.unwrap_or(Encoding::Compact), &self.solver.choose()?, &stop)?
        } else {
            progress::note(format!("solver: {}", embedded::description()));
            let sizes = self.states.map(|states| states..=states).or(self.max_states.map(|states| 1..=states));
            let options = default::Options {
                method: self.method,
                rules,
                sizes,
                threads: self.threads.count(),
                effort: self.effort,
                shows_status: true,
            };
            default::prove(&problem.system, &options, &stop)?
        };
        self.output.show_found(&outcome)
    }
}
