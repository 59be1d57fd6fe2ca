//! Finds out whether a report is taller than the window, so that a note can suggest `-n`.

use std::cell::OnceCell;
use std::io::{self, IsTerminal, Write};

use super::window::WindowSize;

/// A writer that passes everything on, and counts the lines that it takes on the screen.
pub struct HeightCounter<W> {
    out: W,
    /// The size at the time of the first write. It is `None` if standard output is not a terminal.
    window: OnceCell<Option<WindowSize>>,
    column: usize,
    lines: usize,
    is_in_colour_code: bool,
}

impl<W> HeightCounter<W> {
    pub fn new(out: W) -> Self {
        Self {
            out,
            window: OnceCell::new(),
            column: 0,
            lines: 0,
            is_in_colour_code: false,
        }
    }

    pub fn is_too_tall(&self) -> bool {
        matches!(self.window.get(), Some(Some(window)) if self.lines > window.rows)
    }

    /// Follows the cursor through `bytes`, in a window where lines wrap after `columns`.
    fn count_lines(&mut self, bytes: &[u8], columns: usize) {
        for &byte in bytes {
            match byte {
                // Keys have been escaped by now, so any code is one of our colours.
                _ if self.is_in_colour_code || byte == 0x1b => {
                    self.is_in_colour_code = byte != b'm'
                }
                b'\n' => {
                    self.lines += 1;
                    self.column = 0;
                }
                // Only the first byte of a UTF-8 character moves the cursor.
                0x80..0xc0 => {}
                _ if self.column == columns => {
                    self.lines += 1;
                    self.column = 1;
                }
                _ => self.column += 1,
            }
        }
    }
}

impl<W: Write> Write for HeightCounter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.out.write(bytes)?;
        let window = *self
            .window
            .get_or_init(|| io::stdout().is_terminal().then(WindowSize::of_stdout));
        if let Some(window) = window
            && !self.is_too_tall()
        {
            self.count_lines(&bytes[..len], window.columns);
        }
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
