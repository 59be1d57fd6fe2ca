//! Fields by name: the members of a line's JSON object, and the pairs in its text.
//!
//! `marks` recognises one pair, and `syntax::json` walks an object. `outline` works out how a
//! line's pairs and brackets lie inside each other. `parser` uses those to find the wanted names.
//! `search` runs it, unless the line fits the `template` of an earlier one, and then looks inside
//! strings for the names that are still missing. `describe` tells the user what a line does hold.

mod describe;
mod marks;
mod members;
mod outline;
mod parser;
mod search;
mod template;
mod wanted;

pub use describe::{describe_broken_json, names_in};
pub use search::NameSearch;
pub use template::Slot;
pub use wanted::NameId;
