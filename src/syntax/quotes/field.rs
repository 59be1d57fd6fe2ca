//! Finds the end of a field in double quotes, and takes its quotes off.

use memchr::{memchr, memchr2};

use crate::text::blanks::is_blank;

/// How a quote within a quoted field is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// Quotes mean nothing.
    Ignored,
    /// It is doubled, as in CSV.
    Doubled,
    /// It is doubled, or it follows a backslash, as in a web server's log.
    Escaped,
}

/// How one quoted field is to be read.
struct Reading {
    has_escapes: bool,
    /// The position just past its closing quote, if it has one.
    end: Option<usize>,
}

impl Quotes {
    /// How much of `text`, from its start, is in quotes. That is all of it if they never close.
    #[inline]
    pub fn quoted_len(self, text: &[u8]) -> usize {
        if self == Self::Ignored || !text.starts_with(b"\"") {
            return 0;
        }
        self.reading(text).end.unwrap_or(text.len())
    }

    /// Appends a field without its quotes. Text after the closing one is kept as it is.
    #[inline]
    pub fn unquote(self, field: &[u8], out: &mut Vec<u8>) {
        if self == Self::Ignored || !field.starts_with(b"\"") {
            return out.extend_from_slice(field);
        }
        let has_escapes = self.reading(field).has_escapes;
        let mut copied = 1;
        let end = walk(field, has_escapes, |pair| {
            out.extend_from_slice(&field[copied..pair]);
            copied = pair + 1;
        });
        out.extend_from_slice(&field[copied..end.map_or(field.len(), |end| end - 1)]);
        out.extend_from_slice(&field[end.unwrap_or(field.len())..]);
    }

    /// Reads the field that `text` starts with. Backslashes are not escapes where that would leave
    /// the field open, as in `"C:\temp\"`.
    fn reading(self, text: &[u8]) -> Reading {
        let ends_field =
            |end: Option<usize>| end.is_some_and(|end| text.get(end).is_none_or(is_blank));
        let escaped = Reading {
            has_escapes: true,
            end: (self == Self::Escaped)
                .then(|| walk(text, true, drop))
                .flatten(),
        };
        if ends_field(escaped.end) {
            return escaped;
        }
        let literal = Reading {
            has_escapes: false,
            end: walk(text, false, drop),
        };
        if escaped.end.is_none() || ends_field(literal.end) {
            literal
        } else {
            escaped
        }
    }
}

/// The position just past the quote that closes the one that `text` starts with. `on_pair` is told where each
/// pair of bytes that stands for a quote starts.
#[inline]
fn walk(text: &[u8], has_escapes: bool, mut on_pair: impl FnMut(usize)) -> Option<usize> {
    let mut at = 1;
    loop {
        let rest = text.get(at..)?;
        at += if has_escapes {
            memchr2(b'"', b'\\', rest)
        } else {
            memchr(b'"', rest)
        }?;
        match text[at..] {
            [_, b'"', ..] => on_pair(at),
            [b'"', ..] => return Some(at + 1),
            _ => {}
        }
        at += 2;
    }
}
