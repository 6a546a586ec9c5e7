//! [`Nodes`]: some items of one `ArrowArray`, read as an edge vector or as leaves.
//!
//! The producer vouches for the sizes of its buffers, which the interface does not give. All else
//! is checked, but only in the items that are asked for. A buffer need not be aligned, and nothing
//! is read past the array's last item.

use super::ArrowArray;
use super::scan::first_bad;
use super::schema::Item;
use crate::heap::{Buffer, Loans, PADDING, Plain, Vector, Width};
use std::ops::Range;

/// The size of the items that are lent, other than text.
pub const WORD: usize = size_of::<i64>();

/// What is wrong with the nodes of one level.
pub enum Fault {
    /// A node, counted from the first that was asked for, and what it is.
    At(usize, &'static str),
    Malformed(&'static str),
    /// They cannot be lent.
    Scattered,
    /// The kind that their type gives cannot hold all of them.
    Mixed,
}

pub const OUT_OF_BOUNDS: Fault = Fault::Malformed("an offset is out of bounds");
pub const UNORDERED: Fault = Fault::Malformed("its offsets do not ascend");

pub type Read<T> = std::result::Result<T, Fault>;

/// What a host's buffer may be read as.
///
/// # Safety
/// Any bytes of its size are a value of it.
pub unsafe trait Stored: Copy {}

macro_rules! stored {
    ($($type:ty),*) => {$(
        // SAFETY: it is a number, or an array of them.
        unsafe impl Stored for $type {}
    )*};
}

stored!(u8, u16, u32, i8, i16, i32, i64, i128, f32, [i128; 2], [u8; 16]);

/// An item at any address.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Unaligned<T>(T);

impl<T: Copy> Unaligned<T> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0
    }
}

/// `test` gives a negative number for a bad item.
fn refuse(words: &[i64], thing: &'static str, test: impl Fn(i64) -> i64 + Sync) -> Read<()> {
    first_bad(words, words, |word, _| test(word)).map_or(Ok(()), |at| Err(Fault::At(at, thing)))
}

fn half_to_float(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

/// Some adjacent items of an Arrow array; at least one.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    array: &'a ArrowArray,
    /// In the buffers, so with the array's own offset.
    pub start: usize,
    pub len: usize,
    /// Those of them whose leaves are read, in that order, unless all are.
    pub picks: Option<&'a [usize]>,
}

impl<'a> Nodes<'a> {
    /// `None` for no items, as an empty array need have no buffers.
    pub fn new(array: &'a ArrowArray, range: Range<usize>) -> Read<Option<Self>> {
        if array.length < 0 || array.offset < 0 || range.end > array.length as usize {
            return Err(OUT_OF_BOUNDS);
        }
        Ok((!range.is_empty()).then(|| Self {
            array,
            start: array.offset as usize + range.start,
            len: range.len(),
            picks: None,
        }))
    }

    pub fn picking(self, picks: &'a [usize]) -> Self {
        Self { picks: Some(picks), ..self }
    }

    pub fn buffer_count(&self) -> usize {
        if self.array.buffers.is_null() { 0 } else { self.array.n_buffers.max(0) as usize }
    }

    pub fn pointer(&self, buffer: usize) -> *const u8 {
        // SAFETY: there are that many.
        if buffer < self.buffer_count() { unsafe { *self.array.buffers.add(buffer) } } else { std::ptr::null() }
    }

    /// Part of a buffer that the array's type says it has.
    pub fn bytes(&self, number: usize, range: Range<usize>) -> Read<&'a [u8]> {
        let data = self.pointer(number);
        match () {
            () if range.is_empty() => Ok(&[]),
            () if data.is_null() => Err(Fault::Malformed("a buffer is missing")),
            // SAFETY: the producer vouches for the size.
            () => Ok(unsafe { std::slice::from_raw_parts(data.add(range.start), range.len()) }),
        }
    }

    /// The same in items.
    pub fn buffer<T: Stored>(&self, number: usize, range: Range<usize>) -> Read<&'a [Unaligned<T>]> {
        let bytes = self.bytes(number, range.start * size_of::<T>()..range.end * size_of::<T>())?;
        // SAFETY: these are the same bytes, and any bits are valid numbers.
        Ok(unsafe { std::slice::from_raw_parts(bytes.as_ptr().cast(), range.len()) })
    }

    pub fn items<T: Stored>(&self) -> Read<&'a [Unaligned<T>]> {
        self.buffer(1, self.start..self.start + self.len)
    }

    pub fn converted<S: Stored, T: Plain>(&self, convert: impl Fn(S) -> T) -> Read<Vector> {
        let items = self.items::<S>()?;
        Ok(match self.picks {
            Some(picks) => picks.iter().map(|&at| convert(items[at].get())).collect::<Buffer<T>>().into_vector(),
            None => converted(items, convert),
        })
    }

    /// Visits the items that are read, until one has a fault.
    pub fn each<S: Stored>(&self, mut visit: impl FnMut(S) -> Read<()>) -> Read<()> {
        let items = self.items::<S>()?;
        match self.picks {
            Some(picks) => picks.iter().try_for_each(|&at| visit(items[at].get())),
            None => items.iter().try_for_each(|item| visit(item.get())),
        }
    }

    /// How many items of the array come after these.
    pub fn following(&self) -> usize {
        self.array.offset as usize + self.array.length as usize - (self.start + self.len)
    }

    /// The first `count` words from these nodes on. They are copied if they are not aligned.
    fn lend(&self, count: usize, loans: &mut Loans) -> Read<Vector> {
        if self.picks.is_some() {
            return self.converted(|word: i64| word);
        }
        let bytes = self.bytes(1, self.start * WORD..(self.start + count) * WORD)?;
        if !bytes.as_ptr().cast::<i64>().is_aligned() {
            return Ok(Vector::from_slice(bytes));
        }
        // SAFETY: see `Column::import`.
        Ok(unsafe { loans.lend(bytes, self.following().saturating_mul(WORD)) })
    }

    /// Booleans or narrow integers as they lie, if they start at a whole unit and padding follows them.
    pub fn compact(&self, width: Width, loans: &mut Loans) -> Option<Vector> {
        let (first_bit, bytes) = (self.start * width.bits(), width.bytes(self.len));
        let after = ((self.len + self.following()) * width.bits() / 8).checked_sub(bytes)?;
        let data = self.bytes(1, first_bit / 8..first_bit / 8 + bytes).ok()?;
        let unit = if width == Width::Bit { WORD } else { width.bits() / 8 };
        let can_be_lent = first_bit.is_multiple_of(8) && data.as_ptr().addr().is_multiple_of(unit) && after >= PADDING;
        // SAFETY: see `Column::import`.
        can_be_lent.then(|| unsafe { loans.lend(data, after) })
    }

    /// The offset at which the children of these lists or strings end; or with `of_all`, those of the whole array.
    pub fn end(&self, is_large: bool, of_all: bool) -> Read<usize> {
        let last = self.start + self.len + if of_all { self.following() } else { 0 };
        let offset = if is_large {
            self.buffer::<i64>(1, last..last + 1)?[0].get()
        } else {
            self.buffer::<i32>(1, last..last + 1)?[0].get().into()
        };
        Ok(offset.max(0) as usize)
    }

    pub fn child(&self, number: usize) -> Read<&'a ArrowArray> {
        let has_it = (number as i64) < self.array.n_children && !self.array.children.is_null();
        // SAFETY: it has that child.
        let child = has_it.then(|| unsafe { (*self.array.children.add(number)).as_ref() });
        child.flatten().ok_or(Fault::Malformed("a child is missing"))
    }

    pub fn dictionary(&self) -> Read<&'a ArrowArray> {
        // SAFETY: it is null, or an array.
        unsafe { self.array.dictionary.as_ref() }.ok_or(Fault::Malformed("a dictionary is missing"))
    }

    /// Gives the bit of a node.
    fn bits(&self, buffer: usize) -> Read<impl Fn(usize) -> bool + use<'a>> {
        let (bytes, skipped) =
            (self.bytes(buffer, self.start / 8..(self.start + self.len).div_ceil(8))?, self.start % 8);
        Ok(move |node: usize| bytes[(skipped + node) / 8] >> ((skipped + node) % 8) & 1 == 1)
    }

    /// Says whether a node is not null, if any may be.
    pub fn validity(&self) -> Read<Option<impl Fn(usize) -> bool + use<'a>>> {
        (self.array.null_count != 0 && !self.pointer(0).is_null()).then(|| self.bits(0)).transpose()
    }

    pub fn check_present(&self) -> Read<()> {
        let has_nulls = self.validity()?.is_some_and(|is_valid| !(0..self.len).all(is_valid));
        if has_nulls { Err(Fault::Scattered) } else { Ok(()) }
    }

    /// Gives the children of one of these lists or strings, if its offsets ascend.
    pub fn spans(&self, is_large: bool) -> Read<impl Fn(usize) -> Option<Range<usize>> + use<'a>> {
        let ends = self.start..self.start + self.len + 1;
        let (large, plain) = match is_large {
            true => (self.buffer::<i64>(1, ends)?, &[][..]),
            false => (&[][..], self.buffer::<i32>(1, ends)?),
        };
        let offset =
            move |at: usize| usize::try_from(if is_large { large[at].get() } else { plain[at].get().into() }).ok();
        Ok(move |node: usize| Some(offset(node)?..offset(node + 1)?).filter(|span| span.start <= span.end))
    }

    /// The edge vector, from 0, and the children that it covers.
    pub fn offsets(&self, is_large: bool, loans: &mut Loans) -> Read<(Vector, Range<usize>)> {
        let ends = self.start..self.start + self.len + 1;
        if !is_large {
            let offsets = self.buffer::<i32>(1, ends)?;
            return span(offsets).map(|span| (converted(offsets, |end| end as usize - span.start), span));
        }
        let offsets = self.buffer::<i64>(1, ends)?;
        let span = span(offsets)?;
        match span.start {
            0 => Ok((self.lend(offsets.len(), loans)?, span)),
            start => Ok((converted(offsets, |end| end as usize - start), span)),
        }
    }

    pub fn numbers(&self, item: Item, loans: &mut Loans) -> Read<Vector> {
        const NOT_FINITE: &str = "a float that is infinite or not a number";
        let floats = |leaves: Vector| {
            // Only an exponent of all ones carries into the sign.
            let test = |bits: i64| (bits & i64::MAX).wrapping_add(1 << 52);
            refuse(leaves.slice(), NOT_FINITE, test).map(|()| leaves)
        };
        match item {
            Item::Bool => {
                let (bit, node) = (self.bits(1)?, |at: usize| self.picks.map_or(at, |picks| picks[at]));
                let count = self.picks.map_or(self.len, <[usize]>::len);
                Ok((0..count).map(|at| u8::from(bit(node(at)))).collect::<Buffer<u8>>().into_vector())
            }
            Item::F16 => floats(self.converted(half_to_float)?),
            Item::F32 => floats(self.converted::<f32, f64>(f64::from)?),
            Item::F64 => floats(self.lend(self.len, loans)?),
            Item::I8 => self.converted::<i8, i64>(i64::from),
            Item::I16 => self.converted::<i16, i64>(i64::from),
            Item::I32 => self.converted::<i32, i64>(i64::from),
            Item::U8 => self.converted::<u8, i64>(i64::from),
            Item::U16 => self.converted::<u16, i64>(i64::from),
            Item::U32 => self.converted::<u32, i64>(i64::from),
            _ => {
                let leaves = self.lend(self.len, loans)?;
                if item == Item::U64 {
                    refuse(leaves.slice(), "an integer above the range of int64", |n| n)?;
                }
                Ok(leaves)
            }
        }
    }
}

/// From the first offset to the last.
fn span<T: Copy + Into<i64> + Sync>(offsets: &[Unaligned<T>]) -> Read<Range<usize>> {
    let (value, last) = (|offset: Unaligned<T>| offset.get().into(), offsets.len() - 1);
    let descent = first_bad(&offsets[..last], &offsets[1..], |a, b| value(b).wrapping_sub(value(a)) | value(b));
    match (value(offsets[0]), descent) {
        (start @ 0.., None) => Ok(start as usize..value(offsets[last]) as usize),
        _ => Err(UNORDERED),
    }
}

fn converted<S: Copy, T: Plain>(items: &[Unaligned<S>], convert: impl Fn(S) -> T) -> Vector {
    let mut out = Buffer::with_capacity(items.len());
    out.extend(items.iter().map(|item| convert(item.get())));
    out.into_vector()
}
