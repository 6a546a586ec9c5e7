//! Arrays whose inner axes have short, constant lengths. They are stored without offsets, and read by arithmetic on
//! places, so their rows are still known to be short.

use super::writer::{FEW, Writer};
use super::{Cx, Form, List, Res, cost};
use crate::loops::ir::Val;
use carrier_runtime::language::scalar::Kind;

/// The most leaves that a major cell may have.
const LARGEST_CELL: i64 = 1024;

/// So many major cells of some inner lengths, from leaves that are in order.
fn cut(leaves: List, count: Val, lengths: &[i64]) -> List {
    let Some((&len, deeper)) = lengths.split_first() else { return leaves };
    let (size, deeper) = (Val::Int(lengths.iter().product()), deeper.to_vec());
    List::indexed(lengths.len() + 1, count, cost::VIEW, move |cx, place| {
        let start = cx.mul(place, size);
        Ok(cut(leaves.slice(cx, start, size)?, Val::Int(len), &deeper).into())
    })
}

impl List {
    /// The lengths of all its axes but the first, if it is such an array.
    pub(super) fn inner_lengths(&self, cx: &mut Cx) -> Option<Vec<i64>> {
        let (mut list, mut lengths) = (self.clone(), Vec::new());
        cx.probe(|cx| {
            while list.rank > 1 {
                let (Form::Indexed { at, .. }, anywhere) = (&list.form, cx.any_atom(Kind::Int).val) else {
                    return None;
                };
                list = at(cx, anywhere).and_then(|item| item.list()).ok()?;
                lengths.push(list.known_len().filter(|len| (1..=FEW).contains(len))?);
            }
            Some(())
        })?;
        (!lengths.is_empty() && lengths.iter().product::<i64>() <= LARGEST_CELL).then_some(lengths)
    }

    pub(super) fn stored_rectangle(&self, cx: &mut Cx, lengths: &[i64], bounds: (i64, i64)) -> Res<Self> {
        let (kind, count) = (self.kind(cx)?, self.len(cx)?);
        let total = cx.mul(count, Val::Int(lengths.iter().product()));
        let writer = Writer::of_leaves(cx, kind, self.rank, total);
        writer.write(cx, self, 1)?;
        let leaves = cx.sunk(writer.outputs[self.rank - 1].expect("it has leaves").sink, kind, total);
        leaves.nodes.iter().for_each(|run| run.store.bounds.set(bounds));
        Ok(cut(leaves, count, lengths).with_kind(kind))
    }
}
