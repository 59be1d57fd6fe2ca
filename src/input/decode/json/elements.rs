//! `--each`: the reader that gives a line to each element of the arrays at a path.
//!
//! A wrapper may be of any size, so it is never held. It is taken a token at a time, in steps that
//! can be given up like those of `lines`, and only an element is read whole.

use std::io::{self, Read};
use std::sync::Arc;

use super::RECORD_SEPARATOR;
use super::excerpt::Excerpt;
use super::object::{Ending, write_object};
use super::output::Output;
use super::window::{Stop, Window};
use crate::input::source::origin::Origin;
use crate::input::source::stream::Stream;
use crate::notes::Note;
use crate::syntax::json::{DEEPEST, may_start_word, unescape, value_end};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::Tuning;

/// How far ahead a line is looked at, to see whether it is the next line of a log.
const LONGEST_NEXT_LINE: usize = 1 << 20;
/// How much a note shows from the place where JSON goes wrong.
const QUOTED_BYTES: usize = 20;

/// Where a value lies.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// On the way, with this many bytes of the path behind it.
    OnPath(usize),
    AtPath,
    Elsewhere,
}

/// An object or array that has not closed yet.
struct Open {
    is_array: bool,
    place: Place,
    /// Whether it is an object that is owed a note, because the path has met no array in it so far.
    lacks_array: bool,
    /// How long the excerpt was just after its bracket.
    excerpt_len: usize,
}

/// What the grammar allows next, apart from a closing bracket.
#[derive(Clone, Copy, PartialEq)]
enum Due {
    Value(Place),
    Name,
    /// With the place of the value after it.
    Colon(Place),
    Comma,
    /// Whatever comes between documents.
    Document,
    /// A line that starts something new, after a document that was broken.
    FreshLine,
    Nothing,
}

/// Reads JSON of any layout as one element to a line.
pub struct ElementLines<'a> {
    window: Window<'a>,
    output: Output,
    origin: Arc<Origin>,
    vectors: Vectors,
    path: Vec<u8>,
    open: Vec<Open>,
    due: Due,
    may_close: bool,
    is_at_margin: bool,
    /// How many have been passed since the document began, outside its elements.
    line_feeds: usize,
    excerpt: Excerpt,
    /// The last string that had its escapes undone.
    unescaped: Vec<u8>,
}

impl<'a> ElementLines<'a> {
    pub fn new(stream: Stream<'a>, path: &str, origin: Arc<Origin>, tuning: &Tuning) -> Self {
        Self {
            window: Window::new(stream, tuning.chunk_bytes),
            output: Output::default(),
            origin,
            vectors: Vectors::new(tuning),
            path: path.into(),
            open: Vec::new(),
            due: Due::Document,
            may_close: false,
            is_at_margin: true,
            line_feeds: 0,
            excerpt: Excerpt::default(),
            unescaped: Vec::new(),
        }
    }

    /// Takes steps until the input ends or the window stops.
    #[inline(always)]
    fn rewrite(&mut self, vectors: Vectors) -> Result<(), Stop> {
        while self.due != Due::Nothing {
            self.window.may_wait = !self.output.has_finished_lines();
            let Some(byte) = self.window.byte(0)? else {
                return self.finish();
            };
            match (self.due, byte) {
                (_, b'\n') => {
                    self.window.consume(1);
                    self.is_at_margin = true;
                    self.line_feeds += 1;
                }
                (_, b' ' | b'\t' | b'\r') => self.skip(1),
                (Due::Document, _) => self.start_document(byte)?,
                (Due::FreshLine, _) => self.seek_fresh_line(byte),
                (_, b']' | b'}') => self.close(byte)?,
                (Due::Comma, b',') => self.take_comma(),
                (Due::Name, b'"') => self.take_name()?,
                (Due::Colon(place), b':') => self.take_token(1, Due::Value(place)),
                (Due::Value(_), b'{') if self.is_next_line_of_log()? => self.give_up()?,
                (Due::Value(_), _) if self.is_in_list() => self.take_element(byte, vectors)?,
                (Due::Value(place), b'{' | b'[') => self.open(byte, place),
                (Due::Value(place), _) => self.pass_over_scalar(byte, place)?,
                _ => self.give_up()?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn skip(&mut self, len: usize) {
        self.window.consume(len);
        self.is_at_margin = false;
    }

    #[inline(always)]
    fn expect(&mut self, due: Due) {
        self.due = due;
        self.may_close = due == Due::Comma;
    }

    /// Passes a token of the wrapper.
    #[inline(always)]
    fn take_token(&mut self, len: usize, next: Due) {
        self.excerpt.push(&self.window.text()[..len]);
        self.skip(len);
        self.expect(next);
    }

    /// Whether the next value is an element to be counted.
    #[inline(always)]
    fn is_in_list(&self) -> bool {
        (self.open.last()).is_some_and(|open| open.is_array && open.place == Place::AtPath)
    }

    /// Whether the path is to be looked for in the next value, as in each element of an array on
    /// its way.
    fn must_have_path(&self, place: Place) -> bool {
        matches!(place, Place::OnPath(_)) && self.open.last().is_none_or(|open| open.is_array)
    }

    fn start_document(&mut self, first: u8) -> Result<(), Stop> {
        match first {
            b',' | RECORD_SEPARATOR => self.skip(1),
            0xef if self.window.starts_with_byte_order_mark()? => self.skip(3),
            b'{' if self.window.starts_object()? => self.open_document(first),
            b'[' if self.window.starts_array()? => self.open_document(first),
            _ => self.pass_over_text()?,
        }
        Ok(())
    }

    fn open_document(&mut self, bracket: u8) {
        self.excerpt.clear();
        self.line_feeds = 0;
        self.open(bracket, Place::OnPath(0));
    }

    /// Passes what a log has before an object, or else a whole line, which gets a note.
    fn pass_over_text(&mut self) -> Result<(), Stop> {
        let mut last = 0;
        let end = self.window.find(1, |byte| {
            byte == b'\n' || [std::mem::replace(&mut last, byte), byte] == *b"{\""
        })?;
        if self.window.byte(end)? == Some(b'"') {
            self.skip(end - 1);
        } else {
            let text = self.window.text()[..end].trim_ascii_end();
            self.origin.note(Note::NotAnObject, text);
            self.skip(end);
        }
        Ok(())
    }

    fn open(&mut self, bracket: u8, place: Place) {
        if self.open.len() == DEEPEST {
            return self.skip_document(Note::TooDeep);
        }
        let is_array = bracket == b'[';
        if is_array && place != Place::Elsewhere {
            let outer = self.open.iter_mut();
            outer.for_each(|open| open.lacks_array = false);
        }
        let lacks_array = !is_array && self.must_have_path(place);
        let first = if is_array {
            Due::Value(place)
        } else {
            Due::Name
        };
        self.take_token(1, first);
        self.may_close = true;
        self.open.push(Open {
            is_array,
            place,
            lacks_array,
            excerpt_len: self.excerpt.text().len(),
        });
    }

    fn close(&mut self, bracket: u8) -> Result<(), Stop> {
        let fits = |open: &mut Open| self.may_close && open.is_array == (bracket == b']');
        let Some(closed) = self.open.pop_if(fits) else {
            return self.give_up();
        };
        self.take_token(1, Due::Comma);
        if closed.lacks_array {
            self.origin.note(Note::NoArray, self.excerpt.text());
        }
        if self.open.is_empty() {
            self.expect(Due::Document);
        }
        Ok(())
    }

    #[inline(always)]
    fn take_comma(&mut self) {
        let Some(open) = self.open.last().filter(|open| open.is_array) else {
            return self.take_token(1, Due::Name);
        };
        let next = Due::Value(open.place);
        if open.place == Place::Elsewhere && !self.excerpt.is_long() {
            return self.take_token(1, next);
        }
        self.excerpt.leave_out_from(open.excerpt_len);
        self.skip(1);
        self.expect(next);
    }

    fn take_name(&mut self) -> Result<(), Stop> {
        let Some(len) = self.window.string_len()? else {
            return self.give_up_within_token();
        };
        let mut place = Place::Elsewhere;
        if let Some(Place::OnPath(passed)) = self.open.last().map(|open| open.place) {
            self.unescape_string(len);
            // A name may have dots of its own.
            place = match self.path[passed..].strip_prefix(&self.unescaped[..]) {
                Some([]) => Place::AtPath,
                Some([b'.', rest @ ..]) => Place::OnPath(self.path.len() - rest.len()),
                _ => Place::Elsewhere,
            };
        }
        self.take_token(len, Due::Colon(place));
        Ok(())
    }

    fn unescape_string(&mut self, len: usize) {
        self.unescaped.clear();
        unescape(&self.window.text()[1..len - 1], &mut self.unescaped);
    }

    /// The length of the string, number or constant that starts with `first`, if it is whole.
    #[inline(always)]
    fn scalar_len(&mut self, first: u8) -> Result<Option<usize>, Stop> {
        match first {
            b'"' => self.window.string_len(),
            _ if may_start_word(first) => self.window.word_len(),
            _ => Ok(None),
        }
    }

    fn pass_over_scalar(&mut self, first: u8, place: Place) -> Result<(), Stop> {
        let Some(len) = self.scalar_len(first)? else {
            return self.give_up_within_token();
        };
        if self.must_have_path(place) {
            (self.origin).note(Note::NotAnObject, &self.window.text()[..len]);
        }
        self.take_token(len, Due::Comma);
        Ok(())
    }

    #[inline(always)]
    fn take_element(&mut self, first: u8, vectors: Vectors) -> Result<(), Stop> {
        if let b'{' | b'[' = first {
            let object = write_object(&mut self.window, 0, &mut self.output, vectors)?;
            if object.ending != Ending::Closed {
                return self.give_up_within_element(object.len, object.ending);
            }
            self.skip(object.len);
        } else {
            let Some(len) = self.scalar_len(first)? else {
                return self.give_up_within_token();
            };
            if first == b'"' {
                self.unescape_string(len);
                self.output.push(&self.unescaped);
            } else {
                self.output.push(&self.window.text()[..len]);
            }
            self.skip(len);
        }
        self.output.end_line();
        self.expect(Due::Comma);
        Ok(())
    }

    /// Whether the document was a line that was cut short where a value was due. Its second line is
    /// then a whole object, with nothing after it that could follow a value.
    #[inline(always)]
    fn is_next_line_of_log(&mut self) -> Result<bool, Stop> {
        if !self.is_at_margin || self.line_feeds != 1 {
            return Ok(false);
        }
        let end = self.window.line_end_within(LONGEST_NEXT_LINE)?;
        let Ok(len) = value_end(PaddedText::unpadded(&self.window.text()[..end])) else {
            return Ok(false);
        };
        let next = self.window.find(len, |byte| !byte.is_ascii_whitespace())?;
        Ok(!matches!(self.window.byte(next)?, Some(b',' | b']' | b'}')))
    }

    #[cold]
    fn give_up_within_element(&mut self, len: usize, ending: Ending) -> Result<(), Stop> {
        self.output.restart_line();
        if ending == Ending::InputEnded {
            return self.finish();
        }
        self.excerpt.push(&self.window.text()[..len]);
        self.skip(len);
        self.skip_document(Note::BrokenWrapper);
        Ok(())
    }

    /// Deals with a token that is not JSON, or that the end of its line or of the input cut short.
    #[cold]
    fn give_up_within_token(&mut self) -> Result<(), Stop> {
        let end = self.window.line_end_within(LONGEST_NEXT_LINE)?;
        if self.window.byte(end)?.is_none() {
            return self.finish();
        }
        self.give_up()
    }

    /// Deals with what the grammar does not allow. The note shows it, unless it starts another line.
    #[cold]
    fn give_up(&mut self) -> Result<(), Stop> {
        if !self.is_at_margin {
            let end = self.window.line_end_within(QUOTED_BYTES)?;
            (self.excerpt).push(self.window.text()[..end].trim_ascii_end());
        }
        self.skip_document(Note::BrokenWrapper);
        Ok(())
    }

    fn skip_document(&mut self, note: Note) {
        self.origin.note(note, self.excerpt.text());
        self.open.clear();
        self.expect(Due::FreshLine);
    }

    fn seek_fresh_line(&mut self, first: u8) {
        if self.is_at_margin && !matches!(first, b'}' | b']' | b',' | b'"') {
            return self.expect(Due::Document);
        }
        let text = self.window.text();
        self.skip(memchr::memchr(b'\n', text).unwrap_or(text.len()));
    }

    /// Deals with the end of the input.
    fn finish(&mut self) -> Result<(), Stop> {
        if !self.open.is_empty() {
            if self.origin.has_changed_size() {
                self.origin.note(Note::Unfinished, self.excerpt.text());
            } else if self.output.has_finished_lines() {
                // The lines before an error must be read first.
                return Err(Stop::WouldWait);
            } else {
                let cause = "the JSON is broken or cut short, so its last object never closes. Only the elements before the damage were counted";
                return Err(Stop::Failed(io::Error::other(cause)));
            }
        }
        self.due = Due::Nothing;
        Ok(())
    }
}

impl Read for ElementLines<'_> {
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
