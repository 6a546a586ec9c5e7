//! Reductions over the rows, and groups of them. The entry points are [`Walk::total`] and [`Walk::by_groups`].
//!
//! The loop condenses the rows: one for each distinct key, with a total for each reduction. After it,
//! the program's own applications run on those. So `+/V[={1}K]` is still a group and a sum, of
//! totals; and the tolerance, the identities and the order of the groups need no rule here.

use super::rows::{Application, axes};
use super::walk::{At, Part, Refusal, Res, Room, Rows, Step, StepId, Value, Walk, plain};
use crate::fact::{Fact, Kinds};
use crate::flow::{Callee, Constant, Form, Op, Operand, Variable};
use crate::infer::Plan;
use crate::source::Span;
use carrier_runtime::language::order::Action;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::{Kind, Scalar};
use carrier_runtime::language::settings::Setting;

/// Stands for the slot of the keys where there are none.
const NO_KEYS: i64 = -1;

/// The distinct keys among some rows.
pub struct Table {
    keys: Rows,
    pub slot: usize,
}

/// Indices of rows by their keys. The step has the indices of the condensed rows in their place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Groups {
    table: usize,
    /// Where they were made.
    origin: Span,
    places: StepId,
    /// How often `⎕IO` may have changed before they were made. After one more change, their places mean other rows.
    origins: usize,
    /// 1 for a list of groups, and 0 for one.
    pub depth: usize,
    /// Whether no group has been left out.
    pub has_all_rows: bool,
    /// Whether a take may have added fills.
    may_be_padded: bool,
}

fn reduction(right: StepId) -> Op {
    Op::Apply { form: Form::Reduce(Operand::new(Callee::Primitive(Add))), left: None, right }
}

impl<'a> Walk<'a> {
    pub fn refuse(&self, groups: Groups) -> Refusal {
        Refusal::Groups(groups.origin)
    }

    /// Whether a value is of groups that were made under another index origin.
    pub fn is_stale(&self, value: &Value) -> bool {
        matches!(value, Value::Groups(groups) | Value::Firsts(groups) | Value::Grouped(groups, _) | Value::Ravelled(groups, _) if groups.origins != self.origins)
    }

    pub fn table(&mut self, keys: Rows, at: At) -> usize {
        self.tables.iter().position(|table| table.keys == keys).unwrap_or_else(|| {
            let slot = self.new_slot();
            let column = self.file.as_ref().and_then(|file| file.columns.iter().position(|&step| step == keys.step));
            let column = column.map_or(-1, |number| number as i64);
            self.tell((Action::Classify, slot, column), Some(keys.step), Part::Batch, at);
            self.tables.push(Table { keys, slot });
            self.tables.len() - 1
        })
    }

    /// One row for each distinct key, or one for all.
    fn condensed(&mut self, action: Action, table: Option<usize>, rows: Rows, at: At) -> StepId {
        let (fact, keys) =
            (self.steps[rows.step].at.fact, table.map_or(NO_KEYS, |table| self.tables[table].slot as i64));
        let at = match action {
            Action::Count => at.giving(1, Kinds::INT),
            Action::First => At { fact, ..at },
            _ if fact.kinds.has(Kind::Float) => At { fact: Fact { kinds: Kinds::NUMBER, ..fact }, ..at },
            _ => At { fact: Fact { kinds: Kinds::INT, ..fact }, ..at },
        };
        self.gather(action, keys, rows, at)
    }

    pub fn count(&mut self, rows: Rows, at: At) -> StepId {
        let counts = self.condensed(Action::Count, None, rows, at);
        self.push(reduction(counts), Part::After, at.giving(0, Kinds::INT))
    }

    /// The condensed rows at the places of some groups.
    fn of_groups(&mut self, action: Action, groups: Groups, rows: Rows, at: At) -> StepId {
        let array = self.condensed(action, Some(groups.table), rows, at);
        self.push_late(Op::Index { array, subscripts: vec![Some(groups.places)] }, at)
    }

    fn sizes(&mut self, groups: Groups, at: At) -> StepId {
        let keys = self.tables[groups.table].keys;
        let (mut array, mut places) = (self.condensed(Action::Count, Some(groups.table), keys, at), groups.places);
        // A fill is a group of one 0.
        if groups.may_be_padded {
            let one = self.constant(Constant::Scalar(Scalar::Int(1)), at);
            array = self.push_late(plain(Catenate, Some(one), array), at);
            places = self.push_late(plain(Add, Some(one), places), at);
        }
        let counts = self.push_late(Op::Index { array, subscripts: vec![Some(places)] }, at);
        self.push_late(reduction(counts), at)
    }

    /// What the loop must do to the rows for a reduction whose items they are.
    fn folding(&self, it: &Application, rows: Rows, depth: usize) -> Option<Action> {
        let (Form::Reduce(f), fact) = (it.form, self.steps[rows.step].at.fact) else { return None };
        let (items, rank) = (it.plan.first().right, axes(fact)?);
        (items.carrier == depth + 1 && items.cell() + 1 == rank && rank <= 2 && fact.kinds.is_numeric())
            .then_some(())?;
        match f.primitive()? {
            Add => Some(Action::Sum),
            Minimum => Some(Action::Least),
            Maximum => Some(Action::Greatest),
            And if fact.kinds == Kinds::BOOL => Some(Action::Least),
            Or if fact.kinds == Kinds::BOOL => Some(Action::Greatest),
            _ => None,
        }
    }

    /// An application that needs only totals of its rows, or that works on their groups.
    pub fn total(&mut self, it: &Application<'a>) -> Res<Option<Value>> {
        Ok(match it.right {
            Value::Rows(rows) => self.of_all_rows(it, rows).or_else(|| self.inner_product(it, rows)),
            Value::Count(rows, asked)
                if it.primitive() == Some(Indices) && self.site.program.fixed(Setting::Origin).is_some() =>
            {
                Some(Value::Places(rows, At { fact: it.at.fact, ..asked }))
            }
            Value::Groups(groups) | Value::Grouped(groups, _) if !it.callees.is_empty() => {
                self.for_each_group(it, groups)?
            }
            Value::Groups(groups) => self.of_each_group(it, groups, None).or_else(|| self.some_groups(it, groups)),
            Value::Grouped(groups, rows) => {
                self.of_each_group(it, groups, Some(rows)).or_else(|| self.ravel(it, groups, rows))
            }
            Value::Ravelled(groups, rows) => self.of_ravel(it, groups, rows),
            Value::Repeats(counts, _)
                if matches!(it.primitive(), Some(Tally | Length)) && it.plan.first().right.datum == 0 =>
            {
                let sums = self.condensed(Action::Sum, None, counts, it.at);
                Some(Value::Whole(self.push_late(reduction(sums), it.at)))
            }
            _ => None,
        })
    }

    fn of_all_rows(&mut self, it: &Application, rows: Rows) -> Option<Value> {
        if let Some(action) = self.folding(it, rows, 0) {
            self.note_site(rows, it.at);
            let totals = self.condensed(action, None, rows, it.at);
            return Some(Value::Whole(self.push_late(it.with(None, totals), it.at)));
        }
        let (primitive, split) = (it.primitive()?, it.plan.first().right);
        (split.carrier == 0 && split.base > 0 && self.rank(rows.step)? == split.axes()).then_some(())?;
        let (left, right) = match (primitive, it.left, self.literal(it.left)) {
            (Tally | Length, ..) => return Some(Value::Count(rows, it.at)),
            (Unpack, Some(Value::Count(keys, _)), _) if keys.axis == rows.axis => return Some(Value::Rows(rows)),
            (Where, ..) if self.is_a_count(rows.step) && self.site.program.fixed(Setting::Origin).is_some() => {
                return Some(Value::Repeats(rows, it.at));
            }
            (First, ..) => (None, self.start_of(rows, 1, it.at)),
            (Take, Some(Value::Whole(left)), Some(Scalar::Int(count @ 1..))) => {
                (Some(left), self.start_of(rows, count, it.at))
            }
            (Distinct | Group, ..) if !self.whole_groups.contains(&it.at.mark) => {
                let table = self.table(rows, it.at);
                let keys = self.condensed(Action::First, Some(table), rows, it.at);
                let places = self.push_late(it.with(None, keys), it.at);
                let groups = Groups {
                    table,
                    origin: it.at.mark,
                    places,
                    origins: self.origins,
                    depth: 1,
                    has_all_rows: true,
                    may_be_padded: false,
                };
                return Some(if primitive == Group { Value::Groups(groups) } else { Value::Whole(places) });
            }
            _ => return None,
        };
        Some(Value::Whole(self.push(it.with(left, right), self.steps[right].part, it.at)))
    }

    /// Whether a step is sure to give whole numbers from 0, so that `⍸` of it cannot fail.
    fn is_a_count(&self, step: StepId) -> bool {
        let Op::Apply { form: Form::Plain(f), .. } = &self.steps[step].op else { return false };
        f.primitive().is_some_and(|it| matches!(it, Length | Member) || it.class() == Class::Relation)
    }

    /// `,⍵` in a function on each group, as for the values of a field that may be missing.
    fn ravel(&mut self, it: &Application, groups: Groups, rows: Rows) -> Option<Value> {
        let is_numeric = self.steps[rows.step].at.fact.kinds.is_numeric();
        let takes_all = groups.depth == 0 && self.rank(rows.step) == Some(2) && it.plan.first().right.datum == 0;
        (it.primitive() == Some(Ravel) && takes_all && is_numeric).then_some(Value::Ravelled(groups, rows))
    }

    /// The count or a reduction of all a group's numbers is that reduction of those of its rows.
    fn of_ravel(&mut self, it: &Application, groups: Groups, rows: Rows) -> Option<Value> {
        (groups.has_all_rows && self.room == Room::Anything && it.plan.first().right.datum == 0).then_some(())?;
        let (action, by_row) = match (it.form, it.primitive()) {
            (_, Some(Tally | Length)) => (Action::Sum, plain(Length, None, rows.step)),
            (&Form::Reduce(f), _) if f.reach == Reach::Declared => {
                let action = [(Add, Action::Sum), (Minimum, Action::Least), (Maximum, Action::Greatest)];
                (action.into_iter().find(|(own, _)| f.primitive() == Some(*own))?.1, it.with(None, rows.step))
            }
            _ => return None,
        };
        let step = self.apply_in_loop(by_row, it.at.giving(1, it.at.fact.kinds));
        let totals = self.of_groups(action, groups, Rows { step, ..rows }, it.at);
        let total = if action == Action::Sum { reduction(totals) } else { it.with(None, totals) };
        Some(Value::Whole(self.push_late(total, it.at)))
    }

    /// `X+.×Y` of two columns, as `+/X×Y`.
    fn inner_product(&mut self, it: &Application, right: Rows) -> Option<Value> {
        let (&Form::Inner(f, g), Some(Value::Rows(left))) = (it.form, it.left) else { return None };
        let is_column =
            |rows: Rows| self.rank(rows.step) == Some(1) && self.steps[rows.step].at.fact.kinds.is_numeric();
        let are_simple = f.datum + g.datum == 0 && g.primitive().is_some_and(Primitive::is_scalar);
        let folds = matches!(f.primitive(), Some(Add | Minimum | Maximum));
        if !(are_simple && folds && left.axis == right.axis && is_column(left) && is_column(right))
            || self.room != Room::Anything
        {
            return None;
        }
        self.note_site(right, it.at);
        let pairs = Op::Apply { form: Form::Plain(g), left: Some(left.step), right: right.step };
        let pairs = Rows { step: self.apply_in_loop(pairs, it.at.giving(1, it.at.fact.kinds)), ..right };
        let (form, plan) = (&Form::Reduce(f), Plan { product: None, fold: it.plan.fold });
        let sum = Application { form, plan, callees: Vec::new(), left: None, right: Value::Rows(pairs), at: it.at };
        self.of_all_rows(&sum, pairs)
    }

    /// The length, the first or a reduction of each group's indices, or of its rows.
    fn of_each_group(&mut self, it: &Application, groups: Groups, rows: Option<Rows>) -> Option<Value> {
        let split = it.plan.first().right;
        // With a higher datum rank, the argument would gain an axis, and a whole group would be one item.
        (split.axes() == groups.depth + rows.map_or(Some(1), |rows| self.rank(rows.step))?).then_some(())?;
        let is_of_each = split.carrier == groups.depth && split.base > 0;
        let step = match (it.primitive(), rows) {
            (Some(Tally | Length), _) if is_of_each => self.sizes(groups, it.at),
            (Some(Tally | Length), _) if split.carrier == 0 && split.base > 0 => {
                return Some(Value::Whole(self.push_late(plain(Tally, None, groups.places), it.at)));
            }
            (Some(First), None) if is_of_each => {
                let places = self.push_late(it.with(None, groups.places), it.at);
                return Some(Value::Firsts(Groups { places, ..groups }));
            }
            (primitive, Some(rows)) => {
                let is_first = primitive == Some(First) && is_of_each;
                let action = if is_first { Action::First } else { self.folding(it, rows, groups.depth)? };
                let condensed = self.of_groups(action, groups, rows, it.at);
                self.push_late(it.with(None, condensed), it.at)
            }
            _ => return None,
        };
        Some(self.one_for_each(step, groups))
    }

    /// A selection among the groups.
    fn some_groups(&mut self, it: &Application, groups: Groups) -> Option<Value> {
        let (primitive, partition) = (it.primitive()?, it.plan.first());
        let pads_with_no_index = self.site.program.fixed(Setting::Origin) == Some(Scalar::Int(1));
        let selects =
            matches!(primitive, Reverse | Drop | Replicate | Select) || (primitive == Take && pads_with_no_index);
        (selects && groups.depth == 1 && partition.right.datum == 1 && partition.result.carrier == 0).then_some(())?;
        let left = match it.left {
            Some(Value::Whole(left)) => Some(left),
            Some(_) => return None,
            None => None,
        };
        Some(Value::Groups(Groups {
            places: self.push_late(it.with(left, groups.places), it.at),
            has_all_rows: groups.has_all_rows && primitive == Reverse,
            may_be_padded: groups.may_be_padded || primitive == Take,
            ..groups
        }))
    }

    /// Whether a step is a grade with an index for each group.
    fn grades(&self, step: StepId, groups: Groups) -> bool {
        let Op::Apply { form: Form::Plain(f), right, .. } = &self.steps[step].op else { return false };
        let takes_major_cells = f.reach == Reach::Declared && self.rank(*right) == Some(f.datum + 1);
        matches!(f.primitive(), Some(GradeUp | GradeDown)) && takes_major_cells && self.is_for_each(*right, groups)
    }

    /// Whether a step is sure to have a major cell for each of all the groups.
    fn is_for_each(&self, step: StepId, groups: Groups) -> bool {
        let is_vector = |step: StepId| self.rank(step) == Some(1);
        match self.steps[step].op {
            _ if self.for_each.contains(&(step, groups.origin)) => true,
            Op::Apply { form: Form::Plain(f), left, right } if f.datum == 0 && is_vector(step) => {
                let mut vectors = left.into_iter().chain([right]).filter(|&side| is_vector(side));
                f.primitive().is_some_and(Primitive::is_scalar)
                    && vectors.next().is_some_and(|side| self.is_for_each(side, groups))
            }
            Op::Load(variable) => {
                let is_writer = |op: &Op| {
                    op.assigns() == Some(variable) || op.calls().any(|callee| self.may_assign(callee, variable))
                };
                let last = self.steps[..step].iter().rev().find(|earlier| is_writer(&earlier.op));
                matches!(last, Some(&Step { op: Op::Store(_, value), .. }) if self.is_for_each(value, groups))
            }
            _ => false,
        }
    }

    fn may_assign(&self, routine: usize, variable: Variable) -> bool {
        self.site.program.routines.get(routine).is_some_and(|routine| routine.effects.assigned.contains(&variable))
    }

    /// The value of a step that has a major cell for each of some groups.
    fn one_for_each(&mut self, step: StepId, groups: Groups) -> Value {
        if groups.depth == 1 && groups.has_all_rows {
            self.for_each.insert((step, groups.origin));
        }
        Value::Whole(step)
    }

    /// An index of groups, or by them.
    pub fn by_groups(&mut self, array: Value, subscripts: &[Option<Value>], at: At) -> Option<Value> {
        let has_its_keys = |rows: Rows, groups: Groups| rows.axis == self.tables[groups.table].keys.axis;
        match (array, subscripts) {
            (Value::Rows(rows), &[Some(Value::Groups(groups))])
                if has_its_keys(rows, groups) && !groups.may_be_padded =>
            {
                Some(Value::Grouped(groups, rows))
            }
            (Value::Rows(rows), &[Some(Value::Firsts(groups))]) if has_its_keys(rows, groups) => {
                let firsts = self.of_groups(Action::First, groups, rows, at);
                Some(self.one_for_each(firsts, groups))
            }
            (Value::Groups(groups), &[Some(Value::Whole(order))]) if groups.depth == 1 && self.rank(order)? == 1 => {
                let is_permutation = self.grades(order, groups);
                let places = self.push_late(Op::Index { array: groups.places, subscripts: vec![Some(order)] }, at);
                Some(Value::Groups(Groups { places, has_all_rows: groups.has_all_rows && is_permutation, ..groups }))
            }
            (Value::Grouped(groups, rows), [None, ..])
                if groups.depth == 0 && groups.has_all_rows && self.room == Room::Anything =>
            {
                let Value::Rows(rows) = self.index(Value::Rows(rows), subscripts, at)? else { return None };
                Some(Value::Grouped(groups, rows))
            }
            _ => None,
        }
    }

    /// A function on each group, as under `⌸`: it is made anew, to take the group's condensed rows.
    fn for_each_group(&mut self, it: &Application<'a>, groups: Groups) -> Res<Option<Value>> {
        let (&Form::Plain(f @ Operand { reach: Reach::Cells(left_rank, _), datum: 0, .. }), &[callee]) =
            (it.form, &it.callees[..])
        else {
            return Ok(None);
        };
        let left = it.left.map(|left| self.whole(left, it.at)).transpose()?;
        let (original, partition) = (&self.site.program.routines[callee.routine], it.plan.first());
        let is_pure = self.site.conduct[callee.routine].is_pure()
            && !self.site.conduct[callee.routine].signals
            && original.effects.assigned.is_empty();
        let meets_each_once = groups.depth == 1 && partition.right.carrier == 1 && partition.result.carrier == 1;
        if std::mem::replace(&mut self.is_in_operand, true) {
            return Ok(None);
        }
        if !(is_pure && meets_each_once && original.result.is_some() && self.is_open(callee)) {
            self.is_in_operand = false;
            return Ok(None);
        }
        let (start, variables) = (self.steps.len(), ["result", "⍺", "⍵"].map(|name| self.new_variable(name)));
        let mut argument = |side: usize| {
            self.push(Op::Load(variables[1 + side]), Part::Operand, At { fact: callee.entry.values[side], ..it.at })
        };
        let (group, key) =
            (Groups { places: argument(1), depth: 0, ..groups }, left.map(|_| Value::Whole(argument(0))));
        let right =
            if let Value::Grouped(_, rows) = it.right { Value::Grouped(group, rows) } else { Value::Groups(group) };
        let result = self.call(callee, [right].into_iter().chain(key).collect(), it.at)?;
        let result = self.whole(result, it.at)?;
        self.push(Op::Store(variables[0], result), Part::Operand, it.at);
        self.is_in_operand = false;
        let routine = self.assemble_operand(original, start, variables);
        let form = Form::Plain(Operand { callee: Callee::Defined(routine), reach: Reach::Cells(left_rank, -1), ..f });
        let results = self.push_late(Op::Apply { form, left, right: groups.places }, it.at);
        Ok(Some(self.one_for_each(results, groups)))
    }
}
