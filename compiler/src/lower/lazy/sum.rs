//! Sums of many floats, whose error does not grow with their count. What each addition rounds away
//! is kept in a second float, as in the runtime's `kernels::arithmetic::sum`.

use super::store::Sink;
use super::{Atom, Cx, Form, List, Res};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cell, Cond, Stmt, Val, Var};

/// So many items are simply added up, in lanes. The sums of such blocks are compensated.
pub const BLOCK: i64 = 2048;

impl Cx<'_> {
    /// Knuth's two-sum: the rounded sum, and what it lacks.
    pub(super) fn two_sum(&mut self, total: Val, x: Val) -> (Val, Val) {
        let rounded = self.add(total, x);
        let taken = self.sub(rounded, total);
        let kept = self.sub(rounded, taken);
        let parts = [self.sub(total, kept), self.sub(x, taken)];
        (rounded, self.add(parts[0], parts[1]))
    }

    /// Adds to a total in memory, and to the float beside it what that loses.
    pub(super) fn add_compensated(&mut self, [total, lost]: [Address; 2], x: Val) {
        let (before, lost_before) = (self.load(total), self.load(lost));
        let (after, error) = self.two_sum(before, x);
        let lost_after = self.add(lost_before, error);
        self.store(total, after);
        self.store(lost, lost_after);
    }
}

/// Starts `len` totals in a sink of floats, and gives their address.
pub fn zeros(cx: &mut Cx, sink: Sink, len: Val) -> Res<Val> {
    let totals = cx.reserve(sink, Val::Int(0), len);
    cx.each_index(len, false, |cx, place| {
        cx.store(Address::element(Cell::F64, totals, place), Val::float(0.0));
        Ok(())
    })?;
    Ok(totals)
}

/// The total and what it has lost, among some such pairs in memory.
pub fn pair_at(cx: &mut Cx, pairs: Val, number: Val) -> [Address; 2] {
    let place = cx.add(number, number);
    [0, 8].map(|offset| Address { offset, ..Address::element(Cell::F64, pairs, place) })
}

/// A sum in variables.
#[derive(Clone, Copy)]
struct Running {
    total: Var,
    lost: Var,
}

impl Running {
    fn start(cx: &mut Cx) -> Self {
        Self { total: cx.variable_from(Val::float(0.0)), lost: cx.variable_from(Val::float(0.0)) }
    }

    fn add(self, cx: &mut Cx, x: Val) {
        let before = cx.get(self.total);
        let (after, error) = cx.two_sum(before, x);
        cx.set(self.total, after);
        cx.bump(self.lost, error);
    }

    fn value(self, cx: &mut Cx) -> Atom {
        let (total, lost) = (cx.get(self.total), cx.get(self.lost));
        let sum = cx.add(total, lost);
        cx.unrounded(sum)
    }
}

type Plain<'a> = &'a dyn Fn(&mut Cx, &List) -> Res<Vec<Atom>>;

/// Some sums over a list that [`List::part`] can divide among `len` places. `plain` gives those of one block.
/// Most rows are one block, and have code of their own that pays for nothing more.
pub fn of_blocks(cx: &mut Cx, list: &List, len: Val, count: usize, plain: Plain) -> Res<Vec<Atom>> {
    // Two copies at each level of nested sums would be too many.
    if cx.is_in_a_long_sum {
        return block_by_block(cx, list, len, count, plain);
    }
    let results: Vec<Var> = (0..count).map(|_| cx.variable_from(Val::float(0.0))).collect();
    let keep =
        |cx: &mut Cx, sums: Vec<Atom>| results.iter().zip(sums).for_each(|(&result, sum)| cx.set(result, sum.val));
    let cond = cx.compare(Cond::Lt, Val::Int(BLOCK), len);
    cx.is_in_a_long_sum = true;
    let (then, long) = cx.capture(|cx| block_by_block(cx, list, len, count, plain).map(|sums| keep(cx, sums)));
    cx.is_in_a_long_sum = false;
    let (otherwise, short) = cx.capture(|cx| plain(cx, list).map(|sums| keep(cx, sums)));
    match cond.as_int() {
        Some(is_long) => cx.extend(if is_long == 1 { then } else { otherwise }),
        None => cx.push(Stmt::If { cond, rare: true, then, otherwise }),
    }
    long.and(short).map(|()| results.iter().map(|&result| Atom::float(cx.get(result), true)).collect())
}

fn block_by_block(cx: &mut Cx, list: &List, len: Val, count: usize, plain: Plain) -> Res<Vec<Atom>> {
    let sums: Vec<Running> = (0..count).map(|_| Running::start(cx)).collect();
    let blocks = cx.pieces(len, Val::Int(BLOCK));
    cx.each_index(blocks, false, |cx, number| {
        let (start, count) = cx.piece(len, Val::Int(BLOCK), number);
        let totals = list.part(cx, start, count).and_then(|block| plain(cx, &block))?;
        sums.iter().zip(totals).for_each(|(sum, total)| sum.add(cx, total.val));
        Ok(())
    })?;
    Ok(sums.into_iter().map(|sum| sum.value(cx)).collect())
}

/// The sum of any list of floats.
pub fn of(cx: &mut Cx, list: &List, plain: fn(&mut Cx, &List) -> Res<Atom>) -> Res<Atom> {
    match (list.divisible(), &list.form) {
        _ if list.known_len().is_some_and(|len| len <= BLOCK) => plain(cx, list),
        (Some(len), _) => Ok(of_blocks(cx, list, len, 1, &|cx, block| Ok(vec![plain(cx, block)?]))?[0]),
        (None, Form::Pushed { .. }) => item_by_item(cx, list),
        (None, _) => {
            let sum = Running::start(cx);
            list.each_piece(cx, &mut |cx, piece| of(cx, &piece, plain).map(|part| sum.add(cx, part.val)))?;
            Ok(sum.value(cx))
        }
    }
}

/// For a list that is short, or that goes in no lanes.
pub fn item_by_item(cx: &mut Cx, list: &List) -> Res<Atom> {
    let sum = Running::start(cx);
    list.each_masked(cx, &mut |cx, item, keep| {
        let item = cx.rounded(item.atom()?)?.val;
        let item = keep.map_or(item, |keep| cx.select(keep, item, Val::float(0.0)));
        sum.add(cx, item);
        Ok(())
    })?;
    Ok(sum.value(cx))
}
