//! [`DateFormat`]: a `strftime` format that has been checked for reading.
//!
//! `jiff` does the parsing, but it lets a later directive overwrite an earlier one, takes a year of
//! any length, and keeps a count of seconds apart from its fraction. This mends those.

use super::text::quoted;
use crate::fail;
use crate::language::error::Result;
use jiff::fmt::strtime::BrokenDownTime;
use std::ops::Range;

/// Each part of a time, with the directives that give it.
const PARTS: [(&str, &str); 12] = [
    ("century", "CYFs"),
    ("year", "yYFDs"),
    ("month", "mbBhFDjs"),
    ("day", "deFDjs"),
    ("hour", "HIklTRs"),
    ("minute", "MTRs"),
    ("second", "STs"),
    ("fraction of a second", "fN"),
    ("half of the day", "pP"),
    ("week", "UVW"),
    ("week's year", "Gg"),
    ("offset", "z"),
];

/// The letter of each directive in a format, and where that stands with its `%` and its flags.
pub fn directives(format: &str) -> impl Iterator<Item = (char, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + format[at..].find('%')?;
        let is_a_flag = |c: char| c.is_ascii_digit() || "_-^#:.".contains(c);
        let (more, letter) = format[start + 1..].char_indices().find(|&(_, c)| !is_a_flag(c))?;
        at = start + 1 + more + letter.len_utf8();
        Some((letter, start..at))
    })
}

/// Where the first directive with one of some letters stands.
pub fn find(format: &str, letters: &str) -> Option<Range<usize>> {
    directives(format).find(|(letter, _)| letters.contains(*letter)).map(|(_, place)| place)
}

pub struct DateFormat {
    /// As the program has it.
    pub text: String,
    /// What `jiff` tries in turn. `%z` takes an offset with a colon too, and `Z`.
    spellings: Vec<String>,
    /// With `%C`: whether its two last digits are those of the calendar's year, or of the week's.
    century: Option<Year>,
}

#[derive(Clone, Copy)]
enum Year {
    OfTheCalendar,
    OfTheWeek,
}

/// Why a text does not fit a format.
pub enum Unfit {
    Other(jiff::Error),
    /// The year has so many digits.
    ShortYear(usize),
}

impl DateFormat {
    pub fn new(format: &str) -> Result<Self> {
        for (part, letters) in PARTS {
            let mut giving = directives(format).filter(|(letter, _)| letters.contains(*letter));
            if let (Some((_, first)), Some((_, second))) = (giving.next(), giving.next()) {
                let hint = if matches!(part, "month" | "minute") { "; %m is the month, and %M the minute" } else { "" };
                let (shown, first, second) = (quoted(format), &format[first], &format[second]);
                fail!(Domain, "the format {shown} gives the {part} twice, with {first} and {second}{hint}");
            }
        }
        let mut spelling = String::from(format);
        let mut respell = |letters: &str, new: &str| {
            find(&spelling, letters).map(|place| spelling.replace_range(place, new)).is_some()
        };
        let mut century = None;
        if find(format, "C").is_some() {
            // As `%g`, the last two digits do not overwrite the century.
            let has_year = respell("y", "%g") || respell("D", "%m/%d/%g");
            century = if has_year { Some(Year::OfTheCalendar) } else { find(format, "g").map(|_| Year::OfTheWeek) };
        }
        if let (Some(seconds), None) = (find(format, "s"), find(format, "fN"))
            && !format[seconds.end..].starts_with('.')
        {
            spelling.insert_str(seconds.end, "%.f");
        }
        let offset = find(&spelling, "z").filter(|place| place.len() == 2);
        let respelled = |place: Range<usize>| {
            ["%:z", "Z"].map(|new| [&spelling[..place.start], new, &spelling[place.end..]].concat())
        };
        let others = offset.map(respelled).into_iter().flatten();
        Ok(Self { text: format.into(), spellings: [spelling.clone()].into_iter().chain(others).collect(), century })
    }

    /// The parts of a time, and whether it has a count of seconds with a minus.
    pub fn parse(&self, text: &[u8]) -> std::result::Result<(BrokenDownTime, bool), Unfit> {
        let parse = |spelling| BrokenDownTime::parse(spelling, text).map(|parts| (parts, spelling));
        let (mut parts, spelling): (_, &String) = parse(&self.spellings[0])
            .or_else(|error| self.spellings[1..].iter().find_map(|other| parse(other).ok()).ok_or(error))
            .map_err(Unfit::Other)?;
        // What the first of some directives has read, and the text after that.
        let text_of = |letters: &str| {
            let (_, start) = BrokenDownTime::parse_prefix(&spelling[..find(spelling, letters)?.start], text).ok()?;
            Some(text[start..].trim_ascii_start())
        };
        for (year, letters) in [(parts.year(), "YF"), (parts.iso_week_year(), "G")] {
            let Some(rest) = year.filter(|year| year.abs() < 1000).and_then(|_| text_of(letters)) else { continue };
            let unsigned = if matches!(rest, [b'-' | b'+', ..]) { &rest[1..] } else { rest };
            if let digits @ ..4 = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count() {
                return Err(Unfit::ShortYear(digits));
            }
        }
        if let (Some(kind), Some(century), Some(last)) = (self.century, parts.year(), parts.iso_week_year()) {
            let year = Some(century + last % 100);
            let (calendar, week) = if let Year::OfTheCalendar = kind { (year, None) } else { (None, year) };
            parts.set_year(calendar).and_then(|()| parts.set_iso_week_year(week)).map_err(Unfit::Other)?;
        }
        let is_negative = parts.timestamp().is_some_and(|stamp| match stamp.as_second() {
            0 => text_of("s").is_some_and(|rest| rest.starts_with(b"-")),
            other => other < 0,
        });
        Ok((parts, is_negative))
    }
}
