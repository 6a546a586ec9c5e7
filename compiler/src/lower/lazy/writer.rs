//! Writes a delayed list to sinks. Axes that a stored array already has are shared, not written;
//! items that lie side by side are copied whole; a short filter writes without a branch, and a long
//! one through a kernel.

use super::atom::cell;
use super::store::{Level, Owner, Run, Sink, Store};
use super::{Cx, Form, Lazy, List, Res, Shape, UNROLLED, cost};
use crate::loops::ir::{Address, Cell, Cond, Stmt, Type, Val, Var};
use carrier_runtime::abi::{Entry, Test};
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// How many items of a filter a kernel takes at a time.
const TILE: i64 = 2048;
/// A list of at most this constant length is not worth a function of its own.
pub const FEW: i64 = 64;

/// Fewer leaves than this are copied sooner than their memory changes hands.
const TAKEN_FROM: i64 = 512;

/// Where the nodes of one depth go.
#[derive(Clone, Copy)]
pub(super) struct Output {
    pub sink: Sink,
    pub count: Var,
    /// The sink's data, if it has room for all the nodes already.
    pub data: Option<Val>,
}

pub struct Writer {
    pub kind: Kind,
    /// By depth, from 1. `None` where the offsets are shared, or not kept.
    pub(super) outputs: Vec<Option<Output>>,
    /// If it writes a rectangle.
    pub(super) strides: Option<Vec<Val>>,
}

impl List {
    /// The list in memory, for the region's own use, or a few simple leaves in registers. Integers take
    /// the narrowest cells that are known to hold them, which also lets the loops that write and read them run in
    /// narrow lanes.
    pub fn stored(&self, cx: &mut Cx) -> Res<Self> {
        self.stored_since(cx, "it needs an argument's length first, or its items out of order or often")
    }

    /// The same, with the reason that `emit regions` gives.
    pub fn stored_since(&self, cx: &mut Cx, reason: &'static str) -> Res<Self> {
        let (registers, stored) = (cx.so_far().registers.len(), self.stored_silently(cx)?);
        if self.is_computed() && stored.known_len().is_none_or(|len| len > FEW) {
            cx.note_store(registers, reason);
        }
        Ok(stored)
    }

    fn is_computed(&self) -> bool {
        self.run().is_none()
    }

    /// The same for what is too short to be worth a word.
    pub fn stored_silently(&self, cx: &mut Cx) -> Res<Self> {
        let is_computed = self.is_computed();
        if let Some(few) = if is_computed && self.cost < cost::HEAVY { self.in_registers(cx)? } else { None } {
            return Ok(few);
        }
        if !is_computed {
            let is_narrow = self.run().is_some_and(|run| run.store.is_narrow());
            return if is_narrow { Ok(self.clone()) } else { self.stored_as_it_is(cx) };
        }
        let kind = self.kind(cx)?;
        let bounds = if kind == Kind::Int { self.bounds(cx)? } else { (i64::MIN, i64::MAX) };
        Ok(self.in_cells(cx, self.narrow_cell(bounds).unwrap_or(cell(kind)), bounds)?.list(cx))
    }

    /// The same list, to be read in full many times. Stored integers are copied for that, if narrow cells hold them.
    /// The passes may turn out to be few, so that is done only once in a program's run.
    pub fn for_many_passes(self, cx: &mut Cx) -> Res<Self> {
        let is_stored_wide = matches!(self.form, Form::Indexed { run: Some(_), .. }) && self.kind(cx)? == Kind::Int;
        if !is_stored_wide || self.known_len().is_some() || !(cx.runs_once && cx.is_outermost()) {
            return Ok(self);
        }
        let bounds = self.bounds(cx)?;
        let Some(cell) = self.narrow_cell(bounds) else { return Ok(self) };
        Ok(self.in_cells(cx, cell, bounds)?.list(cx))
    }

    fn narrow_cell(&self, (low, high): (i64, i64)) -> Option<Cell> {
        // A short loop goes in no lanes, and there only bytes save more than their conversions cost.
        let is_long = self.rank > 1 || self.known_len().is_none_or(|len| len > 2 * UNROLLED);
        let holds_all = |cell: &Cell| cell.bounds().0 <= low && high <= cell.bounds().1;
        [Cell::U8, Cell::I8, Cell::I16, Cell::I32].into_iter().find(holds_all).filter(|it| is_long || it.width() == 1)
    }

    /// Its store, with cells that hold all the leaves, which lie within some bounds.
    pub fn in_cells(&self, cx: &mut Cx, cell: Cell, bounds: (i64, i64)) -> Res<Rc<Store>> {
        let store = self.kind(cx).and_then(|kind| self.store_in(cx, kind, cell))?;
        store.bounds.set(bounds);
        Ok(store)
    }

    pub fn stored_as_it_is(&self, cx: &mut Cx) -> Res<Self> {
        Ok(self.store(cx)?.list(cx))
    }

    /// The list in the region's own sinks, where no change to another array can reach it.
    pub fn apart(&self, cx: &mut Cx) -> Res<Self> {
        if let Form::Indexed { run: Some(run), .. } = &self.form
            && run.store.levels.iter().all(|level| matches!(level.owner, Owner::Sink(..) | Owner::Absent))
        {
            return Ok(self.clone());
        }
        self.kind(cx).and_then(|kind| self.copied(cx, kind))
    }

    /// The list in new sinks, with leaves of a kind.
    pub fn copied(&self, cx: &mut Cx, kind: Kind) -> Res<Self> {
        let mut unshared = self.clone();
        (unshared.shape, unshared.flat) = (None, None);
        Ok(unshared.written(cx, kind)?.list(cx))
    }

    /// If it is a rectangle, the store may have no offsets.
    pub fn store(&self, cx: &mut Cx) -> Res<Rc<Store>> {
        self.kind(cx).and_then(|kind| self.store_in(cx, kind, cell(kind)))
    }

    fn store_in(&self, cx: &mut Cx, kind: Kind, cell: Cell) -> Res<Rc<Store>> {
        match (self.run(), &self.shape) {
            (Some(Run { store, .. }), Some(shape)) if Rc::ptr_eq(store, &shape.store) && store.cell == cell => {
                Ok(store.clone())
            }
            _ => self.written_in(cx, kind, cell),
        }
    }

    fn written(&self, cx: &mut Cx, kind: Kind) -> Res<Rc<Store>> {
        self.written_in(cx, kind, cell(kind))
    }

    fn written_in(&self, cx: &mut Cx, kind: Kind, cell: Cell) -> Res<Rc<Store>> {
        let shared = self.axes_to_share(cx)?;
        let writer = Writer::with_cells(cx, (kind, cell), self.rank, shared.as_ref());
        match (&self.flat, &self.shape) {
            (Some(flat), Some(shape)) => {
                let (at, len) = ((flat.cells)(cx, flat.depth)?, shape.store.count_at(cx, flat.depth));
                writer.write(
                    cx,
                    &Self::new(self.rank - flat.depth + 1, Form::Indexed { len, at, run: None }, self.cost),
                    flat.depth,
                )?;
            }
            _ => writer.write(cx, self, 1)?,
        }
        Ok(self.with_its_length(writer.finish(cx, shared.as_ref())))
    }

    /// The same list, with offsets if it is stored.
    pub fn with_offsets(self, cx: &mut Cx) -> Res<Self> {
        match &self.form {
            &Form::Indexed { len, run: Some(ref run), .. } if run.lacks_offsets() => {
                Ok(run.clone().with_offsets(cx, len)?.list(cx, len))
            }
            _ => Ok(self),
        }
    }

    /// A constant length stays one in the list's store.
    fn with_its_length(&self, store: Rc<Store>) -> Rc<Store> {
        let Some(len) = self.known_len() else { return store };
        Rc::new(store.with_levels(Val::Int(len), store.levels.clone()))
    }

    /// The items as adjacent stored nodes with leaves of a kind, and their number.
    pub fn side_by_side(&self, cx: &mut Cx, kind: Kind) -> Res<(Run, Val)> {
        match &self.form {
            Form::Indexed { len, run: Some(run), .. } if run.store.kind == kind => Ok((run.clone(), *len)),
            _ => {
                let store = self.written(cx, kind)?;
                Ok((Run { store: store.clone(), depth: 1, start: Val::Int(0) }, store.count))
            }
        }
    }

    /// The address of a vector's leaves as a kind, and their number.
    pub fn contiguous(&self, cx: &mut Cx, kind: Kind) -> Res<(Val, Val)> {
        self.side_by_side(cx, kind).map(|(run, len)| (run.address(cx), len))
    }

    /// The address of a byte for each of its booleans, and the runtime's `Test` of those.
    pub fn as_mask(&self, cx: &mut Cx) -> Res<(Val, Val)> {
        match self.with_leaf.as_ref().and_then(|compared| compared.as_mask(cx)) {
            Some(text) => Ok(text),
            None => Ok((self.contiguous(cx, Kind::Bool)?.0, Val::Int(Test::TRUE as i64))),
        }
    }
}

/// Whether a list goes item by item, even if its items lie side by side. A wide load of leaves that
/// have just been stored one by one would wait for them to reach the cache.
fn is_few(list: &List) -> bool {
    list.known_len().is_some_and(|len| len == 1 || (list.rank == 1 && len <= UNROLLED))
}

impl Writer {
    pub fn new(cx: &mut Cx, kind: Kind, rank: usize) -> Self {
        Self::with_cells(cx, (kind, cell(kind)), rank, None)
    }

    fn with_cells(cx: &mut Cx, (kind, cell): (Kind, Cell), rank: usize, shape: Option<&Shape>) -> Self {
        let shared = shape.map_or(0, |shape| shape.axes);
        let output = |depth: usize| {
            let is_leaves = depth == rank;
            (is_leaves || depth >= shared).then(|| {
                let sink = cx.sink(if is_leaves { cell } else { Cell::I64 });
                let known = shape.filter(|_| depth == shared).map(|shape| shape.store.count_at(cx, depth));
                let data = cx.reserve(sink, Val::Int(0), known.unwrap_or(Val::Int(0)));
                if !is_leaves {
                    cx.store(Address::word(data, 0), Val::Int(0));
                }
                Output { sink, count: cx.variable_from(Val::Int(0)), data: known.map(|_| data) }
            })
        };
        let strides = shape.filter(|shape| shape.axes == rank).and_then(|shape| shape.store.strides(1..rank));
        Self { kind, outputs: (1..=rank).map(output).collect(), strides }
    }

    /// One that writes to given sinks, once it has been cleared.
    pub fn on(cx: &mut Cx, kind: Kind, sinks: &[Sink]) -> Self {
        let output = |&sink| Some(Output { sink, count: cx.variable(Type::Int), data: None });
        Self { kind, outputs: sinks.iter().map(output).collect(), strides: None }
    }

    pub fn clear(&self, cx: &mut Cx) {
        for (depth, output) in (1..).zip(self.outputs.iter().flatten()) {
            cx.set(output.count, Val::Int(0));
            if depth < self.outputs.len() {
                let data = cx.sink_data(output.sink);
                cx.store(Address::word(data, 0), Val::Int(0));
            }
        }
    }

    /// Of a vector.
    pub fn truncate(&self, cx: &mut Cx, len: Val) {
        self.outputs.iter().flatten().for_each(|output| cx.set(output.count, len));
    }

    pub fn finish(&self, cx: &mut Cx, shape: Option<&Shape>) -> Rc<Store> {
        let mut count = shape.map(|shape| shape.store.count);
        let level = |(number, output): (usize, &Option<Output>)| match (output, shape) {
            (Some(output), _) => {
                let nodes = cx.get(output.count);
                count.get_or_insert(nodes);
                let elements = cx.add(nodes, Val::Int((number + 1 < self.outputs.len()).into()));
                Level::new(cx.sink_data(output.sink), Owner::Sink(output.sink, elements))
            }
            (None, shape) => shape.expect("a shared level has a shape").store.levels[number],
        };
        let levels = self.outputs.iter().enumerate().map(level).collect();
        Rc::new(Store { cell: self.cell(), ..Store::new(self.kind, count.expect("there is a level"), levels) })
    }

    fn cell(&self) -> Cell {
        self.outputs[self.outputs.len() - 1].expect("leaves are not shared").sink.cell
    }

    /// The adjacent nodes that a list is, if they can be copied as they are.
    fn as_it_lies<'a>(&self, list: &'a List) -> Option<&'a Run> {
        list.run().filter(|run| self.matches(&run.store))
    }

    fn matches(&self, store: &Store) -> bool {
        (store.kind, store.cell) == (self.kind, self.cell())
    }

    /// Fills an empty writer with a list. If that is all of some sinks that will not be read again,
    /// and is long, it takes their memory.
    pub fn write_or_take(&self, cx: &mut Cx, list: &List) -> Res<()> {
        let list = &list.clone().with_offsets(cx)?;
        let Form::Indexed { len, run: Some(Run { store, depth: 1, start: Val::Int(0) }), .. } = &list.form else {
            return self.write(cx, list, 1);
        };
        let sunk =
            |level: &Level| if let Owner::Sink(sink, elements) = level.owner { Some((sink, elements)) } else { None };
        let sinks: Option<Vec<(Sink, Val)>> = store.levels.iter().map(sunk).collect();
        let Some(sinks) = sinks.filter(|_| *len == store.count && self.matches(store)) else {
            return self.write(cx, list, 1);
        };
        let take = |cx: &mut Cx| {
            for (depth, (&(from, elements), to)) in (1..).zip(sinks.iter().zip(self.outputs.iter().flatten())) {
                let (width, nodes) =
                    (Val::Int(from.cell.width()), cx.sub(elements, Val::Int((depth < sinks.len()).into())));
                let bytes = cx.mul(elements, width);
                cx.attempt(Entry::Pass, &[to.sink.address, from.address, bytes, width]);
                cx.set(to.count, nodes);
            }
            Ok(())
        };
        let is_long = cx.compare(Cond::Lt, Val::Int(TAKEN_FROM), sinks[sinks.len() - 1].1);
        cx.either(is_long, take, |cx| self.write(cx, list, 1))
    }

    /// Makes room for more nodes at a depth. Gives the sink's data, and how many it has.
    fn room(&self, cx: &mut Cx, output: Output, depth: usize, more: Val) -> (Val, Val) {
        let have = cx.get(output.count);
        let data = output.data.unwrap_or_else(|| {
            let (used, needed) = (cx.add(have, Val::Int((depth < self.outputs.len()).into())), cx.add(have, more));
            cx.reserve(output.sink, used, needed)
        });
        (data, have)
    }

    /// The same writer, with room for so many more nodes at a depth, if that says how many leaves are to come.
    pub(super) fn with_room(mut self, cx: &mut Cx, nodes: Val, depth: usize) -> Self {
        let (rank, Some(strides)) = (self.outputs.len(), &self.strides) else { return self };
        let leaves = strides[depth - 1..].iter().fold(nodes, |nodes, &stride| cx.mul(nodes, stride));
        let data = self.outputs[rank - 1].map(|output| self.room(cx, output, rank, leaves).0);
        self.outputs[rank - 1].iter_mut().for_each(|output| output.data = data);
        self
    }

    /// Appends the list's items as nodes at a depth.
    pub fn write(&self, cx: &mut Cx, list: &List, depth: usize) -> Res<()> {
        if let Form::Joined(parts) = &list.form {
            return parts.iter().try_for_each(|part| self.write(cx, part, depth));
        }
        if let (true, &Form::Indexed { len, .. }) = (list.is_padding, &list.form) {
            let mut fills = list.clone();
            fills.is_padding = false;
            return cx.either(len, |cx| self.write(cx, &fills, depth), |_| Ok(()));
        }
        if let Some(rows) = list
            .with_leaf
            .as_ref()
            .filter(|rows| list.rank == 1 && rows.joins(self.kind) && self.cell() == cell(self.kind))
        {
            let (output, count) = (self.outputs[depth - 1].expect("leaves are not shared"), rows.joined_len(cx));
            let (data, have) = self.room(cx, output, depth, count);
            let to = cx.advance(data, have, output.sink.cell.width());
            rows.join(cx, to);
            cx.bump(output.count, count);
            return Ok(());
        }
        let is_copy = self.as_it_lies(list).is_some();
        if let Some(count) =
            list.divisible().filter(|count| cx.is_outermost() && !is_copy && count.as_int().is_none_or(|n| n > FEW))
        {
            // An array that can never fit is refused before any of it is computed.
            if let (Some(output), &Form::Indexed { len, .. }) = (self.outputs[depth - 1], &list.form) {
                self.room(cx, output, depth, len);
            }
            return self.write_in_chunks(cx, list, count, depth);
        }
        let Some(output) = self.outputs[depth - 1] else {
            if let (Form::Indexed { len, .. }, Some(run)) = (&list.form, list.run()) {
                let (children, count) = run.below(cx, *len);
                let children = children.list(cx, count);
                return self.write(cx, &children, depth + 1);
            }
            return list.each(cx, &mut |cx, item| self.write(cx, &item.list()?, depth + 1));
        };
        list.each_piece(cx, &mut |cx, piece| match &piece.form {
            Form::Indexed { len, .. }
                if !is_few(&piece)
                    && let Some(run) = self.as_it_lies(&piece) =>
            {
                self.copy(cx, run, *len, depth)
            }
            Form::Indexed { len, at, .. } => {
                let (data, have) = self.room(cx, output, depth, *len);
                let first = cx.advance(data, have, output.sink.cell.width());
                cx.each_index(*len, piece.rank == 1 && piece.cost < cost::HEAVY, |cx, place| {
                    let item = at(cx, place)?;
                    self.put(cx, item, depth, Address::element(output.sink.cell, first, place))
                })?;
                cx.bump(output.count, *len);
                Ok(())
            }
            Form::Pushed { bound, push, .. } => {
                let (data, _) = self.room(cx, output, depth, *bound);
                let one_by_one = |cx: &mut Cx| {
                    push(cx, &mut |cx, item, keep| {
                        let place = cx.bump(output.count, keep.unwrap_or(Val::Int(1)));
                        cx.masked(keep, |cx| self.put(cx, item, depth, Address::element(output.sink.cell, data, place)))
                    })
                };
                let Some((mask, items)) = piece.filter.as_deref().filter(|_| piece.rank == 1) else {
                    return one_by_one(cx);
                };
                let shortest = if output.sink.cell.width() == 1 || items.progression.is_some() { 20 } else { 64 };
                let is_long =
                    cx.compare(Cond::Le, Val::Int(if mask.with_leaf.is_some() { 8 } else { shortest }), *bound);
                cx.either(is_long, |cx| self.compress(cx, mask, items, output, data), one_by_one)
            }
            _ => unreachable!("a piece is indexed or pushed"),
        })
    }

    /// A long filter goes to a kernel. What must be computed for it goes in tiles that stay in the cache.
    fn compress(&self, cx: &mut Cx, mask: &List, items: &List, output: Output, data: Val) -> Res<()> {
        let (len, width) = (mask.len(cx)?, output.sink.cell.width());
        let counts_up =
            |items: &List| items.progression.filter(|it| it.step == Val::Int(1) && self.cell() == Cell::I64);
        let pass = |cx: &mut Cx, mask: &List, items: &List, count: Val| {
            let ((mask, test), have) = (mask.as_mask(cx)?, cx.get(output.count));
            let to = cx.advance(data, have, width);
            let kept = match counts_up(items) {
                Some(progression) => cx.call(Entry::Where, &[to, mask, test, progression.first.val, count]),
                None => {
                    let from = match self.as_it_lies(items) {
                        Some(run) => run.address(cx),
                        None => items.written_in(cx, self.kind, self.cell())?.levels[0].data,
                    };
                    cx.call(Entry::Compress, &[to, mask, test, from, count, Val::Int(width)])
                }
            };
            cx.bump(output.count, kept);
            Ok(())
        };
        if mask.with_leaf.is_some() && (self.as_it_lies(items).is_some() || counts_up(items).is_some()) {
            return pass(cx, mask, items, len);
        }
        let tiles = cx.pieces(len, Val::Int(TILE));
        cx.nested(|cx| {
            cx.each_index(tiles, false, |cx, tile| {
                let (start, count) = cx.piece(len, Val::Int(TILE), tile);
                let (mask, items) = (mask.slice(cx, start, count)?, items.slice(cx, start, count)?);
                pass(cx, &mask, &items, count)
            })
        })
    }

    /// Writes one node: a leaf at the address, or its children and then their end after the address.
    fn put(&self, cx: &mut Cx, item: Lazy, depth: usize, address: Address) -> Res<()> {
        match item {
            Lazy::Atom(atom) => {
                let atom = cx.widen(atom, self.kind)?;
                let leaf = cx.finite(atom).val;
                cx.store(address, leaf);
            }
            Lazy::List(children) => {
                self.write(cx, &children, depth + 1)?;
                let end = cx.get(self.outputs[depth].expect("only upper levels are shared").count);
                cx.store(Address { offset: 8, ..address }, end);
            }
        }
        Ok(())
    }

    /// Appends adjacent stored nodes: their offsets, shifted, and all their leaves at once.
    fn copy(&self, cx: &mut Cx, run: &Run, len: Val, depth: usize) -> Res<()> {
        let output = self.outputs[depth - 1].expect("only upper levels are shared");
        let (data, have) = self.room(cx, output, depth, len);
        let (to, from) = (cx.advance(data, have, output.sink.cell.width()), run.address(cx));
        cx.bump(output.count, len);
        let Some(Some(next)) = self.outputs.get(depth) else {
            let bytes = cx.mul(len, Val::Int(output.sink.cell.width()));
            cx.push(Stmt::Copy { to, from, bytes });
            return Ok(());
        };
        let ((children, count), start) = (run.below(cx, len), cx.get(next.count));
        let shift = cx.sub(start, children.start);
        cx.each_index(len, false, |cx, place| {
            let end = |base| Address { offset: 8, ..Address::element(Cell::I64, base, place) };
            let offset = match run.store.levels[run.depth - 1].stride {
                Some(stride) => {
                    let nodes = cx.add(place, Val::Int(1));
                    cx.advance_by(children.start, nodes, stride)
                }
                None => cx.read(end(from)),
            };
            let offset = cx.add(offset, shift);
            cx.store(end(to), offset);
            Ok(())
        })?;
        self.copy(cx, &children, count, depth + 1)
    }
}
