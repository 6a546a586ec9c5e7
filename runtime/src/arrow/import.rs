//! [`Column`]: an argument in Arrow's form, and any range of its rows as an array.
//!
//! The producer vouches for the sizes of its buffers, which the interface does not give. All else
//! is checked, but only in the rows that are asked for.

use super::scan::first_bad;
use super::schema::{Element, Item, List, Type};
use super::{Argument, ArrowArray, place, strings};
use crate::array::{Array, Builder};
use crate::error::{Error, ErrorKind, Result};
use crate::fail;
use crate::heap::{Buffer, Loans, Plain, Vector};
use crate::value::Kind;
use std::ops::Range;

pub struct Column<'a> {
    what: &'a str,
    datatype: Type,
    chunks: &'a [ArrowArray],
    /// The row at which each chunk starts, and then the number of rows.
    pub starts: Vec<usize>,
    /// It has one row, and that is the argument.
    pub is_scalar: bool,
}

/// What is wrong with the nodes of one level.
pub enum Fault {
    /// A node, counted from the first that was asked for, and what it is.
    At(usize, &'static str),
    Malformed(&'static str),
}

pub type Read<T> = std::result::Result<T, Fault>;

impl<'a> Column<'a> {
    /// `what` names it in an error.
    ///
    /// # Safety
    /// The pointer is null, or to an argument as the header describes it, which outlives the column.
    pub unsafe fn new(argument: *const Argument, what: &'a str) -> Result<Self> {
        // SAFETY: see above.
        let (datatype, chunks, is_scalar) = unsafe {
            let Some(argument) = argument.as_ref() else { fail!(Domain, "{what} is missing") };
            let chunks = match argument.chunk_count {
                0 => &[],
                1.. if !argument.chunks.is_null() => {
                    std::slice::from_raw_parts(argument.chunks, argument.chunk_count as usize)
                }
                _ => fail!(Domain, "the chunks of {what} are missing"),
            };
            (Type::read(argument.schema, what)?, chunks, argument.is_scalar != 0)
        };
        if chunks.iter().any(|chunk| chunk.release.is_none() || chunk.length < 0) {
            fail!(Domain, "an ArrowArray of {what} is released, or has a negative length");
        }
        let mut starts = vec![0];
        chunks.iter().for_each(|chunk| starts.push((chunk.length as usize).saturating_add(starts[starts.len() - 1])));
        let column = Self { what, datatype, chunks, starts, is_scalar };
        if is_scalar && column.rows() != 1 {
            fail!(Length, "{what} is said to be a scalar, but has {} rows", column.rows());
        }
        Ok(column)
    }

    pub fn rows(&self) -> usize {
        self.starts[self.chunks.len()]
    }

    pub fn rank(&self) -> usize {
        self.datatype.rank() - usize::from(self.is_scalar)
    }

    pub fn element(&self) -> Element {
        self.datatype.item.element()
    }

    /// Rows of one chunk are lent, and those of several are copied.
    ///
    /// # Safety
    /// The loans end before the column does.
    pub unsafe fn import(&self, rows: Range<usize>, loans: &mut Loans) -> Result<Array> {
        let first = self.starts.partition_point(|&start| start <= rows.start) - 1;
        let mut parts = Vec::new();
        for (chunk, &start) in self.chunks.iter().zip(&self.starts).skip(first).take_while(|(_, at)| **at < rows.end) {
            let nodes = rows.start.saturating_sub(start)..(rows.end - start).min(chunk.length as usize);
            parts.push(self.part(Nodes::new(chunk, nodes), rows.start.max(start), loans)?);
        }
        match parts.len() {
            0 => self.part(Ok(None), 0, loans),
            1 => Ok(parts.remove(0)),
            _ => {
                let mut all = Builder::like(parts[0].rank(), &parts[0]);
                parts.iter().for_each(|part| all.copy(part, 1, 0..part.count(1)));
                Ok(all.finish(self.element() == Element::Text))
            }
        }
    }

    fn part(&self, rows: Read<Option<Nodes>>, first: usize, loans: &mut Loans) -> Result<Array> {
        let mut levels = Vec::new();
        match self.levels(rows, &mut levels, loans) {
            Ok(kind) => Ok(Array::assemble(kind, levels.len() - 1, levels)),
            Err(fault) => Err(Error::new(
                ErrorKind::Domain,
                match fault {
                    Fault::At(node, thing) => {
                        let edges = levels.iter().skip(usize::from(self.is_scalar)).map(Vector::slice);
                        let place = place(edges, node, first);
                        format!("{} {} {thing}", self.what, if place.is_empty() { "is" } else { "has" })
                            + &if place.is_empty() { place } else { format!(" at {place}, counting from 0") }
                    }
                    Fault::Malformed(why) => format!("{} is no valid Arrow array: {why}", self.what),
                },
            )),
        }
    }

    /// Adds the edge vectors and the leaves. After a fault, the edge vectors above it are there.
    fn levels(&self, rows: Read<Option<Nodes>>, levels: &mut Vec<Vector>, loans: &mut Loans) -> Read<Kind> {
        let mut nodes = rows?;
        levels.push(Vector::from_slice(&[0, nodes.map_or(0, |nodes| nodes.len)]));
        for &list in &self.datatype.lists {
            let Some(lists) = nodes else {
                levels.push(Vector::from_slice(&[0_usize]));
                continue;
            };
            lists.check_present()?;
            let (edges, children) = match list {
                List::Plain => lists.offsets(false, loans)?,
                List::Large => lists.offsets(true, loans)?,
                List::Fixed(size) => {
                    let children = lists.start.saturating_mul(size)..(lists.start + lists.len).saturating_mul(size);
                    ((0..=lists.len).map(|n| n.wrapping_mul(size)).collect::<Buffer<_>>().into_vector(), children)
                }
            };
            nodes = Nodes::new(lists.child()?, children)?;
            levels.push(edges);
        }
        let (item, element) = (self.datatype.item, self.element());
        let Some(nodes) = nodes else {
            levels.extend((element == Element::Text).then(|| Vector::from_slice(&[0_usize])));
            levels.push(Vector::from_slice::<u8>(&[]));
            return Ok([Kind::Bool, Kind::Int, Kind::Float, Kind::Narrow][element as usize]);
        };
        if item == Item::Null {
            return Err(Fault::At(0, "a null"));
        }
        nodes.check_present()?;
        let (kind, leaves) = match element {
            Element::Text => {
                let (kind, edges, leaves) = strings::import(nodes, item, loans)?;
                levels.push(edges);
                (kind, leaves)
            }
            _ => nodes.numbers(item, loans)?,
        };
        levels.push(leaves);
        Ok(kind)
    }
}

/// `test` gives a negative number for a bad item.
fn refuse(words: &[i64], thing: &'static str, test: impl Fn(i64) -> i64 + Sync) -> Read<()> {
    first_bad(words, words, |word, _| test(word)).map_or(Ok(()), |at| Err(Fault::At(at, thing)))
}

fn half_to_float(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

/// Some adjacent items of an Arrow array; at least one.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    array: &'a ArrowArray,
    /// In the buffers, so with the array's own offset.
    start: usize,
    len: usize,
}

impl<'a> Nodes<'a> {
    /// `None` for no items, as an empty array need have no buffers.
    fn new(array: &'a ArrowArray, range: Range<usize>) -> Read<Option<Self>> {
        if array.length < 0 || array.offset < 0 || range.end > array.length as usize {
            return Err(Fault::Malformed("an offset is out of bounds"));
        }
        Ok((!range.is_empty()).then(|| Self { array, start: array.offset as usize + range.start, len: range.len() }))
    }

    pub fn buffer_count(&self) -> usize {
        if self.array.buffers.is_null() { 0 } else { self.array.n_buffers.max(0) as usize }
    }

    fn pointer(&self, buffer: usize) -> *const u8 {
        // SAFETY: there are that many.
        if buffer < self.buffer_count() { unsafe { *self.array.buffers.add(buffer) } } else { std::ptr::null() }
    }

    /// Part of a buffer that the array's type says it has.
    pub fn buffer<T>(&self, number: usize, range: Range<usize>) -> Read<&'a [T]> {
        let data = self.pointer(number).cast::<T>();
        match () {
            () if range.is_empty() => Ok(&[]),
            () if data.is_null() => Err(Fault::Malformed("a buffer is missing")),
            () if !data.is_aligned() => Err(Fault::Malformed("a buffer is not aligned for its items")),
            // SAFETY: the producer vouches for the size, and any bits are valid numbers.
            () => Ok(unsafe { std::slice::from_raw_parts(data.add(range.start), range.len()) }),
        }
    }

    pub fn items<T>(&self) -> Read<&'a [T]> {
        self.buffer(1, self.start..self.start + self.len)
    }

    fn child(&self) -> Read<&'a ArrowArray> {
        let has_one = self.array.n_children == 1 && !self.array.children.is_null();
        // SAFETY: it has that child.
        has_one
            .then(|| unsafe { (*self.array.children).as_ref() })
            .flatten()
            .ok_or(Fault::Malformed("a list has no child"))
    }

    fn bits(&self, buffer: usize) -> Read<impl ExactSizeIterator<Item = u8>> {
        let (bytes, skipped) =
            (self.buffer::<u8>(buffer, self.start / 8..(self.start + self.len).div_ceil(8))?, self.start % 8);
        Ok((skipped..skipped + self.len).map(move |at| bytes[at / 8] >> (at % 8) & 1))
    }

    fn check_present(&self) -> Read<()> {
        if self.array.null_count == 0 || self.pointer(0).is_null() {
            return Ok(());
        }
        self.bits(0)?.position(|bit| bit == 0).map_or(Ok(()), |at| Err(Fault::At(at, "a null")))
    }

    /// The edge vector, from 0, and the children that it covers.
    pub fn offsets(&self, is_large: bool, loans: &mut Loans) -> Read<(Vector, Range<usize>)> {
        let ends = self.start..self.start + self.len + 1;
        if !is_large {
            let offsets = self.buffer::<i32>(1, ends)?;
            return span(offsets).map(|span| (converted(offsets, |end| end as usize - span.start), span));
        }
        let offsets = self.buffer::<i64>(1, ends)?;
        span(offsets).map(|span| match span.start {
            // SAFETY: see `Column::import`.
            0 => (unsafe { loans.lend(offsets) }, span),
            start => (converted(offsets, |end| end as usize - start), span),
        })
    }

    fn numbers(&self, item: Item, loans: &mut Loans) -> Read<(Kind, Vector)> {
        const NOT_FINITE: &str = "a float that is infinite or not a number";
        let floats = |leaves: Vector| {
            // Only an exponent of all ones carries into the sign.
            let test = |bits: i64| (bits & i64::MAX).wrapping_add(1 << 52);
            refuse(leaves.slice(), NOT_FINITE, test).map(|()| (Kind::Float, leaves))
        };
        let integers = match item {
            Item::Bool => return Ok((Kind::Bool, self.bits(1)?.collect::<Buffer<u8>>().into_vector())),
            Item::F16 => return floats(converted(self.items()?, half_to_float)),
            Item::F32 => return floats(converted::<f32, f64>(self.items()?, f64::from)),
            // SAFETY: see `Column::import`.
            Item::F64 => return floats(unsafe { loans.lend(self.items::<f64>()?) }),
            Item::I8 => converted::<i8, i64>(self.items()?, i64::from),
            Item::I16 => converted::<i16, i64>(self.items()?, i64::from),
            Item::I32 => converted::<i32, i64>(self.items()?, i64::from),
            Item::U8 => converted::<u8, i64>(self.items()?, i64::from),
            Item::U16 => converted::<u16, i64>(self.items()?, i64::from),
            Item::U32 => converted::<u32, i64>(self.items()?, i64::from),
            _ => {
                if item == Item::U64 {
                    refuse(self.items::<i64>()?, "an integer above the range of int64", |n| n)?;
                }
                // SAFETY: see `Column::import`.
                unsafe { loans.lend(self.items::<i64>()?) }
            }
        };
        Ok((Kind::Int, integers))
    }
}

/// From the first offset to the last.
fn span<T: Copy + Into<i64> + Sync>(offsets: &[T]) -> Read<Range<usize>> {
    let descent =
        first_bad(&offsets[..offsets.len() - 1], &offsets[1..], |a, b| b.into().wrapping_sub(a.into()) | b.into());
    match (offsets[0].into(), descent) {
        (start @ 0.., None) => Ok(start as usize..offsets[offsets.len() - 1].into() as usize),
        _ => Err(Fault::Malformed("its offsets do not ascend")),
    }
}

fn converted<S: Copy, T: Plain>(items: &[S], convert: impl Fn(S) -> T) -> Vector {
    let mut out = Buffer::with_capacity(items.len());
    out.extend(items.iter().map(|&item| convert(item)));
    out.into_vector()
}
