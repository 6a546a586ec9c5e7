//! [`Stream`]: the leaves of a delayed array, which are computed a tile at a time.
//!
//! - Its bounds hold before any leaf is computed, and choose its lanes. So no tile can overflow or
//!   fail, and a leaf that nothing asks for hides no error.
//! - A tile fits a [`Room`] in each stream that it is computed from, so all of them stay in the cache.
//! - Any tile may be read, on any thread, unless the stream is **sequential**, as a scan is. Then
//!   each is read once, in order. Only the thread that made a stream may clone it.

use super::bits::{self, WORD};
use super::lanes::{self, Lane, Unit, with_lane};
use super::room::{Room, TILE};
use super::tuning;
use crate::heap::{Bounds, Buffer, Vector, Width};
use crate::process::threads::{self, Home, Shared};
use std::ops::Range;
use std::rc::Rc;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::{Mutex, PoisonError};

/// A stream that takes more rooms than this is stored.
const DEEPEST: usize = 24;

#[inline(always)]
fn units<T: Unit>(len: usize) -> usize {
    if T::WIDTH == Width::Bit { len.div_ceil(WORD) } else { len }
}

#[derive(Clone)]
enum Source {
    Stored(Vector),
    /// The leaf at place 0, and the step. If it is in bits, the step is 0.
    Progression(i64, i64),
    /// One tile of a constant.
    Repeated(Vector),
    /// Writes some leaves from a place on.
    Computed(Rc<dyn Fn(usize, usize, *mut u8) + Sync>),
}

#[derive(Clone)]
pub struct Stream {
    /// It comes first, so that a clone on another thread fails before it touches a count.
    home: Home,
    pub len: usize,
    pub width: Width,
    pub bounds: Bounds,
    /// The bounds come of arithmetic, and may be far too wide.
    pub is_loose: bool,
    pub is_sequential: bool,
    /// Of all that it is computed from.
    widest: Width,
    depth: usize,
    /// The place in the source of leaf 0.
    first: usize,
    source: Source,
    /// What it is the running sum of, while it is sequential and so whole.
    terms: Option<Rc<Self>>,
}

// SAFETY: the counts of its vectors and closures change only in `clone` and through `vector`, which
// both check the thread, and when it is dropped, which it cannot be sent away for. The closures are `Sync`.
unsafe impl Sync for Stream {}

impl Stream {
    fn new(len: usize, width: Width, bounds: Bounds, source: Source) -> Self {
        let (home, is_loose, is_sequential) = (Home::here(), false, false);
        Self {
            home,
            len,
            width,
            bounds,
            is_loose,
            is_sequential,
            widest: width,
            depth: 0,
            first: 0,
            source,
            terms: None,
        }
    }

    pub fn view(leaves: Vector, len: usize, width: Width, bounds: Bounds) -> Self {
        assert!(leaves.bytes() >= width.bytes(len));
        Self::new(len, width, bounds, Source::Stored(leaves))
    }

    pub fn from_buffer<T: Unit>(leaves: Buffer<T>, len: usize, bounds: Bounds) -> Self {
        tuning::note_work(len);
        Self::view(leaves.into_vector(), len, T::WIDTH, bounds)
    }

    pub fn of(values: &[i64]) -> Self {
        let bounds = if values.is_empty() { Bounds::BOOLEAN } else { lanes::measure(values) };
        Self::view(Vector::from_slice(values), values.len(), Width::I64, bounds).stored()
    }

    pub fn constant(value: i64, len: usize) -> Self {
        Self::new(len, Bounds::of(value).width(), Bounds::of(value), Source::Progression(value, 0))
    }

    pub fn progression(first: i64, step: i64, len: usize) -> Option<Self> {
        let last = step.checked_mul(i64::try_from(len).ok()?.max(1) - 1)?.checked_add(first)?;
        let bounds = Bounds::of(first).union(Bounds::of(last));
        Some(Self::new(len, bounds.width().max(Width::I8), bounds, Source::Progression(first, step)))
    }

    /// `fill` gets a place, a number of leaves, and room for just those. It may run on any thread
    /// unless the stream is made sequential, and so must clone no stream.
    pub fn computed<T: Unit>(
        len: usize,
        bounds: Bounds,
        inputs: &[&Self],
        fill: impl Fn(usize, usize, &mut [T]) + Sync + 'static,
    ) -> Self {
        // SAFETY: `write` gives room for these leaves.
        let fill = move |start, len, out: *mut u8| {
            fill(start, len, unsafe { from_raw_parts_mut(out.cast(), units::<T>(len)) })
        };
        inputs.iter().fold(Self::new(len, T::WIDTH, bounds, Source::Computed(Rc::new(fill))), |own, input| Self {
            is_loose: own.is_loose || input.is_loose,
            is_sequential: own.is_sequential || input.is_sequential,
            widest: own.widest.max(input.widest),
            depth: own.depth.max(input.depth + 1),
            ..own
        })
    }

    pub fn loose(self) -> Self {
        Self { is_loose: true, ..self }
    }

    pub fn summing(self, terms: &Self) -> Self {
        Self { terms: Some(Rc::new(terms.clone())), ..self }
    }

    pub fn terms(&self) -> Option<&Self> {
        self.terms.as_deref().filter(|terms| terms.len > 0)
    }

    /// With bounds that are known to hold.
    pub fn bounded(self, bounds: Bounds) -> Self {
        Self { bounds, ..self }
    }

    pub fn is_boolean(&self) -> bool {
        self.bounds.within(Bounds::BOOLEAN)
    }

    pub fn is_stored(&self) -> bool {
        matches!(self.source, Source::Stored(_))
    }

    pub fn as_constant(&self) -> Option<i64> {
        (self.bounds.span() == 1).then_some(self.bounds.low)
    }

    /// The first leaf and the step.
    pub fn as_progression(&self) -> Option<(i64, i64)> {
        match self.source {
            Source::Progression(first, step) => Some((first.wrapping_add(step.wrapping_mul(self.first as i64)), step)),
            _ => self.as_constant().map(|value| (value, 0)),
        }
    }

    /// The most leaves that may be read at once.
    pub fn tile(&self) -> usize {
        tuning::tile(TILE * 8 / self.widest.bits())
    }

    /// The start and the length of each tile of some leaves.
    pub fn tiles(&self, leaves: Range<usize>) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (tile, end) = (self.tile(), leaves.end);
        leaves.step_by(tile).map(move |start| (start, tile.min(end - start)))
    }

    /// # Safety
    /// `out` has room for the leaves, in this width. It is in a [`Room`] or in a block of the heap,
    /// both of which are cleared when they are first made.
    pub unsafe fn write(&self, start: usize, len: usize, out: *mut u8) {
        assert!(start + len <= self.len);
        let (start, bytes) = (self.first + start, self.width.bytes(len));
        // SAFETY: see above.
        unsafe {
            match (&self.source, self.width) {
                (Source::Computed(fill), _) => fill(start, len, out),
                (Source::Stored(words), Width::Bit) => {
                    bits::extract(words.slice(), start, from_raw_parts_mut(out.cast(), units::<u64>(len)))
                }
                (Source::Stored(leaves), width) => {
                    out.copy_from_nonoverlapping(leaves.slice::<u8>()[width.bytes(start)..][..bytes].as_ptr(), bytes)
                }
                (Source::Repeated(tile), _) => {
                    out.copy_from_nonoverlapping(tile.slice::<u8>()[..bytes].as_ptr(), bytes)
                }
                (&Source::Progression(bit, _), Width::Bit) => out.write_bytes(bits::spread(bit == 1) as u8, bytes),
                (&Source::Progression(first, step), width) => {
                    let first = first.wrapping_add(step.wrapping_mul(start as i64));
                    with_lane!(width, |T| lanes::count_up(first, step, from_raw_parts_mut(out.cast::<T>(), len)))
                }
            }
        }
    }

    /// One tile, where it lies or else in the room. Padding follows it.
    #[inline]
    pub fn read<'a, T: Unit>(&'a self, start: usize, len: usize, room: &'a mut Room) -> &'a [T] {
        assert!(T::WIDTH == self.width && start + len <= self.len);
        let place = self.first + start;
        match &self.source {
            Source::Stored(leaves) if T::WIDTH != Width::Bit || place.is_multiple_of(WORD) => {
                &leaves.slice()[units::<T>(place)..][..units::<T>(len)]
            }
            Source::Repeated(tile) => &tile.slice()[..units::<T>(len)],
            _ => {
                let out = room.first::<T>(units::<T>(len));
                // SAFETY: they are of this width.
                unsafe { self.write(start, len, out.as_mut_ptr().cast()) };
                out
            }
        }
    }

    /// Visits the tiles in order, with their starts and lengths, until one gives something.
    pub fn find_map<T: Unit, R>(&self, mut visit: impl FnMut(usize, usize, &[T]) -> Option<R>) -> Option<R> {
        let (own, mut room) = (self.at(T::WIDTH), Room::new());
        own.tiles(0..own.len).find_map(|(start, len)| {
            tuning::note_work(len);
            visit(start, len, own.read(start, len, &mut room))
        })
    }

    pub fn each<T: Unit>(&self, mut visit: impl FnMut(usize, usize, &[T])) {
        self.find_map(|start, len, tile| {
            visit(start, len, tile);
            None::<()>
        });
    }

    /// Combines what `work` makes of each tile, in any order, and on all cores if that pays.
    pub fn reduce<R: Send>(&self, work: &(dyn Fn(usize, usize) -> R + Sync), combine: fn(R, R) -> R) -> Option<R> {
        tuning::note_work(self.len);
        let part = |leaves| self.tiles(leaves).map(|(start, len)| work(start, len)).reduce(combine);
        let tiles = self.len.div_ceil(self.tile());
        if self.is_sequential || !tuning::is_worth_threads(tiles * (self.depth + 1)) {
            return part(0..self.len);
        }
        let (len, size) = (self.len, self.tile() * tiles.div_ceil(8 * threads::available()));
        let total = Mutex::new(None);
        threads::each(true, (0..len).step_by(size), |start| {
            let own = part(start..len.min(start + size));
            let mut total = total.lock().unwrap_or_else(PoisonError::into_inner);
            *total = total.take().into_iter().chain(own).reduce(combine);
        });
        total.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// In another width. Integers wrap, and only booleans become bits.
    pub fn at(&self, width: Width) -> Self {
        let (len, bounds) = (self.len, self.bounds);
        match (self.as_progression(), self.width, width) {
            _ if self.width == width => self.clone(),
            (Some((first, step)), ..) if step == 0 || width > Width::Bit => {
                Self::new(len, width, bounds, Source::Progression(first, step))
            }
            (_, Width::Bit, Width::I8) => self.map(bounds, bits::unpack),
            (_, Width::I8, Width::Bit) => self.map(bounds, bits::pack),
            (_, Width::Bit, _) | (.., Width::Bit) => self.at(Width::I8).at(width),
            (_, own, _) => with_lane!(own, |S| with_lane!(width, |T| self.map(bounds, lanes::convert::<S, T>))),
        }
    }

    /// A kernel on each tile.
    pub fn map<S: Unit, T: Unit>(&self, bounds: Bounds, kernel: impl Fn(&[S], &mut [T]) + Sync + 'static) -> Self {
        let from = self.at(S::WIDTH);
        Self::computed(self.len, bounds, &[&from.clone()], move |start, len, out| {
            kernel(from.read(start, len, &mut Room::new()), out)
        })
    }

    /// A kernel on each pair of tiles.
    pub fn zip<S: Unit, T: Unit>(
        &self,
        other: &Self,
        bounds: Bounds,
        kernel: impl Fn(&[S], &[S], &mut [T]) + Sync + 'static,
    ) -> Self {
        let (a, b) = (self.at(S::WIDTH).ready(), other.at(S::WIDTH).ready());
        Self::computed(self.len, bounds, &[&a.clone(), &b.clone()], move |start, len, out| {
            kernel(a.read(start, len, &mut Room::new()), b.read(start, len, &mut Room::new()), out)
        })
    }

    /// A constant gets its one tile now.
    fn ready(self) -> Self {
        let Source::Progression(_, 0) = self.source else { return self };
        let len = self.len.min(TILE * 8 / self.width.bits());
        let mut tile = Buffer::<u8>::with_capacity(self.width.bytes(len));
        // SAFETY: there is room, and `write` fills it.
        unsafe {
            self.write(0, len, tile.spare());
            tile.set_len(self.width.bytes(len));
        }
        Self { source: Source::Repeated(tile.into_pinned()), ..self }
    }

    pub fn slice(&self, start: usize, len: usize) -> Self {
        assert!(start + len <= self.len);
        let whole = self.addressable();
        let part = Self { first: whole.first + start, len, ..whole };
        part.as_progression()
            .filter(|&(_, step)| step != 0)
            .and_then(|(first, step)| Self::progression(first, step, len))
            .unwrap_or(part)
    }

    /// One whose tiles may be read in any order, and again.
    pub fn addressable(&self) -> Self {
        if self.is_sequential { self.stored() } else { self.clone() }
    }

    /// One that costs little to read again.
    pub fn shareable(&self) -> Self {
        if self.depth > 0 || self.is_sequential { self.stored() } else { self.clone() }
    }

    /// One that takes little of the stack.
    pub fn shallow(self) -> Self {
        if self.depth > DEEPEST { self.stored() } else { self }
    }

    /// In memory, in the narrowest width that its bounds allow. They are no longer loose.
    pub fn stored(&self) -> Self {
        self.stored_at(self.bounds.width())
    }

    /// In memory, as it lies if it does.
    pub fn in_lanes(&self) -> Self {
        if self.is_stored() && self.width > Width::Bit {
            self.clone()
        } else {
            self.stored_at(self.bounds.width().max(Width::I8))
        }
    }

    pub fn stored_at(&self, width: Width) -> Self {
        let bytes = width.bytes(self.len);
        if self.width == width && self.vector().is_some() && !self.is_loose {
            return self.clone();
        }
        let (own, mut leaves) = (self.at(width), Buffer::<u8>::with_capacity(bytes));
        let (first, measures) = (Shared::new(leaves.spare()), self.is_loose && width > Width::Bit);
        // SAFETY: there is room, and the tiles fill it. Each but the last is of whole words.
        let bounds = unsafe {
            let write = |start, len| {
                let out = first.at(width.bytes(start));
                own.write(start, len, out);
                match measures {
                    true => with_lane!(width, |T| lanes::measure(from_raw_parts(out.cast::<T>(), len))),
                    false => own.bounds,
                }
            };
            let bounds = own.reduce(&write, Bounds::union);
            leaves.set_len(bytes);
            bounds
        };
        Self::view(leaves.into_vector(), self.len, width, bounds.unwrap_or(self.bounds))
    }

    /// The vector that has its leaves, and no more room than they need.
    pub fn vector(&self) -> Option<&Vector> {
        self.home.check();
        let Source::Stored(leaves) = &self.source else { return None };
        (self.first == 0 && leaves.bytes() == self.width.bytes(self.len)).then_some(leaves)
    }

    /// Of one that is in memory. Padding follows them.
    pub fn leaves<T: Unit>(&self) -> &[T] {
        let Source::Stored(leaves) = &self.source else { unreachable!("it has been stored") };
        assert!(T::WIDTH == self.width && (T::WIDTH != Width::Bit || self.first == 0));
        &leaves.slice()[self.first..][..units::<T>(self.len)]
    }

    pub fn to_buffer<T: Lane>(&self) -> Buffer<T> {
        let mut all = Buffer::with_capacity(self.len);
        self.each(|_, _, tile| all.extend_from_slice(tile));
        all
    }

    pub fn leaf(&self, place: usize) -> i64 {
        self.slice(place, 1).at(Width::I64).read(0, 1, &mut Room::new())[0]
    }
}

#[test]
fn any_thread_reads_a_stream_but_only_its_own_clones_it() {
    let stream = Stream::of(&[3, 4, 5]).at(Width::I32);
    std::thread::scope(|scope| {
        assert_eq!(scope.spawn(|| stream.read::<i32>(1, 2, &mut Room::new()).to_vec()).join().unwrap(), [4, 5]);
        assert!(scope.spawn(|| drop(stream.clone())).join().is_err());
    });
}
