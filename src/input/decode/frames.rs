//! Decompresses streams that may be several frames one after another. The codecs for gzip and zstd
//! are here too.
//!
//! The crates' own readers are not used. They drop what a call had decoded when it meets damage, so
//! how much of a log survived would depend on the size of the reads. They also take padding for
//! damage.

use std::io::{self, BufRead, BufReader, Read};

use flate2::{Decompress, FlushDecompress, Status};
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use crate::input::source::stream::Stream;

/// How many compressed bytes are read at a time. This is about the largest block that zstd writes.
const COMPRESSED_BUFFER_BYTES: usize = 128 << 10;

/// Where a decompressor stands in its current frame.
#[derive(PartialEq)]
pub enum FrameState {
    Unfinished,
    Finished,
    /// The data after the bytes written so far cannot be decoded, for this reason.
    Damaged(String),
    /// The data may well be sound, but there is no memory to decode it in.
    OutOfMemory,
}

/// What one call to a decompressor did.
pub struct CodecProgress {
    pub bytes_read: usize,
    pub bytes_written: usize,
    pub state: FrameState,
}

impl CodecProgress {
    /// A call that met damage, and wrote nothing.
    pub fn damaged(cause: impl Into<String>) -> Self {
        Self::failed(FrameState::Damaged(cause.into()))
    }

    pub fn failed(state: FrameState) -> Self {
        Self {
            bytes_read: 0,
            bytes_written: 0,
            state,
        }
    }
}

/// The decompressor of one format.
pub trait Codec {
    /// The name of the format in messages.
    const NAME: &str;

    /// Decodes some of `input` into `output`. After a frame ends, the next call starts another.
    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress;

    /// About how much memory it holds.
    fn bytes(&self) -> usize;
}

/// A reader that decompresses every frame of a stream.
pub struct FrameReader<'a, C> {
    input: BufReader<Stream<'a>>,
    codec: C,
    /// Damage is kept here until the next read, so that the bytes before it are returned first.
    state: FrameState,
    /// The most memory that the codec has held, all of which the input's origin has been told of.
    most_bytes: usize,
}

impl<'a, C: Codec> FrameReader<'a, C> {
    pub fn new(stream: Stream<'a>, codec: C) -> Self {
        Self {
            input: BufReader::with_capacity(COMPRESSED_BUFFER_BYTES, stream),
            codec,
            state: FrameState::Unfinished,
            most_bytes: 0,
        }
    }

    /// Skips the zeros with which tapes and block devices pad a file.
    fn skip_padding(&mut self) -> io::Result<()> {
        loop {
            let bytes = self.input.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(()),
                zeros => self.input.consume(zeros),
            }
        }
    }
}

impl<C: Codec> Read for FrameReader<'_, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let failure = |cause: &str| io::Error::other(format!("the {} stream {cause}", C::NAME));
        loop {
            match &self.state {
                FrameState::Damaged(cause) => {
                    return Err(failure(&format!(
                        "cannot be decoded: {cause}. Only the lines before that point were counted. Test the file with `{} -t`",
                        C::NAME
                    )));
                }
                FrameState::OutOfMemory => {
                    return Err(failure(
                        "needs more memory than there is. Only the lines before that point were counted",
                    ));
                }
                _ if buffer.is_empty() => return Ok(0),
                FrameState::Finished => {
                    self.skip_padding()?;
                    if self.input.buffer().is_empty() {
                        return Ok(0);
                    }
                }
                FrameState::Unfinished => {}
            }
            // The buffer is not refilled first, so that the output which the decompressor still
            // holds is returned before any wait for input.
            let progress = self.codec.decompress(self.input.buffer(), buffer);
            self.input.consume(progress.bytes_read);
            self.state = progress.state;
            let growth = self.codec.bytes().saturating_sub(self.most_bytes);
            self.input.get_ref().origin.add_decoder_bytes(growth);
            self.most_bytes += growth;
            if progress.bytes_written > 0 {
                return Ok(progress.bytes_written);
            }
            let needs_input = progress.bytes_read == 0 && self.state == FrameState::Unfinished;
            if needs_input && self.input.fill_buf()?.is_empty() {
                return Err(failure(
                    "is cut short. Check that the file was written or copied to its end",
                ));
            }
        }
    }
}

/// The gzip format, whose frames are called members.
#[derive(Default)]
pub struct Gzip {
    /// The decompressor of the current member. There is none between members.
    member: Option<Decompress>,
}

impl Codec for Gzip {
    const NAME: &str = "gzip";

    fn bytes(&self) -> usize {
        // A window of 32 KiB, and the tables.
        48 << 10
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        const LARGEST_WINDOW_BITS: u8 = 15;
        let member = self
            .member
            .get_or_insert_with(|| Decompress::new_gzip(LARGEST_WINDOW_BITS));
        let read_before = member.total_in();
        let written_before = member.total_out();
        let state = match member.decompress(input, output, FlushDecompress::None) {
            Ok(Status::StreamEnd) => FrameState::Finished,
            Ok(_) => FrameState::Unfinished,
            Err(error) => FrameState::Damaged(error.message().unwrap_or("it is damaged").into()),
        };
        let bytes_read = (member.total_in() - read_before) as usize;
        let bytes_written = (member.total_out() - written_before) as usize;
        if state == FrameState::Finished {
            self.member = None;
        }
        CodecProgress {
            bytes_read,
            bytes_written,
            state,
        }
    }
}

/// The zstd format.
pub struct Zstd(DCtx<'static>);

impl Zstd {
    pub fn new() -> io::Result<Self> {
        let mut context = DCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
        // Allow the widest window that `zstd --long` writes.
        let window_bits = if usize::BITS < 64 { 30 } else { 31 };
        let allowed = context.set_parameter(DParameter::WindowLogMax(window_bits));
        allowed.map_err(|code| io::Error::other(zstd_safe::get_error_name(code)))?;
        Ok(Self(context))
    }

    fn run(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        let mut input = InBuffer::around(input);
        let mut output = OutBuffer::around(output);
        let state = match self.0.decompress_stream(&mut output, &mut input) {
            Ok(0) => FrameState::Finished,
            Ok(_) => FrameState::Unfinished,
            Err(code) => {
                return match zstd_safe::get_error_name(code) {
                    name if name.starts_with("Allocation") => {
                        CodecProgress::failed(FrameState::OutOfMemory)
                    }
                    name => CodecProgress::damaged(name),
                };
            }
        };
        CodecProgress {
            bytes_read: input.pos(),
            bytes_written: output.pos(),
            state,
        }
    }
}

impl Codec for Zstd {
    const NAME: &str = "zstd";

    fn bytes(&self) -> usize {
        self.0.sizeof()
    }

    /// A call to zstd that fails does not say what it wrote. So one call is given no input and only
    /// writes, which cannot fail. Another is given no output and only decodes the next block.
    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        let flushed = self.run(&[], output);
        if flushed.bytes_written == 0 && flushed.state == FrameState::Unfinished {
            self.run(input, &mut [])
        } else {
            flushed
        }
    }
}
