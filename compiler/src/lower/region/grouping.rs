//! [`Grouping`]: the steps `=K` and `V[=K]`, where they serve one other step, which can then do without the indices.

use super::evaluate::Staged;
use super::shortcuts::plain;
use crate::flow::Form;
use crate::loops::ir::Val;
use crate::lower::lazy::{Atom, Cx, Lazy, List, Res, select};
use crate::regions::graph::{Applied, Graph, Step, StepId, StepOp};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Rank;

pub struct Grouping {
    pub keys: StepId,
    /// What the groups' indices select from, if anything.
    pub source: Option<StepId>,
    /// Whether the function takes the key on its left.
    pub takes_key: bool,
    pub captures: Vec<StepId>,
}

/// The keys of a step that makes one list of groups of the keys' major cells.
fn keys_of(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<StepId> {
    let StepOp::Apply { form: Form::Plain(f), right: keys, .. } = &graph.steps[id].op else { return None };
    // A higher datum rank would make all the keys one item.
    let takes_major_cells =
        rank(id) == Rank::simple(2) && rank(*keys).implicit == 0 && f.ranks.datum < rank(*keys).axes;
    (f.primitive() == Some(Primitive::Group) && takes_major_cells).then_some(*keys)
}

/// The array and the subscript of `A[I]`.
pub fn indexes(graph: &Graph, id: StepId) -> Option<(StepId, StepId)> {
    let StepOp::Index { array, subscripts } = &graph.steps[id].op else { return None };
    if let [Some(only)] = subscripts[..] { Some((*array, only)) } else { None }
}

impl Grouping {
    /// The arguments of an application to groups, with the steps that make them, which nothing else uses.
    pub fn under(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let StepOp::Apply { ref form, left, right } = graph.steps[id].op else { return None };
        let (source, groups) = indexes(graph, right).map_or((None, right), |(array, groups)| (Some(array), groups));
        let keys = keys_of(graph, groups, rank)?;
        let mut parts = vec![right, groups];
        if let Some(left) = left {
            let (_, firsts) = indexes(graph, left).filter(|&(array, _)| array == keys)?;
            plain(graph, firsts, &[Primitive::First]).filter(|&(_, of)| of == groups)?;
            parts.extend([left, firsts]);
        }
        let captures: Vec<StepId> = form.operands().flat_map(Applied::captures).copied().collect();
        let is_simple = rank(right) == Rank::simple(2)
            && rank(id).implicit == 0
            && source.is_none_or(|source| rank(source) == Rank::simple(1));
        let is_private = only_serve(graph, &parts, id) && !captures.iter().any(|step| parts.contains(step));
        (is_private && is_simple).then_some((Self { keys, source, takes_key: left.is_some(), captures }, parts))
    }

    /// A step that is itself `V[=K]` on a vector, with its `=K`, which nothing else uses.
    pub fn at(graph: &Graph, id: StepId, rank: &dyn Fn(StepId) -> Rank) -> Option<(Self, Vec<StepId>)> {
        let (source, groups) = indexes(graph, id)?;
        let keys = keys_of(graph, groups, rank)?;
        (only_serve(graph, &[groups], id) && rank(source) == Rank::simple(1))
            .then(|| (Self { keys, source: Some(source), takes_key: false, captures: Vec::new() }, vec![groups]))
    }

    /// The steps that it uses, and those of them of which it asks for every element.
    pub fn arguments(&self) -> (Vec<StepId>, Vec<StepId>) {
        (self.source.iter().chain(&self.captures).copied().chain([self.keys]).collect(), vec![self.keys])
    }

    /// The keys in memory, and how many they are.
    pub fn keys(&self, cx: &mut Cx, values: &[Staged]) -> Res<(List, Val)> {
        let keys = values[self.keys].lazy.clone().list()?;
        let (run, len) = keys.kind(cx).and_then(|kind| keys.side_by_side(cx, kind))?;
        Ok((run.list(cx, len), len))
    }

    /// What the groups hold, in the order of the `len` keys.
    pub fn items(&self, cx: &mut Cx, len: Val, values: &[Staged]) -> Res<Lazy> {
        let indices = Lazy::from(select::indices(cx, Atom::length(len))?);
        match self.source {
            Some(source) => select::index(cx, values[source].lazy.clone(), &[Some(indices)]),
            None => Ok(indices),
        }
    }
}

/// Whether `user` is the only other step that uses any of some steps.
fn only_serve(graph: &Graph, parts: &[StepId], user: StepId) -> bool {
    let is_used_elsewhere = |(other, step): (StepId, &Step)| {
        other != user && !parts.contains(&other) && step.op.arguments().iter().any(|argument| parts.contains(argument))
    };
    !graph.steps.iter().enumerate().any(is_used_elsewhere) && !graph.outputs.iter().any(|step| parts.contains(step))
}
