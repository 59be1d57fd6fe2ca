//! Compressed input, known by its first bytes.

use std::io::{self, BufReader, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use super::{Stop, Stream};

/// Enough for a log that was compressed twice by mistake. A gzip file can hold itself for ever.
const MOST_LAYERS: usize = 4;
const BUFFER_SIZE: usize = 128 << 10;

pub fn decompress(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    for _ in 0..=MOST_LAYERS {
        stream = if stream.starts_with(b"\x1f\x8b\x08") {
            let decoder = MultiGzDecoder::new(BufReader::with_capacity(BUFFER_SIZE, stream));
            Stream::new(Named {
                format: "gzip",
                decoder,
            })
        } else if is_zstd(&mut stream) {
            let mut decoder = zstd::Decoder::new(stream)?;
            // The widest window that `zstd --long` writes.
            decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
            Stream::new(Named {
                format: "zstd",
                decoder,
            })
        } else if let Some((format, command)) = foreign_format(&mut stream) {
            let cause = format!("{format} data is not read directly; pipe it through `{command}`");
            return Err(Stop::Refused(cause).into());
        } else {
            return Ok(stream);
        };
    }
    Err(Stop::Refused(format!("compressed more than {MOST_LAYERS} times over")).into())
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

/// Rewords a decoder's errors, which do not say what they are about.
struct Named<D> {
    format: &'static str,
    decoder: D,
}

impl<D: Read> Read for Named<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        self.decoder
            .read(buffer)
            .map_err(|error| match error.kind() {
                _ if error.raw_os_error().is_some() || Stop::within(&error).is_some() => error,
                ErrorKind::UnexpectedEof => {
                    io::Error::other(format!("the {format} stream is cut short"))
                }
                _ => io::Error::other(format!("the {format} stream cannot be decoded: {error}")),
            })
    }
}
