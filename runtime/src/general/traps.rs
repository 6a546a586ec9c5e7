//! `⎕SIGNAL`, and the last error that was trapped: `⎕EM`, `⎕EN` and `⎕DM`.

use crate::array::{Array, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::text;
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::report::Texts;
use crate::language::scalar::{Kind, Scalar};
use crate::system::files;
use std::cell::{Cell, RefCell};

const MAX_NUMBER: i64 = 999;

struct Caught {
    error: Error,
    /// To find lines and columns takes time, so it waits until it is asked for.
    report: Option<String>,
}

thread_local! {
    /// Those of the program that this thread runs.
    pub static TEXTS: Cell<Texts> = Cell::default();
    static CAUGHT: RefCell<Option<Caught>> = const { RefCell::new(None) };
}

pub fn catch(error: Error) {
    CAUGHT.set(Some(Caught { error, report: None }));
}

/// Makes the report now, as the program's text may be gone when the next one asks for it.
pub fn keep_report() {
    CAUGHT.with_borrow_mut(|caught| {
        caught
            .iter_mut()
            .for_each(|Caught { error, report }| _ = report.get_or_insert_with(|| TEXTS.get().describe(error)))
    });
}

fn last<T: Default>(read: impl FnOnce(&Caught) -> T) -> T {
    CAUGHT.with_borrow(|caught| caught.as_ref().map(read).unwrap_or_default())
}

pub fn message() -> Array {
    text::from_str(&last(|Caught { error, .. }| match error.0.kind {
        ErrorKind::Signal => error.0.facts.clone(),
        kind => format!("{kind}: {}", error.0.facts),
    }))
}

pub fn number() -> Array {
    Value::Int(last(|caught| caught.error.0.number).into()).to_array(0)
}

pub fn report() -> Array {
    keep_report();
    files::into_lines(text::from_str(&last(|caught| caught.report.clone().unwrap_or_default())))
}

fn error_number(leaf: Scalar, least: i64) -> Result<u16> {
    match leaf.whole("an error's number")? {
        number if (least..=MAX_NUMBER).contains(&number) => Ok(number as u16),
        _ => fail!(Domain, "an error's number is from {least} to {MAX_NUMBER}, not {leaf}"),
    }
}

/// The numbers of a trap, once they are known to be such.
pub fn check_numbers(numbers: Cells) -> Result<Array> {
    (0..numbers.array.leaf_count()).try_for_each(|at| error_number(numbers.array.leaf(at), 0).map(drop))?;
    Ok(crate::kernels::structure::basic::merge_axes(numbers, numbers.rank()))
}

/// Raises the last error again, with its own place, unless one of a trap's numbers is its number or 0.
pub fn pass_on(numbers: Cells) -> Result<Array> {
    let error = CAUGHT
        .with_borrow(|caught| caught.as_ref().map(|caught| caught.error.clone()))
        .expect("a handler follows an error");
    let is_wanted =
        |at| error_number(numbers.array.leaf(at), 0).is_ok_and(|number| [0, error.0.number].contains(&number));
    if !(0..numbers.array.leaf_count()).any(is_wanted) {
        return Err(error);
    }
    numbers.map(Kind::Bool, |_| Ok(Scalar::Int(0)))
}

pub fn signal(texts: Cells) -> Result<Array> {
    texts.map(Kind::Bool, |row| match texts.items(row).next().map(|at| texts.array.leaf(at)) {
        Some(number @ (Scalar::Int(_) | Scalar::Float(_))) if texts.items(row).len() == 1 => {
            Err(numbered(format!("number {number}"), error_number(number, 1)?))
        }
        None if !texts.array.is_text(texts.level, row) => {
            fail!(Domain, "⎕SIGNAL has no text and no number; to signal only if C is 1, write 'text' ⎕SIGNAL C/600")
        }
        _ => fail!(Signal, "{}", text::to_string(texts, row, "the argument of ⎕SIGNAL")?),
    })
}

fn numbered(facts: String, number: u16) -> Error {
    let mut error = Error::new(ErrorKind::Signal, facts);
    error.0.number = number;
    error
}

/// `T ⎕SIGNAL N`, which does nothing if N is empty.
pub fn signal_with_number(both: &PairedCells) -> Result<Array> {
    both.map(Kind::Bool, |text, numbers| {
        let Some(first) = both.right.items(numbers).next() else { return Ok(Scalar::Int(0)) };
        let facts = text::to_string(both.left, text, "the left argument of ⎕SIGNAL")?;
        Err(numbered(facts, error_number(both.right.array.leaf(first), 1)?))
    })
}
