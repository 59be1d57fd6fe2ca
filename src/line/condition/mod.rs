//! `--where`: keeps only the lines in which a field passes a test, such as `status>=500`.
//!
//! `syntax` splits the argument into its field, operator and value. `test` compares one field with
//! that value, and `quantity` does so for numbers, which may have units.

mod quantity;
mod syntax;
mod test;

pub use syntax::WrittenCondition;
pub use test::{Test, TestOptions, Verdict};
