//! Gets the bytes of files and pipes, exactly as they were saved.
//!
//! Files are read and not mapped. That keeps memory use flat, and a log that is truncated while it
//! is being read cannot crash the program.

pub mod inputs;
mod interruptible;
pub mod observer;
pub mod origin;
mod pace;
pub mod stream;
