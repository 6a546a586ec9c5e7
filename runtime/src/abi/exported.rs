//! One call of a library's function: [`Export::call`].
//!
//! A bounded function treats each row on its own. So the rows are cut into pieces that lie in one
//! chunk of each argument, and each piece's carrier is flattened to rank 1, for which the compiler
//! has made streamed loops.
//!
//! An argument that is a record goes to another [`Version`] of the function. That finds each field
//! in a global variable, and gets the numbers of the base arguments in place of them. A function that
//! gives records leaves each of their fields in a global variable too.

use super::Record;
use super::fields::{Elements, Fields};
use super::results::{Outcome, Results, only_cell};
use crate::array::pairs::Pairs;
use crate::array::{Array, Builder, Value};
use crate::arrow::{Argument, ArrowArray, ArrowSchema, Column, Element, Parallels, Rows, Shared, Trail, Wanted};
use crate::fail;
use crate::general::{Code, Defined};
use crate::heap::{Buffer, Loans, Vector};
use crate::language::error::{Error, Result, counted};
use crate::language::ranks::{self, Axis, MAX_RANK, Pairing, Partition, Rank, Signature, Split};
use crate::language::scalar::Kind;
use std::ops::Range;

/// Gives a library's compiled function by its number.
pub type Lookup = unsafe extern "C" fn(number: usize) -> Code;

/// The arguments that a streamed version of an export takes: left, then right.
#[derive(Clone, Copy)]
pub struct Variant {
    pub datum: usize,
    pub has_carrier: [bool; 2],
    /// Whether it is text and not numbers; or for a record, floats and not integers.
    pub is_other: [bool; 2],
}

impl Variant {
    pub const COUNT: usize = 32;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(|n| {
            let [a, b, c, d] = [3, 2, 1, 0].map(|bit| n >> bit & 1 == 1);
            Self { datum: n >> 4, has_carrier: [a, b], is_other: [c, d] }
        })
    }

    /// Its place in [`Variant::all`]. A datum rank above 1 is past the end.
    fn number(self) -> usize {
        self.has_carrier.iter().chain(&self.is_other).fold(self.datum, |number, &bit| 2 * number + usize::from(bit))
    }
}

/// A function's code, by numbers for [`Lookup`], of which 0 is none.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Version {
    /// The function itself, for any datum rank.
    pub general: u32,
    /// For each variant, the function applied to such arguments.
    pub variants: [u32; Variant::COUNT],
}

impl Version {
    pub const COUNT: usize = 4;

    /// The place of the version that takes records on these sides.
    pub fn number([left, right]: [bool; 2]) -> usize {
        2 * usize::from(left) + usize::from(right)
    }
}

/// An exported function. The text of its [`Fields`] follows it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Export {
    pub signature: Signature,
    pub is_dyadic: u32,
    pub pairing: Parallels,
    pub versions: [Version; Version::COUNT],
    pub results: Elements,
    pub text_length: u32,
}

// SAFETY: its fields are 32-bit, or 16-bit in pairs.
unsafe impl Record for Export {}

/// The parameters of the C function. A monadic one has no `left`.
#[repr(C)]
pub struct Call {
    left: *const Argument,
    right: *const Argument,
    datum: i64,
    datatype: *const ArrowSchema,
    out: *mut ArrowArray,
    out_schema: *mut ArrowSchema,
}

impl Call {
    pub const WORDS: usize = size_of::<Self>() / size_of::<u64>();

    /// # Safety
    /// The places for the result may be written.
    pub unsafe fn deliver(&self, outcome: Outcome) -> Result<()> {
        let (array, schema) = outcome.export()?;
        // SAFETY: see above.
        unsafe {
            self.out.write(array);
            self.out_schema.write(schema);
        }
        Ok(())
    }
}

/// A column of the null type has no value that says how deep it is. Each of its rows is taken to hold
/// base arguments, at the other side's carrier rank, unless that has other rows and this one can meet them whole.
fn settle_ranks(columns: [Option<&mut Column>; 2], cells: [usize; 2]) {
    let carriers = [0, 1].map(|side| columns[side].as_ref().map_or(0, |it| it.rank().saturating_sub(cells[side])));
    let rows = [0, 1].map(|side| columns[side].as_ref().filter(|it| !it.is_scalar).map(|it| it.rows()));
    for (side, column) in columns.into_iter().enumerate() {
        let Some(column) = column.filter(|column| column.is_open()) else { continue };
        let has_other_rows = carriers[1 - side] > 0 && rows[1 - side].is_some_and(|other| other != column.rows());
        column.deepen(if column.is_scalar || has_other_rows { 0 } else { cells[side] + carriers[1 - side].max(1) });
    }
}

/// What inference has found for these arguments. The null type counts as integers, or else as text.
fn inferred(elements: &Elements, columns: [Option<&Column>; 2]) -> Element {
    let with = |open: Option<Element>| {
        let element = |column: &Column| open.filter(|_| column.is_open()).unwrap_or(column.element()) as usize;
        elements[columns[0].map_or(0, element)][columns[1].map_or(0, element)]
    };
    match with(None) {
        Element::Unknown => with(Some(Element::Text)),
        known => known,
    }
}

impl Export {
    /// # Safety
    /// The export and the globals are of the library that `lookup` is. The call's pointers are as
    /// the header describes them, and the loans end before they do.
    pub unsafe fn call(
        this: *const Self,
        lookup: Lookup,
        globals: *mut Value,
        call: &Call,
        loans: &mut Loans,
    ) -> Result<Outcome> {
        let Some(datum) = usize::try_from(call.datum).ok().filter(|&datum| datum <= MAX_RANK) else {
            fail!(Domain, "a datum rank is from 0 to {MAX_RANK}, not {}", call.datum)
        };
        if call.out.is_null() || call.out_schema.is_null() {
            fail!(Domain, "the call has no place for its result");
        }
        // SAFETY: the compiler wrote the text after the record.
        let (export, text) =
            unsafe { (&*this, std::slice::from_raw_parts(this.add(1).cast(), (*this).text_length as usize)) };
        let Fields { arguments, are_dotted, result } = Fields::decode(text);
        if datum > 0 && !result.is_empty() {
            fail!(Domain, "a function that gives records can have no datum rank");
        }
        let slot = |number: usize| globals.wrapping_add(number);
        let [(left_names, left_slots), (names, slots)] = arguments.each_ref().map(|fields| -> (Vec<&str>, Vec<_>) {
            fields.iter().map(|(name, number)| (name.as_str(), slot(*number))).unzip()
        });
        let split = |left: Option<usize>, right: usize| match left.map(Rank::simple) {
            Some(left) => Ok(ranks::dyadic(&export.signature, datum, Pairing::Scalar, left, Rank::simple(right))?.0),
            None => ranks::monadic(&export.signature, datum, Rank::simple(right)),
        };
        let is_dyadic = export.is_dyadic != 0;
        let cells = split(is_dyadic.then_some(0), 0).map(|least| [least.left.cell(), least.right.cell()])?;
        // SAFETY: see above.
        let (mut left, mut right, wanted) = unsafe {
            let column = |side: usize, what, names| {
                Column::new([call.left, call.right][side], what, names, cells[side], are_dotted[side])
            };
            let left = is_dyadic.then(|| column(0, "the left argument", &left_names)).transpose()?;
            let right = column(1, if is_dyadic { "the right argument" } else { "the argument" }, &names)?;
            (left, right, call.datatype.as_ref().map(Wanted::read).transpose()?)
        };
        settle_ranks([left.as_mut(), Some(&mut right)], cells);
        let partition = split(left.as_ref().map(Column::rank), right.rank())?;
        right.describe(partition.right, export.pairing.fields[1]);
        if let Some(left) = left.as_mut() {
            left.describe(partition.left, export.pairing.fields[0]);
            left.pair(export.pairing.arguments, partition.left, partition.right);
            right.pair(export.pairing.arguments, partition.right, partition.left);
        }
        let (columns, axes) = ([left.as_ref(), Some(&right)], partition.result.axes());
        let given = result.iter().map(|(field, number)| (slot(*number), field.rank)).collect();
        let work = Work { export, lookup, datum, partition, columns, slots: [left_slots, slots], given };
        let fields: Vec<_> = result.iter().map(|(field, _)| (field, inferred(&field.elements, columns))).collect();
        let mut results = match fields[..] {
            [] => Results::of_array(wanted, inferred(&export.results, columns), axes),
            _ => Results::of_records(wanted, &fields, axes),
        };
        // An error in the run says more than that the result has no type.
        // SAFETY: see above.
        unsafe { work.run(loans, |cells, trail| _ = results.as_mut().map(|results| results.add(cells, trail))) }?;
        results?.finish(work.carriers().any(|column| !column.is_scalar))
    }
}

struct Work<'a> {
    export: &'a Export,
    lookup: Lookup,
    datum: usize,
    partition: Partition,
    columns: [Option<&'a Column<'a>>; 2],
    /// Where the fields of a record go.
    slots: [Vec<*mut Value>; 2],
    /// Where the fields of the result are left, with the rank of each.
    given: Vec<(*mut Value, usize)>,
}

impl Drop for Work<'_> {
    fn drop(&mut self) {
        let slots = self.slots.iter().flatten().chain(self.given.iter().map(|(slot, _)| slot));
        // SAFETY: they are globals of the library, whose code has stopped.
        slots.for_each(|&slot| unsafe { *slot = Value::Unset });
    }
}

impl Work<'_> {
    fn splits(&self) -> [Split; 2] {
        [self.partition.left, self.partition.right]
    }

    fn records(&self) -> [bool; 2] {
        self.columns.map(|column| column.is_some_and(Column::is_record))
    }

    /// The arguments that have a carrier.
    fn carriers(&self) -> impl Iterator<Item = &Column<'_>> {
        self.columns.into_iter().zip(self.splits()).filter_map(|(column, split)| column.filter(|_| split.carrier > 0))
    }

    /// The rows of each piece; or `None`, if the arguments go whole.
    fn pieces(&self) -> Result<Vec<Option<Range<usize>>>> {
        if self.carriers().any(|column| column.is_scalar) {
            return Ok(vec![None]);
        }
        if let [left, right] = self.carriers().map(Column::rows).collect::<Vec<_>>()[..]
            && left != right
        {
            fail!(Length, "there are {} on the left, {right} on the right", counted(left, "row"));
        }
        let mut cuts: Vec<usize> = self.carriers().flat_map(Column::cuts).collect();
        cuts.sort_unstable();
        cuts.dedup();
        Ok(if cuts.len() <= 2 { vec![None] } else { cuts.windows(2).map(|ends| Some(ends[0]..ends[1])).collect() })
    }

    /// Gives each piece's base results, or each field of them, as major cells, with their carrier.
    unsafe fn run(&self, loans: &mut Loans, mut give: impl FnMut(Vec<Array>, &Trail)) -> Result<()> {
        let (pieces, mut cells, mut shared) = (self.pieces()?, [Vec::new(), Vec::new()], Shared::default());
        let has_carrier = self.splits().map(|split| split.carrier > 0);
        let whole = |side: usize| Some((side, self.columns[side].filter(|_| !has_carrier[side])?));
        let (sides, wholes): (Vec<usize>, Vec<&Column>) = (0..2).filter_map(whole).unzip();
        let (carriers, carrier): (Vec<&Column>, _) = (self.carriers().collect(), self.partition.result.carrier);
        if !wholes.is_empty() {
            // SAFETY: see `Export::call`.
            let read = unsafe { Rows::read(&wholes, None, 0, &shared, loans) }?;
            shared = read.as_shared(&wholes, &carriers);
            sides.into_iter().zip(read.cells).for_each(|(side, own)| cells[side] = own);
        }
        for rows in pieces {
            let (mut cells, mut trail) = (cells.clone(), Trail::new(0));
            if carrier > 0 {
                // SAFETY: see `Export::call`.
                let read = unsafe { Rows::read(&carriers, rows, carrier, &shared, loans) }?;
                (0..2).filter(|&side| has_carrier[side]).zip(read.cells).for_each(|(side, own)| cells[side] = own);
                trail = read.trail;
            } else if shared.is_null {
                trail.set_nulls(vec![0]);
            }
            let rank = 1 + self.partition.result.cell();
            let results = match trail.kept() {
                0 => None,
                count => Some(self.apply(cells, count).map_err(|error| self.blame(error, &trail))?),
            };
            let none = |rank| Builder::new(rank, Kind::Bool).finish(false);
            let field = |&(slot, own): &(*mut Value, usize)| match results {
                // SAFETY: it is a global of the library, whose code has stopped.
                Some(_) => unsafe { slot.replace(Value::Unset) }.to_array(rank + own),
                None => none(rank + own),
            };
            let results = match self.given[..] {
                [] => vec![results.unwrap_or_else(|| none(rank))],
                _ => self.given.iter().map(field).collect(),
            };
            give(results, &trail);
        }
        Ok(())
    }

    /// What the compiled code gets for one side, and how that is split.
    fn argument(&self, side: usize, cells: Vec<Array>, count: usize) -> (Value, Split) {
        let split = Split { carrier: self.splits()[side].carrier.min(1), ..self.splits()[side] };
        if !self.records()[side] {
            let value = |cells| if split.carrier > 0 { Value::from(cells) } else { only_cell(&cells) };
            let cells = cells.into_iter().next().map(|cells| with_cells_of_rank(cells, split.cell()));
            return (cells.map_or(Value::Unset, value), split);
        }
        for (field, &slot) in cells.into_iter().zip(&self.slots[side]) {
            // SAFETY: it is a global of the library, whose code is not running.
            unsafe { *slot = with_cells_of_rank(field, split.cell() - 1).with_implicit(split.datum).into() };
        }
        let numbers = (0..count).map(|number| (number * split.carrier) as i64).collect();
        (Array::vector(Kind::Int, numbers).into(), Split { carrier: 1, base: 0, datum: 0 })
    }

    /// The base results of this many base arguments, as major cells.
    fn apply(&self, [left, right]: [Vec<Array>; 2], count: usize) -> Result<Array> {
        let (records, ((left, a), (right, b))) =
            (self.records(), (self.argument(0, left, count), self.argument(1, right, count)));
        let elements = self.columns.map(|column| column.map_or(Element::Int, Column::element));
        let is_other = [0, 1].map(|side| elements[side] == if records[side] { Element::Float } else { Element::Text });
        let (version, has_carrier) = (&self.export.versions[Version::number(records)], [a.carrier > 0, b.carrier > 0]);
        let variant = version.variants.get(Variant { datum: self.datum, has_carrier, is_other }.number());
        let has_text_fields = (0..2).any(|side| records[side] && !elements[side].is_number());
        let compiled = |number: u32| Defined {
            // SAFETY: the compiler wrote the number.
            code: unsafe { (self.lookup)(number as usize) },
            signature: self.export.signature,
            has_result: true,
            gives_text: false,
            wraps: None,
            least_rank: Rank::default(),
        };
        // Only a variant assembles records. Its loops give up if they meet text where they expect numbers.
        let is_worth_it = !has_text_fields || !self.given.is_empty();
        let Some(&variant) = variant.filter(|&&variant| variant > 0 && is_worth_it) else {
            return each(compiled(version.general), &left, &right, &Partition { left: a, right: b, ..self.partition });
        };
        let result = compiled(variant).call(left, right).map_err(|mut error| {
            // The last call is the variant's own, which is nowhere in the source.
            error.0.trace.truncate(error.0.trace.len().max(2) - 1);
            error
        })?;
        Ok(result.to_array(1 + self.partition.result.cell()))
    }

    /// Names the base argument that failed as the host numbers it.
    fn blame(&self, mut error: Error, trail: &Trail) -> Error {
        let is_numbered = trail.depth() > 0 || self.records().contains(&true);
        if let Some((cell, facts)) = error.0.outermost.filter(|&(cell, _)| is_numbered && cell < trail.kept()) {
            error.0.facts.truncate(facts);
            if trail.depth() > 0 {
                error.0.facts += &format!(", for the argument at {}, counting from 0", trail.place(cell));
            }
        }
        error
    }
}

/// Each major cell gains the leading axes that it lacks.
fn with_cells_of_rank(cells: Array, rank: usize) -> Array {
    let Some(more @ 1..) = (1 + rank).checked_sub(cells.rank()) else { return cells };
    let each = (0..=cells.count(1)).collect::<Buffer<usize>>().into_vector();
    let above: Vec<Vector> = [cells.levels()[0].clone()].into_iter().chain(vec![each; more]).collect();
    cells.regraft(1, above)
}

/// Calls a function for each base argument. The carriers have rank 0 or 1.
fn each(function: Defined, left: &Value, right: &Value, partition: &Partition) -> Result<Array> {
    let b = right.to_array(0);
    let results = if let Value::Unset = left {
        function.each(&b, partition, b.count(partition.right.carrier))?
    } else {
        let axes: &[Axis] = match (partition.left.carrier, partition.right.carrier) {
            (0, 0) => &[],
            (0, _) => &[Axis::Right],
            (_, 0) => &[Axis::Left],
            _ => &[Axis::Matched],
        };
        let a = left.to_array(0);
        let mut pairs = Pairs::new(&a, &b, axes)?;
        pairs.frame.pin();
        function.each_pair(&a, &b, partition, &pairs)?
    };
    Ok(results.expect("an export has a result").0)
}
