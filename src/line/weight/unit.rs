//! Units of time and size, and the ways that they are spelled.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::decimal::Decimal;
use crate::notes::Note;
use crate::text::scan::{byte_at, run_end};

pub const SECOND: u64 = 1_000_000_000;
pub const MINUTE: u64 = 60 * SECOND;
pub const HOUR: u64 = 60 * MINUTE;
pub const DAY: u64 = 24 * HOUR;

/// Each unit's size, then three lists of spellings:
///
/// - symbols, whose case matters. The first is its name;
/// - words, which may be in any case and take a plural `s`;
/// - lone letters, which are so easily something else that they count only in some places.
#[rustfmt::skip]
const UNITS: &[Entry] = &[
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

/// Words that are not converted, but must not pass in silence either.
const UNREAD: [&str; 9] = [
    "h",
    "d",
    "ps",
    "picosecond",
    "week",
    "month",
    "year",
    "ns",
    "w",
];

/// The scale that `--unit` asks for, which settles what a lone prefix means.
#[derive(Clone, Copy, PartialEq)]
pub enum UnitScale {
    Time,
    Thousands,
    Binary,
}

struct Entry {
    /// None for a lone prefix.
    scale: Option<UnitScale>,
    /// In nanoseconds or bytes, on each scale where it means anything.
    sizes: [Option<u64>; 3],
    spellings: [List; 3],
}

/// Spellings, with spaces between them.
type List = &'static str;

const fn time(size: u64, symbols: List, words: List, letters: List) -> Entry {
    Entry {
        scale: Some(UnitScale::Time),
        sizes: [Some(size), None, None],
        spellings: [symbols, words, letters],
    }
}

const fn thousands(power: u32, symbols: List, words: List, letters: List) -> Entry {
    bytes(
        UnitScale::Thousands,
        1000u64.pow(power),
        [symbols, words, letters],
    )
}

const fn binary(power: u32, symbols: List, words: List, letters: List) -> Entry {
    bytes(
        UnitScale::Binary,
        1024u64.pow(power),
        [symbols, words, letters],
    )
}

const fn bytes(scale: UnitScale, size: u64, spellings: [List; 3]) -> Entry {
    Entry {
        scale: Some(scale),
        sizes: [None, Some(size), Some(size)],
        spellings,
    }
}

const fn prefix(power: u32, as_time: Option<u64>, letters: List) -> Entry {
    let sizes = [as_time, Some(1000u64.pow(power)), Some(1024u64.pow(power))];
    Entry {
        scale: None,
        sizes,
        spellings: ["", "", letters],
    }
}

/// A place in `UNITS`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(u8);

#[derive(Clone, Copy)]
pub struct Spelled {
    pub unit: Unit,
    any_case: bool,
    pub is_letter: bool,
}

/// Five bits for each letter, and on top one for each of the last four that is a capital.
const CAPITALS: u64 = 0xf << 60;
const LONGEST: usize = 12;

static SPELLINGS: LazyLock<FxHashMap<u64, Spelled>> = LazyLock::new(|| {
    let mut spellings = FxHashMap::default();
    for unit in Unit::all() {
        let mut add = |word: &str, any_case: bool, is_letter: bool| {
            spellings.insert(
                pack(word.as_bytes()).0,
                Spelled {
                    unit,
                    any_case,
                    is_letter,
                },
            );
        };
        let [symbols, words, letters] = unit.entry().spellings.map(str::split_whitespace);
        symbols.for_each(|symbol| add(symbol, false, false));
        letters.for_each(|letter| add(letter, false, true));
        for word in words {
            add(word, true, false);
            add(&format!("{word}s"), true, false);
        }
    }
    spellings
});

/// The word at the start of `text` as a number, and its length. Of a longer word than any unit's,
/// only the start.
#[inline(always)]
fn pack(text: &[u8]) -> (u64, usize) {
    // The micro sign, and the Greek letter that looks the same, are read as `u`.
    let (mut letters, mut len) = match text {
        [0xc2, 0xb5, ..] | [0xce, 0xbc, ..] => (u64::from(b'u' & 31), 2),
        _ => (0, 0),
    };
    let mut capitals = 0;
    while let Some(&byte) = text
        .get(len)
        .filter(|byte| byte.is_ascii_alphabetic() && len < LONGEST)
    {
        letters = letters << 5 | u64::from(byte & 31);
        capitals = capitals << 1 | u64::from(!byte >> 5 & 1);
        len += 1;
    }
    (letters | capitals << 60, len)
}

/// The unit that the letters at the start of `text` spell, and how many bytes they take.
#[inline(always)]
pub fn spelled(text: &[u8]) -> Option<(Spelled, usize)> {
    let (word, len) = pack(text);
    if len == 0 {
        return None;
    }
    let in_any_case = || {
        SPELLINGS
            .get(&(word & !CAPITALS))
            .filter(|spelled| spelled.any_case)
    };
    Some((*SPELLINGS.get(&word).or_else(in_any_case)?, len))
}

/// The size of the unit with this spelling. A lone prefix is in 1024s.
pub fn bytes_in(name: &str) -> Option<u64> {
    let (spelled, _) = spelled(name.as_bytes()).filter(|&(_, len)| len == name.len())?;
    spelled.unit.size_on(UnitScale::Binary)
}

/// The unit at the start of what follows a number, and how far it reaches.
#[inline(always)]
pub fn after(rest: &[u8]) -> Option<(Spelled, usize)> {
    let gap = gap(rest);
    let (spelled, len) = spelled(&rest[gap..])?;
    let next = byte_at(rest, gap + len);
    // In `n=3 bytes=900` and `n: 3 min: 1`, the word starts the next pair.
    let is_name = gap > 0
        && (next == b'='
            || (spelled.any_case && matches!(rest[gap + len..], [b':', b' ', b'0'..=b'9', ..])));
    (!next.is_ascii_alphanumeric() && next != b'_' && !is_name).then_some((spelled, gap + len))
}

/// The length of the one space, perhaps a no-break one, that may come before a unit.
#[inline(always)]
pub fn gap(rest: &[u8]) -> usize {
    match rest {
        [b' ', ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xe2, 0x80, 0xaf, ..] => 3,
        _ => 0,
    }
}

/// Whether what follows a number looks like a unit that is not in the table.
pub fn is_unread(rest: &[u8]) -> bool {
    let word = &rest[gap(rest)..run_end(rest, gap(rest), u8::is_ascii_alphanumeric)];
    let singular = word
        .strip_suffix(b"s")
        .filter(|stem| stem.len() > 1)
        .unwrap_or(word);
    UNREAD
        .iter()
        .any(|unread| singular.eq_ignore_ascii_case(unread.as_bytes()))
}

impl Unit {
    pub const COUNT: usize = UNITS.len();

    pub fn parse(name: &str) -> Result<Self, String> {
        match spelled(name.as_bytes()) {
            Some((Spelled { unit, .. }, len)) if len == name.len() && unit.scale().is_some() => {
                Ok(unit)
            }
            _ => {
                let units = Self::all().filter(|unit| unit.scale().is_some());
                let names: Vec<_> = units.map(Self::name).collect();
                Err(format!("the units are {}", names.join(", ")))
            }
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..UNITS.len() as u8).map(Self)
    }

    pub fn name(self) -> &'static str {
        let mut spellings = self
            .entry()
            .spellings
            .into_iter()
            .flat_map(str::split_whitespace);
        spellings.next().unwrap_or_default()
    }

    /// Its number, under [`Self::COUNT`].
    #[inline(always)]
    pub fn place(self) -> usize {
        self.0.into()
    }

    /// None for a lone prefix, which has a size on several.
    pub fn scale(self) -> Option<UnitScale> {
        self.entry().scale
    }

    pub fn size_on(self, scale: UnitScale) -> Option<u64> {
        self.entry().sizes[scale as usize]
    }

    /// The unit of this scale that has this size.
    pub fn of_size(size: u64, scale: UnitScale) -> Option<Self> {
        Self::all().find(|unit| unit.scale().is_some() && unit.size_on(scale) == Some(size))
    }

    /// How many of this unit make `weight` of another.
    #[inline]
    pub(super) fn convert(self, weight: Decimal, from: Self) -> Result<Decimal, Note> {
        if self == from {
            return Ok(weight);
        }
        let scale = self.scale().ok_or(Note::WrongUnit)?;
        self.measure(
            weight.times(from.size_on(scale).ok_or(Note::WrongUnit)?),
            scale,
        )
    }

    /// How many of this unit make so many nanoseconds or bytes.
    pub(super) fn measure(self, amount: Decimal, scale: UnitScale) -> Result<Decimal, Note> {
        let weight = amount.over(self.size_on(scale).ok_or(Note::WrongUnit)?);
        weight.is_weight().then_some(weight).ok_or(Note::TooLarge)
    }

    fn entry(self) -> &'static Entry {
        &UNITS[self.place()]
    }
}

#[test]
fn every_spelling_is_read_as_its_own_unit() {
    for unit in Unit::all() {
        for word in unit
            .entry()
            .spellings
            .into_iter()
            .flat_map(str::split_whitespace)
        {
            let found = after(word.as_bytes()).map(|(spelled, len)| (spelled.unit, len));
            assert_eq!(found, Some((unit, word.len())), "{word}");
        }
    }
}
