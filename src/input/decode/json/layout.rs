//! Decides from the start of an input whether it is JSON that must be rewritten as lines.
//!
//! It asks for one byte at a time, and stops as soon as it knows. So the answer does not depend on
//! the size of the reads, and a slow writer is waited for no longer than is needed.

use super::RECORD_SEPARATOR;
use crate::input::source::stream::Stream;
use crate::syntax::codes::{Code, ESCAPE, colour_at};
use crate::syntax::json::{StringState, is_word_byte, may_start_word};
use crate::text::scan::any;

/// How much of the input is looked at. It bounds the memory and the wait for a huge first object.
const SEARCH_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Lines are counted as they stand: a log, JSON lines, or objects one to a line in a wrapper.
    Lines,
    /// JSON that showed itself before any line end, so that it may never have one.
    UnbrokenJson,
    /// JSON that showed itself after a line end.
    JsonWithLineEnds,
}

/// Looks at the start of the stream, and consumes nothing.
pub fn detect(stream: &mut Stream<'_>) -> Layout {
    let mut tokens = Tokens {
        stream,
        at: 0,
        line: 0,
    };
    match needs_rewriting(&mut tokens) {
        false => Layout::Lines,
        true if tokens.line == 0 => Layout::UnbrokenJson,
        true => Layout::JsonWithLineEnds,
    }
}

fn needs_rewriting(tokens: &mut Tokens<'_, '_>) -> bool {
    let mut has_empty_array = false;
    loop {
        let first = tokens.next();
        let line = tokens.line;
        if !matches!(first, Token::OpenArray | Token::OpenObject) {
            return has_empty_array && first == Token::End;
        }
        // Empty arrays and objects look the same in every layout, so what follows them decides.
        match (first, tokens.next()) {
            (Token::OpenArray, Token::Close) => has_empty_array = true,
            (Token::OpenObject, Token::Close) if tokens.peek() == Some(b'{') => return true,
            (Token::OpenObject, Token::Close) => {}
            (Token::OpenArray, second) => return is_array_of_objects(tokens, second, line),
            (Token::OpenObject, Token::String(name)) => {
                return is_run_of_objects(tokens, &name, line);
            }
            _ => return false,
        }
    }
}

/// Judges an array that opened on `first_line`, and whose first element starts with `token`.
fn is_array_of_objects(tokens: &mut Tokens<'_, '_>, mut token: Token, first_line: usize) -> bool {
    let starts_with_object = token == Token::OpenObject;
    let mut depth = 1;
    let mut objects = 0;
    loop {
        match token {
            Token::OpenObject => {
                let has_own_line = tokens.line > first_line && tokens.started_line();
                let line = tokens.line;
                token = tokens.next();
                if !matches!(token, Token::String(_) | Token::Close) {
                    // An array may be cut short anywhere, even just after a brace.
                    return token == Token::End && starts_with_object && objects > 0;
                }
                if depth == 1 {
                    objects += 1;
                } else if objects == 0 && tokens.line > first_line {
                    // These are arrays within an array, which may be a wrapper.
                    return !has_own_line || tokens.line > line;
                }
                depth += 1;
                continue;
            }
            Token::OpenArray => depth += 1,
            Token::Close => depth -= 1,
            Token::Colon if depth == 1 => return false,
            Token::Other | Token::End => return starts_with_object,
            _ => {}
        }
        if objects > 1 || (objects == 1 && tokens.line > first_line) {
            return true;
        }
        if depth == 0 {
            // `[1.5, {…}]` and `[{…}] text` are lines of a log.
            let next = tokens.peek_after(b" \t");
            return starts_with_object && matches!(next, None | Some(b'\r' | b'\n' | b'[' | b'{'));
        }
        token = tokens.next();
    }
}

/// An object or array that has not closed yet.
struct Open {
    line: usize,
    is_object: bool,
    started_line: bool,
}

/// Judges an object that opened on `first_line`, and whose first name has just been read.
fn is_run_of_objects(tokens: &mut Tokens<'_, '_>, first_name: &[u8], first_line: usize) -> bool {
    // A line that was cut short is not followed by one that starts with a name.
    let mut is_indented = tokens.line > first_line;
    let mut inner: Vec<Open> = Vec::new();
    let mut one_line_members = 0;
    let mut has_other_members = false;
    let mut previous = Token::Other;
    loop {
        let starts_line = matches!(tokens.peek_after(b" \t"), Some(b'\r' | b'\n'));
        let token = tokens.next();
        let is_member = inner.is_empty() && previous == Token::Colon;
        has_other_members |= is_member && token != Token::OpenObject;
        match token {
            Token::OpenObject | Token::OpenArray => inner.push(Open {
                line: tokens.line,
                is_object: token == Token::OpenObject,
                started_line: starts_line,
            }),
            Token::Close => {
                let Some(open) = inner.pop() else { break };
                if open.is_object && open.line == tokens.line && previous != Token::OpenObject {
                    if open.started_line {
                        return false;
                    }
                    one_line_members += usize::from(inner.is_empty() && open.line > first_line);
                }
            }
            Token::String(_) => is_indented |= starts_line,
            Token::Other | Token::End => return is_indented,
            _ => {}
        }
        previous = token;
    }
    if tokens.line > first_line {
        // An object of nothing but objects, one to a line, is a wrapper too.
        return has_other_members || one_line_members < 2;
    }
    // With a blank between them, two objects may be the parts of one line of a log.
    let touches_next = tokens.peek() == Some(b'{');
    tokens.peek_after(b" \t,") == Some(b'{')
        && tokens.next() == Token::OpenObject
        && match tokens.next() {
            Token::String(name) => touches_next || name == first_name,
            token => touches_next && token == Token::Close,
        }
}

#[derive(PartialEq)]
enum Token {
    OpenObject,
    OpenArray,
    Close,
    Comma,
    Colon,
    String(Vec<u8>),
    /// A number or a constant.
    Word,
    /// Something that is not JSON.
    Other,
    /// The end of the input, or of the part that is looked at.
    End,
}

/// Reads tokens from the start of a stream.
struct Tokens<'s, 'a> {
    stream: &'s mut Stream<'a>,
    at: usize,
    /// How many CRs and LFs have been passed.
    line: usize,
}

impl Tokens<'_, '_> {
    /// The next byte that is not part of a colour code.
    fn peek(&mut self) -> Option<u8> {
        while self.at < SEARCH_BYTES {
            let at = self.at;
            let byte = *self.stream.peek(|head| head.len() > at).get(at)?;
            if byte != ESCAPE {
                return Some(byte);
            }
            let is_known = |head: &[u8]| colour_at(&head[at..]) != Code::Unfinished;
            match colour_at(&self.stream.peek(is_known)[at..]) {
                Code::Whole(len, _) => self.at += len,
                _ => return Some(byte),
            }
        }
        None
    }

    /// Passes over any of these bytes, and returns the next one.
    fn peek_after(&mut self, skipped: &[u8]) -> Option<u8> {
        while self.take_if(|byte| skipped.contains(&byte)).is_some() {}
        self.peek()
    }

    fn take_if(&mut self, test: impl FnOnce(u8) -> bool) -> Option<u8> {
        let byte = self.peek()?;
        if !test(byte) {
            return None;
        }
        self.at += 1;
        self.line += usize::from(matches!(byte, b'\r' | b'\n'));
        Some(byte)
    }

    /// Whether only blanks come before the brace that was just read, on its line.
    fn started_line(&mut self) -> bool {
        let before = &self.stream.peek(|_| true)[..self.at - 1];
        let last = before.iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
        matches!(last, Some(b'\r' | b'\n'))
    }

    fn next(&mut self) -> Token {
        self.peek_after(&[b' ', b'\t', b'\r', b'\n', RECORD_SEPARATOR]);
        match self.take_if(|_| true) {
            None => Token::End,
            Some(b'{') => Token::OpenObject,
            Some(b'[') => Token::OpenArray,
            Some(b'}' | b']') => Token::Close,
            Some(b',') => Token::Comma,
            Some(b':') => Token::Colon,
            Some(b'"') => self.rest_of_string(),
            Some(first) => self.rest_of_word(first),
        }
    }

    fn rest_of_string(&mut self) -> Token {
        let mut text = Vec::new();
        let mut string = StringState::AFTER_OPENING_QUOTE;
        while let Some(byte) = self.take_if(|byte| !matches!(byte, b'\r' | b'\n')) {
            if !string.is_open_after(byte) {
                return Token::String(text);
            }
            text.push(byte);
        }
        // A name that was cut short, or is longer than what is looked at, is still a name.
        match self.peek() {
            None => Token::String(text),
            Some(_) => Token::Other,
        }
    }

    fn rest_of_word(&mut self, first: u8) -> Token {
        if !may_start_word(first) {
            return Token::Other;
        }
        let mut word = vec![first];
        let is_in_word = |byte| any(&[byte], is_word_byte);
        word.extend(std::iter::from_fn(|| self.take_if(is_in_word)));
        // The parser of floats also takes the `NaN` and `Infinity` that Python writes.
        match str::from_utf8(&word) {
            Ok("true" | "false" | "null") => Token::Word,
            Ok(word) if word.parse::<f64>().is_ok() => Token::Word,
            _ => Token::Other,
        }
    }
}
