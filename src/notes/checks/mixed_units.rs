//! Finds weights in different units that were added up as they stand, such as `1.5s` and `900ms`.

use crate::line::weight::{Unit, UnitScale};
use crate::notes::samples::{Message, Sample};
use crate::notes::table::Note;

/// The lines that were weighed in each unit, while `--unit` was not given.
#[derive(Clone, Default)]
pub struct UnitsSeen([Sample; Unit::COUNT]);

impl UnitsSeen {
    #[inline]
    pub fn add(&mut self, unit: Unit, line: &[u8], times: u64) {
        self.0[unit.place()].add(line, 0..0, times);
    }

    pub fn merge(&mut self, other: &Self) {
        for (ours, theirs) in self.0.iter_mut().zip(&other.0) {
            ours.merge(theirs);
        }
    }

    /// The note, if times or sizes came in units of more than one size.
    pub fn message(&self) -> Option<Message> {
        let seen = || Unit::all().filter(|unit| self.0[unit.place()].lines > 0);
        let has_scale = |scale: UnitScale| seen().any(|unit| unit.scale() == Some(scale));
        // A lone letter such as `m` or `K` means what the units beside it suggest.
        let size_scale = if has_scale(UnitScale::Thousands) {
            UnitScale::Thousands
        } else {
            UnitScale::Binary
        };
        let is_time =
            |unit: &Unit| has_scale(UnitScale::Time) && unit.size_on(UnitScale::Time).is_some();
        let (times, sizes): (Vec<Unit>, Vec<Unit>) = seen().partition(is_time);

        let mut lines = Sample::default();
        let mut names = Vec::new();
        let mut suggestion = None;
        for (units, scale) in [(times, UnitScale::Time), (sizes, size_scale)] {
            if units
                .iter()
                .all(|unit| unit.size_on(scale) == units[0].size_on(scale))
            {
                continue;
            }
            for unit in &units {
                lines.merge(&self.0[unit.place()]);
                names.push(unit.name());
            }
            let smallest = units[0].size_on(scale);
            suggestion = suggestion.or(smallest.and_then(|size| Unit::of_size(size, scale)));
        }
        let text = format!(
            "{}. Use --unit {} to convert them",
            lines.describe(
                "there is a mix of different units ({units}) among {lines}{example}. They were added up as if the units were the same",
                &[("units", names.join(", "))]
            ),
            suggestion?.name()
        );
        Some(lines.message(Note::MixedUnits, text))
    }
}
