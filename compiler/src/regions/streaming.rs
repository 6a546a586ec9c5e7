//! [`Streaming`]: all that planning needs to know of a primitive's rule. The rules themselves are
//! in `lower::rules`, beside these facts about them.

use crate::fact::Fact;
use crate::flow::Constant;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Partition;
use carrier_runtime::language::scalar::Kind;

#[derive(Clone, Copy)]
pub struct Rules {
    /// `None` for a primitive that never streams.
    pub of: fn(Primitive) -> Option<Streaming>,
    /// Whether a scan streams on items of a kind.
    pub scans: fn(Primitive, Kind) -> bool,
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub fact: Fact,
    /// It is known to be a rectangle of a few leaves.
    pub is_small: bool,
    /// How many leaves it has, if that never varies.
    pub leaves: Option<i64>,
    /// It comes straight of fused work, and so need not be stored.
    pub is_delayed: bool,
    /// If it is written as one.
    pub constant: Option<&'a Constant>,
}

/// One application of a primitive.
pub struct Use<'a> {
    pub partition: &'a Partition,
    pub left: Option<Argument<'a>>,
    pub right: Argument<'a>,
    /// It stands in a function that is being inlined, so the general tier would take one cell at a time.
    pub is_inlined: bool,
    /// It stands at the top level, in no loop.
    pub runs_once: bool,
    /// Its result is known to be a rectangle of a few leaves.
    pub gives_few: bool,
    /// How many leaves its result has, if that never varies.
    pub leaves: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy)]
pub struct Streaming {
    /// Whether the rule takes this application, and does it at least as well as the general tier.
    pub when: fn(&Use) -> bool,
    /// The base argument that a simple base result is as long as.
    pub keeps_length: Option<Side>,
    /// It gives a scalar without a loop, even of an array.
    pub is_loop_free: bool,
    /// It only looks at its argument another way, which costs nothing and cannot fail.
    pub is_view: bool,
    /// The general tier shares its argument's vectors or has the same kernel, so a loop for it alone
    /// would be a loss.
    pub shares_vectors: bool,
}

impl Streaming {
    pub const NEVER: Self =
        Self { when: |_| false, keeps_length: None, is_loop_free: false, is_view: false, shares_vectors: false };
}
