//! Cuts the inputs, one after another, into chunks of whole lines.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use memchr::{memchr, memrchr};

use super::chunk::{Chunk, PADDING};
use super::clean::HOLE;
use super::stream::Origin;
use super::{Settings, Source, Stop, Stream, text_of};
use crate::base::failure::Failure;
use crate::base::scan;

const LONGEST_LINE: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Reading,
    /// A stream has ended within a line, which waits in `carry` for [`Reader::resume`].
    Paused,
    /// That line is to count.
    Resumed,
    Stopped,
}

pub struct Reader<'a> {
    sources: Box<dyn Iterator<Item = Source<'a>> + Send + 'a>,
    settings: Settings,
    name: String,
    stream: Option<Stream<'a>>,
    origin: Arc<Origin>,
    /// The start of a line whose end has not been read yet.
    carry: Vec<u8>,
    state: State,
    /// How many bytes of lines have been handed out, and how many of them promptly.
    pub bytes: u64,
    pub prompt_bytes: u64,
    pub failures: Vec<Failure>,
    /// Whether a failure was of the kind that leaves nothing worth printing.
    pub refused: bool,
    /// The first input that looks like the output of `--format json`.
    pub saved_tally: Option<String>,
}

impl<'a> Reader<'a> {
    pub fn new(sources: impl Iterator<Item = Source<'a>> + Send + 'a, settings: Settings) -> Self {
        Self {
            sources: Box::new(sources),
            settings,
            name: String::new(),
            stream: None,
            origin: Arc::default(),
            carry: Vec::new(),
            state: State::Reading,
            bytes: 0,
            prompt_bytes: 0,
            failures: Vec::new(),
            refused: false,
            saved_tally: None,
        }
    }

    pub fn chunk_size(&self) -> usize {
        self.settings.chunk_size
    }

    /// Fills `chunk` with at least one line, or returns false at the end or a pause. An input that
    /// fails midway does not keep the next from being counted.
    pub fn fill(&mut self, chunk: &mut Chunk) -> bool {
        (chunk.len, chunk.raw) = (0, self.settings.raw);
        while chunk.len == 0 && matches!(self.state, State::Reading | State::Resumed) {
            let result = match self.stream.take() {
                Some(stream) => self.read_lines(stream, chunk),
                None => self.open_next(),
            };
            if let Err(error) = result {
                self.fail(&error);
            }
        }
        self.bytes += chunk.len as u64;
        self.prompt_bytes += if self.is_prompt() {
            chunk.len as u64
        } else {
            0
        };
        chunk.len > 0
    }

    /// Whether the input comes as fast as it is asked for, or nearly.
    pub fn is_prompt(&self) -> bool {
        !self.origin.is_slow.load(Ordering::Relaxed)
    }

    /// Whether a stream has ended within a line. Ctrl-C kills a writer wherever it is, so that line
    /// may be only half of one; and only the main thread can tell, once it is alone.
    pub fn is_paused(&self) -> bool {
        self.state == State::Paused
    }

    /// Counts the line that caused the pause, and goes on.
    pub fn resume(&mut self) {
        self.state = State::Resumed;
    }

    fn open_next(&mut self) -> io::Result<()> {
        let Some((name, saved)) = self.sources.next() else {
            self.state = State::Stopped;
            return Ok(());
        };
        self.name = name;
        let saved = saved?;
        self.origin = Arc::clone(&saved.origin);
        let mut stream = text_of(saved, self.settings)?;
        if stream.starts_with(br#"{"format":1,"kind":"tally","#) {
            self.saved_tally.get_or_insert_with(|| self.name.clone());
        }
        self.stream = Some(stream);
        Ok(())
    }

    /// Returns after the first read that ends a line, so a slow writer's lines count at once.
    fn read_lines(&mut self, mut stream: Stream<'a>, chunk: &mut Chunk) -> io::Result<()> {
        let (buffer, size) = (&mut chunk.buffer, self.settings.chunk_size);
        if buffer.len() > 4 * size + PADDING || buffer.is_empty() {
            // Also gives back the room that a very long line took.
            *buffer = vec![0; 2 * size + PADDING];
        }
        let mut filled = self.carry.len();
        make_room(buffer, filled);
        buffer[..filled].copy_from_slice(&self.carry);
        self.carry.clear();
        // The NULs of a hole that were not kept, where an endless run of them must be refused.
        let mut squeezed = 0;
        loop {
            make_room(buffer, filled + size);
            let len = stream.read(&mut buffer[filled..filled + size])?;
            if len == 0 && filled > 0 && !self.origin.is_file && self.state == State::Reading {
                self.carry.extend_from_slice(&buffer[..filled]);
                (self.state, self.stream) = (State::Paused, Some(stream));
                return Ok(());
            }
            if len == 0 {
                self.state = State::Reading;
                buffer[filled] = b'\n';
                (chunk.len, chunk.is_unended) = (filled + usize::from(filled > 0), true);
                return Ok(());
            }
            let fresh = &buffer[filled..filled + len];
            if squeezed + filled + len > LONGEST_LINE
                && squeezed + filled + memchr(b'\n', fresh).unwrap_or(len) > LONGEST_LINE
            {
                let cause = format!(
                    "a line is longer than the limit of {} MiB",
                    LONGEST_LINE >> 20
                );
                self.refused = self.bytes == 0;
                if self.refused {
                    self.state = State::Stopped;
                }
                return Err(io::Error::other(cause));
            }
            if let Some(last) = memrchr(b'\n', fresh) {
                self.carry.extend_from_slice(&fresh[last + 1..]);
                (chunk.len, chunk.is_unended) = (filled + last + 1, false);
                self.stream = Some(stream);
                return Ok(());
            }
            filled += len;
            if !chunk.raw && filled > HOLE && buffer[filled - 1] == 0 && is_hole(&buffer[..filled])
            {
                squeezed += if self.origin.is_file {
                    0
                } else {
                    filled - HOLE
                };
                filled = HOLE;
            }
        }
    }

    fn fail(&mut self, error: &io::Error) {
        let stop = Stop::within(error);
        if stop.is_some() {
            self.state = State::Stopped;
        }
        self.refused |= matches!(stop, Some(Stop::Refused(_)));
        if !matches!(stop, Some(Stop::Interrupted)) {
            self.failures.push(Failure::of(&self.name, error));
        }
    }
}

fn is_hole(bytes: &[u8]) -> bool {
    !scan::any(bytes, |bytes| !scan::equal(bytes, 0))
}

/// Grows by an eighth and not by doubling, since an endless line must fail within modest memory.
fn make_room(buffer: &mut Vec<u8>, len: usize) {
    if buffer.len() < len + PADDING {
        let grown = len + len / 8 + PADDING;
        buffer.reserve_exact(grown - buffer.len());
        buffer.resize(grown, 0);
    }
}
