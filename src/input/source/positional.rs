//! Reads a plain regular file by position. Only finding where a chunk ends takes turns; the
//! threads copy their chunks at once.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};

use crate::input::ReadObserver;
use crate::notes::{Note, Notes};
use crate::sys::os;

/// How far a line end is looked for. Longer lines take the usual way.
const PROBE: usize = 1024;

#[derive(Clone)]
pub struct PositionalFile<'a> {
    pub file: Arc<File>,
    /// When it was opened. The kernel's own files, which may not be read out of order, claim none.
    pub len: u64,
    pub watch: &'a dyn ReadObserver,
}

/// Whole lines that one thread is to read.
pub struct Claim<'a> {
    direct: PositionalFile<'a>,
    span: Range<u64>,
}

impl<'a> PositionalFile<'a> {
    /// Takes about `size` bytes of lines, of which the first `held` have been read already.
    pub fn claim(&self, held: usize, size: usize) -> Option<Claim<'a>> {
        let (mut file, mut probe) = (&*self.file, [0; PROBE]);
        let position = file.stream_position().ok()?;
        let target = Some(position + size as u64)
            .filter(|&target| target < self.len && !self.watch.interrupted())?;
        let len = os::read_at(file, &mut probe, target).ok()?;
        let span =
            position.checked_sub(held as u64)?..target + memchr(b'\n', &probe[..len])? as u64 + 1;
        file.seek(SeekFrom::Start(span.end)).ok()?;
        self.watch.advance((span.end - position) as usize);
        Some(Claim {
            direct: self.clone(),
            span,
        })
    }
}

impl Claim<'_> {
    pub fn len(&self) -> usize {
        (self.span.end - self.span.start) as usize
    }

    /// The length of the whole lines read, which is less if the file has shrunk or failed.
    pub fn read(self, buffer: &mut [u8], notes: &mut Notes) -> (usize, io::Result<()>) {
        let (buffer, mut filled) = (&mut buffer[..self.len()], 0);
        let result = loop {
            match os::read_at(
                &self.direct.file,
                &mut buffer[filled..],
                self.span.start + filled as u64,
            ) {
                Ok(len) if len > 0 && filled + len < buffer.len() => filled += len,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                last => break last.map(|len| filled += len),
            }
        };
        let whole = memrchr(b'\n', &buffer[..filled]).map_or(0, |last| last + 1);
        if whole < filled && result.is_ok() {
            notes.add(Note::Unfinished, &buffer[whole..filled], 1);
        }
        (whole, result)
    }
}
