//! `--distinct`: counts the different values that a field has in each key's lines.
//!
//! This step appends the field's value to the key, so that the tally holds each pair of key and
//! value once. `tally::distinct` then counts the pairs of each key. So the count is exact, and the
//! pairs can spill to disk like any other keys.

use crate::pipeline::fields::FieldId;
use crate::syntax::value::FieldValue;
use crate::text::case::fold_bytes;
use crate::text::scan::PaddedText;

/// A value's length follows it. It takes one byte, unless it is this or more.
const LONG_VALUE: u8 = u8::MAX;

pub struct DistinctPlan {
    pub field: FieldId,
    /// Whether values that differ only in case are the same.
    pub ignores_case: bool,
}

impl DistinctPlan {
    /// Appends the field's value and its length to the key.
    #[inline]
    pub fn append_value(&self, line: PaddedText<'_>, value: &FieldValue, key: &mut Vec<u8>) {
        let start = key.len();
        value.write(line, key);
        if self.ignores_case {
            let value = key.split_off(start);
            fold_bytes(&value, key);
        }
        let len = key.len() - start;
        if len >= usize::from(LONG_VALUE) {
            key.extend_from_slice(&len.to_le_bytes());
        }
        key.push(len.min(LONG_VALUE.into()) as u8);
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
