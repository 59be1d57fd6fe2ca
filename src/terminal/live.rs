//! `--live`: shows the top rows while the input is being read, and redraws them in place.
//!
//! It sets no terminal mode, so there is none to restore however the program ends. Between frames
//! the cursor rests at the top of the frame, which stays right when a resize rewraps the lines.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use unicode_width::UnicodeWidthChar;

use super::window::WindowSize;
use crate::failure::Error;
use crate::report::{self, Printer};
use crate::sys::{output, parallel};
use crate::tuning::terminal::{LIVE_INTERVAL, LIVE_PAUSE_FACTOR};

/// The most lines of a frame that are not ranked rows, plus one to spare.
const OTHER_LINES: usize = 4;
/// Erases the screen from the start of the cursor's line downwards.
const ERASE_BELOW: &str = "\r\x1b[J";

/// One drawing of the live view. The size is kept so that a resize causes a redraw.
#[derive(PartialEq)]
struct Frame {
    text: String,
    window: WindowSize,
}

/// Runs `work`. Meanwhile, another thread calls `print` again and again and shows what it prints.
pub fn with_live_view<T>(
    settings: &report::Settings,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error> + Send,
    work: impl FnOnce() -> T,
) -> T {
    // Nothing is ever sent. Dropping the sender tells the drawing thread to stop.
    let (working, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        parallel::spawn(scope, move || {
            let mut pause = LIVE_INTERVAL;
            let mut shown = None;
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let start = Instant::now();
                let window = WindowSize::of_stdout();
                let report = top_rows(settings, window.rows, &print);
                let frame = Frame {
                    text: fit_to_window(&report, window),
                    window,
                };
                if shown.as_ref() != Some(&frame) {
                    show(&frame.text);
                    shown = Some(frame);
                }
                pause = LIVE_INTERVAL.max(start.elapsed() * LIVE_PAUSE_FACTOR);
            }
            show(ERASE_BELOW);
        });
        let result = work();
        drop(working);
        result
    })
}

/// Prints the report with no more rows than the window has room for. If there is no report, it
/// returns the reason instead.
fn top_rows(
    settings: &report::Settings,
    rows: usize,
    print: impl Fn(&mut Printer<'_>) -> Result<(), Error>,
) -> Vec<u8> {
    let mut settings = settings.clone();
    let mut text = Vec::new();
    let room = rows.saturating_sub(OTHER_LINES).max(1);
    settings.selection.top = Some(settings.selection.top.map_or(room, |top| top.min(room)));
    if let Err(Error::Refused(failures)) = print(&mut Printer {
        settings,
        out: &mut text,
        rows: 0,
        notes: Vec::new(),
    }) {
        text.extend(failures.iter().flat_map(|failure| failure.0.bytes()));
    }
    text
}

/// The text that erases the last frame, draws as much of `report` as fits, and returns to the top.
fn fit_to_window(report: &[u8], window: WindowSize) -> String {
    let report = String::from_utf8_lossy(report);
    let lines: Vec<String> = report
        .lines()
        .take(window.rows)
        .map(|line| clip(line, window.columns))
        .collect();
    let cursor_up = if lines.len() > 1 {
        format!("\x1b[{}A", lines.len() - 1)
    } else {
        String::new()
    };
    format!("{ERASE_BELOW}{}\r{cursor_up}", lines.join("\r\n"))
}

/// Cuts a line to the screen's width, and keeps its colour codes. Keys are escaped by now, so
/// any code is ours.
fn clip(line: &str, columns: usize) -> String {
    let mut width = 0;
    let mut is_in_colour_code = false;
    let is_kept = |&c: &char| {
        if is_in_colour_code || c == '\x1b' {
            is_in_colour_code = c != 'm';
            return true;
        }
        // The emoji selector makes the character before it wide.
        width += if c == '\u{fe0f}' {
            1
        } else {
            c.width().unwrap_or(0)
        };
        width <= columns
    };
    line.chars().filter(is_kept).collect()
}

/// Writes to the screen. An error is ignored, because the final report will meet it too and say so.
fn show(text: &str) {
    let mut stdout = output::stdout();
    let _ = stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush());
}
