//! SIGINT and SIGTERM: the first ends the reading, and the next ends the program.

#![allow(unsafe_code)]

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

use crate::sys::os;

/// `timeout` signals its child and then its whole group. Two signals this close are one.
const ECHO: Duration = Duration::from_millis(20);

/// How long after its writer a process may be sent the same Ctrl-C.
const GRACE: Duration = Duration::from_millis(10);

/// The default catches nothing.
#[derive(Default)]
pub struct Signals(Arc<State>);

#[derive(Default)]
struct State {
    /// 128 plus the first signal, or 0.
    exit_status: AtomicU8,
    /// From when a signal is fatal, in nanoseconds since the start; 0 for not yet.
    fatal_from: AtomicU64,
}

impl Signals {
    pub fn catch() -> Self {
        let (signals, start) = (Self::default(), Instant::now());
        // A script's background jobs are meant not to hear Ctrl-C.
        for signal in [SIGINT, SIGTERM]
            .into_iter()
            .filter(|&signal| !os::is_ignored(signal))
        {
            let state = Arc::clone(&signals.0);
            let handler = move || {
                let (now, status) = (start.elapsed(), 128 + signal);
                let echo_ends = (now + ECHO).as_nanos() as u64;
                match state
                    .fatal_from
                    .compare_exchange(0, echo_ends, SeqCst, SeqCst)
                {
                    Ok(_) => state.exit_status.store(status as u8, SeqCst),
                    Err(from) if now.as_nanos() >= from.into() => die(status as u8),
                    Err(_) => {}
                }
            };
            // SAFETY: the handler uses only atomics, `clock_gettime` and `die`, which are all
            // async-signal-safe. If it cannot be installed, the signal keeps its usual effect.
            let _ = unsafe { low_level::register(signal, handler) };
        }
        signals
    }

    /// What to exit with, if a signal came.
    pub fn exit_status(&self) -> Option<u8> {
        Some(self.0.exit_status.load(SeqCst)).filter(|&status| status != 0)
    }

    /// Whether a signal has come, or does within a moment. Only the main thread, with no other at
    /// work, can be sure: on any other, the handler may not have run yet.
    pub fn comes_soon(&self) -> bool {
        let is_caught = Arc::strong_count(&self.0) > 1;
        if is_caught && self.exit_status().is_none() {
            std::thread::sleep(GRACE);
        }
        self.exit_status().is_some()
    }

    /// From here on, any signal ends the program at once.
    pub(super) fn stop_deferring(&self) {
        if self
            .0
            .fatal_from
            .compare_exchange(0, 1, SeqCst, SeqCst)
            .is_err()
        {
            std::thread::sleep(ECHO);
        }
    }
}

/// Ends the program as the signal with this exit status asks.
pub fn die(status: u8) -> ! {
    if i32::from(status) == 128 + SIGINT {
        os::die_of_interrupt();
    }
    low_level::exit(status.into())
}
