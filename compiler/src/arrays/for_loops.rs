//! A `:For` need not hold its array. It computes the items of a progression from their places, and reads those of a
//! matrix's row, as in `:For V :In NEIGHBOURS[U]`, where they lie. Then the loops around it may have only scalar work
//! left. The entry point is [`elide_loop_arrays`].
//!
//! The array's nodes stay for its length, which fused code finds without a loop. An item that overflows fails in its
//! own round.

use super::site::{Plain, Site};
use super::{Graph, prune, simplify};
use crate::flow::{Liveness, Node, NodeId, Op, Program, Variable};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Scalar;
use std::collections::{BTreeSet, HashMap};

/// How a loop gets the item at a place from 0. Each `Op` gives a scalar that is kept from before the loop.
enum Items {
    /// These steps lead from the place to the item.
    Progression(Vec<Step>),
    /// The row's place counts from 0, as the loop may change `⎕IO`.
    Row { matrix: Variable, place: Op },
}

struct Step {
    primitive: Primitive,
    other: Op,
    other_is_left: bool,
    /// What an error points at.
    source: Node,
}

/// Indices from `first`, up or down by one, and the arithmetic on each.
struct Progression {
    first: NodeId,
    rises: bool,
    arithmetic: Vec<Step>,
}

pub fn elide_loop_arrays(graph: &mut Graph) {
    let (written, mut loops) = (written_in_loops(graph.program()), HashMap::new());
    let rule = |site: &mut Site| match *site.op() {
        Op::Store(cells, array) => {
            let written = written.get(&cells)?;
            loops.remove(&cells);
            loops.insert(cells, of_progression(site, array).or_else(|| of_row(site, array, written))?);
            let store = site.push(Op::Store(cells, array));
            site.cannot_fail([store]);
            Some(store)
        }
        Op::Index { array, ref subscripts } if let [Some(index)] = subscripts[..] => {
            item(site, loops.get(&site.holder(array)?)?, index)
        }
        _ => None,
    };
    if !written.is_empty() && simplify::apply(graph, rule, &HashMap::new()) {
        prune(graph);
    }
}

/// For the array of each loop: the variables that may be assigned while another round can follow.
fn written_in_loops(program: &Program) -> HashMap<Variable, BTreeSet<Variable>> {
    let (mut written, is_array) = (HashMap::<_, BTreeSet<_>>::new(), |it: &Variable| program.is_array_of_a_loop(*it));
    for routine in &program.routines {
        if !routine.nodes.iter().filter_map(|node| node.op.assigns()).any(|it| is_array(&it)) {
            continue;
        }
        for (block, live) in routine.blocks.iter().zip(Liveness::of(program, routine).live_in) {
            let writes = || routine.nodes[block.nodes.clone()].iter().flat_map(|node| program.writes(&node.op));
            live.into_iter().filter(is_array).for_each(|cells| written.entry(cells).or_default().extend(writes()));
        }
    }
    written
}

/// `index` is the subscript into the loop's array: `⎕IO` plus the place.
fn item(site: &mut Site, items: &Items, index: NodeId) -> Option<NodeId> {
    let Plain { left: origin, right: place, .. } = site.made_by(index, &[Add])?;
    Some(match items {
        Items::Progression(steps) => {
            site.cannot_fail([index]);
            steps.iter().fold(place, |item, step| {
                let other = site.push(step.other.clone());
                let [left, right] = if step.other_is_left { [other, item] } else { [item, other] };
                site.add(step.source.with(Op::plain(step.primitive, Some(left), right)))
            })
        }
        Items::Row { matrix, place } => {
            let place = site.push(place.clone());
            let (row, array) = (site.push_plain(Add, 0, origin, place), site.push(Op::Load(*matrix)));
            site.push(Op::Index { array, subscripts: vec![Some(row), Some(index)] })
        }
    })
}

fn of_row(site: &mut Site, row: NodeId, written: &BTreeSet<Variable>) -> Option<Items> {
    let (_, &Op::Index { array, ref subscripts }) = site.definition(row)? else { return None };
    let (matrix, &[Some(index)]) = (site.holder(array)?, &subscripts[..]) else { return None };
    (site.has_axes(array, 2) && site.has_axes(index, 0) && !written.contains(&matrix)).then_some(())?;
    let (origin, whole_number) = (site.push(site.program.origin()), site.push_plain(Count, 0, None, index));
    let place = site.push_plain(Subtract, 0, Some(whole_number), origin);
    Some(Items::Row { matrix, place: site.keep(place) })
}

fn of_progression(site: &mut Site, array: NodeId) -> Option<Items> {
    let Progression { first, rises, mut arithmetic } = progression(site, array)?;
    arithmetic.insert(
        0,
        Step { primitive: onwards(rises), other: site.keep(first), other_is_left: true, source: site.node.clone() },
    );
    Some(Items::Progression(arithmetic))
}

fn onwards(rises: bool) -> Primitive {
    if rises { Add } else { Subtract }
}

/// It adds nodes only on the way back from a `⍳`.
fn progression(site: &mut Site, array: NodeId) -> Option<Progression> {
    let it = site.made_by(array, &[Indices, Reverse, Drop, Add, Subtract, Multiply])?.simple()?;
    let is_number = |id: NodeId| site.has_axes(id, 0) && site.fact(id).kinds.is_numeric();
    let (inner, other) = match it.left {
        None if it.primitive == Indices => {
            let first = is_number(it.right).then(|| site.push(site.program.origin()))?;
            return Some(Progression { first, rises: true, arithmetic: Vec::new() });
        }
        None => (it.right, None),
        Some(left) if is_number(left) => (it.right, Some(left)),
        Some(left) if is_number(it.right) && it.primitive != Drop => (left, Some(it.right)),
        Some(_) => return None,
    };
    let mut found = progression(site, inner)?;
    let skipped = match (it.primitive, other) {
        (_, None) => {
            let (count, one) = (site.push_plain(Length, 0, None, inner), site.push_scalar(Scalar::Int(1)));
            site.push_plain(Subtract, 0, Some(count), one)
        }
        (Drop, Some(count)) => {
            let [before, after] = [inner, array].map(|array| site.push_plain(Length, 0, None, array));
            let (gone, zero) = (site.push_plain(Subtract, 0, Some(before), after), site.push_scalar(Scalar::Int(0)));
            let is_from_front = site.push_plain(Less, 0, Some(zero), count);
            site.push_plain(Multiply, 0, Some(is_from_front), gone)
        }
        (primitive, Some(other)) => {
            let source = site.nodes[it.id].clone();
            found.arithmetic.push(Step {
                primitive,
                other: site.keep(other),
                other_is_left: inner == it.right,
                source,
            });
            return Some(found);
        }
    };
    let first = site.push_plain(onwards(found.rises), 0, Some(found.first), skipped);
    Some(Progression { first, rises: found.rises != (it.primitive == Reverse), ..found })
}
