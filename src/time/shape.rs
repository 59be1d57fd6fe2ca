//! Recognises a date or a clock by its shape, whether or not it can be read.
//!
//! `03/05/2026 10:11` cannot be read, but `--every` must not pass it over, and a weight must not be
//! taken from it. Both ask what a text ends in, so these functions work backwards.

use std::ops::Range;

use super::cursor::{Cursor, is_in_word};
use super::names::{self, is_year};
use crate::text::blanks::is_blank;
use crate::text::scan::{before, run_start};

const LONGEST_CLOCK: usize = "10:11:12.123456789".len();
/// How far before its clock a date may start. It bounds the work on a line.
const LONGEST_DATE_AND_GAP: usize = 64;

/// How much some text is like a date.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Likeness {
    /// It may well be something else, as `3/10` and `1.2.30` may.
    Faint,
    /// It may be a version or a range, as `03.05.26` and `5-3-26` may. That is reason enough to leave
    /// a line out of a timeline, but not to refuse it a weight.
    Likely,
    /// It is a date if a clock follows it, as `12-31`, `Dec 31` and `20241231` are.
    BesideClock,
    /// It is a date wherever it stands, as `2024-12-31` and `31/Dec/24` are.
    Certain,
}

/// Whether the text ends in a date that has a year, such as `2024-12-31` or `12/31/24`.
pub fn ends_in_date(text: &[u8]) -> bool {
    date_at_end(text).is_some_and(|(likeness, _)| likeness == Likeness::Certain)
}

/// Whether the text ends in a clock that follows a date, or in a clock with an offset from UTC.
pub fn ends_in_stamp(text: &[u8]) -> bool {
    let follows_date = |start: usize| {
        let date = match &text[..start] {
            [date @ .., b' ', b'a', b't', b' '] | [date @ .., b' ', b'@', b' '] => date,
            [date @ .., b'T' | b'_' | b':' | b'-'] => date,
            [.., b' ' | b'\t'] => {
                let date = &text[..run_start(text, start, is_blank)];
                date.strip_suffix(b",").unwrap_or(date)
            }
            _ => return false,
        };
        date_at_end(date).is_some_and(|(likeness, _)| likeness >= Likeness::BesideClock)
    };
    let without_minutes = [b"00", b"30", b"45"]
        .iter()
        .find_map(|minutes| text.strip_suffix(*minutes))
        .map(|rest| rest.strip_suffix(b":").unwrap_or(rest));
    let has_offset = without_minutes
        .and_then(without_hours_of_offset)
        .is_some_and(|rest| {
            let clock = rest.strip_suffix(b" ").unwrap_or(rest);
            starts_of_last_clock(clock).next().is_some()
        });
    // `+02` alone could be any signed number, so it needs a whole date too.
    let has_short_offset = without_hours_of_offset(text).is_some_and(|clock| {
        starts_of_last_clock(clock)
            .any(|start| matches!(&text[..start], [date @ .., b'T' | b' '] if ends_in_date(date)))
    });
    has_offset || has_short_offset || starts_of_last_clock(text).any(follows_date)
}

fn without_hours_of_offset(text: &[u8]) -> Option<&[u8]> {
    match text {
        [rest @ .., b'+' | b'-', b'0' | b'1', b'0'..=b'9'] => Some(rest),
        _ => None,
    }
}

/// Each place where a clock that ends the text may start. In `26:10:11:12` there are several.
pub fn starts_of_last_clock(text: &[u8]) -> impl Iterator<Item = usize> {
    let is_clock = |&start: &usize| {
        let rest = &text[start..];
        let ([b'0'..=b'2', _, b':', after_hour @ ..] | [_, b':', after_hour @ ..]) = rest else {
            return false;
        };
        let mut cursor = Cursor { rest };
        matches!(
            after_hour,
            [b'0'..=b'5', _] | [b'0'..=b'5', _, b':', b'0'..=b'6', ..]
        ) && cursor.clock_shape(b":", b".,").is_some()
            && cursor.rest.is_empty()
    };
    let from = text.len().saturating_sub(LONGEST_CLOCK);
    let hours = memchr::memchr_iter(b':', &text[from..]).map(move |colon| from + colon);
    let starts = hours.flat_map(|end| end.saturating_sub(2)..end);
    starts.filter(is_clock)
}

impl Cursor<'_> {
    /// Takes what looks like `1:20`, `10:11:12` or `10:11:12.5`, with this `mark` between its parts
    /// and one of the `points` before its decimals. It says whether there were seconds.
    pub(super) fn clock_shape(&mut self, mark: &[u8], points: &[u8]) -> Option<bool> {
        let next_part = |cursor: &mut Self| {
            cursor.one_of(mark)?;
            cursor.digits::<2>()
        };
        self.one_or_two_digits()?;
        next_part(self)?;
        let has_seconds = self.attempt(next_part).is_some();
        if has_seconds {
            self.fraction(points);
        }
        self.digits::<1>().is_none().then_some(has_seconds)
    }
}

/// The date that comes before the clock which starts at `clock`, with any punctuation between them.
pub(super) fn date_before(text: &[u8], clock: usize) -> Option<(Likeness, Range<usize>)> {
    let from = clock.saturating_sub(LONGEST_DATE_AND_GAP);
    let text = &text[from..clock];
    let end_of_word = |end| run_start(text, end, |byte| !is_in_word(byte));
    let end = match text[..end_of_word(text.len())] {
        [.., b'0'..=b'9', b'T'] => end_of_word(text.len()) - 1,
        [.., b' ', b'a', b't'] => end_of_word(end_of_word(text.len()) - 2),
        // The `13:22` of the address `10.11.12.13:22` is no clock.
        _ if matches!(text, [.., b'0'..=b'9', b'.']) => return None,
        _ => end_of_word(text.len()),
    };
    let (likeness, start) = date_at_end(&text[..end])?;
    Some((likeness, from + start..from + end))
}

/// A run of letters and digits.
#[derive(Clone, Copy)]
struct Part<'a> {
    text: &'a [u8],
    start: usize,
    /// What stands between it and the next part.
    gap: &'a [u8],
}

impl<'a> Part<'a> {
    /// The last part of the text.
    fn last_of(text: &'a [u8]) -> Self {
        let end = run_start(text, text.len(), |byte| !is_in_word(byte));
        let start = run_start(text, end, is_in_word);
        Self {
            text: &text[start..end],
            start,
            gap: &text[end..],
        }
    }

    /// How many digits it has, or 0 if it is no number.
    fn digits(self) -> usize {
        self.text.len() * usize::from(self.text.iter().all(u8::is_ascii_digit))
    }

    fn may_be_day(self) -> bool {
        matches!(self.text, [b'0'..=b'9'] | [b'0'..=b'3', b'0'..=b'9'])
    }

    fn may_be_month(self) -> bool {
        matches!(self.text, [b'0'..=b'9'] | [b'0' | b'1', b'0'..=b'9'])
    }

    fn names_month(self) -> bool {
        names::month(self.text).is_some()
    }
}

/// How much the end of the text is like a date, and where that date starts.
pub(super) fn date_at_end(text: &[u8]) -> Option<(Likeness, usize)> {
    let from = text.len().saturating_sub(LONGEST_DATE_AND_GAP);
    let text = &text[from..];
    let last = Part::last_of(text);
    if last.text.is_empty() || !last.gap.is_empty() {
        return None;
    }
    // A word, or a number after a colon, is a date only by itself.
    let is_word = !last.text[0].is_ascii_digit() && !last.names_month();
    if is_word || before(text, last.start, 1) == b':' {
        return Some((of_one_part(last)?, from + last.start));
    }
    let middle = Part::last_of(&text[..last.start]);
    let first = Part::last_of(&text[..middle.start]);
    let starting = |part: Part<'_>, likeness: Option<Likeness>| {
        // After one of these it is rather the end of a version, an address or a name.
        let is_tail = matches!(before(text, part.start, 1), b'.' | b'_') && !is_year(part.text);
        let likeness = likeness.map(|likeness| if is_tail { Likeness::Faint } else { likeness });
        Some((likeness?, from + part.start))
    };
    starting(first, of_three_parts(first, middle, last))
        .or_else(|| starting(middle, of_two_parts(middle, last)))
        .or_else(|| starting(last, of_one_part(last)))
}

fn of_three_parts(first: Part<'_>, middle: Part<'_>, last: Part<'_>) -> Option<Likeness> {
    let ([one @ (b'-' | b'/' | b'.')], [other @ (b'-' | b'/' | b'.')]) = (first.gap, middle.gap)
    else {
        return of_words_and_year(first, middle, last);
    };
    let digits = |part: Part<'_>| match part.digits() {
        0 if part.names_month() => 2,
        digits => digits,
    };
    let lengths = [first, middle, last].map(digits);
    if !matches!(lengths, [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 2 | 4]) {
        return None;
    }
    let marks = [*one, *other];
    let has_point = marks.contains(&b'.');
    let ends_in_year = if middle.names_month() {
        !has_point
    } else {
        let is_padded = lengths == [2; 3] && marks == [b'/'; 2];
        middle.may_be_day() && (is_year(last.text) || is_padded)
    };
    let starts_with_year = is_year(first.text) && middle.may_be_month() && last.may_be_day();
    let ends_in_day = || of_two_parts(middle, last) == Some(Likeness::BesideClock);
    Some(
        if starts_with_year || (first.may_be_day() && ends_in_year) {
            Likeness::Certain
        } else if marks == [b'/'; 2] || (ends_in_day() && !has_point) {
            Likeness::BesideClock
        } else if !has_point || (lengths == [2; 3] && middle.may_be_month()) {
            Likeness::Likely
        } else {
            Likeness::Faint
        },
    )
}

/// `Dec 31, 2024` or `31 December 2024`. Beside a year, three letters show a month in other
/// languages too.
fn of_words_and_year(first: Part<'_>, middle: Part<'_>, last: Part<'_>) -> Option<Likeness> {
    let is_date = |day: Part<'_>, month: Part<'_>| {
        names::is_day(day.text) && month.text.get(..3).and_then(names::month).is_some()
    };
    let are_words = matches!(first.gap, b" " | b"  " | b". ")
        && matches!(middle.gap, b" " | b", " | b". " | b"., ");
    (are_words && is_year(last.text) && (is_date(first, middle) || is_date(middle, first)))
        .then_some(Likeness::BesideClock)
}

/// `12-31`, `Dec 31` or `31 Dec`.
fn of_two_parts(first: Part<'_>, last: Part<'_>) -> Option<Likeness> {
    let is_day = |part: Part<'_>| part.may_be_day() || names::is_day(part.text);
    let is_clear = match (first.digits(), first.gap, last.digits()) {
        (2, b"-" | b"/", 2) => first.may_be_month() && last.may_be_day(),
        (1 | 2, b"-" | b"/" | b".", 1 | 2) => false,
        (_, b" " | b"  " | b". " | b"-" | b"/", _) if first.names_month() => {
            last.text[0].is_ascii_digit().then(|| is_day(last))?
        }
        (_, b" " | b". " | b"-" | b"/", _) if is_day(first) && last.names_month() => true,
        _ => return None,
    };
    Some(if is_clear {
        Likeness::BesideClock
    } else {
        Likeness::Faint
    })
}

/// `20241231`, or `I1231` and `I20241231` as glog writes them.
fn of_one_part(part: Part<'_>) -> Option<Likeness> {
    let month_and_day = match part.text {
        [b'I' | b'W' | b'E' | b'F', date @ ..] if date.len() == 4 => date,
        [b'I' | b'W' | b'E' | b'F', b'2', b'0', _, _, date @ ..] => date,
        [b'1', b'9', _, _, date @ ..] | [b'2', b'0', _, _, date @ ..] => date,
        _ => return part.names_month().then_some(Likeness::Faint),
    };
    match month_and_day {
        _ if !part.text[1..].iter().all(u8::is_ascii_digit) => None,
        [b'0' | b'1', _, b'0'..=b'3', _] => Some(Likeness::BesideClock),
        [_, _, _, _] => Some(Likeness::Faint),
        _ => None,
    }
}
