//! The name that an input has in a key, under `--by-file`.

use crate::input::Input;

/// The name as it was given, and `-` for standard input.
///
/// A key must stay on one line, so a line end is spelled out. A space in its place, as in a field,
/// could merge two files.
pub fn name_in_key(input: &Input) -> Vec<u8> {
    let Input::Path(path) = input else {
        return b"-".into();
    };
    let mut name = Vec::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\n' => name.extend_from_slice(br"\n"),
            b'\r' => name.extend_from_slice(br"\r"),
            _ => name.push(byte),
        }
    }
    name
}
