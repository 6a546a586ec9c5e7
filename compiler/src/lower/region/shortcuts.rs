//! Idioms that have a better algorithm than their parts. They are found in the graph, where names
//! are gone, so steps may be named, and arguments commuted.

use super::crosswise::Crosswise;
use super::dealt::Dealt;
use super::evaluate::Staged;
use super::keyed::Keyed;
use crate::flow::{Constant, Form};
use crate::infer::Plan;
use crate::loops::ir::Val;
use crate::lower::lazy::pair::{self, Monadic, Traits};
use crate::lower::lazy::{Atom, Cx, Lazy, List, Res, cost, fold, kernels, search, select};
use crate::regions::graph::{Graph, StepId, StepOp};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

/// A constant window of up to this many items is unrolled.
const NARROW_WINDOW: u64 = 4;

pub enum Shortcut {
    /// `V[⍋V]`, `(⍋V)⊇V`, and the same with `⍒`.
    Sort {
        of: StepId,
        down: bool,
    },
    /// `+/S∘.>E` with any relation, or with `any`, `∨/`.
    Count {
        relation: Primitive,
        probes: StepId,
        items: StepId,
        any: bool,
    },
    /// `N+/V`, and the same with `⌊ ⌈ ∧ ∨`.
    Windows {
        reducer: Primitive,
        width: StepId,
        of: StepId,
    },
    /// `∨/P⍷V`.
    Contains {
        pattern: StepId,
        of: StepId,
    },
    GradeEnd(GradeEnd),
    Keyed(Rc<Keyed>),
    Dealt(Rc<Dealt>),
    Crosswise(Crosswise),
}

/// `N↑` or, without a count, `⊃` of a grade or a sort, which may be reversed first.
#[derive(Clone, Copy)]
pub struct GradeEnd {
    of: StepId,
    down: bool,
    is_sort: bool,
    is_reversed: bool,
    count: Option<StepId>,
}

impl GradeEnd {
    fn find(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let (count, taken) = plain(graph, id, &[Take, First])?;
        let unreversed = plain(graph, taken, &[Reverse]).map(|(_, unreversed)| unreversed);
        let ordered = unreversed.unwrap_or(taken);
        let (grade, is_sort) = sorts(graph, ordered, rank).map_or((ordered, false), |grade| (grade, true));
        let ((_, of), down) =
            (plain(graph, grade, &[GradeUp, GradeDown])?, plain(graph, grade, &[GradeDown]).is_some());
        let end = Self { of, down, is_sort, is_reversed: unreversed.is_some(), count };
        (is_simple(rank(of)) && count.is_none_or(|count| rank(count).axes == 0))
            .then(|| (end, vec![taken, ordered, grade]))
    }

    fn apply(self, cx: &mut Cx, count: Atom, row: &List) -> Res<Lazy> {
        let (run, len) = row.kind(cx).and_then(|kind| row.side_by_side(cx, kind))?;
        let (row, wanted) = (run.list(cx, len), if self.is_reversed { cx.monadic(Negate, count)? } else { count });
        if self.count.is_none() && !self.is_sort {
            return kernels::extreme_index(cx, &row, self.down, self.is_reversed).map(Lazy::from);
        }
        let mut end = kernels::grade_end(cx, &row, self.down, wanted)?;
        if self.is_sort {
            end = select::index(cx, row.into(), &[Some(end.into())])?.list()?;
        }
        if self.is_reversed {
            end = select::reverse(cx, &end)?;
        }
        if self.count.is_some() { Ok(select::take(cx, count, &end)?.into()) } else { select::first(cx, &end) }
    }
}

fn is_simple(rank: Rank) -> bool {
    rank.implicit == 0 && rank.axes > 0
}

/// The grade by which a step sorts that grade's own argument.
fn sorts(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<StepId> {
    let (grade, of) = match &graph.steps[id].op {
        StepOp::Index { array, subscripts } if subscripts.len() == 1 && rank(*array).axes == 1 => {
            (subscripts[0], *array)
        }
        _ => plain(graph, id, &[Select])?,
    };
    grade.filter(|&grade| {
        plain(graph, grade, &[GradeUp, GradeDown]).is_some_and(|(_, own)| own == of) && is_simple(rank(of))
    })
}

/// A scalar product of a primitive on simple items: its left and right argument.
pub(super) fn plain(graph: &Graph, id: StepId, wanted: &[Primitive]) -> Option<(Option<StepId>, StepId)> {
    let StepOp::Apply { form: Form::Plain(f), left, right } = &graph.steps[id].op else {
        return None;
    };
    wanted.contains(&f.simple()?).then_some((*left, *right))
}

impl Shortcut {
    /// The shortcut for a step, and the steps that it stands in for. It finds any error of theirs.
    pub fn find(graph: &Graph, id: StepId, rank: impl Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        if let Some(grade) = sorts(graph, id, &rank) {
            let (of, down) =
                (plain(graph, grade, &[GradeUp, GradeDown])?.1, plain(graph, grade, &[GradeDown]).is_some());
            return Some((Self::Sort { of, down }, vec![grade]));
        }
        if let Some((end, parts)) = GradeEnd::find(graph, id, &rank) {
            return Some((Self::GradeEnd(end), parts));
        }
        if let Some((keyed, parts)) = Keyed::find(graph, id, &rank) {
            return Some((Self::Keyed(Rc::new(keyed)), parts));
        }
        if let Some((dealt, parts)) = Dealt::find(graph, id, &rank) {
            return Some((Self::Dealt(Rc::new(dealt)), parts));
        }
        let StepOp::Apply { form: Form::Reduce(f), right, .. } = &graph.steps[id].op else { return None };
        Some((Self::under_reduction(graph, f.simple()?, *right, &rank)?, vec![*right]))
    }

    fn under_reduction(graph: &Graph, reducer: Primitive, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<Self> {
        let StepOp::Apply { ref form, left: Some(left), right } = graph.steps[id].op else { return None };
        let is_vector = |id: StepId| rank(id) == Rank::simple(1);
        let constant =
            |id: StepId| if let StepOp::Constant(constant) = &graph.steps[id].op { Some(constant) } else { None };
        match (reducer, form) {
            (Add | Or, Form::Outer(g, axes)) if axes.is_empty() && is_vector(left) && is_vector(right) => {
                let is_few = constant(right).is_some_and(|items| items.leaves().len() <= search::INLINE_HAYSTACK);
                let relation = g.simple().filter(|g| g.class() == Class::Relation && !is_few)?;
                Some(Self::Count { relation, probes: left, items: right, any: reducer == Or })
            }
            (Add | Minimum | Maximum | And | Or, Form::Plain(g)) if g.simple() == Some(Windows) => {
                let is_narrow = matches!(constant(left), Some(Constant::Scalar(Scalar::Int(n))) if n.unsigned_abs() <= NARROW_WINDOW);
                let fits = rank(left).axes == 0 && is_simple(rank(right)) && !is_narrow;
                fits.then_some(Self::Windows { reducer, width: left, of: right })
            }
            (Or, Form::Plain(g)) if g.simple() == Some(Find) && is_vector(left) && is_simple(rank(right)) => {
                Some(Self::Contains { pattern: left, of: right })
            }
            _ => None,
        }
    }

    /// The step whose rows it takes one by one, if it does.
    pub fn rows(&self) -> Option<StepId> {
        match *self {
            Self::Sort { of, .. } | Self::Windows { of, .. } | Self::Contains { of, .. } => Some(of),
            Self::GradeEnd(end) => Some(end.of),
            Self::Count { .. } | Self::Keyed(_) | Self::Dealt(_) | Self::Crosswise(_) => None,
        }
    }

    /// The steps that it uses, and those of them of which it asks for every element.
    pub fn arguments(&self) -> (Vec<StepId>, Vec<StepId>) {
        let all = match *self {
            Self::Sort { of, .. } => vec![of],
            Self::Count { probes: left, items: of, .. }
            | Self::Windows { width: left, of, .. }
            | Self::Contains { pattern: left, of } => vec![left, of],
            Self::GradeEnd(GradeEnd { of, count, .. }) => count.into_iter().chain([of]).collect(),
            Self::Crosswise(ref step) => step.arguments(),
            Self::Keyed(ref keyed) => return keyed.grouping.arguments(),
            Self::Dealt(ref dealt) => return dealt.grouping.arguments(),
        };
        (all.clone(), all)
    }

    pub fn apply(&self, cx: &mut Cx, plan: Option<&Plan>, values: &[Staged]) -> Res<Lazy> {
        let value = |id: StepId| values[id].lazy.clone();
        let (a_row, an_atom) = (Traits::new(1, cost::HEAVY), Traits::new(0, cost::HEAVY));
        let as_long = Traits { keeps_length: true, ..a_row };
        match *self {
            Self::Sort { of, down } => each_row(cx, value(of), as_long, move |cx, row| search::sort(cx, row, down)),
            Self::Count { relation, probes, items, any } => {
                search::count_related(cx, relation, &value(probes).list()?, &value(items).list()?, any)
            }
            Self::Windows { reducer, width, of } => {
                let width = value(width).atom()?;
                each_row(cx, value(of), a_row, move |cx, row| reduce_windows(cx, reducer, width, row))
            }
            Self::Contains { pattern, of } => {
                let pattern = value(pattern).list()?.stored(cx)?;
                each_row(cx, value(of), an_atom, move |cx, row| kernels::contains(cx, &pattern, row))
            }
            Self::GradeEnd(end) => {
                let count = end.count.map_or(Ok(Atom::length(Val::Int(1))), |count| value(count).atom())?;
                let traits = if end.count.is_some() { a_row } else { an_atom };
                each_row(cx, value(end.of), traits, move |cx, row| end.apply(cx, count, row))
            }
            Self::Crosswise(ref step) => step.apply(cx, values),
            Self::Keyed(ref keyed) => keyed.apply(cx, values),
            Self::Dealt(ref dealt) => dealt.apply(cx, plan, values),
        }
    }
}

fn each_row<T: Into<Lazy>>(
    cx: &mut Cx,
    array: Lazy,
    traits: Traits,
    rule: impl Fn(&mut Cx, &List) -> Res<T> + 'static,
) -> Res<Lazy> {
    let (depth, rule): (_, Monadic) = (array.rank() - 1, Rc::new(move |cx, row| rule(cx, &row.list()?).map(T::into)));
    pair::map(cx, array, depth, traits, &rule)
}

fn reduce_windows(cx: &mut Cx, reducer: Primitive, width: Atom, row: &List) -> Res<Lazy> {
    if let Some(totals) = kernels::reduce_windows(cx, reducer, width, row)? {
        return Ok(totals.into());
    }
    let windows = row.stored(cx).and_then(|row| select::windows(cx, width, row.into()))?;
    each_row(cx, windows.into(), Traits::new(0, cost::HEAVY), move |cx, window| fold::reduce(cx, reducer, window))
}
