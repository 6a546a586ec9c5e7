//! The way from a primitive that is not scalar, and from the shapes of its arguments, to its streams.
//! Each gives `None` for what it has no way to do, and for any error, which the other tiers then find.

use super::item::{self, Item};
use super::rectangle::{self, Rectangle};
use super::runs::Run;
use super::storage::{Dense, Shape, shape_of};
use super::stream::Stream;
use super::{arrange, filter, fold, scalar, search, transpose};
use crate::array::Value;
use crate::heap::Buffer;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::Scalar;
use crate::language::settings;

/// No array can be this long, so no place within one overflows.
const TOO_LONG: usize = 1 << 48;

fn length(count: i64) -> Option<usize> {
    usize::try_from(count).ok().filter(|&count| count < TOO_LONG)
}

fn integer(count: usize) -> Item {
    Item::of(Scalar::Int(count as i64))
}

/// A result with the leaves of `data`.
fn like(data: &Dense, result: impl Into<Dense>) -> Option<Item> {
    Some(result.into().typed(data.is_text).into())
}

/// The start and the length of a take or a drop.
fn part(primitive: Primitive, count: i64, len: usize) -> Option<(i64, usize)> {
    let size = length(count.checked_abs()?)?;
    Some(match primitive {
        Take => (if count < 0 { len as i64 + count } else { 0 }, size),
        _ => (count.max(0), len.saturating_sub(size)),
    })
}

/// Indices as places, if they are all among so many.
fn places(indices: &Item, count: usize) -> Option<Buffer<i64>> {
    let places = scalar::with_constant(Subtract, indices.numbers()?.vector()?, settings::origin())?.to_buffer::<i64>();
    places.iter().all(|&place| (0..count as i64).contains(&place)).then_some(places)
}

pub fn monadic(primitive: Primitive, right: &Item) -> Option<Item> {
    match (primitive, right) {
        _ if primitive.is_scalar() => return item::monadic(primitive, right),
        (Indices, _) => return Some(Stream::progression(settings::origin(), 1, length(right.whole()?)?)?.into()),
        (Length | Tally, Item::Value(Value::Array(array))) if array.rank() == 1 => {
            return Some(integer(array.leaf_count()));
        }
        (Length | Tally, Item::Filter(counts, _)) if counts.bounds.low >= 0 => {
            return Some(Item::of(Scalar::Int(fold::reduce(Add, counts)?)));
        }
        _ => {}
    }
    let b = right.dense().filter(|_| right.scalar().is_none())?;
    match (primitive, &b.shape) {
        (Tally, _) | (Length, Shape::Vector) => Some(integer(b.tally())),
        _ if b.leaves.len == 0 => None,
        (Ravel, _) => like(&b, b.leaves.clone()),
        (Unicode, _) => Some(item::code_points(&b)?.into()),
        (_, Shape::Vector) => on_a_vector(primitive, &b),
        (_, &Shape::Rectangle { rows, columns }) => match primitive {
            Length => Some(Stream::constant(columns as i64, rows).into()),
            First => like(&b, b.rectangle()?.pick_columns(&[0])?.leaves),
            Reverse => like(&b, b.rectangle()?.reverse()?),
            Transpose => like(&b, Rectangle::new(transpose::transpose(&b.leaves, rows, columns)?, rows)?),
            _ => None,
        },
        (_, Shape::Ragged(_)) => None,
    }
}

fn on_a_vector(primitive: Primitive, b: &Dense) -> Option<Item> {
    let leaves = &b.leaves;
    match primitive {
        First => Some(Item::of(b.scalar(leaves.leaf(0)))),
        Reverse => like(b, arrange::reverse(leaves)),
        _ if b.is_text => None,
        Distinct => Some(search::distinct(leaves)?.into()),
        Firsts => Some(search::firsts(leaves)?.into()),
        Where => Some(Item::Filter(leaves.clone(), Stream::progression(settings::origin(), 1, leaves.len)?.into())),
        GradeUp | GradeDown => Some(search::grade(leaves, primitive == GradeDown)?.into()),
        _ => None,
    }
}

pub fn dyadic(primitive: Primitive, left: &Item, right: &Item) -> Option<Item> {
    if primitive.is_scalar() {
        return item::dyadic(primitive, left, right);
    }
    let b = right.dense().filter(|b| b.leaves.len > 0 || primitive == Catenate)?;
    match primitive {
        Take | Drop | Rotate => move_along(primitive, left, &b),
        Reshape => reshape(left, &b),
        Replicate => replicate(left, &b),
        Expand => like(&b, filter::expand(left.numbers()?.vector()?, b.vector()?, b.fill())?),
        Select | Primitive::Item => b.vector().and_then(|_| index(&b, left)),
        Decode if !b.is_text => Some(b.rectangle()?.decode(integer_of(left)?)?.into()),
        Catenate => catenate(&left.dense().filter(|a| a.is_text == b.is_text)?, &b),
        _ => search(primitive, &left.dense().filter(|a| a.is_text == b.is_text && a.leaves.len > 0)?, &b),
    }
}

fn integer_of(item: &Item) -> Option<i64> {
    if let Scalar::Int(n) = item.scalar()? { Some(n) } else { None }
}

fn move_along(primitive: Primitive, count: &Item, b: &Dense) -> Option<Item> {
    match (primitive, b.rectangle()) {
        (Rotate, Some(matrix)) if count.scalar().is_none() => like(b, matrix.rotate_each(count.numbers()?.vector()?)?),
        (Rotate, Some(matrix)) => like(b, matrix.rotate(count.whole()?)?),
        (Rotate, None) => like(b, arrange::rotate(b.vector()?, count.whole()?)?),
        (_, Some(matrix)) => {
            let (start, len) = part(primitive, count.whole()?, matrix.columns)?;
            like(b, matrix.window(start, len, b.fill())?)
        }
        (_, None) => {
            let (start, len) = part(primitive, count.whole()?, b.leaves.len)?;
            like(b, arrange::window(b.vector()?, start, len, b.fill())?)
        }
    }
}

fn reshape(lengths: &Item, b: &Dense) -> Option<Item> {
    if lengths.scalar().is_some() {
        return like(b, arrange::cycle(&b.leaves, length(lengths.whole()?)?)?);
    }
    let mut edges = Buffer::from_slice(&[0]);
    for &len in lengths.numbers()?.vector()?.to_buffer::<i64>().iter() {
        edges.push(length(len.checked_add(*edges.last()? as i64).filter(|_| len >= 0)?)?);
    }
    let leaves = arrange::cycle(&b.leaves, *edges.last()?)?;
    like(b, Dense { shape: shape_of(&edges.into_vector())?, leaves, is_text: false })
}

/// The counts of a replicate, for so many items.
fn counts(left: &Item, items: usize) -> Option<Stream> {
    match left.scalar() {
        Some(_) => Some(Stream::constant(left.whole()?, items)),
        None => left.numbers()?.vector().filter(|counts| counts.len == items).cloned(),
    }
}

fn replicate(left: &Item, b: &Dense) -> Option<Item> {
    let Some(matrix) = b.rectangle() else { return Some(Item::Filter(counts(left, b.vector()?.len)?, b.clone())) };
    let kept = filter::replicate(&counts(left, matrix.columns)?, &Stream::progression(0, 1, matrix.columns)?)?;
    if kept.len > arrange::MOST_COLUMNS {
        return None;
    }
    like(b, matrix.pick_columns(&kept.to_buffer::<i64>().iter().map(|&place| place as usize).collect::<Vec<_>>())?)
}

fn catenate(a: &Dense, b: &Dense) -> Option<Item> {
    let Some(rows) = a.rectangle().or(b.rectangle()).map(|matrix| matrix.rows) else {
        return like(b, arrange::join(&[a.vector()?.clone(), b.vector()?.clone()])?);
    };
    let side = |it: &Dense| match it.rectangle() {
        Some(matrix) => (matrix.rows == rows).then(|| matrix.run(0..matrix.columns)),
        None => it.vector().map(|row| Run { leaves: row.clone(), stride: 0, places: 0..row.len }),
    };
    like(b, Rectangle::of_runs(vec![side(a)?, side(b)?], rows, None)?)
}

/// Of two arrays of one type, which have leaves.
fn search(primitive: Primitive, a: &Dense, b: &Dense) -> Option<Item> {
    match primitive {
        Member => Some(a.with(search::member(&a.leaves, b.vector()?)?).into()),
        IndexOf => Some(b.with(search::index_of(a.vector()?, &b.leaves)?).into()),
        Interval if !a.is_text => Some(b.with(search::interval(a.vector()?, &b.leaves)?).into()),
        Find if !a.is_text => Some(search::find(a.vector()?, b.vector()?)?.into()),
        Without | Intersection => {
            let leaves = a.vector()?.shareable();
            let mask =
                scalar::with_constant(Equal, &search::member(&leaves, b.vector()?)?, (primitive != Without).into())?;
            Some(Item::Filter(mask, Dense::from(leaves).typed(a.is_text)))
        }
        Match | NotMatch => {
            let differ =
                !a.has_shape_of(b) || fold::find(&scalar::dyadic(NotEqual, &a.leaves, &b.leaves)?, true).is_some();
            Some(integer((differ == (primitive == NotMatch)).into()))
        }
        _ => None,
    }
}

/// On the first axis of a matrix.
pub fn major(primitive: Primitive, left: Option<&Item>, right: &Item) -> Option<Item> {
    let b = right.dense()?;
    if primitive == Catenate {
        let a = left?.dense().filter(|a| a.is_text == b.is_text)?;
        let row_len = |it: &Dense| it.rectangle().map(|matrix| matrix.columns).or(it.vector().map(|row| row.len));
        let columns = row_len(&a).filter(|&len| row_len(&b) == Some(len))?;
        return like(&b, Rectangle::new(arrange::join(&[a.leaves, b.leaves.clone()])?, columns)?);
    }
    let Rectangle { leaves, rows, columns } = b.rectangle()?;
    let leaves = match (primitive, left) {
        (Length, None) => return Some(integer(rows)),
        (First, None) => return like(&b, leaves.slice(0, columns)),
        (Rotate, Some(count)) => arrange::rotate(&leaves, count.whole()?.rem_euclid(rows as i64) * columns as i64)?,
        (Take | Drop, Some(count)) => {
            let (start, len) = part(primitive, count.whole()?, rows).filter(|&(_, len)| (1..=rows).contains(&len))?;
            leaves.slice(start as usize * columns, len * columns)
        }
        (Replicate, Some(left)) => {
            let kept = filter::replicate(&counts(left, rows)?, &Stream::progression(0, 1, rows)?)?;
            b.rectangle()?.pick_rows(kept.to_buffer())?.leaves
        }
        _ => return None,
    };
    like(&b, Rectangle::new(leaves, columns)?)
}

/// `B[I]`.
pub fn index(b: &Dense, indices: &Item) -> Option<Item> {
    match (b.rectangle(), indices.scalar()) {
        (Some(matrix), Some(_)) => {
            like(b, matrix.leaves.slice(places(indices, matrix.rows)?[0] as usize * matrix.columns, matrix.columns))
        }
        (Some(matrix), None) => like(b, matrix.pick_rows(places(indices, matrix.rows)?)?),
        (None, Some(_)) => Some(Item::of(b.scalar(b.leaves.leaf(places(indices, b.vector()?.len)?[0] as usize)))),
        (None, None) => {
            let indices = indices.numbers().filter(|indices| indices.leaves.len > 0)?;
            like(b, indices.with(arrange::look_up(b.vector()?, settings::origin(), &indices.leaves)?))
        }
    }
}

/// `B[;J]`.
pub fn columns(b: &Dense, indices: &Item) -> Option<Item> {
    let matrix = b.rectangle()?;
    let picks: Vec<usize> = places(indices, matrix.columns)?.iter().map(|&place| place as usize).collect();
    let is_a_run = picks.len() > 1 && picks.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    let picked = if is_a_run { matrix.window(picks[0] as i64, picks.len(), 0) } else { matrix.pick_columns(&picks) }?;
    if indices.scalar().is_some() { like(b, picked.leaves) } else { like(b, picked) }
}

pub fn reduce(primitive: Primitive, right: &Item) -> Option<Item> {
    let total = |total: Option<i64>| Some(Item::of(Scalar::Int(total?)));
    if let Item::Filter(counts, items) = right {
        return total(filter::reduce(primitive, counts, &items.leaves).filter(|_| !items.is_text));
    }
    let b = right.numbers()?;
    match &b.shape {
        Shape::Vector => total(fold::reduce(primitive, &b.leaves)),
        Shape::Rectangle { .. } => Some(b.rectangle()?.reduce(primitive)?.into()),
        Shape::Ragged(edges) => {
            let rows = edges.slice::<usize>().windows(2).map(|edge| edge[0]..edge[1]);
            Some(rectangle::reduce_rows(primitive, &b.leaves, rows)?.into())
        }
    }
}

pub fn scan(primitive: Primitive, b: &Dense) -> Option<Item> {
    match b.rectangle() {
        Some(matrix) => Some(matrix.scan(primitive)?.into()),
        None => Some(fold::scan(primitive, b.vector().filter(|leaves| leaves.len > 0)?, b.leaves.len)?.into()),
    }
}

pub fn windows(primitive: Primitive, size: i64, b: &Dense) -> Option<Item> {
    // Only a comparison of two characters gives what their bytes do.
    if b.is_text && !(matches!(primitive, Equal | NotEqual) && size.unsigned_abs() == 2) {
        return None;
    }
    match b.rectangle() {
        Some(matrix) => Some(matrix.windows(primitive, size)?.into()),
        None => Some(fold::windows(primitive, size, b.vector()?)?.into()),
    }
}

/// As `Action::Neighbour`.
pub fn neighbour(b: &Dense, down: i64, right: i64) -> Option<Item> {
    match b.rectangle() {
        Some(matrix) => Some(matrix.shift(down, right)?.into()),
        None => Some(arrange::window(b.vector().filter(|leaves| leaves.len > 0)?, down, b.leaves.len, 0)?.into()),
    }
}

/// As `Action::Spread`.
pub fn spread(matrix: &Dense, vector: &Dense, is_a_row: bool) -> Option<Item> {
    let (Rectangle { rows, columns, leaves }, items) = (matrix.rectangle()?, vector.vector()?);
    let spread = match is_a_row {
        true if items.len == columns => arrange::cycle(items, leaves.len)?,
        false if items.len == rows => arrange::stretch(items, columns)?,
        _ => return None,
    };
    like(vector, matrix.with(spread))
}

/// `A∘.F B`, unless it is far longer than any array at hand: the fused loops would never store it.
pub fn outer(primitive: Primitive, a: &Dense, b: &Dense, longest: usize) -> Option<Item> {
    let (rows, columns) = (a.vector()?.len, b.vector()?.len);
    let len = rows.checked_mul(columns).filter(|&len| len > 0 && len / 16 <= longest)?;
    let down = Dense::from(Rectangle::new(arrange::stretch(&a.leaves, columns)?, columns)?).typed(a.is_text);
    let across = down.with(arrange::cycle(&b.leaves, len)?).typed(b.is_text);
    item::dyadic(primitive, &down.into(), &across.into())
}

/// Vectors of one type and one length, as the columns of a matrix.
pub fn from_columns(columns: &[Dense]) -> Option<Item> {
    let first = columns.first()?;
    let fits = |column: &&Dense| column.is_text == first.is_text && column.leaves.len == first.leaves.len;
    let streams: Option<Vec<Stream>> = columns.iter().map(|it| Some(it).filter(fits)?.vector().cloned()).collect();
    like(first, Rectangle::new(arrange::interleave(&streams?)?, columns.len())?)
}

/// The stored leaves of a vector that is known to be a progression.
pub fn progression(first: Scalar, step: i64, len: usize) -> Option<Item> {
    let Scalar::Int(first) = first else { return None };
    Stream::progression(first, step, len).map(Item::from)
}
