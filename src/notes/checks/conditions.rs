//! Works out why `--where` dropped every line.

use crate::line::Plan;
use crate::line::field::FieldId;

/// For each `--where`, whether any line had its field.
#[derive(Clone, Default)]
pub struct ConditionsSeen(Vec<bool>);

impl ConditionsSeen {
    /// `number` is the condition's place in the plan.
    #[inline]
    pub fn saw_field(&mut self, number: usize) {
        if self.0.len() <= number {
            self.0.resize(number + 1, false);
        }
        self.0[number] = true;
    }

    pub fn merge(&mut self, other: &Self) {
        for (number, _) in other
            .0
            .iter()
            .enumerate()
            .filter(|(_, was_seen)| **was_seen)
        {
            self.saw_field(number);
        }
    }

    /// The first field that a condition tests and no line had.
    pub fn unseen_field(&self, plan: &Plan) -> Option<FieldId> {
        let is_unseen = |&number: &usize| self.0.get(number) != Some(&true);
        let number = (0..plan.conditions.len()).find(is_unseen)?;
        Some(plan.conditions[number].field)
    }
}
