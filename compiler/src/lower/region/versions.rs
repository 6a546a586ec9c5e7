//! Compiles a region for each signature that its inputs are likely to have: Miller's signature
//! test, ahead of time. A version whose guard fails passes on to the next, and the last gives up.

use super::evaluate::{Staged, evaluate};
use super::known::refined;
use super::results::{self, tag_of};
use crate::fact::{Fact, Kinds, kind_name, rank_name};
use crate::flow::Form;
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Address, Cell, Cond, Function, Label, Stmt, Type, Unary, Val, has_loop};
use crate::loops::print;
use crate::lower::Unit;
use crate::lower::lazy::progression::Progression;
use crate::lower::lazy::store::{Sink, Store, stamp};
use crate::lower::lazy::{Atom, Cx, FEW, Lazy, Res, amend, cost};
use crate::regions::graph::{Amendment, Origin, Region, StepId, StepOp};
use crate::regions::narrow::Narrow;
use carrier_runtime::abi::{Entry, FAILED, Head, Header, Layout};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::{Kind, Slot, tag};
use std::mem::offset_of;
use std::rc::Rc;

/// With more combinations than this, the inputs are expected to vary together.
const MAX_VERSIONS: usize = 8;
const MAX_VERSIONS_IN_LINE: usize = 4;

/// What a region returns when no version takes its inputs.
pub const NO_VERSION: u64 = 2;

type Signature = Vec<(Rank, Kind)>;

/// Where a value is.
#[derive(Clone, Copy)]
pub enum Input {
    Slot(Val),
    /// The word may have either type.
    Scalar {
        tag: Val,
        word: Val,
    },
}

#[derive(Clone, Copy)]
pub struct Output {
    pub tag: u64,
    pub word: Val,
    pub is_boolean: bool,
}

impl Output {
    pub fn as_input(self) -> Input {
        Input::Scalar { tag: Val::Int(self.tag as i64), word: self.word }
    }
}

/// In the order of trying. A value that may be more than booleans mostly only starts as those.
fn likely_kinds(fact: &Fact) -> Vec<Kind> {
    let mut kinds = fact.kinds.list();
    kinds.sort_by_key(|&kind| kind == Kind::Bool && fact.may_be_array());
    kinds
}

fn all_signatures(facts: &[Fact], most: usize) -> Option<Vec<Signature>> {
    facts.iter().try_fold(vec![Vec::new()], |so_far: Vec<Signature>, fact| {
        let (ranks, kinds) = (fact.ranks.known()?, likely_kinds(fact));
        let choices: Vec<(Rank, Kind)> =
            ranks.iter().flat_map(|&rank| kinds.iter().map(move |&kind| (rank, kind))).collect();
        let longer: Vec<Signature> = so_far
            .iter()
            .flat_map(|start| choices.iter().map(move |&choice| [&start[..], &[choice]].concat()))
            .collect();
        (longer.len() <= most).then_some(longer)
    })
}

/// The signatures in which all numeric arrays, all numeric scalars and all texts are alike; those in
/// which only the arrays that a loop changes have become wider; and the one that the inputs' uses suggest.
fn uniform_signatures(region: &Region) -> Option<Vec<Signature>> {
    let mut signatures: Vec<Signature> = Vec::new();
    let choices = [false, true].into_iter().flat_map(|has_evolved| (0..8).map(move |wide| (wide, has_evolved)));
    for (wide, has_evolved) in choices {
        let choose = |((_, fact), &evolves): (&(Origin, Fact), &bool)| {
            let (rank, kinds) = (fact.ranks.single()?, fact.kinds.list());
            let group = if fact.kinds.is_text() { 2 } else { usize::from(rank.axes == 0) };
            let is_wide = wide >> group & 1 == 1 || (group == 0 && evolves && has_evolved);
            Some((rank, *if is_wide { kinds.last() } else { kinds.first() }?))
        };
        let signature = region.inputs.iter().zip(&region.evolves).map(choose).collect::<Option<Signature>>()?;
        if !signatures.contains(&signature) && signatures.len() < MAX_VERSIONS {
            signatures.push(signature);
        }
    }
    let suggested = |((_, fact), &is_float): (&(Origin, Fact), &bool)| {
        let kinds = likely_kinds(fact);
        Some((fact.ranks.single()?, *kinds.iter().find(|&&kind| is_float && kind == Kind::Float).or(kinds.first())?))
    };
    let suggested = region.inputs.iter().zip(&region.suggests_floats).map(suggested).collect::<Option<Signature>>()?;
    if !signatures.contains(&suggested) {
        signatures.push(suggested);
    }
    Some(signatures)
}

/// Whether an input only has rows picked, or is measured, so that it may stay sliced. A rectangle is better off with its
/// strides, unless whole rows are picked that may be long.
fn is_read_by_row(region: &Region, input: usize, rank: Rank) -> bool {
    let (steps, known) = (&region.graph.steps, &region.known[input]);
    let has_short_rows = || known.lengths.last().and_then(|it| it.fixed()).is_some_and(|len| len <= FEW);
    let Some(id) = steps.iter().position(|step| matches!(step.op, StepOp::Input(number) if number == input)) else {
        return false;
    };
    let by_row = |op: &StepOp| match op {
        StepOp::Index { array, subscripts } => {
            let wants_strides = known.is_rectangle() && (subscripts.len() > 1 || has_short_rows());
            *array == id && subscripts[0].is_some() && !subscripts.contains(&Some(id)) && !wants_strides
        }
        &StepOp::Apply { form: Form::Plain(ref f), left, .. } => match f.primitive() {
            Some(Primitive::Length | Primitive::Tally) => true,
            Some(Primitive::First | Primitive::Item | Primitive::Select | Primitive::Take) => {
                let picks_rows = f.ranks.reach == Reach::Major || f.ranks.datum + rank.implicit + 1 == rank.axes;
                picks_rows && left != Some(id) && !known.is_rectangle()
            }
            _ => false,
        },
        _ => false,
    };
    let is_amended = region.amendment.as_ref().is_some_and(|amendment| amendment.array == id);
    rank.axes > 1
        && region.graph.outputs.iter().filter(|&&output| output == id).count() == usize::from(is_amended)
        && steps.iter().all(|step| !step.op.arguments().contains(&id) || by_row(&step.op))
}

/// What a version expects of one input.
#[derive(Clone, Copy)]
pub struct Expected {
    pub rank: Rank,
    pub kind: Kind,
    /// All that other versions expect.
    pub hints: Kinds,
    pub maybe_sliced: bool,
    pub is_rectangle: bool,
    /// It has this compact form, whatever else it has.
    pub narrow: Option<Narrow>,
}

impl Expected {
    pub fn scalar(kind: Kind, hints: Kinds) -> Self {
        Self { rank: Rank::default(), kind, hints, maybe_sliced: false, is_rectangle: false, narrow: None }
    }

    /// The kinds that may be converted, which are those that no other version takes.
    fn convertible(&self) -> Val {
        let same_type = [Kind::Bool, Kind::Int, Kind::Narrow, Kind::Wide]
            .into_iter()
            .filter(|kind| kind.is_text() == self.kind.is_text());
        let is_taken = |kind: Kind| {
            self.hints.has(kind) || (kind == Kind::Bool && self.kind == Kind::Float && self.hints.has(Kind::Int))
        };
        Val::Int(same_type.filter(|&kind| !is_taken(kind)).map(|kind| 1 << kind as u16).sum())
    }

    pub fn stamp(&self) -> Val {
        stamp(self.kind, self.rank, if self.maybe_sliced { Layout::Sliced } else { Layout::Packed })
    }

    /// Has the runtime store the array in a slot as is expected, and gives whether it cannot.
    pub fn admit(&self, emit: &mut Emit, slot: Val) -> Val {
        if let Some(Narrow { bounds, is_strided }) = self.narrow {
            let [low, high, is_strided] = [bounds.low, bounds.high, is_strided.into()].map(Val::Int);
            return emit.call(Entry::AdmitCompact, &[slot, Val::size(self.rank.axes), low, high, is_strided]);
        }
        emit.call(Entry::Admit, &[slot, self.stamp(), self.convertible(), Val::Int(self.is_rectangle.into())])
    }

    /// The array with this header, once it has passed.
    pub fn store(&self, cx: &mut Cx, header: Val) -> Store {
        if let Some(narrow) = self.narrow {
            return narrow.read(cx, header, self.rank.axes);
        }
        let store = Store::input(cx, header, self.kind, self.rank.axes, self.maybe_sliced);
        if self.is_rectangle { store.with_strides(cx) } else { store }
    }

    /// Goes to `mismatch` if the array has leaves of a kind that another version takes.
    fn pass_on_other_kinds(&self, cx: &mut Cx, header: Val, mismatch: Label) {
        for kind in self.hints.list().into_iter().filter(|&kind| kind != self.kind) {
            let differs = Self { kind, is_rectangle: false, ..*self }.differs(cx, header);
            let is_other = cx.not(differs);
            cx.when(is_other, false, |cx| {
                let leaves = cx.load(Address::word(header, Header::level_offset(self.rank.axes)));
                let bytes = cx.load(Address::word(leaves, offset_of!(Head, bytes)));
                cx.goto_if(bytes, mismatch);
            });
        }
    }

    pub fn differs(&self, emit: &mut Emit, header: Val) -> Val {
        let have = emit.load(Address::word(header, offset_of!(Header, stamp)));
        if let Some(narrow) = self.narrow {
            let have = emit.or(have, stamp(Kind::Bool, Rank::default(), Layout::Compact));
            let differs = emit.compare(Cond::Ne, have, stamp(self.kind, self.rank, Layout::Compact));
            let is_lacking = narrow.is_lacking(emit, header);
            return emit.or(differs, is_lacking);
        }
        let optional = if self.maybe_sliced { stamp(Kind::Bool, Rank::default(), Layout::Sliced) } else { Val::Int(0) };
        let have = emit.or(have, optional);
        let differs = emit.compare(Cond::Ne, have, self.stamp());
        if !self.is_rectangle {
            return differs;
        }
        let is_rectangle = emit.load(Address::field(Cell::Truth, header, offset_of!(Header, is_rectangle)));
        let is_untested = emit.not(is_rectangle);
        emit.or(differs, is_untested)
    }
}

/// Tests the inputs, and gives each one's word: a scalar, or the header of an array.
fn check(cx: &mut Cx, inputs: &[Input], expected: &[Expected], mismatch: Label) -> Vec<Val> {
    let (mut words, mut arrays, mut stale) = (Vec::new(), Vec::new(), Val::Int(0));
    for (&input, expected) in inputs.iter().zip(expected) {
        let (is_array, float) = (expected.rank.axes > 0, expected.rank.axes == 0 && expected.kind == Kind::Float);
        let (tag, word) = match input {
            Input::Slot(slot) => (
                cx.load(Address::word(slot, 0)),
                cx.load(Address::field(if float { Cell::F64 } else { Cell::I64 }, slot, Slot::PAYLOAD)),
            ),
            Input::Scalar { tag, word } if (cx.type_of(word) == Type::Float) == float => (tag, word),
            Input::Scalar { tag, word } => (tag, cx.unary(Unary::Reinterpret, word)),
        };
        cx.goto_if_not_equal(tag, Val::Int(if is_array { tag::ARRAY } else { tag_of(expected.kind) } as i64), mismatch);
        if let (true, Input::Slot(slot)) = (is_array, input) {
            let differs = expected.differs(cx, word);
            stale = cx.or(stale, differs);
            arrays.push((slot, word, expected));
        } else if let (false, Kind::Bool | Kind::Narrow) = (is_array, expected.kind) {
            let larger = cx.compare(Cond::Outside, word, Val::Int(if expected.kind == Kind::Bool { 2 } else { 256 }));
            cx.goto_if(larger, mismatch);
        }
        words.push(word);
    }
    // Two inputs may be one array, so all are tested again after any is stored another way.
    cx.when(stale, true, |cx| {
        // Code in line is too short to afford a call for each version that it passes.
        if !cx.may_chunk {
            arrays.iter().for_each(|&(_, header, expected)| expected.pass_on_other_kinds(cx, header, mismatch));
        }
        for &(slot, _, expected) in &arrays {
            let refused = expected.admit(cx, slot);
            cx.goto_if(refused, mismatch);
        }
        for &(slot, _, expected) in arrays.iter().filter(|_| arrays.len() > 1) {
            let header = cx.load(Address::word(slot, Slot::PAYLOAD));
            let differs = expected.differs(cx, header);
            cx.goto_if(differs, mismatch);
        }
    });
    // The slot of a narrow input may have been given another header.
    let word = |((word, input), expected): ((Val, &Input), &Expected)| match (input, expected.narrow) {
        (&Input::Slot(slot), Some(_)) => cx.load(Address::word(slot, Slot::PAYLOAD)),
        _ => word,
    };
    words.into_iter().zip(inputs).zip(expected).map(word).collect()
}

/// Tests the inputs, and reads them as delayed arrays.
pub fn guard(cx: &mut Cx, inputs: &[Input], expected: &[Expected], mismatch: Label) -> Vec<Staged> {
    let words = check(cx, inputs, expected, mismatch);
    let stage = |(word, expected @ &Expected { rank, kind, .. }): (Val, &Expected)| {
        let lazy = if rank.axes == 0 {
            Atom::new(kind, word).into()
        } else {
            Rc::new(expected.store(cx, word)).list(cx).into()
        };
        Staged { lazy, implicit: rank.implicit }
    };
    words.into_iter().zip(expected).map(stage).collect()
}

fn run(cx: &mut Cx, region: &Region, signature: &Signature, inputs: &[Input], mismatch: Label) -> Res<Vec<Staged>> {
    let expect = |(number, (&(rank, kind), (_, fact))): (usize, (&(Rank, Kind), &(_, Fact)))| {
        let maybe_sliced = is_read_by_row(region, number, rank);
        let is_rectangle = !maybe_sliced && region.known[number].is_rectangle();
        Expected { rank, kind, hints: fact.kinds, maybe_sliced, is_rectangle, narrow: region.narrow[0][number] }
    };
    let expected: Vec<Expected> = signature.iter().zip(&region.inputs).enumerate().map(expect).collect();
    let mut staged = guard(cx, inputs, &expected, mismatch);
    for (number, (input, (origin, _))) in staged.iter_mut().zip(&region.inputs).enumerate() {
        let step =
            if let Origin::Variable(variable) = origin { cx.unit.fusion.progressions.get(variable) } else { None };
        let is_kept = region
            .graph
            .outputs
            .iter()
            .any(|&id| matches!(region.graph.steps[id].op, StepOp::Input(it) if it == number));
        if let (Some(&step), Lazy::List(list), false) = (step, &input.lazy, is_kept && region.amendment.is_none())
            && signature[number] == (Rank::simple(1), Kind::Int)
        {
            input.lazy = Progression::of_stored(cx, list, step)?.into();
        }
    }
    perform(cx, region, &staged, true)
}

/// Gives a region's outputs, or makes the assignment that it ends in. With `keep`, arrays
/// among them are stored.
pub fn perform(cx: &mut Cx, region: &Region, inputs: &[Staged], keep: bool) -> Res<Vec<Staged>> {
    let inputs = refined(cx, region, inputs)?;
    let outputs =
        evaluate(cx, &region.graph, &inputs, if keep && region.amendment.is_none() { &region.narrow[1] } else { &[] })?;
    match &region.amendment {
        Some(amendment) => amend(cx, region, amendment, &outputs).map(|()| Vec::new()),
        None => Ok(outputs),
    }
}

fn amend(cx: &mut Cx, Region { graph, .. }: &Region, amendment: &Amendment, outputs: &[Staged]) -> Res<()> {
    let output =
        |step: StepId| outputs[graph.outputs.iter().position(|&id| id == step).expect("it is an output")].lazy.clone();
    let mut steady = |step: StepId| match output(step) {
        Lazy::List(list) if list.progression.is_some() => Ok(list.into()),
        Lazy::List(list) if let Some(few) = list.in_registers(cx)? => Ok(few.into()),
        Lazy::List(list) if list.cost > cost::VIEW || graph.depends(step, amendment.array) => {
            list.apart(cx).map(Lazy::from)
        }
        lazy => Ok(lazy),
    };
    let subscripts: Vec<_> =
        amendment.subscripts.iter().map(|it| it.map(&mut steady).transpose()).collect::<Res<_>>()?;
    let new = steady(amendment.value)?;
    amend::leaves(cx, &output(amendment.array).list()?, &subscripts, &new, amendment.is_modified)
}

fn facts(region: &Region) -> Vec<Fact> {
    region.inputs.iter().map(|&(_, fact)| fact).collect()
}

/// One version of a region that has no loop.
pub struct InLine {
    pub code: Vec<Stmt>,
    pub outputs: Vec<Output>,
    /// Where it goes if it does not fit.
    pub next: Label,
}

/// `None` if it needs a loop or memory after all.
pub fn compile_in_line(
    unit: &Unit,
    emit: &mut Emit,
    region: &Region,
    inputs: &[Input],
    give_up: Label,
) -> Option<Vec<InLine>> {
    let mut versions = Vec::new();
    for signature in all_signatures(&facts(region), MAX_VERSIONS_IN_LINE)? {
        for wide in [false, true] {
            let next = emit.label();
            emit.open();
            let mut cx = Cx::new(emit, unit, give_up, (!wide).then_some(next), 0);
            let output = |staged: Staged| {
                staged.lazy.atom().map(|atom| Output {
                    tag: tag_of(atom.kind),
                    word: atom.val,
                    is_boolean: atom.within(0, 1),
                })
            };
            let outputs = run(&mut cx, region, &signature, inputs, next)
                .and_then(|outputs| outputs.into_iter().map(output).collect());
            let (retries, needs_a_function) = (cx.retries, cx.needs_a_function());
            let code = emit.close();
            if needs_a_function || has_loop(&code, FEW) {
                return None;
            }
            versions.extend(outputs.ok().map(|outputs| InLine { code, outputs, next }));
            if !retries {
                break;
            }
        }
    }
    (!versions.is_empty()).then_some(versions)
}

/// Compiles each version as a function, and gives the first. It takes an array of pointers to the
/// inputs and the first of the outputs' slots, and returns 0 unless it gives up.
pub fn compile(unit: &Unit, region: &Region, owner: &str) -> Option<usize> {
    let signatures = all_signatures(&facts(region), MAX_VERSIONS).or_else(|| uniform_signatures(region))?;
    let version = |next, signature| Version { unit, region, signature, owner, next }.compile(false).ok().or(next);
    signatures.iter().rev().fold(None, version)
}

struct Version<'a> {
    unit: &'a Unit<'a>,
    region: &'a Region,
    signature: &'a Signature,
    owner: &'a str,
    next: Option<usize>,
}

impl Version<'_> {
    fn title(&self, wide: bool) -> String {
        let Self { unit, region, .. } = self;
        let inputs = region
            .graph
            .steps
            .iter()
            .filter_map(|step| if let StepOp::Input(number) = step.op { Some((number, step.span)) } else { None });
        let describe = |(number, span): (usize, _)| {
            let name = match region.inputs[number].0 {
                Origin::Variable(variable) => unit.analysed.program.name(variable).to_string(),
                Origin::Node(_) => unit.analysed.source.excerpt(span),
            };
            format!("; {name}: rank {}, {}", rank_name(self.signature[number].0), kind_name(self.signature[number].1))
        };
        let wide = if wide { "; wider results" } else { "" };
        format!(
            "streams {}{}{wide}",
            print::cite(unit.analysed.source, region.span),
            inputs.map(describe).collect::<String>()
        )
    }

    /// Adds the version's function, or with `wide` the one for wider results, and gives its number.
    fn compile(&self, wide: bool) -> Res<usize> {
        let (unit, number) = (self.unit, self.unit.add(Function::default()));
        let name = format!("{}.line{}.{number}", self.owner, unit.analysed.source.line(self.region.span));
        let mut emit = Emit::new(name, self.title(wide), 2, &unit.constants).with_source(self.region.last);
        let (pointers, results) = (emit.parameter(0), emit.parameter(1));
        let (mismatch, give_up, again) = (emit.label(), emit.label(), emit.label());
        let inputs: Vec<Input> =
            (0..self.signature.len()).map(|input| Input::Slot(emit.load(Address::word(pointers, 8 * input)))).collect();

        emit.open();
        let mut cx = Cx::new(&mut emit, unit, give_up, (!wide).then_some(again), number);
        (cx.may_chunk, cx.runs_once) = (true, self.region.runs_once);
        let outputs = run(&mut cx, self.region, self.signature, &inputs, mismatch)?;
        let gives_arrays = outputs.iter().any(|output| output.lazy.rank() > 0);
        results::deliver(&mut cx, outputs, &self.region.narrow[1], results)?;
        let (retries, sinks, indexes_haystacks) = (cx.retries, std::mem::take(&mut cx.sinks), cx.indexes_haystacks);
        let body = emit.close();

        Sink::start_all(&mut emit, &sinks);
        emit.extend(body);
        let leave = |emit: &mut Emit, next: Option<usize>, status: u64| {
            if indexes_haystacks {
                emit.call(Entry::ForgetHaystacks, &[]);
            }
            match sinks.first() {
                Some(first) if gives_arrays => {
                    _ = emit.call(Entry::Finish, &[first.address, Val::size(sinks.len()), Val::Int(1)])
                }
                _ => Sink::free_all(emit, &sinks),
            }
            let status = match next {
                Some(next) => emit.call_function(next, &[pointers, results]),
                None => Val::Int(status as i64),
            };
            emit.push(Stmt::Return(status));
        };
        leave(&mut emit, None, 0);
        let retries = retries && !wide;
        let wide = if retries { self.compile(true).ok() } else { None };
        for (label, next) in
            [(mismatch, self.next), (give_up, None), (again, wide)].into_iter().take(2 + usize::from(retries))
        {
            emit.place(label, true);
            leave(&mut emit, next, if label == mismatch { NO_VERSION } else { FAILED });
        }
        unit.functions.borrow_mut()[number] = Function { give_up: Some(give_up), ..emit.finish() };
        Ok(number)
    }
}
