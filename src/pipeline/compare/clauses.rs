//! DIMACS files from anywhere, which have no map to say what they hold.

use crate::error::{Error, Result};
use crate::files::Lines;
use crate::sat::{Lit, Model, Size};
use crate::stop::Stop;
use crate::wording::{counted, excerpt};
use std::io::{BufWriter, Write};
use std::path::Path;

/// Solvers hold a literal in 32 bits.
const MAX_VARIABLES: u64 = i32::MAX as u64;
/// At the stop. Reading so many takes some milliseconds.
const LINES_BETWEEN_LOOKS: usize = 1 << 14;

fn header(line: &str) -> Option<Size> {
    let ["p", "cnf", variables, clauses] = line.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    Some(Size {
        variables: variables.parse().ok().filter(|&count| count <= MAX_VARIABLES)?,
        clauses: clauses.parse().ok()?,
    })
}

/// Gives each clause to `take`, and fails unless they are just what the header says.
pub fn read(path: &Path, stop: &Stop, mut take: impl FnMut(&[Lit]) -> Result<()>) -> Result<Size> {
    let (mut declared, mut clause, mut found) = (None, Vec::new(), 0);
    for (line, number) in Lines::open(path)?.zip(1usize..) {
        let line = line?;
        let (line, fault) = (line.trim(), |cause: String| Error::in_file(path, format!("line {number}: {cause}")));
        if number.is_multiple_of(LINES_BETWEEN_LOOKS) && stop.reached() {
            return Err(Error::Stopped);
        }
        // SATLIB's files end so.
        if line == "%" {
            break;
        }
        if line.is_empty() || line.starts_with('c') {
            continue;
        }
        let Some(Size { variables, .. }) = declared else {
            let expected = || fault(format!("expected `p cnf VARIABLES CLAUSES`, not {}", excerpt(line)));
            declared = Some(header(line).ok_or_else(expected)?);
            continue;
        };
        for word in line.split_whitespace() {
            match word.parse().map(Lit) {
                Ok(Lit(0)) => {
                    take(&clause)?;
                    clause.clear();
                    found += 1;
                }
                Ok(literal) if literal.variable() <= variables => clause.push(literal),
                Ok(_) => return Err(fault(format!("{word} is past the header's {}", counted(variables, "variable")))),
                Err(_) => return Err(fault(format!("expected a literal, not {}", excerpt(word)))),
            }
        }
    }
    let cause = match declared {
        None => "it has no line `p cnf VARIABLES CLAUSES`".into(),
        Some(_) if !clause.is_empty() => "its last clause has no closing 0".into(),
        Some(size) if size.clauses == found => return Ok(size),
        Some(size) => format!("its header says {}, and it has {found}", counted(size.clauses, "clause")),
    };
    Err(Error::in_file(path, cause))
}

pub fn size(path: &Path, stop: &Stop) -> Result<Size> {
    read(path, stop, |_| Ok(()))
}

/// Writes the formula in the one form that every solver reads.
pub fn copy(path: &Path, output: impl Write, stop: &Stop) -> Result<Size> {
    let failed = |error| Error::in_file(path, format!("cannot unpack into the temporary folder: {error}"));
    let (Size { variables, clauses }, mut output) = (size(path, stop)?, BufWriter::new(output));
    writeln!(output, "p cnf {variables} {clauses}").map_err(failed)?;
    let size = read(path, stop, |clause| {
        let literals = clause.iter().try_for_each(|literal| write!(output, "{} ", literal.0));
        literals.and_then(|()| output.write_all(b"0\n")).map_err(failed)
    })?;
    output.flush().map_err(failed).map(|()| size)
}

/// No checker comes after this test, so a variable that the model leaves out satisfies nothing.
pub fn test(path: &Path, model: &Model, stop: &Stop) -> Result<()> {
    let mut number = 0u64;
    let tested = read(path, stop, |clause| {
        number += 1;
        let is_true = clause.iter().any(|&literal| model.value(literal) == Some(true));
        if is_true || clause.iter().any(|&literal| clause.contains(&!literal)) {
            return Ok(());
        }
        Err(Error::Invalid(format!("its model does not satisfy clause {number}")))
    });
    tested.map(drop)
}
