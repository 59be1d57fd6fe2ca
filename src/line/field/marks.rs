//! Where a line has names: at the start of a JSON object, and in pairs such as `size=24`.

use super::json;
use super::value::{FieldValue, string_end};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, equal, run_end, run_start};

pub enum Mark {
    Object(usize),
    Pair { name_end: usize, value: PairValue },
}

pub enum PairValue {
    Quoted(FieldValue),
    /// Its start. Few are wanted, so the end is found only when asked for.
    Bare(usize),
}

/// The next object or pair from `from` on, which is moved past all that is no place for another.
#[inline(always)]
pub fn next_mark(line: PaddedText<'_>, from: &mut usize) -> Option<Mark> {
    let text = line.text();
    loop {
        let at = line.seek(*from, |b| equal(b, b'=') | equal(b, b':') | equal(b, b'{'));
        *from = at + 1;
        let (mark, is_spaced) = (*text.get(at)?, is_blank(&byte_at(text, at + 1)));
        let (name_end, start) = match (mark, is_blank(&before(text, at, 1))) {
            (b'=', false) => (at, at + 1),
            (b':', false) if is_spaced => (at, run_end(text, at + 1, is_blank)),
            (b'=', true) if is_spaced => (
                run_start(text, at, is_blank),
                run_end(text, at + 1, is_blank),
            ),
            (b'{', _) if json::starts_object(line, at) => {
                let previous = run_start(text, at, is_blank);
                if before(text, previous, 1) != b'[' {
                    return Some(Mark::Object(at));
                }
                // The members of an array's objects lie too deep for any name.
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
    /// A bare one runs to the next blank, less the punctuation of what it stands in.
    #[inline(always)]
    pub fn read(&self, line: PaddedText<'_>) -> FieldValue {
        let start = match self {
            Self::Quoted(value) => return value.clone(),
            Self::Bare(start) => *start,
        };
        let end = line.seek(start, |b| {
            equal(b, b' ') | equal(b, b'\t') | equal(b, b')') | equal(b, b']') | equal(b, b'}')
        });
        let end = if is_blank(&byte_at(line.text(), end)) {
            end
        } else {
            bracketed_end(line.text(), start)
        };
        FieldValue::plain(
            start
                ..start
                    + run_start(&line.text()[start..], end - start, |byte| {
                        matches!(byte, b',' | b';')
                    }),
        )
    }
}

/// Where a bare value with brackets ends: at a closing one that it did not open, if only
/// punctuation follows, or a colon as after the `span{a=1}` of `tracing`.
fn bracketed_end(text: &[u8], start: usize) -> usize {
    let end = run_end(text, start, |byte| !is_blank(byte));
    let (punctuation, mut open) = (run_start(text, end, |byte| b",;)]}".contains(byte)), 0usize);
    let is_stray = |&at: &usize| match text[at] {
        b'(' | b'[' | b'{' => {
            open += 1;
            false
        }
        b')' | b']' | b'}' if open > 0 => {
            open -= 1;
            false
        }
        b')' | b']' | b'}' => at >= punctuation || byte_at(text, at + 1) == b':',
        _ => false,
    };
    (start..end).find(is_stray).unwrap_or(end)
}

/// Just past the bracket that matches the one at `at`, or else the end of the line.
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
