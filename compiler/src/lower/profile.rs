//! The stores by which `carrier run --profile` knows the line that is running. The entry point is [`mark_lines`].
//!
//! They are added to the finished loops, so they change no choice of the compiler's. A loop in vectors has none
//! inside: its time is shared among its lines by their numbers of statements. Only the program's own thread
//! sets the mark, which others would contend for. It does its part of each loop that threads share.

use super::{Global, Unit};
use crate::loops::ir::{Address, Area, Binary, Cond, Expr, Function, Reg, Stmt, Target, Type, Val, walk};
use crate::source::Span;
use carrier_runtime::abi::{Entry, MARK_SLOT, ProfileRow, STACK_LIMIT_SLOT};
use carrier_runtime::language::scalar::Slot;
use std::collections::{BTreeMap, HashMap};

/// The lines that share a mark's time, by the bytes at which they start, with their weights.
type Shares = BTreeMap<usize, u32>;

pub fn mark_lines(unit: &Unit, functions: &mut [Function]) {
    let mut slots = HashMap::new();
    for (number, function) in functions.iter_mut().enumerate().filter(|(_, function)| !function.body.is_empty()) {
        let mut body = std::mem::take(&mut function.body);
        let (start, mark) = match number {
            0 => (note_stack_top(unit, function), slot_address(MARK_SLOT)),
            _ if number < unit.numbers.len() => (Vec::new(), slot_address(MARK_SLOT)),
            _ => choose_mark(unit, function),
        };
        Marker { unit, function, mark, slots: &mut slots }.body(&mut body, function.source, None);
        function.body = [start, body].concat();
    }
    // The runtime knows this slot as the last.
    let last_sample = Address::word(unit.global(Global::LastSample), Slot::PAYLOAD);
    functions.iter_mut().for_each(|function| clear_before_chunks(&mut function.body, last_sample));
}

fn clear_before_chunks(body: &mut Vec<Stmt>, last_sample: Address) {
    for mut stmt in std::mem::take(body) {
        if let Stmt::Call { target: Target::Runtime(Entry::InChunks), .. } = stmt {
            body.push(Stmt::Store(last_sample, Val::Int(0)));
        }
        stmt.bodies_mut().into_iter().for_each(|inner| clear_before_chunks(inner, last_sample));
        body.push(stmt);
    }
}

fn slot_address(slot: usize) -> Val {
    Val::Global((slot * Slot::SIZE) as u32)
}

fn spare_slot(function: &mut Function) -> Val {
    function.areas.push(Slot::SIZE as u32);
    Val::Frame(Area(function.areas.len() as u32 - 1), 0)
}

fn note_stack_top(unit: &Unit, top: &mut Function) -> Vec<Stmt> {
    vec![Stmt::Store(Address::word(unit.global(Global::StackTop), Slot::PAYLOAD), spare_slot(top))]
}

/// Code that gives the mark's slot if the frame is on the program's own stack, and else a slot in the frame.
fn choose_mark(unit: &Unit, function: &mut Function) -> (Vec<Stmt>, Val) {
    let (spare, mut code) = (spare_slot(function), Vec::new());
    let mut compute = |expr| {
        function.registers.push(Type::Int);
        let reg = Reg(function.registers.len() as u32 - 1);
        code.push(Stmt::Let(reg, expr));
        Val::Reg(reg)
    };
    let [bottom, top] = [slot_address(STACK_LIMIT_SLOT), unit.global(Global::StackTop)]
        .map(|slot| compute(Expr::Load(Address::word(slot, Slot::PAYLOAD))));
    let [height, size] = [spare, top].map(|address| compute(Expr::Binary(Binary::Sub, address, bottom)));
    let is_elsewhere = compute(Expr::Compare(Cond::Outside, height, size));
    let mark = compute(Expr::Select(is_elsewhere, spare, slot_address(MARK_SLOT)));
    (code, mark)
}

fn takes_time(stmt: &Stmt) -> bool {
    use Stmt::*;
    !matches!(stmt, Let(_, Expr::Get(_)) | Set(..) | Label { .. } | Goto(_) | Source(_) | Unpadded | InOrder)
}

struct Marker<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    /// The slot that the function stores its marks in.
    mark: Val,
    slots: &'a mut HashMap<Shares, usize>,
}

impl Marker<'_> {
    /// `source` is that of what comes before, and `current` the mark that is sure to be set. Gives that for the end.
    fn body(&mut self, body: &mut Vec<Stmt>, mut source: Span, mut current: Option<usize>) -> Option<usize> {
        for mut stmt in std::mem::take(body) {
            source = self.function.source_of(&stmt).unwrap_or(source);
            let (mut shares, mut calls) = (Shares::new(), false);
            self.weigh(&stmt, source, &mut shares);
            walk(std::slice::from_ref(&stmt), &mut |inner| calls |= inner.functions().next().is_some());
            let is_one_piece = match &stmt {
                Stmt::For { vector: Some(_), .. } => true,
                _ => stmt.bodies().is_empty() || (shares.len() <= 1 && !calls && !has_label(&stmt)),
            };
            if !is_one_piece {
                shares = self.line_of(source).map(|line| (line, 1)).into_iter().collect();
            }
            if let Some(slot) = self.slot_of(shares).filter(|&slot| current != Some(slot)) {
                body.push(Stmt::Store(Address::word(self.mark, Slot::PAYLOAD), Val::size(slot)));
                current = Some(slot);
            }
            if let (Stmt::Return(_), true, Some(slot)) = (&stmt, self.function.is_chunk, current) {
                let waiting = Val::size(slot | ProfileRow::WAITING as usize);
                body.push(Stmt::Store(Address::word(self.mark, Slot::PAYLOAD), waiting));
            }
            if !is_one_piece {
                let at_start = current.filter(|_| matches!(stmt, Stmt::If { .. }));
                for inner in stmt.bodies_mut() {
                    let at_end = self.body(inner, source, at_start);
                    current = current.filter(|_| at_end == current);
                }
            }
            if calls || matches!(stmt, Stmt::Label { .. }) {
                current = None;
            }
            body.push(stmt);
        }
        current
    }

    fn line_of(&self, source: Span) -> Option<usize> {
        (source.start < source.end).then(|| self.unit.analysed.source.line_start(source))
    }

    /// Counts a statement and those inside it.
    fn weigh(&self, stmt: &Stmt, source: Span, shares: &mut Shares) {
        if let Some(line) = self.line_of(source).filter(|_| takes_time(stmt)) {
            *shares.entry(line).or_default() += 1;
        }
        for body in stmt.bodies() {
            let mut source = source;
            for inner in body {
                source = self.function.source_of(inner).unwrap_or(source);
                self.weigh(inner, source, shares);
            }
        }
    }

    /// The number of a mark, which is in the profile's table from then on.
    fn slot_of(&mut self, mut shares: Shares) -> Option<usize> {
        let (unit, total) = (self.unit, Some(shares.values().sum::<u32>()).filter(|&total| total > 0)?);
        shares.values_mut().for_each(|weight| *weight = *weight * ProfileRow::WHOLE / total);
        Some(*self.slots.entry(shares).or_insert_with_key(|shares| {
            let rows =
                shares.iter().map(|(&start, &share)| (Span { start: start as u32, end: start as u32 }, share, ""));
            unit.add_mark(rows)
        }))
    }
}

fn has_label(stmt: &Stmt) -> bool {
    let mut found = false;
    walk(std::slice::from_ref(stmt), &mut |inner| found |= matches!(inner, Stmt::Label { .. }));
    found
}

impl Unit<'_> {
    /// Gives the slot of a new mark. Each row is a span on a line, its share of the mark's time, and a note.
    pub(super) fn add_mark<'n>(&self, rows: impl Iterator<Item = (Span, u32, &'n str)>) -> usize {
        let (mut table, source) =
            (self.profile.as_ref().expect("there is a profile").borrow_mut(), self.analysed.source);
        let slot = self.slot_number(Global::Mark(table.len()));
        for (span, share, note) in rows {
            let (start, label) = (source.line_start(span), &source.line_label(span));
            ProfileRow { slot, share, start, label, note }.write(&mut table);
        }
        slot
    }
}
