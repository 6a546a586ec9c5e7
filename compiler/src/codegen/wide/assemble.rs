//! Lays out a leaf and encodes it. The entry point is [`assemble`].
//!
//! A leaf starts with a jump to the loop for the processor's level. Each loop has its constants
//! first, and then its way out, so that every address is known when it is needed.

use super::registers::{Place, Placed, allocate};
use super::steps::{Isa, Life, Operand, Reach, Selected, Value};
use super::{ALIGNMENT, input_offset};
use carrier_runtime::abi::AVX512;
use iced_x86::Register::{self, R8, R9, R10, R11, RAX, RBP, RCX, RDI, RDX, RIP, RSI, RSP};
use iced_x86::{Code, Encoder, FastFormatter, Instruction, MemoryOperand, Mnemonic, OpKind};
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::LazyLock;

const RECORD: Register = RDI;
const COUNT: Register = RSI;
const LEVEL: Register = RDX;
const INDEX: Register = RAX;
const MINUS_INDEX: Register = RCX;
/// For the first addresses. Any other is loaded into `SCRATCH` at each use.
const POINTERS: [Register; 4] = [RDX, R8, R9, R10];
const SCRATCH: Register = R11;
/// The vector registers that the caller may have values in, of which it uses 128 bits.
const CALLERS: usize = 16;
/// How many bytes before their turn items are fetched. The processor's own guesses stop at each page.
const AHEAD: i64 = 1024;
const CACHE_LINE: usize = 64;

/// The encodings of each mnemonic, the shorter kind first.
static CODES: LazyLock<HashMap<Mnemonic, Vec<Code>>> = LazyLock::new(|| {
    let mut codes: HashMap<Mnemonic, Vec<Code>> = HashMap::new();
    Code::values().for_each(|code| codes.entry(code.mnemonic()).or_default().push(code));
    codes
});

#[derive(Clone, Copy)]
enum Argument {
    Register(Register),
    Memory(MemoryOperand),
    Byte(u8),
}

fn at(base: Register, offset: usize) -> MemoryOperand {
    MemoryOperand::with_base_displ(base, offset as i64)
}

struct Assembler {
    code: Vec<u8>,
    listing: Listing,
    encoder: Encoder,
}

/// Instructions with their offsets. It becomes text only if it is shown.
#[derive(Default)]
pub struct Listing(Vec<(u64, Instruction)>);

impl fmt::Display for Listing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut formatter = FastFormatter::new();
        self.0.iter().try_for_each(|(offset, instruction)| {
            let mut text = String::new();
            formatter.format(instruction, &mut text);
            writeln!(out, "  {offset:04x}  {text}")
        })
    }
}

pub fn assemble(avx2: &Selected, avx512: &Selected) -> Option<(Vec<u8>, Listing)> {
    let mut out = Assembler { code: Vec::new(), listing: Listing::default(), encoder: Encoder::new(64) };
    out.dispatch([0, 0])?;
    out.listing.0.clear();
    let entries = [Loop::write(&mut out, avx2)?, Loop::write(&mut out, avx512)?];
    let (mut code, listing) = (std::mem::take(&mut out.code), std::mem::take(&mut out.listing));
    out.dispatch(entries)?;
    code[..out.code.len()].copy_from_slice(&out.code);
    out.listing.0.extend(listing.0);
    Some((code, out.listing))
}

impl Assembler {
    fn here(&self) -> u64 {
        self.code.len() as u64
    }

    fn align(&mut self) {
        const BREAKPOINT: u8 = 0xCC;
        self.code.resize(self.code.len().next_multiple_of(ALIGNMENT as usize), BREAKPOINT);
    }

    fn put<E>(&mut self, instruction: Result<Instruction, E>) -> Option<()> {
        let (instruction, here) = (instruction.ok()?, self.here());
        let (encoded, bytes) = (self.encoder.encode(&instruction, here), self.encoder.take_buffer());
        encoded.ok()?;
        self.code.extend(bytes);
        self.listing.0.push((here, instruction));
        Some(())
    }

    fn jump(&mut self, code: Code, to: u64) -> Option<()> {
        self.put(Instruction::with_branch(code, to))
    }

    fn dispatch(&mut self, [avx2, avx512]: [u64; 2]) -> Option<()> {
        self.put(Instruction::with2(Code::Cmp_rm64_imm8, LEVEL, i32::from(AVX512)))?;
        self.jump(Code::Je_rel32_64, avx512)?;
        self.jump(Code::Jmp_rel32_64, avx2)
    }

    /// In the first encoding that takes these arguments.
    fn vector(&mut self, mnemonic: Mnemonic, arguments: &[Argument], mask: Register) -> Option<()> {
        let mut instruction = Instruction::default();
        instruction.set_op_mask(mask);
        for (number, &argument) in (0..).zip(arguments) {
            match argument {
                Argument::Register(register) => instruction.set_op_register(number, register),
                Argument::Byte(byte) => {
                    instruction.set_op_kind(number, OpKind::Immediate8);
                    instruction.set_immediate8(byte);
                }
                Argument::Memory(memory) => {
                    instruction.set_op_kind(number, OpKind::Memory);
                    instruction.set_memory_base(memory.base);
                    instruction.set_memory_index(memory.index);
                    instruction.set_memory_index_scale(memory.scale);
                    instruction.set_memory_displacement64(memory.displacement as u64);
                    instruction.set_memory_displ_size(memory.displ_size);
                }
            }
        }
        CODES[&mnemonic].iter().find_map(|&code| {
            instruction.set_code(code);
            (instruction.op_count() as usize == arguments.len()).then(|| self.put(Ok::<_, ()>(instruction)))?
        })
    }
}

struct Loop<'a> {
    out: &'a mut Assembler,
    isa: Isa,
    constants: HashMap<Value, u64>,
    /// The inputs that are addresses, in the order of [`POINTERS`].
    pointers: Vec<usize>,
    goes_backwards: bool,
    /// The bytes that it needs on the stack.
    frame: usize,
    way_out: u64,
}

impl Loop<'_> {
    /// Gives its entry.
    fn write(out: &mut Assembler, selected: &Selected) -> Option<u64> {
        let (allocated, mut constants, mut pointers) = (allocate(selected)?, HashMap::new(), Vec::new());
        out.align();
        for (number, life) in selected.lives.iter().enumerate() {
            if let Life::Constant(bytes) = life {
                constants.insert(Value(number), out.here());
                out.code.extend(bytes);
            }
        }
        let mut goes_backwards = false;
        for &operand in selected.body.iter().flat_map(|step| &step.operands) {
            if let Operand::Items { input, backwards, .. } = operand {
                pointers.extend((!pointers.contains(&input)).then_some(input));
                goes_backwards |= backwards;
            }
        }
        out.align();
        let (way_out, isa, frame) = (out.here(), selected.isa, allocated.frame);
        let mut this = Loop { out, isa, constants, pointers, goes_backwards, frame, way_out };
        let [before, body, after] = &allocated.parts;
        let callers = (0..allocated.registers).map(|number| this.number(number)).filter(|&number| number < CALLERS);
        let saved: Vec<[Argument; 2]> = (callers.zip((allocated.frame..).step_by(16)))
            .map(|(number, offset)| {
                [Argument::Register(Register::XMM0 + number as u32), Argument::Memory(at(RSP, offset))]
            })
            .collect();
        this.frame += 16 * saved.len();

        this.all(after)?;
        this.leave(&saved)?;
        let entry = this.out.here();
        let spare = if selected.reach == Reach::WholeSteps { selected.items - 1 } else { 0 };
        this.enter(&saved, spare)?;
        this.all(before)?;
        this.repeat(body, selected).map(|()| entry)
    }

    /// AVX-512 starts with the registers that need not be saved.
    fn number(&self, register: usize) -> usize {
        if self.isa == Isa::Avx512 { (register + CALLERS) % self.isa.registers() } else { register }
    }

    /// The general registers that it changes, and so must save.
    fn changed(&self) -> Vec<Register> {
        let others = [
            (MINUS_INDEX, self.goes_backwards),
            (SCRATCH, self.pointers.len() > POINTERS.len()),
            (RBP, self.frame > 0),
        ];
        let others = others.into_iter().filter_map(|(register, is_used)| is_used.then_some(register));
        [INDEX, COUNT].into_iter().chain(POINTERS.into_iter().take(self.pointers.len())).chain(others).collect()
    }

    /// No step starts among the last `spare` items.
    fn enter(&mut self, saved: &[[Argument; 2]], spare: usize) -> Option<()> {
        let (changed, out) = (self.changed(), &mut *self.out);
        changed.into_iter().try_for_each(|register| out.put(Instruction::with1(Code::Push_r64, register)))?;
        if self.frame > 0 {
            out.put(Instruction::with2(Code::Mov_r64_rm64, RBP, RSP))?;
            out.put(Instruction::with2(Code::Sub_rm64_imm32, RSP, self.frame as i32))?;
            out.put(Instruction::with2(Code::And_rm64_imm8, RSP, -(ALIGNMENT as i32)))?;
        }
        saved
            .iter()
            .try_for_each(|&[register, home]| out.vector(Mnemonic::Vmovupd, &[home, register], Register::None))?;
        for (register, &input) in POINTERS.into_iter().zip(&self.pointers) {
            out.put(Instruction::with2(Code::Mov_r64_rm64, register, at(RECORD, input_offset(input))))?;
        }
        out.put(Instruction::with2(Code::Sub_rm64_imm32, COUNT, spare as i32))?;
        let mut indices = [INDEX].into_iter().chain(self.goes_backwards.then_some(MINUS_INDEX));
        indices.try_for_each(|index| out.put(Instruction::with2(Code::Xor_r64_rm64, index, index)))
    }

    fn leave(&mut self, saved: &[[Argument; 2]]) -> Option<()> {
        let (changed, out) = (self.changed(), &mut *self.out);
        out.put(Instruction::with2(Code::Mov_rm64_r64, at(RECORD, 0), INDEX))?;
        saved.iter().try_for_each(|restore| out.vector(Mnemonic::Vmovupd, restore, Register::None))?;
        // Older instructions are slow while the upper bits of the caller's registers are in use.
        if !saved.is_empty() {
            out.vector(Mnemonic::Vzeroupper, &[], Register::None)?;
        }
        if self.frame > 0 {
            out.put(Instruction::with2(Code::Mov_r64_rm64, RSP, RBP))?;
        }
        changed.into_iter().rev().try_for_each(|register| out.put(Instruction::with1(Code::Pop_r64, register)))?;
        out.put(Ok::<_, ()>(Instruction::with(Code::Retnq)))
    }

    /// The caller has seen to it that there are enough items for the first step.
    fn repeat(&mut self, body: &[Placed], selected: &Selected) -> Option<()> {
        let (top, items) = (self.out.here(), selected.items as i32);
        if selected.reach == Reach::WholeSteps {
            self.prefetch(body, items)?;
        }
        self.all(body)?;
        self.out.put(Instruction::with2(Code::Add_rm64_imm32, INDEX, items))?;
        if self.goes_backwards {
            self.out.put(Instruction::with2(Code::Sub_rm64_imm32, MINUS_INDEX, items))?;
        }
        self.out.put(Instruction::with2(Code::Cmp_r64_rm64, INDEX, COUNT))?;
        self.out.jump(Code::Jl_rel32_64, top)?;
        self.out.jump(Code::Jmp_rel32_64, self.way_out)
    }

    /// Asks for a later step's part of each array. That cannot fault, wherever it points.
    fn prefetch(&mut self, body: &[Placed], items: i32) -> Option<()> {
        let mut seen = HashSet::new();
        for &place in body.iter().flat_map(|step| &step.places) {
            let Place::Plain(Operand::Items { input, width, backwards, .. }) = place else { continue };
            let bytes = if seen.insert(input) { i64::from(items) * width } else { 0 };
            for distance in (AHEAD..AHEAD + bytes).step_by(CACHE_LINE) {
                let offset = if backwards { -distance } else { distance };
                let line = self.argument(Place::Plain(Operand::Items { input, width, backwards, offset }))?;
                self.out.vector(Mnemonic::Prefetcht0, &[line], Register::None)?;
            }
        }
        Some(())
    }

    fn all(&mut self, instructions: &[Placed]) -> Option<()> {
        for Placed { mnemonic, places, mask, is_test } in instructions {
            let arguments: Vec<Argument> = places.iter().map(|&place| self.argument(place)).collect::<Option<_>>()?;
            let encoded = self.out.vector(*mnemonic, &arguments, *mask);
            debug_assert!(encoded.is_some(), "{mnemonic:?} has no such form");
            encoded?;
            if *is_test {
                self.out.jump(Code::Jne_rel32_64, self.way_out)?;
            }
        }
        Some(())
    }

    fn argument(&mut self, place: Place) -> Option<Argument> {
        let whole = if self.isa == Isa::Avx2 { Register::YMM0 } else { Register::ZMM0 };
        Some(match place {
            Place::Vector(register, is_low) => {
                Argument::Register(if is_low { Register::XMM0 } else { whole } + self.number(register) as u32)
            }
            Place::Addresses(register) => {
                let lanes = whole + self.number(register) as u32;
                Argument::Memory(MemoryOperand::with_base_index_scale_displ_size(Register::None, lanes, 1, 0, 8))
            }
            Place::Frame(offset) => Argument::Memory(at(RSP, offset)),
            Place::Constant(value) => Argument::Memory(at(RIP, self.constants[&value] as usize)),
            Place::Plain(Operand::Record(offset)) => Argument::Memory(at(RECORD, offset)),
            Place::Plain(Operand::Mask(register)) => Argument::Register(register),
            Place::Plain(Operand::Byte(byte)) => Argument::Byte(byte),
            Place::Plain(Operand::Items { input, width, backwards, offset }) => {
                let own = self.pointers.iter().position(|&other| other == input).and_then(|at| POINTERS.get(at));
                if own.is_none() {
                    self.out.put(Instruction::with2(Code::Mov_r64_rm64, SCRATCH, at(RECORD, input_offset(input))))?;
                }
                let (base, index) = (*own.unwrap_or(&SCRATCH), if backwards { MINUS_INDEX } else { INDEX });
                Argument::Memory(MemoryOperand::with_base_index_scale_displ_size(base, index, width as u32, offset, 1))
            }
            Place::Plain(Operand::Whole(_) | Operand::Low(_) | Operand::Addresses(_)) => {
                unreachable!("a value has a place")
            }
        })
    }
}
