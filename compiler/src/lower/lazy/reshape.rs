//! `⍴` of delayed arrays. The entry point is [`reshape`].

use super::atom::cell;
use super::pair::{self, Monadic, Traits};
use super::store::{Level, Owner, Store};
use super::writer::Writer;
use super::{Atom, Cx, Declined, Lazy, List, Res, cost};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cell, Cond, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::rc::Rc;

/// `items` is the right argument's ravel.
pub fn reshape(cx: &mut Cx, shape: Lazy, items: List) -> Res<Lazy> {
    if items.known_len() == Some(1) {
        let item = (items.random_access(cx)?.1)(cx, Val::Int(0))?.repeatable(cx)?;
        let (depth, traits) = (shape.rank(), Traits::new(items.rank, item.cost() + cost::STEP));
        let row: Monadic =
            Rc::new(move |cx, count| Ok(List::repeat(item.clone(), cx.count(count.atom()?)?.val).into()));
        return pair::map(cx, shape, depth, traits, &row);
    }
    if items.rank > 1 || shape.rank() > 1 {
        return Err(Declined);
    }
    let kind = items.kind(cx)?;
    let writer = Writer::new(cx, kind, 1, None);
    writer.write(cx, &items, 1)?;
    let leaves = writer.outputs[0].expect("nothing is shared");
    let (rows, total) = match shape {
        Lazy::Atom(count) => (None, cx.count(count)?.val),
        Lazy::List(lengths) => offsets(cx, lengths).map(|(level, rows, total)| (Some((level, rows)), total))?,
    };
    let have = cx.get(leaves.count);
    let short = cx.compare(Cond::Lt, have, total);
    cx.when(short, true, |cx| {
        let (first, any) = (cx.sink_data(leaves.sink), cx.compare(Cond::Ne, have, Val::Int(0)));
        let (first, fill) = (Address::field(cell(kind), first, 0), Atom::constant(kind, Scalar::fill(kind.is_text())));
        let (kept, period) = (cx.load(first), cx.max(have, Val::Int(1)));
        let leaf = cx.select(any, kept, fill.val);
        cx.store(first, leaf);
        cx.attempt(Entry::Cycle, &[leaves.sink.address, period, total, Val::Int(cell(kind).width())]);
    });
    let leaves = Level { data: cx.sink_data(leaves.sink), owner: Owner::Sink(leaves.sink, total) };
    let (count, levels) = rows.map_or((total, vec![leaves]), |(level, rows)| (rows, vec![level, leaves]));
    Ok(Rc::new(Store::new(kind, count, levels)).list(cx).into())
}

/// The offsets of rows with these lengths, the number of rows, and their total length.
fn offsets(cx: &mut Cx, lengths: List) -> Res<(Level, Val, Val)> {
    let lengths = if lengths.ready_len(cx).is_some() { lengths } else { lengths.stored(cx)? };
    let (sink, rows) = (cx.sink(Cell::I64), lengths.len(cx)?);
    let data = cx.reserve(sink, Val::Int(0), rows);
    cx.store(Address::word(data, 0), Val::Int(0));
    let (row, total) = (cx.variable_from(Val::Int(0)), cx.variable_from(Val::Int(0)));
    lengths.each(cx, &mut |cx, length| {
        let (length, start) = (cx.count(length.atom()?)?.val, cx.get(total));
        let end = cx.add(start, length);
        let (end, row) = (cx.count(Atom::new(Kind::Int, end))?.val, cx.bump(row, Val::Int(1)));
        cx.store(Address { offset: 8, ..Address::element(Cell::I64, data, row) }, end);
        cx.set(total, end);
        Ok(())
    })?;
    Ok((Level { data, owner: Owner::Sink(sink, cx.add(rows, Val::Int(1))) }, rows, cx.get(total)))
}
