//! [`Column`]: an argument in Arrow's form. [`Rows`] are some of its rows as arrays.
//!
//! Rows that lie end to end and have no nulls are lent as they are. All others, and any that
//! turn out to have a fault, are read by `gather`.

use super::gather::gather;
use super::layout::{Layer, Layout, drops_nulls};
use super::leaves::Leaf;
use super::nodes::{Fault, Nodes, Read, WORD};
use super::parallel::{ItemPairing, PairedFields};
use super::schema::{Element, Item, List};
use super::trail::Trail;
use super::{Argument, ArrowArray, strings};
use crate::array::{Array, Builder};
use crate::dense::{self, recipe::LONG};
use crate::fail;
use crate::heap::{Buffer, Loans, PADDING, Vector, Width};
use crate::language::error::Result;
use crate::language::ranks::Split;
use std::collections::BTreeSet;
use std::ops::Range;

/// A buffer of fewer bytes is copied rather than cut.
const WORTH_A_CUT: usize = 1 << 20;

pub struct Column<'a> {
    pub(super) what: &'a str,
    /// One for each field that is used, if it is a record.
    pub(super) layouts: Vec<Layout>,
    pub(super) nulls: Nulls,
    /// The function unpacks it, but it is no record.
    pub(super) has_fields_as_rows: bool,
    pub(super) pairing: ItemPairing,
    /// The levels of a base argument that the function may pair with another level of the other argument.
    pub(super) crossing: Range<usize>,
    /// The base rank of a field.
    pub(super) field_levels: usize,
    /// The datum rank of its base arguments.
    pub(super) datum: usize,
    chunks: &'a [ArrowArray],
    /// The row at which each chunk starts, and then the number of rows.
    starts: Vec<usize>,
    /// It has one row, and that is the argument.
    pub is_scalar: bool,
}

/// What becomes of the nulls inside base arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nulls {
    Refused,
    Dropped,
    /// They were to be dropped, but are refused: all the rows of the other argument may share their places.
    Shared,
}

/// The base arguments that are not null.
pub struct Rows {
    /// For each column and each of its fields, an array with them as its major cells.
    pub cells: Vec<Vec<Array>>,
    /// The carrier.
    pub trail: Trail,
}

/// The argument without a carrier, if there is one. It meets every row of the other.
#[derive(Default)]
pub struct Shared {
    /// Then each base argument of the other counts as null too.
    pub is_null: bool,
    /// The lengths of its lists that the function may pair with those of the other, ascending.
    pub(super) lengths: Vec<usize>,
}

impl Rows {
    /// Of these columns, which have no carrier, for the rows of the others.
    pub fn as_shared(&self, columns: &[&Column], others: &[&Column]) -> Shared {
        let mut lengths = BTreeSet::new();
        if others.iter().any(|other| other.nulls == Nulls::Dropped && other.pairing != ItemPairing::Apart) {
            for (column, fields) in columns.iter().zip(&self.cells) {
                lengths.extend(fields.iter().flat_map(|field| column.list_lengths(field)));
            }
        }
        Shared { is_null: self.trail.kept() == 0, lengths: lengths.into_iter().collect() }
    }

    /// Of columns with one carrier; without `rows`, of all theirs.
    ///
    /// # Safety
    /// The loans end before the columns do.
    pub unsafe fn read(
        columns: &[&Column],
        rows: Option<Range<usize>>,
        carrier: usize,
        shared: &Shared,
        loans: &mut Loans,
    ) -> Result<Self> {
        columns.iter().try_for_each(|column| column.check_fields(carrier))?;
        if shared.is_null {
            return gather(columns, rows, carrier, shared);
        }
        let compact = |column: &&Column| Some(vec![column.lend_compact(rows.clone(), loans)?]);
        if carrier == 1
            && let Some(cells) = columns.iter().map(compact).collect::<Option<Vec<_>>>()
            && let Some(first) = columns.first()
        {
            let rows = rows.unwrap_or(0..first.rows());
            let mut trail = Trail::new(rows.start);
            trail.push(&Vector::from_slice(&[0, rows.len()]));
            return Ok(Self { cells, trail });
        }
        let mut cells = Vec::new();
        for column in columns {
            let mut fields = Vec::new();
            for layout in &column.layouts {
                match column.lend(layout, rows.clone(), loans) {
                    Ok(array) => fields.push(array),
                    Err(Fault::Malformed(why)) => fail!(Domain, "{} is no valid Arrow array: {why}", layout.what),
                    Err(_) => return gather(columns, rows, carrier, shared),
                }
            }
            cells.push(fields);
        }
        let first = cells[0][0].clone();
        if cells
            .iter()
            .flatten()
            .skip(1)
            .any(|array| (1..=carrier).any(|level| array.edges(level) != first.edges(level)))
        {
            return gather(columns, rows, carrier, shared);
        }
        let mut trail = Trail::new(rows.map_or(0, |rows| rows.start));
        first.levels()[1..=carrier].iter().for_each(|edges| trail.push(edges));
        let flatten =
            |array: &mut Array| *array = array.regraft(carrier + 1, vec![Vector::from_slice(&[0, trail.kept()])]);
        cells.iter_mut().flatten().for_each(flatten);
        Ok(Self { cells, trail })
    }
}

impl<'a> Column<'a> {
    /// `what` names it in an error, `names` are those that the function unpacks it to, and
    /// `cell` is the rank of a base argument. With `is_dotted`, the function reads the fields as in `X.a`.
    ///
    /// # Safety
    /// The pointer is null, or to an argument as the header describes it, which outlives the column.
    pub unsafe fn new(
        argument: *const Argument,
        what: &'a str,
        names: &[&str],
        cell: usize,
        is_dotted: bool,
    ) -> Result<Self> {
        // SAFETY: see above.
        let (schema, chunks, is_scalar) = unsafe {
            let Some(argument) = argument.as_ref() else { fail!(Domain, "{what} is missing") };
            let chunks = match argument.chunk_count {
                0 => &[],
                1.. if !argument.chunks.is_null() => {
                    std::slice::from_raw_parts(argument.chunks, argument.chunk_count as usize)
                }
                _ => fail!(Domain, "the chunks of {what} are missing"),
            };
            (argument.schema.as_ref(), chunks, argument.is_scalar != 0)
        };
        let layouts = Layout::read(schema, what, names, if is_dotted { 0 } else { cell })?;
        if is_dotted {
            layouts.iter().try_for_each(|layout| layout.check_dotted(names, cell - 1))?;
        }
        let drops_nulls = schema.map_or(Ok(false), drops_nulls)?;
        if chunks.iter().any(|chunk| chunk.release.is_none() || chunk.length < 0) {
            fail!(Domain, "an ArrowArray of {what} is released, or has a negative length");
        }
        let mut starts = vec![0];
        chunks.iter().for_each(|chunk| starts.push((chunk.length as usize).saturating_add(starts[starts.len() - 1])));
        let nulls = if drops_nulls { Nulls::Dropped } else { Nulls::Refused };
        let has_fields_as_rows = !names.is_empty() && !layouts[0].is_field();
        let pairing = ItemPairing::Apart;
        let (crossing, field_levels, datum) = (0..0, 0, 0);
        let column = Self {
            what,
            layouts,
            nulls,
            has_fields_as_rows,
            pairing,
            crossing,
            field_levels,
            datum,
            chunks,
            starts,
            is_scalar,
        };
        if is_scalar && column.rows() != 1 {
            fail!(Length, "{what} is said to be a scalar, but has {} rows", column.rows());
        }
        Ok(column)
    }

    /// Notes its datum rank, and which of its fields the function pairs with other lists.
    pub fn describe(&mut self, own: Split, paired: PairedFields) {
        self.datum = own.datum;
        self.field_levels = own.base.saturating_sub(1);
        for (place, layout) in self.layouts.iter_mut().enumerate().filter(|(_, layout)| layout.is_field()) {
            layout.pairing = paired.at(place);
        }
    }

    /// Those at each level of a field's one base argument, down to its items; or of that argument, if it is one item.
    fn list_lengths(&self, field: &Array) -> impl Iterator<Item = usize> {
        let is_list = field.rank() > 1 + usize::from(field.kind().is_text());
        let deepest = field.rank().saturating_sub(self.datum).max(1 + usize::from(is_list));
        (1..deepest).flat_map(|level| field.edges(level).windows(2).map(|ends| ends[1] - ends[0]))
    }

    /// Notes whether the function pairs its items with the other argument's.
    pub fn pair(&mut self, pairing: ItemPairing, own: Split, other: Split) {
        self.pairing = pairing;
        if pairing == ItemPairing::Apart {
            return;
        }
        if own.base.max(other.base) > 1 {
            self.crossing = 1 + usize::from(self.has_fields_as_rows)..1 + own.base;
        }
        if own.carrier < other.carrier && self.nulls == Nulls::Dropped {
            self.nulls = Nulls::Shared;
        }
    }

    pub fn rows(&self) -> usize {
        self.starts[self.chunks.len()]
    }

    pub fn is_record(&self) -> bool {
        self.layouts[0].is_field()
    }

    /// The fields of a record count as a strand does.
    pub fn rank(&self) -> usize {
        let highest = self.layouts.iter().map(Layout::rank).max().unwrap_or_default();
        highest + usize::from(self.is_record()) - usize::from(self.is_scalar)
    }

    /// Whether it or a field has Arrow's null type, which leaves open how many axes it has.
    pub fn is_open(&self) -> bool {
        self.layouts.iter().any(Layout::is_null)
    }

    /// Gives an open column at least this rank.
    pub fn deepen(&mut self, rank: usize) {
        let own = rank.max(self.rank()) + usize::from(self.is_scalar) - usize::from(self.is_record());
        self.layouts.iter_mut().for_each(|layout| layout.deepen(own));
    }

    /// Fails if a field ends inside the carrier.
    fn check_fields(&self, carrier: usize) -> Result<()> {
        match self.layouts.iter().find(|layout| layout.rank() < carrier + usize::from(self.is_scalar)) {
            Some(layout) => {
                fail!(Rank, "{} has fewer axes than the other fields' carrier, of rank {carrier}", layout.what)
            }
            None => Ok(()),
        }
    }

    /// What an array with the leaves of all its fields would have.
    pub fn element(&self) -> Element {
        let join = |a: Element, b: Element| match a == b || (a.is_number() && b.is_number()) {
            true => Element::ALL[(a as usize).max(b as usize)],
            false => Element::Unknown,
        };
        let typed = self.layouts.iter().filter(|layout| !layout.is_null());
        typed.map(|layout| layout.leaf.element()).reduce(join).unwrap_or(Element::Int)
    }

    /// The chunks that hold some rows, or all, each with its share of them.
    pub(super) fn parts(&self, rows: Option<Range<usize>>) -> impl Iterator<Item = (&'a ArrowArray, Range<usize>)> {
        let Range { start: from, end: to } = rows.unwrap_or(0..self.rows());
        let first = self.starts.partition_point(|&start| start <= from) - 1;
        let chunks = self.chunks.iter().zip(&self.starts).skip(first).take_while(move |(_, start)| **start < to);
        chunks.map(move |(chunk, &start)| (chunk, from.saturating_sub(start)..(to - start).min(chunk.length as usize)))
    }

    /// The rows at which to cut the column so that the most can be lent, with 0 and their number.
    pub fn cuts(&self) -> impl Iterator<Item = usize> {
        let inner = self.chunks.iter().zip(&self.starts).filter_map(|(chunk, start)| {
            Some(start + self.layouts.iter().filter_map(|layout| layout.padded_rows(chunk)).min()?)
        });
        self.starts.iter().copied().chain(inner)
    }

    /// The rows of one chunk, in the compact form, if they have many leaves.
    fn lend_compact(&self, rows: Option<Range<usize>>, loans: &mut Loans) -> Option<Array> {
        let (layout, mut parts) = (&self.layouts[0], self.parts(rows));
        let width = layout.compact_width().filter(|_| !self.is_scalar)?;
        let present = |chunk, nodes| Nodes::new(chunk, nodes).ok()?.filter(|nodes| nodes.check_present().is_ok());
        let (chunk, rows) = parts.next().filter(|_| parts.next().is_none())?;
        let (mut nodes, mut edges) = (present(chunk, rows)?, None);
        if let [Layer::List(list)] = layout.layers[..] {
            let (offsets, children) = lists(nodes, list, loans).ok()?;
            (nodes, edges) = (present(nodes.child(0).ok()?, children)?, Some(offsets));
        }
        let leaves = Some(nodes).filter(|nodes| nodes.len >= LONG)?.compact(width, loans)?;
        dense::lent(leaves, nodes.len, width, layout.leaf.is_unsigned(), edges.as_ref())
    }

    /// An array whose one major cell is the rows. Those of one chunk are lent, and those of several are copied.
    fn lend(&self, layout: &Layout, rows: Option<Range<usize>>, loans: &mut Loans) -> Read<Array> {
        let lend = |(chunk, nodes)| layout.lend(Nodes::new(chunk, nodes)?, loans);
        let mut parts = self.parts(rows).map(lend).collect::<Read<Vec<Array>>>()?;
        let array = match parts.len() {
            0 => layout.lend(None, loans)?,
            1 => parts.remove(0),
            _ => {
                let mut all = Builder::like(parts[0].rank(), &parts[0]);
                parts.iter().for_each(|part| all.copy(part, 1, 0..part.count(1)));
                all.finish(layout.leaf.element() == Element::Text)
            }
        };
        Ok(array.promoted(array.rank() + usize::from(!self.is_scalar)))
    }
}

/// The edge vector of nodes that have one length.
fn even_edges(count: usize, length: usize) -> Vector {
    (0..=count).map(|node| node.wrapping_mul(length)).collect::<Buffer<_>>().into_vector()
}

/// The edge vector of some lists, and the range of their children.
fn lists(nodes: Nodes, list: List, loans: &mut Loans) -> Read<(Vector, Range<usize>)> {
    let List::Fixed(size) = list else { return nodes.offsets(list == List::Large, loans) };
    let children = nodes.start.saturating_mul(size)..(nodes.start + nodes.len).saturating_mul(size);
    Nodes::new(nodes.child(0)?, children.clone())?;
    Ok((even_edges(nodes.len, size), children))
}

impl Layout {
    /// That of its leaves, if it is a vector or a matrix that may be compact as it lies.
    fn compact_width(&self) -> Option<Width> {
        self.leaf.width().filter(|_| matches!(self.layers[..], [] | [Layer::List(_)]))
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
        for layer in self.present() {
            let Some(above) = nodes else { break };
            let (child, end) = match *layer {
                Layer::List(List::Fixed(size)) | Layer::Tensor(size, _) => {
                    (0, (above.start + above.len).saturating_mul(size))
                }
                Layer::List(List::Large) if in_words(above) => return Ok(true),
                Layer::List(list) => (0, above.end(list == List::Large, false)?),
                Layer::Field(number) => (number, above.start + above.len),
                Layer::Dictionary(_) => return Ok(false),
            };
            nodes = Nodes::new(above.child(child)?, 0..end)?;
        }
        Ok(match (nodes, self.leaf) {
            (Some(nodes), Leaf::Plain(Item::I64 | Item::U64 | Item::F64)) => in_words(nodes),
            (Some(nodes), Leaf::Plain(item @ (Item::String | Item::LargeString))) => {
                let is_large = item == Item::LargeString;
                let (end, end_of_all) = (nodes.end(is_large, false)?, nodes.end(is_large, true)?);
                (is_large && in_words(nodes)) || is_near_end(end, end_of_all.saturating_sub(end))
            }
            (Some(nodes), _) if let Some(width) = self.compact_width() => {
                // Bits are lent in whole words.
                let after = (nodes.following() * width.bits() / 8).saturating_sub(WORD);
                is_near_end(nodes.len.saturating_mul(WORD), after)
            }
            _ => false,
        })
    }

    fn lend(&self, mut nodes: Option<Nodes>, loans: &mut Loans) -> Read<Array> {
        let mut levels = vec![Vector::from_slice(&[0, nodes.map_or(0, |nodes| nodes.len)])];
        for layer in self.present() {
            let Some(above) = nodes else { break };
            above.check_present()?;
            let times = |size: usize| above.start.saturating_mul(size)..(above.start + above.len).saturating_mul(size);
            nodes = match *layer {
                Layer::List(list) => {
                    let (edges, children) = lists(above, list, loans)?;
                    levels.push(edges);
                    Nodes::new(above.child(0)?, children)?
                }
                Layer::Tensor(size, ref axes)
                    if size > 0 && axes.is_sorted_by(|a, b| a.stride >= b.stride * b.length) =>
                {
                    let children = Nodes::new(above.child(0)?, times(size))?;
                    let mut count = above.len;
                    for axis in axes {
                        levels.push(even_edges(count, axis.length));
                        count *= axis.length;
                    }
                    children
                }
                Layer::Field(number) => Nodes::new(above.child(number)?, times(1))?,
                Layer::Tensor(..) | Layer::Dictionary(_) => return Err(Fault::Scattered),
            };
        }
        nodes.iter().try_for_each(Nodes::check_present)?;
        let (kind, leaves) = match (nodes, self.leaf) {
            (None, leaf) => {
                levels.resize(self.rank(), Vector::from_slice(&[0_usize]));
                (leaf.kind(), Vector::from_slice::<u8>(&[]))
            }
            (_, Leaf::Plain(Item::Null)) => return Err(Fault::Scattered),
            (Some(nodes), Leaf::Plain(item)) if item.element() == Element::Text => {
                let (kind, edges, leaves) = strings::import(nodes, item, loans)?;
                levels.push(edges);
                (kind, leaves)
            }
            (Some(nodes), leaf) => (leaf.kind(), leaf.numbers(nodes, loans)?),
        };
        Ok(Array::assemble(kind, levels.len(), levels.into_iter().chain([leaves])))
    }
}
