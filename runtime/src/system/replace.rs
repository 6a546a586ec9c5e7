//! [`Destination`]: the one way in which a file gets new contents.
//!
//! The contents go to a new file beside the old one, which takes its owner, group, mode, ACL and
//! extended attributes, and then its name. Until then it has no name, so nothing can be left behind.
//!
//! Where a rename cannot keep what the file had, or cannot be done, the contents are gathered whole
//! and then written in place: first those beyond the old end, so that a full disk loses nothing.

use super::paths::{Target, folder_of};
use super::spool::Spool;
use crate::process::descriptor::{ENDING_SIGNALS, Held, write_all};
use rustix::fs::{
    AtFlags, CWD, XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr, getxattr, linkat, listxattr,
};
use rustix::io::Errno;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

const PREFIX: &str = ".carrier-";
/// The system's limit on an attribute's value, and on the list of their names.
const MAX_ATTRIBUTE: usize = 64 << 10;
/// These vouch for the old contents, and a write in place would drop or change them too.
const SEALS: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    Text,
    /// It may be run, and replaces one that is running or read-only.
    Executable,
    /// Likewise. A rename is always tried, as a write in place would crash whoever has loaded the old one.
    Library,
}

pub struct Destination(Way);

enum Way {
    /// With the file that keeps it open, if it is ours to close.
    Stream(RawFd, #[expect(dead_code, reason = "it is held to be dropped")] Option<File>),
    Unnamed(File, Replacement),
    Gathered(Spool, Replacement),
}

impl Destination {
    pub fn appending(path: &Path) -> io::Result<Self> {
        match Target::of(path) {
            Target::Descriptor(fd) => Ok(Self(Way::Stream(fd, None))),
            _ => OpenOptions::new().append(true).create(true).open(path).map(Self::stream),
        }
    }

    /// A regular file stays as it is until [`Destination::finish`].
    pub fn replacing(path: &Path, contents: Contents) -> io::Result<Self> {
        let Target::Entry(entry) = Target::of(path) else { return Self::appending(path) };
        // Opening it respects its permissions, which a rename would not.
        let old = match OpenOptions::new().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::stream(file)),
            Ok(file) => Some(Old { metadata: file.metadata()?, file: Some(file) }),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => match fs::metadata(path) {
                Ok(metadata) if metadata.is_file() && contents != Contents::Text => Some(Old { metadata, file: None }),
                _ => return Err(error),
            },
        };
        let replacement = Replacement { entry, contents, old };
        Ok(Self(match replacement.unnamed() {
            Ok(new) => Way::Unnamed(new, replacement),
            Err(_) => Way::Gathered(Spool::new(folder_of(&replacement.entry)), replacement),
        }))
    }

    fn stream(file: File) -> Self {
        Self(Way::Stream(file.as_raw_fd(), Some(file)))
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.0 {
            Way::Stream(fd, _) => write_all(*fd, bytes),
            Way::Unnamed(new, _) => write_all(new.as_raw_fd(), bytes),
            Way::Gathered(all, _) => all.write(bytes),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.0 {
            Way::Stream(..) => Ok(()),
            Way::Gathered(all, replacement) => replacement.put(&all),
            Way::Unnamed(new, replacement) => {
                replacement.sync(&new)?;
                replacement.name(&new).or_else(|_| replacement.put(&Spool::of(new)?))
            }
        }
    }
}

struct Old {
    metadata: Metadata,
    /// Open for writing, if it can be.
    file: Option<File>,
}

struct Replacement {
    entry: PathBuf,
    contents: Contents,
    old: Option<Old>,
}

impl Replacement {
    /// That of the new file when it is made, less the umask.
    fn first_mode(&self) -> u32 {
        match (&self.old, self.contents) {
            (Some(_), _) => 0o600,
            (None, Contents::Text) => 0o666,
            (None, _) => 0o777,
        }
    }

    /// A program that nobody may run becomes one that its readers may.
    fn kept_mode(&self, old: &Metadata) -> Permissions {
        let lacks_execution = self.contents != Contents::Text && old.mode() & 0o111 == 0;
        Permissions::from_mode(old.mode() | if lacks_execution { (old.mode() & 0o444) >> 2 } else { 0 })
    }

    fn unnamed(&self) -> io::Result<File> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).custom_flags(libc::O_TMPFILE).mode(self.first_mode());
        let new = options.open(folder_of(&self.entry))?;
        self.inherit(&new).map(|()| new)
    }

    /// Gives the new file what the old one has. Fails if a write in place would keep more.
    fn inherit(&self, new: &File) -> io::Result<()> {
        let Some(Old { metadata, file }) = &self.old else { return Ok(()) };
        let owned = fchown(new, Some(metadata.uid()), Some(metadata.gid()))
            .inspect_err(|_| _ = fchown(new, None, Some(metadata.gid())));
        let copied = copy_attributes(&self.entry, new);
        new.set_permissions(self.kept_mode(metadata))?;
        match metadata.nlink() {
            _ if file.is_none() || self.contents == Contents::Library => Ok(()),
            2.. => Err(ErrorKind::TooManyLinks.into()),
            _ => owned.and(copied),
        }
    }

    /// A program can be built again, so it is not worth the wait.
    fn sync(&self, file: &File) -> io::Result<()> {
        if self.contents == Contents::Text { file.sync_data() } else { Ok(()) }
    }

    /// A link cannot replace an entry, so the file has a passing name first.
    fn name(&self, new: &File) -> io::Result<()> {
        let (_held, open) = (Held::new(&ENDING_SIGNALS), format!("/proc/self/fd/{}", new.as_raw_fd()));
        let link = |name: &Path| Ok(linkat(CWD, &open, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        let named = tempfile::Builder::new().prefix(PREFIX).make_in(folder_of(&self.entry), link)?;
        Ok(named.persist(&self.entry)?)
    }

    /// Puts all the contents there at once: by a rename if that serves, and else in place.
    fn put(&self, all: &Spool) -> io::Result<()> {
        let (_held, mut builder) = (Held::new(&ENDING_SIGNALS), tempfile::Builder::new());
        builder.prefix(PREFIX).permissions(Permissions::from_mode(self.first_mode()));
        let new = builder.tempfile_in(folder_of(&self.entry)).and_then(|new| self.inherit(new.as_file()).map(|()| new));
        let renamed = match new {
            Ok(new) => {
                all.copy_to(new.as_file(), 0..all.size()).and_then(|()| self.sync(new.as_file()))?;
                new.persist(&self.entry).map(drop).map_err(|failure| failure.error)
            }
            Err(error) => Err(error),
        };
        match (renamed, &self.old) {
            (Err(_), Some(Old { metadata, file: Some(file) })) => self.in_place(file, metadata, all),
            (renamed, _) => renamed,
        }
    }

    fn in_place(&self, file: &File, old: &Metadata, all: &Spool) -> io::Result<()> {
        let write = |part: Range<u64>| (&*file).seek(SeekFrom::Start(part.start)).and_then(|_| all.copy_to(file, part));
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes only to `limit`.
        unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
        if all.size() > limit.rlim_cur {
            return Err(Errno::FBIG.into());
        }
        if self.kept_mode(old) != old.permissions() {
            let refusal = |error: io::Error| io::Error::new(error.kind(), "only its owner can make it executable");
            file.set_permissions(self.kept_mode(old)).map_err(refusal)?;
        }
        let old_len = file.metadata()?.len();
        let over = all.size().min(old_len);
        write(over..all.size()).inspect_err(|_| _ = file.set_len(old_len))?;
        write(0..over)?;
        file.set_len(all.size()).and_then(|()| self.sync(file))
    }
}

/// The names that a system call lists. A file system without attributes has none.
fn attribute_names(list: impl FnOnce(&mut [u8]) -> rustix::io::Result<usize>) -> io::Result<Vec<Vec<u8>>> {
    let mut names = vec![0; MAX_ATTRIBUTE];
    let len = list(&mut names).or_else(|error| if error == Errno::NOTSUP { Ok(0) } else { Err(error) })?;
    Ok(names[..len]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty() && !SEALS.contains(name))
        .map(Vec::from)
        .collect())
}

/// An ACL is one of them, and the new file may have got one from its folder that the old one lacks.
fn copy_attributes(old: &Path, new: &File) -> io::Result<()> {
    let wanted = attribute_names(|names| listxattr(old, names))?;
    for name in attribute_names(|names| flistxattr(new, names))?.iter().filter(|name| !wanted.contains(name)) {
        fremovexattr(new, &name[..])?;
    }
    for name in wanted.iter().map(Vec::as_slice) {
        let (mut value, mut present) = (vec![0; MAX_ATTRIBUTE], vec![0; MAX_ATTRIBUTE]);
        let len = getxattr(old, name, &mut value[..])?;
        // Setting a security label may be forbidden even where it changes nothing.
        if fgetxattr(new, name, &mut present[..]) != Ok(len) || present != value {
            fsetxattr(new, name, &value[..len], XattrFlags::empty())?;
        }
    }
    Ok(())
}
