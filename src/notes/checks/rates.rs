//! Finds weights that are rates in different units, such as `940 Mbits/sec` and `1.2 Gbits/sec`.

use std::collections::BTreeMap;

use crate::line::weight::Rate;
use crate::notes::given::GivenFlags;
use crate::notes::samples::{Message, Sample};
use crate::notes::table::{Note, tip};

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
    pub fn message(&self, given: &GivenFlags) -> Option<Message> {
        if self.0.len() < 2 {
            return None;
        }
        let mut lines = Sample::default();
        self.0.values().for_each(|sample| lines.merge(sample));
        let names: Vec<String> = self.0.keys().map(Rate::to_string).collect();
        let what = lines.describe("added up rates in different units ({units}) as if they were the same in {lines}{example}", &[("units", names.join(", "))]);
        let keep_one = tip(
            "-g",
            "Use -g with one unit, as the log writes it, to count only those lines",
        )
        .or("Narrow the regex of -g to one unit");
        let text = format!("{what}. {}", keep_one.text(given));
        Some(lines.message(Note::MixedRates, text))
    }
}
