//! What depends on the machine: the operating system, signals, the allocator, threads and special
//! instructions.
//!
//! All `unsafe` code is in this folder.

pub mod allocator;
pub mod cpu;
#[cfg_attr(unix, path = "os/unix.rs")]
#[cfg_attr(windows, path = "os/windows.rs")]
pub mod os;
pub mod output;
pub mod parallel;
pub mod signals;
pub mod vectors;
