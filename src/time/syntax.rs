//! How a run reads stamps, as `--time-format` and `--time-zone` decide.

use std::ops::Range;

use super::cursor::Cursor;
use super::format::TimeFormat;
use super::search::{Found, Miss, Search, start_of_line};
use super::stamp::{Largest, Precision, Stamp};
use super::zone::Zone;

#[derive(Clone, Default)]
pub struct StampSyntax {
    /// With a format, no built-in form is read.
    pub format: Option<TimeFormat>,
    /// With a zone, more ways to write a stamp's own zone are understood.
    pub zone: Option<&'static Zone>,
}

impl StampSyntax {
    /// The first stamp that stands alone in a line.
    #[inline(always)]
    pub fn find(&self, line: &[u8]) -> Search {
        let search = match &self.format {
            Some(format) => format.find_in_line(line).ok_or_else(|| other_form(line)),
            None => Stamp::find(line),
        };
        self.with_zone(line, search)
    }

    /// The first stamp that starts in `field`. It may run on past its end.
    #[inline(always)]
    pub fn find_in_field(&self, line: &[u8], field: Range<usize>) -> Search {
        let search = match &self.format {
            Some(format) => format.find(line, field).ok_or(Miss::NoStamp),
            None => Stamp::find_in_field(line, field),
        };
        self.with_zone(line, search)
    }

    /// Goes on with the search of a line from this place.
    pub fn find_from(&self, line: &[u8], from: usize) -> Search {
        match self.format {
            Some(_) => self.find_in_field(line, from..line.len()),
            None => self.with_zone(line, Stamp::find_from(line, from)),
        }
    }

    /// Whether this part of the line is wholly a stamp that has a date, and is no Unix time.
    #[inline]
    pub fn is_date(&self, line: &[u8], part: Range<usize>) -> bool {
        let read = match &self.format {
            Some(format) => format
                .read_at(line, part.start)
                .filter(|_| !format.is_unix_time),
            None => Stamp::read_calendar_at(line, part.start)
                .or_else(|| Stamp::read_rare_at(line, part.start)),
        };
        read.is_some_and(|(stamp, end)| {
            stamp.largest != Largest::Hour && !part.is_empty() && end >= part.end
        })
    }

    /// Whether `%s` read this stamp from a number that is more likely a duration.
    #[inline]
    pub fn doubts(&self, stamp: Stamp) -> bool {
        (self.format.as_ref()).is_some_and(|format| format.is_unix_time && stamp.unix_digits() < 9)
    }

    /// Under `--time-zone`, reads any zone that follows the stamp.
    #[inline(always)]
    fn with_zone(&self, text: &[u8], mut search: Search) -> Search {
        if let (Some(_), Ok(found)) = (self.zone, &mut search) {
            read_loose_zone(text, found);
        }
        search
    }
}

/// Why a line has no stamp in the format: it may start with one in some other form.
#[cold]
fn other_form(line: &[u8]) -> Miss {
    match Stamp::find(line) {
        Ok(Found { span, .. }) | Err(Miss::Unreadable(span))
            if span.start == start_of_line(line) =>
        {
            Miss::Unreadable(span)
        }
        _ => Miss::NoStamp,
    }
}

/// Reads a zone that the stamp's own form left unread: `+02`, `GMT+8`, or a name such as `CEST`.
#[inline]
fn read_loose_zone(text: &[u8], found: &mut Found) {
    let (head, rest) = text.split_at(found.span.end);
    let mut cursor = Cursor { rest };
    if found.stamp.offset.is_some() {
        if let ([.., b'T' | b'C'], [b'+' | b'-', ..]) = (head, rest) {
            found.stamp.offset = cursor.short_offset().or(found.stamp.offset);
        }
    } else if found.stamp.precision > Precision::Day {
        cursor.rest_of_clock();
        found.stamp.offset = cursor.attempt(Cursor::loose_offset);
        // `date` prints the name before the year.
        let has_name_inside = matches!(
            head,
            [
                ..,
                b'A'..=b'Z',
                b'A'..=b'Z',
                b'A'..=b'Z',
                b' ',
                _,
                _,
                _,
                b'0'..=b'9'
            ]
        );
        found.has_zone_name = has_name_inside || cursor.zone_name().is_some();
    }
}
