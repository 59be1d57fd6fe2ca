//! Checks whether the number in a pair is only the first of several.
//!
//! The other doubt about pairs is a name that a line has twice. The search for names finds that,
//! because only it knows which pairs a line has.

use crate::text::blanks::is_blank;
use crate::text::scan::{byte_at, run_end};

/// Whether a list of numbers goes on after the one that ends at `end`. After a retry, nginx writes
/// `urt=0.004, 0.512`, and after a redirect, `urt=0.004 : 0.512`.
#[inline(always)]
pub fn has_another_number(text: &[u8], end: usize) -> bool {
    match &text[end..] {
        [b',', b' ', rest @ ..] | [b' ', b':', b' ', rest @ ..] => starts_with_lone_number(rest),
        _ => false,
    }
}

/// A number that starts a phrase, as in `n=3, 5 left`, is not part of the value before it.
fn starts_with_lone_number(text: &[u8]) -> bool {
    let start = usize::from(text.starts_with(b"-"));
    if !byte_at(text, start).is_ascii_digit() {
        return false;
    }
    let digits_end = run_end(text, start, |byte| byte.is_ascii_digit() || *byte == b'.');
    let unit_end = run_end(text, digits_end, u8::is_ascii_alphabetic);
    match &text[unit_end..] {
        [] | [b',' | b';' | b')' | b']' | b'}', ..] => true,
        [b' ' | b'\t', rest @ ..] => {
            let rest = rest.trim_ascii_start();
            let word = &rest[..run_end(rest, 0, |byte| !is_blank(byte))];
            let starts_pair = word.contains(&b'=') || word.ends_with(b":");
            starts_pair || !word.first().is_some_and(u8::is_ascii_alphabetic)
        }
        _ => false,
    }
}
