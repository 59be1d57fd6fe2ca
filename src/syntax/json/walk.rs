//! Walks a JSON object, and checks that it is whole.
//!
//! This is written by hand because `serde_json` takes longer just to skip a line than a whole run
//! takes to count it. Unlike that crate, it lets a string hold any bytes, and a number be any word,
//! such as Python's `NaN`.

use std::ops::Range;

use wide::u8x16;

use super::strings::{string_end, unescape};
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::scan::{PaddedText, equal, within};

/// How deep objects and arrays may be nested. The limit keeps a line from overflowing the stack.
pub const DEEPEST: usize = 128;

/// Why an object could not be read.
#[derive(Clone, Copy, PartialEq)]
pub enum JsonFault {
    /// With the position of the first byte that does not fit, or the line's length if it ends early.
    Broken(usize),
    TooDeep,
}

/// Is told of each member during a walk.
pub trait Visitor {
    /// What the visitor knows about the member that it is inside. The elements of an array get the
    /// default, since no name leads to them.
    type Context: Copy + Default;

    /// Called with a member's name. It returns the context for that member.
    fn enter(&mut self, outer: Self::Context, name: &[u8]) -> Self::Context;

    /// Called with the same member's value, and how deep its object lies.
    fn leave(&mut self, member: Self::Context, value: FieldValue, depth: usize);
}

/// Whether the brace at `at` starts a JSON object with a member. Rust's `Debug` has braces too.
#[inline]
pub fn starts_object(line: PaddedText<'_>, at: usize) -> bool {
    let (quote, first) = next_token(line.text(), at + 1);
    first == b'"'
        && string_end(line, quote + 1, b'"')
            .is_none_or(|(end, _)| matches!(next_token(line.text(), end + 1).1, b':' | 0))
}

/// Where the value that starts the text ends.
pub fn value_end(text: PaddedText<'_>) -> Result<usize, JsonFault> {
    struct Nobody;
    impl Visitor for Nobody {
        type Context = ();
        fn enter(&mut self, (): (), _: &[u8]) {}
        fn leave(&mut self, (): (), _: FieldValue, _: usize) {}
    }
    walk_value(text, 0, 0, (), &mut Nobody).map(|(_, end)| end)
}

/// Walks the object that opens at `start`, and returns where it ends.
pub fn walk_object<V: Visitor>(
    line: PaddedText<'_>,
    start: usize,
    depth: usize,
    context: V::Context,
    visitor: &mut V,
) -> Result<usize, JsonFault> {
    let text = line.text();
    let (mut at, mut byte) = next_token(text, start + 1);
    if byte == b'}' {
        return Ok(at + 1);
    }
    while byte == b'"' {
        let value_end = walk_member(line, at, depth, context, visitor)?;
        (at, byte) = match next_token(text, value_end) {
            (comma, b',') => next_token(text, comma + 1),
            (brace, b'}') => return Ok(brace + 1),
            (at, _) => return Err(JsonFault::Broken(at)),
        };
    }
    Err(JsonFault::Broken(at))
}

/// Gives `visit` the span of each member's value, in a line that is one object. It stops at a fault.
pub fn for_each_top_level_value(line: PaddedText<'_>, visit: impl FnMut(Range<usize>)) {
    struct TopLevel<F>(F);
    impl<F: FnMut(Range<usize>)> Visitor for TopLevel<F> {
        type Context = ();

        fn enter(&mut self, (): (), _: &[u8]) {}

        fn leave(&mut self, (): (), value: FieldValue, depth: usize) {
            if depth == 1 {
                self.0(value.span);
            }
        }
    }
    let (start, _) = next_token(line.text(), 0);
    let _ = walk_object(line, start, 1, (), &mut TopLevel(visit));
}

/// Walks the member whose name opens at `quote`, and returns where its value ends.
#[inline(always)]
fn walk_member<V: Visitor>(
    line: PaddedText<'_>,
    quote: usize,
    depth: usize,
    context: V::Context,
    visitor: &mut V,
) -> Result<usize, JsonFault> {
    let text = line.text();
    let (name_end, spelling) =
        string_end(line, quote + 1, b'"').ok_or(JsonFault::Broken(line.len))?;
    let member = if spelling == Spelling::Plain {
        visitor.enter(context, &text[quote + 1..name_end])
    } else {
        let mut name = Vec::new();
        unescape(&text[quote + 1..name_end], &mut name);
        visitor.enter(context, &name)
    };
    let colon = match next_token(text, name_end + 1) {
        (colon, b':') => colon,
        (at, _) => return Err(JsonFault::Broken(at)),
    };
    let (value, value_end) = walk_value(line, colon + 1, depth, member, visitor)?;
    visitor.leave(member, value, depth);
    Ok(value_end)
}

fn walk_array<V: Visitor>(
    line: PaddedText<'_>,
    start: usize,
    depth: usize,
    visitor: &mut V,
) -> Result<usize, JsonFault> {
    if let (bracket, b']') = next_token(line.text(), start + 1) {
        return Ok(bracket + 1);
    }
    let mut before_element = start;
    loop {
        let (_, end) = walk_value(line, before_element + 1, depth, Default::default(), visitor)?;
        before_element = match next_token(line.text(), end) {
            (comma, b',') => comma,
            (bracket, b']') => return Ok(bracket + 1),
            (at, _) => return Err(JsonFault::Broken(at)),
        };
    }
}

/// Returns the first value from `from` on, and where it ends.
#[inline(always)]
fn walk_value<V: Visitor>(
    line: PaddedText<'_>,
    from: usize,
    depth: usize,
    context: V::Context,
    visitor: &mut V,
) -> Result<(FieldValue, usize), JsonFault> {
    let (start, first) = next_token(line.text(), from);
    let end = match first {
        b'"' => {
            let (end, spelling) =
                string_end(line, start + 1, b'"').ok_or(JsonFault::Broken(line.len))?;
            return Ok((
                FieldValue {
                    span: start + 1..end,
                    spelling,
                },
                end + 1,
            ));
        }
        b'{' | b'[' if depth == DEEPEST => return Err(JsonFault::TooDeep),
        b'{' => walk_object(line, start, depth + 1, context, visitor)?,
        b'[' => walk_array(line, start, depth + 1, visitor)?,
        _ => word_end(line, start).ok_or(JsonFault::Broken(start))?,
    };
    Ok((FieldValue::plain(start..end), end))
}

/// The end of the number or constant that starts here, if one does.
#[inline(always)]
pub fn word_end(line: PaddedText<'_>, start: usize) -> Option<usize> {
    let first = line.text().get(start)?;
    may_start_word(*first).then(|| line.seek(start, |b| !is_word_byte(b)))
}

#[inline(always)]
pub fn may_start_word(byte: u8) -> bool {
    matches!(byte, b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | b'N' | b'I')
}

/// Marks the bytes that a number or a constant may have.
#[inline(always)]
pub fn is_word_byte(b: u8x16) -> u8x16 {
    let letters = within(b | u8x16::splat(0x20), b'a', b'z');
    letters | within(b, b'0', b'9') | within(b, b'-', b'.') | equal(b, b'+')
}

/// The position of the next byte that is not white space, and that byte. At the end, it is 0.
#[inline(always)]
fn next_token(text: &[u8], mut at: usize) -> (usize, u8) {
    loop {
        match text.get(at) {
            Some(&byte @ b'!'..) => return (at, byte),
            Some(b' ' | b'\t' | b'\r' | b'\n') => at += 1,
            _ => return (at, 0),
        }
    }
}
