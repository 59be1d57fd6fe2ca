//! The reference model: the manual written as slow, plain code, with whole files, regexes, big
//! integers and one `BTreeMap`. It predicts both the table and the notes on lines.
//!
//! It shares nothing with the program except the names in the `Note` enum.

mod count;
mod durations;
mod keys;
mod lines;
mod notes;
mod numbers;
mod options;
mod regexes;
mod shapes;
mod table;
mod units;
mod weights;

pub use count::count;
pub use notes::NoteOnLines;
pub use numbers::{exact, one};
pub use options::Options;
pub use table::table;
