//! Lists all cubes for "is there a sink automaton with N states?" that the evaluator cannot refute.

use super::graphs::{self, Family};
use super::witnesses::Next;
use crate::encoding::cube::Cube;
use crate::encoding::{Question, rows};
use crate::error::{Error, Result};
use crate::parallel;
use crate::stop::Stop;
use crate::wording::counted;

/// They are all held in memory, and each is a line of `cubes.txt`.
const MAX_CUBES: usize = 10_000_000;
/// Listing more would take a day or longer.
const MAX_ROW_SEQUENCES: f64 = 1e12;

pub struct Split {
    pub cubes: Vec<Cube>,
    /// The cubes whose term normalises. They need no solver.
    pub settled_by_evaluator: u64,
}

/// `report` hears how many families of the size in hand are done, and of how many.
pub fn split(question: &Question, threads: usize, stop: &Stop, report: &dyn Fn(u64, u64)) -> Result<Split> {
    let sequences = row_sequences(question);
    if sequences > MAX_ROW_SEQUENCES {
        return Err(Error::input(format!(
            "too large to split: about {sequences:.0e} terms would have to be tried, and the limit is {MAX_ROW_SEQUENCES:.0e}"
        )));
    }
    let (mut cubes, mut graphs) = (Vec::new(), 0);
    for nodes in 1..=question.states {
        let families = graphs::families(question, nodes, &graphs::terms_of(question, &cubes));
        let (total, mut done) = (families.len() as u64, 0);
        let list = |family: Family, stop: &Stop| cubes_of(question, &family, stop);
        parallel::map_in_order(families.into_iter().map(Ok), [threads, 16 * threads], stop, list, |found| {
            done += 1;
            report(done, total);
            cubes.extend(found);
            within_limit(&cubes)
        })?;
        graphs += graphs::count(question, nodes);
    }
    Ok(Split { settled_by_evaluator: graphs - cubes.len() as u64, cubes })
}

fn cubes_of(question: &Question, family: &Family, stop: &Stop) -> Result<Vec<Cube>> {
    let (mut witnesses, mut cubes) = (family.witnesses(question), Vec::new());
    while !stop.reached() {
        match witnesses.next(witnesses.work() + 100_000) {
            Next::Found(cube) => cubes.push(cube),
            Next::OutOfWork => {}
            Next::Finished => return Ok(cubes),
        }
        within_limit(&cubes)?;
    }
    Err(Error::Stopped)
}

fn within_limit(cubes: &[Cube]) -> Result<()> {
    if cubes.len() > MAX_CUBES {
        return Err(Error::input(format!("too large to split: more than {}", counted(MAX_CUBES, "cube"))));
    }
    Ok(())
}

/// The number of rising sequences of rows, which bounds the work of `split`.
fn row_sequences(question: &Question) -> f64 {
    let mut ending_in = vec![1.0];
    for node in 0..question.states {
        ending_in.resize(rows::count(question, node), 0.0);
        let mut total = 0.0;
        for count in &mut ending_in {
            total += *count;
            *count = total;
        }
    }
    ending_in.iter().sum()
}
