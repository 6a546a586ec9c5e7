//! What records need beyond the functions of their fields: [`keys`] to compare them, and [`same_lengths`].

use crate::array::{Array, Builder, Cells, Value};
use crate::fail;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar, to_char};

/// So many bytes make a whole number that a float holds exactly, and that no tolerance takes for another.
const BYTES_IN_A_WORD: u32 = 6;
/// In a key's bytes, these stand below and above all those of text.
const END: u8 = 0;
const ROW: u8 = 1;
const NUMBER: u8 = 0xFF;

/// Packs a key's bytes into numbers.
struct Packer {
    out: Builder,
    word: i64,
    count: u32,
}

impl Packer {
    #[inline]
    fn byte(&mut self, byte: u8) {
        (self.word, self.count) = (self.word << 8 | i64::from(byte), self.count + 1);
        if self.count == BYTES_IN_A_WORD {
            self.flush();
        }
    }

    #[inline]
    fn flush(&mut self) {
        if self.count > 0 {
            self.out.push(Scalar::Int(self.word << (8 * (BYTES_IN_A_WORD - self.count))));
            (self.word, self.count) = (0, 0);
        }
    }

    #[inline]
    fn leaf(&mut self, leaf: Scalar) {
        match leaf {
            Scalar::Char(code @ ..0x80) => self.byte(code as u8 + 1),
            Scalar::Char(code) => to_char(code).encode_utf8(&mut [0; 4]).bytes().for_each(|byte| self.byte(byte + 1)),
            number => {
                self.byte(NUMBER);
                self.flush();
                self.out.push(number);
            }
        }
    }

    fn node(&mut self, array: &Array, level: usize, node: usize) {
        match array.rank() - level {
            0 => return self.leaf(array.leaf(node)),
            1 => array.children(level, node).for_each(|at| self.leaf(array.leaf(at))),
            _ => array.children(level, node).for_each(|child| {
                self.byte(ROW);
                self.node(array, level + 1, child);
            }),
        }
        self.byte(END);
    }
}

/// A row of numbers for each item. The rows compare as the items do, and none is the start of another, so the keys of
/// a record's fields can be catenated. A number stands for itself, and keeps its tolerance.
pub fn keys(items: Cells) -> Array {
    let mut packer = Packer { out: Builder::new(2, Kind::Int), word: 0, count: 0 };
    packer.out.reserve(1, items.count());
    for item in 0..items.count() {
        packer.node(items.array, items.level, item);
        packer.flush();
        packer.out.close(1, false);
    }
    packer.out.finish(false)
}

/// Fails unless all the major cells of `lengths` match. `names` has a row of text that names each.
pub fn same_lengths(names: &Array, lengths: &Array) -> Result<Array> {
    let cell = |at| lengths.node(1, at).to_array(0);
    if (1..lengths.count(1)).all(|at| super::search::locate::arrays_match(&cell(0), &cell(at))) {
        return Ok(Value::Int(1).to_array(0));
    }
    let name = |row| -> String {
        let character = |at| if let Scalar::Char(code) = names.leaf(at) { Some(to_char(code)) } else { None };
        names.children(1, row).filter_map(character).collect()
    };
    if lengths.rank() > 1 {
        fail!(Length, "the rows of {} must be as many and as long as those of {}", name(1), name(0));
    }
    let each: Vec<String> = (0..lengths.count(1)).map(|at| format!("{} has {}", name(at), lengths.leaf(at))).collect();
    fail!(Length, "the columns of a table must be of one length, but {}", each.join(", "))
}
