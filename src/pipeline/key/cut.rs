//! Copies a key out of its line, with the weight erased if `-e` asks for that.

use super::erasure::{Erasure, write_erased};
use crate::pipeline::fields::{FieldId, LineFields};
use crate::syntax::value::FieldValue;
use crate::text::scan::PaddedText;

#[inline(always)]
pub fn write_whole_line(line: PaddedText<'_>, erasure: Option<&Erasure>, out: &mut Vec<u8>) {
    match erasure {
        Some(erasure) => erasure.write(line, 0..line.len, out),
        None => line.append_to(out),
    }
}

/// Appends these fields with `joiner` between them. It returns `None` if the line lacks one.
#[inline(always)]
pub fn write_fields(
    ids: &[FieldId],
    joiner: &[u8],
    fields: LineFields<'_>,
    erasure: Option<&Erasure>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let original = Source { fields, erasure };
    match erasure {
        Some(erasure)
            if fields
                .table
                .would_be_renumbered(fields.line.part(erasure.span.clone())) =>
        {
            write_renumbered(ids, joiner, original, out)
        }
        _ => write_values(ids, joiner, original, None, out),
    }
}

/// A line that values are copied from, and what is still to be erased in it.
#[derive(Clone, Copy)]
struct Source<'a> {
    fields: LineFields<'a>,
    erasure: Option<&'a Erasure>,
}

impl Source<'_> {
    #[inline(always)]
    fn write(self, value: &FieldValue, out: &mut Vec<u8>) {
        write_erased(value, self.fields.line, self.erasure, out);
    }
}

/// Fields are numbered as they are after erasing, which may take a separator away, as in `2 s`.
#[cold]
fn write_renumbered(
    ids: &[FieldId],
    joiner: &[u8],
    original: Source<'_>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let mut copy = Vec::with_capacity(original.fields.line.len + 64);
    write_whole_line(original.fields.line, original.erasure, &mut copy);
    let spans = original.fields.table.splitter.spans_in(&copy);
    let mut fields = original.fields;
    fields.line = PaddedText::unpadded(&copy);
    fields.spans = &spans;
    write_values(
        ids,
        joiner,
        original,
        Some(Source {
            fields,
            erasure: None,
        }),
        out,
    )
}

#[inline(always)]
fn write_values(
    ids: &[FieldId],
    joiner: &[u8],
    original: Source<'_>,
    renumbered: Option<Source<'_>>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let mut is_first = true;
    let mut join = |out: &mut Vec<u8>| {
        if !std::mem::take(&mut is_first) {
            out.extend_from_slice(joiner);
        }
    };
    for &id in ids {
        let table = original.fields.table;
        if table.is_range(id) || (renumbered.is_some() && table.is_by_position(id)) {
            let by_position = renumbered.unwrap_or(original);
            for index in by_position.fields.indexes(id)? {
                join(out);
                by_position.write(&by_position.fields.value_at(index), out);
            }
        } else {
            join(out);
            original.write(&original.fields.value(id)?, out);
        }
    }
    Some(())
}
