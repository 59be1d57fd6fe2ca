//! Runs a decompressor over frame after frame.
//!
//! The crates' own readers drop what a call had decoded when it meets damage, so how much of a log
//! survived would depend on the size of the reads. They also take padding for damage.

use std::io::{self, BufRead, BufReader, Read};

use flate2::{Decompress, FlushDecompress, Status};
use zstd::stream::raw::{Decoder, Operation};

use crate::input::Stream;

const BUFFER_SIZE: usize = 128 << 10;

/// What one call to a decompressor did.
pub struct Step {
    read: usize,
    written: usize,
    /// Whether the frame is over, or else what is wrong after the bytes written.
    ended: Result<bool, String>,
}

pub trait Codec {
    const NAME: &str;

    /// After a frame ends, the next call starts another.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step;
}

pub struct Frames<'a, C> {
    input: BufReader<Stream<'a>>,
    codec: C,
    ended: Result<bool, String>,
}

impl<'a, C: Codec> Frames<'a, C> {
    pub fn new(stream: Stream<'a>, codec: C) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_SIZE, stream),
            codec,
            ended: Ok(false),
        }
    }

    /// Skips the zeros with which tapes and block devices pad a file, and says if more follows.
    fn has_next_frame(&mut self) -> io::Result<bool> {
        loop {
            let bytes = self.input.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!bytes.is_empty()),
                zeros => self.input.consume(zeros),
            }
        }
    }
}

impl<C: Codec> Read for Frames<'_, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let failure = |cause: &str| io::Error::other(format!("the {} stream {cause}", C::NAME));
        loop {
            let ended = self
                .ended
                .clone()
                .map_err(|cause| failure(&format!("cannot be decoded: {cause}")))?;
            if buffer.is_empty() || (ended && !self.has_next_frame()?) {
                return Ok(0);
            }
            // What the decompressor still holds comes before any wait for input.
            let Step {
                read,
                written,
                ended,
            } = self.codec.step(self.input.buffer(), buffer);
            self.input.consume(read);
            self.ended = ended;
            if written > 0 {
                return Ok(written);
            }
            if read == 0 && self.ended == Ok(false) && self.input.fill_buf()?.is_empty() {
                return Err(failure("is cut short"));
            }
        }
    }
}

#[derive(Default)]
pub struct Gzip(Option<Decompress>);

impl Codec for Gzip {
    const NAME: &str = "gzip";

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let member = self.0.get_or_insert_with(|| Decompress::new_gzip(15));
        let (read, written) = (member.total_in(), member.total_out());
        let status = member.decompress(input, output, FlushDecompress::None);
        let step = Step {
            read: (member.total_in() - read) as usize,
            written: (member.total_out() - written) as usize,
            ended: status
                .map(|status| status == Status::StreamEnd)
                .map_err(|error| error.message().unwrap_or("it is damaged").into()),
        };
        self.0.take_if(|_| step.ended == Ok(true));
        step
    }
}

pub struct Zstd(Decoder<'static>);

impl Zstd {
    pub fn new() -> io::Result<Self> {
        let mut decoder = Decoder::new()?;
        // The widest window that `zstd --long` writes.
        let window = if usize::BITS < 64 { 30 } else { 31 };
        decoder.set_parameter(zstd::zstd_safe::DParameter::WindowLogMax(window))?;
        Ok(Self(decoder))
    }
}

impl Codec for Zstd {
    const NAME: &str = "zstd";

    /// A call that fails does not say what it wrote. So one call only writes, which cannot fail,
    /// and another only decodes the next block.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let status = match self.0.run_on_buffers(&[], output) {
            Ok(idle) if idle.bytes_written == 0 && idle.remaining > 0 => {
                self.0.run_on_buffers(input, &mut [])
            }
            status => status,
        };
        match status {
            Ok(status) => Step {
                read: status.bytes_read,
                written: status.bytes_written,
                ended: Ok(status.remaining == 0),
            },
            Err(error) => Step {
                read: 0,
                written: 0,
                ended: Err(error.to_string()),
            },
        }
    }
}
