//! [`Stored`]: values of one physical type, side by side: those of a dictionary, or of a batch.

use super::encodings::{take, take_counted};
use super::fault::{Read, damaged};
use super::storage::room;
use crate::heap::Buffer;
use parquet::basic::Type;
use parquet::schema::types::ColumnDescriptor;

/// A string of up to so many bytes is copied in one step.
const STEP: usize = 16;
/// The Julian day of 1970-01-01.
const EPOCH_DAY: i64 = 2_440_588;
const MICROS_IN_A_DAY: i64 = 86_400_000_000;

pub struct Stored {
    pub physical: Type,
    /// The bytes of each value in a page, unless that varies. A boolean counts as one.
    pub width: Option<usize>,
    /// Integers, the bits of floats of 64 bits, or the microseconds of an `INT96`.
    pub words: Buffer<i64>,
    /// The offsets of strings among the bytes.
    pub edges: Buffer<usize>,
    pub bytes: Buffer<u8>,
    /// Those of the strings that have come from a dictionary.
    pub keys: Buffer<u32>,
}

/// Nanoseconds of the day, and then the day.
fn micros(time: [u8; 12]) -> i64 {
    let [nanos @ .., a, b, c, d] = time;
    let days = i64::from(i32::from_le_bytes([a, b, c, d])) - EPOCH_DAY;
    days.wrapping_mul(MICROS_IN_A_DAY).wrapping_add(i64::from_le_bytes(nanos).div_euclid(1000))
}

impl Stored {
    pub fn new(column: &ColumnDescriptor) -> Self {
        let width = match column.physical_type() {
            Type::BOOLEAN => Some(1),
            Type::INT32 | Type::FLOAT => Some(4),
            Type::INT64 | Type::DOUBLE => Some(8),
            Type::INT96 => Some(12),
            Type::FIXED_LEN_BYTE_ARRAY => Some(column.type_length().max(0) as usize),
            Type::BYTE_ARRAY => None,
        };
        let (words, edges, bytes) = (Buffer::new(), Buffer::from_slice(&[0]), Buffer::new());
        Self { physical: column.physical_type(), width, words, edges, bytes, keys: Buffer::new() }
    }

    pub fn has_strings(&self) -> bool {
        matches!(self.physical, Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY)
    }

    pub fn count(&self) -> usize {
        self.words.len() + self.edges.len() - 1
    }

    pub fn string(&self, at: usize) -> &[u8] {
        &self.bytes[self.edges[at]..self.edges[at + 1]]
    }

    fn add_words<const WIDTH: usize>(&mut self, data: &[u8], word: impl Fn([u8; WIDTH]) -> i64) {
        self.words.extend(data.as_chunks().0.iter().map(|&bytes| word(bytes)));
    }

    /// Splits so many values off the plain encoding.
    pub fn add_plain(&mut self, data: &mut &[u8], count: usize) -> Read<()> {
        let Some(width) = self.width else {
            for _ in 0..count {
                self.bytes.extend_from_slice(take_counted(data)?);
                self.edges.push(self.bytes.len());
            }
            return Ok(());
        };
        let data = take(data, count * width)?;
        match self.physical {
            Type::BOOLEAN => self.add_words(data, |[bit]| i64::from(bit != 0)),
            Type::INT32 => self.add_words(data, |bytes| i32::from_le_bytes(bytes).into()),
            Type::FLOAT => self.add_words(data, |bytes| f64::from(f32::from_le_bytes(bytes)).to_bits() as i64),
            Type::INT64 | Type::DOUBLE => self.add_words(data, i64::from_le_bytes),
            Type::INT96 => self.add_words(data, micros),
            Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => {
                let start = self.bytes.len();
                self.edges.extend((1..count + 1).map(|number| start + number * width));
                self.bytes.extend_from_slice(data);
            }
        }
        Ok(())
    }

    /// Lets a dictionary's last string be copied in one step too.
    pub fn pad(&mut self) {
        self.bytes.extend_from_slice(&[0; STEP]);
    }

    /// Adds the values of a padded dictionary that some keys stand for.
    pub fn add_keyed(&mut self, dictionary: &Self, keys: &[u32]) -> Read<()> {
        if !keys.is_empty() && keys.iter().fold(0, |most, &key| key.max(most)) as usize >= dictionary.count() {
            return Err(damaged("a key lies outside its dictionary"));
        }
        let (words, edges, bytes) = (&*dictionary.words, &*dictionary.edges, &*dictionary.bytes);
        if !self.has_strings() {
            self.words.extend(keys.iter().map(|&key| words[key as usize]));
            return Ok(());
        }
        self.keys.extend_from_slice(keys);
        let (first, mut end) = (self.edges.len() - 1, self.bytes.len());
        self.edges.extend(keys.iter().map(|&key| {
            end += edges[key as usize + 1] - edges[key as usize];
            end
        }));
        if self.bytes.is_empty() {
            self.bytes = room(end + STEP);
        }
        self.bytes.resize(end + STEP, 0);
        let out = &mut *self.bytes;
        for (&key, edge) in keys.iter().zip(self.edges[first..].windows(2)) {
            let (from, to, len) = (edges[key as usize], edge[0], edge[1] - edge[0]);
            if len <= STEP {
                out[to..to + STEP].copy_from_slice(&bytes[from..from + STEP]);
            } else {
                out[to..to + len].copy_from_slice(&bytes[from..from + len]);
            }
        }
        self.bytes.resize(end, 0);
        Ok(())
    }
}
