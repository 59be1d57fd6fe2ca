//! Fields in double quotes.

use memchr::{memchr, memchr2};

use crate::text::blanks::is_blank;

/// How a quote within a quoted field is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// Quotes mean nothing.
    Ignored,
    /// As in CSV.
    Doubled,
    /// Doubled, or after a backslash as in a web server's log.
    Escaped,
}

impl Quotes {
    /// How much of `text`, from its start, is in quotes. They may be left open.
    #[inline]
    pub fn quoted_len(self, text: &[u8]) -> usize {
        if self == Self::Ignored || !text.starts_with(b"\"") {
            return 0;
        }
        self.reading(text).1.unwrap_or(text.len())
    }

    /// Appends a field without its quotes. Text after the closing one is kept as it is.
    #[inline]
    pub fn unquote(self, field: &[u8], out: &mut Vec<u8>) {
        if self == Self::Ignored || !field.starts_with(b"\"") {
            return out.extend_from_slice(field);
        }
        let (has_escapes, _) = self.reading(field);
        let mut copied = 1;
        let end = walk(field, has_escapes, |pair| {
            out.extend_from_slice(&field[copied..pair]);
            copied = pair + 1;
        });
        out.extend_from_slice(&field[copied..end.map_or(field.len(), |end| end - 1)]);
        out.extend_from_slice(&field[end.unwrap_or(field.len())..]);
    }

    /// Whether backslashes escape in the field that `text` starts with, and where its quotes end.
    /// They do not where that would spoil a field such as `"C:\temp\"`.
    fn reading(self, text: &[u8]) -> (bool, Option<usize>) {
        let is_proper =
            |end: Option<usize>| end.is_some_and(|end| text.get(end).is_none_or(is_blank));
        let escaped = (self == Self::Escaped)
            .then(|| walk(text, true, drop))
            .flatten();
        if is_proper(escaped) {
            return (true, escaped);
        }
        let literal = walk(text, false, drop);
        if escaped.is_none() || is_proper(literal) {
            (false, literal)
        } else {
            (true, escaped)
        }
    }
}

/// Just past the quote that closes the one that `text` starts with. `on_pair` hears where each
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
