//! [`Fact`]: what inference knows about one value.
//!
//! Ranks are sound: the run gives no other. Kinds are hints, which ignore overflow; every loop
//! that relies on one is guarded.

mod schema;

pub use schema::{Field, Schema};

use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;
use std::fmt;
use std::ops::BitOr;

/// With more possible ranks than this, a value's rank counts as unknown.
const FEW: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ranks {
    /// Axes and implicit axes, ascending.
    list: [(u16, u16); FEW],
    /// More than `FEW` if unknown.
    len: u8,
}

impl Ranks {
    pub const UNKNOWN: Self = Self { list: [(0, 0); FEW], len: FEW as u8 + 1 };

    pub fn one(rank: Rank) -> Self {
        Self::default().with(rank)
    }

    pub fn with(mut self, rank: Rank) -> Self {
        let (pair, len) = ((rank.axes as u16, rank.implicit as u16), usize::from(self.len));
        if len > FEW || self.list[..len].contains(&pair) {
            return self;
        }
        if len == FEW {
            return Self::UNKNOWN;
        }
        self.list[len] = pair;
        self.list[..=len].sort_unstable();
        Self { len: self.len + 1, ..self }
    }

    pub fn known(self) -> Option<Vec<Rank>> {
        let list = self.list.get(..self.len.into())?;
        Some(list.iter().map(|&(axes, implicit)| Rank { axes: axes.into(), implicit: implicit.into() }).collect())
    }

    pub fn single(self) -> Option<Rank> {
        (self.len == 1).then(|| Rank { axes: self.list[0].0.into(), implicit: self.list[0].1.into() })
    }

    /// Whether there is no value at all.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    pub fn map(self, change: impl Fn(Rank) -> Rank) -> Self {
        self.known().map_or(self, |ranks| ranks.into_iter().map(change).fold(Self::default(), Self::with))
    }
}

impl BitOr for Ranks {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        if self == other { self } else { other.known().map_or(other, |ranks| ranks.into_iter().fold(self, Self::with)) }
    }
}

/// A set of [`Kind`]s. It also tells `⍬` and `''` apart, which mix with nothing.
///
/// Floats and wide text may be marked as **rare**: the maximum of integers is a float only if there
/// are none. Code that can afford only one version is compiled for the likely kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

const ALL_KINDS: [Kind; 6] = [Kind::Bool, Kind::Int, Kind::Float, Kind::Narrow, Kind::Wide, Kind::Mixed];

impl Kinds {
    pub const BOOL: Self = Self::one(Kind::Bool);
    pub const INT: Self = Self::one(Kind::Int);
    pub const FLOAT: Self = Self::one(Kind::Float);
    pub const NUMBER: Self = Self(Self::INT.0 | Self::FLOAT.0);
    pub const MOSTLY_INT: Self = Self::NUMBER.rarely();
    pub const TEXT: Self = Self(Self::one(Kind::Narrow).0 | Self::one(Kind::Wide).0).rarely();
    pub const ANY: Self = Self(Self::NUMBER.0 | Self::TEXT.0 | Self::one(Kind::Mixed).0);
    pub const NO_NUMBERS: Self = Self(1 << 6);
    pub const NO_TEXT: Self = Self(1 << 7);

    /// The mark of a rare kind is its own bit, this much higher.
    const RARE: u32 = 8;
    const MAY_BE_RARE: u16 = Self::FLOAT.0 | Self::one(Kind::Wide).0;

    /// The same kinds, with floats and wide text marked as rare.
    pub const fn rarely(self) -> Self {
        Self(self.0 | (self.0 & Self::MAY_BE_RARE) << Self::RARE)
    }

    /// Without the rare kinds, unless they are all that it has.
    pub fn likely(self) -> Self {
        Self(if self.usual() == 0 { self.0 & 0xFF } else { self.usual() })
    }

    fn usual(self) -> u16 {
        self.0 & 0xFF & !(self.0 >> Self::RARE)
    }

    pub const fn one(kind: Kind) -> Self {
        Self(1 << kind as u8)
    }

    pub fn bits(self) -> u16 {
        self.0
    }

    pub fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    pub fn has(self, kind: Kind) -> bool {
        self.0 & Self::one(kind).0 != 0
    }

    /// The kinds to expect. Booleans pass for integers, and an empty array for any kind of its type.
    pub fn list(self) -> Vec<Kind> {
        let solid = self.solid();
        let empties = [(Self::NO_NUMBERS, Kind::Bool), (Self::NO_TEXT, Kind::Narrow)];
        let empties =
            empties.into_iter().filter(|(empty, _)| solid.0 == 0 && self.0 & empty.0 != 0).map(|(_, kind)| kind);
        ALL_KINDS.into_iter().filter(|&kind| solid.has(kind)).chain(empties).collect()
    }

    fn solid(self) -> Self {
        Self(self.0 & !(Self::NO_NUMBERS.0 | Self::NO_TEXT.0))
    }

    pub fn is_text(self) -> bool {
        self.0 != 0 && self.list().iter().all(|kind| kind.is_text())
    }

    pub fn is_numeric(self) -> bool {
        self.list().iter().all(|kind| kind.is_numeric())
    }

    /// What a selection from it can be.
    pub fn selected(self) -> Self {
        if self.has(Kind::Mixed) { Self::ANY } else { self }
    }

    /// What an array with leaves from both can be.
    pub fn merged(self, other: Self) -> Self {
        if self.solid().0 == 0 || other.solid().0 == 0 {
            return self | other;
        }
        self.combine(other, |a, b| Self::one(a.join(b)).selected())
    }

    pub fn map(self, rule: impl Fn(Kind) -> Self) -> Self {
        let likely = self.likely().list();
        let weighted = |kind| if likely.contains(&kind) { rule(kind) } else { rule(kind).rarely() };
        self.list().into_iter().map(weighted).fold(Self::default(), Self::bitor)
    }

    pub fn combine(self, other: Self, rule: impl Fn(Kind, Kind) -> Self) -> Self {
        self.map(|a| other.map(|b| rule(a, b)))
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let both = Self((self.0 | other.0) & !((self.usual() | other.usual()) << Self::RARE));
        if both.has(Kind::Int) { Self(both.0 & !Self::BOOL.0) } else { both }
    }
}

/// The default is the fact about code that never runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fact {
    pub ranks: Ranks,
    pub kinds: Kinds,
    pub maybe_unset: bool,
    /// Present if its items are records. Its ranks then count none of their fields' axes.
    pub record: Option<Schema>,
    pub marks: Marks,
}

/// What a value keeps of the field that it comes from, for a field that it goes into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks {
    /// If it may be missing: how many axes lie below the one that has one item or none.
    pub optional: Option<u16>,
    pub is_date: bool,
}

impl Marks {
    pub const NONE: Self = Self { optional: None, is_date: false };
}

impl Fact {
    pub const UNSET: Self = Self { maybe_unset: true, ..Self::new(Ranks { list: [(0, 0); FEW], len: 0 }, Kinds(0)) };
    pub const UNKNOWN: Self = Self::new(Ranks::UNKNOWN, Kinds::ANY);

    pub const fn new(ranks: Ranks, kinds: Kinds) -> Self {
        Self { ranks, kinds, maybe_unset: false, record: None, marks: Marks::NONE }
    }

    pub fn of_records(ranks: Ranks, schema: Schema) -> Self {
        Self { record: Some(schema), ..Self::new(ranks, Kinds::ANY) }
    }

    pub fn simple(axes: usize, kinds: Kinds) -> Self {
        Self::new(Ranks::one(Rank::simple(axes)), kinds)
    }

    /// The fact once the run has checked that there is a value. After a check that always fails,
    /// anything may be said.
    pub fn checked(self) -> Self {
        if self.ranks.is_empty() { Self::UNKNOWN } else { Self { maybe_unset: false, ..self } }
    }

    pub fn is_scalar(self) -> bool {
        self.ranks.single() == Some(Rank::default())
    }

    pub fn may_be_array(self) -> bool {
        !self.is_scalar() && !self.ranks.is_empty()
    }
}

impl BitOr for Fact {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            ranks: self.ranks | other.ranks,
            kinds: self.kinds | other.kinds,
            maybe_unset: self.maybe_unset | other.maybe_unset,
            record: match () {
                _ if self.record == other.record || other.ranks.is_empty() => self.record,
                _ if self.ranks.is_empty() => other.record,
                _ => Some(Schema::join(self.record, other.record)),
            },
            marks: match () {
                _ if self.marks == other.marks || other.ranks.is_empty() => self.marks,
                _ if self.ranks.is_empty() => other.marks,
                _ => Marks::NONE,
            },
        }
    }
}

pub fn kind_name(kind: Kind) -> &'static str {
    ["bool", "int", "float", "text", "wide text", "mixed"][kind as usize]
}

pub fn rank_name(rank: Rank) -> String {
    if rank.implicit == 0 { rank.axes.to_string() } else { format!("{} (implicit {})", rank.axes, rank.implicit) }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.ranks.known() {
            Some(ranks) if ranks.is_empty() => return f.write_str("no value"),
            Some(ranks) => write!(f, "rank {}", ranks.into_iter().map(rank_name).collect::<Vec<_>>().join("|"))?,
            None => f.write_str("any rank")?,
        }
        if self.record.is_some() {
            return write!(f, ", {}", Schema::describe(self.record));
        }
        if self.kinds.has(Kind::Mixed) {
            return f.write_str(", any type");
        }
        write!(f, ", {}", self.kinds.list().into_iter().map(kind_name).collect::<Vec<_>>().join("|"))
    }
}
