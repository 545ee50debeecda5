//! One statement in a step of a proof. The text, LaTeX and the pictures all set these.

use std::fmt::Display;

/// It starts the reason for an inequality.
pub const AS: &str = "as";
/// Characters. Past it, a reason gets a line of its own.
const WIDTH: usize = 110;

#[derive(Clone)]
pub enum Piece {
    Words(String),
    /// It holds symbols of the problem.
    Term(String),
    /// Numbers, variables and signs.
    Sum(String),
    /// By rows.
    Matrix(Vec<Vec<String>>),
}

#[derive(Clone)]
pub struct Item {
    pub pieces: Vec<Piece>,
    pub reason: Vec<Piece>,
}

impl Item {
    pub fn of(pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self { pieces: pieces.into_iter().collect(), reason: Vec::new() }
    }

    pub fn words(label: &str, words: impl Display) -> Self {
        Self::of([Piece::Words(format!("{label}: {words}"))])
    }

    pub fn labelled(label: &str, pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self::of(std::iter::once(Piece::Words(format!("{label}:"))).chain(pieces))
    }

    /// A line that goes on with the item starts with `AS`, or is a row of matrices.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = side_by_side("", &self.pieces);
        if !self.reason.is_empty() {
            let reason = side_by_side(&format!("    {AS} "), &self.reason);
            match (&mut lines[..], &reason[..]) {
                ([line], [reason]) if line.len() + reason.len() <= WIDTH => line.extend([", ", reason.trim_start()]),
                _ => lines.extend(reason),
            }
        }
        lines
    }
}

fn side_by_side(start: &str, pieces: &[Piece]) -> Vec<String> {
    let mut lines = vec![start.to_string()];
    for piece in pieces {
        match piece {
            Piece::Words(text) | Piece::Term(text) | Piece::Sum(text) => lines[0] += text,
            Piece::Matrix(rows) => {
                let (column, widest) = (lines[0].chars().count(), rows.iter().flatten().map(String::len).max());
                lines.resize(lines.len().max(rows.len()), String::new());
                for (line, row) in lines.iter_mut().zip(rows) {
                    *line += &" ".repeat(column - line.chars().count());
                    let cells = row.iter().map(|cell| format!("{cell:>0$}", widest.unwrap_or(0)));
                    line.extend(["[", &Vec::from_iter(cells).join(" "), "]"]);
                }
            }
        }
        lines[0].push(' ');
    }
    lines[0].pop();
    lines
}

/// Whether this line, with no indentation, belongs to the item above it.
pub fn goes_on(line: &str) -> bool {
    let is_row = line.starts_with('[') && line.chars().all(|c| c.is_ascii_digit() || "[]- \t".contains(c));
    is_row || line.split_whitespace().next() == Some(AS)
}

/// The words of an item that is read back. A name between bars may hold spaces.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_name = false;
    let is_gap = move |c: char| {
        is_in_name ^= c == '|';
        c.is_whitespace() && !is_in_name
    };
    text.split(is_gap).filter(|word| !word.is_empty())
}

pub fn unquoted(name: &str) -> String {
    name.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(name).into()
}

pub fn joined(parts: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    Vec::from_iter(parts.into_iter().map(|part| part.to_string())).join(separator)
}
