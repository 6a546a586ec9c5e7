//! Which values are still dates, or may still be missing, after they have left a field. The entry point is
//! [`Analysis::marks`]. A record that is made of such a value has the field's `?`, and prints its dates.

use super::analysis::Analysis;
use super::records::{Treatment, treatment};
use crate::fact::{Fact, Marks};
use crate::flow::{Callee, Form, NodeId, Op};
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::ranks::Reach;

fn axes(fact: Fact) -> Option<usize> {
    fact.ranks.single().map(|rank| rank.axes)
}

impl Analysis<'_, '_> {
    /// `fact` is what the ordinary rules say of the node's value. Variables and defined functions pass the marks on.
    pub(super) fn marks(&self, op: &Op, fact: Fact) -> Marks {
        let value = |id: NodeId| self.body.value(id);
        match *op {
            Op::Load(_) | Op::Amend { .. } | Op::Record(..) | Op::Niladic(Callee::Defined(_)) => fact.marks,
            Op::Index { array, ref subscripts } => {
                let (array, first) = (value(array), subscripts[0].map(value));
                let below = axes(array).and_then(|axes| u16::try_from(axes.checked_sub(subscripts.len())?).ok());
                // The item at a missing index is missing too.
                let by_index = first.filter(|_| subscripts.len() == 1).and_then(|first| first.marks.optional);
                let optional = match (array.marks.optional.filter(|&own| Some(own) < below), by_index) {
                    (own, None) => own,
                    (None, Some(more)) => below.map(|below| below + more),
                    (Some(_), Some(_)) => None,
                };
                Marks { optional, ..array.marks }
            }
            Op::Apply { form: Form::Plain(_), .. } if op.calls().next().is_some() => fact.marks,
            Op::Apply { ref form, left, right } => applied(form, left.map(value), value(right)).unwrap_or_default(),
            _ => Marks::NONE,
        }
    }
}

fn applied(form: &Form, left: Option<Fact>, right: Fact) -> Option<Marks> {
    let operand = form.operands().next()?;
    let sides = || left.into_iter().chain([right]);
    let dates = sides().filter(|side| side.marks.is_date).count();
    Some(match (form, operand.primitive()?) {
        (Form::Reduce(_), Minimum | Maximum) => Marks { optional: None, ..right.marks },
        (Form::Plain(_), primitive) if primitive.is_scalar() && operand.datum == 0 => {
            let is_date = match primitive {
                Minimum | Maximum => dates > 0,
                Add => dates == 1,
                Subtract => dates == 1 && !right.marks.is_date,
                _ => false,
            };
            Marks { optional: sides().find_map(|side| side.marks.optional), is_date }
        }
        (Form::Plain(_), primitive) if matches!(treatment(form)?.2, Treatment::Rearranges | Treatment::Sifts) => {
            let joins = matches!(primitive, Catenate | Laminate | Union);
            let marks = match left {
                Some(left) if matches!(primitive, Without | Intersection) => left.marks,
                Some(left) if joins && left.marks != right.marks => Marks::NONE,
                _ => right.marks,
            };
            let item = if operand.reach == Reach::Major { axes(right)?.saturating_sub(1) } else { operand.datum };
            // A fill would be a value.
            let keeps_items = !matches!(primitive, Take | First | Expand);
            Marks { optional: marks.optional.filter(|&below| keeps_items && usize::from(below) < item), ..marks }
        }
        _ => Marks::NONE,
    })
}
