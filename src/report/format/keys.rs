//! Prepares a key for printing, in the ways that several formats share.

use std::borrow::Cow;

use crate::report::contents::Report;
use crate::report::row::{Role, Row};
use crate::report::settings::Format;
use crate::text::escape::escape;

impl Report<'_> {
    /// The key's own bytes, except that in a tree its parts have their printed separators.
    #[inline]
    pub(super) fn joined_key<'k>(&self, key: &'k [u8]) -> Cow<'k, [u8]> {
        match &self.settings.nesting {
            Some(nesting) => nesting.join_parts(key, self.settings.format == Format::Folded),
            None => key.into(),
        }
    }

    /// The joined key. On a terminal it is also escaped, so that it cannot control the terminal.
    #[inline]
    pub(super) fn printable_key<'k>(&self, key: &'k [u8]) -> Cow<'k, [u8]> {
        let key = self.joined_key(key);
        match self.settings.screen.is_terminal.then(|| escape(&key)) {
            Some(Cow::Owned(escaped)) => escaped.into_bytes().into(),
            _ => key,
        }
    }

    /// The text that follows a row's numbers, in the formats for people.
    #[inline]
    pub(super) fn label<'k>(&self, row: &Row<'k>) -> Cow<'k, [u8]> {
        match row.role {
            Role::Key { .. } => self.printable_key(row.label),
            Role::Remainder { hidden_keys } => format!("[{hidden_keys} more]").into_bytes().into(),
        }
    }
}
