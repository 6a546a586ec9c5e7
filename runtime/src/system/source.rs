//! [`Source`]: the bytes of a file or of standard input as they come, unpacked if they are gzip or zstd.
//!
//! A source may stay open while the program goes on, and must give what a read of the whole would
//! have given at its start. So it stops at the length that the file had then, and whatever else is
//! about to write the file or to read the stream first calls [`detach`], which takes the rest into
//! memory.

use super::packing::Packing;
use super::paths::Target;
use super::{input, output};
use crate::fail;
use crate::formats::decode::{Decoder, Misfit};
use crate::heap::Buffer;
use crate::language::error::{Result, reason};
use crate::process::descriptor::{self, STDIN};
use crate::process::halt;
use crate::process::progress::Progress;
use rustix::fs::{FileType, Stat};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::os::fd::{AsRawFd, BorrowedFd, RawFd};
use std::path::Path;
use std::rc::{Rc, Weak};

const STEP: usize = 256 << 10;

thread_local! {
    static OPEN: RefCell<Vec<Weak<RefCell<Raw>>>> = const { RefCell::new(Vec::new()) };
}

/// The bytes as they are stored.
struct Raw {
    fd: RawFd,
    /// Unless the descriptor is another's.
    _owner: Option<File>,
    status: Stat,
    /// What has been read and is not yet handed out, from `taken` on.
    ahead: Buffer<u8>,
    taken: usize,
    /// How much more the descriptor may give.
    left: usize,
    /// What stopped a read ahead, for when the bytes before it are used up.
    fault: Option<io::Error>,
    /// Whether a read has failed, so that an error is not the unpacker's own.
    has_failed: bool,
}

fn is_regular(status: &Stat) -> bool {
    FileType::from_raw_mode(status.st_mode) == FileType::RegularFile
}

fn borrowed(fd: RawFd) -> io::Result<BorrowedFd<'static>> {
    // SAFETY: it is only asked about, which is an error and no harm if it is closed.
    if fd < 0 { Err(ErrorKind::NotFound.into()) } else { Ok(unsafe { BorrowedFd::borrow_raw(fd) }) }
}

/// Appends up to so many bytes. Gives 0 only at the end.
fn append(bytes: &mut Buffer<u8>, most: usize, read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> io::Result<usize> {
    let filled = bytes.len();
    bytes.reserve(most);
    // SAFETY: there is room, and the heap's memory is always initialised.
    unsafe { bytes.set_len(filled + most) };
    let outcome = read(&mut bytes[filled..]);
    bytes.resize(filled + outcome.as_ref().map_or(0, |&count| count), 0);
    outcome
}

impl Raw {
    fn new(fd: RawFd, owner: Option<File>, ahead: Buffer<u8>) -> io::Result<Self> {
        let status = rustix::fs::fstat(borrowed(fd)?)?;
        // The files of /proc claim to be empty.
        let left = if is_regular(&status) && status.st_size > 0 {
            (status.st_size as u64).saturating_sub(rustix::fs::tell(borrowed(fd)?).unwrap_or(0)) as usize
        } else {
            usize::MAX
        };
        Ok(Self { fd, _owner: owner, status, ahead, taken: 0, left, fault: None, has_failed: false })
    }

    fn read_descriptor(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let most = into.len().min(self.left);
        let count = if most == 0 { 0 } else { descriptor::read(self.fd, &mut into[..most])? };
        self.left = if count == 0 { 0 } else { self.left - count };
        // Readers take `Interrupted` for a reason to try again.
        halt::check().map(|()| count).map_err(|_| io::Error::other("interrupted"))
    }

    fn read_ahead(&mut self, most: usize) {
        let mut ahead = std::mem::take(&mut self.ahead);
        if let Err(fault) = append(&mut ahead, most.min(self.left), |room| self.read_descriptor(room)) {
            (self.left, self.fault) = (0, Some(fault));
        }
        self.ahead = ahead;
    }

    /// Waits for no more bytes than it takes to tell.
    fn starts_with(&mut self, start: &[u8]) -> bool {
        while self.left > 0 && self.ahead.len() < start.len() && start.starts_with(&self.ahead) {
            self.read_ahead(start.len());
        }
        self.ahead.starts_with(start)
    }

    fn would_wait(&self) -> bool {
        let mut request = libc::pollfd { fd: self.fd, events: libc::POLLIN, revents: 0 };
        let may_wait = self.left > 0 && self.taken == self.ahead.len() && !is_regular(&self.status);
        // SAFETY: the call gets one valid record.
        may_wait && unsafe { libc::poll(&mut request, 1, 0) } == 0
    }
}

struct Handle(Rc<RefCell<Raw>>);

impl Read for Handle {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let raw = &mut *self.0.borrow_mut();
        let count = (&raw.ahead[raw.taken..]).read(into)?;
        raw.taken += count;
        let outcome = match count {
            0 if let Some(fault) = raw.fault.take() => Err(fault),
            0 => raw.read_descriptor(into).map_err(|error| io::Error::other(reason(&error))),
            _ => Ok(count),
        };
        raw.has_failed |= outcome.is_err();
        outcome
    }
}

/// Makes each open source of what `status` describes independent of it.
fn detach_from(status: impl FnOnce() -> Option<Stat>) {
    let open: Vec<_> = OPEN.with_borrow(|open| open.iter().filter_map(Weak::upgrade).collect());
    let Some(status) = (!open.is_empty()).then(status).flatten() else { return };
    for mut raw in open.iter().map(|raw| raw.borrow_mut()) {
        while raw.left > 0 && (raw.status.st_dev, raw.status.st_ino) == (status.st_dev, status.st_ino) {
            raw.read_ahead(STEP);
        }
    }
}

/// Comes before a write to the file.
pub fn detach(path: &Path) {
    detach_from(|| rustix::fs::stat(path).ok().filter(is_regular));
}

/// Comes before any other read of standard input.
pub fn detach_input() {
    detach_from(|| rustix::fs::fstat(borrowed(STDIN).ok()?).ok());
}

pub struct Source {
    raw: Rc<RefCell<Raw>>,
    unpacked: Option<(Packing, Box<dyn Read>)>,
    /// As messages give it.
    pub name: String,
    /// Present if the bytes follow lines that have been read already.
    pub decoder: Option<Decoder>,
    /// Words a fault in its encoding.
    pub explain: fn(&Misfit) -> String,
    pub progress: Option<Progress>,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let is_input = path.as_os_str() == "-";
        let name = if is_input { input::NAME.to_string() } else { format!("'{}'", path.display()) };
        let opened = if is_input {
            output::flush()?;
            detach_input();
            input::rest().and_then(|(ahead, decoder)| Ok((Raw::new(STDIN, None, ahead)?, decoder)))
        } else {
            detach_from(|| rustix::fs::stat(path).ok().filter(|status| !is_regular(status)));
            let raw = match File::open(path) {
                Ok(file) => Raw::new(file.as_raw_fd(), Some(file), Buffer::new()),
                // `/dev/stdin` may be a socket, or a pipe of another user's.
                Err(_) if let Target::Descriptor(fd) = Target::of(path) => Raw::new(fd, None, Buffer::new()),
                Err(error) => Err(error),
            };
            raw.map(|raw| (raw, None))
        };
        halt::check()?;
        let (raw, decoder) = opened.or_else(|error| fail!(File, "cannot read {name}: {}", reason(&error)))?;
        let progress = Progress::new(&name, if is_regular(&raw.status) { raw.status.st_size as u64 } else { 0 });
        Ok(Self { raw: Rc::new(RefCell::new(raw)), unpacked: None, name, decoder, explain: Misfit::in_data, progress })
    }

    /// The same, unpacked if it is gzip or zstd.
    pub fn of_text(path: &Path) -> Result<Self> {
        let mut source = Self::open(path)?;
        if source.decoder.is_none()
            && let Some(packing) = Packing::of_contents(|start| source.starts_with(start))
        {
            let unpacked = packing.unpack(BufReader::with_capacity(STEP, Handle(source.raw.clone())));
            let unpacked = unpacked.or_else(|error| fail!(File, "cannot read {}: {}", source.name, reason(&error)))?;
            source.unpacked = Some((packing, unpacked));
        }
        Ok(source)
    }

    /// Whether the stored bytes start so. Nothing has been read yet.
    pub fn starts_with(&self, start: &[u8]) -> bool {
        self.raw.borrow_mut().starts_with(start)
    }

    /// Lets it stay open while the program goes on.
    pub fn keep_open(&self) {
        // A larger pipe lets its writer go on while a batch is worked on.
        // SAFETY: the call takes only numbers, and does nothing to what is no pipe.
        unsafe { libc::fcntl(self.raw.borrow().fd, libc::F_SETPIPE_SZ, 4 * STEP as libc::c_int) };
        OPEN.with_borrow_mut(|open| {
            open.retain(|raw| raw.strong_count() > 0);
            open.push(Rc::downgrade(&self.raw));
        });
    }

    /// Whether it is a regular file, which has an end and can be read again.
    pub fn is_regular(&self) -> bool {
        is_regular(&self.raw.borrow().status)
    }

    /// How many of a regular file's stored bytes have been read.
    pub fn position(&self) -> u64 {
        let raw = self.raw.borrow();
        (raw.status.st_size as u64).saturating_sub(raw.left as u64)
    }

    /// Whether the next read may have to wait for a writer.
    pub fn would_wait(&self) -> bool {
        self.raw.borrow().would_wait()
    }

    /// Appends up to so many bytes, which are some. Says whether there were any.
    pub fn read(&mut self, bytes: &mut Buffer<u8>, most: usize) -> Result<bool> {
        let outcome = append(bytes, most, |room| match &mut self.unpacked {
            Some((_, unpacked)) => unpacked.read(room),
            None => Handle(self.raw.clone()).read(room),
        });
        let position = self.position();
        self.progress.iter_mut().for_each(|progress| progress.reach(position));
        halt::check()?;
        outcome.map(|count| count > 0).or_else(|error| {
            let name = &self.name;
            let packing = self.unpacked.as_ref().filter(|_| !self.raw.borrow().has_failed);
            match (packing.map(|(packing, _)| packing.name()), error.kind()) {
                (None, _) => fail!(File, "cannot read {name}: {}", reason(&error)),
                (Some(packing), ErrorKind::UnexpectedEof) => {
                    fail!(File, "cannot read {name}: its {packing} data is cut short")
                }
                (Some(packing), _) => {
                    fail!(File, "cannot read {name}: its {packing} data is damaged ({})", reason(&error))
                }
            }
        })
    }

    pub fn read_all(&mut self) -> Result<Buffer<u8>> {
        let (ahead, left) = (self.raw.borrow().ahead.len(), self.raw.borrow().left);
        let is_known = is_regular(&self.raw.borrow().status) && self.raw.borrow().status.st_size > 0;
        let mut bytes = Buffer::with_capacity(ahead + if is_known { left + 1 } else { 0 });
        loop {
            let room = bytes.capacity() - bytes.len();
            if !self.read(&mut bytes, if room == 0 { STEP } else { room.min(STEP) })? {
                return Ok(bytes);
            }
        }
    }
}
