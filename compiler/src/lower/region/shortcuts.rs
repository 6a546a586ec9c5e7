//! Idioms that have a better algorithm than their parts. They are found in the graph, where names
//! are gone, so steps may be named, and arguments commuted.

use crate::flow::{Constant, Form};
use crate::lower::lazy::pair::{self, Monadic, Traits};
use crate::lower::lazy::{Cx, Lazy, List, Res, cost, search};
use crate::regions::graph::{Graph, StepId, StepOp};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Rank;
use std::rc::Rc;

type RowRule = fn(&mut Cx, &List) -> Res<List>;

#[derive(Clone, Copy)]
pub enum Shortcut {
    /// `V[⍋V]`, `(⍋V)⊇V`, and the same with `⍒`.
    Sort { of: StepId, down: bool },
    /// `(V⍳V)=⍳⍴V`.
    Firsts(StepId),
    /// That mask's compress of `V`.
    Distinct(StepId),
    /// `+/S∘.>E` with any relation, or with `any`, `∨/`.
    Count { relation: Primitive, probes: StepId, items: StepId, any: bool },
}

/// A scalar product of a primitive on simple items: its left and right argument.
fn plain(graph: &Graph, id: StepId, wanted: &[Primitive]) -> Option<(Option<StepId>, StepId)> {
    let StepOp::Apply { form: Form::Plain(f), left, right } = &graph.steps[id].op else {
        return None;
    };
    wanted.contains(&f.simple()?).then_some((*left, *right))
}

/// The array that a step is the mask of first occurrences of, and the steps on the way.
fn firsts(graph: &Graph, id: StepId) -> Option<(StepId, Vec<StepId>)> {
    let sides = |relations: &[Primitive]| plain(graph, id, relations).and_then(|(left, right)| Some((left?, right)));
    let in_order = |(search, indices): (StepId, StepId)| {
        let ((haystack, of), (_, length)) = (plain(graph, search, &[IndexOf])?, plain(graph, indices, &[Indices])?);
        (haystack == Some(of) && plain(graph, length, &[Length])?.1 == of).then(|| (of, vec![search, indices, length]))
    };
    // No item is first found after itself, so "not before" is "at".
    sides(&[Equal, GreaterOrEqual])
        .and_then(in_order)
        .or_else(|| sides(&[Equal, LessOrEqual]).and_then(|(left, right)| in_order((right, left))))
}

impl Shortcut {
    /// The shortcut for a step, and the steps that it stands in for. None of those can fail.
    pub fn find(graph: &Graph, id: StepId, rank: impl Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let is_simple = |id: StepId| rank(id).implicit == 0 && rank(id).axes > 0;
        let is_vector = |id: StepId| rank(id) == Rank::simple(1);
        let sort = |grade: StepId, of: StepId| {
            let down = plain(graph, grade, &[GradeDown]).is_some();
            (plain(graph, grade, &[GradeUp, GradeDown])?.1 == of && is_simple(of))
                .then(|| (Self::Sort { of, down }, vec![grade]))
        };
        match &graph.steps[id].op {
            StepOp::Index { array, subscripts }
                if let (&[Some(grade)], true) = (&subscripts[..], is_vector(*array)) =>
            {
                sort(grade, *array)
            }
            _ if let Some((Some(grade), of)) = plain(graph, id, &[Select]) => sort(grade, of),
            StepOp::Apply { form: Form::Reduce(f), right: table, .. } => {
                let StepOp::Apply { form: Form::Outer(g, axes), left: Some(probes), right: items } =
                    &graph.steps[*table].op
                else {
                    return None;
                };
                let (reducer, relation) = (f.simple()?, g.simple()?);
                let is_few = matches!(&graph.steps[*items].op, StepOp::Constant(Constant::Vector(_, leaves)) if leaves.len() <= search::INLINE_HAYSTACK);
                let fits = matches!(reducer, Add | Or) && relation.class() == Class::Relation && axes.is_empty();
                let count = Self::Count { relation, probes: *probes, items: *items, any: reducer == Or };
                (fits && is_vector(*probes) && is_vector(*items) && !is_few).then(|| (count, vec![*table]))
            }
            _ => match plain(graph, id, &[Replicate]) {
                Some((Some(mask), items)) => {
                    let (of, parts) = firsts(graph, mask).filter(|&(of, _)| of == items && is_simple(of))?;
                    Some((Self::Distinct(of), [parts, vec![mask]].concat()))
                }
                _ => firsts(graph, id).filter(|&(of, _)| is_simple(of)).map(|(of, parts)| (Self::Firsts(of), parts)),
            },
        }
    }

    /// It asks for every element of each.
    pub fn arguments(self) -> Vec<StepId> {
        match self {
            Self::Sort { of, .. } | Self::Firsts(of) | Self::Distinct(of) => vec![of],
            Self::Count { probes, items, .. } => vec![probes, items],
        }
    }

    pub fn apply(self, cx: &mut Cx, value: impl Fn(StepId) -> Lazy) -> Res<Lazy> {
        let (of, rule): (StepId, RowRule) = match self {
            Self::Sort { of, down: false } => (of, |cx, row| search::sort(cx, row, false)),
            Self::Sort { of, down: true } => (of, |cx, row| search::sort(cx, row, true)),
            Self::Count { relation, probes, items, any } => {
                return search::count_related(cx, relation, &value(probes).list()?, &value(items).list()?, any);
            }
            Self::Firsts(of) => (of, search::firsts),
            Self::Distinct(of) => (of, search::distinct),
        };
        let (array, traits) =
            (value(of), Traits { keeps_length: !matches!(self, Self::Distinct(_)), ..Traits::new(1, cost::HEAVY) });
        let (depth, each_row): (_, Monadic) =
            (array.rank() - 1, Rc::new(move |cx, row| rule(cx, &row.list()?).map(Lazy::from)));
        pair::map(cx, array, depth, traits, &each_row)
    }
}
