//! Reads stamps in the form that `--time-format` describes, with the `strptime` of `jiff`.

use std::ops::Range;

use jiff::civil::date;
use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::{self, TimeZone};

use super::cursor::Cursor;
use super::search::{Found, starts_word};
use super::stamp::{HOUR, MINUTE, Precision, SECOND, Stamp};

/// A format that is known to describe a date, a time of day, or both.
#[derive(Clone, Debug)]
pub struct TimeFormat {
    codes: String,
    /// The same codes with each other way to write an offset, if they have one. The last has `Z`.
    other_offsets: Vec<String>,
    /// Whether it reads a Unix time, which any number could be.
    pub(super) is_unix_time: bool,
    /// The first byte of one stamp in this format, which shows where another can start.
    first_byte: u8,
}

impl TimeFormat {
    /// Checks the format by writing a time with it and reading that back.
    pub fn parse(codes: &str) -> Result<Self, String> {
        let zone = TimeZone::fixed(tz::offset(2));
        let sample = date(2026, 11, 23).at(22, 44, 55, 123_456_789);
        let read_back = sample.to_zoned_datetime(zone).and_then(|sample| {
            let text = strtime::format(codes, &sample)?;
            Ok((BrokenDownTime::parse(codes, &text)?, text))
        });
        let (parts, text) = read_back.map_err(|cause| {
            format!("{cause}. Write the stamp with a code in place of each part: '%d/%m/%Y %H:%M:%S' reads 31/12/2026 23:59:00")
        })?;
        match (stamp_of(&parts), text.trim_ascii().bytes().next()) {
            (Some(_), Some(first_byte)) => Ok(Self {
                codes: codes.trim_ascii().into(),
                other_offsets: with_other_offsets(codes.trim_ascii()),
                is_unix_time: parts.timestamp().is_some(),
                first_byte,
            }),
            _ => Err(
                "this does not describe a whole date or time. A date needs a year or a month, and a time needs an hour. \
                 No part in between may be missing, so %Y with %d needs %m too. \
                 For example, '%d/%m/%Y %H:%M' reads 31/12/2026 23:59"
                    .into(),
            ),
        }
    }

    /// Reads a stamp that starts at `start`, and returns it with the index of its end.
    #[inline(always)]
    pub(super) fn read_at(&self, text: &[u8], start: usize) -> Option<(Stamp, usize)> {
        let parse = |codes: &String| BrokenDownTime::parse_prefix(codes, &text[start..]).ok();
        let (parts, len) = parse(&self.codes).or_else(|| {
            let (mut parts, len) = self.other_offsets.iter().find_map(parse)?;
            parts.set_offset(parts.offset().or(Some(tz::Offset::UTC)));
            Some((parts, len))
        })?;
        let mut end = start + len;
        // `%y` must not read half of `2026`.
        let splits_number = text[..end].last().is_some_and(u8::is_ascii_digit)
            && text.get(end).is_some_and(u8::is_ascii_digit);
        let mut stamp = stamp_of(&parts).filter(|_| !splits_number)?;
        if let (Some(hour @ 1..=12), None) = (parts.hour(), parts.meridiem()) {
            let mut cursor = Cursor { rest: &text[end..] };
            cursor.rest_of_clock();
            // The kernel starts some messages with `PM:`.
            if cursor.may_have_half_of_day()
                && let Some(hour) = cursor.half_of_day(hour as u32)
                && !cursor.rest.starts_with(b":")
            {
                stamp.clock = stamp.clock % HOUR + u64::from(hour) * HOUR;
                end = text.len() - cursor.rest.len();
            }
        }
        Some((stamp, end))
    }

    /// The first stamp that stands alone in a line. A Unix time of ten digits is preferred, since a
    /// shorter number may be the id of a process.
    #[inline(never)]
    pub(super) fn find_in_line(&self, line: &[u8]) -> Option<Found> {
        let mut all = self.find_all(line, 0..line.len());
        let first = all.next()?;
        if !self.is_unix_time || first.stamp.unix_digits() == 10 {
            return Some(first);
        }
        all.find(|found| found.stamp.unix_digits() == 10)
            .or(Some(first))
    }

    /// The first stamp that stands alone and starts in `field`. It may run on past its end.
    #[inline(never)]
    pub fn find(&self, line: &[u8], field: Range<usize>) -> Option<Found> {
        self.find_all(line, field).next()
    }

    fn find_all(&self, line: &[u8], field: Range<usize>) -> impl Iterator<Item = Found> {
        let is_apart = move |at| at == field.start || starts_word(line, at);
        let starts_with_code = self.codes.starts_with('%');
        let may_start = move |&at: &usize| match self.first_byte {
            b'0'..=b'9' if starts_with_code => line[at].is_ascii_digit() && is_apart(at),
            b'+' if starts_with_code => matches!(line[at], b'+' | b'-'),
            letter if starts_with_code && letter.is_ascii_alphabetic() => {
                line[at].is_ascii_alphabetic() && is_apart(at)
            }
            byte => line[at] == byte,
        };
        let starts = field.filter(may_start);
        starts.filter_map(|at| Some(Found::new(at, self.read_at(line, at)?)))
    }
}

/// In `jiff`, each code for an offset reads only one of `+0200` and `+02:00`, and none reads `Z`.
fn with_other_offsets(codes: &str) -> Vec<String> {
    let with = |offset: &str| {
        let replace = |piece: &str| {
            let piece = piece.replace("%:::z", "%z").replace("%::z", "%z");
            piece.replace("%:z", "%z").replace("%z", offset)
        };
        codes
            .split("%%")
            .map(replace)
            .collect::<Vec<_>>()
            .join("%%")
    };
    let others = ["%z", "%:z", "Z"].map(with).into_iter();
    others.filter(|other| other != codes).collect()
}

/// The stamp that these parts make, if they leave no gap and the calendar has the date.
fn stamp_of(parts: &BrokenDownTime) -> Option<Stamp> {
    let fraction = parts
        .subsec_nanosecond()
        .map(|nanoseconds| nanoseconds as u64);
    if let Some(moment) = parts.timestamp() {
        let whole = u64::try_from(moment.as_nanosecond()).ok()?;
        let precision = fraction.map_or(Precision::Second, |_| Precision::Decimals(9));
        return Stamp::of_unix_time(whole.checked_add(fraction.unwrap_or(0))?, precision);
    }
    let mut stamp = date_of(parts)?;
    let clock = [
        (parts.hour().map(|n| n as u64 * HOUR), Precision::Hour),
        (parts.minute().map(|n| n as u64 * MINUTE), Precision::Minute),
        (parts.second().map(|n| n as u64 * SECOND), Precision::Second),
        (fraction, Precision::Decimals(9)),
    ];
    let mut has_larger_part = stamp.precision >= Precision::Day;
    for (nanoseconds, precision) in clock {
        match nanoseconds {
            Some(_) if !has_larger_part => return None,
            Some(nanoseconds) => {
                stamp.clock += nanoseconds;
                stamp.precision = precision;
            }
            None => has_larger_part = false,
        }
    }
    stamp.offset = parts.offset().map(|offset| (offset.seconds() / 60) as i16);
    let is_real_offset = stamp.offset.is_none_or(|minutes| minutes.abs() < 24 * 60);
    is_real_offset.then_some(stamp)
}

fn date_of(parts: &BrokenDownTime) -> Option<Stamp> {
    // `%Y` reads `26` too, which is far more likely a part of some other date than the year 26.
    let full_year = |year: i16| u32::try_from(year).ok().filter(|&year| year >= 1000);
    let year = match parts.year() {
        Some(year) => Some(full_year(year)?),
        None => None,
    };
    let has_week = parts.iso_week().is_some()
        || parts.monday_based_week().is_some()
        || parts.sunday_based_week().is_some();
    match (parts.month(), parts.day()) {
        (Some(month), Some(day)) => Stamp::of_date(year, month as u32, day as u32),
        _ if has_week || parts.day_of_year().is_some() => {
            let date = parts.to_date().ok()?;
            let year = full_year(date.year())?;
            Stamp::of_date(Some(year), date.month() as u32, date.day() as u32)
        }
        (Some(month), None) => {
            Some(Stamp::of_date(year, month as u32, 1)?.truncated(Precision::Month))
        }
        (None, Some(_)) => None,
        (None, None) if year.is_some() => {
            Some(Stamp::of_date(year, 1, 1)?.truncated(Precision::Year))
        }
        (None, None) => parts.hour().map(|_| Stamp::DATELESS),
    }
}
