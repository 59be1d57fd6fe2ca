//! On Windows reads simply block, so a signal takes effect when the writer next writes or exits.

use std::fs::{File, Metadata};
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

pub fn is_pipe(metadata: &Metadata) -> bool {
    !metadata.is_file()
}

pub fn widen_pipe(_pipe: &File) {}

pub fn await_input(_file: &File) -> bool {
    true
}

pub fn bytes_waiting(_file: &File) -> usize {
    0
}
