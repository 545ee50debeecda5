//! The command line: arguments in, a library call, text out.

mod campaign;
mod certificate;
mod encode;
mod manual;
mod options;
mod prove;
mod reduce;
mod solve;

use crate::error::{Error, Result};
use crate::progress;
use crate::search::STACK_BYTES;
use clap::{Parser, Subcommand};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// Proves that a combinator or a rewrite system does not terminate, with tree automata and SAT
#[derive(Parser)]
#[command(name = "neverhalt", version, after_help = EPILOGUE, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EPILOGUE: &str = "Example:
  neverhalt prove D1

Exit codes:
  0  done: a proof was found, a certificate is valid, a file was written
  1  no proof: unsatisfiable, a limit was reached, or the certificate is invalid
  2  bad usage or bad input
  3  the solver, or Graphviz, is missing or failed
130  a signal ended a command that has no partial answer";

#[derive(Subcommand)]
enum Command {
    List(manual::List),
    Prove(prove::Prove),
    Encode(encode::Encode),
    Solve(solve::Solve),
    Decode(solve::Decode),
    Explain(encode::Explain),
    Check(certificate::Check),
    Export(certificate::Export),
    Reduce(reduce::Reduce),
    Split(campaign::Split),
    Job(campaign::Job),
    Collect(campaign::Collect),
    Census(campaign::Census),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a command that met no error has ended.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    NoProof = 1,
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::List(command) => command.run(),
        Command::Prove(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Solve(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Reduce(command) => command.run(),
        Command::Split(command) => command.run(),
        Command::Job(command) => command.run(),
        Command::Collect(command) => command.run(),
        Command::Census(command) => command.run(),
        Command::Completions(command) => command.run(),
        Command::Man(command) => command.run(),
    }
}

pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| dispatch(command));
    let result = worker
        .map_err(Error::input)
        .and_then(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    ExitCode::from(result.map_or_else(report_error, |exit| exit as u8))
}

fn report_error(error: Error) -> u8 {
    let code = error.exit_code();
    let label = if matches!(error, Error::Invalid(_)) { "invalid" } else { "error" };
    progress::note(format!("{label}: {}", error.cause()));
    code
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: impl AsRef<[u8]>) -> Result<Exit> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::input(format!("standard output: {error}"))),
        _ => Ok(Exit::Done),
    }
}
