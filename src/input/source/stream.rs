//! A byte stream whose start can be looked at before it is read, pipes included.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Weak};

use super::positional::PositionalFile;

pub struct Stream<'a> {
    /// Bytes that were looked at, of which `taken` have since been read.
    head: Vec<u8>,
    taken: usize,
    rest: Box<dyn Read + Send + 'a>,
    /// How `rest` ended. A terminal reports its end only once, and an error must wait until the
    /// bytes before it have been read.
    end: Option<io::Result<()>>,
    pub(in crate::input) origin: Arc<Origin>,
    /// Another way to the same bytes, if they are just those of a file.
    pub(in crate::input) direct: Option<PositionalFile<'a>>,
}

/// What is known of where the bytes come from.
#[derive(Default)]
pub struct Origin {
    /// A regular file must end.
    pub is_file: bool,
    /// Its position may be shared with a later input.
    pub is_stdin: bool,
    /// Whether they are read far faster than they are written.
    pub is_slow: AtomicBool,
    /// A regular file while it is open, and its length when it was opened.
    pub file: Option<(Weak<File>, u64)>,
}

impl Origin {
    /// Whether it is a file that has grown or shrunk since it was opened.
    pub fn has_changed_size(&self) -> bool {
        self.file.as_ref().is_some_and(|(file, len)| {
            let now = file.upgrade().and_then(|file| file.metadata().ok());
            now.is_some_and(|now| now.len() != *len)
        })
    }
}

impl<'a> Stream<'a> {
    pub fn new(bytes: impl Read + Send + 'a) -> Self {
        Self {
            head: Vec::new(),
            taken: 0,
            rest: Box::new(bytes),
            end: None,
            origin: Arc::default(),
            direct: None,
        }
    }

    /// The next bytes: `enough` of them, or all there are.
    pub(in crate::input) fn peek(&mut self, mut enough: impl FnMut(&[u8]) -> bool) -> &[u8] {
        while self.end.is_none() && !enough(&self.head[self.taken..]) {
            let mut piece = [0; if cfg!(test) { 16 } else { 4096 }];
            match self.rest.read(&mut piece) {
                Ok(len @ 1..) => self.head.extend_from_slice(&piece[..len]),
                end => self.end = Some(end.map(drop)),
            }
        }
        &self.head[self.taken..]
    }

    /// Waits for more bytes only while those so far match, so a slow writer is not held up.
    pub fn starts_with(&mut self, prefix: &[u8]) -> bool {
        self.peek(|head| head.len() >= prefix.len() || !prefix.starts_with(head))
            .starts_with(prefix)
    }

    /// Drops up to `len` of the bytes that were looked at.
    pub(in crate::input) fn discard(&mut self, len: usize) {
        self.taken += len.min(self.head.len() - self.taken);
    }

    /// That other way, unless bytes that were looked at are still to be read.
    pub(in crate::input) fn direct(&self) -> Option<&PositionalFile<'a>> {
        self.direct
            .as_ref()
            .filter(|_| self.taken == self.head.len() && self.end.is_none())
    }

    /// Whether an error follows the bytes that were looked at.
    pub(in crate::input) fn has_failed(&self) -> bool {
        matches!(self.end, Some(Err(_)))
    }

    /// Drops `prefix` if it comes next.
    pub(in crate::input) fn skip(&mut self, prefix: &[u8]) -> bool {
        let found = self.starts_with(prefix);
        self.taken += if found { prefix.len() } else { 0 };
        found
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken < self.head.len() {
            let len = (&self.head[self.taken..]).read(buffer)?;
            self.taken += len;
            return Ok(len);
        }
        let result = match self.end.take() {
            Some(end) => end.map(|()| 0),
            None => self.rest.read(buffer),
        };
        if matches!(result, Ok(0)) && !buffer.is_empty() {
            self.end = Some(Ok(()));
        }
        result
    }
}
