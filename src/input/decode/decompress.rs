//! Recognises compressed input by its first bytes. It decompresses gzip, zstd, xz and bzip2, and
//! refuses other formats with advice, since counting their bytes as lines would give nonsense.

use std::io;

use super::bzip2::Bzip2;
use super::frames::{FrameReader, Gzip, Zstd};
use super::xz::Xz;
use crate::input::error::FatalError;
use crate::input::source::stream::Stream;

/// This allows for a log that was compressed again by mistake. There must be a limit, because a
/// gzip file can be made to contain itself.
const MOST_LAYERS: usize = 4;

/// Removes every layer of compression. A stream that has none is returned as it is.
pub fn decompress(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    for _ in 0..=MOST_LAYERS {
        stream = if stream.starts_with(b"\x1f\x8b\x08") {
            stream.wrap(|stream| FrameReader::new(stream, Gzip::default()))
        } else if is_zstd(&mut stream) {
            let codec = Zstd::new()?;
            stream.wrap(|stream| FrameReader::new(stream, codec))
        } else if stream.starts_with(b"\xfd7zXZ\0") {
            stream.wrap(|stream| FrameReader::new(stream, Xz::default()))
        } else if is_bzip2(&mut stream) {
            stream.wrap(|stream| FrameReader::new(stream, Bzip2::default()))
        } else if let Some(RefusedFormat { name, advice }) = refused_format(&mut stream) {
            let cause = format!("{name} is not read directly. {advice}");
            return Err(FatalError::Refused(cause).into());
        } else {
            return Ok(stream);
        };
    }
    Err(FatalError::Refused(format!(
        "the data is compressed more than {MOST_LAYERS} times over. Decompress it first"
    ))
    .into())
}

/// Whether a zstd frame comes next, or one of the sixteen kinds of skippable frame that `pzstd` and
/// others put first.
fn is_zstd(stream: &mut Stream<'_>) -> bool {
    stream.starts_with(b"\x28\xb5\x2f\xfd")
        || (0x50..=0x5f).any(|first| stream.starts_with(&[first, 0x2a, 0x4d, 0x18]))
}

/// A format that is recognised but not read.
struct RefusedFormat {
    name: &'static str,
    /// It names the command that reads the format.
    advice: &'static str,
}

fn refused_format(stream: &mut Stream<'_>) -> Option<RefusedFormat> {
    let mut starts_with = |magics: &[&[u8]]| magics.iter().any(|magic| stream.starts_with(magic));
    let (name, advice) = if starts_with(&[b"\x04\x22\x4d\x18", b"\x02\x21\x4c\x18"]) {
        ("lz4 data", "Pipe it through `lz4cat`")
    } else if starts_with(&[b"PK\x03\x04", b"PK\x05\x06"]) {
        ("zip data", "Pipe in the output of `unzip -p FILE`")
    } else if starts_with(&[b"LZIP\x00", b"LZIP\x01"]) {
        ("lzip data", "Pipe it through `lzip -dc`")
    } else if starts_with(&[b"\x1f\x9d"]) {
        ("the .Z data of compress", "Pipe it through `gzip -dc`")
    } else if starts_with(&[b"7z\xbc\xaf\x27\x1c"]) {
        ("a 7z archive", "Pipe in the output of `7z x -so FILE`")
    } else if is_lzma(stream) {
        ("lzma data", "Pipe it through `xz -dc`")
    } else if is_tar(stream) {
        ("a tar archive", "Pipe in the output of `tar -xOf FILE`")
    } else {
        return None;
    };
    Some(RefusedFormat { name, advice })
}

/// The format of `.lzma` files has no magic number. Its header has the settings that every encoder
/// uses by default, the size of the dictionary, and the length of the text or else all ones.
fn is_lzma(stream: &mut Stream<'_>) -> bool {
    const HEADER_BYTES: usize = 13;
    stream.starts_with(b"\x5d\0")
        && matches!(
            stream
                .peek(|head| head.len() >= HEADER_BYTES)
                .first_chunk::<HEADER_BYTES>(),
            Some([.., 0, 0, 0] | [.., 0xff, 0xff, 0xff])
        )
}

/// "BZh" and a level could start a line of text, so the marker that follows must be there too.
fn is_bzip2(stream: &mut Stream<'_>) -> bool {
    const BLOCK_MARKER: &[u8] = b"1AY&SY";
    const END_MARKER: &[u8] = b"\x17rE8P\x90";
    (b'1'..=b'9').any(|level| {
        [BLOCK_MARKER, END_MARKER]
            .iter()
            .any(|marker| stream.starts_with(&[b"BZh", &[level][..], marker].concat()))
    })
}

/// Recognises a tar archive by the checksum of its first header, because the oldest kind of archive
/// has no magic number.
fn is_tar(stream: &mut Stream<'_>) -> bool {
    const HEADER_BYTES: usize = 512;
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    // A header has no line end, so a slow writer of text is not waited for.
    let head = stream.peek(|head| head.len() >= HEADER_BYTES || head.contains(&b'\n'));
    let Some(mut header) = head.first_chunk::<HEADER_BYTES>().copied() else {
        return false;
    };
    if !header.contains(&0) || header.contains(&b'\n') {
        return false;
    }
    let octal = String::from_utf8_lossy(&header[CHECKSUM]);
    let stated = u32::from_str_radix(octal.trim_matches([' ', '\0']), 8);
    // The checksum is the sum of all the bytes, with spaces in place of its own.
    header[CHECKSUM].fill(b' ');
    stated == Ok(header.into_iter().map(u32::from).sum())
}
