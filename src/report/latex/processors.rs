//! The steps of a proof by processors, with their matrices.

use super::typeset::{arithmetic, math, prose};
use crate::certificate::processors::{AS, Item, NO_STEPS, Piece, Section, nodes, sections};
use crate::proof::termination::Proof;
use crate::rewriting::System;

pub fn steps(system: &System, proof: &Proof) -> String {
    let step = |Section { number, title, printer, items: own, .. }: &Section| {
        format!("\\subsubsection*{{Step {number}: {}}}\n{}", prose(title), items(&printer.0, own))
    };
    if proof.steps.is_empty() {
        return format!("Steps: {NO_STEPS}.\n");
    }
    sections(system, &nodes(system, proof)).iter().map(step).collect()
}

/// `system` has their symbols.
pub fn items(system: &System, items: &[Item]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Words(words) => prose(words),
        Piece::Term(term) => math(system, term),
        Piece::Sum(sum) => arithmetic(sum),
        Piece::Matrix(rows) => {
            let body = Vec::from_iter(rows.iter().map(|row| row.join("&"))).join("\\\\");
            format!(
                "\\(\\left(\\begin{{array}}{{@{{}}{}@{{}}}}{body}\\end{{array}}\\right)\\)",
                "r".repeat(rows[0].len())
            )
        }
    };
    let set = |pieces: &[Piece]| Vec::from_iter(pieces.iter().map(piece)).join(" ");
    let item = |Item { pieces, reason }: &Item| {
        let gap = if reason.iter().any(|piece| matches!(piece, Piece::Matrix(_))) { "\\newline" } else { "\\quad" };
        let reason = if reason.is_empty() { String::new() } else { format!(",{gap} {AS} {}", set(reason)) };
        format!("\\noindent\\hangindent=3em\\hspace*{{1em}}{}{reason}\\par\n", set(pieces))
    };
    format!("{{\\parskip=2pt \\lineskip=3pt \\arraycolsep=3pt\n{}}}\n", String::from_iter(items.iter().map(item)))
}
