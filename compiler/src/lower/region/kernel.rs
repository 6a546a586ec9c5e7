//! A step of a fused function that no rule streams: the general tier's kernel runs on its arguments in the frame.
//! The entry point is [`call`].

use super::evaluate::Staged;
use crate::fact::Kinds;
use crate::flow::Form;
use crate::infer::primitive_kinds;
use crate::loops::ir::{Address, Cond, Val};
use crate::lower::application::{Call, kernel};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::store::Sink;
use crate::lower::lazy::words::{as_integer, from_sinks, sink_cells, to_words};
use crate::lower::lazy::{Atom, Cx, Declined, Lazy, Res};
use crate::regions::graph::KernelCall;
use carrier_runtime::abi::{CELL_FAILED, CELL_IS_WIDER, CellCall, CellLayout, Entry, Record};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;

fn layout(rank: Rank, kind: Kind) -> CellLayout {
    CellLayout { axes: rank.axes as u32, implicit: rank.implicit as u32, kind: kind as u32 }
}

/// The kinds that the result may have, from the narrowest. `hints` are those for any arguments.
fn result_kinds(form: &Form, arguments: &[Kind], hints: Kinds) -> Kinds {
    let (Form::Plain(f), [left @ .., right]) = (form, arguments) else { return hints };
    let left = left.first().map_or(Kinds::default(), |&left| Kinds::one(left));
    let own = f.primitive().map(|primitive| primitive_kinds(primitive, left, Kinds::one(*right), [None; 2]));
    own.filter(|own| own.is_numeric() || own.is_text()).unwrap_or(hints)
}

/// `values` holds the steps so far.
pub fn call(cx: &mut Cx, KernelCall { form, arguments, result, .. }: &KernelCall, values: &[Staged]) -> Res<Lazy> {
    let arguments: Vec<&Staged> = arguments.iter().map(|&id| &values[id]).collect();
    let (mut words, mut kinds, mut layouts) = (Vec::new(), Vec::new(), [CellLayout::default(); 2]);
    for (argument, place) in arguments.iter().zip(&mut layouts[2 - arguments.len()..]) {
        let kind = argument.lazy.kind(cx)?;
        let lazy = if let Lazy::Atom(atom) = argument.lazy { cx.finite(atom).into() } else { argument.lazy.clone() };
        words.extend(to_words(cx, &lazy, kind)?);
        kinds.push(kind);
        *place = layout(argument.rank(), kind);
    }
    // A kernel may tell an integer from the float that stands in for it, as `⍕` does.
    let only_moves_leaves = form.operands().all(|f| f.primitive().is_some_and(|f| f.class() == Class::Structure));
    if cx.stand_ins && !only_moves_leaves && kinds.contains(&Kind::Float) {
        return Err(Declined);
    }
    let (possible, rank) = (result_kinds(form, &kinds, result.kinds), result.ranks.single().ok_or(Declined)?);
    let (all, likely) = (possible.list(), possible.likely().list());
    let kind = *if cx.is_wide() { all.last() } else { likely.first() }.ok_or(Declined)?;
    let takes_stand_ins = kind == Kind::Float && all.len() > 1 && cx.is_wide();
    cx.stand_ins |= takes_stand_ins;

    let (unit, area, has_left) = (cx.unit, cx.area(), arguments.len() == 2);
    for (number, word) in words.into_iter().enumerate() {
        let (place, word) = (cx.slot(area, number, size_of::<usize>()), as_integer(cx, word));
        cx.store(Address::word(place, 0), word);
    }
    let ([left, right], result) = (layouts, layout(rank, kind));
    let record = CellCall { left, right, result, has_left: has_left.into(), takes_stand_ins: takes_stand_ins.into() };
    let application =
        unit.application(Call { form, has_left, callees: [None; 2], site: Default::default(), last_use: [false; 2] });
    let sinks: Vec<Sink> = sink_cells(kind, rank.axes.max(1)).map(|cell| cx.sink(cell)).collect();
    let mut passed =
        vec![application, cx.constants.bytes(record.bytes()), cx.slot(area, 0, size_of::<usize>()), sinks[0].address];
    passed.extend(form.operands().filter_map(|f| f.primitive()).map(kernel));
    let entry = match form {
        Form::Plain(_) | Form::Outer(..) => Entry::ApplyToCells,
        Form::Inner(..) => Entry::InnerOfCells,
        _ => Entry::FoldCells,
    };
    let len = cx.call(entry, &passed);
    if all.last() != Some(&kind) {
        let is_wider = cx.compare(Cond::Eq, len, Val::Int(CELL_IS_WIDER));
        cx.retry_if(is_wider);
    }
    let has_failed = cx.compare(Cond::Le, len, Val::Int(CELL_FAILED));
    cx.give_up_if(has_failed);
    if rank.axes > 0 {
        return Ok(from_sinks(cx, &sinks, kind, len));
    }
    let leaf = cx.sink_data(sinks[0]);
    Ok(Atom::new(kind, cx.load(Address::element(cell(kind), leaf, Val::Int(0)))).into())
}
