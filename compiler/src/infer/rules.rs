//! What one application gives: its partition, and the kinds of its result.

use crate::fact::{Fact, Kinds};
use crate::flow::{Constant, Form, Operand, Program};
use carrier_runtime::language::error::Result;
use carrier_runtime::language::fields::{Fields, Type};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{self, Axis, Pairing, Partition, Rank, Reach, Signature, Usage};
use carrier_runtime::language::scalar::{Kind, Scalar};

/// How an application splits and pairs its arguments.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The scalar or outer product, if the form has one. A monadic one has no axes.
    pub product: Option<(Partition, Vec<Axis>)>,
    /// The reduction or scan, if the form has one.
    pub fold: Option<Partition>,
}

/// What the rules of rank need to know about an operand.
#[derive(Clone, Copy)]
pub struct Described {
    pub signature: Signature,
    pub datum: usize,
    pub reach: Reach,
    /// The rank that an unbounded function's result has inside it.
    pub result: Option<Rank>,
}

impl Described {
    pub fn new(program: &Program, operand: &Operand, result: Option<Rank>) -> Self {
        let signature = program.signature(operand.callee);
        let takes_all = operand.primitive().is_none() && !signature.is_bounded() && operand.reach == Reach::Declared;
        let result = result.filter(|_| operand.primitive().is_none() && !signature.is_bounded());
        Self { signature, datum: operand.datum, reach: if takes_all { Reach::WHOLE } else { operand.reach }, result }
    }

    /// A scalar or an outer product. A monadic one has no axes.
    pub fn product(&self, pairing: Pairing, left: Option<Rank>, right: Rank) -> Result<(Partition, Vec<Axis>)> {
        let (signature, datum) = self.reach.resolve(self.signature, self.datum, Usage::Product, left, right);
        let pairing =
            if let (Pairing::Scalar, Reach::Cells(..)) = (pairing, self.reach) { Pairing::Prefix } else { pairing };
        let (partition, axes) = match left {
            Some(left) => ranks::dyadic(&signature, datum, pairing, left, right)?,
            None => (ranks::monadic(&signature, datum, right)?, Vec::new()),
        };
        Ok((self.result.map_or(partition, |result| partition.with_result(result, self.datum)), axes))
    }

    pub fn fold(&self, scan: bool, right: Rank) -> Result<Partition> {
        let (signature, datum) = self.reach.resolve(self.signature, self.datum, Usage::Fold, None, right);
        ranks::fold(&signature, datum, scan, right)
    }
}

impl Plan {
    /// `Form::Major` has none.
    pub fn new(form: &Form<Described>, left: Option<Rank>, right: Rank) -> Option<Result<Self>> {
        let product = |f: &Described, pairing| {
            f.product(pairing, left, right).map(|product| Self { product: Some(product), fold: None })
        };
        let fold = |f: &Described, scan| f.fold(scan, right).map(|fold| Self { product: None, fold: Some(fold) });
        Some(match form {
            Form::Plain(f) => product(f, Pairing::Scalar),
            Form::Outer(f, vector) => product(f, Pairing::Outer(vector)),
            Form::Reduce(f) => fold(f, false),
            Form::Scan(f) => fold(f, true),
            Form::Inner(f, g) => product(g, Pairing::Inner)
                .and_then(|pairs| Ok(Self { fold: Some(f.fold(false, pairs.first().rank())?), ..pairs })),
            Form::Major(..) => return None,
        })
    }

    /// The partition that meets the form's arguments.
    pub fn first(&self) -> &Partition {
        self.product.as_ref().map(|(partition, _)| partition).or(self.fold.as_ref()).expect("a form has a stage")
    }

    /// The partition that gives the form's result.
    pub fn last(&self) -> &Partition {
        self.fold.as_ref().unwrap_or_else(|| self.first())
    }
}

/// The rank of `VECTOR⍉{datum}ARRAY`.
pub fn reordered(vector: &Constant, datum: usize, array: Rank) -> Option<Rank> {
    let whole = |leaf: &Scalar| if let Scalar::Int(axis) = leaf { Some(*axis) } else { None };
    let distinct = vector.leaves().iter().map(whole).collect::<Option<std::collections::BTreeSet<i64>>>()?.len();
    let axes = array.axes.max(vector.leaves().len() + datum + array.implicit) - (vector.leaves().len() - distinct);
    (axes <= ranks::MAX_RANK).then_some(Rank { axes, ..array })
}

/// The result of a primitive whose constant left argument says what that is.
pub fn stated(primitive: Primitive, [left, right]: &[Option<Constant>; 2]) -> Option<Fact> {
    let number = match (primitive, right) {
        (Primitive::Batch, _) => {
            return left
                .as_ref()
                .map(Constant::order)
                .map(|order| Fact::simple(order.rank, Kinds::from_bits(order.kinds)));
        }
        (Primitive::Load | Primitive::LoadInBatches, _) => return Some(Fact::simple(0, Kinds::INT)),
        (Primitive::Table, _) => 0,
        (Primitive::Field, &Some(Constant::Scalar(Scalar::Int(number)))) => number as usize,
        _ => return None,
    };
    let character = |leaf: &Scalar| if let Scalar::Char(code) = *leaf { char::from_u32(code) } else { None };
    let fields = Fields::parse(&left.as_ref()?.leaves().iter().filter_map(character).collect::<String>()).ok()?;
    let kinds = match fields.list[number].holds {
        Type::Text => Kinds::TEXT,
        Type::Number(_) => Kinds::NUMBER,
        Type::Date(_) => Kinds::MOSTLY_INT,
    };
    Some(Fact::simple(fields.list[number].rank(), kinds))
}

/// The kinds of number that a function may be given.
fn numbers(kinds: Kinds) -> Kinds {
    kinds.map(|kind| {
        if kind.is_numeric() {
            Kinds::one(kind)
        } else if kind == Kind::Mixed {
            Kinds::NUMBER
        } else {
            Kinds::INT
        }
    })
}

/// `constants` are the arguments that are written as scalars. A library's result gets its type from
/// this, so the match names each primitive.
pub fn primitive_kinds(primitive: Primitive, left: Kinds, right: Kinds, constants: [Option<Scalar>; 2]) -> Kinds {
    use Primitive::*;
    let at_least = |least: Kind| numbers(left).combine(numbers(right), |a, b| Kinds::one(a.max(b).max(least)));
    match primitive {
        Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual => Kinds::BOOL,
        Not | Nand | Nor | Member | Match | NotMatch | Firsts | Find | IsLetter | Condition | Mask | Signal => {
            Kinds::BOOL
        }
        Bytes | WriteBytes | Load | LoadInBatches | Write | Append | Exit | TimeStamp => Kinds::INT,
        ReadEncoded | LinesEncoded | Input | Environment | ToCsv | ToCsvWith | RawCsv | RawCsvWith => Kinds::TEXT,
        Json | JsonField => Kinds::ANY,
        SignalNumber | PassOn => Kinds::BOOL,
        ErrorNumber | TrapNumbers | Counts => Kinds::INT,
        ErrorReport => Kinds::TEXT,
        Radices => numbers(left) | Kinds::INT,
        SameLengths | Style | AnyStyle | WriteTable | AppendTable => Kinds::INT,
        Spell | Layout => Kinds::TEXT,
        ExactKey => Kinds::one(Kind::Narrow),
        Key if right.is_text() => Kinds::INT,
        Key => Kinds::INT | numbers(right),
        Matches => Kinds::BOOL,
        Split | FindAll | Groups | Replace | ToDate | ToDateBy => Kinds::TEXT,
        ToNumeral | ToNumeralFixed => Kinds::one(Kind::Narrow),
        Date | DateBy => Kinds::NUMBER,
        Local | Utc => numbers(right).map(|kind| Kinds::one(kind.max(Kind::Int))),
        Tally | Where | Interval | Group | LeafNumbers | Count => Kinds::INT,
        BitAnd | BitOr | BitXor | Shift | WrappingAdd | WrappingMultiply | Popcount => Kinds::INT,
        Intersection | Without => left.selected(),
        Lower | Case if right.is_text() => Kinds::TEXT,
        Lower | Case => right.selected(),
        Format if right.is_numeric() => Kinds::one(Kind::Narrow),
        FormatFixed => Kinds::one(Kind::Narrow),
        Conjugate | Magnitude => numbers(right),
        Negate => numbers(right).map(|kind| Kinds::one(kind.max(Kind::Int))),
        FloorQuotient | CeilingQuotient => Kinds::INT,
        Floor | Ceiling => numbers(right).map(|kind| Kinds::one(kind.min(Kind::Int))),
        Signum | Deal | Indices | IndexOf | GradeUp | GradeDown | Length | Rank => Kinds::INT,
        Reciprocal | Exponential | NaturalLog | PiTimes | Divide | Log | Circle | Inverse | MatrixDivide | Clock => {
            Kinds::FLOAT
        }
        Roll if matches!(constants[1], Some(Scalar::Int(1..))) => Kinds::INT,
        Roll if !right.has(Kind::Int) => Kinds::NUMBER,
        Roll if constants[1] == Some(Scalar::Int(0)) => Kinds::FLOAT,
        Factorial | Roll | Binomial | Number | Numbers => Kinds::MOSTLY_INT,
        Residue if constants[0] == Some(Scalar::Int(2)) => {
            numbers(right).map(|kind| if kind == Kind::Float { Kinds::FLOAT } else { Kinds::BOOL })
        }
        Add | Subtract | Residue | Encode => at_least(Kind::Int),
        Multiply | Minimum | Maximum => at_least(Kind::Bool),
        Power if matches!(constants[1], Some(Scalar::Int(0..))) => at_least(Kind::Int),
        Power if matches!(constants[1], Some(Scalar::Float(_))) => Kinds::FLOAT,
        Power => at_least(Kind::Int) | Kinds::FLOAT.rarely(),
        Decode => at_least(Kind::Int) | Kinds::INT,
        And | Or => at_least(Kind::Bool).map(|kind| Kinds::one(kind.min(Kind::Int))),
        Catenate | Laminate | Union => left.merged(right),
        Format | LastError | Arguments | Read | Lines | Csv | CsvWith | ToJson => Kinds::TEXT,
        NumberOr if left.is_numeric() => Kinds::MOSTLY_INT | left,
        NumberOr => Kinds::ANY,
        Unicode if let Some(Scalar::Int(0..256)) = constants[1] => Kinds::one(Kind::Narrow),
        Unicode => right.map(|kind| {
            if kind.is_text() {
                Kinds::INT
            } else if kind.is_numeric() {
                Kinds::TEXT
            } else {
                Kinds::ANY
            }
        }),
        // Fills make solid leaves out of an empty array.
        Reshape | Ravel | Flatten | Reverse | Rotate | Transpose | Reorder | Diagonal | Take | Drop | Replicate
        | Expand | First | Item | Select | Pick | Distinct | Partition | Cut | Windows | Unpack | Border | Tiles
        | Table | Field | Batch => right.selected().map(Kinds::one),
    }
}

/// The kinds that reducing or scanning with a primitive gives.
pub fn folded_kinds(primitive: Primitive, items: Kinds, scan: bool) -> Kinds {
    let step = |total| primitive_kinds(primitive, items, total, [None; 2]);
    let steps = step(items) | step(step(items));
    match primitive {
        Primitive::Catenate | Primitive::Union | Primitive::Intersection | Primitive::Without => items.selected(),
        // A row of one item gives that item, whatever it is.
        _ if !items.is_numeric() => Kinds::ANY,
        Primitive::Minimum | Primitive::Maximum if !scan => steps | Kinds::FLOAT.rarely(),
        Primitive::Multiply if steps.has(Kind::Int) => steps | Kinds::FLOAT.rarely(),
        _ if primitive.is_associative() => steps,
        _ => steps.merged(items) | steps | items,
    }
}

impl Fact {
    pub fn of(constant: &Constant) -> Self {
        match constant {
            Constant::Scalar(scalar) => Self::simple(0, Kinds::one(scalar.kind())),
            Constant::Vector(kind, leaves) if leaves.is_empty() => {
                Self::simple(1, if kind.is_text() { Kinds::NO_TEXT } else { Kinds::NO_NUMBERS })
            }
            Constant::Vector(kind, _) => Self::simple(1, Kinds::one(*kind)),
        }
    }
}
