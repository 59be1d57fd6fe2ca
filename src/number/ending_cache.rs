//! A fast path that remembers what the text after a number means. A log has few different endings,
//! such as ` ms` or ` bytes`, and one lookup here is cheaper than reading the word again.

use super::neighbours::Ending;
use crate::text::scan::{PaddedText, within};

/// How many bits of a key's hash choose its slot.
const SLOT_BITS: u32 = 4;
/// 2^64 divided by the golden ratio. Multiplying by it mixes every byte into the top bits.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The endings of up to seven bytes that were seen last. A new one replaces the one in its slot.
#[derive(Clone, Default)]
pub struct EndingCache([Slot; 1 << SLOT_BITS]);

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The bytes of the ending, with one bit set above them. That bit records their number, and
    /// keeps every key different from the 0 of an unused slot. The top bits say how many of the
    /// bytes lie in the field.
    key: u64,
    ending: Ending,
}

impl EndingCache {
    /// Gives the same answer as [`Ending::read`].
    #[inline(always)]
    pub fn get(&mut self, line: PaddedText<'_>, number_end: usize, field_end: usize) -> Ending {
        let len = line.len - number_end;
        let ends_field = number_end == field_end;
        let Some(&bytes) = line.buffer[number_end..].first_chunk::<8>() else {
            return Ending::read(line.text(), number_end, field_end);
        };
        if ends_field && (len == 0 || starts_next_field(bytes)) {
            return Ending::EMPTY;
        }
        if len >= 8 {
            return read_long(line, number_end, field_end);
        }
        let length_bit = 1 << (8 * len);
        let in_field = (field_end - number_end) as u64;
        let key = u64::from_le_bytes(bytes) & (length_bit - 1) | length_bit | in_field << 60;
        let slot = &mut self.0[(key.wrapping_mul(HASH_MULTIPLIER) >> (64 - SLOT_BITS)) as usize];
        if slot.key != key {
            slot.key = key;
            slot.ending = Ending::read(line.text(), number_end, field_end);
        }
        slot.ending
    }
}

/// Whether these bytes start with a separator, padding or another number. None of those can be a unit.
#[inline(always)]
fn starts_next_field(bytes: [u8; 8]) -> bool {
    match bytes {
        [b' ', next, ..] => matches!(next, b' ' | b'0'..=b'9'),
        [next, ..] => next == b'\t' || next.is_ascii_punctuation(),
    }
}

/// Another pair, such as ` size=`, is no unit either.
#[inline]
fn read_long(line: PaddedText<'_>, number_end: usize, field_end: usize) -> Ending {
    let name_end = line.seek(number_end + 1, |bytes| !within(bytes, b'a', b'z'));
    if number_end == field_end
        && line.buffer[number_end] == b' '
        && line.text().get(name_end) == Some(&b'=')
    {
        return Ending::EMPTY;
    }
    Ending::read(line.text(), number_end, field_end)
}
