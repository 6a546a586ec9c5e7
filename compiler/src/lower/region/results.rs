//! Puts a region's outputs in their slots. All are written before any becomes a value, as the
//! writing may give up.

use super::evaluate::Staged;
use crate::loops::ir::{Address, Cell, Val};
use crate::lower::lazy::selection::{Selection, Source};
use crate::lower::lazy::store::{Sink, Store};
use crate::lower::lazy::{Atom, Cx, Lazy, Res};
use crate::regions::narrow::Narrow;
use carrier_runtime::language::scalar::{Kind, Slot, tag};
use std::rc::Rc;

enum Written {
    Scalar(Atom),
    Array(Rc<Store>),
    Compact(Rc<Store>, Narrow),
    Selection(Selection),
}

pub fn tag_of(kind: Kind) -> u64 {
    match kind {
        Kind::Bool | Kind::Int => tag::INT,
        Kind::Float => tag::FLOAT,
        _ => tag::CHAR,
    }
}

fn write(cx: &mut Cx, value: &Lazy, narrow: Option<Narrow>) -> Res<Written> {
    Ok(match value {
        Lazy::Atom(atom) => Written::Scalar(*atom),
        Lazy::List(list) if let (Some(narrow), Kind::Int) = (narrow, list.kind(cx)?) => {
            Written::Compact(narrow.write(cx, list)?, narrow)
        }
        Lazy::List(list) if let Some(source) = Source::of(cx, list) => {
            Written::Selection(Selection::write(cx, list, source)?)
        }
        Lazy::List(list) => Written::Array(list.store(cx)?.with_offsets(cx, list.rank)?),
    })
}

/// `slots` is the first of adjacent ones.
pub fn deliver(cx: &mut Cx, outputs: Vec<Staged>, narrow: &[Option<Narrow>], slots: Val) -> Res<()> {
    let written =
        outputs.iter().zip(narrow).map(|(output, &narrow)| write(cx, &output.lazy, narrow)).collect::<Res<Vec<_>>>()?;
    let stores = written
        .iter()
        .filter_map(|it| if let Written::Array(store) | Written::Compact(store, _) = it { Some(store) } else { None });
    let sinks: Vec<Sink> = stores.flat_map(|store| store.sinks()).collect();
    let (mut sealed, is_shared) = (Vec::new(), |sink: Sink| sinks.iter().filter(|&&it| it == sink).count() > 1);
    for (at, (output, written)) in outputs.iter().zip(&written).enumerate() {
        let slot = cx.add(slots, Val::size(at * Slot::SIZE));
        match written {
            Written::Scalar(atom) => {
                let cell = if atom.kind == Kind::Float { Cell::F64 } else { Cell::I64 };
                cx.store(Address::word(slot, 0), Val::Int(tag_of(atom.kind) as i64));
                cx.store(Address::field(cell, slot, Slot::PAYLOAD), atom.val);
            }
            Written::Array(store) => {
                store.deliver(cx, output.implicit, slot, store.sinks().any(is_shared).then_some(&mut sealed));
            }
            Written::Compact(store, narrow) => {
                narrow.deliver(cx, store, slot, store.sinks().any(is_shared).then_some(&mut sealed));
            }
            Written::Selection(selection) => selection.deliver(cx, output.implicit, slot)?,
        }
    }
    Ok(())
}
