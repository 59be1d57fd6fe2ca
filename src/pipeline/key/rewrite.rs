//! The changes that are made to a key once it has been cut from its line: `-s`, `-m` and `-I`.

use super::mask;
use super::mask_all::mask_all;
use super::substitute::Substitution;
use crate::text::case::fold_bytes;
use crate::text::pattern::Matcher;

/// What stands between the fields or groups of a key that `--tree` nests. No line can hold it.
pub const PART_END: u8 = b'\n';

/// One change to a key.
pub enum Rewrite {
    Substitute(Substitution),
    MaskNumbers,
    MaskWords,
    MaskAll,
    FoldCase,
}

/// One thread's state for applying the rewrites in order.
pub struct Rewriter<'p> {
    steps: Vec<RewriteStep<'p>>,
    is_nested: bool,
    /// Each step but the last writes to one of these, and the next step reads from it.
    buffers: [Vec<u8>; 2],
}

struct RewriteStep<'p> {
    rewrite: &'p Rewrite,
    /// A substitution gets one when it is first used.
    matcher: Option<Matcher>,
}

impl<'p> Rewriter<'p> {
    pub fn new(rewrites: &'p [Rewrite], is_nested: bool) -> Self {
        let steps = rewrites.iter().map(|rewrite| RewriteStep {
            rewrite,
            matcher: None,
        });
        Self {
            steps: steps.collect(),
            is_nested,
            buffers: Default::default(),
        }
    }

    /// Appends the rewritten key. Each part of a nested key is rewritten by itself.
    #[inline]
    pub fn write(&mut self, key: &[u8], out: &mut Vec<u8>) {
        if !self.is_nested {
            return self.write_part(key, out);
        }
        for (place, part) in key.split(|&byte| byte == PART_END).enumerate() {
            if place > 0 {
                out.push(PART_END);
            }
            self.write_part(part, out);
        }
    }

    #[inline]
    fn write_part(&mut self, key: &[u8], out: &mut Vec<u8>) {
        match &mut self.steps[..] {
            [] => out.extend_from_slice(key),
            [only] => only.write(key, out),
            [first, middle @ .., last] => {
                let [text, next] = &mut self.buffers;
                text.clear();
                first.write(key, text);
                for step in middle {
                    next.clear();
                    step.write(text, next);
                    std::mem::swap(text, next);
                }
                last.write(text, out)
            }
        }
    }
}

impl RewriteStep<'_> {
    fn write(&mut self, text: &[u8], out: &mut Vec<u8>) {
        match self.rewrite {
            Rewrite::Substitute(substitution) => {
                let matcher = self
                    .matcher
                    .get_or_insert_with(|| Matcher::new(&substitution.pattern));
                substitution.write(matcher, text, out);
            }
            Rewrite::MaskNumbers => mask::numbers(text, out),
            Rewrite::MaskWords => mask::words(text, out),
            Rewrite::MaskAll => mask_all(text, out),
            Rewrite::FoldCase => fold_bytes(text, out),
        }
    }
}
