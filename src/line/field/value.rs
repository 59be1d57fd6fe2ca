//! A field's value, and the way from how it is written to what it says.

use std::ops::Range;

use crate::line::weight::Symbol;
use crate::syntax::quotes::Quotes;
use crate::sys::cpu::append_block;
use crate::text::blanks::{is_blank, trimmed};
use crate::text::scan::{PaddedText, equal, mask, run_end, run_start};

/// What stands in for an erased or masked number.
pub const PLACEHOLDER: &[u8; 3] = b"NNN";

/// Where a value is in its line, and how it is written there.
#[derive(Clone)]
pub struct FieldValue {
    pub span: Range<usize>,
    pub spelling: Spelling,
}

/// What must be undone to get from the text in the line to the value itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    /// It says just what is written.
    Plain,
    /// The inside of a string with JSON's escapes.
    Escaped,
    /// In quotes, which are part of the span.
    Quoted(Quotes),
    /// A column's value in quotes, whose white space is dropped too.
    Cell(Quotes),
    /// A pair's value of several words, with no quotes. Only its first word is weighed.
    Phrase,
    /// A value that was found inside a string, so that it has this many layers of JSON's escapes.
    Layered(u8),
    /// A phrase with such layers.
    LayeredPhrase(u8),
}

/// A weight that `-e` erases.
pub struct Erasure {
    pub span: Range<usize>,
    /// A currency symbol that lies within the span and is kept, as in `-$40`.
    pub symbol: Symbol,
}

impl Erasure {
    /// Appends this part of the line, with `NNN` in place of the weight.
    #[inline(always)]
    pub fn write(&self, line: PaddedText<'_>, part: Range<usize>, out: &mut Vec<u8>) {
        line.part(part.start..self.span.start.max(part.start))
            .append_to(out);
        if self.symbol != Symbol::default() {
            out.extend_from_slice(self.symbol.text());
        }
        append_block(out, PLACEHOLDER, PLACEHOLDER.len());
        line.part(self.span.end.min(part.end)..part.end)
            .append_to(out);
    }

    #[inline]
    fn touches(&self, span: &Range<usize>) -> bool {
        self.span.start < span.end && span.start < self.span.end
    }
}

impl FieldValue {
    /// Copies a value that has just been made, part by part. A plain assignment reads it back in
    /// wider pieces than it was written in, which stalls the processor.
    #[inline]
    pub fn set(&mut self, value: Self) {
        self.span.start = value.span.start;
        self.span.end = value.span.end;
        self.spelling = value.spelling;
    }

    #[inline]
    pub fn plain(span: Range<usize>) -> Self {
        Self {
            span,
            spelling: Spelling::Plain,
        }
    }

    /// The part of the line that `-W` weighs.
    #[inline]
    pub fn weighed_span(&self, text: &[u8]) -> Range<usize> {
        match self.spelling {
            Spelling::Phrase => first_word(text, self.span.clone()),
            _ => self.span.clone(),
        }
    }

    /// Appends the value itself, without quotes or escapes, and with any weight in it erased.
    #[inline(always)]
    pub fn write(&self, line: PaddedText<'_>, erasure: Option<&Erasure>, out: &mut Vec<u8>) {
        let start = out.len();
        match erasure.filter(|erasure| erasure.touches(&self.span)) {
            Some(erasure) => erasure.write(line, self.span.clone(), out),
            None => line.part(self.span.clone()).append_to(out),
        }
        if !matches!(self.spelling, Spelling::Plain) {
            self.spelling.decode(start, out);
        }
    }
}

impl Spelling {
    /// The spelling of such a value when it lies inside a string with escapes.
    pub fn inside_escapes(self) -> Self {
        match self {
            Self::Plain | Self::Quoted(_) | Self::Cell(_) => Self::Escaped,
            Self::Escaped => Self::Layered(2),
            Self::Layered(layers) => Self::Layered(layers + 1),
            Self::Phrase => Self::LayeredPhrase(1),
            Self::LayeredPhrase(layers) => Self::LayeredPhrase(layers + 1),
        }
    }

    /// Replaces what is written in `out`, from `start` on, with what it says.
    fn decode(self, start: usize, out: &mut Vec<u8>) {
        // Most values in quotes have nothing more to undo.
        if let (Self::Quoted(_), [b'"', inside @ .., b'"']) = (self, &out[start..])
            && memchr::memchr2(b'"', b'\\', inside).is_none()
        {
            out.pop();
            out.remove(start);
            return;
        }
        let written = out.split_off(start);
        match self {
            Self::Plain | Self::Phrase => out.extend_from_slice(&written),
            Self::Layered(layers) | Self::LayeredPhrase(layers) => {
                unescape(&written, out);
                (1..layers).for_each(|_| Self::Escaped.decode(start, out));
            }
            Self::Escaped => unescape(&written, out),
            Self::Quoted(quotes) => quotes.unquote(&written, out),
            Self::Cell(quotes) => {
                quotes.unquote(&written, out);
                let kept = trimmed(&out[start..]);
                out.truncate(start + kept.end);
                out.drain(start..start + kept.start);
                out[start..]
                    .iter_mut()
                    .filter(|byte| **byte == b'\r')
                    .for_each(|byte| *byte = b' ');
            }
        }
    }
}

/// The first word of a phrase.
fn first_word(text: &[u8], phrase: Range<usize>) -> Range<usize> {
    let end = run_end(&text[..phrase.end], phrase.start, |byte| !is_blank(byte));
    without_end_punctuation(text, phrase.start..end)
}

/// Drops any `,` and `;` from the end of a word.
#[inline]
pub fn without_end_punctuation(text: &[u8], word: Range<usize>) -> Range<usize> {
    let is_punctuation = |byte: &u8| matches!(byte, b',' | b';');
    word.start..word.start + run_start(&text[word.start..], word.len(), is_punctuation)
}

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
