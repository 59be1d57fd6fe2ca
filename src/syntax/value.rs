//! A field's value, and the way from how it is written to what it says.

use std::ops::Range;

use super::json::unescape;
use super::quotes::Quotes;
use crate::text::blanks::{is_blank, trimmed};
use crate::text::scan::{PaddedText, run_end, run_start};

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

impl FieldValue {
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

    /// Appends the value itself, without quotes or escapes.
    #[inline(always)]
    pub fn write(&self, line: PaddedText<'_>, out: &mut Vec<u8>) {
        let start = out.len();
        line.part(self.span.clone()).append_to(out);
        self.spelling.decode(start, out);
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
    #[inline(always)]
    pub fn decode(self, start: usize, out: &mut Vec<u8>) {
        if !matches!(self, Self::Plain) {
            self.undo_quotes_and_escapes(start, out);
        }
    }

    fn undo_quotes_and_escapes(self, start: usize, out: &mut Vec<u8>) {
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
