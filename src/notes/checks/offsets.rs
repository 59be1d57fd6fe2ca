//! Notices when the stamps of one run have different offsets from UTC.

use std::cmp::{max, min};

use crate::notes::samples::Message;
use crate::time::Offset;

/// The least and the greatest offset, in minutes. They are the same whichever thread saw which lines.
#[derive(Clone)]
pub struct OffsetsSeen {
    least: i16,
    greatest: i16,
}

impl Default for OffsetsSeen {
    fn default() -> Self {
        Self {
            least: i16::MAX,
            greatest: i16::MIN,
        }
    }
}

impl OffsetsSeen {
    #[inline]
    pub fn add(&mut self, offset: i16) {
        self.least = min(self.least, offset);
        self.greatest = max(self.greatest, offset);
    }

    pub fn merge(&mut self, other: &Self) {
        self.least = min(self.least, other.least);
        self.greatest = max(self.greatest, other.greatest);
    }

    /// A note, if the offsets differ.
    pub fn message(&self) -> Option<Message> {
        (self.least < self.greatest).then(|| {
            Message::from(format!(
                "the time stamps have different offsets from UTC, such as {} and {}. Times are used as written, so one moment can be in two rows. Use --time-zone UTC, or another zone, to convert them",
                Offset(self.least),
                Offset(self.greatest)
            ))
        })
    }
}
