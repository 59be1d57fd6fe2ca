//! What is known about the file or pipe underneath a stream.

use std::fs::File;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use crate::notes::{Note, Notes};
use crate::sys::parallel::lock;

/// Facts about where bytes come from. It is shared, because decoders hide the file itself from the
/// code that needs these facts. The default describes a pipe.
#[derive(Default)]
pub struct Origin {
    /// Whether it is a regular file, which is sure to end and has no writer to wait for.
    pub is_file: bool,
    pub is_stdin: bool,
    has_slow_writer: AtomicBool,
    decoder_bytes: AtomicUsize,
    /// The notes on what a decoder has left out, if it has.
    notes: Mutex<Option<Notes>>,
    /// The reference is weak, so that the file is closed as soon as it has been read.
    file: Weak<File>,
    /// The length of a regular file when it was opened.
    opened_len: Option<u64>,
}

impl Origin {
    pub fn new(file: &Arc<File>, is_file: bool, is_stdin: bool) -> Self {
        let metadata = file.metadata().ok().filter(|_| is_file);
        Self {
            is_file,
            is_stdin,
            has_slow_writer: false.into(),
            decoder_bytes: 0.into(),
            notes: Mutex::default(),
            file: Arc::downgrade(file),
            opened_len: metadata.map(|metadata| metadata.len()),
        }
    }

    /// Whether the bytes are being read far faster than they are written.
    pub fn has_slow_writer(&self) -> bool {
        self.has_slow_writer.load(Relaxed)
    }

    pub fn set_slow_writer(&self, is_slow: bool) {
        self.has_slow_writer.store(is_slow, Relaxed);
    }

    /// The most memory that decompressing the bytes has taken.
    pub fn decoder_bytes(&self) -> usize {
        self.decoder_bytes.load(Relaxed)
    }

    pub fn add_decoder_bytes(&self, bytes: usize) {
        self.decoder_bytes.fetch_add(bytes, Relaxed);
    }

    pub fn note(&self, note: Note, text: &[u8]) {
        lock(&self.notes).get_or_insert_default().add(note, text, 1);
    }

    pub fn move_notes_to(&self, notes: &mut Notes) {
        if let Some(own) = lock(&self.notes).take() {
            notes.merge(&own);
        }
    }

    /// Whether it is a regular file that has grown or shrunk since it was opened.
    pub fn has_changed_size(&self) -> bool {
        self.opened_len.is_some_and(|opened_len| {
            let now = self.file.upgrade().and_then(|file| file.metadata().ok());
            now.is_some_and(|now| now.len() != opened_len)
        })
    }
}
