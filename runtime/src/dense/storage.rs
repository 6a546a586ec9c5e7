//! [`Dense`]: a delayed vector or matrix, and the ways to it from an array and back.

use super::lanes::{self, Unit, with_lane};
use super::rectangle::Rectangle;
use super::stream::Stream;
use super::tuning;
use crate::array::Array;
use crate::heap::{Bounds, Compact, Vector, Width};
use crate::language::scalar::{Kind, Scalar};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

const SAMPLES: usize = 32;

#[derive(Clone)]
pub enum Shape {
    Vector,
    /// Neither number is 0.
    Rectangle {
        rows: usize,
        columns: usize,
    },
    /// With the offsets of the rows.
    Ragged(Vector),
}

impl Shape {
    fn of(compact: &Compact) -> Option<Self> {
        match &compact.offsets[0] {
            _ if compact.count == 0 => None,
            Some(edges) => shape_of(edges),
            None if compact.is_strided => Some(Self::Rectangle { rows: compact.cells, columns: compact.strides[0] }),
            None => Some(Self::Vector),
        }
    }

    /// The array with this shape and a compact vector's leaves: its rank, and its compact form.
    fn over(&self, mut compact: Compact) -> (usize, Compact) {
        match self {
            Self::Vector => return (1, compact),
            &Self::Rectangle { rows, columns } => {
                (compact.cells, compact.strides[0], compact.is_strided) = (rows, columns, true)
            }
            Self::Ragged(edges) => {
                (compact.cells, compact.offsets[0]) = (edges.slice::<usize>().len() - 1, Some(edges.clone()))
            }
        }
        (2, compact)
    }
}

#[derive(Clone)]
pub struct Dense {
    pub shape: Shape,
    pub leaves: Stream,
    /// Each leaf is the byte of a character.
    pub is_text: bool,
}

impl From<Rectangle> for Dense {
    fn from(Rectangle { leaves, rows, columns }: Rectangle) -> Self {
        Self { shape: Shape::Rectangle { rows, columns }, leaves, is_text: false }
    }
}

impl From<Stream> for Dense {
    fn from(leaves: Stream) -> Self {
        Self { shape: Shape::Vector, leaves, is_text: false }
    }
}

/// A scalar as a leaf, and whether it is text.
pub fn leaf_of(scalar: Scalar) -> Option<(i64, bool)> {
    match scalar {
        Scalar::Int(n) => Some((n, false)),
        Scalar::Char(c) => Some((u8::try_from(c).ok()?.cast_signed().into(), true)),
        Scalar::Float(_) => None,
    }
}

/// Whether an array is of a rank, a kind and a form that can be compact.
#[inline]
pub fn is_fit(array: &Array) -> bool {
    let has_fit_kind = matches!(array.kind(), Kind::Bool | Kind::Int | Kind::Narrow);
    has_fit_kind && array.rank() <= 2 && array.implicit() == 0 && !array.is_sliced()
}

/// The width that a few of its leaves need. It is fit, and has its levels and a leaf.
pub fn likely_width(array: &Array) -> Width {
    if array.kind() != Kind::Int {
        return Width::I8;
    }
    let leaves = array.leaves::<i64>();
    let samples = leaves.iter().step_by(leaves.len().div_ceil(SAMPLES) | 1).chain(leaves.last());
    samples.map(|&leaf| Bounds::of(leaf).width()).fold(Width::I8, Width::max)
}

/// `None` if the rows are ragged and short, which the fused loops are better at.
pub fn shape_of(edges: &Vector) -> Option<Shape> {
    let offsets = edges.slice::<usize>();
    let (rows, count) = (offsets.len() - 1, offsets[offsets.len() - 1]);
    let columns = count.checked_div(rows).filter(|_| count > 0)?;
    match offsets.iter().zip(0..).all(|(&offset, row)| offset == row * columns) {
        true => Some(Shape::Rectangle { rows, columns }),
        false => (tuning::is_long_row(columns) || tuning::is_stressed()).then(|| Shape::Ragged(edges.clone())),
    }
}

/// Narrows the integers to the width of a sample while it finds their bounds. If that was too narrow, it tries again.
fn squeeze(array: &Array, wide: Stream) -> Stream {
    let (guess, found) = (likely_width(array), Arc::new([AtomicI64::new(i64::MAX), AtomicI64::new(i64::MIN)]));
    if guess == Width::I64 {
        let measure = |start, len| lanes::measure(&wide.leaves::<i64>()[start..start + len]);
        let bounds = wide.reduce(&measure, Bounds::union).unwrap_or(wide.bounds);
        return wide.bounded(bounds);
    }
    let seen = found.clone();
    let narrowed = with_lane!(guess, |T| wide.map(T::WIDTH.bounds(), move |tile: &[i64], out: &mut [T]| {
        let Bounds { low, high } = lanes::measure(tile);
        seen[0].fetch_min(low, Relaxed);
        seen[1].fetch_max(high, Relaxed);
        lanes::convert(tile, out);
    }))
    .stored();
    let bounds = Bounds { low: found[0].load(Relaxed), high: found[1].load(Relaxed) };
    if bounds.width() <= guess { narrowed } else { wide }.bounded(bounds).stored()
}

/// An array that has only these leaves, as a host lends them: a vector, or with offsets a matrix.
/// `None` if its rows are of no use to this tier, or its unsigned leaves would read as negative.
pub fn lent(leaves: Vector, count: usize, width: Width, is_unsigned: bool, rows: Option<&Vector>) -> Option<Array> {
    let shape = rows.map_or(Some(Shape::Vector), shape_of)?;
    let bounds =
        if width == Width::Bit { Bounds::BOOLEAN } else { with_lane!(width, |T| lanes::measure(leaves.slice::<T>())) };
    let kind = if width == Width::Bit { Kind::Bool } else { Kind::Int };
    let (rank, compact) = shape.over(Compact::vector(count, width, bounds, leaves));
    (!is_unsigned || bounds.low >= 0).then(|| Array::from_compact(kind, rank, compact))
}

impl Dense {
    /// A long array keeps the compact form that is made for it.
    pub fn of(array: &Array) -> Option<Self> {
        let is_text = is_fit(array).then(|| array.kind().is_text())?;
        if let Some(compact @ &Compact { count, width, bounds, ref leaves, .. }) = array.compact() {
            let shape = Shape::of(compact)?;
            return Some(Self { shape, leaves: Stream::view(leaves.clone(), count, width, bounds), is_text });
        }
        let shape = if array.rank() == 1 { Shape::Vector } else { shape_of(&array.levels()[1])? };
        let (all, count) = (array.levels()[array.rank()].clone(), array.leaf_count());
        let work_before = tuning::take_work();
        let leaves = match array.kind() {
            _ if count == 0 => Stream::of(&[]),
            Kind::Bool => Stream::view(all, count, Width::I8, Bounds::BOOLEAN).stored(),
            Kind::Int => squeeze(array, Stream::view(all, count, Width::I64, Width::I64.bounds())),
            _ => Stream::view(all.clone(), count, Width::I8, lanes::measure(all.slice::<i8>())),
        };
        let dense = Self { shape, leaves, is_text };
        if tuning::is_long(count) {
            array.keep_compact(dense.compact(dense.leaves.width).1);
        }
        // Narrowing is a cost, and not the work that makes a recipe worth following.
        tuning::take_work();
        tuning::note_work(work_before);
        Some(dense)
    }

    fn compact(&self, width: Width) -> (usize, Compact) {
        let stored = self.leaves.stored_at(width);
        let leaves = stored.vector().expect("it has been stored whole").clone();
        self.shape.over(Compact::vector(stored.len, width, stored.bounds, leaves))
    }

    /// With `as_booleans`, it is of that kind if it can be.
    pub fn into_array(self, as_booleans: bool) -> Array {
        let leaves = if self.is_text { self.leaves.stored_at(Width::I8) } else { self.leaves.stored() };
        let width = if leaves.is_boolean() && !self.is_text { Width::Bit } else { leaves.width };
        let (rank, compact) = Self { leaves, shape: self.shape, ..self }.compact(width);
        let kind = match compact.width {
            _ if self.is_text => Kind::Narrow,
            Width::Bit if as_booleans => Kind::Bool,
            _ => Kind::Int,
        };
        let gains_nothing = !tuning::is_long(compact.count) || compact.width == Width::I64;
        let mut array = Array::from_compact(kind, rank, compact);
        if gains_nothing {
            array.forget_compact();
        }
        array
    }

    pub fn with(&self, leaves: Stream) -> Self {
        Self { shape: self.shape.clone(), leaves, is_text: false }
    }

    pub fn typed(self, is_text: bool) -> Self {
        Self { is_text, ..self }
    }

    pub fn fill(&self) -> i64 {
        if self.is_text { b' '.into() } else { 0 }
    }

    pub fn scalar(&self, leaf: i64) -> Scalar {
        if self.is_text { Scalar::Char((leaf as u8).into()) } else { Scalar::Int(leaf) }
    }

    pub fn tally(&self) -> usize {
        match &self.shape {
            Shape::Vector => self.leaves.len,
            Shape::Rectangle { rows, .. } => *rows,
            Shape::Ragged(edges) => edges.slice::<usize>().len() - 1,
        }
    }

    pub fn vector(&self) -> Option<&Stream> {
        matches!(self.shape, Shape::Vector).then_some(&self.leaves)
    }

    pub fn rectangle(&self) -> Option<Rectangle> {
        let Shape::Rectangle { rows, columns } = self.shape else { return None };
        Some(Rectangle { leaves: self.leaves.clone(), rows, columns })
    }

    pub fn has_shape_of(&self, other: &Self) -> bool {
        let have_same_rows = match (&self.shape, &other.shape) {
            (Shape::Vector, Shape::Vector) => true,
            (Shape::Rectangle { rows, .. }, Shape::Rectangle { rows: others, .. }) => rows == others,
            (Shape::Ragged(own), Shape::Ragged(others)) => {
                own.same(others) || own.slice::<usize>() == others.slice::<usize>()
            }
            _ => false,
        };
        have_same_rows && self.leaves.len == other.leaves.len
    }
}
