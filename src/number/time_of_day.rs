//! Tells a time of day from a duration, since `12:30:45` could be either.

use super::end_pattern::VISIBLE_BYTES;
use super::spelling;
use crate::text::scan::before;
use crate::time::{ends_in_stamp, starts_of_last_clock};

/// Every time has a colon this close to its end. Looking for it spares most lines the other checks.
const LONGEST_AFTER_COLON: usize = ":12.123456789 +0200".len();

/// Whether the digits that end at `end` belong to a time of day. They do if the time follows a
/// date, has a zone or AM or PM, or starts a line that goes on with a message.
pub fn is_time_of_day(text: &[u8], end: usize) -> bool {
    let (head, rest) = text.split_at(end);
    let starts_word = |start| !matches!(before(head, start, 1), b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'.');
    let starts_line = |start: usize| {
        let is_lead = |byte: &u8| byte.is_ascii_whitespace() || b"[(<".contains(byte);
        head[..start].iter().all(is_lead)
    };
    head[end.saturating_sub(LONGEST_AFTER_COLON)..].contains(&b':')
        && (ends_in_stamp(head)
            || (starts_with_zone_or_am_pm(rest) && starts_of_last_clock(head).any(starts_word))
            || (end <= VISIBLE_BYTES
                && is_message(rest)
                && starts_of_last_clock(head).any(starts_line)))
}

fn starts_with_zone_or_am_pm(rest: &[u8]) -> bool {
    let mut words = rest[spelling::space_len(rest)..].split(|byte| !byte.is_ascii_alphanumeric());
    matches!(
        words.next(),
        Some(b"AM" | b"PM" | b"am" | b"pm" | b"Z" | b"UTC" | b"GMT")
    )
}

/// Whether the text after a number has words, and does not start with a unit.
fn is_message(rest: &[u8]) -> bool {
    spelling::unit_after_number(rest).is_none()
        && rest
            .iter()
            .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}
