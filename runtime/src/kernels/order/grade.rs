//! Stable grades. Every leaf becomes an unsigned key that orders as it does.
//!
//! - A short row is ranked: each key counts the keys before it, without a branch. Keys in a narrow
//!   range are packed with their places into 32 bits, so that many are compared at once. With
//!   AVX2, a network sorts those, if there are more than a few.
//! - Keys in a range not much wider than the row are counted.
//! - Anything else is a radix sort from the highest bits that differ, on as few bytes as hold a key
//!   and a place. A sort needs no places, and a row that is in order already needs no sort.
//! - Rows as items become strings of bytes, and are sorted on seven bytes at a time. If many
//!   repeat, as words do, only the distinct ones are sorted, and the rest are counted into place.
//! - Other items are merged by comparison.

#[cfg(target_arch = "x86_64")]
use super::network;
use super::sort::{LARGE, SmallEntry, into_starts, sort, sorted};
use crate::array::{Array, Cells};
use crate::heap::{Buffer, Plain};
use crate::kernels::arithmetic::compare;
use crate::kernels::search::lookup::Items;
use crate::kernels::search::table::{Entry, Table};
use crate::kernels::search::words::{PREFIX, Words};
use crate::language::scalar::Kind;
use crate::language::settings::origin;
use crate::process::{cpu, threads};
use std::ops::Range;

const SHORT: usize = 32;
const MANY_WORDS: usize = 1024;

pub trait Ordered: Plain {
    fn key(self) -> u64;
    fn from_key(key: u64) -> Self;

    /// The keys of a short row that is not empty, with their places in the lowest bits, and the greatest
    /// integer for each that is missing. `None` unless their distances from the first fit in 26 bits.
    #[inline(always)]
    fn packed(row: &[Self], down: bool) -> Option<[i32; SHORT]> {
        pack_one_by_one(row, down)
    }
}

impl Ordered for u8 {
    fn key(self) -> u64 {
        self.into()
    }

    fn from_key(key: u64) -> Self {
        key as Self
    }
}

impl Ordered for u32 {
    fn key(self) -> u64 {
        self.into()
    }

    fn from_key(key: u64) -> Self {
        key as Self
    }
}

impl Ordered for i64 {
    fn key(self) -> u64 {
        self as u64 ^ 1 << 63
    }

    fn from_key(key: u64) -> Self {
        (key ^ 1 << 63) as Self
    }

    #[inline(always)]
    fn packed(row: &[Self], down: bool) -> Option<[i32; SHORT]> {
        #[cfg(target_arch = "x86_64")]
        if cpu::has_avx2() {
            // SAFETY: the processor has the instructions.
            return unsafe { network::keys_of_integers(row, down) };
        }
        pack_one_by_one(row, down)
    }
}

impl Ordered for f64 {
    fn key(self) -> u64 {
        float_key(self)
    }

    fn from_key(key: u64) -> Self {
        Self::from_bits(key ^ ((!key as i64 >> 63) as u64 | 1 << 63))
    }
}

#[inline]
pub fn float_key(x: f64) -> u64 {
    let bits = (x + 0.0).to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// Calls `put` with each place in the sorted row, and the place in `row` of the leaf that goes there.
#[inline(always)]
pub fn order<T: Ordered>(row: &[T], down: bool, mut put: impl FnMut(usize, usize)) {
    let flip = if down { u64::MAX } else { 0 };
    if row.len() > SHORT {
        return order_long(row, flip, put);
    }
    if row.is_empty() {
        return;
    }
    if row.len() <= FEW {
        let padding = |place: usize| if place < row.len() { u64::MIN } else { u64::MAX };
        let keys = std::array::from_fn(|place| (row[place.min(row.len() - 1)].key() ^ flip) | padding(place));
        return order_few(keys)[..row.len()].iter().enumerate().for_each(|(rank, &place)| put(rank, place));
    }
    let Some(packed) = T::packed(row, down) else {
        let mut wide = [0; SHORT];
        wide.iter_mut().zip(row).for_each(|(wide, leaf)| *wide = leaf.key() ^ flip);
        return rank_short(&wide[..row.len()], put);
    };
    #[cfg(target_arch = "x86_64")]
    if cpu::has_avx2() {
        // SAFETY: the processor has the instructions.
        let sorted = unsafe { network::sort(packed) };
        return sorted[..row.len()].iter().enumerate().for_each(|(rank, &key)| put(rank, key as usize % SHORT));
    }
    let mut ranks = [0_i32; SHORT];
    for &key in &packed[..row.len()] {
        ranks.iter_mut().zip(&packed).for_each(|(rank, &other)| *rank += i32::from(key < other));
    }
    ranks[..row.len()].iter().enumerate().for_each(|(place, &rank)| put(rank as usize, place));
}

/// See [`Ordered::packed`]. They are in the row's order.
#[inline(always)]
fn pack_one_by_one<T: Ordered>(row: &[T], down: bool) -> Option<[i32; SHORT]> {
    let flip = if down { u64::MAX } else { 0 };
    let (mut packed, mut spread, first) = ([i32::MAX; SHORT], 0, row[0].key() ^ flip);
    for (place, (packed, leaf)) in packed.iter_mut().zip(row).enumerate() {
        let key = leaf.key() ^ flip;
        let biased = key.wrapping_sub(first).wrapping_add(1 << 25);
        spread |= biased | key.abs_diff(first) & 1 << 63;
        *packed = (biased as i32) << 5 | place as i32;
    }
    (spread >> 26 == 0).then_some(packed)
}

#[inline(always)]
fn rank_short(keys: &[u64], mut put: impl FnMut(usize, usize)) {
    let (mut signed, mut ranks) = ([i64::MAX; SHORT], [0_i64; SHORT]);
    signed.iter_mut().zip(keys).for_each(|(signed, key)| *signed = (key ^ 1 << 63) as i64);
    for (group, (ranks, others)) in ranks.as_chunks_mut::<8>().0.iter_mut().zip(signed.as_chunks::<8>().0).enumerate() {
        if 8 * group >= keys.len() {
            break;
        }
        for (place, &key) in signed[..keys.len()].iter().enumerate() {
            for lane in 0..8 {
                let earlier = (place as i64) < (8 * group + lane) as i64;
                ranks[lane] += i64::from((key < others[lane]) | ((key == others[lane]) & earlier));
            }
        }
    }
    ranks[..keys.len()].iter().enumerate().for_each(|(place, &rank)| put(rank as usize, place));
}

/// The keys of a row that is not empty: the least, and how far above it the greatest is.
#[inline(always)]
pub(super) fn range<T: Ordered>(row: &[T], flip: u64) -> (u64, u64) {
    let keys = row.iter().map(|leaf| leaf.key() ^ flip);
    let (low, high) = cpu::vectorised!(keys.fold((u64::MAX, 0), |(low, high), key| (low.min(key), high.max(key))));
    (low, high - low)
}

/// How often each key occurs, if their range is narrow.
#[inline(always)]
fn tally(keys: impl ExactSizeIterator<Item = u64>, spread: u64) -> Option<Buffer<usize>> {
    (spread < (2 * keys.len()).min(1 << 16) as u64).then(|| {
        let mut counts = Buffer::filled(spread as usize + 1, 0);
        let table = &mut counts[..];
        keys.for_each(|key| table[key as usize] += 1);
        counts
    })
}

#[inline(never)]
fn order_long<T: Ordered>(row: &[T], flip: u64, mut put: impl FnMut(usize, usize)) {
    if row.is_sorted_by_key(|leaf| leaf.key() ^ flip) {
        return (0..row.len()).for_each(|place| put(place, place));
    }
    let (low, spread) = range(row, flip);
    let keys = || row.iter().map(move |leaf| (leaf.key() ^ flip) - low);
    if let Some(mut next) = tally(keys(), spread) {
        let next = &mut next[..];
        into_starts(next);
        for (place, key) in keys().enumerate() {
            put(next[key as usize], place);
            next[key as usize] += 1;
        }
    } else if spread.max(row.len() as u64) <= u32::MAX.into() {
        let entries =
            sorted(keys().enumerate().map(|(place, key)| SmallEntry { key: key as u32, place: place as u32 }));
        entries.iter().enumerate().for_each(|(sorted, entry)| put(sorted, entry.place as usize));
    } else {
        let entries = sorted(keys().enumerate().map(|(place, key)| Entry { key, place }));
        entries.iter().enumerate().for_each(|(sorted, entry)| put(sorted, entry.place));
    }
}

#[inline(never)]
fn sort_long<T: Ordered>(row: &[T], flip: u64, mut out: &mut [T]) {
    if row.is_sorted_by_key(|leaf| leaf.key() ^ flip) {
        return out.copy_from_slice(row);
    }
    let (low, spread) = range(row, flip);
    let keys = || row.iter().map(move |leaf| (leaf.key() ^ flip) - low);
    let leaf = |key: u64| T::from_key((key + low) ^ flip);
    if let Some(counts) = tally(keys(), spread) {
        for (key, &count) in (0..).zip(counts.iter()) {
            out.split_off_mut(..count).expect("a place for each leaf").fill(leaf(key));
        }
    } else if spread <= u32::MAX.into() {
        out.iter_mut().zip(sorted(keys().map(|key| key as u32)).iter()).for_each(|(out, &key)| *out = leaf(key.into()));
    } else {
        out.iter_mut().zip(sorted(keys()).iter()).for_each(|(out, &key)| *out = leaf(key));
    }
}

/// Sorts entries by the words that they place, which agree on their first `skip` bytes.
fn sort_words(words: Words, entries: &mut [Entry], spare: &mut [Entry], flip: u64, skip: usize) {
    let is_large = entries.len() >= LARGE && threads::available() > 1;
    let mut tasks = vec![(entries, spare, skip)];
    while let Some((entries, mut spare, skip)) = tasks.pop() {
        let set_keys =
            |part: &mut [Entry]| part.iter_mut().for_each(|entry| entry.key = words.prefix(entry.place, skip) ^ flip);
        threads::each(entries.len() >= LARGE, entries.chunks_mut(LARGE / 4), set_keys);
        sort(entries, spare);
        for tied in entries.chunk_by_mut(|a, b| a.key == b.key) {
            let spare = spare.split_off_mut(..tied.len()).expect("as many spare entries");
            if tied.len() > 1 && !Words::is_whole(tied[0].key ^ flip) {
                tasks.push((tied, spare, skip + PREFIX));
            }
        }
        if is_large && tasks.len() > 1 {
            let finish = |(entries, spare, skip): (&mut [Entry], &mut [Entry], usize)| {
                sort_words(words, entries, spare, flip, skip)
            };
            return threads::each(true, tasks.into_iter(), finish);
        }
    }
}

fn sorted_words(words: Words, places: impl ExactSizeIterator<Item = usize>, down: bool) -> Buffer<Entry> {
    let (mut spare, mut entries) = (Buffer::filled(places.len(), Entry { key: 0, place: 0 }), Buffer::new());
    entries.extend(places.map(|place| Entry { key: 0, place }));
    sort_words(words, &mut entries, &mut spare, if down { u64::MAX } else { 0 }, 0);
    entries
}

/// Grades words by their classes of equal ones, unless the first of them show that few repeat.
fn grade_repeated(words: Words, row: Range<usize>, down: bool, out: &mut [i64]) -> bool {
    let (mut table, mut firsts, mut classes) =
        (Table::new(row.len()), Buffer::<usize>::new(), Buffer::<u32>::with_capacity(row.len()));
    let sample = row.start + row.len() / 8;
    for part in [row.start..sample, sample..row.end] {
        if 2 * firsts.len() > classes.len() {
            return false;
        }
        table.each_key(
            part,
            |word| words.key(word),
            |table, word, key| {
                let class = table.find_or_add(key, firsts.len(), |class| words.same(key, word, words, firsts[class]));
                if class == firsts.len() {
                    firsts.push(word);
                }
                classes.push(class as u32);
            },
        );
    }
    let (mut next, mut total, origin) = (Buffer::filled(firsts.len(), 0), 0, origin());
    classes.iter().for_each(|&class| next[class as usize] += 1);
    for entry in sorted_words(words, firsts.iter().copied(), down).iter() {
        total += std::mem::replace(&mut next[classes[entry.place - row.start] as usize], total);
    }
    for (index, &class) in (origin..).zip(classes.iter()) {
        out[next[class as usize]] = index;
        next[class as usize] += 1;
    }
    true
}

/// Rows of leaves as strings of bytes that order as the rows do.
fn spelled<T: Ordered>(rows: Cells, leaves: &[T]) -> (Buffer<usize>, Buffer<u8>) {
    let (low, high) =
        leaves.iter().fold((u64::MAX, 0), |(low, high), leaf| (low.min(leaf.key()), high.max(leaf.key())));
    let width = high.saturating_sub(low).max(1).ilog2() as usize / 8 + 1;
    let mut bytes = Buffer::with_capacity(leaves.len() * width + 8);
    for leaf in leaves {
        let end = bytes.len() + width;
        bytes.extend_from_slice(&((leaf.key() - low) << (64 - 8 * width)).to_be_bytes());
        bytes.resize(end, 0);
    }
    (rows.array.edges(rows.level).iter().map(|offset| offset * width).collect(), bytes)
}

pub fn grade(rows: Cells, down: bool) -> Array {
    let (array, items, origin) = (rows.array, rows.below(), origin());
    let mut out = Buffer::filled(items.count(), 0);
    match (items.rank(), array.kind()) {
        (0, Kind::Bool | Kind::Narrow) => grade_simple::<u8>(rows, down, &mut out),
        (0, Kind::Wide) => grade_simple::<u32>(rows, down, &mut out),
        (0, Kind::Int) => grade_simple::<i64>(rows, down, &mut out),
        (0, Kind::Float) => grade_simple::<f64>(rows, down, &mut out),
        (1, Kind::Bool | Kind::Narrow) => grade_words(rows, Words::new(items), down, &mut out),
        (1, Kind::Wide | Kind::Int | Kind::Float) => {
            let (edges, bytes) = match array.kind() {
                Kind::Wide => spelled::<u32>(items, array.leaves()),
                Kind::Int => spelled::<i64>(items, array.leaves()),
                _ => spelled::<f64>(items, array.leaves()),
            };
            grade_words(rows, Words::from_buffers(&edges, &bytes), down, &mut out);
        }
        _ => {
            for row in rows.rows() {
                let order =
                    |a: i64, b: i64| compare::order(items, row.start + a as usize, items, row.start + b as usize, 0.0);
                let places = &mut out[row.clone()];
                places.iter_mut().zip(0..).for_each(|(place, n)| *place = n);
                places.sort_by(|&a, &b| if down { order(b, a) } else { order(a, b) });
                places.iter_mut().for_each(|place| *place += origin);
            }
        }
    }
    let edges = vec![Buffer::from_slice(&[0, rows.count()]).into_vector(), array.levels()[rows.level].clone()];
    Array::vector(Kind::Int, out).regraft(1, edges)
}

fn grade_simple<T: Ordered>(rows: Cells, down: bool, out: &mut [i64]) {
    let (leaves, origin) = (rows.array.leaves::<T>(), origin());
    rows.rows().for_each(|row| grade_row(&leaves[row.clone()], down, origin, &mut out[row]));
}

pub fn grade_row<T: Ordered>(row: &[T], down: bool, origin: i64, out: &mut [i64]) {
    cpu::dispatch(
        #[inline(always)]
        || order(row, down, |sorted, place| out[sorted] = place as i64 + origin),
    );
}

/// Writes the leaves of a row in their order.
pub fn sort_row<T: Ordered>(row: &[T], down: bool, out: &mut [T]) {
    if row.len() > SHORT {
        return sort_long(row, if down { u64::MAX } else { 0 }, out);
    }
    cpu::dispatch(
        #[inline(always)]
        || order(row, down, |sorted, place| out[sorted] = row[place]),
    );
}

fn grade_words(rows: Cells, words: Words, down: bool, out: &mut [i64]) {
    rows.rows().for_each(|row| grade_list(words, row.clone(), down, &mut out[row]));
}

/// One list of words.
fn grade_list(words: Words, list: Range<usize>, down: bool, out: &mut [i64]) {
    let origin = origin();
    if list.len() <= SHORT {
        return grade_few(words, list, down, origin, out);
    }
    if !((MANY_WORDS..u32::MAX as usize).contains(&list.len()) && grade_repeated(words, list.clone(), down, out)) {
        let sorted = sorted_words(words, list.clone(), down);
        out.iter_mut().zip(sorted.iter()).for_each(|(out, entry)| *out = (entry.place - list.start) as i64 + origin);
    }
}

/// Ranks the words by their prefixes, and then settles the ties of longer ones.
fn grade_few(words: Words, list: Range<usize>, down: bool, origin: i64, out: &mut [i64]) {
    let (mut keys, flip) = ([0; SHORT], if down { u64::MAX } else { 0 });
    keys.iter_mut().zip(list.clone()).for_each(|(key, word)| *key = words.prefix(word, 0) ^ flip);
    cpu::dispatch(
        #[inline(always)]
        || rank_short(&keys[..list.len()], |sorted, place| out[sorted] = place as i64 + origin),
    );
    let place = |index: i64| (index - origin) as usize;
    let is_tie = |&a: &i64, &b: &i64| keys[place(a)] == keys[place(b)] && !Words::is_whole(keys[place(a)] ^ flip);
    let word = |index| words.get(list.start + place(index));
    for tied in out.chunk_by_mut(is_tie).filter(|tied| tied.len() > 1) {
        tied.sort_by(|&a, &b| if down { word(b).cmp(word(a)) } else { word(a).cmp(word(b)) });
    }
}

/// One list of rows, for a fused loop.
pub fn grade_items(items: Items, down: bool, out: &mut [i64]) {
    match items.kind {
        Kind::Bool | Kind::Narrow => grade_list(items.words(), 0..items.count(), down, out),
        _ => out.copy_from_slice(grade(Cells { array: &items.to_array(), level: 0 }, down).leaves()),
    }
}

/// For so few keys, the network would mostly sort its padding.
const FEW: usize = 4;

/// The places of the keys from the least, with no branch.
#[inline(always)]
fn order_few(keys: [u64; FEW]) -> [usize; FEW] {
    let mut order = [0; FEW];
    for place in 0..FEW {
        let is_before = |&other: &usize| (keys[other], other) < (keys[place], place);
        order[(0..FEW).filter(is_before).count() % FEW] = place;
    }
    order
}
