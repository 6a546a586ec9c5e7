//! Which separator a CSV text has. The entry point is [`guess`].
//!
//! The first records are cut out once for all the candidates, with a quote opening a field after
//! any of them. A candidate can have made a record only if each quoted field lies between two of it.

use crate::fail;
use crate::language::error::Result;

pub const CANDIDATES: [u8; 3] = *b",\t;";
/// It splits nothing, as no UTF-8 has it.
pub const NO_SEPARATOR: u8 = 0xFE;
/// How many records decide.
const SAMPLE: usize = 100;

/// Who asks for the separator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asker {
    Csv,
    /// `⎕TABLE`, which drops the blanks around a field.
    Table {
        has_decimal_comma: bool,
        /// Whether it reads any column but the first.
        needs_a_split: bool,
    },
}

impl Asker {
    /// How a program states a separator.
    fn stating(self, separator: u8) -> String {
        match (self, char::from(separator)) {
            (Self::Csv, '\t') => r#"(⊃"\t") ⎕CSV T"#.into(),
            (Self::Csv, other) => format!("'{other}' ⎕CSV T"),
            (_, '\t') => r#"the item "sep=\t""#.into(),
            (_, other) => format!("the item 'sep={other}'"),
        }
    }
}

/// One record, as each candidate would read it.
#[derive(Clone, Copy, Default)]
struct Record {
    separators: [usize; CANDIDATES.len()],
    is_misquoted: [bool; CANDIDATES.len()],
}

impl Record {
    /// Notes the byte just outside a quoted field.
    fn border(&mut self, byte: u8) {
        for (is_misquoted, candidate) in self.is_misquoted.iter_mut().zip(CANDIDATES) {
            *is_misquoted |= byte != candidate && !b"\r\n\"".contains(&byte);
        }
    }
}

struct Sample {
    records: Vec<Record>,
    /// Each comma stands between two digits or before a blank, as in a number or in prose.
    commas_are_text: bool,
    /// The line of the first record that each candidate splits, from 0.
    first_lines: [Option<usize>; CANDIDATES.len()],
}

impl Sample {
    fn of(input: &[u8], drops_blanks: bool) -> Self {
        let mut sample = Self { records: Vec::new(), commas_are_text: true, first_lines: [None; 3] };
        let is_dropped = |byte: u8| drops_blanks && byte == b' ';
        let next_kept = |at: usize| input[at + 1..].iter().copied().find(|&byte| !is_dropped(byte)).unwrap_or(b'\n');
        let mut line = 0;
        let (mut record, mut is_quoted, mut may_open, mut previous) = (Record::default(), false, true, b'\n');
        for at in 0..=input.len() {
            let [byte, next] = [at, at + 1].map(|at| input.get(at).copied().unwrap_or(b'\n'));
            let (candidate, ends_line) = (CANDIDATES.iter().position(|&own| own == byte), b"\r\n".contains(&byte));
            let closes = is_quoted && byte == b'"';
            line += usize::from(byte == b'\n');
            if may_open && is_dropped(byte) {
                continue;
            }
            if closes || (may_open && byte == b'"') {
                record.border(if closes { next_kept(at) } else { previous });
                is_quoted = !closes;
            } else if let Some(candidate) = candidate.filter(|_| !is_quoted) {
                record.separators[candidate] += 1;
                sample.first_lines[candidate].get_or_insert(line);
                sample.commas_are_text &=
                    byte != b',' || next == b' ' || (previous.is_ascii_digit() && next.is_ascii_digit());
            } else if ends_line && !is_quoted && !b"\r\n".contains(&previous) {
                sample.records.push(std::mem::take(&mut record));
                if sample.records.len() == SAMPLE {
                    break;
                }
            }
            // A doubled quote closes the field and opens it again.
            (may_open, previous) = (!is_quoted && (closes || ends_line || candidate.is_some()), byte);
        }
        sample
    }

    /// The most records that a candidate gives one number of fields, above one, with valid quoting.
    fn alike(&self, candidate: usize) -> usize {
        let valid = self.records.iter().filter(|record| !record.is_misquoted[candidate]);
        let counts = valid.map(|record| record.separators[candidate]).filter(|&count| count > 0);
        counts.clone().map(|count| counts.clone().filter(|&other| other == count).count()).max().unwrap_or(0)
    }

    fn split(&self, candidate: usize) -> usize {
        self.records.iter().filter(|record| record.separators[candidate] > 0).count()
    }

    /// The candidates from `first` on that have the highest score, if that is at least `least`.
    fn best(&self, first: usize, score: fn(&Self, usize) -> usize, least: usize) -> Option<Vec<usize>> {
        let candidates = first..CANDIDATES.len();
        let highest = candidates.clone().map(|at| score(self, at)).max().filter(|&highest| highest >= least)?;
        Some(candidates.filter(|&at| score(self, at) == highest).collect())
    }

    /// The candidates from `first` on that fit best. The comma, which is the first, may lose a tie.
    fn winners(&self, first: usize) -> Vec<usize> {
        let count = self.records.len();
        let alike = self.best(first, Self::alike, count / 2 + 1);
        let mut tied = alike.or_else(|| self.best(first, Self::split, count.div_ceil(2).max(1))).unwrap_or_default();
        if self.commas_are_text && tied.len() > 1 {
            tied.retain(|&at| CANDIDATES[at] != b',');
        }
        tied
    }
}

/// The separator of a text that starts after so many lines, unless that takes more of it.
pub fn guess(input: &[u8], asker: Asker, lines_before: usize, is_last: bool) -> Result<Option<u8>> {
    let sample = Sample::of(input, asker != Asker::Csv);
    if !is_last && sample.records.len() < SAMPLE {
        return Ok(None);
    }
    let has_decimal_comma = matches!(asker, Asker::Table { has_decimal_comma: true, .. });
    let line = |candidate: usize| lines_before + sample.first_lines[candidate].unwrap_or(0) + 1;
    match sample.winners(has_decimal_comma.into())[..] {
        [] if !has_decimal_comma => Ok(Some(b',')),
        [] if matches!(asker, Asker::Table { needs_a_split: true, .. }) && !sample.winners(0).is_empty() => fail!(
            Domain,
            "from line {} on, only commas could part the fields, but the comma is the stated decimal mark; if it is both, add {}",
            line(0),
            asker.stating(b',')
        ),
        [] => Ok(Some(NO_SEPARATOR)),
        [only] => Ok(Some(CANDIDATES[only])),
        [first, second, ..] => {
            let [one, other] = [first, second].map(|at| ["commas", "tabs", "semicolons"][at]);
            let [this, that] = [first, second].map(|at| asker.stating(CANDIDATES[at]));
            let line = line(first).min(line(second));
            fail!(
                Domain,
                "from line {line} on, {one} and {other} part the fields equally well; state the separator, with {this} or {that}"
            )
        }
    }
}
