//! Rewrites JSON that is not one object to a line, so that it is.
//!
//! `layout` looks at the start of an input, and says whether it needs that. If so, `lines` reads it
//! through a `window` and writes a line for each object, whose end `object` finds with the masks of
//! `syntax::json`. In any other input, `joined` splits the odd line that holds two objects.
//!
//! None of those checks all of JSON's grammar. Whatever is broken, or is not an object, is passed on
//! as a line too, so the search for names leaves it out with its usual note.
//!
//! Under `--each`, `elements` takes the place of `layout`, `lines` and `joined`. It passes on only
//! elements, so it raises the notes on everything else itself.

pub mod elements;
mod excerpt;
pub mod joined;
pub mod layout;
pub mod lines;
mod object;
mod output;
mod tokens;
mod window;

/// `jq --seq` and RFC 7464 put this byte before each value.
const RECORD_SEPARATOR: u8 = 0x1e;
