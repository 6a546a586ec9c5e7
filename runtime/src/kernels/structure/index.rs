//! Indexing (thesis §3.3.9.1). [`Selection`] walks down one level for each subscript, and is also
//! what an indexed assignment replaces.

use crate::array::{Array, Builder, Frame, Value};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::{Result, counted};
use crate::language::ranks;
use crate::language::scalar::Kind;
use crate::language::settings::origin;

/// The nodes that some subscripts select, and the shape that they take.
pub struct Selection {
    pub frame: Frame,
    pub nodes: Buffer<usize>,
}

impl Selection {
    /// `Unset` is an empty subscript. The array has an axis for each subscript.
    pub fn new(array: &Array, subscripts: &[&Value]) -> Result<Self> {
        if let Some(node) = single_node(array, subscripts) {
            return Ok(Self { frame: Frame::default(), nodes: Buffer::from_slice(&[node]) });
        }
        let mut selection = Self { frame: Frame::default(), nodes: Buffer::from_slice(&[0]) };
        for (level, subscript) in subscripts.iter().enumerate() {
            match subscript {
                Value::Unset => selection.take_all(array, level),
                _ => selection.take(array, level, &subscript.to_array(0))?,
            }
        }
        Ok(selection)
    }

    fn take_all(&mut self, array: &Array, level: usize) {
        let (mut edges, mut nodes) = (Buffer::from_slice(&[0]), Buffer::new());
        for &node in self.nodes.iter() {
            nodes.extend(array.children(level, node));
            edges.push(nodes.len());
        }
        self.frame.0.push(edges.into_vector());
        self.nodes = nodes;
    }

    fn take(&mut self, array: &Array, level: usize, subscript: &Array) -> Result<()> {
        let converted: Buffer<i64>;
        let indices = match subscript.kind() {
            Kind::Int => subscript.leaves::<i64>(),
            _ if self.nodes.is_empty() => &[],
            _ => {
                converted = (0..subscript.leaf_count())
                    .map(|at| subscript.leaf(at).whole("an index"))
                    .collect::<Result<_>>()?;
                &converted
            }
        };
        let (origin, repeats) = (origin(), self.nodes.len());
        let (low, high) = indices.iter().fold((i64::MAX, i64::MIN), |(low, high), &n| (low.min(n), high.max(n)));
        let mut nodes = Buffer::with_capacity(repeats.saturating_mul(indices.len()));
        for (n, &node) in self.nodes.iter().enumerate() {
            let children = array.children(level, node);
            let valid = origin..origin + children.len() as i64;
            if low < valid.start || high >= valid.end {
                let bad = indices.iter().position(|index| !valid.contains(index)).expect("one is outside");
                let axis = match (level, self.frame.rank()) {
                    (0, _) => "the first axis".to_string(),
                    (_, 0) => format!("axis {} of the selected row", level + 1),
                    _ => format!("selected row {}", self.frame.place(n)),
                };
                let items = counted(children.len(), "item");
                fail!(Index, "index {} is outside {axis}, which has {items} (⎕IO is {origin})", subscript.leaf(bad));
            }
            nodes.extend(indices.iter().map(|&index| children.start + (index - origin) as usize));
        }
        for level in 0..subscript.rank() {
            if repeats == 1 {
                self.frame.0.push(subscript.levels()[level].clone());
                continue;
            }
            let (offsets, mut edges) = (&subscript.edges(level)[1..], Buffer::from_slice(&[0]));
            edges.reserve(repeats.saturating_mul(offsets.len()));
            for repeat in 0..repeats {
                edges.extend(offsets.iter().map(|offset| offset + repeat * subscript.count(level + 1)));
            }
            self.frame.0.push(edges.into_vector());
        }
        self.nodes = nodes;
        Ok(())
    }
}

/// The array with an axis for each subscript above its implicit items.
pub fn indexable(value: &Value, subscripts: &[&Value]) -> Result<Array> {
    let ranks = subscripts.iter().map(|subscript| (!matches!(subscript, Value::Unset)).then(|| subscript.rank()));
    ranks::index(value.rank(), ranks)?;
    // A subscript may be the array itself, whose nodes get other numbers when it is packed.
    subscripts.iter().for_each(|subscript| subscript.pack());
    Ok(value.unpacked(subscripts.len() + value.rank().implicit))
}

/// The one node that scalar integer subscripts select, if they are such and within range.
#[inline]
pub fn single_node(array: &Array, subscripts: &[&Value]) -> Option<usize> {
    if subscripts.len() + array.implicit() > array.rank() {
        return None;
    }
    subscripts.iter().enumerate().try_fold(0, |node, (level, subscript)| {
        let Value::Int(index) = subscript else { return None };
        array.children(level, node).nth(usize::try_from(index.checked_sub(origin())?).ok()?)
    })
}

pub fn index(value: &Value, subscripts: &[&Value]) -> Result<Value> {
    let (level, implicit) = (subscripts.len(), value.rank().implicit);
    if let Value::Array(array) = value
        && let Some(node) = single_node(array, subscripts)
    {
        return Ok(array.node(level, node).with_implicit(implicit));
    }
    let array = indexable(value, subscripts)?;
    let Selection { frame, nodes } = Selection::new(&array, subscripts)?;
    let mut out = Builder::like(array.rank() - level + 1, &array);
    out.gather(&array, level, nodes.iter().copied());
    let data = (array.kind() == Kind::Mixed).then_some(&array);
    Ok(Value::from(frame.carry(&out.finish(array.is_text(0, 0)), data)).with_implicit(implicit))
}
