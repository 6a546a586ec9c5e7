//! A procedure as a function of the IR, for one signature. The entry point is [`call`].
//!
//! It takes the words of its inputs; then the first of the sinks for its result, if that is an
//! array; and then the floor of the stack, if it is recursive. It returns a scalar's word or an
//! array's length, or else [`GAVE_UP`] or [`NEEDS_WIDER`]. A scalar with those very bits only costs
//! a needless give-up.
//!
//! A vector that always has the same few leaves is passed as those. As a result it needs no sink: its leaves go to
//! words in the caller's frame.

use super::{as_result, body, result_kind};
use crate::infer::InstanceId;
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cond, Function, Reg, Stmt, Type, Unary, Val};
use crate::lower::Unit;
use crate::lower::lazy::store::Sink;
use crate::lower::lazy::words::{
    as_integer, from_sinks, from_strided_words, from_words, sink_cells, to_strided_words, to_words,
};
use crate::lower::lazy::writer::Writer;
use crate::lower::lazy::{Atom, Cx, Declined, Lazy, List, Res};
use crate::lower::region::Staged;
use carrier_runtime::abi::{self, Entry};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;

const GAVE_UP: i64 = i64::MIN;
const NEEDS_WIDER: i64 = i64::MIN + 1;
/// Of one instance.
const MAX_FUNCTIONS: usize = 24;
/// A recursive function is written with a guess at its result's kind, and again if that is wrong.
const MAX_GUESSES: usize = 3;

#[derive(Clone, PartialEq)]
struct Signature {
    instance: InstanceId,
    inputs: Vec<(Rank, Kind, Passing)>,
    result: Rank,
    is_wide: bool,
    may_chunk: bool,
}

#[derive(Clone, PartialEq)]
enum Passing {
    Words,
    /// So many of them.
    Leaves(usize),
    /// With the constants among its words, which are not passed.
    Strided(Vec<Option<i64>>),
}

impl Passing {
    fn parameters(&self, rank: Rank) -> usize {
        match self {
            Self::Words => rank.axes + 1,
            &Self::Leaves(len) => len,
            Self::Strided(words) => words.iter().filter(|word| word.is_none()).count(),
        }
    }
}

#[derive(Clone, Copy)]
struct Written {
    number: usize,
    kind: Kind,
    retries: bool,
    indexes_haystacks: bool,
}

/// The functions so far, oldest first. `None` for one that cannot be compiled.
#[derive(Default)]
pub struct Compiled(Vec<(Signature, Option<Written>)>);

pub fn call(cx: &mut Cx, instance: InstanceId, inputs: &[Staged], rank: Rank) -> Res<Lazy> {
    let (unit, mut described, mut arguments) = (cx.unit, Vec::new(), Vec::new());
    let procedure = unit.fusion.procedure(instance);
    for (input, &few) in inputs.iter().zip(&procedure.few_leaves) {
        let few = few_leaves(input.rank(), few);
        // A scalar 0 or 1 is not worth a function of its own.
        let kind = input.lazy.kind(cx).map(|kind| if input.lazy.rank() == 0 { kind.max(Kind::Int) } else { kind })?;
        let (passing, words) = match (few, to_strided_words(cx, &input.lazy, kind)) {
            (Some(len), _) => (Passing::Leaves(len), leaves(cx, &input.lazy, len, kind)?),
            (_, Some(words)) => {
                let strides = 1..words.len() - 1;
                let constant = |(place, word): (usize, &Val)| word.as_int().filter(|_| strides.contains(&place));
                let constants: Vec<Option<i64>> = words.iter().enumerate().map(constant).collect();
                let others =
                    words.iter().zip(&constants).filter(|(_, it)| it.is_none()).map(|(&word, _)| word).collect();
                (Passing::Strided(constants), others)
            }
            _ => (Passing::Words, to_words(cx, &input.lazy, kind)?),
        };
        described.push((input.rank(), kind, passing));
        arguments.extend(words.into_iter().map(|word| as_integer(cx, word)).collect::<Vec<_>>());
    }
    let (is_recursive, is_scalar) = (unit.fusion.is_recursive(instance), procedure.is_scalar);
    let may_chunk = cx.is_outermost() && !is_recursive && !is_scalar;
    let written =
        compile(unit, Signature { instance, inputs: described, result: rank, is_wide: cx.is_wide(), may_chunk })?;
    cx.calls_loops |= !is_scalar && !is_recursive;
    cx.indexes_haystacks |= written.indexes_haystacks;

    let few = few_leaves(rank, procedure.gives_few).map(|len| (len, cx.area()));
    let room = few.map(|(len, area)| cx.slot(area, 0, len * size_of::<u64>()));
    let cells = sink_cells(written.kind, rank.axes).filter(|_| few.is_none());
    let sinks: Vec<Sink> = cells.map(|cell| cx.sink(cell)).collect();
    arguments.extend(room.or(sinks.first().map(|first| first.address)));
    if is_recursive {
        let floor = cx.floor.unwrap_or_else(|| {
            let frame = frame_address(cx);
            cx.call(Entry::StackFloor, &[frame])
        });
        arguments.push(floor);
    }
    let word = cx.call_function(written.number, &arguments);
    if written.retries {
        let needs_wider = cx.compare(Cond::Eq, word, Val::Int(NEEDS_WIDER));
        cx.retry_if(needs_wider);
    }
    let failed = cx.compare(Cond::Eq, word, Val::Int(GAVE_UP));
    cx.give_up_if(failed);
    if let Some(((len, _), room)) = few.zip(room) {
        let words: Vec<Val> = (0..len).map(|place| cx.load(Address::word(room, place * size_of::<u64>()))).collect();
        return Ok(of_leaves(cx, &words, written.kind));
    }
    Ok(if sinks.is_empty() { leaf(cx, word, written.kind).into() } else { from_sinks(cx, &sinks, written.kind, word) })
}

/// The length, if a value of this rank goes as its leaves.
fn few_leaves(rank: Rank, known: Option<usize>) -> Option<usize> {
    known.filter(|_| rank.axes == 1)
}

fn leaves(cx: &mut Cx, vector: &Lazy, len: usize, kind: Kind) -> Res<Vec<Val>> {
    let leaves = vector.clone().list()?.exactly(cx, len)?;
    leaves.into_iter().map(|leaf| Ok(cx.fitted(leaf, kind)?.val)).collect()
}

fn leaf(cx: &mut Cx, word: Val, kind: Kind) -> Atom {
    Atom::new(kind, if kind == Kind::Float { cx.unary(Unary::Reinterpret, word) } else { word })
}

fn of_leaves(cx: &mut Cx, words: &[Val], kind: Kind) -> Lazy {
    List::of_atoms(words.iter().map(|&word| leaf(cx, word, kind)).collect(), kind).into()
}

fn frame_address(emit: &mut Emit) -> Val {
    let area = emit.area();
    emit.slot(area, 0, size_of::<u64>())
}

fn compile(unit: &Unit, signature: Signature) -> Res<Written> {
    let (known, place) = (&unit.procedures, unit.procedures.borrow().0.len());
    if let Some(&(_, written)) = known.borrow().0.iter().find(|(other, _)| *other == signature) {
        return written.ok_or(Declined);
    }
    if known.borrow().0.iter().filter(|(other, _)| other.instance == signature.instance).count() >= MAX_FUNCTIONS {
        return Err(Declined);
    }
    let hints = unit.analysed.inference.instances[signature.instance].exit.as_ref().ok_or(Declined)?.values[1].kinds;
    let kinds = if signature.is_wide { hints.list() } else { hints.likely().list() };
    let kind = *if signature.is_wide { kinds.last() } else { kinds.first() }.ok_or(Declined)?;
    let mut guess = Written { number: unit.add(Function::default()), kind, retries: false, indexes_haystacks: false };
    // In a recursion, what was compiled on the way has relied on the last guess.
    let is_relied_on = unit.fusion.is_recursive(signature.instance);
    known.borrow_mut().0.push((signature.clone(), None));
    let record = |written| {
        let all = &mut known.borrow_mut().0;
        all.truncate(if is_relied_on { place + 1 } else { all.len() });
        all[place].1 = written;
    };
    for _ in 0..MAX_GUESSES {
        record(Some(guess));
        let Ok((function, found)) = write(unit, &signature, guess) else { break };
        let is_right = found.kind == guess.kind && (!is_relied_on || guess.retries || !found.retries);
        guess = Written { retries: found.retries || (is_right && guess.retries), ..found };
        if is_right {
            unit.functions.borrow_mut()[guess.number] = function;
            known.borrow_mut().0[place].1 = Some(guess);
            return Ok(guess);
        }
        // A wrong kind leads to retries of its own.
        guess.retries &= known.borrow().0[place].1.is_some_and(|last| last.kind == guess.kind);
    }
    record(None);
    Err(Declined)
}

/// Also says what the guess should have been.
fn write(unit: &Unit, signature: &Signature, guess: Written) -> Res<(Function, Written)> {
    let &Signature { instance, result: rank, is_wide, may_chunk, .. } = signature;
    let is_recursive = unit.fusion.is_recursive(instance);
    let procedure = unit.fusion.procedure(instance);
    let words: usize = signature.inputs.iter().map(|(rank, _, passing)| passing.parameters(*rank)).sum();
    let parameters = words + usize::from(rank.axes > 0) + usize::from(is_recursive);
    let name = format!("{}.fused{}", unit.name_of(instance), guess.number);
    let mut emit = Emit::new(name, format!("fuses {}", unit.title_of(instance)), parameters, &unit.constants)
        .with_source(unit.routine_of(instance).span);
    let (give_up, retry, leave, result) = (emit.label(), emit.label(), emit.label(), emit.variable(Type::Int));

    emit.open();
    let mut cx = Cx::new(&mut emit, unit, give_up, (!is_wide).then_some(retry), guess.number);
    (cx.may_chunk, cx.stand_ins) = (may_chunk, is_wide);
    let mut parameters = (0..).map(|number| Val::Reg(Reg(number)));
    let mut inputs = Vec::new();
    for &(rank, kind, ref passing) in &signature.inputs {
        let mut words: Vec<Val> = parameters.by_ref().take(passing.parameters(rank)).collect();
        let lazy = match passing {
            Passing::Leaves(_) => of_leaves(&mut cx, &words, kind),
            Passing::Words if rank.axes == 0 => leaf(&mut cx, words[0], kind).into(),
            Passing::Words => from_words(&mut cx, &words, kind),
            Passing::Strided(constants) => {
                let known = constants.iter().enumerate().filter_map(|(place, constant)| Some((place, (*constant)?)));
                known.for_each(|(place, constant)| words.insert(place, Val::Int(constant)));
                from_strided_words(&mut cx, &words, kind)
            }
        };
        inputs.push(Staged { lazy, implicit: rank.implicit });
    }
    let first_sink = (rank.axes > 0).then(|| parameters.next()).flatten();
    if let Some(floor) = parameters.next().filter(|_| is_recursive) {
        let frame = frame_address(&mut cx);
        let is_too_deep = cx.compare(Cond::Lt, frame, floor);
        cx.give_up_if(is_too_deep);
        cx.floor = Some(floor);
        cx.poll();
    }
    // The kind of `⍬` counts only if there is no other result.
    let (mut kinds, mut of_empties) = (Vec::new(), Vec::new());
    body::write(&mut cx, instance, &inputs, &mut |cx, given| {
        let is_empty = matches!(&given.lazy, Lazy::List(list) if list.known_len() == Some(0));
        if is_empty { &mut of_empties } else { &mut kinds }.push(given.lazy.kind(cx)?);
        (given.rank() == rank).then_some(()).ok_or(Declined)?;
        if let Some(lazy) = as_result(cx, given.lazy, guess.kind)? {
            let word = match few_leaves(rank, procedure.gives_few).zip(first_sink) {
                Some((len, room)) => returned_leaves(cx, &lazy, len, guess.kind, room)?,
                None => returned(cx, lazy, guess.kind, first_sink)?,
            };
            cx.set(result, word);
        }
        cx.push(Stmt::Goto(leave));
        Ok(())
    })?;
    let found = Written {
        kind: result_kind(&cx, instance, if kinds.is_empty() { &of_empties } else { &kinds })?,
        retries: cx.retries,
        indexes_haystacks: cx.indexes_haystacks,
        ..guess
    };
    let (sinks, code) = (std::mem::take(&mut cx.sinks), emit.close());

    Sink::start_all(&mut emit, &sinks);
    emit.extend(code);
    for (label, word) in [(give_up, GAVE_UP), (retry, NEEDS_WIDER)] {
        emit.place(label, true);
        emit.set(result, Val::Int(word));
        emit.push(Stmt::Goto(leave));
    }
    emit.place(leave, false);
    Sink::free_all(&mut emit, &sinks);
    let word = emit.get(result);
    emit.push(Stmt::Return(word));
    Ok((Function { give_up: Some(give_up), ..emit.finish() }, found))
}

/// The word that stands for a result, once an array is in the caller's sinks.
fn returned(cx: &mut Cx, result: Lazy, kind: Kind, first_sink: Option<Val>) -> Res<Val> {
    let list = match result {
        // Adding zero takes the sign off minus zero, whose bits are those of a give-up.
        Lazy::Atom(Atom { kind: Kind::Float, val, .. }) => {
            return Ok(cx.add(val, Val::float(0.0))).map(|x| as_integer(cx, x));
        }
        Lazy::Atom(atom) => return Ok(atom.val),
        Lazy::List(list) => list,
    };
    let first = first_sink.ok_or(Declined)?;
    let sink = |(number, cell)| Sink::of_the_caller(cx.add(first, Val::size(number * size_of::<abi::Sink>())), cell);
    let sinks: Vec<Sink> = sink_cells(kind, list.rank).enumerate().map(sink).collect();
    let writer = Writer::on(cx, kind, &sinks);
    writer.clear(cx);
    writer.write_or_take(cx, &list)?;
    Ok(writer.finish(cx, None).count)
}

/// The same for a few leaves.
fn returned_leaves(cx: &mut Cx, result: &Lazy, len: usize, kind: Kind, room: Val) -> Res<Val> {
    for (place, leaf) in leaves(cx, result, len, kind)?.into_iter().enumerate() {
        let word = as_integer(cx, leaf);
        cx.store(Address::word(room, place * size_of::<u64>()), word);
    }
    Ok(Val::size(len))
}
