//! Formats the cells that several of the benchmark's Markdown tables share.

/// The last cell of a row, which is empty unless a target was missed.
pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "" } else { "missed" }
}

pub fn code_cell(command: &str) -> String {
    format!("`{}`", command.replace('|', "\\|"))
}
