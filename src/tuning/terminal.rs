//! How often the progress bar and the live view are drawn.

use std::time::Duration;

/// How long the work runs before a progress bar appears. On a quicker run it would only flicker.
pub const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// The time between drawings of the progress bar. It looks smooth and costs next to nothing.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The shortest time between frames of the live view. Numbers that change faster cannot be read.
pub const LIVE_INTERVAL: Duration = Duration::from_millis(200);
/// The pause after a frame is at least this many times as long as the frame took. Each frame copies
/// the tally, so a huge tally must be drawn less often.
pub const LIVE_PAUSE_FACTOR: u32 = 8;
