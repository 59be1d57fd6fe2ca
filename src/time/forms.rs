//! The forms of stamp that are read with no flag. None of them can be taken in two ways.
//!
//! The *rare* forms, such as `May 3, 2026`, are found in prose and in the names of files too. So a
//! search prefers the common ones.

use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::names;
use super::stamp::{Precision, SECOND, Stamp};

/// A number after a time of day is taken for its year only if it is one of these.
const LIKELY_YEARS: RangeInclusive<u32> = 1900..=2199;

impl Stamp {
    /// Reads a stamp of any common form that starts at `start`, and returns it with the index of
    /// its end. What comes before `start` is not looked at.
    #[inline(always)]
    pub fn read_at(text: &[u8], start: usize) -> Option<(Self, usize)> {
        Self::read_calendar_at(text, start).or_else(|| Self::read_unix_time_at(text, start))
    }

    #[inline(never)]
    fn read_unix_time_at(text: &[u8], start: usize) -> Option<(Self, usize)> {
        match text.get(start..)? {
            [b'1'..=b'9', b'.', ..] => read_with(text, start, unix_float),
            _ => read_with(text, start, unix_time),
        }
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
                read_with(text, start, |cursor| mail(cursor, false))
            }
            [b'I' | b'W' | b'E' | b'F', b'0'..=b'9', ..] => read_with(text, start, klog),
            [b'A'..=b'W', b'a'..=b'y', b'a'..=b'y', b' ' | b',', ..] => {
                read_with(text, start, starting_with_name)
            }
            _ => None,
        }
    }

    /// Reads a stamp of a rare form that starts at `start`.
    #[inline]
    pub(super) fn read_rare_at(text: &[u8], start: usize) -> Option<(Self, usize)> {
        match text.get(start..)? {
            [b'0'..=b'9', _, _, _, b'-', ..] => read_with(text, start, iso_with_underscore),
            [b'0'..=b'9', b' ' | b'-', b'A'..=b'z', ..]
            | [b'0'..=b'9', b'0'..=b'9', b' ' | b'-', b'A'..=b'z', ..]
            | [
                b'A' | b'D' | b'F' | b'J' | b'M' | b'N' | b'O' | b'S' | b'T' | b'W',
                ..,
            ] => read_with(text, start, in_words),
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
    let day = iso_date(cursor)?;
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

#[inline(always)]
fn iso_date(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let century = cursor.digits::<2>()?;
    let separator = cursor.rest.get(2).filter(|mark| b"-/".contains(mark))?;
    let [year, month, day] = cursor.three_pairs(*separator)?;
    Stamp::of_date(Some(century * 100 + year), month, day)
}

/// `2026-05-03_10:11:12`.
fn iso_with_underscore(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let day = iso_date(cursor)?;
    cursor.one_of(b"_")?;
    let mut stamp = cursor.clock(day)?;
    stamp.offset = cursor.zone();
    cursor.word_ends(b"-/._").map(|()| stamp)
}

/// `03-May-2026 10:11:12`, `Sunday, May 3, 2026 @ 1:20:10 PM`, `03 May 10:11:12` or `3 May 2026`.
fn in_words(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let mut word = cursor.letters();
    if names::is_weekday(word) {
        cursor.one_of(b",");
        cursor.gap()?;
        word = cursor.letters();
    }
    let (month, day, before_year): (_, _, &[u8]) = if word.is_empty() {
        let day = cursor.one_or_two_digits()?;
        let has_dashes = cursor.one_of(b" -")? == b'-';
        let month = names::month(cursor.letters())?;
        (month, day, if has_dashes { b"-" } else { b" " })
    } else {
        let month = names::month(word)?;
        cursor.gap()?;
        (month, cursor.one_or_two_digits()?, b", ")
    };
    let year_after = |cursor: &mut Cursor<'_>, gap: &[u8]| {
        cursor.attempt(|cursor| {
            cursor.literal(gap)?;
            cursor.digits::<4>().filter(|n| LIKELY_YEARS.contains(n))
        })
    };
    let year = year_after(cursor, before_year);
    let may_stand_alone = year.is_some();
    let year = year.or_else(|| year_after(cursor, b" "));
    let day = Stamp::of_date(year, month, day)?;

    let mut after_date = *cursor;
    let has_gap = [&b" @ "[..], b" at ", b", "]
        .iter()
        .find_map(|gap| after_date.literal(gap))
        .or_else(|| after_date.gap());
    let mut clock = after_date;
    if has_gap.is_some()
        && let Some(mut stamp) = after_date.clock(day)
        && (year.is_some() || stamp.has_seconds())
    {
        stamp.offset = after_date.zone();
        *cursor = after_date;
        // A year after the clock would be lost.
        let has_late_year = year.is_none()
            && year_after(&mut after_date, b" ").is_some()
            && after_date.word_ends(b"-/.:").is_some();
        return (!has_late_year).then_some(stamp);
    }
    // So would a clock that could not be read.
    let has_clock = clock
        .attempt(|clock| clock.clock_shape(b":", b""))
        .is_some()
        || (clock.clock_shape(b".", b"") == Some(true) && clock.word_ends(b".").is_some());
    cursor
        .word_ends(b"-/._:")
        .filter(|()| may_stand_alone && !has_clock)?;
    Some(day)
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
    let has_comma = has_weekday && cursor.one_of(b",").is_some();
    if has_weekday {
        cursor.gap()?;
    }
    match cursor.month() {
        Some(month) => syslog_or_ctime(cursor, month, has_weekday),
        None if has_weekday => mail(cursor, has_comma),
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
        // An IPv6 address may start with `2001`.
        if let [b':', group @ ..] = cursor.rest
            && group.iter().take(5).find(|c| !c.is_ascii_hexdigit()) == Some(&b':')
        {
            return None;
        }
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
    let offset = cursor
        .attempt(Cursor::loose_offset)
        .or_else(|| cursor.zone());
    if let (None, [b' ', name @ ..]) = (offset, cursor.rest) {
        let letters = name.iter().take_while(|c| c.is_ascii_uppercase()).count();
        if (3..=5).contains(&letters) {
            cursor.rest = &name[letters..];
        }
    }
    offset
}

/// `3 May 2026 10:11:12 +0200`. The year may have two digits if a weekday and its comma, or an
/// offset, show that this is mail. Otherwise `12 May 13 10:11:12` is a number and a syslog stamp.
fn mail(cursor: &mut Cursor<'_>, follows_weekday: bool) -> Option<Stamp> {
    let day = cursor.one_or_two_digits()?;
    cursor.one_of(b" ")?;
    let month = cursor.month()?;
    cursor.one_of(b" ")?;
    let whole_year = cursor.digits::<4>();
    let year = match whole_year {
        Some(year) => year,
        // RFC 5322 gives the century.
        None => match cursor.digits::<2>()? {
            year @ ..50 => 2000 + year,
            year => 1900 + year,
        },
    };
    let day = Stamp::of_date(Some(year), month, day)?;
    cursor.gap()?;
    let mut stamp = cursor.clock(day)?;
    stamp.offset = cursor.zone();
    (whole_year.is_some() || follows_weekday || stamp.offset.is_some()).then_some(stamp)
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

/// `1.7778030725e+09`, which is a Unix time with its point moved.
fn unix_float(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    /// With fewer, it is more likely some other amount, or a time that `%g` has rounded by hours.
    const FEWEST_DECIMALS: u32 = 7;
    let mut worth = SECOND * SECOND;
    let mut nanoseconds = u64::from(cursor.digits::<1>()?) * worth;
    cursor.one_of(b".")?;
    let mut decimals = 0;
    while let Some(digit) = cursor.digits::<1>() {
        worth /= 10;
        nanoseconds += u64::from(digit) * worth;
        decimals += 1;
    }
    cursor.one_of(b"eE")?;
    cursor.one_of(b"+");
    let is_time = matches!(cursor.one_or_two_digits()?, 9 | 12 | 15 | 18);
    cursor
        .word_ends(b"-._")
        .filter(|()| is_time && decimals >= FEWEST_DECIMALS)?;
    // The zeros at the end of a float are never written.
    Stamp::of_unix_time(nanoseconds, Precision::Decimals(9))
}
