//! What can go wrong, sorted by the exit code that it earns.

use std::fmt;
use std::path::Path;

/// A value, or an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A well-formed certificate that proves nothing.
    Invalid(String),
    /// Bad usage or bad input.
    Input(String),
    /// An outside program is missing or failed.
    Program(String),
    /// A signal or a time limit ended work that has no partial result.
    Stopped,
}

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Input(format!("{}: {cause}", crate::wording::display_name(path)))
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Invalid(_) => 1,
            Self::Input(_) => 2,
            Self::Program(_) => 3,
            Self::Stopped => 130,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(message) | Self::Input(message) | Self::Program(message) => f.write_str(message),
            Self::Stopped => f.write_str("interrupted"),
        }
    }
}

impl std::error::Error for Error {}

/// A fault in a text. The caller knows the file and adds its name.
#[derive(Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub cause: String,
}

pub type Parsed<T> = Result<T, ParseError>;

impl ParseError {
    pub fn new(line: usize, cause: impl fmt::Display) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

pub fn fail<T>(line: usize, cause: impl fmt::Display) -> Parsed<T> {
    Err(ParseError::new(line, cause))
}
