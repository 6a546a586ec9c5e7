//! `⎕LOCAL` and `⎕UTC`: between times and what the clocks of a named zone show. The entry point is [`convert`].

use super::parts::for_each_pair;
use super::text::{quoted, to_string};
use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use jiff::tz::{self, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

fn zone(names: Cells, row: usize) -> Result<TimeZone> {
    let name = to_string(names, row, "a time zone")?;
    match tz::db().get(&name) {
        Ok(zone) if !zone.is_unknown() => Ok(zone),
        _ => fail!(Domain, "{} is no known time zone; some are 'UTC', 'Europe/Oslo' and 'Asia/Kolkata'", quoted(&name)),
    }
}

/// A reading that the clocks show twice is the earlier time, and one that they skip is the later.
fn converted(zone: &TimeZone, seconds: i64, is_to_local: bool) -> Option<i64> {
    let time = Timestamp::UNIX_EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok()?;
    if is_to_local {
        return Some(seconds + i64::from(zone.to_offset(time).seconds()));
    }
    let time = zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(time)).compatible().ok()?;
    Some(time.duration_since(Timestamp::UNIX_EPOCH).as_secs())
}

/// The zones are on the left.
pub fn convert(both: &PairedCells, is_to_local: bool) -> Result<Array> {
    for_each_pair(both, (1, Kind::Int), zone, |zone, times, at, out| {
        let time = times.array.leaf(at);
        let whole = if let Scalar::Int(whole) = time { whole } else { time.float()?.floor() as i64 };
        let Some(moved) = converted(zone, whole, is_to_local) else {
            fail!(Domain, "{time} seconds from 1970 lie beyond the year 9999; for milliseconds, divide by 1000")
        };
        out.push(match time {
            Scalar::Float(exact) => Scalar::Float(exact + (moved - whole) as f64),
            _ => Scalar::Int(moved),
        });
        Ok(())
    })
}
