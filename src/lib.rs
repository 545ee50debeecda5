//! Proves that a combinator or a rewrite system does not terminate, with tree automata and SAT.
//!
//! The product is the `neverhalt` command, and its files are the interface for other programs.
//! `docs/architecture.md` is the map of the modules.

mod automaton;
mod campaign;
mod cli;
mod encoding;
mod error;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod index;
mod progress;
mod proof;
mod report;
mod rewriting;
mod sat;
mod search;
mod stop;
mod syntax;
#[cfg(test)]
mod testing;
mod wording;

/// Runs the command line on this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
