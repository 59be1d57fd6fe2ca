//! What the tally holds for each key, and the steps by which lines add to that.

use std::ops::AddAssign;

use super::spill::Stored;
use crate::tuning::Tuning;

/// What some lines add to their key. A thread's cache collects it, and a record carries it to the
/// tally.
pub trait Contribution: Stored + Send + Sync {
    /// What one line adds.
    type Line: Copy + Default;

    fn of(line: Self::Line) -> Self;

    /// Adds the line, or returns false if it needs a contribution of its own.
    fn try_add(&mut self, line: Self::Line) -> bool;
}

/// What the tally holds for each key.
pub trait Value: Clone + Default + Send + Sync {
    type Contribution: Contribution;

    fn add(&mut self, contribution: &Self::Contribution, tuning: &Tuning);

    /// Takes the value apart, so that it can be spilled.
    fn for_each_contribution(&self, visit: impl FnMut(&Self::Contribution));

    /// How much memory it has allocated.
    fn allocated_bytes(&self) -> usize {
        0
    }
}

/// What one line adds to a value of this type.
pub type LineOf<V> = <<V as Value>::Contribution as Contribution>::Line;

/// The usual value, such as a count or a weight. It is the same at every step, and is just added up.
pub trait Sum: Stored + AddAssign + Send + Sync {}

impl<S: Stored + AddAssign + Send + Sync> Sum for S {}

impl<S: Sum> Contribution for S {
    type Line = S;

    fn of(line: S) -> S {
        line
    }

    #[inline(always)]
    fn try_add(&mut self, line: S) -> bool {
        *self += line;
        true
    }
}

impl<S: Sum> Value for S {
    type Contribution = S;

    #[inline(always)]
    fn add(&mut self, contribution: &S, _: &Tuning) {
        *self += *contribution;
    }

    fn for_each_contribution(&self, mut visit: impl FnMut(&S)) {
        visit(self);
    }
}
