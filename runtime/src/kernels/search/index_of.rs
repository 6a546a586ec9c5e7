//! Index of and membership, in linear time.
//!
//! - A few needles are found by scanning.
//! - A short haystack goes in a fixed table that is never cleared: an entry counts only if the
//!   haystack confirms it.
//! - Integers in a range not much wider than the haystack or the needles index a direct table. For
//!   membership that has a byte for each, or for bytes a bit, which vectors look up.
//! - Anything else is hashed. Tolerant floats are hashed by their high bits, and a needle probes
//!   the one or two buckets that its tolerance reaches.
//! - Items with floats are hashed by the clusters of near numbers that their leaves belong to, and
//!   the candidates are then compared.

use super::table::{Key, Table, hash, scramble};
use super::word_search::find_words;
use super::words::Words;
use crate::array::leaves::with_simple_type;
use crate::array::{Array, Cells, PairedCells};
use crate::heap::{Buffer, Plain};
use crate::kernels::arithmetic::compare;
use crate::kernels::booleans::blocks::{BLOCK, Blocks, ByteSet, with_blocks};
use crate::kernels::order::grade;
use crate::language::number;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::{origin, tolerance};
use crate::process::cpu;
use std::cell::UnsafeCell;
use std::ops::Range;

pub(super) const FEW_NEEDLES: usize = 2;
const SHORT: usize = 128;
/// How many floats ahead a bucket is fetched.
const AHEAD: usize = 16;
const FIXED_BITS: u32 = 12;

thread_local! {
    static FIXED: UnsafeCell<[u8; 1 << FIXED_BITS]> = const { UnsafeCell::new([0; 1 << FIXED_BITS]) };
}

/// A leaf that equals another exactly when its bits do.
pub trait Exact: Plain + PartialEq {
    fn bits(self) -> u64;
}

impl Exact for u8 {
    fn bits(self) -> u64 {
        self.into()
    }
}

impl Exact for u32 {
    fn bits(self) -> u64 {
        self.into()
    }
}

impl Exact for i64 {
    fn bits(self) -> u64 {
        self as u64
    }
}

/// A leaf of any kind but the mixed one.
pub trait Searched: Sized {
    /// Calls `found` with each needle's number and its first place in the haystack, or else the
    /// haystack's length.
    fn find(haystack: &[Self], needles: &[Self], found: impl FnMut(usize, usize));

    /// Writes whether each needle is in the haystack.
    fn mark(haystack: &[Self], needles: &[Self], out: &mut [u8]) {
        Self::find(haystack, needles, |n, place| out[n] = (place < haystack.len()).into());
    }
}

impl<T: Exact> Searched for T {
    #[inline(always)]
    fn find(haystack: &[T], needles: &[T], found: impl FnMut(usize, usize)) {
        find_exact(haystack, needles, found);
    }

    #[inline(always)]
    fn mark(haystack: &[T], needles: &[T], out: &mut [u8]) {
        if needles.len() < BLOCK || !mark_directly(haystack, needles, out) {
            find_exact(haystack, needles, |n, place| out[n] = (place < haystack.len()).into());
        }
    }
}

/// Some integers in a row.
#[derive(Clone, Copy)]
pub struct Span {
    low: i64,
    pub len: usize,
}

impl Span {
    /// One that holds all the leaves, if it need be no longer than `longest`, or than a byte's.
    pub fn of<T: Exact>(leaves: &[T], longest: usize) -> Option<Self> {
        if size_of::<T>() == 1 {
            return Some(Self { low: 0, len: 256 });
        }
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        for part in leaves.chunks(4096) {
            let signed = part.iter().map(|leaf| leaf.bits() as i64);
            (low, high) = cpu::vectorised!(signed.fold((low, high), |(low, high), n| (low.min(n), high.max(n))));
            (high.abs_diff(low) < longest as u64).then_some(())?;
        }
        (low <= high).then(|| Self { low, len: high.abs_diff(low) as usize + 1 })
    }

    /// Of a leaf outside, some place that is not below the length.
    #[inline(always)]
    pub fn place<T: Exact>(self, leaf: T) -> usize {
        (leaf.bits() as i64).wrapping_sub(self.low) as usize
    }
}

#[inline(never)]
fn mark_directly<T: Exact>(haystack: &[T], needles: &[T], out: &mut [u8]) -> bool {
    if size_of::<T>() == 1 {
        // SAFETY: the leaves are bytes.
        let bytes = |leaves: &[T]| unsafe { std::slice::from_raw_parts(leaves.as_ptr().cast::<u8>(), leaves.len()) };
        let (set, needles, len) = (ByteSet::new(bytes(haystack)), bytes(needles), needles.len());
        // The last block overlaps the one before it.
        with_blocks!(|blocks| for start in (0..len).step_by(BLOCK).map(|start| start.min(len - BLOCK)) {
            let block = needles[start..].first_chunk().expect("there is a block of needles");
            out[start..start + BLOCK].copy_from_slice(&blocks.among(block, &set));
        });
        return true;
    }
    let Some(span) = Span::of(haystack, 16 * (haystack.len() + needles.len())) else { return false };
    let mut table = Buffer::filled(span.len + 1, 0_u8);
    let table = &mut table[..=span.len];
    haystack.iter().for_each(|&leaf| table[span.place(leaf)] = 1);
    out.iter_mut().zip(needles).for_each(|(out, &needle)| *out = table[span.place(needle).min(span.len)]);
    true
}

/// The first place of a leaf. Whole groups are tested at once, in vectors.
#[inline(always)]
pub fn position<T: Exact>(haystack: &[T], needle: T) -> Option<usize> {
    #[inline(never)]
    fn groups_without<T: Exact>(groups: &[[T; BLOCK]], needle: T) -> usize {
        cpu::vectorised!({
            let mut passed = 0;
            while groups.get(passed).is_some_and(|group| group.iter().fold(true, |none, &leaf| none & (leaf != needle)))
            {
                passed += 1;
            }
            passed
        })
    }
    let start = if haystack.len() < BLOCK { 0 } else { BLOCK * groups_without(haystack.as_chunks().0, needle) };
    haystack[start..].iter().position(|&leaf| leaf == needle).map(|place| start + place)
}

impl Searched for f64 {
    fn find(haystack: &[f64], needles: &[f64], found: impl FnMut(usize, usize)) {
        find_tolerant(haystack, needles, tolerance(), found);
    }
}

#[inline(always)]
fn find_exact<T: Exact>(haystack: &[T], needles: &[T], mut found: impl FnMut(usize, usize)) {
    let (absent, scan) = (haystack.len(), |needle: T| position(haystack, needle));
    if needles.len() <= FEW_NEEDLES {
        return needles.iter().enumerate().for_each(|(n, &needle)| found(n, scan(needle).unwrap_or(absent)));
    }
    if haystack.len().max(needles.len()) > SHORT && find_in_long(haystack, needles, &mut found) {
        return;
    }
    let slot =
        |leaf: T| if size_of::<T>() == 1 { leaf.bits() } else { scramble(leaf.bits()) >> (64 - FIXED_BITS) } as usize;
    // SAFETY: the table belongs to this thread, and `found` does not search.
    let fixed = unsafe { &mut *FIXED.with(UnsafeCell::get) };
    haystack.iter().enumerate().rev().for_each(|(place, &leaf)| fixed[slot(leaf)] = place as u8);
    let Some(last) = absent.checked_sub(1) else { return (0..needles.len()).for_each(|n| found(n, 0)) };
    for (n, &needle) in needles.iter().enumerate() {
        let place = usize::from(fixed[slot(needle)]).min(last);
        let other = haystack[place];
        if (other != needle) & (slot(other) == slot(needle)) {
            found(n, scan(needle).unwrap_or(absent));
        } else {
            found(n, std::hint::select_unpredictable(other == needle, place, absent));
        }
    }
}

/// The first place of each integer in a narrow range.
pub(super) struct Direct {
    span: Span,
    /// The last is for all that are outside the range.
    places: Buffer<u32>,
}

impl Direct {
    pub fn new<T: Exact>(haystack: &[T], widest: usize) -> Option<Self> {
        let (span, absent) = (Span::of(haystack, widest)?, u32::try_from(haystack.len()).ok()?);
        let mut places = Buffer::filled(span.len + 1, absent);
        let table = &mut places[..];
        haystack.iter().enumerate().rev().for_each(|(place, &leaf)| table[span.place(leaf)] = place as u32);
        Some(Self { span, places })
    }

    #[inline(always)]
    pub fn find<T: Exact>(&self, needles: &[T], mut found: impl FnMut(usize, usize)) {
        let (span, places) = (self.span, &self.places[..=self.span.len]);
        for (n, &needle) in needles.iter().enumerate() {
            found(n, places[span.place(needle).min(span.len)] as usize);
        }
    }
}

/// Says whether it did; a short haystack of a wide range is better left to the fixed table.
#[inline(never)]
fn find_in_long<T: Exact>(haystack: &[T], needles: &[T], found: impl FnMut(usize, usize)) -> bool {
    if let Some(direct) = Direct::new(haystack, 4 * (haystack.len() + needles.len())) {
        direct.find(needles, found);
        return true;
    }
    if haystack.len() > SHORT {
        let keys = (|place: usize| haystack[place].bits(), |n: usize| needles[n].bits());
        let same = std::ptr::eq(haystack, needles);
        find_hashed((0..haystack.len(), 0..needles.len()), same, keys, (|_, _, _| true, |_, _, _| true), found);
    }
    haystack.len() > SHORT
}

/// The search for any exact items. Each pair is for the haystack, then for the needles: their
/// nodes, their keys, and whether one with a given key equals an item of the haystack.
#[inline(always)]
pub(super) fn find_hashed<K: Key>(
    (haystack, needles): (Range<usize>, Range<usize>),
    same: bool,
    (haystack_key, needle_key): (impl Fn(usize) -> K, impl Fn(usize) -> K),
    (repeats, matches): (impl Fn(K, usize, usize) -> bool, impl Fn(K, usize, usize) -> bool),
    mut found: impl FnMut(usize, usize),
) {
    let mut table = Table::new(haystack.len());
    table.each_key(haystack.clone(), haystack_key, |table, item, key| {
        let first = table.find_or_add(key, item, |other| repeats(key, item, other));
        if same {
            found(item - haystack.start, first - haystack.start);
        }
    });
    if !same {
        table.each_key(needles.clone(), needle_key, |table, item, key| {
            let first = table.find(key, |other| matches(key, item, other)).unwrap_or(haystack.end);
            found(item - needles.start, first - haystack.start);
        });
    }
}

/// Whether each float has so few significant bits that no tolerance reaches another such.
#[inline]
pub(super) fn are_far_apart(floats: &[f64]) -> bool {
    floats.iter().fold(0, |bits, x| bits | x.to_bits()).trailing_zeros() >= 26
}

fn find_tolerant(haystack: &[f64], needles: &[f64], tolerance: f64, mut found: impl FnMut(usize, usize)) {
    let equal = |a, b| number::tolerantly_equal(a, b, tolerance);
    if needles.len() <= FEW_NEEDLES || haystack.len() <= 8 {
        let scan = |needle| haystack.iter().position(|&x| equal(x, needle)).unwrap_or(haystack.len());
        return needles.iter().enumerate().for_each(|(n, &needle)| found(n, scan(needle)));
    }
    let are_whole = || haystack.iter().chain(needles).all(|&x| number::is_small_whole(x));
    if tolerance == 0.0 || (are_far_apart(haystack) && are_far_apart(needles)) || are_whole() {
        let bits = |floats: &[f64]| floats.iter().map(|x| (x + 0.0).to_bits() as i64).collect::<Buffer<i64>>();
        let keys = bits(haystack);
        let others = (!std::ptr::eq(haystack, needles)).then(|| bits(needles));
        return find_exact(&keys, others.as_ref().unwrap_or(&keys), found);
    }
    if std::ptr::eq(haystack, needles) {
        Buckets::filled(haystack, tolerance, |buckets, place| found(place, buckets.first(haystack, haystack[place])));
    } else {
        Buckets::new(haystack, tolerance).find(haystack, needles, found);
    }
}

/// The distinct floats of a haystack, by their high bits.
pub(super) struct Buckets {
    table: Table<u64>,
    tolerance: f64,
    /// Equal floats are at most this many representable numbers apart.
    reach: u64,
    shift: u32,
}

impl Buckets {
    pub fn new(haystack: &[f64], tolerance: f64) -> Self {
        Self::filled(haystack, tolerance, |_, _| {})
    }

    /// Calls `added` after each place, while its bucket is in the cache.
    #[inline(always)]
    fn filled(haystack: &[f64], tolerance: f64, mut added: impl FnMut(&Self, usize)) -> Self {
        // The tolerance is the greatest share of the least magnitude. Nothing but 0 is equal to 0.
        let least =
            haystack.iter().fold(f64::MAX, |least, &x| if x != 0.0 && x.abs() < least { x.abs() } else { least });
        let share = number::slack(least.max(1.0), tolerance) / least.max(1.0);
        let reach = (share * 2.0 * number::EXACT) as u64 + 2;
        let mut this = Self { table: Table::new(haystack.len()), tolerance, reach, shift: reach.ilog2() + 5 };
        for (place, &x) in haystack.iter().enumerate() {
            this.fetch_ahead(haystack, place);
            this.table.find_or_add(this.bucket(grade::float_key(x)), place, |other| haystack[other] == x);
            added(&this, place);
        }
        this
    }

    /// Round numbers lie in the middle of theirs.
    #[inline(always)]
    fn bucket(&self, key: u64) -> u64 {
        (key + (1 << (self.shift - 1))) >> self.shift
    }

    #[inline(always)]
    fn fetch_ahead(&self, floats: &[f64], place: usize) {
        if let Some(&x) = floats.get(place + AHEAD) {
            self.table.prefetch(self.bucket(grade::float_key(x)));
        }
    }

    #[inline(always)]
    fn first(&self, haystack: &[f64], needle: f64) -> usize {
        let (key, mut first) = (grade::float_key(needle), haystack.len());
        for bucket in self.bucket(key - self.reach)..self.bucket(key + self.reach) + 1 {
            self.table.find(bucket, |place| {
                if place < first && number::tolerantly_equal(haystack[place], needle, self.tolerance) {
                    first = place;
                }
                false
            });
        }
        first
    }

    pub fn find(&self, haystack: &[f64], needles: &[f64], mut found: impl FnMut(usize, usize)) {
        for (n, &needle) in needles.iter().enumerate() {
            self.fetch_ahead(needles, n);
            found(n, self.first(haystack, needle));
        }
    }
}

/// For each leaf of two arrays, a key that all leaves equal to it share. Floats that are near each other
/// form a cluster, with the integers that are near them. Any other integer is its own key.
fn leaf_keys(arrays: [&Array; 2], tolerance: f64) -> [Buffer<u64>; 2] {
    let leaves_of = |kinds: [Kind; 2]| {
        let chosen =
            arrays.into_iter().filter(move |array| kinds.contains(&array.kind()) || array.kind() == Kind::Mixed);
        chosen.flat_map(|array| (0..array.leaf_count()).map(|at| array.leaf(at)))
    };
    let float = |leaf| if let Scalar::Float(x) = leaf { Some(x) } else { None };
    let mut floats: Buffer<f64> = leaves_of([Kind::Float; 2]).filter_map(float).collect();
    floats.sort_unstable_by(f64::total_cmp);
    let are_exact = floats.iter().all(|&x| x.trunc() == x && x.abs() < number::EXACT / 2.0);
    // A little more than the tolerance, so that whatever lies between two equal numbers is near both.
    let reach = if are_exact { 0.0 } else { 1.01 * tolerance };
    let near = |a: f64, b: f64| (b - a).abs() <= number::slack(a.abs().max(b.abs()), reach);
    let is_near_a_float = |x: f64| {
        let above = floats.partition_point(|&float| float < x);
        floats[above.saturating_sub(1)..floats.len().min(above + 1)].iter().any(|&float| near(float, x))
    };
    let integer = |leaf| if let Scalar::Int(n) = leaf { Some(n as f64) } else { None };
    let integers = leaves_of([Kind::Bool, Kind::Int]).filter_map(integer);
    let mut sorted: Buffer<f64> = integers.filter(|&x| is_near_a_float(x)).chain(floats.iter().copied()).collect();
    if sorted.len() > floats.len() {
        sorted.sort_unstable_by(f64::total_cmp);
    }
    let clusters: Buffer<f64> = sorted.chunk_by(|&a, &b| near(a, b)).map(|cluster| cluster[0]).collect();
    let cluster = |x: f64| clusters.partition_point(|&start| start <= x) as u64;
    arrays.map(|array| {
        let key = |at| match array.leaf(at) {
            Scalar::Char(c) => !u64::from(c),
            Scalar::Int(n) if is_near_a_float(n as f64) => cluster(n as f64),
            Scalar::Int(n) => n as u64,
            Scalar::Float(x) => cluster(x),
        };
        (0..array.leaf_count()).map(key).collect()
    })
}

fn item_key(items: Cells, item: usize, leaf_keys: &[u64]) -> u64 {
    if items.rank() == 0 {
        return leaf_keys[item];
    }
    let children = items.items(item);
    children.clone().fold(children.len() as u64, |key, child| hash((key, item_key(items.below(), child, leaf_keys))))
}

/// The items of all the haystacks and of all the needles, and how to search them.
pub(super) struct Searcher<'a> {
    haystacks: Cells<'a>,
    needles: Cells<'a>,
    /// Made when a search first needs them.
    leaf_keys: Option<[Buffer<u64>; 2]>,
}

impl<'a> Searcher<'a> {
    pub fn new(haystacks: Cells<'a>, needles: Cells<'a>) -> Self {
        Self { haystacks, needles, leaf_keys: None }
    }

    pub fn find(&mut self, haystack: Range<usize>, needles: Range<usize>, mut found: impl FnMut(usize, usize)) {
        let (a, b, tolerance) = (self.haystacks, self.needles, tolerance());
        let kind = if a.array.kind() == b.array.kind() { a.array.kind() } else { Kind::Mixed };
        let same =
            haystack == needles && a.array.levels().iter().zip(b.array.levels()).skip(a.level).all(|(a, b)| a.same(b));
        let same = same && a.level == b.level;
        match (a.rank(), kind) {
            (0, Kind::Bool | Kind::Narrow) => {
                find_exact::<u8>(&a.array.leaves()[haystack], &b.array.leaves()[needles], found)
            }
            (0, Kind::Wide) => find_exact::<u32>(&a.array.leaves()[haystack], &b.array.leaves()[needles], found),
            (0, Kind::Int) => find_exact::<i64>(&a.array.leaves()[haystack], &b.array.leaves()[needles], found),
            (0, Kind::Float) => {
                find_tolerant(&a.array.leaves()[haystack], &b.array.leaves()[needles], tolerance, found)
            }
            (1, Kind::Bool | Kind::Int | Kind::Narrow | Kind::Wide) => {
                find_words((Words::new(a), haystack), (Words::new(b), needles), same, found)
            }
            _ if needles.len() <= FEW_NEEDLES || haystack.len() <= 8 => {
                let scan =
                    |needle| haystack.clone().position(|item| compare::order(a, item, b, needle, tolerance).is_eq());
                needles.enumerate().for_each(|(n, needle)| found(n, scan(needle).unwrap_or(haystack.len())));
            }
            _ => {
                let [a_keys, b_keys] = self.leaf_keys.get_or_insert_with(|| leaf_keys([a.array, b.array], tolerance));
                let mut table = Table::new(haystack.len());
                for item in haystack.clone() {
                    table.find_or_add(item_key(a, item, a_keys), item, |other| {
                        compare::order(a, item, a, other, 0.0).is_eq()
                    });
                }
                for (n, needle) in needles.enumerate() {
                    let mut first = haystack.end;
                    table.find(item_key(b, needle, b_keys), |item| {
                        first = if item < first && compare::order(a, item, b, needle, tolerance).is_eq() {
                            item
                        } else {
                            first
                        };
                        false
                    });
                    found(n, first - haystack.start);
                }
            }
        }
    }
}

/// `A⍳B`, or `A∊B` with `member`.
pub fn search(both: &PairedCells, member: bool) -> Array {
    let origin = origin();
    if member {
        each_haystack(both, member, Kind::Bool, |place, len| u8::from(place < len))
    } else {
        each_haystack(both, member, Kind::Int, |place, _| place as i64 + origin)
    }
}

fn each_haystack<T: Plain>(both: &PairedCells, member: bool, kind: Kind, answer: impl Fn(usize, usize) -> T) -> Array {
    let (haystacks, needles) = if member { (both.right, both.left) } else { (both.left, both.right) };
    let common = haystacks.array.kind_beside(needles.array);
    let [a, b] = [haystacks, needles]
        .map(|side| side.array.widened(if common == Kind::Mixed { side.array.kind() } else { common }));
    let (haystack_items, needle_items) =
        (Cells { array: &a, level: haystacks.level + 1 }, Cells { array: &b, level: needles.level + 1 });
    let mut searcher = Searcher::new(haystack_items, needle_items);
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::<T>::with_capacity(needle_items.count()));
    let offsets = needles.array.edges(needles.level);
    for run in both.pairs.runs.iter().filter(|run| run.len > 0) {
        let sides = [(run.left, run.left_moves), (run.right, run.right_moves)];
        let ((haystack, haystack_moves), (needle, needle_moves)) =
            (sides[usize::from(member)], sides[usize::from(!member)]);
        // All the needles that meet one haystack are looked up together.
        let together = if haystack_moves { 1 } else { run.len };
        for step in 0..run.len / together {
            let (haystack, first) = (haystacks.items(haystack + step), needle + step * usize::from(needle_moves));
            let (items, start, len) = (offsets[first]..offsets[first + together], out.len(), haystack.len());
            out.reserve(items.len());
            let to = out.spare();
            // SAFETY: there is room for an answer to each needle, and `find` gives each one.
            unsafe {
                if member && haystack_items.rank() == 0 && common != Kind::Mixed {
                    let marks = std::slice::from_raw_parts_mut(to.cast(), items.len());
                    with_simple_type!(common, |S| S::mark(&a.leaves()[haystack], &b.leaves()[items.clone()], marks));
                } else {
                    searcher.find(haystack, items.clone(), |n, place| to.add(n).write(answer(place, len)));
                }
                out.set_len(start + items.len());
            }
            edges.extend(offsets[first + 1..=first + together].iter().map(|end| start + end - items.start));
        }
    }
    Array::rows(kind, edges, out)
}
