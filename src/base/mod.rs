//! Small tools that belong to no stage and import none.

pub mod cpu;
pub mod decimal;
pub mod escape;
pub mod failure;
pub mod memory;
pub mod notes;
pub mod parallel;
pub mod scan;
