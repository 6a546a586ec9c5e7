//! [`Guess`]: the likely type of a field, which is the first that the reader takes all its values as.

use carrier_runtime::formats::records::Values;
use carrier_runtime::language::fields::{Fields, Type};
use std::collections::BTreeSet;

const TIMES: [&str; 5] = ["", " %H:%M", " %H:%M:%S%.f", " %I:%M %p", " %I:%M:%S %p"];
/// Those in which the month cannot be taken for the day.
const DAYS: [&str; 6] = ["%Y/%m/%d", "%Y.%m.%d", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y"];
const LOGS: &str = "%d/%b/%Y:%T %z";

/// What the format says of a field's type.
#[derive(Clone)]
pub enum Hint {
    /// Nothing, as in CSV.
    Spelled,
    /// It is text, which may spell dates.
    Text,
    Stored(&'static str),
}

impl Hint {
    pub fn stored(holds: &Type) -> Self {
        match holds {
            Type::Text => Self::Text,
            Type::Number(_) => Self::Stored("number"),
            Type::Date(_) => Self::Stored("date"),
        }
    }
}

pub struct Found {
    pub place: String,
    pub hint: Hint,
    pub values: Vec<Option<String>>,
}

pub struct Guess {
    pub holds: String,
    pub missing: usize,
    /// Another reading, and how to choose it.
    pub doubt: Option<String>,
}

/// Whether the reader takes each text as a type. With `?` before it, a text may be missing.
fn fits<'a>(holds: &str, mut texts: impl Iterator<Item = &'a str>) -> bool {
    let fields = Fields::parse(&format!("x{holds}")).expect("it is a type");
    let mut values = Values::flat(&fields.list[0]);
    texts.all(|text| values.push(text.as_bytes()).is_ok())
}

/// Whether it is one of the words for a missing number.
pub fn is_missing(text: &str) -> bool {
    !text.contains(|it: char| it.is_ascii_digit()) && fits("?:number", [text].into_iter())
}

/// Whether it is a number or a date, as titles seldom are.
pub fn is_a_value(text: &str) -> bool {
    [":number .", ":number ,", ":date"].iter().any(|holds| fits(holds, [text].into_iter()))
}

/// A type, and any doubt about it.
type Reading = (String, Option<String>);

fn as_numbers(texts: &BTreeSet<&str>, has_semicolons: bool) -> Option<Reading> {
    let is_a_code = |text: &&str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let [plain, point, comma] = [":number", ":number .", ":number ,"].map(|holds| fits(holds, texts.iter().copied()));
    let has = |mark| texts.iter().find(|text| text.contains(mark));
    let doubted = has(',').or(has('.').filter(|_| has_semicolons)).filter(|_| point && comma);
    let (holds, other) = match () {
        () if texts.iter().any(is_a_code) => return None,
        () if plain && doubted.is_none() => ("number", ""),
        () if comma && (has_semicolons || !point) => ("number ,", "'number .' if the point"),
        () if point => ("number .", "'number ,' if the comma"),
        () => return None,
    };
    Some((
        holds.into(),
        doubted.map(|text| format!("the mark in {text} may group thousands or not; write {other} is the decimal mark")),
    ))
}

fn as_dates(texts: &BTreeSet<&str>) -> Option<Reading> {
    let takes = |holds: &String| fits(&format!(":{holds}"), texts.iter().copied());
    let with_a_time = |day: &str| TIMES.iter().map(|time| format!("date {day}{time}")).find(takes);
    // ISO 8601 would take a code of eight digits too.
    let is_a_code = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
    let whole =
        ["date".into(), format!("date {LOGS}")].into_iter().filter(|_| !texts.iter().any(is_a_code)).find(takes);
    if let Some(holds) = whole.or_else(|| DAYS.into_iter().find_map(with_a_time)) {
        return Some((holds, None));
    }
    let orders = |(year, mark)| match [format!("%d{mark}%m{mark}{year}"), format!("%m{mark}%d{mark}{year}")]
        .map(|day| with_a_time(&day))
    {
        [Some(holds), Some(other)] => {
            Some((holds, Some(format!("the day or the month may come first; for the month, write '{other}'"))))
        }
        [day_first, month_first] => Some((day_first.or(month_first)?, None)),
    };
    [("%Y", '/'), ("%Y", '.'), ("%Y", '-'), ("%y", '/')].into_iter().find_map(orders)
}

impl Guess {
    pub fn text(found: &Found) -> Self {
        Self { holds: "text".into(), missing: found.values.iter().filter(|value| value.is_none()).count(), doubt: None }
    }

    pub fn of(found: &Found, has_semicolons: bool) -> Self {
        let distinct: BTreeSet<&str> = found.values.iter().flatten().map(String::as_str).collect();
        let texts: BTreeSet<&str> = distinct.into_iter().filter(|text| !is_missing(text)).collect();
        let reading = match found.hint {
            Hint::Stored(holds) => Some((holds.into(), None)),
            _ if texts.is_empty() => None,
            Hint::Spelled => as_numbers(&texts, has_semicolons).or_else(|| as_dates(&texts)),
            Hint::Text => as_dates(&texts),
        };
        let missing =
            found.values.iter().filter(|value| value.as_deref().is_none_or(|text| !texts.contains(text))).count();
        reading.map_or_else(|| Self::text(found), |(holds, doubt)| Self { holds, missing, doubt })
    }

    /// The field as `⎕LOAD` takes it.
    pub fn item(&self, found: &Found) -> String {
        format!("{}{}:{}", found.place, if self.missing > 0 { "?" } else { "" }, self.holds)
    }
}
