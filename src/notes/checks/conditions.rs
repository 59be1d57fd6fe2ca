//! Works out why `--where` dropped every line.

use crate::line::Plan;
use crate::line::field::names_in;
use crate::text::escape::list;
use crate::text::scan::PaddedText;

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

    /// What the user should check. `first_lines` show which names the input does have.
    pub fn advice(&self, plan: &Plan, first_lines: &[PaddedText<'_>]) -> String {
        let is_unseen = |&number: &usize| self.0.get(number) != Some(&true);
        let Some(number) = (0..plan.conditions.len()).find(is_unseen) else {
            return "check the value that it compares with".into();
        };
        let field = plan.fields.field(plan.conditions[number].field);
        let names = first_lines
            .iter()
            .map(|line| names_in(*line))
            .find(|names| !names.is_empty());
        match names.filter(|_| field.name().is_some()) {
            Some(names) => format!(
                "no line has the field \"{field}\"; the first has {}",
                list(names.iter().map(Vec::as_slice))
            ),
            None => format!("no line has the field \"{field}\""),
        }
    }
}
