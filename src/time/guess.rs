//! Works out the values of `--time-format` that could read a stamp, for the note on such stamps.

use super::format::TimeFormat;
use super::names;
use super::search::{Miss, starts_word};
use super::shape::{Likeness, date_at_end, date_before, ends_in_date};
use super::stamp::Stamp;
use crate::text::scan::byte_at;

/// The orders in which the parts of a date may come.
const ORDERS: [&[&str]; 5] = [
    &["year", "month", "day"],
    &["day", "month", "year"],
    &["month", "day", "year"],
    &["day", "month"],
    &["month", "day"],
];

/// Each format that reads the first unreadable stamp in the text, or else its first date, with the
/// part of the date that comes first in that format.
pub fn formats_for(text: &[u8]) -> Vec<(String, &'static str)> {
    let stamp = match Stamp::find(text) {
        Err(Miss::Unreadable(span)) => Some(span),
        _ => (1..=text.len()).find_map(|end| {
            let ends_word = !byte_at(text, end).is_ascii_alphanumeric();
            let (likeness, start) = ends_word.then(|| date_at_end(&text[..end]))??;
            (likeness == Likeness::Certain && starts_word(text, start)).then_some(start..end)
        }),
    };
    let Some(stamp) = stamp.and_then(|span| str::from_utf8(&text[span]).ok()) else {
        return Vec::new();
    };
    // The clock is what follows the longest date. A stamp of only digits ends in it.
    let has_date = |&clock: &usize| {
        let digit = |at: usize| stamp.as_bytes()[at].is_ascii_digit();
        digit(clock)
            && !digit(clock - 1)
            && date_before(stamp.as_bytes(), clock).is_some_and(|(_, date)| date.start == 0)
    };
    let clock = match (1..stamp.len()).rfind(has_date) {
        _ if ends_in_date(stamp.as_bytes()) && !stamp.contains([' ', ':']) => stamp.len(),
        Some(clock) => clock,
        None => stamp.len().saturating_sub("203615".len()),
    };
    let reads_all = |codes: &String| {
        let format = TimeFormat::parse(codes).ok();
        let found = format.and_then(|format| format.find(stamp.as_bytes(), 0..1));
        found.is_some_and(|found| found.span.end == stamp.len())
    };
    let format_in = |order: &&[&'static str]| {
        Some((codes_for(stamp, clock, order).filter(reads_all)?, order[0]))
    };
    let mut formats: Vec<_> = ORDERS.iter().filter_map(format_in).collect();
    // The year of `03/05/26` could be first too, but that is seldom meant.
    formats.sort_by_key(|&(_, first)| first == "year");
    formats
}

/// The stamp with a code in place of each part, if its date can be in this order. Its clock starts
/// at `clock`.
fn codes_for(stamp: &str, clock: usize, order: &[&str]) -> Option<String> {
    let mut parts = (order.iter().copied()).chain(["hour", "minute", "second", "decimals"]);
    let same_kind = |a: &u8, b: &u8| {
        (a.is_ascii_digit(), a.is_ascii_alphabetic())
            == (b.is_ascii_digit(), b.is_ascii_alphabetic())
    };
    let mut codes = String::new();
    let mut end = 0;
    for run in stamp.as_bytes().chunk_by(same_kind) {
        let start = end;
        end += run.len();
        let is_name = names::month(run).is_some();
        if !is_name && !run[0].is_ascii_digit() {
            codes += &str::from_utf8(run).ok()?.replace('%', "%%");
            continue;
        }
        let part = parts.next()?;
        // The hour must not be taken for a part of the date, nor the year for the hour.
        if (part == "hour") != (start == clock) {
            return None;
        }
        let (code, further_parts) = match (part, run.len()) {
            ("month", 3) if is_name => ("%b", 0),
            ("month", _) if is_name => ("%B", 0),
            ("year", 8) if codes.len() <= 1 => ("%Y%m%d", 2),
            ("year", 6) if codes.is_empty() => ("%y%m%d", 2),
            ("year", 4) => ("%Y", 0),
            ("year", 2) => ("%y", 0),
            ("month", 1 | 2) => ("%m", 0),
            ("day", 1 | 2) => ("%d", 0),
            ("hour", 6) => ("%H%M%S", 2),
            ("hour", 1 | 2) => ("%H", 0),
            ("minute", 2) => ("%M", 0),
            ("second", 2) => ("%S", 0),
            ("decimals", _) if codes.pop() == Some('.') => ("%.f", 0),
            _ => return None,
        };
        codes += code;
        parts.by_ref().take(further_parts).for_each(drop);
    }
    Some(codes.replace("%H:%M:%S", "%T"))
}
