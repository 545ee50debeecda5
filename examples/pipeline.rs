//! From a rule, through a SAT solver on `PATH`, to a checked automaton.
//!
//! `cargo run --release --example pipeline -- 'S x y z -> x z (y z)' 5`

use neverhalt::{Format, FormulaOptions, Problem, Stop};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let problem = Problem::parse(&arguments.next().unwrap_or("O x y -> y (x y)".into()))?;
    let states = arguments.next().map_or(Ok(3), |states| states.parse())?;

    let (folder, stop) = (tempfile::tempdir()?, Stop::new());
    let cnf = folder.path().join("formula.cnf.gz");
    neverhalt::encode_file(&problem, &FormulaOptions::new(states), &cnf, &stop)?;
    // `None` takes Kissat, or else another solver on PATH, or else the embedded one.
    let outcome = neverhalt::solve(&cnf, None, &stop)?;
    print!("{}", outcome.render(Format::Text)?);
    Ok(())
}
