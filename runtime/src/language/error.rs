//! The errors that a program can raise. [`fail!`](crate::fail) returns one.

use std::fmt;

/// The exit status after wrong usage.
pub const USAGE_STATUS: u8 = 2;
/// The exit status after a fault in Carrier itself.
pub const BUG_STATUS: u8 = 70;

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
    Interrupt,
    Bug,
}

impl ErrorKind {
    pub fn can_be_trapped(self) -> bool {
        !matches!(self, Self::Stop | Self::Interrupt | Self::Bug)
    }

    /// That of `⎕EN`, as in Dyalog APL.
    pub fn number(self) -> u16 {
        match self {
            Self::WsFull => 1,
            Self::Syntax => 2,
            Self::Index => 3,
            Self::Rank => 4,
            Self::Length => 5,
            Self::Value => 6,
            Self::Limit => 10,
            Self::Domain => 11,
            Self::File => 22,
            Self::Signal => 500,
            Self::Stop | Self::Interrupt | Self::Bug => 0,
        }
    }

    /// The exit status of an executable, and the status of a library's call.
    pub fn status(self) -> u8 {
        if self == Self::Bug { BUG_STATUS } else { 1 }
    }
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
            Self::Interrupt => "INTERRUPT",
            Self::Bug => "error",
        })
    }
}

/// A range of the source's bytes, and the number of the function that holds it (0: none).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Site {
    pub start: u32,
    pub end: u32,
    pub function: u32,
}

/// Boxed, so that a `Result` stays as small as its value.
#[derive(Clone, Debug)]
pub struct Error(pub Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: ErrorKind,
    /// Its kind's, unless `⎕SIGNAL` has given another.
    pub number: u16,
    pub facts: String,
    /// Which base argument failed, in ravel order, until the application form names its place.
    pub cell: Option<usize>,
    /// The base argument of the outermost application so far, and how long the facts were before that named it.
    pub outermost: Option<(usize, usize)>,
    /// Where it happened, then each call that led there.
    pub trace: Vec<Site>,
}

impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, facts: String) -> Self {
        Self(Box::new(Details { kind, number: kind.number(), facts, cell: None, outermost: None, trace: Vec::new() }))
    }

    pub fn is_stop(&self) -> bool {
        self.0.kind == ErrorKind::Stop
    }

    /// Blames one base argument, unless the error comes from inside a defined function.
    #[cold]
    pub fn in_cell(mut self, cell: usize) -> Self {
        self.0.outermost = Some((cell, self.0.facts.len()));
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
        return Err($crate::language::error::Error::new($crate::language::error::ErrorKind::$kind, format!($($facts)*)))
    };
}

pub use fail;

/// "1 item", "3 items".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
