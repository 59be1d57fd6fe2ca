//! The link from reading to the progress bar and the signal handlers.

/// Hears how far the reading has got, and can tell it to stop.
pub trait ReadObserver: Sync {
    /// Called with the size of each read, and with 0 now and then while the writer is silent.
    fn advance(&self, bytes: usize);
    /// Whether a signal has asked for the reading to stop.
    fn interrupted(&self) -> bool;
}
