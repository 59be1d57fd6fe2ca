//! The units that weights carried while none was asked for.

use super::weight::{Unit, UnitScale};
use crate::notes::{Message, Note, Sample};

#[derive(Clone, Default)]
pub struct UnitsSeen([Sample; Unit::COUNT]);

impl UnitsSeen {
    #[inline]
    pub fn add(&mut self, unit: Unit, line: &[u8], times: u64) {
        self.0[unit.place()].add(line, 0..0, times);
    }

    pub fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// A remark if units of different sizes were added up.
    pub fn remark(&self) -> Option<Message> {
        let seen = || Unit::all().filter(|unit| self.0[unit.place()].lines > 0);
        let has = |scale: UnitScale| seen().any(|unit| unit.scale() == Some(scale));
        // A lone letter means what the units beside it suggest.
        let sizes = if has(UnitScale::Thousands) {
            UnitScale::Thousands
        } else {
            UnitScale::Binary
        };
        let is_time = |unit: &Unit| has(UnitScale::Time) && unit.size_on(UnitScale::Time).is_some();
        let (times, others): (Vec<Unit>, Vec<Unit>) = seen().partition(is_time);

        let (mut all, mut names, mut helpful) = (Sample::default(), Vec::new(), None);
        for (units, scale) in [(times, UnitScale::Time), (others, sizes)] {
            if units
                .iter()
                .any(|unit| unit.size_on(scale) != units[0].size_on(scale))
            {
                units
                    .iter()
                    .for_each(|unit| all.merge(&self.0[unit.place()]));
                names.extend(units.iter().map(|unit| unit.name()));
                helpful = helpful.or(units[0]
                    .size_on(scale)
                    .and_then(|size| Unit::of_size(size, scale)));
            }
        }
        let what = format!("weighed in mixed units ({})", names.join(", "));
        let text = format!(
            "{}; --unit {} converts them",
            all.describe(&what),
            helpful?.name()
        );
        Some(all.message(Note::MixedUnits, text))
    }
}
