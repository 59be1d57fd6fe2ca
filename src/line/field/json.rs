//! Walks a JSON object, and checks that it is whole.
//!
//! `serde_json` takes longer just to skip a line than a whole run takes to count it. Unlike it,
//! this lets strings hold any bytes and numbers be any word, such as Python's `NaN`.

use super::value::{FieldValue, Spelling, string_end, unescape};
use crate::text::scan::{PaddedText, equal, within};

/// The recursion is bounded, so that no line can overflow the stack.
pub const DEEPEST: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// With the position of the first byte that does not fit, or the line's length if it ends early.
    Broken(usize),
    TooDeep,
}

/// Whether an object with a member starts at `at`, where there is a brace. Rust's `Debug` has
/// braces too.
#[inline(always)]
pub fn starts_object(line: PaddedText<'_>, at: usize) -> bool {
    let (quote, first) = next(line.text(), at + 1);
    first == b'"'
        && string_end(line, quote + 1, b'"')
            .is_none_or(|(end, _)| matches!(next(line.text(), end + 1).1, b':' | 0))
}

/// Where the next byte that is not white space is, and that byte; 0 at the end.
#[inline(always)]
fn next(text: &[u8], mut at: usize) -> (usize, u8) {
    loop {
        match text.get(at) {
            Some(&byte @ b'!'..) => return (at, byte),
            Some(b' ' | b'\t' | b'\r') => at += 1,
            _ => return (at, 0),
        }
    }
}

/// Hears of each member.
pub trait Visitor {
    /// What the visitor knows of the object that it is in.
    type Place: Copy;

    /// The place inside the member with this name.
    fn enter(&mut self, place: Self::Place, name: &[u8]) -> Self::Place;
    /// That member's value, and how deep its object lies.
    fn leave(&mut self, inner: Self::Place, value: FieldValue, depth: usize);
    /// The place inside an array.
    fn nowhere() -> Self::Place;
}

/// Walks the object that opens at `at`, and returns where it ends.
pub fn object<V: Visitor>(
    line: PaddedText<'_>,
    at: usize,
    depth: usize,
    place: V::Place,
    visitor: &mut V,
) -> Result<usize, Fault> {
    let text = line.text();
    let (mut at, mut byte) = next(text, at + 1);
    if byte == b'}' {
        return Ok(at + 1);
    }
    while byte == b'"' {
        let (end, spelling) = string_end(line, at + 1, b'"').ok_or(Fault::Broken(line.len))?;
        let inner = if spelling == Spelling::Plain {
            visitor.enter(place, &text[at + 1..end])
        } else {
            let mut name = Vec::new();
            unescape(&text[at + 1..end], &mut name);
            visitor.enter(place, &name)
        };
        let colon = match next(text, end + 1) {
            (colon, b':') => colon,
            (at, _) => return Err(Fault::Broken(at)),
        };
        let (value, end) = value(line, colon + 1, depth, inner, visitor)?;
        visitor.leave(inner, value, depth);
        (at, byte) = match next(text, end) {
            (comma, b',') => next(text, comma + 1),
            (brace, b'}') => return Ok(brace + 1),
            (at, _) => return Err(Fault::Broken(at)),
        };
    }
    Err(Fault::Broken(at))
}

fn array<V: Visitor>(
    line: PaddedText<'_>,
    mut at: usize,
    depth: usize,
    visitor: &mut V,
) -> Result<usize, Fault> {
    if let (bracket, b']') = next(line.text(), at + 1) {
        return Ok(bracket + 1);
    }
    loop {
        let (_, end) = value(line, at + 1, depth, V::nowhere(), visitor)?;
        at = match next(line.text(), end) {
            (comma, b',') => comma,
            (bracket, b']') => return Ok(bracket + 1),
            (at, _) => return Err(Fault::Broken(at)),
        };
    }
}

/// The value that comes next from `from` on, and where it ends.
#[inline(always)]
fn value<V: Visitor>(
    line: PaddedText<'_>,
    from: usize,
    depth: usize,
    place: V::Place,
    visitor: &mut V,
) -> Result<(FieldValue, usize), Fault> {
    let (start, first) = next(line.text(), from);
    let end = match first {
        b'"' => {
            let (end, spelling) =
                string_end(line, start + 1, b'"').ok_or(Fault::Broken(line.len))?;
            return Ok((
                FieldValue {
                    span: start + 1..end,
                    spelling,
                },
                end + 1,
            ));
        }
        b'{' | b'[' if depth == DEEPEST => return Err(Fault::TooDeep),
        b'{' => object(line, start, depth + 1, place, visitor)?,
        b'[' => array(line, start, depth + 1, visitor)?,
        _ => word_end(line, start).ok_or(Fault::Broken(start))?,
    };
    Ok((FieldValue::plain(start..end), end))
}

/// The end of the number or constant that starts here, if one does.
#[inline(always)]
pub fn word_end(line: PaddedText<'_>, start: usize) -> Option<usize> {
    matches!(
        line.text().get(start)?,
        b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | b'N' | b'I'
    )
    .then(|| {
        line.seek(start, |b| {
            let letters = within(b | wide::u8x16::splat(0x20), b'a', b'z');
            !(letters | within(b, b'0', b'9') | within(b, b'-', b'.') | equal(b, b'+'))
        })
    })
}
