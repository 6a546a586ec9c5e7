//! The one table of primitives and system functions. The lexer, inference, both tiers and the
//! test of the reference page read it. A new row does not compile until each match that needs it
//! has an arm for it. A row without a glyph is a step that some construct is lowered to.

use super::bits;
use super::ranks::{Datum, Declared, Signature};
use super::scalar::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Valence {
    Niladic,
    Monadic,
    Dyadic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Works leaf by leaf, on numbers.
    Arithmetic,
    /// Compares whole items.
    Relation,
    /// Rearranges the items of its arguments, whatever their type.
    Structure,
    Other,
    /// Reads or changes the world, so that it runs exactly where it is written.
    Effect,
}

#[derive(Debug)]
pub struct Row {
    pub primitive: Primitive,
    pub glyph: &'static str,
    pub name: &'static str,
    pub valence: Valence,
    pub signature: Signature,
    pub class: Class,
    /// What an empty reduction gives.
    pub identity: Option<Scalar>,
}

/// Reads ranks as the reference writes them: `"0 1 1"` and `"0 N N"`.
const fn signature(base: &str, datum: &str) -> Signature {
    const fn declared(base: &[u8], datum: &[u8], from_end: usize) -> Declared {
        if base.len() <= 2 * from_end {
            return Declared { base: 0, datum: Datum::Simple };
        }
        let at = base.len() - 1 - 2 * from_end;
        Declared {
            base: if base[at] == b'*' { Declared::UNBOUNDED } else { (base[at] - b'0') as u16 },
            datum: if datum[at] == b'N' { Datum::Any } else { Datum::Simple },
        }
    }
    let (base, datum) = (base.as_bytes(), datum.as_bytes());
    Signature { left: declared(base, datum, 2), right: declared(base, datum, 1), result: declared(base, datum, 0) }
}

/// The pattern of a row, unless it is arithmetic of the valence. No pattern is empty, so `Clock` stands in then.
macro_rules! unless_arithmetic {
    (Monadic: $primitive:ident "0 0" Arithmetic) => {
        Primitive::Clock
    };
    (Dyadic: $primitive:ident "0 0 0" Arithmetic) => {
        Primitive::Clock
    };
    ($valence:ident: $primitive:ident $base:tt $class:ident) => {
        Primitive::$primitive
    };
}

macro_rules! table {
    ($($primitive:ident $glyph:literal $name:literal $base:tt $datum:literal $class:ident $($identity:expr)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u32)]
        pub enum Primitive { $($primitive),* }

        pub static TABLE: &[Row] = &[$(Row {
            primitive: Primitive::$primitive,
            glyph: $glyph,
            name: $name,
            valence: match $base.len() { 1 => Valence::Niladic, 3 => Valence::Monadic, _ => Valence::Dyadic },
            signature: signature($base, $datum),
            class: Class::$class,
            identity: table!(@identity $($identity)?),
        }),*];

        /// Patterns for the last arm of a match that must name each arithmetic function of one valence.
        macro_rules! not_monadic_arithmetic { () => { $(unless_arithmetic!(Monadic: $primitive $base $class))|* }; }
        macro_rules! not_dyadic_arithmetic { () => { $(unless_arithmetic!(Dyadic: $primitive $base $class))|* }; }
        pub(super) use {not_dyadic_arithmetic, not_monadic_arithmetic, unless_arithmetic};
    };
    (@identity) => { None };
    (@identity $identity:expr) => { Some($identity) };
}

const ZERO: Scalar = Scalar::Int(0);
const ONE: Scalar = Scalar::Int(1);

table! {
    Conjugate      "+" "conjugate"        "0 0"   "N N"   Arithmetic;
    Negate         "-" "negate"           "0 0"   "N N"   Arithmetic;
    Signum         "×" "signum"           "0 0"   "N N"   Arithmetic;
    Reciprocal     "÷" "reciprocal"       "0 0"   "N N"   Arithmetic;
    Floor          "⌊" "floor"            "0 0"   "N N"   Arithmetic;
    Ceiling        "⌈" "ceiling"          "0 0"   "N N"   Arithmetic;
    Exponential    "*" "exponential"      "0 0"   "N N"   Arithmetic;
    NaturalLog     "⍟" "natural log"      "0 0"   "N N"   Arithmetic;
    Magnitude      "|" "magnitude"        "0 0"   "N N"   Arithmetic;
    Factorial      "!" "factorial"        "0 0"   "N N"   Arithmetic;
    PiTimes        "○" "pi times"         "0 0"   "N N"   Arithmetic;
    Not            "~" "not"              "0 0"   "N N"   Arithmetic;
    Roll           "?" "roll"             "0 0"   "N N"   Effect;
    Add            "+" "plus"             "0 0 0" "N N N" Arithmetic ZERO;
    Subtract       "-" "minus"            "0 0 0" "N N N" Arithmetic ZERO;
    Multiply       "×" "times"            "0 0 0" "N N N" Arithmetic ONE;
    Divide         "÷" "divide"           "0 0 0" "N N N" Arithmetic ONE;
    Minimum        "⌊" "minimum"          "0 0 0" "N N N" Arithmetic Scalar::Float(f64::MAX);
    Maximum        "⌈" "maximum"          "0 0 0" "N N N" Arithmetic Scalar::Float(f64::MIN);
    Power          "*" "power"            "0 0 0" "N N N" Arithmetic ONE;
    Log            "⍟" "logarithm"        "0 0 0" "N N N" Arithmetic;
    Residue        "|" "residue"          "0 0 0" "N N N" Arithmetic ZERO;
    Binomial       "!" "binomial"         "0 0 0" "N N N" Arithmetic ONE;
    Circle         "○" "circular"         "0 0 0" "N N N" Arithmetic;
    And            "∧" "and"              "0 0 0" "N N N" Arithmetic ONE;
    Or             "∨" "or"               "0 0 0" "N N N" Arithmetic ZERO;
    Nand           "⍲" "nand"             "0 0 0" "N N N" Arithmetic;
    Nor            "⍱" "nor"              "0 0 0" "N N N" Arithmetic;
    Less           "<" "less"             "0 0 0" "N N 0" Relation ZERO;
    LessOrEqual    "≤" "less or equal"    "0 0 0" "N N 0" Relation ONE;
    Equal          "=" "equal"            "0 0 0" "N N 0" Relation ONE;
    GreaterOrEqual "≥" "greater or equal" "0 0 0" "N N 0" Relation ONE;
    Greater        ">" "greater"          "0 0 0" "N N 0" Relation ZERO;
    NotEqual       "≠" "not equal"        "0 0 0" "N N 0" Relation ZERO;
    Deal           "?" "deal"             "0 0 1" "0 0 0" Effect;
    Member         "∊" "member"           "1 1 1" "N N 0" Other;
    Indices        "⍳" "indices"          "0 1"   "0 0"   Other;
    IndexOf        "⍳" "index of"         "1 1 1" "N N 0" Other;
    GradeUp        "⍋" "grade up"         "1 1"   "N 0"   Other;
    GradeDown      "⍒" "grade down"       "1 1"   "N 0"   Other;
    Length         "⍴" "length"           "1 0"   "N 0"   Other;
    Reshape        "⍴" "reshape"          "* * *" "0 N N" Structure;
    Rank           "≡" "rank"             "* 0"   "N 0"   Other;
    Ravel          "," "ravel"            "* 1"   "N N"   Structure;
    Catenate       "," "catenate"         "1 1 1" "N N N" Structure;
    Flatten        "⍪" "flatten"          "0 1"   "N 0"   Structure;
    Laminate       "⍪" "laminate"         "0 0 1" "N N N" Structure;
    Reverse        "⌽" "reverse"          "1 1"   "N N"   Structure;
    Rotate         "⌽" "rotate"           "0 1 1" "0 N N" Structure;
    Transpose      "⍉" "transpose"        "2 2"   "N N"   Structure;
    Reorder        "⍉" "dyadic transpose" "1 * *" "0 N N" Structure;
    Diagonal       "⍂" "diagonal"         "2 1"   "N N"   Structure;
    Take           "↑" "take"             "0 1 1" "0 N N" Structure;
    Drop           "↓" "drop"             "0 1 1" "0 N N" Structure;
    Replicate      "/" "replicate"        "1 1 1" "0 N N" Structure;
    Expand         "\\" "expand"          "1 1 1" "0 N N" Structure;
    Encode         "⊤" "encode"           "1 0 1" "0 0 0" Other;
    Decode         "⊥" "decode"           "1 1 0" "0 0 0" Other;
    Inverse        "⌹" "inverse"          "2 2"   "0 0"   Other;
    MatrixDivide   "⌹" "matrix divide"    "2 2 2" "0 0 0" Other;
    Tally          "≢" "tally"            "* 0"   "N 0"   Other;
    Match          "≡" "match"            "* * 0" "N N 0" Other;
    NotMatch       "≢" "not match"        "* * 0" "N N 0" Other;
    First          "⊃" "first"            "1 0"   "N N"   Structure;
    Item           "⌷" "index"            "0 1 0" "0 N N" Structure;
    Select         "⊇" "select"           "1 1 1" "0 N N" Structure;
    Pick           "⊃" "pick"             "1 * 0" "0 N N" Structure;
    Distinct       "∪" "distinct"         "1 1"   "N N"   Structure;
    Firsts         "≠" "first occurrences" "1 1"  "N 0"   Other;
    Union          "∪" "union"            "1 1 1" "N N N" Structure;
    Intersection   "∩" "intersection"     "1 1 1" "N N N" Structure;
    Without        "~" "without"          "1 1 1" "N N N" Structure;
    Where          "⍸" "where"            "1 1"   "0 0"   Other;
    Interval       "⍸" "interval index"   "1 1 1" "N N 0" Other;
    Find           "⍷" "find"             "1 1 1" "N N 0" Other;
    Partition      "⊆" "partition"        "1 1 2" "0 N N" Structure;
    Cut            "⊂" "cut"              "1 1 2" "0 N N" Structure;
    Group          "=" "group"            "1 2"   "N 0"   Other;
    Format         "⍕" "format"           "1 1"   "0 0"   Other;
    FormatFixed    "⍕" "format with decimals" "1 1 1" "0 0 0" Other;
    Windows        "" "windows"           "0 1 2" "0 N N" Structure;
    Unpack         "" "unpack"            "* * *" "0 N N" Structure;
    LeafNumbers    "" "leaf numbers"      "0 0"   "N N"   Other;
    Count          "" "count"             "* 0"   "N 0"   Other;
    Condition      "" "condition"         "* 0"   "N 0"   Other;
    Border         "" "border"            "1 1 1" "0 N N" Structure;
    Tiles          "" "tiles"             "1 1 3" "0 N N" Structure;
    FloorQuotient  "" "floor of a quotient" "0 0 0" "N N N" Arithmetic;
    CeilingQuotient "" "ceiling of a quotient" "0 0 0" "N N N" Arithmetic;
    Mask           "" "mask"              "* * 1" "0 0 0" Other;
    Counts         "" "inverse of where"  "1 1"   "0 0"   Other;
    Radices        "" "radices for a number" "1 0 1" "0 0 0" Other;
    Key            "" "key of a field"    "0 1"   "N 0"   Other;
    ExactKey       "" "exact key of a field" "0 1" "N 0"  Other;
    SameLengths    "" "same lengths"      "* * 0" "0 0 0" Other;
    Style          "" "style of a table"  "* * 0" "0 0 0" Other;
    AnyStyle       "" "style of a table, or Parquet" "* * 0" "0 0 0" Other;
    Spell          "" "spell a field"     "1 0 1" "0 N 0" Other;
    Layout         "" "lay out a table"   "1 2 2" "0 0 0" Other;
    WriteTable     "" "write a table"     "* * 0" "0 0 0" Effect;
    AppendTable    "" "append a table"    "* * 0" "0 0 0" Effect;
    BitAnd           "⎕AND"   "bitwise and"      "0 0 0" "N N N" Arithmetic Scalar::Int(-1);
    BitOr            "⎕OR"    "bitwise or"       "0 0 0" "N N N" Arithmetic ZERO;
    BitXor           "⎕XOR"   "exclusive or"     "0 0 0" "N N N" Arithmetic ZERO;
    Shift            "⎕SHIFT" "shift"            "0 0 0" "N N N" Arithmetic;
    WrappingAdd      "⎕ADD"   "wrapping sum"     "0 0 0" "N N N" Arithmetic ZERO;
    WrappingMultiply "⎕MUL"   "wrapping product" "0 0 0" "N N N" Arithmetic ONE;
    Popcount         "⎕POPCOUNT" "count of ones" "0 0"   "N N"   Arithmetic;
    Lower          "⎕C"      "lower case"        "1 1"   "0 0"   Other;
    Case           "⎕C"      "upper case"        "0 1 1" "0 0 0" Other;
    IsLetter       "⎕ISLETTER" "letter"          "0 0"   "N N"   Other;
    Signal         "⎕SIGNAL" "signal"            "1 0"   "0 0"   Effect;
    SignalNumber   "⎕SIGNAL" "signal with a number" "1 1 0" "0 0 0" Effect;
    LastError      "⎕EM"     "last error"        "1"     "0"     Effect;
    ErrorNumber    "⎕EN"     "error number"      "0"     "0"     Effect;
    ErrorReport    "⎕DM"     "error report"      "2"     "0"     Effect;
    TrapNumbers    ""        "numbers of a trap" "* 1"   "0 0"   Other;
    PassOn         ""        "pass an error on"  "* 0"   "0 0"   Effect;
    Arguments      "⎕ARG"    "arguments"         "2"     "0"     Effect;
    Clock          "⎕CLOCK"  "clock"             "0"     "0"     Effect;
    Read           "⎕READ"   "read"              "1 1"   "0 0"   Effect;
    Lines          "⎕LINES"  "lines"             "1 2"   "0 0"   Effect;
    ReadEncoded    "⎕READ"   "read in an encoding" "1 1 1" "0 0 0" Effect;
    LinesEncoded   "⎕LINES"  "lines in an encoding" "1 1 2" "0 0 0" Effect;
    Bytes          "⎕BYTES"  "bytes"             "1 1"   "0 0"   Effect;
    WriteBytes     "⎕BYTES"  "write bytes"       "1 1 0" "0 0 0" Effect;
    Input          "⍞"       "line of input"     "1"     "0"     Effect;
    Write          "⎕WRITE"  "write"             "* * 0" "N 0 0" Effect;
    Append         "⎕APPEND" "append"            "* * 0" "N 0 0" Effect;
    Environment    "⎕ENV"    "environment"       "1 1"   "0 0"   Effect;
    Exit           "⎕EXIT"   "exit"              "0 0"   "0 0"   Effect;
    TimeStamp      "⎕TS"     "time"              "1"     "0"     Effect;
    ToCsv          "⎕TOCSV"  "to CSV"            "* 1"   "N 0"   Other;
    ToCsvWith      "⎕TOCSV"  "to CSV with a separator" "* * 1" "0 N 0" Other;
    RawCsv         "⎕RAWCSV" "to CSV"            "* 1"   "N 0"   Other;
    RawCsvWith     "⎕RAWCSV" "to CSV with a separator" "* * 1" "0 N 0" Other;
    Json           "⎕JSON"   "from JSON"         "* *"   "0 0"   Other;
    JsonField      "⎕JSON"   "a field of JSON"   "* * *" "0 0 0" Other;
    Number         "⎕NUM"    "number"            "1 0"   "0 0"   Other;
    NumberOr       "⎕NUM"    "number or default" "0 1 0" "0 0 0" Other;
    Numbers        "⎕NUMS"   "numbers"           "1 1"   "0 0"   Other;
    Unicode        "⎕UCS"    "code point"        "0 0"   "N N"   Other;
    Csv            "⎕CSV"    "CSV"               "1 3"   "0 0"   Other;
    CsvWith        "⎕CSV"    "CSV with a separator" "0 1 3" "0 0 0" Other;
    ToJson         "⎕TOJSON" "to JSON"           "* 1"   "N 0"   Other;
    Table          "⎕TABLE"  "table"             "* * *" "0 0 0" Effect;
    Field          ""        "field"             "* * *" "0 0 0" Effect;
    Load           "⎕LOAD"   "load"              "* * *" "0 0 0" Effect;
    LoadInBatches  ""        "load in batches"   "* * *" "0 0 0" Effect;
    Batch          ""        "batch"             "* * *" "0 0 0" Effect;
    Split          "⎕SPLIT"  "split"             "1 1 2" "0 0 0" Other;
    Matches        "⎕MATCH"  "match a pattern"   "1 1 0" "0 0 0" Other;
    FindAll        "⎕FIND"   "find a pattern"    "1 1 2" "0 0 0" Other;
    Groups         "⎕GROUPS" "groups of a pattern" "1 1 2" "0 0 0" Other;
    Replace        "⎕REPLACE" "replace"          "2 1 1" "0 0 0" Other;
    ToNumeral      "⎕TONUM"  "numeral"           "0 1"   "0 0"   Other;
    ToNumeralFixed "⎕TONUM"  "numeral with decimals" "0 0 1" "0 0 0" Other;
    Date           "⎕DATE"   "date"              "1 0"   "0 0"   Other;
    DateBy         "⎕DATE"   "date in a format"  "1 1 0" "0 0 0" Other;
    ToDate         "⎕TODATE" "to date"           "0 1"   "0 0"   Other;
    ToDateBy       "⎕TODATE" "to date in a format" "1 0 1" "0 0 0" Other;
    Local          "⎕LOCAL"  "local time"        "1 0 0" "0 0 0" Other;
    Utc            "⎕UTC"    "universal time"    "1 0 0" "0 0 0" Other;
}

impl Primitive {
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub fn find(glyph: &str, valence: Valence) -> Option<Self> {
        TABLE.iter().find(|row| row.glyph == glyph && row.valence == valence).map(|row| row.primitive)
    }

    pub fn class(self) -> Class {
        self.row().class
    }

    pub fn is_scalar(self) -> bool {
        matches!(self.class(), Class::Arithmetic | Class::Relation)
    }

    /// Whether it is `⌊A÷B` or `⌈A÷B`, as one function.
    pub fn is_quotient(self) -> bool {
        matches!(self, Self::FloorQuotient | Self::CeilingQuotient)
    }

    /// Whether it is a dyadic function on words of 64 bits.
    pub fn is_bitwise(self) -> bool {
        bits::dyadic(self, 0, 0).is_some()
    }

    /// Whether a reduction or a scan may run from the left, on numbers. Each of these is commutative too.
    pub fn is_associative(self) -> bool {
        use Primitive::*;
        matches!(self, Add | Multiply | Minimum | Maximum | And | Or)
            || matches!(self, BitAnd | BitOr | BitXor | WrappingAdd | WrappingMultiply)
    }
}
