//! Standard input. `⍞` and the REPL take [`line`]s of it, and `⎕READ '-'` the [`rest`].
//!
//! Lines come out as they would from the whole text, but none waits for a byte after its end: a
//! line feed after a carriage return is dropped by the next read.

use super::output;
use crate::fail;
use crate::formats::decode::{Decoder, Misfit};
use crate::formats::utf8::TextBuffer;
use crate::heap::Buffer;
use crate::language::error::{Result, reason};
use crate::process::descriptor::{self, STDIN};
use crate::process::halt;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub const NAME: &str = "standard input";
const STEP: usize = 8 << 10;

struct Input {
    /// What has been read. The bytes from `taken` on are not handed out yet.
    bytes: Vec<u8>,
    taken: usize,
    /// Present once a line has been asked for.
    decoder: Option<Decoder>,
    after_return: bool,
}

static INPUT: Mutex<Input> = Mutex::new(Input { bytes: Vec::new(), taken: 0, decoder: None, after_return: false });

fn lock() -> MutexGuard<'static, Input> {
    INPUT.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Input {
    fn ready(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    /// Reads while the bytes at hand are too few. Says whether the input goes on.
    fn read_while(&mut self, are_too_few: impl Fn(&[u8]) -> bool) -> io::Result<bool> {
        while are_too_few(self.ready()) {
            let mut more = [0; STEP];
            let count = descriptor::read(STDIN, &mut more)?;
            if count == 0 {
                return Ok(false);
            }
            self.bytes.drain(..std::mem::take(&mut self.taken));
            self.bytes.extend_from_slice(&more[..count]);
        }
        Ok(true)
    }

    /// Passes the byte-order mark, or the second half of a line end. Says whether the input goes on.
    fn reach_line(&mut self) -> io::Result<bool> {
        let Some(decoder) = self.decoder else {
            let goes_on = self.read_while(Decoder::needs_more)?;
            let decoder = Decoder::new(self.ready());
            (self.taken, self.decoder) = (self.taken + decoder.mark, Some(decoder));
            return Ok(goes_on);
        };
        let [feed, _] = decoder.line_ends();
        let goes_on = self.read_while(|ready| ready.len() < feed.len())?;
        if std::mem::take(&mut self.after_return) && self.ready().starts_with(feed) {
            self.taken += feed.len();
        }
        Ok(goes_on)
    }

    /// The bytes of the next line, without its end.
    fn line(&mut self) -> io::Result<Option<Buffer<u8>>> {
        let (mut goes_on, mut line) = (self.reach_line()?, Buffer::new());
        let [feed, carriage_return] = self.decoder.unwrap_or_default().line_ends();
        let width = feed.len();
        loop {
            let ready = &self.bytes[self.taken..];
            let end = match width {
                1 => memchr::memchr2(b'\n', b'\r', ready),
                _ => ready.chunks_exact(width).position(|unit| unit == feed || unit == carriage_return),
            };
            if let Some(end) = end.map(|unit| unit * width) {
                line.extend_from_slice(&ready[..end]);
                self.after_return = ready[end..].starts_with(carriage_return);
                self.taken += end + width;
                return Ok(Some(line));
            }
            let whole = if goes_on { ready.len() / width * width } else { ready.len() };
            line.extend_from_slice(&ready[..whole]);
            self.taken += whole;
            if !goes_on {
                return Ok((!line.is_empty()).then_some(line));
            }
            goes_on = self.read_while(|ready| ready.len() < width)?;
        }
    }
}

/// The next line, without its end. `None` at the end of the input. `explain` words a fault in its encoding.
pub fn line(explain: fn(&Misfit) -> String) -> Result<Option<TextBuffer>> {
    output::flush()?;
    let mut input = lock();
    let bytes = match input.line() {
        Ok(Some(bytes)) => bytes,
        Ok(None) => return Ok(None),
        Err(error) => return halt::check().and_then(|()| fail!(File, "cannot read {NAME}: {}", reason(&error))),
    };
    let decoder = input.decoder.unwrap_or_default();
    input.decoder.iter_mut().for_each(|decoder| decoder.lines_before += 1);
    let text = decoder.decode(&bytes).or_else(|misfit| fail!(File, "cannot read {NAME}: {}", explain(&misfit)))?;
    Ok(Some(text.into_owned()))
}

/// What has been read beyond the lines that were taken, and how to decode from there, if any were.
pub fn rest() -> io::Result<(Buffer<u8>, Option<Decoder>)> {
    let mut input = lock();
    if input.after_return {
        input.reach_line()?;
    }
    let ahead = Buffer::from_slice(input.ready());
    input.taken = input.bytes.len();
    Ok((ahead, input.decoder))
}
