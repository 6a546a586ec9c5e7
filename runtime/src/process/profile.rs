//! `carrier run --profile`. A **mark** is a global slot that stands for some work. Generated code sets the
//! word of a general call's or a fused loop's mark, to say that it has run. As it comes to a line, it stores
//! the number of that line's mark in one more slot. A thread samples that, and the heap counts the bytes.
//!
//! Only the program's own thread is sampled. While it waits for the others to finish a loop, the time goes where
//! its last sample in that loop went. The last global slot has that mark, and generated code clears it for each loop.

use crate::language::scalar::Slot;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_micros(200);
const SOURCE_WIDTH: usize = 70;

struct Profile {
    /// The globals, as words.
    words: &'static [AtomicU64],
    /// The slot whose word is the number of the current mark.
    mark_slot: usize,
    /// By slot.
    nanoseconds: Vec<AtomicU64>,
    bytes: Vec<AtomicU64>,
}

static PROFILE: OnceLock<Profile> = OnceLock::new();

impl Profile {
    fn word(&self, slot: usize) -> &AtomicU64 {
        &self.words[(slot * Slot::SIZE + Slot::PAYLOAD) / size_of::<u64>()]
    }

    fn sample(&self, nanoseconds: u64) {
        let (mark, last) = (self.word(self.mark_slot).load(Relaxed), self.word(self.nanoseconds.len() - 1));
        let slot = match (mark & Row::WAITING, last.load(Relaxed)) {
            (0, _) => {
                last.store(mark, Relaxed);
                mark
            }
            (_, 0) => mark & !Row::WAITING,
            (_, sampled) => sampled,
        };
        self.nanoseconds[slot as usize].fetch_add(nanoseconds, Relaxed);
    }
}

/// # Safety
/// The globals last as long as the process.
pub unsafe fn start(globals: *mut Slot, slots: usize, mark_slot: usize) {
    // SAFETY: only the marks' words are used, which generated code writes whole.
    let words = unsafe { std::slice::from_raw_parts(globals.cast(), slots * Slot::SIZE / size_of::<u64>()) };
    let zeros = || (0..slots).map(|_| AtomicU64::new(0)).collect();
    let profile = PROFILE.get_or_init(|| Profile { words, mark_slot, nanoseconds: zeros(), bytes: zeros() });
    let mut last = Instant::now();
    let sampler = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(INTERVAL);
            let now = Instant::now();
            profile.sample((now - std::mem::replace(&mut last, now)).as_nanos() as u64);
        }
    });
    if sampler.is_err() {
        crate::process::console::complain("warning: no thread can be started, so the profile has no times\n");
    }
}

#[inline]
pub fn note_allocation(bytes: usize) {
    if let Some(profile) = PROFILE.get() {
        let slot = profile.word(profile.mark_slot).load(Relaxed) & !Row::WAITING;
        profile.bytes[slot as usize].fetch_add(bytes as u64, Relaxed);
    }
}

/// What a mark says about one line of the source. The executable holds these as lines of text.
pub struct Row<'a> {
    pub slot: usize,
    /// How much of the mark's time and bytes is this line's, out of [`Self::WHOLE`].
    pub share: u32,
    /// The byte at which the line starts.
    pub start: usize,
    pub label: &'a str,
    pub note: &'a str,
}

impl<'a> Row<'a> {
    pub const WHOLE: u32 = 1000;
    /// Added to the number of the current mark as a chunk of a loop returns.
    pub const WAITING: u64 = 1 << 30;

    pub fn write(&self, table: &mut String) {
        let Self { slot, share, start, label, note } = self;
        let _ = write!(table, "{slot}\0{share}\0{start}\0{label}\0{note}\0");
    }

    fn read(fields: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        Some(Self {
            slot: fields.next()?.parse().ok()?,
            share: fields.next()?.parse().ok()?,
            start: fields.next()?.parse().ok()?,
            label: fields.next()?,
            note: fields.next()?,
        })
    }
}

#[derive(Default)]
struct Line<'a> {
    label: &'a str,
    nanoseconds: u64,
    bytes: u64,
    notes: Vec<&'a str>,
}

fn size(bytes: u64) -> String {
    match bytes.max(1).ilog10() / 3 {
        0 => format!("{bytes} B"),
        power => {
            let power = power.min(4) as usize;
            format!("{:.1} {}B", bytes as f64 / 1000_f64.powi(power as i32), &" kMGT"[power..=power])
        }
    }
}

/// A table of the lines that have run, from the costliest.
pub fn report(table: &str, source: &str) -> String {
    let Some(profile) = PROFILE.get() else { return String::new() };
    let (mut fields, mut lines) = (table.split('\0'), BTreeMap::<usize, Line>::new());
    for row in std::iter::from_fn(|| Row::read(&mut fields)) {
        let [nanoseconds, bytes] = [&profile.nanoseconds, &profile.bytes].map(|totals| {
            (u128::from(totals[row.slot].load(Relaxed)) * u128::from(row.share) / u128::from(Row::WHOLE)) as u64
        });
        if profile.word(row.slot).load(Relaxed) == 0 && nanoseconds == 0 && bytes == 0 {
            continue;
        }
        let line = lines.entry(row.start).or_default();
        line.label = row.label;
        line.nanoseconds += nanoseconds;
        line.bytes += bytes;
        if !row.note.is_empty() && !line.notes.contains(&row.note) {
            line.notes.push(row.note);
        }
    }
    let total = lines.values().map(|line| line.nanoseconds).sum::<u64>().max(1) as f64;
    let width = lines.values().map(|line| line.label.chars().count()).fold("line".len(), usize::max);
    let mut out = format!("{:>width$} {:>12} {:>5} {:>10}  source\n", "line", "time", "share", "allocated");
    let mut lines = Vec::from_iter(lines);
    lines.sort_by_key(|(_, line)| Reverse(line.nanoseconds));
    for (start, Line { label, nanoseconds, bytes, notes }) in lines {
        let whole = source[start..].lines().next().unwrap_or_default().trim();
        let (text, more) = whole.char_indices().nth(SOURCE_WIDTH).map_or((whole, ""), |(at, _)| (&whole[..at], "…"));
        let (time, share) = (nanoseconds as f64 / 1e6, 100.0 * nanoseconds as f64 / total);
        let _ = writeln!(out, "{label:>width$} {time:>9.1} ms {share:>4.0}% {:>10}  {text}{more}", size(bytes));
        notes.iter().for_each(|note| _ = writeln!(out, "{:>width$} {:>30}  {note}", "", ""));
    }
    out
}
