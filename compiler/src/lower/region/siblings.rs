//! Reductions along the rows of one costly matrix share a loop, as `+/DX×W` and `+/DY×W` do. Each
//! row of `W` is then computed once, and the matrix is never stored.

use crate::flow::Form;
use crate::loops::ir::{Address, Val};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::{self, Atom, Cx, Lazy, List, Res, cost};
use crate::regions::graph::{Applied, Graph, StepId, StepOp};
use carrier_runtime::language::ranks::Rank;
use std::collections::BTreeSet;

pub struct Siblings {
    pub matrix: StepId,
    /// None needs another.
    pub reductions: Vec<StepId>,
}

/// `rank` gives a step's, if all of its elements are asked for.
pub fn find(graph: &Graph, rank: impl Fn(StepId) -> Option<Rank>) -> Vec<Siblings> {
    let (mut found, has_rank) = (Vec::<Siblings>::new(), |id, axes| rank(id) == Some(Rank::simple(axes)));
    let is_scalar = |f: &Applied| f.simple().is_some_and(|f| f.is_scalar());
    let is_computed = |id: StepId| !matches!(graph.steps[id].op, StepOp::Input(_));
    for matrix in (0..graph.steps.len()).rev().filter(|&id| has_rank(id, 2) && is_computed(id)) {
        let (mut alike, mut reductions) = (BTreeSet::from([matrix]), Vec::new());
        for (id, step) in graph.steps.iter().enumerate().skip(matrix + 1) {
            let StepOp::Apply { form, left, right } = &step.op else { continue };
            if !form.operands().all(is_scalar) || !left.iter().chain([right]).any(|id| alike.contains(id)) {
                continue;
            }
            let is_taken = found.iter().any(|others| others.reductions.contains(&id));
            let waits = reductions.iter().any(|&earlier| graph.depends(id, earlier));
            match form {
                Form::Plain(_) if has_rank(id, 2) => _ = alike.insert(id),
                Form::Reduce(_) | Form::Inner(..) if has_rank(id, 1) && !is_taken && !waits => reductions.push(id),
                _ => {}
            }
        }
        // Two groups could each need a part of the other.
        let is_apart = |others: &Siblings| others.reductions[0] > reductions[reductions.len() - 1];
        if reductions.len() > 1 && found.iter().all(is_apart) {
            found.push(Siblings { matrix, reductions });
        }
    }
    found
}

/// The steps in batches, each after all that it needs. A batch is one step, or some siblings.
pub fn batches(graph: &Graph, siblings: &[Siblings]) -> Vec<Vec<StepId>> {
    let (mut batches, mut done) = (Vec::new(), BTreeSet::new());
    let mut add = |batch: Vec<StepId>| {
        if !done.contains(&batch[0]) {
            done.extend(batch.iter().copied());
            batches.push(batch);
        }
    };
    for id in 0..graph.steps.len() {
        if let Some(Siblings { reductions, .. }) = siblings.iter().find(|it| it.reductions[0] == id) {
            let is_needed = |&other: &StepId| reductions.iter().any(|&it| it > other && graph.depends(it, other));
            (id..graph.steps.len()).filter(is_needed).for_each(|other| add(vec![other]));
            add(reductions.clone());
        }
        add(vec![id]);
    }
    batches
}

/// The same vectors, computed in one loop if that can be done.
pub fn together(cx: &mut Cx, vectors: Vec<Lazy>) -> Res<Vec<Lazy>> {
    let (mut sides, mut kinds) = (Vec::new(), BTreeSet::new());
    for vector in &vectors {
        let Lazy::List(list @ List { form: lazy::Form::Indexed { len, at, .. }, .. }) = vector else {
            return Ok(vectors);
        };
        kinds.insert(list.kind(cx)?);
        sides.push((*len, at.clone()));
    }
    let (Some(kind), true) = (kinds.pop_first(), kinds.is_empty()) else { return Ok(vectors) };
    let (len, width) = (sides[0].0, Val::size(sides.len()));
    sides.iter().for_each(|&(other, _)| cx.give_up_unless_equal(other, len));
    let rows = List::indexed(2, len, cost::HEAVY, move |cx, place| {
        let items = sides.iter().map(|(_, at)| Ok(List::repeat(at(cx, place)?, Val::Int(1))));
        Ok(List::joined(items.collect::<Res<Vec<_>>>()?).into())
    });
    let leaves = rows.with_kind(kind).store(cx)?.levels[1].data;
    let column = |number: usize| {
        let at = move |cx: &mut Cx, place| {
            let place = cx.advance_by(Val::size(number), place, width);
            Ok(Atom::new(kind, cx.read(Address::element(cell(kind), leaves, place))).into())
        };
        List::indexed(1, len, cost::VIEW, at).with_kind(kind).into()
    };
    Ok((0..vectors.len()).map(column).collect())
}
