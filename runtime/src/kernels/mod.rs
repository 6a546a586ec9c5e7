//! The base definitions of the primitives (thesis §3.3). A kernel takes all the base arguments of
//! an application at once, and gives all the base results as the major cells of one array.

pub mod amend;
mod arithmetic;
mod compare;
pub mod compress;
pub mod cpu;
pub mod distinct;
pub mod grade;
pub mod index;
pub mod locate;
pub mod lookup;
pub mod matrix;
pub mod number;
pub mod partition;
pub mod pick;
mod radix;
mod random;
pub mod reduce;
pub mod reshape;
pub mod search;
mod select;
mod sets;
mod solve;
mod sort;
pub mod structure;
mod table;
pub mod transpose;
mod word_search;
mod words;

use crate::array::{Array, Builder};
use crate::error::Result;
use crate::fail;
use crate::forms::pairs::Pairs;
use crate::io::{csv, files, json, process, spell, text, to_csv, to_json, write};
use crate::primitive::{Class, Primitive};
use crate::value::{Kind, Scalar};
use std::ops::Range;

/// The base arguments of one side: the nodes at one level of a packed array.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub array: &'a Array,
    pub level: usize,
}

impl<'a> Cells<'a> {
    pub fn count(self) -> usize {
        self.array.count(self.level)
    }

    pub fn rank(self) -> usize {
        self.array.rank() - self.level
    }

    /// The items of one base argument, as nodes of the next level.
    #[inline]
    pub fn items(self, cell: usize) -> Range<usize> {
        self.array.children(self.level, cell)
    }

    /// The items of each base argument.
    #[inline]
    pub fn rows(self) -> impl ExactSizeIterator<Item = Range<usize>> + 'a {
        self.array.edges(self.level).windows(2).map(|edge| edge[0]..edge[1])
    }

    /// The items of all the base arguments, as cells of their own.
    pub fn below(self) -> Self {
        Self { array: self.array, level: self.level + 1 }
    }

    #[inline]
    pub fn is_text(self, cell: usize) -> bool {
        self.array.is_text(self.level, cell)
    }

    /// Visits each cell, and blames an error on the cell that raised it.
    #[inline]
    pub fn each(self, mut visit: impl FnMut(usize) -> Result<()>) -> Result<()> {
        (0..self.count()).try_for_each(|cell| visit(cell).map_err(|error| error.in_cell(cell)))
    }

    /// One scalar for each cell. `kind` is a guess at the result's.
    pub fn map(self, kind: Kind, mut function: impl FnMut(usize) -> Result<Scalar>) -> Result<Array> {
        let mut out = Builder::new(1, kind);
        out.reserve(1, self.count());
        self.each(|cell| function(cell).map(|scalar| out.push(scalar)))?;
        Ok(out.finish(kind.is_text()))
    }
}

pub struct PairedCells<'a> {
    pub left: Cells<'a>,
    pub right: Cells<'a>,
    pub(crate) pairs: &'a Pairs,
}

impl PairedCells<'_> {
    /// One scalar for each pair. `kind` is a guess at the result's.
    pub fn map(&self, kind: Kind, mut function: impl FnMut(usize, usize) -> Result<Scalar>) -> Result<Array> {
        let mut out = Builder::new(1, kind);
        out.reserve(1, self.pairs.count());
        self.pairs.each(|i, j| function(i, j).map(|scalar| out.push(scalar)))?;
        Ok(out.finish(false))
    }

    /// One row of numbers for each pair.
    pub fn rows(&self, mut function: impl FnMut(usize, usize, &mut Builder) -> Result<()>) -> Result<Array> {
        let mut out = Builder::new(2, Kind::Int);
        self.pairs.each(|i, j| function(i, j, &mut out).map(|()| out.close(1, false)))?;
        Ok(out.finish(false))
    }
}

pub fn monadic(primitive: Primitive, right: Cells, datum: usize) -> Result<Array> {
    use Primitive::*;
    Ok(match primitive {
        _ if primitive.class() == Class::Arithmetic => arithmetic::monadic(primitive, right)?,
        Roll => random::roll(right)?,
        Indices => structure::indices(right)?,
        GradeUp | GradeDown => grade::grade(right, primitive == GradeDown),
        Length => structure::length(right),
        Rank => right.map(Kind::Int, |_| Ok(Scalar::Int((right.rank() - datum) as i64)))?,
        Ravel => structure::merge_axes(right, right.rank() - datum),
        Flatten => structure::merge_axes(right, datum),
        Reverse => structure::reverse(right),
        Transpose => transpose::transpose(right),
        Diagonal => transpose::diagonal(right),
        Inverse => solve::inverse(right)?,
        Read | Lines => files::read(right, primitive == Lines)?,
        Bytes => files::bytes(right)?,
        Environment => process::environment(right)?,
        Exit => right.map(Kind::Bool, |at| process::exit(right.array.leaf(at)))?,
        Json => structure::as_one_cell(&json::read(None, right.array)?),
        ToCsv | RawCsv => structure::as_one_cell(&to_csv::to_csv(None, right.array, primitive == ToCsv)?),
        Number => text::number(right, None)?,
        Numbers => text::numbers(right)?,
        Unicode => text::code_points(right)?,
        ToJson => to_json::to_json(right.array),
        Csv => csv::read(right)?,
        First => pick::first(right),
        Distinct => sets::distinct(right)?,
        Firsts => sets::firsts(right),
        Group => sets::group(right),
        Where => locate::places(right)?,
        Format => spell::format(right)?,
        Lower => spell::one_case(right, false),
        IsLetter => spell::letters(right),
        LeafNumbers => pick::leaf_numbers(right),
        Count => right.map(Kind::Int, |_| match right.array.leaf_count() {
            1 => Ok(Scalar::Int(right.array.leaf(0).count("the count of ⍣")? as i64)),
            count => fail!(Length, "⍣ takes one count, not {count}"),
        })?,
        Condition => right.map(Kind::Bool, |_| match right.array.leaf_count() {
            1 => Ok(Scalar::Int(right.array.leaf(0).boolean()?.into())),
            count => fail!(Length, "a condition is one boolean, not {count}; to test them all or any, use ∧/ or ∨/"),
        })?,
        Signal => {
            right.map(Kind::Bool, |row| fail!(Signal, "{}", text::to_string(right, row, "the argument of ⎕SIGNAL")?))?
        }
        _ => unreachable!("{primitive:?} is not monadic"),
    })
}

pub fn dyadic(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    use Primitive::*;
    Ok(match primitive {
        _ if primitive.class() == Class::Arithmetic => arithmetic::dyadic(primitive, both)?,
        _ if primitive.class() == Class::Relation => compare::relation(primitive, both)?,
        Deal => random::deal(both)?,
        Member | IndexOf => search::search(both, primitive == Member),
        Catenate => structure::catenate(both)?,
        Laminate => structure::laminate(both)?,
        Rotate => select::rotate(both)?,
        Take => select::take(both)?,
        Drop => select::drop(both)?,
        Replicate => select::replicate(both)?,
        Expand => select::expand(both)?,
        Encode => radix::encode(both)?,
        Decode => radix::decode(both)?,
        MatrixDivide => solve::divide(both)?,
        NumberOr => text::number_or(both)?,
        CsvWith => csv::read_with(both)?,
        ReadEncoded | LinesEncoded => files::read_encoded(both, primitive == LinesEncoded)?,
        Item => pick::item(both)?,
        Select => pick::select(both)?,
        Union | Intersection | Without => sets::combine(primitive, both)?,
        Interval => locate::intervals(both)?,
        Find => locate::find(both)?,
        Partition | Cut => partition::partition(both, primitive == Cut)?,
        Windows => partition::windows(both)?,
        FormatFixed => spell::format_fixed(both)?,
        Case => spell::chosen_case(both)?,
        _ => unreachable!("{primitive:?} is not a bounded dyadic function"),
    })
}

/// A dyadic primitive of unbounded rank, which gives its whole result.
pub fn whole(primitive: Primitive, left: &Array, right: &Array, datum: usize) -> Result<Array> {
    use Primitive::*;
    match primitive {
        Reshape => reshape::reshape(left, right, datum),
        Reorder => transpose::reorder(left, right, datum),
        JsonField => json::read(Some(left), right),
        ToCsvWith | RawCsvWith => to_csv::to_csv(Some(left), right, primitive == ToCsvWith),
        Write | Append => write::write(left, right, primitive == Append),
        Pick => pick::pick(left, right, datum),
        Unpack => pick::unpack(left, right, datum),
        Match | NotMatch => {
            Ok(crate::value::Value::Int((locate::arrays_match(left, right) == (primitive == Match)).into()).to_array(0))
        }
        _ => unreachable!("{primitive:?} is not an unbounded dyadic function"),
    }
}
