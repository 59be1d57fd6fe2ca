//! The order of `--sort key`: keys that are numbers first, by value; then the others, with each
//! run of digits in them compared as an integer.

use std::cmp::Ordering;

use crate::line::weight::whole_number;
use crate::text::scan::run_end;

const NOT_A_NUMBER: u64 = u64::MAX;

/// Orders as the key's value does, though close values may tie.
pub fn hint(key: &[u8]) -> u64 {
    whole_number(key).map_or(NOT_A_NUMBER, |number| {
        let bits = number.to_f64().to_bits();
        if number.is_negative() {
            !bits
        } else {
            bits | 1 << 63
        }
    })
}

/// Compares two keys, each with its [`hint`].
pub fn compare((a_hint, a): (u64, &[u8]), (b_hint, b): (u64, &[u8])) -> Ordering {
    let closely = || match a_hint {
        NOT_A_NUMBER => by_runs(a, b),
        _ => whole_number(a).cmp(&whole_number(b)),
    };
    a_hint
        .cmp(&b_hint)
        .then_with(closely)
        .then_with(|| a.cmp(b))
}

fn by_runs(mut a: &[u8], mut b: &[u8]) -> Ordering {
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let order = if x.is_ascii_digit() && y.is_ascii_digit() {
            take_integer(&mut a).cmp(&take_integer(&mut b))
        } else {
            (a, b) = (&a[1..], &b[1..]);
            x.cmp(y)
        };
        if order.is_ne() {
            return order;
        }
    }
    a.len().cmp(&b.len())
}

/// The leading digits, in a form that orders by value whatever their length.
fn take_integer<'a>(text: &mut &'a [u8]) -> (usize, &'a [u8]) {
    let start = run_end(text, 0, |&byte| byte == b'0');
    let end = run_end(text, start, u8::is_ascii_digit);
    let digits = &text[start..end];
    *text = &text[end..];
    (digits.len(), digits)
}
