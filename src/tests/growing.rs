//! Tests files that are still being written while they are counted.

use std::io::Write;

use super::model::NoteOnLines;
use super::outcome_of;
use crate::cli::{self, Request};
use crate::input::Input;
use crate::notes::Note;
use crate::run::Run;
use crate::terminal::Monitor;

#[test]
fn a_half_written_last_line_is_left_out_however_the_file_is_saved() {
    let cases: [(&str, &[u8], &[u8]); 5] = [
        ("--format=uniq", b"a\n", b"ha"),
        ("--format=uniq", b"a\r", b"ha"),
        ("--format=uniq", b"\xff\xfea\0\n\0", b"h\0a\0"),
        ("--encoding=latin1", b"a\n", b"ha"),
        ("--raw", b"a\n", b"ha"),
    ];
    for (flag, whole, half) in cases {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().write_all(whole).unwrap();
        let path = file.path().to_str().unwrap();
        let Ok(Request::Count(settings)) =
            cli::parse(["counts", "--format=uniq", flag, path], &super::TINY)
        else {
            panic!("usage: {flag}")
        };
        let monitor = Monitor::default();
        let open_then_grow = |input: &Input| {
            let source = input.open(&monitor);
            file.as_file().write_all(half).unwrap();
            source
        };
        let outcome = outcome_of(Run::new(&settings, &monitor, Box::new(open_then_grow)));
        assert_eq!(outcome.out, b"      1 a\n", "{whole:?}");
        let unfinished = NoteOnLines {
            note: Note::Unfinished,
            lines: 1,
            quoted: b"ha".into(),
        };
        assert_eq!(outcome.notes_on_lines, [unfinished]);
        assert_eq!(outcome.notes.len(), 1);
    }
}
