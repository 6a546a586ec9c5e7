//! Turns the vector form of a loop into the steps of one instruction set. The entry point is [`select`].

use super::input_offset;
use super::lanes::{Comparison, Holds, Lanes, WORDS, float_instruction, sized};
use super::steps::{Isa, Life, Operand::*, Reach, Selected, Step, Value};
use crate::loops::ir::{Binary, Cell, Function, Type, Unary, Val};
use crate::loops::vector::{Op, Total, V, Vectorised};
use iced_x86::Mnemonic::*;
use iced_x86::Register;
use std::collections::HashMap;
use std::mem::take;

/// The addresses and the invariants that a loop takes.
pub fn inputs(plan: &Vectorised) -> Vec<Val> {
    let needed = plan.ops.iter().filter_map(|op| match *op {
        Op::Splat(Val::Int(_) | Val::Float(_)) => None,
        Op::Splat(val) | Op::Count { first: val, .. } | Op::Load { start: val, .. } => Some(val),
        _ => None,
    });
    let mut inputs = Vec::new();
    for val in needed.chain(plan.stores.iter().map(|&(_, start, _)| start)) {
        if !inputs.contains(&val) {
            inputs.push(val);
        }
    }
    inputs
}

struct Selector<'a> {
    to: Lanes,
    plan: &'a Vectorised,
    inputs: &'a [Val],
    /// How many vectors make one step of the loop.
    unrolled: usize,
    /// By operation.
    holds: Vec<Holds>,
    /// What is computed before the loop: the invariants, and the counts of a step's first vector.
    lasting: HashMap<V, Value>,
    /// Which vector of the step is being written, and its values so far.
    vector: usize,
    values: HashMap<V, Value>,
}

/// What one vector of a step gives.
struct Results {
    doubts: Vec<Value>,
    finite: Vec<Value>,
    terms: Vec<Value>,
}

pub fn select(isa: Isa, reach: Reach, function: &Function, plan: &Vectorised, inputs: &[Val]) -> Option<Selected> {
    if plan.totals.iter().any(|total| total.extreme.is_some()) {
        return None;
    }
    let to = Lanes { isa, lives: Vec::new(), steps: Vec::new(), mask: Register::K1 };
    // A step is whole windows, for floats to be grouped as in the 128-bit form.
    let unrolled = if reach == Reach::AllItems { (16 * plan.vectors).div_ceil(isa.vector_bytes()) } else { 2 };
    let holds = what_lanes_hold(function, plan);
    let mut this =
        Selector { to, plan, inputs, unrolled, holds, lasting: HashMap::new(), vector: 0, values: HashMap::new() };
    let sums = this.start();
    let before = take(&mut this.to.steps);
    this.step(&sums)?;
    let body = take(&mut this.to.steps);
    for (number, (total, &sum)) in plan.totals.iter().zip(&sums).enumerate() {
        let folded = this.folded(total, sum)?;
        this.to.effect(Vmovupd, &[Record(input_offset(inputs.len()) + 16 * number), Low(folded)]);
    }
    Some(Selected {
        isa,
        reach,
        items: unrolled * this.lanes(),
        lives: this.to.lives,
        before,
        body,
        after: this.to.steps,
    })
}

fn what_lanes_hold(function: &Function, plan: &Vectorised) -> Vec<Holds> {
    let mut are_floats: Vec<bool> = Vec::new();
    for op in &plan.ops {
        are_floats.push(match *op {
            Op::Splat(val) => function.type_of(val) == Type::Float,
            Op::Load { cell, .. } | Op::Gather(cell, _) => cell == Cell::F64,
            Op::Unary(Unary::Reinterpret, a) => !are_floats[a],
            Op::Unary(_, a) | Op::Binary(_, a, _) | Op::Blend(_, a, _) => are_floats[a],
            Op::Count { .. } | Op::Compare { .. } => false,
        });
    }
    are_floats.into_iter().map(|floats| if floats { Holds::Floats } else { Holds::Integers(plan.lane_bytes) }).collect()
}

impl Selector<'_> {
    /// In one vector.
    fn lanes(&self) -> usize {
        self.to.isa.vector_bytes() / self.plan.lane_bytes
    }

    fn input(&self, val: Val) -> usize {
        self.inputs.iter().position(|&input| input == val).expect("it is listed")
    }

    /// Writes what comes before the loop, and gives the value that carries each total.
    fn start(&mut self) -> Vec<Value> {
        let (plan, bytes) = (self.plan, self.plan.lane_bytes);
        let broadcast = sized(bytes, [Vpbroadcastb, Vpbroadcastw, Vpbroadcastd, Vpbroadcastq]);
        for (number, &op) in plan.ops.iter().enumerate() {
            let value = match op {
                Op::Splat(Val::Int(n)) => self.to.constant(bytes, n),
                Op::Splat(Val::Float(bits)) => self.to.constant(bytes, bits as i64),
                Op::Splat(val) => {
                    let (value, word) = (self.to.value(Life::Invariant), Record(input_offset(self.input(val))));
                    self.to.assign(broadcast, Whole(value), &[word]);
                    value
                }
                Op::Count { first, step } => {
                    let first = self.to.compute(broadcast, &[Record(input_offset(self.input(first)))]);
                    let (value, rises) = (self.to.value(Life::Carried), self.to.table(bytes, |n| n.wrapping_mul(step)));
                    self.to.assign(self.addition(), Whole(value), &[Whole(first), Whole(rises)]);
                    value
                }
                _ => continue,
            };
            self.lasting.insert(number, value);
        }
        let carrier = |total: &Total| {
            let holds = self.sum_holds(total);
            let neutral = total.neutral(holds == Holds::Floats, bytes);
            let neutral = self.to.constant(if let Holds::Integers(bytes) = holds { bytes } else { 8 }, neutral);
            let sum = self.to.value(Life::Carried);
            self.to.assign(Vmovupd, Whole(sum), &[Whole(neutral)]);
            sum
        };
        plan.totals.iter().map(carrier).collect()
    }

    fn addition(&self) -> iced_x86::Mnemonic {
        sized(self.plan.lane_bytes, [Vpaddb, Vpaddw, Vpaddd, Vpaddq])
    }

    fn sum_holds(&self, total: &Total) -> Holds {
        match self.holds[total.term] {
            Holds::Integers(_) if total.op == Binary::Add && !total.counts => WORDS,
            holds => holds,
        }
    }

    /// A sum or a product of floats rounds, so it has only the portable form's two lanes.
    fn rounds(&self, total: &Total) -> bool {
        self.holds[total.term] == Holds::Floats && matches!(total.op, Binary::Add | Binary::Mul)
    }

    fn step(&mut self, sums: &[Value]) -> Option<()> {
        let (plan, mut results, mut steps) = (self.plan, Vec::new(), Vec::new());
        for vector in 0..self.unrolled {
            (self.vector, self.values, self.to.mask) = (vector, HashMap::new(), Register::K1 + vector as u32);
            results.push(self.one_vector()?);
            steps.push(take(&mut self.to.steps));
        }
        // With registers to spare, each vector's instructions fill the other's waits.
        self.to.steps = if self.to.isa == Isa::Avx512 { interleaved(steps) } else { steps.concat() };

        let mut doubts: Vec<Value> = results.iter().flat_map(|result| &result.doubts).copied().collect();
        let floats = results.iter().flat_map(|result| &result.finite).copied();
        if let Some(sum) = floats.reduce(|a, b| self.to.combine(Vaddpd, a, b)) {
            doubts.push(self.to.combine(Vsubpd, sum, sum));
        }
        let or = self.to.pick(Vpor, Vporq);
        doubts.into_iter().reduce(|a, b| self.to.combine(or, a, b)).into_iter().for_each(|any| self.to.test(any));

        for (number, (total, &sum)) in plan.totals.iter().zip(sums).enumerate() {
            let terms: Vec<Value> = results.iter().map(|result| result.terms[number]).collect();
            if self.rounds(total) { self.add_in_order(total, sum, &terms) } else { self.add(total, sum, &terms) }?;
        }
        for (number, &op) in plan.ops.iter().enumerate() {
            if let Op::Count { step, .. } = op {
                let rise = self.to.constant(plan.lane_bytes, step.wrapping_mul((self.unrolled * self.lanes()) as i64));
                let count = Whole(self.lasting[&number]);
                self.to.assign(self.addition(), count, &[count, Whole(rise)]);
            }
        }
        Some(())
    }

    /// The operations go in the loop's own order, and doubts are gathered as they come, so that few
    /// values wait.
    fn one_vector(&mut self) -> Option<Results> {
        let (plan, or) = (self.plan, self.to.pick(Vpor, Vporq));
        let (mut doubt, mut finite) = (None, None);
        for number in 0..plan.ops.len() {
            for (wanted, so_far, join) in [(&plan.doubts, &mut doubt, or), (&plan.finite, &mut finite, Vaddpd)] {
                if wanted.contains(&number) {
                    let value = self.value(number)?;
                    *so_far = Some(so_far.map_or(value, |other| self.to.combine(join, other, value)));
                }
            }
        }
        let values: Vec<Value> = plan.stores.iter().map(|&(.., value)| self.value(value)).collect::<Option<_>>()?;
        let terms = plan.totals.iter().map(|total| self.value(total.term)).collect::<Option<_>>()?;
        for (&(cell, start, _), value) in plan.stores.iter().zip(values) {
            let (input, width, first) = (self.input(start), cell.width(), self.vector * self.lanes());
            let items = |lane: usize| Items { input, width, backwards: false, offset: (first + lane) as i64 * width };
            self.to.store(width as usize, plan.lane_bytes, value, items);
        }
        Some(Results { doubts: Vec::from_iter(doubt), finite: Vec::from_iter(finite), terms })
    }

    fn add(&mut self, total: &Total, sum: Value, terms: &[Value]) -> Option<()> {
        let (holds, own) = (self.sum_holds(total), self.holds[total.term]);
        let mut all = terms[0];
        for &term in &terms[1..] {
            all = self.to.binary(total.op, own, all, term)?;
        }
        if holds != own {
            all = self.to.widened_sums(self.plan.lane_bytes, all);
        }
        let next = self.to.binary(if total.counts { Binary::Sub } else { total.op }, holds, sum, all)?;
        self.to.assign(Vmovupd, Whole(sum), &[Whole(next)]);
        Some(())
    }

    /// Window by window, as the portable form does.
    fn add_in_order(&mut self, total: &Total, sum: Value, terms: &[Value]) -> Option<()> {
        let (mnemonic, each) = (float_instruction(total.op)?, self.to.isa.vector_bytes() / 16);
        let parts: Vec<(Value, usize)> = terms.iter().flat_map(|&term| (0..each).map(move |n| (term, n))).collect();
        for window in parts.chunks(self.plan.vectors) {
            let mut window: Vec<Value> = window.iter().map(|&(term, number)| self.to.part(term, number)).collect();
            while window.len() > 1 {
                let join = |pair: &[Value]| {
                    let both = self.to.value(Life::Short);
                    self.to.assign(mnemonic, Low(both), &[Low(pair[0]), Low(pair[1])]);
                    both
                };
                window = window.chunks(2).map(join).collect();
            }
            self.to.assign(mnemonic, Low(sum), &[Low(sum), Low(window[0])]);
        }
        Some(())
    }

    /// A value whose first 128 bits hold all of a total.
    fn folded(&mut self, total: &Total, sum: Value) -> Option<Value> {
        let mut all = sum;
        let halvings = if self.rounds(total) { 0 } else { (self.to.isa.vector_bytes() / 16).ilog2() };
        for distance in (0..halvings).rev() {
            let other = self.to.parts_from(all, 1 << distance);
            all = self.to.binary(total.op, self.sum_holds(total), all, other)?;
        }
        Some(all)
    }

    fn value(&mut self, number: V) -> Option<Value> {
        if let Some(&known) = self.values.get(&number) {
            return Some(known);
        }
        let value = self.operation(number)?;
        self.values.insert(number, value);
        Some(value)
    }

    fn comparison(&mut self, number: V) -> Option<Comparison> {
        let Op::Compare { cond, unsigned, left, right } = self.plan.ops[number] else { return None };
        Some(Comparison { cond, holds: self.holds[left], unsigned, left: self.value(left)?, right: self.value(right)? })
    }

    fn operation(&mut self, number: V) -> Option<Value> {
        let (plan, bytes, first) = (self.plan, self.plan.lane_bytes, (self.vector * self.lanes()) as i64);
        let constant = |number: V| if let Op::Splat(val) = plan.ops[number] { val.as_int() } else { None };
        Some(match plan.ops[number] {
            Op::Splat(_) => self.lasting[&number],
            Op::Count { step, .. } => {
                self.to.with_constant(self.addition(), self.lasting[&number], bytes, step.wrapping_mul(first))
            }
            Op::Load { cell, start, backwards } => {
                let (input, width) = (self.input(start), cell.width());
                let offset = width * if backwards { 1 - first - self.lanes() as i64 } else { first };
                let value = self.to.load(cell, bytes, Items { input, width, backwards, offset });
                if backwards { self.to.reversed(bytes, value)? } else { value }
            }
            Op::Gather(_, addresses) => self.value(addresses).map(|addresses| self.to.gather(addresses))?,
            Op::Unary(op, a) => {
                let a = self.value(a)?;
                match op {
                    Unary::Negate => self.to.with_constant(Vxorpd, a, 8, i64::MIN),
                    Unary::Abs => self.to.with_constant(Vandpd, a, 8, i64::MAX),
                    Unary::Sqrt => self.to.compute(Vsqrtpd, &[Whole(a)]),
                    Unary::Round => self.to.round(false, a, false),
                    Unary::Reinterpret => a,
                    Unary::Popcount => self.to.count_ones(a),
                    _ => return None,
                }
            }
            Op::Binary(Binary::ShiftRight, a, b) => {
                let a = self.value(a)?;
                self.to.shift_right(bytes, a, constant(b)? as u8)
            }
            Op::Binary(op @ (Binary::ShiftLeft | Binary::ShiftRightUnsigned), a, b) => {
                let (a, is_left) = (self.value(a)?, op == Binary::ShiftLeft);
                match constant(b) {
                    Some(places) => self.to.shift(bytes, a, is_left, places as u8 % 64),
                    None => {
                        let places = self.to.with_constant(self.to.pick(Vpand, Vpandq), self.lasting[&b], 8, 63);
                        self.to.combine(if is_left { Vpsllvq } else { Vpsrlvq }, a, places)
                    }
                }
            }
            Op::Binary(Binary::Mul, a, b)
                if let (Some(factor @ 1..), 8) = (constant(b), bytes)
                    && factor.count_ones() == 1 =>
            {
                let a = self.value(a)?;
                self.to.with_byte(Vpsllq, a, factor.ilog2() as u8)
            }
            Op::Binary(op, a, b) => {
                let (holds, a, b) = (self.holds[a], self.value(a)?, self.value(b)?);
                self.to.binary(op, holds, a, b)?
            }
            Op::Compare { .. } => self.comparison(number).map(|comparison| self.to.compare(&comparison))?,
            Op::Blend(mask, a, b) => {
                let (is_or_zero, a) = (matches!(plan.ops[b], Op::Splat(Val::Int(0) | Val::Float(0))), self.value(a)?);
                let b = self.value(b)?;
                match (self.to.isa, plan.ops[mask]) {
                    (Isa::Avx512, Op::Compare { .. }) => self.comparison(mask).map(|it| self.to.blend_by(&it, a, b))?,
                    _ if is_or_zero => self.value(mask).map(|mask| self.to.combine(Vandpd, mask, a))?,
                    _ => self.value(mask).map(|mask| self.to.blend(mask, a, b))?,
                }
            }
        })
    }
}

/// The lists have one length.
fn interleaved(lists: Vec<Vec<Step>>) -> Vec<Step> {
    (0..lists[0].len()).flat_map(|at| lists.iter().map(move |list| list[at].clone())).collect()
}
