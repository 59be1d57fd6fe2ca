//! What the command line says about how to read the inputs.

use encoding_rs::Encoding;

use super::chunk::header::HeaderSearch;
use super::chunk::prefilter::Prefilter;
use crate::text::pattern::Pattern;
use crate::tuning::Tuning;

/// How every input is read. It does not change during a run.
pub struct Settings {
    /// `--raw`: the bytes are counted as they are, with no decoding or cleaning.
    pub raw: bool,
    /// `--encoding`, which applies to inputs that have no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    pub tuning: &'static Tuning,
    /// `--header`: how to find the line that names the columns.
    pub header: Option<HeaderSearch>,
    /// `--records`: matches the first line of each record.
    pub records: Option<Pattern>,
    /// Whether fields are asked for by name in plain lines, so that JSON which is not one object to
    /// a line should be made so.
    pub wants_json_objects: bool,
    /// `--each`: the path of the arrays whose elements are the lines.
    pub each: Option<String>,
    /// A quick way to drop lines that `-g` cannot match, if its patterns allow one.
    pub prefilter: Option<Prefilter>,
}
