//! Tries to put one loop's body in lanes of one width. The entry point is [`translate`].

mod integers;

use super::{Op, Total, V, Vectorised};
use crate::loops::ir::{Address, Binary, Cell, Cond, Expr, Function, Reg, Stmt, Type, Unary, Val, Var, walk};
use std::collections::HashMap;

/// In 32-bit lanes, counts and invariants stay below this, so that a float divides them exactly.
const SMALL: i64 = 1 << 22;
/// A sum of fewer than `MAX_TERMS` terms of at most this many bits cannot overflow.
const TERM_BITS: i64 = 36;
const MAX_TERMS: i64 = 1 << 25;
/// Added to a whole float below 2*51, it puts the integer in the low bits.
const MAGIC: f64 = 1.5 * (1_u64 << 52) as f64;
/// Integers of this many bits go to floats and back by way of `MAGIC`.
const FLOAT_BITS: i64 = 50;
/// Anything less, added to the greatest float, rounds back to it.
const HUGE: f64 = 1e291;
/// A longer body gets a narrower window, and a much longer one stays scalar.
const LONG_BODY: usize = 24;
const MAX_BODY: usize = 800;
/// In additions of floats.
const GATHER_COST: i64 = 6;
const DIVISION_COST: i64 = 6;
/// A vector form takes registers from the loops around it, which a short row pays for and gains nothing by.
const SHORT_ROW_COST: i64 = 5;
/// A shorter loop with a gather stays scalar, as its last items would in any case.
const FEWEST_GATHERED: i64 = 16;

type Bounds = (i128, i128);
const ANY: Bounds = (i64::MIN as i128, i64::MAX as i128);

/// How many bits the integers within some bounds need, beside their sign.
fn bits((low, high): Bounds) -> i64 {
    (i128::BITS - high.max(!low).max(0).leading_zeros()).into()
}

/// What a register holds in each iteration.
#[derive(Clone, Copy)]
enum Class {
    Invariant(Val),
    /// `first + step × index`.
    Linear {
        first: Val,
        step: i64,
    },
    Number(V, Bounds),
    Float(V),
    Mask(V),
    /// A variable that the loop combines items into, before and after this item.
    Before(Var),
    After(usize),
}

/// The number of a loop's items.
#[derive(Clone, Copy)]
pub struct Count {
    pub val: Val,
    /// It is the same in each round of the loop around, so what follows from it costs that loop nothing.
    pub is_steady: bool,
}

struct Translator<'a> {
    function: &'a mut Function,
    count: Val,
    has_steady_count: bool,
    out: Vectorised,
    classes: HashMap<Reg, Class>,
    /// The variables that the loop assigns; with what this iteration has put in them.
    assigned: HashMap<Var, Option<Class>>,
    is_private: &'a dyn Fn(Var) -> bool,
    /// The loop tests a place against a length, so a later load may be out of bounds.
    checks_places: bool,
    /// What the lanes save on floats, less what their gathers cost. Work on integers does not count, as its doubts
    /// take about what it saves.
    gain: i64,
}

pub fn translate(
    function: &mut Function,
    index: Reg,
    Count { val: count, is_steady: has_steady_count }: Count,
    body: &[Stmt],
    lane_bytes: usize,
    is_private: &dyn Fn(Var) -> bool,
) -> Option<Vectorised> {
    let mut assigned = HashMap::new();
    walk(body, &mut |stmt| {
        if let Stmt::Set(var, _) = stmt {
            assigned.insert(*var, None);
        }
    });
    let vectors = if lane_bytes == 8 && body.len() <= LONG_BODY { 4 } else { 2 };
    let (registers, out) =
        (function.registers.len(), Vectorised { lane_bytes, vectors, masked_tail: true, ..Vectorised::default() });
    let classes = HashMap::from([(index, Class::Linear { first: Val::Int(0), step: 1 })]);
    let mut translator = Translator {
        function,
        count,
        has_steady_count,
        out,
        classes,
        assigned,
        is_private,
        checks_places: false,
        gain: 0,
    };
    let done = body.len() <= MAX_BODY && body.iter().all(|stmt| translator.statement(stmt).is_some());
    if translator.out.ops.iter().any(|op| matches!(op, Op::Gather(..))) {
        translator.refuse_first_if(Expr::Compare(Cond::Lt, count, Val::Int(FEWEST_GATHERED)));
        translator.gain -= SHORT_ROW_COST;
    }
    let Translator { function, out, assigned, gain, .. } = translator;
    let is_settled = |var: &Var| matches!(assigned[var], Some(Class::After(_)));
    if done
        && gain >= 0
        && out
            .totals
            .iter()
            .flat_map(|total| total.extreme.iter().map(|(var, _)| var).chain([&total.var]))
            .all(is_settled)
    {
        return Some(out);
    }
    function.registers.truncate(registers);
    None
}

impl Translator<'_> {
    fn is_narrow(&self) -> bool {
        self.out.lane_bytes < 8
    }

    fn half_range(&self) -> i128 {
        1 << (8 * self.out.lane_bytes - 1)
    }

    fn is_signed(&self, (low, high): Bounds) -> bool {
        !self.is_narrow() || (low >= -self.half_range() && high < self.half_range())
    }

    fn is_unsigned(&self, (low, high): Bounds) -> bool {
        low >= 0 && high < 2 * self.half_range()
    }

    fn op(&mut self, op: Op) -> V {
        self.out.ops.iter().position(|&other| other == op).unwrap_or_else(|| {
            self.out.ops.push(op);
            self.out.ops.len() - 1
        })
    }

    fn with_constant(&mut self, op: Binary, left: V, constant: Val) -> V {
        let right = self.op(Op::Splat(constant));
        self.op(Op::Binary(op, left, right))
    }

    /// Computes something once, before the loop.
    fn hoist(&mut self, holds: Type, expr: Expr) -> Val {
        self.function.registers.push(holds);
        let reg = Reg(self.function.registers.len() as u32 - 1);
        self.out.setup.push(Stmt::Let(reg, expr));
        Val::Reg(reg)
    }

    fn refuse_if(&mut self, invariant: Val) {
        self.out.unfit.push((self.out.setup.len(), invariant));
    }

    /// The same, before any other setup is paid for.
    fn refuse_first_if(&mut self, test: Expr) {
        let holds = self.hoist(Type::Int, test);
        self.out.setup.rotate_right(1);
        self.out.unfit.iter_mut().for_each(|(before, _)| *before += 1);
        self.out.unfit.insert(0, (1, holds));
    }

    fn require_an_item(&mut self) {
        let last = self.hoist(Type::Int, Expr::Binary(Binary::Sub, self.count, Val::Int(1)));
        self.require_below(last, i64::MAX);
    }

    /// Leaves the loop scalar unless an invariant is from 0 to below `limit`.
    fn require_below(&mut self, value: Val, limit: i64) {
        if value.as_int().is_none_or(|n| !(0..limit).contains(&n)) {
            let outside = self.hoist(Type::Int, Expr::Compare(Cond::Outside, value, Val::Int(limit)));
            self.refuse_if(outside);
        }
    }

    /// Doubts integers that need more than this many bits and a sign.
    fn doubt_beyond(&mut self, value: V, bits: i64) {
        let biased = self.with_constant(Binary::Add, value, Val::Int(1 << bits));
        let excess = self.with_constant(Binary::And, biased, Val::Int(-2 << bits));
        self.out.doubts.push(excess);
    }

    /// The same, unless the bounds show that there are none.
    fn confine(&mut self, value: V, bounds: Bounds, most: i64) {
        if bits(bounds) > most {
            self.doubt_beyond(value, most);
        }
    }

    fn class(&self, val: Val) -> Class {
        if let Val::Reg(reg) = val {
            self.classes.get(&reg).copied().unwrap_or(Class::Invariant(val))
        } else {
            Class::Invariant(val)
        }
    }

    fn number(&mut self, class: Class) -> Option<(V, Bounds)> {
        let (value, bounds) = match class {
            Class::Number(value, bounds) => (value, bounds),
            Class::Mask(mask) => (self.with_constant(Binary::And, mask, Val::Int(1)), (0, 1)),
            Class::Invariant(Val::Int(n)) => (self.op(Op::Splat(Val::Int(n))), (n.into(), n.into())),
            Class::Invariant(val) if self.is_narrow() => {
                let limit = if self.out.lane_bytes == 4 { SMALL } else { 256 };
                self.require_below(val, limit);
                (self.op(Op::Splat(val)), (0, i128::from(limit) - 1))
            }
            Class::Invariant(val) => (self.op(Op::Splat(val)), ANY),
            Class::Linear { first, step: step @ (1 | -1) } if self.out.lane_bytes == 4 => {
                self.require_below(first, SMALL);
                self.require_below(self.count, SMALL);
                (self.op(Op::Count { first, step }), ((step.min(0) * SMALL).into(), (2 * SMALL - 1).into()))
            }
            Class::Linear { first, step } if !self.is_narrow() => (self.op(Op::Count { first, step }), ANY),
            _ => return None,
        };
        (self.is_signed(bounds) || self.is_unsigned(bounds)).then_some((value, bounds))
    }

    fn float(&mut self, class: Class) -> Option<V> {
        match class {
            Class::Float(value) => Some(value),
            Class::Invariant(val) if !self.is_narrow() => Some(self.op(Op::Splat(val))),
            _ => None,
        }
    }

    fn mask(&mut self, class: Class) -> Option<V> {
        if let Class::Mask(mask) = class {
            return Some(mask);
        }
        let (left, right) = (self.number(class)?.0, self.op(Op::Splat(Val::Int(0))));
        Some(self.op(Op::Compare { cond: Cond::Ne, unsigned: false, left, right }))
    }

    fn statement(&mut self, stmt: &Stmt) -> Option<()> {
        match *stmt {
            Stmt::Let(reg, expr) => {
                let class = self.expression(self.function.registers[reg.0 as usize], expr)?;
                self.gain += match (class, expr) {
                    (Class::Float(_), Expr::Binary(Binary::Div, ..) | Expr::Unary(Unary::Sqrt, _)) => DIVISION_COST,
                    (Class::Float(_), Expr::Binary(..) | Expr::Unary(..)) => 1,
                    _ => 0,
                };
                self.classes.insert(reg, class);
            }
            Stmt::Checked { result, overflow, op, left, right } => {
                let (value, overflowed) = self.checked(op, self.class(left), self.class(right))?;
                self.classes.extend([(result, value), (overflow, overflowed)]);
            }
            Stmt::Set(var, value) => {
                let class = self.class(value);
                let is_its_total =
                    |total: &Total| total.var == var || total.extreme.is_some_and(|(other, _)| other == var);
                match class {
                    Class::After(total) if is_its_total(&self.out.totals[total]) => {}
                    Class::Before(_) | Class::After(_) => return None,
                    _ if (self.is_private)(var) && self.assigned[&var].is_none() => {}
                    _ => return None,
                }
                self.assigned.insert(var, Some(class));
            }
            Stmt::Store(address, value) => {
                let (start, false) = self.start(address, false)? else { return None };
                let value = if address.cell == Cell::F64 {
                    self.float(self.class(value))?
                } else {
                    self.number(self.class(value))?.0
                };
                self.out.stores.push((address.cell, start, value));
            }
            Stmt::If { cond, rare: true, ref otherwise, .. } if otherwise.is_empty() => self.doubt(cond)?,
            Stmt::Unpadded => self.out.masked_tail = false,
            Stmt::GotoIf(cond, _) => self.doubt(cond)?,
            _ => return None,
        }
        Some(())
    }

    fn doubt(&mut self, cond: Val) -> Option<()> {
        match self.class(cond) {
            Class::Invariant(Val::Int(0)) => {}
            Class::Invariant(val) => self.refuse_if(val),
            Class::Mask(mask)
                if let Op::Compare { cond: Cond::Unordered, left, .. } = self.out.ops[mask]
                    && let Op::Binary(Binary::Sub, float, same) = self.out.ops[left]
                    && float == same =>
            {
                self.require_finite(float);
            }
            Class::Mask(value) | Class::Number(value, _) => self.out.doubts.push(value),
            _ => return None,
        }
        Some(())
    }

    /// A float from memory is finite, or has a check of its own. So is its sum with one that is not huge.
    fn require_finite(&mut self, float: V) {
        let ops = &self.out.ops;
        let addend = match ops[float] {
            Op::Unary(Unary::Abs | Unary::Negate, signed) => return self.require_finite(signed),
            Op::Binary(Binary::Add | Binary::Sub, a, b) => match (ops[a], ops[b]) {
                (Op::Splat(addend), Op::Load { .. }) | (Op::Load { .. }, Op::Splat(addend)) => Some(addend),
                _ => None,
            },
            _ => None,
        };
        let Some(addend) = addend else { return self.out.finite.push(float) };
        let bits = self.hoist(Type::Int, Expr::Unary(Unary::Reinterpret, addend));
        let size = self.hoist(Type::Int, Expr::Binary(Binary::ShiftLeft, bits, Val::Int(1)));
        let is_huge = self.hoist(Type::Int, Expr::Compare(Cond::Outside, size, Val::Int((HUGE.to_bits() << 1) as i64)));
        self.refuse_if(is_huge);
    }

    /// The address of item 0, and whether the others precede it. The last window is read even if there
    /// is no item, and then item 0 may lie past the padding; so such a load goes to the base instead.
    fn start(&mut self, Address { cell, base, index, offset }: Address, is_load: bool) -> Option<(Val, bool)> {
        let (base, first, step) = match (self.class(base), self.class(index)) {
            (Class::Invariant(base), Class::Linear { first, step: step @ (1 | -1) }) => (base, first, step),
            // One place of a window that slides.
            (Class::Linear { first, step }, Class::Invariant(place)) if step == cell.width() => (first, place, 1),
            _ => return None,
        };
        let width = cell.width() as usize;
        if width > self.out.lane_bytes {
            return None;
        }
        let bytes = self.hoist(Type::Int, Expr::Binary(Binary::Mul, first, Val::Int(cell.width())));
        let mut bytes = self.hoist(Type::Int, Expr::Binary(Binary::Add, bytes, Val::Int(offset.into())));
        if is_load && step > 0 && (first, offset) != (Val::Int(0), 0) {
            bytes = self.hoist(Type::Int, Expr::Select(self.count, bytes, Val::Int(0)));
        }
        Some((self.hoist(Type::Int, Expr::Binary(Binary::Add, base, bytes)), step < 0))
    }

    /// A load from any place. It is safe for a lane that the scalar loop would have let get this far, so the others
    /// read a harmless word, and no lane may lie past the last item.
    fn gather(&mut self, Address { cell, base, index, offset }: Address) -> Option<Class> {
        (cell.width() == 8 && !self.is_narrow()).then_some(())?;
        let ((base, _), (index, _)) = (self.number(self.class(base))?, self.number(self.class(index))?);
        let bytes = self.with_constant(Binary::ShiftLeft, index, Val::Int(3));
        let mut addresses = self.op(Op::Binary(Binary::Add, base, bytes));
        if offset != 0 {
            addresses = self.with_constant(Binary::Add, addresses, Val::Int(offset.into()));
        }
        let doubts = std::mem::take(&mut self.out.doubts);
        if let Some(left) = doubts.into_iter().reduce(|a, b| self.op(Op::Binary(Binary::Or, a, b))) {
            let [right, harmless] = [Val::Int(0), Val::Global(0)].map(|it| self.op(Op::Splat(it)));
            let is_sure = self.op(Op::Compare { cond: Cond::Eq, unsigned: false, left, right });
            addresses = self.op(Op::Blend(is_sure, addresses, harmless));
            self.out.doubts.push(left);
        }
        self.out.masked_tail = false;
        self.gain -= GATHER_COST;
        let value = self.op(Op::Gather(cell, addresses));
        Some(if cell == Cell::F64 { Class::Float(value) } else { Class::Number(value, ANY) })
    }

    fn expression(&mut self, holds: Type, expr: Expr) -> Option<Class> {
        let invariant = |val: Val| if let Class::Invariant(val) = self.class(val) { Some(val) } else { None };
        let hoisted = match expr {
            Expr::Unary(op, a) => invariant(a).map(|a| Expr::Unary(op, a)),
            Expr::Binary(Binary::Div | Binary::Quot | Binary::Rem | Binary::Mod | Binary::Residue, ..)
                if holds == Type::Int =>
            {
                None
            }
            Expr::Binary(op, a, b) => invariant(a).zip(invariant(b)).map(|(a, b)| Expr::Binary(op, a, b)),
            Expr::Compare(cond, a, b) => invariant(a).zip(invariant(b)).map(|(a, b)| Expr::Compare(cond, a, b)),
            Expr::Select(cond, a, b) => {
                invariant(cond).zip(invariant(a)).zip(invariant(b)).map(|((cond, a), b)| Expr::Select(cond, a, b))
            }
            Expr::Get(var) => (!self.assigned.contains_key(&var)).then_some(expr),
            Expr::Load(_) | Expr::Within(..) | Expr::Halted => None,
        };
        if let Some(expr) = hoisted {
            return Some(Class::Invariant(self.hoist(holds, expr)));
        }
        Some(match expr {
            Expr::Get(var) => self.assigned[&var].unwrap_or(Class::Before(var)),
            Expr::Halted => return None,
            Expr::Load(address) if self.checks_places => self.gather(address)?,
            // It is the same for each item, as a weight is. Its checks have come before it.
            Expr::Load(address)
                if let (Class::Invariant(base), Class::Invariant(index)) =
                    (self.class(address.base), self.class(address.index)) =>
            {
                self.require_an_item();
                Class::Invariant(self.hoist(holds, Expr::Load(Address { base, index, ..address })))
            }
            Expr::Load(address) => {
                let Some((start, backwards)) = self.start(address, true) else { return self.gather(address) };
                self.out.masked_tail &= !backwards;
                let value = self.op(Op::Load { cell: address.cell, start, backwards });
                let (low, high) = address.cell.bounds();
                if holds == Type::Float { Class::Float(value) } else { Class::Number(value, (low.into(), high.into())) }
            }
            Expr::Within(val, low, high) => match self.class(val) {
                Class::Number(value, _) => Class::Number(value, (low.into(), high.into())),
                other => other,
            },
            Expr::Unary(op, a) => self.unary(op, self.class(a))?,
            Expr::Binary(op, a, b) => match (self.class(a), self.class(b)) {
                (Class::Before(var), term) | (term, Class::Before(var)) => self.total(var, op, term, holds, false)?,
                (a, b) if holds == Type::Float => {
                    let (a, b) = (self.float(a)?, self.float(b)?);
                    Class::Float(self.op(Op::Binary(op, a, b)))
                }
                (a, b) => self.integer_binary(op, a, b)?,
            },
            Expr::Compare(cond, a, b) => self.compare(cond, self.function.type_of(a), self.class(a), self.class(b))?,
            Expr::Select(cond, a, b) => {
                let (mask, a, b) = (self.mask(self.class(cond))?, self.class(a), self.class(b));
                if holds == Type::Float {
                    let (a, b) = (self.float(a)?, self.float(b)?);
                    return Some(Class::Float(self.op(Op::Blend(mask, a, b))));
                }
                let ((a, a_bounds), (b, b_bounds)) = (self.number(a)?, self.number(b)?);
                Class::Number(self.op(Op::Blend(mask, a, b)), (a_bounds.0.min(b_bounds.0), a_bounds.1.max(b_bounds.1)))
            }
        })
    }

    fn unary(&mut self, op: Unary, a: Class) -> Option<Class> {
        Some(match op {
            _ if self.is_narrow() => return None,
            Unary::Popcount => {
                let (value, _) = self.number(a)?;
                Class::Number(self.op(Op::Unary(op, value)), (0, 64))
            }
            Unary::Reinterpret => match a {
                Class::Float(value) => Class::Number(self.op(Op::Unary(op, value)), ANY),
                _ => {
                    let (value, _) = self.number(a)?;
                    Class::Float(self.op(Op::Unary(op, value)))
                }
            },
            Unary::ToFloat => {
                let (value, bounds) = self.number(a)?;
                self.confine(value, bounds, FLOAT_BITS);
                Class::Float(self.as_float(value))
            }
            Unary::ToInt => {
                let value = self.float(a)?;
                let integer = self.nearest_integer(value);
                self.doubt_beyond(integer, FLOAT_BITS);
                Class::Number(integer, ANY)
            }
            _ => {
                let value = self.float(a)?;
                Class::Float(self.op(Op::Unary(op, value)))
            }
        })
    }

    fn as_float(&mut self, integer: V) -> V {
        let bits = self.with_constant(Binary::Add, integer, Val::Int(MAGIC.to_bits() as i64));
        let shifted = self.op(Op::Unary(Unary::Reinterpret, bits));
        self.with_constant(Binary::Sub, shifted, Val::float(MAGIC))
    }

    fn nearest_integer(&mut self, float: V) -> V {
        let shifted = self.with_constant(Binary::Add, float, Val::float(MAGIC));
        let bits = self.op(Op::Unary(Unary::Reinterpret, shifted));
        self.with_constant(Binary::Sub, bits, Val::Int(MAGIC.to_bits() as i64))
    }

    fn compare(&mut self, cond: Cond, operands: Type, a: Class, b: Class) -> Option<Class> {
        self.checks_places |= cond == Cond::Outside && matches!(a, Class::Linear { .. } | Class::Invariant(_));
        let (left, right, unsigned) = if operands == Type::Float {
            (self.float(a)?, self.float(b)?, false)
        } else {
            let ((left, a), (right, b)) = (self.number(a)?, self.number(b)?);
            let signed = self.is_signed(a) && self.is_signed(b);
            (signed || (self.is_unsigned(a) && self.is_unsigned(b))).then_some((
                left,
                right,
                !signed || cond == Cond::Outside,
            ))?
        };
        Some(Class::Mask(self.op(Op::Compare { cond, unsigned, left, right })))
    }

    /// Doubts the terms of a sum unless they are too small for all of them to move it by 2*61.
    fn doubt_large_terms(&mut self, term: V) {
        use Binary::*;
        if !self.has_steady_count {
            self.require_below(self.count, MAX_TERMS);
            return self.doubt_beyond(term, TERM_BITS);
        }
        self.require_below(self.count, 1 << FLOAT_BITS);
        let count = self.hoist(Type::Int, Expr::Binary(Or, self.count, Val::Int(1)));
        let count = self.hoist(Type::Float, Expr::Unary(Unary::ToFloat, count));
        let count = self.hoist(Type::Int, Expr::Unary(Unary::Reinterpret, count));
        let exponent = self.hoist(Type::Int, Expr::Binary(ShiftRightUnsigned, count, Val::Int(52)));
        let bits = self.hoist(Type::Int, Expr::Binary(Sub, Val::Int(1023 + 60), exponent));
        let [limit, beyond] = [1, -2].map(|n| self.hoist(Type::Int, Expr::Binary(ShiftLeft, Val::Int(n), bits)));
        let biased = self.with_constant(Add, term, limit);
        let excess = self.with_constant(And, biased, beyond);
        self.out.doubts.push(excess);
    }

    fn total(&mut self, var: Var, op: Binary, term: Class, holds: Type, checked: bool) -> Option<Class> {
        use Binary::*;
        if self.out.totals.iter().any(|total| total.var == var) {
            return None;
        }
        // No lane of a narrow extreme could say that there was no item.
        if self.is_narrow() && op != Add {
            self.require_an_item();
        }
        let counts = op == Add && matches!(term, Class::Mask(_)) && self.out.lane_bytes >= 4;
        let term = match (op, term) {
            (Add, Class::Mask(mask)) if counts => {
                // The lanes themselves hold the counts.
                if self.is_narrow() {
                    self.require_below(self.count, i32::MAX.into());
                }
                mask
            }
            (Min | Max, Class::After(sum)) => {
                let Total { op: Add, term, extreme: None, .. } = self.out.totals[sum] else { return None };
                let is_tiny = |class: &Class| matches!(*class, Class::Number(value, (-7.., ..=7)) if value == term);
                let is_truth = matches!(self.out.ops[term], Op::Binary(And, _, one) if self.out.ops[one] == Op::Splat(Val::Int(1)));
                self.out.totals[sum].extreme = Some((var, op));
                return (self.out.lane_bytes == 1 && (is_truth || self.classes.values().any(is_tiny)))
                    .then_some(Class::After(sum));
            }
            (Add | Mul | Min | Max, _) if holds == Type::Float => self.float(term)?,
            (Add | Min | Max | And | Or | Xor, _) => {
                let (value, bounds) = self.number(term)?;
                let in_window = if op == Add { self.out.vectors as i128 } else { 1 };
                self.is_signed((bounds.0 * in_window, bounds.1 * in_window)).then_some(value)?
            }
            _ => return None,
        };
        if checked {
            let start = self.hoist(Type::Int, Expr::Get(var));
            let biased = self.hoist(Type::Int, Expr::Binary(Add, start, Val::Int(1 << 61)));
            self.require_below(biased, 1 << 62);
            if self.is_narrow() || counts {
                self.require_below(self.count, MAX_TERMS);
            } else {
                self.doubt_large_terms(term);
            }
        }
        self.out.totals.push(Total { var, op, term, counts, extreme: None });
        Some(Class::After(self.out.totals.len() - 1))
    }
}
