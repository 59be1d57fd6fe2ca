//! A fast path for `-o` with groups. Finding where the groups are takes three times as long as
//! finding the match, and the same text always has them in the same places.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::text::pattern::Pattern;
use crate::text::scan::same_bytes;
use crate::tuning::{Trial, Tuning};

/// How many bytes of such matches a thread remembers.
const MOST_GROUP_CACHE_BYTES: usize = 2 << 20;

/// A longer match of `-o` is not remembered with its groups. Each place in it must fit a byte.
const LONGEST_CACHED_MATCH: usize = 254;

/// Where each group of a match is, if it took part. Group 0 is the whole match.
pub type Groups = Vec<Option<Range<usize>>>;

/// An anchor or a word boundary looks at one character beside the match, which has at most this
/// many bytes.
const LONGEST_CHARACTER: usize = 4;

/// Stands for both ends of a group that took no part in the match.
const NO_GROUP: u8 = u8::MAX;

/// The groups of recent matches, by their text. When it is full, it starts again.
pub struct GroupCache {
    /// Leads from the hash of a match to its record. A new match replaces one with the same hash.
    places: FxHashMap<u32, u32>,
    /// A record has the length of its text, the start and end of each group, and then the text. So
    /// it mostly lies in one cache line.
    records: Vec<u8>,
    group_count: usize,
    most_matches: usize,
    /// How many bytes on each side of a match can affect its groups.
    context: usize,
    trial: Trial,
}

impl GroupCache {
    pub fn new(pattern: &Pattern, tuning: &Tuning) -> Self {
        let trial_length = tuning.cache_trial();
        Self {
            places: FxHashMap::default(),
            records: Vec::new(),
            group_count: pattern.group_count(),
            most_matches: 2 * tuning.cache_keys,
            context: if pattern.looks_around() {
                LONGEST_CHARACTER
            } else {
                0
            },
            trial: Trial::new(true, trial_length, trial_length / 2),
        }
    }

    /// Where matches seldom repeat, the cache only adds a search, so it pauses.
    #[inline]
    pub fn unless_paused(&mut self) -> Option<&mut Self> {
        self.trial.judge();
        self.trial.allows(1).then_some(self)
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
        let hash = FxBuildHasher.hash_one(key) as u32;
        if let Some(&place) = self.places.get(&hash) {
            let record = &self.records[place as usize..];
            let (ends, known_text) = record[1..].split_at(2 * self.group_count);
            let in_text = |&[from, to]: &[u8; 2]| {
                (from != NO_GROUP).then(|| start + usize::from(from)..start + usize::from(to))
            };
            let ends = ends.as_chunks().0;
            if same_bytes(&known_text[..record[0].into()], key) && in_text(&ends[0]) == Some(whole)
            {
                groups.clear();
                groups.extend(ends.iter().map(in_text));
                return Some(());
            }
        }
        self.trial.add_misses(1);
        search(groups)?;
        if key.len() <= LONGEST_CACHED_MATCH {
            self.remember(hash, key, start, groups);
        }
        Some(())
    }

    /// `key` is the match with its context, and starts at `start` of the text that `groups` are in.
    fn remember(&mut self, hash: u32, key: &[u8], start: usize, groups: &Groups) {
        if self.places.len() == self.most_matches || self.records.len() > MOST_GROUP_CACHE_BYTES {
            self.places.clear();
            self.records.clear();
        }
        self.places.insert(hash, self.records.len() as u32);
        self.records.push(key.len() as u8);
        for group in groups {
            let in_key = |span: &Range<usize>| [span.start, span.end].map(|at| (at - start) as u8);
            self.records
                .extend(group.as_ref().map_or([NO_GROUP; 2], in_key));
        }
        self.records.extend_from_slice(key);
    }
}
