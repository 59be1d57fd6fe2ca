//! Splits a key into the parts that make the levels of a tree, and joins them again for printing.

use std::borrow::Cow;

use crate::text::scan::{equal, seek};

/// How keys are split into levels, and how many rows each level shows.
#[derive(Clone)]
pub struct Nesting {
    /// The bytes between two parts of a key, as the key is stored.
    pub separator: Vec<u8>,
    /// If the parts are fields or regex groups, the separator is only an internal mark, and this is
    /// printed in its place. Otherwise the separator is the user's own text.
    pub joiner: Option<Vec<u8>>,
    /// The values of `-n` for the second and later levels. The last also applies to all below it.
    pub deeper_tops: Vec<usize>,
}

impl Nesting {
    /// Returns the end of the part that starts at `start`, unless it is the key's last part.
    #[inline]
    pub(super) fn part_end(&self, key: &[u8], start: usize) -> Option<usize> {
        // A leading separator, as in `/usr/lib`, stays with the first part.
        let is_leading = start == 0 && self.joiner.is_none() && key.starts_with(&self.separator);
        let mut from = if is_leading {
            self.separator.len()
        } else {
            start
        };
        loop {
            let at = seek(key, from, |b| equal(b, self.separator[0]));
            if at == key.len() {
                return None;
            } else if self.separator.len() == 1 || key[at..].starts_with(&self.separator) {
                return Some(at);
            }
            from = at + 1;
        }
    }

    /// Returns a key, or its last parts, with the separators that are printed. The folded format
    /// always has semicolons.
    pub(in crate::report) fn join_parts<'k>(
        &self,
        key: &'k [u8],
        is_folded: bool,
    ) -> Cow<'k, [u8]> {
        let joiner: &[u8] = match &self.joiner {
            _ if is_folded => b";",
            Some(joiner) => joiner,
            None => return key.into(),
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
        while let Some(end) = self.part_end(key, start) {
            joined.extend(key[start..end].iter().map(printed));
            joined.extend_from_slice(joiner);
            start = end + self.separator.len();
        }
        joined.extend(key[start..].iter().map(printed));
        joined.into()
    }
}
