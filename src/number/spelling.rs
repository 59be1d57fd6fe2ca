//! Recognises the name of a unit in text, such as the `ms` of `5 ms`.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::unit::{Unit, UnitScale};
use crate::text::scan::{byte_at, run_end};

/// Words that look like units but are not converted, and so deserve a note. They match in any
/// case, which is how `H` and `NS` are caught although `h` and `ns` are units.
const UNSUPPORTED_UNITS: [&str; 9] = [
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

/// What one way to write a unit means.
#[derive(Clone, Copy)]
pub struct UnitSpelling {
    pub unit: Unit,
    /// Whether it is a word such as `second`, which may be in any case, and not a symbol.
    is_word: bool,
    /// Whether it is a letter such as `d` or `M`, which is often something other than a unit.
    pub is_lone_letter: bool,
}

/// A spelling that was found at the start of a text.
#[derive(Clone, Copy)]
pub struct FoundUnit {
    pub spelling: UnitSpelling,
    /// How many bytes it takes, including any space before it.
    pub len: usize,
}

/// The unit that follows a number, in a form that is small enough to cache.
#[derive(Clone, Copy)]
pub struct UnitSuffix {
    pub unit: Unit,
    /// How many bytes it takes, including any space before it.
    pub len: u8,
}

impl FoundUnit {
    #[inline]
    pub fn suffix(self) -> UnitSuffix {
        UnitSuffix {
            unit: self.spelling.unit,
            len: self.len as u8,
        }
    }
}

/// The unit at the start of `rest`, which is the text that follows a number.
#[inline]
pub fn unit_after_number(rest: &[u8]) -> Option<FoundUnit> {
    let space = space_len(rest);
    let FoundUnit { spelling, len } = look_up(&rest[space..])?;
    let end = space + len;
    let next = byte_at(rest, end);
    // In `n=3 bytes=900` and `n: 3 min: 1`, the word is the name of the next pair.
    let names_next_pair = space > 0
        && (next == b'='
            || (spelling.is_word && matches!(rest[end..], [b':', b' ', b'0'..=b'9', ..])));
    (!next.is_ascii_alphanumeric() && next != b'_' && !names_next_pair)
        .then_some(FoundUnit { spelling, len: end })
}

/// The length of the one space, perhaps a no-break one, that may come before a unit.
#[inline]
pub fn space_len(rest: &[u8]) -> usize {
    match rest {
        [b' ', ..] => 1,
        // These are U+00A0 and U+202F.
        [0xc2, 0xa0, ..] => 2,
        [0xe2, 0x80, 0xaf, ..] => 3,
        _ => 0,
    }
}

/// Whether the text that follows a number looks like a unit that cannot be converted.
pub fn starts_with_unsupported_unit(rest: &[u8]) -> bool {
    let start = space_len(rest);
    let word = &rest[start..run_end(rest, start, u8::is_ascii_alphanumeric)];
    let singular = word
        .strip_suffix(b"s")
        .filter(|stem| stem.len() > 1)
        .unwrap_or(word);
    UNSUPPORTED_UNITS
        .iter()
        .any(|unit| singular.eq_ignore_ascii_case(unit.as_bytes()))
}

/// Where the last number in `field` ends, if the word at `word_start` would be read as its unit.
/// With `-k 2 -W 1`, this lets the caller keep the key `h` of `4552 h` from being read as hours.
#[inline]
pub fn number_before_unit(line: &[u8], field: &Range<usize>, word_start: usize) -> Option<usize> {
    let end = word_start
        .checked_sub(1)
        .filter(|&end| field.start < end && end <= field.end)?;
    let is_unit = line[end] == b' '
        && line[end - 1].is_ascii_digit()
        && (unit_after_number(&line[end..]).is_some()
            || starts_with_unsupported_unit(&line[end..]))
        && !line[end..field.end].iter().any(u8::is_ascii_digit);
    is_unit.then_some(end)
}

/// How many bytes the unit with this name has. A lone prefix such as `M` is in 1024s.
pub fn bytes_per_unit(name: &str) -> Option<u64> {
    unit_named(name)?.size_on(UnitScale::Binary)
}

impl Unit {
    /// Reads the value of `--unit`. A lone prefix is refused, because it has no size of its own.
    pub fn parse(name: &str) -> Result<Self, String> {
        let has_size = |unit: &Self| unit.scale().is_some();
        unit_named(name).filter(has_size).ok_or_else(|| {
            let names: Vec<_> = Self::all().filter(has_size).map(Self::name).collect();
            format!("the units are {}", names.join(", "))
        })
    }
}

fn unit_named(name: &str) -> Option<Unit> {
    let found = look_up(name.as_bytes())?;
    (found.len == name.len()).then_some(found.spelling.unit)
}

/// The unit that the letters at the start of `text` spell.
#[inline]
fn look_up(text: &[u8]) -> Option<FoundUnit> {
    let PackedWord { key, len } = PackedWord::at_start_of(text);
    if len == 0 {
        return None;
    }
    let in_any_case = || {
        SPELLINGS
            .get(&(key & !PackedWord::CAPITALS))
            .filter(|spelling| spelling.is_word)
    };
    let spelling = *SPELLINGS.get(&key).or_else(in_any_case)?;
    Some(FoundUnit { spelling, len })
}

/// Every spelling of every unit, by the key of its [`PackedWord`].
static SPELLINGS: LazyLock<FxHashMap<u64, UnitSpelling>> = LazyLock::new(|| {
    let mut spellings = FxHashMap::default();
    let mut add = |text: &str, spelling: UnitSpelling| {
        spellings.insert(PackedWord::at_start_of(text.as_bytes()).key, spelling);
    };
    for unit in Unit::all() {
        let names = unit.names();
        let symbol = UnitSpelling {
            unit,
            is_word: false,
            is_lone_letter: false,
        };
        for text in names.symbols.split_whitespace() {
            add(text, symbol);
        }
        for text in names.letters.split_whitespace() {
            add(
                text,
                UnitSpelling {
                    is_lone_letter: true,
                    ..symbol
                },
            );
        }
        for text in names.words.split_whitespace() {
            let word = UnitSpelling {
                is_word: true,
                ..symbol
            };
            add(text, word);
            add(&format!("{text}s"), word);
        }
    }
    spellings
});

/// A word packed into one integer, so that it can be hashed and compared in one step.
struct PackedWord {
    /// Each letter takes five bits. The top four bits say which of the last four are capitals.
    key: u64,
    /// How many bytes of the text were packed.
    len: usize,
}

impl PackedWord {
    const CAPITALS: u64 = 0xf << 60;
    /// This many letters fit below the capitals, and no unit has a longer name.
    const MAX_LEN: usize = 12;

    #[inline]
    fn at_start_of(text: &[u8]) -> Self {
        let mut letters = 0;
        let mut capitals = 0;
        let mut len = 0;
        // The micro sign, and the Greek letter that looks the same, are read as `u`.
        if let [0xc2, 0xb5, ..] | [0xce, 0xbc, ..] = text {
            letters = u64::from(b'u' & 31);
            len = 2;
        }
        while let Some(&byte) = text
            .get(len)
            .filter(|byte| byte.is_ascii_alphabetic() && len < Self::MAX_LEN)
        {
            // In ASCII, the low five bits give the letter, and the next is clear in a capital.
            letters = letters << 5 | u64::from(byte & 31);
            capitals = capitals << 1 | u64::from(!byte >> 5 & 1);
            len += 1;
        }
        Self {
            key: letters | capitals << 60,
            len,
        }
    }
}

#[test]
fn every_spelling_is_read_as_its_own_unit() {
    for unit in Unit::all() {
        for name in unit.names().all() {
            let found =
                unit_after_number(name.as_bytes()).map(|found| (found.spelling.unit, found.len));
            assert_eq!(found, Some((unit, name.len())), "{name}");
        }
    }
}
