//! Integer arithmetic that says whether it overflowed. The entry point is [`checked`].
//!
//! Cranelift takes three instructions to branch on the overflow flag. With a constant operand, a
//! comparison of the other does it in one, and does not wait for the result.

use crate::loops::ir::{Binary, Val};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

/// The least and the greatest other operand for which there is no overflow. `None` for a factor below 1.
fn safe_range(op: Binary, constant: i64, is_left: bool) -> Option<(i64, i64)> {
    let (least, most, constant) = (i128::from(i64::MIN), i128::from(i64::MAX), i128::from(constant));
    let (low, high) = match op {
        Binary::Add => (least - constant, most - constant),
        Binary::Sub if is_left => (constant - most, constant - least),
        Binary::Sub => (least + constant, most + constant),
        _ if constant > 0 => (least / constant, most / constant),
        _ => return None,
    };
    Some((low.max(least) as i64, high.min(most) as i64))
}

/// The result, and whether it overflowed. Each operand comes as it is in both IRs.
pub fn checked(builder: &mut FunctionBuilder, op: Binary, left: (Val, Value), right: (Val, Value)) -> (Value, Value) {
    let (a, b) = (left.1, right.1);
    let range = match (left.0, right.0) {
        (_, Val::Int(constant)) => safe_range(op, constant, false).zip(Some(a)),
        (Val::Int(constant), _) => safe_range(op, constant, true).zip(Some(b)),
        _ => None,
    };
    let Some((range, other)) = range else {
        return match op {
            Binary::Add => builder.ins().sadd_overflow(a, b),
            Binary::Sub => builder.ins().ssub_overflow(a, b),
            _ => builder.ins().smul_overflow(a, b),
        };
    };
    let overflowed = match range {
        (i64::MIN, high) => builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, other, high),
        (low, i64::MAX) => builder.ins().icmp_imm_s(IntCC::SignedLessThan, other, low),
        (low, high) => {
            let distance = builder.ins().iadd_imm_s(other, low.wrapping_neg());
            builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, distance, high.wrapping_sub(low))
        }
    };
    let result = match op {
        Binary::Add => builder.ins().iadd(a, b),
        Binary::Sub => builder.ins().isub(a, b),
        _ => builder.ins().imul(a, b),
    };
    (result, overflowed)
}
