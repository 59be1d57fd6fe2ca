//! Finds where one object ends, and writes it as one line. An array within an array is treated in
//! the same way.
//!
//! An object that was cut short never closes. So that it cannot swallow what follows, it also ends
//! before anything that looks like the start of something new, unless the whole of it proves to be
//! valid. See [`Scan::is_cut_short_at`].

use super::RECORD_SEPARATOR;
use super::output::Output;
use super::window::{Stop, Window};
use crate::syntax::json::BlockReader;
use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::scan::run_start;

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Closed,
    /// Something else starts before it has closed.
    CutShort,
    InputEnded,
}

/// An object at the start of the window.
pub struct Object {
    pub len: usize,
    pub ending: Ending,
    pub spans_lines: bool,
}

/// Writes the object at the start of the window, with no line end. `indent` is that of the line on
/// which it opens. An object on one line is copied as it is, and any other loses its white space.
#[inline(always)]
pub fn write_object(
    window: &mut Window<'_>,
    indent: usize,
    output: &mut Output,
    vectors: Vectors,
) -> Result<Object, Stop> {
    let mut scan = Scan::new(indent, 0);
    loop {
        let object = write_until_end(window, &mut scan, output, vectors)?;
        // PostgreSQL, for one, starts lines anywhere within an object.
        if object.ending != Ending::CutShort || scan.valid_len > 0 {
            return Ok(object);
        }
        let Some(valid_len) = window.valid_len()? else {
            return Ok(object);
        };
        output.restart_line();
        scan = Scan::new(indent, valid_len);
    }
}

#[inline(always)]
fn write_until_end(
    window: &mut Window<'_>,
    scan: &mut Scan,
    output: &mut Output,
    vectors: Vectors,
) -> Result<Object, Stop> {
    let mut blocks = BlockReader::default();
    let mut len = 0;
    let mut line_feeds = 0;
    let mut spaces = 0;
    let mut is_damaged = false;
    let ending = loop {
        if window.byte(len)?.is_none() {
            break Ending::InputEnded;
        }
        let text = window.text();
        let bytes = window.padded_block(len);
        let block = blocks.read(bytes, BLOCK.min(text.len() - len), vectors);

        let mut used = first_bits(block.len);
        let mut ending = None;
        let mut marks = block.brackets | block.at_margin;
        while marks != 0 {
            let bit = marks & marks.wrapping_neg();
            let at = len + marks.trailing_zeros() as usize;
            if scan.is_cut_short_at(text, at, block.at_margin & bit != 0) && at >= scan.valid_len {
                used = bit - 1;
                ending = Some(Ending::CutShort);
                break;
            }
            if scan.closes_with(text[at]) {
                used = bit | (bit - 1);
                ending = Some(Ending::Closed);
                break;
            }
            marks ^= bit;
        }
        output.push_kept(bytes, used & !block.spaces);
        len += used.trailing_ones() as usize;
        line_feeds += (block.line_feeds & used).count_ones();
        spaces |= block.spaces & used;
        is_damaged |= block.unseparated_words & used != 0;
        if let Some(ending) = ending {
            break ending;
        }
        if block.ends_in_open_string {
            is_damaged = true;
            // An object that has started to span lines probably goes on, but a single line does not.
            if line_feeds == 1 {
                break Ending::CutShort;
            }
        }
    };

    let mut text = &window.text()[..len];
    let mut spans_lines = line_feeds > 0;
    if ending != Ending::Closed {
        text = text.trim_ascii_end();
        spans_lines = text.contains(&b'\n');
    }
    if is_damaged || (!spans_lines && spaces != 0) {
        write_with_spaces(text, output);
    }
    Ok(Object {
        len: text.len(),
        ending,
        spans_lines,
    })
}

/// Writes the object again, with a space for each line end. Dropping the white space of a damaged
/// object could hide the damage, as by turning `1 2` into `12`.
fn write_with_spaces(text: &[u8], output: &mut Output) {
    output.restart_line();
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text) {
        let line = &text[start..end];
        output.push(line.strip_suffix(b"\r").unwrap_or(line));
        output.push(b" ");
        start = end + 1;
    }
    output.push(&text[start..]);
}

/// What is known about the object so far.
struct Scan {
    indent: usize,
    depth: usize,
    /// Whether it is written with no indentation, so that the margin says nothing about its end.
    has_members_at_margin: bool,
    /// How much of it is known to be valid, whatever its layout.
    valid_len: usize,
}

impl Scan {
    fn new(indent: usize, valid_len: usize) -> Self {
        Self {
            indent,
            depth: 0,
            has_members_at_margin: false,
            valid_len,
        }
    }

    /// Whether the byte at `at`, which is a bracket or stands at the margin, starts something new.
    /// That is so for a brace directly after another object or a record separator, for a brace that starts a line and is
    /// indented no more than this object, and for text at the margin.
    #[inline(always)]
    fn is_cut_short_at(&mut self, text: &[u8], at: usize, is_at_margin: bool) -> bool {
        let before = &text[..at];
        let is_outdented = match text[at] {
            b'}' | b']' | b',' => false,
            b'"' => {
                self.has_members_at_margin = true;
                false
            }
            b'{' if matches!(before, [.., b'}' | RECORD_SEPARATOR]) => return true,
            b'{' if !is_at_margin => {
                let nearby = &before[at.saturating_sub(self.indent + 1)..];
                let blanks = run_start(nearby, nearby.len(), |byte| matches!(byte, b' ' | b'\t'));
                nearby[..blanks].ends_with(b"\n")
            }
            _ => is_at_margin,
        };
        let may_be_value = || matches!(before.trim_ascii_end(), [.., b'[' | b',' | b':']);
        is_outdented && !(self.has_members_at_margin && may_be_value())
    }

    #[inline(always)]
    fn closes_with(&mut self, byte: u8) -> bool {
        match byte {
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => self.depth -= 1,
            _ => {}
        }
        self.depth == 0
    }
}
