//! Which nodes can work on a batch of rows at a time. The entry point is [`Walk::streamed`].
//!
//! Most follow from their ranks alone: the first axis is part of their carrier. A few primitives
//! take it as their base axis, and still need no more than one batch, or a count of those before.

use super::totals::Groups;
use super::walk::{At, File, Part, Res, Room, Rows, Scope, StepId, Value, Walk, plain};
use crate::fact::{Fact, Kinds};
use crate::flow::conduct::{self, Conduct};
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use crate::infer::{Instance, Plan};
use crate::source::Span;
use carrier_runtime::language::fields::can_separate;
use carrier_runtime::language::order::Action;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{self, Reach};
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;

/// So many rows may be read ahead to look at the next one.
const MAX_CAPTION: i64 = 1000;

/// How an axis came to be. Two of one origin have batches of the same lengths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    File,
    Replicated(StepId),
    /// So many first axes of these rows are one.
    Merged(StepId, usize),
    Skipped(usize, i64),
    /// It is like no other.
    Own(StepId),
}

pub struct Axis {
    origin: Origin,
    /// The applications whose errors may name one of its rows, and the step that counts those.
    pub sites: Vec<Span>,
    pub tally: Option<StepId>,
}

/// An application whose ranks are known.
pub struct Application<'a> {
    pub form: &'a Form,
    pub plan: Plan,
    pub callees: Vec<&'a Instance>,
    pub left: Option<Value>,
    pub right: Value,
    pub at: At,
}

impl Application<'_> {
    pub fn with(&self, left: Option<StepId>, right: StepId) -> Op {
        Op::Apply { form: self.form.clone(), left, right }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Form::Plain(operand) = self.form { operand.primitive() } else { None }
    }
}

/// The number of axes, if it is known and none is implicit.
pub fn axes(fact: Fact) -> Option<usize> {
    fact.ranks.single().filter(|rank| rank.implicit == 0).map(|rank| rank.axes)
}

fn are_counts_of_one_axis(values: &[Value]) -> bool {
    let axis = |value: &Value| if let Value::Count(rows, _) = value { Some(rows.axis) } else { None };
    values.iter().all(|value| axis(value).is_some() && axis(value) == axis(&values[0]))
}

fn is_for_same_lengths(scope: &Scope, id: NodeId) -> bool {
    let user = scope.routine.nodes.get(scope.routine.nodes[id].last_use).map(|node| &node.op);
    matches!(user, Some(Op::Apply { form: Form::Plain(f), .. }) if f.primitive() == Some(SameLengths))
}

impl<'a> Walk<'a> {
    fn axis(&mut self, origin: Origin) -> usize {
        self.axes.iter().position(|axis| axis.origin == origin).unwrap_or_else(|| {
            self.axes.push(Axis { origin, sites: Vec::new(), tally: None });
            self.axes.len() - 1
        })
    }

    /// The origin of rows that these counts have replicated.
    fn replicated(&self, counts: StepId) -> Origin {
        match &self.steps[counts].op {
            Op::Apply { form: Form::Plain(f), right, .. } if f.primitive() == Some(Length) => Origin::Merged(*right, 2),
            _ => Origin::Replicated(counts),
        }
    }

    pub fn rank(&self, step: StepId) -> Option<usize> {
        axes(self.steps[step].at.fact)
    }

    /// The step, if the value is known before the loop.
    fn fixed(&self, value: Value) -> Option<StepId> {
        if let Value::Whole(step) = value {
            Some(step).filter(|&step| self.steps[step].part == Part::Before)
        } else {
            None
        }
    }

    pub fn literal(&self, value: Option<Value>) -> Option<Scalar> {
        let Value::Whole(step) = value? else { return None };
        if let Op::Constant(Constant::Scalar(scalar)) = self.steps[step].op { Some(scalar) } else { None }
    }

    /// Lets the errors of an application name a row by its place in the whole.
    pub fn note_site(&mut self, rows: Rows, at: At) {
        if self.axes[rows.axis].tally.is_none() {
            let tally = self.push(plain(Tally, None, rows.step), Part::Batch, at.giving(0, Kinds::INT));
            self.axes[rows.axis].tally = Some(tally);
        }
        self.axes[rows.axis].sites.push(at.mark);
    }

    pub fn apply_in_loop(&mut self, op: Op, at: At) -> StepId {
        self.has_applied = true;
        self.push_in_loop(op, at)
    }

    /// The batches must be long enough to repay work that is done anew on this array for each.
    fn heed(&mut self, step: StepId, at: At) {
        if !matches!(self.steps[step].op, Op::Constant(_)) && !self.steps[step].at.fact.is_scalar() {
            self.tell((Action::Heed, 0, 0), Some(step), Part::Before, at);
        }
    }

    fn column(&mut self, number: i64, at: At) -> Rows {
        let step = self.send(&self.new_order(Action::Column, 0, number, at), None, Part::Batch, at);
        let columns = &mut self.file.as_mut().expect("there is a file").columns;
        columns.resize(columns.len().max(number as usize + 1), StepId::MAX);
        columns[number as usize] = step;
        Rows { step, axis: self.axis(Origin::File) }
    }

    fn cut_file(&mut self, format: Action, argument: Option<StepId>, at: At) -> Rows {
        self.tell((format, 0, 0), argument, Part::Before, at);
        let (rows, file) = (self.column(0, at), self.file.as_mut().expect("there is a file"));
        (file.is_cut, file.rows, file.cutter) = (true, (format != Action::AsTable).then_some(rows), at);
        rows
    }

    /// The lines in the place of the file, if that is what its reader gives.
    pub fn as_rows(&mut self, value: Value) -> Value {
        match (value, &mut self.file) {
            (Value::File, Some(File { has_given_lines: true, rows: Some(rows), .. })) => Value::Rows(*rows),
            (Value::File, Some(file @ File { is_lines: true, is_cut: false, .. })) if self.room > Room::Nothing => {
                file.has_given_lines = true;
                let at = file.at;
                Value::Rows(self.cut_file(Action::AsLines, None, at))
            }
            _ => value,
        }
    }

    fn open(&mut self, reader: Primitive, arguments: &[Value], at: At) -> Option<Value> {
        let is_one = |value: &Value| self.fixed(*value).filter(|&step| self.rank(step).is_some_and(|axes| axes <= 1));
        let (actions, steps) = if reader == Load {
            let request = plain(LoadInBatches, Some(self.fixed(arguments[0])?), self.fixed(arguments[1])?);
            (&[Action::Load][..], vec![self.push(request, Part::Before, at)])
        } else {
            let steps: Vec<StepId> = arguments.iter().map(is_one).collect::<Option<_>>()?;
            (&[Action::Encoding, Action::Open][2 - steps.len()..], steps)
        };
        actions.iter().zip(steps).for_each(|(&action, step)| self.tell((action, 0, 0), Some(step), Part::Before, at));
        let is_lines = matches!(reader, Lines | LinesEncoded);
        self.file = Some(File {
            at,
            cutter: at,
            is_lines,
            is_cut: false,
            rows: None,
            columns: Vec::new(),
            has_given_lines: false,
            is_last_table: false,
        });
        Some(Value::File)
    }

    /// `⎕CSV` or `⎕TABLE` of the file.
    fn cut(&mut self, operand: Operand, arguments: &[Value], at: At) -> Option<Value> {
        let (primitive, file) = (operand.primitive()?, self.file.as_mut()?);
        let (is_uncut, is_lines) = (!file.is_cut && self.room > Room::Nothing && operand.datum == 0, file.is_lines);
        if primitive == Table {
            file.is_last_table = is_uncut && matches!(arguments, [_, Value::File]);
        }
        let rows = match (primitive, arguments) {
            (Field, &[_, number]) if file.is_last_table => {
                let Some(Scalar::Int(number)) = self.literal(Some(number)) else { unreachable!("it has a number") };
                self.column(number, at)
            }
            (Table, &[Value::Whole(fields), Value::File]) if is_uncut => {
                self.cut_file(Action::AsTable, Some(fields), at)
            }
            (Csv, [Value::File]) if is_uncut && !is_lines => self.cut_file(Action::AsCsv, None, at),
            (CsvWith, &[separator, Value::File]) if is_uncut && !is_lines => {
                let separator = self.fixed(separator).filter(|&step| self.rank(step) == Some(0))?;
                self.cut_file(Action::AsCsvWith, Some(separator), at)
            }
            _ => return None,
        };
        Some(Value::Rows(rows))
    }

    /// The node's value, unless it needs its arguments whole.
    pub fn streamed(&mut self, scope: &Scope<'a>, id: NodeId, at: At) -> Res<Option<Value>> {
        let op = &scope.routine.nodes[id].op;
        let arguments: Vec<Value> = op.arguments().iter().map(|argument| scope.values[argument]).collect();
        match (op, conduct::reader(op)) {
            (Op::Apply { form: Form::Plain(Operand { datum: 0, .. }), .. }, Some(reader))
                if self.file.is_none() && !self.passed_readers.contains(&at.mark) =>
            {
                return Ok(self.open(reader, &arguments, at));
            }
            (Op::Apply { form: Form::Plain(operand), .. }, _)
                if let Some(rows) = self.cut(*operand, &arguments, at) =>
            {
                return Ok(Some(rows));
            }
            _ if self.room == Room::Nothing || arguments.iter().all(|value| matches!(value, Value::Whole(_))) => {
                return Ok(None);
            }
            _ if arguments.iter().any(|value| self.is_stale(value)) || self.appends(scope, id) => return Ok(None),
            _ => {}
        }
        let values: Vec<Value> = arguments.into_iter().map(|value| self.as_rows(value)).collect();
        let (last, may_apply) = (values[values.len() - 1], self.room == Room::Anything);
        Ok(match op {
            Op::Apply { form, left, .. } => {
                let plans = self.site.inference.plans(self.site.program, scope.instance, id);
                let Some([Ok(plan)]) = plans.and_then(|plans| <[_; 1]>::try_from(plans).ok()) else { return Ok(None) };
                let callees = (0..2).filter_map(|operand| scope.instance.body.callees.get(&(id, operand)));
                let callees = callees.map(|&callee| &self.site.inference.instances[callee]).collect();
                let application = Application { form, plan, callees, left: left.map(|_| values[0]), right: last, at };
                match self.total(&application)? {
                    Some(total) => Some(total),
                    None if may_apply => self.application(&application, op),
                    None => None,
                }
            }
            Op::Index { subscripts, .. } => {
                let mut given = values.iter().copied();
                let subscripts: Vec<_> =
                    subscripts.iter().map(|subscript| subscript.and_then(|_| given.next())).collect();
                self.by_groups(last, &subscripts, at)
                    .or_else(|| may_apply.then(|| self.index(last, &subscripts, at))?)
            }
            // The columns of a table whose batches are cut alike have one length.
            Op::Strand(_) if are_counts_of_one_axis(&values) && is_for_same_lengths(scope, id) => {
                Some(Value::Whole(self.constant(Constant::vector(false, [Scalar::Int(0)]), at)))
            }
            _ if !may_apply => None,
            Op::Strand(_) => self.strand(scope, id, &values, at),
            Op::Amend { .. } => self.amend(scope, id, &values, at),
            Op::Print { to_stderr: true, .. } => self.pour(last, Action::ToStderr, None, at),
            Op::Print { .. } | Op::Show { unless: None, .. } => self.pour(last, Action::ToStdout, None, at),
            _ => None,
        })
    }

    /// Whether it is `V←V,X`, and V outlasts the block. That is done in place, where a stream would copy V.
    fn appends(&self, scope: &Scope, id: NodeId) -> bool {
        let nodes = &scope.routine.nodes;
        let Some(&Op::Store(variable, stored)) = nodes.get(id + 1).map(|next| &next.op) else { return false };
        let Op::Apply { form: Form::Plain(f), left: Some(left), .. } = nodes[id].op else { return false };
        (stored, f.primitive(), &nodes[left].op) == (id, Some(Catenate), &Op::Load(variable))
            && matches!(scope.values[&left], Value::Whole(_))
            && self.site.liveness.live_out[self.site.at].contains(&variable)
    }

    fn application(&mut self, it: &Application<'a>, op: &Op) -> Option<Value> {
        if let Some(primitive @ (Write | Append | WriteTable | AppendTable)) = it.primitive() {
            let path = self.fixed(it.right).filter(|&path| self.rank(path).is_some_and(|axes| axes <= 1))?;
            let action = match primitive {
                Write => Action::Write,
                Append => Action::Append,
                WriteTable => Action::WriteTable,
                _ => Action::AppendTable,
            };
            return self.pour(it.left?, action, Some(path), it.at);
        }
        axes(it.at.fact)?;
        let routines = &self.site.program.routines;
        let free = || op.calls().flat_map(|callee| &routines[callee].effects.free);
        let is_pure = Conduct::of(op, self.site.conduct).is_pure()
            && op
                .calls()
                .all(|callee| routines[callee].result.is_some() && routines[callee].effects.assigned.is_empty());
        let looking_up = is_pure.then(|| self.looking_up(it))?;
        let (it, lent) = looking_up.as_ref().map_or((it, &[][..]), |(it, lent)| (it, lent));
        if !free().all(|variable| self.is_fixed(variable) || lent.contains(variable)) {
            return None;
        }
        let value = self.on_carrier(it).or_else(|| self.on_first_axis(it).map(Value::Rows))?;
        for (variable, fact) in
            it.callees.iter().flat_map(|callee| routines[callee.routine].effects.free.iter().zip(&callee.entry.free))
        {
            if !lent.contains(variable) && self.read.insert(*variable) && fact.may_be_array() && !fact.maybe_unset {
                let step = self.push(Op::Load(*variable), Part::Before, At { fact: *fact, ..it.at });
                self.heed(step, it.at);
            }
        }
        Some(value)
    }

    /// An application whose carrier starts with the rows. Between those of groups, it is done before the grouping.
    fn on_carrier(&mut self, it: &Application) -> Option<Value> {
        let takes_cells =
            |f: &Operand| self.site.program.signature(f.callee).is_bounded() || matches!(f.reach, Reach::Cells(..));
        let sides: Vec<Value> = it.left.into_iter().chain([it.right]).collect();
        let streamed = |value: &Value| match *value {
            Value::Rows(rows) => Some((rows, None::<Groups>)),
            Value::Grouped(groups, rows) => Some((rows, Some(groups))),
            _ => None,
        };
        let (rows, groups) = sides.iter().find_map(streamed)?;
        let step = |value: &Value| match streamed(value) {
            Some((own, own_groups)) => (own.axis == rows.axis && own_groups == groups).then_some(own.step),
            None => self.fixed(*value),
        };
        let steps: Vec<StepId> = sides.iter().map(step).collect::<Option<_>>()?;
        let first_axis = match sides.iter().map(|side| streamed(side).is_some()).collect::<Vec<_>>()[..] {
            [_] => None,
            [true, true] => Some(ranks::Axis::Matched),
            [true, _] => Some(ranks::Axis::Left),
            _ => Some(ranks::Axis::Right),
        };
        let depth = groups.map_or(0, |groups| groups.depth);
        let leads = it.plan.product.as_ref().is_none_or(|(_, axes)| axes.first().copied() == first_axis);
        let keeps_it = it.plan.last().result.carrier > 0 && it.plan.fold.is_none_or(|fold| fold.right.carrier > 1);
        let is_scalar =
            matches!(it.form, Form::Plain(f) if f.datum == 0 && f.primitive().is_some_and(Primitive::is_scalar));
        let suits_groups = groups.is_none_or(|groups| groups.has_all_rows && (depth == 0 || is_scalar));
        // Unlike any other, its result for a cell depends on the cell's place.
        let counts_on = it.primitive() == Some(LeafNumbers);
        if counts_on || !(leads && keeps_it && suits_groups && it.form.operands().all(takes_cells)) {
            return None;
        }
        let is_elementwise = it.primitive().is_some_and(Primitive::is_scalar);
        for (side, &step) in sides.iter().zip(&steps) {
            if streamed(side).is_none() && !is_elementwise {
                self.heed(step, it.at);
            }
        }
        if groups.is_none() {
            self.note_site(rows, it.at);
        }
        let at = it.at.giving(axes(it.at.fact)? - depth, it.at.fact.kinds);
        let rows =
            Rows { step: self.apply_in_loop(it.with(it.left.map(|_| steps[0]), steps[steps.len() - 1]), at), ..rows };
        Some(groups.map_or(Value::Rows(rows), |groups| Value::Grouped(groups, rows)))
    }

    /// An application whose items are the rows.
    fn on_first_axis(&mut self, it: &Application) -> Option<Rows> {
        let (partition, own) = (*it.plan.first(), Origin::Own(self.steps.len()));
        let takes_all =
            |rows: Rows, split: ranks::Split| split.carrier == 0 && self.rank(rows.step) == Some(split.axes());
        let rows = |value, split| {
            if let Some(Value::Rows(rows)) = value { Some(rows).filter(|&rows| takes_all(rows, split)) } else { None }
        };
        let fixed = |value: Option<Value>, split: ranks::Split| self.fixed(value?).filter(|_| split.carrier == 0);
        let (left, right) = (rows(it.left, partition.left), rows(Some(it.right), partition.right));
        let (fixed_left, fixed_right) = (fixed(it.left, partition.left), fixed(Some(it.right), partition.right));
        let (left, right, origin) = match (it.primitive(), it.form, it.right) {
            (None, Form::Reduce(f), Value::Rows(rows)) if f.primitive() == Some(Catenate) => {
                (partition.right.carrier == 1 && self.rank(rows.step)? == partition.right.axes()).then_some(())?;
                (None, rows.step, Origin::Merged(rows.step, 2))
            }
            (Some(Transpose), _, Value::Columns(columns)) => (None, columns.step, self.axes[columns.axis].origin),
            (Some(Ravel), ..) => match partition.right.base {
                0 => return None,
                1 => return right,
                merged => (None, right?.step, Origin::Merged(right?.step, merged)),
            },
            (Some(Replicate), ..) => {
                let (counts, items) = left.zip(right).filter(|(counts, items)| counts.axis == items.axis)?;
                let origin = self.replicated(counts.step);
                (Some(counts.step), items.step, origin)
            }
            (Some(primitive @ (Cut | Partition)), ..) => {
                let (marks, items) = left.zip(right).filter(|(marks, items)| marks.axis == items.axis)?;
                let (marks, items) = self.in_whole_pieces(primitive, [marks.step, items.step], it.at);
                (Some(marks), items, own)
            }
            (Some(IndexOf), ..) if let Some(found) = self.look_up(Action::IndexOf, fixed_left, right, it) => {
                return Some(found);
            }
            (Some(Member), ..) if let Some(found) = self.look_up(Action::Member, fixed_right, left, it) => {
                return Some(found);
            }
            (Some(IndexOf | Interval), ..) => (Some(fixed_left?), right?.step, self.axes[right?.axis].origin),
            (Some(Member | Select), ..) => (Some(left?.step), fixed_right?, self.axes[left?.axis].origin),
            (Some(Without | Intersection), ..) => (Some(left?.step), fixed_right?, own),
            (Some(Catenate), ..) => {
                let ((start, rest), slot) = (fixed_left.zip(right)?, self.new_slot());
                let at = it.at.giving(partition.left.axes(), self.steps[start].at.fact.kinds);
                (
                    Some(self.send(&self.new_order(Action::Once, slot, 0, at), Some(start), Part::Batch, at)),
                    rest.step,
                    own,
                )
            }
            (Some(primitive), ..) => return self.with_a_count(primitive, it, right?),
            _ => return None,
        };
        if matches!(it.primitive(), Some(IndexOf | Interval | Member | Without | Intersection)) {
            self.heed(fixed_left.or(fixed_right)?, it.at);
        }
        Some(Rows { step: self.apply_in_loop(it.with(left, right), it.at), axis: self.axis(origin) })
    }

    /// A search among rows of text, which are indexed once for all the batches.
    fn look_up(
        &mut self,
        action: Action,
        haystack: Option<StepId>,
        needles: Option<Rows>,
        it: &Application,
    ) -> Option<Rows> {
        let is_words = |step: StepId| self.rank(step) == Some(2) && self.steps[step].at.fact.kinds.is_text();
        let (haystack, needles) = haystack.zip(needles).filter(|&(all, some)| is_words(all) && is_words(some.step))?;
        let slot = (it.plan.first().right.datum == 1).then(|| self.new_slot())?;
        self.tell((Action::Haystack, slot, 0), Some(haystack), Part::Before, it.at);
        self.has_applied = true;
        let step = self.send(&self.new_order(action, slot, 0, it.at), Some(needles.step), Part::Batch, it.at);
        Some(Rows { step, ..needles })
    }

    /// The arguments of `⊂` or `⊆`, in batches that end where a piece does.
    fn in_whole_pieces(&mut self, primitive: Primitive, [marks, items]: [StepId; 2], at: At) -> (StepId, StepId) {
        let mut put_off = |action, number, step: StepId| {
            let (slot, at) = (self.new_slot(), At { fact: self.steps[step].at.fact, ..at });
            (self.send(&self.new_order(action, slot, number, at), Some(step), Part::Batch, at), slot)
        };
        let (marks, slot) = put_off(if primitive == Cut { Action::WholeCuts } else { Action::WholeParts }, -1, marks);
        (marks, put_off(Action::WholePieces, slot as i64, items).0)
    }

    /// The primitives that must remember something of the earlier batches.
    fn with_a_count(&mut self, primitive: Primitive, it: &Application, rows: Rows) -> Option<Rows> {
        let (kinds, own) = (self.steps[rows.step].at.fact.kinds, Origin::Own(self.steps.len()));
        let has_records = self.rank(rows.step)? == 3 || (self.rank(rows.step)? == 2 && kinds.is_numeric());
        let csv = if matches!(primitive, ToCsv | ToCsvWith) { Action::ToCsv } else { Action::RawCsv };
        let (action, number, origin) = match (primitive, self.literal(it.left)) {
            (Drop, Some(Scalar::Int(count @ 0..))) => (Action::Skip, count, Origin::Skipped(rows.axis, count)),
            (ToCsv | RawCsv, _) if has_records => (csv, b','.into(), own),
            (ToCsvWith | RawCsvWith, Some(Scalar::Char(code @ ..128))) if has_records && can_separate(code as u8) => {
                (csv, code.into(), own)
            }
            // Numbers are alike within a tolerance, which the classes know nothing of.
            (Firsts, _) if kinds.is_text() => {
                let table = self.table(rows, it.at);
                (Action::Firsts, self.tables[table].slot as i64, self.axes[rows.axis].origin)
            }
            _ => return None,
        };
        let slot = self.new_slot();
        let step = self.send(&self.new_order(action, slot, number, it.at), Some(rows.step), Part::Batch, it.at);
        Some(Rows { step, axis: self.axis(origin) })
    }

    pub fn index(&mut self, array: Value, subscripts: &[Option<Value>], at: At) -> Option<Value> {
        let others =
            subscripts[1..].iter().map(|subscript| subscript.map_or(Some(None), |value| self.fixed(value).map(Some)));
        let others: Vec<Option<StepId>> = others.collect::<Option<_>>()?;
        let op = |array, first| Op::Index { array, subscripts: [first].into_iter().chain(others).collect() };
        let origin = self.site.program.fixed(Setting::Origin);
        axes(at.fact)?;
        let (op, axis) = match (array, subscripts[0]) {
            (Value::Rows(rows), _) if self.rank(rows.step)? < subscripts.len() => return None,
            (Value::Rows(rows), None) => {
                self.note_site(rows, at);
                (op(rows.step, None), rows.axis)
            }
            (Value::Rows(rows), Some(first)) if origin.is_some() && self.literal(Some(first)) == origin => {
                let start = self.start_of(rows, 1, at);
                let op = op(start, self.fixed(first));
                return Some(Value::Whole(self.push(op, self.steps[start].part, at)));
            }
            (Value::Rows(rows), Some(Value::Repeats(counts, _)))
                if rows.axis == counts.axis && subscripts.len() == 1 =>
            {
                let operand =
                    Operand { datum: self.rank(rows.step)? - 1, ..Operand::new(Callee::Primitive(Replicate)) };
                let op = Op::Apply { form: Form::Plain(operand), left: Some(counts.step), right: rows.step };
                (op, self.axis(self.replicated(counts.step)))
            }
            (_, Some(Value::Rows(places))) => (op(self.fixed(array)?, Some(places.step)), places.axis),
            _ => return None,
        };
        Some(Value::Rows(Rows { step: self.apply_in_loop(op, at), axis }))
    }

    /// An array that starts with the first rows. The first of the file, or of a drop of it, is known before the loop.
    pub fn start_of(&mut self, rows: Rows, count: i64, at: At) -> StepId {
        let at = At { fact: self.steps[rows.step].at.fact, ..at };
        let file = self.file.as_ref().and_then(|file| file.rows);
        let dropped = match (self.axes[rows.axis].origin, &self.steps[rows.step].op) {
            _ if file == Some(rows) => Some(0),
            (Origin::Skipped(axis, dropped @ ..=MAX_CAPTION), &Op::Apply { right: step, .. }) => {
                (file == Some(Rows { step, axis })).then_some(dropped)
            }
            _ => None,
        };
        self.has_applied = true;
        if let (Some(dropped), 1, Room::Anything) = (dropped, count, self.room) {
            return self.send(&self.new_order(Action::Peek, 0, dropped, at), None, Part::Before, at);
        }
        self.gather(Action::Keep, count, rows, at)
    }

    /// Columns side by side, which a transpose is about to make records of.
    fn strand(&mut self, scope: &Scope, id: NodeId, items: &[Value], at: At) -> Option<Value> {
        let (nodes, Value::Rows(first)) = (&scope.routine.nodes, items[0]) else { return None };
        let is_like = |rows: &Rows| rows.axis == first.axis && self.rank(rows.step) == self.rank(first.step);
        let step = |item: &Value| {
            if let Value::Rows(rows) = *item { Some(rows).filter(is_like).map(|rows| rows.step) } else { None }
        };
        let steps = items.iter().map(step).collect::<Option<_>>()?;
        let Op::Apply { form: Form::Plain(f), .. } = nodes.get(id + 1)?.op else { return None };
        let swaps_the_first_axes =
            f.primitive() == Some(Transpose) && f.reach == Reach::Declared && f.datum + 2 == axes(at.fact)?;
        (swaps_the_first_axes && nodes[id].last_use == id + 1)
            .then(|| Value::Columns(Rows { step: self.push_in_loop(Op::Strand(steps), at), ..first }))
    }

    /// `H[I]F←X` for the rows of I, on a variable that the loop uses in no other way.
    fn amend(&mut self, scope: &Scope, id: NodeId, values: &[Value], at: At) -> Option<Value> {
        let Op::Amend { variable, name, ref subscripts, with, .. } = scope.routine.nodes[id].op else { return None };
        let (variable, &[Value::Rows(places), new], [Some(_)]) = (scope.variable(variable), values, &subscripts[..])
        else {
            return None;
        };
        let (item, selected) = (axes(at.fact)?.checked_sub(1)?, self.rank(places.step)?);
        let value = match new {
            Value::Rows(new) if new.axis == places.axis && self.rank(new.step)? == selected + item => new.step,
            _ => self.fixed(new).filter(|&step| self.rank(step) == Some(0))?,
        };
        let is_simple = with.is_none_or(|with| with.primitive().is_some_and(Primitive::is_scalar));
        if !is_simple || !self.is_fixed(&variable) || self.read.contains(&variable) {
            return None;
        }
        self.written.insert(variable);
        self.apply_in_loop(Op::Amend { variable, name, subscripts: vec![Some(places.step)], with, value }, at);
        Some(Value::Nothing)
    }

    /// Sends rows out as they are made, if no other output has to wait for them or they for it.
    fn pour(&mut self, value: Value, to: Action, path: Option<StepId>, at: At) -> Option<Value> {
        let (Value::Rows(rows), false) = (value, self.has_late_effect) else { return None };
        let (rank, slot, at) = (self.rank(rows.step)? as i64, self.new_slot(), at.giving(0, Kinds::INT));
        self.tell((to, slot, rank), path, Part::Before, at);
        self.tell((Action::Pour, slot, 0), Some(rows.step), Part::Batch, at);
        (self.has_late_effect, self.has_applied, self.pours) = (true, true, true);
        Some(Value::Whole(self.send(&self.new_order(Action::Finish, slot, 0, at), None, Part::After, at)))
    }
}
