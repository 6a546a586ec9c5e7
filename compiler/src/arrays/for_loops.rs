//! A `:For` need not hold its array. It counts through the indices of a progression, and reads the items of a matrix's
//! row, as in `:For V :In NEIGHBOURS[U]`, where they lie. Then the loops around it may have only scalar work left. The
//! entry point is [`elide_loop_arrays`].
//!
//! Its `⍳` and `↓` stay, for their errors and the length, which fused code finds without a loop. Arithmetic is done on
//! all the items only if an operand turns out to be so large that a float could overflow.

use super::site::{Plain, Site};
use super::{Graph, prune, simplify};
use crate::flow::{Block, Constant, Liveness, Node, NodeId, Op, Program, Variable};
use carrier_runtime::language::number::INTEGERS;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Scalar;
use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};
use std::mem::replace;
use std::rc::Rc;

/// A loop as `flow` builds it: it assigns its array, its end and its counter, which goes from 0 up to the end.
struct Loop {
    cells: Variable,
    end: Variable,
    /// The variables that may be assigned while another round can follow.
    written: BTreeSet<Variable>,
}

/// Where a loop finds its items instead. Each `Op` gives a scalar that is kept from before the loop.
enum Items {
    Progression(Progression),
    /// The row's place counts from 0, as the loop may change `⎕IO`.
    Row {
        matrix: Variable,
        place: Op,
    },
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
    /// An array of the same length.
    indices: NodeId,
    first: NodeId,
    rises: bool,
    arithmetic: Vec<Step>,
}

pub fn elide_loop_arrays(graph: &mut Graph) {
    let (loops, mut elided) = (loops(graph.program()), HashMap::new());
    let rule = |site: &mut Site| {
        let variable = match *site.op() {
            Op::Store(variable, _) => variable,
            Op::Index { array: first, .. } | Op::Apply { left: Some(first), .. } => site.holder(first)?,
            _ => return None,
        };
        let it = loops.get(&variable)?;
        if let Op::Store(cells, array) = *site.op()
            && cells == it.cells
        {
            // The routines that `records` makes of one function have the same variables.
            elided.remove(&cells);
            let items = progression(site, array).map(Items::Progression).or_else(|| of_row(site, array, &it.written));
            elided.insert(cells, items?);
            let store = site.push(Op::Store(cells, array));
            site.cannot_fail([store]);
            return Some(store);
        }
        match (elided.get(&it.cells)?, site.op()) {
            (items, Op::Index { subscripts, .. }) if variable == it.cells => {
                subscripts[0].map(|index| item(site, items, index))
            }
            (Items::Progression(progression), _) => count(site, it, progression),
            _ => None,
        }
    };
    if !loops.is_empty() && simplify::apply(graph, rule, &HashMap::new()) {
        prune(graph);
    }
}

/// By each of those three variables. A loop over a table has an array for each field, and is left out.
fn loops(program: &Program) -> HashMap<Variable, Rc<Loop>> {
    let mut loops = HashMap::new();
    for routine in &program.routines {
        let liveness = LazyCell::new(|| Liveness::of(program, routine));
        let ops = |block: &Block| routine.nodes[block.nodes.clone()].iter().map(|node| &node.op);
        for block in &routine.blocks {
            let stored = ops(block).filter_map(Op::assigns).skip_while(|&it| !program.is_array_of_a_loop(it));
            let [cells, end, counter] = Vec::from_iter(stored)[..] else { continue };
            let rounds = routine.blocks.iter().zip(&liveness.live_in).filter(|(_, live)| live.contains(&cells));
            let written = rounds.flat_map(|(block, _)| ops(block)).flat_map(|op| program.writes(op));
            let elsewhere = loops.get(&cells).into_iter().flat_map(|it: &Rc<Loop>| it.written.iter().copied());
            let found = Rc::new(Loop { cells, end, written: written.chain(elsewhere).collect() });
            loops.extend([cells, end, counter].map(|variable| (variable, found.clone())));
        }
    }
    loops
}

/// Makes the counter go through the indices of a progression: its start, its end, its test and its step.
fn count(site: &mut Site, it: &Loop, &Progression { indices, first, rises, .. }: &Progression) -> Option<NodeId> {
    match *site.op() {
        Op::Store(end, tally) if end == it.end => {
            site.cannot_fail([tally]);
            let length = site.push_plain(Length, 0, None, indices);
            let past = site.push_plain(onwards(rises), 0, Some(first), length);
            Some(site.push(Op::Store(end, past)))
        }
        Op::Store(counter, start) => site.scalar(start).map(|_| site.push(Op::Store(counter, first))),
        _ => {
            let Plain { primitive, left, right, .. } = site.applies(&[Less, Add]).filter(|_| !rises)?;
            Some(site.push_plain(if primitive == Less { Greater } else { Subtract }, 0, left, right))
        }
    }
}

/// `index` is the subscript into the loop's array: `⎕IO` plus the counter.
fn item(site: &mut Site, items: &Items, index: NodeId) -> NodeId {
    let Plain { left: origin, right: counter, .. } = site.made_by(index, &[Add]).expect("a loop adds the origin");
    match items {
        Items::Progression(progression) => {
            site.cannot_fail([index]);
            progression.at(site, counter)
        }
        Items::Row { matrix, place } => {
            let place = site.push(place.clone());
            let (row, array) = (site.push_plain(Add, 0, origin, place), site.push(Op::Load(*matrix)));
            site.push(Op::Index { array, subscripts: vec![Some(row), Some(index)] })
        }
    }
}

fn of_row(site: &mut Site, row: NodeId, written: &BTreeSet<Variable>) -> Option<Items> {
    let (_, &Op::Index { array, ref subscripts }) = site.nearest_definition(row)? else { return None };
    let (matrix, &[Some(index)]) = (site.holder(array)?, &subscripts[..]) else { return None };
    (site.has_axes(array, 2) && site.has_axes(index, 0) && !written.contains(&matrix)).then_some(())?;
    let (origin, whole_number) = (site.push(site.program.origin()), site.push_plain(Count, 0, None, index));
    let place = site.push_plain(Subtract, 0, Some(whole_number), origin);
    Some(Items::Row { matrix, place: site.keep(place) })
}

impl Progression {
    fn at(&self, site: &mut Site, indices: NodeId) -> NodeId {
        self.arithmetic.iter().fold(indices, |items, step| {
            let other = site.push(step.other.clone());
            let [left, right] = if step.other_is_left { [other, items] } else { [items, other] };
            site.add(step.source.with(Op::plain(step.primitive, Some(left), right)))
        })
    }

    /// Adds nodes that fail if the last step gives a number that is too large.
    fn check(&self, site: &mut Site) {
        // No index can move a float out of range by a sum, and each factor below the limit adds at most 63 bits to 1,024.
        let limit = if self.arithmetic.len() > 15 { 0.0 } else { INTEGERS };
        let may_be_large = |step: &&Step| match step.other {
            Op::Constant(Constant::Scalar(number)) => !number.float().is_ok_and(|x| x.abs() < limit),
            _ => true,
        };
        let is_one_sum = matches!(&self.arithmetic[..], [only] if only.primitive != Multiply);
        let mut largest = None;
        for step in self.arithmetic.iter().filter(may_be_large).filter(|_| !is_one_sum) {
            let other = site.push(step.other.clone());
            let size = site.push_plain(Magnitude, 0, None, other);
            largest = Some(largest.map_or(size, |largest| site.push_plain(Maximum, 0, Some(largest), size)));
        }
        let Some(largest) = largest else { return };
        // The indices are left alone if they can be, as an effect between would have them stored.
        let length = match Plain::of(&site.nodes[self.indices].op, self.indices, &[Indices]) {
            Some(indices) => indices.right,
            None => site.push_plain(Length, 0, None, self.indices),
        };
        let limit = site.push_scalar(Scalar::Float(limit));
        let is_large = site.push_plain(LessOrEqual, 0, Some(limit), largest);
        let count = site.push_plain(Multiply, 0, Some(is_large), length);
        let (indices, origin) = (site.push_plain(Indices, 0, None, count), site.push(site.program.origin()));
        let distances = site.push_plain(Subtract, 0, Some(indices), origin);
        let indices = site.push_plain(onwards(self.rises), 0, Some(self.first), distances);
        let items = self.at(site, indices);
        (site.nodes[items].is_named, site.nodes[items].cannot_fail) = (true, false);
    }
}

fn onwards(rises: bool) -> Primitive {
    if rises { Add } else { Subtract }
}

/// It adds nodes only on the way back from a `⍳`.
fn progression(site: &mut Site, array: NodeId) -> Option<Progression> {
    let (id, op) = site.nearest_definition(array)?;
    let it = Plain::of(op, id, &[Indices, Reverse, Drop, Add, Subtract, Multiply])?.simple()?;
    let is_number = |id: NodeId| site.has_axes(id, 0) && site.fact(id).kinds.is_numeric();
    let (inner, other) = match it.left {
        None if it.primitive == Indices => {
            let first = is_number(it.right).then(|| site.push(site.program.origin()))?;
            return Some(Progression { indices: it.id, first, rises: true, arithmetic: Vec::new() });
        }
        None => (it.right, None),
        Some(left) if is_number(left) => (it.right, Some(left)),
        Some(left) if is_number(it.right) && it.primitive != Drop => (left, Some(it.right)),
        Some(_) => return None,
    };
    let mut found = progression(site, inner)?;
    let is_assigned = site.nodes[it.id..].iter().any(|node| matches!(node.op, Op::Store(_, value) if value == it.id));
    if it.primitive != Drop && !is_assigned && !site.nodes[it.id].is_named {
        site.cannot_fail([it.id]);
    }
    let skipped = match (it.primitive, other) {
        (_, None) => {
            let (count, one) = (site.push_plain(Length, 0, None, found.indices), site.push_scalar(Scalar::Int(1)));
            site.push_plain(Subtract, 0, Some(count), one)
        }
        (Drop, Some(count)) => {
            let [before, after] =
                [replace(&mut found.indices, it.id), it.id].map(|array| site.push_plain(Length, 0, None, array));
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
            found.check(site);
            return Some(found);
        }
    };
    let first = site.push_plain(onwards(found.rises), 0, Some(found.first), skipped);
    Some(Progression { first, rises: found.rises != (it.primitive == Reverse), ..found })
}
