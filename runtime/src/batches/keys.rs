//! [`Keys`]: numbers the distinct keys of all the batches, in the order of their first appearance.
//!
//! Keys are one class only if they are identical, however their batches are stored. The program
//! groups the classes again at the end, and so brings in the tolerance.

use crate::array::{Array, Builder, Cells};
use crate::heap::Buffer;
use crate::kernels::search::table::Table;
use crate::kernels::search::words::Words;
use crate::language::number::is_small_whole;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::origin;
use crate::process::cpu::vectorised;

/// In a key's spelling, a character below this one is its byte. All else follows this byte.
const ESCAPE: u8 = u8::MAX;

/// A number is spelled in so many bytes: that one, a tag, and its bits.
const NUMERAL: usize = 10;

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
    /// How many keys it has been given, if it only looks others up from now on.
    closed_on: Option<usize>,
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

/// The classes so far, apart from their table.
struct Known<'a> {
    spellings: &'a mut Spellings,
    /// Without these, no class is opened, and a new key has the number after the last.
    firsts: Option<&'a mut Buffer<usize>>,
}

impl Known<'_> {
    /// The class of a row. Its spelling is asked for only if the key is a mere hash.
    #[inline(always)]
    fn class<'s>(&mut self, table: &mut Table<Key>, row: usize, key: Key, spelling: impl Fn() -> &'s [u8]) -> usize {
        let (count, is_whole) = (self.spellings.ends.len(), !Words::is_hashed(key));
        let is_it = |class| is_whole || self.spellings.get(class) == spelling();
        if self.firsts.is_none() {
            return table.find(key, is_it).unwrap_or(count);
        }
        let class = table.find_or_add(key, count, is_it);
        if class == count {
            self.open(row, if is_whole { &[] } else { spelling() });
        }
        class
    }

    /// Writes the classes of the rows from `start` on.
    #[inline(always)]
    fn classify<'s>(
        &mut self,
        table: &mut Table<Key>,
        (mut start, classes): (usize, &mut [usize]),
        key: impl Fn(usize) -> Key,
        spelling: impl Fn(usize) -> &'s [u8],
    ) {
        while table.is_small() {
            let is_it = |at, key, class| !Words::is_hashed(key) || self.spellings.get(class) == spelling(start + at);
            start += table.find_while_present(
                &mut classes[start..],
                #[inline(always)]
                |at| key(start + at),
                is_it,
            );
            let Some(class) = classes.get_mut(start) else { return };
            *class = self.class(table, start, key(start), || spelling(start));
            start += 1;
        }
        table.each_key(
            start..classes.len(),
            key,
            #[inline(always)]
            |table, row, key| classes[row] = self.class(table, row, key, || spelling(row)),
        );
    }

    #[inline(never)]
    fn open(&mut self, row: usize, spelling: &[u8]) {
        self.spellings.bytes.extend_from_slice(spelling);
        self.spellings.ends.push(self.spellings.bytes.len());
        self.firsts.iter_mut().for_each(|firsts| firsts.push(row));
    }

    #[inline(never)]
    fn class_of_any(&mut self, table: &mut Table<Key>, keys: &Array, row: usize, scratch: &mut Buffer<u8>) -> usize {
        scratch.clear();
        spell(keys, 1, row, scratch);
        self.class(table, row, Words::from_buffers(&[0, scratch.len()], scratch).key(0), || scratch)
    }

    /// `bytes` are the leaves of the keys, with [`ESCAPE`] for any from there on.
    #[inline(never)]
    fn classify_words(
        &mut self,
        table: &mut Table<Key>,
        keys: &Array,
        (words, bytes): (Words, &[u8]),
        classes: &mut [usize],
    ) {
        let (ends, mut scratch, mut start) = (&keys.edges(1)[1..], Buffer::with_capacity(1), 0_usize);
        loop {
            let escape = start.checked_sub(1).map_or(0, |before| ends[before]);
            let end = match memchr::memchr(ESCAPE, &bytes[escape..]) {
                Some(more) => start + gallop(&ends[start..], escape + more),
                None => classes.len(),
            };
            self.classify(
                table,
                (start, &mut classes[..end]),
                #[inline(always)]
                |row| words.key(row),
                |row| words.get(row),
            );
            let Some(class) = classes.get_mut(end) else { return };
            (*class, start) = (self.class_of_any(table, keys, end, &mut scratch), end + 1);
        }
    }
}

/// How many of the ascending ends are at most a place.
fn gallop(ends: &[usize], place: usize) -> usize {
    let mut reach = 1;
    while ends.get(reach - 1).is_some_and(|&end| end <= place) {
        reach *= 4;
    }
    ends[..reach.min(ends.len())].partition_point(|&end| end <= place)
}

impl Keys {
    pub fn new() -> Self {
        Self {
            table: Table::new(usize::MAX / 8),
            spellings: Spellings::default(),
            classes: Classes::default(),
            closed_on: None,
        }
    }

    /// One that has these keys, and takes no more.
    pub fn closed_on(keys: &Array) -> Self {
        let mut all = Self { table: Table::new(keys.count(1)), ..Self::new() };
        all.classify(keys);
        Self { closed_on: Some(keys.count(1)), ..all }
    }

    /// For `⍳`, or with `is_member` for `∊`: looks some keys up among those that it was closed on.
    pub fn look_up(&mut self, keys: &Array, is_member: bool) -> Array {
        self.classify(keys);
        let Classes { of_rows, firsts, count } = &self.classes;
        if is_member {
            return Array::vector(Kind::Bool, of_rows.iter().map(|class| u8::from(class < count)).collect());
        }
        let (origin, among, mut places) = (origin(), self.closed_on.expect("it is closed"), Buffer::new());
        places.extend(of_rows.iter().map(|&class| firsts.get(class).copied().unwrap_or(among) as i64 + origin));
        Array::vector(Kind::Int, places)
    }

    /// The same as [`Self::classify`], where rows that have one code are identical. Only the first of them is looked up.
    pub fn classify_coded(&mut self, keys: &Array, codes: &[u32]) {
        let count = vectorised!(codes.iter().fold(0, |highest, &code| code.max(highest))) as usize + 1;
        if count > codes.len() / 2 {
            return self.classify(keys);
        }
        let (mut is_seen, mut firsts) = (Buffer::filled(count, 0_u8), Buffer::new());
        for (row, &code) in codes.iter().enumerate() {
            if is_seen[code as usize] == 0 {
                is_seen[code as usize] = 1;
                firsts.push(row);
                if firsts.len() == count {
                    break;
                }
            }
        }
        let mut distinct = Builder::like(keys.rank(), keys);
        distinct.gather(keys, 1, firsts.iter().copied());
        self.classify(&distinct.finish_as_it_is());
        let (classes, mut of_codes) = (&mut self.classes, Buffer::filled(count, 0));
        firsts.iter().zip(&*classes.of_rows).for_each(|(&row, &class)| of_codes[codes[row] as usize] = class);
        classes.firsts.iter_mut().for_each(|first| *first = firsts[*first]);
        classes.of_rows.clear();
        let of_codes = &*of_codes;
        classes.of_rows.extend(codes.iter().map(|&code| of_codes[code as usize]));
    }

    /// The keys are the major cells.
    pub fn classify(&mut self, keys: &Array) {
        let Self { table, spellings, closed_on, classes: Classes { of_rows, firsts, count } } = self;
        of_rows.resize(keys.count(1), 0);
        if closed_on.is_none() {
            firsts.clear();
        }
        let mut known = Known { spellings, firsts: closed_on.is_none().then_some(firsts) };
        match (keys.rank(), keys.kind()) {
            (1, Kind::Int) => {
                let leaves = keys.leaves();
                known.classify(table, (0, of_rows), |row| scalar_key(Scalar::Int(leaves[row])), |_| &[])
            }
            (1, _) => known.classify(table, (0, of_rows), |row| scalar_key(keys.leaf(row)), |_| &[]),
            (2, Kind::Narrow) => {
                known.classify_words(table, keys, (Words::new(Cells { array: keys, level: 1 }), keys.leaves()), of_rows)
            }
            (2, Kind::Wide) => {
                let mut bytes = Buffer::with_capacity(keys.leaf_count());
                vectorised!(bytes.extend(keys.leaves::<u32>().iter().map(|&code| code.min(ESCAPE.into()) as u8)));
                known.classify_words(table, keys, (Words::from_buffers(keys.edges(1), &bytes), &bytes), of_rows)
            }
            (2, kind @ (Kind::Int | Kind::Float)) => {
                let (mut edges, mut bytes) = (Buffer::new(), Buffer::filled(NUMERAL * keys.leaf_count() + 1, ESCAPE));
                edges.extend(keys.edges(1).iter().map(|edge| NUMERAL * edge));
                for (spelled, &bits) in bytes.as_chunks_mut::<NUMERAL>().0.iter_mut().zip(keys.leaves::<u64>()) {
                    let (bits, tag) =
                        if kind == Kind::Int { (bits, 0) } else { scalar_key(Scalar::Float(f64::from_bits(bits))) };
                    spelled[1] = tag as u8;
                    spelled[2..].copy_from_slice(&bits.to_le_bytes());
                }
                let words = Words::from_buffers(&edges, &bytes);
                known.classify(table, (0, of_rows), |row| words.key(row), |row| words.get(row))
            }
            _ => {
                let mut scratch = Buffer::with_capacity(1);
                for (row, class) in of_rows.iter_mut().enumerate() {
                    *class = known.class_of_any(table, keys, row, &mut scratch);
                }
            }
        }
        *count = spellings.ends.len();
    }
}
