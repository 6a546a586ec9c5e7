//! [`Conduct`]: what a node or a routine may do, apart from using variables, that fixes its place
//! in the order of a block.

use super::{Callee, Form, Op, Program, Routine};
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::settings::Setting;
use std::collections::BTreeSet;
use std::ops::BitOr;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Conduct {
    /// It has a reader that might stream.
    pub reads: bool,
    pub has_effect: bool,
    pub prints: bool,
    /// It changes a file or takes a line of input, which a program that has failed must not have done.
    pub writes: bool,
    pub signals: bool,
    /// It has a trap, and so may change `⎕EM`.
    pub catches: bool,
    /// It changes what later applications mean.
    pub sets: bool,
    /// It ends the program or looks at a clock, so no later work may come before it.
    pub is_barrier: bool,
}

impl BitOr for Conduct {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            has_effect: self.has_effect | other.has_effect,
            prints: self.prints | other.prints,
            writes: self.writes | other.writes,
            signals: self.signals | other.signals,
            catches: self.catches | other.catches,
            sets: self.sets | other.sets,
            is_barrier: self.is_barrier | other.is_barrier,
        }
    }
}

/// The primitive, if the node reads a file as text, or files as a table.
pub fn reader(op: &Op) -> Option<Primitive> {
    use Primitive::*;
    let Op::Apply { form: Form::Plain(operand), .. } = op else { return None };
    operand.primitive().filter(|primitive| matches!(primitive, Read | Lines | ReadEncoded | LinesEncoded | Load))
}

pub fn sends_an_order(op: &Op) -> bool {
    matches!(op, Op::Apply { form: Form::Plain(operand), .. } if operand.primitive() == Some(Primitive::Batch))
}

impl Conduct {
    fn of_callee(callee: Callee, routines: &[Self]) -> Self {
        use Primitive::*;
        match callee {
            Callee::Defined(number) => routines[number],
            Callee::Primitive(Arguments | Environment) => Self::default(),
            Callee::Primitive(Signal | SignalNumber) => Self { signals: true, ..Self::default() },
            Callee::Primitive(primitive) => Self {
                has_effect: primitive.class() == Class::Effect,
                writes: matches!(primitive, Write | WriteBytes | Append | Input),
                is_barrier: matches!(primitive, Exit | Clock | TimeStamp),
                ..Self::default()
            },
        }
    }

    pub fn of(op: &Op, routines: &[Self]) -> Self {
        let own = Self { reads: reader(op).is_some(), ..Self::default() };
        match op {
            Op::Print { .. } | Op::Show { .. } => Self { has_effect: true, prints: true, ..own },
            Op::Load(variable) | Op::Store(variable, _) if variable.setting() == Some(Setting::Seed) => {
                Self { has_effect: true, ..own }
            }
            Op::Niladic(callee) => Self::of_callee(*callee, routines),
            Op::Amend { with: Some(operand), .. } => Self::of_callee(operand.callee, routines),
            Op::Apply { form, .. } => form.operands().fold(own, |all, f| all | Self::of_callee(f.callee, routines)),
            _ => Self { sets: op.assigns().is_some_and(|variable| variable.setting().is_some()), ..own },
        }
    }

    fn of_routine(routine: &Routine, routines: &[Self]) -> Self {
        let sets_its_own = |op: &Op| matches!(op, Op::Store(variable, _) if routine.locals.contains(variable));
        let nodes = routine.nodes.iter().filter(|node| !sets_its_own(&node.op));
        let catches = routine.blocks.iter().any(|block| block.handler.is_some());
        let own = Self { is_barrier: routine.effects.stops, catches, ..Self::default() };
        nodes.fold(own, |all, node| all | Self::of(&node.op, routines))
    }

    /// By routine, through all that it calls.
    pub fn of_each(program: &Program) -> Vec<Self> {
        let mut all = vec![Self::default(); program.routines.len()];
        loop {
            let before = all.clone();
            for number in (0..all.len()).chain((0..all.len()).rev()) {
                all[number] = Self::of_routine(&program.routines[number], &all);
            }
            if all == before {
                return all;
            }
        }
    }

    /// Whether it may run on some rows before it has run on all the earlier ones' results.
    pub fn is_pure(self) -> bool {
        !(self.has_effect || self.sets || self.is_barrier)
    }
}

pub fn is_recursive(program: &Program, routine: usize) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![routine]);
    while let Some(caller) = pending.pop() {
        let callees = program.routines[caller].nodes.iter().flat_map(|node| node.op.calls());
        pending.extend(callees.filter(|&callee| seen.insert(callee)));
    }
    seen.contains(&routine)
}
