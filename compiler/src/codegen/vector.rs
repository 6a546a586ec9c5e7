//! The vector form of a loop, in Cranelift IR: a call of its wide form if it is long, whole windows,
//! a masked last one, and then the totals. It gives the item at which the scalar loop takes over,
//! which is mostly the end. The last window is halved for a few items, if that branch can be foreseen.
//!
//! A lane past the end reaches no total and no doubt. Even a needless doubt would show, as the
//! scalar loop groups a sum of floats in another way.

use super::translate::{Translator, plain};
use super::wide::{self, Leaf};
use crate::loops::ir::{Binary, Cell, Cond, Type, Unary, Val};
use crate::loops::vector::{Op, Total, Vectorised};
use crate::source::Span;
use carrier_runtime::abi::CPU_SLOT;
use carrier_runtime::language::scalar::Slot;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, Block, Endianness, FuncRef, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;
use std::rc::Rc;

/// How many bytes of ones, and then of zeros, the table of masks has.
pub const MASK_BYTES: usize = 64;

struct Loop<'a, 'b, 'm> {
    to: &'a mut Translator<'b, 'm>,
    plan: &'a Vectorised,
    integers: clif::Type,
    /// The lanes of each total that is not a running one.
    sums: Vec<Option<Variable>>,
    /// Takes the item at which the vector form ends.
    flush: Block,
}

pub fn translate(to: &mut Translator, plan: &Vectorised, count: Val, after: Block, source: Span) -> Value {
    let (leaves, is_steady) = (to.leaves(plan, count), to.is_steady(count));
    let count = to.value(count);
    let (scalar, zero) = (to.new_block(), to.value(Val::Int(0)));
    let start = to.builder.append_block_param(scalar, types::I64);
    let mut done = 0;
    for &(before, unfit) in &plan.unfit {
        to.setup(&plan.setup[std::mem::replace(&mut done, before)..before]);
        let (unfit, fit) = (to.raw(unfit), to.new_block());
        to.builder.ins().brif(unfit, scalar, &[zero.into()], fit, &[]);
        to.resume(fit);
    }
    to.setup(&plan.setup[done..]);
    let (integers, flush) =
        ([types::I8X16, types::I16X8, types::I32X4, types::I64X2][plan.lane_bytes.ilog2() as usize], to.new_block());
    let reached = to.builder.append_block_param(flush, types::I64);
    let mut this = Loop { to, plan, integers, sums: Vec::new(), flush };
    for total in &plan.totals {
        let neutral = this.neutral(total, true);
        let sum = total.extreme.is_none().then(|| this.to.builder.declare_var(this.type_of(neutral)));
        sum.iter().for_each(|&sum| this.to.builder.def_var(sum, neutral));
        this.sums.push(sum);
    }
    let first = if leaves.is_empty() { zero } else { this.call_leaves(&leaves, count, zero) };
    this.windows(count, first, is_steady, source);
    this.to.resume(flush);
    this.gather_totals();
    let rest = to.builder.ins().icmp(IntCC::SignedLessThan, reached, count);
    to.builder.ins().brif(rest, scalar, &[reached.into()], after, &[]);
    if plan.masked_tail {
        to.builder.set_cold_block(scalar);
    }
    to.resume(scalar);
    start
}

impl Loop<'_, '_, '_> {
    fn type_of(&self, value: Value) -> clif::Type {
        self.to.builder.func.dfg.value_type(value)
    }

    fn cast(&mut self, to: clif::Type, value: Value) -> Value {
        if self.type_of(value) == to {
            value
        } else {
            self.to.builder.ins().bitcast(to, MemFlagsData::new().with_endianness(Endianness::Little), value)
        }
    }

    /// Floats are loaded as integers. Cranelift would make their load part of a comparison, which faults
    /// in SSE unless the address is a multiple of 16.
    fn load(&mut self, holds: clif::Type, pointer: Value, offset: i32) -> Value {
        let bits = self.to.builder.ins().load(holds.as_int(), plain(), pointer, offset);
        self.cast(holds, bits)
    }

    /// A constant whose lanes have these bits.
    fn constant(&mut self, holds: clif::Type, lane: impl Fn(i64) -> i64) -> Value {
        let lanes = (0..holds.lane_count().into()).map(lane);
        let bytes: Vec<u8> =
            lanes.flat_map(|bits| bits.to_le_bytes().into_iter().take(holds.lane_type().bytes() as usize)).collect();
        let handle = self.to.builder.func.dfg.constants.insert(bytes.into());
        self.to.builder.ins().vconst(holds, handle)
    }

    /// Byte `n` of the result is byte `from(n)` of the two vectors, end to end.
    fn shuffle(&mut self, first: Value, second: Value, from: impl Fn(usize) -> usize) -> Value {
        let (holds, order) = (self.type_of(first), (0..16).map(|byte| from(byte) as u8).collect::<Vec<u8>>());
        let (first, second, order) = (
            self.cast(types::I8X16, first),
            self.cast(types::I8X16, second),
            self.to.builder.func.dfg.immediates.push(order.into()),
        );
        let bytes = self.to.builder.ins().shuffle(first, second, order);
        self.cast(holds, bytes)
    }

    /// Calls the first leaf that has enough items. Unless that does all, gives the item that it has reached, or else 0.
    fn call_leaves(&mut self, leaves: &[(FuncRef, Rc<Leaf>)], count: Value, zero: Value) -> Value {
        let after = self.to.new_block();
        let reached = self.to.builder.append_block_param(after, types::I64);
        for (callee, leaf) in leaves {
            let [enough, too_few, wide] = [(); 3].map(|()| self.to.new_block());
            let fewest = self.to.value(Val::Int(leaf.fewest));
            let is_short = self.to.builder.ins().icmp(IntCC::SignedLessThan, count, fewest);
            self.to.builder.ins().brif(is_short, too_few, &[], enough, &[]);
            if leaf.fewest > 1 {
                [enough, wide].into_iter().for_each(|block| self.to.builder.set_cold_block(block));
            }
            self.to.resume(enough);
            let slot = self.to.value(Val::Global((CPU_SLOT * Slot::SIZE) as u32));
            let level = self.to.builder.ins().load(types::I64, plain(), slot, Slot::PAYLOAD as i32);
            self.to.builder.ins().brif(level, wide, &[], after, &[zero.into()]);
            self.to.resume(wide);
            let first = self.call_leaf(*callee, leaf, count, level);
            let is_left = self.to.builder.ins().icmp(IntCC::SignedLessThan, first, count);
            self.to.builder.ins().brif(is_left, after, &[first.into()], self.flush, &[count.into()]);
            self.to.resume(too_few);
        }
        self.to.builder.ins().jump(after, &[zero.into()]);
        self.to.resume(after);
        reached
    }

    fn call_leaf(&mut self, callee: FuncRef, leaf: &Leaf, count: Value, level: Value) -> Value {
        let record = self.to.record(leaf.total_offset(self.sums.len()));
        for (number, &input) in leaf.inputs.iter().enumerate() {
            let word = self.to.value(input);
            self.to.builder.ins().store(plain(), word, record, wide::input_offset(number) as i32);
        }
        self.to.builder.ins().call(callee, &[record, count, level]);
        for (number, sum) in self.sums.clone().into_iter().flatten().enumerate() {
            let neutral = self.to.builder.use_var(sum);
            let (holds, offset) = (self.type_of(neutral), leaf.total_offset(number) as i32);
            let lanes = self.load(holds, record, offset);
            self.to.builder.def_var(sum, lanes);
        }
        self.to.builder.ins().load(types::I64, plain(), record, 0)
    }

    fn windows(&mut self, count: Value, first: Value, is_steady: bool, source: Span) {
        let (window, masked) = (self.plan.window() as i64, self.plan.masked_tail);
        let (top, tail) = (self.to.new_block(), self.to.new_block());
        self.to.notes.loops.insert(top, source);
        let (index, last) =
            (self.to.builder.append_block_param(top, types::I64), self.to.builder.append_block_param(tail, types::I64));
        let limit = self.to.builder.ins().iadd_imm_s(count, i64::from(!masked) - window);
        let any = self.to.builder.ins().icmp(IntCC::SignedGreaterThan, limit, first);
        self.to.builder.ins().brif(any, top, &[first.into()], tail, &[first.into()]);
        self.to.builder.switch_to_block(top);
        self.to.poll();
        self.window(index, self.plan.vectors, None);
        let next = self.to.builder.ins().iadd_imm_s(index, window);
        let more = self.to.builder.ins().icmp(IntCC::SignedLessThan, next, limit);
        self.to.builder.ins().brif(more, top, &[next.into()], tail, &[next.into()]);
        self.to.builder.seal_block(top);
        self.to.resume(tail);
        if masked {
            let (table, past) = (self.to.masks(), self.to.builder.ins().isub(last, count));
            let bytes = self.to.builder.ins().imul_imm_s(past, self.plan.lane_bytes as i64);
            let masks = self.to.builder.ins().iadd(table, bytes);
            if is_steady && self.plan.vectors == 4 {
                let [half, whole] = [(); 2].map(|()| self.to.new_block());
                let fits = self.to.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, past, -window / 2);
                self.to.builder.ins().brif(fits, half, &[], whole, &[]);
                self.to.resume(half);
                self.window(last, self.plan.vectors / 2, Some(masks));
                self.to.builder.ins().jump(self.flush, &[count.into()]);
                self.to.resume(whole);
            }
            self.window(last, self.plan.vectors, Some(masks));
        }
        self.to.builder.ins().jump(self.flush, &[if masked { count } else { last }.into()]);
    }

    /// The first vectors of a window from `index`. With `masks`, only the lanes that the table has ones for are items.
    fn window(&mut self, index: Value, vectors: usize, masks: Option<Value>) {
        let plan = self.plan;
        let (mut doubts, mut terms) = (Vec::new(), vec![Vec::new(); plan.totals.len()]);
        let mut floats = Vec::new();
        for vector in 0..vectors {
            let (first, mut values) = ((vector * plan.lanes()) as i64, Vec::new());
            plan.ops.iter().for_each(|&op| values.push(self.op(op, &values, index, first)));
            let mask = masks.map(|masks| {
                self.to.builder.ins().load(self.integers, plain(), masks, (MASK_BYTES + 16 * vector) as i32)
            });
            // A doubtful window is written again, so its stores need not wait.
            plan.stores.iter().for_each(|&(cell, start, value)| self.store(cell, start, index, first, values[value]));
            let any = plan.doubts.iter().map(|&doubt| values[doubt]).reduce(|a, b| self.to.builder.ins().bor(a, b));
            doubts.extend(any.map(|any| mask.map_or(any, |mask| self.to.builder.ins().band(any, mask))));
            let sum = plan.finite.iter().map(|&float| values[float]).reduce(|a, b| self.to.builder.ins().fadd(a, b));
            floats.extend(sum.map(|sum| mask.map_or(sum, |mask| self.blend(mask, sum, sum, true))));
            for (total, terms) in plan.totals.iter().zip(&mut terms) {
                let neutral = self.neutral(total, false);
                terms.push(mask.map_or(values[total.term], |mask| {
                    self.blend(mask, values[total.term], neutral, total.op == Binary::Add)
                }));
            }
        }
        // A sum is finite only if its terms are, and then the sum less itself has no bit set.
        if let Some(sum) = floats.into_iter().reduce(|a, b| self.to.builder.ins().fadd(a, b)) {
            let difference = self.to.builder.ins().fsub(sum, sum);
            doubts.push(self.cast(self.integers, difference));
        }
        if let Some(any) = doubts.into_iter().reduce(|a, b| self.to.builder.ins().bor(a, b)) {
            let (any, sure) = (self.to.builder.ins().vany_true(any), self.to.new_block());
            self.to.builder.ins().brif(any, self.flush, &[index.into()], sure, &[]);
            self.to.resume(sure);
        }
        for ((total, sum), terms) in plan.totals.iter().zip(self.sums.clone()).zip(terms) {
            match sum {
                Some(sum) => self.accumulate(total, sum, terms),
                None => terms.into_iter().for_each(|term| self.run(total, term)),
            }
        }
    }

    /// The lanes that change nothing: of the terms, or with `of_sum` of what they are combined into.
    fn neutral(&mut self, total: &Total, of_sum: bool) -> Value {
        let is_float = self.to.function.variables[total.var.0 as usize] == Type::Float;
        let holds = match total.op {
            _ if is_float => types::F64X2,
            Binary::Add if of_sum && !total.counts => types::I64X2,
            _ => self.integers,
        };
        let bits = total.neutral(is_float, self.plan.lane_bytes);
        self.constant(holds, |_| bits)
    }

    fn accumulate(&mut self, total: &Total, sum: Variable, mut terms: Vec<Value>) {
        let op = total.op;
        while terms.len() > 1 {
            terms = terms.chunks(2).map(|pair| self.binary(op, pair[0], pair[1])).collect();
        }
        let (before, mut term) = (self.to.builder.use_var(sum), terms[0]);
        while self.type_of(term) != self.type_of(before) {
            let (low, high) = (self.to.builder.ins().swiden_low(term), self.to.builder.ins().swiden_high(term));
            term = self.to.builder.ins().iadd(low, high);
        }
        let after = self.binary(if total.counts { Binary::Sub } else { op }, before, term);
        self.to.builder.def_var(sum, after);
    }

    /// Combines all the lanes, as a scalar of 64 bits.
    fn across(&mut self, op: Binary, mut lanes: Value) -> Value {
        let lane = self.type_of(lanes).lane_type();
        for distance in [8, 4, 2, 1].into_iter().filter(|&distance| distance >= lane.bytes() as usize) {
            let turned = self.shuffle(lanes, lanes, |byte| (byte + distance) % 16);
            lanes = self.binary(op, lanes, turned);
        }
        let first = self.to.builder.ins().extractlane(lanes, 0);
        if lane.bytes() < 8 { self.to.builder.ins().sextend(types::I64, first) } else { first }
    }

    /// Sums sixteen bytes within the register, and carries the sum and its extreme as scalars.
    fn run(&mut self, total: &Total, mut sums: Value) {
        let (extreme, op) = total.extreme.expect("a running total has an extreme");
        let zeros = self.constant(types::I8X16, |_| 0);
        for distance in [1, 2, 4, 8] {
            let earlier = self.shuffle(zeros, sums, |byte| byte + 16 - distance);
            sums = self.to.builder.ins().iadd(sums, earlier);
        }
        let [sum, extreme] = [total.var, extreme].map(|var| self.to.variables[var.0 as usize]);
        let (before, best, peak) =
            (self.to.builder.use_var(sum), self.to.builder.use_var(extreme), self.across(op, sums));
        let (peak, last) = (self.to.builder.ins().iadd(before, peak), self.to.builder.ins().extractlane(sums, 15));
        let (best, last) = (self.binary(op, best, peak), self.to.builder.ins().sextend(types::I64, last));
        let after = self.to.builder.ins().iadd(before, last);
        self.to.builder.def_var(sum, after);
        self.to.builder.def_var(extreme, best);
    }

    fn gather_totals(&mut self) {
        for (total, sum) in self.plan.totals.iter().zip(self.sums.clone()) {
            let (Some(sum), var) = (sum, self.to.variables[total.var.0 as usize]) else { continue };
            let (lanes, before) = (self.to.builder.use_var(sum), self.to.builder.use_var(var));
            let all = self.across(total.op, lanes);
            let after = self.binary(total.op, before, all);
            self.to.builder.def_var(var, after);
        }
    }

    fn pointer(&mut self, start: Val, index: Value, step: i64) -> Value {
        let (start, bytes) = (self.to.value(start), self.to.builder.ins().imul_imm_s(index, step));
        self.to.builder.ins().iadd(start, bytes)
    }

    /// `first` counts the items of the window before this vector.
    fn op(&mut self, op: Op, values: &[Value], index: Value, first: i64) -> Value {
        let (lane_bytes, lanes) = (self.plan.lane_bytes, self.plan.lanes() as i64);
        match op {
            Op::Splat(Val::Int(n)) => self.constant(self.integers, |_| n),
            Op::Splat(Val::Float(bits)) => self.constant(types::F64X2, |_| bits as i64),
            Op::Splat(val) => {
                let scalar = self.to.value(val);
                self.splat(scalar)
            }
            Op::Count { first: start, step } => {
                let scalar = self.pointer(start, index, step);
                let (base, steps) =
                    (self.splat(scalar), self.constant(self.integers, |lane| (first + lane).wrapping_mul(step)));
                self.to.builder.ins().iadd(base, steps)
            }
            Op::Load { cell, start, backwards } => {
                let (width, holds) = (cell.width(), if cell == Cell::F64 { types::F64X2 } else { narrowest(cell) });
                let pointer = self.pointer(start, index, if backwards { -width } else { width });
                let offset = width * if backwards { 1 - first - lanes } else { first };
                let mut value = self.load(holds, pointer, offset as i32);
                for _ in width.ilog2()..lane_bytes.ilog2() {
                    let instructions = self.to.builder.ins();
                    value =
                        if cell.is_signed() { instructions.swiden_low(value) } else { instructions.uwiden_low(value) };
                }
                let opposite = |byte: usize| 16 - lane_bytes - byte / lane_bytes * lane_bytes + byte % lane_bytes;
                if backwards { self.shuffle(value, value, opposite) } else { value }
            }
            Op::Gather(cell, addresses) => {
                let [first, second] = [0, 1].map(|lane| {
                    let address = self.to.builder.ins().extractlane(values[addresses], lane);
                    self.to.builder.ins().load(types::I64, plain(), address, 0)
                });
                let first = self.to.builder.ins().scalar_to_vector(types::I64X2, first);
                let both = self.to.builder.ins().insertlane(first, second, 1);
                self.cast(if cell == Cell::F64 { types::F64X2 } else { types::I64X2 }, both)
            }
            Op::Unary(Unary::Negate, a) => self.to.builder.ins().fneg(values[a]),
            Op::Unary(Unary::Abs, a) => {
                let all_but_sign = self.constant(types::F64X2, |_| i64::MAX);
                self.to.builder.ins().band(values[a], all_but_sign)
            }
            Op::Unary(Unary::Popcount, a) => {
                let bytes = self.cast(types::I8X16, values[a]);
                let counts = self.to.builder.ins().popcnt(bytes);
                let sums = [8, 16, 32].into_iter().fold(self.cast(types::I64X2, counts), |sums, places| {
                    let lower = self.to.builder.ins().ishl_imm_u(sums, places);
                    self.to.builder.ins().iadd(sums, lower)
                });
                self.to.builder.ins().ushr_imm_u(sums, 56)
            }
            Op::Unary(Unary::Sqrt, a) => self.to.builder.ins().sqrt(values[a]),
            Op::Unary(Unary::Round, a) => self.to.builder.ins().nearest(values[a]),
            Op::Unary(_, a) => {
                self.cast(if self.type_of(values[a]) == types::F64X2 { types::I64X2 } else { types::F64X2 }, values[a])
            }
            Op::Binary(Binary::ShiftRight, a, b) => {
                let Op::Splat(Val::Int(amount)) = self.plan.ops[b] else { unreachable!("shifts are by constants") };
                self.to.builder.ins().sshr_imm_u(values[a], amount)
            }
            Op::Binary(op @ (Binary::ShiftLeft | Binary::ShiftRightUnsigned), a, b) => {
                let Op::Splat(places) = self.plan.ops[b] else { unreachable!("all lanes shift alike") };
                let places = self.to.value(places);
                self.to.integer_binary(op, values[a], places)
            }
            Op::Binary(Binary::Mul, a, b)
                if let Op::Splat(Val::Int(factor @ 1..)) = self.plan.ops[b]
                    && factor.count_ones() == 1
                    && lane_bytes == 8 =>
            {
                self.to.builder.ins().ishl_imm_u(values[a], i64::from(factor.ilog2()))
            }
            Op::Binary(op, a, b) => self.binary(op, values[a], values[b]),
            Op::Compare { cond, unsigned, left, right } => self.compare(cond, unsigned, values[left], values[right]),
            Op::Blend(mask, a, b) => self.blend(
                values[mask],
                values[a],
                values[b],
                matches!(self.plan.ops[b], Op::Splat(Val::Int(0) | Val::Float(0))),
            ),
        }
    }

    fn splat(&mut self, scalar: Value) -> Value {
        match self.integers.lane_type() {
            _ if self.type_of(scalar) == types::F64 => self.to.builder.ins().splat(types::F64X2, scalar),
            types::I64 => self.to.builder.ins().splat(types::I64X2, scalar),
            lane => {
                let narrow = self.to.builder.ins().ireduce(lane, scalar);
                self.to.builder.ins().splat(self.integers, narrow)
            }
        }
    }

    fn blend(&mut self, mask: Value, a: Value, b: Value, b_is_zero: bool) -> Value {
        let mask = self.cast(self.type_of(a), mask);
        if b_is_zero { self.to.builder.ins().band(a, mask) } else { self.to.builder.ins().bitselect(mask, a, b) }
    }

    fn compare(&mut self, cond: Cond, unsigned: bool, a: Value, b: Value) -> Value {
        let (integers, floats) = super::translate::conditions(cond);
        match self.type_of(a) {
            types::F64X2 => self.to.builder.ins().fcmp(floats, a, b),
            _ => self.to.builder.ins().icmp(if unsigned { integers.unsigned() } else { integers }, a, b),
        }
    }

    /// On vectors, or on the scalars that they are reduced to.
    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        match (op, self.type_of(a)) {
            (Binary::Min | Binary::Max, types::F64X2) => {
                let (low, high) = if op == Binary::Min { (a, b) } else { (b, a) };
                let less = self.to.builder.ins().fcmp(FloatCC::LessThan, low, high);
                self.blend(less, a, b, false)
            }
            (_, types::F64X2 | types::F64) => self.to.float_binary(op, a, b),
            // Both are below 2*23, so single floats are exact, and adding that puts the integer in the low bits.
            (Binary::Mod, _) => {
                let (x, y) = (
                    self.to.builder.ins().fcvt_from_sint(types::F32X4, a),
                    self.to.builder.ins().fcvt_from_sint(types::F32X4, b),
                );
                let quotient = self.to.builder.ins().fdiv(x, y);
                let whole = self.to.builder.ins().floor(quotient);
                let (product, magic) = (
                    self.to.builder.ins().fmul(whole, y),
                    self.constant(types::F32X4, |_| 8_388_608_f32.to_bits().into()),
                );
                let shifted = self.to.builder.ins().fadd(product, magic);
                let (shifted, magic) = (self.cast(types::I32X4, shifted), self.cast(types::I32X4, magic));
                let product = self.to.builder.ins().isub(shifted, magic);
                self.to.builder.ins().isub(a, product)
            }
            _ => self.to.integer_binary(op, a, b),
        }
    }

    fn store(&mut self, cell: Cell, start: Val, index: Value, first: i64, mut value: Value) {
        let (width, lane_bytes) = (cell.width() as usize, self.plan.lane_bytes);
        if width < lane_bytes {
            let packed = self.shuffle(value, value, |byte| (byte / width * lane_bytes + byte % width) % 16);
            let piece = clif::Type::int_with_byte_size((width * self.plan.lanes()) as u16).expect("a power of two");
            let pieces = self.cast(piece.by(16 / piece.bytes()).expect("a vector"), packed);
            value = self.to.builder.ins().extractlane(pieces, 0);
        }
        let pointer = self.pointer(start, index, cell.width());
        self.to.builder.ins().store(plain(), value, pointer, (first * cell.width()) as i32);
    }
}

fn narrowest(cell: Cell) -> clif::Type {
    match cell.width() {
        1 => types::I8X16,
        2 => types::I16X8,
        4 => types::I32X4,
        _ => types::I64X2,
    }
}
