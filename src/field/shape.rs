//! The shape of a line with names: the text between its values.
//!
//! One program's lines mostly differ only in their values. Comparing the rest with an earlier line
//! takes a third of the instructions that parsing it does, and proves the same.

use std::ops::Range;

use super::json::word_end;
use super::value::{Value, string_end};
use crate::base::scan::{Padded, equal};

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
    kind: Kind,
    /// The name whose value this is, if it is wanted.
    wanted: Option<usize>,
}

#[derive(Clone)]
pub struct Shape {
    pieces: Vec<Piece>,
    end: Vec<u8>,
}

impl Shape {
    /// Of a line with these values, in order. Every one that is `wanted` must be among them.
    pub fn of(
        line: Padded<'_>,
        values: &[(Range<usize>, Kind)],
        wanted: &[Range<usize>],
    ) -> Option<Self> {
        let (mut pieces, mut from) = (Vec::new(), 0);
        for (span, kind) in values {
            let text = line.text().get(from..span.start)?.into();
            pieces.push(Piece {
                text,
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
    pub fn read(&self, line: Padded<'_>, mut take: impl FnMut(usize, Value)) -> bool {
        let mut at = 0;
        for piece in &self.pieces {
            let start = at + piece.text.len();
            let value = line.text()[at..]
                .starts_with(&piece.text)
                .then(|| piece.kind.read(line, start));
            let Some(value) = value.flatten() else {
                return false;
            };
            at = value.span.end;
            if let Some(number) = piece.wanted {
                take(number, value);
            }
        }
        line.text()[at..] == self.end
    }
}

impl Kind {
    #[inline(always)]
    fn read(self, line: Padded<'_>, start: usize) -> Option<Value> {
        let end = match self {
            Self::String(quote) => {
                return string_end(line, start, quote).map(|(end, spelling)| Value {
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
                let text = line.text();
                let is_simple = !matches!(
                    text[start..end],
                    [] | [b'"' | b'\'', ..] | [.., b':' | b',' | b';']
                );
                (is_simple && text.get(end).is_none_or(|&next| next == b' ')).then_some(end)?
            }
        };
        Some(Value::plain(start..end))
    }
}
