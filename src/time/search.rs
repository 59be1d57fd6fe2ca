//! Finds the first stamp that stands alone in a text, and stops at one that cannot be read.

use std::ops::Range;

use super::cursor::{Cursor, is_in_word};
use super::shape::{Likeness, date_before};
use super::stamp::{Largest, Stamp};
use crate::sys::vectors::Vectors;
use crate::text::scan::{PaddedText, before, byte_at, equal, run_end, run_start, seek, within};

/// What a search for a stamp came to.
pub type Search = Result<Found, Miss>;

pub struct Found {
    pub stamp: Stamp,
    pub span: Range<usize>,
    /// Whether it is of a form that prose has too, such as `May 3, 2026`.
    pub is_rare_form: bool,
    /// Whether the line has another stamp that could well be meant.
    pub has_rival: bool,
    /// Whether a name such as `CEST` follows its clock. That is looked for only under `--time-zone`.
    pub has_zone_name: bool,
    /// Whether it is a saved label that is in that zone already.
    pub is_in_zone: bool,
}

pub enum Miss {
    NoStamp,
    /// A date and a clock stand side by side here, in a form that is not known.
    Unreadable(Range<usize>),
}

impl Found {
    #[inline]
    pub fn new(start: usize, (stamp, end): (Stamp, usize)) -> Self {
        Self {
            stamp,
            span: start..end,
            is_rare_form: false,
            has_rival: false,
            has_zone_name: false,
            is_in_zone: false,
        }
    }
}

impl Stamp {
    /// The first stamp of a built-in form that stands alone. A Unix time must start the line.
    #[inline(always)]
    pub fn find(line: &[u8]) -> Search {
        let first = start_of_line(line);
        match Self::read_at(line, first) {
            Some(read) => Ok(Found::new(first, read)),
            None => search(line, first..line.len(), Scope::Line),
        }
    }

    /// The first stamp of a built-in form that starts in `field`. It may run on past its end.
    #[inline(always)]
    pub fn find_in_field(line: &[u8], field: Range<usize>) -> Search {
        if field.is_empty() {
            return Err(Miss::NoStamp);
        }
        match Self::read_at(line, field.start) {
            Some(read) => Ok(Found::new(field.start, read)),
            None => search(line, field, Scope::Field),
        }
    }

    /// Goes on with the search of a line from this place.
    pub fn find_from(line: &[u8], from: usize) -> Search {
        search(line, from..line.len(), Scope::RestOfLine)
    }
}

/// Where a stamp starts if it starts the line.
#[inline]
pub fn start_of_line(line: &[u8]) -> usize {
    run_end(line, 0, |byte| {
        matches!(byte, b' ' | b'\t' | b'[' | b'(' | b'"')
    })
}

/// The first place at which the search of a line could find a stamp or stop, if that is plain from
/// its first 64 bytes. So it passes over `10.0.0.1 - ann [`, in a web server's log.
#[inline(always)]
pub fn start_of_plain_search(line: PaddedText<'_>, vectors: Vectors) -> Option<usize> {
    let block: &[u8; 64] = line.buffer.first_chunk()?;
    let digits = vectors.mask(block, |b| within(b, b'0', b'9'));
    let capitals = vectors.mask(block, |b| within(b, b'A', b'Z'));
    let points = vectors.mask(block, |b| equal(b, b'.'));
    let in_words = digits | capitals | vectors.mask(block, |b| within(b, b'a', b'z'));
    // The parts of an address start no stamp, because a point comes before or after each.
    let before_point = points >> 1 | digits >> 1 & (points >> 2 | digits >> 2 & points >> 3);
    let after_point = (points & in_words << 1) << 1;
    let starts = capitals | digits & !(in_words << 1 | before_point | after_point);
    // An unreadable stamp may be any long number, and its clock may have colons or points.
    let long_numbers = digits & digits >> 1 & digits >> 2 & digits >> 3;
    let clocks = vectors.mask(block, |b| equal(b, b':')) | (points & points >> 3) >> 9 << 9;
    let start = starts.trailing_zeros() as usize;
    let is_first =
        start < line.len.min(60) && start <= (long_numbers | clocks).trailing_zeros() as usize;
    (is_first && matches!(before(block, start, 1), b' ' | b'[')).then_some(start)
}

/// What is being searched. At the start of a line or a field, a stamp is to be expected.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Line,
    Field,
    RestOfLine,
}

/// The first stamp that stands alone and has one of these `starts`. A rare form is used only if it
/// has a clock and the first of those starts, or if no other form follows.
#[inline(never)]
fn search(line: &[u8], starts: Range<usize>, scope: Scope) -> Search {
    let lead = (scope != Scope::RestOfLine).then_some(starts.start);
    let mut rare: Option<Found> = None;
    let mut end = starts.start;
    // The clock of an unreadable stamp may be in the next field.
    let limit = line.len().min(starts.end + " 1".len());
    loop {
        let at = seek(line, end, |b| within(b, b'0', b'9') | within(b, b'A', b'W'));
        if at >= limit {
            return rare.ok_or(Miss::NoStamp);
        }
        end = run_end(line, at, is_in_word);
        let is_lead = lead == Some(at);
        let may_start = match (line[at], end - at, byte_at(line, end)) {
            (b'0'..=b'9', 1 | 2 | 4, b'-' | b'/' | b':' | b' ') => true,
            (b'0'..=b'9', 6.., _) if is_lead => match end_of_compact_stamp(line, at) {
                Some(end) => return Err(Miss::Unreadable(at..end)),
                None => false,
            },
            (b'0'..=b'9', ..) => scope == Scope::Field,
            (b'A'..=b'W', 3..=9, b' ' | b',') => true,
            _ => false,
        };
        if may_start && at < starts.end && (is_lead || starts_word(line, at)) {
            // The common forms have been tried at the lead.
            if !is_lead && let Some(mut found) = read_common(line, at, scope, lead) {
                let is_fuller = |rare: Found| rare.stamp.is_full() && !found.stamp.is_full();
                found.has_rival = rare.is_some_and(is_fuller);
                return Ok(found);
            }
            if let Some(read) = Stamp::read_rare_at(line, at) {
                let found = Found {
                    is_rare_form: true,
                    ..Found::new(at, read)
                };
                if is_lead && found.stamp.is_full() {
                    return Ok(found);
                }
                end = found.span.end;
                rare.get_or_insert(found);
                continue;
            }
        }
        let may_end_hour = match line[end..] {
            [b':', b'0'..=b'9', b'0'..=b'9', ..] => true,
            [b'.', _, _, b'.', ..] => at >= starts.start + "1.1.2026".len(),
            _ => false,
        };
        if may_end_hour
            && let Some(span) = unreadable_stamp(line, end, lead)
            && starts.contains(&span.start)
        {
            return rare.ok_or(Miss::Unreadable(span));
        }
    }
}

#[inline]
fn read_common(line: &[u8], at: usize, scope: Scope, lead: Option<usize>) -> Option<Found> {
    let (stamp, end) = match scope {
        Scope::Field => Stamp::read_at(line, at)?,
        Scope::Line | Scope::RestOfLine => Stamp::read_calendar_at(line, at)?,
    };
    let is_a_tail = stamp.largest == Largest::Hour && claims_time_of_day(line, at, lead);
    (!is_a_tail).then(|| Found::new(at, (stamp, end)))
}

/// Whether the text at `at` is no part of a longer word, number or path.
#[inline]
pub(super) fn starts_word(line: &[u8], at: usize) -> bool {
    match line[..at] {
        [.., last, b'-' | b'/' | b'.' | b'_'] | [.., last] => !last.is_ascii_alphanumeric(),
        [] => true,
    }
}

/// Whether what looks like a time of day at `clock` is only the end of something else: of an
/// address, or of what may be a date.
fn claims_time_of_day(line: &[u8], clock: usize, lead: Option<usize>) -> bool {
    let ends_address = line[..clock].strip_suffix(b":").is_some_and(|head| {
        let word = &head[run_start(head, head.len(), u8::is_ascii_alphanumeric)..];
        word.iter().all(u8::is_ascii_hexdigit)
    });
    let is_date = |date: Range<usize>| {
        let is_apart = starts_word(line, date.start) || before(line, date.start, 1) == b'_';
        is_apart && !is_number(line, &date, lead)
    };
    ends_address || date_before(line, clock).is_some_and(|(_, date)| is_date(date))
}

/// Whether a faint date is rather a number such as `12.50`. It is not if it is like `3.5.`, or like
/// `10.30` where a stamp is to be expected.
fn is_number(line: &[u8], date: &Range<usize>, lead: Option<usize>) -> bool {
    let written = &line[date.clone()];
    let mut marks = written.iter().filter(|byte| !byte.is_ascii_digit());
    let is_decimal = marks.next() == Some(&b'.') && marks.next().is_none();
    let is_month_and_day = || {
        let mut cursor = Cursor { rest: written };
        let first = cursor.digits::<2>()?;
        cursor.one_of(b".")?;
        let second = cursor.digits::<2>()?;
        Stamp::of_date(None, first, second).or(Stamp::of_date(None, second, first))
    };
    is_decimal
        && line[date.end] != b'.'
        && !(lead == Some(date.start) && is_month_and_day().is_some())
}

/// The span of a date and a clock that stand alone, if the hour of such a clock ends at `mark`.
/// What is only faintly like a date counts only where a stamp is to be expected, which is at `lead`.
#[inline(never)]
fn unreadable_stamp(line: &[u8], mark: usize, lead: Option<usize>) -> Option<Range<usize>> {
    let clock = run_start(line, mark, u8::is_ascii_digit);
    let mut cursor = Cursor {
        rest: &line[clock..],
    };
    let has_seconds = cursor.clock_shape(&line[mark..=mark], b".")?;
    let end = line.len() - cursor.rest.len();
    let (likeness, date) = date_before(line, clock)?;
    let is_stamp = if line[mark] == b'.' {
        // After a blank, `10.20.30.40` is an address.
        let is_address = line[clock - 1] == b' ' && (9..=12).contains(&(end - clock));
        likeness == Likeness::Certain && has_seconds && !is_address
    } else if likeness == Likeness::Faint {
        lead == Some(date.start) && has_seconds && !is_number(line, &date, lead)
    } else {
        true
    };
    let is_file_name = matches!(cursor.rest, [b'.', letter, ..] if letter.is_ascii_lowercase());
    (is_stamp && starts_word(line, date.start) && !is_file_name).then_some(date.start..end)
}

/// The end of a stamp such as `081109 203615` or `20260503T101112`, if one starts here.
fn end_of_compact_stamp(line: &[u8], start: usize) -> Option<usize> {
    let mut cursor = Cursor {
        rest: &line[start..],
    };
    let is_century = |year: &u32| (19..=20).contains(&(year / 1_000_000));
    let date = cursor.attempt(|cursor| cursor.digits::<8>().filter(is_century));
    let date = date.or_else(|| cursor.digits::<6>())?;
    Stamp::of_date(None, date / 100 % 100, date % 100)?;
    cursor.one_of(b" T-_")?;
    let clock = cursor.digits::<6>()?;
    let is_clock = clock / 10_000 < 24 && clock / 100 % 100 < 60 && clock % 100 <= 60;
    (is_clock && cursor.digits::<1>().is_none()).then_some(line.len() - cursor.rest.len())
}
