//! Takes the inputs in turn, hands out their chunks, and keeps what went wrong.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::chunk::Chunk;
use super::cutter::{Cut, Cutter, LONGEST_LINE};
use super::records::Records;
use super::rows::Rows;
use super::stream::Origin;
use super::{Settings, Source, Stop, text_of};
use crate::base::failure::Failure;
use crate::base::notes::Notes;
use crate::field::Columns;

/// How much of the start is kept, and how long a first line may be, for messages to draw on.
const HEAD: usize = 4 << 10;
const LONGEST_HEAD: usize = 1 << 20;

pub struct Reader<'a> {
    sources: Box<dyn Iterator<Item = Source<'a>> + Send + 'a>,
    settings: &'a Settings,
    name: String,
    origin: Arc<Origin>,
    cutter: Option<Cutter<'a>>,
    /// The current input's number, and its columns.
    input: usize,
    columns: Option<Arc<Columns>>,
    is_paused: bool,
    has_stopped: bool,
    head: Vec<u8>,
    /// How many bytes of lines have been handed out, and how many of them promptly.
    pub bytes: u64,
    pub prompt_bytes: u64,
    pub notes: Notes,
    pub failures: Vec<Failure>,
    /// Whether a failure was of the kind that leaves nothing worth printing.
    pub refused: bool,
    /// The first input that looks like the output of `--format json`.
    pub saved_tally: Option<String>,
}

impl<'a> Reader<'a> {
    pub fn new(
        sources: impl Iterator<Item = Source<'a>> + Send + 'a,
        settings: &'a Settings,
    ) -> Self {
        Self {
            sources: Box::new(sources),
            settings,
            name: String::new(),
            origin: Arc::default(),
            cutter: None,
            input: 0,
            columns: None,
            is_paused: false,
            has_stopped: false,
            head: Vec::new(),
            bytes: 0,
            prompt_bytes: 0,
            notes: Notes::default(),
            failures: Vec::new(),
            refused: false,
            saved_tally: None,
        }
    }

    pub fn chunk_size(&self) -> usize {
        self.settings.chunk_size
    }

    pub fn new_chunk(&self) -> Chunk {
        Chunk::new(self.settings.raw, self.settings.records.clone())
    }

    /// Fills `chunk` with at least one line, or returns false at the end or a pause. An input that
    /// fails midway does not keep the next from being counted.
    pub fn fill(&mut self, chunk: &mut Chunk) -> bool {
        chunk.len = 0;
        while chunk.len == 0 && !self.is_paused && (self.cutter.is_some() || !self.has_stopped) {
            let result = match self.cutter.take() {
                Some(cutter) => self.cut(cutter, chunk),
                None => self.open_next(),
            };
            if let Err(error) = result {
                self.fail(&error);
            }
        }
        let text = &chunk.buffer[..chunk.len];
        if self.bytes < HEAD as u64 {
            let wanted = (HEAD - self.bytes as usize - 1).min(text.len());
            let len =
                memchr::memchr(b'\n', &text[wanted..]).map_or(text.len(), |len| wanted + len + 1);
            self.head.extend_from_slice(&text[..len.min(LONGEST_HEAD)]);
        }
        (chunk.input, chunk.offset) = (self.input, self.bytes);
        chunk.columns.clone_from(&self.columns);
        self.bytes += chunk.len as u64;
        self.prompt_bytes += if self.is_prompt() {
            chunk.len as u64
        } else {
            0
        };
        chunk.len > 0
    }

    /// The first lines that were handed out, as a thread saw them.
    pub fn head(&self) -> Chunk {
        let mut chunk = self.new_chunk();
        chunk.set(&self.head);
        chunk.split(&mut Notes::default());
        chunk
    }

    /// Whether the input comes as fast as it is asked for, or nearly.
    pub fn is_prompt(&self) -> bool {
        !self.origin.is_slow.load(Ordering::Relaxed)
    }

    /// Whether a stream has ended within a line. Ctrl-C kills a writer wherever it is, so that line
    /// may be only half of one; and only the main thread can tell, once it is alone.
    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    /// Goes on after a pause. If there was a signal, only whole lines that were read are left.
    pub fn resume(&mut self, was_interrupted: bool) {
        (self.is_paused, self.has_stopped) = (false, was_interrupted);
        self.cutter
            .iter_mut()
            .for_each(|cutter| cutter.settle(!was_interrupted));
    }

    fn open_next(&mut self) -> io::Result<()> {
        let Some((name, saved)) = self.sources.next() else {
            self.has_stopped = true;
            return Ok(());
        };
        (self.name, self.input) = (name, self.input + 1);
        let (
            saved,
            Settings {
                raw,
                header,
                records,
                ..
            },
        ) = (saved?, self.settings);
        self.origin = Arc::clone(&saved.origin);
        let mut stream = text_of(saved, self.settings)?;
        if stream.starts_with(br#"{"format":1,"kind":"tally","#) {
            self.saved_tally.get_or_insert_with(|| self.name.clone());
        }
        if let Some(header) = header {
            self.columns = header.take_from(&mut stream, *raw)?.map(Arc::new);
        }
        let mut cutter = Cutter::new(stream, self.origin.is_file);
        cutter.rows = self
            .columns
            .as_ref()
            .and_then(|columns| columns.separator().map(Rows::new));
        cutter.records = records.clone().map(|start| Records::new(start, *raw));
        self.cutter = Some(cutter);
        Ok(())
    }

    fn cut(&mut self, mut cutter: Cutter<'a>, chunk: &mut Chunk) -> io::Result<()> {
        match cutter.fill(chunk, self.settings.chunk_size, &mut self.notes)? {
            Cut::More => {}
            Cut::Unended => self.is_paused = true,
            Cut::Last(end) => return end,
            Cut::LineTooLong => {
                let cause = format!(
                    "a line is longer than the limit of {} MiB",
                    LONGEST_LINE >> 20
                );
                return Err(if self.bytes == 0 {
                    Stop::Refused(cause).into()
                } else {
                    io::Error::other(cause)
                });
            }
        }
        self.cutter = Some(cutter);
        Ok(())
    }

    fn fail(&mut self, error: &io::Error) {
        let stop = Stop::within(error);
        self.has_stopped |= stop.is_some();
        self.refused |= matches!(stop, Some(Stop::Refused(_)));
        if !matches!(stop, Some(Stop::Interrupted)) {
            self.failures.push(Failure::of(&self.name, error));
        }
    }
}
