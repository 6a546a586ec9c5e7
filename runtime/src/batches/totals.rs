//! [`Totals`]: a sum or an extreme for each class of rows, carried from batch to batch.
//!
//! Each item is added to its total in the order of the file, so the bits do not depend on the
//! batches. Totals are integers until a float comes or a sum overflows. From then on each is a float
//! with what that float lacks, which keeps a long sum accurate and a large integer exact.

use super::keys::Classes;
use crate::array::leaves::has_large_integer;
use crate::array::{Array, Builder};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::kernels::arithmetic::closed;
use crate::kernels::arithmetic::sum::Sum;
use crate::language::error::{Result, counted};
use crate::language::number::{EXACT, from_wide};
use crate::language::order::Action;
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu::vectorised;

pub struct Totals {
    action: Action,
    /// Where the rows are vectors: the offsets of each class's totals.
    edges: Option<Buffer<usize>>,
    /// Present while they are exact.
    integers: Option<Buffer<i64>>,
    /// Present once they might differ from the integers.
    floats: Option<Buffer<Sum>>,
    /// Whether any item has been a float, and whether any has been an integer that a float would round.
    has_float: bool,
    has_large_integer: bool,
    /// No sum so far has been larger, while there are no floats.
    bound: f64,
}

/// Without places, all the items go to the first total.
#[inline(always)]
fn fold<T: Plain, U: Plain>(totals: &mut [T], places: Option<&[usize]>, items: &[U], mut step: impl FnMut(T, U) -> T) {
    match (places, totals) {
        (Some(places), totals) => places.iter().zip(items).for_each(|(&at, &item)| totals[at] = step(totals[at], item)),
        (None, [total, ..]) => *total = items.iter().fold(*total, |total, &item| step(total, item)),
        (None, []) => {}
    }
}

impl Totals {
    pub fn new(action: Action, rank: usize) -> Self {
        let edges = (rank > 1).then(|| Buffer::from_slice(&[0]));
        Self {
            action,
            edges,
            integers: Some(Buffer::new()),
            floats: None,
            has_float: false,
            has_large_integer: false,
            bound: 0.0,
        }
    }

    fn extend_to(&mut self, count: usize) {
        let (integer, float) = match self.action {
            Action::Least => (i64::MAX, f64::MAX),
            Action::Greatest => (i64::MIN, f64::MIN),
            _ => (0, 0.0),
        };
        self.integers.iter_mut().for_each(|integers| integers.resize(count, integer));
        self.floats.iter_mut().for_each(|floats| floats.resize(count, float.into()));
    }

    /// The place of each leaf's total.
    fn places_of_leaves(edges: &mut Buffer<usize>, rows: &Array, classes: Option<&Classes>) -> Result<Buffer<usize>> {
        let mut places = Buffer::with_capacity(rows.leaf_count());
        for row in 0..rows.count(1) {
            let (class, len) = (classes.map_or(0, |classes| classes.of_rows[row]), rows.children(1, row).len());
            if class + 1 == edges.len() {
                edges.push(edges[class] + len);
            }
            let own = edges[class]..edges[class + 1];
            if own.len() != len {
                let (own, row) = (counted(own.len(), "item"), row as i64 + crate::language::settings::origin());
                fail!(Length, "the rows to reduce have {own} at first, but {len} in row {row}");
            }
            places.extend(own);
        }
        Ok(places)
    }

    /// Until a sum may pass 2*53, the floats would be the integers.
    fn needs_floats(&mut self, rows: &Array) -> bool {
        let largest = match rows.kind() {
            Kind::Bool | Kind::Int if self.action != Action::Sum => return false,
            Kind::Bool => 1,
            Kind::Int => vectorised!(rows.leaves::<i64>().iter().fold(0, |most, n| n.unsigned_abs().max(most))),
            _ => return true,
        };
        self.bound += largest as f64 * rows.leaf_count() as f64;
        self.bound > EXACT / 2.0
    }

    pub fn add(&mut self, rows: &Array, classes: Option<&Classes>) -> Result<()> {
        if rows.count(1) == 0 {
            return Ok(());
        }
        let rows =
            &if self.action == Action::Count || rows.kind().is_numeric() { rows.clone() } else { rows.rebuilt() };
        if self.action != Action::Count && self.floats.is_none() && self.needs_floats(rows) {
            self.floats = self.integers.as_ref().map(|integers| integers.iter().map(|&n| n.into()).collect());
        }
        let of_leaves = self.edges.as_mut().map(|edges| Self::places_of_leaves(edges, rows, classes)).transpose()?;
        let places = of_leaves.as_deref().or(classes.map(|classes| &classes.of_rows[..]));
        let count = classes.map_or(1, |classes| classes.count);
        self.extend_to(self.edges.as_ref().map_or(count, |edges| edges[edges.len() - 1]));
        if let (Action::Count, Some(counts)) = (self.action, &mut self.integers) {
            match places {
                Some(places) => places.iter().for_each(|&at| counts[at] += 1),
                None => counts[0] += rows.count(1) as i64,
            }
            return Ok(());
        }
        match rows.needed_kind() {
            Kind::Bool | Kind::Int => self.add_integers(rows.widened(Kind::Int).leaves(), places),
            Kind::Float => self.add_floats(rows.leaves(), places),
            _ => self.add_mixed(rows, places)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn fold_floats<U: Plain>(&mut self, places: Option<&[usize]>, items: &[U], exactly: impl Fn(U) -> Sum) {
        let Some(floats) = &mut self.floats else { return };
        match self.action {
            Action::Least => fold(floats, places, items, |total, item| closed::least(exactly(item), total)),
            Action::Greatest => fold(floats, places, items, |total, item| closed::greatest(exactly(item), total)),
            _ => fold(floats, places, items, |total, item| {
                let Sum { rounded, lost } = exactly(item);
                if lost == 0.0 { total.plus(rounded) } else { total.plus(rounded).plus(lost) }
            }),
        }
    }

    fn add_floats(&mut self, items: &[f64], places: Option<&[usize]>) {
        (self.integers, self.has_float) = (None, true);
        self.fold_floats(places, items, Sum::from);
    }

    fn add_mixed(&mut self, rows: &Array, places: Option<&[usize]>) -> Result<()> {
        let mut items = Buffer::with_capacity(rows.leaf_count());
        for leaf in (0..rows.leaf_count()).map(|at| rows.leaf(at)) {
            self.has_large_integer |= leaf.is_large_integer();
            items.push(if let Scalar::Int(n) = leaf { Sum::from(n) } else { leaf.float()?.into() });
        }
        (self.integers, self.has_float) = (None, true);
        self.fold_floats(places, &items, |item| item);
        Ok(())
    }

    /// The floats of a large sum keep step, for when one comes.
    fn add_integers(&mut self, items: &[i64], places: Option<&[usize]>) {
        let is_large = vectorised!(has_large_integer(items));
        self.has_large_integer |= is_large;
        if is_large {
            self.fold_floats(places, items, Sum::from);
        } else {
            self.fold_floats(places, items, |n| (n as f64).into());
        }
        let (Some(mut integers), mut overflows) = (self.integers.take(), false) else { return };
        match self.action {
            Action::Least => fold(&mut integers, places, items, i64::min),
            Action::Greatest => fold(&mut integers, places, items, i64::max),
            _ => fold(&mut integers, places, items, |total, n| {
                let (sum, is_wrong) = total.overflowing_add(n);
                overflows |= is_wrong;
                sum
            }),
        }
        self.integers = (!overflows).then_some(integers);
    }

    pub fn into_array(self) -> Result<Array> {
        fn shaped<T: Plain>(kind: Kind, edges: Option<Buffer<usize>>, leaves: Buffer<T>) -> Array {
            match edges {
                Some(edges) => Array::rows(kind, edges, leaves),
                None => Array::vector(kind, leaves),
            }
        }
        let floats = match (self.integers, self.floats) {
            (Some(integers), _) => return Ok(shaped(Kind::Int, self.edges, integers)),
            (_, Some(floats)) if floats.iter().all(|total| total.value().is_finite()) => floats,
            _ => fail!(Domain, "the sum is too large for a float"),
        };
        if self.has_float && !self.has_large_integer {
            return Ok(shaped(Kind::Float, self.edges, floats.iter().map(|total| total.value()).collect()));
        }
        let mut out = Builder::new(1, Kind::Int);
        for total in floats.iter() {
            let is_whole = [total.rounded, total.lost].iter().all(|part| part.trunc() == *part && part.abs() < 1e30);
            out.push(if is_whole {
                from_wide(total.rounded as i128 + total.lost as i128)
            } else {
                Scalar::Float(total.value())
            });
        }
        let leaves = out.finish(false);
        let Some(edges) = self.edges else { return Ok(leaves) };
        Ok(leaves.regraft(1, vec![Vector::from_slice(&[0, edges.len() - 1]), edges.into_vector()]))
    }
}
