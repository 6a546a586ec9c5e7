//! A leaf's vector instructions, on as many values as it likes. Each value is assigned once, unless
//! it is carried from one step of the loop to the next.

use iced_x86::{Mnemonic, Register};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    pub fn vector_bytes(self) -> usize {
        if self == Self::Avx2 { 32 } else { 64 }
    }

    pub fn registers(self) -> usize {
        if self == Self::Avx2 { 16 } else { 32 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub usize);

#[derive(Clone, PartialEq)]
pub enum Life {
    /// Within one step of the loop, or before or after it.
    Short,
    /// With its bytes.
    Constant(Vec<u8>),
    /// It is computed before the loop.
    Invariant,
    Carried,
}

#[derive(Clone, Copy)]
pub enum Operand {
    Whole(Value),
    /// Its first 128 bits.
    Low(Value),
    /// The memory at each of its lanes.
    Addresses(Value),
    Mask(Register),
    Byte(u8),
    /// At an offset.
    Record(usize),
    /// `offset` bytes from the step's first item, in the array whose item 0 is at an input.
    Items {
        input: usize,
        width: i64,
        backwards: bool,
        offset: i64,
    },
}

impl Operand {
    pub fn value(self) -> Option<Value> {
        if let Self::Whole(value) | Self::Low(value) | Self::Addresses(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone)]
pub struct Step {
    pub mnemonic: Mnemonic,
    pub operands: Vec<Operand>,
    /// It assigns its first operand.
    pub assigns: bool,
    /// It chooses between its sources by this mask.
    pub mask: Register,
}

impl Step {
    pub fn sources(&self) -> impl Iterator<Item = Value> + '_ {
        self.operands[usize::from(self.assigns)..].iter().filter_map(|operand| operand.value())
    }

    /// It tests for doubts, and the loop ends there if it finds one.
    pub fn is_test(&self) -> bool {
        matches!(self.mnemonic, Mnemonic::Vptest | Mnemonic::Kortestb)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// No step passes the last item.
    WholeSteps,
    /// Its last step may pass the end.
    AllItems,
}

/// A loop in one instruction set.
pub struct Selected {
    pub isa: Isa,
    pub reach: Reach,
    /// How many items one step of the loop takes.
    pub items: usize,
    /// By value.
    pub lives: Vec<Life>,
    pub before: Vec<Step>,
    pub body: Vec<Step>,
    pub after: Vec<Step>,
}
