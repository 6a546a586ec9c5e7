//! The errors that a program can raise. [`fail!`](crate::fail) returns one.

use crate::abi::Site;
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    Value,
    Rank,
    Length,
    Domain,
    Index,
    File,
    Limit,
    WsFull,
    /// From `⎕SIGNAL`.
    Signal,
    /// Not a fault: a bare `→`, or a closed pipe, leaves every function as an error would.
    Stop,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "SYNTAX ERROR",
            Self::Value => "VALUE ERROR",
            Self::Rank => "RANK ERROR",
            Self::Length => "LENGTH ERROR",
            Self::Domain => "DOMAIN ERROR",
            Self::Index => "INDEX ERROR",
            Self::File => "FILE ERROR",
            Self::Limit => "LIMIT ERROR",
            Self::WsFull => "WS FULL",
            Self::Signal => "ERROR",
            Self::Stop => "STOP",
        })
    }
}

/// Boxed, so that a `Result` stays as small as its value.
#[derive(Clone, Debug)]
pub struct Error(pub Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: ErrorKind,
    pub facts: String,
    /// Which base argument failed, in ravel order, until the application form names its place.
    pub cell: Option<usize>,
    /// Where it happened, then each call that led there.
    pub trace: Vec<Site>,
}

impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, facts: String) -> Self {
        Self(Box::new(Details { kind, facts, cell: None, trace: Vec::new() }))
    }

    /// Blames one base argument, unless the error comes from inside a defined function.
    #[cold]
    pub fn in_cell(mut self, cell: usize) -> Self {
        if self.0.trace.is_empty() {
            self.0.cell = Some(cell);
        }
        self
    }
}

/// Returns an error of the given kind, with formatted facts.
#[macro_export]
macro_rules! fail {
    ($kind:ident, $($facts:tt)*) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($facts)*)))
    };
}

/// "1 item", "3 items".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
