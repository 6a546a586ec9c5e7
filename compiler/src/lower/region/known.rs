//! Tests an input against what is known of it, so that its lengths and its value are constants, and gives it
//! its bounds.

use super::Staged;
use crate::loops::ir::Val;
use crate::lower::lazy::store::Run;
use crate::lower::lazy::{Atom, Cx, FEW, Form, Lazy, List, Res};
use crate::regions::Region;
use crate::regions::known::{Known, Size};
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

pub fn refined(cx: &mut Cx, region: &Region, inputs: &[Staged]) -> Res<Vec<Staged>> {
    let refine = |((input, Known { lengths, value, .. }), &bounds): ((&Staged, &Known), _)| {
        let lazy = match (bounded(&input.lazy, bounds), value) {
            (Lazy::Atom(atom), &Size::Fixed(value)) if atom.kind == Kind::Int && lengths.is_empty() => {
                cx.give_up_unless_equal(atom.val, Val::Int(value));
                Atom::new(Kind::Int, Val::Int(value)).into()
            }
            (Lazy::List(list), _) if list.rank == lengths.len() => {
                let list = with_constant_strides(cx, list, lengths);
                with_lengths(cx, list, lengths)?.into()
            }
            (lazy, _) => lazy,
        };
        Ok(Staged { lazy, ..*input })
    };
    inputs.iter().zip(&region.known).zip(&region.bounds).map(refine).collect()
}

/// The bounds of a part of a store say nothing of the rest.
fn bounded(input: &Lazy, bounds: (i64, i64)) -> Lazy {
    match input {
        Lazy::Atom(atom) => return atom.confined(bounds).into(),
        Lazy::List(List { nodes: Some(Run { store, depth: 1, .. }), form: Form::Indexed { len, .. }, .. })
            if *len == store.count =>
        {
            store.bounds.set(bounds)
        }
        Lazy::List(_) => {}
    }
    input.clone()
}

/// All the rows of a stored rectangle are tested at once.
fn with_constant_strides(cx: &mut Cx, list: List, lengths: &[Size]) -> List {
    let (Form::Indexed { len, .. }, Some(Run { store, depth: 1, start: Val::Int(0) })) = (&list.form, &list.nodes)
    else {
        return list;
    };
    if *len != store.count
        || store.strides(1..list.rank).is_none()
        || !lengths[1..].iter().any(|it| it.fixed().is_some())
    {
        return list;
    }
    let store = Rc::new(store.with_constant_strides(cx, lengths[1..].iter().copied()));
    if list.shape.is_some() { store.list(cx) } else { store.borrowed_list(cx) }
}

/// Any other row is tested as its turn comes. A long one gains nothing by it.
fn with_lengths(cx: &mut Cx, mut list: List, lengths: &[Size]) -> Res<List> {
    let short = |length: &Size| length.fixed().filter(|&length| length <= FEW).map(Val::Int);
    let Form::Indexed { len, at, .. } = &mut list.form else { return Ok(list) };
    if let Some(known) = short(&lengths[0]) {
        cx.give_up_unless_equal(std::mem::replace(len, known), known);
    }
    if lengths[1..].iter().any(|length| short(length).is_some()) {
        let (row, below) = (at.clone(), lengths[1..].to_vec());
        *at = Rc::new(move |cx, place| {
            row(cx, place)?.list().and_then(|row| with_lengths(cx, row, &below)).map(Lazy::from)
        });
    }
    Ok(list)
}
