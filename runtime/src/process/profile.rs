//! `carrier run --profile`. The compiler gives each general call and each fused loop a global slot,
//! its mark. Generated code sets the mark's word, and stores its number in one more slot, as it
//! starts that work. A thread samples the time, and the heap counts the bytes.

use crate::language::scalar::Slot;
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
    fn word(&self, slot: usize) -> u64 {
        self.words[(slot * Slot::SIZE + Slot::PAYLOAD) / size_of::<u64>()].load(Relaxed)
    }

    fn charge(&self, totals: &[AtomicU64], amount: u64) {
        totals[self.word(self.mark_slot) as usize].fetch_add(amount, Relaxed);
    }
}

/// # Safety
/// The globals last as long as the process.
pub unsafe fn start(globals: *mut Slot, slots: usize, mark_slot: usize) {
    // SAFETY: only the marks' words are read, which generated code writes whole.
    let words = unsafe { std::slice::from_raw_parts(globals.cast(), slots * Slot::SIZE / size_of::<u64>()) };
    let zeros = || (0..slots).map(|_| AtomicU64::new(0)).collect();
    let profile = PROFILE.get_or_init(|| Profile { words, mark_slot, nanoseconds: zeros(), bytes: zeros() });
    let mut last = Instant::now();
    let sampler = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(INTERVAL);
            let now = Instant::now();
            profile.charge(&profile.nanoseconds, (now - std::mem::replace(&mut last, now)).as_nanos() as u64);
        }
    });
    if sampler.is_err() {
        crate::process::console::complain("warning: no thread can be started, so the profile has no times\n");
    }
}

#[inline]
pub fn note_allocation(bytes: usize) {
    if let Some(profile) = PROFILE.get() {
        profile.charge(&profile.bytes, bytes as u64);
    }
}

/// What a mark says about one line of the source. The executable holds these as lines of text.
pub struct Row<'a> {
    pub slot: usize,
    /// Whether the mark's time and bytes are this line's.
    pub is_charged: bool,
    /// The byte at which the line starts.
    pub start: usize,
    pub label: &'a str,
    pub note: &'a str,
}

impl<'a> Row<'a> {
    pub fn write(&self, table: &mut String) {
        let Self { slot, is_charged, start, label, note } = self;
        let _ = write!(table, "{slot}\0{is_charged}\0{start}\0{label}\0{note}\0");
    }

    fn read(fields: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        Some(Self {
            slot: fields.next()?.parse().ok()?,
            is_charged: fields.next()?.parse().ok()?,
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

/// A table of the lines that have run.
pub fn report(table: &str, source: &str) -> String {
    let Some(profile) = PROFILE.get() else { return String::new() };
    let (mut fields, mut lines) = (table.split('\0'), BTreeMap::<usize, Line>::new());
    for row in std::iter::from_fn(|| Row::read(&mut fields)).filter(|row| profile.word(row.slot) != 0) {
        let line = lines.entry(row.start).or_default();
        line.label = row.label;
        if row.is_charged {
            line.nanoseconds += profile.nanoseconds[row.slot].load(Relaxed);
            line.bytes += profile.bytes[row.slot].load(Relaxed);
        }
        if !row.note.is_empty() && !line.notes.contains(&row.note) {
            line.notes.push(row.note);
        }
    }
    let total = lines.values().map(|line| line.nanoseconds).sum::<u64>().max(1) as f64;
    let width = lines.values().map(|line| line.label.chars().count()).fold("line".len(), usize::max);
    let mut out = format!("{:>width$} {:>12} {:>5} {:>10}  source\n", "line", "time", "share", "allocated");
    for (start, Line { label, nanoseconds, bytes, notes }) in lines {
        let whole = source[start..].lines().next().unwrap_or_default().trim();
        let (text, more) = whole.char_indices().nth(SOURCE_WIDTH).map_or((whole, ""), |(at, _)| (&whole[..at], "…"));
        let (time, share) = (nanoseconds as f64 / 1e6, 100.0 * nanoseconds as f64 / total);
        let _ = writeln!(out, "{label:>width$} {time:>9.1} ms {share:>4.0}% {:>10}  {text}{more}", size(bytes));
        notes.iter().for_each(|note| _ = writeln!(out, "{:>width$} {:>30}  {note}", "", ""));
    }
    out
}
