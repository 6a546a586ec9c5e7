//! An array's compact form as a narrow [`Store`], and back.

use super::store::{Level, Owner, Sink, Store};
use super::{Cx, List, Res};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cell, Cond, Val};
use crate::regions::narrow::Narrow;
use carrier_runtime::abi::{Bounds, Compact, Entry, Head, Header, Width};
use carrier_runtime::language::scalar::Kind;
use std::mem::offset_of;
use std::rc::Rc;

const STRIDES: usize = offset_of!(Compact, strides);
const OFFSETS: usize = offset_of!(Compact, offsets);

impl Narrow {
    pub fn cell(self) -> Cell {
        match self.bounds.bytewise() {
            Width::I8 => Cell::I8,
            Width::I16 => Cell::I16,
            _ => Cell::I32,
        }
    }

    /// The bytes of a compact form that set it apart from others: their places and their values.
    fn marks(self) -> [(usize, Val); 2] {
        let width = Val::Int(self.bounds.bytewise() as i64);
        [(offset_of!(Compact, width), width), (offset_of!(Compact, is_strided), Val::Int(self.is_strided.into()))]
    }

    /// Whether the array with this header has no such compact form.
    pub fn is_lacking(self, emit: &mut Emit, header: Val) -> Val {
        let compact = emit.load(Address::word(header, offset_of!(Header, compact)));
        // The header stands in for a form that is not there.
        let (has_none, readable) =
            (emit.compare(Cond::Eq, compact, Val::Int(0)), emit.select(compact, compact, header));
        self.marks().into_iter().fold(has_none, |so_far, (offset, wanted)| {
            let mark = emit.load(Address::field(Cell::U8, readable, offset));
            let differs = emit.compare(Cond::Ne, mark, wanted);
            emit.or(so_far, differs)
        })
    }

    /// The array with this header, which has that form.
    pub fn read(self, cx: &mut Cx, header: Val, rank: usize) -> Store {
        let compact = cx.load(Address::word(header, offset_of!(Header, compact)));
        let level = |depth: usize| {
            if self.is_strided && depth < rank {
                let stride = cx.load(Address::word(compact, STRIDES + 8 * (depth - 1)));
                return Level { data: Val::Int(0), owner: Owner::Absent, stride: Some(stride) };
            }
            let offset = if depth < rank { OFFSETS + 8 * (depth - 1) } else { offset_of!(Compact, leaves) };
            let vector = cx.load(Address::word(compact, offset));
            Level::new(cx.add(vector, Val::size(size_of::<Head>())), Owner::Vector(vector))
        };
        let levels = (1..=rank).map(level).collect();
        self.store(cx.load(Address::word(compact, offset_of!(Compact, cells))), levels)
    }

    pub fn store(self, count: Val, levels: Vec<Level>) -> Store {
        let bounds = (self.bounds.low, self.bounds.high).into();
        Store { cell: self.cell(), bounds, ..Store::new(Kind::Int, count, levels) }
    }

    /// A list of integers in a store that can be delivered in this form.
    pub fn write(self, cx: &mut Cx, list: &List) -> Res<Rc<Store>> {
        let store = list.in_cells(cx, self.cell(), (self.bounds.low, self.bounds.high))?;
        match (self.is_strided, store.strides(1..list.rank)) {
            (true, Some(_)) => Ok(store),
            (true, None) => store.with_tested_strides(cx).map(Rc::new),
            (false, _) => store.with_offsets(cx, list.rank),
        }
    }

    /// As [`Store::deliver`].
    pub fn deliver(self, cx: &mut Cx, store: &Store, out: Val, mut sealed: Option<&mut Vec<Sink>>) {
        let (area, rank, bounds) = (cx.area(), store.rank(), offset_of!(Compact, bounds));
        let mut words = vec![
            (offset_of!(Compact, cells), store.count),
            (offset_of!(Compact, count), store.count_at(cx, rank)),
            (bounds + offset_of!(Bounds, low), Val::Int(self.bounds.low)),
            (bounds + offset_of!(Bounds, high), Val::Int(self.bounds.high)),
            (offset_of!(Compact, leaves), store.levels[rank - 1].vector(cx, &mut sealed)),
        ];
        for number in 0..Compact::MAX_RANK - 1 {
            let (stride, offsets) = match store.levels[..rank - 1].get(number) {
                Some(&Level { stride: Some(stride), .. }) if self.is_strided => (stride, Val::Int(0)),
                Some(level) => (Val::Int(0), level.vector(cx, &mut sealed)),
                None => (Val::Int(0), Val::Int(0)),
            };
            words.extend([(STRIDES + 8 * number, stride), (OFFSETS + 8 * number, offsets)]);
        }
        let compact = cx.slot(area, 0, size_of::<Compact>());
        words.into_iter().for_each(|(offset, word)| cx.store(Address::word(compact, offset), word));
        self.marks().into_iter().for_each(|(offset, mark)| cx.store(Address::field(Cell::U8, compact, offset), mark));
        cx.attempt(Entry::AssembleCompact, &[out, Val::size(rank), compact]);
    }
}
