//! Cuts decoded text into chunks, and finds the lines in each.
//!
//! A chunk never ends inside a line. Nor does it end inside a row whose quoted value spans lines,
//! or inside a record of `--records`, so each thread can count its chunk without the others.

mod buffer;
pub mod cutter;
mod first_rows;
pub mod header;
mod header_scans;
pub mod later_headers;
mod line_index;
pub mod lines;
pub mod prefilter;
mod quoted_rows;
mod records;
pub mod sections;
