//! Applying a compiled function to each base argument of a carrier (thesis §3.4.1).
//! Every call passes safepoints, so no slice of an array is held across one.

use super::pairs::Pairs;
use crate::abi;
use crate::array::{Array, Builder};
use crate::error::Result;
use crate::fail;
use crate::ranks::{Partition, Rank, Signature, Split};
use crate::value::{Kind, Value};
use std::mem::ManuallyDrop;

/// A compiled function. It takes its arguments over, writes its result or `Unset`, and returns 0.
/// If it returns anything else, an error is pending and there is no result.
pub type Code = unsafe extern "C" fn(result: *mut Value, left: *mut Value, right: *mut Value) -> u64;

#[derive(Clone, Copy)]
pub struct Defined {
    pub code: Code,
    pub signature: Signature,
    pub has_result: bool,
    /// The type of its result over no base arguments.
    pub gives_text: bool,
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

fn argument(array: &Array, split: Split, node: usize) -> Value {
    array.node(split.carrier, node).with_implicit(split.datum)
}

impl Defined {
    #[inline]
    pub fn call(&self, left: Value, right: Value) -> Result<Value> {
        let (mut result, mut left, mut right) = (Value::Unset, ManuallyDrop::new(left), ManuallyDrop::new(right));
        // SAFETY: the code follows the convention of `Code`.
        match unsafe { (self.code)(&mut result, &mut *left, &mut *right) } {
            0 => Ok(result),
            _ => Err(abi::take_pending()),
        }
    }

    /// The base results of a monadic application, as major cells.
    pub fn each(&self, right: &Array, partition: &Partition, count: usize) -> Result<Option<Array>> {
        let mut results = Results::new(self, partition);
        for node in 0..count {
            let result = self.call(Value::Unset, argument(right, partition.right, node));
            results.add(result).map_err(|error| error.in_cell(node))?;
        }
        Ok(results.finish())
    }

    pub fn each_pair(&self, a: &Array, b: &Array, partition: &Partition, pairs: &Pairs) -> Result<Option<Array>> {
        let mut results = Results::new(self, partition);
        pairs.each(|i, j| results.add(self.call(argument(a, partition.left, i), argument(b, partition.right, j))))?;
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
        let rank = partition.result.bound();
        Self { function, rank, cells: Builder::new(rank.axes + 1, Kind::least(function.gives_text)) }
    }

    #[inline]
    fn add(&mut self, result: Result<Value>) -> Result<()> {
        let result = result?;
        if !self.function.has_result {
            return Ok(());
        }
        if !self.function.signature.is_bounded() && self.cells.count(1) == 0 {
            self.rank = result.rank();
            self.cells = Builder::new(self.rank.axes + 1, Kind::Bool);
        }
        check_result(&result, self.rank)?;
        self.cells.push_value(&result);
        Ok(())
    }

    fn finish(self) -> Option<Array> {
        self.function.has_result.then(|| self.cells.finish(self.function.gives_text))
    }
}
