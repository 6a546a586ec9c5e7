//! One field of a table as a column of Parquet: its [`Shape`], and the pages of a row group.
//!
//! Each list and each value may be null, as Arrow's writers have it. So each list takes two
//! definition levels, and the value one.

use crate::formats::binary::Token;
use crate::language::column::{Column, Leaves};
use crate::language::number::is_small_whole;
use crate::language::scalar::Scalar;
use bytes::Bytes;
use parquet::basic::{self, LogicalType, Repetition, TimeUnit};
use parquet::column::writer::{ColumnCloseResult, ColumnWriterImpl};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterPropertiesPtr;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, Type};

/// Past this, a float may round an integer.
const EXACT: u64 = 1 << 53;
/// The crate is given about so many entries at a time.
const STEP: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Bool,
    Int,
    Float,
    Time,
    Text,
}

pub struct Shape {
    pub name: String,
    lists: usize,
    holds: Holds,
}

/// What is wrong with a value, after the name of its field.
pub struct Unfit(pub String);

impl From<ParquetError> for Unfit {
    fn from(error: ParquetError) -> Self {
        Self(format!("cannot be encoded: {error}"))
    }
}

const MIXED: &str = "has both numbers and text, but a column has one type; make text of the numbers with ⎕TONUM";

fn unfit(token: Token, holds: Holds) -> Unfit {
    let number = match (token, holds) {
        (_, Holds::Text) | (Token::Null | Token::Text(_) | Token::List(_), _) => return Unfit(MIXED.into()),
        (Token::Int(number), _) => Scalar::Int(number),
        (Token::Float(number), _) => Scalar::Float(number),
    };
    Unfit(match holds {
        Holds::Float => {
            format!("is a column of floats, which would round {number}; for integers, apply ⌊ to the field")
        }
        _ => format!("is a column of integers, but has {number}; for floats, write X÷1, and for every digit, ⎕TONUM X"),
    })
}

impl Shape {
    /// The type is what inference has found, unless the `first` values could not be held in that.
    pub fn new(column: &Column, rank: usize, mut first: &[u8]) -> Self {
        let (mut has_text, mut has_fractions, mut highest) = (false, false, 0);
        while !first.is_empty() {
            match Token::take(&mut first) {
                Token::Text(text) => has_text |= !text.is_empty(),
                Token::Int(number) => highest = highest.max(if number == -1 { 2 } else { number.unsigned_abs() }),
                Token::Float(number) => has_fractions |= !is_small_whole(number),
                Token::Null | Token::List(_) => {}
            }
        }
        let holds = match column.leaves {
            _ if has_text => Holds::Text,
            _ if column.is_date => Holds::Time,
            Leaves::Text => Holds::Text,
            _ if has_fractions => Holds::Float,
            Leaves::Booleans if highest <= 1 => Holds::Bool,
            Leaves::Floats | Leaves::Unknown if highest <= EXACT => Holds::Float,
            _ => Holds::Int,
        };
        let has_characters = holds == Holds::Text && rank > 0 && column.optional != Some(rank - 1);
        let lists = rank.saturating_sub(usize::from(column.optional.is_some()) + usize::from(has_characters));
        Self { name: column.name.clone(), lists, holds }
    }

    pub fn schema(&self) -> parquet::errors::Result<Type> {
        let (physical, logical) = match self.holds {
            Holds::Bool => (basic::Type::BOOLEAN, None),
            Holds::Int => (basic::Type::INT64, None),
            Holds::Float => (basic::Type::DOUBLE, None),
            Holds::Time => (basic::Type::INT64, Some(LogicalType::timestamp(true, TimeUnit::MICROS))),
            Holds::Text => (basic::Type::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let name = |depth| if depth == 0 { &*self.name } else { "element" };
        let leaf = Type::primitive_type_builder(name(self.lists), physical).with_logical_type(logical);
        (0..self.lists).rev().try_fold(leaf.with_repetition(Repetition::OPTIONAL).build()?, |item, depth| {
            let items = Type::group_type_builder("list").with_repetition(Repetition::REPEATED);
            let list = Type::group_type_builder(name(depth)).with_logical_type(Some(LogicalType::List));
            let items = items.with_fields(vec![item.into()]).build()?;
            list.with_repetition(Repetition::OPTIONAL).with_fields(vec![items.into()]).build()
        })
    }

    /// The pages of a row group, from the pieces of its records.
    pub fn encode(&self, pieces: &Bytes, to: (ColumnDescPtr, WriterPropertiesPtr)) -> Result<Chunk, Unfit> {
        let integer = |token: Token| match token {
            Token::Int(number) => Some(number),
            Token::Float(number) => is_small_whole(number).then_some(number as i64),
            _ => None,
        };
        match self.holds {
            Holds::Bool => {
                self.pages::<BoolType>(pieces, to, |token| integer(token).filter(|it| it >> 1 == 0).map(|it| it == 1))
            }
            Holds::Int | Holds::Time => self.pages::<Int64Type>(pieces, to, integer),
            Holds::Float => self.pages::<DoubleType>(pieces, to, |token| match token {
                Token::Int(number) => (number as f64 as i128 == number.into()).then_some(number as f64),
                Token::Float(number) => Some(number),
                _ => None,
            }),
            Holds::Text => self.pages::<ByteArrayType>(pieces, to, |token| match token {
                Token::Text(text) => Some(ByteArray::from(pieces.slice_ref(text))),
                // An empty text may have lost its type.
                Token::List(0) => Some(ByteArray::from(Bytes::new())),
                _ => None,
            }),
        }
    }

    fn pages<T: DataType>(
        &self,
        mut pieces: &[u8],
        (column, properties): (ColumnDescPtr, WriterPropertiesPtr),
        value: impl Fn(Token) -> Option<T::T>,
    ) -> Result<Chunk, Unfit> {
        let mut bytes = TrackedWrite::new(Vec::new());
        let mut writer =
            ColumnWriterImpl::<T>::new(column, properties, Box::new(SerializedPageWriter::new(&mut bytes)));
        let (mut values, mut definitions, mut repetitions) = (Vec::new(), Vec::new(), Vec::new());
        // For each list that is open, how many items it has after the one at hand.
        let (mut open, mut repetition) = (Vec::new(), 0);
        while !pieces.is_empty() {
            let is_there = match (Token::take(&mut pieces), open.len() < self.lists) {
                (Token::Null, _) => false,
                (Token::List(count @ 1..), true) => {
                    open.push(count - 1);
                    continue;
                }
                (Token::List(0) | Token::Text([]), true) => true,
                (token, false) if let Some(value) = value(token) => {
                    values.push(value);
                    true
                }
                (token, is_a_list) => return Err(unfit(token, if is_a_list { Holds::Text } else { self.holds })),
            };
            definitions.push(2 * open.len() as i16 + i16::from(is_there));
            repetitions.push(repetition);
            while open.pop_if(|left| *left == 0).is_some() {}
            open.last_mut().into_iter().for_each(|left| *left -= 1);
            repetition = open.len() as i16;
            if open.is_empty() && (definitions.len() >= STEP || pieces.is_empty()) {
                writer.write_batch(&values, Some(&definitions), (self.lists > 0).then_some(&repetitions))?;
                values.clear();
                definitions.clear();
                repetitions.clear();
            }
        }
        let summary = writer.close()?;
        Ok(Chunk { bytes: bytes.into_inner()?.into(), summary })
    }
}

pub struct Chunk {
    pub bytes: Bytes,
    pub summary: ColumnCloseResult,
}
