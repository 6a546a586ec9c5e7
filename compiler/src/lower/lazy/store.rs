//! [`Store`]: an array in memory, level by level, and the lists that read it. It is an input of the
//! region, a literal, or what a writer has put in the region's own [`Sink`]s.

use super::atom::cell;
use super::{Atom, Cx, Flat, Form, Lazy, List, Res, Shape, UNROLLED, cost};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Address, Binary, Cell, Cond, Val};
use carrier_runtime::abi::{self, Entry, Head, Header, Layout, Stamp};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::mem::offset_of;
use std::rc::Rc;

/// A growing buffer in the frame. It is written again each time that its code runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Sink {
    pub address: Val,
    pub cell: Cell,
    tag: usize,
}

impl Sink {
    /// The same sink, as a chunk's function reaches it.
    pub fn at(self, address: Val) -> Self {
        Self { address, ..self }
    }

    pub fn of_the_caller(address: Val, cell: Cell) -> Self {
        Self { address, cell, tag: abi::Sink::UNTAGGED }
    }

    fn field(self, offset: usize) -> Address {
        Address::word(self.address, offset)
    }

    /// Emits what must come before the body of a function with these sinks.
    pub fn start_all(emit: &mut Emit, sinks: &[Self]) {
        for sink in sinks {
            let Val::Frame(area, offset) = sink.address else {
                unreachable!("a function's own sinks are in its frame")
            };
            let room = Val::Frame(area, offset + offset_of!(abi::Sink, room) as u32);
            emit.store(sink.field(offset_of!(abi::Sink, data)), room);
            emit.store(
                sink.field(offset_of!(abi::Sink, capacity)),
                Val::Int(abi::Sink::ROOM as i64 / sink.cell.width()),
            );
            emit.store(sink.field(offset_of!(abi::Sink, sealed)), Val::Int(0));
            emit.store(sink.field(offset_of!(abi::Sink, is_on_heap)), Val::Int(0));
        }
    }

    /// Frees those of a function's sinks that have outgrown the frame. None is sealed.
    pub fn free_all(mut emit: &mut Emit, sinks: &[Self]) {
        let Some(first) = sinks.first() else { return };
        let any = sinks.iter().fold(Val::Int(0), |any, sink| {
            let is_on_heap = emit.load(sink.field(offset_of!(abi::Sink, is_on_heap)));
            emit.or(any, is_on_heap)
        });
        Nest::when(&mut emit, any, true, |emit| {
            emit.call(Entry::Finish, &[first.address, Val::size(sinks.len()), Val::Int(0)])
        });
    }
}

/// What holds a level, and so how a result can share it.
#[derive(Clone, Copy)]
pub enum Owner {
    Vector(Val),
    /// With the number of elements in it.
    Sink(Sink, Val),
    Constants,
    /// Something that the code cannot name. The offsets need not start at 0.
    Borrowed,
    /// Nothing, as the level has a stride. If such a store has leaves, then each of its other levels has a stride too.
    Absent,
}

#[derive(Clone, Copy)]
pub struct Level {
    pub data: Val,
    pub owner: Owner,
    /// How many children each node has, if they have as many. The first of them is then node 0.
    pub stride: Option<Val>,
}

impl Level {
    pub fn new(data: Val, owner: Owner) -> Self {
        Self { data, owner, stride: None }
    }

    /// What a result shares of it. A sink is sealed, unless it is among those that have been.
    pub(super) fn vector(&self, cx: &mut Cx, sealed: &mut Option<&mut Vec<Sink>>) -> Val {
        match self.owner {
            Owner::Vector(vector) => vector,
            Owner::Sink(sink, len) => {
                if sealed.as_ref().is_none_or(|sealed| !sealed.contains(&sink)) {
                    sealed.iter_mut().for_each(|sealed| sealed.push(sink));
                    let bytes = cx.mul(len, Val::Int(sink.cell.width()));
                    cx.attempt(Entry::Seal, &[sink.address, bytes]);
                }
                cx.load(Address::word(sink.address, offset_of!(abi::Sink, sealed)))
            }
            Owner::Constants | Owner::Borrowed | Owner::Absent => unreachable!("it has no shape to share"),
        }
    }
}

pub struct Store {
    pub kind: Kind,
    /// What holds a leaf. The store is **narrow** if that is less than its kind's own cell, and no kernel can read it.
    pub cell: Cell,
    /// How many major cells it has.
    pub count: Val,
    /// The offsets of the nodes at each depth from 1, then the leaves.
    pub levels: Vec<Level>,
    /// Where the major cells end, if the array may be sliced.
    pub ends: Option<Val>,
    /// The least and the greatest that a leaf can be, if it is an integer.
    pub bounds: std::cell::Cell<(i64, i64)>,
}

/// Adjacent nodes at one depth of a store.
#[derive(Clone)]
pub struct Run {
    pub store: Rc<Store>,
    pub depth: usize,
    pub start: Val,
}

impl Store {
    pub fn new(kind: Kind, count: Val, levels: Vec<Level>) -> Self {
        Self { kind, cell: cell(kind), count, levels, ends: None, bounds: (i64::MIN, i64::MAX).into() }
    }

    /// The same leaves under other axes.
    pub fn with_levels(&self, count: Val, levels: Vec<Level>) -> Self {
        Self { cell: self.cell, bounds: self.bounds.clone(), ..Self::new(self.kind, count, levels) }
    }

    pub fn is_narrow(&self) -> bool {
        self.cell != cell(self.kind)
    }

    fn leaf(&self, cx: &mut Cx, first: Val, place: Val) -> Lazy {
        let leaf = Atom::new(self.kind, cx.read(Address::element(self.cell, first, place))).confined(self.bounds.get());
        if !self.is_narrow() {
            return leaf.into();
        }
        let leaf @ Atom { val, low, high, .. } = leaf.confined(self.cell.bounds());
        Atom { val: cx.within(val, low as i32, high as i32), ..leaf }.into()
    }

    /// The array with this header, whose stamp has been checked.
    pub fn input(cx: &mut Cx, header: Val, kind: Kind, rank: usize, maybe_sliced: bool) -> Self {
        let own_data = |cx: &mut Cx, vector| cx.add(vector, Val::size(size_of::<Head>()));
        let data = |cx: &mut Cx, vector| {
            let own = own_data(cx, vector);
            if !cx.has_loans {
                return own;
            }
            let (block, lent) =
                (cx.load(Address::word(vector, offset_of!(Head, block))), cx.load(Address::word(own, 0)));
            let is_lent = cx.compare(Cond::Eq, block, Val::size(Head::LENT));
            cx.select(is_lent, lent, own)
        };
        let vectors: Vec<Val> =
            (1..=rank).map(|level| cx.load(Address::word(header, Header::level_offset(level)))).collect();
        let levels: Vec<Level> =
            vectors.iter().map(|&vector| Level::new(data(cx, vector), Owner::Vector(vector))).collect();
        let bytes = cx.load(Address::word(vectors[0], offset_of!(Head, bytes)));
        let width = if rank == 1 { kind.width() } else { size_of::<usize>() };
        let elements = cx.binary(Binary::ShiftRight, bytes, Val::Int(width.ilog2().into()));
        let ends = maybe_sliced.then(|| {
            let vector = cx.load(Address::word(header, offset_of!(Header, ends)));
            let (own, next_starts) = (own_data(cx, vector), cx.advance(levels[0].data, Val::Int(1), 8));
            let sliced = cx.compare(Cond::Ne, vector, Val::Int(0));
            cx.select(sliced, own, next_starts)
        });
        Self { ends, ..Self::new(kind, cx.sub(elements, Val::Int((rank > 1).into())), levels) }
    }

    pub fn rank(&self) -> usize {
        self.levels.len()
    }

    pub fn sinks(&self) -> impl Iterator<Item = Sink> {
        self.levels.iter().filter_map(|level| if let Owner::Sink(sink, _) = level.owner { Some(sink) } else { None })
    }

    /// Where a node's children start.
    pub fn offset(&self, cx: &mut Cx, depth: usize, node: Val) -> Val {
        match self.levels[depth - 1] {
            Level { stride: Some(stride), .. } => cx.mul(node, stride),
            Level { data, .. } => cx.read(Address::element(Cell::I64, data, node)),
        }
    }

    /// The same, and how many they are.
    pub fn children(&self, cx: &mut Cx, depth: usize, node: Val) -> (Val, Val) {
        let (start, Level { data, stride, .. }) = (self.offset(cx, depth, node), self.levels[depth - 1]);
        let end = match (stride, self.ends) {
            (Some(stride), _) => return (start, stride),
            (_, Some(ends)) if depth == 1 => cx.read(Address::element(Cell::I64, ends, node)),
            _ => cx.read(Address { offset: 8, ..Address::element(Cell::I64, data, node) }),
        };
        (start, cx.sub(end, start))
    }

    /// The offsets of the nodes at a depth, in memory.
    pub fn offsets(&self, cx: &mut Cx, depth: usize) -> Res<Level> {
        let Level { owner: Owner::Absent, stride: Some(width), .. } = self.levels[depth - 1] else {
            return Ok(self.levels[depth - 1]);
        };
        let (sink, nodes) = (cx.sink(Cell::I64), self.count_at(cx, depth));
        let (data, edges) = (cx.reserve(sink, Val::Int(0), nodes), cx.add(nodes, Val::Int(1)));
        cx.each_index(edges, false, |cx, node| {
            let start = cx.mul(node, width);
            cx.store(Address::element(Cell::I64, data, node), start);
            Ok(())
        })?;
        Ok(Level { data, owner: Owner::Sink(sink, edges), stride: Some(width) })
    }

    pub fn count_at(&self, cx: &mut Cx, depth: usize) -> Val {
        (1..depth).fold(self.count, |count, depth| self.offset(cx, depth, count))
    }

    fn node(self: &Rc<Self>, cx: &mut Cx, depth: usize, node: Val) -> Lazy {
        let data = self.levels[depth - 1].data;
        if depth == self.rank() {
            return self.leaf(cx, data, node);
        }
        let (start, len) = self.children(cx, depth, node);
        Run { store: self.clone(), depth: depth + 1, start }.list(cx, len).into()
    }

    /// The whole array.
    pub fn list(self: &Rc<Self>, cx: &mut Cx) -> List {
        let store = self.clone();
        let nodes = Run { store: self.clone(), depth: 1, start: Val::Int(0) };
        if self.ends.is_some() {
            let mut list =
                List::indexed(self.rank(), self.count, cost::VIEW, move |cx, node| Ok(store.node(cx, 1, node)));
            list.nodes = Some(nodes);
            return list.with_kind(self.kind);
        }
        let mut list = nodes.list(cx, self.count);
        list.shape = Some(Shape { store: self.clone(), axes: self.rank() });
        let cells = move |_: &mut Cx, depth: usize| -> Res<crate::lower::lazy::list::At> {
            let store = store.clone();
            Ok(Rc::new(move |cx, node| Ok(store.node(cx, depth, node))))
        };
        list.flat = (self.rank() > 1).then(|| Flat { depth: self.rank(), cells: Rc::new(cells) });
        list
    }

    /// The same, for an array whose vectors no result may share.
    pub fn borrowed_list(self: &Rc<Self>, cx: &mut Cx) -> List {
        let mut list = self.list(cx);
        (list.shape, list.flat) = (None, None);
        list
    }

    /// Makes the array a value in the slot `out`. After this, no store's data may be read.
    /// `sealed` is `None` if no other result has any of its sinks.
    pub fn deliver(&self, cx: &mut Cx, implicit: usize, out: Val, mut sealed: Option<&mut Vec<Sink>>) {
        let stamp = stamp(self.kind, Rank { axes: self.rank(), implicit }, Layout::Packed);
        if let ([Level { owner: Owner::Sink(sink, _), .. }], None, 0) = (&self.levels[..], &sealed, implicit) {
            return cx.attempt(Entry::Deliver, &[out, stamp, self.count, sink.address]);
        }
        let vectors = cx.area();
        for (number, level) in self.levels.iter().enumerate() {
            let vector = level.vector(cx, &mut sealed);
            let slot = cx.slot(vectors, number, 8);
            cx.store(Address::word(slot, 0), vector);
        }
        let is_rectangle = Val::Int(self.strides(1..self.rank()).is_some().into());
        cx.attempt(Entry::Assemble, &[out, stamp, self.count, Val::Frame(vectors, 0), is_rectangle]);
    }
}

pub fn stamp(kind: Kind, rank: Rank, form: Layout) -> Val {
    Val::Int(Stamp { kind, rank: rank.axes as u16, implicit: rank.implicit as u16, form }.bits() as i64)
}

impl Run {
    /// The address of its first element.
    pub fn address(&self, cx: &mut Cx) -> Val {
        let cell = if self.depth == self.store.rank() { self.store.cell } else { Cell::I64 };
        cx.advance(self.store.levels[self.depth - 1].data, self.start, cell.width())
    }

    /// Its first `len` nodes as an array of their own, if they are a rectangle.
    pub fn as_rectangle(&self, cx: &mut Cx, len: Val) -> Option<Store> {
        let (store, rank) = (&self.store, self.store.rank());
        let strides = store.strides(self.depth..rank)?;
        let start = strides.iter().fold(self.start, |node, &stride| cx.mul(node, stride));
        let leaves = Self { store: store.clone(), depth: rank, start }.address(cx);
        let part = Store::rectangle(store.kind, len, &strides, Level::new(leaves, Owner::Borrowed));
        Some(store.with_levels(len, part.levels))
    }

    pub fn lacks_offsets(&self) -> bool {
        self.store.levels[self.depth - 1..].iter().any(|level| matches!(level.owner, Owner::Absent))
    }

    /// The same nodes, with offsets in memory.
    pub fn with_offsets(self, cx: &mut Cx, len: Val) -> Res<Self> {
        let part = match self.lacks_offsets() {
            false => return Ok(self),
            true if (self.depth, self.start, len) == (1, Val::Int(0), self.store.count) => self.store,
            true => Rc::new(self.as_rectangle(cx, len).expect("only a rectangle lacks offsets")),
        };
        Ok(Self { store: part.with_offsets(cx, part.rank())?, depth: 1, start: Val::Int(0) })
    }

    /// The children of its first `len` nodes, and how many they are.
    pub fn below(&self, cx: &mut Cx, len: Val) -> (Self, Val) {
        let end = cx.add(self.start, len);
        let (start, end) = (self.store.offset(cx, self.depth, self.start), self.store.offset(cx, self.depth, end));
        (Self { store: self.store.clone(), depth: self.depth + 1, start }, cx.sub(end, start))
    }

    pub fn list(self, cx: &mut Cx, len: Val) -> List {
        let (Self { store, depth, start }, first) = (self.clone(), self.address(cx));
        let (rank, kind) = (store.rank() - depth + 1, store.kind);
        let at = move |cx: &mut Cx, place| {
            if rank == 1 {
                return Ok(store.leaf(cx, first, place));
            }
            let node = cx.add(start, place);
            cx.note_a_row(node);
            Ok(store.node(cx, depth, node))
        };
        let run = (!self.store.is_narrow()).then(|| self.clone());
        let mut list = List::new(rank, Form::Indexed { len, at: Rc::new(at), run }, cost::VIEW);
        list.nodes = Some(self);
        list.with_kind(kind)
    }
}

impl List {
    /// A vector that is written out in the source.
    pub fn literal(cx: &mut Cx, kind: Kind, leaves: &Rc<[Scalar]>) -> Self {
        let levels = vec![Level::new(cx.constants.leaves(kind, leaves), Owner::Constants)];
        let len = Val::size(leaves.len());
        let mut list =
            Run { store: Rc::new(Store::new(kind, len, levels)), depth: 1, start: Val::Int(0) }.list(cx, len);
        if let Form::Indexed { at, run, .. } = &mut list.form {
            let (loaded, known) = (at.clone(), leaves.clone());
            let bounds = leaves
                .iter()
                .map(|&leaf| Atom::constant(kind, leaf))
                .fold((i64::MAX, i64::MIN), |(low, high), atom| (low.min(atom.low), high.max(atom.high)));
            *at = Rc::new(move |cx, place| match place.as_int().and_then(|place| known.get(place as usize)) {
                Some(&leaf) => Ok(Atom::constant(kind, leaf).into()),
                None if known.is_empty() => loaded(cx, place),
                None => Ok(Atom { low: bounds.0, high: bounds.1, ..loaded(cx, place)?.atom()? }.into()),
            });
            if leaves.len() as i64 <= UNROLLED {
                *run = None;
            }
        }
        list
    }
}

impl Cx<'_> {
    /// Calls an entry point, and gives up if it fails.
    pub fn attempt(&mut self, entry: Entry, arguments: &[Val]) {
        let (failed, give_up) = (self.call(entry, arguments), self.give_up);
        self.goto_if(failed, give_up);
    }

    pub fn sink(&mut self, cell: Cell) -> Sink {
        let (area, number) = (self.sink_area, self.sinks.len());
        let tag = if self.floor.is_some() { abi::Sink::UNTAGGED } else { 1 + self.tag * 31 + number };
        let sink = Sink { address: self.slot(area, number, size_of::<abi::Sink>()), cell, tag };
        self.sinks.push(sink);
        sink
    }

    /// Makes room for more than `needed` elements, keeps the first `used`, and gives their address.
    pub fn reserve(&mut self, sink: Sink, used: Val, needed: Val) -> Val {
        let capacity = self.load(Address::word(sink.address, offset_of!(abi::Sink, capacity)));
        let full = self.compare(Cond::Outside, needed, capacity);
        self.when(full, true, |cx| {
            cx.attempt(Entry::Grow, &[sink.address, used, needed, Val::Int(sink.cell.width()), Val::size(sink.tag)])
        });
        self.sink_data(sink)
    }

    pub fn sink_data(&mut self, sink: Sink) -> Val {
        self.load(Address::word(sink.address, offset_of!(abi::Sink, data)))
    }

    /// The vector in a sink.
    pub(super) fn sunk(&mut self, sink: Sink, kind: Kind, len: Val) -> List {
        let levels = vec![Level::new(self.sink_data(sink), Owner::Sink(sink, len))];
        Rc::new(Store::new(kind, len, levels)).list(self)
    }
}
