//! Decides whether a combinator or a rewrite system terminates, with tree automata and SAT.
//!
//! Read a [`Problem`], [`prove`] it, and [`render`](Outcome::render) the outcome. [`decide`] also proves
//! termination, and [`check`] takes a certificate from anywhere.
//!
//! For a SAT solver of your own, [`encode_file`] writes a formula and [`solve`] runs the solver on it. Or [`encode`] it to
//! any writer, and [`decode`] what comes back. [`compare`] scores several solvers. Apart from [`run`], nothing here prints,
//! exits or installs a signal handler.
//!
//! ```
//! use neverhalt::{Format, Options, Problem, Stop, Verdict};
//!
//! let problem = Problem::parse("O x y -> y (x y)")?;
//! let certificate = neverhalt::prove(&problem, &Options::default(), &Stop::new())?.render(Format::Json)?;
//! assert_eq!(neverhalt::check(&certificate, Some(&problem))?.verdict(), Verdict::NonTerminating);
//! # Ok::<(), neverhalt::Error>(())
//! ```
#![warn(missing_docs)]

mod automaton;
mod batch;
mod campaign;
mod census;
mod certificate;
mod cli;
mod encoding;
mod error;
mod files;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod index;
mod jobs;
mod library;
mod memory;
mod parallel;
mod pipeline;
mod progress;
mod proof;
mod report;
mod rewriting;
mod sat;
mod search;
mod stop;
mod survey;
mod syntax;
#[cfg(test)]
mod testing;
mod wording;

pub use automaton::Method;
pub use certificate::{Outcome, Verdict};
pub use encoding::Encoding;
pub use error::{Error, Result};
pub use library::{Options, check, decide, prove};
#[doc(hidden)]
pub use memory::Allocator;
pub use pipeline::public::{FormulaOptions, compare, decode, encode, encode_file, solve};
pub use report::Format;
pub use rewriting::{Relation, Strategy};
pub use search::ProofKind;
pub use stop::Stop;
pub use syntax::problem::Problem;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Runs the command line on this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
