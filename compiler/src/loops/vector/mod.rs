//! Gives innermost loops a form in 128-bit vectors, as Cranelift has no vectoriser of its own. The
//! entry point is [`vectorise`].
//!
//! The vector form is optimistic. Whatever the loop would give up on, and whatever its lanes might
//! get wrong, is only a **doubt**: at the first window with one, the scalar loop takes over. The
//! lanes are the narrowest that the bounds of the values allow. The last window is masked, so a
//! short row costs no branch that depends on its length.

mod lanes;

use super::ir::{Binary, Cell, Cond, Expr, Function, Reg, Stmt, Type, Unary, Val, Var, walk};
use lanes::Count;

/// The number of an [`Op`].
pub type V = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Splat(Val),
    /// `first`, plus `step` for each item.
    Count {
        first: Val,
        step: i64,
    },
    /// Item 0 is at `start`. The others follow it, or with `backwards` precede it.
    Load {
        cell: Cell,
        start: Val,
        backwards: bool,
    },
    /// A cell of eight bytes from each address.
    Gather(Cell, V),
    Unary(Unary, V),
    Binary(Binary, V, V),
    /// All ones where it holds.
    Compare {
        cond: Cond,
        unsigned: bool,
        left: V,
        right: V,
    },
    /// By a mask of all ones or zeros.
    Blend(V, V, V),
}

/// A variable that each item is combined into.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    pub var: Var,
    pub op: Binary,
    pub term: V,
    /// The term is a mask, whose ones are counted.
    pub counts: bool,
    /// A second variable that takes the least or the greatest of this running sum.
    pub extreme: Option<(Var, Binary)>,
}

impl Total {
    /// The bits of a lane that changes nothing.
    pub fn neutral(&self, is_float: bool, lane_bytes: usize) -> i64 {
        let greatest = i64::MAX >> (64 - 8 * lane_bytes);
        match (self.op, is_float) {
            (Binary::Add | Binary::Or | Binary::Xor, _) => 0,
            (Binary::And, _) => -1,
            (Binary::Mul, _) => 1.0_f64.to_bits() as i64,
            (Binary::Min, true) => f64::MAX.to_bits() as i64,
            (_, true) => f64::MIN.to_bits() as i64,
            (Binary::Min, _) => greatest,
            _ => !greatest,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Vectorised {
    pub lane_bytes: usize,
    /// How many vectors make one window.
    pub vectors: usize,
    /// Computes what does not change in the loop.
    pub setup: Vec<Stmt>,
    /// If any is not 0, the scalar loop does everything. Each is tested after that much of the
    /// setup, since it may guard a load in the rest.
    pub unfit: Vec<(usize, Val)>,
    /// The last window may read and write past the end, into the padding.
    pub masked_tail: bool,
    pub ops: Vec<Op>,
    /// Any bit in one of these is a doubt.
    pub doubts: Vec<V>,
    /// Floats that are a doubt unless they are finite.
    pub finite: Vec<V>,
    /// With the address of item 0.
    pub stores: Vec<(Cell, Val, V)>,
    pub totals: Vec<Total>,
}

impl Vectorised {
    pub fn lanes(&self) -> usize {
        16 / self.lane_bytes
    }

    pub fn window(&self) -> usize {
        self.lanes() * self.vectors
    }

    /// The same loop, in which a lane from `count` on reaches no doubt and no total. Its lanes have 64 bits.
    pub fn masked(&self, function: &Function, count: Val) -> Self {
        let mut masked = self.clone();
        let Self { ops, doubts, finite, totals, .. } = &mut masked;
        let mut add = |op| {
            ops.push(op);
            ops.len() - 1
        };
        let (left, right) = (add(Op::Count { first: Val::Int(0), step: 1 }), add(Op::Splat(count)));
        let is_item = add(Op::Compare { cond: Cond::Lt, unsigned: false, left, right });
        let mut only_items = |value: &mut V, otherwise: Val| {
            let otherwise = add(Op::Splat(otherwise));
            *value = add(Op::Blend(is_item, *value, otherwise));
        };
        doubts.iter_mut().for_each(|doubt| only_items(doubt, Val::Int(0)));
        finite.iter_mut().for_each(|float| only_items(float, Val::float(0.0)));
        for total in totals {
            let is_float = function.variables[total.var.0 as usize] == Type::Float;
            let bits = total.neutral(is_float, self.lane_bytes);
            only_items(&mut total.term, if is_float { Val::Float(bits as u64) } else { Val::Int(bits) });
        }
        masked
    }
}

fn count_reads(body: &[Stmt], variables: usize) -> Vec<u32> {
    let mut reads = vec![0; variables];
    walk(body, &mut |stmt| {
        if let Stmt::Let(_, Expr::Get(var)) = stmt {
            reads[var.0 as usize] += 1;
        }
    });
    reads
}

pub fn vectorise(function: &mut Function) {
    let reads = count_reads(&function.body, function.variables.len());
    let mut body = std::mem::take(&mut function.body);
    visit(&mut body, function, &reads, None);
    function.body = body;
}

/// `outer` is the index of the loop around them.
fn visit(body: &mut [Stmt], function: &mut Function, reads: &[u32], outer: Option<Reg>) {
    for stmt in body {
        let mut innermost = outer;
        if let Stmt::For { index, count, body, vector, .. } = stmt {
            let inside = count_reads(body, reads.len());
            let is_private = |var: Var| inside[var.0 as usize] == reads[var.0 as usize];
            let is_steady = !matches!((*count, outer), (Val::Reg(count), Some(outer)) if count.0 >= outer.0);
            let (index, count) = (*index, Count { val: *count, is_steady });
            innermost = Some(index);
            *vector = [1, 2, 4, 8]
                .into_iter()
                .find_map(|bytes| lanes::translate(function, index, count, body, bytes, &is_private))
                .map(Box::new);
        }
        stmt.bodies_mut().into_iter().for_each(|inner| visit(inner, function, reads, innermost));
    }
}
