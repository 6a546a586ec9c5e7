//! `⎕DATE` and `⎕TODATE`: text to seconds since 1970 in UTC, and back. [`parse`] serves `⎕TABLE` too.
//!
//! The arithmetic is on civil times, which reach to the end of the year 9999.

use super::calendar::{FOUR_DIGITS, Form, plain};
use super::date_format::{DateFormat, Unfit, directives, find};
use super::parts::{for_each_cell, for_each_pair};
use super::text::{quoted, to_str, to_string};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::kernels::search::table::scramble;
use crate::language::error::{Result, counted};
use crate::language::scalar::{Kind, Scalar};
use crate::process::threads;
use jiff::civil::{DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use std::borrow::Cow;

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const ISO: &str = "%Y-%m-%dT%H:%M:%S%.fZ";
/// What is left of it for whole seconds.
pub(super) const WHOLE_ISO: &str = "%FT%TZ";
const NAMES_A_ZONE: &str = "names a time zone, and needs an offset such as +01:00";
/// Fewer times than this are not worth a thread.
const SMALLEST_PART: usize = 1 << 14;
const REMEMBERED: usize = 4096;

const MICROS: i64 = 1_000_000;

/// Cut to the microsecond. Far from 1970 a float has no such steps, and stays below the next second.
fn seconds(since: SignedDuration) -> Scalar {
    let is_rounded_up = since.subsec_nanos() < 0;
    let whole = since.as_secs() - i64::from(is_rounded_up);
    match i64::from(since.subsec_nanos().rem_euclid(1_000_000_000) / 1000) {
        0 => Scalar::Int(whole),
        micros => {
            let nearest = (whole * MICROS + micros) as f64 / MICROS as f64;
            Scalar::Float(nearest.clamp(whole as f64, ((whole + 1) as f64).next_down()))
        }
    }
}

fn in_utc(time: DateTime, offset: Option<Offset>) -> Scalar {
    seconds(time.duration_since(EPOCH) - SignedDuration::from_secs(offset.map_or(0, Offset::seconds).into()))
}

/// `is_negative` says that a count of seconds has a minus, which its fraction shares.
fn of_parts(mut parts: BrokenDownTime, is_negative: bool) -> std::result::Result<Scalar, jiff::Error> {
    if let Some(stamp) = parts.timestamp() {
        let fraction = SignedDuration::from_nanos(parts.subsec_nanosecond().unwrap_or(0).into());
        let whole = stamp.duration_since(Timestamp::UNIX_EPOCH);
        return Ok(seconds(if is_negative { whole - fraction } else { whole + fraction }));
    }
    // A year or a month stands for its start.
    let weeks = [parts.iso_week(), parts.sunday_based_week(), parts.monday_based_week()];
    if parts.day().is_none() && parts.day_of_year().is_none() && weeks == [None; 3] {
        parts.set_month(parts.month().or(Some(1)))?;
        parts.set_day(Some(1))?;
    }
    Ok(in_utc(parts.to_datetime()?, parts.offset()))
}

/// A time without the digits of its fraction past the ninth, which `jiff` refuses.
fn to_nanoseconds(text: &[u8]) -> Option<Vec<u8>> {
    const KEPT: usize = 9;
    let start = text.iter().rposition(|byte| b".,".contains(byte))? + 1;
    let digits = text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    (digits > KEPT).then(|| [&text[..start + KEPT], &text[start + digits..]].concat())
}

/// ISO 8601, or a time as databases print it: with ` UTC` at its end, or a blank before its offset.
fn parse_iso(text: &[u8]) -> std::result::Result<Scalar, String> {
    if let Some(seconds) = plain(text) {
        return Ok(Scalar::Int(seconds));
    }
    let (text, is_utc) = text.strip_suffix(b" UTC").map_or((text, false), |time| (time, true));
    let text = match text.windows(2).position(|pair| matches!(pair, b" +" | b" -")) {
        Some(blank) => Cow::Owned([&text[..blank], &text[blank + 1..]].concat()),
        None => Cow::Borrowed(text),
    };
    let pieces = Pieces::parse(&*text).map_err(|error| format!("is no ISO 8601 date ({})", cause(&error)))?;
    if pieces.time_zone_annotation().is_some() && pieces.offset().is_none() {
        return Err(NAMES_A_ZONE.into());
    }
    if is_utc && pieces.to_numeric_offset().is_some_and(|offset| !offset.is_zero()) {
        return Err("has an offset, and also says that it is UTC".into());
    }
    let time = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    Ok(in_utc(time, pieces.to_numeric_offset()))
}

fn parse_by(format: &DateFormat, text: &[u8]) -> std::result::Result<Scalar, String> {
    let unfit = |error| format!("is no date of the form {} ({})", quoted(&format.text), cause(&error));
    let (parts, is_negative) = format.parse(text).map_err(|fault| match fault {
        Unfit::Other(error) => unfit(error),
        Unfit::ShortYear(2) => "has a year of two digits; for that, write %y in the place of %Y".into(),
        Unfit::ShortYear(digits) => format!("has a year of {}, but %Y takes four", counted(digits, "digit")),
    })?;
    if parts.offset().is_none() && parts.iana_time_zone().is_some_and(|zone| zone != "UTC") {
        return Err(NAMES_A_ZONE.into());
    }
    of_parts(parts, is_negative).map_err(unfit)
}

/// By a format, or else as ISO 8601. Fails with what is wrong, which follows the text in a message.
pub fn parse(format: Option<&DateFormat>, text: &[u8]) -> std::result::Result<Scalar, String> {
    let parse = |text: &[u8]| format.map_or_else(|| parse_iso(text), |format| parse_by(format, text));
    parse(text.trim_ascii()).or_else(|fault| parse(&to_nanoseconds(text.trim_ascii()).ok_or(fault)?))
}

/// The last of an error's chain of reasons.
fn cause(error: &jiff::Error) -> String {
    error.to_string().rsplit(": ").next().unwrap_or_default().chars().take(200).collect()
}

fn push_seconds(format: Option<&DateFormat>, texts: Cells, row: usize, out: &mut Builder) -> Result<()> {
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
    let prepare =
        |formats: Cells, row| format(formats, row).and_then(|text| Ok((Form::new(&text), DateFormat::new(&text)?)));
    for_each_pair(both, (1, Kind::Int), prepare, |(form, format), texts, row, out| {
        let form = form.as_ref().filter(|_| texts.array.kind() == Kind::Narrow);
        let Some(seconds) = form.and_then(|form| form.read(texts.array.leaves(), texts.items(row))) else {
            return push_seconds(Some(format), texts, row, out);
        };
        out.push(Scalar::Int(seconds));
        Ok(())
    })
}

/// Cut to the microsecond, which is all that a float holds of a time in our age.
fn since_1970(seconds: Scalar) -> Result<SignedDuration> {
    Ok(match seconds {
        Scalar::Int(whole) => SignedDuration::from_secs(whole),
        _ => {
            // The float for a whole microsecond may lie a little below it.
            let time = seconds.float()?;
            let slack = (time.abs() * f64::EPSILON * MICROS as f64).clamp(1e-3, 0.5);
            let micros = (((time - time.floor()) * MICROS as f64 + slack) as i64).min(MICROS - 1);
            SignedDuration::from_secs(time.floor() as i64).saturating_add(SignedDuration::from_micros(micros))
        }
    })
}

pub(super) fn microseconds(seconds: Scalar) -> Result<i64> {
    i64::try_from(since_1970(seconds)?.as_micros())
        .or_else(|_| fail!(Domain, "no timestamp lies {seconds} seconds from 1970"))
}

fn broken_down(seconds: Scalar) -> Result<BrokenDownTime> {
    let since = since_1970(seconds)?;
    if let Ok(stamp) = Timestamp::UNIX_EPOCH.checked_add(since) {
        return Ok(BrokenDownTime::from(&stamp.to_zoned_datetime(TimeZone::UTC)));
    }
    let Ok(mut parts) = EPOCH.checked_add(since).map(BrokenDownTime::from) else {
        fail!(Domain, "{seconds} seconds from 1970 lie beyond the year 9999; for milliseconds, divide by 1000")
    };
    parts.set_offset(Some(Offset::UTC));
    Ok(parts)
}

/// For a time before 1970, a format with its `%s` spelled out, and the fraction after that too. They
/// count back from 1970, where the fraction of a clock's second counts forward.
fn with_signed_seconds(format: &str, time: Scalar) -> Result<Option<String>> {
    let Some(seconds) = find(format, "s") else { return Ok(None) };
    let Ok(stamp) = broken_down(time)?.to_timestamp() else { return Ok(None) };
    let (before, after) = (&format[..seconds.start], &format[seconds.end..]);
    let Some(('f' | 'N', fraction)) = directives(after).next() else {
        return Ok(Some(format!("{before}{}{after}", time.float()?.floor())));
    };
    let back = Timestamp::UNIX_EPOCH.checked_add(stamp.duration_until(Timestamp::UNIX_EPOCH));
    let spelled =
        back.and_then(|back| BrokenDownTime::from(back).to_string(&format[seconds.start..seconds.end + fraction.end]));
    Ok(spelled.ok().map(|spelled| format!("{before}-{}{}", spelled.replace('%', "%%"), &after[fraction.end..])))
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
        out.push_str(self.text(times, at)?);
        out.close(1, true);
        Ok(())
    }

    fn text(&mut self, times: Cells, at: usize) -> Result<&str> {
        if self.known.is_empty() {
            self.known.resize(times.count().next_power_of_two().min(REMEMBERED), Default::default());
        }
        let time = times.array.leaf(at);
        let slot = (scramble(time.float()?.to_bits()) >> 40) as usize & (self.known.len() - 1);
        let (known, text) = &mut self.known[slot];
        if known.replace(time) != Some(time) {
            text.clear();
            let signed = if time.float()? < 0.0 { with_signed_seconds(&self.format, time)? } else { None };
            if let Err(error) = broken_down(time)?.format(signed.as_ref().unwrap_or(&self.format), &mut *text) {
                fail!(Domain, "{} is no format for a date ({})", quoted(&self.format), cause(&error));
            }
        }
        Ok(text)
    }
}

/// Spells times one by one, as `⎕TODATE` does.
pub(super) struct IsoSpeller {
    whole: Form,
    others: Speller,
    text: Vec<u8>,
}

impl IsoSpeller {
    pub fn new() -> Self {
        let whole = Form::new(WHOLE_ISO).expect("the format has one width");
        Self { text: vec![0; whole.width], whole, others: Speller::new(ISO.into()) }
    }

    pub fn text(&mut self, times: &Array, at: usize) -> Result<&str> {
        match times.leaf(at) {
            Scalar::Int(time) if FOUR_DIGITS.contains(&time) => {
                self.whole.write(&[time], &mut self.text);
                Ok(str::from_utf8(&self.text).expect("the format is ASCII"))
            }
            _ => self.others.text(Cells { array: times, level: times.rank() }, at),
        }
    }
}

/// Where the times are integers, and the format spells them all in one width.
pub(super) fn write_evenly(format: &str, times: Cells) -> Option<Array> {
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
