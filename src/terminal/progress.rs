//! Progress on standard error, once the work has taken a second. It is driven by the work itself,
//! so it needs no thread.

use std::io::{self, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::sys::parallel::lock;

const PATIENCE: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);

/// The default shows nothing.
#[derive(Default)]
pub struct Progress(Option<Mutex<State>>);

struct State {
    next_draw: Instant,
    /// The bytes read, and of how many, if that is known.
    read: u64,
    size: Option<u64>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(size: Option<u64>) -> Self {
        Self(Some(Mutex::new(State {
            next_draw: Instant::now() + PATIENCE,
            read: 0,
            size,
            bar: None,
        })))
    }

    pub(super) fn read(&self, bytes: u64) {
        let Some(mut state) = self.0.as_ref().map(lock) else {
            return;
        };
        state.read += bytes;
        let (read, size) = (state.read, state.size);
        let template = match size {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{bytes} read, {bytes_per_sec}",
        };
        state.show(template, read, size);
    }

    pub fn blocks(&self, done: u64, cells: u64) {
        if let Some(mut state) = self.0.as_ref().map(lock) {
            state.show("finding blocks {wide_bar} {percent}%", done, Some(cells));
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
    fn show(&mut self, template: &str, done: u64, total: Option<u64>) {
        let now = Instant::now();
        if now < self.next_draw {
            return;
        }
        self.next_draw = now + INTERVAL;
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
                .with_style(style)
                .with_position(done);
            // Or the first second's bytes would seem to have come in an instant.
            bar.reset_eta();
            bar
        });
        bar.set_position(done);
        // The bar leaves the cursor at the right edge, where the echo of Ctrl-C would start a new
        // line and put the bar out of the wipe's reach.
        if !bar.is_hidden() {
            let _ = io::stderr().write_all(b"\r");
        }
    }
}
