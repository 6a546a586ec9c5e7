//! [`Column`]: what the compiler tells the runtime of one field of a table that is to be written.
//!
//! Each field is spelled apart, as a piece of text for each record, and the program catenates the pieces. So a
//! table streams as any other rows do. The titles are one more such line, which starts with its [`Format`].

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Aligned columns, with the digits that `⎕PP` asks for.
    Printed,
    /// The same as a statement's value, of which the REPL leaves out the middle.
    Shown,
    /// The same in a file, with exact digits.
    Text,
    Csv,
    /// Without the guards against formulas.
    RawCsv,
    Json,
    JsonLines,
    /// Its pieces are bytes, which the sink puts into columns again.
    Parquet,
}

impl Format {
    pub const ALL: [Self; 8] =
        [Self::Printed, Self::Shown, Self::Text, Self::Csv, Self::RawCsv, Self::Json, Self::JsonLines, Self::Parquet];

    /// One number for the format and the separator of CSV, as the run may choose them.
    pub fn style(self, separator: u8) -> i64 {
        (self as i64) << 8 | i64::from(separator)
    }

    pub fn of_style(style: i64) -> (Self, u8) {
        (Self::ALL[style as usize >> 8], style as u8)
    }
}

/// What inference has found a field to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Leaves {
    Booleans,
    Integers,
    /// Or integers.
    Floats,
    Text,
    #[default]
    Unknown,
}

impl Leaves {
    const ALL: [Self; 5] = [Self::Booleans, Self::Integers, Self::Floats, Self::Text, Self::Unknown];
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub name: String,
    pub is_first: bool,
    pub is_last: bool,
    pub is_date: bool,
    /// Whether to spell the title, in the place of a value.
    pub is_title: bool,
    /// The axis of a value that has one item or none.
    pub optional: Option<usize>,
    /// That of a value, if it has only one.
    pub rank: Option<usize>,
    pub leaves: Leaves,
}

impl Column {
    pub fn encode(&self) -> Vec<i64> {
        let flags = [self.is_first, self.is_last, self.is_date, self.is_title].map(i64::from);
        let [optional, rank] = [self.optional, self.rank].map(|number| number.map_or(-1, |number| number as i64));
        flags
            .into_iter()
            .chain([optional, rank, self.leaves as i64])
            .chain(self.name.chars().map(|c| u32::from(c).into()))
            .collect()
    }

    pub fn decode(numbers: &[i64]) -> Self {
        let [is_first, is_last, is_date, is_title] = [0, 1, 2, 3].map(|at| numbers[at] == 1);
        let name = numbers[7..].iter().filter_map(|&code| char::from_u32(code as u32)).collect();
        let [optional, rank] = [4, 5].map(|at| numbers[at].try_into().ok());
        Self { name, is_first, is_last, is_date, is_title, optional, rank, leaves: Leaves::ALL[numbers[6] as usize] }
    }
}
