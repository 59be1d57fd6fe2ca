//! Builds a line's key: the text that it is counted under.
//!
//! The key starts as the whole line, or as the fields of `-k`. Then `-o` extracts a part of that,
//! and `-s`, `-m` and `-I` rewrite it. Leading parts, such as the bucket of `--every`, go before that.

mod builder;
mod cut;
mod extract;
mod file_name;
mod group_cache;
mod leading;
mod mask;
mod mask_all;
mod rewrite;
mod substitute;

pub use builder::{KeyBuilder, KeyPlan, KeySource};
pub use cut::write_whole_line;
pub use extract::ExtractPlan;
pub use file_name::name_in_key;
pub use leading::LeadingParts;
pub use rewrite::{PART_END, Rewrite};
pub use substitute::Substitution;
