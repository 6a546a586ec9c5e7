//! All the work on the rows of one costly array shares a loop, as `+/DX×W`, `⌈/,W` and `+⌿W` do. Each row of `W` is
//! then computed once, and the array is never stored. The entry point is [`Siblings::find`].

use super::evaluate::{Layout, Staged};
use crate::flow::Form;
use crate::loops::ir::{Address, Cell, Unary, Val};
use crate::lower::lazy::pair::{self, Monadic, Traits};
use crate::lower::lazy::words::as_integer;
use crate::lower::lazy::{Atom, Cx, Lazy, List, Res, columns, cost, fold, select};
use crate::regions::graph::{Graph, StepId, StepOp};
use carrier_runtime::language::primitive::Primitive::{self, Add, Maximum, Minimum, Ravel};
use carrier_runtime::language::ranks::{Axis, Partition, Split};
use carrier_runtime::language::scalar::Kind;
use std::collections::BTreeSet;
use std::rc::Rc;

const MAX_RESULTS: usize = 8;

/// How a step that later work needs comes of the rows.
#[derive(Clone, Copy)]
enum Outcome {
    /// It has a leaf for each.
    Leaves,
    /// It is a reduction of all the leaves of a member.
    Total(Primitive, StepId),
    /// It is a reduction down the columns of a member.
    Columns(Primitive, StepId),
}

pub struct Siblings {
    /// How many axes lead to a row.
    depth: usize,
    /// The array, and the steps that work on it row by row.
    pub members: BTreeSet<StepId>,
    results: Vec<(StepId, Outcome)>,
    /// The steps that need the loop to have ended.
    pub waiting: BTreeSet<StepId>,
    /// Those of them that the loop stands in for.
    pub replaced: BTreeSet<StepId>,
    /// No other loop reads the rows.
    pub is_closed: bool,
}

/// Whether a step takes the rows of some of its arguments one by one, and its result has their first axes.
fn goes_by_rows(op: &StepOp, layouts: &[Layout], id: StepId, members: &BTreeSet<StepId>, depth: usize) -> bool {
    if let Some(shortcut) = &layouts[id].shortcut {
        let mut shared = shortcut.arguments().0.into_iter().filter(|it| members.contains(it));
        return shared.all(|it| shortcut.rows() == Some(it) && layouts[it].rank.axes > depth);
    }
    let (form, left, right, plan) = match (op, &layouts[id].plan) {
        (StepOp::Apply { form, left, right }, Some(plan)) => (form, *left, *right, plan),
        (StepOp::Index { subscripts, .. }, _) => {
            return subscripts.iter().take_while(|it| it.is_none()).count() >= depth
                && !subscripts.iter().flatten().any(|id| members.contains(id));
        }
        _ => return false,
    };
    let leads = |id: StepId, split: Split, own: Axis, axes: &[Axis]| {
        let keeps_its_axes = axes.iter().take(depth).all(|&axis| axis == own || axis == Axis::Matched);
        !members.contains(&id) || (split.carrier >= depth && split.axes() == layouts[id].rank.axes && keeps_its_axes)
    };
    let pairs_rows = |(partition, axes): &(Partition, Vec<Axis>)| {
        left.is_none_or(|left| leads(left, partition.left, Axis::Left, axes))
            && leads(right, partition.right, Axis::Right, axes)
    };
    plan.product.as_ref().is_none_or(pairs_rows)
        && plan.fold.is_none_or(|fold| fold.right.carrier > depth)
        && !form.operands().flat_map(|applied| applied.captures()).any(|id| members.contains(id))
}

/// What a step is, if it reduces more than a row of a member. The member comes with it.
fn reduction(graph: &Graph, layouts: &[Layout], id: StepId, depth: usize) -> Option<(Outcome, StepId)> {
    let StepOp::Apply { form: Form::Reduce(ref f), right, .. } = graph.steps[id].op else { return None };
    let primitive = f.primitive().filter(|f| matches!(f, Add | Minimum | Maximum))?;
    let rows = layouts[id].plan.as_ref()?.fold?.right;
    if let Some((_, of)) = super::shortcuts::plain(graph, right, &[Ravel]) {
        let is_total = f.simple().is_some() && layouts[of].rank.implicit == 0;
        return (is_total && layouts[of].rank.axes > depth).then_some((Outcome::Total(primitive, of), of));
    }
    (depth == 1 && (rows.carrier, rows.cell(), layouts[right].rank.axes) == (1, 1, 2))
        .then_some((Outcome::Columns(primitive, right), right))
}

impl Siblings {
    /// `None` if the uses of an array would share its rows in any case, or cannot.
    pub fn find(graph: &Graph, layouts: &[Layout], array: StepId) -> Option<Self> {
        let depth = layouts[array].rank.axes.checked_sub(1).filter(|&depth| depth > 0)?;
        let later = || (array + 1..graph.steps.len()).filter(|&id| !layouts[id].is_left_out());
        // Nothing looks for the errors of a member that its uses miss.
        let shows_its_errors = |id: StepId| layouts[id].exhausted || !graph.steps[id].named;
        let has_rows = |id: StepId| layouts[id].rank.axes > depth;
        let is_kept_whole = |id: StepId| has_rows(id) && graph.outputs.contains(&id);
        if !layouts[array].exhausted || is_kept_whole(array) || later().any(|id| graph.steps[id].op.may_not_end()) {
            return None;
        }
        let arguments = |id: StepId| layouts[id].arguments(&graph.steps[id].op);
        let (mut members, mut waiting) = (BTreeSet::from([array]), BTreeSet::new());
        for id in later() {
            let takes = |some: &BTreeSet<StepId>| arguments(id).iter().any(|it| some.contains(it));
            let may_join = shows_its_errors(id) && !is_kept_whole(id) && !takes(&waiting);
            if takes(&members) && may_join && goes_by_rows(&graph.steps[id].op, layouts, id, &members, depth) {
                members.insert(id);
            } else if takes(&members) || takes(&waiting) {
                waiting.insert(id);
            }
        }
        // Work on the leaves that the rows have given is quicker in a loop of its own.
        for id in members.clone().into_iter().rev() {
            let reads_rows = has_rows(id) || arguments(id).iter().any(|it| members.contains(it) && has_rows(*it));
            if !reads_rows && !members.iter().any(|&user| arguments(user).contains(&id)) {
                members.remove(&id);
                waiting.insert(id);
            }
        }
        let (mut results, mut readers) = (Vec::new(), waiting.clone());
        for &id in waiting.iter().filter(|&&id| layouts[id].shortcut.is_none()) {
            let has_columns = results.iter().any(|(_, it)| matches!(it, Outcome::Columns(..)));
            match reduction(graph, layouts, id, depth).filter(|(_, of)| members.contains(of)) {
                Some((Outcome::Columns(..), _)) if has_columns => {}
                Some((outcome, _)) => {
                    readers.remove(&id);
                    results.push((id, outcome));
                }
                None => {}
            }
        }
        // A ravel is not needed for its totals.
        for ravel in results.iter().flat_map(|&(id, _)| arguments(id)) {
            if !graph.outputs.contains(&ravel) && !readers.iter().any(|&it| arguments(it).contains(&ravel)) {
                readers.remove(&ravel);
            }
        }
        // A guard may be there to keep later work from starting.
        if waiting.iter().any(|&id| matches!(graph.steps[id].op, StepOp::Require(..))) {
            return None;
        }
        let replaced = &waiting - &readers;
        let is_read = |id: StepId| graph.outputs.contains(&id) || readers.iter().any(|&it| arguments(it).contains(&id));
        let (rows, leaves): (Vec<StepId>, Vec<StepId>) = members.iter().partition(|&&id| has_rows(id));
        let is_closed = !rows.into_iter().any(is_read);
        let shares_leaves =
            leaves.iter().any(|&id| layouts[id].uses > 1 && members.iter().any(|&it| arguments(it).contains(&id)));
        results.extend(leaves.into_iter().filter(|&id| is_read(id)).map(|id| (id, Outcome::Leaves)));
        let fewest = if shares_leaves && is_closed && results.iter().any(|(_, it)| !matches!(it, Outcome::Columns(..)))
        {
            1
        } else {
            2
        };
        (fewest..=MAX_RESULTS).contains(&results.len()).then_some(Self {
            depth,
            members,
            results,
            waiting,
            replaced,
            is_closed,
        })
    }

    /// A member's value, fit for several uses in one turn of the loop.
    pub fn shared(&self, cx: &mut Cx, value: Lazy) -> Res<Lazy> {
        if value.rank() > self.depth { value.shareable(cx) } else { value.leaf_by_leaf(cx) }
    }

    /// Emits the loop, once the members have their values. Gives the steps that come of it.
    pub fn run(&self, cx: &mut Cx, values: &[Staged]) -> Res<Vec<(StepId, Lazy)>> {
        let (depth, mut by_rows, mut by_columns) = (self.depth, Vec::new(), None);
        for &(id, outcome) in &self.results {
            match outcome {
                Outcome::Leaves => by_rows.push((id, None, values[id].lazy.clone())),
                Outcome::Total(primitive, of) => {
                    let of_a_row: Monadic = Rc::new(move |cx, row| total(cx, primitive, row));
                    let totals = pair::map(cx, values[of].lazy.clone(), depth, Traits::new(0, cost::HEAVY), &of_a_row)?;
                    by_rows.push((id, Some(primitive), totals));
                }
                Outcome::Columns(primitive, of) => by_columns = Some((id, primitive, values[of].lazy.clone().list()?)),
            }
        }
        let kinds: Rc<[Kind]> = by_rows.iter().map(|(.., lazy)| lazy.kind(cx)).collect::<Res<_>>()?;
        let words = side_by_side(cx, by_rows.iter().map(|(.., lazy)| lazy.clone()).collect(), kinds.clone())?.list()?;
        let mut results = Vec::new();
        let stored = match by_columns {
            Some((id, primitive, rows)) => {
                let (rows, stored) = storing_on_the_way(cx, &rows, &words, kinds.len())?;
                results.push((id, columns::reduce(cx, primitive, &rows)?.into()));
                stored
            }
            None => words.stored_since(cx, "it shares one loop with the other uses of a costly array")?,
        };
        for (place, ((id, primitive, _), &kind)) in (0..).zip(by_rows.into_iter().zip(&*kinds)) {
            let pick: Monadic = Rc::new(move |cx, words| {
                let word = (words.list()?.random_access(cx)?.1)(cx, Val::Int(place))?.atom()?;
                Ok(match kind {
                    Kind::Int => word,
                    Kind::Float => Atom::float(cx.unary(Unary::Reinterpret, word.val), false),
                    _ => Atom::new(kind, word.val),
                }
                .into())
            });
            let leaves = pair::map(cx, stored.clone().into(), depth, Traits::new(0, cost::VIEW), &pick)?;
            results.push((id, primitive.map_or(Ok(leaves.clone()), |primitive| total(cx, primitive, leaves))?));
        }
        Ok(results)
    }
}

fn total(cx: &mut Cx, primitive: Primitive, array: Lazy) -> Res<Lazy> {
    let axes = array.rank();
    let leaves = select::merge_axes(cx, array, axes)?;
    fold::reduce(cx, primitive, &leaves).map(Lazy::from)
}

/// Arrays of one shape as one, with a last axis for the words of their leaves.
fn side_by_side(cx: &mut Cx, arrays: Vec<Lazy>, kinds: Rc<[Kind]>) -> Res<Lazy> {
    let rank = arrays[0].rank();
    if rank == 0 {
        let word = |(leaf, &kind): (Lazy, &Kind)| {
            let leaf = cx.fitted(leaf.atom()?, kind)?;
            Ok(Atom { kind: Kind::Int, val: as_integer(cx, leaf.val), ..leaf })
        };
        return Ok(List::of_atoms(arrays.into_iter().zip(&*kinds).map(word).collect::<Res<_>>()?, Kind::Int).into());
    }
    let sides = arrays.into_iter().map(|array| array.list()?.random_access(cx)).collect::<Res<Vec<_>>>()?;
    let len = sides[0].0;
    sides.iter().for_each(|&(other, _)| cx.give_up_unless_equal(other, len));
    let cells = List::indexed(rank + 1, len, cost::HEAVY, move |cx, place| {
        let cells = sides.iter().map(|(_, at)| at(cx, place)).collect::<Res<_>>()?;
        side_by_side(cx, cells, kinds.clone())
    });
    Ok(cells.with_kind(Kind::Int).into())
}

/// The same rows, of which each stores a row of words as it is asked for; and those words, once all have been.
fn storing_on_the_way(cx: &mut Cx, rows: &List, words: &List, width: usize) -> Res<(List, List)> {
    let ((len, row_at), (count, words_at), width) =
        (rows.random_access(cx)?, words.random_access(cx)?, Val::size(width));
    cx.give_up_unless_equal(count, len);
    let (sink, total) = (cx.sink(Cell::I64), cx.mul(len, width));
    let data = cx.reserve(sink, Val::Int(0), total);
    let address = move |cx: &mut Cx, row, column| Address::element(Cell::I64, data, cx.advance_by(column, row, width));
    let storing = List::indexed(2, len, rows.cost, move |cx, row| {
        let mut columns = (0..).map(Val::Int);
        words_at(cx, row)?.list()?.each(cx, &mut |cx, word| {
            let address = address(cx, row, columns.next().expect("it has no end"));
            word.atom().map(|word| cx.store(address, word.val))
        })?;
        row_at(cx, row)
    });
    let stored = List::indexed(2, len, cost::VIEW, move |_, row| {
        let word = move |cx: &mut Cx, column| {
            let address = address(cx, row, column);
            Ok(Atom::new(Kind::Int, cx.load(address)).into())
        };
        Ok(List::indexed(1, width, cost::VIEW, word).into())
    });
    Ok((storing, stored))
}
