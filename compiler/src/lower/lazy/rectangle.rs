//! Arrays whose inner axes have short, constant lengths. They are stored without offsets, and read by arithmetic on
//! places, so their rows are still known to be short.

use super::writer::{FEW, Writer};
use super::{Atom, Cx, Form, Lazy, List, Res, cost};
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
    /// The lengths of all its axes but the first, if no place bears on them; and likewise the value of all its leaves.
    pub fn as_rectangle(&self, cx: &mut Cx) -> Option<(Vec<Val>, Option<Atom>)> {
        let (mut list, mut lengths, registers) = (self.clone(), Vec::new(), cx.so_far().registers.len());
        let is_fixed = |val: &Val| !matches!(val, Val::Reg(reg) if reg.0 as usize >= registers);
        cx.probe(|cx| {
            loop {
                let (Form::Indexed { at, .. }, anywhere) = (&list.form, cx.any_atom(Kind::Int).val) else {
                    return (list.rank == 1).then_some((lengths, None));
                };
                if list.rank == 1 {
                    let leaf = (list.cost < cost::HEAVY).then(|| at(cx, anywhere).and_then(Lazy::atom).ok()).flatten();
                    return Some((lengths, leaf.filter(|leaf| is_fixed(&leaf.val))));
                }
                list = at(cx, anywhere).and_then(Lazy::list).ok()?;
                lengths.push(list.ready_len(cx).filter(is_fixed)?);
            }
        })
    }

    /// The same lengths, if they are short and constant.
    pub(super) fn inner_lengths(&self, cx: &mut Cx) -> Option<Vec<i64>> {
        let short = |length: Val| length.as_int().filter(|length| (1..=FEW).contains(length));
        let lengths: Vec<i64> = self.as_rectangle(cx)?.0.into_iter().map(short).collect::<Option<_>>()?;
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
