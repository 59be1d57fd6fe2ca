//! Opening and waiting on Unix.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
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

/// Some shells join commands by sockets.
pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo() || metadata.file_type().is_socket()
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
