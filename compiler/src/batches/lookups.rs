//! A function that is applied to the rows' indices and only looks the rows up, as in `{A[⍵]+B[⍵]}¨⍳≢A`. That is also
//! how `F¨` takes a table. The entry point is [`Walk::looking_up`].
//!
//! In the loop, its variables hold one batch, and it gets the indices in that.

use super::rows::Application;
use super::walk::{Part, Rows, Value, Walk, plain};
use crate::fact::Kinds;
use crate::flow::{Form, NodeId, Op, Operand, Routine, Variable};
use carrier_runtime::language::primitive::Primitive::{Indices, Tally};
use carrier_runtime::language::ranks::Reach;

/// Whether these variables are used only as in `ARRAY[INDEX]`, and only by the routine itself.
fn only_looks_up(routine: &Routine, arrays: &[Variable], indices: &[Variable]) -> bool {
    let loads = |id: NodeId, some: &[Variable]| matches!(&routine.nodes[id].op, Op::Load(it) if some.contains(it));
    let is_special = |id: NodeId| loads(id, arrays) || loads(id, indices);
    let is_harmless = |op: &Op| match op {
        Op::Index { array, subscripts } if loads(*array, arrays) => {
            matches!(&subscripts[..], [Some(first), rest @ ..] if loads(*first, indices) && !rest.iter().flatten().any(|&id| is_special(id)))
        }
        _ => !op.arguments().into_iter().any(is_special) && !op.assigns().is_some_and(|it| indices.contains(&it)),
    };
    routine.nodes.iter().all(|node| is_harmless(&node.op))
        && !routine.blocks.iter().filter_map(|block| block.exit.argument()).any(is_special)
        && !indices.iter().any(|index| routine.effects.exposed.contains(index) || routine.result == Some(*index))
}

impl<'a> Walk<'a> {
    /// The variables that the application reads and that stand for rows, if it only looks those rows up.
    fn looked_up(&self, it: &Application<'a>, axis: usize) -> Option<Vec<(Variable, Rows)>> {
        let (&Form::Plain(Operand { reach: Reach::Cells(..), datum: 0, .. }), &[callee]) = (it.form, &it.callees[..])
        else {
            return None;
        };
        let (routines, mut arrays, mut indices) = (&self.site.program.routines, Vec::new(), Vec::new());
        let routine = &routines[callee.routine];
        for (side, (value, variable)) in
            [(it.left, routine.left), (Some(it.right), routine.right)].into_iter().enumerate()
        {
            if let Some(Value::Places(rows, _)) = value {
                (rows.axis == axis && callee.entry.values[side].is_scalar()).then_some(())?;
                indices.push(variable?);
            }
        }
        for &variable in routine.effects.free.iter().filter(|variable| !self.is_fixed(variable)) {
            let &(Value::Rows(rows), _) = self.standing.get(&variable)? else { return None };
            let is_unused = !self.read.contains(&variable) && !self.written.contains(&variable);
            (rows.axis == axis && (is_unused || self.lent.get(&variable) == Some(&rows))).then_some(())?;
            arrays.push((variable, rows));
        }
        let variables: Vec<Variable> = arrays.iter().map(|&(variable, _)| variable).collect();
        let mut seen_inside =
            routine.nodes.iter().flat_map(|node| node.op.calls()).flat_map(|it| &routines[it].effects.free);
        (only_looks_up(routine, &variables, &indices) && !seen_inside.any(|it| variables.contains(it)))
            .then_some(arrays)
    }

    /// The same application on a batch's indices, and the variables that now hold that batch.
    pub fn looking_up(&mut self, it: &Application<'a>) -> Option<(Application<'a>, Vec<Variable>)> {
        let places = |side: Value| if let Value::Places(rows, _) = side { Some(rows) } else { None };
        let rows = it.left.into_iter().chain([it.right]).find_map(places)?;
        let arrays = self.looked_up(it, rows.axis)?;
        for &(variable, own) in &arrays {
            if self.lent.insert(variable, own).is_none() {
                self.push(Op::Store(variable, own.step), Part::Batch, it.at);
                self.written.insert(variable);
            }
        }
        let count = self.push(plain(Tally, None, rows.step), Part::Batch, it.at.giving(0, Kinds::INT));
        let step = self.push(plain(Indices, None, count), Part::Batch, it.at.giving(1, Kinds::INT));
        let in_batch = |side: Value| places(side).map_or(side, |_| Value::Rows(Rows { step, ..rows }));
        let (plan, callees) = (it.plan.clone(), it.callees.clone());
        let it = Application { plan, callees, left: it.left.map(in_batch), right: in_batch(it.right), ..*it };
        Some((it, arrays.into_iter().map(|(variable, _)| variable).collect()))
    }
}
