//! A byte stream whose next bytes can be looked at before they are read, even if it is a pipe.

use std::io::{self, Read};
use std::sync::Arc;

use super::origin::Origin;
use crate::tuning::Tuning;

/// The bytes of an input, either as saved or after some layers of decoding.
pub struct Stream<'a> {
    /// Bytes that were looked at. The first `consumed` of them have since been read or skipped.
    peeked: Vec<u8>,
    consumed: usize,
    /// How many bytes are asked for at a time while looking ahead.
    peek_bytes: usize,
    inner: Box<dyn Read + Send + 'a>,
    /// How `inner` ended. It is kept because a terminal reports its end only once, and because an
    /// error must wait until the bytes before it have been read.
    end: Option<io::Result<()>>,
    pub(in crate::input) origin: Arc<Origin>,
    /// Whether the bytes have come through a decoder.
    pub(in crate::input) is_decoded: bool,
}

impl<'a> Stream<'a> {
    pub fn new(bytes: impl Read + Send + 'a) -> Self {
        Self {
            peeked: Vec::new(),
            consumed: 0,
            peek_bytes: Tuning::DEFAULT.peek_bytes,
            inner: Box::new(bytes),
            end: None,
            origin: Arc::default(),
            is_decoded: false,
        }
    }

    /// A stream that comes straight from a file or a pipe.
    pub(super) fn with_origin(bytes: impl Read + Send + 'a, origin: Arc<Origin>) -> Self {
        Self {
            origin,
            ..Self::new(bytes)
        }
    }

    /// Puts a decoder on top of this stream. The new stream looks ahead in steps of the same size.
    pub(in crate::input) fn wrap<R: Read + Send + 'a>(
        self,
        decoder: impl FnOnce(Self) -> R,
    ) -> Self {
        let peek_bytes = self.peek_bytes;
        Self {
            peek_bytes,
            is_decoded: true,
            origin: Arc::clone(&self.origin),
            ..Self::new(decoder(self))
        }
    }

    pub(in crate::input) fn set_peek_bytes(&mut self, peek_bytes: usize) {
        self.peek_bytes = peek_bytes;
    }

    /// Looks ahead until `is_enough` accepts the bytes so far or the stream ends, and returns them.
    pub(in crate::input) fn peek(&mut self, mut is_enough: impl FnMut(&[u8]) -> bool) -> &[u8] {
        while self.end.is_none() && !is_enough(&self.peeked[self.consumed..]) {
            let mut filled = self.peeked.len();
            self.peeked.resize(filled + self.peek_bytes, 0);
            match self.inner.read(&mut self.peeked[filled..]) {
                Ok(0) => self.end = Some(Ok(())),
                Ok(len) => filled += len,
                Err(error) => self.end = Some(Err(error)),
            }
            self.peeked.truncate(filled);
        }
        &self.peeked[self.consumed..]
    }

    /// Whether `prefix` comes next. It waits for more bytes only while those so far match, so the
    /// first line of a slow writer is not held up.
    pub fn starts_with(&mut self, prefix: &[u8]) -> bool {
        self.peek(|head| head.len() >= prefix.len() || !prefix.starts_with(head))
            .starts_with(prefix)
    }

    /// Drops `prefix` if it comes next, and says whether it did.
    pub(in crate::input) fn skip_prefix(&mut self, prefix: &[u8]) -> bool {
        let is_next = self.starts_with(prefix);
        if is_next {
            self.consumed += prefix.len();
        }
        is_next
    }

    /// Drops up to `len` of the bytes that were looked at.
    pub(in crate::input) fn discard(&mut self, len: usize) {
        self.consumed += len.min(self.peeked.len() - self.consumed);
    }

    /// Whether an error follows the bytes that were looked at.
    pub(in crate::input) fn has_failed(&self) -> bool {
        matches!(self.end, Some(Err(_)))
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.consumed < self.peeked.len() {
            let len = (&self.peeked[self.consumed..]).read(buffer)?;
            self.consumed += len;
            return Ok(len);
        }
        let result = match self.end.take() {
            Some(end) => end.map(|()| 0),
            None => self.inner.read(buffer),
        };
        if matches!(result, Ok(0)) && !buffer.is_empty() {
            self.end = Some(Ok(()));
        }
        result
    }
}
