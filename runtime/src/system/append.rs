//! [`Appendix`]: what is to be added to the end of a regular file.
//!
//! The bytes wait in a [`Spool`] until [`Appendix::commit`], which adds all of them or none. Before
//! that, a file that is not there is not made.

use super::packing::Packing;
use super::paths::{Target, folder_of};
use super::spool::Spool;
use crate::formats::decode::Decoder;
use crate::process::descriptor::{ENDING_SIGNALS, Held};
use rustix::fs::{Access, AtFlags, CWD, accessat};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufReader, ErrorKind, Read, Seek};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A file's length and the time of its last change.
type Version = (u64, Option<SystemTime>);

thread_local! {
    /// The packed files that are known to end a line, by device and inode. Without this, a loop would
    /// unpack the whole file again for each line that it appends.
    static ENDED: RefCell<BTreeMap<(u64, u64), Version>> = const { RefCell::new(BTreeMap::new()) };
}

fn identify(file: &Metadata) -> ((u64, u64), Version) {
    ((file.dev(), file.ino()), (file.len(), file.modified().ok()))
}

pub struct Appendix {
    entry: PathBuf,
    /// Absent until the file exists.
    file: Option<File>,
    packing: Option<Packing>,
    waiting: Spool,
}

/// The ends of a text.
struct Ends {
    /// As many bytes as tell its format, and at least one more if it has more.
    first: Vec<u8>,
    last: Option<u8>,
}

impl Ends {
    const FIRST: u64 = 4;

    fn of_file(file: &File, len: u64) -> io::Result<Self> {
        let (mut first, mut last) = (Vec::new(), [0]);
        file.take(Self::FIRST).read_to_end(&mut first)?;
        let count = file.read_at(&mut last, len.saturating_sub(1))?;
        Ok(Self { first, last: (count == 1).then_some(last[0]) })
    }

    fn of_stream(mut stream: impl Read) -> io::Result<Self> {
        let (mut first, mut piece) = (Vec::new(), vec![0; 64 << 10]);
        stream.by_ref().take(Self::FIRST).read_to_end(&mut first)?;
        let mut last = first.last().copied();
        while let count @ 1.. = stream.read(&mut piece)? {
            last = Some(piece[count - 1]);
        }
        Ok(Self { first, last })
    }
}

impl Appendix {
    /// Gives `None` if the path names a stream or a device.
    pub fn open(path: &Path, packing: Option<Packing>) -> io::Result<Option<Self>> {
        let Target::Entry(entry) = Target::of(path) else { return Ok(None) };
        let file = match fs::metadata(path) {
            Ok(found) if !found.is_file() => return Ok(None),
            Ok(_) => Some(OpenOptions::new().append(true).open(path)?),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            // A wrong folder should not show only after a long file has been read.
            Err(_) => accessat(CWD, folder_of(&entry), Access::WRITE_OK, AtFlags::EACCESS).map(|()| None)?,
        };
        Ok(Some(Self { waiting: Spool::new(folder_of(&entry)), entry, file, packing }))
    }

    pub fn has_a_file(&self) -> bool {
        self.file.is_some()
    }

    /// Whether the file's last line has no end. Fails if more text would leave the file unreadable.
    pub fn is_in_a_line(&self) -> io::Result<bool> {
        // A file that may only be written is taken to end its line.
        let Ok(mut file) = File::open(&self.entry) else { return Ok(false) };
        let (identity, version @ (len, _)) = identify(&file.metadata()?);
        if len == 0 || (self.packing.is_some() && ENDED.with_borrow(|ended| ended.get(&identity) == Some(&version))) {
            return Ok(false);
        }
        let stored = Ends::of_file(&file, len)?;
        let refusal = |cause: String| Err(io::Error::other(cause));
        let Ends { first, last } = match (Packing::of_contents(|start| stored.first.starts_with(start)), self.packing) {
            (None, None) => stored,
            (Some(held), Some(named)) if held == named => file
                .rewind()
                .and_then(|()| Ends::of_stream(held.unpack(BufReader::new(&file))?))
                .or_else(|_| refusal(format!("its {} data is cut short or damaged", held.name())))?,
            (Some(held), _) => {
                refusal(format!("it holds {} data; give it a name that ends in {}", held.name(), held.ending()))?
            }
            (None, Some(named)) => {
                refusal(format!("it holds no {} data; give it a name without {}", named.name(), named.ending()))?
            }
        };
        let decoder = Decoder::new(&first);
        if decoder.line_ends()[0] != b"\n" {
            return Err(io::Error::other("it is in utf-16, but only utf-8 is written; convert it first"));
        }
        Ok(first.len() > decoder.mark && last.is_some_and(|byte| byte != b'\n'))
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.waiting.write(bytes)
    }

    /// Adds the bytes that wait. After a failure the file is as it was, unless another process has added to it since.
    pub fn commit(&mut self) -> io::Result<()> {
        let _held = Held::new(&ENDING_SIGNALS);
        let waiting = std::mem::replace(&mut self.waiting, Spool::new(folder_of(&self.entry)));
        let is_new = self.file.is_none();
        let file = match &mut self.file {
            Some(file) => file,
            absent => absent.insert(OpenOptions::new().append(true).create(true).open(&self.entry)?),
        };
        let old_len = file.metadata()?.len();
        let outcome = waiting.copy_to(file, 0..waiting.size());
        if outcome.is_err() && file.stream_position().ok() == file.metadata().ok().map(|now| now.len()) {
            _ = if is_new && old_len == 0 { fs::remove_file(&self.entry) } else { file.set_len(old_len) };
        }
        outcome
    }

    /// Notes that the text which has been committed ends a line.
    pub fn note_line_end(&self) {
        if let Some(Ok(now)) = self.file.as_ref().filter(|_| self.packing.is_some()).map(File::metadata) {
            ENDED.with_borrow_mut(|ended| ended.extend([identify(&now)]));
        }
    }
}
