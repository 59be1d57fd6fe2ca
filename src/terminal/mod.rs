//! What happens around the count: signals, progress and the live view.

mod height;
mod live;
mod progress;
mod signals;

use std::io::{self, IsTerminal};

use crate::input::ReadObserver;
use crate::report::Screen;
use crate::sys::os;
pub use height::HeightCounter;
pub use live::with_live_view;
pub use progress::Progress;
pub use signals::{Signals, die};

#[derive(Clone, Copy, Debug, Default)]
pub enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

/// What standard output is like.
pub fn screen(colour: Colour) -> Screen {
    let is_terminal = io::stdout().is_terminal();
    let obeys_codes = is_terminal && !is_dumb() && os::enable_codes();
    let colour = match colour {
        Colour::Auto => obeys_codes && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty()),
        Colour::Always => true,
        Colour::Never => false,
    };
    Screen {
        is_terminal,
        obeys_codes,
        colour,
        columns: || size().0,
    }
}

fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term == "dumb")
}

/// The columns and rows of standard output.
fn size() -> (usize, usize) {
    let size = terminal_size::terminal_size_of(io::stdout());
    size.map_or((80, 24), |(width, height)| {
        (width.0.into(), height.0.into())
    })
}

#[derive(Default)]
pub struct Monitor {
    pub signals: Signals,
    pub progress: Progress,
}

impl Monitor {
    pub fn reading_done(&self) {
        self.progress.wipe();
        self.signals.stop_deferring();
    }
}

impl ReadObserver for Monitor {
    fn advance(&self, bytes: usize) {
        self.progress.read(bytes as u64);
    }

    fn interrupted(&self) -> bool {
        self.signals.exit_status().is_some()
    }
}
