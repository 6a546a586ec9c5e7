//! [`Values`]: reads the values of one field of `⎕TABLE` by its type, and says what is wrong with one.

use super::column::Column;
use crate::formats::date_format::DateFormat;
use crate::formats::numerals::{LOSES_DIGITS, loses_digits, value_of};
use crate::formats::text::quoted;
use crate::formats::{calendar, date};
use crate::kernels::search::table::scramble;
use crate::language::error::{Error, ErrorKind};
use crate::language::fields::{Field, Type};
use crate::language::numeral::parse_number;
use crate::language::scalar::Scalar;
use std::ops::Range;
use unicode_general_category::{GeneralCategory, get_general_category};

const MISSING: [&str; 10] = ["", "NA", "N/A", "#N/A", "NaN", "NaT", "null", "None", "\\N", "-"];
const BLANKS: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\u{2009}'];
const TENS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const REMEMBERED_DATES: usize = 2048;

/// What is wrong with a value, and the cure.
pub type Fault = String;

/// The first bytes of a word as digits with at most one mark: their value, and how many stand from the mark on.
#[inline(always)]
fn digits(word: [u8; 8], len: usize, mark: u8) -> Option<(u64, usize)> {
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    let (mut digits, mut from_mark) = ((u64::from_le_bytes(word) ^ each(b'0')) << (8 * (8 - len)), 0);
    let others = (digits.wrapping_add(each(0x76)) | digits) & each(0x80);
    if others != 0 {
        let shift = others.trailing_zeros() - 7;
        if others & (others - 1) != 0 || (digits >> shift) as u8 != mark ^ b'0' {
            return None;
        }
        digits = digits & (u64::MAX << shift << 8) | (digits & !(u64::MAX << shift)) << 8;
        from_mark = 8 - shift as usize / 8;
    }
    Some((value_of(digits), from_mark))
}

/// A part of a text that is up to 15 digits and perhaps a minus and a mark, which one division gives
/// exactly; and whether it has the mark.
#[inline(always)]
pub fn short_number(text: &[u8], part: Range<usize>, mark: u8) -> Option<(f64, bool)> {
    let ahead: &[u8; 17] = text.get(part.start..)?.first_chunk()?;
    let sign = usize::from(ahead[0] == b'-');
    let word = |skip: usize| ahead[sign + skip..].first_chunk().copied();
    let (value, from_mark) = match part.len().wrapping_sub(sign) {
        len @ 1..=8 => digits(word(0)?, len, mark).filter(|&(_, from_mark)| len + from_mark > 2 || from_mark == 0)?,
        len @ 9..=15 => match (digits(word(0)?, len - 8, mark)?, digits(word(len - 8)?, 8, mark)?) {
            ((high, 0), (low, from_mark)) => {
                (high * if from_mark > 0 { 10_000_000 } else { 100_000_000 } + low, from_mark)
            }
            ((high, from_mark), (low, 0)) => (high * 100_000_000 + low, from_mark + 8),
            _ => return None,
        },
        _ => return None,
    };
    let signed = (value as i64 ^ -(sign as i64)) + sign as i64;
    Some((signed as f64 / TENS[from_mark.saturating_sub(1) % TENS.len()], from_mark > 0))
}

/// An amount without its currency sign, which stands before or after it, or after its minus.
fn without_currency(text: &str) -> Option<String> {
    // An amount in cents is a hundredth of its number.
    let is_a_sign = |c: char| !matches!(c, '¢' | '￠') && get_general_category(c) == GeneralCategory::CurrencySymbol;
    let (before, after) = text.split_once(is_a_sign)?;
    let (before, after) = (before.trim_end(), after.trim_start());
    (after.is_empty() || matches!(before, "" | "-" | "+" | "¯" | "−")).then(|| [before, after].concat())
}

/// A number with a stated decimal mark, which may have digit groups and a currency sign.
fn amount(text: &str, mark: u8) -> Option<Numeral> {
    marked_number(text, mark, true).or_else(|| marked_number(&without_currency(text)?, mark, true))
}

/// A number, and its plain spelling.
type Numeral = (Scalar, Vec<u8>);

/// A number with this decimal mark. With `has_groups`, other marks may group its digits in threes.
fn marked_number(text: &str, mark: u8, has_groups: bool) -> Option<Numeral> {
    let other = if mark == b'.' { ',' } else { '.' };
    let unsigned = text.strip_prefix(['-', '+', '¯', '−']).unwrap_or(text);
    let (whole, rest) = unsigned.split_at(unsigned.find([mark.into(), 'e', 'E']).unwrap_or(unsigned.len()));
    let groups = || whole.split(|c| c == other || c == '\'' || c == '’' || BLANKS.contains(&c));
    let fits = |(number, group): (usize, &str)| match number {
        0 => (1..=3).contains(&group.len()) && !group.starts_with('0'),
        _ => group.len() == 3,
    };
    if rest.contains(other) || (groups().nth(1).is_some() && !(has_groups && groups().enumerate().all(fits))) {
        return None;
    }
    let plain = |c: char| match c {
        '¯' | '−' => b'-',
        ',' => b'.',
        _ => u8::try_from(c).unwrap_or(b'?'),
    };
    let sign = &text[..text.len() - unsigned.len()];
    let spelling: Vec<u8> = [sign].into_iter().chain(groups()).chain([rest]).flat_map(str::chars).map(plain).collect();
    Some((parse_number(&spelling)?, spelling))
}

pub struct Values<'a> {
    pub field: &'a Field,
    pub column: Column,
    /// The decimal mark that the column has used, if none is stated.
    pub mark: Option<u8>,
    /// Whether that may be a comma.
    allows_commas: bool,
    /// The depth of the axis that `?` adds.
    optional: Option<usize>,
    /// That of a date, once a value has needed it.
    format: Option<DateFormat>,
    /// Some texts that the format has read.
    dates: Vec<(u128, f64)>,
}

impl<'a> Values<'a> {
    pub fn new(field: &'a Field, mark: Option<u8>, allows_commas: bool) -> Self {
        let optional = field.is_optional.then(|| field.lists());
        Self { field, column: Column::of(field), mark, allows_commas, optional, format: None, dates: Vec::new() }
    }

    /// For the values of a field side by side, without its lists.
    pub fn flat(field: &'a Field) -> Self {
        let column = Column::new(field.rank() - field.lists(), field.holds == Type::Text);
        Self { column, optional: field.is_optional.then_some(0), ..Self::new(field, None, false) }
    }

    /// Follows each value that is there.
    #[inline(always)]
    pub fn end_value(&mut self) {
        if let Some(depth) = self.optional {
            self.column.close(depth);
        }
    }

    /// `found` says what stands in the value's place.
    pub fn push_missing(&mut self, found: impl FnOnce() -> String) -> Result<(), Fault> {
        let Field { place, holds, .. } = self.field;
        let holds = match holds {
            Type::Text => "text",
            Type::Number(_) => "number",
            Type::Date(_) => "date",
        };
        let depth =
            self.optional.ok_or_else(|| format!("{}; to allow missing values, write '{place}?:{holds}'", found()))?;
        self.column.close(depth);
        Ok(())
    }

    /// Follows some values that are all there.
    #[inline(always)]
    pub fn end_values(&mut self, count: usize) {
        if let Some(depth) = self.optional {
            self.column.close_each(depth, count);
        }
    }

    /// Adds the value that a CSV field or a JSON string spells.
    pub fn push(&mut self, text: &[u8]) -> Result<(), Fault> {
        match &self.field.holds {
            Type::Text => self.column.push_text(text, 0..text.len()),
            Type::Date(None) if let Some(seconds) = calendar::plain(text) => self.column.push_small(seconds as f64),
            Type::Date(Some(_)) if let Ok(seconds) = self.remembered(text) => self.column.push_small(seconds),
            _ => return self.push_rare(text),
        }
        self.end_value();
        Ok(())
    }

    /// The seconds for a date that has been read before, or else the slot and the key for it.
    #[inline(always)]
    fn remembered(&self, text: &[u8]) -> Result<f64, Option<(usize, u128)>> {
        if text.len() >= size_of::<u128>() {
            return Err(None);
        }
        let key = text.iter().fold(1, |key, &byte| key << 8 | u128::from(byte));
        let slot = (scramble(key as u64 ^ scramble((key >> 64) as u64)) >> 32) as usize % REMEMBERED_DATES;
        self.dates.get(slot).filter(|known| known.0 == key).map(|known| known.1).ok_or(Some((slot, key)))
    }

    fn push_rare(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let whole = String::from_utf8_lossy(bytes);
        let text = whole.trim();
        if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return self.push_missing(|| {
                if text.is_empty() { "it is empty".into() } else { format!("it is {}", quoted(text)) }
            });
        }
        let (number, spelling) = match &self.field.holds {
            Type::Date(format) => (self.date(format.as_deref(), bytes, text)?, Vec::new()),
            Type::Number(Some(mark)) if let Some(numeral) = amount(text, *mark) => numeral,
            Type::Number(None) if let Some(numeral) = self.number(text) => numeral,
            _ => return Err(self.no_number(text)),
        };
        self.push_number(number, &spelling)
    }

    /// Adds the number that a plain numeral spells, whatever mark the field states.
    pub fn push_numeral(&mut self, numeral: &[u8]) -> Result<(), Fault> {
        let is_whole =
            |(whole, fraction): (&[u8], &[u8])| fraction.iter().all(|byte| b".0".contains(byte)).then_some(whole.len());
        let whole = memchr::memchr(b'.', numeral).and_then(|point| is_whole(numeral.split_at(point)));
        let numeral = &numeral[..whole.unwrap_or(numeral.len())];
        self.push_number(parse_number(numeral).ok_or("it is too large for a float")?, numeral)
    }

    /// Adds a number that has been read from this plain spelling.
    pub fn push_number(&mut self, number: Scalar, spelling: &[u8]) -> Result<(), Fault> {
        if loses_digits(spelling, number) {
            let shown = quoted(&String::from_utf8_lossy(spelling));
            return Err(format!("{shown} {LOSES_DIGITS}; to take it as it is, write {}", retyped(self.field, "text")));
        }
        self.column.push_number(number);
        self.end_value();
        Ok(())
    }

    fn date(&mut self, format: Option<&str>, bytes: &[u8], text: &str) -> Result<Scalar, Fault> {
        if self.format.is_none() {
            self.format = format.map(DateFormat::new).transpose().map_err(|error| error.0.facts)?;
        }
        let seconds = date::parse(self.format.as_ref(), text.as_bytes()).map_err(|fault| {
            let cure = format!("; for another form, give a format, as in '{}:date %d.%m.%Y'", self.field.place);
            format!("{} {fault}{}", quoted(text), if format.is_none() { &cure } else { "" })
        })?;
        if let (Some(_), Err(Some((slot, key))), Ok(seconds)) = (format, self.remembered(bytes), seconds.float()) {
            self.dates.resize(REMEMBERED_DATES, (0, 0.0));
            self.dates[slot] = (key, seconds);
        }
        Ok(seconds)
    }

    /// Where no mark is stated, the first one in the column is the only one.
    fn number(&mut self, text: &str) -> Option<Numeral> {
        let own = text.bytes().find(|byte| b".,".contains(byte));
        let is_allowed = |&own: &u8| self.mark.is_none_or(|mark| mark == own) && (own == b'.' || self.allows_commas);
        let number = marked_number(text, own.map_or(Some(b'.'), |own| Some(own).filter(is_allowed))?, false)?;
        self.mark = own.or(self.mark);
        Some(number)
    }

    #[cold]
    fn no_number(&self, text: &str) -> Fault {
        let (place, shown) = (&self.field.place, quoted(text));
        let fits = [b'.', b','].map(|mark| amount(text, mark).is_some());
        if fits == [false, false] {
            return format!("{shown} is not a number; to take it as it is, write '{place}:text'");
        }
        let is_plain = [b'.', b','].iter().any(|&mark| marked_number(text, mark, false).is_some());
        let fault = match (&self.field.holds, self.mark) {
            (Type::Number(Some(_)), _) => "does not fit the stated decimal mark",
            (_, Some(b'.')) if is_plain && self.allows_commas => {
                "has a comma, but an earlier value has a decimal point"
            }
            (_, Some(b',')) if is_plain => "has a point, but an earlier value has a decimal comma",
            _ if is_plain => "has a comma",
            _ if without_currency(text).is_some() => "has a currency sign",
            _ => "has digit groups",
        };
        format!("{shown} {fault}; {}", stating(self.field, fits))
    }
}

/// A field with another type, as a program spells it.
fn retyped(field: &Field, holds: &str) -> String {
    format!("'{}{}:{holds}'", field.place, if field.is_optional { "?" } else { "" })
}

/// How to state the decimal mark, given whether a point fits, and a comma.
pub fn stating(field: &Field, fits: [bool; 2]) -> String {
    let [point, comma] = ["number .", "number ,"].map(|holds| retyped(field, holds));
    match fits {
        [true, true] => format!("state the mark, as in {point} for a decimal point or {comma} for a decimal comma"),
        [is_point, _] => format!("state the mark, as in {}", if is_point { point } else { comma }),
    }
}

#[cold]
pub fn locate(fault: &str, field: &Field, line: usize) -> Error {
    Error::new(ErrorKind::Domain, format!("on line {line}, in the field '{}': {fault}", field.place))
}
