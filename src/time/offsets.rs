//! Notices when the stamps of one run have different offsets from UTC.

use std::fmt;
use std::sync::atomic::AtomicI16;
use std::sync::atomic::Ordering::Relaxed;

/// The minutes east of UTC, which are shown as `+02:00`.
pub(super) struct Offset(pub i16);

impl fmt::Display for Offset {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { '-' } else { '+' };
        let minutes = self.0.abs();
        write!(out, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

/// The least and the greatest offset, which are the same in whatever order the threads add theirs.
pub struct OffsetsSeen {
    least: AtomicI16,
    greatest: AtomicI16,
}

impl Default for OffsetsSeen {
    fn default() -> Self {
        Self {
            least: i16::MAX.into(),
            greatest: i16::MIN.into(),
        }
    }
}

impl OffsetsSeen {
    pub fn add(&self, offset: i16) {
        self.least.fetch_min(offset, Relaxed);
        self.greatest.fetch_max(offset, Relaxed);
    }

    /// A note, if the offsets differ.
    pub fn remark(&self) -> Option<String> {
        let least = self.least.load(Relaxed);
        let greatest = self.greatest.load(Relaxed);
        (least < greatest).then(|| {
            format!(
                "the time stamps have different offsets, such as {} and {}; times are used as written, so one moment can be in two rows",
                Offset(least),
                Offset(greatest)
            )
        })
    }
}
