//! Compressed input, known by its first bytes.

use std::io;

use super::frames::{Frames, Gzip, Zstd};
use crate::input::{FatalError, Stream};

/// Enough for a log that was compressed twice by mistake. A gzip file can hold itself for ever.
const MOST_LAYERS: usize = 4;

pub fn decompress(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    for _ in 0..=MOST_LAYERS {
        stream = if stream.starts_with(b"\x1f\x8b\x08") {
            Stream::new(Frames::new(stream, Gzip::default()))
        } else if is_zstd(&mut stream) {
            Stream::new(Frames::new(stream, Zstd::new()?))
        } else if let Some((format, command)) = foreign_format(&mut stream) {
            let cause = format!("{format} data is not read directly; pipe it through `{command}`");
            return Err(FatalError::Refused(cause).into());
        } else if is_tar(&mut stream) {
            let cause = "a tar archive is not read directly; pipe in the output of `tar -xOf FILE`";
            return Err(FatalError::Refused(cause.into()).into());
        } else {
            return Ok(stream);
        };
    }
    Err(FatalError::Refused(format!("compressed more than {MOST_LAYERS} times over")).into())
}

/// A frame, or one of the sixteen skippable frames that `pzstd` and others put first.
fn is_zstd(stream: &mut Stream<'_>) -> bool {
    stream.starts_with(b"\x28\xb5\x2f\xfd")
        || (0x50..=0x5f).any(|first| stream.starts_with(&[first, 0x2a, 0x4d, 0x18]))
}

fn foreign_format(stream: &mut Stream<'_>) -> Option<(&'static str, &'static str)> {
    // "BZh" and a level could start a line of text, so the next marker must be there too.
    let mut is_bzip2 = |level: u8| {
        [b"1AY&SY", b"\x17rE8P\x90"]
            .iter()
            .any(|marker| stream.starts_with(&[b"BZh", &[level][..], *marker].concat()))
    };
    if (b'1'..=b'9').any(&mut is_bzip2) {
        return Some(("bzip2", "bzcat"));
    }
    let others: [(&[u8], &str, &str); 5] = [
        (b"\xfd7zXZ\0", "xz", "xzcat"),
        (b"\x04\x22\x4d\x18", "lz4", "lz4cat"),
        (b"\x02\x21\x4c\x18", "lz4", "lz4cat"),
        (b"PK\x03\x04", "zip", "unzip -p"),
        (b"PK\x05\x06", "zip", "unzip -p"),
    ];
    let (_, format, command) = others
        .into_iter()
        .find(|(magic, ..)| stream.starts_with(magic))?;
    Some((format, command))
}

/// By the checksum of its first header, since the oldest kind of archive has no magic.
fn is_tar(stream: &mut Stream<'_>) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    // A header has no line end, so a slow writer of text is not waited for.
    let head = stream.peek(|head| head.len() >= 512 || head.contains(&b'\n'));
    let Some(header) = head
        .first_chunk::<512>()
        .filter(|header| header.contains(&0) && !header.contains(&b'\n'))
    else {
        return false;
    };
    let byte = |at: usize| {
        u32::from(if CHECKSUM.contains(&at) {
            b' '
        } else {
            header[at]
        })
    };
    let written = String::from_utf8_lossy(&header[CHECKSUM]);
    u32::from_str_radix(written.trim_matches([' ', '\0']), 8) == Ok((0..512).map(byte).sum())
}
