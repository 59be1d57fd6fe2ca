//! What the user sees and does while the count runs: the progress bar, the live view and signals.
//! It also finds out what kind of screen the report will be shown on.

mod height;
mod live;
mod monitor;
mod progress;
mod signals;
mod window;

pub use crate::sys::signals::die;
pub use height::HeightCounter;
pub use live::with_live_view;
pub use monitor::Monitor;
pub use progress::Progress;
pub use signals::Signals;
pub use window::{Colour, screen};
