//! How often the progress bar and the live view are drawn, and how the table shares the width of
//! a window.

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

/// The most screen columns that a bar takes. A longer one leads the eye too far from its key.
pub const MOST_BAR_WIDTH: usize = 40;
/// How many screen columns a table of statistics leaves for long keys, unless the window is narrow.
/// This is enough to tell most keys apart.
pub const STATS_KEY_WIDTH: usize = 20;
/// A key with less room than this is not fitted into it, since so thin a strip cannot be read.
pub const LEAST_FITTED_KEY_WIDTH: usize = 6;
/// The guide lines of a deep tree stop growing when they leave this many columns, which hold a word
/// or two of the key.
pub const NESTED_KEY_WIDTH: usize = 12;
/// This many levels get guide lines in any window, so that the usual shallow tree keeps its shape.
pub const FEWEST_GUIDE_LEVELS: usize = 3;
