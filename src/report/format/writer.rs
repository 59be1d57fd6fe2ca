//! The trait that each format implements.

use crate::report::row::Row;

/// Turns the parts of one report into text. Several threads call `write_row` at once, each with its
/// own buffer, so a row's text cannot depend on the rows that were drawn before it.
pub trait FormatWriter: Sync {
    fn write_header(&self, _out: &mut Vec<u8>) {}
    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>);
    /// `remainder` stands for the keys that were left out, if any were.
    fn write_footer(&self, _remainder: Option<&Row<'_>>, _out: &mut Vec<u8>) {}
    /// Says what the format had to leave out, if anything.
    fn note(&self) -> Option<String> {
        None
    }
}
