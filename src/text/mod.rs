//! Tools for text that is held as bytes, because a log need not be UTF-8. Every stage uses them.

pub mod blanks;
pub mod case;
pub mod escape;
pub mod key_list;
pub mod pattern;
pub mod scan;
pub mod similar;
