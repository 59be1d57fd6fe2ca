//! The reader that turns arrays and runs of objects into lines. It deals with what lies between the
//! objects.
//!
//! Each step takes one piece from the window. If the window would have to wait while finished lines
//! are unread, the step is given up, and is taken again once they have been read. So a step changes
//! nothing until it has seen all that it needs, and no byte is scanned more than twice.

use std::io::{self, Read};
use std::sync::Arc;

use super::RECORD_SEPARATOR;
use super::object::{Ending, write_object};
use super::output::Output;
use super::tokens::is_json;
use super::window::{Stop, Window};
use crate::input::source::origin::Origin;
use crate::input::source::stream::Stream;
use crate::sys::vectors::Vectors;
use crate::tuning::Tuning;

/// Reads JSON of any layout as one object to a line.
pub struct ObjectLines<'a> {
    window: Window<'a>,
    output: Output,
    origin: Arc<Origin>,
    vectors: Vectors,
    is_in_array: bool,
    /// Whether only blanks have come since the last line end.
    is_at_line_start: bool,
    /// How many blanks started the line. Lines that start within an object do not count.
    indent: usize,
    /// Whether the last object took up one line, and started it.
    had_own_line: bool,
    has_ended: bool,
}

impl<'a> ObjectLines<'a> {
    pub fn new(stream: Stream<'a>, origin: Arc<Origin>, tuning: &Tuning) -> Self {
        Self {
            window: Window::new(stream, tuning.chunk_bytes),
            output: Output::default(),
            origin,
            vectors: Vectors::new(tuning),
            is_in_array: false,
            is_at_line_start: true,
            indent: 0,
            had_own_line: false,
            has_ended: false,
        }
    }

    /// Takes steps until the input ends or the window stops.
    #[inline(always)]
    fn rewrite(&mut self, vectors: Vectors) -> Result<(), Stop> {
        while !self.has_ended {
            self.window.may_wait = !self.output.has_finished_lines();
            match self.window.byte(0)? {
                Some(b'\n') => {
                    self.window.consume(1);
                    self.is_at_line_start = true;
                    self.indent = 0;
                }
                Some(b' ' | b'\t' | b'\r') => {
                    self.window.consume(1);
                    self.indent += usize::from(self.is_at_line_start);
                }
                Some(b',') if self.is_in_array || !self.is_at_line_start => self.skip(1),
                Some(b']') if self.is_in_array => {
                    self.is_in_array = false;
                    self.skip(1);
                }
                Some(first @ (b'{' | b'[')) if self.starts_object(first)? => {
                    self.take_object(vectors)?
                }
                Some(b'[') if self.window.starts_array()? => self.open_array(),
                Some(RECORD_SEPARATOR) => self.window.consume(1),
                Some(0xef) if self.window.starts_with_byte_order_mark()? => self.window.consume(3),
                Some(_) => self.take_other_text()?,
                None => self.finish()?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn skip(&mut self, len: usize) {
        self.window.consume(len);
        self.is_at_line_start = false;
    }

    fn is_at_margin(&self) -> bool {
        self.is_at_line_start && self.indent == 0
    }

    /// Whether the `first` byte opens an object, or an array that is an element. A bracket at the
    /// margin starts the next document, after one that was cut short, unless the outer array goes on
    /// after it.
    #[inline(always)]
    fn starts_object(&mut self, first: u8) -> Result<bool, Stop> {
        if first == b'[' {
            return Ok(self.is_in_array && (!self.is_at_margin() || self.is_element()?));
        }
        Ok(self.is_in_array || self.window.starts_object()?)
    }

    #[cold]
    fn is_element(&mut self) -> Result<bool, Stop> {
        let Some(len) = self.window.valid_len()? else {
            return Ok(false);
        };
        let next = self.window.find(len, |byte| !byte.is_ascii_whitespace())?;
        Ok(matches!(self.window.byte(next)?, Some(b',' | b']')))
    }

    fn open_array(&mut self) {
        if self.is_in_array {
            self.pass_on_unclosed_bracket();
        }
        self.is_in_array = true;
        self.had_own_line = false;
        self.skip(1);
    }

    /// Gives the bracket of an array that never closed a line of its own, which earns it a note.
    fn pass_on_unclosed_bracket(&mut self) {
        self.output.push(b"[");
        self.output.end_line();
    }

    #[inline(always)]
    fn take_object(&mut self, vectors: Vectors) -> Result<(), Stop> {
        let object = write_object(&mut self.window, self.indent, &mut self.output, vectors)?;
        let has_own_line = self.is_at_line_start && !object.spans_lines;
        let may_start_log_line = has_own_line && !self.is_in_array;
        if may_start_log_line && object.ending == Ending::Closed && self.has_text_at(object.len)? {
            self.output.restart_line();
            return self.take_other_text();
        }
        self.had_own_line = has_own_line;
        self.skip(object.len);
        if object.ending == Ending::InputEnded {
            self.output.end_within_line();
            self.has_ended = true;
        } else {
            self.output.end_line();
        }
        Ok(())
    }

    /// Whether the line goes on at `at` with something other than more JSON.
    fn has_text_at(&mut self, at: usize) -> Result<bool, Stop> {
        let is_separator = |byte| matches!(byte, b' ' | b'\t' | b'\r' | b',');
        let next = self.window.find(at, |byte| !is_separator(byte))?;
        Ok(match self.window.byte(next)? {
            None | Some(b'\n' | b'{') => false,
            Some(b'[') => next > at,
            Some(_) => true,
        })
    }

    /// Passes on an element that is not an object, a line of a log, or the text before an object.
    fn take_other_text(&mut self) -> Result<(), Stop> {
        let end = if self.is_in_array {
            let end = self.window.element_end(0)?.max(1);
            if self.is_at_margin() && !is_json(&self.window.text()[..end]) {
                self.window.line_end()?
            } else {
                end
            }
        } else if self.is_at_line_start {
            self.window.line_end()?
        } else {
            self.window.find(1, |byte| matches!(byte, b'{' | b'\n'))?
        };
        let is_last = self.window.byte(end)?.is_none();
        if self.is_at_line_start && !self.is_in_array {
            // A pattern may look for the indentation of a log line.
            (0..self.indent).for_each(|_| self.output.push(b" "));
        }
        self.output.push(&self.window.text()[..end]);
        if is_last && !self.is_in_array {
            self.output.end_within_line();
        } else {
            self.output.end_line();
        }
        self.skip(end);
        Ok(())
    }

    /// Deals with the end of the input, outside any object.
    fn finish(&mut self) -> Result<(), Stop> {
        if self.is_in_array && self.origin.has_changed_size() {
            self.output.push(b"[");
            self.output.end_within_line();
        } else if self.is_in_array && self.had_own_line {
            // The format of Chrome's traces allows this, so it is no error.
            self.pass_on_unclosed_bracket();
        } else if self.is_in_array && self.output.has_finished_lines() {
            // The lines before an error must be read first.
            return Err(Stop::WouldWait);
        } else if self.is_in_array {
            let cause = "the JSON array is cut short, before its closing bracket";
            return Err(Stop::Failed(io::Error::other(cause)));
        }
        self.has_ended = true;
        Ok(())
    }
}

impl Read for ObjectLines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.output.has_finished_lines() {
            let result = self.vectors.run(
                #[inline(always)]
                |vectors| self.rewrite(vectors),
            );
            self.output.settle(result)?;
        }
        Ok(self.output.take(buffer))
    }
}
