//! The parts that the passes are made of.

pub mod condition;
pub mod distinct;
pub mod field;
pub mod key;
pub mod stamp_finder;
pub mod weight;
