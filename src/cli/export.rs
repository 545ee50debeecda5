use super::check::Source;
use super::exit::Exit;
use super::options::OutputOptions;
use crate::error::Result;

/// Check a certificate, and write it in another format
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neverhalt export solutions/S4.json --format coq -o S4.v && coqc S4.v
  neverhalt export solutions/P.json --format svg --picture term -o P.svg")]
pub struct Export {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    output: OutputOptions,
}

impl Export {
    pub fn run(self) -> Result<Exit> {
        self.output.refuse_overlap(self.source.files())?;
        self.output.show(&self.source.load()?)
    }
}
