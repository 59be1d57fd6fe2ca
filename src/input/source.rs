//! Files, pipes and standard input, read in a way that a signal can cut short.
//!
//! Files are read and not mapped: memory stays flat, and a log that is truncated meanwhile
//! cannot crash us.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;

use super::{Source, Stop, Stream};
use crate::base::failure::Failure;

/// Looks on while inputs are read.
pub trait Watch: Sync {
    /// Called with the size of each read, and with 0 now and then while the writer is silent.
    fn advance(&self, bytes: usize);
    fn interrupted(&self) -> bool;
}

#[derive(Clone, PartialEq)]
pub enum Input {
    Stdin,
    Path(PathBuf),
}

impl Input {
    pub fn open<'a>(&self, watch: &'a dyn Watch) -> Source<'a> {
        let watched = self.file().and_then(|file| {
            let may_block = !file.metadata()?.is_file();
            if may_block {
                os::widen_pipe(&file);
            }
            Ok(Stream::new(Watched {
                file,
                watch,
                may_block,
                last_bytes: None,
            }))
        });
        (self.name(), watched)
    }

    fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".into(),
            Self::Path(path) => path.display().to_string(),
        }
    }

    fn file(&self) -> io::Result<File> {
        match self {
            Self::Stdin => os::stdin(),
            Self::Path(path) => os::open(path),
        }
    }

    fn metadata(&self) -> io::Result<Metadata> {
        match self {
            Self::Stdin => os::stdin()?.metadata(),
            Self::Path(path) => fs::metadata(path),
        }
    }

    fn check(&self) -> io::Result<()> {
        match (self, self.metadata()) {
            (_, Ok(metadata)) if metadata.is_dir() => Err(io::Error::other("Is a directory")),
            (Self::Stdin, _) => Ok(()),
            (Self::Path(path), metadata) => metadata.and_then(|_| os::check_readable(path)),
        }
    }
}

/// Names every input that cannot be read, before any time is spent on the others.
pub fn check(inputs: &[Input]) -> Vec<Failure> {
    let failure = |input: &Input| input.check().err().map(|e| Failure::of(&input.name(), &e));
    inputs.iter().filter_map(failure).collect()
}

/// The bytes to be read, when all the inputs are regular files.
pub fn total_size(inputs: &[Input]) -> Option<u64> {
    let size = |input: &Input| {
        input
            .metadata()
            .ok()
            .filter(Metadata::is_file)
            .map(|m| m.len())
    };
    inputs.iter().map(size).sum()
}

struct Watched<'a> {
    file: File,
    watch: &'a dyn Watch,
    may_block: bool,
    /// After a signal, what is left of the bytes that were already waiting in the pipe.
    last_bytes: Option<usize>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.watch.interrupted() {
            if self.may_block && !os::await_input(&self.file) {
                self.watch.advance(0);
                continue;
            }
            match self.file.read(buffer) {
                Err(e) if e.kind() == ErrorKind::Interrupted => {}
                // Some of the kernel's streams, such as `trace_pipe`, pass for regular files.
                Err(e) if e.kind() == ErrorKind::WouldBlock => self.may_block = true,
                // Ctrl-C kills the writer too: that is no proper end for its last line.
                Ok(0) if self.watch.interrupted() => {}
                result => return result.inspect(|&len| self.watch.advance(len)),
            }
        }
        let waiting = || {
            if self.may_block {
                os::bytes_waiting(&self.file)
            } else {
                0
            }
        };
        let left = self.last_bytes.unwrap_or_else(waiting);
        let len = (&self.file).take(left as u64).read(buffer).unwrap_or(0);
        self.last_bytes = Some(left - len);
        if len == 0 {
            Err(Stop::Interrupted.into())
        } else {
            Ok(len)
        }
    }
}

#[cfg(unix)]
mod os {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsFd;
    use std::path::Path;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::fs::{Access, Mode, OFlags};

    pub fn stdin() -> io::Result<File> {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    }

    /// Opening a FIFO waits for its writer, deaf to signals. On Linux `poll` can wait instead.
    pub fn open(path: &Path) -> io::Result<File> {
        let mut flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
        flags.set(OFlags::NONBLOCK, cfg!(target_os = "linux"));
        Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
    }

    /// Asks without opening, since opening and closing a FIFO would kill its writer.
    pub fn check_readable(path: &Path) -> io::Result<()> {
        Ok(rustix::fs::access(path, Access::READ_OK)?)
    }

    /// With the default 64 KiB, writer and reader spend their time waking each other. A refusal
    /// costs only speed.
    pub fn widen_pipe(_pipe: &File) {
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
    }

    /// Waits a moment for input. The signal may land on another thread, hence the time limit.
    pub fn await_input(file: &File) -> bool {
        let moment = Timespec {
            tv_sec: 0,
            tv_nsec: 50_000_000,
        };
        let ready = poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&moment));
        !matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
    }

    pub fn bytes_waiting(file: &File) -> usize {
        rustix::io::ioctl_fionread(file).map_or(0, |len| len as usize)
    }
}

/// Reads simply block, so a signal takes effect when the writer next writes or exits.
#[cfg(windows)]
mod os {
    use std::fs::File;
    use std::io;
    use std::os::windows::io::AsHandle;
    use std::path::Path;

    pub fn stdin() -> io::Result<File> {
        Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
    }

    pub fn open(path: &Path) -> io::Result<File> {
        File::open(path)
    }

    pub fn check_readable(path: &Path) -> io::Result<()> {
        File::open(path).map(drop)
    }

    pub fn widen_pipe(_pipe: &File) {}

    pub fn await_input(_file: &File) -> bool {
        true
    }

    pub fn bytes_waiting(_file: &File) -> usize {
        0
    }
}
