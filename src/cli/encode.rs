use super::exit::{Exit, print};
use super::options::{self, ProblemOptions, Threads};
use super::values::Sought;
use super::watch;
use crate::automaton::{MAX_STATES, Method};
use crate::encoding::map;
use crate::encoding::matrices::{MatricesFormula, MatricesQuestion};
use crate::encoding::weights::{WeightsFormula, WeightsQuestion};
use crate::encoding::{Encoding, Guidance, Question, Recipe, Skeleton};
use crate::error::{Error, Result};
use crate::pipeline::encode;
use crate::pipeline::public::FormulaOptions;
use crate::progress;
use crate::proof::termination::order::Arithmetic;
use crate::sat::Size;
use crate::search;
use crate::stop::Stop;
use crate::syntax::problem::Problem;
use crate::wording::counted;
use std::path::{Path, PathBuf};

/// Write "is there an automaton with N states?" as DIMACS, with a variable map beside it
///
/// With --method weights, matrices or arctic it asks for a proof of termination.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt encode P --states 4
  neverhalt encode Phi2 --states 9 --encoding paper --stats
  neverhalt encode O --states 3 --term 'O O (O O)'
  neverhalt encode S3 --states 10 --guided
  neverhalt encode S3 --states 10 --skeleton search
  neverhalt encode J --method weights --dimension 2 --rounds 4
  neverhalt encode '(RULES a a -> a b a)' --method matrices --dimension 2 --rounds 1")]
pub struct Encode {
    #[command(flatten)]
    problem: ProblemOptions,
    /// The number of states
    #[arg(long, value_name = "N", value_parser = options::count, required_unless_present = "method")]
    states: Option<usize>,
    /// Demand that the automaton accepts this term
    #[arg(long, value_name = "TERM")]
    term: Option<String>,
    /// The kind of proof [default: sink for full rewriting, and else weak]
    #[arg(long, value_enum)]
    method: Option<Sought>,
    /// How to ask for it
    #[arg(long, value_enum, default_value = "compact")]
    encoding: Encoding,
    /// Also demand a term that the evaluator cannot normalise. This loses no automaton, and helps solvers greatly
    #[arg(long, group = "start", conflicts_with = "unsorted")]
    guided: bool,
    /// With --guided: only such terms with at most K distinct subterms. UNSAT then holds only for those
    #[arg(long, value_name = "K", requires = "guided", conflicts_with = "skeleton", value_parser = options::count)]
    subterms: Option<usize>,
    /// Fix a state for each subterm of this term, by unit clauses. `search` takes the skeleton that
    /// leads the default search to a proof
    #[arg(long, value_name = "TERM|search", group = "start")]
    skeleton: Option<String>,
    /// With --guided or --skeleton: let only one transition enter each of the first K states
    #[arg(long, value_name = "K", requires = "start")]
    exact: Option<usize>,
    /// With --guided or --skeleton: let one state hold every term
    #[arg(long, requires = "start")]
    catch_all: bool,
    /// Of more than 4 arguments or 5 variables, at most W leave state 1 [default: 2 for a rewrite
    /// system, all for combinators]
    #[arg(long, value_name = "W|all", value_parser = width)]
    width: Option<Width>,
    /// Do not break symmetry by sorting the states, as in the formula that cubes share
    #[arg(long)]
    unsorted: bool,
    #[command(flatten)]
    termination: TerminationOptions,
    #[command(flatten)]
    threads: Threads,
    /// Print the size, and write nothing
    #[arg(long)]
    stats: bool,
    /// Compressed if the name ends in .gz, .xz or .bz2 [default: cnf/NAME-N.cnf.gz]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::Args)]
#[group(conflicts_with = "states")]
struct TerminationOptions {
    /// For termination: the length of a vector [default: 2 for weights, and else 3]
    #[arg(long, value_name = "D", value_parser = options::count)]
    dimension: Option<usize>,
    /// For termination: the most rounds of removal [default: 4, and for matrices at most one for each rule]
    #[arg(long, value_name = "R", value_parser = options::count)]
    rounds: Option<usize>,
    /// For weights: split each rule on the class of so many variables that it applies [default: 1]
    #[arg(long, value_name = "K")]
    splits: Option<usize>,
}

#[derive(Clone, Copy)]
struct Width(Option<usize>);

fn width(text: &str) -> Result<Width, String> {
    match text.parse() {
        Ok(width @ 0..=8) => Ok(Width(Some(width))),
        _ if text == "all" => Ok(Width(None)),
        _ => Err("expected a number from 0 to 8, or `all`".into()),
    }
}

impl Encode {
    pub fn run(self) -> Result<Exit> {
        let stop = watch::stop(None);
        if self.stats {
            watch::mind_the_pipe();
        }
        self.output.iter().try_for_each(|path| encode::prepare(path, options::problem_file(&self.problem.problem)))?;
        let problem = self.problem.load()?;
        let default =
            Sought::Automaton(if self.guided { Method::Sink } else { Method::default_for(problem.system.relation) });
        match (self.method.unwrap_or(default), self.states) {
            (Sought::Automaton(method), Some(states)) => self.automaton(&problem, method, states, &stop),
            (Sought::Automaton(_), None) => Err(Error::input("an automaton needs --states N")),
            (Sought::Weights, _) => self.weights(&problem, &stop),
            (Sought::Matrices(arithmetic), _) => self.matrices(&problem, arithmetic, &stop),
        }
    }

    fn has_options_for_automata(&self) -> bool {
        self.states.is_some()
            || self.term.is_some()
            || self.skeleton.is_some()
            || self.width.is_some()
            || self.guided
            || self.unsorted
            || self.encoding != Encoding::Compact
            || self.problem.rules.is_some()
    }

    fn matrices(self, problem: &Problem, arithmetic: Arithmetic, stop: &Stop) -> Result<Exit> {
        let (TerminationOptions { dimension, rounds, splits }, system) = (self.termination, problem.system.clone());
        let (dimension, rounds) = (dimension.unwrap_or(3), rounds.unwrap_or(system.rules.len().clamp(1, 4)));
        let question = MatricesQuestion { system, arithmetic, dimension, rounds };
        if self.has_options_for_automata() || splits.is_some() {
            let method = question.method();
            return Err(Error::input(format!(
                "--method {method} is about all rules and terms, and takes --dimension and --rounds"
            )));
        }
        let formula = MatricesFormula::new(question)?;
        if self.stats {
            return print_size(formula.size());
        }
        let path = self.path(|| encode::default_matrices_path(&problem.name, &formula.question))?;
        print_paths(&path, encode::matrices(&formula, &path, stop, &progress::notes)?)
    }

    fn weights(self, problem: &Problem, stop: &Stop) -> Result<Exit> {
        if self.has_options_for_automata() {
            return Err(Error::input(
                "--method weights is about all rules and terms, and takes --dimension, --rounds and --splits",
            ));
        }
        let TerminationOptions { dimension, rounds, splits } = self.termination;
        let (dimension, rounds, splits) = (dimension.unwrap_or(2), rounds.unwrap_or(4), splits.unwrap_or(1));
        let formula =
            WeightsFormula::new(WeightsQuestion { system: problem.system.clone(), dimension, rounds, splits })?;
        if self.stats {
            return print_size(formula.size());
        }
        let path = self.path(|| encode::default_weights_path(&problem.name, &formula.question))?;
        print_paths(&path, encode::weights(&formula, &path, stop, &progress::notes)?)
    }

    fn path(&self, default: impl FnOnce() -> PathBuf) -> Result<PathBuf> {
        let path = self.output.clone().unwrap_or_else(default);
        encode::prepare(&path, options::problem_file(&self.problem.problem)).map(|()| path)
    }

    fn automaton(self, problem: &Problem, method: Method, states: usize, stop: &Stop) -> Result<Exit> {
        let rules = self.problem.rules.clone();
        options::note_rules_left_out(&problem.system, &rules);
        let (encoding, term, guided) = (self.encoding, self.term.clone(), self.guided);
        let asked = FormulaOptions { states, method, encoding, rules, term, guided };
        let mut question = asked.recipe(problem, &progress::observer())?.question;
        question.width = self.width.map_or(question.width, |Width(width)| width);
        if let Some(width) = question.width {
            progress::note(format!(
                "wide symbols and rules are narrowed to width {width}, so UNSAT refutes only such automata"
            ));
        }
        let skeleton = match self.skeleton.as_deref() {
            None => None,
            Some("search") => match self.search_skeleton(&question, stop)? {
                None => {
                    progress::note(format!("no skeleton led the search to a proof with {}", counted(states, "state")));
                    return Ok(Exit::NoProof);
                }
                found => found,
            },
            Some(term) => Some(
                map::skeleton_from_text(&question, term, self.exact.unwrap_or(0), self.catch_all)
                    .map_err(Error::Input)?,
            ),
        };
        let guidance =
            self.guided.then_some(Guidance { subterms: self.subterms, exact: self.exact, catch_all: self.catch_all });
        let mut recipe = Recipe::new(question, self.encoding, skeleton).guided(guidance);
        recipe.sorts_states &= !self.unsorted;
        let path = self.path(|| encode::default_path(&problem.name, &recipe))?;
        let formula = encode::formula(recipe, self.threads.count(), stop, &progress::observer())?;
        if self.stats {
            return print_size(formula.measure()?);
        }
        print_paths(&path, encode::automaton(formula, &path, stop, &progress::share("clauses"), &progress::notes)?)
    }

    fn search_skeleton(&self, question: &Question, stop: &Stop) -> Result<Option<Skeleton>> {
        if self.exact.is_some() || self.catch_all || question.method != Method::Sink || question.states > MAX_STATES {
            return Err(Error::input(format!(
                "`--skeleton search` is for sink automata of up to {MAX_STATES} states, and chooses --exact and --catch-all itself"
            )));
        }
        let skeleton = search::find_skeleton(question, stop, &progress::observer())?;
        if stop.reached() { Err(Error::Stopped) } else { Ok(skeleton) }
    }
}

fn print_size(size: Size) -> Result<Exit> {
    print(format!("variables: {}\nclauses: {}\n", size.variables, size.clauses))
}

fn print_paths(cnf: &Path, size: Size) -> Result<Exit> {
    progress::note(format!("{}, {}", counted(size.variables, "variable"), counted(size.clauses, "clause")));
    print(format!("{}\n{}\n", cnf.display(), map::sidecar(cnf, "map.json").display()))
}
