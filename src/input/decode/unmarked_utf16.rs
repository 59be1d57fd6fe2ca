//! Recognises UTF-16 that has no byte-order mark, by its first line.
//!
//! In UTF-16, the letters of the Latin, Greek, Cyrillic, Hebrew and Arabic scripts all have a high
//! byte under 9. Such bytes are control characters that UTF-8 text hardly ever holds.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::input::source::stream::Stream;

/// How much of the input is looked at.
const SEARCH_BYTES: usize = 512;
/// With no line end to go by, fewer characters than this could as well be names separated by NULs.
const FEWEST_CHARACTERS_WITHOUT_LINE_END: usize = 16;
/// The high bytes of the scripts named above are less than this.
const HIGH_BYTE_LIMIT: u8 = 9;

/// Says which kind of UTF-16 the stream seems to be, if any. It consumes nothing.
pub fn detect(stream: &mut Stream<'_>) -> Option<&'static Encoding> {
    let encodings = [UTF_16LE, UTF_16BE];
    let head = stream.peek(|head| {
        let has_line_end = |&encoding: &&'static Encoding| FirstLine::read(head, encoding).has_end;
        head.len() >= SEARCH_BYTES
            || starts_with_ordinary_line(head)
            || encodings.iter().all(has_line_end)
    });
    let head = &head[..head.len().min(SEARCH_BYTES)];
    if starts_with_ordinary_line(head) {
        return None;
    }
    encodings
        .into_iter()
        .find(|&encoding| FirstLine::read(head, encoding).looks_like_text())
}

/// Whether a line ends before any byte that suggests UTF-16. Deciding so early keeps the first line
/// of a slow writer from waiting.
fn starts_with_ordinary_line(head: &[u8]) -> bool {
    let first_clue = head
        .iter()
        .enumerate()
        .find(|&(at, &byte)| byte < HIGH_BYTE_LIMIT || (byte == b'\n' && at > 0));
    first_clue.is_some_and(|(_, &byte)| byte == b'\n')
}

/// The start of the input as UTF-16, up to the end of the first line that is not empty.
struct FirstLine {
    units: Vec<u16>,
    has_end: bool,
}

impl FirstLine {
    fn read(head: &[u8], encoding: &'static Encoding) -> Self {
        let to_unit = if encoding == UTF_16LE {
            u16::from_le_bytes
        } else {
            u16::from_be_bytes
        };
        let (pairs, _) = head[..head.len().min(SEARCH_BYTES)].as_chunks();
        let mut units: Vec<u16> = pairs.iter().copied().map(to_unit).collect();
        let end =
            (1..units.len()).find(|&at| is_line_end(units[at]) && !is_line_end(units[at - 1]));
        units.truncate(end.unwrap_or(units.len()));
        Self {
            units,
            has_end: end.is_some(),
        }
    }

    /// Whether it has no odd control characters, and is mostly in the scripts named above.
    fn looks_like_text(&self) -> bool {
        let characters = self.units.iter().filter(|&&unit| !is_line_end(unit));
        let total = characters.clone().count();
        let alphabetic = characters
            .filter(|&&unit| unit >> 8 < HIGH_BYTE_LIMIT.into())
            .count();
        let is_mostly_alphabetic = if self.has_end {
            2 * alphabetic >= total
        } else {
            total >= FEWEST_CHARACTERS_WITHOUT_LINE_END && 4 * alphabetic >= 3 * total
        };
        // The controls that a log may hold are tab, LF, CR and escape.
        let is_text = |unit: &u16| *unit >= 0x20 || matches!(unit, 0x09 | 0x0a | 0x0d | 0x1b);
        is_mostly_alphabetic && self.units.iter().all(is_text)
    }
}

fn is_line_end(unit: u16) -> bool {
    matches!(unit, 0x0a | 0x0d)
}
