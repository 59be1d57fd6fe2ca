//! `--distinct`: counts the different values that a field, or a list of fields, has in each key's lines.
//!
//! This step appends the field's value to the key, so that the tally holds each pair of key and
//! value once. `tally::distinct` then counts the pairs of each key. So the count is exact, and the
//! pairs can spill to disk like any other keys.

use super::cut::write_fields;
use crate::pipeline::fields::{FieldId, FieldRequests, LineFields};
use crate::syntax::field_list::FieldOrList;
use crate::text::case::fold_bytes;

/// A value's length follows it. It takes one byte, unless it is this or more.
const LONG_VALUE: u8 = u8::MAX;

/// What stands between the fields of a list. No field holds it, so `a b,c` and `a,b c` stay apart.
const JOINER: &[u8] = b"\n";

pub struct DistinctPlan {
    /// The one field or range, or else the items of the list.
    pub fields: Vec<FieldId>,
    /// The one field, or else the one that is named by all the text of the list. It comes first.
    whole: FieldId,
    /// Whether values that differ only in case are the same.
    ignores_case: bool,
}

/// The byte that follows a value of this length, unless the value is a long one.
#[inline(always)]
pub fn short_length(len: usize) -> Option<u8> {
    u8::try_from(len).ok().filter(|&len| len < LONG_VALUE)
}

impl DistinctPlan {
    pub fn new(chosen: &FieldOrList, ignores_case: bool, requests: &mut FieldRequests) -> Self {
        let (fields, whole) = match chosen {
            FieldOrList::Field(field) => {
                let id = requests.add(field);
                (vec![id], id)
            }
            FieldOrList::List { text, items } => requests.add_list(text, items),
        };
        Self {
            fields,
            whole,
            ignores_case,
        }
    }

    /// The field, if it is one and its value is used as it stands.
    pub fn plain_field(&self) -> Option<FieldId> {
        let is_one = matches!(self.fields[..], [only] if only.index() == self.whole.index());
        (is_one && !self.ignores_case).then_some(self.whole)
    }

    /// Appends the value and its length to the key. It returns `None` if the line lacks a field.
    #[inline]
    pub fn append_value(&self, line: LineFields<'_>, key: &mut Vec<u8>) -> Option<()> {
        let start = key.len();
        match line.value(self.whole) {
            Some(value) => value.write(line.line, key),
            None => self.append_several(line, key)?,
        }
        if self.ignores_case {
            let value = key.split_off(start);
            fold_bytes(&value, key);
        }
        let len = key.len() - start;
        if len >= usize::from(LONG_VALUE) {
            key.extend_from_slice(&len.to_le_bytes());
        }
        key.push(len.min(LONG_VALUE.into()) as u8);
        Some(())
    }

    #[inline(never)]
    fn append_several(&self, line: LineFields<'_>, key: &mut Vec<u8>) -> Option<()> {
        write_fields(&self.fields, JOINER, line, None, key)
    }
}

/// The key of a pair that [`DistinctPlan::append_value`] made.
#[inline]
pub fn key_of_pair(pair: &[u8]) -> &[u8] {
    let (rest, value_len) = match pair {
        [rest @ .., LONG_VALUE] => match rest.split_last_chunk() {
            Some((rest, len)) => (rest, usize::from_le_bytes(*len)),
            None => (rest, 0),
        },
        [rest @ .., len] => (rest, usize::from(*len)),
        [] => (pair, 0),
    };
    &rest[..rest.len() - value_len]
}
