//! Additive reshape (thesis §3.3.8.4). The left argument's edge vectors become the result's, and
//! if the right argument has just enough items, they are shared too.

use crate::array::leaves::with_leaves;
use crate::array::{Array, Builder, Cells, Frame};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::ranks::check_rank;
use crate::language::scalar::Kind;

/// Where rows of these lengths start, and where the last ends.
fn offsets(lengths: &Array) -> Result<Buffer<usize>> {
    let (mut edges, mut total) = (Buffer::with_capacity(lengths.leaf_count() + 1), 0_usize);
    let mut add = |len: usize| {
        total = total.saturating_add(len);
        total
    };
    edges.push(0);
    if lengths.kind() == Kind::Int && lengths.leaves::<i64>().iter().fold(0, |all, len| all | len) >= 0 {
        edges.extend(lengths.leaves::<i64>().iter().map(|&len| add(len as usize)));
    } else {
        let each = |at| lengths.leaf(at).count("the left argument of ⍴").map(|len| edges.push(add(len)));
        Cells { array: lengths, level: lengths.rank() }.each(each)?;
    }
    Ok(edges)
}

pub fn reshape(shape: &Array, data: &Array, datum: usize) -> Result<Array> {
    check_rank(shape.rank() + 1 + datum)?;
    let mut frame = Frame::of(shape, shape.rank());
    let edges = offsets(shape).map_err(|error| frame.locate(error, "item"))?;
    let total = edges[edges.len() - 1];
    frame.0.push(edges.into_vector());

    let level = data.rank() - datum;
    let (have, text) = (data.count(level), data.is_text(0, 0));
    if have == total && data.kind() != Kind::Mixed {
        return Ok(data.regraft(level, frame.0));
    }
    let items = if datum == 0 && have > 0 && data.kind() != Kind::Mixed {
        with_leaves!(data, |leaves| {
            let mut out = Buffer::with_capacity(total);
            out.extend_from_slice(&leaves[..have.min(total.max(1))]);
            out.cycle(total);
            out.resize(total, leaves[0]);
            Array::vector(data.kind(), out)
        })
    } else {
        let mut out = Builder::like(datum + 1, data);
        out.reserve(1, total);
        if have == 0 {
            out.fill(1, text, total);
        }
        while out.count(1) < total {
            out.copy(data, level, 0..have.min(total - out.count(1)));
        }
        out.finish(text)
    };
    Ok(items.regraft(1, frame.0))
}
