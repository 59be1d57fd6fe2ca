//! Finds out whether a report is taller than the window.

use std::io::{self, IsTerminal, Write};

/// Passes on what is written, and counts the lines that it takes on the screen.
pub struct HeightCounter<W> {
    out: W,
    /// The window's columns and rows, asked for at the first write. None off a terminal.
    size: Option<Option<(usize, usize)>>,
    column: usize,
    lines: usize,
    in_code: bool,
}

impl<W> HeightCounter<W> {
    pub fn new(out: W) -> Self {
        Self {
            out,
            size: None,
            column: 0,
            lines: 0,
            in_code: false,
        }
    }

    pub fn is_too_tall(&self) -> bool {
        self.size
            .flatten()
            .is_some_and(|(_, rows)| self.lines > rows)
    }
}

impl<W: Write> Write for HeightCounter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.out.write(bytes)?;
        let size = *self
            .size
            .get_or_insert_with(|| io::stdout().is_terminal().then(super::size));
        let Some((columns, _)) = size.filter(|_| !self.is_too_tall()) else {
            return Ok(len);
        };
        for &byte in &bytes[..len] {
            match byte {
                // Keys are escaped by now, so any code is one of our colours.
                _ if self.in_code || byte == 0x1b => self.in_code = byte != b'm',
                b'\n' => (self.lines, self.column) = (self.lines + 1, 0),
                0x80..0xc0 => {}
                _ if self.column == columns => (self.lines, self.column) = (self.lines + 1, 1),
                _ => self.column += 1,
            }
        }
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
