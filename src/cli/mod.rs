//! The command line: arguments in, a library call, text out.

mod census;
mod check;
mod collect;
mod compare;
mod confirm;
mod decide;
mod decode;
mod encode;
mod exit;
mod explain;
mod export;
mod help;
mod job;
mod manual;
mod options;
mod prove;
mod reduce;
mod solve;
mod split;
mod survey;
mod values;
mod watch;

use crate::error::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use exit::Exit;
use std::process::ExitCode;

/// Decides whether a combinator or a rewrite system terminates, with tree automata, SAT and checked proofs
#[derive(Parser)]
#[command(name = "neverhalt", version, after_help = EPILOGUE, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The most memory to use, such as 500M or 4G [default: 3/4 of what the machine or its cgroup has]
    #[arg(long, global = true, value_name = "SIZE", value_parser = options::bytes, display_order = 900)]
    memory: Option<u64>,
}

const EPILOGUE: &str = "Examples:
  neverhalt encode P --states 4 && kissat cnf/P-4.cnf.gz | neverhalt decode cnf/P-4.map.json -
  neverhalt prove D1
  neverhalt decide J

Exit codes:
  0  done: a proof was found, a certificate is valid, a file was written
  1  no proof: unsatisfiable, a normal form, a limit, an invalid certificate or a wrong solver
  2  bad usage or bad input
  3  a solver, a proof checker or Graphviz is missing or failed
130  a signal ended a command that has no partial answer";

#[derive(Subcommand)]
enum Command {
    List(manual::List),
    Prove(prove::Prove),
    Decide(decide::Decide),
    Survey(survey::Survey),
    Encode(encode::Encode),
    Solve(solve::Solve),
    Decode(decode::Decode),
    Compare(compare::Compare),
    Explain(explain::Explain),
    Check(check::Check),
    Export(export::Export),
    Reduce(reduce::Reduce),
    Split(split::Split),
    Job(job::Job),
    Collect(collect::Collect),
    Confirm(confirm::Confirm),
    Census(census::Census),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::List(command) => command.run(),
        Command::Prove(command) => command.run(),
        Command::Decide(command) => command.run(),
        Command::Survey(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Solve(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Reduce(command) => command.run(),
        Command::Split(command) => command.run(),
        Command::Job(command) => command.run(),
        Command::Collect(command) => command.run(),
        Command::Confirm(command) => command.run(),
        Command::Census(command) => command.run(),
        Command::Completions(command) => command.run(Cli::command()),
        Command::Man(command) => command.run(Cli::command()),
    }
}

pub fn run() -> ExitCode {
    // Most runs show no help, and are over in milliseconds, so it is arranged only if parsing ends in a message.
    let Cli { command, memory } = Cli::try_parse().unwrap_or_else(|_| {
        Cli::from_arg_matches(&help::grouped(Cli::command()).get_matches()).unwrap_or_else(|error| error.exit())
    });
    ExitCode::from(watch::over(memory.unwrap_or_else(crate::memory::default_limit), || dispatch(command)))
}
