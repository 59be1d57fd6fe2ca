//! Remembers which flags were given, so that no note suggests one of them.

pub struct GivenFlags {
    /// Those flags of this run that bear on some note's advice, spelt as the notes spell them.
    pub flags: Vec<&'static str>,
    /// The path of `--each`.
    pub each: Option<String>,
}

impl GivenFlags {
    pub fn has(&self, flag: &str) -> bool {
        self.flags.contains(&flag)
    }
}
