//! [`Column`]: an argument in Arrow's form, and any range of its rows as an array.

use super::nodes::{Fault, Nodes, Read, WORD};
use super::schema::{Element, Item, List, Type};
use super::{Argument, ArrowArray, place, strings};
use crate::array::{Array, Builder};
use crate::fail;
use crate::heap::{Buffer, Loans, PADDING, Vector};
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::scalar::Kind;
use std::ops::Range;

/// A buffer of fewer bytes is copied rather than cut.
const WORTH_A_CUT: usize = 1 << 20;

pub struct Column<'a> {
    what: &'a str,
    datatype: Type,
    chunks: &'a [ArrowArray],
    /// The row at which each chunk starts, and then the number of rows.
    starts: Vec<usize>,
    /// It has one row, and that is the argument.
    pub is_scalar: bool,
}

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

    /// The rows at which to cut the column so that the most can be lent, with 0 and their number.
    pub fn cuts(&self) -> impl Iterator<Item = usize> {
        let inner =
            self.chunks.iter().zip(&self.starts).filter_map(|(chunk, start)| Some(start + self.padded_rows(chunk)?));
        self.starts.iter().copied().chain(inner)
    }

    /// If a large chunk has no padding: how many of its rows leave enough after them to serve as that.
    fn padded_rows(&self, chunk: &ArrowArray) -> Option<usize> {
        let lacks_padding = |rows| self.lacks_padding(chunk, rows).unwrap_or(false);
        let (mut low, mut high) = (0, chunk.length as usize);
        if !lacks_padding(high) {
            return None;
        }
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            *(if lacks_padding(middle) { &mut high } else { &mut low }) = middle;
        }
        Some(low)
    }

    /// Whether a chunk's first rows come too near the end of a large buffer that could be lent.
    fn lacks_padding(&self, chunk: &ArrowArray, rows: usize) -> Read<bool> {
        let is_near_end = |bytes: usize, after: usize| bytes >= WORTH_A_CUT && after < PADDING;
        let in_words =
            |nodes: Nodes| is_near_end(nodes.len.saturating_mul(WORD), nodes.following().saturating_mul(WORD));
        let mut nodes = Nodes::new(chunk, 0..rows)?;
        for &list in &self.datatype.lists {
            let Some(lists) = nodes else { break };
            let end = match list {
                List::Fixed(size) => (lists.start + lists.len).saturating_mul(size),
                List::Large if in_words(lists) => return Ok(true),
                _ => lists.end(list == List::Large, false)?,
            };
            nodes = Nodes::new(lists.child()?, 0..end)?;
        }
        Ok(match (nodes, self.datatype.item) {
            (Some(nodes), Item::I64 | Item::U64 | Item::F64) => in_words(nodes),
            (Some(nodes), item @ (Item::String | Item::LargeString)) => {
                let is_large = item == Item::LargeString;
                let (end, end_of_all) = (nodes.end(is_large, false)?, nodes.end(is_large, true)?);
                (is_large && in_words(nodes)) || is_near_end(end, end_of_all.saturating_sub(end))
            }
            _ => false,
        })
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
