//! The assignments that change part of a variable by more than an index: at its ends, modified
//! indexed assignment, and selective assignment.

use super::{Callee, Function, dyadic};
use crate::array::pairs::Pairs;
use crate::array::{Array, Frame, Value};
use crate::fail;
use crate::kernels::structure::amend::{self, conform};
use crate::kernels::structure::index::{Selection, indexable, single_node};
use crate::kernels::structure::modify;
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Primitive;
use crate::language::ranks::{self, Axis, Pairing};
use crate::language::scalar::Kind;
use crate::language::settings::origin;

/// `V←V,{datum}X`: extends the variable in place if X is one base argument.
pub fn append(datum: usize, variable: &mut Value, right: &Value) -> Result<()> {
    // Should memory run out half-way, the variable is left without a value, and not with a broken one.
    if let (Value::Array(array), Some(scalar), 0) = (&*variable, right.scalar(), datum)
        && array.takes(scalar)
        && let Value::Array(mut array) = std::mem::take(variable)
    {
        array.push(scalar);
        *variable = Value::Array(array);
        return Ok(());
    }
    let signature = Primitive::Catenate.row().signature;
    let (partition, axes) = ranks::dyadic(&signature, datum, Pairing::Scalar, variable.rank(), right.rank())?;
    if !axes.is_empty() || variable.rank().axes != partition.left.axes() {
        let catenate = Function::with_kernel(Primitive::Catenate, super::dispatch::Catenate::kernel, datum);
        *variable = dyadic(catenate, Pairing::Scalar, variable, right)?;
        return Ok(());
    }
    let (more, mut array) = (right.to_array(partition.right.axes()), std::mem::take(variable).unpacked(0));
    array.append(&more, 1, 0..more.count(1));
    *variable = Value::Array(array);
    Ok(())
}

/// `V←N↓{datum}V` or `V←X,V`: in place if the variable is one base argument.
pub fn change_an_end(function: Function, variable: &mut Value, left: &Value) -> Result<()> {
    let is_drop = matches!(function.callee, Callee::Primitive(Primitive::Drop, _));
    let is_done = match (&mut *variable, left) {
        (Value::Array(array), &Value::Int(count)) if is_drop => {
            array.rank() == 1 + function.datum + array.implicit() && array.drop_cells(count)
        }
        _ if is_drop || function.datum > 0 => false,
        (Value::Array(array), Value::Array(more)) => array.prepend(more),
        (Value::Array(array), _) => left.scalar().is_some_and(|scalar| array.push_front(scalar)),
        _ => false,
    };
    if !is_done {
        *variable = function.apply(left, variable)?;
    }
    Ok(())
}

/// `V[I]F←B` or `M[ROW;I]F←B` for a vector of integers I, straight from them. Says whether it is done.
fn modify_row(primitive: Primitive, variable: &mut Value, subscripts: &[&Value], new: &Value) -> bool {
    let (Value::Array(array), [above @ .., Value::Array(indices)]) = (variable, subscripts) else { return false };
    let is_vector = |array: &Array| array.rank() == 1 && array.implicit() == 0;
    let conforms = match new {
        Value::Array(new) => is_vector(new) && new.leaf_count() == indices.leaf_count(),
        _ => true,
    };
    let takes_leaves = array.rank() == subscripts.len() && array.implicit() == 0 && !array.is_sliced();
    let is_plain = takes_leaves && is_vector(indices) && indices.kind() == Kind::Int && conforms;
    let Some(row) = is_plain.then(|| single_node(array, above)).flatten() else { return false };
    let (row, origin) = (array.children(above.len(), row), origin());
    let (start, len) = (row.start, row.len());
    let place = move |index: &i64| match index.wrapping_sub(origin) as usize {
        place if place < len => start + place,
        _ => usize::MAX,
    };
    modify::modify(primitive, array, indices.leaves::<i64>().iter().map(place), &new.to_array(0))
}

/// `A[I]F←B`, item by item, so that a repeated index is modified each time.
///
/// # Safety
/// `variable` is a live slot. The function may read or assign it.
pub unsafe fn modify(function: Function, variable: *mut Value, subscripts: &[&Value], new: &Value) -> Result<()> {
    // SAFETY: no reference to the slot is held across a call of the function.
    let slot = || unsafe { &mut *variable };
    let scalar_function = match function.callee {
        Callee::Primitive(primitive, _) if primitive.is_scalar() && function.datum == 0 => Some(primitive),
        _ => None,
    };
    let typed = match function.callee {
        Callee::Defined(defined) => defined.wraps.filter(|_| function.datum == 0),
        Callee::Primitive(..) => scalar_function,
    };
    if typed.is_some_and(|primitive| modify_row(primitive, slot(), subscripts, new)) {
        return Ok(());
    }
    new.pack();
    if subscripts.len() > 1 {
        slot().pack();
    }
    let (rank, level, array) = (slot().rank(), subscripts.len(), indexable(slot(), subscripts)?);
    let Selection { frame, nodes } = Selection::new(&array, subscripts)?;
    let (axes, datum) = (array.rank(), array.rank() - level);
    // Items of a lower rank meet each selected item whole.
    let new_level = if new.rank().axes > datum { new.rank().axes - datum } else { 0 };
    let (implicit, new) = (new.rank().implicit, new.to_array(0));
    let step = usize::from(conform(frame, Frame::of(&new, new_level))?);

    let (takes_leaves, mut array) = (datum == 0 && axes == rank.axes, array);
    if let Some(primitive) = typed.filter(|_| takes_leaves) {
        *slot() = Value::Unset;
        let is_done = modify::modify(primitive, &mut array, nodes.iter().copied(), &new);
        *slot() = Value::Array(array.clone());
        if is_done {
            return Ok(());
        }
    }
    if let Some(primitive) = scalar_function.filter(|_| takes_leaves) {
        *slot() = Value::Unset;
        // The items are changed where they are, and put back if one fails.
        let mut old = crate::heap::Buffer::with_capacity(nodes.len());
        let outcome = nodes.iter().enumerate().try_for_each(|(n, &node)| {
            old.push(array.leaf(node));
            number::dyadic(primitive, array.leaf(node), new.leaf(n * step)).map(|leaf| array.set_leaf(node, leaf))
        });
        if outcome.is_err() {
            nodes.iter().zip(old.iter()).rev().for_each(|(&node, &leaf)| array.set_leaf(node, leaf));
        }
        *slot() = Value::Array(array);
        return outcome;
    }

    // The work is done on a copy, whose places stay valid whatever the function does.
    let mut copy = Value::Array(array);
    for (n, &node) in nodes.iter().enumerate() {
        let array = copy.unpacked(0);
        let (item, other) = (
            array.node(level, node).with_implicit(rank.implicit),
            new.node(new_level, n * step).with_implicit(implicit),
        );
        drop(array);
        let result = function.apply(&item, &other)?;
        crate::general::check_result(
            &result,
            ranks::Rank { axes: result.rank().axes.min(datum), implicit: rank.implicit },
        )?;
        // After the one item of a primitive, nothing can fail, so the copy need not be one.
        if nodes.len() == 1 && matches!(function.callee, Callee::Primitive(_, _)) {
            *slot() = Value::Unset;
        }
        let array = std::mem::take(&mut copy).unpacked(0);
        copy = Value::Array(amend::replace(array, level, &[node], &result.to_array(datum), 0));
    }
    *slot() = copy.unpacked(0).node(axes - rank.axes, 0).with_implicit(rank.implicit);
    Ok(())
}

/// `(SELECTION)←B`, where `places` is that selection of the numbers of the variable's leaves.
pub fn scatter(variable: &mut Value, places: &Value, new: &Value) -> Result<()> {
    let (places, leaves) = (places.to_array(0).widened(Kind::Int), new.to_array(0));
    if leaves.rank() > 0 && leaves.rank() != places.rank() {
        fail!(Rank, "the selection has rank {}, the new items rank {}", places.rank(), leaves.rank());
    }
    Pairs::new(&places, &leaves, &vec![Axis::Matched; leaves.rank()])?;
    let (implicit, mut array) = (variable.rank().implicit, variable.to_array(0));
    if places.leaves::<i64>().iter().any(|&number| number as usize > array.leaf_count()) {
        fail!(Index, "the variable changed while its selection was being evaluated");
    }
    *variable = Value::Unset;
    // A fill is the number 0, and stands for no leaf.
    let moves = places.leaves::<i64>().iter().enumerate().filter(|(_, number)| **number > 0);
    let mut moves = moves.map(|(n, number)| (*number as usize - 1, n * leaves.rank().min(1))).peekable();
    if moves.peek().is_some() {
        array.admit(&leaves);
        array.scatter(&leaves, moves);
    }
    *variable = Value::from(array).with_implicit(implicit);
    Ok(())
}
