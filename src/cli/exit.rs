//! How a command ends: what it prints, and its exit code.

use crate::error::{Error, Result};
use crate::progress;
use crate::stop::Stop;
use std::io::{ErrorKind, Write};

/// How a command that met no error has ended.
#[derive(Clone, Copy)]
pub enum Exit {
    Done = 0,
    NoProof = 1,
}

pub fn code(result: Result<Exit>, stop: &Stop) -> u8 {
    match result {
        Ok(exit) => exit as u8,
        Err(Error::Stopped) if !stop.is_cancelled() => {
            progress::note(format!("stopped: {}", stop.reason()));
            Exit::NoProof as u8
        }
        Err(error) => {
            let label = if matches!(error, Error::Invalid(_)) { "invalid" } else { "error" };
            progress::note(format!("{label}: {error}"));
            error.exit_code()
        }
    }
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<Exit> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::input(format!("standard output: {error}"))),
        _ => Ok(Exit::Done),
    }
}
