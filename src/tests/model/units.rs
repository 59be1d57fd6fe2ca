//! Knows the units of time and size, and finds the one that follows a number.

use std::ops::Range;

use super::regexes::fixed;

pub const SECOND: u64 = 1_000_000_000;
/// The one space that may come before a unit.
pub const GAP: &str = "[ \u{a0}\u{202f}]";

/// A unit as it is written after a number.
#[derive(Clone)]
pub struct Unit {
    pub word: String,
    pub end: usize,
}

/// How many nanoseconds a unit is, if it is one of time.
pub fn time(unit: &str) -> Option<u64> {
    let sizes = [
        (fixed!("^(ns|nanos|(?i:nsec|nanosecond)s?)$"), 1),
        (
            fixed!("^([uµμ](s|(?i:secs?))|micros|(?i:microseconds?))$"),
            1000,
        ),
        (
            fixed!("^(ms|M[sS]|millis|(?i:msec|millisecond)s?)$"),
            1_000_000,
        ),
        (fixed!("^(s|(?i:(sec|second)s?))$"), SECOND),
        (fixed!("^(m|(?i:(min|minute)s?))$"), 60 * SECOND),
        (fixed!("^(h|(?i:(hr|hour)s?))$"), 3600 * SECOND),
        (fixed!("^(d|(?i:days?))$"), 86_400 * SECOND),
    ];
    let mut sizes = sizes.into_iter();
    sizes.find_map(|(spelling, size)| spelling.is_match(unit.as_bytes()).then_some(size))
}

/// Whether a unit is one of kB, MB and so on.
pub fn is_in_thousands(unit: &str) -> bool {
    fixed!("^(?i)[kmgtp]bs?$").is_match(unit.as_bytes())
}

/// How many bytes a unit is, if it is one of size. A lone letter is on the scale of `wanted`.
pub fn size(unit: &str, wanted: &str) -> Option<u64> {
    let word = unit.as_bytes();
    let is_letter = fixed!("^[kmgtKMGTP]$").is_match(word);
    let base: u64 = match unit {
        _ if fixed!("^([Bb]|(?i:bytes?))$").is_match(word) => return Some(1),
        _ if is_in_thousands(unit) || (is_letter && is_in_thousands(wanted)) => 1000,
        _ if is_letter || fixed!("^([KMGTP]i|(?i:[kmgtp]ibs?))$").is_match(word) => 1024,
        _ => return None,
    };
    Some(base.pow(1 + "KMGTP".find(&unit.to_uppercase()[..1])? as u32))
}

/// Whether the text after a number starts with what looks like a unit, but is not converted.
pub fn starts_with_unknown(rest: &[u8]) -> bool {
    const WORDS: &str = "(?i-u:[hdw]|(ps|ns|picosecond|week|month|year)(?-i:s)?)";
    fixed!("^{GAP}?{WORDS}(?-u:[^[:alnum:]]|$)").is_match(rest)
}

/// Whether the text after a number starts with a space and a letter that can be a unit.
pub fn starts_with_lone_letter(rest: &[u8]) -> bool {
    fixed!(r"^{GAP}[bdkmgtKMGTP](?-u:[^\w=]|$)").is_match(rest)
}

/// Whether a text ends in a number and a unit of time, as the first part of `1m30s` does.
pub fn ends_in_time(text: &[u8]) -> bool {
    let part = fixed!("[0-9]{GAP}?([µμ]?[a-zA-Z]+)$").captures(text);
    part.is_some_and(|part| time(str::from_utf8(&part[1]).unwrap()).is_some())
}

/// Finds the unit that follows the number at `number`.
pub fn after(line: &[u8], field: &Range<usize>, number: &Range<usize>) -> Option<Unit> {
    let found = fixed!(r"^{GAP}?([µμ]?[a-zA-Z]+)(?-u:\b)").captures(&line[number.end..])?;
    let word = String::from_utf8(found[1].into()).unwrap();
    let end = number.end + found[0].len();
    let is_word = fixed!("^(?i:[a-z]{{3,}}|hr|[kmgtp]b)$").is_match(&found[1])
        && !fixed!("^[KMGTP]iB$|^[MGTP]B$|^kB$").is_match(&found[1]);
    let starts_pair =
        line[end..].starts_with(b"=") || (is_word && fixed!("^: [0-9]").is_match(&line[end..]));
    if found[0].len() > found[1].len() && starts_pair {
        return None;
    }
    if word.len() == 1 && !"shB".contains(&word) {
        let head = &line[field.start..number.start];
        let is_name = found[0].len() > 1
            && fixed!("^[-./][[:alnum:]]").is_match(&line[end..field.end.max(end)]);
        let id = if "bd".contains(&word) {
            fixed!("[[:alnum:]]$")
        } else {
            fixed!("[0-9][[:alpha:]]*$")
        };
        if end > field.end
            || is_name
            || (found[0].len() == 1 && id.is_match(head) && !ends_in_time(head))
        {
            return None;
        }
    }
    (time(&word).is_some() || size(&word, "B").is_some()).then_some(Unit { word, end })
}
