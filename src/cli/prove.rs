use super::exit::Exit;
use super::options::{self, OutputOptions, ProblemOptions, SolverOptions, Threads};
use super::watch;
use crate::automaton::Method;
use crate::certificate::Outcome;
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::library::{self, Options};
use crate::pipeline::plain::{self, Stage};
use crate::pipeline::public::FormulaOptions;
use crate::progress;
use crate::rewriting::Strategy;
use crate::sat::embedded;
use crate::search::ProofKind;
use crate::stop::Stop;
use crate::syntax::problem::Problem;

/// Search for a proof of non-termination, check it, and print it
///
/// By default this is a search guided by divergent terms, on the embedded solver. With --encoding or
/// --solver it is the plain loop: encode, solve and decode, for one size after another.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt prove S4
  neverhalt prove S --term 'SSS(SSS)(SSS)'
  neverhalt prove 'Sxyz = xz(yz)' --format json -o S.json
  neverhalt prove P3 --encoding paper --solver kissat")]
pub struct Prove {
    #[command(flatten)]
    problem: ProblemOptions,
    /// Does this term have a normal form? Names that the problem lacks are free variables
    #[arg(long, value_name = "TERM")]
    term: Option<String>,
    /// An outermost proof shows that the term has no normal form, an innermost one that it has an
    /// infinite reduction [default for combinators: outermost]
    #[arg(long, value_enum, requires = "term", conflicts_with = "encoding")]
    strategy: Option<Strategy>,
    /// Try this size only
    #[arg(long, value_name = "N", value_parser = options::states, conflicts_with = "max_states")]
    states: Option<usize>,
    /// Try sizes up to this one [the plain loop's default: M + 4, for M variables]
    #[arg(long, value_name = "N", value_parser = options::states)]
    max_states: Option<usize>,
    /// Only this kind of proof [default: any; for the plain loop, as for `encode`]
    #[arg(long, value_enum)]
    method: Option<ProofKind>,
    /// Pass over the proofs that CeTA cannot check
    #[arg(long, conflicts_with_all = ["term", "encoding", "solver", "solver_args"])]
    ceta: bool,
    /// Run the plain loop with this encoding
    #[arg(long, value_enum)]
    encoding: Option<Encoding>,
    /// Run the plain loop on guided formulas, as `encode --guided` writes them [then by default up to M + 5 states]
    #[arg(long, conflicts_with_all = ["term", "ceta"])]
    guided: bool,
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
        let stop = watch::stop(self.solver.timeout);
        self.output.refuse_overlap(options::problem_file(&self.problem.problem))?;
        self.output.fall_back_on_unread();
        let problem = self.problem.load()?;
        self.output.prepare()?;
        self.output.fall_back_on_unknown(&problem.system, None);
        let names_outside_solver = self.solver.solver.as_ref().is_some_and(|solver| solver != "embedded")
            || !self.solver.solver_args.is_empty();
        let options = Options {
            only_termination: false,
            method: self.method,
            term: self.term.clone(),
            strategy: self.strategy,
            rules: self.problem.rules.clone(),
            states: self.states.map(|states| states..=states).or(self.max_states.map(|states| 1..=states)),
            for_ceta: self.ceta,
            threads: self.threads.count(),
            effort: self.effort,
        };
        let is_plain = self.guided || self.encoding.is_some() || names_outside_solver || options.needs_plain_loop();
        let outcome = if is_plain { self.plain_loop(&problem, &stop) } else { self.search(&problem, &options, &stop) };
        self.output.show_found(&outcome?)
    }

    fn search(&self, problem: &Problem, options: &Options, stop: &Stop) -> Result<Outcome> {
        let name_solver = || progress::note(format!("solver: {}", embedded::description()));
        if options.starts_with_solver() && embedded::IS_BUILT {
            name_solver();
        }
        let prove = |options: &Options| library::prove_observed(problem, options, stop, &self.output.observer());
        let outcome = prove(options)?;
        let again = options.narrowed_for(self.output.format, &outcome).and_then(|options| prove(&options).ok());
        let outcome = again.filter(|again| again.certificate().is_some()).unwrap_or(outcome);
        if !options.starts_with_solver() && outcome.states().or(outcome.lower_bound()).is_some() {
            name_solver();
        }
        Ok(outcome)
    }

    fn plain_loop(&self, problem: &Problem, stop: &Stop) -> Result<Outcome> {
        options::note_rules_left_out(&problem.system, &self.problem.rules);
        let default = if self.guided { Method::Sink } else { Method::default_for(problem.system.relation) };
        let method = self.method.map_or(Some(default), ProofKind::as_method).filter(|_| self.strategy.is_none());
        let method =
            method.ok_or(Error::input("--method flow, --method loop and --strategy use no solver and no encoding"))?;
        let formula = FormulaOptions {
            method,
            rules: self.problem.rules.clone(),
            term: self.term.clone(),
            encoding: self.encoding.unwrap_or(Encoding::Compact),
            guided: self.guided,
            states: 1,
        };
        let recipe = formula.recipe(problem, &progress::observer())?;
        let (sizes, solver) = (plain::sizes(&recipe, self.states, self.max_states), self.solver.choose()?);
        plain::prove(
            &recipe,
            sizes,
            (&solver, self.threads.count()),
            stop,
            &progress::observer(),
            |stage| match stage {
                Stage::Bound(bound) => self.output.fall_back_on_unknown(&recipe.question.system, Some(bound.clone())),
                Stage::Model => watch::stand_down(),
            },
        )
    }
}
