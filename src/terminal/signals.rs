//! Ctrl-C and SIGTERM. The first signal ends the reading, so that what has been counted is still
//! reported. The next one ends the program.

use std::sync::Arc;
use std::time::Duration;

use crate::sys::signals::SignalState;

/// How long after its writer a process may be sent the same Ctrl-C.
const DELIVERY_DELAY: Duration = Duration::from_millis(10);

/// Tells whether the run has been interrupted. The default catches no signals.
#[derive(Default)]
pub struct Signals {
    state: Arc<SignalState>,
    has_handlers: bool,
}

impl Signals {
    /// Starts to catch signals, for the rest of the process.
    pub fn catch() -> Self {
        let state = Arc::<SignalState>::default();
        let has_handlers = state.install_handlers();
        Self {
            state,
            has_handlers,
        }
    }

    /// The status to exit with, if a signal has come.
    pub fn exit_status(&self) -> Option<u8> {
        self.state.exit_status()
    }

    /// Whether a signal has come, or comes within a moment. Call it on the main thread when no other
    /// is at work. Otherwise the handler may be waiting to run on another thread.
    pub fn wait_for_late_signal(&self) -> bool {
        if self.has_handlers && self.exit_status().is_none() {
            std::thread::sleep(DELIVERY_DELAY);
        }
        self.exit_status().is_some()
    }

    /// From here on, any signal ends the program at once.
    pub(super) fn make_fatal(&self) {
        self.state.make_fatal();
    }
}
