//! Reads the stamp in one field, or in several that are joined.

use crate::pipeline::fields::{FieldId, LineFields};
use crate::syntax::value::{FieldValue, Spelling};
use crate::time::{Miss, Search, StampSyntax};

/// How far a stamp may run on past the last of its fields.
const LONGEST_RUN_ON: usize = " 10:11:12.123456789 PM GMT+02:00".len();

/// The line as far as a stamp that starts in this field may run. After a comma, the number in the
/// next column is not the decimals of a second.
#[inline]
fn reach<'a>(line: LineFields<'a>, id: FieldId, value: &FieldValue) -> &'a [u8] {
    match line.table.separator_of(id) {
        Some(b",") => &line.bytes()[..value.span.end],
        _ => line.bytes(),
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
    pub fn in_field(&mut self, id: FieldId, line: LineFields<'_>) -> Search {
        self.in_value(id, &line.value(id).ok_or(Miss::NoStamp)?, line)
    }

    #[inline(always)]
    pub fn in_value(&mut self, id: FieldId, value: &FieldValue, line: LineFields<'_>) -> Search {
        let (text, span) = if value.spelling == Spelling::Escaped {
            self.decoded.clear();
            value.write(line.line, &mut self.decoded);
            (&self.decoded[..], 0..self.decoded.len())
        } else if self.syntax.format.is_some() {
            (line.bytes(), value.span.clone())
        } else {
            (reach(line, id, value), value.span.clone())
        };
        self.syntax.find_in_field(text, span)
    }

    /// The stamp that these fields make when a space joins them. It must start in the first, and
    /// reach the next one that is not empty.
    pub fn in_fields(&mut self, ids: &[FieldId], line: LineFields<'_>) -> Search {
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
            value.write(line.line, joined);
            first_len.get_or_insert(joined.len());
            run_on = &reach(line, id, &value)[value.span.end..];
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
