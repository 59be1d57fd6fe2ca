//! Finds the places where a line has names: JSON objects, and pairs such as `size=24`.

use super::json;
use crate::line::field::value::{FieldValue, string_end};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, equal, run_end, run_start};

/// One such place.
pub enum Mark {
    /// A JSON object opens here.
    Object(usize),
    /// Where the name starts is not known, because a name may hold almost any text.
    Pair { name_end: usize, value: PairValue },
}

pub enum PairValue {
    Quoted(FieldValue),
    /// The value starts here. Few values are wanted, so its end is found only when asked for.
    Bare(usize),
}

/// The next object or pair from `from` on. `from` is moved to where the search should go on.
#[inline]
pub fn next_mark(line: PaddedText<'_>, from: &mut usize) -> Option<Mark> {
    let text = line.text();
    loop {
        let at = line.seek(*from, |b| equal(b, b'=') | equal(b, b':') | equal(b, b'{'));
        *from = at + 1;
        let sign = *text.get(at)?;
        let has_blank_before = is_blank(&before(text, at, 1));
        let has_blank_after = is_blank(&byte_at(text, at + 1));
        let after_blanks = || run_end(text, at + 1, is_blank);
        let (name_end, start) = match sign {
            b'=' if !has_blank_before => (at, at + 1),
            b'=' if has_blank_after => (run_start(text, at, is_blank), after_blanks()),
            b':' if !has_blank_before && has_blank_after => (at, after_blanks()),
            b'{' if json::starts_object(line, at) => {
                let previous = run_start(text, at, is_blank);
                if before(text, previous, 1) != b'[' {
                    return Some(Mark::Object(at));
                }
                // No name leads to the members of an array's objects.
                *from = brackets_end(line, previous - 1);
                continue;
            }
            _ => continue,
        };
        let value = match byte_at(text, start) {
            _ if name_end == 0 => continue,
            quote @ (b'"' | b'\'') => match string_end(line, start + 1, quote) {
                Some((end, spelling)) => {
                    *from = end + 1;
                    PairValue::Quoted(FieldValue {
                        span: start + 1..end,
                        spelling,
                    })
                }
                None if quote == b'\'' => PairValue::Bare(start),
                // The line was cut short within this value.
                None => return None,
            },
            _ => PairValue::Bare(start),
        };
        return Some(Mark::Pair { name_end, value });
    }
}

impl PairValue {
    /// A bare value runs to the next blank, less the punctuation of whatever the pair stands in.
    #[inline]
    pub fn read(&self, line: PaddedText<'_>) -> FieldValue {
        let start = match self {
            Self::Quoted(value) => return value.clone(),
            Self::Bare(start) => *start,
        };
        let text = line.text();
        let mut end = line.seek(start, |b| {
            equal(b, b' ') | equal(b, b'\t') | equal(b, b')') | equal(b, b']') | equal(b, b'}')
        });
        if !is_blank(&byte_at(text, end)) {
            end = bracketed_end(text, start);
        }
        let len = run_start(&text[start..], end - start, |byte| {
            matches!(byte, b',' | b';')
        });
        FieldValue::plain(start..start + len)
    }
}

/// Where a bare value with brackets in it ends. A closing bracket that it did not open ends it, if
/// only punctuation follows, or if a colon does, as after the `span{a=1}` of `tracing`.
fn bracketed_end(text: &[u8], start: usize) -> usize {
    let word_end = run_end(text, start, |byte| !is_blank(byte));
    let punctuation = run_start(text, word_end, |byte| b",;)]}".contains(byte));
    let mut open = 0usize;
    for at in start..word_end {
        match text[at] {
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' if open > 0 => open -= 1,
            b')' | b']' | b'}' if at >= punctuation || byte_at(text, at + 1) == b':' => return at,
            _ => {}
        }
    }
    word_end
}

/// The position just past the bracket that matches the one at `at`, or else the end of the line.
pub fn brackets_end(line: PaddedText<'_>, mut at: usize) -> usize {
    let mut open = 0usize;
    while let Some(byte) = line.text().get(at) {
        match byte {
            b'{' | b'[' => open += 1,
            b'}' | b']' if open == 1 => return at + 1,
            b'}' | b']' => open -= 1,
            b'"' => at = string_end(line, at + 1, b'"').map_or(line.len, |(end, _)| end),
            _ => {}
        }
        at += 1;
    }
    line.len
}

/// Whether this byte, directly before a name, would make it the end of a longer name.
pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'_' || byte == b'.'
}
