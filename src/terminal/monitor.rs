//! Connects the reading of the inputs to the progress bar and to signals.

use super::progress::Progress;
use super::signals::Signals;
use crate::input::ReadObserver;

/// Watches over a run. The default shows nothing and is never interrupted.
#[derive(Default)]
pub struct Monitor {
    pub signals: Signals,
    pub progress: Progress,
}

impl Monitor {
    /// Removes the progress bar. With no reading left to cut short, a signal now ends the program.
    pub fn reading_done(&self) {
        self.progress.wipe();
        self.signals.make_fatal();
    }
}

impl ReadObserver for Monitor {
    fn advance(&self, bytes: usize) {
        self.progress.add_bytes_read(bytes as u64);
    }

    fn interrupted(&self) -> bool {
        self.signals.exit_status().is_some()
    }
}
