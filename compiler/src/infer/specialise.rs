//! Two rewrites that the ranks allow: `N F⌿B` of a vector, and a scalar under the mask of `@`. The entry point is
//! [`specialise`].
//!
//! Each words some error differently from the general form, and bears on which values are still dates. So they are
//! not passes of the array graph: they run before the records are split, and at `-O0` too.

use super::{Body, Fact, Inference};
use crate::flow::{Block, Callee, Exit, Form, Node, Op, Operand, Origin, Program, Routine};
use crate::source::Source;
use carrier_runtime::language::primitive::Primitive::{self, Add, Windows};
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Kind;
use std::collections::{BTreeMap, BTreeSet};

/// Says whether any node has changed.
pub fn specialise(program: &mut Program, inference: &Inference, source: &Source) -> bool {
    let (mut bodies, mut spare, mut has_changed) = (vec![Vec::new(); program.routines.len()], BTreeSet::new(), false);
    inference.reachable.iter().map(|&id| &inference.instances[id]).for_each(|it| bodies[it.routine].push(&it.body));
    for (number, bodies) in bodies.iter().enumerate() {
        let (mut reducers, mut dropped) = (BTreeMap::new(), BTreeSet::new());
        for id in 0..program.routines[number].nodes.len() {
            let (routine, mut running) = (&program.routines[number], bodies.iter().filter(|it| it.facts[id].is_some()));
            let is_a_vector = |body: &Body, id| body.value(id).ranks.single() == Some(Rank::simple(1));
            if let Op::Apply { form: Form::Plain(f), right, .. } = routine.nodes[id].op
                && let Some((reducer, helpers)) = reducer_of_windows(program, f)
                && running.all(|body| is_a_vector(body, right))
            {
                reducers.insert(id, reducer);
                spare.extend(helpers);
            } else if let Some(at) = routine.under_a_mask(id)
                && at.value == at.indices + 1
                && running.all(|body| blends([at.value, at.booleans, at.array].map(|id| body.value(id))))
            {
                let callee =
                    Callee::Defined(add_choice(program, routine.nodes[at.value].op.clone(), [number, id], source));
                let form = Form::Plain(Operand { callee, datum: 0, reach: Reach::Cells(0, 0) });
                program.routines[number].nodes[id + 1].op =
                    Op::Apply { form, left: Some(at.booleans), right: at.array };
                dropped.extend((at.mask..=id).filter(|&id| id != at.value));
            }
        }
        if reducers.is_empty() && dropped.is_empty() {
            continue;
        }
        has_changed = true;
        program.routines[number].rebuild(|nodes, id, node| match (&node.op, reducers.get(&id)) {
            _ if dropped.contains(&id) => Routine::NO_VALUE,
            (&Op::Apply { left, right, .. }, Some(&reducer)) => {
                let right = node.with(Op::plain(Windows, left, right)).push_to(nodes);
                let form = Form::Reduce(Operand::new(Callee::Primitive(reducer)));
                node.with(Op::Apply { form, left: None, right }).push_to(nodes)
            }
            _ => node.push_to(nodes),
        });
    }
    // The inner routine of a general form may have other callers.
    for number in spare {
        if !program.routines.iter().flat_map(|it| &it.nodes).any(|node| node.op.calls().any(|it| it == number)) {
            program.routines[number].clear();
        }
    }
    if has_changed {
        program.mend();
    }
    has_changed
}

/// F, if an operand is the general form of `N F⌿B` with a scalar function; and the two routines of that form. On a
/// vector it is `N F/B`, which has better algorithms for wide windows.
fn reducer_of_windows(program: &Program, operand: Operand) -> Option<(Primitive, [usize; 2])> {
    let derived = |f: Operand, reach: Reach| match f.callee {
        Callee::Defined(number)
            if f.datum == 0 && f.reach == reach && program.routines[number].origin == Origin::Derived =>
        {
            let forms = program.routines[number].nodes.iter().filter_map(|node| match &node.op {
                Op::Apply { form, .. } => Some(form),
                _ => None,
            });
            Some((number, Vec::from_iter(forms)))
        }
        _ => None,
    };
    let (outer, forms) = derived(operand, Reach::Cells(0, i32::MAX))?;
    let [Form::Plain(windows), Form::Plain(each)] = forms[..] else { return None };
    let (inner, forms) = derived(*each, Reach::Cells(-1, -1)).filter(|_| windows.primitive() == Some(Windows))?;
    let [Form::Reduce(f) | Form::Major(f, false)] = forms[..] else { return None };
    Some((f.primitive().filter(|primitive| primitive.is_scalar() && f.datum == 0)?, [outer, inner]))
}

/// Whether these are a scalar, booleans, and an array of the scalar's type and the booleans' rank.
fn blends([new, mask, old]: [Fact; 3]) -> bool {
    let is_simple = old.ranks.single().is_some_and(|rank| rank.implicit == 0);
    let are_alike = (new.kinds | old.kinds).is_numeric() || (new.kinds | old.kinds).is_text();
    new.is_scalar() && is_simple && mask.ranks == old.ranks && mask.kinds.list() == [Kind::Bool] && are_alike
}

/// Adds the routine `{(⍵ NEW)[⎕IO+⍺]}` for a node: a choice at each leaf, which fuses with what is around it.
fn add_choice(program: &mut Program, new: Op, [routine, id]: [usize; 2], source: &Source) -> usize {
    let Node { span, mark, .. } = program.routines[routine].nodes[id];
    let [result, left, right] = ["result", "left", "right"].map(|name| program.variable(name));
    let mut nodes = Vec::new();
    let mut push = |op| Node::new(op, span, mark).push_to(&mut nodes);
    let [old, is_new, new] = [Op::Load(right), Op::Load(left), new].map(&mut push);
    let [array, origin] = [Op::Strand(vec![old, new]), program.origin()].map(&mut push);
    let index = push(Op::plain(Add, Some(origin), is_new));
    let chosen = push(Op::Index { array, subscripts: vec![Some(index)] });
    let end = push(Op::Store(result, chosen)) + 1;
    program.routines.push(Routine {
        result: Some(result),
        left: Some(left),
        right: Some(right),
        locals: BTreeSet::from([result, left, right]),
        nodes,
        blocks: vec![Block::new(0..end, Exit::Goto(1), false), Block::new(end..end, Exit::Return, false)],
        ..Routine::blank(&source.excerpt(mark), mark, Origin::Derived)
    });
    program.routines.len() - 1
}
