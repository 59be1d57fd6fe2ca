//! `--extract`: the key is a regex's first match, or the groups of that match.

use std::ops::Range;

use super::erasure::{Erasure, write_erased};
use super::group_cache::{GroupCache, Groups};
use crate::syntax::value::FieldValue;
use crate::text::pattern::{Matcher, Pattern};
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Tuning};

pub struct ExtractPlan {
    pub pattern: Pattern,
    /// The group that `-W` names. It is the weight, and so is no part of the key.
    pub weight_group: Option<usize>,
    /// What is put between the groups.
    pub joiner: u8,
}

/// One thread's state for extracting.
pub struct Extractor<'p> {
    plan: &'p ExtractPlan,
    matcher: Matcher,
    /// The groups that make the key. If the regex has none, that is group 0, the whole match.
    key_groups: Vec<usize>,
    /// Where the groups were in the last match.
    groups: Groups,
    cache: Option<GroupCache>,
}

impl<'p> Extractor<'p> {
    pub fn new(plan: &'p ExtractPlan, tuning: &Tuning) -> Self {
        let groups = 1..plan.pattern.group_count();
        let uses_cache = !groups.is_empty() && tuning.uses(FastPath::GroupCache);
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
            groups: Groups::new(),
            cache: uses_cache.then(|| GroupCache::new(&plan.pattern, tuning)),
        }
    }

    /// Finds the first match, and returns where its weight is. That range is empty if it has none.
    pub fn find(&mut self, text: &[u8]) -> Option<Range<usize>> {
        let count = self.plan.pattern.group_count();
        let search = |matcher: &mut Matcher, groups: &mut Groups| {
            let found = matcher.first(text)?;
            groups.clear();
            groups.extend((0..count).map(|group| found.group(group)));
            Some(())
        };
        match self.cache.as_mut().and_then(GroupCache::unless_paused) {
            Some(cache) => {
                let whole = self.matcher.find(text)?;
                cache.look_up(text, whole, &mut self.groups, |groups| {
                    search(&mut self.matcher, groups)
                })?;
            }
            None => search(&mut self.matcher, &mut self.groups)?,
        }
        let weight = self
            .plan
            .weight_group
            .and_then(|group| self.groups[group].clone());
        Some(weight.unwrap_or_default())
    }

    /// Appends the key of the last match. Groups that took no part in it are left out.
    pub fn write(&self, text: PaddedText<'_>, erasure: Option<&Erasure>, out: &mut Vec<u8>) {
        let parts = self
            .key_groups
            .iter()
            .filter_map(|&group| self.groups[group].clone());
        for (place, span) in parts.enumerate() {
            if place > 0 {
                out.push(self.plan.joiner);
            }
            write_erased(&FieldValue::plain(span), text, erasure, out);
        }
    }
}
