//! Copies a key out of its line, with the weight erased if `-e` asks for that.

use crate::line::field::{Erasure, FieldFinder, FieldId, write_erased};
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
    fields: &mut FieldFinder<'_>,
    line: PaddedText<'_>,
    erasure: Option<&Erasure>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let original = Source { line, erasure };
    match erasure {
        Some(erasure) if fields.would_be_renumbered(&line.text()[erasure.span.clone()]) => {
            write_renumbered(ids, joiner, fields, original, out)
        }
        _ => write_values(ids, joiner, fields, original, original, out),
    }
}

/// Text that values are copied from, and what is still to be erased in it.
#[derive(Clone, Copy)]
struct Source<'a> {
    line: PaddedText<'a>,
    erasure: Option<&'a Erasure>,
}

/// Fields are numbered as they are after erasing, which may take a separator away, as in `2 s`.
#[cold]
fn write_renumbered(
    ids: &[FieldId],
    joiner: &[u8],
    fields: &mut FieldFinder<'_>,
    original: Source<'_>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let mut copy = Vec::with_capacity(original.line.len + 64);
    write_whole_line(original.line, original.erasure, &mut copy);
    let erased = Source {
        line: PaddedText::unpadded(&copy),
        erasure: None,
    };
    fields.renumber(erased.line);
    write_values(ids, joiner, fields, original, erased, out)
}

#[inline(always)]
fn write_values(
    ids: &[FieldId],
    joiner: &[u8],
    fields: &FieldFinder<'_>,
    by_name: Source<'_>,
    by_position: Source<'_>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let mut is_first = true;
    let mut join = |out: &mut Vec<u8>| {
        if !std::mem::take(&mut is_first) {
            out.extend_from_slice(joiner);
        }
    };
    for &id in ids {
        if fields.is_by_position(id) {
            for index in fields.indexes(id)? {
                join(out);
                let value = fields.value_at(index, by_position.line);
                write_erased(&value, by_position.line, by_position.erasure, out);
            }
        } else {
            join(out);
            let value = fields.value(id, by_name.line)?;
            write_erased(&value, by_name.line, by_name.erasure, out);
        }
    }
    Some(())
}
