//! Encodes *records*, each of which is a key and a value, for a page or a temporary file.
//!
//! A record is the length of its key, the key, and the value. Most numbers are small, so small ones
//! take few bytes. Records are read only by the run that wrote them, so they are never checked.

use crate::number::decimal::Decimal;
use crate::text::scan::{COPIED_BLOCK_BYTES, PaddedText};

/// A value that can be written in a record and read back.
pub trait Stored: Copy + Default {
    /// The most that `put` appends.
    const MOST_BYTES: usize;

    /// Appends the value to `out`.
    fn put(&self, out: &mut Vec<u8>);

    /// Reads a value from the start of `bytes`, and moves past it.
    fn take(bytes: &mut &[u8]) -> Self;
}

/// With this much spare capacity, a buffer does not grow when the record is written.
#[inline(always)]
pub fn room_for_record<V: Stored>(key_len: usize) -> usize {
    u64::MOST_BYTES + key_len + COPIED_BLOCK_BYTES.max(V::MOST_BYTES)
}

#[inline(always)]
pub fn write_record(key: PaddedText<'_>, value: &impl Stored, out: &mut Vec<u8>) {
    (key.len as u64).put(out);
    key.append_to(out);
    value.put(out);
}

/// Reads the key of the first record, and moves on to its value.
#[inline(always)]
pub fn read_key<'r>(records: &mut &'r [u8]) -> PaddedText<'r> {
    let len = u64::take(records) as usize;
    let buffer = *records;
    *records = &buffer[len..];
    PaddedText { buffer, len }
}

pub fn records_in<V: Stored>(mut records: &[u8]) -> impl Iterator<Item = (PaddedText<'_>, V)> {
    std::iter::from_fn(move || {
        (!records.is_empty()).then(|| (read_key(&mut records), V::take(&mut records)))
    })
}

#[inline(always)]
fn take_bytes<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    let taken;
    (taken, *bytes) = bytes.split_at(N);
    taken.try_into().unwrap_or([0; N])
}

/// A small number is one byte. Any other is the greatest byte, and then its own eight.
impl Stored for u64 {
    const MOST_BYTES: usize = 9;

    #[inline(always)]
    fn put(&self, out: &mut Vec<u8>) {
        if *self < u8::MAX.into() {
            return out.push(*self as u8);
        }
        out.push(u8::MAX);
        out.extend_from_slice(&self.to_le_bytes());
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        match take_bytes(bytes) {
            [u8::MAX] => Self::from_le_bytes(take_bytes(bytes)),
            [small] => small.into(),
        }
    }
}

/// The first byte says which parts follow the low half of the whole part, since most need neither.
impl Stored for Decimal {
    const MOST_BYTES: usize = 25;

    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        let (whole, fraction) = self.floor_and_fraction();
        let is_large = i64::try_from(whole).is_err();
        out.push(u8::from(is_large) * HAS_HIGH_HALF + u8::from(fraction != 0) * HAS_FRACTION);
        out.extend_from_slice(&(whole as u64).to_le_bytes());
        if is_large {
            out.extend_from_slice(&((whole >> 64) as i64).to_le_bytes());
        }
        if fraction != 0 {
            out.extend_from_slice(&fraction.to_le_bytes());
        }
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        let [parts] = take_bytes(bytes);
        let low = i64::from_le_bytes(take_bytes(bytes));
        let mut take_if = |part| (parts & part != 0).then(|| i64::from_le_bytes(take_bytes(bytes)));
        let high = take_if(HAS_HIGH_HALF).unwrap_or(low >> 63);
        let fraction = take_if(HAS_FRACTION).unwrap_or(0);
        Self::new(
            i128::from(high) << 64 | i128::from(low as u64),
            fraction as u64,
        )
    }
}

const HAS_HIGH_HALF: u8 = 1;
const HAS_FRACTION: u8 = 2;

#[test]
fn decimals_come_back_as_they_were_put() {
    let edge = i128::from(i64::MAX);
    for whole in [
        0,
        1,
        -1,
        edge,
        edge + 1,
        -edge - 1,
        -edge - 2,
        1 << 64,
        -1 << 100,
    ] {
        for number in [0, 1, 999_999_999_999_999_999].map(|fraction| Decimal::new(whole, fraction))
        {
            let mut bytes = Vec::new();
            number.put(&mut bytes);
            assert!(bytes.len() <= Decimal::MOST_BYTES);
            let mut rest = &bytes[..];
            assert_eq!((Decimal::take(&mut rest), rest.len()), (number, 0));
        }
    }
}
