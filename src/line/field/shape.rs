//! The shape of a line with names: the text between its values.
//!
//! One program's lines mostly differ only in their values. Comparing the rest with an earlier line
//! takes a third of the instructions that parsing it does, and proves the same.

use std::ops::Range;

use wide::u8x16;

use super::json::word_end;
use super::value::{FieldValue, string_end};
use crate::text::scan::{PaddedText, equal};

#[derive(Clone, Copy)]
pub enum Kind {
    /// The inside of a string with this quote.
    String(u8),
    /// A JSON number or constant.
    Word,
    /// A pair's value with no quotes, and nothing in it that could be markup.
    Bare,
}

#[derive(Clone)]
struct Piece {
    /// What comes before the value.
    text: Vec<u8>,
    /// Its first 16 bytes, which are usually all, and a bit for each that it has.
    start: (u8x16, u32),
    kind: Kind,
    /// The name whose value this is, if it is wanted.
    wanted: Option<usize>,
}

#[derive(Clone)]
pub struct LineTemplate {
    pieces: Vec<Piece>,
    end: Vec<u8>,
}

impl LineTemplate {
    /// Of a line with these values, in order. Every one that is `wanted` must be among them.
    pub fn of(
        line: PaddedText<'_>,
        values: &[(Range<usize>, Kind)],
        wanted: &[Range<usize>],
    ) -> Option<Self> {
        let (mut pieces, mut from) = (Vec::new(), 0);
        for (span, kind) in values {
            let text: Vec<u8> = line.text().get(from..span.start)?.into();
            let bytes = std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
            let start = (u8x16::from_array(bytes), (1 << text.len().min(16)) - 1);
            pieces.push(Piece {
                text,
                start,
                kind: *kind,
                wanted: wanted.iter().position(|wanted| wanted == span),
            });
            from = span.end;
        }
        let shape = Self {
            pieces,
            end: line.text()[from..].into(),
        };
        let mut found = Vec::new();
        let fits = shape.read(line, |number, value| {
            found.push(wanted[number] == value.span)
        });
        (fits && found == vec![true; wanted.len()]).then_some(shape)
    }

    /// Whether the line has this shape. `take` hears of each wanted value on the way.
    #[inline(always)]
    pub fn read(&self, line: PaddedText<'_>, mut take: impl FnMut(usize, FieldValue)) -> bool {
        let mut at = 0;
        for piece in &self.pieces {
            let start = at + piece.text.len();
            let value = piece.is_at(line, at).then(|| piece.kind.read(line, start));
            let Some(value) = value.flatten() else {
                return false;
            };
            at = value.span.end;
            if let Some(number) = piece.wanted {
                take(number, value);
            }
        }
        line.text()[at..].iter().eq(&self.end)
    }
}

impl Piece {
    #[inline(always)]
    fn is_at(&self, line: PaddedText<'_>, at: usize) -> bool {
        match (line.buffer[at..].first_chunk(), self.start) {
            (Some(&block), (bytes, bits)) if self.text.len() <= 16 => {
                u8x16::from_array(block).simd_eq(bytes).to_bitmask() & bits == bits
                    && at + self.text.len() <= line.len
            }
            _ => line.text()[at..].starts_with(&self.text),
        }
    }
}

impl Kind {
    #[inline(always)]
    fn read(self, line: PaddedText<'_>, start: usize) -> Option<FieldValue> {
        let end = match self {
            Self::String(quote) => {
                return string_end(line, start, quote).map(|(end, spelling)| FieldValue {
                    span: start..end,
                    spelling,
                });
            }
            Self::Word => word_end(line, start)?,
            Self::Bare => {
                let end = line.seek(start, |b| {
                    let brackets =
                        equal(b, b'{') | equal(b, b'}') | equal(b, b')') | equal(b, b']');
                    equal(b, b' ') | equal(b, b'\t') | equal(b, b'=') | brackets
                });
                // A `[` at its end would make an array of an object that follows.
                let text = line.text();
                let is_simple = !matches!(
                    text[start..end],
                    [] | [b'"' | b'\'', ..] | [.., b':' | b',' | b';' | b'[']
                );
                (is_simple && text.get(end).is_none_or(|&next| next == b' ')).then_some(end)?
            }
        };
        Some(FieldValue::plain(start..end))
    }
}
