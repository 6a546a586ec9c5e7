//! The way from a primitive to its kernel.

use crate::array::{Array, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::{csv, json, spell, text, to_csv, to_json};
use crate::kernels::arithmetic::{compare, leafwise, radix, random};
use crate::kernels::matrix::solve;
use crate::kernels::order::grade;
use crate::kernels::search::{index_of, locate, sets};
use crate::kernels::structure::{basic, partition, pick, reshape, select, transpose};
use crate::language::error::Result;
use crate::language::primitive::{Class, Primitive};
use crate::language::scalar::{Kind, Scalar};
use crate::system::{environment, files, write};

pub fn monadic(primitive: Primitive, right: Cells, datum: usize) -> Result<Array> {
    use Primitive::*;
    Ok(match primitive {
        _ if primitive.class() == Class::Arithmetic => leafwise::monadic(primitive, right)?,
        Roll => random::roll(right)?,
        Indices => basic::indices(right)?,
        GradeUp | GradeDown => grade::grade(right, primitive == GradeDown),
        Length => basic::length(right),
        Rank => right.map(Kind::Int, |_| Ok(Scalar::Int((right.rank() - datum) as i64)))?,
        Ravel => basic::merge_axes(right, right.rank() - datum),
        Flatten => basic::merge_axes(right, datum),
        Reverse => basic::reverse(right),
        Transpose => transpose::transpose(right),
        Diagonal => transpose::diagonal(right),
        Inverse => solve::inverse(right)?,
        Read | Lines => files::read(right, primitive == Lines)?,
        Bytes => files::bytes(right)?,
        Environment => environment::environment(right)?,
        Exit => right.map(Kind::Bool, |at| environment::exit(right.array.leaf(at)))?,
        Json => basic::as_one_cell(&json::read(None, right.array)?),
        ToCsv | RawCsv => basic::as_one_cell(&to_csv::to_csv(None, right.array, primitive == ToCsv)?),
        Number => text::number(right, None)?,
        Numbers => text::numbers(right)?,
        Unicode => text::code_points(right)?,
        ToJson => to_json::to_json(right.array),
        Csv => csv::read(right, crate::system::output::warn)?,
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
        _ if primitive.class() == Class::Arithmetic => leafwise::dyadic(primitive, both)?,
        _ if primitive.class() == Class::Relation => compare::relation(primitive, both)?,
        Deal => random::deal(both)?,
        Member | IndexOf => index_of::search(both, primitive == Member),
        Catenate => basic::catenate(both)?,
        Laminate => basic::laminate(both)?,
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
            Ok(Value::Int((locate::arrays_match(left, right) == (primitive == Match)).into()).to_array(0))
        }
        _ => unreachable!("{primitive:?} is not an unbounded dyadic function"),
    }
}
