//! `M⊆V` for a boolean mask: the items are compressed, and a kernel finds where the pieces end.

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
    let mask = mask.stored(cx)?;
    let ((bytes, len), sink) = (mask.contiguous(cx, Kind::Bool)?, cx.sink(Cell::I64));
    let kept = select::replicate(cx, mask, items)?.store(cx)?;
    let most = cx.pieces(len, Val::Int(2));
    let data = cx.reserve(sink, Val::Int(0), most);
    cx.store(Address::word(data, 0), Val::Int(0));
    let ends = cx.advance(data, Val::Int(1), 8);
    let count = cx.call(Entry::RunEnds, &[ends, bytes, len]);
    let pieces = Level { data, owner: Owner::Sink(sink, cx.add(count, Val::Int(1))) };
    Ok(Rc::new(Store { kind: kept.kind, count, levels: [&[pieces], &kept.levels[..]].concat(), ends: None }).list(cx))
}
