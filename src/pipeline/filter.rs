//! The pass that chooses lines by their text: `--trim`, `--grep` and `--exclude`.

use std::ops::Range;

use super::Pass;
use super::batch::Batch;
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::Note;
use crate::text::blanks::trimmed;
use crate::text::pattern::{Matcher, Pattern};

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

pub struct Filter {
    trim: bool,
    /// Whether `-g` has matched any line.
    has_matched: bool,
    grep: Vec<Matcher>,
    exclude: Vec<Matcher>,
}

impl Pass for Filter {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let Batch {
            selected,
            lines,
            untrimmed,
            times,
            ..
        } = batch;
        *selected = selected.filter(|row| {
            let [start, end] = lines[row];
            let Some(kept) = self.kept_part(&text[start..end]) else {
                observed.lines_filtered_out += times[row];
                return false;
            };
            untrimmed[row] = [start, end];
            lines[row] = [start + kept.start, start + kept.end];
            true
        });
        observed
            .notes
            .add_fact(Note::GrepMatched.when(self.has_matched));
    }
}

impl Filter {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        (!plan.filter.keeps_everything()).then(|| Self::new(&plan.filter))
    }

    pub fn new(plan: &FilterPlan) -> Self {
        Self {
            trim: plan.trim,
            has_matched: false,
            grep: plan.grep.iter().map(Matcher::new).collect(),
            exclude: plan.exclude.iter().map(Matcher::new).collect(),
        }
    }

    /// The part of the line that `--trim` leaves, unless the line is dropped.
    #[inline]
    pub fn kept_part(&mut self, line: &[u8]) -> Option<Range<usize>> {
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
