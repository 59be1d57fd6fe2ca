//! Works out what to tell a user whose line lacks a field that was asked for by its number.

use std::ops::Range;

use crate::notes::{GivenFlags, counted, is_blank_line, sentences};
use crate::pipeline::{FieldId, FieldRequests, FieldTable, Plan};
use crate::syntax::field_list::Field;
use crate::text::escape::quote;
use crate::text::scan::PaddedText;

/// The likely separators, each with its spelling for `-d`.
const SEPARATORS: [(u8, &str); 4] = [
    (b'\t', r"'\t'"),
    (b',', "','"),
    (b';', "';'"),
    (b'|', "'|'"),
];

/// Says how many fields the line has, and names a separator that would give it those wanted.
pub fn too_few_fields(plan: &Plan, given: &GivenFlags, wanted: &[FieldId], line: &[u8]) -> String {
    if is_blank_line(line) {
        let tip = (!given.has("--trim")).then_some("Use --trim to ignore empty lines");
        return sentences(tip);
    }
    if plan.fields.has_header {
        return "That row ends before the column that you asked for".into();
    }
    let count = spans_of(plan, plan.fields.delimiter.as_deref(), "1-", line).len();
    let tip = separator_tip(plan, wanted, line, |_| true);
    sentences([
        format!("That line has {}", counted(count as u64, "field")),
        tip.unwrap_or_else(|| "Check the number of the field, which counts from 1".into()),
    ])
}

/// Names a separator in the line which would give each wanted field a value that suits.
pub fn separator_tip(
    plan: &Plan,
    wanted: &[FieldId],
    line: &[u8],
    suits: impl Fn(&[u8]) -> bool,
) -> Option<String> {
    let current = plan.fields.delimiter.as_deref();
    let (_, spelling) = SEPARATORS.iter().find(|&&(separator, _)| {
        // A comma or a semicolon before a space is more likely to be prose.
        let separates =
            |pair: &[u8]| pair[0] == separator && (pair[1] != b' ' || separator == b'|');
        let delimiter = [separator];
        let has_value = |&id: &FieldId| {
            let field = plan.fields.field(id);
            value_of(plan, Some(&delimiter), field, line).is_some_and(&suits)
        };
        current != Some(&delimiter)
            && line.windows(2).any(separates)
            && wanted.iter().all(has_value)
    })?;
    Some(match current {
        None => format!("Use -d {spelling} if that is what separates the fields"),
        Some(current) => format!("The separator may be {spelling} and not {}", quote(current)),
    })
}

/// The text of a field, if the line were split at this delimiter.
pub fn value_of<'a>(
    plan: &Plan,
    delimiter: Option<&[u8]>,
    field: &Field,
    line: &'a [u8],
) -> Option<&'a [u8]> {
    let spans = spans_of(plan, delimiter, &field.to_string(), line);
    line.get(spans.first()?.clone())
}

/// Where the values of a field or a range such as `1-` are, if the line were split at this delimiter.
pub fn spans_of(
    plan: &Plan,
    delimiter: Option<&[u8]>,
    field: &str,
    line: &[u8],
) -> Vec<Range<usize>> {
    let Ok(field) = Field::parse(field) else {
        return Vec::new();
    };
    let mut requests = FieldRequests::new(delimiter, plan.fields.quotes, false);
    let id = requests.add(&field);
    let mut table = FieldTable::new(&requests, plan.tuning);
    let fields = table.of_lone_line(PaddedText::unpadded(line));
    match fields.indexes(id) {
        Some(indexes) => indexes.map(|index| fields.value_at(index).span).collect(),
        None => Vec::from_iter(fields.value(id).map(|value| value.span)),
    }
}
