//! [`Item`]: the value of one step, and the scalar functions on those.
//!
//! Any scalar function of one array with few values, and of scalars, can be a table. Tables compose,
//! so what is between them may be a float.

use super::lanes::{self, with_lane};
use super::storage::{Dense, leaf_of};
use super::stream::Stream;
use super::{arrange, filter, scalar, tuning};
use crate::array::Value;
use crate::heap::Width;
use crate::language::number;
use crate::language::primitive::Class;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::Scalar;

/// An entry of a table takes as long as this many leaves.
const LEAVES_FOR_AN_ENTRY: usize = 64;

#[derive(Clone)]
pub enum Item {
    /// A scalar, or an array that the dense tier has not read yet.
    Value(Value),
    Dense(Dense),
    /// An entry for each value within the bounds of the leaves.
    Table(Dense, Vec<Scalar>),
    /// Counts, and the vector that they replicate.
    Filter(Stream, Dense),
}

impl<T: Into<Dense>> From<T> for Item {
    fn from(dense: T) -> Self {
        Self::Dense(dense.into())
    }
}

impl Item {
    pub fn of(scalar: Scalar) -> Self {
        Self::Value(scalar.into())
    }

    pub fn scalar(&self) -> Option<Scalar> {
        if let Self::Value(value) = self { value.scalar() } else { None }
    }

    /// A scalar that is a whole number.
    pub fn whole(&self) -> Option<i64> {
        self.scalar()?.whole("").ok()
    }

    /// A scalar is a vector of one item.
    pub fn dense(&self) -> Option<Dense> {
        match self {
            Self::Value(Value::Array(array)) => Dense::of(array),
            Self::Value(value) => {
                let (leaf, is_text) = leaf_of(value.scalar()?)?;
                Some(Dense::from(Stream::constant(leaf, 1)).typed(is_text))
            }
            Self::Dense(dense) => Some(dense.clone()),
            Self::Table(of, entries) => {
                let integer = |entry: &Scalar| if let Scalar::Int(n) = *entry { Some(n) } else { None };
                let table = Stream::of(&entries.iter().map(integer).collect::<Option<Vec<i64>>>()?);
                Some(of.with(arrange::look_up(&table, of.leaves.bounds.low, &of.leaves)?))
            }
            Self::Filter(counts, items) => {
                Some(items.with(filter::replicate(counts, &items.leaves)?).typed(items.is_text))
            }
        }
    }

    /// Likewise, if it has numbers.
    pub fn numbers(&self) -> Option<Dense> {
        self.dense().filter(|dense| !dense.is_text)
    }

    /// Fit for so many uses. `None` if whole words would be stored for them, which fused loops keep in registers.
    pub fn settled(self, uses: u32) -> Option<Self> {
        match (self, uses) {
            (Self::Dense(dense), 0 | 1) => Some(Dense { leaves: dense.leaves.shallow(), ..dense }.into()),
            (item @ Self::Value(_), _) | (item @ Self::Table(..), 0 | 1) | (item @ Self::Filter(..), 1) => Some(item),
            (item, _) => match item.dense() {
                Some(Dense { leaves, .. }) if is_better_fused(&leaves) => None,
                Some(dense) => Some(Dense { leaves: dense.leaves.shareable(), ..dense }.into()),
                None => matches!(item, Self::Table(..)).then_some(item),
            },
        }
    }

    /// `None` if it has too many values, or the function fails on one that it may have.
    fn tabulate(&self, function: impl Fn(Scalar) -> Option<Scalar>) -> Option<Self> {
        let (of, entries): (Dense, Option<Vec<Scalar>>) = match self {
            Self::Table(of, entries) => (of.clone(), entries.iter().copied().map(function).collect()),
            _ => {
                let of = self.numbers().filter(|of| has_few_values(&of.leaves))?;
                let leaves = of.leaves.addressable();
                let entries = (leaves.bounds.low..=leaves.bounds.high).map(Scalar::Int).map(function).collect();
                (of.with(leaves), entries)
            }
        };
        // A table has one kind, which would round a large integer beside a float.
        let is_large = |entry: &Scalar| entry.is_large_integer();
        let is_float = |entry: &Scalar| matches!(entry, Scalar::Float(_));
        entries
            .filter(|all| !(all.iter().any(is_large) && all.iter().any(is_float)))
            .map(|entries| Self::Table(of, entries))
    }

    /// With a filter done, so that it may be read more than once.
    fn opened(&self) -> Option<Self> {
        if self.scalar().is_some() || matches!(self, Self::Table(..)) {
            Some(self.clone())
        } else {
            self.dense().map(Self::Dense)
        }
    }
}

fn is_better_fused(leaves: &Stream) -> bool {
    let is_computed_by_place = !leaves.is_stored() && !leaves.is_sequential;
    leaves.width == Width::I64 && is_computed_by_place && tuning::is_long(leaves.len) && !tuning::is_stressed()
}

fn has_few_values(leaves: &Stream) -> bool {
    leaves.bounds.span() <= if tuning::is_stressed() { 300 } else { (leaves.len / LEAVES_FOR_AN_ENTRY).min(1 << 16) }
}

pub fn monadic(primitive: Primitive, b: &Item) -> Option<Item> {
    let on_one = |b| number::monadic(primitive, b).ok();
    match &b.opened()? {
        Item::Value(value) => on_one(value.scalar()?).map(Item::of),
        Item::Dense(b)
            if !b.is_text
                && let Some(leaves) = scalar::monadic(primitive, &b.leaves) =>
        {
            Some(b.with(leaves).into())
        }
        b => b.tabulate(on_one),
    }
}

/// `⎕UCS`.
pub fn code_points(b: &Dense) -> Option<Dense> {
    if b.is_text {
        let is_ascii = b.leaves.bounds.low >= 0;
        return Some(b.with(if is_ascii {
            b.leaves.clone()
        } else {
            scalar::with_constant(BitAnd, &b.leaves, u8::MAX.into())?
        }));
    }
    let leaves = if b.leaves.is_loose { b.leaves.stored() } else { b.leaves.clone() };
    let is_narrow = leaves.bounds.low >= 0 && leaves.bounds.high <= u8::MAX.into();
    let bytes = match leaves.bounds.width() {
        Width::Bit | Width::I8 => leaves,
        _ => with_lane!(leaves.width, |T| leaves.map(Width::I8.bounds(), lanes::convert::<T, i8>)),
    };
    is_narrow.then(|| b.with(bytes).typed(true))
}

/// Both as arrays of one shape.
fn paired(a: &Item, b: &Item) -> Option<(Dense, Dense)> {
    let spread = |scalar: &Item, other: &Dense| {
        let (leaf, is_text) = leaf_of(scalar.scalar()?)?;
        Some(other.with(Stream::constant(leaf, other.leaves.len)).typed(is_text))
    };
    let (x, y) = match (a.scalar(), b.scalar()) {
        (Some(_), _) => b.dense().and_then(|y| Some((spread(a, &y)?, y)))?,
        (_, Some(_)) => a.dense().and_then(|x| Some((x.clone(), spread(b, &x)?)))?,
        _ => (a.dense()?, b.dense()?),
    };
    (x.has_shape_of(&y) && x.is_text == y.is_text).then_some((x, y))
}

fn in_lanes(primitive: Primitive, a: &Item, b: &Item) -> Option<Item> {
    let (x, y) = match paired(a, b)? {
        (x, y) if !x.is_text || matches!(primitive, Equal | NotEqual) => (x, y),
        (x, y) if primitive.class() == Class::Relation => (code_points(&x)?, code_points(&y)?),
        _ => return None,
    };
    Some(x.with(scalar::dyadic(primitive, &x.leaves, &y.leaves)?).into())
}

pub fn dyadic(primitive: Primitive, a: &Item, b: &Item) -> Option<Item> {
    let (a, b) = (&a.opened()?, &b.opened()?);
    let by_table = || match (a.scalar(), b.scalar()) {
        (Some(a), Some(b)) => number::dyadic(primitive, a, b).ok().map(Item::of),
        (Some(a), None) => b.tabulate(|b| number::dyadic(primitive, a, b).ok()),
        (None, Some(b)) => a.tabulate(|a| number::dyadic(primitive, a, b).ok()),
        (None, None) => None,
    };
    let divides = primitive == Residue || primitive.is_quotient();
    let prefers_table = |item: &Item| match item {
        Item::Dense(dense) => divides && dense.leaves.bounds.span() <= 256 && !dense.leaves.is_sequential,
        _ => true,
    };
    match prefers_table(a) && prefers_table(b) {
        true => by_table().or_else(|| in_lanes(primitive, a, b).filter(|_| a.scalar().and(b.scalar()).is_none())),
        false => in_lanes(primitive, a, b).or_else(by_table),
    }
}
