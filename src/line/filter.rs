//! Chooses lines by their text: `--trim`, `--grep` and `--exclude`.

use std::ops::Range;

use crate::text::blanks::trimmed;
use crate::text::pattern::{Matcher, Pattern};
use crate::text::scan::PaddedText;

pub struct FilterPlan {
    pub trim: bool,
    /// If there are any, a line must match one of them.
    pub grep: Vec<Pattern>,
    /// A line must match none of them.
    pub exclude: Vec<Pattern>,
}

impl FilterPlan {
    pub fn keeps_everything(&self) -> bool {
        let Self {
            trim,
            grep,
            exclude,
        } = self;
        !trim && grep.is_empty() && exclude.is_empty()
    }
}

/// One worker's state for filtering.
pub struct Filter {
    keeps_everything: bool,
    trim: bool,
    /// Whether `-g` has matched any line.
    pub has_matched: bool,
    grep: Vec<Matcher>,
    exclude: Vec<Matcher>,
}

impl Filter {
    pub fn new(plan: &FilterPlan) -> Self {
        Self {
            keeps_everything: plan.keeps_everything(),
            trim: plan.trim,
            has_matched: false,
            grep: plan.grep.iter().map(Matcher::new).collect(),
            exclude: plan.exclude.iter().map(Matcher::new).collect(),
        }
    }

    /// Returns the line, trimmed if that was asked for, unless it is dropped.
    #[inline(always)]
    pub fn keep<'a>(&mut self, line: PaddedText<'a>) -> Option<PaddedText<'a>> {
        // Returning `line` itself would copy it through memory, which stalls the processor.
        Some(line.part(self.kept_span(line)?))
    }

    /// The same, as a part of the line.
    #[inline(always)]
    pub fn kept_span(&mut self, line: PaddedText<'_>) -> Option<Range<usize>> {
        if self.keeps_everything {
            Some(0..line.len)
        } else {
            self.kept_part(line.text())
        }
    }

    #[inline(never)]
    fn kept_part(&mut self, line: &[u8]) -> Option<Range<usize>> {
        let kept = if self.trim {
            trimmed(line)
        } else {
            0..line.len()
        };
        if self.trim && kept.is_empty() {
            return None;
        }
        let matches = |matcher: &mut Matcher| matcher.is_match(&line[kept.clone()]);
        let is_wanted = self.grep.is_empty() || self.grep.iter_mut().any(matches);
        self.has_matched |= is_wanted;
        (is_wanted && !self.exclude.iter_mut().any(matches)).then_some(kept)
    }
}
