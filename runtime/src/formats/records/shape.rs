//! [`Shape`]: what the records of a CSV table say about its last ones, which may be a footer, a cut
//! or a total. The shapes of two runs of records join to that of both, so pieces can be read apart.

use crate::fail;
use crate::language::error::Result;

/// A record that starts with one of these may sum up the others.
pub const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

/// Which of the words for a total a field is.
pub fn total_in(field: &[u8]) -> Option<usize> {
    let word = field.trim_ascii();
    let word = word.strip_suffix(b":").unwrap_or(word).trim_ascii_end();
    TOTALS.iter().position(|own| own.as_bytes().eq_ignore_ascii_case(word))
}

/// A record that an error may name.
#[derive(Clone)]
pub struct Suspect {
    pub line: usize,
    /// The `skip=` item that would pass over it.
    pub item: String,
}

#[derive(Clone, Default)]
pub struct Shape {
    /// The line of the first record, and how many empty fields it has past the titles.
    pub first: Option<(usize, usize)>,
    pub has_full: bool,
    /// How many records are short, and the first of them.
    pub shorts: usize,
    pub first_short: Option<Suspect>,
    /// Whether a full record follows a short one.
    pub is_ragged: bool,
    /// A bit for each word for a total that starts a record before the last.
    pub earlier_totals: u8,
    /// The bit of the word that starts the last record, or 0.
    pub last_total: u8,
    pub last: Option<Suspect>,
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        !self.has_full && self.shorts == 0
    }

    /// Notes one more record, or a run of full ones that are no totals.
    #[inline]
    pub fn add(&mut self, is_full: bool, total: Option<usize>) {
        self.is_ragged |= is_full && self.shorts > 0;
        self.has_full |= is_full;
        self.shorts += usize::from(!is_full);
        self.earlier_totals |= std::mem::replace(&mut self.last_total, total.map_or(0, |word| 1 << word));
    }

    /// With that of a piece that starts after so many lines, unless their first records differ past the titles.
    pub fn then(&self, piece: &Self, lines: usize) -> Option<Self> {
        if piece.is_empty() {
            return Some(self.clone());
        }
        let moved = |own: &Option<Suspect>| own.clone().map(|own| Suspect { line: lines + own.line, ..own });
        self.first.zip(piece.first).is_none_or(|(own, other)| own.1 == other.1).then(|| Self {
            first: self.first.or(piece.first.map(|(line, extra)| (lines + line, extra))),
            has_full: self.has_full || piece.has_full,
            shorts: self.shorts + piece.shorts,
            first_short: self.first_short.clone().or_else(|| moved(&piece.first_short)),
            is_ragged: self.is_ragged || piece.is_ragged || (self.shorts > 0 && piece.has_full),
            earlier_totals: self.earlier_totals | self.last_total | piece.earlier_totals,
            last_total: piece.last_total,
            last: moved(&piece.last),
        })
    }

    /// Several short records without any full one are taken as they are: their writer leaves out empty last fields.
    pub fn check_end(&self) -> Result<()> {
        if let Some(Suspect { line, item }) = &self.first_short
            && !self.is_ragged
            && (self.has_full || self.shorts == 1)
        {
            let (subject, object) = match self.shorts {
                1 => (format!("the last record, on line {line}, has"), "it"),
                count => (format!("the last {count} records, from line {line} on, have"), "them"),
            };
            fail!(
                Domain,
                "{subject} fewer fields than the titles, as in a footer or a file that is cut short; pass over {object} with an item such as {item}, or take {object} with 'skip='"
            );
        }
        if let Some(Suspect { line, item }) = &self.last
            && self.last_total & !self.earlier_totals != 0
        {
            fail!(
                Domain,
                "the last record, on line {line}, looks like a total of the others; pass over it with the item {item}, or take it with 'skip='"
            );
        }
        Ok(())
    }
}
