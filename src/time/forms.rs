//! The forms of stamp that are read with no flag. None of them can be taken in two ways.

use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::stamp::{Precision, SECOND, Stamp};

/// A number after a time of day is taken for its year only if it is one of these.
const LIKELY_YEARS: RangeInclusive<u32> = 1900..=2199;

impl Stamp {
    /// Reads a stamp of any built-in form that starts at `start`, and returns it with the index of
    /// its end. What comes before `start` is not looked at.
    #[inline]
    pub fn read_at(text: &[u8], start: usize) -> Option<(Self, usize)> {
        Self::read_calendar_at(text, start).or_else(|| read_with(text, start, unix_time))
    }

    /// The same, but a Unix time is not read, since any long number looks like one.
    #[inline]
    pub(super) fn read_calendar_at(text: &[u8], start: usize) -> Option<(Self, usize)> {
        match text.get(start..)? {
            [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', _, b'-' | b'/', ..] => {
                read_with(text, start, iso)
            }
            [b'0'..=b'9', b'0'..=b'9', b'/', ..] => read_with(text, start, web_server),
            [b'0'..=b'9', b'0'..=b'9', b':', ..] => read_with(text, start, time_of_day),
            [b'0'..=b'9', b'0'..=b'9', b'-', ..] => read_with(text, start, logcat),
            [b'0'..=b'9', b' ', ..] | [b'0'..=b'9', b'0'..=b'9', b' ', ..] => {
                read_with(text, start, mail)
            }
            [b'I' | b'W' | b'E' | b'F', b'0'..=b'9', ..] => read_with(text, start, klog),
            [b'A'..=b'W', b'a'..=b'y', b'a'..=b'y', b' ' | b',', ..] => {
                read_with(text, start, starting_with_name)
            }
            _ => None,
        }
    }
}

#[inline(always)]
fn read_with(
    text: &[u8],
    start: usize,
    form: impl FnOnce(&mut Cursor<'_>) -> Option<Stamp>,
) -> Option<(Stamp, usize)> {
    let mut cursor = Cursor {
        rest: text.get(start..)?,
    };
    let stamp = form(&mut cursor)?;
    Some((stamp, text.len() - cursor.rest.len()))
}

/// `2026-05-03T10:11:12.5+02:00`, `2026/05/03 10:11:12` or `2026-05-03`.
#[inline(always)]
fn iso(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let year = cursor.digits::<4>()?;
    let separator = cursor.one_of(b"-/")?;
    let month = cursor.digits::<2>()?;
    cursor.one_of(&[separator])?;
    let day = Stamp::of_date(Some(year), month, cursor.digits::<2>()?)?;

    let mut after_date = *cursor;
    if (after_date.one_of(b"Tt").is_some() || after_date.gap().is_some())
        && let Some(mut stamp) = after_date.clock(day)
    {
        stamp.offset = after_date.zone();
        *cursor = after_date;
        return Some(stamp);
    }
    // A date in a path or in the name of a file is not the time of its line.
    cursor.word_ends(b"-/._").map(|()| day)
}

/// `03/May/2026:10:11:12 +0000`.
fn web_server(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let day = cursor.digits::<2>()?;
    cursor.one_of(b"/")?;
    let month = cursor.month()?;
    cursor.one_of(b"/")?;
    let day = Stamp::of_date(Some(cursor.digits::<4>()?), month, day)?;
    cursor.one_of(b": ")?;
    let mut stamp = cursor.clock_with_seconds(day)?;
    stamp.offset = cursor.zone();
    Some(stamp)
}

/// The forms that start with the name of a weekday or a month.
fn starting_with_name(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let has_weekday = cursor.weekday().is_some();
    if has_weekday {
        cursor.one_of(b",");
        cursor.gap()?;
    }
    match cursor.month() {
        Some(month) => syslog_or_ctime(cursor, month, has_weekday),
        None if has_weekday => mail(cursor),
        None => None,
    }
}

/// What follows the month in `May  3 10:11:12`, `Sun May  3 10:11:12 UTC 2026` and
/// `Sun May 3 10:11:12 2026 +0200`.
fn syslog_or_ctime(cursor: &mut Cursor<'_>, month: u32, has_weekday: bool) -> Option<Stamp> {
    cursor.gap()?;
    let day = cursor.one_or_two_digits()?;
    cursor.gap()?;
    let time = cursor.clock_with_seconds(Stamp::DATELESS)?;

    let mut offset = None;
    let year = cursor.attempt(|cursor| {
        // In syslog, which has no weekday, the next word is the name of a host.
        let zone = has_weekday.then(|| zone_before_year(cursor)).flatten();
        cursor.one_of(b" ")?;
        let year = cursor.digits::<4>().filter(|n| LIKELY_YEARS.contains(n))?;
        cursor.word_ends(b"-/.")?;
        offset = zone.or_else(|| cursor.zone());
        Some(year)
    });
    Some(Stamp {
        clock: time.clock,
        precision: time.precision,
        offset,
        ..Stamp::of_date(year, month, day)?
    })
}

/// Takes the zone that `date` prints, if there is one. A name such as `CST` gives no offset, since
/// several zones may share it.
fn zone_before_year(cursor: &mut Cursor<'_>) -> Option<i16> {
    let offset = cursor.zone().or_else(|| {
        cursor.attempt(|cursor| {
            cursor.one_of(b" ")?;
            cursor.offset()
        })
    });
    if let (None, [b' ', name @ ..]) = (offset, cursor.rest) {
        let letters = name.iter().take_while(|c| c.is_ascii_uppercase()).count();
        if (3..=5).contains(&letters) {
            cursor.rest = &name[letters..];
        }
    }
    offset
}

/// `3 May 2026 10:11:12 +0200`.
fn mail(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let day = cursor.one_or_two_digits()?;
    cursor.one_of(b" ")?;
    let month = cursor.month()?;
    cursor.one_of(b" ")?;
    let day = Stamp::of_date(Some(cursor.digits::<4>()?), month, day)?;
    cursor.gap()?;
    let mut stamp = cursor.clock(day)?;
    stamp.offset = cursor.zone();
    Some(stamp)
}

/// `I0503 10:11:12.123456`, where the letter is the level.
fn klog(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    cursor.one_of(b"IWEF")?;
    let day = Stamp::of_date(None, cursor.digits::<2>()?, cursor.digits::<2>()?)?;
    cursor.one_of(b" ")?;
    cursor.clock_with_seconds(day)
}

/// `05-03 10:11:12.123`. Without the decimals it is not from logcat, and the day may come first.
fn logcat(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let month = cursor.digits::<2>()?;
    cursor.one_of(b"-")?;
    let day = Stamp::of_date(None, month, cursor.digits::<2>()?)?;
    cursor.one_of(b" ")?;
    cursor
        .clock(day)
        .filter(|stamp| stamp.precision > Precision::Second)
}

/// `10:11:12.123456`.
fn time_of_day(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let mut stamp = cursor.clock_with_seconds(Stamp::DATELESS)?;
    stamp.offset = cursor.attached_zone();
    // A hardware address starts in the same way.
    if let [b':', high, low, after @ ..] = cursor.rest
        && high.is_ascii_hexdigit()
        && low.is_ascii_hexdigit()
        && !after.first().is_some_and(u8::is_ascii_alphanumeric)
    {
        return None;
    }
    cursor.word_ends(b"").map(|()| stamp)
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their digits.
fn unix_time(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let seconds = u64::from(cursor.digits::<5>()?) * 100_000 + u64::from(cursor.digits::<5>()?);
    let mut nanoseconds = seconds * SECOND;
    let mut unit = SECOND;
    let mut decimals = 0;
    while unit > 1
        && let Some(thousandths) = cursor.digits::<3>()
    {
        unit /= 1000;
        nanoseconds += u64::from(thousandths) * unit;
        decimals += 3;
    }
    if let Some(fraction) = cursor.fraction(b".") {
        nanoseconds += fraction.nanoseconds * unit / SECOND;
        decimals += fraction.decimals;
    }
    cursor.word_ends(b"-._")?;
    let precision = match decimals {
        0 => Precision::Second,
        _ => Precision::Decimals(decimals.min(9)),
    };
    Stamp::of_unix_time(nanoseconds, precision)
}
