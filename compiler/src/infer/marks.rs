//! Which values are still dates, or may still be missing, after they have left a field. The entry point is
//! [`Analysis::marks`]. A record that is made of such a value has the field's `?`, and prints its dates.

use super::analysis::Analysis;
use super::records::{Treatment, treatment};
use crate::fact::{Fact, Marks, Ranks};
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
            Op::Apply { form: Form::Plain(_) | Form::Outer(..), .. } if op.calls().next().is_some() => fact.marks,
            Op::Apply { ref form, left, right } => applied(form, left.map(value), value(right)).unwrap_or_default(),
            _ => Marks::NONE,
        }
    }

    /// The marks of a variable after some of its items have changed.
    pub(super) fn marks_after(&self, op: &Op, array: Fact, new: Fact) -> Marks {
        let is_date = match op {
            Op::Amend { with: Some(function), .. } => {
                let form = Form::Plain(*function);
                applied(&form, Some(array), new).is_some_and(|marks| marks.is_date)
            }
            _ => array.marks.is_date || new.marks.is_date,
        };
        // A field says itself whether it has a `?`, and the run holds the new values to that.
        let is_a_field = op.variable().is_some_and(|variable| self.program.is_changed_field(variable));
        let fits = is_a_field || new.is_scalar() || new.marks.optional == array.marks.optional;
        Marks { optional: array.marks.optional.filter(|_| fits), is_date }
    }
}

/// The marks of a cell of these ranks, or of an array that is made of such cells.
pub(super) fn within(marks: Marks, cell: Ranks) -> Marks {
    let has_the_axis = |&below: &u16| cell.single().is_some_and(|rank| usize::from(below) < rank.axes);
    Marks { optional: marks.optional.filter(has_the_axis), ..marks }
}

fn applied(form: &Form, left: Option<Fact>, right: Fact) -> Option<Marks> {
    let operand = form.operands().next()?;
    let sides = || left.into_iter().chain([right]);
    let dates = sides().filter(|side| side.marks.is_date).count();
    Some(match (form, operand.primitive()?) {
        (Form::Reduce(_), Minimum | Maximum) => Marks { optional: None, ..right.marks },
        (Form::Scan(_), Minimum | Maximum) | (Form::Plain(_), Floor | Ceiling) => right.marks,
        (Form::Plain(_), Date | DateBy) => Marks { optional: None, is_date: true },
        (Form::Plain(_), Local | Utc) => right.marks,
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
                Some(left) if joins && left.marks != right.marks => Marks { optional: None, is_date: dates > 0 },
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
