//! Decompresses xz, with the reference library, which is compiled into the program.

use liblzma::stream::{Action, Error, Status, Stream};

use super::frames::{Codec, CodecProgress, FrameState};

/// The most memory that a stream may ask for. The widest dictionary that `xz` writes is 1.5 GiB.
const MOST_MEMORY_BYTES: u64 = 2 << 30;

/// The xz format, whose frames are called streams.
#[derive(Default)]
pub struct Xz {
    /// The decompressor of the current stream. There is none between streams.
    stream: Option<Stream>,
}

impl Codec for Xz {
    const NAME: &str = "xz";

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        let started = self.stream.take();
        let mut stream =
            match started.map_or_else(|| Stream::new_stream_decoder(MOST_MEMORY_BYTES, 0), Ok) {
                Ok(stream) => stream,
                Err(error) => return CodecProgress::damaged(describe(error)),
            };
        let read_before = stream.total_in();
        let written_before = stream.total_out();
        let state = match stream.process(input, output, Action::Run) {
            Ok(Status::StreamEnd) => FrameState::Finished,
            Ok(_) => FrameState::Unfinished,
            Err(error) => FrameState::Damaged(describe(error)),
        };
        let progress = CodecProgress {
            bytes_read: (stream.total_in() - read_before) as usize,
            bytes_written: (stream.total_out() - written_before) as usize,
            state,
        };
        self.stream = (progress.state == FrameState::Unfinished).then_some(stream);
        progress
    }
}

fn describe(error: Error) -> String {
    match error {
        Error::MemLimit => format!(
            "it needs more memory than the limit of {} GiB",
            MOST_MEMORY_BYTES >> 30
        ),
        Error::Mem => "there is not enough memory for its dictionary".into(),
        Error::Format => "it is followed by data that is not xz".into(),
        Error::Options => "it uses an unknown filter or option".into(),
        _ => "it is damaged".into(),
    }
}
