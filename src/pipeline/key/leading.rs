//! The parts that come before the usual key, such as the bucket of `--every`.

use super::rewrite::PART_END;
use crate::text::scan::PaddedText;

/// How the leading parts are joined to each other and to the usual key. No rewrite touches them.
#[derive(Clone, Copy)]
pub struct LeadingParts {
    /// How many there are.
    count: usize,
    /// A space, or under `--tree` the mark that ends a level.
    joiner: u8,
    has_usual_key: bool,
}

impl LeadingParts {
    pub fn new(count: usize, is_tree: bool, has_usual_key: bool) -> Self {
        Self {
            count,
            joiner: if is_tree { PART_END } else { b' ' },
            has_usual_key,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Appends the part at `place`, which counts from 0, and the joiner if more of the key follows.
    #[inline]
    pub fn write(&self, place: usize, part: PaddedText<'_>, out: &mut Vec<u8>) {
        part.append_to(out);
        if self.has_usual_key || place + 1 < self.count {
            out.push(self.joiner);
        }
    }
}
