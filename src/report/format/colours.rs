//! The terminal codes that colour the table.

pub const DIM: &str = "\x1b[2m";
pub const CYAN: &str = "\x1b[36m";
pub const RESET: &str = "\x1b[0m";
