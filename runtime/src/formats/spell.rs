//! Text from values and from text: `⍕`, `⎕TONUM`, `⎕C` and `⎕ISLETTER`.

use super::parts::{for_each_pair, in_parts};
use super::utf8::TextBuffer;
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::language::error::{Result, counted};
use crate::language::numeral::{write_fixed, write_number};
use crate::language::scalar::{Kind, Scalar, to_char};
use crate::language::settings::precision;
use std::ops::{BitOr, BitXor};

const MAX_DECIMALS: usize = 1000;

fn append(out: &mut Builder, text: &[u8]) {
    out.push_str(str::from_utf8(text).expect("it was written as UTF-8"));
}

pub fn format(rows: Cells) -> Result<Array> {
    in_parts(rows, (2, Kind::Narrow), |rows, range, out| {
        let (mut text, precision) = (Vec::new(), precision());
        for row in range {
            let mut after_number = None;
            for leaf in rows.items(row).map(|at| rows.array.leaf(at)) {
                let is_number = !matches!(leaf, Scalar::Char(_));
                text.clear();
                if after_number.replace(is_number).is_some_and(|was_number| was_number || is_number) {
                    text.push(b' ');
                }
                match leaf {
                    Scalar::Char(code) => text.extend(to_char(code).encode_utf8(&mut [0; 4]).bytes()),
                    number => write_number(&mut text, number, precision),
                }
                append(out, &text);
            }
            out.close(1, true);
        }
        Ok(())
    })
}

fn decimals(given: Scalar) -> Result<usize> {
    match given.count("a number of decimals")? {
        decimals @ ..=MAX_DECIMALS => Ok(decimals),
        decimals => fail!(Limit, "{decimals} decimals are past the limit of {MAX_DECIMALS}"),
    }
}

pub fn format_fixed(both: &PairedCells) -> Result<Array> {
    let (mut out, mut text) = (Builder::new(2, Kind::Narrow), Vec::new());
    both.pairs.each(|i, j| {
        let (layout, numbers) = (both.left.items(i), both.right.items(j));
        if !matches!(layout.len(), 1 | 2) && layout.len() != 2 * numbers.len() {
            fail!(
                Length,
                "⍕ takes P, or W P, or a W P for each of its {}, but has {} on the left",
                counted(numbers.len(), "number"),
                layout.len()
            );
        }
        for (n, at) in numbers.enumerate() {
            let pair = layout.start + if layout.len() > 2 { 2 * n } else { 0 };
            let width = if layout.len() == 1 { 0 } else { both.left.array.leaf(pair).count("a width")? };
            let decimals = decimals(both.left.array.leaf(pair + usize::from(layout.len() > 1)))?;
            let number = both.right.array.leaf(at);
            number.float()?;
            text.clear();
            write_fixed(&mut text, number, decimals);
            let columns = text.iter().filter(|&&byte| byte != 0xC2).count();
            if width > 0 && columns > width {
                out.repeat(Scalar::Char('*'.into()), width);
                continue;
            }
            out.repeat(Scalar::fill(true), if width == 0 { usize::from(n > 0) } else { width - columns });
            append(&mut out, &text);
        }
        out.close(1, true);
        Ok(())
    })?;
    Ok(out.finish(true))
}

/// Whether it is the greatest or the least of no values, which other programs get as a missing value.
pub fn is_identity(number: Scalar) -> bool {
    matches!(number, Scalar::Float(x) if x.abs() == f64::MAX)
}

/// `⎕TONUM X`.
pub fn exact_numerals(numbers: Cells) -> Result<Array> {
    in_parts(numbers, (2, Kind::Narrow), |numbers, range, out| {
        let mut text = TextBuffer::default();
        for at in range {
            let number = numbers.array.leaf(at);
            number.float().map_err(|error| error.in_cell(at))?;
            text.clear();
            if !is_identity(number) {
                super::to_json::write_number(&mut text, number);
            }
            out.push_str(&text);
            out.close(1, true);
        }
        Ok(())
    })
}

/// `P ⎕TONUM X`.
pub fn fixed_numerals(both: &PairedCells) -> Result<Array> {
    let prepare = |counts: Cells, at| Ok((decimals(counts.array.leaf(at))?, Vec::new()));
    for_each_pair(both, (2, Kind::Narrow), prepare, |(decimals, text), numbers, at, out| {
        let number = numbers.array.leaf(at);
        number.float()?;
        text.clear();
        if !is_identity(number) {
            write_fixed(text, number, *decimals);
        }
        let magnitude = text.strip_prefix("¯".as_bytes());
        out.push_str(if magnitude.is_some() { "-" } else { "" });
        append(out, magnitude.unwrap_or(text));
        out.close(1, true);
        Ok(())
    })
}

/// One character for one: a letter whose other case is several stays as it is.
fn recase_code(code: u32, upper: bool) -> u32 {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 { mapped.next() } else { None }
    }
    let c = to_char(code);
    let mapped = if upper { only(c.to_uppercase()) } else { c.to_lowercase().next() };
    mapped.unwrap_or(c).into()
}

fn recase(leaf: Scalar, upper: bool) -> Scalar {
    if let Scalar::Char(code) = leaf { Scalar::Char(recase_code(code, upper)) } else { leaf }
}

fn recase_row(rows: Cells, row: usize, upper: bool, out: &mut Builder) {
    rows.items(row).for_each(|at| out.push(recase(rows.array.leaf(at), upper)));
    out.close(1, rows.is_text(row));
}

/// All the rows in one case.
pub fn one_case(rows: Cells, upper: bool) -> Array {
    let array = rows.array;
    fn recased<T: Character>(text: &[T], upper: bool) -> Option<Vector> {
        let mut out = Buffer::from_slice(text);
        recase_into(text, upper, &mut out).then(|| out.into_vector())
    }
    let leaves = match array.kind() {
        Kind::Narrow => recased::<u8>(array.leaves(), upper),
        Kind::Wide => recased::<u32>(array.leaves(), upper),
        _ => None,
    };
    if let Some(leaves) = leaves {
        return crate::kernels::structure::basic::as_cells(Cells {
            array: &array.with_leaves(array.kind(), leaves),
            ..rows
        });
    }
    let mut out = Builder::new(2, Kind::least(array.is_text(0, 0)));
    (0..rows.count()).for_each(|row| recase_row(rows, row, upper, &mut out));
    out.finish(true)
}

/// Unicode's simple case folding. It is the lower case of the upper case, with few exceptions.
fn fold_code(code: u32) -> u32 {
    match code {
        // The dotted and the dotless i of Turkish.
        0x130 | 0x131 => code,
        // Cherokee had its capitals first.
        0x13A0..=0x13FD | 0xAB70..=0xABBF => recase_code(code, true),
        // Second codes of one letter.
        0x1FD3 => 0x390,
        0x1FE3 => 0x3B0,
        0xFB05 => 0xFB06,
        _ => recase_code(recase_code(code, true), false),
    }
}

fn fold_row(rows: Cells, row: usize, out: &mut Builder) {
    for leaf in rows.items(row).map(|at| rows.array.leaf(at)) {
        out.push(match leaf {
            Scalar::Char(code @ ..128) => Scalar::Char((code as u8).to_ascii_lowercase().into()),
            Scalar::Char(code) => Scalar::Char(fold_code(code)),
            number => number,
        });
    }
    out.close(1, rows.is_text(row));
}

pub fn chosen_case(both: &PairedCells) -> Result<Array> {
    const MICRO: u8 = 0xB5;
    let case = |cases: Cells, at: usize| match cases.array.leaf(at).whole("the left argument of ⎕C")? {
        case @ (1 | -1 | -3) => Ok(case),
        other => fail!(
            Domain,
            "the left argument of ⎕C is 1 for upper case, ¯1 for lower or ¯3 to fold, not {}",
            Scalar::Int(other)
        ),
    };
    if both.left.count() == 1 && both.pairs.count() == both.right.count() {
        let (case, text) = (case(both.left, 0)?, both.right.array);
        let folds_to_lower = || text.kind() == Kind::Narrow && memchr::memchr(MICRO, text.leaves()).is_none();
        if case != -3 || text.kind().is_numeric() || folds_to_lower() {
            return Ok(one_case(both.right, case == 1));
        }
    }
    for_each_pair(both, (2, Kind::Narrow), case, |&mut case, rows, row, out| {
        if case == -3 {
            fold_row(rows, row, out)
        } else {
            recase_row(rows, row, case == 1, out)
        }
        Ok(())
    })
}

/// A narrow or a wide character. The loops on ASCII stay in its own width, so that they vectorise well.
pub trait Character:
    Plain + Default + Into<u32> + TryFrom<u32> + From<u8> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// Whether it is one of 26 from the first.
    fn is_among(self, first: u8) -> bool;
}

impl Character for u8 {
    fn is_among(self, first: u8) -> bool {
        self.wrapping_sub(first) < 26
    }
}

impl Character for u32 {
    fn is_among(self, first: u8) -> bool {
        self.wrapping_sub(first.into()) < 26
    }
}

/// Writes a row in one case. Says whether all of it fits the type.
pub fn recase_into<T: Character>(row: &[T], upper: bool, out: &mut [T]) -> bool {
    let (first, mut all) = (if upper { b'a' } else { b'A' }, T::default());
    for (out, &leaf) in out.iter_mut().zip(row) {
        all = all | leaf;
        *out = leaf ^ T::from(if leaf.is_among(first) { 32 } else { 0 });
    }
    let is_other = |(_, leaf): &(&mut T, &T)| (**leaf).into() > 127;
    all.into() < 128
        || out
            .iter_mut()
            .zip(row)
            .filter(is_other)
            .all(|(out, &leaf)| T::try_from(recase_code(leaf.into(), upper)).map(|other| *out = other).is_ok())
}

fn is_letter(code: u32) -> bool {
    use unicode_general_category::{GeneralCategory::*, get_general_category};
    matches!(
        get_general_category(to_char(code)),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

pub fn mark_letters<T: Character>(text: &[T], out: &mut [u8]) {
    let mut all = T::default();
    for (out, &leaf) in out.iter_mut().zip(text) {
        all = all | leaf;
        *out = (leaf | T::from(32)).is_among(b'a').into();
    }
    if all.into() > 127 {
        let others = out.iter_mut().zip(text).filter(|(_, leaf)| (**leaf).into() > 127);
        others.for_each(|(out, &leaf)| *out = is_letter(leaf.into()).into());
    }
}

pub fn letters(leaves: Cells) -> Array {
    let (array, mut out) = (leaves.array, Buffer::filled(leaves.count(), 0));
    match array.kind() {
        Kind::Narrow => mark_letters::<u8>(array.leaves(), &mut out),
        Kind::Wide => mark_letters::<u32>(array.leaves(), &mut out),
        _ => out
            .iter_mut()
            .zip(0..)
            .for_each(|(out, at)| *out = matches!(array.leaf(at), Scalar::Char(code) if is_letter(code)).into()),
    }
    Array::vector(Kind::Bool, out)
}
