//! Opens the inputs in order, and hands out their chunks to the counting threads.
//!
//! Usually the threads take turns at one input. But decoding a file is most of the work of counting
//! it, and only one thread can do it. So a thread that finds only such files open opens the next
//! input instead.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::Stream;
use super::chunk::cutter::FillOutcome;
use super::chunk::lines::Chunk;
use super::decode::layers::decode_to_text;
use super::error::FatalError;
use super::open_input::OpenInput;
use super::outcome::ReadOutcome;
use super::settings::Settings;
use super::source::inputs::{Input, Source};
use crate::notes::Notes;
use crate::sys::os;
use crate::sys::parallel::{into_inner, lock};

/// The most inputs that are read at the same time. Each has its own buffers and zstd window.
const MOST_OPEN_INPUTS: usize = 16;
/// Inputs may use one in this many of the file descriptors that the process is allowed. Temporary
/// files and the standard streams need the rest.
const DESCRIPTORS_PER_OPEN_INPUT: usize = 8;

/// How the output of `--format json` starts.
const SAVED_TALLY_START: &[u8] = br#"{"format":1,"kind":"tally","#;

/// The source of chunks that all counting threads share.
pub struct Reader<'a> {
    pub settings: &'a Settings,
    queue: Mutex<InputQueue<'a>>,
    outcome: Mutex<ReadOutcome>,
    is_paused: AtomicBool,
    /// How many bytes have been handed out with no wait for a slow writer.
    bytes_without_waiting: AtomicU64,
}

/// The inputs that are open, and those still to come.
struct InputQueue<'a> {
    all: &'a [Input],
    open_source: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
    /// The index in `all` of the next input to open.
    next: usize,
    open: Vec<Arc<OpenInput<'a>>>,
    most_open: usize,
    /// Says whether decoders may take this many bytes.
    may_decoders_take: &'a (dyn Fn(usize) -> bool + Sync),
    /// Whether no more inputs will be opened, because none is left or because of a fatal error.
    has_stopped: bool,
}

impl InputQueue<'_> {
    fn may_open_next(&self) -> bool {
        !self.has_stopped
            && self.open.len() < self.most_open
            && self.open.iter().all(|input| input.allows_next_input)
            && self.has_memory_for_next()
    }

    /// The next input is likely to need as much as the newest one. One input may always be open.
    fn has_memory_for_next(&self) -> bool {
        let with_next = self.open.iter().chain(self.open.last());
        let bytes = with_next.map(|input| input.origin.decoder_bytes()).sum();
        self.open.is_empty() || (self.may_decoders_take)(bytes)
    }
}

/// What one thread keeps between its calls to [`Reader::fill`].
#[derive(Default)]
pub struct ReadCursor<'a> {
    /// The input that it last read from, which it stays with until that ends.
    input: Option<Arc<OpenInput<'a>>>,
    /// The notes that arose while this thread was reading.
    pub notes: Notes,
}

/// Whether an input is worth reading again.
enum InputStatus {
    MayHaveMore,
    Ended,
}

impl<'a> Reader<'a> {
    /// `open_source` opens one of the `inputs`. Tests use it to supply bytes from memory.
    pub fn new(
        inputs: &'a [Input],
        open_source: &'a (dyn Fn(&Input) -> Source<'a> + Sync),
        settings: &'a Settings,
        may_decoders_take: &'a (dyn Fn(usize) -> bool + Sync),
    ) -> Self {
        let most_open = os::open_file_limit() / DESCRIPTORS_PER_OPEN_INPUT;
        let queue = InputQueue {
            all: inputs,
            open_source,
            next: 0,
            open: Vec::new(),
            most_open: most_open.clamp(1, MOST_OPEN_INPUTS),
            may_decoders_take,
            has_stopped: false,
        };
        Self {
            settings,
            queue: Mutex::new(queue),
            outcome: Mutex::default(),
            is_paused: false.into(),
            bytes_without_waiting: 0.into(),
        }
    }

    /// How many bytes have been handed out with no wait for a slow writer. Only those are a reason
    /// to start more threads.
    pub fn bytes_read_without_waiting(&self) -> u64 {
        self.bytes_without_waiting.load(Relaxed)
    }

    /// Fills `chunk` with at least one line, or returns false at the end or at a pause. An input
    /// that fails midway does not keep the next from being counted.
    pub fn fill(&self, cursor: &mut ReadCursor<'a>, chunk: &mut Chunk) -> bool {
        chunk.len = 0;
        while chunk.len == 0 && !self.is_paused() {
            let Some(input) = cursor.input.take().or_else(|| self.choose_input()) else {
                break;
            };
            match self.read_chunk(&input, chunk, &mut cursor.notes) {
                Ok(InputStatus::MayHaveMore) => cursor.input = Some(input),
                Ok(InputStatus::Ended) => self.close(&input, None),
                Err(error) => self.close(&input, Some(&error)),
            }
        }
        chunk.len > 0
    }

    /// Whether reading has paused because a pipe ended in the middle of a line.
    ///
    /// Ctrl-C kills the writer wherever it is, so that line may be only half of one. Only the main
    /// thread can tell for sure whether a signal came, and only once the other threads have ended.
    /// It then calls [`Self::resume`].
    pub fn is_paused(&self) -> bool {
        self.is_paused.load(Relaxed)
    }

    /// Goes on after a pause. If a signal came, only the whole lines already read are handed out.
    pub fn resume(&mut self, was_interrupted: bool) {
        let mut queue = lock(&self.queue);
        queue.has_stopped |= was_interrupted;
        for input in queue.open.iter().filter(|input| !input.origin.is_file) {
            match &mut input.lock().cutter {
                Some(cutter) if was_interrupted => cutter.drop_partial_line(),
                Some(cutter) => cutter.accept_partial_line(),
                None => {}
            }
        }
        self.is_paused.store(false, Relaxed);
    }

    /// Ends the reading. The failures are in the order of the inputs, whichever thread met them.
    pub fn finish(self) -> ReadOutcome {
        let mut outcome = into_inner(self.outcome);
        outcome.failures.sort_by_key(|&(input, _)| input);
        outcome
    }

    /// Opens the next input if that is allowed, and returns the newest one that is open.
    fn choose_input(&self) -> Option<Arc<OpenInput<'a>>> {
        let mut queue = lock(&self.queue);
        while queue.may_open_next() {
            let Some(input) = queue.all.get(queue.next) else {
                queue.has_stopped = true;
                break;
            };
            let (name, saved) = (queue.open_source)(input);
            if !queue.open.is_empty() && saved.as_ref().is_err_and(os::is_out_of_descriptors) {
                // The input is tried again once one of the open ones has been closed.
                queue.most_open = queue.open.len();
                break;
            }
            queue.next += 1;
            let number = queue.next;
            match saved.and_then(|saved| self.start_input(&name, number, saved)) {
                Ok(input) => {
                    queue.open.push(Arc::new(input));
                    break;
                }
                Err(error) => self.fail(&mut queue, number, &name, &error),
            }
        }
        queue.open.last().cloned()
    }

    /// Finds out how an input was saved, and reads as far as its first line to be counted.
    fn start_input(
        &self,
        name: &str,
        number: usize,
        saved: Stream<'a>,
    ) -> io::Result<OpenInput<'a>> {
        let origin = Arc::clone(&saved.origin);
        let mut text = decode_to_text(saved, self.settings)?;
        if text.starts_with(SAVED_TALLY_START) {
            lock(&self.outcome)
                .saved_tally
                .get_or_insert_with(|| name.into());
        }
        OpenInput::new(name.into(), number, text, origin, self.settings)
    }

    /// Takes one turn at `input`. The chunk may be left empty, and may hold lines after an error.
    fn read_chunk(
        &self,
        input: &OpenInput<'a>,
        chunk: &mut Chunk,
        notes: &mut Notes,
    ) -> io::Result<InputStatus> {
        let state = &mut *input.lock();
        let Some(cutter) = &mut state.cutter else {
            return Ok(InputStatus::Ended);
        };
        if self.is_paused() {
            return Ok(InputStatus::MayHaveMore);
        }
        chunk.input = input.number;
        chunk.offset = state.offset;
        chunk.has_slow_writer = input.origin.has_slow_writer();
        chunk.columns.clone_from(&input.columns);
        let size = self.settings.tuning.chunk_bytes;
        let outcome = match &mut state.sections {
            Some(sections) => sections.fill(cutter, chunk, size, notes),
            None => cutter.fill(chunk, size, notes),
        };
        let status = match outcome {
            Ok(FillOutcome::MayHaveMore) => Ok(InputStatus::MayHaveMore),
            Ok(FillOutcome::EndedWithinLine) => {
                self.is_paused.store(true, Relaxed);
                Ok(InputStatus::MayHaveMore)
            }
            Ok(FillOutcome::Ended) => Ok(InputStatus::Ended),
            Ok(FillOutcome::LineTooLong) => Err(input.line_too_long(state.offset)),
            Err(error) => Err(error),
        };
        self.keep_first_lines(chunk);
        state.offset += chunk.len as u64;
        if !input.origin.has_slow_writer() {
            self.bytes_without_waiting
                .fetch_add(chunk.len as u64, Relaxed);
        }
        if !matches!(status, Ok(InputStatus::MayHaveMore)) {
            state.cutter = None;
            input.origin.move_notes_to(notes);
        }
        status
    }

    /// Copies the start of the first input, so that a note can say what its lines hold.
    fn keep_first_lines(&self, chunk: &Chunk) {
        let limit = self.settings.tuning.first_lines_bytes;
        if chunk.input == 1 && chunk.offset < limit as u64 {
            let wanted = limit - chunk.offset as usize;
            lock(&self.outcome).keep_first_lines(chunk.text(), wanted);
        }
    }

    /// Takes an input that has ended or failed off the list of open ones.
    fn close(&self, input: &OpenInput<'a>, error: Option<&io::Error>) {
        let mut queue = lock(&self.queue);
        queue.open.retain(|other| other.number != input.number);
        if let Some(error) = error {
            self.fail(&mut queue, input.number, &input.name, error);
        }
    }

    fn fail(&self, queue: &mut InputQueue<'a>, number: usize, name: &str, error: &io::Error) {
        queue.has_stopped |= FatalError::within(error).is_some();
        lock(&self.outcome).add_failure(number, name, error);
    }
}
