//! The ISO form of a stamp, in which a bucket is labelled and a user writes a time.

use std::fmt;

use super::cursor::Cursor;
use super::offset::Offset;
use super::stamp::{HOUR, Largest, MINUTE, Precision, SECOND, Stamp};

impl Stamp {
    /// Reads a whole text that is an ISO date or time stamp, from `2026-05` to
    /// `2026-05-03T10:11:12.5+02:00`, or a time of day such as `10:15`. A year by itself is not
    /// read, because it is a number.
    pub fn parse_iso(text: &[u8]) -> Option<Self> {
        match text {
            [b'0'..=b'9', _, b':', ..] | [b'0'..=b'9', _, _, _, b'-' | b'/', ..] => {}
            _ => return None,
        }
        let whole = Self::read_calendar_at(text, 0).filter(|&(_, end)| end == text.len());
        let stamp = whole
            .map(|(stamp, _)| stamp)
            .or_else(|| Self::parse_label(text))?;
        (stamp.precision > Precision::Year && stamp.largest != Largest::Month).then_some(stamp)
    }

    /// The label that is the first word of a saved key, and its length, unless that word only
    /// starts a longer stamp.
    pub fn label_at_start(key: &[u8]) -> Option<(Self, usize)> {
        let len = memchr::memchr(b' ', key).unwrap_or(key.len());
        let label = Self::parse_label(&key[..len])?;
        let runs_on = Self::read_at(key, 0)
            .or_else(|| Self::read_rare_at(key, 0).filter(|(stamp, _)| stamp.is_full()))
            .is_some_and(|(_, end)| end > len);
        // In `05-03 10:11:12`, either number could be the month.
        let precedes_clock = label.precision == Precision::Day
            && matches!(key[len..], [_, b'0'..=b'9', b'0'..=b'9', b':', ..])
            && label.largest == Largest::Month;
        (!runs_on && !precedes_clock).then_some((label, len))
    }

    /// Whether its label is nothing but digits, as that of a year is.
    pub fn is_written_as_number(&self) -> bool {
        let parts = (self.largest, self.precision);
        let is_one_part = matches!(
            parts,
            (Largest::Year, Precision::Year) | (Largest::Month, Precision::Month)
        );
        is_one_part && self.offset.is_none()
    }

    /// Reads a whole text in the form that [`fmt::Display`] writes.
    pub fn parse_label(text: &[u8]) -> Option<Self> {
        // The offset is taken off first, because `2026-05:00` is a year and `2026-05` is a month.
        let (text, offset) = match text {
            [start @ .., b'+' | b'-', _, _, b':', _, _] => {
                let rest = &text[start.len()..];
                (start, Some(Cursor { rest }.offset()?))
            }
            [start @ .., b'Z'] => (start, Some(0)),
            _ => (text, None),
        };
        let mut cursor = Cursor { rest: text };
        let stamp = match text {
            [_, _, b':', ..] => cursor.clock(Self::DATELESS)?,
            _ => date_and_clock(&mut cursor)?,
        };
        cursor.rest.is_empty().then_some(Self { offset, ..stamp })
    }
}

/// Reads a label that starts with a year or a month, as far as it goes.
fn date_and_clock(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let year = cursor.digits::<4>();
    if year.is_some() && cursor.one_of(b"-").is_none() {
        return Some(Stamp::of_date(year, 1, 1)?.truncated(Precision::Year));
    }
    let month = cursor.digits::<2>()?;
    if cursor.one_of(b"-").is_none() {
        return Some(Stamp::of_date(year, month, 1)?.truncated(Precision::Month));
    }
    let day = Stamp::of_date(year, month, cursor.digits::<2>()?)?;
    if cursor.one_of(b"T").is_none() {
        return Some(day);
    }
    cursor.attempt(|cursor| cursor.clock(day)).or_else(|| {
        let hour = cursor.digits::<2>().filter(|&hour| hour < 24)?;
        Some(Stamp {
            clock: u64::from(hour) * HOUR,
            precision: Precision::Hour,
            ..day
        })
    })
}

/// Writes the parts that the stamp has, and an offset other than zero.
impl fmt::Display for Stamp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has = |part| self.precision >= part;
        let mut joiner = "";
        if self.largest == Largest::Year {
            write!(out, "{:04}", self.date.year())?;
            joiner = "-";
        }
        if self.largest != Largest::Hour && has(Precision::Month) {
            write!(out, "{joiner}{:02}", self.date.month())?;
            if has(Precision::Day) {
                write!(out, "-{:02}", self.date.day())?;
            }
            joiner = "T";
        }
        if has(Precision::Hour) {
            write!(out, "{joiner}{:02}", self.clock / HOUR)?;
        }
        if has(Precision::Minute) {
            write!(out, ":{:02}", self.clock % HOUR / MINUTE)?;
        }
        if has(Precision::Second) {
            write!(out, ":{:02}", self.clock % MINUTE / SECOND)?;
        }
        if let Precision::Decimals(decimals) = self.precision {
            let fraction = self.clock % SECOND / self.precision.step_of_clock();
            write!(out, ".{fraction:0width$}", width = decimals.into())?;
        }
        match self.offset {
            None | Some(0) => Ok(()),
            Some(offset) => Offset(offset).fmt(out),
        }
    }
}
