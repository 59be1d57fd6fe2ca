//! Small tools that belong to no stage and import none.

pub mod case;
pub mod cpu;
pub mod decimal;
pub mod escape;
pub mod failure;
pub mod memory;
pub mod notes;
#[cfg_attr(unix, path = "os/unix.rs")]
#[cfg_attr(windows, path = "os/windows.rs")]
pub mod os;
pub mod output;
pub mod parallel;
pub mod pattern;
pub mod scan;
pub mod text;
