//! The constant record that describes an application to the runtime. The entry point is [`Unit::application`].

use super::Unit;
use crate::flow::{Callee, Form, Operand};
use crate::infer::InstanceId;
use crate::loops::ir::Val;
use carrier_runtime::abi::{self, Application, Record, Site};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;

pub fn kernel(primitive: Primitive) -> Val {
    Val::Symbol(abi::kernel_symbol(primitive))
}

/// One application, as far as its record says.
pub struct Call<'a> {
    pub form: &'a Form,
    pub has_left: bool,
    /// The instance of each operand that is a defined function.
    pub callees: [Option<InstanceId>; 2],
    pub site: Site,
    /// Whether the runtime is to release the left and the right argument.
    pub last_use: [bool; 2],
}

impl Unit<'_> {
    pub fn application(&self, Call { form, has_left, callees, site, last_use }: Call) -> Val {
        let (program, inference) = (self.analysed.program, self.analysed.inference);
        let operands: Vec<&Operand> = form.operands().collect();
        let describe = |number: usize| {
            let Operand { callee, datum, reach } = *operands[number.min(operands.len() - 1)];
            let instance = callees[number].map(|callee| &inference.instances[callee]);
            let least = instance
                .and_then(|instance| instance.exit.as_ref()?.values[1].ranks.known()?.first().copied())
                .unwrap_or_default();
            abi::Operand {
                primitive: if let Callee::Primitive(primitive) = callee {
                    primitive as u32
                } else {
                    abi::Operand::DEFINED
                },
                datum: datum as u32,
                reach: match reach {
                    Reach::Declared => [0; 3],
                    Reach::Major => [1, 0, 0],
                    Reach::Cells(left, right) => [2, left, right],
                },
                signature: program.signature(callee),
                wraps: program.wrapped_primitive(callee).map_or(abi::Operand::DEFINED, |primitive| primitive as u32),
                least_rank: [least.axes as u16, least.implicit as u16],
                has_result: instance
                    .is_some_and(|instance| program.routines[instance.routine].result.is_some() || operands.len() > 1)
                    .into(),
                gives_text: instance
                    .and_then(|instance| instance.exit.as_ref())
                    .is_some_and(|exit| exit.values[1].kinds.is_text())
                    .into(),
            }
        };
        let (form, vector) = match form {
            Form::Plain(_) => (if has_left { abi::Form::Dyadic } else { abi::Form::Monadic }, &[][..]),
            Form::Outer(_, vector) => (abi::Form::Outer, &vector[..]),
            Form::Reduce(_) => (abi::Form::Reduce, &[][..]),
            Form::Scan(_) => (abi::Form::Scan, &[][..]),
            Form::Major(_, scan) => (if *scan { abi::Form::ScanMajor } else { abi::Form::ReduceMajor }, &[][..]),
            Form::Inner(..) => (abi::Form::Inner, &[][..]),
        };
        let operands = [describe(0), describe(1)];
        let record = Application {
            site,
            form,
            operands,
            last_use: last_use.map(u16::from),
            transposed_axes: vector.len() as u32,
        };
        self.constants.bytes(
            &record
                .bytes()
                .iter()
                .copied()
                .chain(vector.iter().flat_map(|axis| axis.to_le_bytes()))
                .collect::<Vec<u8>>(),
        )
    }
}
