//! `⍴` of delayed arrays. The entry point is [`reshape`].
//!
//! Leaves that just fill the rows stay delayed, and a reshape only says where each row starts: by a product in a
//! rectangle, and else by offsets. Leaves that must be repeated are stored first.

use super::atom::cell;
use super::list::At;
use super::pair::{self, Monadic, Traits};
use super::rectangle::Rectangle;
use super::store::{Level, Owner, Store};
use super::writer::Writer;
use super::{Atom, Cx, Declined, Flat, Form, Lazy, List, Res, Shape, cost, select};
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
    if items.rank > 1 {
        return Err(Declined);
    }
    let (kind, frame) = (items.kind(cx)?, frame(cx, shape)?);
    let total = frame.count_at(cx, frame.rank());
    if frame.rank() > 1 && cx.is_outermost() && !cx.is_wide() {
        let items = if matches!(items.form, Form::Indexed { .. }) { items } else { items.stored(cx)? };
        let len = items.len(cx)?;
        let differ = cx.compare(Cond::Ne, len, total);
        cx.retry_if(differ);
        return Ok(over(Rc::new(frame), items).with_kind(kind).into());
    }
    let writer = Writer::new(cx, kind, 1);
    writer.write(cx, &items, 1)?;
    let leaves = writer.outputs[0].expect("nothing is shared");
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
    let leaves = Level::new(cx.sink_data(leaves.sink), Owner::Sink(leaves.sink, total));
    let levels = [&frame.levels[..frame.rank() - 1], &[leaves]].concat();
    Ok(Rc::new(Store::new(kind, frame.count, levels)).list(cx).into())
}

/// A store that has the axes of a reshape's result, and no leaves.
fn frame(cx: &mut Cx, shape: Lazy) -> Res<Store> {
    let (count, mut levels) = match shape {
        Lazy::Atom(count) => (cx.count(count)?.val, Vec::new()),
        Lazy::List(lengths) if let Some(Rectangle { strides, leaf: Some(last) }) = lengths.as_rectangle(cx) => {
            Lazy::from(lengths.clone()).look_for_errors(cx)?;
            let (count, last) = (lengths.len(cx)?, cx.count(last)?.val);
            return Store::frame(cx, count, &[&strides[..], &[last]].concat());
        }
        Lazy::List(lengths) if lengths.rank == 1 => offsets(cx, lengths).map(|(level, rows)| (rows, vec![level]))?,
        Lazy::List(lengths) => {
            let (rank, store) = (lengths.rank, lengths.store(cx)?.with_offsets(cx, lengths.rank)?);
            let all = store.list(cx);
            let (last, _) = select::merge_axes(cx, all.into(), rank).and_then(|all| offsets(cx, all))?;
            (store.count, [&store.levels[..rank - 1], &[last]].concat())
        }
    };
    levels.push(Level::new(Val::Int(0), Owner::Borrowed));
    Ok(Store::new(Kind::Bool, count, levels))
}

/// The array with the axes of a frame, whose leaves are an indexed list.
fn over(frame: Rc<Store>, leaves: List) -> List {
    let mut list = nodes(&frame, &leaves, 1, Val::Int(0), frame.count);
    list.shape = Some(Shape { store: frame.clone(), axes: frame.rank() });
    let depth = frame.rank();
    let cells = move |cx: &mut Cx, depth: usize| -> Res<At> {
        let all = frame.count_at(cx, depth);
        let cells =
            if depth == frame.rank() { leaves.clone() } else { nodes(&frame, &leaves, depth, Val::Int(0), all) };
        Ok(cells.random_access(cx)?.1)
    };
    list.flat = Some(Flat { depth, cells: Rc::new(cells) });
    list
}

/// Some adjacent nodes of that array, at a depth above the leaves.
fn nodes(frame: &Rc<Store>, leaves: &List, depth: usize, first: Val, count: Val) -> List {
    let (frame, leaves) = (frame.clone(), leaves.clone());
    List::indexed(frame.rank() - depth + 1, count, leaves.cost, move |cx, place| {
        let node = cx.add(first, place);
        let (start, len) = frame.children(cx, depth, node);
        if len.as_int().is_none() {
            cx.note_a_row(node);
        }
        let is_a_row = depth + 1 == frame.rank();
        Ok(if is_a_row { leaves.slice(cx, start, len)? } else { nodes(&frame, &leaves, depth + 1, start, len) }.into())
    })
}

/// The offsets of rows with these lengths, and the number of rows.
fn offsets(cx: &mut Cx, lengths: List) -> Res<(Level, Val)> {
    let lengths = lengths.measured(cx)?;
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
    Ok((Level::new(data, Owner::Sink(sink, cx.add(rows, Val::Int(1)))), rows))
}
