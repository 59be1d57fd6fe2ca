//! Looks at many bytes at once, with the vector instructions that every x86-64 and ARM64 has.
//!
//! Many functions here take a `test` of 16 bytes at a time, built from [`equal`] and [`within`].
//! For example, `seek(text, 0, |b| equal(b, b',') | equal(b, b';'))` finds the first separator.

use std::ops::Range;

use wide::bytemuck::cast;
use wide::u8x16;

use crate::sys::cpu::append_block;
use crate::sys::vectors::{Vectors, first_bits};

/// The start and the end of a line, a field or a word.
pub type Span = [usize; 2];

/// [`PaddedText::append_to`] needs this much spare capacity, however short the text is.
pub const COPIED_BLOCK_BYTES: usize = 32;

/// Text that knows what follows it in its buffer, so that a fixed-size load may run past its end.
#[derive(Clone, Copy)]
pub struct PaddedText<'a> {
    /// The text, followed by any number of bytes that mean nothing.
    pub buffer: &'a [u8],
    pub len: usize,
}

impl<'a> PaddedText<'a> {
    /// Wraps text that has no padding. Every method still works, but more slowly.
    pub fn unpadded(text: &'a [u8]) -> Self {
        Self {
            buffer: text,
            len: text.len(),
        }
    }

    #[inline]
    pub fn text(self) -> &'a [u8] {
        &self.buffer[..self.len]
    }

    /// A part of the text. All that follows the part becomes its padding.
    #[inline]
    pub fn part(self, span: Range<usize>) -> Self {
        Self {
            buffer: &self.buffer[span.start..],
            len: span.end - span.start,
        }
    }

    /// Returns a bit for each of the 64 bytes from `from` on, set where `test` holds. Bits past the
    /// end of the text are clear.
    #[inline]
    pub fn mask(self, from: usize, test: impl Fn(u8x16) -> u8x16) -> u64 {
        let rest = &self.buffer[from..];
        let len = self.len - from;
        if let (Some(block), 1..=32) = (rest.first_chunk::<32>(), len) {
            mask(block, test) & (u64::MAX >> (64 - len))
        } else if let (Some(block), 1..) = (rest.first_chunk::<64>(), len) {
            mask(block, test) & (u64::MAX >> (64 - len.min(64)))
        } else {
            mask(&rest[..len], test)
        }
    }

    /// Like [`seek`], with loads that may run past the end of the text.
    #[inline(always)]
    pub fn seek(self, mut from: usize, test: impl Fn(u8x16) -> u8x16) -> usize {
        while from < self.len {
            let Some(block) = self
                .buffer
                .get(from..from + 16)
                .and_then(<[u8]>::first_chunk)
            else {
                return seek(self.text(), from, test);
            };
            match test(u8x16::from_array(*block)).to_bitmask() {
                0 => from += 16,
                found => return self.len.min(from + found.trailing_zeros() as usize),
            }
        }
        self.len
    }

    /// Appends the text to `out`. Short text is copied as one block of fixed size, which needs no
    /// call to `memcpy`.
    #[inline]
    pub fn append_to(self, out: &mut Vec<u8>) {
        match self.buffer.first_chunk::<COPIED_BLOCK_BYTES>() {
            Some(block) if self.len <= block.len() => append_block(out, block, self.len),
            _ => out.extend_from_slice(self.text()),
        }
    }
}

/// A short text, in a form that others are compared with in one step.
#[derive(Clone, Copy)]
pub struct Prefix {
    halves: [u8x16; 2],
    len: u8,
    /// A bit for each of its bytes.
    bits: u32,
}

impl Prefix {
    pub const LONGEST: usize = 32;

    /// Returns `None` if the text is too long.
    pub fn new(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; Self::LONGEST];
        bytes.get_mut(..text.len())?.copy_from_slice(text);
        Some(Self {
            halves: cast(bytes),
            len: text.len() as u8,
            bits: first_bits(text.len()) as u32,
        })
    }

    /// The `min` shows the compiler that no slice from here on is out of bounds.
    #[inline(always)]
    pub fn len(&self) -> usize {
        Self::LONGEST.min(self.len.into())
    }

    /// Whether these bytes start with it.
    #[inline(always)]
    pub fn starts(&self, bytes: &[u8; Self::LONGEST], vectors: Vectors) -> bool {
        let [low, high]: [u8x16; 2] = cast(*bytes);
        let same = vectors.bits([low.simd_eq(self.halves[0]), high.simd_eq(self.halves[1])]);
        !same & self.bits == 0
    }
}

/// Says of each byte whether it is one of these.
pub const fn byte_set(mut bytes: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    while let [byte, rest @ ..] = bytes {
        set[*byte as usize] = true;
        bytes = rest;
    }
    set
}

/// Returns a bit for each of the first 64 bytes of `text`, set where `test` holds. The lowest bit
/// is for the first byte.
#[inline(always)]
pub fn mask(text: &[u8], mut test: impl FnMut(u8x16) -> u8x16) -> u64 {
    let mut bits = |bytes: &[u8]| {
        let mut lanes = [0; 16];
        lanes[..bytes.len()].copy_from_slice(bytes);
        u64::from(test(u8x16::from_array(lanes)).to_bitmask())
    };
    let Some(last) = text.len().checked_sub(16) else {
        return bits(text) & ((1 << text.len()) - 1);
    };
    // Loads that would pass the end overlap the one before instead, which needs no branch.
    let mut mask = 0;
    for quarter in 0..4 {
        let at = last.min(16 * quarter);
        mask |= bits(&text[at..at + 16]) << at;
    }
    mask
}

/// Marks the bytes that equal `byte`.
#[inline]
pub fn equal(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.simd_eq(u8x16::splat(byte))
}

/// Marks the bytes from `low` to `high`, inclusive.
#[inline]
pub fn within(bytes: u8x16, low: u8, high: u8) -> u8x16 {
    let offset = bytes - u8x16::splat(low);
    offset.min(u8x16::splat(high - low)).simd_eq(offset)
}

/// Whether `test` holds for any byte.
#[inline]
pub fn any(text: &[u8], test: impl Fn(u8x16) -> u8x16) -> bool {
    text.chunks(64).any(|block| mask(block, &test) != 0)
}

/// The first position from `from` on where `test` holds, or the length of the text if there is
/// none. It is meant for short distances, where a loop over bytes would mispredict its exit.
#[inline]
pub fn seek(text: &[u8], mut from: usize, test: impl Fn(u8x16) -> u8x16) -> usize {
    while from < text.len() {
        // Near the end, the load starts earlier instead of running over.
        let start = from.min(text.len().saturating_sub(16));
        let found = match text[start..].first_chunk::<16>() {
            Some(block) => u64::from(test(u8x16::from_array(*block)).to_bitmask()),
            None => mask(text, &test),
        } >> (from - start);
        if found != 0 {
            return from + found.trailing_zeros() as usize;
        }
        from += 16;
    }
    text.len()
}

/// Given the mask of a block's backslashes, returns those that escape the next byte, as opposed to
/// being escaped themselves.
#[inline(always)]
pub fn escaping_backslashes(mut backslashes: u64) -> u64 {
    let mut escapes = 0;
    while backslashes != 0 {
        let first = backslashes & backslashes.wrapping_neg();
        escapes |= first;
        backslashes &= !(first | first << 1);
    }
    escapes
}

/// Goes back from `end` over the bytes that pass `test`, and returns where they start.
#[inline]
pub fn run_start(text: &[u8], end: usize, test: impl Fn(&u8) -> bool) -> usize {
    text[..end]
        .iter()
        .rposition(|byte| !test(byte))
        .map_or(0, |at| at + 1)
}

/// Goes forward from `start` over the bytes that pass `test`, and returns where they end.
#[inline]
pub fn run_end(text: &[u8], start: usize, test: impl Fn(&u8) -> bool) -> usize {
    text[start..]
        .iter()
        .position(|byte| !test(byte))
        .map_or(text.len(), |len| start + len)
}

/// The byte `back` places before `at`, or a space before the start.
#[inline]
pub fn before(text: &[u8], at: usize, back: usize) -> u8 {
    byte_at(text, at.wrapping_sub(back))
}

/// The byte at `at`, or a space past the end.
#[inline]
pub fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b' ')
}

/// Whether the bytes are UTF-8 and free of NUL.
pub fn is_text(bytes: &[u8]) -> bool {
    encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len()
        && memchr::memchr(0, bytes).is_none()
}

/// Folds text of at least 16 bytes into one value, with the starts of four vectors at a time.
///
/// Near the end the vectors overlap. So all text of up to 64 bytes takes one step, and the
/// processor has no loop whose length it must guess.
#[inline(always)]
pub fn fold_vectors<T>(len: usize, mut value: T, step: impl Fn(T, [usize; 4]) -> T) -> T {
    let last = len - 16;
    if len <= 64 {
        return step(value, [0, last.min(16), last.min(32), last]);
    }
    let mut base = 0;
    loop {
        value = step(value, [0, 16, 32, 48].map(|at| last.min(base + at)));
        base += 64;
        if base >= len {
            return value;
        }
    }
}

/// Gives what `a == b` gives, without a call to `memcmp`. The one in musl's C library compares a byte
/// at a time, and halved the speed of the static build on long lines.
#[inline(always)]
pub fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() || a.len() < 16 {
        return a == b;
    }
    let vector = |text: &[u8], at: usize| {
        u8x16::from_array(text[at..].first_chunk().copied().unwrap_or_default())
    };
    let differences = fold_vectors(
        a.len(),
        u8x16::ZERO,
        #[inline(always)]
        |all, starts| {
            let add = |all, &at: &usize| all | (vector(a, at) ^ vector(b, at));
            starts.iter().fold(all, add)
        },
    );
    equal(differences, 0).to_bitmask() == 0xffff
}

#[test]
fn same_bytes_sees_a_difference_in_any_byte_or_in_the_length() {
    for len in 0..140 {
        let text = vec![b'a'; len];
        assert!(same_bytes(&text, &text.clone()));
        assert!(!same_bytes(&text, &vec![b'a'; len + 1]));
        for at in 0..len {
            let mut other = text.clone();
            other[at] = b'b';
            assert!(!same_bytes(&text, &other), "{at} of {len}");
        }
    }
}
