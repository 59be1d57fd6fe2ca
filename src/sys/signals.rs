//! The handlers of SIGINT and SIGTERM. The first signal is only recorded, and the next one ends the
//! program.

#![allow(unsafe_code)]

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

use super::os;

/// Two signals this close together count as one, because `timeout` signals its child and then its
/// whole process group.
const DUPLICATE_WINDOW: Duration = Duration::from_millis(20);
/// By the convention of shells, a signal gives an exit status of this plus its number.
const SIGNAL_STATUS_BASE: i32 = 128;

/// What the handlers share with the program. A handler cannot take a lock, so these are atomics.
#[derive(Default)]
pub struct SignalState {
    /// The exit status for the first signal, or 0 if none has come.
    exit_status: AtomicU8,
    /// When signals start to be fatal, in nanoseconds since the handlers were installed. It is
    /// [`Self::NOT_YET`] until that is known.
    fatal_from: AtomicU64,
}

impl SignalState {
    const NOT_YET: u64 = 0;
    const AT_ONCE: u64 = 1;

    /// Installs the handlers, and says whether there are any. A signal that is being ignored stays
    /// so, because a script's background jobs are meant not to hear Ctrl-C.
    pub fn install_handlers(self: &Arc<Self>) -> bool {
        let start = Instant::now();
        let mut has_handler = false;
        for signal in [SIGINT, SIGTERM] {
            if os::is_ignored(signal) {
                continue;
            }
            let state = Arc::clone(self);
            let handler = move || state.handle(signal, start.elapsed());
            // SAFETY: the handler uses only atomics, `clock_gettime` and `die`, which are all
            // async-signal-safe. If it cannot be installed, the signal keeps its usual effect.
            has_handler |= unsafe { low_level::register(signal, handler) }.is_ok();
        }
        has_handler
    }

    /// This runs inside a signal handler, so it must not allocate, lock or panic.
    fn handle(&self, signal: i32, now: Duration) {
        let status = (SIGNAL_STATUS_BASE + signal) as u8;
        let window_end = (now + DUPLICATE_WINDOW).as_nanos() as u64;
        match self
            .fatal_from
            .compare_exchange(Self::NOT_YET, window_end, SeqCst, SeqCst)
        {
            Ok(_) => self.exit_status.store(status, SeqCst),
            Err(fatal_from) if now.as_nanos() >= fatal_from.into() => die(status),
            Err(_) => {}
        }
    }

    /// The status to exit with, if a signal has come.
    pub fn exit_status(&self) -> Option<u8> {
        Some(self.exit_status.load(SeqCst)).filter(|&status| status != 0)
    }

    /// Once this returns, any signal ends the program at once.
    pub fn make_fatal(&self) {
        let swap = self
            .fatal_from
            .compare_exchange(Self::NOT_YET, Self::AT_ONCE, SeqCst, SeqCst);
        if swap.is_err() {
            // A signal has come already, and its duplicate must still be let through.
            std::thread::sleep(DUPLICATE_WINDOW);
        }
    }
}

/// Ends the program in the way that the signal with this exit status asks for.
pub fn die(status: u8) -> ! {
    if i32::from(status) == SIGNAL_STATUS_BASE + SIGINT {
        os::die_of_interrupt();
    }
    low_level::exit(status.into())
}
