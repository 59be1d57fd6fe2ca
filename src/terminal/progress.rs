//! Shows a progress bar on standard error when the work takes a while. The work itself drives the
//! drawing, so no thread is needed.

use std::io::{self, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::sys::parallel::lock;

/// How long the work runs before a progress bar appears. On a quicker run it would only flicker.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// The time between drawings of the progress bar. It looks smooth and costs next to nothing.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A progress bar that any thread can advance. The default shows nothing.
#[derive(Default)]
pub struct Progress(Option<Mutex<State>>);

struct State {
    next_draw: Instant,
    bytes_read: u64,
    /// How many bytes there are to read, if that is known.
    total_bytes: Option<u64>,
    /// This is created when it is first drawn.
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(total_bytes: Option<u64>) -> Self {
        Self(Some(Mutex::new(State {
            next_draw: Instant::now() + PROGRESS_DELAY,
            bytes_read: 0,
            total_bytes,
            bar: None,
        })))
    }

    pub(super) fn add_bytes_read(&self, bytes: u64) {
        let Some(mut state) = self.0.as_ref().map(lock) else {
            return;
        };
        state.bytes_read += bytes;
        let bytes_read = state.bytes_read;
        let total_bytes = state.total_bytes;
        let template = match total_bytes {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{bytes} read, {bytes_per_sec}",
        };
        state.show(template, bytes_read, total_bytes);
    }

    /// Shows how far the search of `--hist blocks` has got.
    pub fn blocks(&self, done: u64, total: u64) {
        if let Some(mut state) = self.0.as_ref().map(lock) {
            state.show("finding blocks {wide_bar} {percent}%", done, Some(total));
        }
    }

    /// Takes the bar away. If there was one, the next shows without delay.
    pub fn wipe(&self) {
        if let Some(mut state) = self.0.as_ref().map(lock)
            && let Some(bar) = state.bar.take()
        {
            bar.finish_and_clear();
            state.next_draw = Instant::now();
        }
    }
}

impl State {
    /// Draws the bar, unless it is too soon to.
    fn show(&mut self, template: &str, done: u64, total: Option<u64>) {
        let now = Instant::now();
        if now < self.next_draw {
            return;
        }
        self.next_draw = now + PROGRESS_INTERVAL;
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
                .with_style(style)
                .with_position(done);
            // Without this, the bytes read during the delay would seem to have come in an instant.
            bar.reset_eta();
            bar
        });
        bar.set_position(done);
        // The bar leaves the cursor at the right edge, where the echo of Ctrl-C would start a new
        // line. The bar could then no longer be erased.
        if !bar.is_hidden() {
            let _ = io::stderr().write_all(b"\r");
        }
    }
}
