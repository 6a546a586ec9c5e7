//! [`Lanes`]: writes each operation on vectors as the instructions that one set has for it.
//!
//! A mask is a vector of ones and zeros in both sets. AVX-512 passes it through a mask register.

use super::steps::{Isa, Life, Operand, Operand::*, Step, Value};
use crate::loops::ir::{Binary, Cell, Cond};
use iced_x86::Mnemonic::{self, *};
use iced_x86::Register;

/// What the lanes hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Floats,
    /// Of this many bytes.
    Integers(usize),
}

pub const WORDS: Holds = Holds::Integers(8);

pub struct Comparison {
    pub cond: Cond,
    pub holds: Holds,
    pub unsigned: bool,
    pub left: Value,
    pub right: Value,
}

pub struct Lanes {
    pub isa: Isa,
    pub lives: Vec<Life>,
    pub steps: Vec<Step>,
    /// Steps that are interleaved with others need a mask register of their own.
    pub mask: Register,
}

/// The one for lanes of 1, 2, 4 or 8 bytes.
pub fn sized(bytes: usize, mnemonics: [Mnemonic; 4]) -> Mnemonic {
    mnemonics[bytes.ilog2() as usize]
}

impl Lanes {
    pub fn value(&mut self, life: Life) -> Value {
        let known = self.lives.iter().position(|other| matches!(life, Life::Constant(_)) && *other == life);
        Value(known.unwrap_or_else(|| {
            self.lives.push(life);
            self.lives.len() - 1
        }))
    }

    /// One whose lanes of some bytes have these bits.
    pub fn table(&mut self, bytes: usize, lane: impl Fn(i64) -> i64) -> Value {
        let lanes = (0..self.isa.vector_bytes() / bytes).map(|number| lane(number as i64));
        self.value(Life::Constant(lanes.flat_map(|bits| bits.to_le_bytes().into_iter().take(bytes)).collect()))
    }

    pub fn constant(&mut self, bytes: usize, bits: i64) -> Value {
        self.table(bytes, |_| bits)
    }

    /// An instruction that assigns no value.
    pub fn effect(&mut self, mnemonic: Mnemonic, operands: &[Operand]) {
        self.steps.push(Step { mnemonic, operands: operands.to_vec(), assigns: false, mask: Register::None });
    }

    pub fn assign(&mut self, mnemonic: Mnemonic, result: Operand, sources: &[Operand]) {
        let operands = [&[result], sources].concat();
        self.steps.push(Step { mnemonic, operands, assigns: true, mask: Register::None });
    }

    pub fn compute(&mut self, mnemonic: Mnemonic, sources: &[Operand]) -> Value {
        let result = self.value(Life::Short);
        self.assign(mnemonic, Whole(result), sources);
        result
    }

    pub fn combine(&mut self, mnemonic: Mnemonic, a: Value, b: Value) -> Value {
        self.compute(mnemonic, &[Whole(a), Whole(b)])
    }

    pub fn with_byte(&mut self, mnemonic: Mnemonic, a: Value, byte: u8) -> Value {
        self.compute(mnemonic, &[Whole(a), Byte(byte)])
    }

    pub fn with_constant(&mut self, mnemonic: Mnemonic, a: Value, bytes: usize, bits: i64) -> Value {
        let constant = self.constant(bytes, bits);
        self.combine(mnemonic, a, constant)
    }

    pub fn xor(&mut self, a: Value, b: Value) -> Value {
        self.combine(self.pick(Vpxor, Vpxorq), a, b)
    }

    pub fn pick(&self, avx2: Mnemonic, avx512: Mnemonic) -> Mnemonic {
        if self.isa == Isa::Avx2 { avx2 } else { avx512 }
    }

    /// A value whose first 128 bits are another part of this one.
    pub fn part(&mut self, value: Value, number: usize) -> Value {
        if number == 0 {
            return value;
        }
        let part = self.value(Life::Short);
        self.assign(self.pick(Vextractf128, Vextractf64x2), Low(part), &[Whole(value), Byte(number as u8)]);
        part
    }

    /// The same, and the next 128 bits are the next part if there is one.
    pub fn parts_from(&mut self, value: Value, number: usize) -> Value {
        if number < 2 {
            return self.part(value, number);
        }
        const UPPER_HALF: u8 = 0b11_10_11_10;
        self.compute(Vshuff64x2, &[Whole(value), Whole(value), Byte(UPPER_HALF)])
    }

    /// To the nearest whole float, or with `down` to the one below.
    pub fn round(&mut self, singles: bool, value: Value, down: bool) -> Value {
        const QUIETLY: u8 = 8;
        let mnemonic = if singles { self.pick(Vroundps, Vrndscaleps) } else { self.pick(Vroundpd, Vrndscalepd) };
        self.with_byte(mnemonic, value, QUIETLY | u8::from(down))
    }

    pub fn binary(&mut self, op: Binary, holds: Holds, a: Value, b: Value) -> Option<Value> {
        let Holds::Integers(bytes) = holds else {
            return Some(self.combine(float_instruction(op)?, a, b));
        };
        let lacks_words = bytes == 8 && self.isa == Isa::Avx2;
        let mnemonic = match op {
            Binary::Add => sized(bytes, [Vpaddb, Vpaddw, Vpaddd, Vpaddq]),
            Binary::Sub => sized(bytes, [Vpsubb, Vpsubw, Vpsubd, Vpsubq]),
            Binary::Mul if lacks_words => return Some(self.product_by_halves(a, b)),
            Binary::Mul if bytes > 1 => sized(bytes, [INVALID, Vpmullw, Vpmulld, Vpmullq]),
            Binary::Min | Binary::Max if lacks_words => {
                let is_greater = self.combine(Vpcmpgtq, a, b);
                return Some(if op == Binary::Max {
                    self.blend(is_greater, a, b)
                } else {
                    self.blend(is_greater, b, a)
                });
            }
            Binary::Min => sized(bytes, [Vpminsb, Vpminsw, Vpminsd, Vpminsq]),
            Binary::Max => sized(bytes, [Vpmaxsb, Vpmaxsw, Vpmaxsd, Vpmaxsq]),
            Binary::And => self.pick(Vpand, Vpandq),
            Binary::Or => self.pick(Vpor, Vporq),
            Binary::Xor => return Some(self.xor(a, b)),
            Binary::Mod if bytes == 4 => return Some(self.small_remainder(a, b)),
            _ => return None,
        };
        Some(self.combine(mnemonic, a, b))
    }

    fn product_by_halves(&mut self, a: Value, b: Value) -> Value {
        let [a_high, b_high] = [a, b].map(|factor| self.with_byte(Vpsrlq, factor, 32));
        let [low, first, second] = [(a, b), (a_high, b), (a, b_high)].map(|(x, y)| self.combine(Vpmuludq, x, y));
        let middle = self.combine(Vpaddq, first, second);
        let middle = self.with_byte(Vpsllq, middle, 32);
        self.combine(Vpaddq, low, middle)
    }

    /// Both are below 2*23, so single floats are exact.
    fn small_remainder(&mut self, a: Value, b: Value) -> Value {
        let [x, y] = [a, b].map(|integer| self.compute(Vcvtdq2ps, &[Whole(integer)]));
        let quotient = self.combine(Vdivps, x, y);
        let whole = self.round(true, quotient, true);
        let product = self.combine(Vmulps, whole, y);
        let product = self.compute(Vcvtps2dq, &[Whole(product)]);
        self.combine(Vpsubd, a, product)
    }

    /// An arithmetic one.
    pub fn shift_right(&mut self, bytes: usize, value: Value, amount: u8) -> Value {
        if bytes < 8 || self.isa == Isa::Avx512 {
            return self.with_byte(sized(bytes, [INVALID, Vpsraw, Vpsrad, Vpsraq]), value, amount);
        }
        let (shifted, sign) = (self.with_byte(Vpsrlq, value, amount), self.constant(8, (1_u64 << 63 >> amount) as i64));
        let flipped = self.xor(shifted, sign);
        self.combine(Vpsubq, flipped, sign)
    }

    /// With zeros coming in. Bytes shift in pairs, and drop the bits of their neighbours.
    pub fn shift(&mut self, bytes: usize, value: Value, is_left: bool, amount: u8) -> Value {
        let mnemonics = if is_left { [Vpsllw, Vpsllw, Vpslld, Vpsllq] } else { [Vpsrlw, Vpsrlw, Vpsrld, Vpsrlq] };
        let shifted = self.with_byte(sized(bytes, mnemonics), value, amount);
        let own = if is_left { 0xFF << amount } else { 0xFF >> amount };
        if bytes == 1 { self.with_constant(self.pick(Vpand, Vpandq), shifted, 1, own) } else { shifted }
    }

    /// Of words, by a table for each half of a byte.
    pub fn count_ones(&mut self, value: Value) -> Value {
        let table = self.table(1, |byte| (byte % 16).count_ones().into());
        let halves = [self.with_constant(self.pick(Vpand, Vpandq), value, 1, 15), self.shift(1, value, false, 4)];
        let [low, high] = halves.map(|half| self.combine(Vpshufb, table, half));
        let counts = self.combine(Vpaddb, low, high);
        self.with_constant(Vpsadbw, counts, 8, 0)
    }

    /// The sums of neighbouring lanes, in lanes of eight bytes.
    pub fn widened_sums(&mut self, bytes: usize, mut value: Value) -> Value {
        if bytes == 1 {
            let ones = self.constant(1, 1);
            value = self.combine(Vpmaddubsw, ones, value);
        }
        if bytes <= 2 {
            value = self.with_constant(Vpmaddwd, value, 2, 1);
        }
        if bytes <= 4 {
            let high = self.with_byte(Vpsrlq, value, 32);
            let [low, high] = [value, high].map(|half| self.with_constant(Vpmuldq, half, 8, 1));
            value = self.combine(Vpaddq, low, high);
        }
        value
    }

    fn compare_to_mask_register(&mut self, &Comparison { cond, holds, unsigned, left, right }: &Comparison) {
        let (mnemonic, predicate) = match holds {
            Holds::Floats => (Vcmppd, float_predicate(cond)),
            Holds::Integers(bytes) if unsigned || cond == Cond::Outside => {
                (sized(bytes, [Vpcmpub, Vpcmpuw, Vpcmpud, Vpcmpuq]), integer_predicate(cond))
            }
            Holds::Integers(bytes) => (sized(bytes, [Vpcmpb, Vpcmpw, Vpcmpd, Vpcmpq]), integer_predicate(cond)),
        };
        self.effect(mnemonic, &[Mask(self.mask), Whole(left), Whole(right), Byte(predicate)]);
    }

    pub fn compare(&mut self, comparison: &Comparison) -> Value {
        let &Comparison { cond, holds, unsigned, mut left, mut right } = comparison;
        let bytes = if let Holds::Integers(bytes) = holds { bytes } else { 8 };
        if self.isa == Isa::Avx512 {
            self.compare_to_mask_register(comparison);
            return self.compute(sized(bytes, [Vpmovm2b, Vpmovm2w, Vpmovm2d, Vpmovm2q]), &[Mask(self.mask)]);
        }
        if holds == Holds::Floats {
            return self.compute(Vcmppd, &[Whole(left), Whole(right), Byte(float_predicate(cond))]);
        }
        let is_order = !matches!(cond, Cond::Eq | Cond::Ne);
        if is_order && (unsigned || cond == Cond::Outside) {
            let sign = self.constant(bytes, 1 << (8 * bytes - 1));
            [left, right] = [left, right].map(|side| self.xor(side, sign));
        }
        let greater = sized(bytes, [Vpcmpgtb, Vpcmpgtw, Vpcmpgtd, Vpcmpgtq]);
        let mask = match cond {
            Cond::Eq | Cond::Ne => self.combine(sized(bytes, [Vpcmpeqb, Vpcmpeqw, Vpcmpeqd, Vpcmpeqq]), left, right),
            Cond::Le => self.combine(greater, left, right),
            _ => self.combine(greater, right, left),
        };
        if matches!(cond, Cond::Eq | Cond::Lt) { mask } else { self.with_constant(Vpxor, mask, 8, -1) }
    }

    /// `a` where the mask has ones, and else `b`.
    pub fn blend(&mut self, mask: Value, a: Value, b: Value) -> Value {
        if self.isa == Isa::Avx2 {
            return self.compute(Vpblendvb, &[Whole(b), Whole(a), Whole(mask)]);
        }
        self.effect(Vpmovb2m, &[Mask(self.mask), Whole(mask)]);
        self.blend_by_mask_register(1, a, b)
    }

    /// The same in AVX-512, with no mask in a vector on the way.
    pub fn blend_by(&mut self, comparison: &Comparison, a: Value, b: Value) -> Value {
        self.compare_to_mask_register(comparison);
        self.blend_by_mask_register(if let Holds::Integers(bytes) = comparison.holds { bytes } else { 8 }, a, b)
    }

    fn blend_by_mask_register(&mut self, bytes: usize, a: Value, b: Value) -> Value {
        self.under_the_mask(sized(bytes, [Vpblendmb, Vpblendmw, Vpblendmd, Vpblendmq]), &[Whole(b), Whole(a)])
    }

    fn under_the_mask(&mut self, mnemonic: Mnemonic, sources: &[Operand]) -> Value {
        let result = self.compute(mnemonic, sources);
        self.steps.last_mut().expect("it has just been written").mask = self.mask;
        result
    }

    /// Ends the loop if a value has any bit.
    pub fn test(&mut self, value: Value) {
        if self.isa == Isa::Avx2 {
            return self.effect(Vptest, &[Whole(value), Whole(value)]);
        }
        self.effect(Vptestmq, &[Mask(self.mask), Whole(value), Whole(value)]);
        self.effect(Kortestb, &[Mask(self.mask), Mask(self.mask)]);
    }

    /// Widens cells to the lanes.
    pub fn load(&mut self, cell: Cell, lane_bytes: usize, items: Operand) -> Value {
        let mnemonic = match cell {
            _ if cell.width() as usize == lane_bytes => Vmovupd,
            Cell::Truth | Cell::U8 => sized(lane_bytes, [INVALID, Vpmovzxbw, Vpmovzxbd, Vpmovzxbq]),
            Cell::I8 => sized(lane_bytes, [INVALID, Vpmovsxbw, Vpmovsxbd, Vpmovsxbq]),
            Cell::I16 => sized(lane_bytes, [INVALID, INVALID, Vpmovsxwd, Vpmovsxwq]),
            Cell::I32 => Vpmovsxdq,
            _ => Vpmovzxdq,
        };
        self.compute(mnemonic, &[items])
    }

    /// The word at each address. The instruction clears the mask that it is given.
    pub fn gather(&mut self, addresses: Value) -> Value {
        if self.isa == Isa::Avx2 {
            let ones = self.constant(8, -1);
            let mask = self.compute(Vmovupd, &[Whole(ones)]);
            return self.compute(Vpgatherqq, &[Addresses(addresses), Whole(mask)]);
        }
        self.effect(Kxnorb, &[Mask(self.mask); 3]);
        self.under_the_mask(Vpgatherqq, &[Addresses(addresses)])
    }

    pub fn reversed(&mut self, lane_bytes: usize, value: Value) -> Option<Value> {
        let (each, all) = (lane_bytes as i64 / 4, self.isa.vector_bytes() as i64 / 4);
        let order = (each > 0).then(|| self.table(4, |lane| all - each - lane / each * each + lane % each))?;
        Some(self.combine(Vpermd, order, value))
    }

    /// Narrows the lanes to cells of `width` bytes. `items` gives the address of a lane's cell.
    pub fn store(&mut self, width: usize, lane_bytes: usize, value: Value, items: impl Fn(usize) -> Operand) {
        if width == lane_bytes {
            return self.effect(Vmovupd, &[items(0), Whole(value)]);
        }
        if self.isa == Isa::Avx512 {
            let mnemonic = match width {
                1 => sized(lane_bytes, [INVALID, Vpmovwb, Vpmovdb, Vpmovqb]),
                2 => sized(lane_bytes, [INVALID, INVALID, Vpmovdw, Vpmovqw]),
                _ => Vpmovqd,
            };
            return self.effect(mnemonic, &[items(0), Whole(value)]);
        }
        let (cell, lane, lanes) = (width as i64, lane_bytes as i64, 16 / lane_bytes);
        let order = self.table(1, |byte| (byte % 16 / cell * lane + byte % cell) % 16);
        let packed = self.combine(Vpshufb, value, order);
        for half in 0..2 {
            let (to, part) = (items(half * lanes), Low(self.part(packed, half)));
            match width * lanes {
                2 => self.effect(Vpextrw, &[to, part, Byte(0)]),
                4 => self.effect(Vmovd, &[to, part]),
                _ => self.effect(Vmovq, &[to, part]),
            }
        }
    }
}

/// The least and the greatest give the second operand on a tie, as the portable form does.
pub fn float_instruction(op: Binary) -> Option<Mnemonic> {
    Some(match op {
        Binary::Add => Vaddpd,
        Binary::Sub => Vsubpd,
        Binary::Mul => Vmulpd,
        Binary::Div => Vdivpd,
        Binary::Min => Vminpd,
        Binary::Max => Vmaxpd,
        _ => return None,
    })
}

fn integer_predicate(cond: Cond) -> u8 {
    match cond {
        Cond::Eq => 0,
        Cond::Lt => 1,
        Cond::Le => 2,
        Cond::Ne => 4,
        Cond::Outside | Cond::Unordered => 5,
    }
}

fn float_predicate(cond: Cond) -> u8 {
    if matches!(cond, Cond::Outside | Cond::Unordered) { 3 } else { integer_predicate(cond) }
}
