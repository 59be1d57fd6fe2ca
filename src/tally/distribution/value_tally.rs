//! The store that keeps every value of each key.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::value_list::ValueList;
use crate::number::decimal::Decimal;
use crate::pipeline::{WeighedKeys, Weighing};
use crate::sys::parallel::lock;
use crate::tally::hash::hash_text;
use crate::tally::local::{KeyIds, SmallCache};
use crate::tally::shared::LongKeyMap;
use crate::tally::spill::MemoryBudget;
use crate::tally::store::Store;
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;
use crate::tuning::tally::{LARGE_CACHE_BYTES_FOR_STATS, SHARDS};
use crate::tuning::{FastPath, Tuning};

/// Like the tally of sums, it is divided into shards that each have a lock and an `FxHashMap`.
pub struct ValueTally<'a> {
    shards: Vec<Mutex<Shard>>,
    budget: &'a MemoryBudget,
    /// How many tallies share the budget, this one included.
    sharers: usize,
    /// The memory that all the shards take.
    bytes: AtomicUsize,
}

#[derive(Clone, Default)]
struct Shard {
    /// A key's place here is also the place of its list.
    keys: LongKeyMap<u64>,
    lists: Vec<ValueList>,
    list_bytes: usize,
}

/// One thread's values on their way to the shards.
pub struct ValueInlet {
    /// An id is a key's place in its shard, times the number of shards, plus the shard's number.
    ids: KeyIds,
    /// Counts the pairs of id and value that repeat, so that the lists need not sort them out.
    frequent_pairs: SmallCache<u64>,
    /// The pairs of one pass, on their way to that cache.
    pairs: KeyList<u64>,
    parcels: [Parcel; SHARDS],
}

/// A pair of id and value as a short key: 16 bytes for the value, and the lowest 7 of the id.
fn pair_as_key(id: u64, value: Decimal) -> [u8; 23] {
    let mut key = [0; 23];
    key[..16].copy_from_slice(&value.steps().to_le_bytes());
    key[16..].copy_from_slice(&id.to_le_bytes()[..7]);
    key
}

/// Puts what [`pair_as_key`] made, and how often it came, in the parcel for its shard.
fn send_pair(key: PaddedText<'_>, times: u64, parcels: &mut [Parcel; SHARDS]) {
    let mut steps = [0; 16];
    let mut id = [0; 8];
    steps.copy_from_slice(&key.text()[..16]);
    id[..7].copy_from_slice(&key.text()[16..]);
    let weight = Decimal::from_steps(i128::from_le_bytes(steps));
    send(u64::from_le_bytes(id), Weighing { weight, times }, parcels);
}

#[inline]
fn send(id: u64, line: Weighing, parcels: &mut [Parcel; SHARDS]) {
    let parcel = &mut parcels[id as usize % SHARDS];
    parcel.by_place.push((id as usize / SHARDS, line));
}

#[derive(Default)]
struct Parcel {
    /// The values of keys whose places are known.
    by_place: Vec<(usize, Weighing)>,
    by_key: KeyList<Weighing>,
}

impl<'a> ValueTally<'a> {
    pub fn new(budget: &'a MemoryBudget, sharers: usize) -> Self {
        let shards = (0..SHARDS).map(|_| Mutex::default()).collect();
        Self {
            shards,
            budget,
            sharers,
            bytes: AtomicUsize::new(0),
        }
    }

    /// Every key and its values, in no useful order. A key gets its place before its first value
    /// is delivered, so a snapshot may have keys with none. Those are left out.
    pub fn lists(&mut self) -> impl Iterator<Item = (&[u8], &mut ValueList)> {
        let shards = self.shards.iter_mut().flat_map(Mutex::get_mut);
        let lists = shards.flat_map(|shard| shard.keys.keys().zip(&mut shard.lists));
        lists.filter(|(_, list)| !list.is_empty())
    }

    /// Runs `change` on a locked shard, and charges the budget for what that adds.
    fn change_shard<T>(&self, shard: &mut Shard, change: impl FnOnce(&mut Shard) -> T) -> T {
        let before = shard.bytes();
        let result = change(shard);
        let growth = shard.bytes().wrapping_sub(before);
        let all_bytes = self.bytes.fetch_add(growth, Relaxed).wrapping_add(growth);
        if self
            .budget
            .is_exceeded_by(all_bytes.saturating_mul(self.sharers))
        {
            self.budget.fail_if_binding();
        }
        result
    }
}

impl Store for ValueTally<'_> {
    type Inlet = ValueInlet;

    const LARGE_CACHE_BYTES: usize = LARGE_CACHE_BYTES_FOR_STATS;

    fn budget(&self) -> &MemoryBudget {
        self.budget
    }

    fn new_inlet(&self) -> ValueInlet {
        ValueInlet {
            ids: KeyIds::new(self.budget.tuning),
            frequent_pairs: SmallCache::new(self.budget.tuning, FastPath::FrequentKeys),
            pairs: KeyList::default(),
            parcels: Default::default(),
        }
    }

    fn add(&self, inlet: &mut ValueInlet, lines: &WeighedKeys<'_>) {
        let merges_pairs = inlet.frequent_pairs.accepts(lines.len());
        for (key, line) in lines.iter() {
            if let Some(id) = inlet.ids.get(key) {
                if merges_pairs {
                    inlet
                        .pairs
                        .push_bytes(&pair_as_key(id, line.weight), line.times);
                } else {
                    send(id, line, &mut inlet.parcels);
                }
                continue;
            }
            let shard = (hash_text(key.text()) >> 48) as usize % SHARDS;
            if inlet.ids.has_room() {
                let place = self.change_shard(&mut lock(&self.shards[shard]), |shard| {
                    shard.place_of(key.text())
                });
                inlet.ids.offer(key, (place * SHARDS + shard) as u64);
                inlet.parcels[shard].by_place.push((place, line));
            } else {
                inlet.parcels[shard].by_key.push(key, line);
            }
        }
        let pass_on = |pair: PaddedText<'_>, times| send_pair(pair, times, &mut inlet.parcels);
        inlet.frequent_pairs.add_all(inlet.pairs.iter(), pass_on);
        inlet.pairs.clear();
    }

    fn flush(&self, inlet: &mut ValueInlet) {
        inlet
            .frequent_pairs
            .drain(&mut |pair, times| send_pair(pair, times, &mut inlet.parcels));
        self.deliver(inlet);
    }

    /// The shards that no other thread is using come first.
    fn deliver(&self, inlet: &mut ValueInlet) {
        for may_wait in [false, true] {
            for (parcel, shard) in inlet.parcels.iter_mut().zip(&self.shards) {
                if parcel.by_place.is_empty() && parcel.by_key.len() == 0 {
                    continue;
                }
                let shard = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut shard) = shard {
                    self.change_shard(&mut shard, |shard| shard.add(parcel, self.budget.tuning));
                }
            }
        }
    }

    fn snapshot(&self) -> Self {
        let shards = self
            .shards
            .iter()
            .map(|shard| Mutex::new(lock(shard).clone()));
        Self {
            shards: shards.collect(),
            ..Self::new(self.budget, self.sharers)
        }
    }
}

impl Shard {
    fn bytes(&self) -> usize {
        self.keys.bytes() + self.lists.len() * size_of::<ValueList>() + self.list_bytes
    }

    /// A new key gets an empty list.
    fn place_of(&mut self, key: &[u8]) -> usize {
        let place = self.keys.add(key, 0);
        if place == self.lists.len() {
            self.lists.push(ValueList::default());
        }
        place
    }

    /// Empties the parcel into the lists.
    fn add(&mut self, parcel: &mut Parcel, tuning: &Tuning) {
        for (key, line) in parcel.by_key.iter() {
            parcel.by_place.push((self.place_of(key.text()), line));
        }
        parcel.by_key.clear();
        for (place, Weighing { weight, times }) in parcel.by_place.drain(..) {
            let list = &mut self.lists[place];
            if !list.add_if_room(weight, times) {
                let before = list.bytes();
                list.add(weight, times, tuning);
                self.list_bytes = self.list_bytes + list.bytes() - before;
            }
        }
    }
}
