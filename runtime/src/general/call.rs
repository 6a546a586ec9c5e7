//! Applying a compiled function to each base argument of a carrier (thesis §3.4.1).
//! Every call passes safepoints, so no slice of an array is held across one.

use crate::array::pairs::Pairs;
use crate::array::{Array, Builder, Value};
use crate::fail;
use crate::language::error::{Error, Result};
use crate::language::primitive::Primitive;
use crate::language::ranks::{self, Partition, Rank, Signature, Split};
use crate::language::scalar::Kind;
use std::cell::Cell;
use std::mem::ManuallyDrop;

/// A compiled function. It takes its arguments over, writes its result or `Unset`, and returns 0.
/// If it returns anything else, an error or a tail call is pending and there is no result.
pub type Code = unsafe extern "C" fn(result: *mut Value, left: *mut Value, right: *mut Value) -> u64;

pub const FAILED: u64 = 1;
/// From a function: its result is that of the pending tail call.
pub const TAIL_CALL: u64 = 2;

thread_local! {
    /// The error that generated code is passing back to its callers.
    pub(crate) static PENDING: Cell<Option<Error>> = const { Cell::new(None) };
    /// The call that a function has left to its caller, with its arguments.
    pub(crate) static TAIL: Cell<Option<(Code, [Value; 2])>> = const { Cell::new(None) };
}

fn take_tail_call() -> (Code, [Value; 2]) {
    TAIL.take().expect("a function that returns so leaves a call")
}

pub(crate) fn take_pending() -> Error {
    PENDING.take().expect("a function that fails leaves an error")
}

#[derive(Clone, Copy)]
pub struct Defined {
    /// It has safepoints, so only `abi` supplies it.
    pub(crate) code: Code,
    pub signature: Signature,
    pub has_result: bool,
    /// The type of its result over no base arguments.
    pub gives_text: bool,
    /// The rank of an unbounded function's result over no base arguments.
    pub least_rank: Rank,
    /// The scalar function that it only applies to its arguments. Where that succeeds, no call is needed.
    pub wraps: Option<Primitive>,
}

/// Makes the tail calls that a function has left to its caller. Gives the status of the last.
///
/// # Safety
/// `result` is the slot that the function was given.
pub unsafe fn resume(mut status: u64, result: *mut Value) -> u64 {
    while status == TAIL_CALL {
        let (code, arguments) = take_tail_call();
        let [mut left, mut right] = arguments.map(ManuallyDrop::new);
        // SAFETY: the code follows the convention of `Code`.
        status = unsafe { code(result, &mut *left, &mut *right) };
    }
    status
}

/// Checks a base result against the ranks that the header declares.
#[inline]
pub fn check_result(result: &Value, declared: Rank) -> Result<()> {
    let describe = |rank: Rank| format!("base rank {} and datum rank {}", rank.axes - rank.implicit, rank.implicit);
    match result {
        Value::Unset => fail!(Value, "the function ended without giving its result a value"),
        _ if result.rank() == declared => Ok(()),
        _ => fail!(Rank, "the result has {}, but must have {}", describe(result.rank()), describe(declared)),
    }
}

/// Puts a base argument in a slot that owns nothing. A leaf is written there word by word: a copy of
/// the whole value would wait for those stores.
#[inline(always)]
pub(super) fn put_argument(slot: &mut Value, array: &Array, split: Split, node: usize) {
    let slot = std::ptr::from_mut(slot);
    // SAFETY: the slot is valid, and what it holds needs no drop.
    unsafe {
        match array.kind() {
            _ if split.carrier < array.rank() => slot.write(array.node(split.carrier, node).with_implicit(split.datum)),
            Kind::Int => slot.write(Value::Int(array.leaves()[node])),
            Kind::Float => slot.write(Value::Float(array.leaves()[node])),
            _ => slot.write(array.leaf(node).into()),
        }
    }
}

/// The slots of a call. The callee takes the arguments over, so they are never dropped here.
#[derive(Default)]
pub(super) struct Slots {
    pub left: ManuallyDrop<Value>,
    pub right: ManuallyDrop<Value>,
    pub result: Value,
}

impl Defined {
    /// The result's slot holds no array.
    #[inline(always)]
    pub(super) fn call_on(&self, Slots { left, right, result }: &mut Slots) -> Result<()> {
        // SAFETY: the code follows the convention of `Code`.
        match unsafe { resume((self.code)(result, &mut **left, &mut **right), result) } {
            0 => Ok(()),
            _ => Err(take_pending()),
        }
    }

    pub fn call(&self, left: Value, right: Value) -> Result<Value> {
        let mut slots = Slots { left: ManuallyDrop::new(left), right: ManuallyDrop::new(right), result: Value::Unset };
        self.call_on(&mut slots).map(|()| slots.result)
    }

    /// Applies an unbounded function to whole arrays of items (thesis §3.4.1.2).
    pub fn call_whole(&self, datum: usize, left: &Value, right: &Value) -> Result<Value> {
        let enter = |value: &Value| -> Result<Value> {
            let Rank { axes, implicit } = ranks::enter_unbounded(value.rank(), datum);
            ranks::check_rank(axes)?;
            Ok(if axes == 0 || matches!(value, Value::Unset) {
                value.clone()
            } else {
                Value::from(value.unpacked(axes)).with_implicit(implicit)
            })
        };
        let result = self.call(enter(left)?, enter(right)?)?;
        let implicit = ranks::leave_unbounded(result.rank(), datum).implicit;
        Ok(result.with_implicit(implicit))
    }

    /// The base results of a monadic application, as major cells.
    pub fn each(&self, right: &Array, partition: &Partition, count: usize) -> Result<Option<(Array, Rank)>> {
        let mut results = Results::new(self, partition);
        for node in 0..count {
            let mut slots = Slots::default();
            put_argument(&mut slots.right, right, partition.right, node);
            results.add(&mut slots).map_err(|error| error.in_cell(node))?;
        }
        Ok(results.finish())
    }

    pub fn each_pair(
        &self,
        a: &Array,
        b: &Array,
        partition: &Partition,
        pairs: &Pairs,
    ) -> Result<Option<(Array, Rank)>> {
        let mut results = Results::new(self, partition);
        pairs.each(|i, j| {
            let mut slots = Slots::default();
            put_argument(&mut slots.left, a, partition.left, i);
            put_argument(&mut slots.right, b, partition.right, j);
            results.add(&mut slots)
        })?;
        Ok(results.finish())
    }
}

struct Results<'a> {
    function: &'a Defined,
    /// For an unbounded function, the first result decides.
    rank: Rank,
    cells: Builder,
}

impl<'a> Results<'a> {
    fn new(function: &'a Defined, partition: &Partition) -> Self {
        let rank = if function.signature.is_bounded() { partition.result.bound() } else { function.least_rank };
        Self { function, rank, cells: Builder::new(rank.axes + 1, Kind::least(function.gives_text)) }
    }

    /// Makes a call, and adds its result.
    #[inline(always)]
    fn add(&mut self, slots: &mut Slots) -> Result<()> {
        self.function.call_on(slots)?;
        match slots.result {
            _ if !self.function.has_result => {}
            Value::Int(n) if self.rank.axes == 0 && self.cells.push_like(Kind::Int, n) => {}
            Value::Float(x) if self.rank.axes == 0 && self.cells.push_like(Kind::Float, x) => {}
            _ => self.add_any(&slots.result)?,
        }
        Ok(())
    }

    fn add_any(&mut self, result: &Value) -> Result<()> {
        if !self.function.signature.is_bounded() && self.cells.count(1) == 0 && result.rank() != self.rank {
            self.rank = result.rank();
            self.cells = Builder::new(self.rank.axes + 1, Kind::Bool);
        }
        check_result(result, self.rank)?;
        self.cells.push_value(result);
        Ok(())
    }

    fn finish(self) -> Option<(Array, Rank)> {
        self.function.has_result.then(|| (self.cells.finish(self.function.gives_text), self.rank))
    }
}
