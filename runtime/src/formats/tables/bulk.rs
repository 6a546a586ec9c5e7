//! The pieces of CSV and JSON for a plain column. The entry point is [`Speller::in_bulk`].

use super::Speller;
use crate::array::{Array, Cells};
use crate::formats::date::{WHOLE_ISO, write_evenly};
use crate::formats::spell::is_identity;
use crate::formats::to_json::{with_numeral, write_characters};
use crate::formats::utf8::TextBuffer;
use crate::heap::Buffer;
use crate::language::column::{Column, Format};
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu::vectorised;

/// Whether a text needs more than a copy.
#[inline(always)]
fn has_special(text: &[u8], is_json: bool) -> bool {
    let [a, b, c] = if is_json { [b'\\'; 3] } else { [b',', b';', 0xAF] };
    text.iter().fold(false, |any, &byte| any | (byte < b' ') | (byte == b'"') | (byte == a) | (byte == b) | (byte == c))
}

/// Whether a text of Latin-1 stands in CSV as it is, if it has no special byte.
#[inline]
fn has_plain_ends(text: &[u8]) -> bool {
    let is_blank = |byte: &u8| matches!(byte, 0..=b' ' | 0x85 | 0xA0);
    !text.first().is_some_and(|first| is_blank(first) || matches!(first, b'=' | b'+' | b'-' | b'@'))
        && !text.last().is_some_and(is_blank)
}

fn needs_only_quotes(text: &[u8], separator: u8) -> bool {
    text.iter()
        .fold(0, |found, &byte| found | u8::from(byte == separator) | (2 * u8::from(byte == b'"' || byte == 0xAF)))
        == 1
}

impl Speller {
    /// The pieces of CSV or JSON for a column of numbers or of narrow texts, without a look at each value's shape.
    pub(super) fn in_bulk(&mut self, values: Cells) -> Option<Result<Array>> {
        let Column { ref name, is_first, is_last, is_date, is_title, optional, .. } = self.column;
        let (array, is_json) = (values.array, matches!(self.format, Format::Json | Format::JsonLines));
        let is_csv = matches!(self.format, Format::Csv | Format::RawCsv) && matches!(self.separator, ',' | ';' | '\t');
        let is_text = array.kind() == Kind::Narrow;
        let is_flat = values.rank() == usize::from(optional.is_some()) + usize::from(is_text) && optional <= Some(0);
        let fits = if is_json { name.is_ascii() } else { is_csv && !(is_first && is_last) };
        if is_title || !fits || !is_flat || matches!(array.kind(), Kind::Wide | Kind::Mixed) {
            return None;
        }
        let mut before = TextBuffer::default();
        if is_json {
            before.push(if is_first { '{' } else { ',' });
            write_characters(&mut before, name.chars());
            before.push(':');
        } else if !is_first {
            before.push(self.separator);
        }
        let (quote, after) = (if is_json { "\"" } else { "" }, if is_json && is_last { "}" } else { "" });
        let wrapping = [[&before, quote].concat(), [quote, after].concat()];
        Some(if is_text {
            let texts = array.leaves::<u8>();
            let separator = self.separator as u8;
            let (may_be_special, edges) = (vectorised!(has_special(texts, is_json)), array.edges(array.rank() - 1));
            self.pieces(values, &wrapping, |at, out| {
                let text = &texts[edges[at]..edges[at + 1]];
                let is_plain = !(may_be_special && has_special(text, is_json));
                // A text with the separator is quoted, which settles the other separators too.
                let is_quoted = !is_plain && !is_json && needs_only_quotes(text, separator);
                if !(is_plain || is_quoted) || !(is_json || has_plain_ends(text)) {
                    return false;
                }
                if is_quoted {
                    out.push(b'"');
                    out.extend_from_slice(text);
                    out.push(b'"');
                } else {
                    out.extend_from_start(&texts[edges[at]..], text.len());
                }
                true
            })
        } else if is_date {
            let texts = write_evenly(WHOLE_ISO, Cells { array, level: array.rank() })?;
            self.pieces(values, &wrapping, |at, out| {
                out.extend_from_slice(&texts.leaves::<u8>()[texts.children(1, at)]);
                true
            })
        } else {
            let wrapping = [before.to_string(), after.into()];
            match array.kind() {
                Kind::Int => self.numerals(values, &wrapping, array.leaves(), Scalar::Int),
                Kind::Float => self.numerals(values, &wrapping, array.leaves(), Scalar::Float),
                _ => self.numerals(values, &wrapping, array.leaves::<u8>(), |truth| Scalar::Int(truth.into())),
            }
        })
    }

    fn numerals<T: Copy>(
        &mut self,
        values: Cells,
        wrapping: &[String; 2],
        leaves: &[T],
        scalar: impl Fn(T) -> Scalar,
    ) -> Result<Array> {
        self.pieces(
            values,
            wrapping,
            #[inline(always)]
            |at, out| {
                let number = Some(scalar(leaves[at])).filter(|&number| !is_identity(number));
                number.map(|number| with_numeral(number, |text| out.extend_from_short(text.as_bytes()))).is_some()
            },
        )
    }

    /// `add` adds a value between two texts, or says that it takes the long way.
    #[inline(always)]
    fn pieces(
        &mut self,
        values: Cells,
        [before, after]: &[String; 2],
        add: impl Fn(usize, &mut Buffer<u8>) -> bool,
    ) -> Result<Array> {
        let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::with_capacity(8 * values.count()));
        edges.reserve(values.count());
        let present = self.column.optional.map(|_| values.array.edges(values.level));
        let is_csv = matches!(self.format, Format::Csv | Format::RawCsv);
        for record in 0..values.count() {
            let start = out.len();
            let at =
                present.map_or(Some(record), |edges| (edges[record + 1] - edges[record] == 1).then(|| edges[record]));
            out.extend_from_short(before.as_bytes());
            if at.is_some_and(|at| add(at, &mut out)) {
                out.extend_from_short(after.as_bytes());
            } else if is_csv && present.is_some_and(|edges| edges[record] == edges[record + 1]) {
                // A missing value is only its separator.
            } else {
                out.resize(start, 0);
                self.piece.clear();
                self.value.clear();
                self.record(values, record).map_err(|error| error.in_cell(record))?;
                self.piece.chars().for_each(|character| out.push(character as u8));
            }
            edges.push(out.len());
        }
        Ok(Array::rows(Kind::Narrow, edges, out))
    }
}
