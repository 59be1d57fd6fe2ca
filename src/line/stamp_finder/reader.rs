//! Reads the stamp in one field, or in several that are joined.

use crate::line::field::{FieldFinder, FieldId};
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::scan::PaddedText;
use crate::time::{Miss, Search, StampSyntax};

/// How far a stamp may run on past the last of its fields.
const LONGEST_RUN_ON: usize = " 10:11:12.123456789 PM GMT+02:00".len();

/// A line, and the finder that last split it.
#[derive(Clone, Copy)]
pub struct SplitLine<'a> {
    pub text: PaddedText<'a>,
    pub fields: &'a FieldFinder<'a>,
}

impl<'a> SplitLine<'a> {
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        self.text.text()
    }

    #[inline(always)]
    pub fn value(self, id: FieldId) -> Option<FieldValue> {
        self.fields.value(id, self.text)
    }

    /// The line as far as a stamp that starts in this field may run. After a comma, the number in
    /// the next column is not the decimals of a second.
    #[inline]
    fn reach(self, id: FieldId, value: &FieldValue) -> &'a [u8] {
        match self.fields.separator_of(id) {
            Some(b",") => &self.bytes()[..value.span.end],
            _ => self.bytes(),
        }
    }
}

pub struct Reader<'p> {
    pub syntax: &'p StampSyntax,
    /// A string without its escapes, or the text of several fields. The span of a stamp that was
    /// read from it lies in this text, and not in the line.
    pub decoded: Vec<u8>,
}

impl<'p> Reader<'p> {
    pub fn new(syntax: &'p StampSyntax) -> Self {
        Self {
            syntax,
            decoded: Vec::new(),
        }
    }

    #[inline]
    pub fn in_field(&mut self, id: FieldId, line: SplitLine<'_>) -> Search {
        self.in_value(id, &line.value(id).ok_or(Miss::NoStamp)?, line)
    }

    #[inline(always)]
    pub fn in_value(&mut self, id: FieldId, value: &FieldValue, line: SplitLine<'_>) -> Search {
        let (text, span) = if value.spelling == Spelling::Escaped {
            self.decoded.clear();
            value.write(line.text, &mut self.decoded);
            (&self.decoded[..], 0..self.decoded.len())
        } else if self.syntax.format.is_some() {
            (line.bytes(), value.span.clone())
        } else {
            (line.reach(id, value), value.span.clone())
        };
        self.syntax.find_in_field(text, span)
    }

    /// The stamp that these fields make when a space joins them. It must start in the first, and
    /// reach the next one that is not empty.
    pub fn in_fields(&mut self, ids: &[FieldId], line: SplitLine<'_>) -> Search {
        let joined = &mut self.decoded;
        joined.clear();
        let mut first_len = None;
        let mut run_on: &[u8] = b"";
        for &id in ids {
            let value = line.value(id).ok_or(Miss::NoStamp)?;
            if value.span.is_empty() {
                continue;
            }
            if first_len.is_some() {
                joined.push(b' ');
            }
            value.write(line.text, joined);
            first_len.get_or_insert(joined.len());
            run_on = &line.reach(id, &value)[value.span.end..];
        }
        let first_len = first_len.ok_or(Miss::NoStamp)?;
        let has_others = joined.len() > first_len;
        if run_on.starts_with(b" ") {
            joined.extend_from_slice(&run_on[..run_on.len().min(LONGEST_RUN_ON)]);
        }
        let found = self.syntax.find_in_field(joined, 0..first_len)?;
        if has_others && found.span.end <= first_len + 1 {
            return Err(Miss::NoStamp);
        }
        Ok(found)
    }
}
