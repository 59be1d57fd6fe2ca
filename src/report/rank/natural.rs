//! Defines the natural order of `--sort key`.
//!
//! Keys that are numbers come first, by value. The others follow in byte order, except that each
//! run of digits is compared as an integer.

use std::cmp::Ordering;

use super::amount::Entry;
use crate::number::parse_number;
use crate::text::scan::run_end;

/// The hint of a key that is not a number. It sorts after all the others.
const NOT_A_NUMBER: u64 = u64::MAX;

/// Returns an integer that sorts as the key's numeric value does, though close values may tie.
pub fn hint(key: &[u8]) -> u64 {
    parse_number(key).map_or(NOT_A_NUMBER, |number| {
        let bits = number.to_f64().to_bits();
        // This makes the bits of floats sort as unsigned integers.
        if number.is_negative() {
            !bits
        } else {
            bits | 1 << 63
        }
    })
}

/// Compares the keys of two entries, whose hints must come from [`hint`].
pub fn compare<A>(a: &Entry<'_, A>, b: &Entry<'_, A>) -> Ordering {
    let compare_exactly = || match a.hint {
        NOT_A_NUMBER => compare_text(a.key, b.key),
        _ => parse_number(a.key).cmp(&parse_number(b.key)),
    };
    a.hint
        .cmp(&b.hint)
        .then_with(compare_exactly)
        .then_with(|| a.key.cmp(b.key))
}

fn compare_text(mut a: &[u8], mut b: &[u8]) -> Ordering {
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let order = if x.is_ascii_digit() && y.is_ascii_digit() {
            take_integer(&mut a).cmp(&take_integer(&mut b))
        } else {
            a = &a[1..];
            b = &b[1..];
            x.cmp(y)
        };
        if order.is_ne() {
            return order;
        }
    }
    a.len().cmp(&b.len())
}

/// An integer of any size. Without leading zeros, the longer of two is the larger.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LongInteger<'a> {
    len: usize,
    digits: &'a [u8],
}

/// Removes the digits from the start of the text, and returns them.
fn take_integer<'a>(text: &mut &'a [u8]) -> LongInteger<'a> {
    let start = run_end(text, 0, |&byte| byte == b'0');
    let end = run_end(text, start, u8::is_ascii_digit);
    let digits = &text[start..end];
    *text = &text[end..];
    LongInteger {
        len: digits.len(),
        digits,
    }
}
