//! Where, and whether two arrays match. A mask goes to `compress`, and counts to `spread`.

use crate::array::{Array, Cells};
use crate::heap::Buffer;
use crate::kernels::arithmetic::compare;
use crate::kernels::booleans;
use crate::kernels::structure::{compress, spread};
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::language::settings::{origin, tolerance};

pub fn places(rows: Cells) -> Result<Array> {
    let (array, origin) = (rows.array, origin());
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::<i64>::new());
    rows.each(|row| {
        if array.kind() == Kind::Bool {
            let mask = &array.leaves::<u8>()[rows.items(row)];
            out.reserve(booleans::count(mask) + compress::OVERSHOOT);
            // SAFETY: a vector is padded, there is room, and `places` initialises what it counts.
            unsafe {
                let ones = compress::places(mask, origin, out.spare());
                out.set_len(out.len() + ones);
            }
        } else if array.kind() != Kind::Int
            || spread::repeat_each(array.leaves::<i64>()[rows.items(row)].iter().copied().zip(origin..), &mut out)
                .is_none()
        {
            for (index, at) in (origin..).zip(rows.items(row)) {
                out.extend((0..array.leaf(at).count("a count of ⍸")?).map(|_| index));
            }
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}

pub fn arrays_match(a: &Array, b: &Array) -> bool {
    a.rank() == b.rank()
        && compare::order(Cells { array: a, level: 0 }, 0, Cells { array: b, level: 0 }, 0, tolerance()).is_eq()
}

/// `⍸⍣¯1`: how often each index stands in a row, up to the last.
pub fn counts(rows: Cells) -> Result<Array> {
    let (mut edges, mut out, origin) = (Buffer::from_slice(&[0]), Buffer::<i64>::new(), origin());
    rows.each(|row| {
        let start = out.len();
        for index in rows.items(row).map(|at| rows.array.leaf(at)) {
            let place = usize::try_from(index.whole("an index")?.saturating_sub(origin)).ok();
            let Some(end) =
                place.map(|place| start.saturating_add(place).saturating_add(1)).filter(|&end| end >= out.len())
            else {
                crate::fail!(Domain, "⍸⍣¯1 takes indices that ascend from ⎕IO, and {index} is too small for its place");
            };
            out.resize(end, 0);
            out[end - 1] += 1;
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}
