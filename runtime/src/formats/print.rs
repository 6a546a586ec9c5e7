//! How an array prints: a row to a line. The entry point is [`print()`].

use crate::array::{Array, Value};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::numeral::{write_exact, write_number};
use crate::language::scalar::{Kind, Scalar, to_char};
use crate::language::settings::precision;
use std::cell::Cell;
use std::ops::Range;

const CHUNK: usize = 32 << 10;

type Display = fn(&Array) -> String;

thread_local! {
    /// How the REPL shows the value of a statement, if not as it prints.
    pub static DISPLAY: Cell<Option<Display>> = const { Cell::new(None) };
}

/// Takes the text as UTF-8, in pieces.
type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// How many digits a number gets.
#[derive(Clone, Copy)]
pub enum Digits {
    /// Those that `⎕PP` asks for.
    Rounded,
    /// The fewest that give it back.
    Exact,
}

pub fn print(value: &Value, write: Sink) -> Result<()> {
    print_with(Digits::Rounded, value, write)
}

pub fn print_with(digits: Digits, value: &Value, write: Sink) -> Result<()> {
    let array = value.to_array(1);
    let mut printer = Printer::new(&array, digits, write);
    printer.measure();
    printer.node(0, 0)?;
    (printer.write)(&printer.text)
}

/// Whether no leaf is a character. Mixed leaves may all be numbers: large integers beside floats.
pub fn has_only_numbers(array: &Array) -> bool {
    array.kind().is_numeric() || (0..array.leaf_count()).all(|at| !array.is_text(array.rank(), at))
}

/// How far an array has been printed, if it comes some major cells at a time and is not aligned.
#[derive(Default)]
pub struct Printed {
    has_started: bool,
    ends_in_a_number: bool,
}

impl Printed {
    /// Prints the next major cells. A vector still needs its line end after the last.
    pub fn go_on(&mut self, array: &Array, digits: Digits, write: Sink) -> Result<()> {
        let Some(last) = array.count(1).checked_sub(1) else { return Ok(()) };
        let mut printer = Printer::new(array, digits, write);
        let follows = std::mem::replace(&mut self.has_started, true);
        if array.rank() == 1 {
            let after_number = std::mem::replace(&mut self.ends_in_a_number, !array.is_text(1, last));
            printer.text.extend((follows && (after_number || !array.is_text(1, 0))).then_some(b' '));
            printer.leaves(0..last + 1)?;
        } else {
            printer.text.resize(if follows { array.rank() - 2 } else { 0 }, b'\n');
            printer.node(0, 0)?;
        }
        (printer.write)(&printer.text)
    }
}

struct Printer<'a> {
    array: &'a Array,
    digits: Digits,
    precision: usize,
    /// Of each column, if the columns are aligned.
    widths: Buffer<u8>,
    text: Vec<u8>,
    write: Sink<'a>,
}

fn columns(number: &[u8]) -> u8 {
    number.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u8
}

impl<'a> Printer<'a> {
    fn new(array: &'a Array, digits: Digits, write: Sink<'a>) -> Self {
        Self { array, digits, precision: precision(), widths: Buffer::new(), text: Vec::new(), write }
    }

    #[inline]
    fn number(&mut self, number: Scalar) {
        match self.digits {
            Digits::Rounded => write_number(&mut self.text, number, self.precision),
            Digits::Exact => write_exact(&mut self.text, number),
        }
    }

    fn measure(&mut self) {
        let array = self.array;
        let edges = array.edges(array.rank() - 1);
        if edges.len() <= 2 || !edges.windows(2).all(|edge| edge[1] - edge[0] == edges[1]) || !has_only_numbers(array) {
            return;
        }
        self.widths = Buffer::filled(edges[1], 0);
        for start in &edges[..edges.len() - 1] {
            for (column, at) in (*start..start + edges[1]).enumerate() {
                self.number(array.leaf(at));
                self.widths[column] = columns(&self.text).max(self.widths[column]);
                self.text.clear();
            }
        }
    }

    fn node(&mut self, level: usize, node: usize) -> Result<()> {
        let (children, rank) = (self.array.children(level, node), self.array.rank() - level);
        if rank == 1 {
            return self.row(children);
        }
        for child in children.clone() {
            if child > children.start {
                self.text.resize(self.text.len() + rank - 2, b'\n');
                self.hand_over()?;
            }
            self.node(level + 1, child)?;
        }
        Ok(())
    }

    fn row(&mut self, leaves: Range<usize>) -> Result<()> {
        self.leaves(leaves)?;
        self.text.push(b'\n');
        self.hand_over()
    }

    #[inline]
    fn leaves(&mut self, leaves: Range<usize>) -> Result<()> {
        if self.array.kind() == Kind::Narrow && self.array.leaves::<u8>()[leaves.clone()].is_ascii() {
            for piece in self.array.leaves::<u8>()[leaves].chunks(CHUNK) {
                self.text.extend_from_slice(piece);
                self.hand_over()?;
            }
        } else {
            let mut after_number = false;
            for (column, at) in leaves.enumerate() {
                let leaf = self.array.leaf(at);
                let is_number = !matches!(leaf, Scalar::Char(_));
                if column > 0 && (is_number || after_number) {
                    self.text.push(b' ');
                }
                after_number = is_number;
                self.leaf(leaf, column);
                self.hand_over()?;
            }
        }
        Ok(())
    }

    fn leaf(&mut self, leaf: Scalar, column: usize) {
        if let Scalar::Char(code) = leaf {
            return self.text.extend_from_slice(to_char(code).encode_utf8(&mut [0; 4]).as_bytes());
        }
        let start = self.text.len();
        self.number(leaf);
        if let Some(width) = self.widths.get(column) {
            let blanks = usize::from(width - columns(&self.text[start..]));
            self.text.resize(self.text.len() + blanks, b' ');
            self.text[start..].rotate_right(blanks);
        }
    }

    #[inline]
    fn hand_over(&mut self) -> Result<()> {
        if self.text.len() >= CHUNK {
            (self.write)(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }
}
