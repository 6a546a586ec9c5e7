"""The libraries that have been built, one to a file, in a folder that is the user's alone.

An entry appears by a rename, so no process sees half of one. It is checked in memory and loaded
from there, so one that is damaged is only a miss, and one that is removed meanwhile does no harm.
"""

import hashlib
import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ._compiler import Library

# Past this many, those that have gone unused for longest are removed.
MAX_ENTRIES = 200


def _seal(key: str, library: Library) -> bytes:
    parts = [key, library.name, library.digest, library.source, library.warnings]
    return hashlib.sha256(repr(parts).encode() + library.code).hexdigest().encode()


class Cache:
    def __init__(self, folder: int) -> None:
        self.folder = folder

    def _open(self, name: str, flags: int) -> int:
        return os.open(name, flags | os.O_NOFOLLOW | os.O_NONBLOCK, 0o600, dir_fd=self.folder)

    def get(self, key: str) -> Library | None:
        try:
            with open(key, "rb", opener=self._open) as file:
                status = os.fstat(file.fileno())
                if status.st_uid != os.geteuid() or not stat.S_ISREG(status.st_mode) or status.st_mode & 0o022:
                    return None
                seal, name, *lengths = file.readline(1000).split()
                source, code, said = (file.read(min(int(length), status.st_size)) for length in lengths)
                library = Library(name.decode(), source.decode(), code, file.read(status.st_size), said.decode())
                with suppress(OSError):
                    os.utime(file.fileno())
        except (OSError, ValueError):
            return None
        return library if seal == _seal(key, library) else None

    def put(self, key: str, library: Library) -> None:
        draft, parts = (
            f"{key}.{os.urandom(8).hex()}",
            [library.source.encode(), library.code, library.warnings.encode()],
        )
        try:
            with open(draft, "xb", opener=self._open) as file:
                head = b" ".join([_seal(key, library), library.name.encode(), *(b"%d" % len(part) for part in parts)])
                file.writelines([head, b"\n", *parts, library.image])
            os.replace(draft, key, src_dir_fd=self.folder, dst_dir_fd=self.folder)
        except OSError as error:
            _warn(str(error))
        finally:
            with suppress(OSError):
                os.unlink(draft, dir_fd=self.folder)
        self._trim()

    def _trim(self) -> None:
        """Another process may be doing the same."""
        used = {}
        for name in os.listdir(self.folder):
            with suppress(OSError):
                used[name] = os.stat(name, dir_fd=self.folder, follow_symlinks=False).st_mtime_ns
        for name in sorted(used, key=used.__getitem__)[:-MAX_ENTRIES]:
            with suppress(OSError):
                os.unlink(name, dir_fd=self.folder)


def _warn(why: str) -> None:
    warnings.warn(f"carrier cannot use its cache, and so builds each time: {why}", RuntimeWarning, stacklevel=2)


def _open_folder() -> int:
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    path = base if base.is_absolute() else Path.home() / ".cache"
    os.makedirs(path, 0o700, exist_ok=True)
    for name in ("carrier", "libraries"):
        path /= name
        path.mkdir(0o700, exist_ok=True)
        if path.stat().st_uid != os.geteuid():
            raise PermissionError(f"{path} is another user's")
        if path.stat().st_mode & 0o077:
            path.chmod(0o700)
    return os.open(path, os.O_RDONLY | os.O_DIRECTORY)


@contextmanager
def opened() -> Iterator[Cache | None]:
    """None, after a warning, if the user can have no cache."""
    try:
        folder = _open_folder()
    except (OSError, RuntimeError) as error:
        _warn(str(error))
        folder = None
    try:
        yield None if folder is None else Cache(folder)
    finally:
        if folder is not None:
            os.close(folder)
