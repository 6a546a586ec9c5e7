//! Reduction, scan and decode of one delayed vector of atoms. An associative function takes the
//! items as they come, masked or not. Any other needs them from the right.

use super::atom::MAX_LENGTH;
use super::pair::{self, Dyadic};
use super::writer::FEW;
use super::{Atom, Cx, Declined, Form, Lazy, List, Res, UNROLLED, cost, early, kernels, select, sum};
use crate::loops::emit::Nest;
use crate::loops::ir::{Binary, Cond, Unary, Val, Var};
use carrier_runtime::language::number::truth_table;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::{Kind, Scalar};

/// No loop runs long enough for a sum of terms below this to overflow.
pub(super) const SMALL_TERM: i64 = i64::MAX / MAX_LENGTH / 64;

/// The most work that is written out for a reduction of a constant length: a window of 7 by 7.
/// In a loop that cannot go in lanes it is a third of that, as the reduction's own loop can.
const MAX_WRITTEN_OUT: i64 = 49 * 3;
const FEW_DIGITS: i64 = 16;

/// An outermost reduction goes in pieces of this many simple items, or in about this many pieces.
const SIMPLE_PIECE: i64 = 8192;
const COSTLY_PIECES: i64 = 1024;

/// The running result of an associative function.
#[derive(Clone, Copy)]
struct Total {
    primitive: Primitive,
    kind: Kind,
    var: Var,
    /// The item that changes nothing.
    neutral: Val,
    /// The least and the greatest that an integer total can be at any time.
    bounds: (i64, i64),
}

impl Total {
    fn start(cx: &mut Cx, primitive: Primitive, items: Kind) -> Option<Self> {
        let (kind, neutral) = match (primitive, items) {
            (Add, Kind::Bool | Kind::Int) => (Kind::Int, Scalar::Int(0)),
            (Multiply, Kind::Int) if cx.is_wide() => (Kind::Float, Scalar::Int(1)),
            (Add | Multiply | Minimum | Maximum, Kind::Float) | (Multiply, Kind::Bool | Kind::Int) => {
                (items, primitive.row().identity?)
            }
            (And | Or | Equal | NotEqual, Kind::Bool) => (items, primitive.row().identity?),
            (_, Kind::Bool | Kind::Int) if is_a_bit_total(primitive) => (Kind::Int, primitive.row().identity?),
            (Minimum, Kind::Bool | Kind::Int) => (Kind::Int, Scalar::Int(i64::MAX)),
            (Maximum, Kind::Bool | Kind::Int) => (Kind::Int, Scalar::Int(i64::MIN)),
            _ => return None,
        };
        cx.stand_ins |= kind == Kind::Float && items != kind;
        let neutral = Atom::constant(kind, neutral).val;
        Some(Self { primitive, kind, var: cx.variable_from(neutral), neutral, bounds: (i64::MIN, i64::MAX) })
    }

    /// The same, for the items of a list.
    fn over(self, cx: &mut Cx, list: &List) -> Res<Self> {
        let (Add, Kind::Int, Some(len)) = (self.primitive, self.kind, list.known_len()) else { return Ok(self) };
        let (low, high) = list.bounds(cx)?;
        let bounds = low.min(0).checked_mul(len).zip(high.max(0).checked_mul(len));
        Ok(Self { bounds: bounds.unwrap_or(self.bounds), ..self })
    }

    fn get(self, cx: &mut Cx) -> Atom {
        let unchecked = self.kind == Kind::Float && matches!(self.primitive, Add | Multiply);
        Atom { unchecked, ..Atom::new(self.kind, cx.get(self.var)).confined(self.bounds) }
    }

    fn add(self, cx: &mut Cx, item: Lazy, keep: Option<Val>) -> Res<Atom> {
        let mut item = cx.widen(item.atom()?, self.kind)?;
        if let Some(keep) = keep {
            let kept = if matches!(self.primitive, Add | Multiply) {
                item
            } else {
                cx.masked(Some(keep), |cx| cx.finite(item))
            };
            let (low, high) =
                self.neutral.as_int().map_or((item.low, item.high), |n| (item.low.min(n), item.high.max(n)));
            item = Atom { val: cx.select(keep, item.val, self.neutral), low, high, ..kept };
        }
        let total = self.get(cx);
        let next = match (self.primitive, self.kind) {
            (Add, Kind::Int) if item.within(-SMALL_TERM, SMALL_TERM) || total.high < i64::MAX => {
                Atom::new(Kind::Int, cx.add(total.val, item.val)).confined(self.bounds)
            }
            (Multiply, Kind::Int) => {
                let (product, overflow) = cx.checked(Binary::Mul, total.val, item.val);
                cx.retry_if(overflow);
                Atom::new(Kind::Int, product)
            }
            // A product that passes through the rounded range may well end beyond it.
            (Multiply, Kind::Float) => Atom::float(cx.mul(total.val, item.val), true),
            _ => cx.dyadic(self.primitive, total, item)?,
        };
        cx.set(self.var, next.val);
        Ok(next)
    }

    /// A running result as a value.
    fn settle(self, cx: &mut Cx, total: Atom) -> Atom {
        if self.primitive == Multiply && self.kind == Kind::Float { cx.unrounded(total.val) } else { total }
    }
}

/// Whether it is a bit function that a [`Total`] can keep.
fn is_a_bit_total(primitive: Primitive) -> bool {
    primitive.is_bitwise() && primitive.is_associative() && primitive.row().identity.is_some()
}

pub fn reduce(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Atom> {
    let (kind, is_filtered) = (list.kind(cx)?, list.divide.is_some());
    // Stored booleans go by words, except in short rows that vectors can take.
    let is_stored = matches!(list.form, Form::Indexed { run: Some(_), .. }) && list.known_len().is_none_or(|n| n > FEW);
    let by_words = match primitive {
        Add | And | Or => is_stored && !cx.is_nested,
        Equal | NotEqual => is_stored,
        _ => false,
    };
    if kind == Kind::Bool && by_words {
        return kernels::reduce_booleans(cx, primitive, list);
    }
    // To stop early is worth more than threads are, unless each item is costly.
    if list.cost < cost::HEAVY
        && let Some(truth) = early::reduce(cx, primitive, list)?
    {
        return Ok(Atom::truth(truth));
    }
    let regroups = match primitive {
        Add => kind.is_numeric(),
        And | Or => kind == Kind::Bool,
        _ if is_a_bit_total(primitive) => matches!(kind, Kind::Bool | Kind::Int),
        // A filter can leave a piece empty, whose extreme would be a float.
        Minimum | Maximum => kind == Kind::Float || (kind.is_numeric() && !is_filtered),
        _ => false,
    };
    let Some(len) =
        list.divisible().filter(|len| regroups && cx.is_outermost() && len.as_int().is_none_or(|n| n > FEW))
    else {
        return reduce_whole(cx, primitive, list);
    };
    // The pieces depend on the length alone, so floats are grouped alike on any number of threads.
    let (is_simple, adds_floats) = (list.part_cost() < cost::HEAVY, (primitive, kind) == (Add, Kind::Float));
    let size = if is_simple {
        Val::Int(if adds_floats { sum::BLOCK } else { SIMPLE_PIECE })
    } else {
        let share = cx.binary(Binary::ShiftRight, len, Val::Int(COSTLY_PIECES.ilog2().into()));
        cx.add(share, Val::Int(1))
    };
    let whole = list.clone();
    let totals = List::indexed(1, cx.pieces(len, size), cost::HEAVY, move |cx, number| {
        let (start, count) = cx.piece(len, size, number);
        let part = whole.part(cx, start, count)?;
        Ok(match (adds_floats, is_simple) {
            (true, true) => one_by_one(cx, Add, &part)?,
            (true, false) => sum::item_by_item(cx, &part)?,
            (false, _) => reduce_whole(cx, primitive, &part)?,
        }
        .into())
    });
    let totals = totals.stored_silently(cx)?;
    if adds_floats { sum::item_by_item(cx, &totals) } else { reduce_whole(cx, primitive, &totals) }
}

/// The most items of some cost whose reduction is written out, in a loop that can go in lanes.
pub fn most_written_out(cost: u32) -> i64 {
    if cost < cost::HEAVY { MAX_WRITTEN_OUT / i64::from(cost.max(3)) } else { 0 }
}

/// The reduction of a window in a loop, without a loop or a variable of its own, so that the loop
/// around it can go in lanes.
fn written_out(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Option<Atom>> {
    let (parts, most) = (list.parts(), most_written_out(list.cost) / if cx.may_go_in_lanes() { 1 } else { 3 });
    let is_short = list.known_len().is_some_and(|len| (1..=most).contains(&len));
    if !is_short || cx.is_outermost() || !parts.iter().all(|part| matches!(part.form, Form::Indexed { .. })) {
        return Ok(None);
    }
    let (kind, mut total) = (list.kind(cx)?, None);
    for part in parts {
        let at = part.random_access(cx)?.1;
        for place in 0..part.known_len().unwrap_or(0) {
            let item = at(cx, Val::Int(place))?.atom().and_then(|item| cx.widen(item, kind))?;
            total = Some(total.map_or(Ok(item), |total| cx.dyadic(primitive, total, item))?);
        }
    }
    Ok(total)
}

/// On this thread.
fn reduce_whole(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Atom> {
    early::reduce(cx, primitive, list)?.map_or_else(|| reduce_all(cx, primitive, list), |truth| Ok(Atom::truth(truth)))
}

/// Likewise, by looking at every item.
pub(super) fn reduce_all(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Atom> {
    let kind = list.kind(cx)?;
    let is_parity = kind == Kind::Bool && matches!(primitive, Equal | NotEqual);
    let regroups = is_parity || (primitive.is_associative() && primitive != Multiply && kind.is_numeric());
    if regroups && let Some(total) = written_out(cx, primitive, list)? {
        return Ok(total);
    }
    if (primitive, kind) == (Add, Kind::Float) {
        return sum::of(cx, list, |cx, block| one_by_one(cx, Add, block));
    }
    one_by_one(cx, primitive, list)
}

fn one_by_one(cx: &mut Cx, primitive: Primitive, list: &List) -> Res<Atom> {
    let kind = list.kind(cx)?;
    let is_short =
        list.known_len().is_some_and(|len| (1..=UNROLLED).contains(&len)) && matches!(list.form, Form::Indexed { .. });
    let Some(total) = Total::start(cx, primitive, kind).filter(|_| !is_short || primitive == Multiply) else {
        let step: Dyadic = std::rc::Rc::new(move |cx, a, b| Ok(cx.dyadic(primitive, a.atom()?, b.atom()?)?.into()));
        return from_right(cx, &step, primitive.row().identity, list, UNROLLED);
    };
    let total = total.over(cx, list)?;
    let is_extreme = matches!(primitive, Minimum | Maximum) && kind != Kind::Float;
    let ready_len = list.ready_len(cx);
    let counted = (is_extreme && ready_len.is_none()).then(|| cx.variable_from(Val::Int(0)));
    list.each_masked(cx, &mut |cx, item, keep| {
        counted.map(|count| cx.bump(count, keep.unwrap_or(Val::Int(1))));
        total.add(cx, item, keep).map(drop)
    })?;
    let result = total.get(cx);
    let (true, Some(len)) = (is_extreme, ready_len.or(counted.map(|count| cx.get(count)))) else {
        return Ok(total.settle(cx, result));
    };

    // The extreme of no integers is a float.
    let empty = cx.compare(Cond::Eq, len, Val::Int(0));
    if !cx.is_wide() {
        cx.retry_if(empty);
        return Ok(result);
    }
    cx.stand_ins = true;
    let identity = Atom::constant(Kind::Float, primitive.row().identity.ok_or(Declined)?);
    let converted = cx.unary(Unary::ToFloat, result.val);
    let extreme = cx.select(empty, identity.val, converted);
    Ok(Atom { unchecked: false, ..cx.unrounded(extreme) })
}

/// A defined function has no identity, and takes the items from the right. If it only wraps a primitive, and no order
/// could change that one's result, they are regrouped all the same.
pub fn by_a_defined_function(cx: &mut Cx, step: &Dyadic, wraps: Option<Primitive>, list: &List) -> Res<Atom> {
    let Some(primitive) = wraps else { return from_right(cx, step, None, list, UNROLLED) };
    let kind = list.kind(cx)?;
    let is_exact = match primitive {
        Minimum | Maximum => kind.is_numeric(),
        Add if kind <= Kind::Int => list.bounds(cx).is_ok_and(|(low, high)| -SMALL_TERM <= low && high <= SMALL_TERM),
        _ => kind == Kind::Bool && matches!(primitive, And | Or | Equal | NotEqual),
    };
    if is_exact && let Some(len) = list.ready_len(cx) {
        let is_empty = cx.compare(Cond::Eq, len, Val::Int(0));
        cx.give_up_if(is_empty);
        return reduce(cx, primitive, list);
    }
    // Either the loop around goes in lanes, or the one that computes the items.
    let is_cheap = list.cost <= cost::REPEATABLE;
    let list = if is_cheap || cx.is_outermost() { list.clone() } else { list.stored_silently(cx)? };
    from_right(cx, step, None, &list, if is_cheap && cx.may_go_in_lanes() { FEW } else { UNROLLED })
}

/// A reduction by its definition. It has no loop for a constant length of up to `unrolled`.
fn from_right(cx: &mut Cx, step: &Dyadic, identity: Option<Scalar>, list: &List, unrolled: i64) -> Res<Atom> {
    let (len, at) = list.random_access(cx)?;
    if let Some(len) = len.as_int().filter(|len| (1..=unrolled).contains(len)) {
        let last = at(cx, Val::Int(len - 1))?;
        return (0..len - 1)
            .rev()
            .try_fold(last, |total, place| at(cx, Val::Int(place)).and_then(|item| step(cx, item, total)))?
            .atom();
    }
    let items = list.kind(cx)?;
    let mut kind = identity.map_or(items, |identity| items.join(identity.kind()));
    while kind != Kind::Mixed {
        let next = cx.probe(|cx| {
            let (item, total) = (cx.any_atom(items), cx.any_atom(kind));
            step(cx, item.into(), total.into())?.atom()
        })?;
        // A relation on floats gives a float only for a row of one item.
        if kind == Kind::Float && next.kind != kind {
            return Err(Declined);
        }
        if kind.join(next.kind) == kind {
            break;
        }
        kind = kind.join(next.kind);
    }
    if kind == Kind::Mixed {
        return Err(Declined);
    }
    // A row of one item gives that item. As a float, it would round the integers that later join it.
    if kind == Kind::Float && items != kind {
        let is_alone = cx.compare(Cond::Eq, len, Val::Int(1));
        cx.give_up_if(is_alone);
    }
    let (last, any) = (cx.sub(len, Val::Int(1)), cx.compare(Cond::Ne, len, Val::Int(0)));
    if identity.is_none() {
        let empty = cx.not(any);
        cx.give_up_if(empty);
    }
    let total = cx.variable_from(Atom::constant(kind, identity.unwrap_or(Scalar::Int(0))).val);
    let keep = |cx: &mut Cx, value: Lazy| {
        let value = cx.widen(value.atom()?, kind)?;
        let value = cx.finite(value).val;
        cx.set(total, value);
        Ok(())
    };
    cx.when(any, false, |cx| {
        at(cx, last).and_then(|item| keep(cx, item))?;
        let before_last = cx.sub(last, Val::Int(1));
        cx.each_index(last, false, |cx, back| {
            let place = cx.sub(before_last, back);
            let (item, so_far) = (at(cx, place)?, Atom::new(kind, cx.get(total)));
            step(cx, item, so_far.into()).and_then(|next| keep(cx, next))
        })
    })?;
    Ok(Atom::new(kind, cx.get(total)))
}

/// Whether a scan is linear, and so streams, on items of this kind.
pub fn scans(primitive: Primitive, kind: Kind) -> bool {
    (kind == Kind::Bool && truth_table(primitive).is_some())
        || (kind.is_numeric() && matches!(primitive, Add | Multiply | Minimum | Maximum))
        || (kind <= Kind::Int && is_a_bit_total(primitive))
}

pub fn scan(cx: &mut Cx, primitive: Primitive, list: List) -> Res<List> {
    let kind = list.kind(cx)?;
    if !scans(primitive, kind) {
        return Err(Declined);
    }
    if let (Kind::Bool, Some(table)) = (kind, truth_table(primitive))
        && list.known_len().is_none_or(|len| len > UNROLLED)
    {
        return kernels::scan_booleans(cx, table, &list);
    }
    let (list, bound, masked) = match (list.ready_len(cx), &list.form) {
        (Some(len), _) => (list, len, false),
        (None, &Form::Pushed { bound, .. }) => (list, bound, true),
        (None, _) => return list.stored(cx).and_then(|stored| scan(cx, primitive, stored)),
    };
    // The running extreme of booleans is a boolean.
    let primitive = match (primitive, kind) {
        (Minimum, Kind::Bool) => And,
        (Maximum, Kind::Bool) => Or,
        _ => primitive,
    };
    Ok(List::pushed(1, bound, masked, move |cx, visit| {
        let Some(total) = Total::start(cx, primitive, kind) else { return scan_booleans(cx, primitive, &list, visit) };
        list.each_masked(cx, &mut |cx, item, keep| {
            let next = total.add(cx, item, keep)?;
            let next = total.settle(cx, next);
            visit(cx, next.into(), keep)
        })
    }))
}

/// The items so far act on whatever follows them as one function from booleans to booleans.
fn scan_booleans(cx: &mut Cx, primitive: Primitive, list: &List, visit: crate::lower::lazy::list::Visit) -> Res<()> {
    let table = truth_table(primitive).ok_or(Declined)?;
    let so_far = [0, 1].map(|truth| cx.variable_from(Val::Int(truth)));
    list.each(cx, &mut |cx, item| {
        let (item, old) = (item.atom()?.val, so_far.map(|var| cx.get(var)));
        for (following, var) in so_far.into_iter().enumerate() {
            let next = cx.select(item, old[usize::from(table[1][following])], old[usize::from(table[0][following])]);
            cx.set(var, next);
        }
        let result = Atom::truth(cx.select(item, old[1], old[0]));
        visit(cx, result.into(), None)
    })
}

pub fn decode(cx: &mut Cx, radices: List, digits: List) -> Res<Atom> {
    let kind = radices.kind(cx)?.join(digits.kind(cx)?).join(Kind::Int);
    if kind == Kind::Mixed {
        return Err(Declined);
    }
    let (radices, digits) = select::stretched(cx, radices, digits)?;
    let zero = Atom::constant(kind, Scalar::Int(0));
    // A few digits keep their bounds, and need no variable.
    if let (Form::Indexed { at: radix, .. }, Form::Indexed { at: digit, .. }) = (&radices.form, &digits.form)
        && let Some(len @ ..=FEW_DIGITS) = digits.known_len().filter(|_| radices.cost.max(digits.cost) < cost::HEAVY)
    {
        return (0..len).map(Val::Int).try_fold(zero, |so_far, place| {
            let (radix, digit) = (radix(cx, place)?.atom()?, digit(cx, place)?.atom()?);
            cx.dyadic(Multiply, so_far, radix).and_then(|shifted| cx.dyadic(Add, shifted, digit))
        });
    }
    let total = cx.variable_from(zero.val);
    for (radices, digits) in pair::align(cx, &radices, &digits)? {
        pair::each_pair(cx, &radices, &digits, &mut |cx, radix, digit| {
            let (digit, so_far) = (digit(cx)?.atom()?, Atom::new(kind, cx.get(total)));
            let shifted = cx.dyadic(Multiply, so_far, radix.atom()?)?;
            cx.dyadic(Add, shifted, digit).map(|next| cx.set(total, next.val))
        })?;
    }
    Ok(Atom { unchecked: kind == Kind::Float, ..Atom::new(kind, cx.get(total)) })
}
