//! Work on a transposed matrix, done on the matrix as it lies, so that its loops run in the order of memory:
//! `⍉⌈\⍉M` is `⌈⍀M`. The entry point is [`Crosswise::find`].
//!
//! A step is **held across** if its value is the transpose of what the program has there. That starts at a `⍉`, and
//! must end in steps that give a true value at no cost: another `⍉`, or a reduction. Every matrix that is held across
//! is a rectangle with some leaves. Any other goes to the wider version, which transposes.

use super::evaluate::{Layout, Staged};
use super::shortcuts::plain;
use crate::flow::Form;
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Val};
use crate::lower::lazy::{self, Cx, Lazy, List, Res, columns, cost, select};
use crate::regions::graph::{Graph, StepId, StepOp};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Rank;
use std::collections::{BTreeMap, BTreeSet};

/// Shorter rows of an unknown length are transposed sooner than they are combined one by one.
const NARROWEST: i64 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Action {
    /// The `⍉` from which a matrix is held across.
    Enter,
    /// The `⍉` that ends that.
    Leave,
    /// A scalar function, or a ravel for a total, which need no change.
    Same,
    Reduce(Primitive),
    Scan(Primitive),
    /// A primitive along the rows. The one argument that is not held across is a scalar.
    Along(Primitive),
}

pub struct Crosswise {
    action: Action,
    left: Option<StepId>,
    right: StepId,
}

impl Crosswise {
    /// The steps that are done in another way.
    pub fn find(graph: &Graph, layouts: &[Layout]) -> BTreeMap<StepId, Self> {
        let transposes =
            |&id: &StepId| plain(graph, id, &[Transpose]).is_some_and(|(_, of)| layouts[of].rank == Rank::simple(2));
        let mut starts: BTreeSet<StepId> = (0..layouts.len()).filter(transposes).collect();
        while !starts.is_empty() {
            match Self::from(&starts, graph, layouts) {
                Ok(steps) => return steps,
                Err(unfit) => starts.retain(|&start| !graph.depends(unfit, start)),
            }
        }
        BTreeMap::new()
    }

    /// The error is a step that is held across, though something needs its true value.
    fn from(starts: &BTreeSet<StepId>, graph: &Graph, layouts: &[Layout]) -> Result<BTreeMap<StepId, Self>, StepId> {
        let (mut steps, mut across) = (BTreeMap::new(), BTreeSet::new());
        for id in (0..layouts.len()).filter(|&id| !layouts[id].is_left_out()) {
            let op = &graph.steps[id].op;
            let action = match layouts[id].arguments(op).into_iter().find(|argument| across.contains(argument)) {
                Some(argument) => action(graph, layouts, id, &across).ok_or(argument)?,
                None if starts.contains(&id) => Action::Enter,
                None => continue,
            };
            if action != Action::Leave && layouts[id].rank.axes == 2 {
                across.insert(id);
            }
            if let (&StepOp::Apply { left, right, .. }, false) = (op, action == Action::Same) {
                steps.insert(id, Self { action, left, right });
            }
        }
        graph.outputs.iter().find(|output| across.contains(output)).map_or(Ok(steps), |&output| Err(output))
    }

    pub fn arguments(&self) -> Vec<StepId> {
        self.left.into_iter().chain([self.right]).collect()
    }

    pub fn apply(&self, cx: &mut Cx, values: &[Staged]) -> Res<Lazy> {
        let (left, right) = (self.left.map(|left| values[left].lazy.clone()), values[self.right].lazy.clone());
        Ok(match (self.action, left, right) {
            (Action::Enter, _, matrix) => rectangle(cx, matrix.list()?)?,
            (Action::Reduce(primitive), _, matrix) => columns::reduce(cx, primitive, &matrix.list()?)?,
            (Action::Scan(primitive), _, matrix) => columns::scan(cx, primitive, matrix.list()?)?,
            (Action::Along(Reverse), _, matrix) => select::reverse(cx, &matrix.list()?)?,
            (Action::Along(Rotate), Some(amount), matrix) => select::rotate(cx, amount.atom()?, &matrix.list()?)?,
            (Action::Along(Drop), Some(count), matrix) => {
                let rest = select::drop(cx, count.atom()?, &matrix.list()?)?;
                rest.len(cx).map(|rows| retry_if_below(cx, rows, 1)).map(|()| rest)?
            }
            (Action::Along(_), Some(left), right) => {
                let (matrix, leaf, is_first) =
                    if left.rank() == 0 { (right, left, true) } else { (left, right, false) };
                let matrix = matrix.list()?.sliceable(cx)?;
                let row = List::repeat(leaf.repeatable(cx)?, width(cx, &matrix)?);
                let row = List::repeat(row.into(), Val::Int(1));
                if is_first { select::catenate(cx, row, matrix) } else { select::catenate(cx, matrix, row) }?
            }
            (.., matrix) => matrix.list()?,
        }
        .into())
    }
}

/// What a step does with arguments that are held across, if it can take them so.
fn action(graph: &Graph, layouts: &[Layout], id: StepId, across: &BTreeSet<StepId>) -> Option<Action> {
    let (StepOp::Apply { form, left, right }, None) = (&graph.steps[id].op, &layouts[id].shortcut) else { return None };
    let (primitive, is_scalar) = (form.operands().next()?.simple()?, |id: StepId| layouts[id].rank == Rank::default());
    let held = left.iter().chain([right]).filter(|argument| across.contains(argument)).count();
    left.iter().chain([right]).all(|argument| across.contains(argument) || is_scalar(*argument)).then_some(())?;
    let folds = |primitive| matches!(primitive, Add | Minimum | Maximum);
    let only_totals_take_it = || {
        let users = graph.steps.iter().filter(|step| step.op.arguments().contains(&id)).map(|step| &step.op);
        let is_total =
            |op: &StepOp| matches!(op, StepOp::Apply { form: Form::Reduce(f), .. } if f.simple().is_some_and(folds));
        !graph.outputs.contains(&id) && users.into_iter().all(is_total)
    };
    match (form, primitive) {
        (Form::Reduce(_), _) if folds(primitive) => Some(Action::Reduce(primitive)),
        (Form::Scan(_), _) if folds(primitive) => Some(Action::Scan(primitive)),
        (Form::Plain(_), Transpose) => Some(Action::Leave),
        (Form::Plain(_), Ravel) if only_totals_take_it() => Some(Action::Same),
        (Form::Plain(_), _) if primitive.is_scalar() => Some(Action::Same),
        (Form::Plain(_), Catenate) if held == 1 => Some(Action::Along(primitive)),
        (Form::Plain(_), Reverse | Rotate | Drop) if held == 1 && across.contains(right) => {
            Some(Action::Along(primitive))
        }
        _ => None,
    }
}

fn retry_if_below(cx: &mut Cx, count: Val, least: i64) {
    let is_below = cx.compare(Cond::Lt, count, Val::Int(least));
    cx.retry_if(is_below);
}

/// Of a rectangle that is made of indexed lists, and has a row.
fn width(cx: &mut Cx, matrix: &List) -> Res<Val> {
    let width = cx.variable_from(Val::Int(0));
    for part in matrix.parts() {
        let (rows, at) = part.random_access(cx)?;
        cx.when(rows, false, |cx| at(cx, Val::Int(0))?.list()?.len(cx).map(|len| cx.set(width, len)))?;
    }
    Ok(cx.get(width))
}

/// The same matrix, if it may be held across.
fn rectangle(cx: &mut Cx, matrix: List) -> Res<List> {
    let is_light = matches!(matrix.form, lazy::Form::Indexed { .. }) && matrix.cost < cost::HEAVY;
    let fixed = matrix.as_rectangle(cx).map(|it| it.strides[0]);
    let matrix = if is_light || fixed.is_some() { matrix.sliceable(cx)? } else { matrix.stored(cx)? };
    matrix.len(cx).map(|rows| retry_if_below(cx, rows, 1))?;
    let width = fixed.map_or_else(|| width(cx, &matrix), Ok)?;
    retry_if_below(cx, width, if width.as_int().is_some() { 1 } else { NARROWEST });
    if fixed.is_none() {
        matrix.each(cx, &mut |cx, row| {
            let len = row.list()?.len(cx)?;
            let differs = cx.compare(Cond::Ne, len, width);
            cx.retry_if(differs);
            Ok(())
        })?;
    }
    Ok(matrix)
}
