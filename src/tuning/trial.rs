//! The one rule for giving up on a cache or a tight loop that does not pay.

/// The longest rest, as a multiple of the length of a trial.
const LONGEST_REST: usize = 64;

/// Counts how often a shortcut misses. One that misses too often only costs time, so it rests, for
/// longer each time. One that paid until now is tried again at once, since the lines may only have
/// changed, as they do from one time bucket to the next.
pub struct Trial {
    /// How many tries it is judged on, and how many of those may miss.
    length: usize,
    most_misses: usize,
    tries: usize,
    misses: usize,
    /// The tries that only filled a cache. They are not held against it, but show no gain either.
    fills: usize,
    /// How many more tries must go by before the next trial.
    rest: usize,
    /// How many trials long the next rest will be.
    next_rest: usize,
}

impl Trial {
    /// A shortcut that is not on rests for good.
    pub fn new(is_on: bool, length: usize, most_misses: usize) -> Self {
        let rest = if is_on { 0 } else { usize::MAX };
        Self {
            length,
            most_misses,
            tries: 0,
            misses: 0,
            fills: 0,
            rest,
            next_rest: 4,
        }
    }

    pub fn is_resting(&self) -> bool {
        self.rest > 0
    }

    /// Whether the shortcut should be tried so many more times. If not, they count towards its rest.
    #[inline]
    pub fn allows(&mut self, tries: usize) -> bool {
        let allows = !self.is_resting();
        self.rest = self.rest.saturating_sub(tries);
        self.tries += if allows { tries } else { 0 };
        allows
    }

    #[inline]
    pub fn add_misses(&mut self, misses: usize) {
        self.misses += misses;
    }

    pub fn add_fills(&mut self, fills: usize) {
        self.fills += fills;
    }

    /// How many tries have paid, in the trial so far.
    pub fn hits(&self) -> usize {
        self.tries.saturating_sub(self.misses + self.fills)
    }

    /// Ends the trial if its result is known, and says whether it failed.
    #[inline]
    pub fn judge(&mut self) -> bool {
        if self.tries < self.length && self.misses <= self.most_misses {
            return false;
        }
        // The last step may have taken it well past its length.
        let has_failed = self.misses * self.length > self.most_misses * self.tries;
        (self.rest, self.next_rest) = match has_failed {
            true => (
                self.next_rest * self.length,
                (4 * self.next_rest).clamp(4, LONGEST_REST),
            ),
            false if 2 * self.hits() > self.tries => (0, 0),
            false => (0, self.next_rest),
        };
        (self.tries, self.misses, self.fills) = (0, 0, 0);
        has_failed
    }
}

#[test]
fn a_shortcut_rests_for_longer_after_each_failure_unless_it_has_just_paid() {
    let mut trial = Trial::new(true, 10, 5);
    let mut rest_after = |misses| {
        assert!(trial.allows(10));
        trial.add_misses(misses);
        assert_eq!(trial.judge(), misses > 5);
        let rest = trial.rest;
        assert!(rest == 0 || !trial.allows(rest));
        rest
    };
    // A trial with five misses passes, but only one with more hits than misses has paid.
    assert_eq!(
        [6, 6, 6, 6, 5, 6, 4, 6, 6].map(&mut rest_after),
        [40, 160, 640, 640, 0, 640, 0, 0, 40]
    );
}
