//! The values of an interpretation, written and read. A linear map of vectors is shown by its matrices:
//!
//! ```text
//! [a](x) = [1 2] x + [0]
//!          [0 1]     [1]
//! ```
//!
//! Any other value is an expression for each entry, as in `(x.1 + y.2; max(x.2, 1))`.

use super::item::Piece;
use crate::proof::termination::order::{Arithmetic, Expression, Sum, Summand, Value};
use std::collections::BTreeMap;

/// An entry of an arctic matrix that is minus infinity.
pub const ABSENT: &str = "-";
/// The constant vector comes after the matrices of all arguments.
const CONSTANT: usize = usize::MAX;

/// `name` is asked for an argument, counted from 1.
pub fn write(value: &Value, arithmetic: Arithmetic, name: &dyn Fn(usize) -> String) -> Vec<Piece> {
    if let [only] = &value[..] {
        return vec![Piece::Sum(only.text(name, false))];
    }
    let Some(matrices) = matrices(value, arithmetic) else {
        let entries = Vec::from_iter(value.iter().map(|entry| entry.text(name, true)));
        return vec![Piece::Sum(format!("({})", entries.join("; ")))];
    };
    let zero = if arithmetic == Arithmetic::Arctic { ABSENT } else { "0" };
    let mut pieces = Vec::new();
    for (argument, rows) in matrices {
        let row = |row: Vec<Option<String>>| row.into_iter().map(|cell| cell.unwrap_or_else(|| zero.into())).collect();
        pieces.extend((!pieces.is_empty()).then(|| Piece::Sum("+".into())));
        pieces.push(Piece::Matrix(rows.into_iter().map(row).collect()));
        pieces.extend((argument != CONSTANT).then(|| Piece::Sum(name(argument))));
    }
    pieces
}

/// By argument, without those that are zero. `None` if the value is not linear.
fn matrices(value: &Value, arithmetic: Arithmetic) -> Option<BTreeMap<usize, Vec<Vec<Option<String>>>>> {
    let mut matrices = BTreeMap::new();
    let zero = |argument| vec![vec![None; if argument == CONSTANT { 1 } else { value.len() }]; value.len()];
    for (row, Expression(sums)) in value.iter().enumerate() {
        let mut put = |argument, entry: usize, number: String| {
            let cell = &mut matrices.entry(argument).or_insert_with(|| zero(argument))[row][entry - 1];
            cell.replace(number).is_none().then_some(())
        };
        match (arithmetic, &sums[..]) {
            (Arithmetic::Natural, [Sum { constant, summands }]) => {
                summands.iter().try_for_each(|one| put(one.argument, one.entry, one.factor.to_string()))?;
                if *constant != 0 {
                    put(CONSTANT, 1, constant.to_string())?;
                }
            }
            (Arithmetic::Natural, _) => return None,
            (Arithmetic::Arctic, _) => sums.iter().try_for_each(|sum| {
                let (argument, entry) = sum.summands.first().map_or((CONSTANT, 1), |one| (one.argument, one.entry));
                put(argument, entry, sum.constant.to_string())
            })?,
        }
    }
    if matrices.is_empty() {
        matrices.insert(CONSTANT, zero(CONSTANT));
    }
    Some(matrices)
}

/// The lines of matrices stand one after the other in `text`.
pub fn read(text: &str, arithmetic: Arithmetic, dimension: usize, arguments: &[&str]) -> Result<Value, String> {
    let argument = |name: &str| Some(arguments.iter().position(|&own| own == name)? + 1);
    if text.starts_with('[') {
        let malformed = || format!("expected matrices and a vector with {dimension} rows, as in `[1 0] x + [1]`");
        return read_matrices(text, arithmetic, dimension, &argument).ok_or_else(malformed);
    }
    let entries = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    entries.split(';').map(|entry| Expression::read(entry, &argument)).collect()
}

fn read_matrices(
    text: &str,
    arithmetic: Arithmetic,
    dimension: usize,
    argument: &dyn Fn(&str) -> Option<usize>,
) -> Option<Value> {
    // Each is one row of one matrix, and what follows it.
    let parts: Vec<(&str, &str)> = text.split('[').skip(1).map(|part| part.split_once(']')).collect::<Option<_>>()?;
    let count = parts.len().checked_div(dimension).filter(|count| count * dimension == parts.len())?;
    let head = |(place, (_, after)): (usize, &(&str, &str))| {
        let name = if place + 1 < count { after.trim().strip_suffix('+')? } else { after }.trim();
        if name.is_empty() { Some(CONSTANT) } else { argument(name) }
    };
    let heads: Vec<usize> = parts[..count].iter().enumerate().map(head).collect::<Option<_>>()?;
    parts[count..].iter().all(|(_, after)| after.trim().is_empty()).then_some(())?;
    let entry = |row: &[(&str, &str)]| {
        let mut sums = if arithmetic == Arithmetic::Natural { vec![Sum::default()] } else { Vec::new() };
        for (&argument, (cells, _)) in heads.iter().zip(row) {
            (cells.split_whitespace().count() == if argument == CONSTANT { 1 } else { dimension }).then_some(())?;
            for (cell, entry) in cells.split_whitespace().zip(1..) {
                match (arithmetic, argument) {
                    (Arithmetic::Arctic, _) if cell == ABSENT => {}
                    (Arithmetic::Arctic, CONSTANT) => sums.push(Sum::constant(cell.parse().ok()?)),
                    (Arithmetic::Arctic, _) => {
                        sums.push(Sum { constant: cell.parse().ok()?, ..Sum::variable(argument, entry) })
                    }
                    (_, CONSTANT) => sums[0].constant = sums[0].constant.checked_add(cell.parse().ok()?)?,
                    _ => sums[0].summands.extend(
                        Some(Summand { argument, entry, factor: cell.parse().ok()? }).filter(|one| one.factor > 0),
                    ),
                }
            }
        }
        Some(Expression(sums))
    };
    parts.chunks(count).map(entry).collect()
}
