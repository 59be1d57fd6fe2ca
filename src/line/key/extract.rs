//! `--extract`: the key is a regex's first match, or the groups of that match.

use std::ops::Range;

use crate::line::field::{Erasure, FieldValue};
use crate::text::pattern::{Matcher, Pattern};
use crate::text::scan::PaddedText;

pub struct ExtractPlan {
    pub pattern: Pattern,
    /// The group that `-W` names. It is the weight, and so is no part of the key.
    pub weight_group: Option<usize>,
    /// What is put between the groups.
    pub joiner: u8,
}

/// One worker's state for extracting.
pub struct Extractor<'p> {
    plan: &'p ExtractPlan,
    matcher: Matcher,
    /// The groups that make the key. If the regex has none, that is group 0, the whole match.
    key_groups: Vec<usize>,
    /// Where those groups were in the last match.
    parts: Vec<Range<usize>>,
}

impl<'p> Extractor<'p> {
    pub fn new(plan: &'p ExtractPlan) -> Self {
        let groups = 1..plan.pattern.group_count();
        let mut key_groups: Vec<usize> = groups
            .filter(|&group| Some(group) != plan.weight_group)
            .collect();
        if key_groups.is_empty() {
            key_groups.push(0);
        }
        Self {
            plan,
            matcher: Matcher::new(&plan.pattern),
            key_groups,
            parts: Vec::new(),
        }
    }

    pub fn has_weight(&self) -> bool {
        self.plan.weight_group.is_some()
    }

    /// Finds the first match, and returns where its weight is. That range is empty if it has none.
    pub fn find(&mut self, text: &[u8]) -> Option<Range<usize>> {
        let found = self.matcher.first(text)?;
        self.parts.clear();
        self.parts.extend(
            self.key_groups
                .iter()
                .filter_map(|&group| found.group(group)),
        );
        Some(
            self.plan
                .weight_group
                .and_then(|group| found.group(group))
                .unwrap_or_default(),
        )
    }

    /// Appends the key of the last match. Groups that took no part in it are left out.
    pub fn write(&self, text: PaddedText<'_>, erasure: Option<&Erasure>, out: &mut Vec<u8>) {
        for (place, span) in self.parts.iter().enumerate() {
            if place > 0 {
                out.push(self.plan.joiner);
            }
            FieldValue::plain(span.clone()).write(text, erasure, out);
        }
    }
}
