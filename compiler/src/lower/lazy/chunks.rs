//! Moves a region's outermost loop into a function of its own, over any range of its items, so
//! that the runtime can share it among threads. A reduction goes the same way: it is a loop over
//! fixed pieces, whose totals are then reduced.

use super::store::Sink;
use super::writer::{Output, Writer};
use super::{Cx, Form, List, Res, cost};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cell, Function, Reg, Stmt, Type, Val, walk};
use carrier_runtime::abi::{self, Entry, FAILED};
use std::collections::BTreeSet;
use std::mem::{offset_of, replace};

/// What a chunk returns when a result needs a wider kind.
const RETRY: i64 = 2;
/// Fewer simple items than this, or fewer costly ones, are not worth timing.
const FEWEST_SIMPLE: i64 = 1 << 15;
const FEWEST_COSTLY: i64 = 12;

/// The registers that statements use and do not assign.
fn free_registers(body: &[Stmt]) -> BTreeSet<u32> {
    let (mut used, mut assigned) = (BTreeSet::new(), BTreeSet::new());
    walk(body, &mut |stmt| {
        used.extend(
            stmt.operands().into_iter().filter_map(|val| if let Val::Reg(reg) = val { Some(reg.0) } else { None }),
        );
        assigned.extend(stmt.results().into_iter().map(|reg| reg.0));
    });
    &used - &assigned
}

impl Cx<'_> {
    /// Whether a loop that is emitted now may run in chunks.
    pub fn is_outermost(&self) -> bool {
        self.may_chunk && !self.is_nested
    }
}

impl Writer {
    /// Appends a list that [`List::part`] can divide into parts of `count` items in all.
    pub(super) fn write_in_chunks(&self, cx: &mut Cx, list: &List, count: Val, depth: usize) -> Res<()> {
        let outputs: Vec<Output> = self.outputs.iter().flatten().copied().collect();
        let counter = |sink: Sink| Address::word(sink.address, offset_of!(abi::Sink, count));
        let parameters = [(); 4].map(|()| cx.register(Type::Int));
        let [captured, start, len, first_sink] = parameters.map(Val::Reg);
        let (give_up, retry, area) = (cx.label(), cx.label(), cx.area());
        let inner_retry = cx.retry.map(|_| retry);
        let outer = (
            replace(&mut cx.give_up, give_up),
            replace(&mut cx.retry, inner_retry),
            replace(&mut cx.sink_area, area),
            std::mem::take(&mut cx.sinks),
        );
        let (retried, tag) = (replace(&mut cx.retries, false), cx.tag);
        cx.tag += 1 + cx.chunks;
        let (body, written) = cx.nested(|cx| {
            cx.capture(|cx| {
                let mut number = 0..;
                let mut inherit = |output: &Output| {
                    let sink = output
                        .sink
                        .at(cx.add(first_sink, Val::size(number.next().unwrap_or(0) * size_of::<abi::Sink>())));
                    let count = cx.load(counter(sink));
                    Output { sink, count: cx.variable_from(count), data: None }
                };
                let writer = Self {
                    kind: self.kind,
                    outputs: self.outputs.iter().map(|output| output.as_ref().map(&mut inherit)).collect(),
                    strides: self.strides.clone().filter(|_| matches!(list.form, Form::Indexed { .. })),
                };
                let writer = writer.with_room(cx, len, depth);
                list.part(cx, start, len).and_then(|part| writer.write(cx, &part, depth))?;
                for output in writer.outputs.iter().flatten() {
                    let count = cx.get(output.count);
                    cx.store(counter(output.sink), count);
                }
                Ok(())
            })
        });
        let (sinks, retries) = (replace(&mut cx.sinks, outer.3), cx.retries);
        (cx.give_up, cx.retry, cx.sink_area, cx.retries, cx.tag) = (outer.0, outer.1, outer.2, retried, tag);
        written?;

        let free = free_registers(&body).into_iter().map(Reg).filter(|reg| !parameters.contains(reg));
        let fields: Vec<(Reg, Cell)> = free
            .map(|reg| (reg, if cx.type_of(Val::Reg(reg)) == Type::Float { Cell::F64 } else { Cell::I64 }))
            .collect();
        let (body, ()) = cx.capture(|cx| {
            for (number, &(reg, cell)) in fields.iter().enumerate() {
                cx.push(Stmt::Let(reg, crate::loops::ir::Expr::Load(Address::field(cell, captured, 8 * number))));
            }
            Sink::start_all(cx, &sinks);
            cx.extend(body);
            for (label, status) in [(None, 0), (Some(give_up), FAILED as i64), (Some(retry), RETRY)]
                .into_iter()
                .take(2 + usize::from(retries))
            {
                label.iter().for_each(|&label| cx.place(label, true));
                Sink::free_all(cx, &sinks);
                cx.push(Stmt::Return(Val::Int(status)));
            }
        });
        let outer = cx.so_far();
        let (name, title) = (format!("{}.loop{}", outer.name, cx.chunks), format!("a chunk of what {}", outer.title));
        let chunk = Function {
            name,
            title,
            parameters: parameters.into(),
            body,
            give_up: Some(give_up),
            is_chunk: true,
            ..outer.clone()
        };
        let number = cx.unit.add(chunk);
        cx.chunks += 1;

        let record = cx.area();
        for (number, &(reg, cell)) in fields.iter().enumerate() {
            let field = cx.slot(record, number, 8);
            cx.store(Address::field(cell, field, 0), Val::Reg(reg));
        }
        for output in &outputs {
            let count = cx.get(output.count);
            cx.store(counter(output.sink), count);
        }
        let fewest = if list.rank == 1 && list.part_cost() < cost::HEAVY { FEWEST_SIMPLE } else { FEWEST_COSTLY };
        let (record, width) = (cx.slot(record, 0, 8), Val::Int(outputs[outputs.len() - 1].sink.cell.width()));
        let status = cx.call(
            Entry::InChunks,
            &[
                Val::Function(number),
                record,
                count,
                Val::Int(fewest),
                outputs[0].sink.address,
                Val::size(outputs.len()),
                width,
            ],
        );
        if retries {
            let needs_wider = cx.compare(crate::loops::ir::Cond::Eq, status, Val::Int(RETRY));
            cx.retry_if(needs_wider);
        }
        cx.give_up_if(status);
        for output in &outputs {
            let count = cx.load(counter(output.sink));
            cx.set(output.count, count);
        }
        Ok(())
    }
}
