//! The table of units of time and size, and conversion between them.

use crate::notes::Note;
use crate::number::decimal::Decimal;

// Times are measured in nanoseconds.
pub const MILLISECOND: u64 = 1_000_000;
pub const SECOND: u64 = 1_000_000_000;
pub const MINUTE: u64 = 60 * SECOND;
pub const HOUR: u64 = 60 * MINUTE;
pub const DAY: u64 = 24 * HOUR;

/// Each row gives a unit's size or power, and then its symbols, words and letters: see [`Names`].
#[rustfmt::skip]
const UNITS: &[Definition] = &[
    time(1,         "ns",       "nsec nanosecond nanos",   ""),
    time(1_000,     "us",       "usec microsecond micros", ""),
    time(1_000_000, "ms MS Ms", "msec millisecond millis", ""),
    time(SECOND,    "s",        "sec second",              ""),
    time(MINUTE,    "min",      "min minute",              ""),
    time(HOUR,      "h",        "hr hour",                 ""),
    time(DAY,       "day",      "day",                     "d"),
    binary(0,    "B",      "byte",              "b"),
    thousands(1, "kB",     "kb kbyte kilobyte", ""),
    thousands(2, "MB",     "mb mbyte megabyte", ""),
    thousands(3, "GB",     "gb gbyte gigabyte", ""),
    thousands(4, "TB",     "tb tbyte terabyte", ""),
    thousands(5, "PB",     "pb pbyte petabyte", ""),
    binary(1,    "KiB Ki", "kib kibibyte",      ""),
    binary(2,    "MiB Mi", "mib mebibyte",      ""),
    binary(3,    "GiB Gi", "gib gibibyte",      ""),
    binary(4,    "TiB Ti", "tib tebibyte",      ""),
    binary(5,    "PiB Pi", "pib pebibyte",      ""),
    prefix(1, None,         "K k"),
    prefix(2, None,         "M"),
    prefix(2, Some(MINUTE), "m"),
    prefix(3, None,         "G g"),
    prefix(4, None,         "T t"),
    prefix(5, None,         "P"),
];

/// A family of units. The scale of `--unit` decides what a lone prefix means: `m` is minutes on
/// the first, 1000² bytes on the second, and 1024² bytes on the third.
#[derive(Clone, Copy, PartialEq)]
pub enum UnitScale {
    Time,
    Thousands,
    Binary,
}

/// The ways to write one unit. Each field is a list with spaces between its items.
pub(super) struct Names {
    /// The case of a symbol matters. The first symbol is the name that is printed.
    pub symbols: &'static str,
    /// A word may be in any case, and may take a plural `s`.
    pub words: &'static str,
    /// A lone letter is so often something else that it counts as a unit only in some places.
    pub letters: &'static str,
}

impl Names {
    pub fn all(&self) -> impl Iterator<Item = &'static str> {
        [self.symbols, self.words, self.letters]
            .into_iter()
            .flat_map(str::split_whitespace)
    }
}

struct Definition {
    /// A lone prefix such as `M` belongs to no scale.
    scale: Option<UnitScale>,
    /// The size in nanoseconds or bytes on each [`UnitScale`], where the unit has a meaning there.
    sizes: [Option<u64>; 3],
    names: Names,
}

type NameList = &'static str;

const fn time(size: u64, symbols: NameList, words: NameList, letters: NameList) -> Definition {
    Definition {
        scale: Some(UnitScale::Time),
        sizes: [Some(size), None, None],
        names: Names {
            symbols,
            words,
            letters,
        },
    }
}

const fn thousands(
    power: u32,
    symbols: NameList,
    words: NameList,
    letters: NameList,
) -> Definition {
    let names = Names {
        symbols,
        words,
        letters,
    };
    bytes(UnitScale::Thousands, 1000u64.pow(power), names)
}

const fn binary(power: u32, symbols: NameList, words: NameList, letters: NameList) -> Definition {
    let names = Names {
        symbols,
        words,
        letters,
    };
    bytes(UnitScale::Binary, 1024u64.pow(power), names)
}

const fn bytes(scale: UnitScale, size: u64, names: Names) -> Definition {
    Definition {
        scale: Some(scale),
        sizes: [None, Some(size), Some(size)],
        names,
    }
}

const fn prefix(power: u32, as_time: Option<u64>, letters: NameList) -> Definition {
    Definition {
        scale: None,
        sizes: [as_time, Some(1000u64.pow(power)), Some(1024u64.pow(power))],
        names: Names {
            symbols: "",
            words: "",
            letters,
        },
    }
}

/// A unit of time or size, stored as its index in `UNITS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit(u8);

impl Unit {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..UNITS.len() as u8).map(Self)
    }

    pub fn name(self) -> &'static str {
        self.names().all().next().unwrap_or_default()
    }

    pub(super) fn names(self) -> &'static Names {
        &self.definition().names
    }

    /// An index below [`Self::COUNT`], for arrays that have an item for each unit.
    #[inline]
    pub fn place(self) -> usize {
        self.0.into()
    }

    /// The scale that the unit belongs to. A lone prefix has none, since it has a size on several.
    pub fn scale(self) -> Option<UnitScale> {
        self.definition().scale
    }

    /// The size in nanoseconds or bytes, if the unit has a meaning on this scale.
    pub fn size_on(self, scale: UnitScale) -> Option<u64> {
        self.definition().sizes[scale as usize]
    }

    /// The unit that has this size on this scale. It is never a lone prefix.
    pub fn of_size(size: u64, scale: UnitScale) -> Option<Self> {
        Self::all().find(|unit| unit.scale().is_some() && unit.size_on(scale) == Some(size))
    }

    /// Converts `weight` from another unit to this one.
    #[inline]
    pub fn convert(self, weight: Decimal, from: Self) -> Result<Decimal, Note> {
        if self == from {
            return Ok(weight);
        }
        let scale = self.scale().ok_or(Note::WrongUnit)?;
        let from_size = from.size_on(scale).ok_or(Note::WrongUnit)?;
        self.express(weight.times(from_size), scale)
    }

    /// Converts an amount of nanoseconds or bytes to this unit.
    pub(super) fn express(self, amount: Decimal, scale: UnitScale) -> Result<Decimal, Note> {
        let weight = amount.divided_by(self.size_on(scale).ok_or(Note::WrongUnit)?);
        weight.is_weight().then_some(weight).ok_or(Note::TooLarge)
    }

    fn definition(self) -> &'static Definition {
        &UNITS[self.place()]
    }
}
