use super::exit::{Exit, print};
use crate::error::{Error, Result};
use crate::pipeline::posed::Loaded;
use crate::sat::Lit;
use std::path::PathBuf;

/// Say what variables of a formula mean
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neverhalt explain cnf/P-4.map.json 7 -500", allow_negative_numbers = true)]
pub struct Explain {
    /// The formula's variable map
    map: PathBuf,
    /// Variables or literals, such as a pasted clause. Without any, list the blocks
    literals: Vec<i64>,
}

impl Explain {
    pub fn run(self) -> Result<Exit> {
        let formula = Loaded::read(&self.map)?.formula;
        let layout = formula.layout();
        let mut text = String::new();
        if self.literals.is_empty() {
            for block in &layout.blocks {
                text +=
                    &format!("{}-{}\t{}\t{}\n", block.first, block.first + block.count - 1, block.name, block.meaning);
            }
        }
        let literals = self.literals.strip_suffix(&[0]).filter(|clause| !clause.is_empty()).unwrap_or(&self.literals);
        for literal in literals.iter().copied().map(Lit) {
            let unknown = || {
                Error::in_file(
                    &self.map,
                    format!("there is no variable {}: they run from 1 to {}", literal.variable(), layout.variables),
                )
            };
            let (block, meaning) = layout.explain(literal.variable()).ok_or_else(unknown)?;
            text += &format!("{}\t{block}\t{}{meaning}\n", literal.0, if literal.is_positive() { "" } else { "not: " });
        }
        print(text)
    }
}
