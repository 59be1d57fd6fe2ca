//! Finds weights that are rates in different units, such as `940 Mbits/sec` and `1.2 Gbits/sec`.

use std::collections::BTreeMap;

use crate::line::weight::Rate;
use crate::notes::samples::{Message, Sample};
use crate::notes::table::Note;

/// The lines that were weighed by each kind of rate.
#[derive(Clone, Default)]
pub struct RatesSeen(BTreeMap<Rate, Sample>);

impl RatesSeen {
    #[inline(never)]
    pub fn add(&mut self, rate: Rate, line: &[u8], times: u64) {
        self.0.entry(rate).or_default().add(line, 0..0, times);
    }

    pub fn merge(&mut self, other: &Self) {
        for (rate, sample) in &other.0 {
            self.0.entry(*rate).or_default().merge(sample);
        }
    }

    /// The note, if there was more than one kind.
    pub fn message(&self) -> Option<Message> {
        if self.0.len() < 2 {
            return None;
        }
        let mut lines = Sample::default();
        self.0.values().for_each(|sample| lines.merge(sample));
        let names: Vec<String> = self.0.keys().map(Rate::to_string).collect();
        let what = format!("weighed by rates in different units ({})", names.join(", "));
        let text = format!(
            "{}; they were added up as they are written, so use -g to keep one unit",
            lines.describe(&what)
        );
        Some(lines.message(Note::MixedRates, text))
    }
}
