//! Matrix inverse and divide. A square system is solved by elimination with partial pivoting,
//! which keeps simple answers exact; a taller one is first made square by Householder reflections.

use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::{Result, counted};
use crate::language::scalar::{Kind, Scalar};

struct Matrix {
    rows: usize,
    columns: usize,
    data: Buffer<f64>,
}

impl Matrix {
    fn read(matrices: Cells, matrix: usize) -> Result<Self> {
        let (rows, mut data) = (matrices.items(matrix), Buffer::new());
        let columns = rows.clone().next().map_or(0, |first| matrices.below().items(first).len());
        for row in rows.clone() {
            let items = matrices.below().items(row);
            if items.len() != columns {
                fail!(
                    Length,
                    "⌹ needs rows of one length, but one has {} and another {}",
                    counted(columns, "item"),
                    items.len()
                );
            }
            for at in items {
                data.push(matrices.array.leaf(at).float()?);
            }
        }
        Ok(Self { rows: rows.len(), columns, data })
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.data[row * self.columns + column]
    }

    fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.data[row * self.columns..(row + 1) * self.columns]
    }

    /// Row `to` loses `factor` times row `from`.
    fn subtract(&mut self, to: usize, from: usize, factor: f64) {
        let rows = [to, from].map(|row| row * self.columns..(row + 1) * self.columns);
        let [to, from] = self.data.get_disjoint_mut(rows).expect("two different rows");
        to.iter_mut().zip(from).for_each(|(to, from)| *to -= factor * *from);
    }

    fn swap(&mut self, a: usize, b: usize) {
        (0..self.columns).for_each(|column| self.data.swap(a * self.columns + column, b * self.columns + column));
    }

    /// Reflects the rows from `first` on in the unit vector `normal`.
    fn reflect(&mut self, first: usize, normal: &[f64]) {
        let mut shadow = Buffer::filled(self.columns, 0.0);
        for (row, n) in (first..).zip(normal) {
            shadow.iter_mut().zip(self.row(row)).for_each(|(sum, x)| *sum += n * *x);
        }
        for (row, n) in (first..).zip(normal) {
            self.row(row).iter_mut().zip(shadow.iter()).for_each(|(x, sum)| *x -= 2.0 * n * sum);
        }
    }
}

fn norm(vector: &[f64]) -> f64 {
    let scale = vector.iter().fold(f64::MIN_POSITIVE, |scale, x| scale.max(x.abs()));
    scale * vector.iter().map(|x| (x / scale) * (x / scale)).sum::<f64>().sqrt()
}

/// Adds to `out` the X for which `a` times X is nearest to `b`.
fn solve(mut a: Matrix, mut b: Matrix, out: &mut Builder) -> Result<()> {
    let n = a.columns;
    if a.rows != b.rows {
        fail!(Length, "{} on the left, {} on the right", counted(b.rows, "row"), a.rows);
    }
    if a.rows < n {
        fail!(Domain, "a matrix with {} and {n} columns has no inverse", counted(a.rows, "row"));
    }
    let column = |a: &Matrix, first: usize, k: usize| (first..a.rows).map(|row| a.at(row, k)).collect::<Buffer<f64>>();
    if a.rows == n {
        // Scaling an equation by a power of two changes no digit, and makes the pivots comparable.
        for row in 0..n {
            let scale = libm::scalbn(1.0, -libm::frexp(norm(a.row(row))).1.max(-1000));
            a.row(row).iter_mut().chain(b.row(row)).for_each(|x| *x *= scale);
        }
    }
    let noise: Buffer<f64> = (0..n).map(|k| norm(&column(&a, 0, k)) * f64::EPSILON * 2.0 * a.rows as f64).collect();
    for k in 0..n {
        let mut below = column(&a, k, k);
        let size = norm(&below);
        if size <= noise[k] {
            fail!(Domain, "the matrix is singular");
        }
        if a.rows > n {
            below[0] += size.copysign(below[0]);
            let length = norm(&below);
            below.iter_mut().for_each(|x| *x /= length);
            a.reflect(k, &below);
            b.reflect(k, &below);
            continue;
        }
        let pivot = (k..n).rev().max_by(|&i, &j| a.at(i, k).abs().total_cmp(&a.at(j, k).abs())).unwrap_or(k);
        a.swap(k, pivot);
        b.swap(k, pivot);
        for row in k + 1..n {
            let factor = a.at(row, k) / a.at(k, k);
            a.subtract(row, k, factor);
            b.subtract(row, k, factor);
        }
    }
    for k in (0..n).rev() {
        b.row(k).iter_mut().for_each(|x| *x /= a.at(k, k));
        (0..k).for_each(|row| b.subtract(row, k, a.at(row, k)));
    }
    for row in 0..n {
        if !b.row(row).iter().all(|x| x.is_finite()) {
            fail!(Domain, "the solution is too large for a number");
        }
        b.row(row).iter().for_each(|&x| out.push(Scalar::Float(x)));
        out.close(2, false);
    }
    out.close(1, false);
    Ok(())
}

pub fn inverse(matrices: Cells) -> Result<Array> {
    let mut out = Builder::new(3, Kind::Float);
    matrices.each(|matrix| {
        let a = Matrix::read(matrices, matrix)?;
        let mut identity =
            Matrix { rows: a.rows, columns: a.rows, data: Buffer::filled(a.rows.saturating_mul(a.rows), 0.0) };
        (0..a.rows).for_each(|k| identity.row(k)[k] = 1.0);
        solve(a, identity, &mut out)
    })?;
    Ok(out.finish(false))
}

pub fn divide(both: &PairedCells) -> Result<Array> {
    let mut out = Builder::new(3, Kind::Float);
    both.pairs.each(|i, j| solve(Matrix::read(both.right, j)?, Matrix::read(both.left, i)?, &mut out))?;
    Ok(out.finish(false))
}
