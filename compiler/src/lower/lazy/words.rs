//! How fused code passes an array to a function, and gets one back.
//!
//! It goes as **words**: its length, and an address for each level. It comes back in the caller's sinks. A rectangle
//! may go with a stride in the place of each address of offsets.

use super::atom::cell;
use super::store::{Level, Owner, Sink, Store};
use super::{Atom, Cx, Form, Lazy, List, Res};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cell, Type, Unary, Val};
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// What the sinks of an array hold: offsets, and then leaves.
pub fn sink_cells(kind: Kind, axes: usize) -> impl Iterator<Item = Cell> {
    (1..=axes).map(move |depth| cell(if depth == axes { kind } else { Kind::Int }))
}

/// A scalar's word, or an array's. An array that is not in memory is put there first.
pub fn to_words(cx: &mut Cx, value: &Lazy, kind: Kind) -> Res<Vec<Val>> {
    let list = match value {
        Lazy::Atom(atom) => return Ok(vec![cx.fitted(*atom, kind)?.val]),
        Lazy::List(list) => list,
    };
    let (run, len) = list.side_by_side(cx, kind)?;
    let run = run.with_offsets(cx, len)?;
    let deeper = run.store.levels[run.depth..].iter().map(|level| level.data);
    Ok([len, run.address(cx)].into_iter().chain(deeper).collect())
}

pub fn from_words(cx: &mut Cx, words: &[Val], kind: Kind) -> Lazy {
    let levels: Vec<Level> = words[1..].iter().map(|&data| Level::new(data, Owner::Borrowed)).collect();
    if levels.is_empty() {
        return Atom::new(kind, words[0]).into();
    }
    Rc::new(Store::new(kind, words[0], levels)).borrowed_list(cx).into()
}

/// The words of a stored rectangle that has rows.
pub fn to_strided_words(cx: &mut Cx, value: &Lazy, kind: Kind) -> Option<Vec<Val>> {
    let Lazy::List(List { rank: 2.., form: Form::Indexed { len, run: Some(run), .. }, .. }) = value else {
        return None;
    };
    let store = run.as_rectangle(cx, *len).filter(|store| store.kind == kind)?;
    Some([*len].into_iter().chain(store.levels.iter().map(|level| level.stride.unwrap_or(level.data))).collect())
}

pub fn from_strided_words(cx: &mut Cx, words: &[Val], kind: Kind) -> Lazy {
    let &[count, ref strides @ .., leaves] = words else { unreachable!("an array has a length and leaves") };
    Rc::new(Store::rectangle(kind, count, strides, Level::new(leaves, Owner::Borrowed))).borrowed_list(cx).into()
}

/// The array of this length that a function has written.
pub fn from_sinks(cx: &mut Cx, sinks: &[Sink], kind: Kind, len: Val) -> Lazy {
    let (mut levels, mut count) = (Vec::new(), len);
    for (depth, &sink) in (1..).zip(sinks) {
        let (data, is_leaves) = (cx.sink_data(sink), depth == sinks.len());
        levels.push(Level::new(data, Owner::Sink(sink, cx.add(count, Val::Int((!is_leaves).into())))));
        if !is_leaves {
            count = cx.load(Address::element(cell(Kind::Int), data, count));
        }
    }
    Rc::new(Store::new(kind, len, levels)).list(cx).into()
}

pub fn as_integer(emit: &mut Emit, word: Val) -> Val {
    if emit.type_of(word) == Type::Float { emit.unary(Unary::Reinterpret, word) } else { word }
}
