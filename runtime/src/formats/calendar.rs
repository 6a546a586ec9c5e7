//! Dates whose digits stand at fixed places, as most do. The entry points are [`plain`] and [`Form`].
//!
//! All else, and each fault, is left to the general reader and writer in `date`.

use crate::process::cpu::vectorised;
use std::ops::Range;

const DAY: i64 = 86_400;
/// The days in 400 years. The arithmetic counts from 1 March so long before the year 0.
const ERA: u32 = 146_097;
const DAYS_TO_1970: i64 = 719_468 + ERA as i64;
/// The seconds of the years from 0 to 9999.
pub const FOUR_DIGITS: Range<i64> = -62_167_219_200..253_402_300_800;

/// The year, the month, the day, the hour, the minute and the second.
type Civil = [u32; 6];

const LETTERS: &[u8; 6] = b"YmdHMS";
const CENTURY: usize = 6;
const WIDEST: usize = 32;
/// The place of a number that a form lacks: past its text, but within so much room.
const NOWHERE: u8 = WIDEST as u8;
const ROOM: usize = WIDEST + 2;
/// So many times are written together.
const STEP: usize = 64;

#[inline(always)]
fn seconds([year, month, day, hour, minute, second]: Civil) -> Option<i64> {
    const LENGTHS: [u8; 13] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let is_leap_day = || (month, day) == (2, 29) && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let is_a_day = day.wrapping_sub(1) < u32::from(*LENGTHS.get(month as usize)?) || is_leap_day();
    let is_early = u32::from(month < 3);
    let (year, month) = (year + 400 - is_early, month + 12 * is_early - 3);
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let within = hour * 3600 + minute * 60 + second;
    (is_a_day && hour < 24 && minute < 60 && second < 60)
        .then_some((i64::from(days) - 1 - DAYS_TO_1970) * DAY + i64::from(within))
}

/// Of a year with four digits.
#[inline(always)]
fn civil(seconds: i64) -> Civil {
    // A day is 675 times 128 seconds, and so the division takes only 32 bits.
    let since = (seconds + DAYS_TO_1970 * DAY) as u64;
    let (steps, rest) = ((since / 128) as u32, (since % 128) as u32);
    let (quarters, within) = (4 * (steps / 675) + 3, steps % 675 * 128 + rest);
    let (century, in_century) = (quarters / ERA, (quarters % ERA) | 3);
    let (year, in_year) = (100 * century + in_century / 1461, in_century % 1461 / 4);
    let month = (5 * in_year + 2) / 153;
    let (day, is_early) = (in_year - (153 * month + 2) / 5 + 1, u32::from(month >= 10));
    [year + is_early - 400, month + 3 - 12 * is_early, day, within / 3600, within / 60 % 60, within % 60]
}

#[inline(always)]
fn pair(tens: u8, ones: u8) -> Option<u32> {
    (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| u32::from(tens - b'0') * 10 + u32::from(ones - b'0'))
}

/// The seconds for `2026-03-01`, perhaps with `T09:30:00` and `Z`.
#[inline(always)]
pub fn plain(text: &[u8]) -> Option<i64> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, ref time @ ..] = *text else { return None };
    let (year, month, day) = (pair(y1, y2)? * 100 + pair(y3, y4)?, pair(m1, m2)?, pair(d1, d2)?);
    match *time {
        [] => seconds([year, month, day, 0, 0, 0]),
        [b'T' | b' ', h1, h2, b':', m1, m2, b':', s1, s2] | [b'T' | b' ', h1, h2, b':', m1, m2, b':', s1, s2, b'Z'] => {
            seconds([year, month, day, pair(h1, h2)?, pair(m1, m2)?, pair(s1, s2)?])
        }
        _ => None,
    }
}

/// A format of ASCII with `%Y %m %d %H %M %S`, each at most once.
pub struct Form {
    /// With zeros for the digits.
    text: [u8; WIDEST],
    /// How much more than that each byte may be.
    leeway: [u8; WIDEST],
    pub width: usize,
    /// Where the last two digits of each number start, and then the first two of the year.
    places: [u8; 7],
    /// Whether it has the year, and with each number all the larger ones.
    can_read: bool,
}

impl Form {
    pub fn new(format: &str) -> Option<Self> {
        let (text, leeway) = ([0; WIDEST], [u8::MAX; WIDEST]);
        let (mut form, mut bytes) =
            (Self { text, leeway, width: 0, places: [NOWHERE; 7], can_read: false }, format.as_bytes());
        while let Some(&byte) = bytes.split_off_first() {
            match if byte == b'%' { Some(*bytes.split_off_first()?) } else { None } {
                None if byte.is_ascii() => form.push(byte, 0)?,
                Some(b'F') => form.push_numbers(0, b'-')?,
                Some(b'T') => form.push_numbers(3, b':')?,
                letter => form.push_number(LETTERS.iter().position(|&own| Some(own) == letter)?)?,
            }
        }
        form.can_read = form.places[0] != NOWHERE && form.places[..6].is_sorted_by_key(|&place| place == NOWHERE);
        (form.width > 0).then_some(form)
    }

    fn push(&mut self, byte: u8, leeway: u8) -> Option<()> {
        *self.text.get_mut(self.width)? = byte;
        self.leeway[self.width] = leeway;
        self.width += 1;
        Some(())
    }

    fn push_number(&mut self, number: usize) -> Option<()> {
        if number == 0 {
            self.push_number(CENTURY)?;
        }
        (std::mem::replace(&mut self.places[number], self.width as u8) == NOWHERE).then_some(())?;
        self.push(b'0', 9).and(self.push(b'0', 9))
    }

    /// Three, from the first on.
    fn push_numbers(&mut self, first: usize, between: u8) -> Option<()> {
        self.push_number(first)?;
        (first + 1..first + 3).try_for_each(|number| self.push(between, 0).and(self.push_number(number)))
    }

    /// Reads a part of a text. The rest only lets it be read in one step.
    #[inline(always)]
    pub fn read(&self, text: &[u8], part: Range<usize>) -> Option<i64> {
        let window: &[u8; WIDEST] =
            text[part.start..].first_chunk().filter(|_| self.can_read && part.len() == self.width)?;
        let (mut digits, mut excess) = ([0; ROOM], 0);
        for at in 0..WIDEST {
            digits[at] = window[at].wrapping_sub(self.text[at]);
            excess |= digits[at].saturating_sub(self.leeway[at]);
        }
        let pair = |number: usize| {
            let at = usize::from(self.places[number]).min(WIDEST);
            u32::from(digits[at]) * 10 + u32::from(digits[at + 1])
        };
        let from_one = |number: usize| pair(number) + u32::from(self.places[number] == NOWHERE);
        (excess == 0)
            .then(|| seconds([100 * pair(CENTURY) + pair(0), from_one(1), from_one(2), pair(3), pair(4), pair(5)]))?
    }

    /// Writes the times end to end. Their years have four digits.
    pub fn write(&self, times: &[i64], to: &mut [u8]) {
        let (mut texts, mut numbers) = ([[0; ROOM]; STEP], [[0; STEP]; 7]);
        texts.iter_mut().for_each(|text| text[..WIDEST].copy_from_slice(&self.text));
        for (times, first) in times.chunks(STEP).zip((0..).step_by(STEP)) {
            vectorised!(for (at, &time) in times.iter().enumerate().take(STEP) {
                let [year, month, day, hour, minute, second] = civil(time);
                for (number, value) in
                    [year % 100, month, day, hour, minute, second, year / 100].into_iter().enumerate()
                {
                    numbers[number][at] = ((value / 10) | ((value % 10) << 8) | 0x3030) as u16;
                }
            });
            for (pairs, &place) in numbers.iter().zip(&self.places).filter(|&(_, &place)| place != NOWHERE) {
                for (text, pair) in texts.iter_mut().zip(pairs).take(times.len()) {
                    text[place.into()..][..2].copy_from_slice(&pair.to_le_bytes());
                }
            }
            for (text, row) in texts.iter().zip(first..first + times.len()) {
                let rest = &mut to[row * self.width..];
                match rest.first_chunk_mut::<WIDEST>() {
                    Some(room) => room.copy_from_slice(&text[..WIDEST]),
                    None => rest[..self.width].copy_from_slice(&text[..self.width]),
                }
            }
        }
    }
}
