//! `M⊆V` and `M⊂V` for a boolean mask. A kernel finds where the pieces are; those of `⊆` are then
//! compressed, and those of `⊂` stay where they lie.

use super::store::{Level, Owner, Store};
use super::{Cx, Declined, List, Res, select};
use crate::loops::ir::{Address, Cell, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

pub fn by_mask(cx: &mut Cx, mask: List, items: List) -> Res<List> {
    if mask.kind(cx)? != Kind::Bool {
        return Err(Declined);
    }
    let (mask, items) = select::stretched(cx, mask, items)?;
    let mask = if mask.with_leaf.is_some() { mask } else { mask.stored(cx)? };
    let ((bytes, test), len, sink) = (mask.as_mask(cx)?, mask.len(cx)?, cx.sink(Cell::I64));
    let kept = select::replicate(cx, mask, items)?.store(cx)?;
    let kept = kept.with_offsets(cx, kept.rank())?;
    let most = cx.pieces(len, Val::Int(2));
    let data = cx.reserve(sink, Val::Int(0), most);
    cx.store(Address::word(data, 0), Val::Int(0));
    let ends = cx.advance(data, Val::Int(1), 8);
    let count = cx.call(Entry::RunEnds, &[ends, bytes, test, len]);
    let pieces = Level::new(data, Owner::Sink(sink, cx.add(count, Val::Int(1))));
    Ok(Rc::new(Store::new(kept.kind, count, [&[pieces], &kept.levels[..]].concat())).list(cx))
}

pub fn cut(cx: &mut Cx, mask: List, items: List) -> Res<List> {
    if mask.kind(cx)? != Kind::Bool {
        return Err(Declined);
    }
    let (mask, items) = select::stretched(cx, mask, items)?;
    let (kind, (bytes, test), len, sink) = (items.kind(cx)?, mask.as_mask(cx)?, mask.len(cx)?, cx.sink(Cell::I64));
    // Room for a piece at every item of a long list would be many times the list.
    let most = if cx.is_nested { len } else { cx.call(Entry::CountOnes, &[bytes, test, len]) };
    let (run, data) = (items.side_by_side(cx, kind)?.0.with_offsets(cx, len)?, cx.reserve(sink, Val::Int(0), most));
    let (count, end) = (cx.call(Entry::Where, &[data, bytes, test, run.start, len]), cx.add(run.start, len));
    cx.store(Address::element(Cell::I64, data, count), end);
    let levels = [&[Level::new(data, Owner::Borrowed)], &run.store.levels[run.depth - 1..]].concat();
    Ok(Rc::new(Store::new(kind, count, levels)).borrowed_list(cx))
}
