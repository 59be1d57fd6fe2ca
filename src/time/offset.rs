//! A stamp's offset from UTC.

use std::fmt;

/// The minutes east of UTC, which are shown as `+02:00`.
pub struct Offset(pub i16);

impl fmt::Display for Offset {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { '-' } else { '+' };
        let minutes = self.0.abs();
        write!(out, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}
