//! Delayed arrays. Applying a function to one emits no loop: it gives another delayed array, which
//! knows how to emit the code for its items. Only a consumer, such as a reduction or a store,
//! emits a loop, and everything that feeds it lands in that loop's body.
//!
//! A [`Lazy`] is an [`Atom`] in a register or a [`List`] of lazies of one rank less. All emitted
//! code gives up, rather than raise an error.

pub mod amend;
mod arithmetic;
pub mod atom;
mod bits;
mod chunks;
pub mod columns;
mod compact;
pub mod compare;
mod early;
mod floating;
pub mod fold;
pub mod groups;
pub mod kernels;
mod list;
pub mod pair;
pub mod partition;
pub mod progression;
mod quotient;
pub mod radix;
pub mod rectangle;
pub mod reshape;
mod residue;
pub mod search;
pub mod select;
pub mod selection;
pub mod stencil;
pub mod store;
mod sum;
pub mod text;
pub mod transpose;
mod with_leaf;
pub mod words;
pub mod writer;

pub use atom::Atom;
pub use list::{Flat, Form, Lazy, List, SEVERAL_USES, Shape};
pub use writer::FEW;

use super::Unit;
use crate::flow::Variable;
use crate::infer::InstanceId;
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Address, Area, Binary, Label, Reg, Stmt, Val};
use carrier_runtime::language::scalar::{Kind, Slot};
use carrier_runtime::language::settings::Setting;
use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

/// This work cannot be streamed with these ranks and kinds.
#[derive(Debug)]
pub struct Declined;

pub type Res<T> = Result<T, Declined>;

/// How much work it is to compute one leaf of a list again.
pub mod cost {
    /// It only reads what is stored, and cannot fail.
    pub const VIEW: u32 = 0;
    pub const STEP: u32 = 1;
    /// The most that is worth repeating for every item of another list.
    pub const REPEATABLE: u32 = 2;
    /// The most that is worth repeating for a second use.
    pub const SHAREABLE: u32 = 6;
    /// It runs a loop or calls a kernel.
    pub const HEAVY: u32 = 100;
}

/// The most statements that one version of a region may take to write.
const MAX_EFFORT: usize = 20_000;
/// A list of at most this constant length gets no loop.
pub const UNROLLED: i64 = 8;

/// The state of lowering one version of a region.
pub struct Cx<'a> {
    emit: &'a mut Emit,
    pub unit: &'a Unit<'a>,
    effort_limit: usize,
    pub give_up: Label,
    /// Where to go when a result needs a wider kind than was hoped: floats for the maximum of an
    /// empty row, say. `None` in the version that is compiled for those.
    retry: Option<Label>,
    pub retries: bool,
    /// Floats now stand in for numbers that the general tier might hold as integers.
    pub stand_ins: bool,
    /// While it is 0, the current item is being dropped, and its failures do not count.
    pub mask: Option<Val>,
    /// A vector may be lent by a host.
    has_loans: bool,
    origin: Val,
    tolerance: Val,
    sink_area: Area,
    pub sinks: Vec<store::Sink>,
    /// Sets this version's sinks apart from all others.
    tag: usize,
    /// Its outermost loops may be shared among threads.
    pub may_chunk: bool,
    /// The program runs this code once at most.
    pub runs_once: bool,
    /// How many functions it has made of them.
    chunks: usize,
    /// It calls a procedure that has loops over arrays.
    pub calls_loops: bool,
    /// It has the runtime index a haystack, until the region ends.
    pub indexes_haystacks: bool,
    /// The procedures that are being written here, from the outermost.
    pub procedures: Vec<InstanceId>,
    /// Where the last call has left each array of its function's state.
    pub changed_arrays: HashMap<Variable, List>,
    /// In a recursive procedure: the lowest address that a frame may have.
    pub floor: Option<Val>,
    /// The code being written is in a loop, or will be thrown away.
    is_nested: bool,
    /// The code being written will be thrown away.
    pub is_probing: bool,
    /// The code being written is for a sum of floats that is longer than a block.
    is_in_a_long_sum: bool,
    /// The index of the innermost loop, until that loop reads a row's offsets and so cannot go in lanes.
    flat_loop: Option<Reg>,
}

impl Deref for Cx<'_> {
    type Target = Emit;

    fn deref(&self) -> &Emit {
        self.emit
    }
}

impl DerefMut for Cx<'_> {
    fn deref_mut(&mut self) -> &mut Emit {
        self.emit
    }
}

/// The global slot of a system variable.
pub fn setting_slot(setting: Setting) -> Val {
    Val::Global((setting as usize * Slot::SIZE) as u32)
}

impl<'a> Cx<'a> {
    pub fn new(emit: &'a mut Emit, unit: &'a Unit<'a>, give_up: Label, retry: Option<Label>, tag: usize) -> Self {
        let program = unit.analysed.program;
        let mut read = |setting, kind| match program.fixed(setting) {
            Some(value) => Atom::constant(kind, value).val,
            None => emit.load(Address::field(atom::cell(kind), setting_slot(setting), Slot::PAYLOAD)),
        };
        let (origin, tolerance) = (read(Setting::Origin, Kind::Int), read(Setting::Tolerance, Kind::Float));
        let (effort_limit, sink_area, sinks) = (emit.effort + MAX_EFFORT, emit.area(), Vec::new());
        Self {
            emit,
            unit,
            effort_limit,
            give_up,
            retry,
            retries: false,
            stand_ins: false,
            mask: None,
            has_loans: !program.exports.is_empty(),
            origin,
            tolerance,
            sink_area,
            sinks,
            tag,
            may_chunk: false,
            runs_once: false,
            chunks: 0,
            calls_loops: false,
            indexes_haystacks: false,
            procedures: Vec::new(),
            changed_arrays: HashMap::new(),
            floor: None,
            is_nested: false,
            is_probing: false,
            is_in_a_long_sum: false,
            flat_loop: None,
        }
    }

    /// Whether what has been written is too much to stand in line among scalar code.
    pub fn needs_a_function(&self) -> bool {
        !self.sinks.is_empty() || self.calls_loops
    }

    /// At the REPL, no loop and no recursion outlasts Ctrl-C.
    pub fn poll(&mut self) {
        if self.unit.polls() {
            let halted = self.halted();
            self.give_up_if(halted);
        }
    }

    pub fn check_effort(&self) -> Res<()> {
        if self.effort > self.effort_limit { Err(Declined) } else { Ok(()) }
    }

    fn leave_if(&mut self, cond: Val, label: Label) {
        let cond = self.mask.map_or(cond, |mask| self.emit.and(cond, mask));
        self.goto_if(cond, label);
    }

    pub fn give_up_if(&mut self, cond: Val) {
        self.leave_if(cond, self.give_up);
    }

    pub fn give_up_unless_equal(&mut self, a: Val, b: Val) {
        let differ = self.compare(crate::loops::ir::Cond::Ne, a, b);
        self.give_up_if(differ);
    }

    /// Whether this is the version for wider kinds.
    pub fn is_wide(&self) -> bool {
        self.retry.is_none()
    }

    pub fn retry_if(&mut self, cond: Val) {
        self.retries |= cond != Val::Int(0);
        self.leave_if(cond, self.retry.unwrap_or(self.give_up));
    }

    pub fn masked<T>(&mut self, keep: Option<Val>, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mask, keep);
        let result = write(self);
        self.mask = outer;
        result
    }

    pub fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_nested, true);
        let result = write(self);
        self.is_nested = outer;
        result
    }

    /// A loop, or with `unroll` a few copies of its body.
    pub fn each_index(&mut self, count: Val, unroll: bool, mut body: impl FnMut(&mut Self, Val) -> Res<()>) -> Res<()> {
        self.check_effort()?;
        match count.as_int() {
            Some(count) if count <= if unroll { UNROLLED } else { 1 } => {
                (0..count).try_for_each(|index| body(self, Val::Int(index)))
            }
            _ => {
                let outer = self.flat_loop;
                let written = self.nested(|cx| {
                    cx.repeat(count, cx.source, |cx, index| {
                        cx.flat_loop = if let Val::Reg(index) = index { Some(index) } else { None };
                        body(cx, index)
                    })
                });
                self.flat_loop = outer;
                written
            }
        }
    }

    fn may_go_in_lanes(&self) -> bool {
        self.flat_loop.is_some()
    }

    /// The innermost loop has a branch, which keeps it out of lanes.
    pub fn note_a_branch(&mut self) {
        self.flat_loop = None;
    }

    fn note_a_row(&mut self, node: Val) {
        self.flat_loop.take_if(|index| matches!(node, Val::Reg(node) if node.0 >= index.0));
    }

    /// One of two pieces of code.
    fn either(
        &mut self,
        cond: Val,
        then: impl FnOnce(&mut Self) -> Res<()>,
        otherwise: impl FnOnce(&mut Self) -> Res<()>,
    ) -> Res<()> {
        if let Some(known) = cond.as_int() {
            return if known != 0 { then(self) } else { otherwise(self) };
        }
        let ((then, first), (otherwise, second)) = (self.capture(then), self.capture(otherwise));
        self.push(Stmt::If { cond, rare: false, then, otherwise });
        first.and(second)
    }

    /// How many pieces of a size some items make.
    fn pieces(&mut self, len: Val, size: Val) -> Val {
        let spare = self.sub(size, Val::Int(1));
        let rounded = self.add(len, spare);
        match size.as_int().filter(|size| size.count_ones() == 1) {
            Some(size) => self.binary(Binary::ShiftRight, rounded, Val::Int(size.ilog2().into())),
            None => self.binary(Binary::Div, rounded, size),
        }
    }

    /// The start and the length of one of those pieces.
    fn piece(&mut self, len: Val, size: Val, number: Val) -> (Val, Val) {
        let start = self.mul(number, size);
        let rest = self.sub(len, start);
        (start, self.min(rest, size))
    }

    /// Finds something out by emitting code that is then thrown away.
    pub fn probe<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (sinks, stand_ins, flat_loop) = (self.sinks.len(), self.stand_ins, self.flat_loop);
        let was_probing = std::mem::replace(&mut self.is_probing, true);
        let (_, result) = self.nested(|cx| cx.capture(write));
        self.is_probing = was_probing;
        self.sinks.truncate(sinks);
        (self.stand_ins, self.flat_loop) = (stand_ins, flat_loop);
        result
    }
}
