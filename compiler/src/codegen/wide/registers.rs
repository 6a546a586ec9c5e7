//! Gives each value of a loop a register, a place in the frame, or both. The entry point is
//! [`allocate`].
//!
//! What is carried keeps a register throughout, and so do the constants and invariants that there
//! is room for. Among the rest, the value whose next use is furthest away gives way.

use super::steps::{Life, Operand, Selected, Step, Value};
use iced_x86::{Mnemonic, Register};
use std::collections::{BTreeMap, HashMap};

/// A larger frame could step over the stack's guard page.
const MAX_FRAME: usize = 3968;
/// The most registers that one instruction needs.
const SCRATCH: usize = 4;

#[derive(Clone, Copy)]
pub enum Place {
    /// With its number, and whether only its first 128 bits are meant.
    Vector(usize, bool),
    /// With the number of the register that has them.
    Addresses(usize),
    Frame(usize),
    Constant(Value),
    /// One that names no value.
    Plain(Operand),
}

pub struct Placed {
    pub mnemonic: Mnemonic,
    pub places: Vec<Place>,
    pub mask: Register,
    pub is_test: bool,
}

pub struct Allocated {
    /// Before the loop, in it, and after it.
    pub parts: [Vec<Placed>; 3],
    /// In bytes.
    pub frame: usize,
    /// It uses no register from this one on.
    pub registers: usize,
}

struct Allocator<'a> {
    selected: &'a Selected,
    /// Those that keep a register throughout.
    pinned: BTreeMap<Value, usize>,
    /// By register, from the first that is not pinned.
    held: Vec<Option<Value>>,
    homes: HashMap<Value, Place>,
    free_homes: Vec<Place>,
    /// The steps of this part that will read each value, last first.
    uses: HashMap<Value, Vec<usize>>,
    frame: usize,
    registers: usize,
    out: Vec<Placed>,
}

pub fn allocate(selected: &Selected) -> Option<Allocated> {
    let pinned: BTreeMap<Value, usize> = worth_pinning(selected)?.into_iter().zip(0..).collect();
    let is_constant = |value: &Value| matches!(selected.lives[value.0], Life::Constant(_));
    let constants = (0..selected.lives.len()).map(Value).filter(is_constant);
    let mut this = Allocator {
        selected,
        held: vec![None; selected.isa.registers() - pinned.len()],
        homes: constants.map(|value| (value, Place::Constant(value))).collect(),
        free_homes: Vec::new(),
        uses: HashMap::new(),
        frame: 0,
        registers: pinned.len(),
        out: Vec::new(),
        pinned: pinned.clone(),
    };
    for (value, register) in pinned.into_iter().filter(|(value, _)| is_constant(value)) {
        this.copy(Place::Vector(register, false), Place::Constant(value));
    }
    let parts = [&selected.before, &selected.body, &selected.after].map(|steps| this.part(steps));
    (this.frame <= MAX_FRAME).then_some(Allocated { parts, frame: this.frame, registers: this.registers })
}

fn uses(steps: &[Step]) -> HashMap<Value, Vec<usize>> {
    let mut uses: HashMap<Value, Vec<usize>> = HashMap::new();
    for (at, step) in steps.iter().enumerate().rev() {
        step.sources().for_each(|value| uses.entry(value).or_default().push(at));
    }
    uses
}

/// `None` if too many values are carried.
fn worth_pinning(selected: &Selected) -> Option<Vec<Value>> {
    let (uses, life) = (uses(&selected.body), |value: Value| &selected.lives[value.0]);
    let mut waiting = vec![0; selected.body.len()];
    for (at, step) in selected.body.iter().enumerate().filter(|(_, step)| step.assigns) {
        if let Some(value) = step.operands[0].value().filter(|&value| *life(value) == Life::Short) {
            waiting[at..uses.get(&value).map_or(at, |uses| uses[0])].iter_mut().for_each(|count| *count += 1);
        }
    }
    let values = || (0..selected.lives.len()).map(Value);
    let mut pinned: Vec<Value> = values().filter(|&value| *life(value) == Life::Carried).collect();
    let unpinned = selected.isa.registers().checked_sub(pinned.len()).filter(|&rest| rest >= SCRATCH)?;
    let spare = unpinned.saturating_sub((waiting.into_iter().max().unwrap_or(0) + 1).max(SCRATCH));
    let is_steady = |&value: &Value| matches!(life(value), Life::Constant(_) | Life::Invariant);
    let mut steady: Vec<Value> = values().filter(is_steady).filter(|value| uses.contains_key(value)).collect();
    steady.sort_by_key(|value| std::cmp::Reverse(uses[value].len()));
    pinned.extend(steady.into_iter().take(spare));
    Some(pinned)
}

impl Allocator<'_> {
    fn copy(&mut self, to: Place, from: Place) {
        let places = vec![to, from];
        self.out.push(Placed { mnemonic: Mnemonic::Vmovupd, places, mask: Register::None, is_test: false });
    }

    fn part(&mut self, steps: &[Step]) -> Vec<Placed> {
        self.uses = uses(steps);
        steps.iter().for_each(|step| self.step(step));
        self.held.fill(None);
        std::mem::take(&mut self.out)
    }

    fn register_of(&self, value: Value) -> Option<usize> {
        let unpinned = || self.held.iter().position(|&held| held == Some(value)).map(|at| self.pinned.len() + at);
        self.pinned.get(&value).copied().or_else(unpinned)
    }

    fn save(&mut self, value: Value, register: usize) {
        let home = self.free_homes.pop().unwrap_or_else(|| {
            self.frame += self.selected.isa.vector_bytes();
            Place::Frame(self.frame - self.selected.isa.vector_bytes())
        });
        self.homes.insert(value, home);
        self.copy(home, Place::Vector(register, false));
    }

    /// Finds a register for a value, among those that hold none of `kept`.
    fn take_register(&mut self, value: Value, kept: &[Value]) -> usize {
        let next_use =
            |held: Option<Value>| held.map_or(usize::MAX, |held| self.uses[&held].last().map_or(0, |&at| at));
        let candidates =
            (0..self.held.len()).rev().filter(|&at| self.held[at].is_none_or(|held| !kept.contains(&held)));
        let at = candidates.max_by_key(|&at| next_use(self.held[at])).expect("there are registers for one step");
        let register = self.pinned.len() + at;
        if let Some(evicted) = self.held[at].replace(value).filter(|evicted| !self.homes.contains_key(evicted)) {
            self.save(evicted, register);
        }
        self.registers = self.registers.max(register + 1);
        register
    }

    /// Gives up what a value has, if nothing more in this part reads it.
    fn release_if_spent(&mut self, value: Value) {
        if self.uses.get(&value).is_some_and(|uses| !uses.is_empty()) {
            return;
        }
        self.held.iter_mut().for_each(|held| _ = held.take_if(|held| *held == value));
        if self.selected.lives[value.0] == Life::Short {
            self.free_homes.extend(self.homes.remove(&value));
        }
    }

    fn step(&mut self, step: &Step) {
        let sources: Vec<Value> = step.sources().collect();
        let view = |operand: Operand, register| match operand {
            Operand::Addresses(_) => Place::Addresses(register),
            _ => Place::Vector(register, matches!(operand, Operand::Low(_))),
        };
        let is_gather = step.mnemonic == Mnemonic::Vpgatherqq;
        let mut places = Vec::new();
        for (at, &operand) in step.operands.iter().enumerate().skip(step.assigns.into()) {
            // The second source of any instruction with two may be in memory.
            let may_stay = at == 2 && step.mnemonic != Mnemonic::Vpblendvb && !is_gather;
            places.push(match operand.value().map(|value| (value, self.register_of(value))) {
                None => Place::Plain(operand),
                Some((_, Some(register))) => view(operand, register),
                Some((value, None)) if may_stay => self.homes[&value],
                Some((value, None)) => {
                    let register = self.take_register(value, &sources);
                    self.copy(Place::Vector(register, false), self.homes[&value]);
                    view(operand, register)
                }
            });
        }
        let result = step.operands[0].value().filter(|_| step.assigns);
        // The result of a gather may not share a register with a source.
        if let Some(result) = result.filter(|_| is_gather) {
            self.take_register(result, &sources);
        }
        sources.iter().for_each(|value| _ = self.uses.get_mut(value).map(Vec::pop));
        let free = self.free_homes.len();
        sources.iter().for_each(|&value| self.release_if_spent(value));
        // A value that gives way to the result is saved before the instruction, which may still read these homes.
        let being_read = self.free_homes.split_off(free);

        let result = result.map(|it| (it, self.register_of(it).unwrap_or_else(|| self.take_register(it, &sources))));
        places.splice(..0, result.map(|(_, register)| view(step.operands[0], register)));
        self.out.push(Placed { mnemonic: step.mnemonic, places, mask: step.mask, is_test: step.is_test() });
        self.free_homes.extend(being_read);
        if let Some((value, register)) = result {
            if self.selected.lives[value.0] == Life::Invariant && !self.pinned.contains_key(&value) {
                self.save(value, register);
            }
            self.release_if_spent(value);
        }
    }
}
