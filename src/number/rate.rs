//! Recognises a rate after a number, such as `MB/s`, `req/min` or `Mbps`. Rates are never converted,
//! so this serves only the notes.

use std::fmt;

use super::spelling::{space_len, unit_after_number};
use super::unit::{SECOND, Unit, UnitScale};
use crate::text::scan::{byte_at, run_end};

/// What makes one rate comparable with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rate {
    /// The unit of time that it is per.
    per: Unit,
    /// If it is in bits, the power of 1000 that its prefix stands for.
    pub bits: Option<u8>,
}

const PREFIXES: [&str; 5] = ["", "k", "M", "G", "T"];

impl Rate {
    /// A number that stands for it, and sorts as it does.
    pub fn code(self) -> i32 {
        (self.per.place() as i32) << 8 | self.bits.map_or(0, |power| i32::from(power) + 1)
    }

    pub fn of_code(code: i32) -> Option<Self> {
        Some(Self {
            per: Unit::all().nth(code as usize >> 8)?,
            bits: (code as u8).checked_sub(1),
        })
    }

    /// The rate at the start of `rest`, which is the text that follows a number.
    #[inline]
    pub fn after_number(rest: &[u8]) -> Option<Self> {
        let start = space_len(rest);
        let end = run_end(rest, start, u8::is_ascii_alphabetic);
        let word = &rest[start..end];
        if byte_at(rest, end) == b'/' {
            return Some(Self {
                per: unit_of_time(&rest[end + 1..])?,
                bits: bit_prefix(word),
            });
        }
        // In `n=3 mbps=9`, the word is the name of the next pair.
        let bits = bit_prefix(word.strip_suffix(b"ps")?).filter(|_| byte_at(rest, end) != b'=')?;
        Some(Self {
            per: Unit::of_size(SECOND, UnitScale::Time)?,
            bits: Some(bits),
        })
    }
}

/// The unit of time that `text` starts with, unless that only starts a path.
fn unit_of_time(text: &[u8]) -> Option<Unit> {
    let found = unit_after_number(text).filter(|_| space_len(text) == 0)?;
    let goes_on =
        matches!(text[found.len..], [b'/', ..] | [b'.' | b'-', b'0'..=b'9' | b'a'..=b'z', ..]);
    let is_time = !goes_on && !found.spelling.is_lone_letter;
    Some(found.spelling.unit).filter(|unit| is_time && unit.scale() == Some(UnitScale::Time))
}

/// If the word is `b`, `bit` or `bits` after a prefix, the power of 1000 of that prefix.
fn bit_prefix(word: &[u8]) -> Option<u8> {
    let prefix = [&b"b"[..], b"bit", b"bits"]
        .into_iter()
        .find_map(|end| word.strip_suffix(end))?;
    let power = PREFIXES
        .iter()
        .position(|known| prefix.eq_ignore_ascii_case(known.as_bytes()))?;
    Some(power as u8)
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let per = self.per.name();
        match self.bits {
            Some(power) => write!(f, "{}bit/{per}", PREFIXES[usize::from(power)]),
            None => write!(f, "per {per}"),
        }
    }
}
