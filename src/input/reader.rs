//! Takes the inputs in turn, hands out their chunks, and keeps what went wrong.
//!
//! Threads take turns at one input. But decoding a file is most of the work of counting it, so a
//! thread that comes to one which is being decoded opens the next input instead.

use std::io;
use std::sync::atomic::{
    AtomicBool, AtomicU64, AtomicUsize,
    Ordering::{Relaxed, SeqCst},
};
use std::sync::{Arc, Mutex};

use super::chunk::Chunk;
use super::chunk::cutter::{Cut, Cutter, LONGEST_LINE};
use super::chunk::quoted_rows::Rows;
use super::chunk::records::Records;
use super::source::stream::Origin;
use super::{FatalError, Input, Settings, Source, Stream, text_of};
use crate::failure::Failure;
use crate::line::field::Columns;
use crate::notes::Notes;
use crate::sys::os;
use crate::sys::parallel::{into_inner, lock, lock_soon};

/// How much of the start is kept, and how long a first line may be, for messages to draw on.
const HEAD: usize = if cfg!(test) { 32 } else { 4 << 10 };
const LONGEST_HEAD: usize = 1 << 20;
/// Each has buffers of its own, and a zstd window.
const MOST_OPEN: usize = 16;

pub struct Reader<'a> {
    pub settings: &'a Settings,
    inputs: Mutex<Inputs<'a>>,
    outcome: Mutex<ReadOutcome>,
    is_paused: AtomicBool,
    /// How many bytes of lines have been handed out as soon as they were asked for.
    prompt_bytes: AtomicU64,
    /// How many threads are reading a part of a plain file. Each keeps that file open.
    claims: AtomicUsize,
}

struct Inputs<'a> {
    all: &'a [Input],
    open_one: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
    taken: usize,
    most_open: usize,
    open: Vec<Arc<Open<'a>>>,
    has_stopped: bool,
}

/// An input that is being read.
struct Open<'a> {
    name: String,
    number: usize,
    columns: Option<Arc<Columns>>,
    origin: Arc<Origin>,
    /// Whether the next input may be read alongside it.
    allows_next: bool,
    /// None once it has ended; with how many bytes it has given.
    cutter: Mutex<(Option<Cutter<'a>>, u64)>,
}

/// A thread's hold on the input that it last read from.
#[derive(Default)]
pub struct ReadCursor<'a> {
    open: Option<Arc<Open<'a>>>,
    pub notes: Notes,
}

#[derive(Default)]
pub struct ReadOutcome {
    /// The first lines of the first input.
    head: Vec<u8>,
    /// Each with its input's number.
    pub failures: Vec<(usize, Failure)>,
    /// Whether a failure was of the kind that leaves nothing worth printing.
    pub is_refused: bool,
    /// The first input that looks like the output of `--format json`.
    pub saved_tally: Option<String>,
}

impl ReadOutcome {
    /// The first lines, as a thread saw them.
    pub fn head(&self, settings: &Settings) -> Chunk {
        let mut chunk = Chunk::new(settings);
        chunk.set(&self.head);
        chunk.split(&mut Notes::default());
        chunk
    }

    pub fn is_empty(&self) -> bool {
        self.head.is_empty() && self.failures.is_empty()
    }
}

impl<'a> Reader<'a> {
    pub fn new(
        all: &'a [Input],
        open_one: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
        settings: &'a Settings,
    ) -> Self {
        let inputs = Mutex::new(Inputs {
            all,
            open_one,
            // Temporary files and the standard streams need descriptors too.
            most_open: (os::open_file_limit() / 8).clamp(1, MOST_OPEN),
            taken: 0,
            open: Vec::new(),
            has_stopped: false,
        });
        Self {
            settings,
            inputs,
            outcome: Mutex::default(),
            is_paused: false.into(),
            prompt_bytes: 0.into(),
            claims: 0.into(),
        }
    }

    pub fn prompt_bytes(&self) -> u64 {
        self.prompt_bytes.load(Relaxed)
    }

    /// Fills `chunk` with at least one line, or returns false at the end or a pause. An input that
    /// fails midway does not keep the next from being counted.
    pub fn fill(&self, cursor: &mut ReadCursor<'a>, chunk: &mut Chunk) -> bool {
        chunk.len = 0;
        while chunk.len == 0 && !self.is_paused() {
            let Some(open) = cursor.open.take().or_else(|| self.choose()) else {
                break;
            };
            let result = self.cut(&open, chunk, &mut cursor.notes);
            if let Ok(true) = result {
                cursor.open = Some(open);
                continue;
            }
            let mut inputs = lock(&self.inputs);
            inputs.open.retain(|other| other.number != open.number);
            if let Err(error) = result {
                self.fail(&mut inputs, open.number, &open.name, &error);
            }
        }
        chunk.len > 0
    }

    /// Whether a stream has ended within a line. Ctrl-C kills a writer wherever it is, so that line
    /// may be only half of one; and only the main thread can tell, once it is alone.
    pub fn is_paused(&self) -> bool {
        self.is_paused.load(Relaxed)
    }

    /// Goes on after a pause. If there was a signal, only whole lines that were read are left.
    pub fn resume(&mut self, was_interrupted: bool) {
        let mut inputs = lock(&self.inputs);
        inputs.has_stopped |= was_interrupted;
        for open in inputs.open.iter().filter(|open| !open.origin.is_file) {
            lock(&open.cutter)
                .0
                .iter_mut()
                .for_each(|cutter| cutter.settle(!was_interrupted));
        }
        self.is_paused.store(false, Relaxed);
    }

    pub fn finish(self) -> ReadOutcome {
        let mut outcome = into_inner(self.outcome);
        outcome.failures.sort_by_key(|&(input, _)| input);
        outcome
    }

    /// The next input if it may be opened, or else one that is open.
    fn choose(&self) -> Option<Arc<Open<'a>>> {
        let mut inputs = lock(&self.inputs);
        while !inputs.has_stopped
            && inputs.open.len() < inputs.most_open
            && inputs.open.iter().all(|open| open.allows_next)
        {
            let Some(input) = inputs.all.get(inputs.taken) else {
                inputs.has_stopped = true;
                break;
            };
            let is_holding_files = !inputs.open.is_empty() || self.claims.load(SeqCst) > 0;
            let (name, saved) = (inputs.open_one)(input);
            if is_holding_files && saved.as_ref().is_err_and(os::is_out_of_descriptors) {
                // The input is tried again once one of those files has been closed.
                inputs.most_open = inputs.open.len().max(1);
                std::thread::yield_now();
                continue;
            }
            inputs.taken += 1;
            let number = inputs.taken;
            match saved.and_then(|saved| self.open(name.clone(), number, saved)) {
                Ok(open) => {
                    inputs.open.push(Arc::new(open));
                    break;
                }
                Err(error) => self.fail(&mut inputs, number, &name, &error),
            }
        }
        inputs.open.last().cloned()
    }

    fn open(&self, name: String, number: usize, saved: Stream<'a>) -> io::Result<Open<'a>> {
        let (
            origin,
            Settings {
                raw,
                header,
                records,
                ..
            },
        ) = (Arc::clone(&saved.origin), self.settings);
        let mut stream = text_of(saved, self.settings)?;
        if stream.starts_with(br#"{"format":1,"kind":"tally","#) {
            lock(&self.outcome)
                .saved_tally
                .get_or_insert_with(|| name.clone());
        }
        let columns = header
            .as_ref()
            .map(|header| header.take_from(&mut stream, *raw))
            .transpose()?
            .flatten()
            .map(Arc::new);
        let mut cutter = Cutter::new(stream, Arc::clone(&origin));
        cutter.rows = columns
            .as_ref()
            .and_then(|columns| columns.separator().map(Rows::new));
        cutter.records = records
            .as_ref()
            .map(|start| Records::new(crate::text::pattern::Matcher::new(start), *raw));
        let allows_next = cutter.is_decoded_file() && !origin.is_stdin;
        Ok(Open {
            name,
            number,
            columns,
            origin,
            allows_next,
            cutter: Mutex::new((Some(cutter), 0)),
        })
    }

    /// Says whether the input may have more.
    fn cut(&self, open: &Open<'a>, chunk: &mut Chunk, notes: &mut Notes) -> io::Result<bool> {
        let (size, is_prompt) = (self.settings.tuning.chunk_bytes, || {
            !open.origin.is_slow.load(Relaxed)
        });
        // Spinning behind a slow writer would take the processor that it needs.
        let mut guard = if is_prompt() {
            lock_soon(&open.cutter)
        } else {
            lock(&open.cutter)
        };
        let (Some(cutter), bytes) = &mut *guard else {
            return Ok(false);
        };
        if self.is_paused() {
            return Ok(true);
        }
        (chunk.input, chunk.offset, chunk.was_awaited) = (open.number, *bytes, !is_prompt());
        chunk.columns.clone_from(&open.columns);
        if let Some(claim) = (*bytes >= HEAD as u64)
            .then(|| cutter.claim(size))
            .flatten()
        {
            *bytes += claim.len() as u64;
            self.claims.fetch_add(1, SeqCst);
            drop(guard);
            chunk.buffer.make_room(claim.len());
            let (len, result) = claim.read(&mut chunk.buffer, notes);
            self.claims.fetch_sub(1, SeqCst);
            (chunk.len, chunk.is_unended) = (len, false);
            self.prompt_bytes.fetch_add(len as u64, Relaxed);
            // Another thread may have reached the end meanwhile. The error stands all the same.
            if result.is_err() {
                lock(&open.cutter).0.take();
            }
            return result.map(|()| true);
        }
        let result = cutter.fill(chunk, size, notes).and_then(|cut| match cut {
            Cut::More => Ok(true),
            Cut::Unended => {
                self.is_paused.store(true, Relaxed);
                Ok(true)
            }
            Cut::Last(end) => end.map(|()| false),
            Cut::LineTooLong => {
                let cause = format!(
                    "a line is longer than the limit of {} MiB",
                    LONGEST_LINE >> 20
                );
                Err(if open.number == 1 && *bytes == 0 {
                    FatalError::Refused(cause).into()
                } else {
                    io::Error::other(cause)
                })
            }
        });
        if open.number == 1 && *bytes < HEAD as u64 {
            let text = &chunk.buffer[..chunk.len];
            let wanted = (HEAD - *bytes as usize - 1).min(text.len());
            let len =
                memchr::memchr(b'\n', &text[wanted..]).map_or(text.len(), |len| wanted + len + 1);
            lock(&self.outcome)
                .head
                .extend_from_slice(&text[..len.min(LONGEST_HEAD)]);
        }
        *bytes += chunk.len as u64;
        self.prompt_bytes
            .fetch_add(if is_prompt() { chunk.len as u64 } else { 0 }, Relaxed);
        guard.0.take_if(|_| !matches!(result, Ok(true)));
        result
    }

    fn fail(&self, inputs: &mut Inputs<'a>, number: usize, name: &str, error: &io::Error) {
        let (stop, mut outcome) = (FatalError::within(error), lock(&self.outcome));
        inputs.has_stopped |= stop.is_some();
        outcome.is_refused |= matches!(stop, Some(FatalError::Refused(_)));
        // Several threads may meet the same fault, and one message is enough.
        let is_known = outcome.failures.iter().any(|&(input, _)| input == number);
        if !matches!(stop, Some(FatalError::Interrupted)) && !is_known {
            outcome.failures.push((number, Failure::of(name, error)));
        }
    }
}
