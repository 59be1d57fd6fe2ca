//! More keys than fit in memory: the budget, and sorted runs of keys in nameless temporary files.

mod file;
mod merge;
mod stored;

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::failure::Failure;
use crate::sys::os;
use crate::tuning::Tuning;
pub use file::{Record, RunFile, SortedRun};
pub use merge::{Merge, RunOrder, fewer_runs};
pub use stored::Stored;

/// No budget is less, so a tally under a part of this never asks what the system allows.
pub const LEAST_BUDGET: usize = 16 << 20;

/// How much memory the keys may take, and what came of passing that.
pub struct MemoryBudget {
    pub tuning: &'static Tuning,
    /// As the user gave it, if they did.
    asked: Option<usize>,
    default: OnceLock<usize>,
    /// The flag that needs every key in memory, if any.
    held_by: Option<&'static str>,
    /// Set at the first spill: whether the files are themselves in memory; or none if there can
    /// be no files, and the run carries on without them.
    has_spilled: OnceLock<Option<bool>>,
    failure: OnceLock<String>,
}

impl MemoryBudget {
    pub fn new(
        asked: Option<usize>,
        held_by: Option<&'static str>,
        tuning: &'static Tuning,
    ) -> Self {
        Self {
            asked,
            held_by,
            tuning,
            default: OnceLock::new(),
            has_spilled: OnceLock::new(),
            failure: OnceLock::new(),
        }
    }

    fn all(&self) -> usize {
        let half = || {
            os::memory_limit().map_or(usize::MAX, |limit| {
                usize::try_from(limit / 2).unwrap_or(usize::MAX)
            })
        };
        self.asked
            .unwrap_or_else(|| *self.default.get_or_init(half))
    }

    /// What keys may take. The rest is for the threads' buffers, and for tables while they grow.
    pub fn bytes(&self) -> usize {
        self.all() / 4 * 3
    }

    #[inline]
    pub fn is_passed_by(&self, bytes: usize) -> bool {
        (self.asked.is_some() || bytes > LEAST_BUDGET / 4) && bytes > self.bytes()
    }

    /// A file for the keys past the budget. None if they must stay in memory, or after a failure.
    pub fn spill(&self) -> Option<RunFile<'_>> {
        match (self.held_by, self.asked) {
            (Some(flag), Some(_)) => self.fail(format!("out of memory: {flag} keeps every key in memory, and they passed --memory; try coarser keys (-e, -m, -k)")),
            (Some(_), None) => {}
            _ if self.has_spilled.get() == Some(&None) => {}
            _ => match tempfile::tempfile_in(temporary_folder()) {
                Ok(file) => {
                    self.has_spilled.get_or_init(|| Some(os::is_in_memory(&file)));
                    return Some(RunFile::new(file, self));
                }
                // What fits in memory must not fail for want of a folder that nobody asked for.
                Err(_) if self.asked.is_none() && self.has_spilled.get_or_init(|| None).is_none() => {}
                Err(error) => self.fail_on(&error),
            },
        }
        None
    }

    fn fail_on(&self, error: &std::io::Error) {
        let subject = format!("cannot keep keys in {}", temporary_folder().display());
        self.fail(format!(
            "{}; set TMPDIR to a folder with room, or raise --memory",
            Failure::of(&subject, error).0
        ));
    }

    fn fail(&self, message: String) {
        self.failure.get_or_init(|| message);
    }

    /// After a failure keys are missing, so nothing may be printed.
    #[inline]
    pub fn check(&self) -> Result<(), Failure> {
        self.failure
            .get()
            .map_or(Ok(()), |message| Err(Failure(message.clone())))
    }

    pub fn remark(&self) -> Option<String> {
        let is_in_memory = self
            .has_spilled
            .get()
            .copied()
            .flatten()
            .filter(|_| self.check().is_ok())?;
        let warning = if is_in_memory {
            ", which is itself in memory; set TMPDIR to a disk"
        } else {
            ""
        };
        let (size, folder) = (self.all() >> 20, temporary_folder());
        Some(format!(
            "the keys outgrew --memory ({size} MiB), so some went to temporary files in {}{warning}",
            folder.display()
        ))
    }
}

/// The standard library takes an empty `TMPDIR` at its word. To other programs it means the default.
fn temporary_folder() -> PathBuf {
    let folder = std::env::temp_dir();
    if folder.as_os_str().is_empty() {
        "/tmp".into()
    } else {
        folder
    }
}
