//! Units of time and size.

use std::ops::Range;

use crate::base::decimal::Decimal;
use crate::base::notes::{Note, Sample};
use crate::base::scan::{before, byte_at, run_end};

/// Each unit's name, and its size in nanoseconds or bytes. The first `TIMES` are times.
const UNITS: [(&str, u64); 15] = [
    ("ns", 1),
    ("us", 1_000),
    ("ms", 1_000_000),
    ("s", 1_000_000_000),
    ("min", 60_000_000_000),
    ("h", 3_600_000_000_000),
    ("B", 1),
    ("kB", 1_000),
    ("MB", 1_000_000),
    ("GB", 1_000_000_000),
    ("TB", 1_000_000_000_000),
    ("KiB", 1 << 10),
    ("MiB", 1 << 20),
    ("GiB", 1 << 30),
    ("TiB", 1 << 40),
];
const TIMES: usize = 6;

/// Other spellings, which are not converted but must not pass in silence either. Each may also
/// take a plural `s`, and any case.
const LOOKALIKES: [(&str, &str); 15] = [
    ("ns", "ns nsec nanosecond nano"),
    ("us", "usec microsecond micro"),
    ("ms", "msec millisecond milli"),
    ("s", "sec second"),
    ("min", "min minute"),
    ("h", "h hr hour"),
    ("B", "b byte"),
    ("kB", "kb kbyte kilobyte"),
    ("MB", "mb mbyte megabyte"),
    ("GB", "gb gbyte gigabyte"),
    ("TB", "tb terabyte"),
    ("KiB", "ki kib"),
    ("MiB", "mi mib"),
    ("GiB", "gi gib"),
    ("", "d day k m g t ps pb ti tib"),
];

/// A place in `UNITS`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(usize);

impl Unit {
    pub fn parse(name: &str) -> Result<Self, String> {
        match Self::at_start(name.as_bytes()) {
            Some((unit, len)) if len == name.len() => Ok(unit),
            _ => Err(format!(
                "the units are {}",
                UNITS.map(|(name, _)| name).join(", ")
            )),
        }
    }

    pub fn name(self) -> &'static str {
        UNITS[self.0].0
    }

    /// The unit at the start of what follows a number, and how far it reaches.
    #[inline(always)]
    pub(super) fn after(rest: &[u8]) -> Option<(Self, usize)> {
        let gap = gap(rest);
        let (unit, len) = Self::at_start(&rest[gap..])?;
        let next = byte_at(rest, gap + len);
        (!next.is_ascii_alphanumeric() && next != b'_').then_some((unit, gap + len))
    }

    /// A match, because it runs for every weight. A test holds it to `UNITS`.
    #[inline(always)]
    fn at_start(text: &[u8]) -> Option<(Self, usize)> {
        let (place, len) = match text {
            [b'n', b's', ..] => (0, 2),
            [b'u', b's', ..] => (1, 2),
            // The micro sign, and the Greek letter that looks the same.
            [0xc2, 0xb5, b's', ..] | [0xce, 0xbc, b's', ..] => (1, 3),
            [b'm', b's', ..] => (2, 2),
            [b's', ..] => (3, 1),
            [b'm', b'i', b'n', ..] => (4, 3),
            [b'h', ..] => (5, 1),
            [b'B', ..] => (6, 1),
            [b'k' | b'K', b'B', ..] => (7, 2),
            [b'M', b'B', ..] => (8, 2),
            [b'G', b'B', ..] => (9, 2),
            [b'T', b'B', ..] => (10, 2),
            [b'K', b'i', b'B', ..] => (11, 3),
            [b'M', b'i', b'B', ..] => (12, 3),
            [b'G', b'i', b'B', ..] => (13, 3),
            [b'T', b'i', b'B', ..] => (14, 3),
            _ => return None,
        };
        Some((Self(place), len))
    }

    pub(super) fn convert(self, weight: Decimal, wanted: Self) -> Result<Decimal, Note> {
        if self == wanted {
            return Ok(weight);
        }
        if (self.0 < TIMES) != (wanted.0 < TIMES) {
            return Err(Note::WrongUnit);
        }
        let converted = weight.times(UNITS[self.0].1).over(UNITS[wanted.0].1);
        if converted.is_weight() {
            Ok(converted)
        } else {
            Err(Note::TooLarge)
        }
    }
}

/// The length of the one space, perhaps a no-break one, that may come before a unit.
#[inline(always)]
fn gap(rest: &[u8]) -> usize {
    match rest {
        [b' ', ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xe2, 0x80, 0xaf, ..] => 3,
        _ => 0,
    }
}

/// Whether the number seems to be in a unit that went unread: `5 sec`, or the end of `1m30s`.
pub fn is_unread(line: &[u8], number: &Range<usize>, has_unit: bool, wanted: Unit) -> bool {
    if has_unit {
        return matches!(before(line, number.start, 1), b'm' | b'h' | b'd')
            && before(line, number.start, 2).is_ascii_digit();
    }
    let start = number.end + gap(&line[number.end..]);
    let word = &line[start..run_end(line, start, u8::is_ascii_alphanumeric)];
    let singular = word.strip_suffix(b"s").unwrap_or(word);
    let is_word = |spelling: &str| {
        [word, singular]
            .iter()
            .any(|form| form.eq_ignore_ascii_case(spelling.as_bytes()))
    };
    let is_other = |(name, spellings): &(&str, &str)| {
        *name != wanted.name() && spellings.split(' ').any(is_word)
    };
    !word.is_empty() && LOOKALIKES.iter().any(is_other)
}

/// The units that weights carried while none was asked for.
#[derive(Clone, Default)]
pub struct UnitsSeen([Sample; UNITS.len()]);

impl UnitsSeen {
    #[inline]
    pub(super) fn add(&mut self, unit: Unit, line: &[u8], times: u64) {
        self.0[unit.0].add(line, times);
    }

    pub fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// A remark if different units of one kind were added up.
    pub fn remark(&self) -> Option<String> {
        let (mut all, mut names) = (Sample::default(), Vec::new());
        for kind in [0..TIMES, TIMES..UNITS.len()] {
            let seen: Vec<usize> = kind.filter(|&unit| self.0[unit].lines > 0).collect();
            for &unit in seen.iter().filter(|_| seen.len() > 1) {
                all.merge(&self.0[unit]);
                names.push(UNITS[unit].0);
            }
        }
        let first = names.first()?;
        let what = format!("weighed in mixed units ({})", names.join(", "));
        Some(format!(
            "{}; --unit {first} converts them",
            all.describe(&what)
        ))
    }
}

#[test]
fn every_unit_is_read_by_its_own_name() {
    for (name, _) in UNITS {
        assert_eq!(Unit::parse(name).map(Unit::name), Ok(name));
    }
}
