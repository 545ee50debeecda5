//! Lists all cubes for "is there a sink automaton with N states?" that the evaluator cannot refute.

use super::graphs::{self, Family};
use super::witnesses::Next;
use crate::encoding::cube::Cube;
use crate::encoding::{Question, rows};
use crate::error::{Error, Result};
use crate::parallel;
use crate::stop::Stop;
use crate::wording::counted;

/// How much a listing may take on.
#[derive(Clone, Copy)]
pub enum Purpose {
    Campaign,
    Guide,
}

impl Purpose {
    /// A campaign holds them all in memory, and each is a line of `cubes.txt`. A solver gains nothing from more.
    fn max_cubes(self) -> usize {
        match self {
            Self::Campaign => 10_000_000,
            Self::Guide => 1_000_000,
        }
    }

    /// Listing more would take a day for a campaign, and for a formula some minutes.
    fn max_row_sequences(self) -> f64 {
        match self {
            Self::Campaign => 1e12,
            Self::Guide => 2e10,
        }
    }

    fn too_large(self, why: String) -> Error {
        Error::Input(match self {
            Self::Campaign => format!("too large to split: {why}"),
            Self::Guide => {
                format!("too large to guide: {why}; `--subterms` with a smaller number asks a narrower question")
            }
        })
    }

    fn allow(self, cubes: usize) -> Result<()> {
        let limit = self.max_cubes();
        if cubes > limit { Err(self.too_large(format!("more than {}", counted(limit, "cube")))) } else { Ok(()) }
    }
}

pub struct Split {
    pub cubes: Vec<Cube>,
    /// The cubes whose term normalises. They need no solver.
    pub settled_by_evaluator: u64,
}

/// `report` hears how many families of the size in hand are done, and of how many.
pub fn split(
    question: &Question,
    purpose: Purpose,
    threads: usize,
    stop: &Stop,
    report: &dyn Fn(u64, u64),
) -> Result<Split> {
    let (sequences, limit) = (row_sequences(question), purpose.max_row_sequences());
    if sequences > limit {
        return Err(purpose
            .too_large(format!("about {sequences:.0e} terms would have to be tried, and the limit is {limit:.0e}")));
    }
    let (mut cubes, mut graphs) = (Vec::new(), 0);
    let all_graphs: u64 =
        (1..=question.states).map(|nodes| graphs::count(question, nodes)).fold(0, u64::saturating_add);
    for nodes in 1..=question.states {
        let families = graphs::families(question, nodes, &graphs::terms_of(question, &cubes));
        let (total, mut done) = (families.len() as u64, 0);
        let list = |family: Family, stop: &Stop| cubes_of(question, &family, purpose, stop);
        parallel::map_in_order(families.into_iter().map(Ok), [threads, 16 * threads], stop, list, |found| {
            done += 1;
            report(done, total);
            cubes.extend(found);
            purpose.allow(cubes.len())
        })?;
        graphs += graphs::count(question, nodes);
        if let Purpose::Guide = purpose {
            // Larger terms diverge more often, so this foresees a refusal that would come after minutes.
            purpose.allow((cubes.len() as f64 / graphs as f64 * all_graphs as f64) as usize)?;
        }
    }
    Ok(Split { settled_by_evaluator: graphs - cubes.len() as u64, cubes })
}

fn cubes_of(question: &Question, family: &Family, purpose: Purpose, stop: &Stop) -> Result<Vec<Cube>> {
    let (mut witnesses, mut cubes) = (family.witnesses(question), Vec::new());
    while !stop.reached() {
        match witnesses.next(witnesses.work() + 100_000) {
            Next::Found(cube) => cubes.push(cube),
            Next::OutOfWork => {}
            Next::Finished => return Ok(cubes),
        }
        purpose.allow(cubes.len())?;
    }
    Err(Error::Stopped)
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
