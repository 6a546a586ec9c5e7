//! The arrays and constants that random programs start from.

use super::term::{Expr, Term};
use super::{dyadic, vector};
use carrier_runtime::array::Value;
use carrier_runtime::language::primitive::Primitive::Reshape;
use carrier_runtime::language::scalar::Scalar;
use fastrand::Rng;

fn spelled(leaves: &[Scalar]) -> String {
    match leaves {
        [] => "⍬".to_string(),
        [Scalar::Char(_), ..] => {
            format!("\"{}\"", leaves.iter().map(|leaf| leaf.to_string().replace('\'', "")).collect::<String>())
        }
        [only] => format!("(,{only})"),
        _ => leaves.iter().map(Scalar::to_string).collect::<Vec<_>>().join(" "),
    }
}

/// Floats are multiples of 1/8, so that their sums are exact in any order.
fn leaf(random: &mut Rng, style: u8) -> Scalar {
    match style {
        0 => Scalar::Int(random.i64(0..2)),
        1 => Scalar::Int(random.i64(1..5)),
        2 => Scalar::Int(random.i64(-9..30)),
        3 => Scalar::Float(f64::from(random.i32(-40..80)) / 8.0),
        4 => Scalar::Char(random.choice(['a', 'b', ' ', 'c', '(', 'z']).expect("some").into()),
        5 => Scalar::Char(random.choice(['a', 'b', ' ', 'é', '語']).expect("some").into()),
        _ => Scalar::Int(random.i64(-5..5) << random.choice([0, 20, 31, 40, 60]).expect("some")),
    }
}

/// `count` lengths: a short pattern with empty rows in it, repeated.
fn lengths(random: &mut Rng, count: usize, mean: i64) -> (String, Value) {
    let empties = random.u8(..4);
    let length = |_| Scalar::Int(if random.u8(..8) < empties { 0 } else { random.i64(1..=2 * mean) });
    let pattern: Vec<Scalar> = (0..count.clamp(1, 13)).map(length).collect();
    (
        format!("({count}⍴{})", spelled(&pattern)),
        dyadic(Reshape, 0, &Value::Int(count as i64), &vector(false, &pattern)),
    )
}

/// A few shapes, each with a few kinds of leaves.
pub fn arrays(random: &mut Rng, size: usize) -> Vec<(String, Value)> {
    let mean = random.choice([2, 3, if size > 100 { 40 } else { 4 }]).expect("some");
    let (rows, len) = (random.usize(size / 2..=2 * size) / mean as usize, random.usize(size / 2..=size));
    let (planes, inner) = (lengths(random, rows / 2, 2), lengths(random, 7, mean));
    let shapes = [
        (len.to_string(), Value::Int(len as i64)),
        lengths(random, rows, mean),
        (format!("({}⍴{})", planes.0, inner.0), dyadic(Reshape, 0, &planes.1, &inner.1)),
    ];
    let array = |shape: usize| {
        let (style, (shape, lengths)) = (random.u8(..7), &shapes[shape]);
        let leaves: Vec<Scalar> = (0..random.usize(5..=size.min(150))).map(|_| leaf(random, style)).collect();
        // The kind of what is read from text is known only to the run.
        let hidden = !matches!(leaves[0], Scalar::Char(_)) && random.bool();
        let text = if hidden {
            format!("{shape}⍴⎕NUMS '{}'", spelled(&leaves))
        } else {
            format!("{shape}⍴{}", spelled(&leaves))
        };
        (text, dyadic(Reshape, 0, lengths, &vector(false, &leaves)))
    };
    [2, 2, 0, 0, 1, 1, 1].map(array).into()
}

fn constant(leaves: &[Scalar], scalar: bool) -> Term {
    match leaves {
        [only] if scalar => Term { expr: Expr::Literal(only.to_string(), (*only).into()), value: (*only).into() },
        _ => Term { expr: Expr::Literal(spelled(leaves), vector(false, leaves)), value: vector(false, leaves) },
    }
}

pub fn literal(random: &mut Rng) -> Term {
    let style = random.choice([0, 1, 1, 1, 2, 2, 3, 4, 5]).expect("some");
    let len = if random.u8(..4) > 0 { 1 } else { random.usize(..7) };
    let leaves: Vec<Scalar> = (0..len).map(|_| leaf(random, style)).collect();
    constant(&leaves, random.u8(..8) > 0)
}

pub fn subscript(random: &mut Rng) -> Term {
    let leaves: Vec<Scalar> =
        (0..random.choice([1, 1, 0, 2, 5]).expect("some")).map(|_| Scalar::Int(random.i64(1..3))).collect();
    constant(&leaves, true)
}
