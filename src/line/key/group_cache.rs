//! A fast path for `-o` with groups. Finding where the groups are takes three times as long as
//! finding the match, and the same text always has them in the same places.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::text::pattern::Pattern;
use crate::tuning::Tuning;
use crate::tuning::tally::{LONGEST_CACHED_MATCH, TRIAL_LOOKUPS_PER_KEY};

/// Where each group of a match is, if it took part. Group 0 is the whole match.
pub type Groups = Vec<Option<Range<usize>>>;

/// An anchor or a word boundary looks at one character beside the match, which has at most this
/// many bytes.
const LONGEST_CHARACTER: usize = 4;

/// The groups of recent matches, by their text. A new match replaces the one in its slot.
pub struct GroupCache {
    slots: Vec<Slot>,
    /// How many bytes on each side of a match can affect its groups.
    context: usize,
    /// The lookups and the misses since the cache was last judged.
    lookups: usize,
    misses: usize,
    /// How many more lines must go by before it is tried again.
    pause: usize,
}

#[derive(Clone, Default)]
struct Slot {
    /// The match, with its context.
    text: Vec<u8>,
    /// Places in that text. There are none while the slot is empty.
    groups: Groups,
}

impl GroupCache {
    pub fn new(pattern: &Pattern, tuning: &Tuning) -> Self {
        Self {
            // Twice as many slots as keys, so that few frequent matches share one.
            slots: vec![Slot::default(); (2 * tuning.cache_keys).next_power_of_two()],
            context: if pattern.looks_around() {
                LONGEST_CHARACTER
            } else {
                0
            },
            lookups: 0,
            misses: 0,
            pause: 0,
        }
    }

    /// Where matches seldom repeat, the cache only adds a search, so it pauses.
    #[inline]
    pub fn unless_paused(&mut self) -> Option<&mut Self> {
        let trial_length = TRIAL_LOOKUPS_PER_KEY * self.slots.len() / 2;
        if self.lookups == trial_length {
            self.pause = if self.misses > self.lookups / 2 {
                32 * trial_length
            } else {
                0
            };
            self.lookups = 0;
            self.misses = 0;
        }
        self.pause = self.pause.saturating_sub(1);
        (self.pause == 0).then_some(self)
    }

    /// Sets `groups` to those of the match at `whole`. If they are not known, `search` must set them.
    #[inline]
    pub fn look_up(
        &mut self,
        text: &[u8],
        whole: Range<usize>,
        groups: &mut Groups,
        search: impl FnOnce(&mut Groups) -> Option<()>,
    ) -> Option<()> {
        let start = whole.start.saturating_sub(self.context);
        let key = &text[start..text.len().min(whole.end + self.context)];
        let place = FxBuildHasher.hash_one(key) as usize & (self.slots.len() - 1);
        let slot = &mut self.slots[place];
        self.lookups += 1;
        if slot.text == key
            && slot.groups.first() == Some(&Some(whole.start - start..whole.end - start))
        {
            copy_shifted(&slot.groups, groups, |at| at + start);
            return Some(());
        }
        self.misses += 1;
        search(groups)?;
        if key.len() <= LONGEST_CACHED_MATCH {
            key.clone_into(&mut slot.text);
            copy_shifted(groups, &mut slot.groups, |at| at - start);
        }
        Some(())
    }
}

#[inline]
fn copy_shifted(from: &Groups, to: &mut Groups, shift: impl Fn(usize) -> usize) {
    to.clear();
    to.extend(from.iter().map(|group| {
        group
            .as_ref()
            .map(|span| shift(span.start)..shift(span.end))
    }));
}
