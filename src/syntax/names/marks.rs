//! Recognises the places where a line has names: JSON objects, and pairs such as `size=24`.

use wide::u8x16;

use crate::syntax::json::string_end;
use crate::syntax::value::FieldValue;
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, equal, run_end, run_start};

#[derive(Clone)]
pub enum PairValue {
    Quoted(FieldValue),
    /// The value starts here. Few values are wanted, so its end is found only when asked for.
    Bare(usize),
}

impl PairValue {
    /// The value that starts at `start`, or `None` if the line was cut short within its quotes.
    #[inline(always)]
    pub fn at(line: PaddedText<'_>, start: usize) -> Option<Self> {
        match byte_at(line.text(), start) {
            quote @ (b'"' | b'\'') => match string_end(line, start + 1, quote) {
                Some((end, spelling)) => Some(Self::Quoted(FieldValue {
                    span: start + 1..end,
                    spelling,
                })),
                None => (quote == b'\'').then_some(Self::Bare(start)),
            },
            _ => Some(Self::Bare(start)),
        }
    }
}

/// What lies on the two sides of a pair's `=` or `:`. Where the name starts is not known, because
/// a name may hold almost any text.
pub struct PairSides {
    pub name_end: usize,
    pub value_start: usize,
}

/// Whether the sign at `at` is that of `a=1`, `a = 1` or `a: 1`.
#[inline(always)]
pub fn pair_around(text: &[u8], at: usize) -> Option<PairSides> {
    let has_blank_before = is_blank(&before(text, at, 1));
    let has_blank_after = is_blank(&byte_at(text, at + 1));
    let after_blanks = || run_end(text, at + 1, is_blank);
    let (name_end, value_start) = match text[at] {
        b'=' if !has_blank_before => (at, at + 1),
        b'=' if has_blank_after => (run_start(text, at, is_blank), after_blanks()),
        b':' if !has_blank_before && has_blank_after => (at, after_blanks()),
        _ => return None,
    };
    (name_end > 0).then_some(PairSides {
        name_end,
        value_start,
    })
}

/// Marks `(`, `[` and `{`. The last two differ in one bit.
#[inline(always)]
pub fn openers(bytes: u8x16) -> u8x16 {
    equal(bytes | u8x16::splat(0x20), b'{') | equal(bytes, b'(')
}

/// Marks every bracket, whether it opens or closes.
#[inline(always)]
pub fn brackets(bytes: u8x16) -> u8x16 {
    let folded = bytes | u8x16::splat(0x20);
    equal(folded, b'{') | equal(folded, b'}') | equal(bytes | u8x16::splat(1), b')')
}

#[inline(always)]
pub fn blanks(bytes: u8x16) -> u8x16 {
    equal(bytes, b' ') | equal(bytes, b'\t')
}

/// Where the `[` is, if the object that opens at `start` is the first element of an array.
#[inline]
pub fn array_before(text: &[u8], start: usize) -> Option<usize> {
    let previous = run_start(text, start, is_blank);
    (before(text, previous, 1) == b'[').then(|| previous - 1)
}

/// Whether this byte, directly before a name, would make it the end of a longer name.
#[inline]
pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'_' || byte == b'.'
}

/// Where the ordinary name that ends at `end` starts. Such a name may have dashes in it.
pub fn plain_name_start(text: &[u8], end: usize) -> usize {
    run_start(text, end, |&byte| is_name_byte(byte) || byte == b'-')
}
