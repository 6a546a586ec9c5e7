//! One call of a library's function: [`Export::call`].
//!
//! A bounded function treats each row on its own. So the rows are cut into pieces that lie in one
//! chunk of each argument, and each piece's carrier is flattened to rank 1, for which the compiler
//! has made streamed loops.

use super::Record;
use crate::array::pairs::Pairs;
use crate::array::{Array, Frame, Value};
use crate::arrow::{self, Argument, ArrowArray, ArrowSchema, Column, Element, Type};
use crate::fail;
use crate::general::{Callee, Code, Defined, Function};
use crate::heap::{Buffer, Loans, Vector};
use crate::language::error::{Error, Result, counted};
use crate::language::ranks::{self, Axis, MAX_RANK, Pairing, Partition, Rank, Reach, Signature, Split};
use std::ops::Range;

/// Gives a library's compiled function by its number.
pub type Lookup = unsafe extern "C" fn(number: usize) -> Code;

/// The arguments that a streamed version of an export takes: left, then right.
#[derive(Clone, Copy)]
pub struct Variant {
    pub datum: usize,
    pub has_carrier: [bool; 2],
    pub is_text: [bool; 2],
}

impl Variant {
    pub const COUNT: usize = 32;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(|n| {
            let [a, b, c, d] = [3, 2, 1, 0].map(|bit| n >> bit & 1 == 1);
            Self { datum: n >> 4, has_carrier: [a, b], is_text: [c, d] }
        })
    }

    /// Its place in [`Variant::all`]. A datum rank above 1 is past the end.
    fn number(self) -> usize {
        self.has_carrier.iter().chain(&self.is_text).fold(self.datum, |number, &bit| 2 * number + usize::from(bit))
    }
}

/// An exported function. Its code is given by numbers for [`Lookup`].
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Export {
    pub signature: Signature,
    pub is_dyadic: u32,
    /// The function itself, for any datum rank.
    pub general: u32,
    /// For each variant that can be called, the function applied to such arguments.
    pub variants: [u32; Variant::COUNT],
    /// By the elements on the left and on the right.
    pub results: [[Element; Element::KNOWN.len()]; Element::KNOWN.len()],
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
    pub unsafe fn deliver(&self, (result, datatype): (Array, Type)) -> Result<()> {
        let array = arrow::export(result, &datatype)?;
        // SAFETY: see above.
        unsafe {
            self.out.write(array);
            self.out_schema.write(datatype.to_schema());
        }
        Ok(())
    }
}

impl Export {
    /// Gives the result, with the rank of its type.
    ///
    /// # Safety
    /// The call's pointers are as the header describes them, and the loans end before they do.
    pub unsafe fn call(&self, lookup: Lookup, call: &Call, loans: &mut Loans) -> Result<(Array, Type)> {
        let Some(datum) = usize::try_from(call.datum).ok().filter(|&datum| datum <= MAX_RANK) else {
            fail!(Domain, "a datum rank is from 0 to {MAX_RANK}, not {}", call.datum)
        };
        if call.out.is_null() || call.out_schema.is_null() {
            fail!(Domain, "the call has no place for its result");
        }
        // SAFETY: see above.
        let (left, right, wanted) = unsafe {
            let left = (self.is_dyadic != 0).then(|| Column::new(call.left, "the left argument")).transpose()?;
            let right = Column::new(call.right, if left.is_some() { "the right argument" } else { "the argument" })?;
            (left, right, (!call.datatype.is_null()).then(|| Type::read(call.datatype, "the result")).transpose()?)
        };
        let rank = |column: &Column| Rank::simple(column.rank());
        let partition = match &left {
            Some(left) => ranks::dyadic(&self.signature, datum, Pairing::Scalar, rank(left), rank(&right))?.0,
            None => ranks::monadic(&self.signature, datum, rank(&right))?,
        };
        let element = |column: &Column| column.element() as usize;
        let inferred = self.results[left.as_ref().map_or(0, element)][element(&right)];
        let work = Work { export: self, lookup, datum, partition, columns: [left.as_ref(), Some(&right)] };
        // SAFETY: see above.
        let result = unsafe { work.run(loans) }?;
        // An error in the run says more than that the result has no type.
        let datatype = Type::of_result(wanted, inferred, partition.result.axes())?;
        // An Arrow array has a row for each of the arguments' rows, so a character alone is a string.
        if datatype.rank() > result.rank().axes && work.carriers().any(|column| !column.is_scalar) {
            let characters = result.to_array(1);
            let each = (0..=characters.count(1)).collect::<Buffer<usize>>().into_vector();
            return Ok((characters.regraft(1, vec![characters.levels()[0].clone(), each]), datatype));
        }
        Ok((result.to_array(datatype.rank()), datatype))
    }
}

struct Work<'a> {
    export: &'a Export,
    lookup: Lookup,
    datum: usize,
    partition: Partition,
    columns: [Option<&'a Column<'a>>; 2],
}

impl Work<'_> {
    fn splits(&self) -> [Split; 2] {
        [self.partition.left, self.partition.right]
    }

    /// The arguments that have a carrier.
    fn carriers(&self) -> impl Iterator<Item = &Column<'_>> {
        self.columns.into_iter().zip(self.splits()).filter_map(|(column, split)| column.filter(|_| split.carrier > 0))
    }

    /// Where the rows are cut, from 0 to their number; or nothing, if the arguments go whole.
    fn cuts(&self) -> Result<Vec<usize>> {
        if self.carriers().any(|column| column.is_scalar) {
            return Ok(Vec::new());
        }
        if let [left, right] = self.carriers().map(Column::rows).collect::<Vec<_>>()[..]
            && left != right
        {
            fail!(Length, "there are {} on the left, {right} on the right", counted(left, "row"));
        }
        let mut cuts: Vec<usize> = self.carriers().flat_map(Column::cuts).collect();
        cuts.sort_unstable();
        cuts.dedup();
        Ok(cuts)
    }

    unsafe fn argument(&self, side: usize, rows: Option<Range<usize>>, loans: &mut Loans) -> Result<Value> {
        let Some(column) = self.columns[side] else { return Ok(Value::Unset) };
        // SAFETY: see `Export::call`.
        let array = unsafe { column.import(rows.unwrap_or(0..column.rows()), loans) }?;
        let value = if column.is_scalar { array.node(1, 0) } else { array.into() };
        Ok(value.to_array(self.splits()[side].axes()).into())
    }

    unsafe fn run(&self, loans: &mut Loans) -> Result<Value> {
        let (cuts, mut whole) = (self.cuts()?, [Value::Unset, Value::Unset]);
        let is_cut = self.splits().map(|split| split.carrier > 0 && cuts.len() > 2);
        for side in (0..2).filter(|&side| !is_cut[side]) {
            // SAFETY: see `Export::call`.
            whole[side] = unsafe { self.argument(side, None, loans) }?;
        }
        if cuts.len() <= 2 {
            return self.piece(whole, 0);
        }
        // The last rows of a large column are a piece of their own, so the first result grows in place.
        let mut results: Option<Array> = None;
        for ends in cuts.windows(2) {
            let mut arguments = whole.clone();
            for side in (0..2).filter(|&side| is_cut[side]) {
                // SAFETY: see `Export::call`.
                arguments[side] = unsafe { self.argument(side, Some(ends[0]..ends[1]), loans) }?;
            }
            let result = self.piece(arguments, ends[0])?.to_array(1);
            match &mut results {
                Some(results) => results.append(&result, 1, 0..result.count(1)),
                None => results = Some(result),
            }
        }
        Ok(results.expect("there are pieces").into())
    }

    /// The result for some rows, of which the first has the number `first`.
    fn piece(&self, mut arguments: [Value; 2], first: usize) -> Result<Value> {
        let (carrier, has_carrier) = (self.partition.result.carrier, self.splits().map(|split| split.carrier > 0));
        let carried: Vec<Array> =
            (0..2).filter(|&side| has_carrier[side]).map(|side| arguments[side].to_array(0)).collect();
        let mut frame = match &carried[..] {
            [] => Frame::default(),
            [only] => Frame::of(only, carrier),
            [left, right, ..] => Pairs::new(left, right, &vec![Axis::Matched; carrier])?.frame,
        };
        frame.pin();
        for (side, array) in (0..2).filter(|&side| has_carrier[side]).zip(carried) {
            arguments[side] = array.regraft(carrier, vec![Vector::from_slice(&[0, frame.count()])]).into();
        }
        let result = self.apply(arguments, has_carrier).map_err(|error| blame(error, &frame, first))?;
        Ok(if carrier > 1 { frame.carry(&result.to_array(1), None).into() } else { result })
    }

    /// The carriers have rank 0 or 1.
    fn apply(&self, [left, right]: [Value; 2], has_carrier: [bool; 2]) -> Result<Value> {
        let is_text = self.columns.map(|column| column.is_some_and(|column| column.element() == Element::Text));
        let compiled = |number: u32| Defined {
            // SAFETY: the compiler wrote the number.
            code: unsafe { (self.lookup)(number as usize) },
            signature: self.export.signature,
            has_result: true,
            gives_text: false,
            least_rank: Rank::default(),
        };
        let Some(&variant) = self.export.variants.get(Variant { datum: self.datum, has_carrier, is_text }.number())
        else {
            let callee = Callee::Defined(compiled(self.export.general));
            return Function { callee, datum: self.datum, reach: Reach::Declared }.apply(&left, &right);
        };
        compiled(variant).call(left, right).map_err(|mut error| {
            // The last call is the variant's own, which is nowhere in the source.
            error.0.trace.truncate(error.0.trace.len().max(2) - 1);
            error
        })
    }
}

/// Names the base argument that failed as the host numbers it.
fn blame(mut error: Error, frame: &Frame, first: usize) -> Error {
    if let Some((cell, facts)) = error.0.outermost.filter(|&(cell, _)| frame.rank() > 0 && cell < frame.count()) {
        let place = arrow::place((0..frame.rank()).map(|level| frame.edges(level)), cell, first);
        error.0.facts.truncate(facts);
        error.0.facts += &format!(", for the argument at {place}, counting from 0");
    }
    error
}
