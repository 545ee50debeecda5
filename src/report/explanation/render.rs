//! Documents as text, and as LaTeX.

use super::document::{Block, Document, stretches};
use crate::certificate::processors::Item;
use crate::report::latex::processors;
use crate::report::latex::typeset::{RAISED, math, prose};

/// Characters on a line of text.
const TEXT_WIDTH: usize = 100;
/// About how many characters of a formula fit on a line of the page, and how many the gap between columns takes.
const PAGE_WIDTH: usize = 84;
const GAP: usize = 3;

pub fn text(documents: &[Document]) -> String {
    let block = |block: &Block| match block {
        Block::Heading(heading) => format!("{heading}\n{}\n", "-".repeat(width(heading))),
        Block::Paragraph(paragraph) => wrapped(paragraph),
        Block::Formulas(formulas) => formulas.iter().map(|formula| format!("    {}\n", cell(formula))).collect(),
        Block::Items(_, items) => items.iter().flat_map(Item::lines).map(|line| format!("    {line}\n")).collect(),
        Block::Table { header, rows } => text_table(header, rows),
    };
    documents.iter().flat_map(|document| &document.blocks).map(block).collect::<Vec<_>>().join("\n")
}

fn width(text: &str) -> usize {
    text.chars().count()
}

fn plain(formula: &str) -> String {
    let power = |after: &str| match after.split_once(RAISED[1]) {
        Some((exponent, rest)) if exponent.contains('+') => format!("^({exponent}){rest}"),
        Some((exponent, rest)) => format!("^{exponent}{rest}"),
        None => after.into(),
    };
    formula.split(RAISED[0]).map(power).collect()
}

/// A formula needs quotes only among words.
pub fn cell(sentence: &str) -> String {
    let has_words = stretches(sentence).any(|(text, is_formula)| !is_formula && ![", ", " or "].contains(&text));
    let quote = if has_words { "`" } else { "" };
    let set = |(text, is_formula)| if is_formula { format!("{quote}{}{quote}", plain(text)) } else { text.into() };
    stretches(sentence).map(set).collect()
}

/// No line ends inside a formula.
fn wrapped(paragraph: &str) -> String {
    let mut words = vec![String::new()];
    for (text, is_formula) in stretches(paragraph) {
        let mut pieces =
            if is_formula { vec![format!("`{}`", plain(text))] } else { text.split(' ').map(Into::into).collect() };
        words.last_mut().expect("it starts with one").push_str(&pieces.remove(0));
        words.extend(pieces);
    }
    let mut lines: Vec<String> = Vec::new();
    for word in words.into_iter().filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if width(line) + 1 + width(&word) <= TEXT_WIDTH => line.extend([" ", &word]),
            _ => lines.push(word),
        }
    }
    lines.join("\n") + "\n"
}

/// With the header as the first row, and each column's width.
fn measured(header: &[&str], rows: &[Vec<String>]) -> (Vec<Vec<String>>, Vec<usize>) {
    let mut cells: Vec<Vec<String>> =
        Vec::from_iter((!header.is_empty()).then(|| header.iter().map(|name| name.to_string()).collect()));
    cells.extend(rows.iter().map(|row| row.iter().map(|own| cell(own)).collect()));
    let widest = |column: usize| cells.iter().map(|row| width(&row[column])).max().unwrap_or(0);
    let widths = (0..rows[0].len()).map(widest).collect();
    (cells, widths)
}

/// If the last column would start too far right, each cell gets a line.
fn text_table(header: &[&str], rows: &[Vec<String>]) -> String {
    let (mut cells, widths) = measured(header, rows);
    if !header.is_empty() && widths.iter().rev().skip(1).map(|width| width + GAP).sum::<usize>() > TEXT_WIDTH - 2 * GAP
    {
        let line = |(name, cell)| format!("    {name}: {cell}\n");
        let records: Vec<String> = cells[1..].iter().map(|row| header.iter().zip(row).map(line).collect()).collect();
        return records.join("\n");
    }
    if !header.is_empty() {
        cells.insert(1, header.iter().map(|name| "-".repeat(width(name))).collect());
    }
    let line = |row: &Vec<String>| {
        let padded: Vec<String> = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        format!("    {}\n", padded.join(&" ".repeat(GAP)).trim_end())
    };
    cells.iter().map(line).collect()
}

pub fn latex(documents: &[Document]) -> String {
    let blocks = documents.iter().flat_map(|document| document.blocks.iter().map(|block| latex_block(document, block)));
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb,array,longtable}}\n\\usepackage[margin=1in]{{geometry}}\n\
         \\setcounter{{LTchunksize}}{{200}}\n\\setlength{{\\parskip}}{{\\medskipamount}}\n\
         \\setlength{{\\LTpre}}{{\\medskipamount}}\n\\setlength{{\\extrarowheight}}{{2pt}}\n\\setlength{{\\LTpost}}{{0pt}}\n\
         \\begin{{document}}\n\\raggedright\n\n{}\n\\end{{document}}\n",
        blocks.collect::<Vec<_>>().join("\n")
    )
}

fn latex_block(document: &Document, block: &Block) -> String {
    let words = |text: &str| -> String {
        let set = |(part, is_defined)| if is_defined { format!("\\emph{{{}}}", prose(part)) } else { prose(part) };
        text.split('*').zip([false, true].into_iter().cycle()).map(set).collect()
    };
    let set = |sentence: &str| -> String {
        let stretch = |(text, is_formula)| if is_formula { math(&document.system, text) } else { words(text) };
        stretches(sentence).map(stretch).collect()
    };
    match block {
        Block::Heading(heading) => format!("\\subsection*{{{}}}\n", set(heading)),
        Block::Paragraph(paragraph) => set(paragraph) + "\n",
        Block::Formulas(formulas) => {
            let lines: Vec<String> = formulas.iter().map(|formula| set(formula)).collect();
            format!("\\begin{{quote}}\\setlength{{\\parskip}}{{0pt}}\n{}\n\\end{{quote}}\n", lines.join("\\par\n"))
        }
        Block::Items(printer, items) => processors::items(&printer.0, items),
        Block::Table { header, rows } => {
            let line = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| set(cell))).join(" & ") + "\\\\\n";
            let (cells, widths) = measured(header, rows);
            let (columns, body) = (columns(&widths), rows.iter().map(line).collect::<String>());
            // A header that repeats on each page would line up only in a second run of LaTeX.
            let head =
                if header.is_empty() { String::new() } else { line(&cells[0]).replace("\\\\\n", "\\\\*\\hline\n") };
            format!("\\begin{{longtable}}{{{columns}}}\n{head}{body}\\end{{longtable}}\n")
        }
    }
}

/// Narrow columns keep their width, and the others share what is left of the line.
fn columns(widths: &[usize]) -> String {
    let room = PAGE_WIDTH - GAP * widths.len();
    let fits = |most: &usize| widths.iter().map(|width| width.min(most)).sum::<usize>() <= room;
    let most = (1..=room).rev().find(fits).unwrap_or(1);
    let share = most as f64 / PAGE_WIDTH as f64;
    let wrapping = format!(">{{\\raggedright\\arraybackslash}}p{{{share:.2}\\linewidth}}");
    widths.iter().map(|&width| if width < most { "l" } else { &wrapping }).collect()
}
