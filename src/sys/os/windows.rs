//! The calls to the operating system on Windows. `unix.rs` says what each function is for, and
//! those that Windows does not need do nothing here.
//!
//! Reads simply block, so a signal takes effect when the writer next writes or exits.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;
use windows_sys::Win32::Storage::FileSystem::{
    FILE_TYPE, FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType,
};
use windows_sys::Win32::System::Console::{
    ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, SetConsoleMode,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

/// How long to sleep when standard output is full. It is short, because nothing ends it early.
const PIPE_WAIT: Duration = Duration::from_millis(1);

pub const END_OF_INPUT: &str = "Ctrl-Z";

pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

/// The standard library turns a console's UTF-16 into UTF-8, and its Ctrl-Z into the end.
pub fn read_stdin(_stdin: &File, buffer: &mut [u8]) -> io::Result<usize> {
    io::stdin().read(buffer)
}

/// The files that `*` and `?` match, ignoring case, or the path itself if none does. Windows shells
/// leave this to the program. No file name can hold either character.
pub fn expand_wildcards(path: &Path) -> Vec<PathBuf> {
    let is_wild = |part: Component<'_>| match part {
        Component::Normal(name) => name.to_string_lossy().contains(['*', '?']),
        _ => false,
    };
    // Brackets and `**` mean something to `glob` but not to Windows, so they are disarmed.
    let Some(mut pattern) = path
        .to_str()
        .filter(|_| path.components().any(is_wild))
        .map(|text| text.replace('[', "[[]"))
    else {
        return vec![path.into()];
    };
    while pattern.contains("**") {
        pattern = pattern.replace("**", "*");
    }
    let options = glob::MatchOptions {
        case_sensitive: false,
        ..Default::default()
    };
    let matches = glob::glob_with(&pattern, options).into_iter().flatten();
    // A folder that cannot be listed stays, so that its error is reported.
    let found: Vec<PathBuf> = matches
        .map(|found| found.unwrap_or_else(|error| error.path().into()))
        .collect();
    if found.is_empty() {
        vec![path.into()]
    } else {
        found
    }
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// A named pipe is not opened, since that would use up its one connection.
pub fn check_readable(path: &Path) -> io::Result<()> {
    match path.components().next() {
        Some(Component::Prefix(prefix))
            if matches!(prefix.kind(), std::path::Prefix::DeviceNS(_)) =>
        {
            Ok(())
        }
        _ => File::open(path)
            .map(drop)
            .map_err(|error| match error.kind() {
                ErrorKind::InvalidFilename if path.to_string_lossy().contains(['*', '?']) => {
                    io::Error::other("No file matches")
                }
                _ => error,
            }),
    }
}

/// Windows allows millions of handles.
pub fn open_file_limit() -> usize {
    usize::MAX
}

pub fn is_out_of_descriptors(_error: &io::Error) -> bool {
    false
}

/// Asks for the type directly, because metadata may fail for a pipe or a device, or call it a file.
fn file_type(file: &File) -> FILE_TYPE {
    // SAFETY: the handle is borrowed, so it is open.
    unsafe { GetFileType(file.as_raw_handle()) }
}

pub fn is_regular(file: &File) -> bool {
    file_type(file) == FILE_TYPE_DISK
}

pub fn is_pipe(file: &File) -> bool {
    file_type(file) == FILE_TYPE_PIPE
}

/// Reads are never paced. A pipe holds about 4 KiB, which a writer would fill during any sleep.
pub fn pipe_capacity(_pipe: &File) -> Option<usize> {
    None
}

pub fn widen_pipe(_pipe: &File, _capacity: usize) {}

pub fn await_input(_file: &File) -> bool {
    true
}

pub fn await_room(_output: &impl AsHandle) {
    std::thread::sleep(PIPE_WAIT);
}

pub fn bytes_waiting(_file: &File) -> usize {
    0
}

/// Wine gives the code of a pipe that its server has disconnected.
pub fn has_no_reader(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
        || error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32)
}

/// Readies standard output for colour and cursor codes, and says whether it will obey them. A
/// terminal that is no console, such as mintty, always does.
pub fn enable_codes() -> bool {
    let handle = io::stdout().as_raw_handle();
    let mut mode = 0;
    let wanted = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
    // SAFETY: the handle is standard output's, and `mode` outlives the call that fills it.
    unsafe { GetConsoleMode(handle, &mut mode) == 0 || SetConsoleMode(handle, mode | wanted) != 0 }
}

/// A process that is to ignore Ctrl-C never hears of it.
pub fn is_ignored(_signal: i32) -> bool {
    false
}

pub fn die_of_interrupt() {}

pub fn memory_limit() -> Option<u64> {
    let mut status = MEMORYSTATUSEX {
        dwLength: size_of::<MEMORYSTATUSEX>() as u32,
        ..Default::default()
    };
    // SAFETY: `status` states its own size, and outlives the call that fills it.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
}

pub fn limit_malloc_arenas() {}

pub fn current_core() -> Option<usize> {
    None
}

pub fn leave_core(_core: usize) {}

pub fn survive_large_files() {}

pub fn is_in_memory(_file: &File) -> bool {
    false
}
