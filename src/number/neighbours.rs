//! Decides from the bytes beside a number whether it is *set apart*: whether it is clearly a value
//! of its own, as in `size=24` or `took 5 ms`, and not a part of a date, a duration or an id.
//!
//! Such a number may take the fast paths. Any other is sent to the slower checks, which decide.

use super::duration;
use super::nan::ends_in_nan;
use super::rate::Rate;
use super::spelling::{self, UnitSuffix};
use crate::text::scan::{before, byte_set};

/// Says of each byte whether a number that directly follows it starts a new value.
const STARTS_NEW_VALUE: [bool; 256] = byte_set(b"\t!\"#%&()*;<=>?@[\\]^`{|}~");

/// What the text after a number means for it.
#[derive(Clone, Copy, Default)]
pub struct Ending {
    pub unit: Option<UnitSuffix>,
    pub rate: Option<Rate>,
    /// Whether the text cannot change how the number is read. A lone letter may or may not be a
    /// unit, other letters may continue a hex number, and a later `nan` is the real last value.
    pub is_unambiguous: bool,
    /// The unit and the rate as one number, which is 0 if there is neither.
    pub code: u32,
}

impl Ending {
    /// The ending of a number that has nothing of its own after it.
    pub const EMPTY: Self = Self {
        unit: None,
        rate: None,
        is_unambiguous: true,
        code: 0,
    };

    /// Reads what follows the number that ends at `number_end`.
    #[inline(never)]
    pub fn read(line: &[u8], number_end: usize, field_end: usize) -> Self {
        // A `/` that ends the field is a separator, and not that of `/s`.
        let is_cut_off = number_end == field_end && line.get(number_end) == Some(&b'/');
        let rate = Rate::after_number(&line[number_end..]).filter(|_| !is_cut_off);
        let found = spelling::unit_after_number(&line[number_end..]);
        let is_unambiguous = match (&found, &line[number_end..field_end]) {
            (Some(found), _) => !found.spelling.is_lone_letter,
            (None, [first, ..]) if first.is_ascii_alphabetic() => false,
            (None, rest) => {
                rest.len() < " nan".len() || !ends_in_nan(&line[..field_end], number_end)
            }
        };
        let unit = found.map(|found| found.suffix());
        let of_unit = unit.map_or(0, |unit| {
            (unit.unit.place() as u32) << 8 | u32::from(unit.len)
        });
        let of_rate = rate.map_or(0, |rate| rate.code() as u32 + 1);
        Self {
            unit,
            rate,
            is_unambiguous,
            code: of_rate << 16 | of_unit,
        }
    }
}

/// Whether the number that starts at `start` of `field`, sign included, is set apart. In a field
/// that the user chose, it must also be the only number.
#[inline(always)]
pub fn is_set_apart(field: &[u8], start: usize, ending: Ending, is_chosen_field: bool) -> bool {
    let starts_new_value = match before(field, start, 1) {
        // It may be the last part of `1min 30s`.
        b' ' if ending.unit.is_some() => !duration::follows_part_and_space(field, start),
        // A signed number after a digit may be the zone of `12:30 +0200`. Signs sort before digits.
        b' ' => field[start] >= b'0' || !before(field, start, 2).is_ascii_digit(),
        // It may end `1,234`, `12:30`, `fe80::1` or `[::1]:80`.
        b':' | b',' => {
            !matches!(before(field, start, 2), b'0'..=b':' | b'a'..=b'f' | b'A'..=b'F' | b']')
        }
        byte => STARTS_NEW_VALUE[usize::from(byte)],
    };
    starts_new_value
        && ending.is_unambiguous
        && !(is_chosen_field && field[..start].iter().any(u8::is_ascii_digit))
}
