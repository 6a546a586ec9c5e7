//! Sums of many floats, whose error does not grow with their count. What each addition rounds away
//! is kept in a second float, as in the runtime's `kernels::arithmetic::sum`.

use super::{Atom, Cx, List, Res};
use crate::loops::ir::{Address, Cell, Val, Var};

/// So many items are simply added up, in lanes. The sums of such blocks are compensated.
const BLOCK: i64 = 2048;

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
pub fn in_blocks(cx: &mut Cx, list: &List, len: Val, count: usize, plain: Plain) -> Res<Vec<Atom>> {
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

/// The sum of any list of floats. One that cannot be divided is compensated item by item, as it goes in no lanes.
pub fn of(cx: &mut Cx, list: &List, plain: fn(&mut Cx, &List) -> Res<Atom>) -> Res<Atom> {
    if list.known_len().is_some_and(|len| len <= BLOCK) {
        return plain(cx, list);
    }
    if let Some(len) = list.divisible() {
        return Ok(in_blocks(cx, list, len, 1, &|cx, block| Ok(vec![plain(cx, block)?]))?[0]);
    }
    let sum = Running::start(cx);
    list.each_piece(cx, &mut |cx, piece| match piece.divisible() {
        Some(_) => of(cx, &piece, plain).map(|part| sum.add(cx, part.val)),
        None => piece.each_masked(cx, &mut |cx, item, keep| {
            let item = cx.rounded(item.atom()?)?.val;
            let item = keep.map_or(item, |keep| cx.select(keep, item, Val::float(0.0)));
            sum.add(cx, item);
            Ok(())
        }),
    })?;
    Ok(sum.value(cx))
}
