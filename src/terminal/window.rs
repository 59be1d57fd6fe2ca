//! Finds out whether standard output is a terminal, how large it is, and whether to use colour.

use std::io::{self, IsTerminal};

use crate::report::Screen;
use crate::sys::os;

/// The value of `--color`.
#[derive(Clone, Copy, Debug, Default)]
pub enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

/// Describes standard output for the report.
pub fn screen(colour: Colour) -> Screen {
    let is_terminal = io::stdout().is_terminal();
    let obeys_escape_codes = is_terminal && !is_dumb_terminal() && os::enable_codes();
    let colour = match colour {
        Colour::Auto => {
            obeys_escape_codes && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty())
        }
        Colour::Always => true,
        Colour::Never => false,
    };
    Screen {
        is_terminal,
        obeys_escape_codes,
        colour,
        columns: || WindowSize::of_stdout().columns,
    }
}

fn is_dumb_terminal() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term == "dumb")
}

/// The size of a terminal's window, in characters.
#[derive(Clone, Copy, PartialEq)]
pub struct WindowSize {
    pub columns: usize,
    pub rows: usize,
}

impl WindowSize {
    /// The traditional size, which is assumed when the real one is unknown.
    const FALLBACK: Self = Self {
        columns: 80,
        rows: 24,
    };

    pub fn of_stdout() -> Self {
        match terminal_size::terminal_size_of(io::stdout()) {
            Some((width, height)) => Self {
                columns: width.0.into(),
                rows: height.0.into(),
            },
            None => Self::FALLBACK,
        }
    }
}
