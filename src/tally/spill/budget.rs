//! Decides when keys must go to disk, and remembers whether that worked.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use crate::failure::Failure;
use crate::sys::os;
use crate::tuning::Tuning;

/// The least value of `--memory`, which leaves the keys some room beside the threads' buffers.
pub const LEAST_BUDGET: usize = 16 << 20;
/// A tally up to this size is taken to fit the default budget. This spares small runs from asking
/// the system how much memory they may use.
const ALWAYS_AFFORDABLE_BYTES: usize = LEAST_BUDGET / 4;
/// How many quarters of the budget the keys may take. The rest is for the threads' buffers, for
/// decoders, and for tables while they grow.
const BUDGET_QUARTERS_FOR_KEYS: usize = 3;

/// How much memory the keys may take, and what happened when they needed more.
pub struct MemoryBudget {
    pub tuning: &'static Tuning,
    /// The value of `--memory`, if the user gave one.
    requested_bytes: Option<usize>,
    /// Half of what the system allows. It is looked up only when it is needed.
    default_bytes: OnceLock<usize>,
    /// The name of a flag that needs every key in memory, and so rules out spilling.
    in_memory_flag: Option<&'static str>,
    /// This is set by the first attempt to make a temporary file.
    storage: OnceLock<TemporaryStorage>,
    /// The message of the first failure on any thread.
    failure: OnceLock<String>,
}

/// Where the temporary files turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum TemporaryStorage {
    OnDisk,
    /// The folder is on a file system such as tmpfs, so spilling frees no memory.
    InMemory,
    /// No file could be made, and the keys stay where they are.
    Unavailable,
}

impl MemoryBudget {
    pub fn new(
        requested_bytes: Option<usize>,
        in_memory_flag: Option<&'static str>,
        tuning: &'static Tuning,
    ) -> Self {
        Self {
            tuning,
            requested_bytes,
            default_bytes: OnceLock::new(),
            in_memory_flag,
            storage: OnceLock::new(),
            failure: OnceLock::new(),
        }
    }

    /// A budget of a few keys. It is the default one, so that what cannot spill may go past it.
    #[cfg(test)]
    pub fn tiny(bytes: usize, tuning: &'static Tuning) -> Self {
        Self {
            default_bytes: bytes.into(),
            ..Self::new(None, None, tuning)
        }
    }

    fn total_bytes(&self) -> usize {
        let half_of_limit = || {
            os::memory_limit().map_or(usize::MAX, |limit| {
                usize::try_from(limit / 2).unwrap_or(usize::MAX)
            })
        };
        self.requested_bytes
            .unwrap_or_else(|| *self.default_bytes.get_or_init(half_of_limit))
    }

    /// The part of the budget that the keys may take.
    pub fn bytes(&self) -> usize {
        self.total_bytes() / 4 * BUDGET_QUARTERS_FOR_KEYS
    }

    /// Whether this many bytes fit the part of the budget that is not for keys.
    pub fn has_room_beside_keys(&self, bytes: usize) -> bool {
        bytes <= self.total_bytes() - self.bytes()
    }

    /// Whether keys that take this many bytes are over the budget.
    #[inline]
    pub fn is_exceeded_by(&self, bytes: usize) -> bool {
        let is_known = self.requested_bytes.is_some() || self.default_bytes.get().is_some();
        (is_known || bytes > ALWAYS_AFFORDABLE_BYTES) && bytes > self.bytes()
    }

    /// Makes a nameless file, unless the keys must stay in memory or there is a failure.
    ///
    /// Only a budget that the user gave is binding. Without one, the keys may well fit in memory
    /// after all, so the run goes on even if it cannot spill.
    pub(super) fn temporary_file(&self) -> Option<File> {
        let is_binding = self.requested_bytes.is_some();
        if let Some(flag) = self.in_memory_flag {
            self.fail_if_binding(flag, "every key");
            return None;
        }
        if self.storage.get() == Some(&TemporaryStorage::Unavailable) {
            return None;
        }
        match tempfile::tempfile_in(temporary_folder()) {
            Ok(file) => {
                self.storage.get_or_init(|| match os::is_in_memory(&file) {
                    true => TemporaryStorage::InMemory,
                    false => TemporaryStorage::OnDisk,
                });
                Some(file)
            }
            Err(error) => {
                // If an earlier file was made, some keys are on disk and it is too late to do without.
                let can_do_without = !is_binding
                    && *self.storage.get_or_init(|| TemporaryStorage::Unavailable)
                        == TemporaryStorage::Unavailable;
                if !can_do_without {
                    self.record_io_error(&error);
                }
                None
            }
        }
    }

    /// Checks the size of something that `--stats` cannot spill.
    pub fn fail_if_stats_exceed(&self, bytes: usize) {
        if self.requested_bytes.is_some() && self.is_exceeded_by(bytes) {
            self.fail_if_binding(
                "--stats",
                "a row for every key, and all the values of one key,",
            );
        }
    }

    /// What cannot spill has passed the budget. That fails the run if the user gave the budget.
    fn fail_if_binding(&self, flag: &str, kept: &str) {
        if self.requested_bytes.is_some() {
            self.fail(format!(
                "out of memory: {flag} keeps {kept} in memory, and they need more than --memory allows. Raise that limit, or count other keys, such as a single field"
            ));
        }
    }

    pub(super) fn record_io_error(&self, error: &io::Error) {
        let subject = format!("cannot keep keys in {}", temporary_folder().display());
        self.fail(format!(
            "{}. Set TMPDIR to a folder that has room, as in TMPDIR=/var/tmp, or raise the limit of --memory",
            Failure::of(&subject, error).0
        ));
    }

    fn fail(&self, message: String) {
        self.failure.get_or_init(|| message);
    }

    /// Returns the first failure, if there was one. Keys are then missing, so no report may be
    /// printed.
    #[inline]
    pub fn check(&self) -> Result<(), Failure> {
        self.failure
            .get()
            .map_or(Ok(()), |message| Err(Failure(message.clone())))
    }

    /// The note that tells the user that keys were spilled, if they were.
    pub fn remark(&self) -> Option<String> {
        self.check().ok()?;
        let warning = match self.storage.get()? {
            TemporaryStorage::OnDisk => "",
            TemporaryStorage::InMemory => {
                ". That folder is itself in memory, so set TMPDIR to one on a disk, as in TMPDIR=/var/tmp"
            }
            TemporaryStorage::Unavailable => return None,
        };
        let size = self.total_bytes() >> 20;
        let folder = temporary_folder();
        Some(format!(
            "the keys needed more than the {size} MiB that --memory allows. The counts are still exact, but some keys were kept in temporary files in {}{warning}",
            folder.display()
        ))
    }
}

/// The standard library returns an empty `TMPDIR` as it is, but to other programs it means the
/// default.
fn temporary_folder() -> PathBuf {
    let folder = std::env::temp_dir();
    if folder.as_os_str().is_empty() {
        "/tmp".into()
    } else {
        folder
    }
}
