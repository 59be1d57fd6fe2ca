//! Remembers which flags were given, so that no note suggests one of them.

/// Those flags of this run that some note could suggest, spelt as the notes spell them.
pub struct GivenFlags(pub Vec<&'static str>);

impl GivenFlags {
    pub fn has(&self, flag: &str) -> bool {
        self.0.contains(&flag)
    }
}
