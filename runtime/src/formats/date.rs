//! `⎕DATE` and `⎕TODATE`: text to seconds since 1970 in UTC, and back. [`parse`] serves `⎕TABLE` too.
//!
//! The arithmetic is on civil times, which reach to the end of the year 9999.

use super::calendar::{FOUR_DIGITS, Form, plain};
use super::parts::{for_each_cell, for_each_pair};
use super::text::{quoted, to_str, to_string};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::kernels::search::table::scramble;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use crate::process::threads;
use jiff::civil::{DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const ISO: &str = "%Y-%m-%dT%H:%M:%S%.fZ";
/// What is left of it for whole seconds.
const WHOLE_ISO: &str = "%FT%TZ";
const NAMES_A_ZONE: &str = "names a time zone, and needs an offset such as +01:00";
/// Fewer times than this are not worth a thread.
const SMALLEST_PART: usize = 1 << 14;
const REMEMBERED: usize = 4096;

fn seconds(since: SignedDuration) -> Scalar {
    if since.subsec_nanos() == 0 { Scalar::Int(since.as_secs()) } else { Scalar::Float(since.as_secs_f64()) }
}

fn in_utc(time: DateTime, offset: Option<Offset>) -> Scalar {
    seconds(time.duration_since(EPOCH) - SignedDuration::from_secs(offset.map_or(0, Offset::seconds).into()))
}

/// `%z` takes an offset with a colon too, and `Z`.
fn parts_by(format: &str, text: &[u8]) -> std::result::Result<BrokenDownTime, jiff::Error> {
    BrokenDownTime::parse(format, text).or_else(|error| {
        let others = ["%:z", "Z"].into_iter().filter(|_| format.contains("%z"));
        others
            .map(|other| BrokenDownTime::parse(format.replace("%z", other), text))
            .find(|it| it.is_ok())
            .unwrap_or(Err(error))
    })
}

/// Whether `%Y` has taken a year without its century.
fn lacks_century(parts: &BrokenDownTime, text: &[u8]) -> bool {
    let is_written_out = |year: i16| memchr::memmem::find(text, format!("{year:04}").as_bytes()).is_some();
    parts.year().is_some_and(|year| (0..100).contains(&year) && !is_written_out(year))
}

fn of_parts(mut parts: BrokenDownTime) -> std::result::Result<Scalar, jiff::Error> {
    if let Some(stamp) = parts.timestamp() {
        return Ok(seconds(stamp.duration_since(Timestamp::UNIX_EPOCH)));
    }
    // A year or a month stands for its start.
    let weeks = [parts.iso_week(), parts.sunday_based_week(), parts.monday_based_week()];
    if parts.day().is_none() && parts.day_of_year().is_none() && weeks == [None; 3] {
        parts.set_month(parts.month().or(Some(1)))?;
        parts.set_day(Some(1))?;
    }
    Ok(in_utc(parts.to_datetime()?, parts.offset()))
}

/// By a `strftime` format, or else as ISO 8601. Fails with what is wrong, which follows the text in a message.
pub fn parse(format: Option<&str>, text: &[u8]) -> std::result::Result<Scalar, String> {
    let text = text.trim_ascii();
    let Some(format) = format else {
        if let Some(seconds) = plain(text) {
            return Ok(Scalar::Int(seconds));
        }
        let pieces = Pieces::parse(text).map_err(|error| format!("is no ISO 8601 date ({})", cause(&error)))?;
        if pieces.time_zone_annotation().is_some() && pieces.offset().is_none() {
            return Err(NAMES_A_ZONE.into());
        }
        let time = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
        return Ok(in_utc(time, pieces.to_numeric_offset()));
    };
    let unfit = |error| format!("is no date of the form {} ({})", quoted(format), cause(&error));
    let parts = parts_by(format, text).map_err(unfit)?;
    if parts.offset().is_none() && parts.iana_time_zone().is_some_and(|zone| zone != "UTC") {
        return Err(NAMES_A_ZONE.into());
    }
    if lacks_century(&parts, text) {
        return Err("has a year of two digits; for that, write %y in the place of %Y".into());
    }
    of_parts(parts).map_err(unfit)
}

/// The last of an error's chain of reasons.
fn cause(error: &jiff::Error) -> String {
    error.to_string().rsplit(": ").next().unwrap_or_default().chars().take(200).collect()
}

fn push_seconds(format: Option<&str>, texts: Cells, row: usize, out: &mut Builder) -> Result<()> {
    let text = to_str(texts, row, "the argument of ⎕DATE")?;
    let cure = if format.is_none() { "; for another form, give a format, as in '%d.%m.%Y' ⎕DATE T" } else { "" };
    out.push(parse(format, text.as_bytes()).or_else(|fault| fail!(Domain, "{} {fault}{cure}", quoted(&text)))?);
    Ok(())
}

fn format(formats: Cells, row: usize) -> Result<String> {
    to_string(formats, row, "a date's format")
}

pub fn read(texts: Cells) -> Result<Array> {
    for_each_cell(texts, (1, Kind::Int), |texts, row, out| push_seconds(None, texts, row, out))
}

pub fn read_by(both: &PairedCells) -> Result<Array> {
    let prepare = |formats: Cells, row| format(formats, row).map(|format| (Form::new(&format), format));
    for_each_pair(both, (1, Kind::Int), prepare, |(form, format), texts, row, out| {
        let form = form.as_ref().filter(|_| texts.array.kind() == Kind::Narrow);
        let Some(seconds) = form.and_then(|form| form.read(texts.array.leaves(), texts.items(row))) else {
            return push_seconds(Some(format), texts, row, out);
        };
        out.push(Scalar::Int(seconds));
        Ok(())
    })
}

/// To the microsecond, which is all that a float holds of a time in our age.
fn broken_down(seconds: Scalar) -> Result<BrokenDownTime> {
    let since = match seconds {
        Scalar::Int(whole) => SignedDuration::from_secs(whole),
        _ => {
            let (whole, fraction) = (seconds.float()?.floor(), seconds.float()?.rem_euclid(1.0));
            SignedDuration::from_secs(whole as i64)
                .saturating_add(SignedDuration::from_micros((fraction * 1e6).round() as i64))
        }
    };
    if let Ok(stamp) = Timestamp::UNIX_EPOCH.checked_add(since) {
        return Ok(BrokenDownTime::from(&stamp.to_zoned_datetime(TimeZone::UTC)));
    }
    let Ok(mut parts) = EPOCH.checked_add(since).map(BrokenDownTime::from) else {
        fail!(Domain, "{seconds} seconds from 1970 lie beyond the year 9999; for milliseconds, divide by 1000")
    };
    parts.set_offset(Some(Offset::UTC));
    Ok(parts)
}

/// A format, and some times that it has spelled: a column of days or of hours has few.
struct Speller {
    format: String,
    known: Vec<(Option<Scalar>, String)>,
}

impl Speller {
    fn new(format: String) -> Self {
        Self { format, known: Vec::new() }
    }

    fn push(&mut self, times: Cells, at: usize, out: &mut Builder) -> Result<()> {
        if self.known.is_empty() {
            self.known.resize(times.count().next_power_of_two().min(REMEMBERED), Default::default());
        }
        let time = times.array.leaf(at);
        let slot = (scramble(time.float()?.to_bits()) >> 40) as usize & (self.known.len() - 1);
        let (known, text) = &mut self.known[slot];
        if known.replace(time) != Some(time) {
            text.clear();
            if let Err(error) = broken_down(time)?.format(&self.format, &mut *text) {
                fail!(Domain, "{} is no format for a date ({})", quoted(&self.format), cause(&error));
            }
        }
        out.push_str(text);
        out.close(1, true);
        Ok(())
    }
}

/// Where the times are integers, and the format spells them all in one width.
fn write_evenly(format: &str, times: Cells) -> Option<Array> {
    let times = (times.array.kind() == Kind::Int).then(|| times.array.leaves::<i64>())?;
    let form = Form::new(format).filter(|_| times.iter().all(|time| FOUR_DIGITS.contains(time)))?;
    let (mut edges, mut text) = (Buffer::new(), Buffer::filled(times.len().saturating_mul(form.width), 0));
    edges.extend((0..times.len() + 1).map(|row| row * form.width));
    let parts = times.chunks(SMALLEST_PART).zip(text.chunks_mut(SMALLEST_PART * form.width));
    threads::each(times.len() > 2 * SMALLEST_PART, parts, |(times, text)| form.write(times, text));
    Some(Array::rows(Kind::Narrow, edges, text))
}

pub fn write(times: Cells) -> Result<Array> {
    if let Some(texts) = write_evenly(WHOLE_ISO, times) {
        return Ok(texts);
    }
    super::parts::in_parts(times, (2, Kind::Narrow), |times, mut range, out| {
        let mut speller = Speller::new(ISO.into());
        range.try_for_each(|at| speller.push(times, at, out).map_err(|error| error.in_cell(at)))
    })
}

pub fn write_by(both: &PairedCells) -> Result<Array> {
    let is_one_for_many = both.left.count() == 1 && both.pairs.count() == both.right.count();
    if is_one_for_many && let Some(texts) = write_evenly(&format(both.left, 0)?, both.right) {
        return Ok(texts);
    }
    for_each_pair(both, (2, Kind::Narrow), |formats, row| format(formats, row).map(Speller::new), Speller::push)
}
