//! What can go wrong, sorted by the exit code that it earns.

use std::fmt;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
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
    pub fn input(message: impl fmt::Display) -> Self {
        Self::Input(message.to_string())
    }

    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Input(format!("{}: {cause}", crate::wording::display_name(path)))
    }

    pub fn cause(self) -> String {
        match self {
            Self::Invalid(message) | Self::Input(message) | Self::Program(message) => message,
            Self::Stopped => "interrupted".into(),
        }
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Invalid(_) => 1,
            Self::Input(_) => 2,
            Self::Program(_) => 3,
            Self::Stopped => 130,
        }
    }
}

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
