//! The system variables. They are the first slots of a program's globals, so that a header
//! localises them as it does any name, and generated code reads them with one load.

use super::error::Result;
use super::scalar::{Scalar, Slot, tag};
use crate::fail;
use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)]
pub enum Setting {
    Origin,
    Tolerance,
    Precision,
    Seed,
}

pub const DEFAULT_ORIGIN: i64 = 1;
pub const DEFAULT_TOLERANCE: f64 = 1e-13;
pub const MAX_TOLERANCE: f64 = 1e-9;
const DEFAULT_PRECISION: i64 = 10;

impl Setting {
    /// In the order of their slots.
    pub const ALL: [Self; 4] = [Self::Origin, Self::Tolerance, Self::Precision, Self::Seed];

    pub fn name(self) -> &'static str {
        ["⎕IO", "⎕CT", "⎕PP", "⎕RL"][self as usize]
    }

    pub fn default(self) -> Scalar {
        match self {
            Self::Origin => Scalar::Int(DEFAULT_ORIGIN),
            Self::Tolerance => Scalar::Float(DEFAULT_TOLERANCE),
            Self::Precision => Scalar::Int(DEFAULT_PRECISION),
            Self::Seed => {
                use std::hash::{BuildHasher, RandomState};
                // A forked child has its parent's keys.
                let moment = (std::process::id(), std::time::SystemTime::now());
                Scalar::Int((RandomState::new().hash_one(moment) >> 11) as i64)
            }
        }
    }

    #[inline]
    fn get(self) -> Scalar {
        // SAFETY: `install`'s caller keeps the slots alive, and no reference to them is held.
        match unsafe { SLOTS.get().as_ref() }.map(|slots| &slots[self as usize]) {
            Some(&Slot { tag: tag::INT, word }) => Scalar::Int(word as i64),
            Some(&Slot { tag: tag::FLOAT, word }) => Scalar::Float(f64::from_bits(word)),
            _ => self.default(),
        }
    }

    fn put(self, scalar: Scalar) {
        // SAFETY: as in `get`.
        if let Some(slots) = unsafe { SLOTS.get().as_mut() } {
            slots[self as usize] = match scalar {
                Scalar::Int(n) => Slot { tag: tag::INT, word: n as u64 },
                Scalar::Float(x) => Slot { tag: tag::FLOAT, word: x.to_bits() },
                Scalar::Char(_) => unreachable!("a system variable is a number"),
            };
        }
    }

    /// Assigns the variable, if the value is one that it may have.
    pub fn assign(self, scalar: Scalar) -> Result<()> {
        let name = self.name();
        let (valid, range) = match self {
            Self::Origin => ((0..=1).contains(&scalar.whole(name)?), "0 or 1"),
            Self::Tolerance => ((0.0..=MAX_TOLERANCE).contains(&scalar.float()?), "from 0 to 1E¯9"),
            Self::Precision => ((1..=17).contains(&scalar.whole(name)?), "from 1 to 17"),
            Self::Seed => (true, ""),
        };
        if !valid {
            fail!(Domain, "{name} must be {range}, not {scalar}");
        }
        self.put(if self == Self::Tolerance {
            Scalar::Float(scalar.float()?)
        } else {
            Scalar::Int(scalar.whole(name)?)
        });
        Ok(())
    }

    #[inline]
    fn integer(self) -> i64 {
        let Scalar::Int(n) = self.get() else { unreachable!("`assign` stores an integer") };
        n
    }
}

/// The state that the numbers from the default `⎕RL` have reached. Any other is the program's choice.
static UNCHOSEN_SEED: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static SLOTS: Cell<*mut [Slot; Setting::ALL.len()]> = const { Cell::new(ptr::null_mut()) };
}

/// Makes the first slots of `globals` this thread's system variables, and gives those that were.
/// A slot without a value gets its default.
///
/// # Safety
/// `globals` is null, or has a slot for each setting and outlives its use by this thread.
pub unsafe fn install(globals: *mut Slot) -> *mut Slot {
    let outer = SLOTS.replace(globals.cast());
    if !globals.is_null() {
        // SAFETY: see above.
        if unsafe { (*globals.add(Setting::Seed as usize)).tag } != tag::INT {
            seed_afresh();
        }
        Setting::ALL.into_iter().for_each(|setting| setting.put(setting.get()));
    }
    outer.cast()
}

/// This thread's system variables, for another to [`adopt`].
pub(crate) fn share() -> usize {
    SLOTS.get().expose_provenance()
}

/// # Safety
/// The variables outlive their use on this thread, and nothing assigns them meanwhile.
pub(crate) unsafe fn adopt(slots: usize) {
    SLOTS.set(ptr::with_exposed_provenance_mut(slots));
}

#[inline]
pub fn origin() -> i64 {
    Setting::Origin.integer()
}

#[inline]
pub fn tolerance() -> f64 {
    let Scalar::Float(x) = Setting::Tolerance.get() else { unreachable!("`assign` stores a float") };
    x
}

pub fn precision() -> usize {
    Setting::Precision.integer() as usize
}

/// Lends out `⎕RL`, the whole state of the random numbers.
pub fn with_seed<T>(draw: impl FnOnce(&mut u64) -> T) -> T {
    let before = Setting::Seed.integer() as u64;
    let mut seed = before;
    let drawn = draw(&mut seed);
    if UNCHOSEN_SEED.load(Relaxed) == before {
        UNCHOSEN_SEED.store(seed, Relaxed);
    }
    Setting::Seed.put(Scalar::Int(seed as i64));
    drawn
}

fn seed_afresh() {
    Setting::Seed.put(Setting::Seed.default());
    UNCHOSEN_SEED.store(Setting::Seed.integer() as u64, Relaxed);
}

/// Gives a forked child random numbers of its own, unless the program has set `⎕RL`.
pub fn part_from_parent() {
    if UNCHOSEN_SEED.load(Relaxed) == Setting::Seed.integer() as u64 {
        seed_afresh();
    }
}
