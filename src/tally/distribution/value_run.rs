//! A few values of one key, on their way to its list.

use crate::number::decimal::Decimal;
use crate::pipeline::Weighing;
use crate::tally::spill::Stored;
use crate::tally::value::Contribution;

/// With this many, a key is hashed and looked up seldom enough, and a cache of runs is still small.
const MOST_SINGLES: usize = 31;

/// Any value, and then some that have no more decimals than it, and that came once each.
#[derive(Clone, Copy, Default)]
pub struct ValueRun {
    pub first: Weighing,
    pub places: u8,
    len: u8,
    singles: [i64; MOST_SINGLES],
}

impl ValueRun {
    /// The values after the first, in units of the last of `places` decimals.
    pub fn singles(&self) -> &[i64] {
        &self.singles[..self.len.into()]
    }
}

impl Contribution for ValueRun {
    type Line = Weighing;

    fn of(first: Weighing) -> Self {
        Self {
            first,
            places: first.weight.places() as u8,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn try_add(&mut self, line: Weighing) -> bool {
        let room = self.singles.get_mut(usize::from(self.len));
        let single = line.weight.in_units(self.places.into());
        let (Some(room), Some(single), 1) = (room, single, line.times) else {
            return false;
        };
        *room = single;
        self.len += 1;
        true
    }
}

impl Stored for ValueRun {
    const MOST_BYTES: usize = Decimal::MOST_BYTES + u64::MOST_BYTES + 2 + 8 * MOST_SINGLES;

    fn put(&self, out: &mut Vec<u8>) {
        self.first.weight.put(out);
        self.first.times.put(out);
        out.extend([self.places, self.len]);
        out.extend_from_slice(wide::bytemuck::cast_slice(self.singles()));
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        let (weight, times) = (Decimal::take(bytes), u64::take(bytes));
        let (places, len) = (bytes[0], bytes[1]);
        let singles;
        (singles, *bytes) = bytes[2..].split_at(8 * usize::from(len));
        let mut run = Self {
            first: Weighing { weight, times },
            places,
            len,
            ..Self::default()
        };
        wide::bytemuck::cast_slice_mut(&mut run.singles[..len.into()]).copy_from_slice(singles);
        run
    }
}
