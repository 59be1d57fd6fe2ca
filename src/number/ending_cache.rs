//! A fast path that remembers what the text after a number means. A log has few different endings,
//! such as ` ms` or ` bytes`, and one lookup here is cheaper than reading the word again.

use super::neighbours::Ending;
use crate::sys::cpu::window;
use crate::text::scan::{PaddedText, Span, byte_set, within};

/// How many bits of a key's hash choose its slot.
const SLOT_BITS: u32 = 4;
/// 2^64 divided by the golden ratio. Multiplying by it mixes every byte into the top bits.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The endings of up to seven bytes that were seen last. A new one replaces the one in its slot.
#[derive(Clone, Default)]
pub struct EndingCache([Slot; 1 << SLOT_BITS]);

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The bytes of a short ending, with one bit set above them. That bit records their number, and
    /// keeps every key different from the 0 of an unused slot. The top bits say how many of the
    /// bytes lie in the field.
    key: u64,
    ending: Ending,
}

impl EndingCache {
    /// Gives the same answer as [`Ending::read`]. All the places count from the start of `text`.
    #[inline(always)]
    pub fn get(
        &mut self,
        text: &[u8],
        line: &Span,
        number_end: usize,
        field_end: usize,
    ) -> &Ending {
        let len = line[1] - number_end;
        let mut key = 0;
        if let Some(&bytes) = window(text, number_end) {
            if number_end == field_end && (len == 0 || starts_next_field(bytes)) {
                return &Ending::EMPTY;
            }
            if len < 8 {
                let length_bit = 1 << (8 * len);
                let in_field = (field_end - number_end) as u64;
                key = u64::from_le_bytes(bytes) & (length_bit - 1) | length_bit | in_field << 60;
            }
        }
        let slot = &mut self.0[(key.wrapping_mul(HASH_MULTIPLIER) >> (64 - SLOT_BITS)) as usize];
        if key == 0 || slot.key != key {
            slot.key = key;
            slot.read(text, line, number_end, field_end);
        }
        &slot.ending
    }
}

impl Slot {
    #[cold]
    #[inline(never)]
    fn read(&mut self, text: &[u8], &[start, end]: &Span, number_end: usize, field_end: usize) {
        let line = PaddedText::unpadded(text).part(start..end);
        let (number_end, field_end) = (number_end - start, field_end - start);
        // Another pair, such as ` size=`, is no unit.
        let name_end = line.seek(number_end + 1, |bytes| !within(bytes, b'a', b'z'));
        let is_pair = line.text().get(name_end) == Some(&b'=') && line.buffer[number_end] == b' ';
        self.ending = match is_pair && number_end == field_end {
            true => Ending::EMPTY,
            false => Ending::read(line.text(), number_end, field_end),
        };
    }
}

/// Whether these bytes start with a separator, padding or another number. None of those can be a unit.
#[inline(always)]
fn starts_next_field(bytes: [u8; 8]) -> bool {
    const AFTER_SPACE: [bool; 256] = byte_set(b" 0123456789");
    match bytes {
        [b' ', next, ..] => AFTER_SPACE[usize::from(next)],
        [next, ..] => next == b'\t' || next.is_ascii_punctuation(),
    }
}
