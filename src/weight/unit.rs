//! Units of time and size.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::base::decimal::Decimal;
use crate::base::notes::{Note, Sample};
use crate::base::scan::{before, byte_at, run_end};
use Kind::{Size, Time};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Time,
    Size,
}

struct Entry {
    kind: Kind,
    /// In nanoseconds or bytes.
    size: u64,
    /// Its name, then its other symbols. Their case matters.
    symbols: &'static [&'static str],
    /// Spellings that are not converted, but must not pass in silence either. They may be in any
    /// case, and take a plural `s`.
    words: &'static str,
}

const fn unit(
    kind: Kind,
    size: u64,
    symbols: &'static [&'static str],
    words: &'static str,
) -> Entry {
    Entry {
        kind,
        size,
        symbols,
        words,
    }
}

#[rustfmt::skip]
const UNITS: &[Entry] = &[
    unit(Time, 1, &["ns"], "ns nsec nanosecond nano"),
    // The micro sign, and the Greek letter that looks the same.
    unit(Time, 1_000, &["us", "µs", "μs"], "usec microsecond micro"),
    unit(Time, 1_000_000, &["ms"], "msec millisecond milli"),
    unit(Time, 1_000_000_000, &["s"], "sec second"),
    unit(Time, 60_000_000_000, &["min"], "min minute"),
    unit(Time, 3_600_000_000_000, &["h"], "h hr hour"),
    unit(Size, 1, &["B"], "b byte"),
    unit(Size, 1_000, &["kB", "KB"], "kb kbyte kilobyte"),
    unit(Size, 1_000_000, &["MB"], "mb mbyte megabyte"),
    unit(Size, 1_000_000_000, &["GB"], "gb gbyte gigabyte"),
    unit(Size, 1_000_000_000_000, &["TB"], "tb terabyte"),
    unit(Size, 1 << 10, &["KiB"], "ki kib"),
    unit(Size, 1 << 20, &["MiB"], "mi mib"),
    unit(Size, 1 << 30, &["GiB"], "gi gib"),
    unit(Size, 1 << 40, &["TiB"], ""),
];

/// Words like those of an entry, of no unit in the table.
const UNREAD: &str = "d day k m g t ps pb ti tib";

static SYMBOLS: LazyLock<FxHashMap<&[u8], Unit>> = LazyLock::new(|| {
    let symbols = |unit: Unit| {
        unit.entry()
            .symbols
            .iter()
            .map(move |symbol| (symbol.as_bytes(), unit))
    };
    Unit::all().flat_map(symbols).collect()
});

/// A place in `UNITS`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(usize);

impl Unit {
    pub fn parse(name: &str) -> Result<Self, String> {
        SYMBOLS.get(name.as_bytes()).copied().ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            format!("the units are {}", names.join(", "))
        })
    }

    pub fn name(self) -> &'static str {
        self.entry().symbols[0]
    }

    fn all() -> impl Iterator<Item = Self> {
        (0..UNITS.len()).map(Self)
    }

    fn entry(self) -> &'static Entry {
        &UNITS[self.0]
    }

    /// The unit at the start of what follows a number, and how far it reaches.
    #[inline(always)]
    pub(super) fn after(rest: &[u8]) -> Option<(Self, usize)> {
        let gap = gap(rest);
        let micro = 2 * usize::from(matches!(rest[gap..], [0xc2, 0xb5, ..] | [0xce, 0xbc, ..]));
        let end = run_end(rest, gap + micro, u8::is_ascii_alphanumeric);
        let unit = SYMBOLS.get(&rest[gap..end])?;
        (byte_at(rest, end) != b'_').then_some((*unit, end))
    }

    pub(super) fn convert(self, weight: Decimal, wanted: Self) -> Result<Decimal, Note> {
        if self == wanted {
            return Ok(weight);
        }
        if self.entry().kind != wanted.entry().kind {
            return Err(Note::WrongUnit);
        }
        let converted = weight.times(self.entry().size).over(wanted.entry().size);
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
    let others = Unit::all()
        .filter(|&unit| unit != wanted)
        .map(|unit| unit.entry().words);
    !word.is_empty()
        && others
            .chain([UNREAD])
            .flat_map(str::split_whitespace)
            .any(is_word)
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
        for kind in [Time, Size] {
            let is_seen = |unit: &Unit| unit.entry().kind == kind && self.0[unit.0].lines > 0;
            let seen: Vec<Unit> = Unit::all().filter(is_seen).collect();
            for unit in seen.iter().filter(|_| seen.len() > 1) {
                all.merge(&self.0[unit.0]);
                names.push(unit.name());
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
