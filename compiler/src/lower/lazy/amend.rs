//! Indexed assignment into a stored array that has one holder. Nothing is written until nothing
//! can give up any more.

use super::atom::cell;
use super::{Atom, Cx, Declined, Form, Lazy, List, Res, select};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cond, Val};
use carrier_runtime::abi::{Head, Header};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;
use std::mem::offset_of;

/// Whether anything else can see the leaves of the array with this header.
pub fn is_shared(emit: &mut Emit, header: Val, axes: usize) -> Val {
    let leaves = emit.load(Address::word(header, Header::level_offset(axes)));
    let of_header = emit.load(Address::word(header, offset_of!(Header, holders)));
    let of_leaves = emit.load(Address::word(leaves, offset_of!(Head, holders)));
    let holders = emit.or(of_header, of_leaves);
    emit.compare(Cond::Ne, holders, Val::Int(1))
}

impl Cx<'_> {
    /// A leaf as one of an array of a kind, which may be narrower if the leaf turns out to fit.
    pub fn fitted(&mut self, atom: Atom, kind: Kind) -> Res<Atom> {
        let narrowed = match (atom.kind, kind) {
            (Kind::Int, Kind::Bool) => self.bounded(atom, 0, 1)?,
            (Kind::Wide, Kind::Narrow) => self.bounded(Atom { kind: Kind::Int, ..atom }, 0, u8::MAX.into())?,
            _ => self.widen(atom, kind)?,
        };
        Ok(Atom { kind, ..self.finite(narrowed) })
    }
}

/// `scalars` are the subscripts, and then the new leaf.
pub fn one_leaf(cx: &mut Cx, array: List, mut scalars: Vec<Lazy>, modifier: Option<Primitive>) -> Res<()> {
    let (kind, mut new) = (array.kind(cx)?, scalars.pop().ok_or(Declined)?.atom()?);
    let last = scalars.pop().ok_or(Declined)?.atom()?;
    let subscripts: Vec<Option<Lazy>> = scalars.into_iter().map(Some).collect();
    let Form::Indexed { len, run: Some(row), .. } = select::index(cx, array.into(), &subscripts)?.list()?.form else {
        unreachable!("a row of a stored array is a run")
    };
    let address = Address::element(cell(kind), row.address(cx), cx.place_of(last, len)?);
    if let Some(primitive) = modifier {
        let old = Atom::new(kind, cx.load(address));
        new = cx.dyadic(primitive, old, new)?;
    }
    let new = cx.fitted(new, kind)?;
    cx.store(address, new.val);
    Ok(())
}
