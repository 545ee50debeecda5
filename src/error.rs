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

/// Where something stands in a text. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: Option<usize>,
}

impl Place {
    pub fn start_of(line: usize) -> Self {
        Self { line, column: Some(1) }
    }

    /// The place that follows `text`, which starts here.
    pub fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((above, last)) => Self::start_of(self.line + 1 + above.matches('\n').count()).after(last),
            None => Self { column: self.column.map(|column| column + text.chars().count()), ..self },
        }
    }

    /// The place of `part`, a slice of `whole`, which starts here.
    pub fn of(self, part: &str, whole: &str) -> Self {
        let offset = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
        whole.get(..offset).map_or(self.line.into(), |before| self.after(before))
    }
}

/// Somewhere on this line.
impl From<usize> for Place {
    fn from(line: usize) -> Self {
        Self { line, column: None }
    }
}

/// A fault in a text. The caller knows the file and adds its name.
#[derive(Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub column: Option<usize>,
    pub cause: String,
}

pub type Parsed<T> = Result<T, ParseError>;

impl ParseError {
    pub fn new(place: impl Into<Place>, cause: impl fmt::Display) -> Self {
        let Place { line, column } = place.into();
        Self { line, column, cause: cause.to_string() }
    }

    /// For a text that is one line of something larger.
    pub fn within_line(&self) -> String {
        self.column.map_or(self.cause.clone(), |column| format!("{} (column {column})", self.cause))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.within_line())
    }
}

pub fn fail<T>(place: impl Into<Place>, cause: impl fmt::Display) -> Parsed<T> {
    Err(ParseError::new(place, cause))
}
