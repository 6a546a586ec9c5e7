//! Indexed assignment (thesis §3.3.9.3). Leaves, and items that keep their shape, are overwritten;
//! major cells are replaced one by one; anything else rebuilds the array.

use super::index::{Selection, indexable, single_node};
use crate::array::{Array, Builder, Frame, Value};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::{Result, counted};
use crate::language::scalar::Kind;
use std::iter::once;

const UNTOUCHED: usize = usize::MAX;

/// On an error the variable is unchanged.
pub fn amend(variable: &mut Value, subscripts: &[&Value], new: &Value) -> Result<()> {
    let (rank, level) = (variable.rank(), subscripts.len());
    if rank.implicit != new.rank().implicit {
        fail!(Rank, "the implicit datum rank is {} on the left, {} on the right", rank.implicit, new.rank().implicit);
    }
    if let (Value::Array(array), Some(scalar)) = (&mut *variable, new.scalar())
        && let (true, Some(node)) = (level == rank.axes, single_node(array, subscripts))
    {
        array.set_leaf(node, scalar);
        return Ok(());
    }
    new.pack();
    let array = indexable(variable, subscripts)?;
    let Selection { frame, nodes } = Selection::new(&array, subscripts)?;
    let datum = array.rank() - level;
    let new = new.to_array(datum);
    let new_level = new.rank() - datum;
    let step = usize::from(conform(frame, Frame::of(&new, new_level))?);
    if nodes.is_empty() {
        return Ok(());
    }
    // From here nothing fails, so the variable lets go and the array can change in place.
    *variable = Value::Unset;
    let array = replace(array, level, &nodes, &new, step);
    // The leading axes that the subscripts asked for go again, if they still have length one.
    let gained = array.rank() - rank.axes;
    *variable = array.node(gained, 0).with_implicit(rank.implicit);
    Ok(())
}

/// Replaces nodes of one level by those of `new` that have their rank: by the first, with a `step` of 0.
pub fn replace(mut array: Array, level: usize, nodes: &[usize], new: &Array, step: usize) -> Array {
    let datum = array.rank() - level;
    let (new_level, implicit) = (new.rank() - datum, array.implicit());
    let moves = || nodes.iter().enumerate().map(move |(n, &node)| (node, n * step));

    let same_type = array.kind().join(new.kind()) != Kind::Mixed;
    let same_length = |(here, there)| array.children(level, here).len() == new.children(new_level, there).len();
    if datum == 0 {
        array.admit(new);
        array.scatter(new, moves());
    } else if datum == 1 && same_type && moves().all(same_length) {
        array.admit(new);
        for (here, there) in moves() {
            array.overwrite(array.children(level, here).start, new, new.children(new_level, there));
        }
    } else if level == 1 {
        moves().for_each(|(here, there)| array.replace_row(here, new, new_level, there));
    } else {
        let mut sources = Buffer::filled(array.count(level), UNTOUCHED);
        moves().for_each(|(here, there)| sources[here] = there);
        let mut out = Builder::new(array.rank(), array.needed_kind());
        Rebuild { array: &array, level, new, new_level, sources: &sources }.node(0, 0, &mut out);
        array = out.into_array().with_implicit(implicit);
    }
    array
}

/// Whether the new items pair off with the selected ones (true) or are one for all (false).
pub fn conform(selected: Frame, new: Frame) -> Result<bool> {
    let proper = |frame: &Frame| -> Vec<usize> {
        (0..frame.rank()).filter(|&level| frame.edges(level).windows(2).any(|edge| edge[1] - edge[0] != 1)).collect()
    };
    let (left, right) = (proper(&selected), proper(&new));
    if right.is_empty() {
        return Ok(false);
    }
    if left.len() != right.len() && selected.rank() != new.rank() {
        fail!(
            Rank,
            "the selection has rank {}, the new items rank {}, without axes of length one",
            left.len(),
            right.len()
        );
    }
    let levels: Vec<(usize, usize)> = if left.len() == right.len() {
        left.into_iter().zip(right).collect()
    } else {
        (0..new.rank()).map(|n| (n, n)).collect()
    };
    for (here, there) in levels {
        let lengths = |edges: &[usize]| edges.windows(2).map(|edge| edge[1] - edge[0]).collect::<Buffer<usize>>();
        let (a, b) = (lengths(selected.edges(here)), lengths(new.edges(there)));
        if let Some(row) = a.iter().zip(b.iter()).position(|(a, b)| a != b) {
            let above = Frame(selected.0[..here].to_vec());
            let place =
                once(row).filter(|_| here > 0).map(|row| format!("row {} of ", above.place(row))).collect::<String>();
            fail!(Length, "{place}the selection has {}, but there are {} to assign", counted(a[row], "item"), b[row]);
        }
    }
    Ok(true)
}

struct Rebuild<'a> {
    array: &'a Array,
    level: usize,
    new: &'a Array,
    new_level: usize,
    /// For each node at `level`, the new node that replaces it.
    sources: &'a [usize],
}

impl Rebuild<'_> {
    fn node(&self, level: usize, node: usize, out: &mut Builder) {
        if level < self.level {
            self.array.children(level, node).for_each(|child| self.node(level + 1, child, out));
            return out.close(level, self.array.is_text(level, node));
        }
        match self.sources[node] {
            UNTOUCHED => out.copy(self.array, level, node..node + 1),
            source => out.copy(self.new, self.new_level, source..source + 1),
        }
    }
}
