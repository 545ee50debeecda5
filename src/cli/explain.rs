use super::check::Source;
use super::exit::{Exit, print};
use crate::encoding::layout::Layout;
use crate::error::{Error, Result};
use crate::pipeline::posed::{self, Loaded};
use crate::report::explanation::{self, Markup};
use crate::sat::Lit;
use crate::wording::{display_name, excerpt};
use crate::{certificate, files, progress};
use std::path::{Path, PathBuf};

/// Variables that are listed for one meaning. All the gates of a formula for weights have the same.
const MAX_LISTED: usize = 20;
const NEGATION: &str = "not: ";

/// Say in plain words why a certificate is a proof, or what the variables of a formula mean
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  neverhalt explain solutions/P.json
  neverhalt explain solutions/S4.json --format latex -o S4.tex
  neverhalt explain cnf/P-4.map.json 7 -500
  neverhalt explain cnf/P-4.cnf.gz '@(1,2) -> 3'",
    allow_negative_numbers = true,
    mut_arg("certificate", |file| file.index(1).value_name("FILE").help("A certificate, a variable map, or a formula with its map beside it; `-` is standard input"))
)]
pub struct Explain {
    #[command(flatten)]
    source: Source,
    /// For a formula: literals, such as a pasted clause, or meanings, such as '@(1,2) -> 3'. Without any, list the blocks
    #[arg(index = 2, value_name = "VARIABLE")]
    variables: Vec<String>,
    /// How to write the explanation of a certificate
    #[arg(long, value_enum, default_value = "text")]
    format: Markup,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Explain {
    pub fn run(self) -> Result<Exit> {
        let (given, output) = (&self.source.certificate, self.output.as_deref().filter(|&path| path != Path::new("-")));
        let path = posed::map_of(given);
        if path != *given && !path.exists() {
            return Err(Error::in_file(given, format!("this is a formula, and its map {} is missing", path.display())));
        }
        files::refuse_overlap(&Vec::from_iter(self.source.files().chain([&*path])), output.as_slice())?;
        let text = files::read_text(&path)?;
        let answer = if path != *given || is_map(&text) { self.of_map(&path, &text) } else { self.of_proof(&text) }?;
        output.map_or_else(|| print(&answer), |file| files::write(file, &answer).map(|()| Exit::Done))
    }

    fn of_proof(&self, text: &str) -> Result<String> {
        let path = &self.source.certificate;
        if !self.variables.is_empty() {
            return Err(Error::in_file(path, "this is no formula and no variable map, so it has no variables"));
        }
        let outcome = certificate::read(text, &self.source.context()?).map_err(|error| match error {
            Error::Input(cause) => Error::in_file(path, cause),
            Error::Invalid(cause) => Error::Invalid(format!("{}: {cause}", display_name(path))),
            other => other,
        })?;
        Ok(explanation::write(outcome.certificate().expect("reading fails on anything but a proof"), self.format))
    }

    fn of_map(&self, path: &Path, text: &str) -> Result<String> {
        if self.format != Markup::Text {
            return Err(Error::in_file(path, "this is a variable map, and --format latex is for a certificate"));
        }
        let formula = Loaded::parse(text).map_err(|cause| Error::in_file(path, cause))?.formula;
        let layout = formula.layout();
        let mut text = String::new();
        if self.variables.is_empty() {
            for block in &layout.blocks {
                text +=
                    &format!("{}-{}\t{}\t{}\n", block.first, block.first + block.count - 1, block.name, block.meaning);
            }
        }
        let clause = self.variables.split_last().filter(|(last, clause)| *last == "0" && !clause.is_empty());
        for asked in clause.map_or(&self.variables[..], |(_, clause)| clause) {
            text += &lines(layout, asked).map_err(|cause| Error::in_file(path, cause))?;
        }
        Ok(text)
    }
}

/// A damaged map counts too, so that the error speaks of a map.
fn is_map(text: &str) -> bool {
    let has = |field: &str| text.split(&format!("\"{field}\"")).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    text.trim_start().starts_with('{') && !has("verdict") && ["method", "sha256", "blocks"].into_iter().any(has)
}

/// One for a literal, or for each variable with that meaning.
fn lines(layout: &Layout, asked: &str) -> Result<String, String> {
    let line = |literal: Lit| {
        let (variable, sign) = (literal.variable(), if literal.is_positive() { "" } else { NEGATION });
        let unknown = || format!("there is no variable {variable}: they run from 1 to {}", layout.variables);
        let (block, meaning) = layout.explain(variable).ok_or_else(unknown)?;
        Ok(format!("{}\t{block}\t{sign}{meaning}\n", literal.0))
    };
    if let Ok(literal) = asked.parse() {
        return line(Lit(literal));
    }
    let (sign, meaning) = asked.strip_prefix(NEGATION).map_or((1, asked), |meaning| (-1, meaning));
    let found: Vec<u64> = layout.find(meaning).take(MAX_LISTED + 1).collect();
    if found.is_empty() {
        return Err(format!(
            "no variable means {}. A state may be out of range, and a transition from the sink may be implied; \
             `explain` with the map alone lists what the variables mean",
            excerpt(meaning)
        ));
    }
    if found.len() > MAX_LISTED {
        progress::note(format!("more variables have this meaning, and these are the first {MAX_LISTED}"));
    }
    found.into_iter().take(MAX_LISTED).map(|variable| line(Lit(sign * variable as i64))).collect()
}
