//! [`Keys`]: numbers the distinct keys of all the batches, in the order of their first appearance.
//!
//! Keys are one class only if they are identical, however their batches are stored. The program
//! groups the classes again at the end, and so brings in the tolerance.

use crate::array::{Array, Cells};
use crate::heap::Buffer;
use crate::kernels::search::table::Table;
use crate::kernels::search::words::Words;
use crate::language::number::is_small_whole;
use crate::language::scalar::{Kind, Scalar};

/// In a key's spelling, a character below this one is its byte. All else follows this byte.
const ESCAPE: u8 = u8::MAX;

type Key = (u64, u64);

/// The classes of one batch.
#[derive(Default)]
pub struct Classes {
    pub of_rows: Buffer<usize>,
    /// The rows that have opened one.
    pub firsts: Buffer<usize>,
    /// How many there are in all the batches so far.
    pub count: usize,
}

#[derive(Default)]
struct Spellings {
    ends: Buffer<usize>,
    bytes: Buffer<u8>,
}

impl Spellings {
    fn get(&self, class: usize) -> &[u8] {
        &self.bytes[class.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[class]]
    }
}

pub struct Keys {
    table: Table<Key>,
    spellings: Spellings,
    pub classes: Classes,
}

#[inline(always)]
fn scalar_key(scalar: Scalar) -> Key {
    match scalar {
        Scalar::Int(n) => (n as u64, 0),
        Scalar::Float(x) if is_small_whole(x) => (x as i64 as u64, 0),
        Scalar::Float(x) => (x.to_bits(), 1),
        Scalar::Char(code) => (code.into(), 2),
    }
}

fn spell(array: &Array, level: usize, node: usize, out: &mut Buffer<u8>) {
    if level == array.rank() {
        return match scalar_key(array.leaf(node)) {
            (code, 2) if code < ESCAPE.into() => out.push(code as u8),
            (bits, tag) => {
                out.extend_from_slice(&[ESCAPE, tag as u8]);
                out.extend_from_slice(&bits.to_le_bytes());
            }
        };
    }
    for child in array.children(level, node) {
        spell(array, level + 1, child, out);
        if level + 1 < array.rank() {
            out.extend_from_slice(&[ESCAPE, 3 + (level % 250) as u8]);
        }
    }
}

/// Notes the class of the next row. `spelling` is empty where the key is all of it.
#[inline(always)]
fn add(table: &mut Table<Key>, (spellings, classes): (&mut Spellings, &mut Classes), key: Key, spelling: &[u8]) {
    let is_whole = spelling.len() < size_of::<Key>();
    let class = table.find_or_add(key, classes.count, |class| is_whole || spellings.get(class) == spelling);
    if class == classes.count {
        spellings.bytes.extend_from_slice(if is_whole { &[] } else { spelling });
        spellings.ends.push(spellings.bytes.len());
        classes.firsts.push(classes.of_rows.len());
        classes.count += 1;
    }
    classes.of_rows.push(class);
}

#[inline(never)]
fn add_any(table: &mut Table<Key>, state: (&mut Spellings, &mut Classes), keys: &Array, scratch: &mut Buffer<u8>) {
    scratch.clear();
    spell(keys, 1, state.1.of_rows.len(), scratch);
    add(table, state, Words::from_buffers(&[0, scratch.len()], scratch).key(0), scratch);
}

impl Keys {
    pub fn new() -> Self {
        Self { table: Table::new(usize::MAX / 8), spellings: Spellings::default(), classes: Classes::default() }
    }

    /// The keys are the major cells.
    pub fn classify(&mut self, keys: &Array) {
        let (Self { table, spellings, classes }, rows) = (self, 0..keys.count(1));
        classes.of_rows.clear();
        classes.firsts.clear();
        let mut scratch = Buffer::with_capacity(1);
        let narrowed: Buffer<u8>;
        let (words, bytes) = match (keys.rank(), keys.kind()) {
            (1, Kind::Int) => {
                let (leaves, add) =
                    (keys.leaves::<i64>(), |table: &mut _, _, key| add(table, (spellings, classes), key, &[]));
                return table.each_key(rows, |row| scalar_key(Scalar::Int(leaves[row])), add);
            }
            (1, _) => {
                let add = |table: &mut _, _, key| add(table, (spellings, classes), key, &[]);
                return table.each_key(rows, |row| scalar_key(keys.leaf(row)), add);
            }
            (2, Kind::Narrow) => (Words::new(Cells { array: keys, level: 1 }), keys.leaves()),
            (2, Kind::Wide) => {
                let mut bytes = Buffer::with_capacity(keys.leaf_count());
                bytes.extend(keys.leaves::<u32>().iter().map(|&code| code.min(ESCAPE.into()) as u8));
                narrowed = bytes;
                (Words::from_buffers(keys.edges(1), &narrowed), &narrowed[..])
            }
            _ => return rows.for_each(|_| add_any(table, (spellings, classes), keys, &mut scratch)),
        };
        let escape_from =
            |start: usize| memchr::memchr(ESCAPE, &bytes[start..]).map_or(usize::MAX, |more| start + more);
        let (ends, mut escape) = (&keys.edges(1)[1..], escape_from(0));
        table.each_key(
            rows,
            |row| words.key(row),
            |table, row, key| {
                if ends[row] <= escape {
                    return add(table, (spellings, classes), key, words.get(row));
                }
                escape = escape_from(ends[row]);
                add_any(table, (spellings, classes), keys, &mut scratch);
            },
        );
    }
}
