//! The carrier: applies a base function to the cells of one delayed array, or to the pairs of cells
//! of two. The entry points are [`map`] and [`zip`].

use super::list::{At, Divide, Visit};
use super::store::Store;
use super::with_leaf::Section;
use super::{Cx, Flat, Form, Lazy, List, Res, Shape};
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// With more pieces than this, one of two joined lists is stored.
const MAX_PIECES: usize = 6;

/// What a base function does, apart from its code.
#[derive(Clone, Copy)]
pub struct Traits {
    /// The rank of a base result.
    pub rank: usize,
    pub cost: u32,
    /// It may run on an item that is being dropped: it reads no memory and emits no loop.
    pub harmless: bool,
    /// A base result is as long as the (right) base argument.
    pub keeps_length: bool,
    /// The function, if it is a primitive on simple items.
    pub primitive: Option<Primitive>,
    /// How much a result grows with an integer argument, if that is all that varies.
    pub slope: Option<Val>,
    /// The same with its other argument, if that is one leaf for all.
    pub section: Option<Section>,
}

impl Traits {
    pub fn new(rank: usize, cost: u32) -> Self {
        Self { rank, cost, harmless: false, keeps_length: false, primitive: None, slope: None, section: None }
    }
}

pub type Monadic = Rc<dyn Fn(&mut Cx, Lazy) -> Res<Lazy>>;
pub type Dyadic = Rc<dyn Fn(&mut Cx, Lazy, Lazy) -> Res<Lazy>>;

/// Applies the function to the nodes at a depth.
pub fn map(cx: &mut Cx, array: Lazy, depth: usize, traits: Traits, function: &Monadic) -> Res<Lazy> {
    if depth == 0 {
        return function(cx, array);
    }
    let (list, inner) = (array.list()?, function.clone());
    if let (Some(progression), Some(slope), Form::Indexed { len, .. }) = (list.progression, traits.slope, &list.form) {
        return progression.map(cx, *len, slope, function).map(Lazy::from);
    }
    let each: Monadic = Rc::new(move |cx, item| map(cx, item, depth - 1, traits, &inner));
    let mut mapped = map_items(cx, &list, Traits { rank: traits.rank + depth - 1, ..traits }, &each)?;
    mapped.shape =
        list.shape.map(|shape| Shape { axes: shape.axes.min(depth + usize::from(traits.keeps_length)), ..shape });
    mapped.flat = list.flat.filter(|_| depth > 1).map(|flat| {
        let function = function.clone();
        let cells = move |cx: &mut Cx, level: usize| -> Res<At> {
            let (at, function) = ((flat.cells)(cx, level)?, function.clone());
            Ok(Rc::new(move |cx, node| at(cx, node).and_then(|cell| map(cx, cell, depth - level, traits, &function))))
        };
        Flat { depth: flat.depth.min(depth), cells: Rc::new(cells) }
    });
    Ok(mapped.into())
}

fn map_items(cx: &mut Cx, list: &List, traits: Traits, function: &Monadic) -> Res<List> {
    let (rank, f) = (traits.rank + 1, function.clone());
    Ok(match list.form.clone() {
        Form::Indexed { len, at, .. } => {
            let mut mapped = List::indexed(rank, len, list.cost.saturating_add(traits.cost), move |cx, place| {
                at(cx, place).and_then(|item| f(cx, item))
            });
            mapped.with_leaf = traits.section.and_then(|section| section.on(list));
            mapped
        }
        Form::Pushed { masked: true, .. } if list.rank == 1 && !(traits.harmless && rank == 1) => {
            let stored = list.stored(cx)?;
            map_items(cx, &stored, traits, function)?
        }
        Form::Pushed { bound, masked, push } => {
            let mut mapped = List::pushed(rank, bound, masked, move |cx, visit| {
                push(cx, &mut |cx, item, keep| {
                    let result = cx.masked(keep, |cx| f(cx, item))?;
                    visit(cx, result, keep)
                })
            });
            mapped.divide = list.divide.clone().map(|(divide, cost)| {
                let f = function.clone();
                let divide: Divide = Rc::new(move |cx, start, count| {
                    divide(cx, start, count).and_then(|part| map_items(cx, &part, traits, &f))
                });
                (divide, cost.saturating_add(traits.cost))
            });
            mapped
        }
        Form::Joined(parts) => {
            List::joined(parts.iter().map(|part| map_items(cx, part, traits, function)).collect::<Res<Vec<_>>>()?)
        }
        Form::Chained(chain) => List::chained(rank, move |cx, visit| {
            chain(cx, &mut |cx, piece| map_items(cx, &piece, traits, &f).and_then(|piece| visit(cx, piece)))
        }),
    }
    .with_length(list.length))
}

/// Applies the function to the pairs of nodes that the axes lead to.
pub fn zip(cx: &mut Cx, left: Lazy, right: Lazy, axes: &[Axis], traits: Traits, function: &Dyadic) -> Res<Lazy> {
    let Some(&axis) = axes.first() else { return function(cx, left, right) };
    // Axes that come from one side, or that are all matched, are taken together.
    let depth = if axis == Axis::Trimmed { 1 } else { axes.iter().take_while(|&&next| next == axis).count() };
    let (rest, inner): (Rc<[Axis]>, _) = (axes[depth..].into(), function.clone());
    let keeps_length = traits.keeps_length && rest.is_empty() && axis != Axis::Left;
    let outer =
        Traits { rank: traits.rank + rest.len(), harmless: traits.harmless && rest.is_empty(), keeps_length, ..traits };
    let below: Dyadic = Rc::new(move |cx, a, b| zip(cx, a, b, &rest, traits, &inner));
    match axis {
        Axis::Left | Axis::Right => {
            let (moving, fixed) = if axis == Axis::Left { (left, right) } else { (right, left) };
            let fixed = fixed.repeatable(cx)?;
            let (slope, section) = match traits.primitive.filter(|_| depth == axes.len()) {
                Some(primitive) => {
                    let is_left = axis == Axis::Right;
                    (slope(primitive, &fixed, is_left), Section::of(cx, primitive, &fixed, is_left)?)
                }
                None => (None, None),
            };
            let outer = Traits { cost: outer.cost.saturating_add(fixed.cost()), slope, section, ..outer };
            let each: Monadic = Rc::new(move |cx, item| {
                if axis == Axis::Left { below(cx, item, fixed.clone()) } else { below(cx, fixed.clone(), item) }
            });
            map(cx, moving, depth, outer, &each)
        }
        Axis::Matched => zip_matched(cx, left, right, depth, outer, &below),
        Axis::Trimmed => {
            let (a, b) = (left.list()?.sliceable(cx)?, right.list()?.sliceable(cx)?);
            let (a_len, b_len) = (a.len(cx)?, b.len(cx)?);
            let len = cx.min(a_len, b_len);
            let (a, b) = (a.slice(cx, Val::Int(0), len)?, b.slice(cx, Val::Int(0), len)?);
            let mut pairs = zip_items(cx, &a, &b, outer, &below)?;
            pairs.shape = b.shape.or(a.shape).map(|shape| Shape { axes: 1, ..shape });
            Ok(pairs.into())
        }
    }
}

/// See [`Traits::slope`].
fn slope(primitive: Primitive, fixed: &Lazy, is_on_the_left: bool) -> Option<Val> {
    match (primitive, fixed) {
        (_, Lazy::Atom(atom)) if atom.kind > Kind::Int => None,
        (Primitive::Multiply, Lazy::Atom(atom)) => Some(atom.val),
        (Primitive::Subtract, Lazy::Atom(_)) if is_on_the_left => Some(Val::Int(-1)),
        (Primitive::Add | Primitive::Subtract, Lazy::Atom(_)) => Some(Val::Int(1)),
        _ => None,
    }
}

fn zip_matched(cx: &mut Cx, left: Lazy, right: Lazy, depth: usize, traits: Traits, function: &Dyadic) -> Res<Lazy> {
    if depth == 0 {
        return function(cx, left, right);
    }
    let mut gathered = |list: List| if list.is_scattered && traits.rank > 0 { list.stored(cx) } else { Ok(list) };
    let (a, b) = (gathered(left.list()?)?, gathered(right.list()?)?);
    let (a, b) = matched(cx, a, b)?;
    let inner = function.clone();
    let each: Dyadic = Rc::new(move |cx, a, b| zip_matched(cx, a, b, depth - 1, traits, &inner));
    let mut pairs = zip_items(cx, &a, &b, Traits { rank: traits.rank + depth - 1, ..traits }, &each)?;
    let cut = |shape: &Shape, most: usize| Shape { axes: shape.axes.min(most), store: shape.store.clone() };
    let shapes = [
        a.shape.as_ref().map(|shape| cut(shape, depth)),
        b.shape.as_ref().map(|shape| cut(shape, depth + usize::from(traits.keeps_length))),
    ];
    pairs.shape = shapes.into_iter().flatten().max_by_key(|shape| shape.axes);
    if let (Some(a_flat), Some(b_flat), Some(a_shape), Some(b_shape), 2..) = (a.flat, b.flat, a.shape, b.shape, depth) {
        let (flat_depth, function) = (a_flat.depth.min(b_flat.depth).min(depth), function.clone());
        let cells = move |cx: &mut Cx, level: usize| -> Res<At> {
            same_offsets(cx, &a_shape.store, &b_shape.store, level)?;
            let (a, b, function) = ((a_flat.cells)(cx, level)?, (b_flat.cells)(cx, level)?, function.clone());
            Ok(Rc::new(move |cx, node| {
                let (b, a) = (b(cx, node)?, a(cx, node)?);
                zip_matched(cx, a, b, depth - level, traits, &function)
            }))
        };
        pairs.flat = Some(Flat { depth: flat_depth, cells: Rc::new(cells) });
    }
    Ok(pairs.into())
}

/// Gives up unless two stores with as many major cells have the same shape down to a depth.
pub(super) fn same_offsets(cx: &mut Cx, a: &Store, b: &Store, depth: usize) -> Res<()> {
    for level in 1..depth {
        let (count, [left, right]) = (a.count_at(cx, level), [a, b].map(|store| store.levels[level - 1]));
        let same_at = |cx: &mut Cx, node: Val| {
            let [(_, left), (_, right)] = [a, b].map(|store| store.children(cx, level, node));
            cx.give_up_unless_equal(left, right);
            Ok(())
        };
        match (left.stride, right.stride) {
            (Some(_), Some(_)) => cx.when(count, false, |cx| same_at(cx, Val::Int(0)))?,
            (Some(_), _) | (_, Some(_)) => cx.each_index(count, false, same_at)?,
            _ if left.data == right.data => {}
            _ => {
                let bytes = cx.advance(Val::Int(8), count, 8);
                cx.attempt(Entry::Differ, &[left.data, right.data, bytes]);
            }
        }
    }
    Ok(())
}

/// The same lists, once it is checked that they have one length.
pub fn matched(cx: &mut Cx, a: List, b: List) -> Res<(List, List)> {
    let (b, a) = (b.measured(cx)?, a.measured(cx)?);
    let (a_len, b_len) = (a.len(cx)?, b.len(cx)?);
    cx.give_up_unless_equal(a_len, b_len);
    Ok((a, b))
}

/// Cuts two lists of one length into pairs of pieces of one length. In each pair, one piece is
/// indexed and the other is indexed or pushed.
pub fn align(cx: &mut Cx, a: &List, b: &List) -> Res<Vec<(List, List)>> {
    let is_indexed = |list: &List| matches!(list.form, Form::Indexed { .. });
    let all_indexed = |list: &List| list.parts().iter().all(is_indexed);
    let swap = |pairs: Vec<(List, List)>| pairs.into_iter().map(|(b, a)| (a, b)).collect();
    if is_indexed(a) && !is_indexed(b) {
        return align(cx, b, a).map(swap);
    }
    let can_be_cut = all_indexed(a) && all_indexed(b) && a.parts().len() * b.parts().len() <= MAX_PIECES;
    if !is_indexed(b) && !can_be_cut {
        let stored = b.stored(cx)?;
        return align(cx, a, &stored);
    }
    if a.parts().len() == 1 && is_indexed(b) {
        return Ok(vec![(a.clone(), b.clone())]);
    }
    let (mut start, mut pairs) = (Val::Int(0), Vec::new());
    for part in a.parts() {
        let len = part.len(cx)?;
        let opposite = b.slice(cx, start, len)?;
        pairs.extend(align(cx, &part, &opposite)?);
        start = cx.add(start, len);
    }
    Ok(pairs)
}

/// Takes the item of the first list, and a way to that of the second.
pub type VisitPair<'v> = &'v mut dyn FnMut(&mut Cx, Lazy, &dyn Fn(&mut Cx) -> Res<Lazy>) -> Res<()>;

/// Walks a pair of aligned pieces.
pub fn each_pair(cx: &mut Cx, a: &List, b: &List, visit: VisitPair) -> Res<()> {
    if let (Form::Indexed { len, at: left, .. }, Form::Indexed { at: right, .. }) = (&a.form, &b.form) {
        let len = b.known_len().map_or(*len, Val::Int);
        return cx.each_index(len, a.rank == 1, |cx, place| {
            left(cx, place).and_then(|item| visit(cx, item, &|cx| right(cx, place)))
        });
    }
    let a_leads = !matches!(a.form, Form::Indexed { .. });
    let (leader, (_, follower)) = if a_leads { (a, b.random_access(cx)?) } else { (b, a.random_access(cx)?) };
    let counter = cx.variable_from(Val::Int(0));
    leader.each(cx, &mut |cx, item| {
        let place = cx.bump(counter, Val::Int(1));
        if a_leads {
            visit(cx, item, &|cx| follower(cx, place))
        } else {
            follower(cx, place).and_then(|first| visit(cx, first, &|_| Ok(item.clone())))
        }
    })
}

fn zip_items(cx: &mut Cx, a: &List, b: &List, traits: Traits, function: &Dyadic) -> Res<List> {
    let mut pieces = Vec::new();
    for (a, b) in align(cx, a, b)? {
        let (rank, len, f) =
            (traits.rank + 1, b.known_len().map_or_else(|| a.len(cx), |len| Ok(Val::Int(len)))?, function.clone());
        pieces.push(match (a.form.clone(), b.form.clone()) {
            (Form::Indexed { at: left, .. }, Form::Indexed { at: right, .. }) => {
                List::indexed(rank, len, a.cost.saturating_add(b.cost).saturating_add(traits.cost), move |cx, place| {
                    let (b, a) = (right(cx, place)?, left(cx, place)?);
                    f(cx, a, b)
                })
            }
            _ => List::pushed(rank, len, false, move |cx, visit| {
                each_pair(cx, &a, &b, &mut |cx, a, b| {
                    b(cx).and_then(|b| f(cx, a, b)).and_then(|result| visit(cx, result, None))
                })
            }),
        });
    }
    Ok(List::joined(pieces).with_length(a.ready_len(cx)))
}

/// Visits an item only while `keep` is 1: an atom with that mask, and a list under a branch.
pub fn visit_if(cx: &mut Cx, keep: Val, rank: usize, item: &dyn Fn(&mut Cx) -> Res<Lazy>, visit: Visit) -> Res<()> {
    if rank == 0 {
        let atom = item(cx)?.atom()?;
        let atom = cx.finite(atom);
        return visit(cx, atom.into(), Some(keep));
    }
    let keep = cx.compare(Cond::Ne, keep, Val::Int(0));
    cx.when(keep, false, |cx| item(cx).and_then(|item| visit(cx, item, None)))
}
