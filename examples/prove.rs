//! Prints a certificate as JSON: `cargo run --example prove -- 'O x y -> y (x y)'`

use neverhalt::{Format, Options, Problem, Stop};
use std::time::Duration;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rules = std::env::args().nth(1).ok_or("give the rules, such as 'O x y -> y (x y)'")?;
    let stop = Stop::new().after(Duration::from_secs(60));
    let outcome = neverhalt::prove(&Problem::parse(&rules)?, &Options::default(), &stop)?;
    print!("{}", outcome.render(Format::Json)?);
    Ok(())
}
