//! The way from a primitive to its kernel.
//!
//! Generated code names each kernel that it needs by its symbol, and hands it to the application
//! form. So an executable links only those, as long as nothing in it calls [`kernel`], which names
//! them all.

use super::traps;
use crate::array::{Array, Cells, PairedCells, Value};
use crate::batches::load;
use crate::fail;
use crate::formats::{csv, date, json, numbers, pattern, spell, split, tables, text, to_csv, to_json, zones};
use crate::kernels::arithmetic::{compare, floating, leafwise, radix, random};
use crate::kernels::fields;
use crate::kernels::matrix::solve;
use crate::kernels::order::grade;
use crate::kernels::search::{find, index_of, interval, locate, sets};
use crate::kernels::structure::{basic, partition, pick, reshape, select, stencil, transpose};
use crate::language::error::Result;
use crate::language::primitive::Primitive;
use crate::language::scalar::{Kind, Scalar};
use crate::system::table_sink;
use crate::system::{environment, files, write};

pub enum Given<'a> {
    Niladic,
    /// With the datum rank.
    Monadic(Cells<'a>, usize),
    Dyadic(&'a PairedCells<'a>),
    /// Of a dyadic function of unbounded rank, with the datum rank.
    Whole(&'a Array, &'a Array, usize),
}

/// Gives the base results as major cells; of a niladic or an unbounded function, the whole result.
pub type Kernel = fn(Primitive, Given) -> Result<Array>;

/// Each arm becomes a function, whose symbol has the name of the arm's first primitive.
macro_rules! kernels {
    ($primitive:ident; $($arguments:pat => { $($first:ident $(| $other:ident)* => $body:expr,)* })*) => {
        $($(
            #[allow(non_snake_case)]
            pub(super) mod $first {
                use super::*;

                #[unsafe(export_name = concat!("carrier_kernel_", stringify!($first)))]
                #[allow(unused_variables)]
                pub fn kernel($primitive: Primitive, given: Given) -> Result<Array> {
                    let $arguments = given else { unreachable!("a kernel has its primitive's valence") };
                    Ok($body)
                }
            }
        )*)*

        pub fn kernel(primitive: Primitive) -> Kernel {
            match primitive { $($(Primitive::$first $(| Primitive::$other)* => $first::kernel,)*)* }
        }

        pub fn kernel_symbol(primitive: Primitive) -> &'static str {
            match primitive {
                $($(Primitive::$first $(| Primitive::$other)* => concat!("carrier_kernel_", stringify!($first)),)*)*
            }
        }
    };
}

kernels! {
    primitive;
    Given::Niladic => {
        Clock => environment::clock().to_array(0),
        TimeStamp => environment::time_stamp().to_array(0),
        Input => files::input_line()?.to_array(0),
        LastError => traps::message(),
        ErrorNumber => traps::number(),
        ErrorReport => traps::report(),
        Arguments => environment::arguments().to_array(0),
    }
    Given::Monadic(right, datum) => {
        Conjugate | Negate | Signum | Reciprocal | Floor | Ceiling | Magnitude | Factorial
        | PiTimes | Not | Popcount => leafwise::monadic(primitive, right)?,
        Exponential | NaturalLog => floating::monadic(primitive, right)?,
        Roll => random::roll(right)?,
        Indices => basic::indices(right)?,
        GradeUp | GradeDown => grade::grade(right, primitive == Primitive::GradeDown),
        Length | Tally => basic::length(right),
        Rank => right.map(Kind::Int, |_| Ok(Scalar::Int((right.rank() - datum) as i64)))?,
        Ravel => basic::merge_axes(right, right.rank() - datum),
        Flatten => basic::merge_axes(right, datum),
        Reverse => basic::reverse(right),
        Transpose => transpose::transpose(right),
        Diagonal => transpose::diagonal(right),
        Inverse => solve::inverse(right)?,
        Read | Lines => files::read(right, primitive == Primitive::Lines)?,
        Bytes => files::bytes(right)?,
        Environment => environment::environment(right)?,
        Exit => right.map(Kind::Bool, |at| environment::exit(right.array.leaf(at)))?,
        Json => basic::as_one_cell(&json::read(None, right.array)?),
        ToCsv | RawCsv => basic::as_one_cell(&to_csv::to_csv(None, right.array, primitive == Primitive::ToCsv)?),
        Number => numbers::number(right, None)?,
        Numbers => numbers::numbers(right)?,
        Unicode => text::code_points(right)?,
        ToJson => to_json::to_json(right.array),
        Csv => csv::read(right)?,
        ToNumeral => spell::exact_numerals(right)?,
        Date => date::read(right)?,
        ToDate => date::write(right)?,
        First => pick::first(right),
        Distinct => sets::distinct(right)?,
        Firsts => sets::firsts(right),
        Group => sets::group(right),
        Where => locate::places(right)?,
        Format => spell::format(right)?,
        Lower => spell::one_case(right, false),
        IsLetter => spell::letters(right),
        Key => fields::keys(right),
        ExactKey => fields::exact_keys(right),
        LeafNumbers => pick::leaf_numbers(right),
        Count => right.map(Kind::Int, |_| match right.array.leaf_count() {
            1 => Ok(Scalar::Int(right.array.leaf(0).count("the count of ⍣")? as i64)),
            count => fail!(Length, "⍣ takes one count, not {count}"),
        })?,
        Condition => right.map(Kind::Bool, |_| match right.array.leaf_count() {
            1 => Ok(Scalar::Int(right.array.leaf(0).boolean()?.into())),
            count => fail!(Length, "a condition is one boolean, not {count}; to test them all or any, use ∧/ or ∨/"),
        })?,
        Signal => traps::signal(right)?,
        TrapNumbers => traps::check_numbers(right)?,
        PassOn => traps::pass_on(right)?,
        Counts => locate::counts(right)?,
    }
    Given::Dyadic(both) => {
        Add | Subtract | Multiply | Divide | Minimum | Maximum | Log | Residue | Binomial | And | Or
        | FloorQuotient | CeilingQuotient | Nand | Nor | BitAnd | BitOr | BitXor | Shift | WrappingAdd | WrappingMultiply => leafwise::dyadic(primitive, both)?,
        Power | Circle => floating::dyadic(primitive, both)?,
        Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual => compare::relation(primitive, both)?,
        Deal => random::deal(both)?,
        Member | IndexOf => index_of::search(both, primitive == Primitive::Member),
        Catenate => basic::catenate(both)?,
        Laminate => basic::laminate(both)?,
        Rotate => select::rotate(both)?,
        Take => select::take(both)?,
        Drop => select::drop(both)?,
        Replicate => select::replicate(both)?,
        Expand => select::expand(both)?,
        Encode => radix::encode(both)?,
        Radices => radix::radices(both)?,
        SignalNumber => traps::signal_with_number(both)?,
        Decode => radix::decode(both)?,
        MatrixDivide => solve::divide(both)?,
        NumberOr => numbers::number_or(both)?,
        CsvWith => csv::read_with(both)?,
        ReadEncoded | LinesEncoded => files::read_encoded(both, primitive == Primitive::LinesEncoded)?,
        Split => split::split(both)?,
        Matches => pattern::matches(both)?,
        FindAll => pattern::find(both)?,
        Groups => pattern::groups(both)?,
        Replace => pattern::replace(both)?,
        ToNumeralFixed => spell::fixed_numerals(both)?,
        DateBy => date::read_by(both)?,
        ToDateBy => date::write_by(both)?,
        Local | Utc => zones::convert(both, primitive == Primitive::Local)?,
        WriteBytes => write::bytes(both)?,
        Item => pick::item(both)?,
        Select => pick::select(both)?,
        Union | Intersection | Without => sets::combine(primitive, both)?,
        Interval => interval::intervals(both)?,
        Find => find::find(both)?,
        Partition | Cut => partition::partition(both, primitive == Primitive::Cut)?,
        Windows => partition::windows(both)?,
        Spell => tables::spell(both)?,
        Layout => tables::lay_out_each(both)?,
        Border => stencil::border(both)?,
        Tiles => stencil::tiles(both)?,
        FormatFixed => spell::format_fixed(both)?,
        Case => spell::chosen_case(both)?,
    }
    Given::Whole(left, right, datum) => {
        Reshape => reshape::reshape(left, right, datum)?,
        Reorder => transpose::reorder(left, right, datum)?,
        Table => load::whole(left, right)?,
        Load | LoadInBatches => load::request(left, right)?,
        Field => csv::other_field(right)?,
        Batch => crate::batches::obey(left, right)?,
        JsonField => json::read(Some(left), right)?,
        ToCsvWith | RawCsvWith => to_csv::to_csv(Some(left), right, primitive == Primitive::ToCsvWith)?,
        Write | Append => write::write(left, right, primitive == Primitive::Append)?,
        Pick => pick::pick(left, right, datum)?,
        SameLengths => fields::same_lengths(left, right)?,
        Style => table_sink::style(left, right)?,
        AnyStyle => {
            crate::parquet::enable_writing();
            table_sink::style(left, right)?
        },
        WriteTable | AppendTable => table_sink::write(left, right, primitive == Primitive::AppendTable)?,
        Mask => pick::mask(left, right)?,
        Unpack => pick::unpack(left, right, datum)?,
        Match | NotMatch => Value::Int((locate::arrays_match(left, right) == (primitive == Primitive::Match)).into()).to_array(0),
    }
}
