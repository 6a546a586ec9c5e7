//! One function of the loop IR to one of Cranelift's. The entry point is [`translate`].

use super::Symbols;
use super::wide::Leaf;
use crate::loops::ir::{self, Address, Binary, COPY_STEP, Cell, Cond, Expr, Reg, Stmt, Target, Type, Unary, Val};
use crate::loops::vector::Vectorised;
use crate::source::Span;
use carrier_runtime::abi::HALT_REQUESTS;
use cranelift_codegen::entity::EntityRef;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{
    self as clif, Block, FuncRef, GlobalValue, Inst, InstBuilder, MemFlagsData, SourceLoc, StackSlot, StackSlotData,
    StackSlotKind, Value, types,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};
use cranelift_module::FuncId;
use std::collections::HashMap;
use std::rc::Rc;

/// Which source the code came from, for the listing.
#[derive(Default)]
pub struct Notes {
    pub loops: HashMap<Block, Span>,
    pub instructions: HashMap<Inst, Span>,
    /// An instruction's `SourceLoc` is its number here, if the symbols ask for places.
    pub places: Vec<Place>,
}

/// Where some code comes from, and whether a listing shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub source: Span,
    pub is_shown: bool,
}

impl Notes {
    pub fn place(&self, location: SourceLoc) -> Option<Place> {
        self.places.get(location.bits() as usize).copied()
    }
}

pub struct Translator<'a, 'm> {
    pub function: &'a ir::Function,
    symbols: &'a mut Symbols<'m>,
    pub builder: FunctionBuilder<'a>,
    /// A truth value stays a byte, as comparisons give it, until it is needed as a number.
    registers: Vec<Option<Value>>,
    /// What each byte that is the opposite of another is the opposite of.
    opposites: HashMap<Value, Value>,
    pub variables: Vec<Variable>,
    areas: Vec<Option<StackSlot>>,
    labels: Vec<Block>,
    callees: HashMap<FuncId, FuncRef>,
    data: [GlobalValue; 3],
    /// What its leaves are passed.
    record: Option<StackSlot>,
    /// The code being written rarely runs.
    rare: bool,
    /// The index of the loop around the one being written.
    outer_index: Option<Reg>,
    /// The current block has its last instruction.
    ended: bool,
    place: Place,
    pub notes: Notes,
}

fn machine_type(holds: Type) -> clif::Type {
    if holds == Type::Float { types::F64 } else { types::I64 }
}

pub fn plain() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}

pub fn conditions(cond: Cond) -> (IntCC, FloatCC) {
    match cond {
        Cond::Eq => (IntCC::Equal, FloatCC::Equal),
        Cond::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        Cond::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        Cond::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Cond::Outside | Cond::Unordered => (IntCC::UnsignedGreaterThanOrEqual, FloatCC::Unordered),
    }
}

pub fn translate(
    function: &ir::Function,
    symbols: &mut Symbols,
    out: &mut clif::Function,
    scratch: &mut FunctionBuilderContext,
) -> Notes {
    let data =
        [symbols.constants, symbols.globals, symbols.masks].map(|id| symbols.module.declare_data_in_func(id, out));
    let config = symbols.module.target_config();
    let mut builder = FunctionBuilder::new(out, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let mut registers = vec![None; function.registers.len()];
    function
        .parameters
        .iter()
        .zip(builder.block_params(entry))
        .for_each(|(reg, &parameter)| registers[reg.0 as usize] = Some(parameter));
    let variables = function.variables.iter().map(|&holds| builder.declare_var(machine_type(holds))).collect();
    let area = |&bytes: &u32| {
        (bytes > 0).then(|| builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3)))
    };
    let areas = function.areas.iter().map(area).collect();
    let labels = (0..function.labels).map(|_| builder.create_block()).collect();
    let (callees, notes) = (HashMap::new(), Notes::default());
    let mut translator = Translator {
        opposites: HashMap::new(),
        function,
        symbols,
        builder,
        registers,
        variables,
        areas,
        labels,
        callees,
        data,
        record: None,
        rare: false,
        outer_index: None,
        ended: false,
        place: Place { source: function.source, is_shown: false },
        notes,
    };
    translator.body(&function.body);
    translator.builder.seal_all_blocks();
    translator.builder.finalize(config);
    translator.notes
}

impl Translator<'_, '_> {
    pub fn new_block(&mut self) -> Block {
        let block = self.builder.create_block();
        if self.rare {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Goes on in a block that all its predecessors already lead to.
    pub fn resume(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
        self.ended = false;
    }

    fn jump(&mut self, to: Block) {
        if !std::mem::replace(&mut self.ended, true) {
            self.builder.ins().jump(to, &[]);
        }
    }

    fn callee(&mut self, target: Target) -> FuncRef {
        let id = self.symbols.function(target);
        self.reference(id)
    }

    fn reference(&mut self, id: FuncId) -> FuncRef {
        *self.callees.entry(id).or_insert_with(|| {
            let callee = self.symbols.module.declare_func_in_func(id, self.builder.func);
            // The runtime is linked into the same file, so no call needs the linkage table.
            self.builder.func.dfg.ext_funcs[callee].colocated |= !self.symbols.is_jit;
            callee
        })
    }

    fn data_address(&mut self, which: usize, offset: u32) -> Value {
        let base = self.builder.ins().symbol_value(types::I64, self.data[which]);
        self.builder.ins().iadd_imm_s(base, i64::from(offset))
    }

    /// The load is atomic, so that it is neither hoisted nor merged with an earlier one.
    fn halted(&mut self) -> Value {
        assert!(self.symbols.is_jit, "only this process has that address");
        let address = self.value(Val::size(HALT_REQUESTS.as_ptr().expose_provenance()));
        self.builder.ins().atomic_load(types::I64, MemFlagsData::trusted(), address)
    }

    /// Lets Ctrl-C end a loop at the REPL.
    pub fn poll(&mut self) {
        if let (true, Some(give_up)) = (self.symbols.is_jit, self.function.give_up) {
            let halted = self.halted();
            self.leave_if(halted, give_up);
        }
    }

    fn leave_if(&mut self, cond: Value, label: ir::Label) {
        let next = self.new_block();
        self.branch(cond, self.labels[label.0 as usize], next);
        self.resume(next);
    }

    /// Cranelift would compute a negation, where the other way round needs only the comparison's flags.
    fn branch(&mut self, cond: Value, yes: Block, no: Block) {
        match self.opposites.get(&cond) {
            Some(&opposite) => self.branch(opposite, no, yes),
            None => _ = self.builder.ins().brif(cond, yes, &[], no, &[]),
        }
    }

    /// Whether a loop's count is the same for each round of the loop around it, so that a branch on it is foreseen.
    pub fn is_steady(&self, count: Val) -> bool {
        matches!((count, self.outer_index), (Val::Reg(count), Some(index)) if count.0 < index.0)
    }

    /// The wide forms that a loop has and may be long enough for, from the one that needs most items.
    pub fn leaves(&mut self, plan: &Vectorised, count: Val) -> Vec<(FuncRef, Rc<Leaf>)> {
        if !self.symbols.has_leaves || self.rare {
            return Vec::new();
        }
        let leaves = Leaf::all(self.function, plan, count, self.outer_index.is_some());
        let declare = |leaf| {
            let leaf = Rc::new(leaf);
            let id = self.symbols.add_leaf(&self.function.name, Rc::clone(&leaf), self.place);
            (self.reference(id), leaf)
        };
        leaves.into_iter().map(declare).collect()
    }

    /// The address of room for a leaf's record.
    pub fn record(&mut self, bytes: usize) -> Value {
        let empty = || self.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3));
        let slot = *self.record.get_or_insert_with(empty);
        let size = &mut self.builder.func.sized_stack_slots[slot].size;
        *size = (*size).max(bytes as u32);
        self.builder.ins().stack_addr(types::I64, slot, 0)
    }

    pub fn masks(&mut self) -> Value {
        self.data_address(2, 0)
    }

    /// A value as it is held, which for a truth value may be a byte.
    pub fn raw(&mut self, val: Val) -> Value {
        match val {
            Val::Reg(reg) => self.registers[reg.0 as usize].expect("a register is assigned before its uses"),
            Val::Int(n) => self.builder.ins().iconst(types::I64, n),
            Val::Float(bits) => self.builder.ins().f64const(f64::from_bits(bits)),
            Val::Frame(area, offset) => {
                let slot = self.areas[area.0 as usize].expect("an area in use has a size");
                // Cranelift computes a sum with a constant anew at each use. It would keep each `stack_addr` in a
                // register of its own from its first use on, which is quadratic in a large frame.
                let start = self.builder.ins().stack_addr(types::I64, slot, 0);
                self.builder.ins().iadd_imm_s(start, i64::from(offset))
            }
            Val::Constant(offset) => self.data_address(0, offset),
            Val::Global(offset) => self.data_address(1, offset),
            Val::Symbol(name) => {
                let id = self.symbols.passed_on(name);
                let callee = self.reference(id);
                self.builder.ins().func_addr(types::I64, callee)
            }
            Val::Function(number) => {
                let callee = self.callee(Target::Function(number));
                self.builder.ins().func_addr(types::I64, callee)
            }
        }
    }

    fn is_byte(&self, val: Val) -> bool {
        matches!(val, Val::Reg(reg) if self.registers[reg.0 as usize].is_some_and(|value| self.builder.func.dfg.value_type(value) == types::I8))
    }

    pub fn value(&mut self, val: Val) -> Value {
        let raw = self.raw(val);
        if self.is_byte(val) { self.builder.ins().uextend(types::I64, raw) } else { raw }
    }

    fn define(&mut self, reg: Reg, value: Value) {
        self.registers[reg.0 as usize] = Some(value);
    }

    fn address(&mut self, address: Address) -> (Value, i32) {
        let (base, width) = (self.value(address.base), address.cell.width());
        if let Some(offset) = address
            .index
            .as_int()
            .and_then(|index| i32::try_from(index.checked_mul(width)?.checked_add(address.offset.into())?).ok())
        {
            return (base, offset);
        }
        let index = self.value(address.index);
        let bytes = if width == 1 { index } else { self.builder.ins().ishl_imm_u(index, i64::from(width.ilog2())) };
        (self.builder.ins().iadd(base, bytes), address.offset)
    }

    /// The instructions that follow come from a place.
    fn move_to(&mut self, place: Place) {
        self.place = place;
        if self.notes.places.last() != Some(&place) {
            self.builder.set_srcloc(SourceLoc::new(self.notes.places.len() as u32));
            self.notes.places.push(place);
        }
    }

    fn body(&mut self, body: &[Stmt]) {
        let (Some(shown), outer) = (self.symbols.places, self.place) else { return self.statements(body, |_, _| ()) };
        self.statements(body, |this, stmt| {
            let source = this.function.source_of(stmt).unwrap_or(this.place.source);
            this.move_to(Place { source, is_shown: shown.has(stmt) });
        });
        self.move_to(outer);
    }

    /// Statements that a loop's vector form needs, which count as part of the loop.
    pub fn setup(&mut self, setup: &[Stmt]) {
        self.statements(setup, |_, _| ());
    }

    fn statements(&mut self, body: &[Stmt], before_each: impl Fn(&mut Self, &Stmt)) {
        let mut source = None;
        for stmt in body {
            before_each(self, stmt);
            if self.ended && !matches!(stmt, Stmt::Label { .. }) {
                let unreachable = self.new_block();
                self.resume(unreachable);
            }
            let first = Inst::new(self.builder.func.dfg.num_insts());
            self.statement(stmt);
            if let Stmt::Source(span) = stmt {
                source = Some(*span);
            } else if let Some(span) = source.take_if(|_| first.index() < self.builder.func.dfg.num_insts()) {
                self.notes.instructions.insert(first, span);
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(reg, expr) => {
                let value = self.expression(*expr);
                self.define(*reg, value);
            }
            Stmt::Checked { result, overflow, op, left, right } => {
                let (a, b) = (self.value(*left), self.value(*right));
                let (value, overflowed) = super::overflow::checked(&mut self.builder, *op, (*left, a), (*right, b));
                self.define(*result, value);
                self.define(*overflow, overflowed);
            }
            Stmt::Set(var, value) => {
                let value = self.value(*value);
                self.builder.def_var(self.variables[var.0 as usize], value);
            }
            Stmt::Store(address, value) => {
                let as_is = self.is_byte(*value) && address.cell.width() == 1;
                let ((pointer, offset), value) =
                    (self.address(*address), if as_is { self.raw(*value) } else { self.value(*value) });
                match address.cell.width() {
                    1 if !as_is => self.builder.ins().istore8(plain(), value, pointer, offset),
                    2 => self.builder.ins().istore16(plain(), value, pointer, offset),
                    4 => self.builder.ins().istore32(plain(), value, pointer, offset),
                    _ => self.builder.ins().store(plain(), value, pointer, offset),
                };
            }
            Stmt::Copy { to, from, bytes } => self.copy(*to, *from, *bytes),
            Stmt::Call { result, target, arguments } => {
                let (callee, arguments) =
                    (self.callee(*target), arguments.iter().map(|&val| self.value(val)).collect::<Vec<_>>());
                let call = self.builder.ins().call(callee, &arguments);
                result.iter().for_each(|&reg| self.define(reg, self.builder.inst_results(call)[0]));
            }
            Stmt::For { index, count, body, source, vector } => {
                self.counted_loop(*index, *count, body, *source, vector.as_deref())
            }
            Stmt::If { cond, rare, then, otherwise } => self.conditional(*cond, *rare, then, otherwise),
            Stmt::Label { label, rare } => {
                let block = self.labels[label.0 as usize];
                self.jump(block);
                if *rare {
                    self.builder.set_cold_block(block);
                }
                self.builder.switch_to_block(block);
                (self.rare, self.ended) = (*rare, false);
            }
            Stmt::Goto(label) => self.jump(self.labels[label.0 as usize]),
            Stmt::GotoIf(cond, label) => {
                let cond = self.raw(*cond);
                self.leave_if(cond, *label);
            }
            Stmt::Switch { value, cases, otherwise } => {
                let (mut switch, value) = (Switch::new(), self.value(*value));
                cases.iter().for_each(|&(case, label)| switch.set_entry(case as u128, self.labels[label.0 as usize]));
                switch.emit(&mut self.builder, value, self.labels[otherwise.0 as usize]);
                self.ended = true;
            }
            Stmt::Return(value) => {
                let value = [self.value(*value)];
                self.builder.ins().return_(if self.function.keeps_registers { &[] } else { &value });
                self.ended = true;
            }
            Stmt::Source(_) | Stmt::Unpadded | Stmt::InOrder => {}
        }
    }

    /// The test is at the bottom, so that an iteration takes one branch.
    fn counted_loop(&mut self, index: Reg, count: Val, body: &[Stmt], source: Span, vector: Option<&Vectorised>) {
        let (after, was_rare) = (self.new_block(), self.rare);
        let start = match vector {
            Some(plan) => super::vector::translate(self, plan, count, after, source),
            None => self.value(Val::Int(0)),
        };
        let count = self.value(count);
        self.rare |= vector.is_some_and(|plan| plan.masked_tail);
        let top = self.new_block();
        self.notes.loops.insert(top, source);
        let (counter, any) = (
            self.builder.append_block_param(top, types::I64),
            self.builder.ins().icmp(IntCC::SignedGreaterThan, count, start),
        );
        self.builder.ins().brif(any, top, &[start.into()], after, &[]);
        self.builder.switch_to_block(top);
        self.define(index, counter);
        self.poll();
        let outer_index = self.outer_index.replace(index);
        self.body(body);
        self.outer_index = outer_index;
        if !self.ended {
            let next = self.builder.ins().iadd_imm_s(counter, 1);
            let more = self.builder.ins().icmp(IntCC::SignedLessThan, next, count);
            self.builder.ins().brif(more, top, &[next.into()], after, &[]);
        }
        self.builder.seal_block(top);
        self.rare = was_rare;
        self.resume(after);
    }

    fn conditional(&mut self, cond: Val, rare: bool, then: &[Stmt], otherwise: &[Stmt]) {
        let (cond, after, was_rare) = (self.raw(cond), self.new_block(), self.rare);
        let second = if otherwise.is_empty() { after } else { self.new_block() };
        self.rare |= rare;
        let first = self.new_block();
        self.branch(cond, first, second);
        for (block, body) in [(first, then), (second, otherwise)].into_iter().filter(|&(block, _)| block != after) {
            self.resume(block);
            self.body(body);
            self.jump(after);
            self.rare = was_rare;
        }
        self.resume(after);
    }

    /// Whole steps, the first of them unconditional: most rows then cost no branch that can be missed.
    fn copy(&mut self, to: Val, from: Val, bytes: Val) {
        let (to, from, bytes, zero) = (self.value(to), self.value(from), self.value(bytes), self.value(Val::Int(0)));
        let (top, after) = (self.new_block(), self.new_block());
        let done = self.builder.append_block_param(top, types::I64);
        self.builder.ins().jump(top, &[zero.into()]);
        self.builder.switch_to_block(top);
        let (to, from) = (self.builder.ins().iadd(to, done), self.builder.ins().iadd(from, done));
        for offset in (0..COPY_STEP as i32).step_by(16) {
            let vector = self.builder.ins().load(types::I8X16, plain(), from, offset);
            self.builder.ins().store(plain(), vector, to, offset);
        }
        let next = self.builder.ins().iadd_imm_s(done, COPY_STEP);
        let more = self.builder.ins().icmp(IntCC::SignedLessThan, next, bytes);
        self.builder.ins().brif(more, top, &[next.into()], after, &[]);
        self.builder.seal_block(top);
        self.resume(after);
    }

    fn reinterpret(&mut self, to: clif::Type, value: Value) -> Value {
        self.builder.ins().bitcast(to, MemFlagsData::new(), value)
    }

    fn expression(&mut self, expr: Expr) -> Value {
        let is_float = |val: Val| self.function.type_of(val) == Type::Float;
        match expr {
            Expr::Unary(op, a) => {
                let (float, a) = (is_float(a), self.value(a));
                match op {
                    Unary::Negate => self.builder.ins().fneg(a),
                    Unary::Abs => self.builder.ins().fabs(a),
                    Unary::Popcount => self.builder.ins().popcnt(a),
                    Unary::Sqrt => self.builder.ins().sqrt(a),
                    Unary::Round => self.builder.ins().nearest(a),
                    Unary::ToFloat => self.builder.ins().fcvt_from_sint(types::F64, a),
                    Unary::ToInt => self.builder.ins().fcvt_to_sint_sat(types::I64, a),
                    Unary::Reinterpret => self.reinterpret(if float { types::I64 } else { types::F64 }, a),
                }
            }
            Expr::Binary(op, a, b) if is_float(a) => {
                let (a, b) = (self.value(a), self.value(b));
                self.float_binary(op, a, b)
            }
            Expr::Binary(Binary::Xor, a, Val::Int(1)) if self.is_byte(a) => {
                let truth = self.raw(a);
                let opposite = self.builder.ins().bxor_imm_u(truth, 1);
                self.opposites.insert(opposite, truth);
                opposite
            }
            Expr::Binary(op, a, b) => {
                let on_bytes = matches!(op, Binary::And | Binary::Or | Binary::Xor) && self.is_byte(a);
                let (a, b) = match b {
                    Val::Int(n @ (0 | 1)) if on_bytes => (self.raw(a), self.builder.ins().iconst(types::I8, n)),
                    _ if on_bytes && self.is_byte(b) => (self.raw(a), self.raw(b)),
                    _ => (self.value(a), self.value(b)),
                };
                self.integer_binary(op, a, b)
            }
            Expr::Compare(cond, a, b) => {
                let (float, a, b) = (is_float(a), self.value(a), self.value(b));
                let (integers, floats) = conditions(cond);
                if float { self.builder.ins().fcmp(floats, a, b) } else { self.builder.ins().icmp(integers, a, b) }
            }
            // A select on floats would become a branch, which random data makes slow.
            Expr::Select(cond, a, b) if is_float(a) => {
                let (cond, a, b) = (self.raw(cond), self.value(a), self.value(b));
                let (a, b) = (self.reinterpret(types::I64, a), self.reinterpret(types::I64, b));
                let bits = self.builder.ins().select(cond, a, b);
                self.reinterpret(types::F64, bits)
            }
            Expr::Select(cond, a, b) => {
                let (cond, a, b) = (self.raw(cond), self.value(a), self.value(b));
                self.builder.ins().select(cond, a, b)
            }
            Expr::Load(address) => {
                let (pointer, offset) = self.address(address);
                match address.cell {
                    Cell::Truth | Cell::U8 => self.builder.ins().uload8(types::I64, plain(), pointer, offset),
                    Cell::U32 => self.builder.ins().uload32(plain(), pointer, offset),
                    Cell::I8 => self.builder.ins().sload8(types::I64, plain(), pointer, offset),
                    Cell::I16 => self.builder.ins().sload16(types::I64, plain(), pointer, offset),
                    Cell::I32 => self.builder.ins().sload32(plain(), pointer, offset),
                    cell => self.builder.ins().load(machine_type(cell.holds()), plain(), pointer, offset),
                }
            }
            Expr::Within(integer, ..) => self.value(integer),
            Expr::Halted => self.halted(),
            Expr::Get(var) => self.builder.use_var(self.variables[var.0 as usize]),
        }
    }

    pub fn float_binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        match op {
            Binary::Add => self.builder.ins().fadd(a, b),
            Binary::Sub => self.builder.ins().fsub(a, b),
            Binary::Mul => self.builder.ins().fmul(a, b),
            Binary::Div => self.builder.ins().fdiv(a, b),
            // This pattern is one instruction, where `fmin` and `fmax` branch on not-a-number.
            _ => {
                let (low, high) = if op == Binary::Min { (a, b) } else { (b, a) };
                let less = self.builder.ins().fcmp(FloatCC::LessThan, low, high);
                self.builder.ins().select(less, a, b)
            }
        }
    }

    pub fn integer_binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let instructions = self.builder.ins();
        match op {
            Binary::Add => instructions.iadd(a, b),
            Binary::Sub => instructions.isub(a, b),
            Binary::Mul => instructions.imul(a, b),
            Binary::Div => instructions.sdiv(a, b),
            Binary::Rem => instructions.srem(a, b),
            Binary::Quot => instructions.udiv(a, b),
            Binary::Mod => instructions.urem(a, b),
            Binary::Residue => {
                let rest = instructions.srem(a, b);
                let sign = self.builder.ins().sshr_imm_u(rest, 63);
                let correction = self.builder.ins().band(sign, b);
                self.builder.ins().iadd(rest, correction)
            }
            Binary::Min => instructions.smin(a, b),
            Binary::Max => instructions.smax(a, b),
            Binary::And => instructions.band(a, b),
            Binary::Or => instructions.bor(a, b),
            Binary::Xor => instructions.bxor(a, b),
            Binary::ShiftRight => instructions.sshr(a, b),
            Binary::ShiftLeft => instructions.ishl(a, b),
            Binary::ShiftRightUnsigned => instructions.ushr(a, b),
        }
    }
}
