//! An explanation before it is text or LaTeX.
//!
//! Its strings are sentences, in which `*` encloses a word that is being defined, and `formula` marks the formulas.
//! A user's name stands only in a formula.

use crate::certificate::printer::Printer;
use crate::certificate::processors::Item;
use crate::rewriting::System;
use indicatif::HumanCount;
use std::rc::Rc;

/// It opens and closes a formula. No name holds a control character.
const MARK: char = '\u{1}';
/// Rows of a table. A reader checks about so many by hand, and the rest are counted.
pub const MAX_ROWS: usize = 12;

pub enum Block {
    Heading(String),
    Paragraph(String),
    /// Each on a line of its own.
    Formulas(Vec<String>),
    /// Those of a step in a proof by processors, which has symbols of its own.
    Items(Rc<Printer>, Vec<Item>),
    /// Without a header, its cells are only a list.
    Table {
        header: &'static [&'static str],
        rows: Vec<Vec<String>>,
    },
}

/// About one proof, whose formulas are over this system.
pub struct Document {
    pub system: System,
    pub blocks: Vec<Block>,
}

/// It may be made of other formulas.
pub fn formula(text: impl AsRef<str>) -> String {
    format!("{MARK}{}{MARK}", text.as_ref().replace(MARK, ""))
}

/// The stretches of a sentence, each with whether it is a formula.
pub fn stretches(sentence: &str) -> impl Iterator<Item = (&str, bool)> {
    sentence.split(MARK).zip([false, true].into_iter().cycle()).filter(|(text, _)| !text.is_empty())
}

/// "1, 2 and 3". A long list ends in a count.
pub fn listed(items: impl IntoIterator<Item = impl ToString>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(2 * MAX_ROWS).map(|item| item.to_string()).collect();
    shown.extend(Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.split_last() {
        Some((last, before @ [_, ..])) => format!("{} {conjunction} {last}", before.join(", ")),
        Some((only, _)) => only.clone(),
        None => "none".into(),
    }
}

impl Document {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    /// Goes on with the last paragraph.
    pub fn add(&mut self, text: impl AsRef<str>) {
        match self.blocks.last_mut() {
            Some(Block::Paragraph(paragraph)) => paragraph.extend([" ", text.as_ref()]),
            _ => self.say(text.as_ref()),
        }
    }

    pub fn show(&mut self, formulas: impl IntoIterator<Item = String>) {
        self.blocks.push(Block::Formulas(formulas.into_iter().collect()));
    }

    pub fn table(&mut self, header: &'static [&'static str], rows: impl IntoIterator<Item = Vec<String>>) {
        let rows = Vec::from_iter(rows);
        self.blocks.extend((!rows.is_empty()).then_some(Block::Table { header, rows }));
    }

    /// A list of short formulas, so many side by side.
    pub fn grid(&mut self, mut cells: Vec<String>, columns: usize) {
        let columns = columns.min(cells.len()).max(1);
        cells.resize(cells.len().next_multiple_of(columns), String::new());
        self.table(&[], cells.chunks(columns).map(<[String]>::to_vec));
    }

    /// The first `most` of the `total` rows, and a count of the others. Only those are computed.
    pub fn first_rows(
        &mut self,
        header: &'static [&'static str],
        rows: impl IntoIterator<Item = Vec<String>>,
        (most, total): (usize, usize),
    ) {
        self.table(header, rows.into_iter().take(most));
        if total > most {
            let [rest, total] = [total - most, total].map(|count| HumanCount(count as u64));
            self.say(format!("The table leaves out {rest} of its {total} rows. The checker has gone through all."));
        }
    }
}
