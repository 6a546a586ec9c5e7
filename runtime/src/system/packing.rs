//! [`Packing`]: gzip and zstd. A reader tells them by a file's first bytes, and a writer by its name.

use crate::heap::limit::LIMIT;
use flate2::Compression;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;
use std::io::{self, BufRead, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Zstd,
}

/// Deflate is gzip's only method. `pzstd` starts with a frame that is to be skipped.
const STARTS: [(&[u8], Packing); 3] =
    [(b"\x1F\x8B\x08", Packing::Gzip), (b"\x28\xB5\x2F\xFD", Packing::Zstd), (b"\x50\x2A\x4D\x18", Packing::Zstd)];

impl Packing {
    pub fn name(self) -> &'static str {
        if self == Self::Gzip { "gzip" } else { "zstd" }
    }

    pub fn ending(self) -> &'static str {
        if self == Self::Gzip { ".gz" } else { ".zst" }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.as_os_str().as_bytes().to_ascii_lowercase();
        [Self::Gzip, Self::Zstd].into_iter().find(|packing| name.ends_with(packing.ending().as_bytes()))
    }

    pub fn of_contents(mut starts_with: impl FnMut(&[u8]) -> bool) -> Option<Self> {
        STARTS.into_iter().find(|(start, _)| starts_with(start)).map(|(_, packing)| packing)
    }

    /// Reads any number of members, or of frames.
    pub fn unpack<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        if self == Self::Gzip {
            return Ok(Box::new(Members(Some(GzDecoder::new(packed)))));
        }
        let mut frames = zstd::Decoder::with_buffer(packed)?;
        frames.window_log_max(LIMIT.max(1).ilog2().clamp(10, 31))?;
        Ok(Box::new(frames))
    }
}

/// The members of a gzip file, one after another. Zeros may pad the last.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            if let count @ 1.. = member.read(into)? {
                return Ok(count);
            }
            let mut rest = self.0.take().expect("there is a member").into_inner();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

/// One member of gzip, or one frame of zstd, while it is being written.
pub enum Packer {
    Gzip(GzEncoder<Vec<u8>>),
    Zstd(zstd::Encoder<'static, Vec<u8>>),
}

impl Packer {
    pub fn new(packing: Packing) -> io::Result<Self> {
        if packing == Packing::Gzip {
            return Ok(Self::Gzip(GzEncoder::new(Vec::new(), Compression::default())));
        }
        let mut frame = zstd::Encoder::new(Vec::new(), zstd::DEFAULT_COMPRESSION_LEVEL)?;
        frame.include_checksum(true)?;
        Ok(Self::Zstd(frame))
    }

    /// Gives the packed bytes that are ready.
    pub fn pack(&mut self, text: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip(member) => member.write_all(text).map(|()| std::mem::take(member.get_mut())),
            Self::Zstd(frame) => frame.write_all(text).map(|()| std::mem::take(frame.get_mut())),
        }
    }

    /// Gives the last bytes.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip(member) => member.finish(),
            Self::Zstd(frame) => frame.finish(),
        }
    }
}
