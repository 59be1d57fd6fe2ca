//! Adds up all the keys of a report, and keeps those that might get a row.

use super::amount::{Amount, Entry};
use super::selection::RowSelection;
use super::totals::Totals;
use crate::number::decimal::Decimal;

/// How many candidates for `-n` are collected beyond twice its value, before the losers are
/// dropped. Without these, a tiny `-n` would drop losers after almost every key.
const SPARE_CANDIDATES: usize = 64;

/// Whenever the list of entries fills up, it is cut down to those that `-n` would show. The best of
/// the losers is then a cutoff for later entries, so most are never stored or sorted.
pub struct Candidates<'a, A> {
    /// These are in no order.
    pub entries: Vec<Entry<'a, A>>,
    /// The sums of all the keys, except those that a diff leaves unchanged.
    pub totals: Totals,
    pub unchanged_weight: Decimal,
    selection: RowSelection,
    most_entries: usize,
    cutoff: Option<Entry<'a, A>>,
}

impl<'a, A: Amount> Candidates<'a, A> {
    /// It starts with room for the candidates among `keys` keys.
    pub fn new(selection: RowSelection, keys: usize) -> Self {
        let top = selection.top.unwrap_or(usize::MAX);
        let most_entries = top.saturating_mul(2).saturating_add(SPARE_CANDIDATES);
        Self {
            entries: Vec::with_capacity(most_entries.min(keys)),
            totals: Totals::default(),
            unchanged_weight: Decimal::ZERO,
            selection,
            most_entries,
            cutoff: None,
        }
    }

    pub fn add_all(&mut self, keys: impl Iterator<Item = (&'a [u8], A)>) {
        let mut totals = self.totals;
        keys.for_each(|(key, amount)| {
            let magnitude = amount.weight().abs();
            if amount.is_unchanged() {
                self.unchanged_weight += amount.base();
                return;
            }
            totals.all.add_key(&amount);
            // Calling `max` would copy through memory, and stall on every key.
            if magnitude > totals.heaviest {
                totals.heaviest = magnitude;
            }
            if self.selection.admits(magnitude) {
                let hint = self.selection.hint(key, totals.all.distinct);
                self.offer(Entry { key, amount, hint });
            }
        });
        self.totals = totals;
    }

    /// Moves in all that `other` has collected, and leaves it the cutoff for both.
    pub fn take_from(&mut self, other: &mut Self) {
        self.totals.merge(std::mem::take(&mut other.totals));
        self.unchanged_weight += std::mem::take(&mut other.unchanged_weight);
        other.entries.drain(..).for_each(|entry| self.offer(entry));
        other.cutoff = self.cutoff.or(other.cutoff);
    }

    #[inline(always)]
    fn offer(&mut self, entry: Entry<'a, A>) {
        if self.cutoff.is_none() || self.beats_cutoff(entry.key, entry.amount, entry.hint) {
            self.entries.push(entry);
            if self.entries.len() == self.most_entries {
                self.drop_losers();
            }
        }
    }

    /// It is given the entry in parts. Otherwise every entry would be built in memory and then copied,
    /// which stalls.
    #[inline(never)]
    fn beats_cutoff(&self, key: &[u8], amount: A, hint: u64) -> bool {
        let beats = |cutoff| {
            self.selection
                .compare(&Entry { key, amount, hint }, cutoff)
                .is_lt()
        };
        self.cutoff.as_ref().is_none_or(beats)
    }

    #[inline(never)]
    fn drop_losers(&mut self) {
        let top = (self.most_entries - SPARE_CANDIDATES) / 2;
        let compare = |a: &Entry<'_, A>, b: &Entry<'_, A>| self.selection.compare(a, b);
        self.cutoff = Some(*self.entries.select_nth_unstable_by(top, compare).1);
        self.entries.truncate(top);
    }
}
