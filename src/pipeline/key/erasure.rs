//! Writes text with `NNN` in place of its weight.

use std::ops::Range;

use crate::number::Symbol;
use crate::syntax::value::FieldValue;
use crate::sys::cpu::append_block;
use crate::text::scan::PaddedText;

/// What stands in for an erased or masked number.
pub const PLACEHOLDER: &[u8; 3] = b"NNN";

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
    pub fn touches(&self, span: &Range<usize>) -> bool {
        self.span.start < span.end && span.start < self.span.end
    }
}

/// Like [`FieldValue::write`], with any weight in the value erased.
#[inline(always)]
pub fn write_erased(
    value: &FieldValue,
    line: PaddedText<'_>,
    erasure: Option<&Erasure>,
    out: &mut Vec<u8>,
) {
    let start = out.len();
    match erasure.filter(|erasure| erasure.touches(&value.span)) {
        Some(erasure) => erasure.write(line, value.span.clone(), out),
        None => line.part(value.span.clone()).append_to(out),
    }
    value.spelling.decode(start, out);
}
