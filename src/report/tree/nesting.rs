//! Splits a key into the parts that make the levels of a tree, and joins them again for printing.

use std::borrow::Cow;

use crate::pipeline::PART_END;
use crate::text::scan::{equal, seek};

/// How keys are split into levels, and how many rows each level shows.
#[derive(Clone)]
pub struct Nesting {
    /// How many levels come from leading parts, such as the bucket of `--every`. Each of those ends
    /// in an internal mark, whatever the separator is, and a space is printed in its place.
    pub leading_levels: usize,
    /// The bytes between two of the other parts, as the key is stored.
    pub separator: Vec<u8>,
    /// If the parts are fields or regex groups, the separator is only an internal mark, and this is
    /// printed in its place. Otherwise the separator is the user's own text.
    pub joiner: Option<Vec<u8>>,
    /// The values of `-n` for the second and later levels. The last also applies to all below it.
    pub deeper_tops: Vec<usize>,
}

impl Nesting {
    /// The bytes that end a part at this level. Levels count from 0.
    #[inline]
    pub(super) fn separator_after(&self, level: usize) -> &[u8] {
        if level < self.leading_levels {
            &[PART_END]
        } else {
            &self.separator
        }
    }

    /// Returns the end of the part that starts at `start`, unless it is the key's last part.
    #[inline]
    pub(super) fn part_end(&self, key: &[u8], start: usize, level: usize) -> Option<usize> {
        let separator = self.separator_after(level);
        // A leading separator, as in `/usr/lib`, stays with the first part.
        let is_leading = level == self.leading_levels
            && self.joiner.is_none()
            && key[start..].starts_with(separator);
        let mut from = if is_leading {
            start + separator.len()
        } else {
            start
        };
        loop {
            let at = seek(key, from, |b| equal(b, separator[0]));
            if at == key.len() {
                return None;
            } else if separator.len() == 1 || key[at..].starts_with(separator) {
                return Some(at);
            }
            from = at + 1;
        }
    }

    /// Returns a key, or the label of a row, with the separators that are printed. The folded format
    /// always has semicolons.
    pub(in crate::report) fn join_parts<'k>(
        &self,
        key: &'k [u8],
        is_folded: bool,
    ) -> Cow<'k, [u8]> {
        let joiner: &[u8] = match &self.joiner {
            _ if is_folded => b";",
            Some(joiner) => joiner,
            None if self.leading_levels == 0 => return key.into(),
            None => &self.separator,
        };
        // To a flame graph tool, a semicolon within a part would start another frame.
        let printed = |&byte: &u8| {
            if is_folded && byte == b';' {
                b':'
            } else {
                byte
            }
        };
        let mut joined = Vec::new();
        let mut start = 0;
        let mut level = 0;
        while let Some(end) = self.part_end(key, start, level) {
            joined.extend(key[start..end].iter().map(printed));
            let is_space = level < self.leading_levels && !is_folded;
            joined.extend_from_slice(if is_space { b" " } else { joiner });
            start = end + self.separator_after(level).len();
            level += 1;
        }
        joined.extend(key[start..].iter().map(printed));
        joined.into()
    }
}
