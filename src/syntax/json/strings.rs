//! Finds where a string ends, and undoes its escapes.

use crate::syntax::value::Spelling;
use crate::text::scan::{PaddedText, equal, mask};

/// Where the string whose inside starts at `from` has its closing `quote`, and its spelling.
#[inline(always)]
pub fn string_end(line: PaddedText<'_>, from: usize, quote: u8) -> Option<(usize, Spelling)> {
    // Most strings are short and have no escapes, and so need no loop.
    if let Some(block) = line.buffer.get(from..from + 32) {
        let at = mask(block, |b| equal(b, quote) | equal(b, b'\\')).trailing_zeros() as usize;
        if block.get(at) == Some(&quote) && from + at < line.len {
            return Some((from + at, Spelling::Plain));
        }
    }
    long_string_end(line, from, quote)
}

#[inline(never)]
fn long_string_end(line: PaddedText<'_>, mut from: usize, quote: u8) -> Option<(usize, Spelling)> {
    let mut spelling = Spelling::Plain;
    loop {
        let at = line.seek(from, |b| equal(b, quote) | equal(b, b'\\'));
        if *line.text().get(at)? == quote {
            return Some((at, spelling));
        }
        from = at + 2;
        spelling = Spelling::Escaped;
    }
}

/// Follows strings a byte at a time, for a stream whose next byte may have to be waited for.
#[derive(Default)]
pub struct StringState {
    is_inside: bool,
    is_escaped: bool,
}

impl StringState {
    pub const AFTER_OPENING_QUOTE: Self = Self {
        is_inside: true,
        is_escaped: false,
    };

    /// Takes the next byte, and says whether a string is open after it.
    #[inline]
    pub fn is_open_after(&mut self, byte: u8) -> bool {
        self.is_inside ^= byte == b'"' && !self.is_escaped;
        self.is_escaped = byte == b'\\' && !self.is_escaped;
        self.is_inside
    }
}

/// Undoes JSON's escapes, and keeps any other as it is. A line end becomes one space.
pub fn unescape(mut text: &[u8], out: &mut Vec<u8>) {
    let mut after_return = false;
    while let Some(at) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..at]);
        let (character, len) = escaped(&text[at..]).unwrap_or(('\\', 1));
        match character {
            '\n' if after_return && at == 0 => {}
            '\n' | '\r' => out.push(b' '),
            _ => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        text = &text[at + len..];
        after_return = character == '\r';
    }
    out.extend_from_slice(text);
}

/// How many bytes of `text` it takes for [`unescape`] to give `len` bytes.
pub fn written_len(text: &[u8], mut len: usize) -> usize {
    let mut from = 0;
    while let Some(plain_len) = memchr::memchr(b'\\', &text[from..]).filter(|&at| at < len) {
        from += plain_len;
        let (character, escape_len) = escaped(&text[from..]).unwrap_or(('\\', 1));
        from += escape_len;
        len = len.saturating_sub(plain_len + character.len_utf8());
        // The two halves of a line end become one space.
        if character == '\r'
            && text[from..].starts_with(b"\\")
            && let Some(('\n', escape_len)) = escaped(&text[from..])
        {
            from += escape_len;
        }
    }
    from + len
}

/// What the escape at the start of `text` stands for, and its length. Half of a surrogate pair
/// stands for nothing.
fn escaped(text: &[u8]) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, &digit| {
            Some(unit << 4 | char::from(digit).to_digit(16)? as u16)
        })
    };
    let character = match text.get(1)? {
        b'u' => {
            let character = char::decode_utf16([unit(0)?].into_iter().chain(unit(6)))
                .next()?
                .ok()?;
            return Some((character, 6 * character.len_utf16()));
        }
        b'b' => '\x08',
        b'f' => '\x0c',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        byte @ (b'"' | b'\'' | b'\\' | b'/') => char::from(*byte),
        _ => return None,
    };
    Some((character, 2))
}
