//! Finds the first stamp that stands alone in a line.

use std::ops::Range;

use super::cursor::names_a_month;
use super::stamp::{Largest, Stamp};

/// Reads one stamp that starts at an index of a text.
type Reader = fn(&[u8], usize) -> Option<(Stamp, usize)>;

impl Stamp {
    /// The first stamp of a built-in form that stands alone. A Unix time must start the line.
    #[inline]
    pub fn find(line: &[u8]) -> Option<Self> {
        let first = line.iter().position(|byte| !b" \t[(\"".contains(byte))?;
        match Self::read_at(line, first) {
            Some((stamp, _)) => Some(stamp),
            None => search(line, first + 1..line.len(), Self::read_calendar_at),
        }
    }

    /// The first stamp of a built-in form that starts in `field`. It may run on past its end.
    #[inline]
    pub fn find_in_field(line: &[u8], field: Range<usize>) -> Option<Self> {
        if field.is_empty() {
            return None;
        }
        match Self::read_at(line, field.start) {
            Some((stamp, _)) => Some(stamp),
            None => search(line, field.start + 1..field.end, Self::read_at),
        }
    }
}

/// The first stamp that stands alone and has one of these `starts`.
#[inline(never)]
fn search(line: &[u8], starts: Range<usize>, read: Reader) -> Option<Stamp> {
    starts
        .filter(|&at| matches!(line[at], b'0'..=b'9' | b'A'..=b'W') && starts_word(line, at))
        .find_map(|at| {
            let (stamp, _) = read(line, at)?;
            let is_a_tail = stamp.largest == Largest::Hour && claims_time_of_day(&line[..at]);
            (!is_a_tail).then_some(stamp)
        })
}

/// Whether the text at `at` is no part of a longer word, number or path.
#[inline]
pub(super) fn starts_word(line: &[u8], at: usize) -> bool {
    match line[..at] {
        [.., last, b'-' | b'/' | b'.' | b'_'] | [.., last] => !last.is_ascii_alphanumeric(),
        [] => true,
    }
}

/// Whether what looks like a time of day after this text is only the end of something else: of an
/// address, or of a stamp whose date could not be read.
fn claims_time_of_day(before: &[u8]) -> bool {
    if let Some(before) = before.strip_suffix(b":") {
        let mut word = before
            .iter()
            .rev()
            .take_while(|c| c.is_ascii_alphanumeric());
        return word.all(u8::is_ascii_hexdigit) || ends_in_date(before);
    }
    ends_in_date(before)
}

/// Whether the text ends in something like a date, such as `03/05/2026` or `Feb 30`.
fn ends_in_date(text: &[u8]) -> bool {
    let mut words = text
        .rsplit(|byte| !byte.is_ascii_alphanumeric() && !b"-/.".contains(byte))
        .filter(|word| word.iter().any(u8::is_ascii_alphanumeric) && *word != b"at");
    let Some(last) = words.next() else {
        return false;
    };
    // A day and a year may come between a month and the time.
    let mut near = [last].into_iter().chain(words).take(3);
    let name = near.find(|word| !word[0].is_ascii_digit() || word.len() > 4);
    is_like_date(last)
        || name.is_some_and(|name| names_a_month(name.strip_suffix(b".").unwrap_or(name)))
}

/// Whether one word is like `03/05/2026`, `3.5.26`, `05/03`, `03-May-2026`, `20260503` or `I0230`.
fn is_like_date(word: &[u8]) -> bool {
    let is_number = |part: &[u8]| part.iter().all(u8::is_ascii_digit);
    let mut lengths = [0; 3];
    let parts = word.split(|byte| b"-/.".contains(byte));
    for (index, part) in parts.filter(|part| !part.is_empty()).enumerate() {
        match part {
            _ if index == lengths.len() => return false,
            [b'I' | b'W' | b'E' | b'F', date @ ..] if is_number(date) && part == word => {
                return matches!(date.len(), 4 | 8);
            }
            _ if is_number(part) => lengths[index] = part.len(),
            _ if names_a_month(part) => lengths[index] = 2,
            _ => return false,
        }
    }
    match lengths {
        [8, 0, 0] => word.starts_with(b"19") || word.starts_with(b"20"),
        [1 | 2, 1 | 2, 0] => !word.contains(&b'.') || word.ends_with(b"."),
        [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 2 | 4] => true,
        _ => false,
    }
}
