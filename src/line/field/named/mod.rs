//! Fields by name: the members of a line's JSON object, and the pairs in its text.
//!
//! `marks` finds where a line has objects and pairs, and `json` walks an object. `search` uses both
//! to look for the wanted names, unless the line fits the `template` of an earlier one. `describe`
//! uses them to tell the user what a line does hold.

mod describe;
mod json;
mod marks;
mod members;
mod search;
mod template;
mod wanted;

pub use describe::{describe_broken_json, names_in};
pub use json::JsonFault;
pub use search::NameSearch;
pub use wanted::NameId;
