//! Evaluates a graph on delayed arrays, which emits its loops. The entry point is [`evaluate`].
//!
//! A delayed element that nothing asks for is never computed, and its error never found. That is
//! allowed only within a statement. So a value that the program names is walked for its errors,
//! or stored if it is costly, unless some use is sure to ask for all of it, or no element can fail.

use super::apply::apply;
use super::crosswise::Crosswise;
use super::kernel;
use super::shortcuts::{Shortcut, plain};
use super::siblings::Siblings;
use crate::flow::{Constant, Form};
use crate::infer::Plan;
use crate::loops::emit::Nest;
use crate::loops::ir::{Stmt, Target, Val, has_loop};
use crate::lower::lazy::pair::{self, Monadic, Traits};
use crate::lower::lazy::selection::Source;
use crate::lower::lazy::{self, Atom, Cx, Declined, Lazy, List, Res, cost, select};
use crate::lower::procedure;
use crate::lower::rules::{Demand, rule};
use crate::regions::graph::{Graph, Step, StepId, StepOp};
use crate::regions::narrow::Narrow;
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::{self, Axis, Rank, Split};
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Of the expressions that are searched for a step that can fail. Each product adds at most 64 bits to 1,024.
const MAX_SAFE_DEPTH: u32 = 8;

/// A delayed array with its implicit datum rank.
#[derive(Clone)]
pub struct Staged {
    pub lazy: Lazy,
    pub implicit: usize,
}

impl Staged {
    pub fn rank(&self) -> Rank {
        Rank { axes: self.lazy.rank(), implicit: self.implicit }
    }
}

/// What the ranks of the inputs decide about each step.
pub(super) struct Layout {
    pub rank: Rank,
    pub plan: Option<Plan>,
    pub uses: usize,
    /// Some use asks for every element.
    pub exhausted: bool,
    /// Some use asks for every node at this depth, if for less of what is below.
    reached: usize,
    pub shortcut: Option<Shortcut>,
    /// A shortcut stands in for it, so it is left out unless something else uses it.
    absorbed: bool,
}

impl Layout {
    pub fn is_left_out(&self) -> bool {
        self.absorbed && self.uses == 0
    }

    /// The steps whose values it reads.
    pub fn arguments(&self, op: &StepOp) -> Vec<StepId> {
        self.shortcut.as_ref().map_or_else(|| op.arguments(), |shortcut| shortcut.arguments().0)
    }
}

/// The rank of each step, given those of the inputs.
pub(super) fn step_ranks(graph: &Graph, inputs: &[Rank]) -> Res<Vec<Rank>> {
    Ok(plan_steps(graph, inputs)?.iter().map(|step| step.rank).collect())
}

fn plan_steps(graph: &Graph, inputs: &[Rank]) -> Res<Vec<Layout>> {
    let mut steps: Vec<Layout> = Vec::new();
    for step in &graph.steps {
        let rank = |id: StepId| steps[id].rank;
        let (rank, plan) = match &step.op {
            StepOp::Input(number) => (inputs[*number], None),
            StepOp::Constant(constant) => (Rank::simple(matches!(constant, Constant::Vector(..)).into()), None),
            StepOp::Apply { form, left, right } => {
                let form = form.try_map(|_, applied| Ok::<_, Declined>(applied.ranks))?;
                let plan = Plan::new(&form, left.map(rank), rank(*right)).and_then(Result::ok).ok_or(Declined)?;
                (plan.last().rank(), Some(plan))
            }
            StepOp::Kernel(call) => (call.result.ranks.single().ok_or(Declined)?, None),
            StepOp::Require(..) => (Rank::default(), None),
            &StepOp::State { axes, .. } => (Rank::simple(axes), None),
            StepOp::Strand(items) => (ranks::strand(items.iter().map(|&item| rank(item))).map_err(|_| Declined)?, None),
            StepOp::Index { array, subscripts } => (
                ranks::index(rank(*array), subscripts.iter().map(|subscript| subscript.map(rank)))
                    .map_err(|_| Declined)?,
                None,
            ),
        };
        steps.push(Layout {
            rank,
            plan,
            uses: 0,
            exhausted: rank.axes == 0,
            reached: 0,
            shortcut: None,
            absorbed: false,
        });
    }
    Ok(steps)
}

/// The inputs of which a graph asks for every element, and only for scalar functions.
pub(super) fn swept_inputs(graph: &Graph, inputs: &[Rank]) -> Res<Vec<usize>> {
    let layouts = lay_out(graph, inputs)?;
    let number = |(id, step): (StepId, &Step)| {
        let mut users = graph.steps.iter().map(|user| &user.op).filter(|user| user.arguments().contains(&id));
        let StepOp::Input(number) = step.op else { return None };
        (layouts[id].exhausted && users.all(is_scalar_function)).then_some(number)
    };
    Ok(graph.steps.iter().enumerate().filter_map(number).collect())
}

fn lay_out(graph: &Graph, inputs: &[Rank]) -> Res<Vec<Layout>> {
    let mut steps = plan_steps(graph, inputs)?;
    graph
        .outputs
        .iter()
        .for_each(|&output| (steps[output].uses, steps[output].exhausted) = (steps[output].uses + 1, true));
    for (id, step) in graph.steps.iter().enumerate().rev() {
        if steps[id].is_left_out() {
            continue;
        }
        steps[id].exhausted |= is_unpacked_whole(graph, id, &steps);
        let (arguments, exhausted) = match Shortcut::find(graph, id, |id| steps[id].rank) {
            Some((shortcut, parts)) => {
                parts.into_iter().for_each(|part| steps[part].absorbed = true);
                steps[id].shortcut.insert(shortcut).arguments()
            }
            None => (step.op.arguments(), exhausted_arguments(&step.op, steps[id].plan.as_ref())),
        };
        arguments.into_iter().for_each(|argument| steps[argument].uses += 1);
        if steps[id].exhausted || step.named {
            exhausted.into_iter().for_each(|argument| steps[argument].exhausted = true);
            for (argument, depth) in reached_cells(&step.op, &steps, id) {
                steps[argument].reached = steps[argument].reached.max(depth);
            }
        }
    }
    Ok(steps)
}

/// Whether a step is the array in `(A B)←`, and each cell answers for its own errors.
fn is_unpacked_whole(graph: &Graph, id: StepId, steps: &[Layout]) -> bool {
    let StepOp::Apply { form: Form::Plain(ref f), left: Some(count), .. } = graph.steps[id].op else { return false };
    let (Some(Primitive::Unpack), &StepOp::Constant(Constant::Scalar(Scalar::Int(count)))) =
        (f.primitive(), &graph.steps[count].op)
    else {
        return false;
    };
    let is_a_cell = |(step, layout): &(&Step, &Layout)| {
        matches!(step.op, StepOp::Index { array, .. } if array == id) && step.named && !layout.absorbed
    };
    graph.steps.iter().zip(steps).filter(is_a_cell).count() as i64 == count
}

/// The arguments of which a step asks for every element, if all of its own are asked for.
fn exhausted_arguments(op: &StepOp, plan: Option<&Plan>) -> Vec<StepId> {
    let (form, left, right) = match op {
        StepOp::Apply { form, left, right } => (form, *left, *right),
        StepOp::Index { subscripts, .. } => return subscripts[..1].iter().flatten().copied().collect(),
        _ => return op.arguments(),
    };
    let (Form::Plain(function) | Form::Outer(function, _) | Form::Inner(_, function), Some((partition, axes))) =
        (form, plan.and_then(|plan| plan.product.as_ref()))
    else {
        return vec![right];
    };
    let takes_all_right = match function.primitive().and_then(rule).map_or(Demand::All, |rule| rule.demand) {
        Demand::AllOfScalars if partition.left.cell() + partition.right.cell() > 0 => return Vec::new(),
        Demand::All | Demand::AllOfScalars => true,
        Demand::AllOfTheLeft => false,
        Demand::AllSimpleItems => partition.right.datum == 0,
    };
    // A side is not reached below an empty level of the other, or past the end of a shorter row.
    let reached = |other: Axis| !axes.contains(&other) && !axes.contains(&Axis::Trimmed);
    left.filter(|_| reached(Axis::Right))
        .into_iter()
        .chain((takes_all_right && reached(Axis::Left)).then_some(right))
        .collect()
}

/// The arguments of a primitive whose every cell has its turn, each with the depth of the cells.
fn reached_cells(op: &StepOp, steps: &[Layout], id: StepId) -> Vec<(StepId, usize)> {
    let (StepOp::Apply { form: Form::Plain(f), left, right }, None) = (op, &steps[id].shortcut) else {
        return Vec::new();
    };
    let Some((partition, axes)) = steps[id].plan.as_ref().and_then(|plan| plan.product.as_ref()) else {
        return Vec::new();
    };
    let sides =
        left.map(|left| (left, partition.left, Axis::Left)).into_iter().chain([(*right, partition.right, Axis::Right)]);
    let leads = |&(argument, split, own): &(StepId, Split, Axis)| {
        split.axes() == steps[argument].rank.axes && axes.iter().all(|&axis| axis == own || axis == Axis::Matched)
    };
    sides
        .filter(leads)
        .filter(|_| f.primitive().is_some())
        .map(|(argument, split, _)| (argument, split.carrier))
        .collect()
}

/// Gives the outputs. Those that `keep` has a form for are stored as soon as they are computed.
pub fn evaluate(cx: &mut Cx, graph: &Graph, inputs: &[Staged], keep: &[Option<Narrow>]) -> Res<Vec<Staged>> {
    let (mut layouts, outer_source) =
        (lay_out(graph, &inputs.iter().map(Staged::rank).collect::<Vec<_>>())?, cx.source);
    if !cx.is_wide() {
        let steps = Crosswise::find(graph, &layouts).into_iter();
        steps.for_each(|(id, step)| layouts[id].shortcut = Some(Shortcut::Crosswise(step)));
    }
    let mut values = vec![Staged { lazy: Atom::truth(Val::Int(0)).into(), implicit: 0 }; layouts.len()];
    let mut pending: BTreeSet<StepId> = (0..layouts.len()).filter(|&id| !layouts[id].is_left_out()).collect();
    let mut siblings: Option<Siblings> = None;
    while !pending.is_empty() || siblings.is_some() {
        let is_due =
            |id: &StepId| siblings.as_ref().is_none_or(|it| !it.waiting.contains(id) && it.members.last() >= Some(id));
        let Some(id) = pending.iter().copied().find(is_due) else {
            let siblings = siblings.take().expect("only their loop makes a step wait");
            pending = &pending - &siblings.replaced;
            for (id, lazy) in siblings.run(cx, &values)? {
                values[id] = settle(cx, graph, &layouts, id, lazy, &values, keep)?;
            }
            continue;
        };
        pending.remove(&id);
        let (layout, lazy) = (&layouts[id], compute(cx, &graph.steps[id], &layouts[id], inputs, &values)?);
        let is_costly = matches!(&lazy, Lazy::List(list) if is_costly(list) && !uses_meet_again(graph, &layouts, id));
        if siblings.is_none() && is_costly && layout.uses > 1 {
            siblings = Siblings::find(graph, &layouts, id).filter(|it| it.is_closed || !has_costly_leaves(cx, &lazy));
        }
        values[id] = match siblings.as_ref().filter(|it| it.members.contains(&id)) {
            Some(it) => Staged {
                lazy: if layout.uses > 1 { it.shared(cx, lazy)? } else { lazy },
                implicit: layout.rank.implicit,
            },
            None => settle(cx, graph, &layouts, id, lazy, &values, keep)?,
        };
    }
    cx.source = outer_source;
    Ok(graph.outputs.iter().map(|&output| values[output].clone()).collect())
}

fn compute(cx: &mut Cx, step: &Step, layout: &Layout, inputs: &[Staged], values: &[Staged]) -> Res<Lazy> {
    cx.source = step.span;
    Ok(match &step.op {
        _ if let Some(shortcut) = &layout.shortcut => shortcut.apply(cx, layout.plan.as_ref(), values)?,
        StepOp::Input(number) => inputs[*number].lazy.clone(),
        StepOp::Constant(Constant::Scalar(scalar)) => Atom::constant(scalar.kind(), *scalar).into(),
        StepOp::Constant(Constant::Vector(kind, leaves)) => List::literal(cx, *kind, leaves).into(),
        StepOp::Apply { form, left, right } => {
            let plan = layout.plan.as_ref().expect("an application has a plan");
            apply(cx, form, plan, left.map(|left| values[left].lazy.clone()), values[*right].lazy.clone(), values)?
        }
        StepOp::Kernel(call) => kernel::call(cx, call, values)?,
        &StepOp::Require(guard, wanted) => {
            let truth = values[guard].lazy.clone().only_item(cx).and_then(|item| cx.boolean(item))?;
            cx.give_up_unless_equal(truth, Val::Int(wanted.into()));
            Atom::truth(truth).into()
        }
        &StepOp::State { variable, kind, axes: 0, .. } => procedure::state::fetch(cx, variable, kind).into(),
        StepOp::State { variable, .. } => cx.changed_arrays.get(variable).cloned().ok_or(Declined)?.into(),
        StepOp::Strand(items) => {
            let mut items = items
                .iter()
                .map(|&item| List::repeat(values[item].lazy.clone().promoted(layout.rank.axes - 1), Val::Int(1)));
            let first = items.next().expect("a strand has items");
            items.try_fold(first, |so_far, item| select::catenate(cx, so_far, item))?.into()
        }
        StepOp::Index { array, subscripts } => {
            let mut ready = Vec::new();
            for subscript in subscripts {
                let (subscript, is_first) = (subscript.map(|id| values[id].lazy.clone()), ready.is_empty());
                ready.push(if is_first { subscript } else { subscript.map(|lazy| lazy.repeatable(cx)).transpose()? });
            }
            select::index(cx, values[*array].lazy.clone().promoted(subscripts.len() + layout.rank.implicit), &ready)?
        }
    })
}

/// Whether it is indexed, and too costly to compute again for a second use.
fn is_costly(list: &List) -> bool {
    matches!(list.form, lazy::Form::Indexed { .. }) && list.cost > cost::SHAREABLE
}

/// A store finds all of a list's errors too, so what would be stored for its uses needs no walk.
fn is_worth_storing(list: &List) -> bool {
    list.cost >= cost::HEAVY || (list.rank == 1 && list.cost > cost::SHAREABLE)
}

/// Each loop that reads a matrix computes its rows again. If they are known to be short, storing it costs less.
fn has_few_costly_columns(cx: &mut Cx, list: &List) -> bool {
    const FEW_COLUMNS: i64 = 16;
    let (lazy::Form::Indexed { at, .. }, 2) = (&list.form, list.rank) else { return false };
    let is_costly = list.cost >= cost::HEAVY && cx.is_outermost();
    is_costly && cx.probe(|cx| select::row_length(cx, at)).is_some_and(|len| len <= FEW_COLUMNS)
}

/// How many scalars and outputs a step goes into. Each has a loop of its own, and shares no row with another.
fn loops_over(graph: &Graph, id: StepId, layouts: &[Layout]) -> usize {
    let (mut delayed, mut loops) = (vec![id], 0);
    for (later, step) in graph.steps.iter().enumerate().skip(id + 1) {
        if step.op.arguments().iter().any(|argument| delayed.contains(argument)) {
            match layouts[later].rank.axes == 0 || graph.outputs.contains(&later) {
                true => loops += 1,
                false => delayed.push(later),
            }
        }
    }
    loops
}

/// Whether each leaf of a matrix takes a loop or a function of its own, beside which a store is nothing.
fn has_costly_leaves(cx: &mut Cx, matrix: &Lazy) -> bool {
    let Lazy::List(list @ List { rank: 2, .. }) = matrix else { return false };
    let item = |cx: &mut Cx, list: &List| match &list.form {
        lazy::Form::Indexed { at, .. } => {
            let place = cx.any_atom(Kind::Int).val;
            at(cx, place)
        }
        _ => Err(Declined),
    };
    let probe = |cx: &mut Cx| {
        let row = item(cx, list)?.list()?;
        let (code, leaf) = cx.capture(|cx| item(cx, &row));
        let calls = code.iter().any(|stmt| matches!(stmt, Stmt::Call { target: Target::Function(_), .. }));
        leaf.map(|_| calls || has_loop(&code, 0))
    };
    list.cost >= cost::HEAVY && cx.probe(probe).unwrap_or(false)
}

/// Whether all the uses of a step lead through scalar functions to one later step, and so ask for each leaf in one turn.
fn uses_meet_again(graph: &Graph, layouts: &[Layout], id: StepId) -> bool {
    let mut open = BTreeMap::from([(id, layouts[id].uses)]);
    for later in (id + 1..layouts.len()).filter(|&later| !layouts[later].is_left_out()) {
        let (step, layout) = (&graph.steps[later], &layouts[later]);
        let taken: Vec<StepId> = layout.arguments(&step.op).into_iter().filter(|it| open.contains_key(it)).collect();
        if taken.is_empty() {
            continue;
        }
        if !is_scalar_function(&step.op) || layout.shortcut.is_some() || layout.rank != layouts[id].rank {
            return false;
        }
        taken.iter().for_each(|argument| _ = open.entry(*argument).and_modify(|uses| *uses -= 1));
        open.retain(|_, uses| *uses > 0);
        if open.is_empty() || (step.named && !layout.exhausted) {
            return open.is_empty();
        }
        open.insert(later, layout.uses);
    }
    false
}

fn is_scalar_function(op: &StepOp) -> bool {
    matches!(op, StepOp::Apply { form: Form::Plain(f), .. } if f.simple().is_some_and(Primitive::is_scalar))
}

/// A selection is left for the region's end, where it may turn out to need no copy.
fn may_share(cx: &mut Cx, list: &List) -> bool {
    cx.is_outermost() && Source::of(cx, list).is_some()
}

/// Whether an array of subscripts picks rows of a step.
fn has_rows_picked(graph: &Graph, layouts: &[Layout], id: StepId) -> bool {
    let picks = |step: &Step| match step.op {
        StepOp::Index { array, ref subscripts } => {
            array == id && subscripts[0].is_some_and(|it| layouts[it].rank.axes > 0)
        }
        StepOp::Apply { form: Form::Plain(ref f), right, .. } => {
            right == id && f.primitive() == Some(Primitive::Select)
        }
        _ => false,
    };
    layouts[id].rank.axes > 1 && graph.steps.iter().any(picks)
}

/// An item of a strand has a turn of its own, in which it shares no row with another use.
fn is_stranded(graph: &Graph, id: StepId) -> bool {
    graph.steps.iter().any(|step| matches!(&step.op, StepOp::Strand(items) if items.contains(&id)))
}

/// Whether a later step that does not need this one might never end, and so keep its errors from being found.
fn may_wait_for_ever(graph: &Graph, id: StepId) -> bool {
    (id + 1..graph.steps.len()).any(|later| graph.steps[later].op.may_not_end() && !graph.depends(later, id))
}

/// Whether no element of a step can be an error: it is stored, or it is one such array under functions that have a
/// value for all integers. An overflow is no error, and at most `depth` products cannot leave the range of floats.
fn cannot_fail(cx: &mut Cx, graph: &Graph, id: StepId, lazy: &Lazy, values: &[Staged], depth: u32) -> bool {
    use Primitive::*;
    if lazy.cost() == cost::VIEW {
        return true;
    }
    let StepOp::Apply { form: Form::Plain(f), .. } = &graph.steps[id].op else { return false };
    let is_total = |f: Primitive| {
        f.class() == Class::Relation || matches!(f, Add | Subtract | Multiply | Negate | Magnitude | Minimum | Maximum)
    };
    let arguments = graph.steps[id].op.arguments();
    let arrays = arguments.iter().filter(|&&argument| values[argument].lazy.rank() > 0).count();
    let is_safe = |argument: StepId| {
        let lazy = &values[argument].lazy;
        lazy.kind(cx).is_ok_and(|kind| kind <= Kind::Int) && cannot_fail(cx, graph, argument, lazy, values, depth - 1)
    };
    depth > 0 && f.simple().is_some_and(is_total) && arrays == 1 && arguments.into_iter().all(is_safe)
}

/// Makes a step's value fit for its uses.
fn settle(
    cx: &mut Cx,
    graph: &Graph,
    layouts: &[Layout],
    id: StepId,
    lazy: Lazy,
    values: &[Staged],
    keep: &[Option<Narrow>],
) -> Res<Staged> {
    let (step, layout, is_output) = (&graph.steps[id], &layouts[id], graph.outputs.contains(&id));
    let kept = graph.outputs.iter().position(|&output| output == id).and_then(|number| keep.get(number));
    cx.source = step.span;
    debug_assert_eq!(lazy.rank(), layout.rank.axes);
    let may_be_missed = step.named && (!layout.exhausted || may_wait_for_ever(graph, id));
    let may_hide_errors = may_be_missed && !cannot_fail(cx, graph, id, &lazy, values, MAX_SAFE_DEPTH);
    let may_be_stored = may_hide_errors || layout.uses > 1 || plain(graph, id, &[Primitive::Reshape]).is_some();
    let has_one_turn_for_each_cell =
        (1..layout.rank.axes).contains(&layout.reached) && layout.uses == 1 && !may_wait_for_ever(graph, id);
    let lazy = match lazy {
        Lazy::Atom(atom) if step.named || is_output => cx.finite(atom).into(),
        Lazy::List(list)
            if let Some(Some(narrow)) = kept
                && list.kind(cx)? == Kind::Int =>
        {
            narrow.write(cx, &list)?.list(cx).into()
        }
        Lazy::List(list) if kept.is_some() && layout.uses == 1 && may_share(cx, &list) => list.into(),
        Lazy::List(list) if kept.is_some() => list.stored_as_it_is(cx)?.into(),
        Lazy::List(list) if may_hide_errors && is_worth_storing(&list) && has_one_turn_for_each_cell => {
            let store: Monadic = Rc::new(|cx, cell| cell.list()?.stored_silently(cx).map(Lazy::from));
            pair::map(cx, list.into(), layout.reached, Traits::new(layout.rank.axes - layout.reached, 0), &store)?
        }
        Lazy::List(list) if may_be_stored && is_costly(&list) && has_rows_picked(graph, layouts, id) => {
            list.stored_since(cx, "it is costly, and its rows may be picked many times")?.into()
        }
        Lazy::List(list) if may_hide_errors && is_worth_storing(&list) => {
            list.stored_since(cx, "it has a name, and its uses could miss an error in it")?.into()
        }
        lazy if may_hide_errors && lazy.cost() > cost::VIEW => {
            lazy.look_for_errors(cx).and_then(|()| lazy.shareable(cx))?
        }
        Lazy::List(list) if layout.uses > 1 && is_costly(&list) && uses_meet_again(graph, layouts, id) => {
            let mut shared = Lazy::from(list).leaf_by_leaf(cx)?.list()?;
            shared.cost =
                if shared.cost < cost::HEAVY { shared.cost.div_ceil(layout.uses as u32) } else { shared.cost };
            shared.into()
        }
        Lazy::List(list) if layout.uses > 1 && list.cost >= cost::HEAVY && is_stranded(graph, id) => {
            list.stored_since(cx, lazy::SEVERAL_USES)?.into()
        }
        Lazy::List(list) if layout.uses > 2 && has_few_costly_columns(cx, &list) => {
            list.stored_since(cx, lazy::SEVERAL_USES)?.into()
        }
        lazy if layout.uses > 1 && loops_over(graph, id, layouts) > 1 && has_costly_leaves(cx, &lazy) => {
            lazy.list()?.stored_since(cx, lazy::SEVERAL_USES)?.into()
        }
        lazy if layout.uses > 1 => lazy.shareable(cx)?,
        lazy => lazy,
    };
    Ok(Staged { lazy, implicit: layout.rank.implicit })
}
