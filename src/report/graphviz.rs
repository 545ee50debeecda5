//! Graphviz, which draws the pictures.

use crate::error::{Error, Result};
use crate::wording::excerpt;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

pub fn find() -> Result<PathBuf> {
    which::which("dot").map_err(|_| {
        Error::Program("SVG needs Graphviz's `dot`, which is not on PATH; `--format dot` needs nothing".into())
    })
}

pub fn svg(graph: &str) -> Result<String> {
    let failed = |cause: String| Error::Program(format!("Graphviz failed: {cause}"));
    let program = find()?;
    let run = || {
        let mut input = tempfile::tempfile()?;
        input.write_all(graph.as_bytes())?;
        input.rewind()?;
        Command::new(program).arg("-Tsvg").stdin(input).output()
    };
    let output = run().map_err(|error| failed(error.to_string()))?;
    if !output.status.success() {
        return Err(failed(excerpt(&String::from_utf8_lossy(&output.stderr))));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
